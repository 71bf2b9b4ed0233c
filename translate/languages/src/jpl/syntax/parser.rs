//! Expressions and references.

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::Span;

use super::Line;
use super::ast::{Base, Expr, ExprKind, Reference};
use super::line::{QUOTES, Unit, is_in_name, starts_name};

/// Operands and prefixes in one command, which also bounds their nesting.
const MOST_OPERANDS: usize = 200;
/// Loosest first: each as it is written, and as Rust writes it.
const OPERATORS: [&[(&str, &str)]; 6] = [
    &[("||", "||"), ("|", "||")],
    &[("&&", "&&"), ("&", "&&")],
    &[("==", "=="), ("!=", "!="), ("<=", "<="), (">=", ">="), ("=", "=="), ("<", "<"), (">", ">")],
    &[("+", "+"), ("-", "-")],
    &[("*", "*"), ("/", "/")],
    &[("^", "^")],
];

/// Why a line has no fixed meaning.
#[derive(Debug)]
pub(crate) enum Failure {
    Error(Box<Diagnostic>),
    /// Its meaning depends on what an expansion gives, or on which `vars` have run.
    Dynamic,
}

pub(crate) type Parsed<T> = Result<T, Failure>;

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self::Error(Box::new(error))
    }
}

pub(crate) struct Parser<'a> {
    line: &'a Line,
    at: usize,
    operands: usize,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(line: &'a Line) -> Self {
        Self { line, at: 0, operands: 0 }
    }

    /// Parses all of `line` as one thing.
    pub(crate) fn whole<T>(
        line: &'a Line,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let mut parser = Self::new(line);
        let parsed = parse(&mut parser)?;
        if parser.is_at_end() { Ok(parsed) } else { parser.expected("the end of the command") }
    }

    /// What has not been parsed.
    pub(crate) fn rest(&self) -> Line {
        self.line.of(&self.line.units[self.at..]).trimmed()
    }

    /// Takes all that comes before the next blank.
    pub(super) fn word(&mut self) -> Line {
        let rest = &self.line.units[self.at..];
        let length = rest.iter().take_while(|unit| !unit.is(char::is_whitespace)).count();
        self.at += length;
        self.line.of(&rest[..length])
    }

    fn unit(&self, ahead: usize) -> Option<&'a Unit> {
        self.line.units.get(self.at + ahead)
    }

    fn sees(&self, ahead: usize, test: impl FnOnce(char) -> bool) -> bool {
        self.unit(ahead).is_some_and(|unit| unit.is(test))
    }

    fn sees_hole(&self, ahead: usize) -> bool {
        self.unit(ahead).and_then(Unit::hole).is_some()
    }

    /// The place of what comes next, after any blanks.
    pub(super) fn start(&mut self) -> Span {
        self.run(char::is_whitespace);
        let end = Span { start: self.line.span.end, ..self.line.span };
        self.unit(0).map_or(end, |unit| unit.span)
    }

    pub(super) fn since(&self, start: Span) -> Span {
        self.at.checked_sub(1).map_or(start, |last| start.to(self.line.units[last].span))
    }

    pub(crate) fn is_at_end(&mut self) -> bool {
        self.start();
        self.unit(0).is_none()
    }

    pub(super) fn run(&mut self, belongs: fn(char) -> bool) -> String {
        let letters = self.line.units[self.at..]
            .iter()
            .map_while(|unit| unit.letter().filter(|&c| belongs(c)));
        let run: String = letters.collect();
        self.at += run.chars().count();
        run
    }

    /// Takes `symbol` if it comes next, with no blank before it.
    pub(super) fn touches(&mut self, symbol: &str) -> bool {
        let is_next =
            symbol.chars().enumerate().all(|(ahead, letter)| self.sees(ahead, |c| c == letter));
        self.at += if is_next { symbol.len() } else { 0 };
        is_next
    }

    pub(super) fn takes(&mut self, symbol: &str) -> bool {
        self.start();
        self.touches(symbol)
    }

    pub(super) fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.takes(symbol) { Ok(()) } else { self.expected(&format!("`{symbol}`")) }
    }

    /// An error, unless an expansion might mend the line.
    pub(super) fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        if self.line.bare_holes(false).next().is_some() {
            return Err(Failure::Dynamic);
        }
        let error = Diagnostic::error(self.start(), format!("expected {what}"));
        Err(match self.unit(0).and_then(Unit::letter) {
            Some('“' | '”' | '‘' | '’') => {
                error.help("this is a typographic quote; write a plain one")
            }
            Some('{' | '}') => error.help("a brace must stand alone on its line"),
            Some('[') => error.help("no blank may come before a subscript"),
            _ => error,
        }
        .into())
    }

    /// An expansion that touches a name or a number becomes part of it.
    pub(super) fn end_of_word(&self) -> Parsed<()> {
        if self.sees_hole(0) { Err(Failure::Dynamic) } else { Ok(()) }
    }

    pub(crate) fn name(&mut self) -> Parsed<(String, Span)> {
        let start = self.start();
        if !self.sees(0, starts_name) {
            return self.expected("a name");
        }
        let name = self.run(is_in_name);
        self.end_of_word().map(|()| (name, self.since(start)))
    }

    pub(crate) fn reference(&mut self) -> Parsed<Reference> {
        let start = self.start();
        let base =
            if self.touches("#") { self.field_number()? } else { Base::Name(self.name()?.0) };
        let mut subscript = None;
        if self.touches("[") {
            subscript = Some(self.expression()?);
            self.expect("]")?;
        } else if self.sees(1, |c| c.is_ascii_digit()) && self.touches(":") {
            let kind = ExprKind::Number(self.run(|c| c.is_ascii_digit()));
            subscript = Some(Expr { kind, span: self.since(start) });
        }
        let mut part = None;
        if self.touches("(") {
            part = Some((
                self.expression()?,
                if self.takes(",") { Some(self.expression()?) } else { None },
            ));
            self.expect(")")?;
        }
        self.end_of_word().map(|()| Reference { base, subscript, part, span: self.since(start) })
    }

    fn field_number(&mut self) -> Parsed<Base> {
        let is_signed = self.sees(0, |c| "+-".contains(c));
        if is_signed && self.sees_hole(1) {
            return Err(Failure::Dynamic);
        }
        Ok(match self.constant_or_hole()? {
            Some(Expr { kind: ExprKind::Number(offset), .. }) if is_signed => Base::Relative(
                offset.parse().ok().filter(|offset: &f64| offset.is_finite()).unwrap_or(0.0),
            ),
            Some(number) => Base::Numbered(number),
            None => Base::Relative(0.0),
        })
    }

    /// A numeric constant or an expansion, if one comes next.
    fn constant_or_hole(&mut self) -> Parsed<Option<Expr>> {
        let Some(unit) = self.unit(0) else { return Ok(None) };
        let sign = usize::from(self.sees(0, |c| "+-".contains(c)));
        let point = usize::from(sign == 1 && self.sees(1, |c| c == '.'));
        let kind = if let Some(hole) = unit.hole() {
            self.at += 1;
            if self.sees(0, |c| is_in_name(c) || "[(:".contains(c)) {
                return Err(Failure::Dynamic);
            }
            ExprKind::Hole(hole.clone())
        } else if self.sees(sign + point, |c| c.is_ascii_digit()) {
            self.at += sign;
            let figures = self.run(|c| c.is_ascii_digit() || c == '.');
            ExprKind::Number(
                unit.letter().filter(|_| sign == 1).into_iter().chain(figures.chars()).collect(),
            )
        } else {
            return Ok(None);
        };
        self.end_of_word().map(|()| Some(Expr { kind, span: self.since(unit.span) }))
    }

    /// The text between quotes, if one comes next.
    pub(crate) fn quoted(&mut self) -> Parsed<Option<Line>> {
        let span = self.start();
        let Some(quote) = self.unit(0).and_then(Unit::letter).filter(|c| QUOTES.contains(c)) else {
            return Ok(None);
        };
        let mut units = Vec::new();
        loop {
            self.at += 1;
            if self.sees(0, |c| c == quote) {
                self.at += 1;
                return Ok(Some(Line { units, span: self.since(span) }));
            }
            if self.sees(0, |c| c == '\\') && self.sees(1, |c| c == '\\' || QUOTES.contains(&c)) {
                self.at += 1;
            }
            let unclosed = || Diagnostic::error(span, "this quote is not closed");
            units.push(self.unit(0).ok_or_else(unclosed)?.clone());
        }
    }

    /// A constant, an expansion or a reference.
    pub(crate) fn item(&mut self) -> Parsed<Expr> {
        let start = self.start();
        self.count_operand()?;
        let kind = if let Some(text) = self.quoted()? {
            ExprKind::Quoted(text)
        } else if let Some(constant) = self.constant_or_hole()? {
            return Ok(constant);
        } else if self.sees(0, |c| c == '#' || starts_name(c)) {
            ExprKind::Read(Box::new(self.reference()?))
        } else {
            return self.expected("a value");
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    fn count_operand(&mut self) -> Parsed<()> {
        self.operands += 1;
        if self.operands > MOST_OPERANDS {
            let message =
                format!("a command can have at most {MOST_OPERANDS} operands and parentheses");
            return Err(Diagnostic::error(self.start(), message).into());
        }
        Ok(())
    }

    pub(crate) fn expression(&mut self) -> Parsed<Expr> {
        self.operation(0)
    }

    fn operation(&mut self, level: usize) -> Parsed<Expr> {
        let Some(operators) = OPERATORS.get(level) else { return self.operand() };
        let mut left = self.operation(level + 1)?;
        while let Some((_, operator)) = operators.iter().find(|(written, _)| self.takes(written)) {
            let right = self.operation(level + 1)?;
            let span = left.span.to(right.span);
            left = Expr { kind: ExprKind::Binary(operator, Box::new(left), Box::new(right)), span };
        }
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<Expr> {
        let start = self.start();
        let is_constant =
            self.sees(0, |c| "+-".contains(c)) && self.sees(1, |c| c.is_ascii_digit() || c == '.');
        let is_constant =
            is_constant && (self.sees(1, |c| c != '.') || self.sees(2, |c| c.is_ascii_digit()));
        if is_constant || !self.sees(0, |c| "!+-(@".contains(c)) {
            return self.item();
        }
        self.count_operand()?;
        let kind = if self.touches("!") {
            ExprKind::Not(Box::new(self.operand()?))
        } else if self.touches("(") {
            let inner = self.expression()?;
            self.expect(")")?;
            ExprKind::Group(Box::new(inner))
        } else if self.touches("@") {
            self.function()?
        } else {
            let is_minus = self.touches("-") || !self.touches("+");
            ExprKind::Signed(is_minus, Box::new(self.operand()?))
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    fn function(&mut self) -> Parsed<ExprKind> {
        let (name, span) = self.name()?;
        self.expect("(")?;
        let start = self.start();
        let kind = match name.to_lowercase().as_str() {
            "date" if self.sees(0, |c| c.is_ascii_digit()) => {
                let date = Line::plain(&self.run(|c| c != ')'), start);
                ExprKind::Date(Box::new(Expr {
                    kind: ExprKind::Quoted(date),
                    span: self.since(start),
                }))
            }
            "date" => ExprKind::Date(Box::new(self.item()?)),
            "sum" => ExprKind::Sum(Box::new(self.reference()?)),
            "abort" => ExprKind::Abort(Box::new(self.expression()?)),
            _ => {
                let error = Diagnostic::error(span, format!("there is no function `@{name}`"));
                return Err(error.help("JPL has @date, @sum and @abort").into());
            }
        };
        self.expect(")").map(|()| kind)
    }
}
