//! What the command says.

use std::io::{IsTerminal, Write};
use std::path::Path;

use rekindle_base::diagnostic::{Diagnostic, Severity};
use rekindle_base::source::{FileId, Sources};

use crate::failure::Result;

pub fn say(line: &str) {
    // With standard error gone, the exit status is all that is left to say.
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Writes to standard output. A reader that has seen enough is no failure.
pub fn print(text: &str) -> Result<()> {
    let mut stdout = std::io::stdout();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Text from a source or a data file, with nothing that a terminal would obey.
pub(crate) fn printable(text: &str) -> String {
    let shown = |letter: char| {
        if letter.is_control() { letter.escape_default().to_string() } else { letter.into() }
    };
    text.chars().map(shown).collect()
}

/// Shows the diagnostics that are at least as grave as `least`.
pub(crate) fn show(diagnostics: &[Diagnostic], sources: &Sources, least: Severity) {
    let is_plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
    let colour = std::io::stderr().is_terminal() && !is_plain;
    for diagnostic in diagnostics.iter().filter(|diagnostic| diagnostic.severity <= least) {
        say(&format!("{}\n", diagnostic.render(sources, colour)));
    }
}

/// Reads a text for a command that has no `--encoding`, and warns if its encoding is a guess.
pub(crate) fn read(sources: &mut Sources, path: &Path) -> Result<FileId> {
    let file = sources.read(path)?;
    for (file, doubt) in sources.take_doubts() {
        let warning = Diagnostic::of_doubt(file, doubt).help("save it as UTF-8");
        show(&[warning], sources, Severity::Warning);
    }
    Ok(file)
}
