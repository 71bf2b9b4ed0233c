//! Operands, and the checks of those that are constant.

use std::ops::RangeInclusive;

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::Span;

use super::ast::{Columns, Field, Register, Value};
use super::lexer::Kind;
use super::parser::{Parsed, Parser};

const MOST_REGISTERS: u16 = 999;

#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub value: Value,
    pub span: Span,
}

impl Operand {
    /// An operand that the command implies.
    pub(super) fn implied(number: f64, span: Span) -> Self {
        Self { value: Value::Number(number), span }
    }
}

impl Parser<'_> {
    /// Passes the next token if it is `kind`.
    pub(super) fn takes(&mut self, kind: &Kind) -> bool {
        let is_next = self.peek().kind == *kind;
        if is_next {
            self.advance();
        }
        is_next
    }

    /// Passes the next token if it is one of the words in `choices`, and gives what goes with it.
    pub(super) fn choice<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        let Kind::Word(word) = &self.peek().kind else { return None };
        let (_, chosen) = choices.iter().find(|(choice, _)| choice == word)?;
        self.advance();
        Some(*chosen)
    }

    pub(super) fn takes_word(&mut self, word: &str) -> bool {
        self.choice(&[(word, ())]).is_some()
    }

    pub(super) fn keyword(&mut self, word: &str) -> Parsed<()> {
        if self.takes_word(word) { Ok(()) } else { self.expected(word) }
    }

    pub(super) fn text(&mut self) -> Option<(String, Span)> {
        let Kind::Text(text) = self.peek().kind.clone() else { return None };
        self.advance();
        Some((text, self.passed()))
    }

    pub(super) fn register_digits(&self) -> Option<&str> {
        let Kind::Word(word) = &self.peek().kind else { return None };
        word.strip_prefix('R').filter(|d| !d.is_empty() && d.bytes().all(|b| b.is_ascii_digit()))
    }

    pub(super) fn register(&mut self) -> Parsed<Register> {
        let Some(number) = self.register_digits().map(str::parse) else {
            return self.expected("a register such as R1");
        };
        self.advance();
        match number {
            Ok(number @ 1..=MOST_REGISTERS) => Ok(Register(number)),
            _ => self.fail(Diagnostic::error(
                self.passed(),
                format!("the registers are R1 to R{MOST_REGISTERS}"),
            )),
        }
    }

    /// A number or a register, which messages call `role`.
    pub(super) fn operand(&mut self, role: &str) -> Parsed<Operand> {
        let span = self.peek().span;
        if self.register_digits().is_some() {
            return Ok(Operand { value: Value::Register(self.register()?), span });
        }
        let is_negative = self.takes(&Kind::Symbol('-'));
        let is_signed = is_negative || self.takes(&Kind::Symbol('+'));
        match self.peek().kind {
            Kind::Number(number) if !self.is_at_statement() => {
                self.advance();
                let value = Value::Number(if is_negative { 0.0 - number } else { number });
                Ok(Operand { value, span: span.to(self.passed()) })
            }
            _ if is_signed => self.expected("a number"),
            _ => self.expected(&format!("{role} (a number or a register)")),
        }
    }

    /// An operand whose whole part, if it is constant, must be within `range`.
    pub(super) fn bounded(&mut self, role: &str, range: RangeInclusive<f64>) -> Parsed<Operand> {
        let operand = self.operand(role)?;
        let Value::Number(number) = operand.value else { return Ok(operand) };
        if !range.contains(&number.trunc()) {
            let message = format!("{role} must be from {} to {}", range.start(), range.end());
            return self.fail(Diagnostic::error(operand.span, message));
        }
        Ok(Operand::implied(number.trunc(), operand.span))
    }

    pub(super) fn position(&mut self) -> Parsed<Operand> {
        self.operand("a position")
    }

    pub(super) fn length(&mut self) -> Parsed<Operand> {
        self.bounded("a length", 0.0..=5000.0)
    }

    /// A position and a length.
    pub(super) fn field(&mut self) -> Parsed<Field> {
        let (position, length) = (self.position()?, self.length()?);
        self.field_at(position, length)
    }

    /// Two positions and their one length.
    pub(super) fn two_fields(&mut self) -> Parsed<(Field, Field)> {
        let (first, second, length) = (self.position()?, self.position()?, self.length()?);
        Ok((self.field_at(first, length)?, self.field_at(second, length)?))
    }

    pub(super) fn field_at(&mut self, position: Operand, length: Operand) -> Parsed<Field> {
        let computed = Field::Computed { position: position.value, length: length.value };
        let Value::Number(start) = position.value else { return Ok(computed) };
        let count =
            if let Value::Number(count) = length.value { Some(count as usize) } else { None };
        match Columns::at(start as i32, count.unwrap_or(0)) {
            Ok(columns) => Ok(count.map_or(computed, |_| Field::Fixed(columns))),
            Err(message) => self.fail(Diagnostic::error(position.span, message)),
        }
    }

    /// The field that goes with a quoted text.
    pub(super) fn field_for(&mut self, text: &str, span: Span) -> Parsed<Field> {
        let field = self.field()?;
        if let Field::Fixed(Columns { length, .. }) = field
            && text.trim_end_matches(' ').len() > length.into()
        {
            let message =
                format!("only {length} of this text's {} characters are used", text.len());
            let warning = Diagnostic::warning(span, message);
            self.diagnostics.push(if text.is_ascii() {
                warning
            } else {
                warning.help("a letter outside ASCII counts as its bytes in UTF-8")
            });
        }
        Ok(field)
    }
}
