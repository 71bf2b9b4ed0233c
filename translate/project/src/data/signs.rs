//! Finding the columns of a flat file that hold a mainframe's signs, with no record layout to go by.

use std::collections::BTreeSet;

/// Signs are looked for in this much of each record.
const MOST_COLUMNS: usize = 1 << 15;

#[derive(Default)]
pub(super) struct Survey(Vec<Column>);

#[derive(Clone, Default)]
struct Column {
    /// The records in which the column ends a number, or begins one.
    numbers: u64,
    /// Those in which it is neither a digit nor a sign.
    misfits: u64,
    braces: u64,
    letters: u64,
    different_letters: BTreeSet<u8>,
}

impl Survey {
    pub(super) fn add(&mut self, record: &[u8]) {
        let record = &record[..record.len().min(MOST_COLUMNS)];
        self.0.resize(self.0.len().max(record.len()), Column::default());
        let mut digits_before = 0;
        for (at, (&byte, column)) in record.iter().zip(&mut self.0).enumerate() {
            let is_brace = matches!(byte, b'{' | b'}');
            let leads = || {
                record.get(at + 1..at + 3).is_some_and(|next| next.iter().all(u8::is_ascii_digit))
            };
            if digits_before >= 2 || (digits_before == 1 && is_brace) || leads() {
                column.numbers += 1;
                match byte {
                    b'0'..=b'9' => {}
                    b'{' | b'}' => column.braces += 1,
                    b'A'..=b'R' if digits_before >= 3 => {
                        column.letters += 1;
                        column.different_letters.insert(byte);
                    }
                    b'A'..=b'R' => {}
                    _ => column.misfits += 1,
                }
            }
            digits_before = if byte.is_ascii_digit() { digits_before + 1 } else { 0 };
        }
    }

    pub(super) fn offsets(&self) -> Vec<usize> {
        (0..self.0.len()).filter(|&at| self.0[at].holds_signs()).collect()
    }

    /// Letters after digits could be codes, but hardly braces.
    pub(super) fn is_sure(&self) -> bool {
        self.0.iter().any(|column| column.holds_signs() && column.braces > 0)
    }
}

impl Column {
    fn holds_signs(&self) -> bool {
        // A flag such as M or F has few values; a digit has many.
        let is_varied =
            self.letters > 0 && self.different_letters.len() as u64 >= self.letters.min(3);
        let few_misfit = self.misfits * 10 <= self.numbers;
        self.braces > self.misfits || (few_misfit && (self.braces > 0 || is_varied))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signs_are_told_from_flags_codes_and_text() {
        for (records, offsets, is_sure) in [
            (&["M0010125{", "M0020030J"][..], &[8][..], true),
            (&["HEADER 1985", "x0125{0030}", "x0125A00301"], &[5, 10], true),
            (&["x{125", "xJ030"], &[1], true),
            (&["x0125A", "x0030J", "x00301", "x0031R"], &[5], false),
            (&["0001M", "0002F", "0003M"], &[], false),
            (&["0001Y", "0002N"], &[], false),
            (&["A100", "B200", "C300"], &[], false),
        ] {
            let mut survey = Survey::default();
            for record in records {
                survey.add(record.as_bytes());
            }
            assert_eq!((&*survey.offsets(), survey.is_sure()), (offsets, is_sure), "{records:?}");
        }
    }
}
