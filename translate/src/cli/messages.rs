//! What the command says on standard error.

use std::io::{IsTerminal, Write};

use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Sources;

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
    let is_plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let colour = std::io::stderr().is_terminal() && !is_plain;
    for diagnostic in diagnostics.iter().filter(|diagnostic| diagnostic.severity <= least) {
        say(&format!("{}\n", diagnostic.render(sources, colour)));
    }
}
