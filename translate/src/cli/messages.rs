//! What the command says on standard error.

use std::io::{IsTerminal, Write};
use std::path::Path;

use crate::diagnostic::{Diagnostic, Severity};
use crate::source::{FileId, Sources};

pub(super) fn say(line: &str) {
    // With standard error gone, the exit status is all that is left to say.
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Text from a source or a data file, with nothing that a terminal would obey.
pub(super) fn printable(text: &str) -> String {
    let shown = |letter: char| {
        if letter.is_control() { letter.escape_default().to_string() } else { letter.into() }
    };
    text.chars().map(shown).collect()
}

/// Shows the diagnostics that are at least as grave as `least`.
pub(super) fn show(diagnostics: &[Diagnostic], sources: &Sources, least: Severity) {
    let is_plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
    let colour = std::io::stderr().is_terminal() && !is_plain;
    for diagnostic in diagnostics.iter().filter(|diagnostic| diagnostic.severity <= least) {
        say(&format!("{}\n", diagnostic.render(sources, colour)));
    }
}

/// Reads a text for a command that has no `--encoding`, and warns if its encoding is a guess.
pub(super) fn read(sources: &mut Sources, path: &Path) -> Result<FileId, String> {
    let file = sources.read(path)?;
    let warnings = sources.take_warnings().into_iter().map(|one| one.help("save it as UTF-8"));
    show(&warnings.collect::<Vec<_>>(), sources, Severity::Warning);
    Ok(file)
}
