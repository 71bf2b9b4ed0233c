//! ADVANCING, and the logical pages of a file with LINAGE.

use super::super::status::{Attempt, Status};

/// No count of lines is taken to be larger, so that a wild value cannot fill the memory.
pub(super) const MOST_LINES: i64 = 9_999_999;

/// How far the paper moves for a WRITE.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Advance {
    /// So many lines; with none, the next record overprints.
    Lines(i64),
    /// To the top of the next page.
    Page,
}

/// The shape of a logical page, as the LINAGE clause gives it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Linage {
    lines: i64,
    footing: Option<i64>,
    top: i64,
    bottom: i64,
}

impl Linage {
    /// A page whose body has so many lines.
    #[must_use]
    pub fn new(lines: i64) -> Self {
        Self { lines, ..Self::default() }
    }

    /// Begins the footing at this line of the body.
    #[must_use]
    pub fn footing(self, line: i64) -> Self {
        Self { footing: Some(line), ..self }
    }

    /// Leaves so many lines above the body.
    #[must_use]
    pub fn top(self, top: i64) -> Self {
        Self { top, ..self }
    }

    /// Leaves so many lines below the body.
    #[must_use]
    pub fn bottom(self, bottom: i64) -> Self {
        Self { bottom, ..self }
    }

    fn is_valid(self) -> bool {
        (1..=MOST_LINES).contains(&self.lines)
            && self.footing.is_none_or(|line| (1..=self.lines).contains(&line))
            && [self.top, self.bottom].iter().all(|margin| (0..=MOST_LINES).contains(margin))
    }
}

/// Where printing stands on the page.
#[derive(Debug, Default)]
pub(in super::super) struct Page {
    /// The shape of the next page, in a file with LINAGE.
    declared: Option<Linage>,
    current: Linage,
    counter: i64,
    has_ended: bool,
    /// The first page's top margin is written with the first record.
    owed_lines: i64,
}

impl Page {
    pub(in super::super) fn declare(&mut self, linage: Linage) {
        self.declared = Some(linage);
    }

    pub(in super::super) fn counter(&self) -> i64 {
        self.counter
    }

    pub(in super::super) fn has_ended(&self) -> bool {
        self.has_ended
    }

    #[inline]
    pub(super) fn has_linage(&self) -> bool {
        self.declared.is_some()
    }

    /// Readies the first page.
    pub(in super::super) fn open(&mut self) -> Attempt<()> {
        self.turn()?;
        self.has_ended = false;
        self.owed_lines = self.current.top;
        Ok(())
    }

    pub(super) fn take_owed_lines(&mut self) -> i64 {
        std::mem::take(&mut self.owed_lines)
    }

    /// Moves on, and gives the blank lines that this takes besides the record's own line end.
    pub(super) fn advance(&mut self, advance: Advance) -> Attempt<i64> {
        let Linage { lines, footing, bottom, .. } = self.current;
        let left = lines - self.counter;
        if let Advance::Lines(count) = advance
            && count <= left
        {
            self.counter += count.max(0);
            self.has_ended = footing.is_some_and(|line| self.counter >= line);
            return Ok(count.max(1) - 1);
        }
        self.turn()?;
        self.has_ended = advance != Advance::Page;
        Ok(left + bottom + self.current.top)
    }

    fn turn(&mut self) -> Attempt<()> {
        let Some(linage) = self.declared else { return Ok(()) };
        if !linage.is_valid() {
            return Err(Status::BAD_LINAGE.into());
        }
        (self.current, self.counter) = (linage, 1);
        Ok(())
    }
}
