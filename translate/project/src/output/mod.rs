//! Writing translations to the disk, without losing what is there.

mod cargo;
mod folder;
pub(crate) mod ledger;
mod overwrite;
mod runtime_copy;

pub use cargo::write_program;
pub use folder::write_application;
pub use overwrite::check_place_of_executable;
