//! Sum counters: what is added to each, and when.

use std::collections::HashMap;

use super::{Group, GroupKind, Report, ReportEntry};
use crate::ast::{DataEntry, Expr, Reference, Statement};
use crate::desugar::build::{add, assign, field, group, item, name, number, value};
use crate::desugar::{qualifies, symbols};

pub(super) struct Counters<'a> {
    report: &'a Report,
    counters: Vec<Counter<'a>>,
    named: HashMap<&'a str, Vec<Named<'a>>>,
    by_entry: HashMap<*const ReportEntry, usize>,
    point: char,
}

/// An entry with a name, with its group and the index of any counter that it has.
type Named<'a> = (&'a Group, &'a ReportEntry, Option<usize>);

struct Counter<'a> {
    item: Reference,
    group: &'a Group,
    entry: &'a ReportEntry,
}

/// What an operand of SUM is.
enum Addend<'a> {
    /// A counter, added when this group, which has it, is printed.
    Counter(&'a Group, Expr),
    /// Added on GENERATE, of this group only if it names one of its entries.
    Value(Option<&'a Group>, Expr),
}

impl<'a> Counters<'a> {
    pub(super) fn of(report: &'a Report, decimal_comma: bool) -> Self {
        let (mut counters, mut by_entry) = (Vec::new(), HashMap::new());
        let mut named: HashMap<_, Vec<_>> = HashMap::new();
        for group in &report.groups {
            for entry in group.entries() {
                let counter = (!entry.sums.is_empty()).then_some(counters.len());
                if let Some(name) = &entry.name {
                    named.entry(&*name.text).or_default().push((group, entry, counter));
                }
                if let Some(index) = counter {
                    let unnamed =
                        || format!("SUM-{}-OF-{}", index + 1, entry.sums[0].operands[0].name.text);
                    let title = entry.name.as_ref().map_or_else(unnamed, |name| name.text.clone());
                    let qualifiers = vec![name(holder(group), entry.span), report.name.clone()];
                    counters.push(Counter {
                        item: Reference { qualifiers, ..item(&title, entry.span) },
                        group,
                        entry,
                    });
                    by_entry.insert(std::ptr::from_ref(entry), index);
                }
            }
        }
        Self { report, counters, named, by_entry, point: if decimal_comma { ',' } else { '.' } }
    }

    pub(super) fn of_entry(&self, entry: &ReportEntry) -> Option<&Reference> {
        self.by_entry.get(&std::ptr::from_ref(entry)).map(|&index| &self.counters[index].item)
    }

    /// The counters, within items named after their groups so that they can be qualified.
    pub(super) fn declarations(&self) -> Vec<DataEntry> {
        let groups = self.counters.chunk_by(|one, next| std::ptr::eq(one.group, next.group));
        let declare = |counter: &Counter| {
            let picture = counter.entry.field.picture.as_ref().map_or("9", |picture| &picture.text);
            field(&counter.item.name.text, &self.counter_picture(picture), counter.entry.span)
        };
        groups
            .map(|same| {
                group(holder(same[0].group), same.iter().map(declare).collect(), same[0].entry.span)
            })
            .collect()
    }

    /// A signed number with room for what `printed` can show.
    fn counter_picture(&self, printed: &str) -> String {
        let (whole, fraction) = printed.split_once([self.point, 'V']).unwrap_or((printed, ""));
        let digits = |part: &str| {
            let symbols =
                symbols(part).into_iter().filter(|(symbol, _)| !"SB0/,.CRD".contains(*symbol));
            symbols.map(|(_, count)| count).fold(0, u32::saturating_add).min(18)
        };
        match digits(fraction.trim_end_matches(['+', '-'])) {
            0 => format!("S9({})", digits(whole).max(1)),
            places => format!("S9({})V9({places})", digits(whole).max(1)),
        }
    }

    fn addend(&self, operand: &Reference) -> Addend<'a> {
        let mut entries = self.named.get(&*operand.name.text).into_iter().flatten();
        let found = entries.find(|(group, ..)| {
            qualifies(&operand.qualifiers, &[holder(group), &self.report.name.text])
        });
        match found {
            Some(&(group, _, Some(counter))) => {
                Addend::Counter(group, value(&self.counters[counter].item))
            }
            Some(&(group, entry, None))
                if let Some(shown) = entry.source.as_ref().or(entry.field.value.as_ref()) =>
            {
                Addend::Value(Some(group), shown.clone())
            }
            _ => Addend::Value(None, value(operand)),
        }
    }

    /// The additions that a GENERATE of `detail` makes.
    pub(super) fn subtotals(&self, detail: Option<&Group>) -> Vec<Statement> {
        let mut additions = Vec::new();
        for counter in &self.counters {
            let applies = |upon: &[_]| {
                upon.is_empty()
                    || upon.iter().any(|name| detail.is_some_and(|detail| detail.is_called(name)))
            };
            let sums = counter.entry.sums.iter().filter(|sum| applies(&sum.upon));
            for operand in sums.flat_map(|sum| &sum.operands) {
                if let Addend::Value(only, amount) = self.addend(operand)
                    && only.zip(detail).is_none_or(|(only, detail)| std::ptr::eq(only, detail))
                {
                    additions.push(add(&counter.item, amount));
                }
            }
        }
        additions
    }

    /// The additions of the counters in the footing at `level`: across it, then to higher ones.
    pub(super) fn totals(&self, level: usize) -> Vec<Statement> {
        let footing = GroupKind::ControlFooting(level);
        let (across, higher): (Vec<_>, Vec<_>) =
            self.counters.iter().partition(|counter| counter.group.kind == footing);
        let mut additions = Vec::new();
        for counter in across.into_iter().chain(higher) {
            for operand in counter.entry.sums.iter().flat_map(|sum| &sum.operands) {
                if let Addend::Counter(group, amount) = self.addend(operand)
                    && group.kind == footing
                {
                    additions.push(add(&counter.item, amount));
                }
            }
        }
        additions
    }

    /// Clears the counters that a break at `level` clears, or all of them.
    pub(super) fn resets(&self, level: Option<usize>) -> Vec<Statement> {
        let is_due = |counter: &&Counter| {
            let own = if let GroupKind::ControlFooting(own) = counter.group.kind {
                Some(own)
            } else {
                None
            };
            level.is_none() || counter.entry.reset.or(own) == level
        };
        self.counters
            .iter()
            .filter(is_due)
            .map(|counter| assign(&counter.item, number(0, counter.entry.span)))
            .collect()
    }
}

fn holder(group: &Group) -> &str {
    group.entry.name.as_ref().map_or(&group.title, |name| &name.text)
}
