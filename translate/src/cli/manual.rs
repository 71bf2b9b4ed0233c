//! Shell completions and manual pages, made from the definition of the command line.

use std::fs;
use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;
use rekindle_project::console::print;
use rekindle_project::failure::{Result, cannot};

use super::Cli;

pub(super) fn completions(shell: Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "rekindle", &mut script);
    print(&String::from_utf8_lossy(&script))
}

/// Writes a page for each command into `folder`, or prints the main page.
pub(super) fn pages(folder: Option<&Path>) -> Result<()> {
    if let Some(folder) = folder {
        let write = fs::create_dir_all(folder);
        let write = write.and_then(|()| clap_mangen::generate_to(Cli::command(), folder));
        return write.map_err(cannot("write in", folder));
    }
    let mut page = Vec::new();
    let rendered = clap_mangen::Man::new(Cli::command()).render(&mut page);
    rendered.map_err(|error| format!("cannot make the manual page: {error}"))?;
    print(&String::from_utf8_lossy(&page))
}
