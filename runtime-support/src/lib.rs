//! Run-time support for the Rust that rekindle writes.
//!
//! A translated program is a value. It meets the machine only through a [`Host`], and ends
//! with an exit status or a [`Fault`]. Each language has a module behind a feature of its name.
//!
//! Start from [`api`], which gathers what people use by hand. The rest is [`generated`] code's.

#![deny(unsafe_code)]
#![cfg_attr(test, allow(clippy::disallowed_methods, clippy::disallowed_types))]
// Each language uses its own part of the shared code. A build with all of them finds what is dead.
#![cfg_attr(
    not(all(
        feature = "basic",
        feature = "chaprola",
        feature = "cobol",
        feature = "forms",
        feature = "indexed",
        feature = "internal",
        feature = "jpl",
        feature = "wpl"
    )),
    allow(dead_code, unused_imports)
)]

pub mod api;
#[cfg(feature = "basic")]
pub mod basic;
#[cfg(any(feature = "forms", feature = "jpl"))]
mod calendar;
#[cfg(feature = "chaprola")]
pub mod chaprola;
#[cfg(feature = "cobol")]
pub mod cobol;
mod embed;
#[doc(hidden)]
pub mod encoding;
// `#[record]` names this crate as its users do.
#[cfg(feature = "cobol")]
extern crate self as rekindle_runtime;

mod fault;
#[cfg(any(feature = "forms", feature = "jpl"))]
mod figure;
#[cfg(feature = "forms")]
pub mod form;
pub mod generated;
mod host;
#[doc(hidden)]
#[cfg(feature = "internal")]
pub mod internal;
#[cfg(feature = "jpl")]
pub mod jpl;
mod launch;
mod source_map;
mod system_routines;
#[cfg(feature = "wpl")]
pub mod wpl;

pub use embed::Boundary;
#[doc(hidden)]
pub use embed::require;
pub use fault::{Fault, Result, Stop};
pub use host::Host;
pub use launch::main;
pub use source_map::{Place, SourceMap};
#[doc(hidden)]
pub use system_routines::SYSTEM_ROUTINES;

/// Where this crate's source was built from, so that the translator can carry a copy.
#[doc(hidden)]
#[must_use]
pub const fn source_directory() -> &'static str {
    env!("CARGO_MANIFEST_DIR")
}

/// Where the source of this crate's macros was built from.
#[doc(hidden)]
#[must_use]
pub const fn derive_source_directory() -> &'static str {
    rekindle_derive::source_directory!()
}
