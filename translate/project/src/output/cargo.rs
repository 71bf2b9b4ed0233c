//! The stand-alone Cargo project that holds a translation.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use super::ledger::{self, Conflicts};
use super::runtime_copy;
use crate::application::project::Project;
use crate::disk;
use crate::failure::Result;
use crate::toolchain::runtime;
use crate::translation::Translation;

const RELEASE_PROFILE: &str = "[profile.release]\ncodegen-units = 1\nlto = true\n";

pub fn write_program(program: &Translation, folder: &Path, force: bool) -> Result<()> {
    let dependency = runtime::dependency("rekindle-runtime", &program.features);
    let manifest = format!(
        "{}\n[dependencies]\n{dependency}\n\n{RELEASE_PROFILE}\n[workspace]\nexclude = [\"rekindle-runtime\"]\n",
        package_table(&program.name),
    );
    let mut files = BTreeMap::from([("Cargo.toml".to_owned(), manifest.as_bytes())]);
    files.extend(program.files.iter().map(|(name, text)| (format!("src/{name}"), text.as_bytes())));
    let conflicts = if force { Conflicts::Overwrite } else { Conflicts::Refuse };
    write_with_runtime(files, &program.features, folder, conflicts, &program.sources).map(drop)
}

/// Gives whether every file is current, with none left to merge by hand.
pub(super) fn write_project(
    project: &Project,
    folder: &Path,
    force: bool,
    sources: &[PathBuf],
) -> Result<bool> {
    let manifest = |name: &str, to_root: &str, to_crates: &str, crates: Vec<&String>| {
        let runtime = runtime::dependency(&format!("{to_root}rekindle-runtime"), &project.features);
        let mut text = format!("{}\n[dependencies]\n{runtime}\n", package_table(name));
        crates
            .iter()
            .for_each(|name| _ = writeln!(text, "{name} = {{ path = \"{to_crates}/{name}\" }}"));
        text
    };
    // Link-time optimisation of all would be repeated for each binary.
    let root = manifest(&project.name, "", "crates", project.crates.keys().collect())
        + "\n[profile.release]\nlto = \"thin\"\n\n[workspace]\nexclude = [\"rekindle-runtime\"]\n";
    let mut manifests = vec![("Cargo.toml".to_owned(), root)];
    manifests.extend(project.crates.iter().map(|(name, needs)| {
        (
            format!("crates/{name}/Cargo.toml"),
            manifest(name, "../../", "..", needs.iter().collect()),
        )
    }));
    let texts = manifests.iter().map(|(name, text)| (name, text)).chain(&project.files);
    let files = texts.map(|(name, text)| (name.clone(), text.as_bytes())).collect();
    let conflicts = if force { Conflicts::Overwrite } else { Conflicts::WriteBeside };
    write_with_runtime(files, &project.features, folder, conflicts, sources)
}

fn package_table(name: &str) -> String {
    let oldest = env!("CARGO_PKG_RUST_VERSION");
    format!(
        "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\nrust-version = \"{oldest}\"\n"
    )
}

fn write_with_runtime(
    own_files: BTreeMap<String, &[u8]>,
    features: &[&str],
    folder: &Path,
    conflicts: Conflicts,
    sources: &[PathBuf],
) -> Result<bool> {
    // The owner's edits to the manifest stay, and may ask for more of the runtime.
    let edited = ledger::edited_text(folder, "Cargo.toml");
    let edited = edited.filter(|_| conflicts != Conflicts::Overwrite).unwrap_or_default();
    let added = runtime_copy::features_in(&edited);
    let mut features = features.to_vec();
    features.extend(added.iter().map(String::as_str));
    let runtime = runtime_copy::files(&features);

    let mut files = own_files;
    files.insert(".gitignore".to_owned(), b"/target\n");
    for (name, text) in &runtime {
        files.insert(format!("rekindle-runtime/{name}"), text.as_bytes());
    }
    let is_current = ledger::update(folder, &files, conflicts, sources)?;
    // Cargo rewrites the lock file, so it is only a starting point and is not in the ledger.
    let lock = folder.join("Cargo.lock");
    if !lock.exists() {
        disk::write_whole(&lock, runtime::TESTED_VERSIONS)?;
    }
    Ok(is_current)
}
