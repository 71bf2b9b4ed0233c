//! Names for the fields at constant positions.
//!
//! Fields of the records and of the system text become constants, which together show the layouts
//! that a procedure assumes. The user buffer is a line being laid out, so its columns stay in place.

use std::collections::{BTreeMap, BTreeSet};

use rekindle_rust::{Mentions, Names, build};
use syn::visit::Visit;
use syn::{Expr, Ident, ImplItem, Item, parse_quote};

use crate::chaprola::analysis::{DISPLAY_NAME, Display, PROCEDURE_NAME};
use crate::chaprola::syntax::{Action, Columns, Command, Field, Procedure, Region, Source};

const SYSTEM_FIELDS: [(Columns, &str); 7] = [
    (Columns::system(23, 1), "action"),
    (Columns::system(23, 32), "switch"),
    (Columns::system(26, 5), "first record"),
    (DISPLAY_NAME, "display name"),
    (Columns::system(31, 24), "file names"),
    (Columns::system(39, 8), "data name"),
    (PROCEDURE_NAME, "procedure name"),
];
/// Words that start a remark and are no part of a name.
const LEADING_WORDS: [&str; 10] =
    ["a", "an", "copy", "fetch", "get", "its", "move", "print", "show", "the"];
const MOST_NAME_WORDS: usize = 3;

pub(super) struct Fields {
    /// What the author calls a field, where that is known.
    hints: BTreeMap<Columns, String>,
    named: BTreeMap<Columns, Ident>,
    names: Names,
}

impl Fields {
    /// Names come from the display of the procedure's name, and from short remarks beside commands
    /// that read one field of a record.
    pub(super) fn of(procedure: &Procedure, displays: &[Display]) -> Self {
        let opened = procedure.statements.iter().filter_map(|statement| match &statement.command {
            Command::Do(Action::Open(name, _) | Action::Define(name, _)) => Some(name),
            _ => None,
        });
        // With several files, the same columns of the secondary record may mean several things.
        let has_one_file = opened.collect::<BTreeSet<_>>().len() <= 1;
        let mut hints = BTreeMap::from(SYSTEM_FIELDS.map(|(field, name)| (field, name.to_owned())));
        let display = displays.iter().find(|display| display.is_called(&procedure.name));
        let shown = display.into_iter().flat_map(|display| &display.fields);
        hints.extend(shown.filter_map(|(columns, name)| Some((*columns, name.clone()?))));
        for statement in &procedure.statements {
            if let Command::Set(_, Source::Get(Field::Fixed(columns)))
            | Command::Do(Action::Move(Field::Fixed(columns), _)) = statement.command
                && (columns.region == Region::Primary
                    || (columns.region == Region::Secondary && has_one_file))
                && let Some(name) = statement.remark.as_deref().and_then(as_name)
            {
                hints.entry(columns).or_insert(name);
            }
        }
        Self { hints, named: BTreeMap::new(), names: Names::default() }
    }

    pub(super) fn expression(&mut self, columns: Columns) -> Expr {
        if columns.region == Region::User && !self.hints.contains_key(&columns) {
            return construction(columns);
        }
        let name = self.named.entry(columns).or_insert_with(|| {
            let (region, first) = (region_name(columns.region), columns.first);
            let by_place = match columns.length {
                0 | 1 => format!("{region} {first}"),
                _ => format!("{region} {first} to {}", columns.end() - 1),
            };
            self.names.constant(self.hints.get(&columns).unwrap_or(&by_place))
        });
        build::variable(name)
    }

    /// The constants that `methods` use, in the order of their columns.
    pub(super) fn constants(&self, methods: &[ImplItem]) -> Vec<Item> {
        let mentions = Mentions::of(methods, Visit::visit_impl_item);
        let constant = |(&columns, name): (&Columns, &Ident)| {
            let value = construction(columns);
            parse_quote!(const #name: Field = #value;)
        };
        self.named
            .iter()
            .filter(|(_, name)| mentions.has(&name.to_string()))
            .map(constant)
            .collect()
    }
}

fn as_name(remark: &str) -> Option<String> {
    let remark = remark.trim_end_matches('.').to_lowercase();
    let words = remark.split_whitespace().skip_while(|word| LEADING_WORDS.contains(word));
    let words: Vec<&str> = words.collect();
    let is_word = |word: &&str| word.len() < 20 && word.chars().all(char::is_alphabetic);
    ((1..=MOST_NAME_WORDS).contains(&words.len()) && words.iter().all(is_word))
        .then(|| words.join(" "))
}

fn region_name(region: Region) -> &'static str {
    match region {
        Region::Primary => "primary",
        Region::Secondary => "secondary",
        Region::User => "user",
        Region::System => "system",
    }
}

fn construction(Columns { region, first, length }: Columns) -> Expr {
    build::call(region_name(region), [first, length].map(|number| build::int(number.into())))
}
