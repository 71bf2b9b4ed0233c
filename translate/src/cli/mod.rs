//! The `rekindle` command.

mod data;
mod manual;
mod sources;
mod verify;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use rekindle_base::stack::on_deep_stack;
use rekindle_project::console::{self, print};
use rekindle_project::failure::{Failure, Result};
use rekindle_project::input::Input;
use rekindle_project::toolchain::{self, Cache, Profile};
use rekindle_project::{output, report, stock, workspace};

use sources::Sources;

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
        input: Sources,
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
        input: Sources,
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
        input: Sources,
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
        input: Sources,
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
        input: Sources,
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
    Verify(verify::Flags),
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

/// Runs the command that the process's arguments give.
#[must_use]
pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    match on_deep_stack(|| execute(command)).unwrap_or_else(|bug| Err(bug.into())) {
        Ok(status) => status,
        Err(Failure::Reported) => ExitCode::FAILURE,
        Err(Failure::Message(message)) => {
            console::say(&format!("error: {message}"));
            ExitCode::FAILURE
        }
    }
}

fn execute(command: Command) -> Result<ExitCode> {
    match command {
        Command::Run { input, optimised, arguments } => {
            let profile = if optimised { Profile::Optimised } else { Profile::Quick };
            let executable = toolchain::executable(&Input::from(input).translate()?, profile)?;
            return toolchain::run(&executable, &arguments);
        }
        Command::Build { input, output, dev, native } => {
            let profile = match (dev, native) {
                (true, _) => Profile::Quick,
                (_, true) => Profile::Native,
                _ => Profile::Optimised,
            };
            let translation = Input::from(input).translate()?;
            output::check_place_of_executable(&output, &translation.sources)?;
            toolchain::install(&toolchain::executable(&translation, profile)?, &output)?;
        }
        Command::Translate { input, output, force, crate_lines } => {
            let input = Input::from(input);
            match output {
                Some(folder) if input.is_folder() => {
                    output::write_application(&input, &folder, force, crate_lines)?;
                }
                Some(folder) => output::write_program(&input.translate()?, &folder, force)?,
                None => print(&input.translate()?.as_one_text())?,
            }
        }
        Command::Check { input, json } => stock::check(&input.into(), json)?,
        Command::Basic { folder } => workspace::run(&folder)?,
        Command::Report { input, output, force } => report::run(&input.into(), &output, force)?,
        Command::Verify(flags) => rekindle_project::verify::run(&flags.into())?,
        Command::Data { command } => console::say(&data::run(command)?),
        Command::Cache { clear: true } => Cache::open()?.clear()?,
        Command::Cache { clear: false } => print(&Cache::open()?.summary())?,
        Command::Completions { shell } => manual::completions(shell)?,
        Command::Man { output } => manual::pages(output.as_deref())?,
    }
    Ok(ExitCode::SUCCESS)
}
