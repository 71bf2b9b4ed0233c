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
    pub const EBCDIC: Self = Self(
        *b"\x00\x01\x02\x03\x37\x2D\x2E\x2F\x16\x05\x25\x0B\x0C\x0D\x0E\x0F\
        \x10\x11\x12\x13\x3C\x3D\x32\x26\x18\x19\x3F\x27\x1C\x1D\x1E\x1F\
        \x40\x5A\x7F\x7B\x5B\x6C\x50\x7D\x4D\x5D\x5C\x4E\x6B\x60\x4B\x61\
        \xF0\xF1\xF2\xF3\xF4\xF5\xF6\xF7\xF8\xF9\x7A\x5E\x4C\x7E\x6E\x6F\
        \x7C\xC1\xC2\xC3\xC4\xC5\xC6\xC7\xC8\xC9\xD1\xD2\xD3\xD4\xD5\xD6\
        \xD7\xD8\xD9\xE2\xE3\xE4\xE5\xE6\xE7\xE8\xE9\xBA\xE0\xBB\xB0\x6D\
        \x79\x81\x82\x83\x84\x85\x86\x87\x88\x89\x91\x92\x93\x94\x95\x96\
        \x97\x98\x99\xA2\xA3\xA4\xA5\xA6\xA7\xA8\xA9\xC0\x4F\xD0\xA1\x07\
        \x20\x21\x22\x23\x24\x15\x06\x17\x28\x29\x2A\x2B\x2C\x09\x0A\x1B\
        \x30\x31\x1A\x33\x34\x35\x36\x08\x38\x39\x3A\x3B\x04\x14\x3E\xFF\
        \x41\xAA\x4A\xB1\x9F\xB2\x6A\xB5\xBD\xB4\x9A\x8A\x5F\xCA\xAF\xBC\
        \x90\x8F\xEA\xFA\xBE\xA0\xB6\xB3\x9D\xDA\x9B\x8B\xB7\xB8\xB9\xAB\
        \x64\x65\x62\x66\x63\x67\x9E\x68\x74\x71\x72\x73\x78\x75\x76\x77\
        \xAC\x69\xED\xEE\xEB\xEF\xEC\xBF\x80\xFD\xFE\xFB\xFC\xAD\xAE\x59\
        \x44\x45\x42\x46\x43\x47\x9C\x48\x54\x51\x52\x53\x58\x55\x56\x57\
        \x8C\x49\xCD\xCE\xCB\xCF\xCC\xE1\x70\xDD\xDE\xDB\xDC\x8D\x8E\xDF",
    );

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

    /// The order in which each byte has the place `weights[byte]`.
    #[must_use]
    pub const fn from_weights(weights: [u8; 256]) -> Self {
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
