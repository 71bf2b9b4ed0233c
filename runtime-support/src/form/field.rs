//! A field: its place, its edits and its text.

use super::Style;
use crate::{calendar, figure};

/// Names a field of a form, or one occurrence of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FieldId {
    pub(crate) index: usize,
    pub(crate) occurrence: Option<i64>,
}

impl FieldId {
    /// The field that was added after `index` others. In an array, this means the current
    /// occurrence: that of the cursor, in whichever array it is, or else the first.
    #[must_use]
    pub const fn new(index: usize) -> Self {
        Self { index, occurrence: None }
    }

    /// One occurrence, counted from 1. A fraction is dropped.
    #[must_use]
    pub fn at(self, occurrence: impl Into<f64>) -> Self {
        Self { occurrence: Some(occurrence.into() as i64), ..self }
    }
}

/// Which characters can be typed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Filter {
    #[default]
    Any,
    Digits,
    Numeric,
}

#[derive(Clone, Copy, Debug)]
enum Case {
    Upper,
    Lower,
}

/// A place for text on a form, or an array of them.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Field {
    pub(crate) name: String,
    /// The row and column of the first occurrence, unless it is off the screen.
    pub(super) origin: Option<(usize, usize)>,
    step: (usize, usize),
    pub(super) length: usize,
    pub(crate) values: Vec<String>,
    pub(super) style: Style,
    case: Option<Case>,
    filter: Filter,
    prompt: Option<char>,
    mask: Option<char>,
    pub(crate) decimals: Option<usize>,
    pub(crate) date_format: Option<String>,
    pub(super) record_position: Option<usize>,
    pub(super) is_system_date: bool,
    pub(super) is_protected: bool,
    pub(super) is_hidden: bool,
    pub(super) is_right_justified: bool,
    pub(super) is_auto_tab: bool,
    is_required: bool,
    must_fill: bool,
    counts_bytes: bool,
}

impl Field {
    /// An empty field of `length` characters, which the user can type in.
    pub fn new(row: usize, column: usize, length: usize) -> Self {
        Self { origin: Some((row.max(1), column.max(1))), ..Self::off_screen(length) }
    }

    /// A value that belongs to the form but has no place or number on it.
    pub fn off_screen(length: usize) -> Self {
        Self { length, values: vec![String::new()], ..Self::default() }
    }

    /// Gives it the name by which [`Form::find`](super::Form::find) knows it.
    pub fn named(self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self }
    }

    /// Makes it an array, with each occurrence `rows` below the one before.
    pub fn down(mut self, occurrences: usize, rows: usize) -> Self {
        self.values.resize(occurrences.max(1), String::new());
        Self { step: (rows, 0), ..self }
    }

    /// Makes it an array along its row, with `gap` columns between occurrences.
    pub fn across(self, occurrences: usize, gap: usize) -> Self {
        Self { step: (0, self.length + gap), ..self.down(occurrences, 0) }
    }

    /// Gives its first occurrences their first text.
    pub fn values<'a>(mut self, values: impl IntoIterator<Item = &'a str>) -> Self {
        self.values.iter_mut().zip(values).for_each(|(kept, value)| value.clone_into(kept));
        self
    }

    /// Shows it in these colours and attributes.
    pub fn style(self, style: Style) -> Self {
        Self { style, ..self }
    }

    /// Turns typed letters to upper case.
    pub fn upper_case(self) -> Self {
        Self { case: Some(Case::Upper), ..self }
    }

    /// Turns typed letters to lower case.
    pub fn lower_case(self) -> Self {
        Self { case: Some(Case::Lower), ..self }
    }

    /// Lets only digits be typed.
    pub fn digits(self) -> Self {
        Self { filter: Filter::Digits, ..self }
    }

    /// Lets only digits, signs, points, commas and blanks be typed.
    pub fn numeric(self) -> Self {
        Self { filter: Filter::Numeric, ..self }
    }

    /// Holds a right-justified number with this many decimals, or nothing.
    pub fn amount(self, decimals: usize) -> Self {
        Self { decimals: Some(decimals), ..self.numeric().right_justified() }
    }

    /// Holds a date in a format made of `MM`, `MMM`, `DD`, `YY`, `YYYY` and `DOW`, or nothing.
    pub fn date(self, format: &str) -> Self {
        Self { date_format: Some(format.to_owned()), ..self }
    }

    /// Holds a date, which becomes today's whenever the field is emptied.
    pub fn system_date(self, format: &str) -> Self {
        Self { is_system_date: true, ..self.date(format) }
    }

    /// Shows its text at the right. Typing in it starts afresh.
    pub fn right_justified(self) -> Self {
        Self { is_right_justified: true, ..self }
    }

    /// Keeps the cursor out.
    pub fn protected(self) -> Self {
        Self { is_protected: true, ..self }
    }

    /// Shows nothing of it.
    pub fn hidden(self) -> Self {
        Self { is_hidden: true, ..self }
    }

    /// Shows `mask` for each of its characters.
    pub(crate) fn masked(self, mask: char) -> Self {
        Self { mask: Some(mask), ..self }
    }

    /// Shows `prompt` in its unused columns.
    pub(crate) fn prompt(self, prompt: char) -> Self {
        Self { prompt: Some(prompt), ..self }
    }

    /// Refuses to be left empty.
    pub fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    /// Refuses to be left partly filled.
    pub fn must_fill(self) -> Self {
        Self { must_fill: true, ..self }
    }

    /// Acts on its last character as on Enter in a form that Enter steps through.
    pub fn auto_tab(self) -> Self {
        Self { is_auto_tab: true, ..self }
    }

    /// Takes no more typed text than fits in `length` bytes of UTF-8.
    pub(crate) fn counting_bytes(self) -> Self {
        Self { counts_bytes: true, ..self }
    }

    /// Binds it to the bytes of a record from `position`, counted from 1. Occurrences follow one
    /// another there.
    pub fn bound_to(self, position: usize) -> Self {
        Self { record_position: Some(position.max(1)), ..self.counting_bytes() }
    }

    /// The row and column of an occurrence, counted from 0.
    pub(super) fn place(&self, occurrence: usize) -> Option<(usize, usize)> {
        let (row, column) = self.origin?;
        Some((row + occurrence * self.step.0, column + occurrence * self.step.1))
    }

    /// What a typed character becomes, unless it is refused.
    pub(super) fn admit(&self, letter: char) -> Option<char> {
        let is_allowed = match self.filter {
            Filter::Any => true,
            Filter::Digits => letter.is_ascii_digit(),
            Filter::Numeric => letter.is_ascii_digit() || "+-., ".contains(letter),
        };
        let cased: Vec<char> = match self.case {
            Some(Case::Upper) => letter.to_uppercase().collect(),
            Some(Case::Lower) => letter.to_lowercase().collect(),
            None => Vec::new(),
        };
        is_allowed.then_some(if let [cased] = cased[..] { cased } else { letter })
    }

    pub(super) fn width_of(&self, text: &str) -> usize {
        if self.counts_bytes { text.len() } else { text.chars().count() }
    }

    /// What the field keeps of a text that the program stores.
    pub(super) fn stored(&self, text: &str) -> String {
        let text = if self.is_right_justified { text.trim_start_matches(' ') } else { text };
        match self.decimals {
            Some(decimals) if text.contains(|c: char| c.is_ascii_digit()) => {
                let value = figure::read(text);
                let amount = figure::write(value, decimals);
                // A cut amount would be another amount.
                let fits = value.is_finite() && amount.len() <= self.length;
                if fits { amount } else { "*".repeat(self.length) }
            }
            _ => {
                let end = text.char_indices().nth(self.length).map_or(text.len(), |(end, _)| end);
                text[..end].trim_end_matches(' ').to_owned()
            }
        }
    }

    /// The tidy form of a typed text, or why it is refused.
    pub(super) fn checked(&self, text: &str, last_year: i16) -> Result<String, String> {
        if text.trim().is_empty() {
            let refusal = || "An entry is required.".to_owned();
            return if self.is_required { Err(refusal()) } else { Ok(String::new()) };
        }
        if self.must_fill && self.width_of(text) < self.length {
            return Err("The field must be filled.".to_owned());
        }
        if let Some(format) = &self.date_format {
            let date = calendar::read(text, format, last_year)
                .ok_or(format!("Enter a date as {format}."))?;
            // The weekday of a date that was not given in full means nothing.
            let has_weekday = format.to_uppercase().contains("DOW");
            return Ok(self.stored(&if has_weekday {
                text.into()
            } else {
                calendar::write(date, format)
            }));
        }
        if self.decimals.is_some() && !figure::is_amount(text.trim()) {
            return Err("Enter a number, such as 1234.50.".to_owned());
        }
        let stored = self.stored(text);
        if self.decimals.is_some() && stored.starts_with('*') {
            return Err("The amount is too large for the field.".to_owned());
        }
        Ok(stored)
    }

    /// The field's columns. While it is typed in, its text stays at the left.
    pub(super) fn shown(&self, text: &str, is_being_typed: bool) -> String {
        let letters = text.chars().map(|letter| self.mask.unwrap_or(letter));
        let spare = self.length.saturating_sub(text.chars().count());
        let padding = std::iter::repeat_n(self.prompt.unwrap_or(' '), spare);
        if self.is_right_justified && !is_being_typed {
            padding.chain(letters).collect()
        } else {
            letters.chain(padding).collect()
        }
    }
}
