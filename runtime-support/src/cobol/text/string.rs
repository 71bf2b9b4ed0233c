//! The STRING statement.

use std::hint::cold_path;

use super::chars::copy_short;
use super::inspect::end_before;
use super::{Chars, Source};
use crate::cobol::Numeric;

/// A STRING statement under way. What it does not reach of its receiver stays as it was.
#[derive(Debug)]
pub struct Joining<'a> {
    /// What is left of the receiver.
    room: &'a mut [u8],
    pointer: i64,
    overflowed: bool,
}

impl Chars {
    /// Starts a STRING at the first character.
    #[inline]
    pub fn string(&mut self) -> Joining<'_> {
        Joining { room: &mut self.0, pointer: 1, overflowed: false }
    }

    /// Starts a STRING WITH POINTER. A pointer outside the item is an overflow.
    #[inline]
    pub fn string_at(&mut self, pointer: impl Numeric) -> Joining<'_> {
        Joining::at(&mut self.0, pointer.to_i64())
    }
}

impl<'a> Joining<'a> {
    #[inline]
    fn at(receiver: &'a mut [u8], pointer: i64) -> Self {
        let start = usize::try_from(pointer.wrapping_sub(1)).ok();
        let room = start.and_then(|start| receiver.get_mut(start..)).unwrap_or_default();
        Self { overflowed: room.is_empty(), room, pointer }
    }

    /// Adds `source`, DELIMITED BY SIZE.
    #[inline]
    pub fn push(self, source: impl Source) -> Self {
        self.push_bytes(source.source_bytes())
    }

    /// Adds what comes before the first `delimiter` in `source`.
    #[inline]
    pub fn push_until(self, source: impl Source, delimiter: impl Source) -> Self {
        let bytes = source.source_bytes();
        self.push_bytes(&bytes[..end_before(bytes, delimiter.source_bytes())])
    }

    #[inline]
    fn push_bytes(self, bytes: &[u8]) -> Self {
        let Self { room, pointer, overflowed } = self;
        if bytes.len() > room.len() {
            cold_path();
            room.copy_from_slice(&bytes[..room.len()]);
            return Self { pointer: pointer + room.len() as i64, room: &mut [], overflowed: true };
        }
        let (filled, room) = room.split_at_mut(bytes.len());
        copy_short(filled, bytes);
        Self { room, pointer: pointer + bytes.len() as i64, overflowed }
    }

    /// The place of the next character, counting from 1.
    #[inline]
    #[must_use]
    pub fn pointer(&self) -> i64 {
        self.pointer
    }

    /// Whether any character found no room.
    #[inline]
    #[must_use]
    pub fn overflowed(&self) -> bool {
        self.overflowed
    }
}
