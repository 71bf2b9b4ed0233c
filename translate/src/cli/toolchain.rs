//! Finding the Rust toolchain that builds translated programs.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::Result;

const OLDEST: &str = env!("CARGO_PKG_RUST_VERSION");

pub(super) struct Toolchain {
    /// What `rustc -vV` prints.
    pub identity: String,
    /// Tools run here, so that a `rust-toolchain.toml` in the user's folder plays no part.
    home: PathBuf,
}

impl Toolchain {
    pub(super) fn find(home: &Path) -> Result<Self> {
        let mut toolchain = Self { identity: String::new(), home: home.to_owned() };
        let output =
            toolchain.rustc().arg("-vV").output().ok().filter(|output| output.status.success());
        toolchain.identity =
            String::from_utf8_lossy(&output.ok_or_else(|| missing("rustc"))?.stdout).into();
        let release = toolchain.identity.lines().find_map(|line| line.strip_prefix("release: "));
        match release {
            Some(release) if version(release) < version(OLDEST) => Err(format!(
                "building a program needs Rust {OLDEST} or later, and this is {release}; \
                 run `rustup update stable`, or install Rust from https://rustup.rs"
            )
            .into()),
            _ => Ok(toolchain),
        }
    }

    pub(super) fn rustc(&self) -> Command {
        self.tool("RUSTC", "rustc")
    }

    pub(super) fn cargo(&self) -> Command {
        self.tool("CARGO", "cargo")
    }

    fn tool(&self, variable: &str, name: &str) -> Command {
        let mut command =
            Command::new(std::env::var_os(variable).unwrap_or_else(|| OsString::from(name)));
        command.current_dir(&self.home).stdin(Stdio::null());
        command
    }
}

pub(super) fn missing(tool: &str) -> String {
    format!(
        "building a program needs Rust {OLDEST} or later, and `{tool}` does not run here; \
         install Rust from https://rustup.rs (`rekindle check` and `translate` work without it)"
    )
}

fn version(text: &str) -> Vec<u32> {
    text.split(['.', '-']).take(2).map_while(|number| number.parse().ok()).collect()
}
