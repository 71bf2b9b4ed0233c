//! COBOL's data, arithmetic and files.

mod file;

pub use file::{Advance, File, FileError, Linage, Mode, Outcome, Relation, Span, Status};
#[cfg(feature = "indexed")]
pub use file::{IndexedLayout, Key};
pub use file::{SortFile, SortKey};
