//! The values that statements hold while they run.

use crate::checked::Local;

pub(super) const COUNTS: Local = Local::new("counts");
pub(super) const DIGITS: Local = Local::new("digits");
pub(super) const ENTRY: Local = Local::new("entry");
pub(super) const FIRST_OF_PAIR: Local = Local::new("a");
pub(super) const FITS: Local = Local::new("fits");
pub(super) const FOUND: Local = Local::new("found");
pub(super) const JOINED: Local = Local::new("joined");
pub(super) const OVERFLOWED: Local = Local::new("overflowed");
pub(super) const PIECE: Local = Local::new("piece");
pub(super) const PIECES: Local = Local::new("pieces");
pub(super) const POINTER: Local = Local::new("pointer");
pub(super) const SECOND_OF_PAIR: Local = Local::new("b");
pub(super) const STATUS: Local = Local::new("status");
pub(super) const TEXT: Local = Local::new("text");
pub(super) const WHOLE: Local = Local::new("whole");
