//! For rekindle's own commands. Nothing here is a promise, and no translated project has it.

#[cfg(feature = "indexed")]
pub use crate::cobol::file::IndexedFile;
