//! Building and printing Rust, for every language.

pub(crate) mod bounds;
pub(crate) mod build;
pub(crate) mod declare;
#[cfg(any(test, fuzzing, feature = "cli"))]
mod executable;
pub(crate) mod interface;
mod layout;
pub(crate) mod marker;
mod mentions;
pub(crate) mod methods;
mod names;
mod package;
pub(crate) mod print;
mod real;

#[cfg(feature = "cli")]
pub(crate) use executable::recursion_limit;
pub(crate) use mentions::Mentions;
pub(crate) use names::Names;
pub(crate) use package::{Module, Package, source_map};
pub(crate) use real::real;
