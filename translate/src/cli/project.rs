//! A translated program as files, and the stand-alone Cargo project that holds them.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::{Component, Path, PathBuf};

use super::{Failure, Result, cache, cannot, messages, runtime};
use crate::diagnostic::Severity;
use crate::job::Job;
use crate::rust::Names;

/// Lists each file that rekindle wrote, with its digest then, so that edits can be told apart.
const LEDGER: &str = ".rekindle-files";
/// Names that cargo refuses for a package or a binary, or that a dependency has.
const NOT_PACKAGES: &str = "alloc build core deps examples incremental proc_macro std test \
    rekindle_derive rekindle_runtime";

pub(super) struct Program {
    pub name: String,
    /// The name and text of each file under `src`, `main.rs` first.
    pub files: Vec<(String, String)>,
    pub features: Vec<&'static str>,
    sources: Vec<PathBuf>,
}

impl Program {
    /// Translates, and shows the errors and warnings.
    pub(super) fn translate(mut job: Job) -> Result<Self> {
        let package = job.translate();
        messages::show(&job.diagnostics.into_sorted(), &job.sources, Severity::Warning);
        let package = package.ok_or(Failure::Reported)?;
        let name = Names::reserving(NOT_PACKAGES).value(&package.name).to_string();
        let features = package.features.iter().copied().collect();
        let printed = package.print_executable(&job.sources);
        let files = printed.into_iter().map(|(name, printed)| (name, printed.text)).collect();
        Ok(Self { name, files, features, sources: job.sources.paths_read() })
    }

    pub(super) fn refuse_to_replace_source(&self, output: &Path) -> Result<()> {
        if output.canonicalize().is_ok_and(|output| self.sources.contains(&output)) {
            return Err(format!("{} is a source of this program", output.display()).into());
        }
        Ok(())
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

pub(super) fn write(program: &Program, folder: &Path, force: bool) -> Result<()> {
    let dependency = runtime::dependency("rekindle-runtime", &program.features);
    let manifest = format!(
        "[package]\nname = \"{}\"\nversion = \"0.1.0\"\nedition = \"2024\"\nrust-version = \"{}\"\n\n\
         [dependencies]\n{dependency}\n\n[profile.release]\ncodegen-units = 1\nlto = true\n\n\
         [workspace]\nexclude = [\"rekindle-runtime\"]\n",
        program.name,
        env!("CARGO_PKG_RUST_VERSION"),
    );
    let mut files = BTreeMap::from([
        ("Cargo.toml".to_owned(), manifest.as_bytes()),
        (".gitignore".to_owned(), b"/target\n".as_slice()),
    ]);
    files.extend(program.files.iter().map(|(name, text)| (format!("src/{name}"), text.as_bytes())));
    files.extend(
        runtime::FILES.iter().map(|(name, bytes)| (format!("rekindle-runtime/{name}"), *bytes)),
    );
    update(folder, &files, force)?;
    // Cargo rewrites the lock file, so it is only a starting point and is not in the ledger.
    let lock = folder.join("Cargo.lock");
    if lock.exists() { Ok(()) } else { cache::write_whole(&lock, runtime::TESTED_VERSIONS) }
}

/// Brings a folder up to date with `files`, or changes nothing if that would lose someone's work.
fn update(folder: &Path, files: &BTreeMap<String, &[u8]>, force: bool) -> Result<()> {
    let ledger_text = fs::read_to_string(folder.join(LEDGER)).unwrap_or_default();
    let ledger: BTreeMap<&str, &str> = ledger_text
        .lines()
        .filter_map(|line| line.split_once(' '))
        .map(|(d, name)| (name, d))
        .collect();
    let on_disk = |name: &str| {
        let path = folder.join(name);
        let is_there = path.symlink_metadata().is_ok();
        is_there.then(|| fs::read(path).map(|bytes| cache::digest([&*bytes])).unwrap_or_default())
    };
    let (mut to_write, mut conflicts, mut new_ledger) = (Vec::new(), String::new(), String::new());
    for (name, bytes) in files {
        let (digest, written) = (cache::digest([*bytes]), ledger.get(name.as_str()).copied());
        let _ = writeln!(new_ledger, "{digest} {name}");
        match on_disk(name) {
            Some(found) if found == digest => {}
            Some(found) if !force && written != Some(&found) => match written {
                Some(written) if written == digest => {
                    messages::say(&format!("kept your edits to {name}"))
                }
                Some(_) => {
                    _ = write!(conflicts, "\n  {name} was edited, and its translation has changed")
                }
                None => _ = write!(conflicts, "\n  {name} was not written by rekindle"),
            },
            _ => to_write.push((name, bytes)),
        }
    }
    if !conflicts.is_empty() {
        let folder = folder.display();
        return Err(format!(
            "nothing was written to {folder}:{conflicts}\nuse --force to overwrite"
        )
        .into());
    }
    for (name, bytes) in to_write {
        cache::write_whole(&folder.join(name), bytes)?;
    }
    for (name, digest) in ledger {
        let is_inside =
            Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
        if is_inside && !files.contains_key(name) && on_disk(name).as_deref() == Some(digest) {
            let path = folder.join(name);
            fs::remove_file(&path).map_err(cannot("remove", &path))?;
        }
    }
    if new_ledger == ledger_text {
        return Ok(());
    }
    cache::write_whole(&folder.join(LEDGER), new_ledger.as_bytes())
}
