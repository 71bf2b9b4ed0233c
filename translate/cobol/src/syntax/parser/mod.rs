//! A recursive-descent parser. This file has its state, its cursor and its messages.
//!
//! A function that fails has reported why. Its caller either fails too or skips to a place where
//! parsing can go on: the next statement, entry or header.

mod arithmetic;
mod call;
mod condition;
mod console;
mod data;
mod data_clauses;
mod encoding;
mod evaluate;
mod expr;
mod file_control;
mod file_description;
mod files;
mod flow;
mod literal;
mod models;
mod procedure;
mod program;
mod report;
mod screen;
mod set;
mod special_names;
mod statement;
mod text;

use std::collections::{HashMap, HashSet, VecDeque};

use rekindle_base::diagnostic::{Diagnostic, Problem};
use rekindle_base::job::Job;
use rekindle_base::source::Span;
use rekindle_runtime::encoding::Charset;

use super::token::{Comment, Kind, Token};
use crate::ast::{Expr, Name, Rounding};
use crate::conventions::Conventions;
use crate::desugar;
use crate::text::keywords::{Keyword, Reserved, keyword};
use crate::text::{MOST_WORDS, Text};

/// How deep statements, parentheses and programs can nest, all counted together.
const MOST_NESTING: usize = 200;

/// An error has been reported.
#[derive(Debug)]
pub(super) struct Failed;

type Parsed<T> = Result<T, Failed>;

pub(super) struct Parser<'a> {
    job: &'a mut Job,
    conventions: &'static Conventions,
    text: &'a Text,
    tokens: &'a [Token<'a>],
    at: usize,
    comments: VecDeque<Comment>,
    /// What the programs now open have declared, the innermost last.
    outer_scopes: Vec<Scope<'a>>,
    scope: Scope<'a>,
    nesting: usize,
    /// The operators so far in the outermost open expression, or None outside any.
    operators: Option<usize>,
    sentence: statement::SentenceState,
    wanted_models: HashSet<&'a str>,
    copied_entries: usize,
    /// The source's, with those that constants and abbreviations add.
    words: usize,
    /// The literals that a code page has changed, each with that page.
    encoded: HashMap<Vec<u8>, Charset>,
}

/// What one program has declared that bears on its syntax.
#[derive(Default)]
struct Scope<'a> {
    /// Data items, files, indexes and the like.
    names: HashSet<&'a str>,
    /// The keywords that head a paragraph or section.
    procedure_keywords: HashSet<&'a str>,
    constants: HashMap<&'a str, literal::Constant>,
    models: HashMap<String, Vec<models::Model>>,
    classes: HashSet<&'a str>,
    mnemonics: HashMap<&'a str, special_names::Device>,
    /// The functions that need no FUNCTION before them.
    functions: HashSet<&'a str>,
    first_records: HashMap<String, Name>,
    /// The files whose ASSIGN gives a name, which counts before that of VALUE OF FILE-ID.
    assigned_files: HashSet<String>,
    rounding: Option<Rounding>,
    currency_symbol: Option<char>,
    in_procedure_division: bool,
    debugging_mode: bool,
    debugging_sections: Vec<desugar::DebuggingSection>,
    reports: Vec<desugar::Report>,
    screens: desugar::Screens,
    /// Each report's name, with the file whose FD names it.
    report_files: Vec<(Name, Name)>,
    /// The report whose USE BEFORE REPORTING section is being parsed.
    reporting_on: Option<usize>,
    /// Each thing that cannot be translated: its name, its first use and how many it has.
    refusals: Vec<(&'static str, Span, usize)>,
    lacks_declarations: bool,
    has_exec: bool,
    stems: Vec<Vec<u8>>,
}

impl<'a> Parser<'a> {
    pub(super) fn new(
        job: &'a mut Job,
        conventions: &'static Conventions,
        text: &'a Text,
        tokens: &'a [Token<'a>],
        comments: VecDeque<Comment>,
    ) -> Self {
        let mut parser = Self {
            job,
            conventions,
            text,
            tokens,
            at: 0,
            comments,
            outer_scopes: Vec::new(),
            scope: Scope::default(),
            nesting: 0,
            operators: None,
            sentence: statement::SentenceState::default(),
            wanted_models: models::wanted(tokens),
            copied_entries: 0,
            words: 0,
            encoded: HashMap::new(),
        };
        let _ = parser.count_words(tokens.len() - 1);
        parser
    }

    fn count_words(&mut self, more: usize) -> Parsed<()> {
        self.words += more;
        if self.words > MOST_WORDS {
            return Err(self.abandon(format!(
                "written out, this source passes the limit of {MOST_WORDS} words"
            )));
        }
        Ok(())
    }

    /// A copy of an operand that the source writes once and means again.
    fn repeated(&mut self, operand: &Expr) -> Parsed<Expr> {
        self.count_words(operand.words() - 1).map(|()| operand.clone())
    }

    fn token(&self) -> &'a Token<'a> {
        &self.tokens[self.at]
    }

    fn ahead(&self, distance: usize) -> &'a Token<'a> {
        &self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    fn previous(&self) -> &'a Token<'a> {
        &self.tokens[self.at.saturating_sub(1)]
    }

    fn word(&self) -> &'a str {
        self.token().text
    }

    fn span(&self) -> Span {
        self.token().span
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.previous().span)
    }

    fn advance(&mut self) -> &'a Token<'a> {
        let token = self.token();
        self.at += usize::from(token.kind != Kind::End);
        token
    }

    fn is(&self, word: &str) -> bool {
        self.word() == word
    }

    fn is_any(&self, words: &[&str]) -> bool {
        words.contains(&self.word())
    }

    fn is_phrase(&self, words: &[&str]) -> bool {
        words.iter().enumerate().all(|(distance, &word)| self.ahead(distance).text == word)
    }

    fn at_end(&self) -> bool {
        self.token().kind == Kind::End
    }

    fn eat(&mut self, word: &str) -> bool {
        let is_here = self.is(word);
        self.at += usize::from(is_here);
        is_here
    }

    fn eat_any(&mut self, words: &[&str]) -> bool {
        words.iter().any(|word| self.eat(word))
    }

    fn eat_phrase(&mut self, words: &[&str]) -> bool {
        let is_here = self.is_phrase(words);
        self.at += if is_here { words.len() } else { 0 };
        is_here
    }

    /// Takes `word`, with the optional `lead` before it.
    fn eat_after(&mut self, lead: &str, word: &str) -> bool {
        self.eat(word) || self.eat_phrase(&[lead, word])
    }

    /// Passes each of these optional words that is there, in order, unless it is used as a name.
    fn skip(&mut self, words: &[&str]) {
        for word in words {
            let next = self.ahead(1);
            let leads_on = matches!(next.kind, Kind::Number | Kind::Literal)
                || matches!(next.text, "IS" | "ARE")
                || self.is_name(next);
            if self.is(word) && (leads_on || !self.is_declared(word)) {
                self.advance();
            }
        }
    }

    fn choose<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        choices.iter().find(|(word, _)| self.eat(word)).map(|&(_, choice)| choice)
    }

    fn expect(&mut self, word: &str) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    fn expect_choice<T: Copy>(&mut self, choices: &[(&str, T)]) -> Parsed<T> {
        self.choose(choices).ok_or_else(|| {
            let words: Vec<&str> = choices.iter().map(|&(word, _)| word).collect();
            self.expected(&format!("one of {}", words.join(", ")))
        })
    }

    /// One or more of what `item` parses, for as long as `more` says that another follows.
    fn list<T>(
        &mut self,
        more: fn(&Self) -> bool,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while more(self) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn parse_if<T>(
        &mut self,
        is_there: bool,
        item: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        if is_there { item(self).map(Some) } else { Ok(None) }
    }

    /// What `item` parses, if `word` is there to announce it.
    fn after<T>(&mut self, word: &str, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Option<T>> {
        let is_there = self.eat(word);
        self.parse_if(is_there, item)
    }

    /// Parses one level deeper.
    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == MOST_NESTING {
            return Err(
                self.abandon(format!("this is nested past the limit of {MOST_NESTING} levels"))
            );
        }
        self.nesting += 1;
        let result = inner(self);
        self.nesting -= 1;
        result
    }

    /// Refuses the source at a limit, and skips the rest of it.
    fn abandon(&mut self, message: String) -> Failed {
        self.report(Problem::Limit.error(self.span(), message));
        self.at = self.tokens.len() - 1;
        self.sentence.is_abandoned = true;
        self.scope.lacks_declarations = true;
        Failed
    }

    fn scopes(&self) -> impl Iterator<Item = &Scope<'a>> {
        std::iter::once(&self.scope).chain(self.outer_scopes.iter().rev())
    }

    fn is_declared(&self, word: &str) -> bool {
        self.scopes().any(|scope| scope.names.contains(word))
    }

    fn is_name(&self, token: &Token) -> bool {
        token.kind == Kind::Word
            && match token.keyword.reserved {
                Reserved::No => true,
                Reserved::UnlessDeclared => self.is_declared(token.text),
                Reserved::Always => false,
            }
    }

    fn at_name(&self) -> bool {
        self.is_name(self.token()) && !self.at_header_in_area_a()
    }

    /// A word that the grammar leaves no doubt is a name, so it can be a keyword too.
    fn name(&mut self) -> Parsed<Name> {
        let token = self.token();
        if token.kind != Kind::Word || token.keyword.reserved == Reserved::Always {
            return Err(self.expected("a name"));
        }
        self.advance();
        Ok(Name { text: token.text.to_owned(), span: token.span })
    }

    fn names(&mut self) -> Parsed<Vec<Name>> {
        self.list(Self::at_name, Self::name)
    }

    fn declare(&mut self) -> Parsed<Name> {
        let word = self.word();
        let name = self.name()?;
        self.scope.names.insert(word);
        Ok(name)
    }

    /// The comments that come before the token at `end`, and have no place yet.
    fn comments_before(&mut self, end: usize) -> Vec<String> {
        let count = self.comments.iter().take_while(|comment| comment.before < end).count();
        self.comments.drain(..count).map(|comment| comment.text).collect()
    }

    /// The comments above and within what has been parsed.
    fn comments_so_far(&mut self) -> Vec<String> {
        self.comments_before(self.at)
    }

    /// The comments that end a copybook, if the last token was its last.
    fn closing_comments(&mut self) -> Vec<String> {
        let (file, next) = (self.previous().span.file, self.span().file);
        let sites = std::iter::successors(Some(next), |&file| {
            self.job.sources[file].included_from.map(|site| site.file)
        });
        if sites.into_iter().any(|open| open == file) {
            return Vec::new();
        }
        let count = self.comments.iter().take_while(|comment| comment.file == file).count();
        self.comments.drain(..count).map(|comment| comment.text).collect()
    }

    /// The comments above the next token, and at the end of the line that it starts.
    fn comments_above(&mut self) -> Vec<String> {
        self.comments_before(self.at + 1)
    }

    fn report(&mut self, diagnostic: Diagnostic) -> Failed {
        let is_cut_short = self.sentence.is_abandoned || self.text.is_abandoned && self.at_end();
        if !is_cut_short {
            self.job.report(diagnostic);
        }
        Failed
    }

    fn error(&mut self, span: Span, message: impl Into<String>) -> Failed {
        self.report(Problem::Syntax.error(span, message))
    }

    fn warn(&mut self, span: Span, message: impl Into<String>) {
        self.report(Problem::Syntax.warning(span, message));
    }

    fn expected(&mut self, what: &str) -> Failed {
        let mut error = self.unexpected(what);
        if self.token().kind == Kind::Symbol && !"**<>=<=+-/():&".contains(self.word()) {
            error.kind = Problem::StrayCharacter;
        }
        self.report(error)
    }

    fn unsupported(&mut self, span: Span, what: &str) -> Failed {
        self.report(
            Problem::Unsupported.error(span, format!("{what} is not supported")).about(what),
        )
    }

    /// Says that `what` should have come here, and why it has not where that can be told.
    fn unexpected(&self, what: &str) -> Diagnostic {
        let token = self.token();
        let found = match token.kind {
            Kind::End => "the end of the file".to_owned(),
            Kind::Period => "a period".to_owned(),
            _ => format!("`{}`", &token.written[..token.written.floor_char_boundary(60)]),
        };
        let mut error = Problem::Syntax
            .error(token.span, format!("expected {what}, found {found}"))
            .about(format!("expected {what}"));
        if let Some(lost) = self.cut_off(self.previous()).or_else(|| self.cut_off(token)) {
            error = error.related(lost, "this is past column 72, where the fixed format ends");
        } else if token.kind == Kind::Symbol && !token.text.is_ascii() {
            error = error.help("this character is not ASCII; a word processor may have put it in");
        } else if what == "a name" && token.keyword.reserved == Reserved::Always {
            let Keyword { reserved, .. } = keyword(token.text, false);
            error = error.help(match reserved {
                Reserved::Always => "it is a reserved word",
                _ => "it is a reserved word, except with `--dialect nps`",
            });
        }
        error
    }

    /// What the token's line has past column 72.
    fn cut_off(&self, token: &Token) -> Option<Span> {
        let line = self.job.sources[token.span.file].line_of(token.span.start);
        self.text.cut_off.get(&(token.span.file, line)).copied()
    }

    /// Takes the period that ends a header or entry. Where none comes before the next line, warns.
    fn period(&mut self) -> Parsed<()> {
        if self.eat(".") {
            while self.eat(".") {}
        } else if self.token().layout.starts_line && self.cut_off(self.previous()).is_none() {
            self.missing_period();
        } else {
            return Err(self.expected("a period"));
        }
        Ok(())
    }

    fn missing_period(&mut self) {
        self.warn(self.previous().span, "a period is missing after this");
    }

    /// Skips what is left of an entry with an error.
    fn skip_entry(&mut self) {
        while !self.at_end() && !self.at_division() && self.advance().kind != Kind::Period {}
    }

    /// Notes a use of something that cannot be translated. One message a program tells of them.
    fn refuse(&mut self, feature: &'static str, span: Span) {
        // What CICS and SQL declare by themselves is known by its names.
        self.scope.lacks_declarations |= !feature.starts_with("EXEC ");
        match self.scope.refusals.iter_mut().find(|(known, ..)| *known == feature) {
            Some((.., count)) => *count += 1,
            None => self.scope.refusals.push((feature, span, 1)),
        }
    }
}
