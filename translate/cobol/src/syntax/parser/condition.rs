//! Conditions, with their abbreviations written out.

use rekindle_base::diagnostic::Problem;

use super::{Parsed, Parser};
use crate::ast::{Class, Comparison, Condition, Expr, Figurative, Relation};

/// The most simple conditions in one combined condition.
const MOST_TERMS: usize = 500;

/// What an abbreviated comparison takes from those before it.
#[derive(Default)]
pub(super) struct Implied {
    subject: Option<Expr>,
    relation: Option<Relation>,
    terms: usize,
}

impl Implied {
    pub(super) fn of(subject: Expr, relation: Option<Relation>) -> Self {
        Self { subject: Some(subject), relation, terms: 0 }
    }
}

fn is_relation_word(word: &str) -> bool {
    matches!(
        word,
        "=" | "<" | ">" | "<=" | ">=" | "<>" | "==" | "EQUAL" | "EQUALS" | "GREATER" | "LESS"
    )
}

fn is_class_word(word: &str) -> bool {
    matches!(
        word,
        "NUMERIC"
            | "ALPHABETIC"
            | "ALPHABETIC-LOWER"
            | "ALPHABETIC-UPPER"
            | "POSITIVE"
            | "NEGATIVE"
            | "OMITTED"
    )
}

impl Parser<'_> {
    pub(super) fn condition(&mut self) -> Parsed<Condition> {
        self.disjunction(&mut Implied::default())
    }

    pub(super) fn disjunction(&mut self, implied: &mut Implied) -> Parsed<Condition> {
        self.combined("OR", Condition::Or, |parser| {
            parser.combined("AND", Condition::And, |parser| parser.term(implied))
        })
    }

    fn combined(
        &mut self,
        word: &str,
        combine: fn(Vec<Condition>) -> Condition,
        mut part: impl FnMut(&mut Self) -> Parsed<Condition>,
    ) -> Parsed<Condition> {
        let first = part(self)?;
        if !self.is(word) {
            return Ok(first);
        }
        let mut parts = vec![first];
        while self.eat(word) {
            parts.push(part(self)?);
        }
        Ok(combine(parts))
    }

    /// Whether a relation or class test follows, as after a subject.
    pub(super) fn at_predicate(&self) -> bool {
        let is = usize::from(self.is("IS"));
        let not = usize::from(self.ahead(is).text == "NOT");
        let word = self.ahead(is + not).text;
        is == 1
            || is_relation_word(word)
            || is_class_word(word) && !self.is_declared(word)
            || self.is_class(word)
    }

    fn is_class(&self, word: &str) -> bool {
        self.scopes().any(|scope| scope.classes.contains(word))
    }

    fn term(&mut self, implied: &mut Implied) -> Parsed<Condition> {
        implied.terms += 1;
        if implied.terms > MOST_TERMS {
            let message = format!("this condition is over the limit of {MOST_TERMS} parts");
            return Err(self.report(Problem::Limit.error(self.span(), message)));
        }
        if let Some(subject) = implied.subject.as_ref().filter(|_| self.at_predicate()) {
            let subject = self.repeated(subject)?;
            return self.predicate(subject, implied);
        }
        if self.eat("NOT") {
            return Ok(Condition::Not(self.nested(|parser| parser.term(implied))?.into()));
        }
        if self.at_enclosed_condition() {
            return self.enclosed_condition(implied);
        }
        let operand = self.expression()?;
        let at_zero = ["ZERO", "ZEROS", "ZEROES"]
            .iter()
            .any(|zero| self.is(zero) || self.is_phrase(&["NOT", zero]));
        if self.at_predicate() || at_zero {
            return self.predicate(operand, implied);
        }
        let subject = implied.subject.as_ref().map(|subject| self.repeated(subject)).transpose()?;
        match (operand, subject.zip(implied.relation)) {
            (operand @ Expr::Reference(_), implied) => {
                Ok(Condition::Bare { operand, implied: implied.map(Box::new) })
            }
            (right, Some((left, relation))) => {
                Ok(Condition::Compare(Comparison { left, relation, right }.into()))
            }
            (_, None) => Err(self.expected("a comparison such as `=`")),
        }
    }

    /// Whether the parentheses that open here hold a condition and not arithmetic.
    pub(super) fn at_enclosed_condition(&self) -> bool {
        let (mut last, mut in_arguments) = ("", false);
        self.is("(")
            && self.enclosed().any(|(_, word)| {
                let follows_operand = !matches!(last, "(" | "+" | "-" | "*" | "/" | "**");
                last = word;
                in_arguments |= word == "FUNCTION";
                matches!(word, "AND" | "OR" | "NOT" | "IS")
                    || is_relation_word(word)
                    || is_class_word(word) && !self.is_declared(word)
                    || self.is_class(word)
                    || word == "ZERO" && follows_operand && !in_arguments
            })
    }

    fn enclosed_condition(&mut self, implied: &mut Implied) -> Parsed<Condition> {
        self.advance();
        let inner = self.nested(|parser| parser.disjunction(implied))?;
        self.expect(")").map(|()| inner)
    }

    /// What follows `subject`: a relation with its object, or a class or sign.
    fn predicate(&mut self, subject: Expr, implied: &mut Implied) -> Parsed<Condition> {
        self.eat("IS");
        let is_negated = self.eat("NOT");
        let negate = |relation: Relation| if is_negated { relation.opposite() } else { relation };
        if let Some(relation) = self.relation().map(negate) {
            (implied.subject, implied.relation) = (Some(subject.clone()), Some(relation));
            // `A = (1 OR 2)`
            if self.at_enclosed_condition() {
                return self.enclosed_condition(implied);
            }
            let comparison = Comparison { left: subject, relation, right: self.expression()? };
            return Ok(Condition::Compare(comparison.into()));
        }
        let signs = [
            ("POSITIVE", Relation::Greater),
            ("NEGATIVE", Relation::Less),
            ("ZERO", Relation::Equal),
            ("ZEROS", Relation::Equal),
            ("ZEROES", Relation::Equal),
        ];
        if let Some(relation) = self.choose(&signs).map(negate) {
            // GnuCOBOL lets text be tested too, which is then all zeros.
            let right = Expr::Figurative(Figurative::Zero, self.previous().span);
            return Ok(Condition::Compare(Comparison { left: subject, relation, right }.into()));
        }
        let test = Condition::Class(subject, self.class()?);
        Ok(if is_negated { Condition::Not(test.into()) } else { test })
    }

    fn class(&mut self) -> Parsed<Class> {
        let class = match self.word() {
            "NUMERIC" => Class::Numeric,
            "ALPHABETIC" => Class::Alphabetic,
            "ALPHABETIC-LOWER" => Class::AlphabeticLower,
            "ALPHABETIC-UPPER" => Class::AlphabeticUpper,
            "OMITTED" => Class::Omitted,
            word if self.is_class(word) => return self.name().map(Class::Named),
            _ => return Err(self.expected("a comparison or a class")),
        };
        self.advance();
        Ok(class)
    }

    /// A relational operator, without any IS or NOT.
    pub(super) fn relation(&mut self) -> Option<Relation> {
        let (strict, or_equal) = match self.word() {
            "=" | "EQUAL" | "EQUALS" => (Relation::Equal, Relation::Equal),
            ">" | "GREATER" => (Relation::Greater, Relation::GreaterOrEqual),
            "<" | "LESS" => (Relation::Less, Relation::LessOrEqual),
            ">=" => (Relation::GreaterOrEqual, Relation::GreaterOrEqual),
            "<=" => (Relation::LessOrEqual, Relation::LessOrEqual),
            "<>" => (Relation::NotEqual, Relation::NotEqual),
            _ => return None,
        };
        self.advance();
        self.skip(&["THAN"]);
        let includes_equal = self.eat_phrase(&["OR", "EQUAL"]) || self.eat_phrase(&["OR", "="]);
        self.eat("TO");
        Some(if includes_equal { or_equal } else { strict })
    }
}
