//! Evaluates the text of a line whose expanded values may hold names or operators.
//!
//! Every method passes on its caller's place, so that a fault names the JPL line.

use std::cmp::Ordering;

use super::arguments::{QUOTES, unquote};
use super::machine::Stay;
use super::{EXIT, Jpl, Text, Variable, compare, divide, power, variable};
use crate::{Result, Stop};

const DEEPEST: usize = 200;
/// Loosest first. Where one operator starts another, the longer comes first.
const OPERATORS: [&[&str]; 6] = [
    &["||", "|"],
    &["&&", "&"],
    &["==", "!=", "<=", ">=", "=", "<", ">"],
    &["+", "-"],
    &["*", "/"],
    &["^"],
];

/// A field's index, and perhaps an occurrence.
pub(super) type Slot = (usize, Option<i64>);

/// The screen, which exists only with the `forms` feature.
pub(super) trait Globals {
    fn find(&self, name: &str) -> Option<Slot>;
    #[track_caller]
    fn numbered(&self, number: f64, is_relative: bool) -> Slot;
    #[track_caller]
    fn get(&self, slot: Slot) -> &str;
    #[track_caller]
    fn all(&self, slot: Slot) -> &[String];
    #[track_caller]
    fn date(&self, slot: Slot) -> f64;
    #[track_caller]
    fn set(&mut self, slot: Slot, text: &str);
    #[track_caller]
    fn set_number(&mut self, slot: Slot, value: f64);
    fn last_year(&self) -> i16;
    fn is_open(&self) -> bool;
    fn show(&self, stay: Stay, text: &str) -> Result<()>;
    fn ask(&self, question: &str) -> Result<bool>;
}

enum Value {
    Number(f64),
    Quoted(String),
    Logical(bool),
    /// Of a variable, whose type depends on its use.
    Stored(String),
}

pub(super) enum Home<'a> {
    Local(&'a Variable, Option<f64>),
    Global(&'a dyn Globals, Slot),
    /// In an operand that `&&` or `||` passes over.
    Unread,
}

pub(super) struct Reference<'a> {
    pub home: Home<'a>,
    pub part: Option<(f64, Option<f64>)>,
}

impl<'a> Reference<'a> {
    #[track_caller]
    pub(super) fn whole(&self) -> &'a str {
        match self.home {
            Home::Local(variable, occurrence) => variable.at(occurrence.unwrap_or(1.0)),
            Home::Global(screen, slot) => screen.get(slot),
            Home::Unread => "",
        }
    }

    #[track_caller]
    fn part_of(&self, text: &str) -> String {
        match self.part {
            Some((start, Some(length))) => text.part(start, length),
            Some((start, None)) => text.rest(start),
            None => text,
        }
        .to_owned()
    }

    #[track_caller]
    fn text(&self) -> String {
        self.part_of(self.whole())
    }

    /// What a colon before it gives.
    #[track_caller]
    pub(super) fn expansion(&self) -> String {
        match self.home {
            Home::Local(variable, None) => self.part_of(&variable.joined()),
            Home::Global(screen, slot @ (_, None)) => {
                self.part_of(&variable::joined(screen.all(slot)))
            }
            _ => self.text(),
        }
    }
}

pub(super) struct Evaluator<'a> {
    jpl: &'a Jpl,
    locals: &'a [&'a Variable],
    line: &'a str,
    pub rest: &'a str,
    depth: usize,
    is_passing_over: bool,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(jpl: &'a Jpl, locals: &'a [&'a Variable], line: &'a str) -> Self {
        Self { jpl, locals, line, rest: line, depth: 0, is_passing_over: false }
    }

    #[track_caller]
    pub(super) fn fault<T>(&self, cause: &str) -> Result<T> {
        let line = &self.line[..self.line.floor_char_boundary(200)];
        Err(Stop::fault(format!("{cause}, in the expanded text `{}`", line.trim())))
    }

    /// Takes `symbol` if it comes next, with no blank before it.
    pub(super) fn touches(&mut self, symbol: &str) -> bool {
        self.rest.strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    pub(super) fn takes(&mut self, symbol: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.touches(symbol)
    }

    #[track_caller]
    pub(super) fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.takes(symbol) { Ok(()) } else { self.fault(&format!("expected `{symbol}`")) }
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.rest.trim_start().is_empty()
    }

    #[track_caller]
    pub(super) fn end(&self) -> Result<()> {
        if self.is_at_end() { Ok(()) } else { self.fault("there is too much") }
    }

    pub(super) fn run(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let run;
        (run, self.rest) =
            self.rest.split_at(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()));
        run
    }

    #[track_caller]
    pub(super) fn name(&mut self) -> Result<&'a str> {
        self.rest = self.rest.trim_start();
        if !self.rest.starts_with(|c: char| c.is_alphabetic() || "_.$".contains(c)) {
            return self.fault("expected a name or a value");
        }
        Ok(self.run(is_in_name))
    }

    fn find(&self, name: &str) -> Option<Home<'a>> {
        let mut locals =
            self.locals.iter().flat_map(|&local| std::iter::once(local).chain(&local.others));
        let local = locals.find(|local| local.name() == name && local.is_declared());
        let global =
            || self.jpl.globals().and_then(|screen| Some(Home::Global(screen, screen.find(name)?)));
        local.map(|local| Home::Local(local, None)).or_else(global)
    }

    #[track_caller]
    fn home(&mut self) -> Result<Home<'a>> {
        if !self.takes("#") {
            let name = self.name()?;
            return match self.find(name) {
                _ if self.is_passing_over => Ok(Home::Unread),
                Some(home) => Ok(home),
                None => self.fault(&format!("no variable or field is named `{name}`")),
            };
        }
        let is_signed = matches!(self.rest.as_bytes(), [b'+' | b'-', b'0'..=b'9', ..]);
        let number = self.digits().unwrap_or_default();
        match self.jpl.globals() {
            _ if self.is_passing_over => Ok(Home::Unread),
            Some(screen) => Ok(Home::Global(
                screen,
                screen.numbered(number.number(), is_signed || number.is_empty()),
            )),
            None => self.fault("there is no screen"),
        }
    }

    #[track_caller]
    pub(super) fn reference(&mut self) -> Result<Reference<'a>> {
        let mut home = self.home()?;
        let mut subscript = None;
        if self.touches("[") {
            subscript = Some(self.number()?);
            self.expect("]")?;
        } else if let [b':', b'0'..=b'9', ..] = self.rest.as_bytes() {
            self.touches(":");
            subscript = Some(self.run(|c| c.is_ascii_digit()).number());
        }
        match (&mut home, subscript) {
            (Home::Local(_, occurrence), Some(number)) => *occurrence = Some(number),
            (Home::Global(_, (_, occurrence)), Some(number)) => *occurrence = Some(number as i64),
            _ => {}
        }
        let mut part = None;
        if self.touches("(") {
            part =
                Some((self.number()?, if self.takes(",") { Some(self.number()?) } else { None }));
            self.expect(")")?;
        }
        Ok(Reference { home, part: part.filter(|_| !self.is_passing_over) })
    }

    /// Takes a name that nothing has, if it passes `test`.
    fn free_name(&mut self, test: impl FnOnce(&str) -> bool) -> Option<&'a str> {
        let (start, name) = (self.rest, self.run(is_in_name));
        if test(name) && self.find(name).is_none() {
            return Some(name);
        }
        self.rest = start;
        None
    }

    /// A numeric constant as it is written, if one comes next. `.5` may instead be a name.
    fn constant(&mut self) -> Option<&'a str> {
        let is_fraction = |name: &str| name.starts_with('.') && matches!(name.parse(), Ok(..1.0));
        self.digits().or_else(|| self.free_name(is_fraction))
    }

    /// A constant that starts with a digit or a sign, if one comes next.
    fn digits(&mut self) -> Option<&'a str> {
        let unsigned = self.rest.strip_prefix(['+', '-']).unwrap_or(self.rest);
        let after = unsigned.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        let constant = &self.rest[..self.rest.len() - after.len()];
        let is_signed = unsigned.len() < self.rest.len();
        let figures =
            if is_signed { unsigned.strip_prefix('.').unwrap_or(unsigned) } else { unsigned };
        figures
            .starts_with(|c: char| c.is_ascii_digit())
            .then(|| self.rest = after)
            .map(|()| constant)
    }

    #[track_caller]
    fn quoted(&mut self) -> Result<Option<String>> {
        let Some(quote) = self.rest.chars().next().filter(|c| QUOTES.contains(c)) else {
            return Ok(None);
        };
        let (text, Some(rest)) = unquote(&self.rest[1..], quote) else {
            return self.fault("a quote is not closed");
        };
        self.rest = rest;
        Ok(Some(text))
    }

    /// One value of a string expression.
    #[track_caller]
    pub(super) fn item(&mut self) -> Result<String> {
        self.rest = self.rest.trim_start();
        match self.quoted()?.or_else(|| self.constant().map(str::to_owned)) {
            Some(text) => Ok(text),
            None => Ok(self.reference()?.text()),
        }
    }

    #[track_caller]
    pub(super) fn items(&mut self) -> Result<String> {
        let mut text = String::new();
        while !self.is_at_end() {
            text += &self.item()?;
        }
        Ok(text)
    }

    #[track_caller]
    pub(super) fn number(&mut self) -> Result<f64> {
        let value = self.operation(0)?;
        self.number_of(&value)
    }

    #[track_caller]
    pub(super) fn test(&mut self) -> Result<bool> {
        Ok(truth(&self.operation(0)?))
    }

    #[track_caller]
    fn number_of(&self, value: &Value) -> Result<f64> {
        match value {
            Value::Number(number) => Ok(*number),
            Value::Logical(truth) => Ok(f64::from(*truth)),
            Value::Stored(text) => Ok(text.number()),
            Value::Quoted(_) => self.fault("a string stands where a number is needed"),
        }
    }

    #[track_caller]
    fn operation(&mut self, level: usize) -> Result<Value> {
        let Some(operators) = OPERATORS.get(level) else { return self.unary() };
        let mut left = self.operation(level + 1)?;
        while let Some(&operator) = operators.iter().find(|operator| self.takes(operator)) {
            let was_passing_over = self.is_passing_over;
            let is_settled = level < 2 && truth(&left) == (level == 0);
            self.is_passing_over |= is_settled;
            let right = self.operation(level + 1)?;
            self.is_passing_over = was_passing_over;
            left = match level {
                _ if was_passing_over => Value::Logical(false),
                0 | 1 => Value::Logical(truth(if is_settled { &left } else { &right })),
                2 => Value::Logical(holds(operator, self.order(&left, &right)?)),
                _ => Value::Number(arithmetic(
                    self.number_of(&left)?,
                    operator,
                    self.number_of(&right)?,
                )),
            };
        }
        Ok(left)
    }

    #[track_caller]
    fn order(&self, left: &Value, right: &Value) -> Result<Ordering> {
        use Value::{Logical, Quoted, Stored};
        Ok(match (left, right) {
            (Logical(_), _) | (_, Logical(_)) => truth(left).cmp(&truth(right)),
            (Stored(left), Stored(right)) => compare(left.as_str(), right.as_str()),
            (Quoted(left) | Stored(left), Quoted(right) | Stored(right)) => left.cmp(right),
            _ => compare(self.number_of(left)? + 0.0, self.number_of(right)? + 0.0),
        })
    }

    #[track_caller]
    fn unary(&mut self) -> Result<Value> {
        if self.depth == DEEPEST {
            return self.fault("the expression is nested too deeply");
        }
        self.depth += 1;
        let value = self.operand();
        self.depth -= 1;
        value
    }

    #[track_caller]
    fn operand(&mut self) -> Result<Value> {
        if self.takes("!") {
            return Ok(Value::Logical(!truth(&self.unary()?)));
        }
        if let Some(constant) = self.constant() {
            return Ok(Value::Number(constant.number()));
        }
        if let Some(sign) = ["-", "+"].into_iter().find(|sign| self.touches(sign)) {
            let value = self.unary()?;
            return Ok(Value::Number(arithmetic(0.0, sign, self.number_of(&value)?)));
        }
        if self.touches("(") {
            let value = self.operation(0)?;
            self.expect(")")?;
            return Ok(if let Value::Quoted(text) = value {
                Value::Logical(text.is_true())
            } else {
                value
            });
        }
        if self.touches("@") {
            return self.function().map(Value::Number);
        }
        if let Some(text) = self.quoted()? {
            return Ok(Value::Quoted(text));
        }
        if self.free_name(|name| name == "EXIT").is_some() {
            return Ok(Value::Number(EXIT));
        }
        Ok(Value::Stored(self.reference()?.text()))
    }

    #[track_caller]
    fn function(&mut self) -> Result<f64> {
        let name = self.name()?.to_lowercase();
        self.expect("(")?;
        self.rest = self.rest.trim_start();
        let value = match name.as_str() {
            "date" => self.date()?,
            "sum" => match self.home()? {
                Home::Local(variable, _) => variable.sum(),
                Home::Global(screen, slot) => {
                    screen.all(slot).iter().map(|text| text.number()).sum()
                }
                Home::Unread => 0.0,
            },
            "abort" => {
                let flag = self.number()?;
                self.jpl.abort(if self.is_passing_over { 0.0 } else { flag })?
            }
            _ => return self.fault(&format!("there is no function `@{name}`")),
        };
        self.expect(")").map(|()| value)
    }

    #[track_caller]
    fn date(&mut self) -> Result<f64> {
        let text = if self.rest.starts_with(|c: char| c.is_ascii_digit()) {
            self.run(|c| c != ')').to_owned()
        } else if let Some(text) = self.quoted()? {
            text
        } else {
            match self.reference()? {
                Reference { home: Home::Global(screen, slot), part: None } => {
                    return Ok(screen.date(slot));
                }
                reference => reference.text(),
            }
        };
        Ok(if self.is_passing_over { 0.0 } else { self.jpl.date_of(&text) })
    }
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || "_.$".contains(letter)
}

fn truth(value: &Value) -> bool {
    match value {
        Value::Number(number) => *number != 0.0,
        Value::Logical(truth) => *truth,
        Value::Quoted(text) | Value::Stored(text) => text.is_true(),
    }
}

fn holds(operator: &str, order: Ordering) -> bool {
    match operator {
        "<" => order.is_lt(),
        ">" => order.is_gt(),
        "<=" => order.is_le(),
        ">=" => order.is_ge(),
        "!=" => order.is_ne(),
        _ => order.is_eq(),
    }
}

#[track_caller]
fn arithmetic(left: f64, operator: &str, right: f64) -> f64 {
    match operator {
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        "/" => divide(left, right),
        _ => power(left, right),
    }
}
