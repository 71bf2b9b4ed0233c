//! A translated program as files, and the stand-alone Cargo project that holds them.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use super::ledger::{self, Conflicts};
use super::{Failure, Result, cache, messages, runtime};
use crate::application::project::{Project, package_names};
use crate::diagnostic::Severity;
use crate::job::Job;

pub(super) struct Program {
    pub name: String,
    /// The name and text of each file under `src`, `main.rs` first.
    pub files: Vec<(String, String)>,
    pub features: Vec<&'static str>,
    pub sources: Vec<PathBuf>,
}

impl Program {
    /// Translates, and shows the errors and warnings.
    pub(super) fn translate(mut job: Job) -> Result<Self> {
        let package = job.translate();
        messages::show(&job.diagnostics.into_sorted(), &job.sources, Severity::Warning);
        let package = package.ok_or(Failure::Reported)?;
        let name = package_names().value(&package.name).to_string();
        let features = package.features.iter().copied().collect();
        let printed = package.print_executable(&job.sources);
        let files = printed.into_iter().map(|(name, printed)| (name, printed.text)).collect();
        Ok(Self { name, files, features, sources: job.sources.paths_read() })
    }

    /// The whole crate in one file, with each module written in place.
    pub(super) fn as_one_text(&self) -> String {
        let (_, root) = &self.files[0];
        let mut modules = String::new();
        let mut text = String::new();
        for line in root.lines() {
            let declared = line.strip_suffix(';').and_then(|line| line.split_once("mod "));
            let file = declared.map(|(_, name)| format!("{name}.rs"));
            match self.files.iter().find(|(name, _)| Some(name) == file.as_ref()) {
                Some((_, body)) if !line.starts_with([' ', '/']) => {
                    let _ = write!(modules, "\n{} {{\n{body}}}\n", line.trim_end_matches(';'));
                    // The source map counts lines, so the others keep their numbers.
                    let _ = writeln!(text, "// `{}` is below.", line.trim_end_matches(';'));
                }
                _ => _ = writeln!(text, "{line}"),
            }
        }
        text + &modules
    }
}

const RELEASE_PROFILE: &str = "[profile.release]\ncodegen-units = 1\nlto = true\n";

pub(super) fn write(program: &Program, folder: &Path, force: bool) -> Result<()> {
    let dependency = runtime::dependency("rekindle-runtime", &program.features);
    let manifest = format!(
        "{}\n[dependencies]\n{dependency}\n\n{RELEASE_PROFILE}\n[workspace]\nexclude = [\"rekindle-runtime\"]\n",
        package_table(&program.name),
    );
    let mut files = BTreeMap::from([("Cargo.toml".to_owned(), manifest.as_bytes())]);
    files.extend(program.files.iter().map(|(name, text)| (format!("src/{name}"), text.as_bytes())));
    let conflicts = if force { Conflicts::Overwrite } else { Conflicts::Refuse };
    write_with_runtime(files, folder, conflicts, &program.sources).map(drop)
}

/// Gives whether every file is current, with none left to merge by hand.
pub(super) fn write_application(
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
    write_with_runtime(files, folder, conflicts, sources)
}

fn package_table(name: &str) -> String {
    let oldest = env!("CARGO_PKG_RUST_VERSION");
    format!(
        "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\nrust-version = \"{oldest}\"\n"
    )
}

fn write_with_runtime(
    mut files: BTreeMap<String, &[u8]>,
    folder: &Path,
    conflicts: Conflicts,
    sources: &[PathBuf],
) -> Result<bool> {
    files.insert(".gitignore".to_owned(), b"/target\n");
    files.extend(
        runtime::FILES.iter().map(|(name, bytes)| (format!("rekindle-runtime/{name}"), *bytes)),
    );
    let is_current = ledger::update(folder, &files, conflicts, sources)?;
    // Cargo rewrites the lock file, so it is only a starting point and is not in the ledger.
    let lock = folder.join("Cargo.lock");
    if !lock.exists() {
        cache::write_whole(&lock, runtime::TESTED_VERSIONS)?;
    }
    Ok(is_current)
}
