//! Writing a sequential file.

use super::super::disk::Disk;
use super::super::status::{Attempt, Failure, Reporter, Status};
use super::super::window::{BUFFER_BYTES, Window};
use super::super::{Description, ebcdic};
use super::page::MOST_LINES;
use super::{Advance, CONTROL_Z, Framing, Page, Shape, diagnose, escaped, without_trailing_spaces};
use crate::cobol::gnucobol;

/// When the paper moves, if a WRITE says so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in super::super) enum Motion {
    Plain,
    After(Advance),
    Before(Advance),
}

#[derive(Debug)]
pub(in super::super) struct Writer {
    /// With no disk file, records go to the host's output.
    disk: Option<Disk>,
    buffer: Vec<u8>,
    /// The buffer is written out before a record is added beyond this.
    limit: usize,
    /// Where the buffer belongs in the file; with none, at whatever is then its end.
    offset: Option<u64>,
    /// Others may add to the file too, as a called program does to a log.
    extends: bool,
    shape: Shape,
    trims: bool,
    /// A record was written AFTER ADVANCING, so its line has not ended.
    is_mid_line: bool,
    /// Why a WRITE that only warned has failed. CLOSE then fails for the records that were lost.
    loss: Option<Failure>,
    reporter: Reporter,
}

impl Writer {
    /// Replaces what `disk` holds.
    pub(in super::super) fn create(
        description: &Description,
        reporter: Reporter,
        disk: impl FnOnce() -> Attempt<Option<Disk>>,
    ) -> Attempt<Self> {
        let shape = Shape::new(description, &reporter)?;
        let disk = disk()?;
        if let Some(disk) = &disk {
            disk.set_length(0)?;
        }
        Ok(Self::new(disk, shape, reporter))
    }

    /// Adds to what `disk` holds.
    #[track_caller]
    pub(in super::super) fn extend(
        description: &Description,
        reporter: Reporter,
        disk: Disk,
    ) -> Attempt<Self> {
        let shape = Shape::new(description, &reporter)?;
        let length = disk.length()?;
        let mut window = Window::new(disk);
        diagnose::examine(&mut window, description, &shape, &reporter)?;
        if shape.plain_length() == shape.max && !length.is_multiple_of(shape.max as u64) {
            reporter.warn("its last record is short, so those added will be out of step");
        }
        if diagnose::ends_lines_with_return(&mut window, &shape)? {
            reporter.warn("its lines end in CR, but those added will not; save it with LF");
        } else if shape.framing == Framing::Lines
            && length > 0
            && !shape.conventions.has_line_ends()
        {
            let last = window.get(length - 1, 1)?.first();
            let has_ended = shape.is_ebcdic() && last == Some(&ebcdic::LINE_FEED);
            if !has_ended && last.is_some_and(|&last| last >= b' ' || last == CONTROL_Z) {
                reporter.warn("its last line has no end, so the first one added will join it");
            }
        }
        let writer = Self::new(Some(window.into_disk()), shape, reporter);
        Ok(Self { offset: None, extends: true, ..writer })
    }

    fn new(disk: Option<Disk>, shape: Shape, reporter: Reporter) -> Self {
        let limit = if disk.is_some() { BUFFER_BYTES } else { 0 };
        Self {
            disk,
            buffer: Vec::with_capacity(limit),
            limit,
            offset: Some(0),
            extends: false,
            trims: shape.framing == Framing::Lines
                && !gnucobol::is_on(&reporter.host, "COB_LS_FIXED"),
            shape,
            is_mid_line: false,
            loss: None,
            reporter,
        }
    }

    pub(in super::super) fn disk(&self) -> Option<&Disk> {
        self.disk.as_ref()
    }

    pub(in super::super) fn plain_length(&self) -> usize {
        self.shape.plain_length()
    }

    /// Adds a record of the plain length, if there is room. Otherwise it says no, and does nothing.
    #[inline]
    pub(in super::super) fn write_plain(&mut self, record: &[u8]) -> bool {
        let fits = self.has_room(record.len());
        if fits {
            self.buffer.extend_from_slice(record);
        }
        fits
    }

    #[inline]
    fn has_room(&self, length: usize) -> bool {
        self.buffer.len() + length <= self.limit
    }

    #[inline]
    #[track_caller]
    pub(in super::super) fn write(
        &mut self,
        record: &[u8],
        motion: Motion,
        page: &mut Page,
    ) -> Attempt {
        if !self.has_room(record.len() + 8)
            && let Err(failure) = self.flush()
        {
            return self.fail(failure);
        }
        if self.shape.conventions.has_line_ends() {
            self.add_with_line_end(record, motion)?;
        } else if page.has_linage() {
            self.add_on_page(record, motion, page)?;
        } else {
            self.add(record, motion)?;
        }
        if self.disk.is_none() {
            self.flush()?;
        }
        Ok(Status::SUCCESS)
    }

    #[cold]
    #[track_caller]
    fn fail(&mut self, failure: Failure) -> Attempt {
        if !self.shape.conventions.survives_failed_write {
            return Err(failure);
        }
        if self.loss.is_none() {
            self.reporter.execution_error("W8", failure.cause());
        }
        self.loss = Some(failure);
        Ok(Status::SUCCESS)
    }

    #[inline]
    fn add(&mut self, record: &[u8], motion: Motion) -> Attempt<()> {
        if let Motion::After(advance) = motion {
            self.advance(advance);
            self.is_mid_line = true;
        }
        self.add_record(record)?;
        match motion {
            Motion::Before(advance) => self.advance(advance),
            Motion::Plain if self.shape.framing == Framing::Lines => {
                self.buffer.push(self.line_end());
            }
            _ => return Ok(()),
        }
        self.is_mid_line = false;
        Ok(())
    }

    fn add_on_page(&mut self, record: &[u8], motion: Motion, page: &mut Page) -> Attempt<()> {
        let (above, below) = match motion {
            Motion::After(advance) => (page.advance(advance)?, 0),
            Motion::Before(advance) => (0, page.advance(advance)?),
            Motion::Plain => (0, page.advance(Advance::Lines(1))?),
        };
        self.add_line_ends(page.take_owed_lines() + above);
        self.add_record(record)?;
        self.add_line_ends(1 + below);
        Ok(())
    }

    /// Each record has its own CR LF, which counts as the first line advanced.
    fn add_with_line_end(&mut self, record: &[u8], motion: Motion) -> Attempt<()> {
        let further = |advance| match advance {
            Advance::Lines(count) => b"\r\n".repeat(count.clamp(1, MOST_LINES) as usize - 1),
            Advance::Page => b"\x0C".to_vec(),
        };
        if let Motion::After(advance) = motion {
            self.buffer.extend(further(advance));
        }
        self.add_record(record)?;
        self.buffer.extend(b"\r\n");
        if let Motion::Before(advance) = motion {
            self.buffer.extend(further(advance));
        }
        Ok(())
    }

    #[inline(always)]
    fn add_record(&mut self, record: &[u8]) -> Attempt<()> {
        let (record, length) = match self.shape.framing {
            Framing::Lines if self.trims => {
                let text = without_trailing_spaces(record);
                (text, text.len())
            }
            Framing::Fixed => (record, self.shape.max),
            Framing::Lines => (record, record.len().max(self.shape.min)),
            Framing::Counted(prefix) => {
                let length = record.len().max(self.shape.min);
                prefix.encode(length, &mut self.buffer)?;
                (record, length)
            }
        };
        let start = self.buffer.len();
        self.buffer.extend_from_slice(record);
        if length > record.len() {
            self.buffer.resize(start + length, b' ');
        }
        if let Some(conversion) = &self.shape.conversion {
            conversion.encode(&mut self.buffer[start..]);
        }
        if self.shape.has_escapes {
            let text = self.buffer.split_off(start);
            self.buffer.extend(escaped(&text));
        }
        Ok(())
    }

    /// Carriage return and form feed have the same codes in EBCDIC.
    fn advance(&mut self, advance: Advance) {
        match advance {
            Advance::Lines(..=0) => self.buffer.push(b'\r'),
            Advance::Lines(count) => self.add_line_ends(count.min(MOST_LINES)),
            Advance::Page => self.buffer.push(0x0C),
        }
    }

    fn add_line_ends(&mut self, count: i64) {
        self.buffer.resize(self.buffer.len() + count as usize, self.line_end());
    }

    #[inline]
    fn line_end(&self) -> u8 {
        if self.shape.is_ebcdic() { ebcdic::NEW_LINE } else { b'\n' }
    }

    /// After a failure the buffer is kept, so a later attempt either loses nothing or fails too.
    pub(in super::super) fn flush(&mut self) -> Attempt<()> {
        if self.buffer.is_empty() {
            return Ok(());
        }
        let Some(disk) = &mut self.disk else {
            return Ok(self.reporter.host.print_with(|output| output.append(&mut self.buffer))?);
        };
        let at = match self.offset {
            Some(at) => at,
            None => *self.offset.insert(disk.length()?),
        };
        disk.write(at, &self.buffer)?;
        self.offset = (!self.extends).then_some(at + self.buffer.len() as u64);
        self.buffer.clear();
        Ok(())
    }

    pub(in super::super) fn commit(&mut self) -> Attempt<()> {
        self.flush()?;
        Ok(self.disk.as_ref().map_or(Ok(()), Disk::sync)?)
    }

    pub(in super::super) fn close(mut self) -> Attempt<()> {
        if self.is_mid_line {
            self.add_line_ends(1);
        }
        if gnucobol::is_on(&self.reporter.host, "COB_SYNC") {
            self.commit()?;
        }
        self.flush()?;
        self.loss.map_or(Ok(()), Err)
    }
}
