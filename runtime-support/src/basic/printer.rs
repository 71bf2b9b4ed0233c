//! The layout of `PRINT`: columns, zones and where a line wraps.

use super::errors::Error;
use super::{Real, decimal};
use crate::Result;

const ZONE: usize = 15;
const TERMINAL_WIDTH: usize = 72;
/// The most that one `TAB`, `SPA` or `LIN` moves, where no line's width limits it.
const LONGEST_MOVE: i32 = 256;

/// One step of a print list.
#[derive(Clone, Copy, Debug)]
pub enum Piece<'a> {
    Number(Real),
    Text(&'a [u8]),
    Zone,
    Tab(i32),
    Spaces(i32),
    Lines(i32),
    Control(i32),
}

/// A carriage, and what it has printed since it was last emptied.
#[derive(Debug)]
pub(super) struct Printer {
    pub printed: Vec<u8>,
    pub column: usize,
    /// Something is on the current line, even if the carriage has gone back.
    pub is_open: bool,
    /// The terminal has ended the line already, by echoing what was typed.
    pub owes_no_line_end: bool,
    width: usize,
}

impl Default for Printer {
    fn default() -> Self {
        Self::of_width(TERMINAL_WIDTH)
    }
}

impl Printer {
    pub(super) fn of_width(width: usize) -> Self {
        Self { printed: Vec::new(), column: 0, is_open: false, owes_no_line_end: false, width }
    }

    pub(super) fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            match byte {
                b'\r' => self.column = 0,
                b'\n' => self.is_open = false,
                _ => (self.column, self.is_open) = (self.column + columns(byte), true),
            }
        }
        self.owes_no_line_end &= bytes.is_empty();
        self.printed.extend_from_slice(bytes);
    }

    pub(super) fn repeat(&mut self, byte: u8, count: usize) {
        (0..count).for_each(|_| self.write(&[byte]));
    }

    pub(super) fn end_line(&mut self) {
        if !std::mem::take(&mut self.owes_no_line_end) {
            self.write(b"\n");
        }
        self.column = 0;
    }

    fn wrap_past(&mut self, width: usize, last: usize) {
        if self.column + width > last && self.column > 0 {
            self.end_line();
        }
    }

    pub(super) fn print(&mut self, piece: Piece) -> Result<()> {
        match piece {
            Piece::Number(number) => {
                let (text, width) = decimal::shown(number);
                self.wrap_past(width, self.width + if width < 12 { 2 } else { 3 });
                self.write(text.as_bytes());
                self.repeat(b' ', width - text.len());
            }
            Piece::Text(text) => {
                self.wrap_past(text.iter().map(|&byte| columns(byte)).sum(), self.width);
                self.write(text);
            }
            Piece::Zone if self.column.is_multiple_of(ZONE) => {}
            Piece::Zone => {
                self.repeat(b' ', ZONE - self.column % ZONE);
                self.wrap_past(0, self.width + 1);
            }
            Piece::Tab(column) if column >= self.width as i32 => self.end_line(),
            Piece::Spaces(count @ 1..) if self.column + count as usize > self.width => {
                self.end_line();
            }
            _ => return self.travel(piece),
        }
        Ok(())
    }

    /// The print functions, with no regard to the line's width.
    pub(super) fn travel(&mut self, piece: Piece) -> Result<()> {
        let count = |count: i32| count.clamp(0, LONGEST_MOVE) as usize;
        match piece {
            Piece::Tab(column) => self.repeat(b' ', count(column).saturating_sub(self.column)),
            Piece::Spaces(spaces) => self.repeat(b' ', count(spaces)),
            Piece::Lines(0) | Piece::Control(13) => self.write(b"\r"),
            Piece::Lines(lines @ ..0) => self.repeat(b'\n', count(-lines)),
            Piece::Lines(lines) => (0..count(lines)).for_each(|_| self.end_line()),
            Piece::Control(1) => {
                if self.is_open {
                    self.end_line();
                }
                self.printed.push(b'\x0c');
            }
            Piece::Control(4 | 15) => return self.travel(Piece::Lines(2)),
            Piece::Control(5 | 16) => return self.travel(Piece::Lines(3)),
            Piece::Control(2..=14) => self.end_line(),
            // Parity, card and translation modes: plain text has none.
            Piece::Control(24 | 30..=33 | 40 | 44 | 46..=52 | 54 | 60 | 61) => {}
            Piece::Control(code) => {
                let cause = format!("CTL({code}) is not a code for a printer or a disc file");
                return Err(Error::File.because(cause));
            }
            Piece::Number(_) | Piece::Text(_) | Piece::Zone => {}
        }
        Ok(())
    }
}

/// Control characters take no column, nor do the later bytes of a UTF-8 character.
fn columns(byte: u8) -> usize {
    usize::from(!matches!(byte, 0..32 | 127..=0xBF))
}
