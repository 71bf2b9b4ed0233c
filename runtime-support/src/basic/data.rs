//! `DATA`, `READ` and `RESTORE`.

use std::cell::Cell;

use super::errors::Error;
use super::{Matrix, Real, real};

/// An item of a `DATA` statement.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Datum {
    /// A number.
    Number(f64),
    /// A string.
    Quoted(&'static str),
    /// A string that is not all text.
    Bytes(&'static [u8]),
}

/// A program's `DATA` statements, and how far `READ` has got through them.
#[derive(Clone, Debug, Default)]
pub struct Data {
    statements: &'static [(u16, &'static [Datum])],
    /// The statement, and the item within it.
    next: Cell<(usize, usize)>,
}

impl Data {
    /// Over each statement's line number and items.
    #[must_use]
    pub fn new(statements: &'static [(u16, &'static [Datum])]) -> Self {
        Self { statements, next: Cell::default() }
    }

    /// `RESTORE`: goes to the first statement at or after `line`.
    pub fn restore(&self, line: u16) {
        self.next.set((self.statements.partition_point(|&(number, _)| number < line), 0));
    }

    fn peek(&self) -> Option<Datum> {
        loop {
            let (statement, item) = self.next.get();
            match self.statements.get(statement)?.1.get(item) {
                Some(&datum) => return Some(datum),
                None => self.next.set((statement + 1, 0)),
            }
        }
    }

    #[track_caller]
    fn take(&self) -> (Datum, u16) {
        let Some(datum) = self.peek() else { Error::OutOfData.raise("READ is past the last item") };
        let (statement, item) = self.next.get();
        self.next.set((statement, item + 1));
        (datum, self.statements[statement].0)
    }

    /// `TYP(0)`: 1 for a number, 2 for a string, 3 if nothing is left.
    #[must_use]
    pub fn kind(&self) -> i32 {
        self.peek().map_or(3, |datum| if matches!(datum, Datum::Number(_)) { 1 } else { 2 })
    }

    /// Reads a number.
    #[track_caller]
    pub fn number(&self) -> Real {
        match self.take() {
            (Datum::Number(number), _) => real(number),
            (_, line) => Error::WrongType.raise(format_args!("line {line} has a string next")),
        }
    }

    /// Reads a string.
    #[track_caller]
    pub fn text(&self) -> &'static [u8] {
        match self.take() {
            (Datum::Quoted(text), _) => text.as_bytes(),
            (Datum::Bytes(bytes), _) => bytes,
            (_, line) => Error::WrongType.raise(format_args!("line {line} has a number next")),
        }
    }

    /// `MAT READ`.
    #[track_caller]
    pub fn fill<const ROWS: usize, const COLUMNS: usize>(
        &self,
        matrix: &mut Matrix<ROWS, COLUMNS>,
    ) {
        for element in &mut matrix.elements {
            *element = self.number();
        }
    }
}
