//! Translates COBOL, HP 2000 BASIC, JPL, WPL and Chaprola into Rust.

mod cobol;
mod diagnostic;
mod job;
mod options;
mod source;

pub use diagnostic::Severity;
pub use options::{Dialect, Format, Language, Options};
