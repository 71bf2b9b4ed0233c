//! Noticing the signs that a text transfer from a mainframe leaves, which would be misread.

use std::ops::Range;

use super::File;
use super::layout::{Layout, Span};
use super::settings::{Format, format_variable};

/// +0 to +9, and then -0 to -9.
pub(super) const PUNCHED: &[u8; 20] = b"{ABCDEFGHI}JKLMNOPQR";
/// The same digits as a program holds them.
pub(super) const NATIVE: &[u8; 20] = b"0123456789pqrstuvwxy";

/// Looks at the signed DISPLAY fields of records.
#[derive(Debug)]
pub(super) struct SignWatch {
    layout: Layout,
    /// In any of the layouts.
    fields: Vec<Range<usize>>,
}

/// A field with an overpunched sign.
pub(super) struct Sighting {
    pub field: Range<usize>,
    /// Where all the signs of its record are.
    pub signs: Vec<usize>,
}

impl SignWatch {
    /// There is none for records with no signed DISPLAY field.
    pub(super) fn of(spans: &[Span], length: usize) -> Option<Box<Self>> {
        let fields = Span::signed_fields(spans);
        (!fields.is_empty()).then(|| Box::new(Self { layout: Layout::new(spans, length), fields }))
    }

    pub(super) fn look_at(&self, record: &[u8]) -> Option<Sighting> {
        if self.fields.iter().any(|field| is_punched(record, field)) {
            self.confirm(record)
        } else {
            None
        }
    }

    /// Only the layout that the record fits counts.
    #[cold]
    fn confirm(&self, record: &[u8]) -> Option<Sighting> {
        let meaning = |byte| match PUNCHED.iter().position(|&punched| punched == byte) {
            Some(digit) => [byte, NATIVE[digit]],
            None => [byte, byte],
        };
        let chosen = self.layout.chosen_signed_fields(record, meaning);
        // Where the bytes may be text instead, `12A` is more likely a code than a number.
        let is_telling =
            |field: &&Range<usize>| field.len() > 4 || matches!(record[field.end - 1], b'{' | b'}');
        let is_punched = |field: &&Range<usize>| is_punched(record, field);
        let certain = self.layout.signed_fields().iter().find(is_punched);
        let field = certain.or_else(|| chosen.iter().filter(is_punched).find(is_telling))?;
        let all = self.layout.signed_fields().iter().chain(&chosen);
        let mut signs: Vec<_> = all.map(|field| field.end - 1).collect();
        signs.sort_unstable();
        Some(Sighting { field: field.clone(), signs })
    }
}

#[inline]
fn is_punched(record: &[u8], field: &Range<usize>) -> bool {
    match record.get(field.clone()) {
        Some([b'{' | b'}']) => true,
        // A lone digit, or the first of a number whose sign leads. A letter within a word is neither.
        Some([b'A'..=b'R']) => {
            let beside = [field.start.wrapping_sub(1), field.end].map(|at| record.get(at));
            beside.iter().flatten().any(|byte| byte.is_ascii_digit())
                || !beside.iter().flatten().any(|byte| byte.is_ascii_alphabetic())
        }
        Some([digits @ .., b'{' | b'}' | b'A'..=b'R']) => {
            let digits = digits.trim_ascii_start();
            !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
        }
        _ => false,
    }
}

impl File {
    /// Warns, once, of a record that has just been read with such a sign.
    #[inline]
    #[track_caller]
    pub(super) fn watch_signs(&mut self, area: &[u8]) {
        if let Some(watch) = &self.sign_watch
            && let Some(sighting) = watch.look_at(&area[..self.record_length.min(area.len())])
        {
            self.warn_of_sign(&sighting, area);
        }
    }

    #[cold]
    #[track_caller]
    fn warn_of_sign(&mut self, sighting: &Sighting, record: &[u8]) {
        self.sign_watch = None;
        let Some(host) = &self.host else { return };
        let advice = if self.description.is_sequential() {
            let format = Format::of(host, &self.name).unwrap_or_default();
            let format = Format { has_overpunch: true, ..format };
            format!("set {}={format}", format_variable(&self.name))
        } else {
            let flags: String = sighting.signs.iter().map(|at| format!(" --sign {at}")).collect();
            format!("export the file, and import it with --format overpunch{flags}")
        };
        host.warn(&format!(
            "{}: \"{}\" at offset {} has a mainframe's overpunch sign, so it is misread; {advice}",
            self.name,
            record[sighting.field.clone()].escape_ascii(),
            sighting.field.start,
        ));
    }
}
