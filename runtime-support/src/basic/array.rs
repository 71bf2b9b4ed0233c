//! Arrays, whose subscripts start at 1 and whose elements start undefined.

use std::ops::{Index, IndexMut};

use super::errors::{Error, undefined};
use super::{Real, floor};

/// A number used as a position. It is rounded, with halves going up.
pub trait Subscript: Copy {
    #[doc(hidden)]
    #[track_caller]
    fn rounded(self) -> i32;
}

impl Subscript for i32 {
    #[inline]
    fn rounded(self) -> i32 {
        self
    }
}

impl Subscript for Real {
    #[inline]
    fn rounded(self) -> i32 {
        if self.0 >= 0.0 { (self.0 + 0.5).min(1e9) as i32 } else { floor(Self(self.0 + 0.5)) }
    }
}

impl Subscript for f64 {
    #[inline]
    fn rounded(self) -> i32 {
        Subscript::rounded(Real::from(self))
    }
}

/// What an array holds: [`Real`], or `i32` where every value is a small whole number.
pub trait Element: Copy + From<bool> {
    #[doc(hidden)]
    const UNSET: Self;
    #[doc(hidden)]
    fn is_unset(self) -> bool;
}

impl Element for Real {
    const UNSET: Self = Self::UNDEFINED;

    #[inline]
    fn is_unset(self) -> bool {
        self.0.is_nan()
    }
}

impl Element for i32 {
    const UNSET: Self = Self::MIN;

    #[inline]
    fn is_unset(self) -> bool {
        self == Self::MIN
    }
}

/// An array with two subscripts, as in `a[(row, column)]`. `MAT` statements can give it any other
/// shape with no more elements. Reading an element that nothing has set stops the program.
#[derive(Clone, Debug)]
pub struct Matrix<const ROWS: usize, const COLUMNS: usize, T = Real> {
    /// Row by row.
    pub(super) elements: Vec<T>,
    pub(super) columns: usize,
}

/// An array with one subscript, which `MAT` statements take as a column.
pub type Vector<const LENGTH: usize, T = Real> = Matrix<LENGTH, 1, T>;

impl<const ROWS: usize, const COLUMNS: usize, T: Element> Matrix<ROWS, COLUMNS, T> {
    /// An array of undefined elements.
    #[inline]
    #[must_use]
    pub fn new() -> Self {
        Self { elements: vec![T::UNSET; ROWS * COLUMNS], columns: COLUMNS }
    }

    /// The present number of rows and of columns.
    #[inline]
    #[must_use]
    pub fn shape(&self) -> (usize, usize) {
        (self.elements.len() / self.columns, self.columns)
    }

    /// Takes the new dimensions that a `MAT` statement gives.
    #[track_caller]
    pub fn reshape(&mut self, rows: impl Subscript, columns: impl Subscript) -> &mut Self {
        let (rows, columns) = (rows.rounded(), columns.rounded());
        let count = i64::from(rows) * i64::from(columns);
        if rows < 1 || columns < 1 || count > (ROWS * COLUMNS) as i64 {
            let room = ROWS * COLUMNS;
            Error::Dimensions.raise(format_args!("{rows} by {columns} in an array of {room}"));
        }
        self.elements.resize(count as usize, T::UNSET);
        self.columns = columns as usize;
        self
    }

    /// `MAT A=ZER`.
    pub fn set_zeros(&mut self) {
        self.elements.fill(false.into());
    }

    /// `MAT A=CON`.
    pub fn set_ones(&mut self) {
        self.elements.fill(true.into());
    }

    /// `MAT A=IDN`.
    #[track_caller]
    pub fn set_identity(&mut self) {
        let (rows, columns) = self.shape();
        if rows != columns {
            Error::Dimensions.raise(format_args!("IDN of {rows} by {columns}"));
        }
        self.set_zeros();
        self.elements.iter_mut().step_by(columns + 1).for_each(|element| *element = true.into());
    }

    #[inline]
    #[track_caller]
    fn offset(&self, subscript: i32) -> usize {
        let offset = (subscript as usize).wrapping_sub(1);
        if offset >= self.elements.len() {
            outside(subscript, self.elements.len());
        }
        offset
    }

    #[inline]
    #[track_caller]
    fn offset_of_pair(&self, row: i32, column: i32) -> usize {
        let zero_based = |subscript: i32| (subscript as u32).wrapping_sub(1) as usize;
        if zero_based(column) >= self.columns {
            outside(column, self.columns);
        }
        let offset =
            zero_based(row).saturating_mul(self.columns).saturating_add(zero_based(column));
        if offset >= self.elements.len() {
            outside(row, self.shape().0);
        }
        offset
    }

    #[inline]
    #[track_caller]
    fn read(&self, offset: usize) -> &T {
        let element = &self.elements[offset];
        if element.is_unset() {
            undefined()
        }
        element
    }
}

#[cold]
#[track_caller]
fn outside(subscript: i32, most: usize) -> ! {
    Error::Subscript.raise(format_args!("{subscript} is not from 1 to {most}"))
}

impl<const ROWS: usize, const COLUMNS: usize, T: Element> Default for Matrix<ROWS, COLUMNS, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const LENGTH: usize, T: Element, S: Subscript> Index<S> for Vector<LENGTH, T> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, subscript: S) -> &T {
        self.read(self.offset(subscript.rounded()))
    }
}

impl<const LENGTH: usize, T: Element, S: Subscript> IndexMut<S> for Vector<LENGTH, T> {
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, subscript: S) -> &mut T {
        let offset = self.offset(subscript.rounded());
        &mut self.elements[offset]
    }
}

impl<const ROWS: usize, const COLUMNS: usize, T: Element, R: Subscript, C: Subscript> Index<(R, C)>
    for Matrix<ROWS, COLUMNS, T>
{
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, (row, column): (R, C)) -> &T {
        self.read(self.offset_of_pair(row.rounded(), column.rounded()))
    }
}

impl<const ROWS: usize, const COLUMNS: usize, T: Element, R: Subscript, C: Subscript>
    IndexMut<(R, C)> for Matrix<ROWS, COLUMNS, T>
{
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, (row, column): (R, C)) -> &mut T {
        let offset = self.offset_of_pair(row.rounded(), column.rounded());
        &mut self.elements[offset]
    }
}
