//! Translates COBOL, HP 2000 BASIC, JPL, WPL and Chaprola into Rust.

mod chaprola;
#[cfg(feature = "cli")]
mod cli;
mod cobol;
mod diagnostic;
mod flow;
mod job;
mod jpl;
mod options;
mod pipeline;
mod rust;
mod screen;
mod source;
mod wpl;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as command_line;
pub use diagnostic::Severity;
pub use options::{Dialect, Format, Language, Options};
