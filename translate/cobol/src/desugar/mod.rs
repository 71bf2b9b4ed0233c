//! Restates Report Writer, the debug module and screens as ordinary data and statements.

mod build;
mod debug;
mod report;
mod screen;

pub(crate) use build::{field, number, perform};
pub(crate) use debug::{DebuggingSection, Watched, debugging};
pub(crate) use report::{Group, GroupKind, Page, Report, ReportEntry, Spacing, Sum, reports};
pub(crate) use screen::Screens;

use super::ast::{DataDivision, DataEntry, Expr, Name};

/// Every data item with a name, and the names of what holds it, innermost first.
fn each_item<'d>(data: &'d DataDivision, visit: &mut impl FnMut(&'d DataEntry, &[&'d str])) {
    fn walk<'d>(
        entries: &'d [DataEntry],
        holders: &[&'d str],
        visit: &mut impl FnMut(&'d DataEntry, &[&'d str]),
    ) {
        for entry in entries {
            visit(entry, holders);
            if !entry.children.is_empty() {
                let name = entry.name.iter().map(|name| &*name.text);
                walk(
                    &entry.children,
                    &name.chain(holders.iter().copied()).collect::<Vec<_>>(),
                    visit,
                );
            }
        }
    }
    for file in &data.files {
        walk(&file.records, &[&file.name.text], visit);
    }
    for section in [&data.working_storage, &data.local_storage, &data.linkage] {
        walk(section, &[], visit);
    }
}

/// Whether `qualifiers` are among `holders`, in order.
pub(crate) fn qualifies(qualifiers: &[Name], holders: &[impl AsRef<str>]) -> bool {
    let mut holders = holders.iter();
    qualifiers.iter().all(|qualifier| holders.any(|holder| holder.as_ref() == qualifier.text))
}

/// A picture's symbols, each with how often it is repeated.
fn symbols(picture: &str) -> Vec<(char, u32)> {
    let mut symbols: Vec<(char, u32)> = Vec::new();
    for (index, part) in picture.split(['(', ')']).enumerate() {
        match symbols.last_mut() {
            Some((_, count)) if index % 2 == 1 => *count = part.parse().unwrap_or(1),
            _ => symbols.extend(part.chars().map(|symbol| (symbol, 1))),
        }
    }
    symbols
}

/// How many characters an item takes, if all of it is in DISPLAY usage.
fn width(entry: &DataEntry) -> u32 {
    let is_separate = entry.sign.is_some_and(|sign| sign.is_separate);
    let once = match &entry.picture {
        Some(picture) => {
            let takes_room = |(symbol, _): &(char, u32)| {
                !"VPS".contains(*symbol) || *symbol == 'S' && is_separate
            };
            symbols(&picture.text)
                .into_iter()
                .filter(takes_room)
                .map(|(_, count)| count)
                .fold(0, u32::saturating_add)
        }
        None => entry
            .children
            .iter()
            .filter(|child| child.redefines.is_none())
            .map(all_occurrences)
            .fold(0, u32::saturating_add),
    };
    if entry.picture.is_none() && entry.children.is_empty() { 8 } else { once }
}

fn all_occurrences(entry: &DataEntry) -> u32 {
    let times = match entry.occurs.as_ref().and_then(|occurs| occurs.most.as_ref()) {
        Some(Expr::Number(times)) => times.digits.parse().unwrap_or(1),
        _ => 1,
    };
    width(entry).saturating_mul(times)
}
