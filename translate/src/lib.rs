//! Translates COBOL, HP 2000 BASIC, JPL, WPL and Chaprola into Rust.
//!
//! This library is for build scripts; see [`Build`]. Depend on it with `default-features = false`,
//! which leaves out the command line. The crate `rekindle-macros` does the same with macros.

#[cfg(feature = "cli")]
mod application;
mod basic;
mod chaprola;
#[cfg(feature = "cli")]
mod cli;
mod cobol;
mod diagnostic;
mod embed;
mod flow;
#[cfg(fuzzing)]
pub mod fuzzing;
mod job;
mod jpl;
mod options;
mod pipeline;
mod rust;
mod screen;
mod source;
#[cfg(test)]
mod trial;
mod wpl;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as command_line;
pub use embed::{Build, BuildError};
#[doc(hidden)]
pub use embed::{Inline, Invocation};
pub use options::{Dialect, Format, Language};
