//! The program in the workspace, as the text of its lines.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::Path;

use rekindle_base::diagnostic::Severity;
use rekindle_base::source::{Sources, Span};
use rekindle_languages::basic::{LAST_LINE, TypedLine, split_number};

use crate::console;
use crate::failure::{Failure, Result};

/// Each statement, by its number.
#[derive(Debug, Default)]
pub(super) struct Listing(pub BTreeMap<u16, String>);

/// Shows what is wrong with a numbered line, if anything is.
fn check(text: &str, origin: &str) -> Result<()> {
    let mut sources = Sources::default();
    let file = sources.add(origin.as_ref(), text);
    TypedLine::of(text, Span::new(file, 0, text.len())).map(drop).map_err(|error| {
        console::show(&[*error], &sources, Severity::Error);
        Failure::Reported
    })
}

impl Listing {
    /// A saved program. Lines with mistakes are shown and kept, so that they can be retyped.
    pub(super) fn read(path: &Path) -> Result<Self> {
        let (mut sources, mut listing) = (Sources::default(), Self::default());
        let file = console::read(&mut sources, path)?;
        for (line, count) in
            sources[file].text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty())
        {
            match split_number(line) {
                Some((number, statement)) => {
                    if listing.put(number, statement) {
                        let _ = check(line, &path.to_string_lossy());
                    }
                }
                None if listing.0.is_empty() => {}
                None => console::say(&format!(
                    "warning: {}:{count} has no line number, and is left out",
                    path.display()
                )),
            }
        }
        Ok(listing)
    }

    /// Stores a line, or deletes it if it is empty. Says whether it is there now.
    fn put(&mut self, number: u16, statement: &str) -> bool {
        match statement.trim() {
            "" => self.0.remove(&number),
            statement => self.0.insert(number, statement.to_owned()),
        };
        self.0.contains_key(&number)
    }

    /// Takes a typed line, unless it has a mistake.
    pub(super) fn enter(&mut self, line: &str) -> Result<()> {
        let numbered = split_number(line);
        if numbered.is_none_or(|(_, statement)| !statement.is_empty()) {
            check(line, "typed")?;
        }
        numbered.into_iter().for_each(|(number, statement)| _ = self.put(number, statement));
        Ok(())
    }

    pub(super) fn lines(&self, range: RangeInclusive<u16>) -> impl Iterator<Item = String> {
        let lines = self.0.iter().filter(move |(number, _)| range.contains(number));
        lines.map(|(number, statement)| format!("{number}  {statement}\n"))
    }

    pub(super) fn text(&self) -> String {
        self.lines(1..=LAST_LINE).collect()
    }

    pub(super) fn append(&mut self, mut more: Self) -> Result<()> {
        if let (Some(last), Some(first)) = (self.0.keys().last(), more.0.keys().next())
            && first <= last
        {
            return Err(format!("its first line, {first}, does not come after line {last}").into());
        }
        self.0.append(&mut more.0);
        Ok(())
    }

    /// Gives the lines in `range` new numbers, and mends what names them.
    pub(super) fn renumber(
        &mut self,
        start: u16,
        interval: u16,
        range: RangeInclusive<u16>,
    ) -> Result<()> {
        let mut fresh = (u32::from(start)..).step_by(interval.into());
        let new_number = |&old: &u16| {
            (old, range.contains(&old).then(|| fresh.next()).flatten().unwrap_or(old.into()))
        };
        let numbers: BTreeMap<u16, u32> = self.0.keys().map(new_number).collect();
        if !numbers.values().is_sorted_by(|a, b| a < b)
            || numbers.values().any(|&new| new > LAST_LINE.into())
        {
            return Err(
                format!("the new numbers would overlap other lines, or pass {LAST_LINE}").into()
            );
        }
        let mut lines = BTreeMap::new();
        for (old, statement) in &self.0 {
            let mut text = format!("{old} {statement}");
            let line = TypedLine::of(&text, Span::default()).map_err(|error| error.message)?;
            for reference in line.references.iter().rev() {
                let number = reference.number;
                // `RESTORE` means the first line from there on.
                match numbers
                    .range(number..)
                    .next()
                    .filter(|&(&found, _)| found == number || line.is_restore)
                {
                    Some((_, new)) => {
                        text.replace_range(
                            reference.span.start as usize..reference.span.end as usize,
                            &new.to_string(),
                        );
                    }
                    None => {
                        return Err(format!(
                            "line {old} names line {number}, which does not exist"
                        )
                        .into());
                    }
                }
            }
            lines.insert(numbers[old] as u16, text.split_off(old.to_string().len() + 1));
        }
        self.0 = lines;
        Ok(())
    }
}
