//! The runtime's source, which travels inside this binary, and its builds in the cache.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use indicatif::ProgressBar;

use super::cache::{self, Cache};
use super::toolchain::{self, Toolchain};
use super::{Result, cannot, messages};

pub(super) const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/runtime_files.rs"));
/// A lock file with the versions of the runtime's dependencies that rekindle was tested with.
pub(super) const TESTED_VERSIONS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/tested.lock"));

/// The manifest line for the runtime at `path`.
pub(super) fn dependency(path: &str, features: &[&str]) -> String {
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
        let home = cache.runtimes().join(&cache::digest([toolchain.identity.as_bytes()])[..16]);
        let version =
            cache::digest(FILES.iter().flat_map(|(name, bytes)| [name.as_bytes(), bytes]));
        Self { toolchain, features, home, version: version[..16].to_owned() }
    }

    /// The package whose one purpose is to make cargo build this runtime.
    fn package(&self) -> PathBuf {
        self.home.join(format!("{}-{}", self.version, self.features.join("-")))
    }

    /// The library, if it has been built.
    pub(super) fn built(&self) -> Option<PathBuf> {
        let library = fs::read_to_string(self.package().join("library")).ok()?;
        Some(self.home.join(library)).filter(|library| library.is_file())
    }

    /// The library, built now if need be. Its dependencies are in the same folder.
    pub(super) fn library(&self) -> Result<PathBuf> {
        if let Some(library) = self.built() {
            return Ok(library);
        }
        messages::say("Building the runtime library. This happens once for each kind of program.");
        let lock =
            fs::create_dir_all(&self.home).and_then(|()| File::create(self.home.join("lock")));
        let lock = lock.map_err(cannot("write in", &self.home))?;
        lock.lock().map_err(cannot("lock", &self.home))?;
        if let Some(library) = self.built() {
            return Ok(library);
        }
        self.unpack()?;
        let library = self.build()?;
        let relative = library.strip_prefix(&self.home).unwrap_or(&library).to_string_lossy();
        cache::write_whole(&self.package().join("library"), relative.as_bytes())?;
        Ok(library)
    }

    fn unpack(&self) -> Result<()> {
        for (name, bytes) in FILES {
            let path = self.home.join(&self.version).join(name);
            if !path.exists() {
                cache::write_whole(&path, bytes)?;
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
            .try_for_each(|(name, bytes)| cache::write_whole(&self.package().join(name), bytes))
    }

    fn build(&self) -> Result<PathBuf> {
        let log_path = self.package().join("log");
        let log = File::create(&log_path).map_err(cannot("write", &log_path))?;
        let mut cargo = self.toolchain.cargo();
        cargo.args([
            "build",
            "--release",
            "--message-format=json-render-diagnostics",
            "--manifest-path",
        ]);
        cargo
            .arg(self.package().join("Cargo.toml"))
            .arg("--target-dir")
            .arg(self.home.join("target"));
        // The user's settings for other projects must not reach a library that the cache shares.
        cargo.env("CARGO_ENCODED_RUSTFLAGS", "").env("CARGO_PROFILE_RELEASE_PANIC", "unwind");
        cargo.env("CARGO_PROFILE_RELEASE_LTO", "false").env_remove("CARGO_BUILD_TARGET");
        cargo.env("CARGO_BUILD_BUILD_DIR", self.home.join("target"));
        let child = cargo.stdout(Stdio::piped()).stderr(log).spawn();
        let mut child = child.map_err(|_| toolchain::missing("cargo"))?;
        let progress = ProgressBar::new_spinner();
        progress.enable_steady_tick(Duration::from_millis(120));
        let mut library = None;
        let lines = child.stdout.take().into_iter().flat_map(|out| BufReader::new(out).lines());
        for line in lines.map_while(std::io::Result::ok) {
            let message: serde_json::Value = serde_json::from_str(&line).unwrap_or_default();
            let Some(name) = message["target"]["name"].as_str() else { continue };
            let is_step = message["fresh"] == false && !name.contains("build");
            if is_step && std::io::stderr().is_terminal() {
                progress.set_message(format!("built {name}"));
            } else if is_step {
                messages::say(&format!("  built {name}"));
            }
            if name == "rekindle_runtime" {
                library = message["filenames"][0].as_str().map(PathBuf::from);
            }
        }
        progress.finish_and_clear();
        let status = child.wait().map_err(cannot("wait for", Path::new("cargo")))?;
        library.filter(|_| status.success()).ok_or_else(|| {
            let log = fs::read_to_string(log_path).unwrap_or_default();
            format!("cargo could not build the runtime library:\n{log}").into()
        })
    }
}
