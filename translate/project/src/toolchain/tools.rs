//! Finding the Rust toolchain that builds translated programs.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::failure::Result;

const OLDEST: &str = env!("CARGO_PKG_RUST_VERSION");

/// How the cached runtime is compiled. Cargo passes these after a profile's, so they prevail even
/// over a profile's settings for single packages.
pub(super) const LIBRARY_FLAGS: [&str; 5] = [
    "-Copt-level=3",
    "-Ccodegen-units=16",
    "-Cdebuginfo=0",
    "-Cdebug-assertions=off",
    "-Coverflow-checks=off",
];

/// Settings that a flag cannot undo, or that reach build scripts and macros.
const LIBRARY_SETTINGS: [&str; 3] =
    ["profile.release.lto=false", "profile.release.panic='unwind'", "build.incremental=false"];

/// The variables that say how cargo compiles. Others say where it gets crates, and are left alone.
const COMPILING_VARIABLES: [&str; 5] =
    ["CARGO_BUILD_", "CARGO_INCREMENTAL", "CARGO_PROFILE_", "CARGO_TARGET_", "CARGO_UNSTABLE_"];

pub(crate) struct Toolchain {
    /// What `rustc -vV` prints.
    pub identity: String,
    /// Tools run here, so that a `rust-toolchain.toml` in the user's folder plays no part.
    home: PathBuf,
}

impl Toolchain {
    pub(crate) fn find(home: &Path) -> Result<Self> {
        let mut toolchain = Self { identity: String::new(), home: home.to_owned() };
        let output =
            toolchain.rustc().arg("-vV").output().ok().filter(|output| output.status.success());
        toolchain.identity =
            String::from_utf8_lossy(&output.ok_or_else(|| missing("rustc"))?.stdout).into();
        match toolchain.fact("release: ") {
            Some(release) if version(release) < version(OLDEST) => Err(format!(
                "building a program needs Rust {OLDEST} or later, and this is {release}; \
                 run `rustup update stable`, or install Rust from https://rustup.rs"
            )
            .into()),
            _ => Ok(toolchain),
        }
    }

    fn fact(&self, label: &str) -> Option<&str> {
        self.identity.lines().find_map(|line| line.strip_prefix(label))
    }

    /// What `-Ctarget-cpu=native` means here: the processor's name and its features.
    pub(super) fn processor(&self) -> Result<String> {
        let mut rustc = self.rustc();
        rustc.args(["-Ctarget-cpu=native", "--print=target-cpus", "--print=cfg"]);
        let output = rustc.output().ok().filter(|output| output.status.success());
        let output =
            output.ok_or_else(|| "rustc cannot tell this machine's processor".to_owned())?;
        Ok(String::from_utf8_lossy(&output.stdout).into())
    }

    pub(super) fn rustc(&self) -> Command {
        self.command(tool("RUSTC", "rustc"))
    }

    pub(crate) fn cargo(&self) -> Command {
        self.command(tool("CARGO", "cargo"))
    }

    /// A `cargo build` into `target`, whose result does not depend on what the user has set for
    /// other projects. Their registries, mirrors and proxies still apply.
    pub(super) fn cargo_build_for_cache(&self, target: &Path) -> Command {
        let mut cargo = self.cargo();
        for (name, _) in std::env::vars_os() {
            let text = name.to_string_lossy();
            let is_compiling = COMPILING_VARIABLES.iter().any(|start| text.starts_with(start));
            if is_compiling && text != "CARGO_BUILD_JOBS" {
                cargo.env_remove(name);
            }
        }
        // Each of these prevails over the configuration files. An empty wrapper is none.
        cargo.env("RUSTC", tool("RUSTC", "rustc"));
        cargo.env("RUSTC_WRAPPER", "").env("RUSTC_WORKSPACE_WRAPPER", "");
        cargo.env("CARGO_ENCODED_RUSTFLAGS", LIBRARY_FLAGS.join("\x1f"));
        cargo.env("CARGO_BUILD_BUILD_DIR", target);
        let host = self.fact("host: ").unwrap_or("host-tuple");
        cargo.args(["build", "--release", "--target", host, "--target-dir"]).arg(target);
        for setting in LIBRARY_SETTINGS {
            cargo.args(["--config", setting]);
        }
        // A linker cannot be unset, and the user's may need the flags that were just replaced.
        if cfg!(unix) && self.command("cc".into()).arg("--version").output().is_ok() {
            cargo.args(["--config", &format!("target.'{host}'.linker='cc'")]);
        }
        cargo
    }

    fn command(&self, program: OsString) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.home).stdin(Stdio::null());
        command
    }
}

fn tool(variable: &str, name: &str) -> OsString {
    std::env::var_os(variable).unwrap_or_else(|| name.into())
}

pub(crate) fn missing(tool: &str) -> String {
    format!(
        "building a program needs Rust {OLDEST} or later, and `{tool}` does not run here; \
         install Rust from https://rustup.rs (`rekindle check` and `translate` work without it)"
    )
}

fn version(text: &str) -> Vec<u32> {
    text.split(['.', '-']).take(2).map_while(|number| number.parse().ok()).collect()
}
