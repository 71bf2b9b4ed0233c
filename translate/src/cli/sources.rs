//! The arguments that name a program or an application.

use std::path::PathBuf;

use clap::Args;
use rekindle_base::options::Options;
use rekindle_project::input::Input;

#[derive(Args)]
pub(super) struct Sources {
    /// The main program, then any others that it needs; or a folder
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    #[command(flatten)]
    options: Options,
}

impl From<Sources> for Input {
    fn from(Sources { sources, options }: Sources) -> Self {
        Self { sources, options }
    }
}
