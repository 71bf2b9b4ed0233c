//! INSPECT with one phrase. A figurative pattern is one character long.

use super::chars::find;
use super::{Chars, Source};

const SMALL_LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyz";
const CAPITALS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// What a pattern is replaced by.
#[derive(Clone, Copy, Debug)]
pub(super) struct Replacement<'a> {
    pub bytes: &'a [u8],
    pub repeats: bool,
}

impl<'a> Replacement<'a> {
    #[inline]
    fn of(source: &'a impl Source) -> Self {
        Self { bytes: source.source_bytes(), repeats: source.repeats() }
    }

    /// Overwrites each `length` characters of `matches`. A replacement of the wrong length is
    /// not made.
    #[inline]
    pub fn put(self, matches: &mut [u8], length: usize) {
        if let [only] = self.bytes
            && (self.repeats || length == 1)
        {
            matches.fill(*only);
        } else if length > 0 && (self.repeats || self.bytes.len() == length) {
            matches.chunks_mut(length).for_each(|one| Chars::new_mut(one).repeat(self.bytes));
        }
    }
}

impl Chars {
    /// The characters before the first `delimiter`, or all if there is none.
    #[inline]
    pub fn before(&self, delimiter: impl Source) -> &Self {
        Self::new(&self.0[..end_before(&self.0, delimiter.source_bytes())])
    }

    /// [`before`](Self::before), to change.
    #[inline]
    pub fn before_mut(&mut self, delimiter: impl Source) -> &mut Self {
        let end = end_before(&self.0, delimiter.source_bytes());
        Self::new_mut(&mut self.0[..end])
    }

    /// The characters after the first `delimiter`, or none if there is none.
    #[inline]
    pub fn after(&self, delimiter: impl Source) -> &Self {
        Self::new(&self.0[start_after(&self.0, delimiter.source_bytes())..])
    }

    /// [`after`](Self::after), to change.
    #[inline]
    pub fn after_mut(&mut self, delimiter: impl Source) -> &mut Self {
        let start = start_after(&self.0, delimiter.source_bytes());
        Self::new_mut(&mut self.0[start..])
    }

    /// The characters from the first `after` to the next `before`.
    #[inline]
    pub fn between(&self, after: impl Source, before: impl Source) -> &Self {
        self.after(after).before(before)
    }

    /// [`between`](Self::between), to change.
    #[inline]
    pub fn between_mut(&mut self, after: impl Source, before: impl Source) -> &mut Self {
        self.after_mut(after).before_mut(before)
    }

    /// TALLYING FOR ALL: how often `pattern` occurs, with no overlap.
    #[inline]
    pub fn count(&self, pattern: impl Source) -> i64 {
        count(&self.0, pattern.source_bytes()) as i64
    }

    /// TALLYING FOR LEADING.
    #[inline]
    pub fn count_leading(&self, pattern: impl Source) -> i64 {
        leading(&self.0, pattern.source_bytes()) as i64
    }

    /// TALLYING FOR TRAILING.
    #[inline]
    pub fn count_trailing(&self, pattern: impl Source) -> i64 {
        trailing(&self.0, pattern.source_bytes()) as i64
    }

    /// REPLACING CHARACTERS BY the first character of `by`.
    #[inline]
    pub fn fill(&mut self, by: impl Source) {
        if let Some(first) = by.source_bytes().first() {
            self.0.fill(*first);
        }
    }

    /// REPLACING ALL.
    #[inline]
    pub fn replace_all(&mut self, pattern: impl Source, by: impl Source) {
        replace_all(&mut self.0, pattern.source_bytes(), Replacement::of(&by));
    }

    /// REPLACING FIRST.
    #[inline]
    pub fn replace_first(&mut self, pattern: impl Source, by: impl Source) {
        let length = pattern.source_bytes().len();
        if let Some(at) = find(&self.0, pattern.source_bytes()) {
            Replacement::of(&by).put(&mut self.0[at..at + length], length);
        }
    }

    /// REPLACING LEADING.
    #[inline]
    pub fn replace_leading(&mut self, pattern: impl Source, by: impl Source) {
        replace_leading(&mut self.0, pattern.source_bytes(), Replacement::of(&by));
    }

    /// REPLACING TRAILING.
    #[inline]
    pub fn replace_trailing(&mut self, pattern: impl Source, by: impl Source) {
        let length = pattern.source_bytes().len();
        let start = self.0.len() - trailing(&self.0, pattern.source_bytes()) * length;
        Replacement::of(&by).put(&mut self.0[start..], length);
    }

    /// CONVERTING: each character that is in `from` becomes its partner in `to`.
    #[inline]
    pub fn convert(&mut self, from: impl Source, to: impl Source) {
        convert(&mut self.0, from.source_bytes(), Replacement::of(&to));
    }
}

#[inline]
pub(super) fn end_before(text: &[u8], delimiter: &[u8]) -> usize {
    find(text, delimiter).unwrap_or(text.len())
}

#[inline]
pub(super) fn start_after(text: &[u8], delimiter: &[u8]) -> usize {
    find(text, delimiter).map_or(text.len(), |at| at + delimiter.len())
}

#[inline]
fn count(text: &[u8], pattern: &[u8]) -> usize {
    let [wanted] = pattern else { return count_several(text, pattern) };
    // A count that fits a byte is made sixteen characters at a time.
    let count = |chunk: &[u8]| chunk.iter().fold(0, |n, byte| n + u8::from(byte == wanted));
    let (chunks, tail) = text.as_chunks::<128>();
    chunks.iter().map(|chunk| count(chunk) as usize).sum::<usize>() + count(tail) as usize
}

fn count_several(mut text: &[u8], pattern: &[u8]) -> usize {
    let mut count = 0;
    while let Some(at) = find(text, pattern) {
        (count, text) = (count + 1, &text[at + pattern.len()..]);
    }
    count
}

#[inline]
pub(super) fn leading(text: &[u8], pattern: &[u8]) -> usize {
    match pattern {
        [] => 0,
        [wanted] => text.iter().position(|byte| byte != wanted).unwrap_or(text.len()),
        _ => text.chunks(pattern.len()).take_while(|chunk| *chunk == pattern).count(),
    }
}

#[inline]
pub(super) fn trailing(text: &[u8], pattern: &[u8]) -> usize {
    match pattern {
        [] => 0,
        [wanted] => {
            let (_, words) = text.as_rchunks::<8>();
            let whole = 8 * words.iter().rev().take_while(|word| **word == [*wanted; 8]).count();
            whole
                + text[..text.len() - whole].iter().rev().take_while(|byte| *byte == wanted).count()
        }
        _ => text.rchunks(pattern.len()).take_while(|chunk| *chunk == pattern).count(),
    }
}

#[inline]
fn replace_leading(text: &mut [u8], pattern: &[u8], by: Replacement<'_>) {
    if let ([old], [new]) = (pattern, by.bytes) {
        return text.iter_mut().take_while(|byte| **byte == *old).for_each(|byte| *byte = *new);
    }
    let end = leading(text, pattern) * pattern.len();
    by.put(&mut text[..end], pattern.len());
}

#[inline]
fn replace_all(mut text: &mut [u8], pattern: &[u8], by: Replacement<'_>) {
    if let ([old], [new]) = (pattern, by.bytes) {
        return text.iter_mut().for_each(|byte| *byte = if byte == old { *new } else { *byte });
    }
    while let Some(at) = find(text, pattern) {
        let found;
        (found, text) = text[at..].split_at_mut(pattern.len());
        by.put(found, pattern.len());
    }
}

#[inline]
fn convert(text: &mut [u8], from: &[u8], to: Replacement<'_>) {
    if from == SMALL_LETTERS && to.bytes == CAPITALS {
        text.make_ascii_uppercase();
    } else if from == CAPITALS && to.bytes == SMALL_LETTERS {
        text.make_ascii_lowercase();
    } else {
        convert_by_table(text, from, to);
    }
}

fn convert_by_table(text: &mut [u8], from: &[u8], to: Replacement<'_>) {
    let mut table = *super::Collation::NATIVE.weights();
    // Backwards, so that the first of two equal characters decides.
    if to.bytes.len() == from.len() {
        from.iter().zip(to.bytes).rev().for_each(|(old, new)| table[usize::from(*old)] = *new);
    } else if to.repeats && !to.bytes.is_empty() {
        for (at, old) in from.iter().enumerate().rev() {
            table[usize::from(*old)] = to.bytes[at % to.bytes.len()];
        }
    }
    text.iter_mut().for_each(|byte| *byte = table[usize::from(*byte)]);
}
