//! Reading a sequential file, and rewriting its records in place.

use std::borrow::Cow;

use super::super::disk::Disk;
use super::super::status::{Attempt, Failure, Reporter, Status};
use super::super::window::{BUFFER_BYTES, Window};
use super::super::{Description, Mode, deliver, deliver_padded, ebcdic};
use super::{CONTROL_Z, Framing, Prefix, Shape, diagnose, escaped, without_trailing_spaces};

#[derive(Debug)]
pub(in super::super) struct Reader {
    window: Window,
    shape: Shape,
    plain_length: usize,
    /// Where the next record begins.
    next: u64,
    /// Where the next block begins, in a file of blocks.
    next_block: u64,
    /// The offset and stored length of the last record read.
    last: (u64, usize),
    /// The records read so far, other than plain ones.
    count: u64,
    /// The byte that ends a line of ASCII.
    line_end: u8,
    has_ended: bool,
    /// Records are read from the last to the first, and `next` is where the next one ends.
    is_reversed: bool,
    /// Where the records yet to be read begin, in a reversed file whose records vary.
    starts: Vec<u64>,
    has_warned: bool,
    reporter: Reporter,
}

impl Reader {
    #[track_caller]
    pub(in super::super) fn open(
        description: &Description,
        reporter: Reporter,
        disk: Disk,
        mode: Mode,
    ) -> Attempt<Self> {
        let shape = Shape::new(description, &reporter)?;
        let is_regular = disk.is_regular();
        let mut window = Window::new(disk);
        diagnose::examine(&mut window, description, &shape, &reporter)?;
        let has_mark = shape.framing == Framing::Lines
            && is_regular
            && window.get(0, 3)?.starts_with(b"\xEF\xBB\xBF");
        let has_returns = diagnose::ends_lines_with_return(&mut window, &shape)?;
        Ok(Self {
            window,
            plain_length: if mode == Mode::Input { shape.plain_length() } else { usize::MAX },
            shape,
            next: if has_mark { 3 } else { 0 },
            next_block: 0,
            last: (0, 0),
            count: 0,
            line_end: if has_returns { b'\r' } else { b'\n' },
            has_ended: false,
            is_reversed: false,
            starts: Vec::new(),
            has_warned: false,
            reporter,
        })
    }

    pub(in super::super) fn reverse(&mut self) -> Attempt<()> {
        let (disk, max) = (self.window.disk(), self.shape.max);
        let length = disk.length()?;
        match self.shape.framing {
            Framing::Counted(prefix) if disk.is_regular() => {
                while let Some((start, stored)) = self.next_counted(prefix)? {
                    self.starts.push(start);
                    self.next += stored as u64;
                    self.count += 1;
                }
                self.count = 0;
            }
            _ if self.shape.is_bare() && disk.is_regular() && length % max as u64 == 0 => {}
            _ => {
                let cause = "REVERSED needs a disk file of whole records, not of lines";
                return Err(Failure::because(Status::MODE_DENIED, cause));
            }
        }
        (self.next, self.is_reversed, self.plain_length) = (length, true, usize::MAX);
        Ok(())
    }

    /// Gives a record that needs no more than copying. Otherwise it says no, and does nothing.
    #[inline]
    pub(in super::super) fn read_plain(&mut self, area: &mut [u8]) -> bool {
        if area.len() == self.plain_length
            && let Some(record) = self.window.buffered(self.next).get(..area.len())
        {
            area.copy_from_slice(record);
            self.next += area.len() as u64;
            return true;
        }
        false
    }

    /// Gives the status and the length of the record.
    #[inline]
    #[track_caller]
    pub(in super::super) fn read(&mut self, area: &mut [u8]) -> Attempt<(Status, usize)> {
        if self.has_ended {
            let repeats = self.shape.conventions.repeats_at_end;
            let status = if repeats { Status::AT_END } else { Status::NO_NEXT_RECORD };
            return Err(status.into());
        }
        let room = area.len().min(self.shape.max);
        let area = &mut area[..room];
        self.count += 1;
        let outcome = match self.shape.framing {
            Framing::Fixed if self.shape.conventions.has_line_ends() => {
                self.read_with_line_end(area)
            }
            _ if self.is_reversed => self.read_backwards(area),
            Framing::Fixed => self.read_fixed(area),
            Framing::Lines if self.shape.has_escapes => self.read_escaped_line(area),
            Framing::Lines => self.read_line(area),
            Framing::Counted(prefix) => self.read_counted(prefix, area),
        };
        match (&outcome, &self.shape.conversion) {
            (Ok((_, length)), Some(conversion)) => {
                conversion.decode(&mut area[..room.min(*length)])
            }
            (Ok(_), None) => {}
            (Err(_), _) => self.has_ended = true,
        }
        outcome
    }

    #[track_caller]
    fn read_fixed(&mut self, area: &mut [u8]) -> Attempt<(Status, usize)> {
        if self.window.get(self.next, 1)?.is_empty() {
            return Err(Status::AT_END.into());
        }
        self.take(self.shape.max, area)
    }

    #[track_caller]
    fn read_backwards(&mut self, area: &mut [u8]) -> Attempt<(Status, usize)> {
        let end = self.next;
        let start = match self.shape.framing {
            Framing::Counted(_) => self.starts.pop(),
            _ => end.checked_sub(self.shape.max as u64),
        };
        let start = start.ok_or(Status::AT_END)?;
        if (self.window.buffered(start).len() as u64) < end - start {
            let ahead = start.saturating_sub(BUFFER_BYTES as u64);
            self.window.get(ahead, (end - ahead) as usize)?;
        }
        self.next = start;
        let length = match self.shape.framing {
            Framing::Counted(prefix) => self.take_length(prefix)?,
            _ => self.shape.max,
        };
        let outcome = self.take(length, area);
        self.next = start;
        outcome
    }

    #[track_caller]
    fn read_counted(&mut self, prefix: Prefix, area: &mut [u8]) -> Attempt<(Status, usize)> {
        let (_, length) = self.next_counted(prefix)?.ok_or(Status::AT_END)?;
        self.take(length, area)
    }

    /// Passes the next record's prefix. Gives where that began, and the length that it held.
    #[inline]
    fn next_counted(&mut self, prefix: Prefix) -> Attempt<Option<(u64, usize)>> {
        if self.window.get(self.next, 1)?.is_empty() {
            return Ok(None);
        }
        if prefix == Prefix::BlockedDescriptor && self.next >= self.next_block {
            let length = self.take_length(prefix)?;
            self.next_block = self.next + length as u64;
        }
        Ok(Some((self.next, self.take_length(prefix)?)))
    }

    fn take_length(&mut self, prefix: Prefix) -> Attempt<usize> {
        let length = prefix.decode(self.window.get(self.next, prefix.size())?);
        let Some(length) = length.filter(|&length| length <= self.shape.max.max(1 << 16)) else {
            let cause =
                format!("record {}, at byte {}, has no valid length", self.count, self.next);
            return Err(Failure::because(Status::PERMANENT_ERROR, cause));
        };
        self.next += prefix.size() as u64;
        Ok(length)
    }

    /// Takes the next `length` bytes as the record.
    #[track_caller]
    fn take(&mut self, length: usize, area: &mut [u8]) -> Attempt<(Status, usize)> {
        let bytes = self.window.get(self.next, length)?;
        let found = bytes.len().min(length);
        if self.shape.is_text {
            deliver_padded(&bytes[..found], area);
        } else {
            deliver(&bytes[..found], area);
        }
        self.last = (self.next, found);
        self.next += found as u64;
        if found < length {
            self.reporter.warn(&format!("the last record has only {found} of its {length} bytes"));
        } else if (self.shape.min..=self.shape.max).contains(&length) {
            return Ok((Status::SUCCESS, length));
        } else if length > self.shape.max {
            self.warn_of_cut();
        }
        Ok((Status::WRONG_LENGTH_READ, found.min(self.shape.max)))
    }

    #[track_caller]
    fn read_with_line_end(&mut self, area: &mut [u8]) -> Attempt<(Status, usize)> {
        let max = self.shape.max;
        loop {
            let bytes = self.window.get(self.next, max + 2)?;
            let bytes = &bytes[..bytes.len().min(max + 2)];
            if bytes.iter().all(|&byte| byte == CONTROL_Z) {
                return Err(Status::AT_END.into());
            }
            let (record, mark) = bytes.split_at(max.min(bytes.len()));
            // Text from another system has no CR; keep in step with it.
            let length = if mark.starts_with(b"\n") { max + 1 } else { bytes.len() };
            self.last = (self.next, max);
            self.next += length as u64;
            if record.iter().all(|&byte| byte == 0xFF) {
                self.count += 1;
                continue;
            }
            deliver_padded(record, area);
            if mark != b"\r\n" {
                self.reporter.missing_end_mark(self.count);
            }
            return Ok((Status::SUCCESS, max));
        }
    }

    /// Drops carriage returns and whatever does not fit, as GnuCOBOL does.
    #[inline]
    #[track_caller]
    fn read_line(&mut self, area: &mut [u8]) -> Attempt<(Status, usize)> {
        let (ends, needs_end) =
            match (self.shape.is_ebcdic(), self.shape.conventions.has_line_ends()) {
                (true, _) => ([ebcdic::NEW_LINE, ebcdic::LINE_FEED], false),
                (false, true) => ([self.line_end, CONTROL_Z], true),
                (false, false) => ([self.line_end, b'\n'], false),
            };
        let start = self.next;
        let (mut length, mut is_cut) = (0, false);
        let end = loop {
            let bytes = self.window.get(self.next, 1)?;
            let stop = memchr::memchr3(ends[0], ends[1], b'\r', bytes);
            let piece = &bytes[..stop.unwrap_or(bytes.len())];
            let (kept, cut) = piece.split_at(piece.len().min(area.len() - length));
            area[length..][..kept.len()].copy_from_slice(kept);
            length += kept.len();
            is_cut |= without_trailing_spaces(cut).iter().any(|&byte| byte != CONTROL_Z);
            self.next += piece.len() as u64;
            match bytes.get(piece.len()) {
                None if bytes.is_empty() => break None,
                Some(&CONTROL_Z) if ends[1] == CONTROL_Z => break None,
                None => {}
                Some(b'\r') if ends[0] != b'\r' => self.next += 1,
                Some(&end) => break Some(end),
            }
        };
        // DOS and CP/M put control-Z after a file's text.
        let padded_length = length;
        while end.is_none() && area[..length].ends_with(&[CONTROL_Z]) {
            length -= 1;
        }
        if end.is_none() && (self.next == start || (length == 0 && padded_length > 0)) {
            return Err(Status::AT_END.into());
        }
        self.next += u64::from(end.is_some());
        self.last = (start, length);
        area[length..].fill(b' ');
        if needs_end && (is_cut || end.is_none()) {
            self.reporter.missing_end_mark(self.count);
        } else if is_cut {
            self.warn_of_cut();
        }
        Ok((Status::SUCCESS, length))
    }

    #[track_caller]
    fn read_escaped_line(&mut self, area: &mut [u8]) -> Attempt<(Status, usize)> {
        let start = self.next;
        let mut text_end = start;
        let mut length = 0;
        let mut is_escaped = false;
        loop {
            let Some(&byte) = self.window.get(self.next, 1)?.first() else {
                if length == 0 {
                    return Err(Status::AT_END.into());
                }
                break;
            };
            self.next += 1;
            match (byte, std::mem::take(&mut is_escaped)) {
                (0, false) => is_escaped = true,
                (b'\r', false) => {}
                (b'\n', false) => break,
                _ => {
                    match area.get_mut(length) {
                        Some(place) => *place = byte,
                        None if byte != b' ' => self.warn_of_cut(),
                        None => {}
                    }
                    length += 1;
                    text_end = self.next;
                }
            }
        }
        let length = length.min(area.len());
        area[length..].fill(b' ');
        self.last = (start, (text_end - start) as usize);
        Ok((Status::SUCCESS, length))
    }

    #[cold]
    #[track_caller]
    fn warn_of_cut(&mut self) {
        if !std::mem::replace(&mut self.has_warned, true) {
            let (number, max) = (self.count, self.shape.max);
            self.reporter.warn(&format!("record {number} is cut to the program's {max} bytes"));
        }
    }

    /// Replaces the last record read. A line may be padded to the length of the old one.
    pub(in super::super) fn rewrite(&mut self, record: &[u8]) -> Attempt {
        let (offset, length) = self.last;
        let mut conversion = self.shape.conversion.as_ref();
        let mut record = Cow::from(record);
        if self.shape.has_escapes {
            if let Some(conversion) = conversion.take() {
                conversion.encode(record.to_mut());
            }
            record = escaped(&record).into();
        }
        let record = &*record;
        let fits = match self.shape.is_text || self.shape.framing == Framing::Lines {
            true => without_trailing_spaces(record).len() <= length,
            false => record.len().max(self.shape.min) == length,
        };
        if !fits {
            return Err(Status::WRONG_LENGTH.into());
        }
        let stored = self.window.put(offset, length)?;
        deliver_padded(record, stored);
        if let Some(conversion) = conversion {
            conversion.encode(stored);
        }
        Ok(Status::SUCCESS)
    }

    /// Only where records have line ends do high values mark one as deleted.
    pub(in super::super) fn delete(&mut self) -> Attempt {
        if !self.shape.conventions.has_line_ends() || self.shape.framing != Framing::Fixed {
            return Err(Status::UNSUITED.into());
        }
        self.window.put(self.last.0, self.last.1)?.fill(0xFF);
        Ok(Status::SUCCESS)
    }

    pub(in super::super) fn disk(&self) -> &Disk {
        self.window.disk()
    }

    pub(in super::super) fn flush(&mut self) -> Attempt<()> {
        Ok(self.window.flush()?)
    }

    pub(in super::super) fn commit(&mut self) -> Attempt<()> {
        Ok(self.window.commit()?)
    }
}
