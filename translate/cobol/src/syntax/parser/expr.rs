//! References, function calls and arithmetic expressions.

use rekindle_base::diagnostic::Problem;

use super::{Parsed, Parser};
use crate::ast::{Expr, FunctionCall, Name, Operator, RefMod, Reference};
use crate::syntax::token::Kind;

/// The most operators, subscripts and arguments in one expression, at all depths.
const MOST_OPERATORS: usize = 256;
const MOST_QUALIFIERS: usize = 60;

/// Where an expression stands, which decides how it is read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Alone,
    /// Among subscripts or arguments, where a sign that touches what follows starts the next one.
    Listed,
    /// In a level 78 entry, where no operator binds tighter than another.
    Level78,
}

impl Parser<'_> {
    /// Runs `parse` with a fresh count of operators, unless an outer expression is counting.
    pub(super) fn counting<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let is_outermost = self.operators.is_none();
        self.operators.get_or_insert(0);
        let result = parse(self);
        if is_outermost {
            self.operators = None;
        }
        result
    }

    pub(super) fn count_operators(&mut self, more: usize) -> Parsed<()> {
        self.operators = self.operators.map(|count| count + more);
        if self.operators > Some(MOST_OPERATORS) {
            let message = format!(
                "this expression is over the limit of {MOST_OPERATORS} operators and arguments"
            );
            return Err(self.report(Problem::Limit.error(self.span(), message)));
        }
        Ok(())
    }

    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.counting(|parser| parser.binary(0, Place::Alone))
    }

    pub(super) fn level_78_expression(&mut self) -> Parsed<Expr> {
        self.counting(|parser| parser.binary(0, Place::Level78))
    }

    /// An expression whose operators all have at least the precedence `least`.
    fn binary(&mut self, least: u8, place: Place) -> Parsed<Expr> {
        let mut left = self.unary(place)?;
        loop {
            let (operator, precedence) = match self.word() {
                "+" => (Operator::Add, 0),
                "-" => (Operator::Subtract, 0),
                "*" => (Operator::Multiply, 1),
                "/" => (Operator::Divide, 1),
                "**" | "^" => (Operator::Power, 2),
                _ => return Ok(left),
            };
            let precedence = if place == Place::Level78 { 0 } else { precedence };
            let layout = self.token().layout;
            let is_sign = layout.follows_comma || layout.is_spaced && self.at_signed_number();
            if precedence < least || precedence == 0 && place == Place::Listed && is_sign {
                return Ok(left);
            }
            self.count_operators(1)?;
            self.advance();
            let right = self.binary(precedence + 1, place)?;
            left = Expr::Binary(left.into(), operator, right.into());
        }
    }

    fn unary(&mut self, place: Place) -> Parsed<Expr> {
        let start = self.span();
        match self.word() {
            "(" => self.nested(|parser| {
                parser.advance();
                let inner =
                    parser.binary(0, if place == Place::Listed { Place::Alone } else { place })?;
                parser.expect(")").map(|()| inner)
            }),
            sign @ ("+" | "-") if !self.at_signed_number() => {
                self.advance();
                let operand = self.nested(|parser| parser.unary(place))?;
                Ok(if sign == "-" {
                    Expr::Negate(operand.into(), self.since(start))
                } else {
                    operand
                })
            }
            _ => self.operand(),
        }
    }

    pub(super) fn at_operand(&self) -> bool {
        self.at_name() || self.at_literal() || self.at_function()
    }

    pub(super) fn at_expression(&self) -> bool {
        self.at_operand() || self.is_any(&["(", "+", "-"])
    }

    fn at_function(&self) -> bool {
        let word = self.word();
        let is_listed = || self.scopes().any(|scope| scope.functions.contains(word));
        (word == "FUNCTION" || is_listed()) && !self.is_declared(word)
    }

    pub(super) fn at_length_of(&self) -> bool {
        let next = self.ahead(1);
        self.is_any(&["LENGTH", "BYTE-LENGTH"])
            && (next.text == "OF" || self.is_name(next))
            && !self.is_declared(self.word())
    }

    /// A literal, a reference, a function call, or an item's length or address.
    pub(super) fn operand(&mut self) -> Parsed<Expr> {
        let start = self.span();
        if self.token().kind == Kind::Number || self.at_literal() {
            self.literal()
        } else if self.at_length_of() {
            self.advance();
            self.eat("OF");
            Ok(Expr::LengthOf(self.nested(Self::operand)?.into(), self.since(start)))
        } else if self.is_phrase(&["ADDRESS", "OF"]) && !self.is_declared("ADDRESS") {
            self.at += 2;
            self.address_of(start)
        } else if self.at_function() {
            self.function_call().map(|call| Expr::Function(call.into()))
        } else if self.is_name(self.token()) {
            self.reference().map(Expr::Reference)
        } else {
            Err(self.expected("a name or a literal"))
        }
    }

    /// What follows ADDRESS OF.
    pub(super) fn address_of(&mut self, start: rekindle_base::source::Span) -> Parsed<Expr> {
        if !self.is_declared(self.word()) && self.eat_any(&["PROGRAM", "ENTRY"]) {
            return Ok(Expr::AddressOfProgram(
                self.nested(Self::operand)?.into(),
                self.since(start),
            ));
        }
        Ok(Expr::AddressOf(self.reference()?.into(), self.since(start)))
    }

    pub(super) fn operands(&mut self) -> Parsed<Vec<Expr>> {
        self.list(Self::at_operand, Self::operand)
    }

    pub(super) fn references(&mut self) -> Parsed<Vec<Reference>> {
        self.list(Self::at_name, Self::reference)
    }

    pub(super) fn qualified_name(&mut self) -> Parsed<Reference> {
        let name = self.name()?;
        let mut qualifiers = Vec::new();
        while qualifiers.len() < MOST_QUALIFIERS && self.eat_any(&["OF", "IN"]) {
            qualifiers.push(self.name()?);
        }
        Ok(Reference { span: self.since(name.span), name, qualifiers, ..Reference::default() })
    }

    pub(super) fn reference(&mut self) -> Parsed<Reference> {
        if self.constant().is_some() {
            return Err(self
                .error(self.span(), format!("`{}` is a constant, not a data item", self.word())));
        }
        let mut reference = self.qualified_name()?;
        if self.at_parenthesis() && !self.at_refmod() {
            reference.subscripts = self.counting(|parser| parser.arguments(&mut Vec::new()))?;
            if reference.subscripts.is_empty() {
                return Err(self.error(self.previous().span, "expected a subscript"));
            }
        }
        reference.refmod = self.refmod()?.map(Box::new);
        reference.span = self.since(reference.span);
        Ok(reference)
    }

    fn at_parenthesis(&self) -> bool {
        self.is("(") && !self.token().layout.follows_comma
    }

    /// The words within the parentheses that open here, each with its depth from 1.
    pub(super) fn enclosed(&self) -> impl Iterator<Item = (usize, &str)> {
        let tokens = self.tokens[self.at..].iter();
        let tokens = tokens.take_while(|token| token.kind != Kind::Period && !self.is_verb(token));
        tokens.scan(0_usize, |depth, token| {
            match token.text {
                "(" => *depth += 1,
                ")" => *depth = depth.saturating_sub(1),
                _ => {}
            }
            (*depth > 0).then_some((*depth, token.text))
        })
    }

    fn at_refmod(&self) -> bool {
        self.at_parenthesis() && self.enclosed().any(|found| found == (1, ":"))
    }

    fn refmod(&mut self) -> Parsed<Option<RefMod>> {
        if !self.at_refmod() {
            return Ok(None);
        }
        self.nested(|parser| {
            parser.advance();
            let start = parser.expression()?;
            parser.expect(":")?;
            let length = parser.parse_if(!parser.is(")"), Self::expression)?;
            parser.expect(")")?;
            Ok(Some(RefMod { start, length }))
        })
    }

    /// Subscripts or arguments, with their parentheses.
    fn arguments(&mut self, keywords: &mut Vec<Name>) -> Parsed<Vec<Expr>> {
        const KEYWORDS: [&str; 5] = ["LEADING", "TRAILING", "ANYCASE", "PHYSICAL", "SYSTEM-OFFSET"];
        self.advance();
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if self.is("ALL") && self.ahead(1).kind != Kind::Literal {
                arguments.push(Expr::AllSubscript(self.advance().span));
            } else if self.is_any(&KEYWORDS) && !self.is_declared(self.word()) {
                keywords.push(self.name()?);
            } else if self.at_expression() || self.token().kind == Kind::Number {
                self.count_operators(1)?;
                arguments.push(self.nested(|parser| parser.binary(0, Place::Listed))?);
            } else {
                return Err(self.expected("`)`"));
            }
        }
        Ok(arguments)
    }

    fn function_call(&mut self) -> Parsed<FunctionCall> {
        let start = self.span();
        self.eat("FUNCTION");
        let name = self.name()?;
        let (mut arguments, mut keywords) = (Vec::new(), Vec::new());
        if self.at_parenthesis() && !self.at_refmod() {
            arguments = self.counting(|parser| parser.arguments(&mut keywords))?;
        }
        let refmod = self.refmod()?;
        Ok(FunctionCall { name, arguments, keywords, refmod, span: self.since(start) })
    }
}
