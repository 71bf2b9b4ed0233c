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

    /// Changes each character on its way in, which is quicker than changing a copy.
    #[inline]
    pub(crate) fn mapped(text: &[u8], change: impl Fn(&u8) -> u8) -> Self {
        let mut buffer = Self::sized(text, &change);
        buffer.inline.iter_mut().zip(text).for_each(|(to, from)| *to = change(from));
        buffer
    }
}

impl<const INLINE: usize> Buffer<INLINE> {
    #[inline]
    pub(crate) fn holding(text: &[u8]) -> Self {
        let mut buffer = Self::sized(text, |byte| *byte);
        if let Some(room) = buffer.inline.get_mut(..text.len()) {
            room.copy_from_slice(text);
        }
        buffer
    }

    /// A buffer for `text` with `inline` still to be filled. Spilling before the buffer exists lets
    /// the optimiser build it in place.
    #[inline]
    fn sized(text: &[u8], change: impl Fn(&u8) -> u8) -> Self {
        let spilled = if text.len() > INLINE { on_heap(text, change) } else { Vec::new() };
        Self { inline: [0; INLINE], length: text.len(), spilled }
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

#[cold]
fn on_heap(text: &[u8], change: impl Fn(&u8) -> u8) -> Vec<u8> {
    text.iter().map(change).collect()
}

impl Default for Buffer {
    #[inline]
    fn default() -> Self {
        Self::holding(&[])
    }
}

crate::__characters!([] Buffer, Buffer::chars);
