//! Expressions, strings and the places that statements store into.

use super::ast::{Expr, Function, Name, Operator, Relation, Target, Text, Value};
use super::cursor::{Cursor, Parsed};

const DEEPEST: usize = 60;

const RELATIONS: [(&str, Relation); 7] = [
    ("<>", Relation::Unequal),
    ("<=", Relation::AtMost),
    (">=", Relation::AtLeast),
    ("#", Relation::Unequal),
    ("=", Relation::Equal),
    ("<", Relation::Less),
    (">", Relation::Greater),
];

/// Each operator with its rank; a higher one binds more tightly. Powers are read apart.
const OPERATORS: [(&str, (Operator, u8)); 8] = [
    ("OR", (Operator::Or, 1)),
    ("AND", (Operator::And, 2)),
    ("MIN", (Operator::Min, 4)),
    ("MAX", (Operator::Max, 4)),
    ("+", (Operator::Add, 5)),
    ("-", (Operator::Subtract, 5)),
    ("*", (Operator::Multiply, 6)),
    ("/", (Operator::Divide, 6)),
];
const RELATION_RANK: u8 = 3;

impl Cursor<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.nested(|this| this.operation(1))
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == DEEPEST {
            return self.fail(self.at, format!("an expression nests at most {DEEPEST} deep"));
        }
        self.depth += 1;
        let found = read(self);
        self.depth -= 1;
        found
    }

    fn operation(&mut self, least_rank: u8) -> Parsed<Expr> {
        let mut left = self.signed(Self::power)?;
        while let Some((operator, rank)) = self.attempt(|this| {
            let relation =
                this.take_one_of(&RELATIONS).map(|r| (Operator::Compare(r), RELATION_RANK));
            relation
                .or_else(|| this.take_one_of(&OPERATORS))
                .filter(|&(_, rank)| rank >= least_rank)
        }) {
            left = Expr::Binary(Box::new(left), operator, Box::new(self.operation(rank + 1)?));
        }
        Ok(left)
    }

    fn signed(&mut self, operand: fn(&mut Self) -> Parsed<Expr>) -> Parsed<Expr> {
        let wrap: fn(Box<Expr>) -> Expr =
            match self.take_one_of(&[("-", '-'), ("+", '+'), ("NOT", '!')]) {
                Some('-') => Expr::Negate,
                Some('!') => Expr::Not,
                Some(_) => |operand| *operand,
                None => return operand(self),
            };
        Ok(wrap(Box::new(self.nested(|this| this.signed(operand))?)))
    }

    fn power(&mut self) -> Parsed<Expr> {
        let mut base = self.primary()?;
        while ["**", "^", "↑"].iter().any(|sign| self.take(sign)) {
            base = Expr::Binary(
                Box::new(base),
                Operator::Power,
                Box::new(self.signed(Self::primary)?),
            );
        }
        Ok(base)
    }

    /// What `read` reads, and then a closing bracket.
    pub(super) fn closed<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let inner = read(self)?;
        self.expect(")")?;
        Ok(inner)
    }

    pub(super) fn take_call(&mut self, name: &str) -> bool {
        self.attempt(|this| (this.take(name) && this.take("(")).then_some(())).is_some()
    }

    fn primary(&mut self) -> Parsed<Expr> {
        if self.take("(") {
            return self.closed(Self::expression);
        }
        if self.sees_digit() || self.sees(".") {
            return self.numeral().map(Expr::Literal);
        }
        if self.sees_text() {
            let left = Box::new(self.text()?);
            let Some(relation) = self.take_one_of(&RELATIONS) else {
                return self.expected("a comparison, since a string cannot stand for a number");
            };
            return Ok(Expr::CompareTexts(left, relation, Box::new(self.text()?)));
        }
        if let Some(call) = self.call()? {
            return Ok(call);
        }
        Ok(match self.number_target()? {
            Target::Element(name, subscripts) => Expr::Element(name, subscripts),
            Target::Number(name) if self.parameter == Some(name) => Expr::Parameter(name),
            Target::Number(name) | Target::Text(name, _) | Target::Matrix(name, _) => {
                Expr::Variable(name)
            }
        })
    }

    fn call(&mut self) -> Parsed<Option<Expr>> {
        let function = Function::ALL.iter().find(|(name, _)| self.take_call(name));
        Ok(Some(if let Some(&(_, function)) = function {
            Expr::Call(function, Box::new(self.closed(Self::expression)?))
        } else if let Some(name) = self.function_name() {
            Expr::Defined(name, Box::new(self.closed(Self::expression)?))
        } else if self.take_call("LEN") {
            Expr::Len(Box::new(self.closed(Self::text)?))
        } else if self.take_call("NUM") {
            Expr::Num(Box::new(self.closed(Self::text)?))
        } else if self.take_call("POS") {
            let within = Box::new(self.text()?);
            self.expect(",")?;
            Expr::Pos(within, Box::new(self.closed(Self::text)?))
        } else {
            return Ok(None);
        }))
    }

    /// `FN`, a letter and an opening bracket.
    pub(super) fn function_name(&mut self) -> Option<Name> {
        self.attempt(|this| this.take("FN").then(|| this.letter())?.filter(|_| this.take("(")))
    }

    /// Up to two expressions, if a bracket comes next.
    pub(super) fn subscripts(&mut self) -> Parsed<Vec<Expr>> {
        let start = self.position();
        if !self.take("(") {
            return Ok(Vec::new());
        }
        let subscripts = self.closed(|this| this.list(Self::expression))?;
        if subscripts.len() > 2 {
            return self.fail(start, "there are at most two subscripts");
        }
        Ok(subscripts)
    }

    pub(super) fn number_target(&mut self) -> Parsed<Target> {
        let start = self.position();
        let Some(name) = self.name() else { return self.expected("a number or a variable") };
        let subscripts = self.subscripts()?;
        match (subscripts.is_empty(), name.has_digit()) {
            _ if self.take("$") => self.fail(start, "this must be a number's variable"),
            (true, _) => Ok(Target::Number(name)),
            (false, false) => Ok(Target::Element(name, subscripts)),
            (false, true) => self.fail(start, "an array's name is one letter"),
        }
    }

    pub(super) fn text_name(&mut self) -> Option<Name> {
        self.attempt(|this| this.name().filter(|_| this.take("$")))
    }

    pub(super) fn text_target(&mut self) -> Parsed<Target> {
        let Some(name) = self.text_name() else { return self.expected("a string variable") };
        Ok(Target::Text(name, self.subscripts()?))
    }

    pub(super) fn target(&mut self) -> Parsed<Target> {
        if self.sees_text() { self.text_target() } else { self.number_target() }
    }

    pub(super) fn sees_text(&mut self) -> bool {
        let start = self.at;
        let is_next = self.sees_literal()
            || self.take("CHR$")
            || self.take("UPS$")
            || self.text_name().is_some();
        self.at = start;
        is_next
    }

    pub(super) fn text(&mut self) -> Parsed<Text> {
        if self.sees_literal() {
            self.literal().map(Text::Literal)
        } else if self.take_call("CHR$") {
            self.closed(Self::expression).map(Text::Chr)
        } else if self.take_call("UPS$") {
            Ok(Text::Upper(Box::new(self.nested(|this| this.closed(Self::text))?)))
        } else if let Some(name) = self.text_name() {
            Ok(Text::Variable(name, self.subscripts()?))
        } else {
            self.expected("a string")
        }
    }

    pub(super) fn value(&mut self) -> Parsed<Value> {
        let start = self.at;
        if self.sees_text() {
            let text = self.text()?;
            if self.take_one_of(&RELATIONS).is_none() {
                return Ok(Value::Text(text));
            }
            self.at = start;
        }
        self.expression().map(Value::Number)
    }
}
