//! The document in memory, and the editor's commands on it.

mod buffer;
mod files;
mod glossary;
mod keys;
mod search;
mod tabs;
#[cfg(test)]
mod tests;

pub use search::Answer;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::disk::Form;
use super::{Disk, at_caller, text_of};
use crate::Result;
use buffer::Buffer;
use search::Search;

/// The text that is being edited, with a cursor that faces forward or backward.
///
/// Its lines end in LF, whatever its files use. It holds at most 64 MB; a method that would pass
/// that gives a fault, as does one whose file cannot be read or written.
#[derive(Debug)]
pub struct Document {
    disk: Disk,
    buffer: Buffer,
    cursor: usize,
    faces_backward: bool,
    /// No `B` or `E` has settled the direction since the start or `NY`, and the manual does not.
    is_direction_assumed: bool,
    /// Nor has there been a search or a `D`.
    is_fresh: bool,
    changes_case: bool,
    /// What `W` and `X` took, the leftmost character last.
    deleted: Vec<char>,
    last_search: Option<Search>,
    /// The length of the match that the last search left the cursor on, until the cursor moves.
    match_at_cursor: Option<usize>,
    /// The file that the name `=` stands for.
    file_name: Option<String>,
    /// How the first file that was loaded is written, for a save that makes a new file.
    form: Option<Form>,
    glossary: BTreeMap<char, String>,
    tab_stops: BTreeSet<u16>,
}

impl Document {
    /// An empty document whose files are on `disk`. It faces backward, so that a search straight
    /// after a load covers what was loaded.
    #[must_use]
    pub fn new(disk: &Disk) -> Self {
        Self {
            disk: disk.clone(),
            buffer: Buffer::default(),
            cursor: 0,
            faces_backward: true,
            is_direction_assumed: true,
            is_fresh: true,
            changes_case: false,
            deleted: Vec::new(),
            last_search: None,
            match_at_cursor: None,
            file_name: None,
            form: None,
            glossary: BTreeMap::new(),
            tab_stops: BTreeSet::new(),
        }
    }

    /// A copy of the whole text.
    #[must_use]
    pub fn text(&self) -> String {
        text_of(self.buffer.halves().concat())
    }

    /// Inserts `text`, and leaves the cursor after it.
    #[track_caller]
    pub fn insert(&mut self, text: &str) -> Result<()> {
        at_caller(self.splice(self.cursor..self.cursor, text))
    }

    /// `NY`: empties the document, and faces forward.
    pub fn clear(&mut self) {
        self.buffer.clear();
        self.form = None;
        self.go_to_start();
        self.is_direction_assumed = true;
        self.is_fresh = true;
    }

    /// `B`: goes to the start and faces forward.
    pub fn go_to_start(&mut self) {
        self.go_to(0);
        self.faces_backward = false;
        self.is_direction_assumed = false;
    }

    /// `E`: goes to the end and faces backward.
    pub fn go_to_end(&mut self) {
        self.go_to(self.buffer.len());
        self.faces_backward = true;
        self.is_direction_assumed = false;
    }

    /// `D`: faces the other way.
    pub fn turn_around(&mut self) {
        self.faces_backward = !self.faces_backward;
        self.is_fresh = false;
    }

    pub(super) fn disk(&self) -> &Disk {
        &self.disk
    }

    fn go_to(&mut self, at: usize) {
        (self.cursor, self.match_at_cursor, self.changes_case) = (at, None, false);
    }

    #[inline]
    fn splice(&mut self, range: Range<usize>, text: &str) -> Result<()> {
        let end = range.start + text.len();
        self.buffer.replace(range, text.as_bytes())?;
        self.go_to(end);
        Ok(())
    }
}
