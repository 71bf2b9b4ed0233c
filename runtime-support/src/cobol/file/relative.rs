//! Relative files: a row of equal slots, each empty or holding a record.
//!
//! A slot is the record's length in eight bytes, 0 if it is empty, and room for the longest record.
//! Where records have line ends, it is the record and CR LF, and high values fill an empty one.

use super::disk::{Disk, INDEXED_MARK};
use super::position::{Direction, Position, Relation};
use super::sequential::CONTROL_Z;
use super::status::{Attempt, Failure, Reporter, Status};
use super::window::Window;
use super::{Description, Mode, deliver, deliver_padded};

const LENGTH_BYTES: usize = 8;

#[derive(Debug)]
pub(super) struct Relative {
    window: Window,
    description: Description,
    slot_bytes: usize,
    /// How many slots the file has, used or not.
    slots: i64,
    position: Position,
    /// The record number that `position` refers to.
    current: i64,
    /// The record that the last sequential WRITE made, or the last in the file for EXTEND.
    last_written: i64,
    reporter: Reporter,
}

impl Relative {
    pub(super) fn open(
        description: &Description,
        reporter: Reporter,
        disk: Disk,
        mode: Mode,
    ) -> Attempt<Self> {
        if mode == Mode::Output {
            disk.set_length(0)?;
        }
        let size = disk.length()?;
        let mark_bytes = if description.conventions.has_line_ends() { 2 } else { LENGTH_BYTES };
        let slot_bytes = description.max + mark_bytes;
        let mut file = Self {
            window: Window::new(disk),
            description: description.clone(),
            slot_bytes,
            slots: size.div_ceil(slot_bytes as u64) as i64,
            position: Position::Opened,
            current: 0,
            last_written: 0,
            reporter,
        };
        if size > 0 {
            file.check_format(size)?;
        }
        if mode == Mode::Extend {
            file.last_written = file.find(Relation::Last, 0)?.unwrap_or(0);
        }
        Ok(file)
    }

    fn check_format(&mut self, size: u64) -> Attempt<()> {
        if self.window.get(0, INDEXED_MARK.len())?.starts_with(INDEXED_MARK) {
            return Err(Failure::because(Status::OTHER_FORMAT, "it is an indexed file"));
        }
        let Description { max, min, conventions, .. } = self.description;
        if conventions.has_line_ends() {
            while self.slots > 0 && self.slot(self.slots)?.iter().all(|&byte| byte == CONTROL_Z) {
                self.slots -= 1;
            }
            return Ok(());
        }
        // Slots of another size show in the first few lengths, or in the size of the file.
        let is_whole = min.is_some() || size.is_multiple_of(self.slot_bytes as u64);
        let mut fits = is_whole;
        for number in 1..=self.slots.min(64) {
            match self.length(number) {
                Ok(length) => fits |= length == Some(max) && number < self.slots,
                Err(failure) if failure.status == Status::PERMANENT_ERROR => {
                    fits = false;
                    break;
                }
                Err(failure) => return Err(failure),
            }
        }
        if !fits {
            let cause = format!("it is not a relative file with records of {max} bytes");
            return Err(Failure::because(Status::OTHER_FORMAT, cause));
        }
        Ok(())
    }

    /// Gives the number and the length of the record.
    #[track_caller]
    pub(super) fn read(&mut self, direction: Direction, area: &mut [u8]) -> Attempt<(i64, usize)> {
        if self.description.conventions.repeats_at_end
            && self.position == Position::Ended(direction)
        {
            return Err(Status::AT_END.into());
        }
        let relation = self.position.step(direction)?;
        let number = self.find(relation, self.current)?.ok_or(Status::AT_END)?;
        if self.exceeds_key(number) {
            return Err(Status::NUMBER_TOO_LARGE.into());
        }
        Ok((number, self.read_key(number, area)?))
    }

    #[track_caller]
    pub(super) fn read_key(&mut self, number: i64, area: &mut [u8]) -> Attempt<usize> {
        self.position = Position::Lost;
        let length = self.length(number)?.ok_or(Status::NOT_FOUND)?;
        let conventions = self.description.conventions;
        let slot = self.slot(number)?;
        if conventions.has_line_ends() {
            let (record, mark) = slot.split_at(length.min(slot.len()));
            deliver(record, area);
            if mark != b"\r\n" {
                self.reporter.missing_end_mark(number as u64);
            }
        } else {
            let Some(record) = slot.get(LENGTH_BYTES..LENGTH_BYTES + length) else {
                return Err(damaged(number));
            };
            deliver(record, area);
        }
        self.position = Position::Read;
        self.current = number;
        Ok(length)
    }

    pub(super) fn start(&mut self, relation: Relation, number: i64) -> Attempt {
        self.position = Position::Lost;
        self.current = self.find(relation, number)?.ok_or(Status::NOT_FOUND)?;
        self.position = Position::Found;
        Ok(Status::SUCCESS)
    }

    /// Writes after the last record, and gives the new one's number. `key` is the relative key.
    pub(super) fn append(&mut self, record: &[u8], key: i64) -> Attempt<i64> {
        if self.description.conventions.checks_key_order
            && self.description.key_limit.is_some()
            && key < self.last_written
        {
            return Err(Status::OUT_OF_SEQUENCE.into());
        }
        let number = self.last_written + 1;
        if self.exceeds_key(number) {
            return Err(Status::KEY_OUT_OF_BOUNDS.into());
        }
        self.write(number, record)?;
        self.last_written = number;
        Ok(number)
    }

    pub(super) fn write(&mut self, number: i64, record: &[u8]) -> Attempt {
        if number < 1 || number.checked_mul(self.slot_bytes as i64).is_none() {
            return Err(Status::KEY_OUT_OF_BOUNDS.into());
        }
        if self.length(number)?.is_some() {
            return Err(Status::DUPLICATE.into());
        }
        let leaves_gap = number > self.slots + 1;
        if leaves_gap {
            // Earlier records must not be discarded with this one.
            self.window.flush()?;
        }
        if self.description.conventions.has_line_ends() {
            for skipped in self.slots + 1..number {
                self.clear(skipped)?;
            }
        }
        self.store(number, record)?;
        if leaves_gap {
            // A wild number may lie beyond the largest file; that is this WRITE's failure alone.
            if let Err(error) = self.window.flush() {
                self.window.discard();
                return Err(Failure::because(Status::KEY_OUT_OF_BOUNDS, error.to_string()));
            }
        }
        self.slots = self.slots.max(number);
        Ok(Status::SUCCESS)
    }

    /// Replaces the record with this number, or else the last one read.
    pub(super) fn rewrite(&mut self, number: Option<i64>, record: &[u8]) -> Attempt {
        let number = self.existing(number)?;
        self.store(number, record)
    }

    pub(super) fn delete(&mut self, number: Option<i64>) -> Attempt {
        let number = self.existing(number)?;
        self.clear(number)
    }

    pub(super) fn disk(&self) -> &Disk {
        self.window.disk()
    }

    pub(super) fn flush(&mut self) -> Attempt<()> {
        Ok(self.window.flush()?)
    }

    pub(super) fn commit(&mut self) -> Attempt<()> {
        Ok(self.window.commit()?)
    }

    fn existing(&mut self, number: Option<i64>) -> Attempt<i64> {
        let number = number.unwrap_or(self.current);
        self.length(number)?.ok_or(Status::NOT_FOUND)?;
        Ok(number)
    }

    fn exceeds_key(&self, number: i64) -> bool {
        self.description.key_limit.is_some_and(|limit| number > limit)
    }

    fn find(&mut self, relation: Relation, key: i64) -> Attempt<Option<i64>> {
        let (mut number, step) = match relation {
            Relation::Equal => return Ok(self.length(key)?.map(|_| key)),
            Relation::First => (1, 1),
            Relation::GreaterOrEqual => (key.max(1), 1),
            Relation::Greater => (key.saturating_add(1).max(1), 1),
            Relation::Last => (self.slots, -1),
            Relation::LessOrEqual => (key.min(self.slots), -1),
            Relation::Less => (key.saturating_sub(1).min(self.slots), -1),
        };
        while (1..=self.slots).contains(&number) {
            if self.length(number)?.is_some() {
                return Ok(Some(number));
            }
            number += step;
        }
        Ok(None)
    }

    /// The length of the record with this number, if there is one.
    fn length(&mut self, number: i64) -> Attempt<Option<usize>> {
        if !(1..=self.slots).contains(&number) {
            return Ok(None);
        }
        let Description { max, conventions, .. } = self.description;
        let slot = self.slot(number)?;
        if conventions.has_line_ends() {
            let is_empty =
                slot.iter().take(max).all(|&b| b == 0xFF) || slot.iter().all(|&b| b == 0);
            return Ok((!is_empty).then_some(max));
        }
        match slot.first_chunk().map(|&bytes| u64::from_le_bytes(bytes)) {
            Some(0) => Ok(None),
            Some(length) if length <= max as u64 => Ok(Some(length as usize)),
            _ => Err(damaged(number)),
        }
    }

    fn slot(&mut self, number: i64) -> Attempt<&[u8]> {
        let bytes = self.window.get(self.offset(number), self.slot_bytes)?;
        Ok(&bytes[..bytes.len().min(self.slot_bytes)])
    }

    fn store(&mut self, number: i64, record: &[u8]) -> Attempt {
        let length = self.description.padded_length(record.len());
        if length == 0 {
            return Err(Status::WRONG_LENGTH.into());
        }
        let slot = self.window.put(self.offset(number), self.slot_bytes)?;
        if self.description.conventions.has_line_ends() {
            deliver_padded(record, slot);
            slot[self.description.max..].copy_from_slice(b"\r\n");
        } else {
            slot[..LENGTH_BYTES].copy_from_slice(&(length as u64).to_le_bytes());
            deliver_padded(record, &mut slot[LENGTH_BYTES..]);
        }
        Ok(Status::SUCCESS)
    }

    fn clear(&mut self, number: i64) -> Attempt {
        if self.description.conventions.has_line_ends() {
            return self.store(number, &vec![0xFF; self.description.max]);
        }
        self.window.put(self.offset(number), LENGTH_BYTES)?.fill(0);
        Ok(Status::SUCCESS)
    }

    fn offset(&self, number: i64) -> u64 {
        (number - 1) as u64 * self.slot_bytes as u64
    }
}

fn damaged(number: i64) -> Failure {
    let cause = format!("record {number} is damaged or cut short");
    Failure::because(Status::PERMANENT_ERROR, cause)
}
