//! The runtime's source, which travels inside this binary, and its builds in the cache.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use indicatif::ProgressBar;

use super::cache::Cache;
use super::libraries::{self, Libraries};
use super::tools::{self, LIBRARY_FLAGS, Toolchain};
use crate::console;
use crate::disk;
use crate::failure::{Result, cannot};

pub(crate) const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/runtime_files.rs"));
/// A lock file with the versions of the runtime's dependencies that rekindle was tested with.
pub(crate) const TESTED_VERSIONS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/tested.lock"));

/// The manifest line for the runtime at `path`.
pub(crate) fn dependency(path: &str, features: &[&str]) -> String {
    format!(
        "rekindle-runtime = {{ path = {path:?}, default-features = false, features = {features:?} }}"
    )
}

/// One build of the runtime: with these features, by this toolchain.
pub(super) struct Runtime<'a> {
    toolchain: &'a Toolchain,
    features: &'a [&'a str],
    /// Holds every runtime that the toolchain builds, so that they share their dependencies.
    home: PathBuf,
    pub version: String,
}

impl<'a> Runtime<'a> {
    pub(super) fn new(cache: &Cache, toolchain: &'a Toolchain, features: &'a [&'a str]) -> Self {
        let setting = [toolchain.identity.as_str()].into_iter().chain(LIBRARY_FLAGS);
        let home = cache.runtimes().join(&disk::digest(setting.map(str::as_bytes))[..16]);
        let version = disk::digest(FILES.iter().flat_map(|(name, bytes)| [name.as_bytes(), bytes]));
        Self { toolchain, features, home, version: version[..16].to_owned() }
    }

    /// The package whose one purpose is to make cargo build this runtime.
    fn package(&self) -> PathBuf {
        self.home.join(format!("{}-{}", self.version, self.features.join("-")))
    }

    /// Cargo's folder.
    fn target(&self) -> PathBuf {
        self.home.join("target")
    }

    pub(super) fn was_built(&self) -> bool {
        libraries::are_listed_in(&self.package())
    }

    /// Builds them first if they are missing or damaged.
    pub(super) fn libraries(&self) -> Result<Libraries> {
        if let Some(libraries) = Libraries::intact(&self.home, &self.package()) {
            return Ok(libraries);
        }
        console::say(if self.was_built() {
            "The cached runtime library is not as it was built. Building it again."
        } else {
            "Building the runtime library. This happens once for each kind of program."
        });
        let lock =
            fs::create_dir_all(&self.home).and_then(|()| File::create(self.home.join("lock")));
        let lock = lock.map_err(cannot("write in", &self.home))?;
        lock.lock().map_err(cannot("lock", &self.home))?;
        if let Some(libraries) = Libraries::intact(&self.home, &self.package()) {
            return Ok(libraries);
        }
        libraries::remove_doubtful(&self.home, &self.target())?;
        self.unpack()?;
        let libraries = self.build()?;
        libraries.list_in(&self.home, &self.package())?;
        Ok(libraries)
    }

    fn unpack(&self) -> Result<()> {
        for (name, bytes) in FILES {
            let path = self.home.join(&self.version).join(name);
            if !fs::read(&path).is_ok_and(|unpacked| unpacked == *bytes) {
                disk::write_whole(&path, bytes)?;
            }
        }
        let dependency = dependency(&format!("../{}", self.version), self.features);
        let manifest = format!(
            "[package]\nname = \"rekindle-build\"\nedition = \"2024\"\n\n[lib]\npath = \"lib.rs\"\n\n\
             [dependencies]\n{dependency}\n\n[workspace]\n"
        );
        let files =
            [("Cargo.toml", manifest.as_bytes()), ("Cargo.lock", TESTED_VERSIONS), ("lib.rs", b"")];
        files
            .iter()
            .try_for_each(|(name, bytes)| disk::write_whole(&self.package().join(name), bytes))
    }

    fn build(&self) -> Result<Libraries> {
        let log_path = self.package().join("log");
        let log = File::create(&log_path).map_err(cannot("write", &log_path))?;
        let mut cargo = self.toolchain.cargo_build_for_cache(&self.target());
        cargo.args(["--message-format=json-render-diagnostics", "--manifest-path"]);
        cargo.arg(self.package().join("Cargo.toml"));
        let child = cargo.stdout(Stdio::piped()).stderr(log).spawn();
        let mut child = child.map_err(|_| tools::missing("cargo"))?;
        let progress = ProgressBar::new_spinner();
        progress.enable_steady_tick(Duration::from_millis(120));
        let mut files = Vec::new();
        let lines = child.stdout.take().into_iter().flat_map(|out| BufReader::new(out).lines());
        for line in lines.map_while(std::io::Result::ok) {
            let message: serde_json::Value = serde_json::from_str(&line).unwrap_or_default();
            let Some(name) = message["target"]["name"].as_str() else { continue };
            let is_step = message["fresh"] == false && !name.contains("build");
            if is_step && std::io::stderr().is_terminal() {
                progress.set_message(format!("built {name}"));
            } else if is_step {
                console::say(&format!("  built {name}"));
            }
            if name != "rekindle_build" {
                let names = message["filenames"].as_array().into_iter().flatten();
                files.extend(names.filter_map(serde_json::Value::as_str).map(PathBuf::from));
            }
        }
        progress.finish_and_clear();
        let status = child.wait().map_err(cannot("wait for", Path::new("cargo")))?;
        Libraries::among(files).filter(|_| status.success()).ok_or_else(|| {
            let log = fs::read_to_string(log_path).unwrap_or_default();
            format!("cargo could not build the runtime library:\n{log}").into()
        })
    }
}
