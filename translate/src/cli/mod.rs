//! The `rekindle` command.

mod basic;
mod cache;
mod check;
mod compile;
mod data;
mod folder;
mod ledger;
mod libraries;
mod manual;
mod messages;
mod overwrite;
mod project;
mod report;
mod runtime;
mod toolchain;
mod verify;

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};

use crate::options::Options;
use crate::pipeline::on_deep_stack;
use compile::Profile;
use project::Program;

/// A crate of this size builds in seconds, and its fixed cost is small beside that.
const CRATE_LINES: usize = 20_000;

/// Translates COBOL, HP 2000 BASIC, JPL, WPL and Chaprola into readable, fast Rust
#[derive(Parser)]
#[command(name = "rekindle", version)]
#[command(
    after_help = "Examples:\n  rekindle run payroll.cbl\n  rekindle translate payroll.cbl -o payroll"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Translate, build and run a program in the current directory
    #[command(after_help = "Example:\n  rekindle run payroll.cbl -I copybooks -- JUNE")]
    Run {
        #[command(flatten)]
        input: Input,
        /// Take longer to build, and run at full speed
        #[arg(long, alias = "optimized")]
        optimised: bool,
        /// Arguments for the program
        #[arg(last = true, value_name = "ARGS")]
        arguments: Vec<OsString>,
    },
    /// Build an optimised native executable
    #[command(after_help = "Example:\n  rekindle build payroll.cbl -o payroll")]
    Build {
        #[command(flatten)]
        input: Input,
        /// The executable to write
        #[arg(short, long, value_name = "EXE")]
        output: PathBuf,
        /// Build quickly, without optimising
        #[arg(long)]
        dev: bool,
        /// Use every instruction of this processor; the executable may not run on another
        #[arg(long, conflicts_with = "dev")]
        native: bool,
    },
    /// Write a stand-alone Cargo project, or print the Rust
    #[command(after_help = "Example:\n  rekindle translate payroll.cbl -o payroll")]
    Translate {
        #[command(flatten)]
        input: Input,
        /// The project's folder; without it, the Rust goes to standard output
        #[arg(short, long, value_name = "DIR")]
        output: Option<PathBuf>,
        /// Overwrite files that were edited, or that rekindle did not write
        #[arg(long, requires = "output")]
        force: bool,
        /// For a folder: the lines of Rust that a crate aims at
        #[arg(long, value_name = "LINES", default_value_t = CRATE_LINES, requires = "output")]
        crate_lines: usize,
    },
    /// Report what is wrong with a program, or take stock of a folder; needs no Rust toolchain
    #[command(after_help = "Example:\n  rekindle check payroll.cbl --json")]
    Check {
        #[command(flatten)]
        input: Input,
        /// Print the findings as JSON on standard output
        #[arg(long)]
        json: bool,
    },
    /// Type, list, run and save HP 2000 BASIC programs, with a folder as the library
    #[command(after_help = "Example:\n  rekindle basic games")]
    Basic {
        /// The library
        #[arg(default_value = ".")]
        folder: PathBuf,
    },
    /// Write static web pages about the programs and their Rust
    #[command(after_help = "Example:\n  rekindle report billing -o billing-report")]
    Report {
        #[command(flatten)]
        input: Input,
        /// The folder for the pages
        #[arg(short, long, value_name = "DIR")]
        output: PathBuf,
        /// Overwrite files that were edited, or that rekindle did not write
        #[arg(long)]
        force: bool,
    },
    /// Compare the translation with the original, and keep the results as tests
    #[command(
        after_help = "Examples:\n  rekindle verify payroll.cbl --original ./payroll --files june\n  \
        rekindle verify billing --original 'old/{program}' --cases cases --save billing-rust"
    )]
    Verify(verify::Arguments),
    /// Turn an indexed, relative or BASIC file into a flat one, or back
    #[command(after_help = "Example:\n  rekindle data export master.idx master.txt --format lines")]
    Data {
        #[command(subcommand)]
        command: data::Command,
    },
    /// Show or empty the cache of built programs
    #[command(after_help = "Example:\n  rekindle cache --clear")]
    Cache {
        /// Remove everything in it
        #[arg(long)]
        clear: bool,
    },
    /// Print a script that makes a shell complete rekindle's commands and flags
    #[command(after_help = "Example:\n  source <(rekindle completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, or write one for each command
    #[command(after_help = "Example:\n  rekindle man -o ~/.local/share/man/man1")]
    Man {
        /// The folder for the pages; without it, the main page goes to standard output
        #[arg(short, long, value_name = "DIR")]
        output: Option<PathBuf>,
    },
}

#[derive(Args)]
struct Input {
    /// The main program, then any others that it needs; or a folder
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    #[command(flatten)]
    options: Options,
}

/// Why a command ends with status 1.
#[derive(Debug)]
enum Failure {
    /// The diagnostics have been shown already.
    Reported,
    Message(String),
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Message(message)
    }
}

type Result<T> = std::result::Result<T, Failure>;

/// Turns an I/O error into "cannot `verb` `path`: cause".
fn cannot(verb: &str, path: &Path) -> impl FnOnce(std::io::Error) -> Failure {
    move |error| Failure::Message(format!("cannot {verb} {}: {error}", path.display()))
}

/// Runs the command that the process's arguments give.
#[must_use]
pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    match on_deep_stack(|| execute(command)).unwrap_or_else(|bug| Err(bug.into())) {
        Ok(status) => status,
        Err(Failure::Reported) => ExitCode::FAILURE,
        Err(Failure::Message(message)) => {
            messages::say(&format!("error: {message}"));
            ExitCode::FAILURE
        }
    }
}

fn execute(command: Command) -> Result<ExitCode> {
    match command {
        Command::Run { input, optimised, arguments } => {
            let profile = if optimised { Profile::Optimised } else { Profile::Quick };
            return run(&compile::executable(&input.translate()?, profile)?, &arguments);
        }
        Command::Build { input, output, dev, native } => {
            let profile = match (dev, native) {
                (true, _) => Profile::Quick,
                (_, true) => Profile::Native,
                _ => Profile::Optimised,
            };
            let program = input.translate()?;
            overwrite::check_place_of_executable(&output, &program.sources)?;
            compile::install(&compile::executable(&program, profile)?, &output)?;
        }
        Command::Translate { input, output: Some(folder), force, crate_lines }
            if input.is_folder() =>
        {
            folder::translate(&input, &folder, force, crate_lines)?;
        }
        Command::Translate { input, output: Some(folder), force, .. } => {
            project::write(&input.translate()?, &folder, force)?;
        }
        Command::Translate { input, output: None, .. } => print(&input.translate()?.as_one_text())?,
        Command::Check { input, json } => check::run(&input, json)?,
        Command::Basic { folder } => basic::run(&folder)?,
        Command::Report { input, output, force } => report::run(&input, &output, force)?,
        Command::Verify(arguments) => verify::run(&arguments)?,
        Command::Data { command } => data::run(command)?,
        Command::Cache { clear: true } => cache::Cache::open()?.clear()?,
        Command::Cache { clear: false } => print(&cache::Cache::open()?.summary())?,
        Command::Completions { shell } => manual::completions(shell)?,
        Command::Man { output } => manual::pages(output.as_deref())?,
    }
    Ok(ExitCode::SUCCESS)
}

impl Input {
    fn translate(&self) -> Result<Program> {
        Program::translate(self.job()?)
    }
}

/// Writes to standard output. A reader that has seen enough is no failure.
fn print(text: &str) -> Result<()> {
    let mut stdout = std::io::stdout();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {error}").into())
        }
        _ => Ok(()),
    }
}

fn run(executable: &Path, arguments: &[OsString]) -> Result<ExitCode> {
    let mut command = std::process::Command::new(executable);
    command.args(arguments);
    // Taking this process's place gives the program its signals and its exit status directly.
    #[cfg(unix)]
    let status: std::io::Result<std::process::ExitStatus> =
        Err(std::os::unix::process::CommandExt::exec(&mut command));
    #[cfg(not(unix))]
    let status = command.status();
    let code = status.map_err(cannot("run", executable))?.code().unwrap_or(1);
    Ok(ExitCode::from(code.to_le_bytes()[0]))
}
