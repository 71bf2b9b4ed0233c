//! Runs the real `rekindle` command for the end-to-end tests.

#[cfg(unix)]
pub mod pty;
pub mod random_cobol;

use std::ffi::OsStr;
use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

/// The checkout.
#[must_use]
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// How a command ended.
#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// Runs `command` to its end with `input` on standard input.
    pub fn of(command: &mut Command, input: impl AsRef<[u8]>) -> Self {
        let mut typed = tempfile::tempfile().unwrap();
        typed.write_all(input.as_ref()).unwrap();
        typed.rewind().unwrap();
        let output = command.stdin(typed).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    /// Standard output, of a command that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    /// Standard error, of a command that must have ended with status 1 and no panic.
    #[track_caller]
    pub fn failure(self) -> String {
        assert_eq!(self.status, Some(1), "{}{}", self.stdout, self.stderr);
        assert!(!self.stderr.contains("panicked at"), "{}", self.stderr);
        assert!(!self.stderr.contains("bug in rekindle"), "{}", self.stderr);
        self.stderr
    }
}

/// A shell starts a background job with Ctrl-C ignored, `nohup` with HUP, and children inherit
/// that. They do not inherit a handler, so one that acts as the default gives them the default.
#[cfg(unix)]
fn let_children_take_ctrl_c() {
    use signal_hook::{
        consts::{SIGHUP, SIGINT},
        flag,
    };
    use std::sync::{Arc, Once};
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        for signal in [SIGHUP, SIGINT] {
            flag::register_conditional_default(signal, Arc::new(true.into())).unwrap();
        }
    });
}

/// A temporary working directory in which to run `rekindle`.
pub struct Sandbox {
    rekindle: PathBuf,
    folder: tempfile::TempDir,
}

impl Sandbox {
    /// An empty directory, for the command at `rekindle`.
    pub fn new(rekindle: impl Into<PathBuf>) -> Self {
        #[cfg(unix)]
        let_children_take_ctrl_c();
        Self { rekindle: rekindle.into(), folder: tempfile::tempdir().unwrap() }
    }

    #[must_use]
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Adds a file.
    #[must_use]
    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        self.write(name, content);
        self
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// Adds the files of `folder`, without the folders in it.
    pub fn copy_files(&self, folder: &Path) {
        for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
            if entry.path().is_file() {
                fs::copy(entry.path(), self.folder.path().join(entry.file_name())).unwrap();
            }
        }
    }

    /// Adds a shell script, and gives its path.
    #[cfg(unix)]
    pub fn script(&self, name: &str, body: &str) -> PathBuf {
        // A child writes it: a file that this process had open could still be busy in a fork.
        let mut write = Command::new("sh");
        write.args(["-c", "cat >\"$0\" && chmod +x \"$0\""]).arg(self.path(name));
        Outcome::of(&mut write, format!("#!/bin/sh\n{body}\n")).success();
        self.path(name)
    }

    #[must_use]
    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// `rekindle` with these arguments, set to run here with a fixed clock.
    pub fn command(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
        let mut command = Command::new(&self.rekindle);
        command
            .args(arguments)
            .current_dir(self.folder.path())
            .env("REKINDLE_NOW", "1985-06-03T09:30:00");
        command
    }

    /// Runs `rekindle` with the space-separated `arguments`.
    pub fn rekindle(&self, arguments: &str) -> Outcome {
        self.rekindle_with_input(arguments, "")
    }

    pub fn rekindle_with_input(&self, arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
        Outcome::of(&mut self.command(arguments.split_whitespace()), input)
    }
}
