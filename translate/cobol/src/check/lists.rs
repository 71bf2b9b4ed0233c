//! The intrinsic functions that take any number of arguments, among which `table(ALL)` may stand.

use rekindle_base::diagnostic::Problem;
use rekindle_base::source::Span;
use rekindle_rust::prelude;

use super::Checker;
use super::function::runtime;
use super::locals::ENTRY;
use super::operand::Operand;
use crate::ast::{Expr, Reference};
use crate::builtins::{functions, texts};
use crate::checked::{Access, Base, Num, Term, Use};
use crate::data::ItemId;

/// The most entries that `table(ALL)` is spelt out to, where it cannot be an iterator.
const MOST_SPELT_OUT: usize = 1000;

/// Each table in a list nests the type of its iterator deeper, and rustc stops at 128 levels.
const MOST_TABLES: usize = 50;

enum Argument {
    One(Operand),
    /// An item of each entry in a table, once for each choice of the table's outer subscripts.
    Entries {
        item: ItemId,
        table: ItemId,
        rows: Vec<Vec<Num>>,
    },
}

/// Whether an argument is `table(ALL)`.
fn is_whole_table(argument: &Expr) -> bool {
    let Expr::Reference(reference) = argument else { return false };
    reference.subscripts.iter().any(|subscript| matches!(subscript, Expr::AllSubscript(_)))
}

impl Checker<'_> {
    /// MAX, MIN, ORD-MAX or ORD-MIN, of text if the first argument is that.
    pub(super) fn extreme(&mut self, name: &str, arguments: &[Expr]) -> Option<Operand> {
        let listed = self.listed(arguments)?;
        let is_text = match &listed.first()?.0 {
            Argument::One(operand) => self.numeric(operand).is_none(),
            Argument::Entries { item, .. } => !self.data()[*item].kind.is_numeric(),
        };
        let gives_place = name.starts_with("ORD");
        if !is_text && !gives_place && !arguments.iter().any(is_whole_table) {
            let function = if name == "MAX" { functions::MAX } else { functions::MIN };
            let numbers = self.each(listed, |this, (argument, span)| match argument {
                Argument::One(operand) => this.amount_in(operand, span),
                Argument::Entries { .. } => None,
            });
            return Some(Operand::Number(Num::Extreme(function, numbers?)));
        }
        let call = match is_text {
            true => runtime(&format!("{name}-TEXT"), [self.iterator(listed, Self::text_element)?]),
            false => runtime(name, [self.iterator(listed, Self::wide_element)?]),
        };
        Some(match (gives_place, is_text) {
            (true, _) => Operand::Number(Num::Exact(Box::new(call), 10, 0)),
            (false, true) => Operand::Text(call),
            (false, false) => Operand::Number(Num::Wide(Box::new(call))),
        })
    }

    /// An iterator over the arguments, as numbers.
    pub(super) fn numbers(&mut self, arguments: &[Expr]) -> Option<Term> {
        let listed = self.listed(arguments)?;
        self.iterator(listed, Self::wide_element)
    }

    fn wide_element(&mut self, operand: Operand, span: Span) -> Option<Term> {
        Some(Term::Number(Num::Widened(Box::new(self.amount_in(operand, span)?))))
    }

    fn text_element(&mut self, operand: Operand, span: Span) -> Option<Term> {
        Some(self.characters(operand, Use::Bytes, span)?.dot(texts::AS_BYTES, []))
    }

    fn listed(&mut self, arguments: &[Expr]) -> Option<Vec<(Argument, Span)>> {
        let groups = self.each(arguments, |this, argument| {
            let group = match argument {
                Expr::Reference(reference) if is_whole_table(argument) => {
                    this.whole_table(reference)?
                }
                _ => vec![Argument::One(this.operand(argument)?)],
            };
            Some(group.into_iter().map(|one| (one, argument.span())))
        })?;
        Some(groups.into_iter().flatten().collect())
    }

    /// What `table(ALL)` stands for. An innermost ALL stays whole, and the others are spelt out.
    fn whole_table(&mut self, reference: &Reference) -> Option<Vec<Argument>> {
        let (item, span) = (self.item(reference)?, reference.span);
        let tables = self.data().dimensions(item);
        if tables.len() != reference.subscripts.len() {
            let message = format!("`{}` needs {} subscripts", reference.name.text, tables.len());
            return self.error(Problem::Subscript, span, message);
        }
        let mut rows = vec![Vec::new()];
        for (&table, subscript) in tables.iter().zip(&reference.subscripts) {
            let choices = match (subscript, self.entries(table).integer()) {
                (Expr::AllSubscript(_), _) if tables.last() == Some(&table) => {
                    return Some(vec![Argument::Entries { item, table, rows }]);
                }
                (Expr::AllSubscript(_), Some(count))
                    if count as usize <= MOST_SPELT_OUT / rows.len() =>
                {
                    self.spend(count as usize * rows.len(), span)?;
                    (1..=count).map(Num::int).collect()
                }
                (Expr::AllSubscript(_), _) => {
                    return self.unsupported(
                        span,
                        "ALL over an outer table this large or of variable length",
                    );
                }
                _ => self.subscripts(&[table], std::slice::from_ref(subscript))?,
            };
            let extended = |row: &Vec<Num>| {
                Vec::from_iter(
                    choices.iter().map(|choice| [&row[..], std::slice::from_ref(choice)].concat()),
                )
            };
            rows = rows.iter().flat_map(extended).collect();
        }
        let one =
            |subscripts| Argument::One(Operand::Data(Access { subscripts, ..Access::of(item) }));
        Some(rows.into_iter().map(one).collect())
    }

    /// An iterator over the arguments, each made a term by `element`.
    fn iterator(
        &mut self,
        listed: Vec<(Argument, Span)>,
        element: fn(&mut Self, Operand, Span) -> Option<Term>,
    ) -> Option<Term> {
        let mut tables = listed.iter().filter(|(one, _)| matches!(one, Argument::Entries { .. }));
        if let Some(&(_, span)) = tables.nth(MOST_TABLES) {
            return self.error(
                Problem::Limit,
                span,
                format!("this list passes the limit of {MOST_TABLES} whole tables"),
            );
        }
        let mut parts = Vec::new();
        for (argument, span) in listed {
            match (argument, parts.last_mut()) {
                (Argument::One(operand), Some(Term::Array(run))) => {
                    run.push(element(self, operand, span)?)
                }
                (Argument::One(operand), _) => {
                    parts.push(Term::Array(vec![element(self, operand, span)?]))
                }
                (Argument::Entries { item, table, rows }, _) => {
                    let entry = Operand::Data(Access {
                        base: Some((table, Base::Lent(ENTRY))),
                        ..Access::of(item)
                    });
                    let entry = Term::Closure(vec![ENTRY], Box::new(element(self, entry, span)?));
                    parts.push(self.entries_in(table, rows).dot(prelude::MAP, [entry]));
                }
            }
        }
        parts.into_iter().reduce(|all, part| {
            let all =
                if matches!(all, Term::Array(_)) { all.dot(prelude::INTO_ITER, []) } else { all };
            all.dot(prelude::CHAIN, [part])
        })
    }

    fn entries_in(&self, table: ItemId, rows: Vec<Vec<Num>>) -> Term {
        let row = |subscripts| {
            Term::Data(Access { subscripts, ..Access::of(table) }, Use::Field)
                .dot(texts::FIRST_ENTRIES, [Term::Number(self.entries(table))])
        };
        let mut rows: Vec<Term> = rows.into_iter().map(row).collect();
        match rows.len() {
            1 => rows.remove(0).dot(prelude::ITER, []),
            _ => Term::Array(rows).dot(prelude::INTO_ITER, []).dot(prelude::FLATTEN, []),
        }
    }
}
