//! The operands of the simple commands.

use rekindle_base::diagnostic::Diagnostic;

use super::ast::{Declaration, Expr, Precision, Reference};
use super::{Line, Parsed, Parser};

const MODES: [&str; 7] = ["d_msg", "emsg", "err_reset", "query", "qui_msg", "quiet", "setbkstat"];
const MOST: Precision = Precision { width: 255, decimals: 15 };

impl Parser<'_> {
    /// As many of a thing as there are, to the end of the line.
    pub(crate) fn list<T>(&mut self, parse: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut list = Vec::new();
        while !self.is_at_end() {
            list.push(parse(self)?);
        }
        Ok(list)
    }

    fn precision(&mut self) -> Parsed<Option<Precision>> {
        let start = self.start();
        if !self.touches("%") {
            return Ok(None);
        }
        let number = |parser: &mut Self| match parser.run(|c| c.is_ascii_digit()).as_str() {
            "" => 0,
            digits => digits.parse().unwrap_or(usize::MAX),
        };
        let width = number(self);
        let decimals = if self.touches(".") { number(self) } else { Precision::USUAL.decimals };
        self.end_of_word()?;
        if width > MOST.width || decimals > MOST.decimals {
            let message = format!("a precision can be at most %{}.{}", MOST.width, MOST.decimals);
            return Err(Diagnostic::error(self.since(start), message).into());
        }
        // A width that every number fills is no width.
        let least = if decimals == 0 { 1 } else { decimals + 2 };
        Ok(Some(Precision { width: if width > least { width } else { 0 }, decimals }))
    }

    /// A `math` as far as its expression.
    pub(crate) fn math_target(&mut self) -> Parsed<(Reference, Option<Precision>)> {
        let (before, target) = (self.precision()?, self.reference()?);
        self.expect("=")?;
        Ok((target, self.precision()?.or(before)))
    }

    /// The mode of a `msg`, which is also the name of the runtime's method.
    pub(crate) fn mode(&mut self) -> Parsed<&'static str> {
        let Ok((name, span)) = self.name() else { return self.expected("a mode, such as `emsg`") };
        let unknown = || {
            let error = Diagnostic::error(span, format!("`{name}` is not a mode of `msg`"));
            error.help(format!("the modes are {}", MODES.join(", ")))
        };
        Ok(MODES.into_iter().find(|mode| mode.eq_ignore_ascii_case(&name)).ok_or_else(unknown)?)
    }

    /// What follows the text of a query: whether it is reversed, and where the answer goes.
    pub(crate) fn response(&mut self) -> Parsed<(bool, Option<Reference>)> {
        Ok((self.takes("!"), if self.is_at_end() { None } else { Some(self.reference()?) }))
    }

    pub(crate) fn declaration(&mut self) -> Parsed<Declaration> {
        let (name, span) = self.name()?;
        let mut size = |open, close| -> Parsed<Option<Expr>> {
            let size = if self.touches(open) { Some(self.expression()?) } else { return Ok(None) };
            self.expect(close).map(|()| size)
        };
        Ok(Declaration { name, occurrences: size("[", "]")?, size: size("(", ")")?, span })
    }

    /// One argument of a `jpl`, and whether it was in quotes.
    pub(crate) fn argument(&mut self) -> Parsed<(Line, bool)> {
        if let Some(text) = self.quoted()? {
            return Ok((text, true));
        }
        Ok((self.word(), false))
    }
}
