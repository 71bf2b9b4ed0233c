//! The flags of `rekindle verify`.

use std::path::PathBuf;

use clap::Args;
use rekindle_project::verify::Request;

use super::sources::Sources;

#[derive(Args)]
pub(super) struct Flags {
    #[command(flatten)]
    input: Sources,
    /// The shell command that runs the original; {program} stands for the name of a step's source
    /// without its suffix. Without this, the cases' recorded outputs are used
    #[arg(long, value_name = "COMMAND", required_unless_present = "cases")]
    original: Option<String>,
    /// A case, or a folder of cases
    #[arg(long, alias = "case", value_name = "DIR", conflicts_with_all = ["files", "stdin", "arguments"])]
    cases: Vec<PathBuf>,
    /// Without cases: the files that the working directory starts with
    #[arg(long, value_name = "DIR")]
    files: Option<PathBuf>,
    /// Without cases: the standard input
    #[arg(long, value_name = "FILE")]
    stdin: Option<PathBuf>,
    /// Do not compare files of this name, in which * stands for anything
    #[arg(long, value_name = "PATTERN")]
    ignore: Vec<String>,
    /// Run the binaries of this translated project, with its edits, in place of a new translation
    #[arg(long, value_name = "DIR")]
    project: Option<PathBuf>,
    /// Keep the cases that agree as tests of this translated project
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    /// Stop a program that runs for longer than this, with all that it started
    #[arg(long, value_name = "SECONDS", default_value_t = 600)]
    timeout: u64,
    /// Without cases: arguments for the program
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<String>,
}

impl From<Flags> for Request {
    fn from(flags: Flags) -> Self {
        Self {
            input: flags.input.into(),
            original: flags.original,
            cases: flags.cases,
            files: flags.files,
            stdin: flags.stdin,
            ignore: flags.ignore,
            project: flags.project,
            save: flags.save,
            timeout: flags.timeout,
            arguments: flags.arguments,
        }
    }
}
