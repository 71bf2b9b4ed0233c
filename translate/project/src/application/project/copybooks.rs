//! Defines each copybook's records once, for all the programs whose expansions of them agree.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Write;
use std::path::PathBuf;

use rekindle_rust::stages::{SharedRecord, SharedType};
use rekindle_rust::{Names, marker};

use crate::application::{Application, Part, Status, file_name, stem};

const PRELUDE: &str = "use rekindle_runtime::cobol::*;\n";

struct Module {
    name: String,
    records: Vec<SharedRecord>,
    /// The record that has each type.
    owners: HashMap<String, usize>,
}

/// Gives the text of each copybook module, and adds the imports to the programs.
pub(crate) fn share(application: &mut Application) -> BTreeMap<String, String> {
    let mut books: BTreeMap<PathBuf, Vec<Module>> = BTreeMap::new();
    let mut names = Names::reserving("lib main");
    let members = application.members.iter_mut().zip(&application.roles);
    for (member, _) in members.filter(|(_, role)| role.status == Status::Translates) {
        for part in &mut member.parts {
            for record in &mut part.records {
                part.homes.push(define(
                    record,
                    books.entry(record.copybook.clone()).or_default(),
                    &mut names,
                ));
            }
            add_imports(part);
        }
    }
    let modules = books
        .iter_mut()
        .flat_map(|(path, modules)| modules.iter_mut().map(move |module| (path, module)));
    modules.map(|(path, module)| (module.name.clone(), module.text(&file_name(path)))).collect()
}

/// Finds or makes the record's definition. One that differs from another of its name, as REPLACING
/// can make it, goes in a further module.
fn define(record: &mut SharedRecord, modules: &mut Vec<Module>, names: &mut Names) -> String {
    let types = std::mem::take(&mut record.types);
    for module in modules.iter_mut() {
        let rival = types.first().and_then(|kind| module.owners.get(&kind.name));
        let Some(known) = rival.map(|&at| &mut module.records[at]) else { continue };
        if known.shape == record.shape
            && known.types.iter().zip(&types).all(|(one, other)| agree(one, other))
        {
            for (own, other) in known.types.iter_mut().zip(types) {
                // Where one program has all the other's methods and more, its order is the source's.
                let mut methods = other.methods;
                if methods.len() <= own.methods.len() {
                    std::mem::swap(&mut methods, &mut own.methods);
                }
                own.methods.retain(|method| methods.iter().all(|other| other.name != method.name));
                own.methods.splice(..0, methods);
            }
            return module.name.clone();
        }
    }
    let has_room =
        |module: &Module| types.iter().all(|kind| !module.owners.contains_key(&kind.name));
    let at = modules.iter().position(has_room).unwrap_or_else(|| {
        let name = names.value(&stem(&record.copybook)).to_string();
        modules.push(Module { name, records: Vec::new(), owners: HashMap::new() });
        modules.len() - 1
    });
    let module = &mut modules[at];
    module.owners.extend(types.iter().map(|kind| (kind.name.clone(), module.records.len())));
    module.records.push(SharedRecord {
        start: record.start,
        shape: record.shape,
        types,
        ..SharedRecord::default()
    });
    module.name.clone()
}

/// Whether the methods that both have do the same.
fn agree(one: &SharedType, other: &SharedType) -> bool {
    let meanings: HashMap<&str, u128> =
        one.methods.iter().map(|method| (method.name.as_str(), method.meaning)).collect();
    other
        .methods
        .iter()
        .all(|method| meanings.get(method.name.as_str()).is_none_or(|own| *own == method.meaning))
}

impl Module {
    fn text(&mut self, copybook: &str) -> String {
        self.records.sort_by_key(|record| record.start);
        let mut text = marker::heading(&[format!("The records of {copybook}.")]) + "\n" + PRELUDE;
        for kind in self.records.iter().flat_map(|record| &record.types) {
            let _ = write!(text, "\n{}", kind.text);
            if !kind.methods.is_empty() {
                let methods: Vec<&str> =
                    kind.methods.iter().map(|method| method.text.as_str()).collect();
                let _ = write!(text, "\nimpl {} {{\n{}}}\n", kind.name, methods.join("\n"));
            }
        }
        text
    }
}

/// Puts the `use` lines for a module's records after that of the runtime.
fn add_imports(part: &mut Part) {
    let mut by_module: Vec<(&str, Vec<String>, BTreeSet<String>)> = Vec::new();
    for (record, home) in part.records.iter().zip(&part.homes) {
        if by_module.last().is_none_or(|(module, ..)| module != home) {
            by_module.push((home, Vec::new(), BTreeSet::new()));
        }
        let Some((_, comments, names)) = by_module.last_mut() else { continue };
        comments.extend(record.comments.iter().cloned());
        for (name, local) in &record.imports {
            names.insert(if name == local { name.clone() } else { format!("{name} as {local}") });
        }
    }
    let mut lines = String::new();
    for (module, comments, names) in by_module {
        for comment in &comments {
            let _ = writeln!(lines, "//{}", marker::comment_text(comment));
        }
        let list = Vec::from_iter(names);
        let path = format!("use crate::copybooks::{module}::");
        let _ = match &list[..] {
            [] => Ok(()),
            [only] => writeln!(lines, "{path}{only};"),
            _ if path.len() + list.join(", ").len() < 96 => {
                writeln!(lines, "{path}{{{}}};", list.join(", "))
            }
            _ => writeln!(lines, "{path}{{\n    {},\n}};", list.join(",\n    ")),
        };
    }
    if lines.is_empty() {
        return;
    }
    part.printed.text.insert_str(part.printed.imports_end, &format!("\n{lines}"));
    let added = lines.lines().count() + 1;
    for mapping in &mut part.printed.places {
        mapping.line += added;
    }
}
