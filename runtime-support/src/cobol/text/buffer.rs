//! Text of a length that is known only at run time.

use super::Chars;

/// The text that a function gives. Up to 256 characters stay off the heap.
#[derive(Clone)]
pub struct Buffer<const INLINE: usize = 256> {
    inline: [u8; INLINE],
    length: usize,
    /// All of the text, once it is too long for `inline`.
    spilled: Vec<u8>,
}

impl Buffer {
    /// A copy of `text`.
    #[inline]
    #[must_use]
    pub fn new(text: &[u8]) -> Self {
        Self::holding(text)
    }
}

impl<const INLINE: usize> Buffer<INLINE> {
    #[inline]
    pub(crate) fn holding(text: &[u8]) -> Self {
        let mut buffer = Self { inline: [0; INLINE], length: 0, spilled: Vec::new() };
        buffer.push(text);
        buffer
    }

    #[inline]
    pub(crate) fn push(&mut self, text: &[u8]) {
        match self.inline.get_mut(self.length..self.length + text.len()) {
            Some(room) => room.copy_from_slice(text),
            None => self.spill(text),
        }
        self.length += text.len();
    }

    #[cold]
    fn spill(&mut self, text: &[u8]) {
        self.spilled.extend_from_slice(self.inline.get(..self.length).unwrap_or_default());
        self.spilled.extend_from_slice(text);
    }

    #[inline]
    pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
        self.inline.get_mut(..self.length).unwrap_or(&mut self.spilled)
    }

    #[inline]
    pub(crate) fn chars(&self) -> &Chars {
        Chars::new(self.inline.get(..self.length).unwrap_or(&self.spilled))
    }
}

impl Default for Buffer {
    #[inline]
    fn default() -> Self {
        Self::holding(&[])
    }
}

crate::__characters!([] Buffer, Buffer::chars);
