//! An application as the files of one Cargo project.
//!
//! A program's module names its callees as `super::callee`, and its records as
//! `crate::copybooks::name`, so its text is the same however the project is divided into crates.

pub(crate) mod copybooks;
mod crates;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Write;
use std::path::PathBuf;

use rekindle_base::options::Language;
use rekindle_base::source::Sources;
use rekindle_rust::print::Mapping;
use rekindle_rust::{Names, source_map};

use super::{Application, Part, Status};

/// Lists each file that rekindle wrote, with its digest then, so that edits can be told apart.
pub(crate) const LEDGER: &str = ".rekindle-files";

/// A scope without the names that cargo refuses for a package or a binary, or that a dependency has.
pub(crate) fn package_names() -> Names {
    Names::reserving(
        "alloc build core deps examples incremental proc_macro std test rekindle_derive rekindle_runtime",
    )
}

pub(crate) struct Project {
    pub name: String,
    /// The text of each Rust file, by its path in the project.
    pub files: BTreeMap<String, String>,
    /// The crates under `crates/`, each with those that it depends on. A small project has none.
    pub crates: BTreeMap<String, BTreeSet<String>>,
    pub features: Vec<&'static str>,
}

impl Project {
    /// Holds the members that translate. `crate_lines` is the size that crates aim at.
    pub(crate) fn of(application: &mut Application, crate_lines: usize) -> Self {
        let copybooks = copybooks::share(application);
        let translating =
            || application.programs().filter(|(_, role)| role.status == Status::Translates);
        let features: BTreeSet<_> =
            translating().flat_map(|(member, _)| member.features.iter().copied()).collect();
        let mut project = Self {
            name: package_names().value(&application.name).to_string(),
            files: BTreeMap::new(),
            crates: BTreeMap::new(),
            features: features.into_iter().collect(),
        };
        let homes = crates::arrange(&mut project, application, copybooks, crate_lines);
        for (main, role) in application.roles.iter().enumerate() {
            let Some(binary) = role.binary.as_ref().filter(|_| role.status == Status::Translates)
            else {
                continue;
            };
            let member = &application.members[main];
            let files = if member.language == Language::Cobol {
                launcher(application, main, &homes)
            } else {
                member
                    .parts
                    .iter()
                    .map(|part| (part.module.as_str(), part.printed.text.clone()))
                    .collect()
            };
            project.files.extend(
                files.into_iter().map(|(name, text)| (format!("src/bin/{binary}/{name}.rs"), text)),
            );
        }
        project
    }
}

/// The modules of a COBOL binary. `homes` gives the crate of each program's module.
fn launcher(
    application: &Application,
    main: usize,
    homes: &HashMap<&str, String>,
) -> Vec<(&'static str, String)> {
    let unit = application.run_unit(main);
    let parts = || unit.iter().flat_map(|&at| &application.members[at].parts);
    let Some((first, start)) = parts().find_map(|part| Some((part, part.start.as_ref()?))) else {
        return Vec::new();
    };
    let by_name = application.roles[main].calls_by_name;
    let named = parts().filter(|part| by_name || part.module == first.module);
    let import = |part: &Part| {
        let home = &homes[part.module.as_str()];
        // A program may have its application's name.
        let root = if by_name && homes.contains_key(home.as_str()) { "::" } else { "" };
        format!("use {root}{home}::{};\n", part.module)
    };
    let mut imports: BTreeSet<String> = named.map(import).collect();
    let (mut start, mut callees) = (format!("{}::{start}::start", first.module), String::new());
    if by_name {
        imports.insert("use rekindle_runtime::cobol::{Callee, Program};\n".to_owned());
        callees.push_str("/// The programs that a CALL can reach by a name held in data.\nconst CALLEES: &[Callee] = &[\n");
        parts()
            .flat_map(|part| &part.callees)
            .for_each(|callee| _ = writeln!(callees, "    {callee},"));
        callees.push_str("];\n\n");
        start = format!("|host| {start}_among(host, CALLEES)");
    } else {
        imports.insert("use rekindle_runtime::cobol::Program;\n".to_owned());
    }
    let imports: String = imports.into_iter().collect();
    let text = format!(
        "mod source_map;\n\n{imports}\n{callees}fn main() -> std::process::ExitCode {{\n    \
         rekindle_runtime::main(&source_map::MAP, {start})\n}}\n"
    );
    vec![("main", text), ("source_map", unit_map(application, &unit))]
}

/// One source map over several members, each of which numbers its files in its own way.
fn unit_map(application: &Application, unit: &[usize]) -> String {
    let (mut names, mut numbers) = (Sources::default(), HashMap::<&PathBuf, u32>::new());
    let mut tables: Vec<(String, Vec<Mapping>)> = Vec::new();
    for member in unit.iter().map(|&at| &application.members[at]) {
        for part in &member.parts {
            let mut places = part.printed.places.clone();
            for place in places.iter_mut().filter_map(|mapping| mapping.place.as_mut()) {
                let path = &member.files[place.file as usize];
                place.file =
                    *numbers.entry(path).or_insert_with(|| names.add(path, "").index() as u32);
            }
            tables.push((format!("\"{}.rs\"", part.module), places));
        }
    }
    source_map(tables.iter().map(|(name, places)| (name.clone(), &places[..])), &names)
}
