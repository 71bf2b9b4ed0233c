//! Sets and orders of characters, from SPECIAL-NAMES.

use std::cmp::Ordering;

use super::Source;

/// A CLASS: a set of characters.
#[derive(Clone, Copy, Debug)]
pub struct Class([bool; 256]);

impl Class {
    /// The set of `members`.
    #[must_use]
    pub const fn of(mut members: &[u8]) -> Self {
        let mut set = [false; 256];
        while let [first, others @ ..] = members {
            (set[*first as usize], members) = (true, others);
        }
        Self(set)
    }

    /// Adds the characters between two, in either order, and those two.
    #[must_use]
    pub const fn through(mut self, first: u8, last: u8) -> Self {
        let (mut code, high) = if first < last { (first, last) } else { (last, first) };
        while code < high {
            self.0[code as usize] = true;
            code += 1;
        }
        self.0[high as usize] = true;
        self
    }

    /// Whether `character` is in the set.
    #[inline]
    #[must_use]
    pub const fn contains(&self, character: u8) -> bool {
        self.0[character as usize]
    }
}

/// An ALPHABET: the place of each character in a collating sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Collation([u8; 256]);

impl Collation {
    /// The order of the bytes themselves.
    pub const NATIVE: Self = Self::new(&[]);

    /// The order of code page 037, for text in ISO 8859-1.
    pub const EBCDIC: Self = Self(crate::encoding::latin1_to_cp037());

    /// The characters of `runs` in that order, then all the others in their own.
    #[must_use]
    pub const fn new(mut runs: &[&[u8]]) -> Self {
        let (mut weights, mut placed, mut next) = ([0; 256], [false; 256], 0_u8);
        while let [run, later @ ..] = runs {
            let mut at = 0;
            while at < run.len() {
                let code = run[at] as usize;
                if !placed[code] {
                    (weights[code], placed[code], next) = (next, true, next.wrapping_add(1));
                }
                at += 1;
            }
            runs = later;
        }
        let mut code = 0;
        while code < 256 {
            if !placed[code] {
                (weights[code], next) = (next, next.wrapping_add(1));
            }
            code += 1;
        }
        Self(weights)
    }

    /// ALSO: gives `character` the same place as `equal`, and closes the gap that it leaves.
    #[must_use]
    pub const fn also(mut self, character: u8, equal: u8) -> Self {
        let old = self.0[character as usize];
        self.0[character as usize] = self.0[equal as usize];
        let (mut closed, mut code) = (self, 0);
        while code < 256 {
            if self.0[code] == old {
                return self;
            }
            closed.0[code] -= (self.0[code] > old) as u8;
            code += 1;
        }
        closed
    }

    /// The place of each byte, from 0.
    #[must_use]
    pub const fn weights(&self) -> &[u8; 256] {
        &self.0
    }

    /// The character that LOW-VALUE stands for.
    #[must_use]
    pub fn lowest(&self) -> u8 {
        (0..=u8::MAX).min_by_key(|code| self.0[usize::from(*code)]).unwrap_or(0)
    }

    /// The character that HIGH-VALUE stands for.
    #[must_use]
    pub fn highest(&self) -> u8 {
        (0..=u8::MAX).max_by_key(|code| self.0[usize::from(*code)]).unwrap_or(u8::MAX)
    }

    /// Orders two texts, padding the shorter with spaces.
    #[inline]
    pub fn compare(&self, left: impl Source, right: impl Source) -> Ordering {
        self.order((left.source_bytes(), left.repeats()), (right.source_bytes(), right.repeats()))
    }

    fn order(&self, left: (&[u8], bool), right: (&[u8], bool)) -> Ordering {
        let length = match (left, right) {
            ((_, true), (bytes, false)) | ((bytes, false), (_, true)) => bytes.len(),
            _ => left.0.len().max(right.0.len()),
        };
        let weight = |(bytes, repeats): (&[u8], bool), at: usize| {
            let byte = bytes.get(if repeats { at % bytes.len().max(1) } else { at });
            self.0[usize::from(*byte.unwrap_or(&b' '))]
        };
        (0..length).map(|at| weight(left, at)).cmp((0..length).map(|at| weight(right, at)))
    }
}
