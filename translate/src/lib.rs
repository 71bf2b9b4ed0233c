//! Translates COBOL, HP 2000 BASIC, JPL, WPL and Chaprola into Rust.
//!
//! This library is for build scripts; see [`Build`]. Depend on it with `default-features = false`,
//! which leaves out the command line. The crate `rekindle-macros` does the same with macros.

#![allow(clippy::disallowed_methods, reason = "the command writes its manual pages")]

mod build_script;
#[cfg(feature = "cli")]
mod cli;
#[cfg(fuzzing)]
pub mod fuzzing;

pub use build_script::{Build, BuildError};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as command_line;
pub use rekindle_base::options::{Dialect, Format, Language};
#[doc(hidden)]
pub use rekindle_project::embed::{Inline, Invocation};
