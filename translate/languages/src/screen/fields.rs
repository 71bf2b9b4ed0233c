//! Reads the fields of a screen file, and finds their places in the picture.

use std::collections::HashMap;

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::Span;

use super::Field;
use super::table::Table;

pub(super) const MOST_ROWS: usize = 200;
pub(super) const MOST_COLUMNS: usize = 250;
const LONGEST_ENTRY: usize = 65_535;
const MOST_OCCURRENCES: usize = 10_000;
const COLOURS: [&str; 8] = ["Black", "Blue", "Green", "Cyan", "Red", "Magenta", "Yellow", "White"];
/// Keys that are also the names of the runtime's builder methods.
const FLAGS: [&str; 10] = [
    "upper_case",
    "lower_case",
    "digits",
    "numeric",
    "right_justified",
    "protected",
    "hidden",
    "required",
    "must_fill",
    "auto_tab",
];

/// The picture, and the cells that fields have taken. Places count from 1.
pub(super) struct Canvas {
    rows: Vec<Vec<char>>,
    taken: HashMap<(usize, usize), Span>,
    /// Some field has no `row` and `column`, and so depends on the underscores before it.
    is_dealt: bool,
}

impl Canvas {
    pub(super) fn new(picture: &str) -> Self {
        let rows =
            picture.lines().take(MOST_ROWS).map(|row| row.chars().take(MOST_COLUMNS).collect());
        Self { rows: rows.collect(), taken: HashMap::new(), is_dealt: false }
    }

    pub(super) fn rows(self) -> Vec<String> {
        self.rows.iter().map(|row| String::from_iter(row).trim_end().to_owned()).collect()
    }

    /// The first underscores that no field took, if that may have put a field in the wrong place.
    pub(super) fn left_over(&self) -> Option<(usize, usize)> {
        for (row, letters) in (1..).zip(&self.rows).filter(|_| self.is_dealt) {
            let is_word =
                |at: usize| letters.get(at).is_some_and(|letter| letter.is_alphanumeric());
            let is_in_word = |at: usize| at > 0 && is_word(at - 1) && is_word(at + 1);
            if let Some(at) = (0..letters.len()).find(|&at| letters[at] == '_' && !is_in_word(at)) {
                return Some((row, at + 1));
            }
        }
        None
    }

    fn first_underscore(&self) -> Option<(usize, usize)> {
        let column = |row: &Vec<char>| row.iter().position(|&letter| letter == '_');
        (1..).zip(&self.rows).find_map(|(number, row)| Some((number, column(row)? + 1)))
    }

    fn underscores_at(&self, (row, column): (usize, usize)) -> usize {
        let letters = self.rows.get(row - 1).into_iter().flatten().skip(column - 1);
        letters.take_while(|&&letter| letter == '_').count()
    }

    fn take(&mut self, (row, column): (usize, usize), field: &Field) -> Result<(), Diagnostic> {
        let error = |what: &str| Diagnostic::error(field.span, format!("this field {what}"));
        if row > MOST_ROWS || column + field.length - 1 > MOST_COLUMNS {
            return Err(error(&format!("runs past row {MOST_ROWS} or column {MOST_COLUMNS}")));
        }
        for column in column..column + field.length {
            let place = || format!("at row {row}, column {column}");
            if let Some(other) = self.taken.insert((row, column), field.span) {
                return Err(
                    error(&format!("overlaps another {}", place())).related(other, "the other")
                );
            }
            match self.rows.get_mut(row - 1).and_then(|letters| letters.get_mut(column - 1)) {
                Some(letter @ ('_' | ' ')) => *letter = ' ',
                Some(_) => return Err(error(&format!("covers the picture's text {}", place()))),
                None => {}
            }
        }
        Ok(())
    }
}

pub(super) fn on_screen(table: &mut Table, canvas: &mut Canvas) -> Field {
    let mut field = contents(table);
    field.is_across = table.choice("direction", &["down", "across"]) == Some("across");
    field.distance =
        table.number("distance", usize::from(!field.is_across)..=MOST_COLUMNS).unwrap_or(1);
    field.flags = FLAGS.into_iter().filter(|flag| table.flag(flag)).collect();
    field.colours = ["colour", "background"].map(|key| table.choice(key, &COLOURS));
    field.attributes =
        table.choices("attributes", &["bold", "dim", "underline", "blink", "reverse"]);
    field.position = table.number("position", 1..=LONGEST_ENTRY);
    field.entry = table.hook("entry");
    field.validation = table.hook("validation");
    field.procedure = table.hook("procedure");
    if field.flags.starts_with(&["upper_case", "lower_case"]) {
        table.refuse("lower_case", "a field cannot be in both upper and lower case");
    }
    let origin =
        match (table.number("row", 1..=MOST_ROWS), table.number("column", 1..=MOST_COLUMNS)) {
            (Some(row), Some(column)) => Some((row, column)),
            (None, None) => {
                canvas.is_dealt = true;
                canvas.first_underscore()
            }
            _ => None,
        };
    let length = table.number("length", 1..=MOST_COLUMNS);
    field.length = length.or(origin.map(|origin| canvas.underscores_at(origin))).unwrap_or(0);
    field.origin = origin;
    match origin {
        Some((row, column)) if field.length > 0 => {
            let place = |count| match field.is_across {
                true => (row, column + count * (field.length + field.distance)),
                false => (row + count * field.distance, column),
            };
            let taken =
                (0..field.occurrences).try_for_each(|count| canvas.take(place(count), &field));
            table.errors.extend(taken.err());
            check_lengths(table, &field);
        }
        _ if !table.errors.is_empty() => {}
        Some(_) => table
            .refuse("column", "the picture has no underscores here, so the field needs a `length`"),
        None => table.refuse(
            "row",
            "this field needs a `row` and a `column`, or free underscores in the picture",
        ),
    }
    field
}

pub(super) fn ldb_entry(table: &mut Table) -> Field {
    let mut field = contents(table);
    field.length = table.number("length", 1..=LONGEST_ENTRY).unwrap_or(LONGEST_ENTRY);
    if field.name.is_none() {
        table.refuse("name", "an LDB entry needs a `name`");
    }
    check_lengths(table, &field);
    field
}

/// What fields and LDB entries have in common.
fn contents(table: &mut Table) -> Field {
    let (name, values) = (table.text("name"), table.texts("value"));
    let is_name = |name: &String| {
        name.starts_with(char::is_alphabetic)
            && name.chars().all(|letter| letter.is_alphanumeric() || "_.$".contains(letter))
    };
    if !name.as_ref().is_none_or(is_name) {
        table.refuse("name", "a name is a letter, then letters, digits, `_`, `.` or `$`");
    }
    let is_system_date = table.flag("system_date");
    let field = Field {
        name,
        span: table.span_of("name"),
        occurrences: table
            .number("occurrences", 1..=MOST_OCCURRENCES)
            .unwrap_or(values.len().max(1)),
        values,
        decimals: table.number("decimals", 0..=15),
        date_format: table.text("date").or_else(|| is_system_date.then(|| "MM/DD/YY".to_owned())),
        is_system_date,
        ..Field::default()
    };
    if let Some(format) = field.date_format.as_deref().map(str::to_uppercase) {
        if !["MM", "DD", "YY", "DOW"].iter().any(|part| format.contains(part)) {
            table.refuse("date", "a date format needs one of MM, MMM, DD, YY, YYYY and DOW");
        }
        if field.decimals.is_some() {
            table.refuse("date", "a field cannot be both a date and an amount");
        }
    }
    field
}

fn check_lengths(table: &mut Table, field: &Field) {
    let (length, is_long) = (field.length, |text: &String| text.chars().count() > field.length);
    if field.values.len() > field.occurrences {
        table.refuse("value", "there are more values than occurrences");
    }
    if field.values.iter().any(is_long) {
        table.refuse("value", format!("a value is longer than the field's {length} characters"));
    }
    if field.date_format.iter().any(is_long) {
        table.refuse("date", format!("the date is longer than the field's {length} characters"));
    }
    if field.decimals.is_some_and(|decimals| decimals > 0 && decimals + 2 > length) {
        table.refuse("decimals", format!("no such amount fits in the field's {length} characters"));
    }
}
