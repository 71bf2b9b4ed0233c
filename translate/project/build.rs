//! Packs the runtime's source into the command, which builds programs against it.

#![expect(clippy::disallowed_methods, reason = "it reads the runtime's source")]

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_TOOLS").is_none() {
        return Ok(());
    }
    let mut files = Vec::new();
    let [runtime, derive] = source_folders().map(Path::new);
    add_crate(runtime, "", &mut files)?;
    add_crate(derive, "derive/", &mut files)?;
    files.extend(
        ["LICENSE-APACHE", "LICENSE-MIT"].map(|name| (name.to_owned(), runtime.join(name))),
    );
    let mut table = String::from("&[\n");
    for (name, path) in files {
        let base = if path.is_relative() { r#"env!("CARGO_MANIFEST_DIR"), "/", "# } else { "" };
        let path = path.display().to_string();
        let _ = writeln!(table, "({name:?}, include_bytes!(concat!({base}{path:?}))),");
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out.join("runtime_files.rs"), table + "]")?;

    // The versions that were tested. A package has its own lock file, a checkout the workspace's.
    let lock = ["Cargo.lock", "../../Cargo.lock"].into_iter().find(|lock| Path::new(lock).exists());
    lock.iter().for_each(|lock| println!("cargo::rerun-if-changed={lock}"));
    fs::write(out.join("tested.lock"), lock.map(fs::read).transpose()?.unwrap_or_default())
}

/// A checkout's are relative, as cargo builds nothing again when a checkout is moved.
fn source_folders() -> [&'static str; 2] {
    const BESIDE: [&str; 2] = ["../../runtime-support", "../../runtime-support/derive"];
    if BESIDE.iter().all(|folder| Path::new(folder).is_dir()) {
        return BESIDE;
    }
    [rekindle_runtime::source_directory(), rekindle_runtime::derive_source_directory()]
}

fn add_crate(root: &Path, prefix: &str, files: &mut Vec<(String, PathBuf)>) -> io::Result<()> {
    // Packaging rewrites the manifest without its paths, and keeps the original beside it.
    let original = Some(root.join("Cargo.toml.orig")).filter(|path| path.exists());
    files
        .push((format!("{prefix}Cargo.toml"), original.unwrap_or_else(|| root.join("Cargo.toml"))));
    println!("cargo::rerun-if-changed={}", root.join("src").display());
    add_folder(&root.join("src"), &format!("{prefix}src"), files)
}

fn add_folder(folder: &Path, name: &str, files: &mut Vec<(String, PathBuf)>) -> io::Result<()> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let name = format!("{name}/{}", entry.file_name().to_string_lossy());
        if entry.path().is_dir() {
            add_folder(&entry.path(), &name, files)?;
        } else {
            files.push((name, entry.path()));
        }
    }
    Ok(())
}
