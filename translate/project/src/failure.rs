//! Why a command ends with status 1.

use std::path::Path;

#[derive(Debug)]
pub enum Failure {
    /// The diagnostics have been shown already.
    Reported,
    Message(String),
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Message(message)
    }
}

pub type Result<T> = std::result::Result<T, Failure>;

/// Turns an I/O error into "cannot `verb` `path`: cause".
pub fn cannot(verb: &str, path: &Path) -> impl FnOnce(std::io::Error) -> Failure {
    move |error| Failure::Message(format!("cannot {verb} {}: {error}", path.display()))
}
