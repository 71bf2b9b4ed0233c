//! The statement list: numbers, comments, semicolons, and going on after an error.

use std::collections::HashMap;

use rekindle_base::diagnostic::{Diagnostic, Diagnostics};
use rekindle_base::job::Job;
use rekindle_base::source::{FileId, Span};

use super::ast::{Command, Procedure, Statement};
use super::command::VERBS;
use super::lexer::{self, Kind, Token};
use super::revival;

const MOST_STATEMENTS: usize = 20_000;
/// Far more than the most statements need, with a comment for each.
const MOST_TOKENS: usize = 1_000_000;

/// `Err` means that an error has been reported.
pub(super) type Parsed<T> = Result<T, ()>;

/// Reads a procedure. Gives `None` only after reporting an error.
pub(crate) fn parse(file: FileId, job: &mut Job) -> Option<Procedure> {
    let (source, diagnostics) = (&job.sources[file], &mut job.diagnostics);
    if let Some(refusal) = revival::refusal(file, source) {
        diagnostics.push(refusal);
        return None;
    }
    let too_long = || {
        let name = source.name();
        Diagnostic::unplaced(format!("{name} is over the limit of {MOST_STATEMENTS} statements"))
    };
    let Some(tokens) = lexer::tokens(file, source, MOST_TOKENS, diagnostics) else {
        diagnostics.push(too_long());
        return None;
    };
    let mut parser = Parser { tokens, next: 0, diagnostics, list: List::default() };
    let heading = parser.heading();
    parser.add(Span::new(file, 0, 0), Command::Nothing);
    while parser.peek().kind != Kind::End && !parser.diagnostics.is_full() {
        parser.item();
        if parser.list.statements.len() > MOST_STATEMENTS + 1 {
            parser.diagnostics.push(too_long());
            return None;
        }
    }
    let statements = parser.finish();
    if statements.len() == 2 && !diagnostics.has_errors() {
        diagnostics
            .push(Diagnostic::warning(Span::new(file, 0, 0), "this procedure has no commands"));
    }
    let name = source.stem().to_uppercase();
    (!diagnostics.has_errors()).then_some(Procedure { file, name, heading, statements })
}

pub(super) struct Parser<'a> {
    tokens: Vec<Token>,
    next: usize,
    pub diagnostics: &'a mut Diagnostics,
    list: List,
}

#[derive(Default)]
struct List {
    statements: Vec<Statement>,
    /// The number and the comments that wait for the next statement.
    number: Option<u32>,
    comments: Vec<String>,
    numbered: HashMap<u32, (usize, Span)>,
    /// Each GOTO and CALL, with the number that it names.
    jumps: Vec<(usize, u32, Span)>,
    /// The statements that wait for a semicolon to say where they skip to.
    open_ifs: Vec<usize>,
}

impl Parser<'_> {
    pub(super) fn peek(&self) -> &Token {
        &self.tokens[self.next]
    }

    pub(super) fn advance(&mut self) {
        self.next = (self.next + 1).min(self.tokens.len() - 1);
    }

    /// The span of the token that was just passed.
    pub(super) fn passed(&self) -> Span {
        self.tokens[self.next.saturating_sub(1)].span
    }

    /// Whether the next token starts a line with a verb or a statement number, or is no operand at
    /// all. Operands may otherwise run on over lines.
    pub(super) fn is_at_statement(&self) -> bool {
        let is_verb = |token: &Token| matches!(&token.kind, Kind::Word(w) if VERBS.contains(&&**w));
        match &self.tokens[self.next..] {
            [Token { kind: Kind::Number(_), starts_line: true, .. }, after, ..] => {
                is_verb(after) && !after.starts_line
            }
            [token, ..] => {
                matches!(token.kind, Kind::End | Kind::Comment(_))
                    || (token.starts_line && is_verb(token))
            }
            [] => true,
        }
    }

    pub(super) fn fail<T>(&mut self, diagnostic: Diagnostic) -> Parsed<T> {
        self.diagnostics.push(diagnostic);
        Err(())
    }

    pub(super) fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        let token = self.peek();
        if token.kind == Kind::Bad {
            return Err(());
        }
        self.fail(if self.is_at_statement() || token.starts_line {
            Diagnostic::error(self.passed(), format!("expected {what} after this"))
        } else {
            Diagnostic::error(token.span, format!("expected {what} here"))
        })
    }

    /// The target of the GOTO or CALL that is being read. It is filled in at the end.
    pub(super) fn target(&mut self) -> Parsed<usize> {
        if self.is_at_statement() {
            return self.expected("a statement number");
        }
        let number = self.statement_number()?;
        self.list.jumps.push((self.list.statements.len(), number, self.passed()));
        Ok(0)
    }

    /// Where the IF that is being read skips to. It is filled in at the semicolon.
    pub(super) fn skip(&mut self) -> usize {
        self.list.open_ifs.push(self.list.statements.len());
        0
    }

    fn statement_number(&mut self) -> Parsed<u32> {
        let Token { kind: Kind::Number(number), span, .. } = *self.peek() else {
            return self.expected("a statement number");
        };
        self.advance();
        if number.fract() != 0.0 || !(1.0..=1999.0).contains(&number) {
            return self.fail(Diagnostic::error(span, "a statement number is from 1 to 1999"));
        }
        Ok(number as u32)
    }

    /// The comments at the top, as far as a blank line.
    fn heading(&mut self) -> Vec<String> {
        let mut heading = Vec::new();
        while let Token { kind: Kind::Comment(text), follows_blank_line, .. } = self.peek()
            && (heading.is_empty() || !follows_blank_line)
        {
            heading.push(text.clone());
            self.advance();
        }
        heading
    }

    fn item(&mut self) {
        let Token { kind, span, starts_line, .. } = self.peek().clone();
        let outcome = match kind {
            Kind::Comment(text) => {
                self.comment(text, starts_line);
                Ok(())
            }
            Kind::Symbol(';') => {
                self.semicolon();
                Ok(())
            }
            Kind::Number(_) if starts_line => self.number(span),
            Kind::Number(_) => {
                let error = Diagnostic::error(span, "the command before this number is complete");
                self.fail(error.help("a statement number must be the first thing on its line"))
            }
            _ => self.command().map(|command| self.add(span.to(self.passed()), command)),
        };
        if outcome.is_err() {
            while self.peek().kind != Kind::End
                && (self.peek().span == span
                    || !(self.peek().starts_line || self.peek().kind == Kind::Symbol(';')))
            {
                self.advance();
            }
        }
    }

    fn comment(&mut self, text: String, starts_line: bool) {
        self.advance();
        let List { statements, number, comments, .. } = &mut self.list;
        match statements.last_mut() {
            Some(Statement { remark: remark @ None, .. })
                if !starts_line && number.is_none() && comments.is_empty() =>
            {
                *remark = Some(text);
            }
            _ => comments.push(text),
        }
    }

    fn semicolon(&mut self) {
        self.advance();
        let List { statements, open_ifs, .. } = &mut self.list;
        let next = statements.len();
        for index in open_ifs.drain(..) {
            if let Command::If(_, skip) | Command::Goto(skip) = &mut statements[index].command {
                *skip = next;
            }
        }
    }

    fn number(&mut self, span: Span) -> Parsed<()> {
        let number = self.statement_number()?;
        self.list.number.get_or_insert(number);
        if let Some((_, first)) =
            self.list.numbered.insert(number, (self.list.statements.len(), span))
        {
            let error = Diagnostic::error(span, format!("two statements have the number {number}"));
            self.diagnostics.push(error.related(first, "the other one"));
        }
        Ok(())
    }

    fn add(&mut self, span: Span, command: Command) {
        let (number, comments) = (self.list.number.take(), std::mem::take(&mut self.list.comments));
        self.list.statements.push(Statement { span, number, comments, remark: None, command });
    }

    fn finish(mut self) -> Vec<Statement> {
        self.add(self.passed(), Command::Stop);
        let List { mut statements, numbered, jumps, open_ifs, .. } = self.list;
        if self.diagnostics.is_full() {
            return statements;
        }
        if let Some(&first) = open_ifs.first() {
            let error = Diagnostic::error(statements[first].span, "no semicolon ends this IF");
            self.diagnostics.push(error.help("one `;` ends every IF that is open"));
        }
        for (index, number, span) in jumps {
            match (numbered.get(&number), &mut statements[index].command) {
                (Some(&(found, _)), Command::Goto(target) | Command::Call(target)) => {
                    *target = found;
                }
                _ => {
                    let message = format!("no statement has the number {number}");
                    self.diagnostics.push(Diagnostic::error(span, message));
                }
            }
        }
        statements
    }
}
