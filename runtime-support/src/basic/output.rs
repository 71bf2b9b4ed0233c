//! One `PRINT` statement, to the terminal or to a file, with or without a format.

use super::errors::at_caller;
use super::printer::{Piece, Printer};
use super::session::Port;
use super::using::Using;
use super::{Chars, Matrix, Real, Text, floor, real};
use crate::Result;

/// A number or a string that can be printed.
pub trait Item {
    #[doc(hidden)]
    #[track_caller]
    fn piece(&self) -> Piece<'_>;
}

macro_rules! items {
    (|$item:ident| $piece:expr; $([$($size:ident)?] $kind:ty),*) => {$(
        impl $(<const $size: usize>)? Item for $kind {
            fn piece(&self) -> Piece<'_> {
                let $item = self;
                $piece
            }
        }
    )*};
}

items!(|number| Piece::Number(real(*number).defined()); [] Real, [] i32, [] f64, [] bool);
items!(|text| Piece::Text(text.as_ref()); [] &str, [] Chars<'_>, [N] Text<N>, [N] &Text<N>, [N] &[u8; N]);

/// A `PRINT` statement in progress. Its last call says whether it went well; an end of file that
/// `IF END` traps is a [`Stop::Jump`](crate::Stop::Jump).
#[derive(Debug)]
#[must_use]
pub struct Output<'a> {
    port: &'a Port,
    /// 0 is the terminal.
    file: i32,
    using: Option<Using>,
    outcome: Result<()>,
}

impl<'a> Output<'a> {
    pub(super) fn new(port: &'a Port, file: i32, outcome: Result<()>) -> Self {
        Self { port, file, using: None, outcome }
    }

    /// Does `work` on the terminal or an ASCII file, or gives `stored` to a BASIC-formatted file.
    fn step(
        mut self,
        stored: Option<Piece>,
        work: impl FnOnce(&mut Printer, Option<&mut Using>) -> Result<()>,
    ) -> Self {
        if self.outcome.is_ok() {
            let (mut state, using) = (self.port.state(), self.using.as_mut());
            self.outcome = match self.file {
                0 => work(&mut state.printer, using),
                file => {
                    let is_formatted = using.is_some();
                    state.channels.write(file, stored, is_formatted, |printer| work(printer, using))
                }
            };
        }
        self
    }

    fn piece(self, piece: Piece) -> Self {
        self.step(Some(piece), |printer, using| match using {
            Some(using) => using.print(piece, printer),
            None => printer.print(piece),
        })
    }

    fn new_line(self) -> Self {
        self.step(None, |printer, using| {
            match using {
                Some(using) => using.finish(printer),
                None => printer.end_line(),
            }
            Ok(())
        })
    }

    /// Prints the items by a format.
    pub fn using(mut self, format: impl AsRef<[u8]>) -> Self {
        match Using::new(format.as_ref()) {
            Ok(using) => self.using = Some(using),
            Err(stop) => self.outcome = self.outcome.and(Err(stop)),
        }
        self
    }

    /// Prints an item, with more to follow.
    #[track_caller]
    pub fn put(self, item: impl Item) -> Self {
        self.piece(item.piece())
    }

    /// A comma: moves to the next zone of 15 columns.
    pub fn zone(self) -> Self {
        self.piece(Piece::Zone)
    }

    /// `TAB`.
    #[track_caller]
    pub fn tab(self, column: impl Into<Real>) -> Self {
        self.piece(Piece::Tab(floor(column)))
    }

    /// `SPA`.
    #[track_caller]
    pub fn spaces(self, count: impl Into<Real>) -> Self {
        self.piece(Piece::Spaces(floor(count)))
    }

    /// `LIN`.
    #[track_caller]
    pub fn lines(self, count: impl Into<Real>) -> Self {
        self.piece(Piece::Lines(floor(count)))
    }

    /// `CTL`.
    #[track_caller]
    pub fn control(self, code: impl Into<Real>) -> Self {
        self.piece(Piece::Control(floor(code)))
    }

    /// An array of `MAT PRINT`, in zones.
    #[track_caller]
    pub fn matrix<const R: usize, const C: usize>(self, matrix: &Matrix<R, C>) -> Self {
        self.rows(&matrix.elements, matrix.columns, Some(Piece::Zone))
    }

    /// An array of `MAT PRINT` that a semicolon follows.
    #[track_caller]
    pub fn packed_matrix<const R: usize, const C: usize>(self, matrix: &Matrix<R, C>) -> Self {
        self.rows(&matrix.elements, matrix.columns, None)
    }

    #[track_caller]
    fn rows(mut self, elements: &[Real], columns: usize, between: Option<Piece>) -> Self {
        let is_free = self.using.is_none();
        for row in elements.chunks(columns) {
            for (at, &element) in row.iter().enumerate() {
                if let Some(between) = between.filter(|_| at > 0 && is_free) {
                    self = self.piece(between);
                }
                self = self.put(element);
            }
            if is_free {
                self = self.new_line().new_line();
            }
        }
        self
    }

    /// Prints the last item, and leaves the line open.
    ///
    /// # Errors
    /// As for [`done`](Self::done).
    #[track_caller]
    pub fn print(self, item: impl Item) -> Result<()> {
        self.put(item).done()
    }

    /// Prints the last item, and ends the line.
    ///
    /// # Errors
    /// As for [`done`](Self::done).
    #[track_caller]
    pub fn print_line(self, item: impl Item) -> Result<()> {
        self.put(item).end_line()
    }

    /// Ends the line, or does what the format's carriage control says.
    ///
    /// # Errors
    /// As for [`done`](Self::done).
    #[track_caller]
    pub fn end_line(self) -> Result<()> {
        self.new_line().done()
    }

    /// `END` as the last item: writes an end-of-file mark.
    ///
    /// # Errors
    /// As for [`done`](Self::done).
    #[track_caller]
    pub fn end_file(mut self) -> Result<()> {
        if self.outcome.is_ok() && self.file != 0 {
            self.outcome = self.port.state().channels.mark_end(self.file);
        }
        self.done()
    }

    /// Ends the statement, and leaves the line open.
    ///
    /// # Errors
    /// The first thing that went wrong in the statement.
    #[track_caller]
    pub fn done(self) -> Result<()> {
        let sent = match self.file {
            0 => self.port.send(),
            file => self.port.state().channels.save(file),
        };
        at_caller(sent.and(self.outcome))
    }
}
