//! Divides the programs' modules among crates, which cargo builds in parallel and caches apart.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Write;

use rekindle_base::options::Language;
use rekindle_rust::recursion_limit;
use xxhash_rust::xxh3::xxh3_64;

use super::Project;
use crate::application::{Application, Part, Status};

/// Adds the libraries to the project, and gives the crate of each module.
pub(super) fn arrange<'a>(
    project: &mut Project,
    application: &'a Application,
    copybooks: BTreeMap<String, String>,
    crate_lines: usize,
) -> HashMap<&'a str, String> {
    let members = application.programs().filter(|(member, role)| {
        member.language == Language::Cobol && role.status == Status::Translates
    });
    let mut parts: Vec<&Part> = members.flat_map(|(member, _)| &member.parts).collect();
    parts.sort_by_key(|part| &part.module);
    let groups = divide(&parts, crate_lines);
    let is_split = groups.len() > 1;
    let crate_of = |first: &str| match is_split {
        true => format!("{}_{first}", project.name.trim_end_matches('_')),
        false => project.name.clone(),
    };
    let shared = crate_of("copybooks");
    let homes: HashMap<&str, String> = groups
        .iter()
        .flat_map(|group| {
            group.iter().map(|part| (part.module.as_str(), crate_of(&group[0].module)))
        })
        .collect();
    if !copybooks.is_empty() {
        let (folder, root) = match is_split {
            true => (format!("crates/{shared}/src"), "lib"),
            false => ("src/copybooks".to_owned(), "mod"),
        };
        let mut text = "//! The records that programs take from copybooks.\n\n".to_owned();
        copybooks.keys().for_each(|module| _ = writeln!(text, "pub mod {module};"));
        project.files.insert(format!("{folder}/{root}.rs"), text);
        project.files.extend(
            copybooks.into_iter().map(|(module, text)| (format!("{folder}/{module}.rs"), text)),
        );
        project.crates.extend(is_split.then(|| (shared.clone(), BTreeSet::new())));
    }
    for group in &groups {
        let name = &homes[group[0].module.as_str()];
        let folder = if is_split { format!("crates/{name}/src") } else { "src".to_owned() };
        let mut modules: BTreeSet<String> =
            group.iter().map(|part| format!("pub mod {};\n", part.module)).collect();
        let (mut imports, mut dependencies) = (BTreeSet::new(), BTreeSet::new());
        for part in group {
            project.files.insert(format!("{folder}/{}.rs", part.module), part.printed.text.clone());
            for (callee, home) in
                part.imports.iter().filter_map(|callee| homes.get_key_value(callee.as_str()))
            {
                if home != name {
                    imports.insert(format!("use {home}::{callee};\n"));
                    dependencies.insert(home.clone());
                }
            }
            if !part.records.is_empty() && !is_split {
                modules.insert("pub mod copybooks;\n".to_owned());
            } else if part.records.iter().any(|record| !record.imports.is_empty()) {
                imports.insert(format!("use {shared} as copybooks;\n"));
                dependencies.insert(shared.clone());
            }
        }
        let gap = (!imports.is_empty()).then(|| "\n".to_owned());
        let lines: String = modules.into_iter().chain(gap).chain(imports).collect();
        project.files.insert(
            format!("{folder}/lib.rs"),
            format!("//! A module for each program.\n\n{}{lines}", recursion_limit(group.len())),
        );
        project.crates.extend(is_split.then(|| (name.clone(), dependencies)));
    }
    homes
}

/// Groups of modules, each after those that it calls. Modules that are equally far above the leaves
/// of the call graph cannot call each other, so their crates build side by side.
fn divide<'a>(parts: &[&'a Part], crate_lines: usize) -> Vec<Vec<&'a Part>> {
    let lines: Vec<usize> = parts.iter().map(|part| part.printed.text.lines().count()).collect();
    if lines.iter().sum::<usize>() <= crate_lines.saturating_mul(2) {
        return Vec::from_iter((!parts.is_empty()).then(|| parts.to_vec()));
    }
    let number = |module: &String| parts.binary_search_by_key(&module, |part| &part.module).ok();
    let edges: Vec<Vec<usize>> =
        parts.iter().map(|part| part.imports.iter().filter_map(number).collect()).collect();
    let (mut cycles, mut heights) =
        (rekindle_middle::graph::components(&edges), vec![0; parts.len()]);
    for cycle in cycles.iter().rev() {
        let below = cycle.iter().flat_map(|&at| &edges[at]).map(|&callee| heights[callee]).max();
        cycle.iter().for_each(|&at| heights[at] = below.unwrap_or(0) + 1);
    }
    cycles.sort_by_key(|cycle| (heights[cycle[0]], cycle[0]));
    let (mut groups, mut size, mut height) = (Vec::<Vec<&Part>>::new(), 0, 0);
    for cycle in cycles {
        // Cuts fall where the names say, so that a change in one program seldom moves another.
        let is_landmark = xxh3_64(parts[cycle[0]].module.as_bytes()).is_multiple_of(8);
        let is_cut = size >= crate_lines.saturating_mul(2)
            || (size >= crate_lines / 2 && (is_landmark || heights[cycle[0]] != height));
        if is_cut || groups.is_empty() {
            groups.push(Vec::new());
            size = 0;
        }
        height = heights[cycle[0]];
        size += cycle.iter().map(|&at| lines[at]).sum::<usize>();
        groups
            .last_mut()
            .into_iter()
            .for_each(|group| group.extend(cycle.iter().map(|&at| parts[at])));
    }
    groups
}
