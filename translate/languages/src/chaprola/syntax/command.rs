//! The grammar of each command.

use rekindle_base::diagnostic::Diagnostic;

use super::ast::{Action, Columns, Command, Field, Format, Region, Source, Test, Value};
use super::lexer::Kind;
use super::operand::Operand;
use super::parser::{Parsed, Parser};

pub(super) const VERBS: [&str; 16] = [
    "CALL", "DEBUG", "FIND", "GET", "GOTO", "IF", "INSERT", "LET", "MOVE", "OPEN", "PRINT", "PUT",
    "READ", "RETURN", "STOP", "WRITE",
];
const COMPARISONS: [(&str, &str); 6] =
    [("LT", "<"), ("LE", "<="), ("EQ", "=="), ("NE", "!="), ("GE", ">="), ("GT", ">")];
const FORMATS: [(&str, Format); 4] =
    [("I", Format::Integer), ("F", Format::Fixed), ("E", Format::Exponent), ("D", Format::Dollars)];
const BLANKS: [(&str, ()); 2] = [("BLANK", ()), ("BLANKS", ())];
const PRINT_POSITION: f64 = 5001.0;

impl Parser<'_> {
    pub(super) fn command(&mut self) -> Parsed<Command> {
        let span = self.peek().span;
        let verb = match &self.peek().kind {
            Kind::Word(verb) => verb.clone(),
            Kind::Bad => return Err(()),
            Kind::Symbol('+' | '-' | '*' | '/') if !self.peek().starts_line => {
                let error = Diagnostic::error(span, "the command before this sign is complete");
                return self.fail(error.help("LET does one operation; use several for a formula"));
            }
            _ => return self.fail(Diagnostic::error(span, "expected a command here")),
        };
        self.advance();
        Ok(match verb.as_str() {
            "CALL" => Command::Call(self.target()?),
            "GOTO" => Command::Goto(self.target()?),
            "RETURN" => Command::Return,
            "STOP" => Command::Stop,
            "IF" => self.condition()?,
            "LET" => Command::Set(self.register()?, self.formula()?),
            "GET" => {
                let register = self.register()?;
                self.keyword("FROM")?;
                Command::Set(register, Source::Get(self.field()?))
            }
            "FIND" => Command::Set(self.register()?, self.search()?),
            "DEBUG" => match self.choice(&[("ON", true), ("OFF", false)]) {
                Some(is_on) => Command::Do(Action::Debug(is_on)),
                None => return self.expected("ON or OFF"),
            },
            "INSERT" => Command::Do(self.insert()?),
            "MOVE" => Command::Do(self.moving()?),
            "OPEN" => Command::Do(self.open()?),
            "PRINT" => Command::Do(self.print()?),
            "PUT" => Command::Do(self.put()?),
            "READ" => Command::Do(Action::Read(self.operand("a record number")?.value)),
            "WRITE" => Command::Do(self.write()?),
            _ => {
                let error = Diagnostic::error(span, "this is not a Chaprola command");
                return self.fail(error.suggest(&verb, VERBS));
            }
        })
    }

    fn condition(&mut self) -> Parsed<Command> {
        let mut is_negated = false;
        while self.takes_word("NOT") {
            is_negated = !is_negated;
        }
        let test = self.test()?;
        Ok(match constant_outcome(&test) {
            Some(outcome) if outcome != is_negated => Command::Nothing,
            Some(_) => Command::Goto(self.skip()),
            None if is_negated => Command::If(Test::Not(Box::new(test)), self.skip()),
            None => Command::If(test, self.skip()),
        })
    }

    fn test(&mut self) -> Parsed<Test> {
        Ok(if self.takes_word("EOF") {
            Test::Eof
        } else if self.takes_word("FOERR") {
            Test::OpenFailed
        } else if self.takes_word("LEGAL") {
            Test::Legal(self.field()?)
        } else if self.choice(&BLANKS).is_some() {
            Test::Blank(self.field()?)
        } else if !self.takes_word("EQUAL") {
            let left = self.operand("EQUAL, LEGAL, BLANK, EOF, FOERR or a value to compare")?;
            let Some(operator) = self.choice(&COMPARISONS) else {
                return self.expected("LT, LE, EQ, NE, GE or GT");
            };
            Test::Compare(left.value, operator, self.operand("a value")?.value)
        } else if let Some((text, span)) = self.text() {
            let field = self.field_for(&text, span)?;
            Test::EqualText(text, field)
        } else {
            let (left, right) = self.two_fields()?;
            Test::Equal(left, right)
        })
    }

    fn formula(&mut self) -> Parsed<Source> {
        if !self.takes(&Kind::Symbol('=')) {
            return self.expected("`=`");
        }
        let left = self.operand("a value")?.value;
        let Kind::Symbol(operator @ ('+' | '-' | '*' | '/')) = self.peek().kind else {
            return Ok(Source::Value(left));
        };
        self.advance();
        Ok(Source::Arithmetic(left, operator, self.operand("a value")?.value))
    }

    fn search(&mut self) -> Parsed<Source> {
        self.keyword("FROM")?;
        let (position, length) = (self.position()?, self.length()?);
        let field = self.field_at(position, length)?;
        if matches!(field, Field::Fixed(Columns { region, .. }) if region != Region::Secondary) {
            let message = "FIND searches the secondary file, whose positions are negative";
            return self.fail(Diagnostic::error(position.span, message));
        }
        self.keyword("USING")?;
        let key = self.position()?;
        Ok(Source::Find { field, key: self.field_at(key, length)? })
    }

    fn insert(&mut self) -> Parsed<Action> {
        let (code, position) = (self.bounded("a character code", 1.0..=255.0)?, self.position()?);
        let field = self.field_at(position, Operand::implied(1.0, position.span))?;
        Ok(Action::Insert(code.value, field))
    }

    fn moving(&mut self) -> Parsed<Action> {
        if self.choice(&BLANKS).is_some() {
            return Ok(Action::MoveBlanks(self.field()?));
        }
        let Some((text, span)) = self.text() else {
            return self.two_fields().map(|(from, to)| Action::Move(from, to));
        };
        self.field_for(&text, span).map(|field| Action::MoveText(text, field))
    }

    fn open(&mut self) -> Parsed<Action> {
        let Some((text, span)) = self.text() else {
            return self.expected("a file's name in quotation marks");
        };
        let text = text.trim();
        let name = text.strip_prefix(['+', '-']).unwrap_or(text).trim_start().to_owned();
        if name.is_empty() {
            return self.fail(Diagnostic::error(span, "this file has no name"));
        }
        // A file that is only deleted needs no length, so a number on the next line is not one.
        let is_number = matches!(self.peek().kind, Kind::Number(_)) && !self.peek().starts_line;
        let is_bare = text.starts_with('-') && !is_number && self.register_digits().is_none();
        let length = if is_bare { Value::Number(0.0) } else { self.length()?.value };
        Ok(match text.as_bytes()[0] {
            b'+' => Action::Define(name, length),
            b'-' => Action::Delete(name),
            _ => Action::Open(name, length),
        })
    }

    fn print(&mut self) -> Parsed<Action> {
        let action = match self.peek().kind {
            Kind::Number(0.0) => Action::Print,
            Kind::Number(1.0) => Action::Pause,
            Kind::Number(2.0) => Action::Ask,
            _ => return self.expected("0, 1 or 2"),
        };
        self.advance();
        let length = self.length()?;
        self.field_at(Operand::implied(PRINT_POSITION, length.span), length).map(action)
    }

    fn put(&mut self) -> Parsed<Action> {
        let value = self.operand("a value")?.value;
        self.keyword("INTO")?;
        let field = self.field()?;
        let Some(format) = self.choice(&FORMATS) else {
            return self.expected("the format I, F, E or D");
        };
        let digits = self.bounded("a count of digits", 0.0..=255.0)?;
        if format == Format::Integer && matches!(digits.value, Value::Number(2.0..)) {
            let message = "format I takes 0 for leading blanks or 1 for zeros; this gives blanks";
            self.diagnostics.push(Diagnostic::warning(digits.span, message));
        }
        Ok(Action::Put { value, field, format, digits: digits.value })
    }

    fn write(&mut self) -> Parsed<Action> {
        let record = self.operand("a record number")?;
        if matches!(record.value, Value::Number(..1.0)) {
            return self.fail(Diagnostic::error(record.span, "records count from 1"));
        }
        Ok(Action::Write(record.value))
    }
}

/// The outcome of comparing two numbers, or a register with itself.
fn constant_outcome(test: &Test) -> Option<bool> {
    let Test::Compare(left, operator, right) = *test else { return None };
    let (left, right) = match (left, right) {
        (Value::Number(left), Value::Number(right)) => (left, right),
        _ if left == right => (0.0, 0.0),
        _ => return None,
    };
    Some(match operator {
        "<" => left < right,
        "<=" => left <= right,
        "==" => left == right,
        "!=" => left != right,
        ">=" => left >= right,
        _ => left > right,
    })
}
