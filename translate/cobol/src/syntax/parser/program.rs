//! Programs, their identification divisions, and the order of their divisions and sections.

use rekindle_base::diagnostic::Problem;

use super::{Parsed, Parser, Scope};
use crate::ast::{Name, Program, SourceUnit};
use crate::desugar;
use crate::syntax::token::Kind;

pub(super) const OBJECTS: &str = "object-oriented COBOL";
pub(super) const COMMUNICATION: &str = "the communication module";

impl Parser<'_> {
    pub(crate) fn source_unit(&mut self) -> SourceUnit {
        let mut programs = Vec::new();
        // A program that follows another is inside it only if that one has an END PROGRAM to come.
        let mut ends = self.program_ends();
        if !self.at_program() {
            self.expected("`IDENTIFICATION DIVISION`");
        }
        while !self.at_end() {
            if self.at_program() || programs.is_empty() && self.at_division() {
                programs.extend(self.program(&mut ends, None).ok());
                continue;
            }
            if !programs.is_empty() {
                self.expected("another program or the end of the file");
            }
            self.advance();
            while !self.at_end() && !self.at_program() {
                self.advance();
            }
        }
        if let Some(last) = programs.last_mut() {
            last.comments.extend(self.comments_above());
        }
        SourceUnit { programs, conventions: self.conventions }
    }

    /// The entries, as the LINKAGE SECTION of a program that has nothing else.
    pub(crate) fn copybook(&mut self) -> Program {
        let mut entries = self.data_entries(false);
        if !self.at_end() {
            self.expected("a level number");
        }
        if let Some(last) = entries.last_mut() {
            last.comments.extend(self.comments_above());
        }
        self.report_refusals();
        let mut program = Program { encoded: self.encoded.clone(), ..Program::default() };
        program.data.linkage = entries;
        program
    }

    /// For each program from the last to the first, whether an END PROGRAM closes it.
    fn program_ends(&self) -> Vec<bool> {
        let (mut ends, mut unmatched) = (Vec::new(), 0_usize);
        for pair in self.tokens.windows(2).rev().filter(|pair| pair[0].kind == Kind::Word) {
            match (pair[0].text, pair[1].text) {
                ("END", "PROGRAM" | "FUNCTION") => unmatched += 1,
                ("PROGRAM-ID" | "FUNCTION-ID", _) => {
                    ends.push(unmatched > 0);
                    unmatched = unmatched.saturating_sub(1);
                }
                _ => {}
            }
        }
        ends
    }

    pub(super) fn at_program(&self) -> bool {
        match self.word() {
            "IDENTIFICATION" | "ID" => self.ahead(1).text == "DIVISION",
            word => matches!(word, "PROGRAM-ID" | "FUNCTION-ID" | "CLASS-ID" | "INTERFACE-ID"),
        }
    }

    fn at_program_end(&self) -> bool {
        self.is("END") && matches!(self.ahead(1).text, "PROGRAM" | "FUNCTION")
    }

    /// At a division's header, or at either end of a program.
    pub(super) fn at_division(&self) -> bool {
        self.ahead(1).text == "DIVISION" || self.at_program() || self.at_program_end()
    }

    pub(super) fn at_section(&self) -> bool {
        self.ahead(1).text == "SECTION" || self.at_division() || self.at_end()
    }

    /// Takes a header such as `DATA DIVISION.`
    pub(super) fn header(&mut self, words: &[&str]) -> bool {
        let is_here = self.eat_phrase(words);
        if is_here && self.period().is_err() {
            self.skip_entry();
        }
        is_here
    }

    fn program(&mut self, ends: &mut Vec<bool>, outer: Option<&Program>) -> Parsed<Program> {
        let _ = self.header(&["IDENTIFICATION", "DIVISION"]) || self.header(&["ID", "DIVISION"]);
        if self.is_any(&["CLASS-ID", "INTERFACE-ID"]) {
            self.refuse(OBJECTS, self.span());
            while !self.at_end()
                && !self.eat_phrase(&["END", "CLASS"])
                && !self.eat_phrase(&["END", "INTERFACE"])
            {
                self.advance();
            }
            self.skip_entry();
            return Err(self.report_refusals());
        }
        let inherited = Scope {
            rounding: self.scope.rounding,
            currency_symbol: self.scope.currency_symbol,
            debugging_mode: self.scope.debugging_mode,
            ..Scope::default()
        };
        self.outer_scopes.push(std::mem::replace(&mut self.scope, inherited));
        let mut program = Program::default();
        if let Some(outer) = outer {
            program.environment.decimal_comma = outer.environment.decimal_comma;
            program.environment.currency.clone_from(&outer.environment.currency);
        }
        let has_end = self.is_any(&["PROGRAM-ID", "FUNCTION-ID"]) && ends.pop() == Some(true);
        self.divisions(&mut program);
        while has_end && self.at_program() {
            let nested = self.nested(|parser| parser.program(ends, Some(&program)));
            program.nested.extend(nested.ok());
        }
        if self.at_program_end() && self.program_end(&program.name).is_err() {
            self.skip_entry();
        }
        program.comments.extend(self.comments_so_far());
        self.scope = self.outer_scopes.pop().unwrap_or_default();
        Ok(program)
    }

    fn divisions(&mut self, program: &mut Program) {
        if self.identification(program).is_err() {
            self.skip_entry();
        }
        while !(self.at_end() || self.at_program() || self.at_program_end()) {
            if self.is_phrase(&["PROCEDURE", "DIVISION"]) {
                self.procedure_division(program);
                continue;
            }
            let start = self.at;
            if !self.environment_part(program) && !self.data_part(program) || self.at == start {
                let error = self.unexpected("a division or section header");
                let error = error.suggest(self.word(), HEADERS);
                self.report(error);
                self.advance();
                while !self.at_section() {
                    self.advance();
                }
                self.scope.lacks_declarations = true;
            }
        }
        self.report_refusals();
        program.lacks_declarations = self.scope.lacks_declarations || self.text.lacks_copybook;
        program.has_exec = self.scope.has_exec;
        program.charset = self.charset();
        program.encoded.clone_from(&self.encoded);
        program.stems = std::mem::take(&mut self.scope.stems);
        let reports = std::mem::take(&mut self.scope.reports);
        desugar::reports(self.job, program, &reports);
        std::mem::take(&mut self.scope.screens).restate(program);
        let debugging = std::mem::take(&mut self.scope.debugging_sections);
        desugar::debugging(self.job, program, &debugging, self.scope.debugging_mode);
    }

    fn identification(&mut self, program: &mut Program) -> Parsed<()> {
        program.name.span = self.span();
        program.is_function = self.eat("FUNCTION-ID");
        if !program.is_function {
            self.expect("PROGRAM-ID")?;
        }
        self.eat(".");
        if self.conventions.source.identification_is_comment {
            // The name is a comment there, so it can be several words or none.
            let is_empty = self.is(".") || self.at_division();
            let stem = self.job.sources[program.name.span.file].stem();
            program.name = if is_empty {
                Name { text: stem, span: self.span() }
            } else {
                self.program_name()?
            };
            self.skip_entry();
            return Ok(());
        }
        program.name = self.program_name()?;
        program.external_name = self.after("AS", Self::program_name)?.map(|name| name.text);
        self.eat("IS");
        loop {
            match self.word() {
                "INITIAL" => program.is_initial = true,
                "COMMON" => program.is_common = true,
                "RECURSIVE" => program.is_recursive = true,
                "PROGRAM" => {}
                _ => break,
            }
            self.advance();
        }
        self.period()?;
        if self.header(&["OPTIONS"]) && !self.at_division() {
            while !self.is(".") && !self.at_section() {
                if self.eat_phrase(&["DEFAULT", "ROUNDED"]) {
                    self.skip(&["MODE", "IS"]);
                    self.scope.rounding = Some(self.rounding_mode()?);
                } else {
                    self.advance();
                }
            }
            self.period()?;
        }
        Ok(())
    }

    /// A word or a literal, in the letter case that it has.
    pub(super) fn program_name(&mut self) -> Parsed<Name> {
        let token = self.token();
        if token.kind == Kind::Literal {
            let text = self.name_literal()?.trim().to_owned();
            return Ok(Name { text, span: token.span });
        }
        if !matches!(token.kind, Kind::Word | Kind::Number) || self.at_division() {
            return Err(self.expected("a program's name"));
        }
        let mut text = self.advance().written.to_owned();
        while !self.token().layout.is_spaced && !self.is(".") {
            text += self.advance().written;
        }
        Ok(Name { text, span: self.since(token.span) })
    }

    fn program_end(&mut self, name: &Name) -> Parsed<()> {
        self.at += 2;
        if !self.is(".") {
            let given = self.program_name()?;
            if !given.text.eq_ignore_ascii_case(&name.text) && !name.text.is_empty() {
                let message = format!("the program that ends here is `{}`", name.text);
                let error = Problem::Syntax.error(given.span, message);
                self.report(error.related(name.span, "it starts here"));
            }
        }
        self.period()
    }

    /// Parses one header of the environment division with what is under it, if one is next.
    fn environment_part(&mut self, program: &mut Program) -> bool {
        let environment = &mut program.environment;
        if self.paragraph_header("SOURCE-COMPUTER") || self.paragraph_header("OBJECT-COMPUTER") {
            self.clauses(|parser| parser.computer_clause(environment));
        } else if self.paragraph_header("SPECIAL-NAMES") {
            self.clauses(|parser| parser.special_name(environment));
        } else if self.paragraph_header("REPOSITORY") {
            self.clauses(|parser| parser.repository_entry(environment));
        } else if self.paragraph_header("I-O-CONTROL") {
            self.clauses(|parser| parser.io_control_clause(environment));
        } else if self.paragraph_header("FILE-CONTROL") || self.is("SELECT") {
            program.comments.extend(self.comments_so_far());
            self.file_control_entries(environment);
        } else if !self.header(&["ENVIRONMENT", "DIVISION"])
            && !self.header(&["CONFIGURATION", "SECTION"])
            && !self.header(&["INPUT-OUTPUT", "SECTION"])
        {
            return false;
        }
        program.comments.extend(self.comments_so_far());
        true
    }

    fn paragraph_header(&mut self, word: &str) -> bool {
        let is_here = self.eat(word);
        if is_here && !self.eat(".") {
            self.missing_period();
        }
        is_here
    }

    pub(super) fn at_environment_header(&self) -> bool {
        self.at_section() || self.is_any(&HEADERS[..6]) || self.is("SELECT")
    }

    /// Parses clauses up to the next header. Periods may come between any of them.
    fn clauses(&mut self, mut clause: impl FnMut(&mut Self) -> Parsed<()>) {
        while !self.at_environment_header() {
            if !self.eat(".") && clause(self).is_err() {
                self.skip_entry();
            }
        }
    }

    /// Parses one header of the data division with what is under it, if one is next.
    fn data_part(&mut self, program: &mut Program) -> bool {
        let data = &mut program.data;
        if self.header(&["DATA", "DIVISION"]) {
            program.comments.extend(self.comments_so_far());
        } else if self.header(&["FILE", "SECTION"]) || self.is_any(&["FD", "SD"]) {
            self.file_descriptions(&mut data.files);
        } else if self.header(&["WORKING-STORAGE", "SECTION"]) {
            data.working_storage.extend(self.data_entries(true));
        } else if self.header(&["LOCAL-STORAGE", "SECTION"]) {
            data.local_storage.extend(self.data_entries(true));
        } else if self.header(&["LINKAGE", "SECTION"]) {
            data.linkage.extend(self.data_entries(true));
        } else if self.header(&["SCREEN", "SECTION"]) {
            self.screen_section();
        } else if self.header(&["REPORT", "SECTION"]) {
            self.report_descriptions();
        } else if self.is_phrase(&["COMMUNICATION", "SECTION"]) {
            self.refuse(COMMUNICATION, self.span());
            self.advance();
            while !self.at_section() {
                self.advance();
            }
        } else {
            return false;
        }
        true
    }

    fn report_refusals(&mut self) -> super::Failed {
        let refusals = std::mem::take(&mut self.scope.refusals);
        if let Some(&(_, span, _)) = refusals.first() {
            let uses = refusals.iter().map(|&(feature, _, count)| match count {
                1 => feature.to_owned(),
                _ => format!("{feature} (in {count} places)"),
            });
            let uses = uses.collect::<Vec<_>>().join(" and ");
            let message = format!("this program uses {uses}, which rekindle does not translate");
            let is_embedded = refusals.iter().any(|(feature, ..)| feature.starts_with("EXEC"));
            let kind = if is_embedded { Problem::Embedded } else { Problem::Unsupported };
            let error = kind.error(span, message);
            self.report(refusals.iter().fold(error, |error, &(feature, ..)| error.about(feature)));
        }
        super::Failed
    }
}

/// The paragraphs of the environment division, then the other headers.
const HEADERS: [&str; 15] = [
    "SOURCE-COMPUTER",
    "OBJECT-COMPUTER",
    "SPECIAL-NAMES",
    "REPOSITORY",
    "FILE-CONTROL",
    "I-O-CONTROL",
    "ENVIRONMENT",
    "CONFIGURATION",
    "INPUT-OUTPUT",
    "DATA",
    "FILE",
    "WORKING-STORAGE",
    "LOCAL-STORAGE",
    "LINKAGE",
    "PROCEDURE",
];
