//! A form's text and fields, and the values that a program reads and stores.

use std::ops::Range;
use std::time::Duration;

use super::entry::Entry;
use super::{Field, FieldId, Style, Terminal, text_of};
use crate::{Fault, Host, calendar};

/// An occurrence of a field, both counted from 0.
pub(super) type Element = (usize, usize);

/// Text and fields on a terminal.
///
/// A [`FieldId`] that names no field or occurrence of the form stops the program with a fault.
#[derive(Debug)]
pub struct Form {
    pub(super) terminal: Terminal,
    picture: Vec<String>,
    pub(super) fields: Vec<Field>,
    /// What is on the screen, in reading order. A field's number is its place here, from 1.
    pub(super) numbered: Vec<Element>,
    pub(super) entry: Entry,
    pub(crate) status: Option<String>,
    pub(super) is_shown: bool,
    pub(super) enter_transmits: bool,
    pub(super) timeout: Option<Duration>,
}

impl Form {
    /// An empty form on the host's terminal.
    #[must_use]
    pub fn new(host: &Host) -> Self {
        Self {
            terminal: Terminal::of(host),
            picture: Vec::new(),
            fields: Vec::new(),
            numbered: Vec::new(),
            entry: Entry::default(),
            status: None,
            is_shown: false,
            enter_transmits: false,
            timeout: None,
        }
    }

    /// Gives it rows of fixed text, from the top.
    #[must_use]
    pub fn picture<'a>(self, rows: impl IntoIterator<Item = &'a str>) -> Self {
        Self { picture: rows.into_iter().map(str::to_owned).collect(), ..self }
    }

    /// Adds a field. The first to be added is `FieldId::new(0)`.
    #[must_use]
    pub fn field(mut self, field: Field) -> Self {
        let (index, values) = (self.fields.len(), field.values.clone());
        if field.origin.is_some() {
            self.numbered.extend((0..values.len()).map(|occurrence| (index, occurrence)));
        }
        self.fields.push(field);
        self.numbered.sort_by_key(|&(index, occurrence)| self.fields[index].place(occurrence));
        (0..).zip(values).for_each(|(occurrence, value)| self.keep((index, occurrence), &value));
        self
    }

    /// Gives the status line this text when the form is shown.
    #[must_use]
    pub fn status(self, text: &str) -> Self {
        Self { status: Some(text.to_owned()), ..self }
    }

    /// Has Enter transmit from any field. Otherwise it steps on, and transmits from the last.
    #[must_use]
    pub fn enter_transmits(self) -> Self {
        Self { enter_transmits: true, ..self }
    }

    /// Gives [`Key::Timeout`](super::Key::Timeout) when no key comes for this long.
    #[must_use]
    pub(crate) fn timeout(self, limit: Duration) -> Self {
        Self { timeout: Some(limit), ..self }
    }

    /// The terminal that it is on.
    #[must_use]
    pub(crate) fn terminal(&self) -> &Terminal {
        &self.terminal
    }

    /// Paints the form over what the terminal shows. Later stores are painted as they are made.
    pub(super) fn show(&mut self) {
        self.is_shown = true;
        for (row, text) in (1..).zip(&self.picture) {
            self.terminal.put(row, 1, text, Style::PLAIN);
        }
        self.numbered.iter().for_each(|&element| self.paint(element));
        self.status.iter().for_each(|status| self.terminal.set_status(status));
    }

    /// Clears the terminal, shows the form, and starts entry again at the first field.
    ///
    /// # Errors
    /// A fault if a real terminal is too small for it.
    pub(crate) fn open(&mut self) -> crate::Result<()> {
        self.terminal.clear(Style::PLAIN);
        self.restart();
        self.show();
        let (height, width) = self.terminal.size();
        let mut rows = self.picture.len();
        let mut columns = self.picture.iter().map(|row| row.chars().count()).max().unwrap_or(0);
        for &(index, occurrence) in &self.numbered {
            let field = &self.fields[index];
            if let Some((row, column)) = field.place(occurrence).filter(|_| !field.is_hidden) {
                (rows, columns) = (rows.max(row), columns.max(column + field.length - 1));
            }
        }
        if self.terminal.host().is_terminal() && (rows >= height || columns > width) {
            let needs = format!("the form needs {} rows and {columns} columns", rows + 1);
            return Err(
                Fault::unplaced(format!("{needs}; the terminal has {height} and {width}")).into()
            );
        }
        Ok(())
    }

    /// Stops painting the form, and closes the terminal.
    ///
    /// # Errors
    /// As for [`Terminal::close`].
    pub(crate) fn close(&mut self) -> crate::Result<()> {
        self.is_shown = false;
        self.terminal.close()
    }

    pub(super) fn paint(&self, element @ (index, occurrence): Element) {
        let field = &self.fields[index];
        let is_visible = self.is_shown && !field.is_hidden;
        if let Some((row, column)) = field.place(occurrence).filter(|_| is_visible) {
            let shown = field.shown(&field.values[occurrence], self.is_being_typed(element));
            self.terminal.put(row, column, &shown, field.style);
        }
    }

    /// The last year that two digits can mean. A form that shows dates must read today's as today.
    pub(crate) fn last_year(&self) -> i16 {
        const YEARS_AHEAD: i16 = 20;
        let has_dates = self.fields.iter().any(|field| field.date_format.is_some());
        match has_dates.then(|| self.terminal.host().now().year()) {
            Some(year) if year > calendar::LAST_YEAR => year + YEARS_AHEAD,
            _ => calendar::LAST_YEAR,
        }
    }

    /// The field with this name.
    #[must_use]
    pub fn find(&self, name: &str) -> Option<FieldId> {
        self.fields.iter().position(|field| field.name == name).map(FieldId::new)
    }

    /// The occurrence with this number. They count from 1, row by row.
    #[must_use]
    pub(crate) fn by_number(&self, number: usize) -> Option<FieldId> {
        let &(index, occurrence) = self.numbered.get(number.checked_sub(1)?)?;
        Some(FieldId::new(index).at(occurrence as f64 + 1.0))
    }

    #[track_caller]
    pub(crate) fn definition(&self, id: FieldId) -> &Field {
        match self.fields.get(id.index) {
            Some(field) => field,
            None => Fault::new("the form has no such field").raise(),
        }
    }

    #[track_caller]
    pub(crate) fn element(&self, id: FieldId) -> Element {
        let Field { name, values, .. } = self.definition(id);
        match id.occurrence {
            None if values.len() == 1 => (id.index, 0),
            None => match self.focus().map_or(0, |(_, occurrence)| occurrence) {
                current if current < values.len() => (id.index, current),
                current => Fault::new(format!(
                    "`{name}` needs a subscript: the cursor is in occurrence {}, and it has only {}",
                    current + 1,
                    values.len()
                ))
                .raise(),
            },
            Some(number @ 1..) if number <= values.len() as i64 => (id.index, number as usize - 1),
            Some(number) => {
                let last = values.len();
                Fault::new(format!("`{name}` has no occurrence {number}; it has 1 to {last}"))
                    .raise()
            }
        }
    }

    /// A field's text, without the blanks that pad it.
    #[must_use]
    #[track_caller]
    pub fn get(&self, id: FieldId) -> &str {
        let (index, occurrence) = self.element(id);
        &self.fields[index].values[occurrence]
    }

    /// Stores text, which is cut to the field's length. An amount that does not fit becomes stars.
    #[track_caller]
    pub fn set(&mut self, id: FieldId, text: &str) {
        self.keep(self.element(id), text);
    }

    pub(super) fn keep(&mut self, element @ (index, occurrence): Element, text: &str) {
        let field = &mut self.fields[index];
        field.values[occurrence] = match &field.date_format {
            Some(format) if field.is_system_date && text.trim().is_empty() => {
                field.stored(&calendar::write(self.terminal.host().now().date(), format))
            }
            _ => field.stored(text),
        };
        self.paint(element);
    }

    /// Each bound occurrence that lies within a record of `length` bytes, with its bytes.
    fn bindings(&self, length: usize) -> Vec<(Element, Range<usize>)> {
        let bound = |&(index, occurrence): &Element| {
            let field = &self.fields[index];
            let start = field.record_position? - 1 + occurrence * field.length;
            (start < length).then(|| ((index, occurrence), start..length.min(start + field.length)))
        };
        self.numbered.iter().filter_map(bound).collect()
    }

    /// Fills the bound fields from a record.
    pub(crate) fn load(&mut self, record: &[u8]) {
        for (element, bytes) in self.bindings(record.len()) {
            self.keep(element, &text_of(&record[bytes]));
        }
    }

    /// Writes into a record, padded with blanks, the bound fields whose text is not what it gives.
    /// So a field that only shows some bytes again does not undo what was typed in another.
    pub(crate) fn store(&self, record: &mut [u8]) {
        let mut changed = self.bindings(record.len());
        changed.retain(|&((index, occurrence), ref bytes)| {
            let field = &self.fields[index];
            field.stored(&text_of(&record[bytes.clone()])) != field.values[occurrence]
        });
        for ((index, occurrence), bytes) in changed {
            let (field, bytes) = (&self.fields[index], &mut record[bytes]);
            let text = &field.values[occurrence];
            let text = &text[..text.floor_char_boundary(bytes.len())];
            let start = if field.is_right_justified { bytes.len() - text.len() } else { 0 };
            bytes.fill(b' ');
            bytes[start..][..text.len()].copy_from_slice(text.as_bytes());
        }
    }
}
