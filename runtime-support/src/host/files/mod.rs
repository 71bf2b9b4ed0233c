//! The one place that finds, opens, locks, renames, deletes and replaces files.
//!
//! A language decides how its names are spelt, and what a failure means to its programs. It reads
//! and writes the handles that it gets here. `clippy.toml` keeps it from going round this module.

#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

mod allocation;
mod change;
#[cfg(feature = "indexed")]
mod draft;
mod find;
mod lock;
#[cfg(feature = "cobol")]
mod locked_file;
mod open;
#[cfg(feature = "cobol")]
mod work_file;

pub(crate) use allocation::Allocation;
pub(crate) use change::*;
#[cfg(feature = "indexed")]
pub(crate) use draft::DraftName;
pub(crate) use find::*;
pub(crate) use lock::*;
#[cfg(feature = "cobol")]
pub(crate) use locked_file::{LockedFile, OpenError, Sharing};
pub(crate) use open::*;
#[cfg(feature = "cobol")]
pub(crate) use work_file::{WorkFile, work_folder};
