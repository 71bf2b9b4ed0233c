//! Fields of the four regions of memory, and the commands that only move or compare text.

use std::ops::{Index, IndexMut, Range};

use super::Machine;
use crate::{Result, Stop};

pub(super) const RECORD_BYTES: usize = 5000;
pub(super) const BUFFER_BYTES: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Region {
    Primary,
    Secondary,
    User,
    System,
}

impl Region {
    const fn size(self) -> usize {
        match self {
            Self::Primary | Self::Secondary => RECORD_BYTES,
            Self::User | Self::System => BUFFER_BYTES,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Primary => "the primary record",
            Self::Secondary => "the secondary record",
            Self::User => "the user buffer",
            Self::System => "the system text",
        }
    }
}

/// A run of characters that lies within one region. Indexing a [`Machine`] by it gives them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    pub(super) region: Region,
    offset: u16,
    length: u16,
}

impl Field {
    #[inline]
    #[track_caller]
    const fn new(region: Region, column: u16, length: u16) -> Self {
        let fits = column > 0 && column as usize - 1 + length as usize <= region.size();
        assert!(fits, "a field must lie within its region");
        Self { region, offset: column - 1, length }
    }

    #[inline]
    pub(super) fn range(self) -> Range<usize> {
        usize::from(self.offset)..usize::from(self.offset) + usize::from(self.length)
    }

    /// Its characters, given the four regions. The rest of the machine stays free to change.
    #[inline]
    pub(super) fn within(self, regions: [&[u8]; 4]) -> &[u8] {
        &regions[self.region as usize][self.range()]
    }

    /// The number by which the source knows the first character.
    pub(super) fn position(self) -> i32 {
        let column = i32::from(self.offset) + 1;
        match self.region {
            Region::Primary => column,
            Region::Secondary => -column,
            Region::User => 5000 + column,
            Region::System => 6000 + column,
        }
    }
}

/// A field of the primary record. Columns count from 1.
///
/// # Panics
/// If it does not lie within the region; likewise for the other three regions.
#[inline]
#[must_use]
#[track_caller]
pub const fn primary(column: u16, length: u16) -> Field {
    Field::new(Region::Primary, column, length)
}

/// A field of the secondary record, whose column 1 is position -1.
#[inline]
#[must_use]
#[track_caller]
pub const fn secondary(column: u16, length: u16) -> Field {
    Field::new(Region::Secondary, column, length)
}

/// A field of the user buffer, whose column 1 is position 5001.
#[inline]
#[must_use]
#[track_caller]
pub const fn user(column: u16, length: u16) -> Field {
    Field::new(Region::User, column, length)
}

/// A field of the system text, whose column 1 is position 6001.
#[inline]
#[must_use]
#[track_caller]
pub const fn system(column: u16, length: u16) -> Field {
    Field::new(Region::System, column, length)
}

/// The field at a computed position. Both numbers lose their fractions.
///
/// # Errors
/// A fault if the field has characters and does not lie within one region.
#[inline]
#[track_caller]
pub fn at(position: f64, length: f64) -> Result<Field> {
    let (position, length) = (position as i32, length as i32);
    let (region, column) = match position {
        _ if length == 0 => (Region::Secondary, 1),
        -5000..=-1 => (Region::Secondary, -position),
        1..=5000 => (Region::Primary, position),
        5001..=6000 => (Region::User, position - 5000),
        6001..=7000 => (Region::System, position - 6000),
        _ => return Err(misplaced(position, length, None)),
    };
    if length < 0 || column as usize - 1 + length as usize > region.size() {
        return Err(misplaced(position, length, Some(region)));
    }
    Ok(Field { region, offset: column as u16 - 1, length: length as u16 })
}

#[cold]
#[track_caller]
fn misplaced(position: i32, length: i32, region: Option<Region>) -> Stop {
    Stop::fault(match region {
        None => format!("there is no position {position}; they are 1 to 7000 and -1 to -5000"),
        Some(_) if length < 0 => format!("the length {length} is negative"),
        Some(region) => {
            format!("{length} characters from {position} run past the end of {}", region.name())
        }
    })
}

/// The character that INSERT stores for a computed code.
///
/// # Errors
/// A fault unless the code is from 1 to 255.
#[track_caller]
pub fn character(code: f64) -> Result<[u8; 1]> {
    if !(1.0..256.0).contains(&code) {
        return Err(Stop::fault(format!("INSERT takes a code from 1 to 255, not {code}")));
    }
    Ok([code as u8])
}

impl Index<Field> for Machine {
    type Output = [u8];

    #[inline]
    fn index(&self, field: Field) -> &[u8] {
        field.within([&self.primary, &self.secondary, &self.user, &self.system])
    }
}

impl IndexMut<Field> for Machine {
    #[inline]
    fn index_mut(&mut self, field: Field) -> &mut [u8] {
        let region: &mut [u8] = match field.region {
            Region::Primary => &mut self.primary,
            Region::Secondary => &mut self.secondary,
            Region::User => &mut self.user,
            Region::System => &mut self.system,
        };
        &mut region[field.range()]
    }
}

impl Machine {
    /// MOVE: copies one field to another, which may overlap it.
    ///
    /// # Panics
    /// If the fields differ in length.
    #[inline]
    #[track_caller]
    pub fn copy(&mut self, from: Field, to: Field) {
        assert!(from.length == to.length, "MOVE needs two fields of one length");
        let mut regions: [&mut [u8]; 4] =
            [&mut self.primary, &mut self.secondary, &mut self.user, &mut self.system];
        match regions.get_disjoint_mut([from.region as usize, to.region as usize]) {
            Ok([source, target]) => target[to.range()].copy_from_slice(&source[from.range()]),
            Err(_) => regions[to.region as usize].copy_within(from.range(), to.range().start),
        }
    }

    /// MOVE "text" and INSERT: stores the text, cut or padded with blanks to fit.
    #[inline]
    pub fn set(&mut self, field: Field, text: impl AsRef<[u8]>) {
        let (target, text) = (&mut self[field], text.as_ref());
        let (head, padding) = target.split_at_mut(text.len().min(target.len()));
        head.copy_from_slice(&text[..head.len()]);
        padding.fill(b' ');
    }

    /// MOVE BLANKS.
    #[inline]
    pub fn clear(&mut self, field: Field) {
        self[field].fill(b' ');
    }

    /// IF BLANK.
    #[inline]
    #[must_use]
    pub fn is_blank(&self, field: Field) -> bool {
        are_blanks(&self[field])
    }

    /// IF EQUAL "text": whether the field holds what [`set`](Self::set) would store.
    #[inline]
    #[must_use]
    pub fn holds(&self, field: Field, text: impl AsRef<[u8]>) -> bool {
        let (found, text) = (&self[field], text.as_ref());
        let (head, padding) = found.split_at(text.len().min(found.len()));
        text.starts_with(head) && are_blanks(padding)
    }

    /// IF EQUAL, of two fields.
    #[inline]
    #[must_use]
    pub fn are_equal(&self, left: Field, right: Field) -> bool {
        self[left] == self[right]
    }
}

#[inline]
fn are_blanks(text: &[u8]) -> bool {
    text.iter().all(|&byte| byte == b' ')
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Host;

    #[test]
    fn a_computed_field_picks_its_region_and_stays_within_it() {
        assert_eq!(at(4991.9, 10.2).unwrap(), primary(4991, 10));
        assert_eq!(at(-25.0, 10.0).unwrap(), secondary(25, 10));
        assert_eq!(at(5001.0, 1000.0).unwrap(), user(1, 1000));
        assert_eq!(at(6023.0, 1.0).unwrap(), system(23, 1));
        assert!(at(0.0, 0.0).unwrap().range().is_empty());
        let outside = [(0.9, 1.0), (5000.0, 2.0), (-5000.0, 2.0), (7001.0, 1.0), (1.0, -1.0)];
        for (position, length) in outside.into_iter().chain([(1.0, 1e30), (f64::NAN, 1.0)]) {
            assert!(at(position, length).is_err(), "{position} {length}");
        }
    }

    #[test]
    fn an_overlapping_move_reads_before_it_writes() {
        let mut machine = Machine::new(&Host::captured());
        machine.set(user(1, 6), "ABCD");
        machine.copy(user(1, 4), user(2, 4));
        machine.copy(user(1, 6), secondary(3, 6));
        assert_eq!(&machine[secondary(1, 8)], b"  AABCD ");
        assert!(machine.holds(user(1, 9), "AABCD") && machine.holds(user(1, 2), "AAX"));
        assert!(!machine.holds(user(1, 5), "AABC"));
    }
}
