//! Reference modification.

use std::ops::{Index, IndexMut, Range};

use super::Chars;
use crate::Fault;
use crate::cobol::Numeric;

/// The index `(start:length)`.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    start: i64,
    length: i64,
}

/// The index `(start:)`.
#[derive(Clone, Copy, Debug)]
pub struct Rest(i64);

/// The index for what a group that ends in a table of variable length now holds.
#[derive(Clone, Copy, Debug)]
pub struct First(i64);

/// Selects the first `length` characters, which may be none.
#[inline]
pub fn first(length: impl Numeric) -> First {
    First(length.to_i64())
}

impl First {
    #[inline]
    #[track_caller]
    fn within(self, size: usize) -> Range<usize> {
        if self.0 as u64 > size as u64 {
            bad_length(Part { start: 1, length: self.0 }, size);
        }
        0..self.0 as usize
    }
}

/// Selects `length` characters from `start`, counting from 1: `name[part(6, 4)]`. As in GnuCOBOL,
/// the length may be 0.
#[inline]
pub fn part(start: impl Numeric, length: impl Numeric) -> Part {
    Part { start: start.to_i64(), length: length.to_i64() }
}

/// Selects the characters from `start` to the end, counting from 1: `name[rest(6)]`.
#[inline]
pub fn rest(start: impl Numeric) -> Rest {
    Rest(start.to_i64())
}

impl Part {
    #[inline]
    #[track_caller]
    fn within(self, size: usize) -> Range<usize> {
        let start = self.start.wrapping_sub(1) as u64;
        if start > size as u64 || self.length as u64 > size as u64 - start {
            Rest(self.start).within(size);
            bad_length(self, size);
        }
        start as usize..start as usize + self.length as usize
    }
}

impl Rest {
    #[inline]
    #[track_caller]
    fn within(self, size: usize) -> Range<usize> {
        if self.0.wrapping_sub(1) as u64 >= size as u64 {
            bad_start(self.0, size);
        }
        self.0 as usize - 1..size
    }
}

#[cold]
#[track_caller]
fn bad_start(start: i64, size: usize) -> ! {
    Fault::new(format!("reference modification starts at {start}, outside 1 to {size}")).raise()
}

#[cold]
#[track_caller]
fn bad_length(Part { start, length }: Part, size: usize) -> ! {
    let most = size as i64 - start + 1;
    Fault::new(format!(
        "reference modification from {start} has length {length}, outside 0 to {most}"
    ))
    .raise()
}

macro_rules! indexes {
    ($($index:ty)*) => {$(
        impl Index<$index> for Chars {
            type Output = Self;

            #[inline]
            #[track_caller]
            fn index(&self, index: $index) -> &Self {
                Self::new(&self.0[index.within(self.0.len())])
            }
        }

        impl IndexMut<$index> for Chars {
            #[inline]
            #[track_caller]
            fn index_mut(&mut self, index: $index) -> &mut Self {
                let range = index.within(self.0.len());
                Self::new_mut(&mut self.0[range])
            }
        }
    )*};
}

indexes!(First Part Rest);
