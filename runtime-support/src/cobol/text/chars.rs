//! Characters of any length: moves, comparisons and class tests.

use std::cmp::Ordering;
use std::fmt;

use bytemuck::TransparentWrapper;

use super::{Class, Source};
use crate::Fault;
use crate::cobol::Record;

/// The characters of an item, or of a part of one.
///
/// Comparisons pad the shorter side with spaces.
#[repr(transparent)]
pub struct Chars(pub(super) [u8]);

impl Chars {
    /// Sees bytes as characters.
    #[inline]
    #[must_use]
    pub fn new(bytes: &[u8]) -> &Self {
        Self::wrap_ref(bytes)
    }

    /// Sees bytes as characters that can be changed.
    #[inline]
    pub fn new_mut(bytes: &mut [u8]) -> &mut Self {
        Self::wrap_mut(bytes)
    }

    /// The bytes.
    #[inline]
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The bytes, to change.
    #[inline]
    pub fn as_bytes_mut(&mut self) -> &mut [u8] {
        &mut self.0
    }

    /// A copy on the heap.
    #[must_use]
    pub fn to_vec(&self) -> Vec<u8> {
        self.0.to_vec()
    }

    /// A copy, which needs no heap unless it is long.
    #[inline]
    #[must_use]
    pub fn to_buffer(&self) -> super::Buffer {
        super::Buffer::new(&self.0)
    }

    /// How many characters there are.
    #[inline]
    #[must_use]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no characters at all. Spaces count as characters.
    #[inline]
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// [`len`](Self::len), as an operand of arithmetic.
    #[inline]
    #[must_use]
    pub fn length(&self) -> i64 {
        self.0.len() as i64
    }

    /// Copies `source`, cut or padded with spaces on the right.
    #[inline]
    pub fn set(&mut self, source: impl Source) {
        self.copy(source.source_bytes(), source.repeats());
    }

    /// Copies `source` as JUSTIFIED RIGHT does: cut or padded with spaces on the left.
    #[inline]
    pub fn set_right(&mut self, source: impl Source) {
        self.copy_right(source.source_bytes(), source.repeats());
    }

    #[inline]
    pub(crate) fn copy(&mut self, source: &[u8], repeats: bool) {
        if repeats {
            self.repeat(source);
        } else if let Some(enough) = source.get(..self.0.len()) {
            self.0.copy_from_slice(enough);
        } else {
            // The length of the whole is more often a constant than that of the padding.
            self.0.fill(b' ');
            copy_short(&mut self.0[..source.len()], source);
        }
    }

    #[inline]
    fn copy_right(&mut self, source: &[u8], repeats: bool) {
        if repeats {
            return self.repeat(source);
        }
        let kept = source.len().min(self.0.len());
        let (padding, end) = self.0.split_at_mut(self.0.len() - kept);
        padding.fill(b' ');
        end.copy_from_slice(&source[source.len() - kept..]);
    }

    #[inline]
    pub(crate) fn repeat(&mut self, pattern: &[u8]) {
        match pattern {
            [only] => self.0.fill(*only),
            _ => self.0.iter_mut().zip(pattern.iter().cycle()).for_each(|(to, from)| *to = *from),
        }
    }

    /// Orders this against `other` by the codes of the characters.
    #[inline]
    pub fn compare(&self, other: impl Source) -> Ordering {
        self.order(other.source_bytes(), other.repeats())
    }

    #[inline]
    fn order(&self, other: &[u8], repeats: bool) -> Ordering {
        match (&self.0, other) {
            ([ours], [theirs]) => ours.cmp(theirs),
            (ours, _) if repeats => order_repeated(ours, other),
            (ours, _) if ours.len() == other.len() => ours.cmp(other),
            (ours, _) => order_padded(ours, other),
        }
    }

    #[inline]
    fn equals(&self, other: &[u8], repeats: bool) -> bool {
        let ours = &self.0;
        match other {
            [only] if repeats => is_all(ours, *only),
            _ if repeats => order_repeated(ours, other).is_eq(),
            _ if ours.len() == other.len() => ours == other,
            _ if ours.len() > other.len() => equals_padded(ours, other),
            _ => equals_padded(other, ours),
        }
    }

    /// Whether every character is a digit.
    #[inline]
    #[must_use]
    pub fn is_numeric(&self) -> bool {
        self.0.iter().all(u8::is_ascii_digit)
    }

    /// Whether every character is a letter or a space.
    #[inline]
    #[must_use]
    pub fn is_alphabetic(&self) -> bool {
        self.0.iter().all(|byte| byte.is_ascii_alphabetic() || *byte == b' ')
    }

    /// Whether every character is a capital letter or a space.
    #[inline]
    #[must_use]
    pub fn is_alphabetic_upper(&self) -> bool {
        self.0.iter().all(|byte| byte.is_ascii_uppercase() || *byte == b' ')
    }

    /// Whether every character is a small letter or a space.
    #[inline]
    #[must_use]
    pub fn is_alphabetic_lower(&self) -> bool {
        self.0.iter().all(|byte| byte.is_ascii_lowercase() || *byte == b' ')
    }

    /// Whether every character belongs to `class`.
    #[inline]
    #[must_use]
    pub fn is_in(&self, class: &Class) -> bool {
        self.0.iter().all(|byte| class.contains(*byte))
    }

    /// Sees the first characters as a `T`. It is a fault if there are too few.
    #[inline]
    #[must_use]
    #[track_caller]
    pub fn view<T: Record>(&self) -> &T {
        match self.0.get(..size_of::<T>()) {
            Some(bytes) => bytemuck::from_bytes(bytes),
            None => too_short(self.0.len(), size_of::<T>()),
        }
    }

    /// [`view`](Self::view), to change.
    #[inline]
    #[track_caller]
    pub fn view_mut<T: Record>(&mut self) -> &mut T {
        let length = self.0.len();
        match self.0.get_mut(..size_of::<T>()) {
            Some(bytes) => bytemuck::from_bytes_mut(bytes),
            None => too_short(length, size_of::<T>()),
        }
    }
}

#[cold]
#[track_caller]
fn too_short(length: usize, needed: usize) -> ! {
    Fault::new(format!("an item of {length} bytes is used as one of {needed}")).raise()
}

/// Copies between slices of one length, without a call when that is from 4 to 16.
#[inline]
pub(super) fn copy_short(to: &mut [u8], from: &[u8]) {
    let length = from.len();
    match length {
        4..8 => {
            to[..4].copy_from_slice(&from[..4]);
            to[length - 4..length].copy_from_slice(&from[length - 4..]);
        }
        8..=16 => {
            to[..8].copy_from_slice(&from[..8]);
            to[length - 8..length].copy_from_slice(&from[length - 8..]);
        }
        _ => to.copy_from_slice(from),
    }
}

#[inline]
fn equals_padded(long: &[u8], short: &[u8]) -> bool {
    let (head, tail) = long.split_at(short.len());
    head == short && is_all(tail, b' ')
}

#[inline]
fn is_all(bytes: &[u8], wanted: u8) -> bool {
    match bytes.len() {
        // With no early exit, the test is done on all the bytes at once.
        ..=16 => bytes.iter().fold(0, |odd, byte| odd | (byte ^ wanted)) == 0,
        _ => bytes[0] == wanted && is_uniform(bytes),
    }
}

fn is_uniform(bytes: &[u8]) -> bool {
    bytes[1..] == bytes[..bytes.len() - 1]
}

fn order_repeated(ours: &[u8], pattern: &[u8]) -> Ordering {
    ours.iter().cmp(pattern.iter().cycle().take(ours.len()))
}

fn order_padded(ours: &[u8], theirs: &[u8]) -> Ordering {
    let common = ours.len().min(theirs.len());
    (ours[..common].cmp(&theirs[..common]))
        .then_with(|| order_repeated(&ours[common..], b" "))
        .then_with(|| order_repeated(&theirs[common..], b" ").reverse())
}

/// Where `wanted` first occurs in `text`. An empty pattern never does.
#[inline]
pub(super) fn find(text: &[u8], wanted: &[u8]) -> Option<usize> {
    match wanted {
        [only] => find_byte(text, *only),
        _ => find_several(text, wanted),
    }
}

#[inline]
fn find_byte(text: &[u8], wanted: u8) -> Option<usize> {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    let (words, tail) = text.as_chunks::<8>();
    for (at, word) in words.iter().enumerate() {
        let differences = u64::from_le_bytes(*word) ^ (ONES * wanted as u64);
        let zero_bytes = differences.wrapping_sub(ONES) & !differences & (ONES << 7);
        if zero_bytes != 0 {
            return Some(at * 8 + zero_bytes.trailing_zeros() as usize / 8);
        }
    }
    tail.iter().position(|byte| *byte == wanted).map(|at| words.len() * 8 + at)
}

fn find_several(text: &[u8], wanted: &[u8]) -> Option<usize> {
    let (first, mut at) = (*wanted.first()?, 0);
    loop {
        at += find_byte(&text[at..], first)?;
        if text[at..].starts_with(wanted) {
            return Some(at);
        }
        at += 1;
    }
}

impl AsRef<[u8]> for Chars {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl AsMut<[u8]> for Chars {
    #[inline]
    fn as_mut(&mut self) -> &mut [u8] {
        &mut self.0
    }
}

impl<S: Source + ?Sized> PartialEq<S> for Chars {
    #[inline]
    fn eq(&self, other: &S) -> bool {
        self.equals(other.source_bytes(), other.repeats())
    }
}

impl<S: Source + ?Sized> PartialOrd<S> for Chars {
    #[inline]
    fn partial_cmp(&self, other: &S) -> Option<Ordering> {
        Some(self.order(other.source_bytes(), other.repeats()))
    }
}

impl fmt::Debug for Chars {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.0.escape_ascii())
    }
}

/// The characters as UTF-8, with a replacement for what is not.
impl fmt::Display for Chars {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&String::from_utf8_lossy(&self.0))
    }
}
