//! The procedure division's header, sections, paragraphs and USE sentences.

use super::{Parsed, Parser};
use crate::ast::{
    DataEntry, Name, Paragraph, Parameter, ProcedureDivision, ProcedureName, Program, Section,
    Statement, StatementKind, UseAfterError,
};
use crate::desugar::{DebuggingSection, Watched};
use crate::syntax::token::{Kind, Token};
use crate::text::keywords::Reserved;

impl Parser<'_> {
    pub(super) fn procedure_division(&mut self, program: &mut Program) {
        let start = self.span();
        self.at += 2;
        self.scope.in_procedure_division = true;
        self.declare_file_names(program);
        self.find_procedure_keywords();
        let division = &mut program.procedure;
        if self.procedure_header(division).is_err() {
            self.skip_entry();
        }
        division.span = self.since(start);
        self.give_storage_to_result(program);
        let division = &mut program.procedure;
        let mut is_declarative = false;
        while !self.at_end() && !self.at_division() {
            if self.eat_phrase(&["DECLARATIVES", "."]) {
                is_declarative = true;
            } else if self.header(&["END", "DECLARATIVES"]) {
                is_declarative = false;
                self.scope.reporting_on = None;
            } else if self.at_header() && self.ahead(1).text == "SECTION" {
                let mut section = Section { is_declarative, ..Section::default() };
                if self.section_header(&mut section).is_err() {
                    self.skip_entry();
                }
                section.comments = self.comments_so_far();
                division.sections.push(section);
            } else {
                let paragraph = self.paragraph();
                match division
                    .sections
                    .last_mut()
                    .filter(|last| last.is_declarative == is_declarative)
                {
                    Some(section) => section.paragraphs.push(paragraph),
                    None => {
                        let paragraphs = vec![paragraph];
                        division.sections.push(Section {
                            is_declarative,
                            paragraphs,
                            ..Section::default()
                        });
                    }
                }
            }
        }
        // Comments before another program's header are about that program.
        let comments =
            if self.at_program() { self.comments_so_far() } else { self.comments_above() };
        let last = division.sections.last_mut().and_then(|section| section.paragraphs.last_mut());
        match last {
            Some(paragraph) if !comments.is_empty() => {
                let span = self.previous().span;
                paragraph
                    .sentences
                    .push(vec![Statement { kind: StatementKind::Comment(comments), span }]);
            }
            _ => program.comments.extend(comments),
        }
        self.scope.in_procedure_division = false;
    }

    /// A program's RETURNING item gets storage of its own, unless the program gives it some.
    fn give_storage_to_result(&self, program: &mut Program) {
        let Some(result) = program.procedure.returning.as_ref().filter(|_| !program.is_function)
        else {
            return;
        };
        let words =
            self.tokens[self.at..].windows(3).map(|three| [0, 1, 2].map(|at| three[at].text));
        let is_placed = words.take_while(|words| words[0] != "PROGRAM-ID").any(|words| {
            matches!(words, ["ADDRESS", "OF", name] | [_, "ALLOCATE", name] if name == result.text)
        });
        if is_placed || program.procedure.using.iter().any(|using| using.name.text == result.text) {
            return;
        }
        let is_result = |entry: &mut DataEntry| {
            entry.name.iter().chain(&entry.redefines).any(|name| name.text == result.text)
        };
        program.data.local_storage.extend(program.data.linkage.extract_if(.., is_result));
    }

    /// Finds the keywords that this division uses as procedure names, so that they are known as
    /// such before their headers come.
    fn find_procedure_keywords(&mut self) {
        let (mut headers, mut targets) = (Vec::new(), std::collections::HashSet::new());
        let words = self.tokens[self.at - 1..].windows(3);
        for window in
            words.take_while(|window| !matches!(window[1].text, "PROGRAM-ID" | "FUNCTION-ID"))
        {
            let [before, token, after] = window else { continue };
            if token.keyword.reserved == Reserved::No {
                continue;
            }
            if before.kind == Kind::Period && matches!(after.text, "." | "SECTION") {
                headers.push((token, after.text == "SECTION"));
            } else if matches!(before.text, "PERFORM" | "GO" | "TO" | "THRU" | "THROUGH") {
                targets.insert(token.text);
            }
        }
        for (token, is_section) in headers {
            let is_name = match token.text {
                "EXIT" | "ELSE" | "END-IF" => false,
                "CONTINUE" | "GOBACK" => {
                    !self.conventions.source.reserves_standard_words && targets.contains(token.text)
                }
                "COMMIT" | "ROLLBACK" | "SUPPRESS" => is_section || targets.contains(token.text),
                word if word.starts_with("END-") && token.keyword.reserved == Reserved::Always => {
                    false
                }
                // `START.` can be nothing else, but `MOVE.` is more likely a slip than a name.
                word => {
                    token.keyword.reserved != Reserved::Always
                        || matches!(word, "START" | "INITIALIZE")
                }
            };
            self.scope.procedure_keywords.extend(is_name.then_some(token.text));
        }
    }

    fn procedure_header(&mut self, division: &mut ProcedureDivision) -> Parsed<()> {
        division.is_chaining = self.eat("CHAINING");
        if division.is_chaining || self.eat("USING") {
            division.using = self.parameters()?;
        }
        if self.eat("RETURNING") && !self.eat("OMITTED") {
            division.returning = Some(self.name()?);
        }
        self.period()
    }

    pub(super) fn parameters(&mut self) -> Parsed<Vec<Parameter>> {
        let mut by_value = false;
        let more = |parser: &Self| {
            parser.at_name() || parser.is_any(&["BY", "REFERENCE", "VALUE", "OPTIONAL"])
        };
        self.list(more, |parser| {
            if parser.eat("BY") || !parser.at_name() {
                by_value =
                    parser.choose(&[("REFERENCE", false), ("VALUE", true)]).unwrap_or(by_value);
            }
            parser.size_phrase()?;
            // Any parameter may be left out, so the word adds nothing.
            let _ = !parser.at_name() && parser.eat("OPTIONAL");
            Ok(Parameter { name: parser.name()?, by_value })
        })
    }

    pub(super) fn is_procedure_name(&self, token: &Token) -> bool {
        match token.kind {
            Kind::Word => {
                token.keyword.reserved == Reserved::No
                    || self.scope.procedure_keywords.contains(token.text)
            }
            Kind::Number => token.text.bytes().all(|byte| byte.is_ascii_digit()),
            _ => false,
        }
    }

    pub(super) fn at_header(&self) -> bool {
        self.is_procedure_name(self.token()) && matches!(self.ahead(1).text, "." | "SECTION")
    }

    /// At a header that its column shows to be one, though no period came before it.
    pub(super) fn at_header_in_area_a(&self) -> bool {
        let token = self.token();
        let is_placed = token.layout.in_area_a && token.kind == Kind::Word
            || token.layout.starts_line && self.ahead(1).text == "SECTION";
        is_placed
            && self.scope.in_procedure_division
            && self.at_header()
            && !self.is_declared(token.text)
    }

    fn header_name(&mut self) -> Parsed<Name> {
        if !self.is_procedure_name(self.token()) {
            return Err(self.expected("the name of a paragraph or section"));
        }
        let token = self.advance();
        Ok(Name { text: token.text.to_owned(), span: token.span })
    }

    pub(super) fn procedure_name(&mut self) -> Parsed<ProcedureName> {
        let name = self.header_name()?;
        let is_qualified = self.eat_any(&["OF", "IN"]);
        Ok(ProcedureName { name, section: self.parse_if(is_qualified, Self::header_name)? })
    }

    pub(super) fn procedure_range(&mut self) -> Parsed<(ProcedureName, Option<ProcedureName>)> {
        let first = self.procedure_name()?;
        let has_last = self.eat_any(&["THRU", "THROUGH"]);
        Ok((first, self.parse_if(has_last, Self::procedure_name)?))
    }

    fn paragraph(&mut self) -> Paragraph {
        let mut paragraph = Paragraph::default();
        if self.at_header() {
            paragraph.name = self.header_name().ok();
            self.advance();
            paragraph.comments = self.comments_so_far();
        }
        while !self.at_header() && !self.at_procedure_boundary() {
            let sentence = self.sentence();
            paragraph.sentences.extend((!sentence.is_empty()).then_some(sentence));
        }
        paragraph
    }

    pub(super) fn at_procedure_boundary(&self) -> bool {
        self.at_end()
            || self.at_division()
            || self.is_phrase(&["END", "DECLARATIVES"])
            || self.is_phrase(&["DECLARATIVES", "."])
    }

    fn section_header(&mut self, section: &mut Section) -> Parsed<()> {
        let name = self.header_name()?;
        section.name = Some(name.clone());
        self.advance();
        self.scope.reporting_on = None;
        if self.token().kind == Kind::Number {
            let segment = self.word().parse().ok().filter(|&segment| segment < 100);
            section.segment =
                Some(segment.ok_or_else(|| self.expected("a segment number from 0 to 99"))?);
            self.advance();
        }
        self.period()?;
        let start = self.span();
        if !section.is_declarative || !self.eat("USE") {
            return Ok(());
        }
        let is_global = self.eat("GLOBAL");
        if self.eat_after("FOR", "DEBUGGING") {
            self.eat("ON");
            let watched =
                self.list(|parser| !parser.is(".") && !parser.at_section(), Self::watched)?;
            self.scope.debugging_sections.push(DebuggingSection { name, watched });
        } else if self.eat_phrase(&["BEFORE", "REPORTING"]) {
            self.use_before_reporting(name)?;
        } else {
            self.skip(&["AFTER", "STANDARD"]);
            self.expect_choice(&[("ERROR", ()), ("EXCEPTION", ())])?;
            self.skip(&["PROCEDURE", "ON"]);
            let mode = self.open_mode();
            let files = if mode.is_some() { Vec::new() } else { self.names()? };
            section.use_after_error =
                Some(UseAfterError { is_global, files, mode, span: self.since(start) });
        }
        self.period()
    }

    fn watched(&mut self) -> Parsed<Watched> {
        if self.eat_phrase(&["ALL", "PROCEDURES"]) {
            return Ok(Watched::AllProcedures);
        }
        let all_references = self.eat("ALL");
        self.skip(&["REFERENCES", "OF"]);
        let name =
            if self.token().kind == Kind::Number { self.header_name()? } else { self.name()? };
        let mut qualifiers = Vec::new();
        while self.eat_any(&["OF", "IN"]) {
            qualifiers.push(self.header_name()?);
        }
        Ok(Watched::Named { name, qualifiers, all_references })
    }
}
