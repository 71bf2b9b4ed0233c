//! TYPEDEF, TYPE and SAME AS: entries that take the description of an earlier one.

use std::collections::HashSet;

use rekindle_base::diagnostic::Problem;

use super::Parser;
use crate::ast::{DataEntry, Expr, Reference};
use crate::desugar::qualifies;
use crate::syntax::token::Token;

/// How many entries and values these clauses may add to one source.
const MOST_COPIED_ENTRIES: usize = 200_000;

/// An entry that others may take after, with the names of the groups that hold it, innermost first.
pub(super) struct Model {
    entry: DataEntry,
    holders: Vec<String>,
}

impl Parser<'_> {
    /// Gives each entry the description that it asks for, and takes the types out.
    pub(super) fn copy_models(&mut self, entries: &mut Vec<DataEntry>, holders: &mut Vec<String>) {
        for entry in entries.iter_mut() {
            let name = entry.name.as_ref().map(|name| name.text.clone());
            let depth = holders.len();
            holders.push(name.clone().unwrap_or_default());
            self.copy_models(&mut entry.children, holders);
            holders.truncate(depth);
            if let Some(like) = entry.like.take() {
                self.take_after(entry, &like, depth);
            }
            if let Some(name) = name.filter(|name| self.wanted_models.contains(name.as_str())) {
                let holders = holders.iter().rev().cloned().collect();
                self.scope
                    .models
                    .entry(name)
                    .or_default()
                    .push(Model { entry: entry.clone(), holders });
            }
        }
        entries.retain(|entry| !entry.is_type);
    }

    fn take_after(&mut self, entry: &mut DataEntry, like: &Reference, depth: usize) {
        let name = &like.name.text;
        let named = self.scopes().flat_map(|scope| scope.models.get(name).into_iter().flatten());
        let model = named.into_iter().find(|model| qualifies(&like.qualifiers, &model.holders));
        let added = model.map_or(0, |model| count(&model.entry));
        let problem = match model {
            None => format!("`{name}` is not a type or an item that is described before this"),
            Some(_)
                if entry.picture.is_some()
                    || entry.usage.is_some()
                    || !entry.children.is_empty() =>
            {
                format!(
                    "an entry that takes after `{name}` has no picture, usage or fields of its own"
                )
            }
            Some(model) if depth + height(&model.entry) > 49 => {
                format!("with the fields of `{name}`, this record has more than 49 levels")
            }
            Some(_) if self.copied_entries + added > MOST_COPIED_ENTRIES => {
                format!("TYPE and SAME AS pass the limit of {MOST_COPIED_ENTRIES} added entries")
            }
            Some(model) => {
                let model = model.entry.clone();
                self.copied_entries += added;
                (entry.picture, entry.usage, entry.children) =
                    (model.picture, model.usage, model.children);
                (entry.sign, entry.value) =
                    (entry.sign.or(model.sign), entry.value.take().or(model.value));
                entry.is_justified |= model.is_justified;
                entry.is_synchronized |= model.is_synchronized;
                entry.is_blank_when_zero |= model.is_blank_when_zero;
                entry.conditions.splice(..0, model.conditions);
                entry.renames.splice(..0, model.renames);
                return;
            }
        };
        self.report(Problem::Syntax.error(like.span, problem));
        self.scope.lacks_declarations = true;
    }
}

fn count(entry: &DataEntry) -> usize {
    let values = entry.conditions.iter().flat_map(|condition| &condition.values);
    let values = values.map(|range| &range.first).chain(&entry.value).map(Expr::words);
    1 + values.sum::<usize>() + entry.children.iter().map(count).sum::<usize>()
}

fn height(entry: &DataEntry) -> usize {
    1 + entry.children.iter().map(height).max().unwrap_or(0)
}

/// The names that may be a model's, so that only such entries are kept.
pub(super) fn wanted<'a>(tokens: &[Token<'a>]) -> HashSet<&'a str> {
    let clauses =
        tokens.windows(3).filter(|words| matches!(words[0].text, "SAME" | "TYPE" | "USAGE"));
    clauses.flat_map(|words| [words[1].text, words[2].text]).collect()
}
