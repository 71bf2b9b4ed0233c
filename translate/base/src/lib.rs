//! What every part of the translator stands on: sources, diagnostics and options.
//!
//! Nothing here knows the rules of a language, or anything of Rust's syntax.

pub mod diagnostic;
pub mod files;
pub mod inventory;
pub mod job;
pub mod message;
pub mod options;
mod problem;
pub mod source;
pub mod stack;
