//! The EVALUATE statement.

use super::condition::Implied;
use super::{Failed, Parsed, Parser};
use crate::ast::{
    Branch, Condition, Evaluate, Expr, Object, Relation, StatementKind, Subject, ValueRange,
};

const TRUTHS: [(&str, bool); 2] = [("TRUE", true), ("FALSE", false)];

impl Parser<'_> {
    pub(super) fn evaluate(&mut self) -> Parsed<StatementKind> {
        let mut subjects =
            self.separated_by_also(|parser, _| parser.subject()).inspect_err(|_| self.recover());
        let (mut branches, mut other) = (Vec::new(), Vec::new());
        if !self.is("WHEN") && subjects.is_ok() {
            return Err(self.expected("`WHEN`"));
        }
        while self.is("WHEN") {
            let (start, mut whens) = (self.span(), Vec::new());
            while !self.is_phrase(&["WHEN", "OTHER"]) && self.eat("WHEN") {
                match subjects
                    .as_mut()
                    .map_err(|_| Failed)
                    .and_then(|subjects| self.objects(subjects))
                {
                    Ok(objects) => whens.push(objects),
                    Err(Failed) => self.recover(),
                }
            }
            let span = self.since(start);
            if self.eat_phrase(&["WHEN", "OTHER"]) {
                other = self.statements()?;
                // WHENs that run straight into WHEN OTHER share its statements, and need no branch.
                break;
            }
            self.eat("THEN");
            let body = self.statements()?;
            branches.extend((!whens.is_empty()).then_some(Branch { whens, body, span }));
        }
        self.eat("END-EVALUATE");
        Ok(StatementKind::Evaluate(Evaluate { subjects: subjects?, branches, other }.into()))
    }

    fn separated_by_also<T>(
        &mut self,
        mut item: impl FnMut(&mut Self, usize) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self, 0)?];
        while self.eat("ALSO") {
            items.push(item(self, items.len())?);
        }
        Ok(items)
    }

    fn subject(&mut self) -> Parsed<Subject> {
        if let Some(truth) = self.choose(&TRUTHS) {
            return Ok(Subject::Truth(truth));
        }
        let start = self.at;
        if !self.is("NOT") && !self.at_enclosed_condition() {
            let value = self.expression()?;
            if !self.at_predicate()
                && !self.is_any(&["AND", "OR", "NOT", "ZERO", "ZEROS", "ZEROES"])
            {
                return Ok(Subject::Value(value));
            }
            self.at = start;
        }
        self.condition().map(Subject::Condition)
    }

    fn objects(&mut self, subjects: &mut [Subject]) -> Parsed<Vec<Object>> {
        let (start, count) = (self.span(), subjects.len());
        let message =
            format!("each WHEN needs one object for each subject, of which there are {count}");
        let objects = self.separated_by_also(|parser, index| match subjects.get_mut(index) {
            Some(subject) => parser.object(subject),
            None => Err(parser.error(parser.span(), &message)),
        })?;
        if objects.len() < count {
            return Err(self.error(self.since(start), message));
        }
        Ok(objects)
    }

    fn object(&mut self, subject: &mut Subject) -> Parsed<Object> {
        if !self.at_name() && self.eat("ANY") {
            return Ok(Object::Any);
        }
        if let Some(truth) = self.choose(&TRUTHS) {
            match subject {
                Subject::Value(operand @ Expr::Reference(_)) => {
                    *subject = Subject::Condition(Condition::Bare {
                        operand: operand.clone(),
                        implied: None,
                    });
                }
                Subject::Value(_) => {
                    return Err(self.error(
                        self.previous().span,
                        "TRUE and FALSE need a condition as their subject",
                    ));
                }
                _ => {}
            }
            return Ok(Object::Truth(truth));
        }
        let Subject::Value(value) = subject else {
            return self.condition().map(Object::Condition);
        };
        if self.at_predicate() {
            return self.disjunction(&mut Implied::of(value.clone(), None)).map(Object::Condition);
        }
        let start = self.at;
        let is_negated = self.eat("NOT");
        let first = self.expression()?;
        // `WHEN 1 OR 2`
        if self.is_any(&["OR", "AND"]) {
            self.at = start;
            let mut implied = Implied::of(value.clone(), Some(Relation::Equal));
            return self.disjunction(&mut implied).map(Object::Condition);
        }
        let has_last = self.eat_any(&["THRU", "THROUGH"]);
        let range = ValueRange { first, last: self.parse_if(has_last, Self::expression)? };
        Ok(Object::Range { range: range.into(), is_negated })
    }
}
