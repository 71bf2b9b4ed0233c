//! Building translations with the user's Rust toolchain.

mod cache;
mod compile;
mod libraries;
pub(crate) mod runtime;
mod tools;

pub use cache::Cache;
pub use compile::{Profile, executable, install, run};
pub(crate) use tools::{Toolchain, missing};
