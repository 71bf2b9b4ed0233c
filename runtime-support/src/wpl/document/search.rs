//! `F`: find and replace.

use std::ops::Range;

use super::Document;
use crate::wpl::argument::Find;
use crate::wpl::pattern::Matcher;
use crate::wpl::{Pattern, at_caller};
use crate::{Result, Stop};

/// A key that is pressed when a search has stopped at a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// `Y`: replace this match.
    Replace,
    /// Return: go on to the next match.
    Next,
}

/// A search, as `F=` repeats it.
#[derive(Clone, Debug, Default)]
pub(super) struct Search {
    sought: String,
    wildcards: Option<[char; 2]>,
    replacement: Option<String>,
    replaces_all: bool,
}

impl Search {
    fn pattern(&self) -> Pattern<'_> {
        Pattern { text: &self.sought, wildcards: self.wildcards }
    }
}

/// Each search goes from the cursor in the direction that it faces, matches case, and tells
/// whether it found anything.
impl Document {
    /// Moves to the start of the next match. The same search again finds the match after that.
    #[track_caller]
    pub fn find<'a>(&mut self, sought: impl Into<Pattern<'a>>) -> bool {
        // Only a replacement can fail.
        self.search(sought.into(), None, false, &[]).unwrap_or(false)
    }

    /// Replaces the next match, and leaves the cursor after the new text.
    #[track_caller]
    pub fn replace_next<'a>(&mut self, sought: impl Into<Pattern<'a>>, new: &str) -> Result<bool> {
        self.replace_as_answered(sought, new, &[Answer::Replace])
    }

    /// Replaces every match from the cursor on.
    #[track_caller]
    pub fn replace_all<'a>(&mut self, sought: impl Into<Pattern<'a>>, new: &str) -> Result<bool> {
        at_caller(self.search(sought.into(), Some(new), true, &[]))
    }

    /// Stops at the next match, and then does as each answer says.
    #[track_caller]
    pub fn replace_as_answered<'a>(
        &mut self,
        sought: impl Into<Pattern<'a>>,
        new: &str,
        answers: &[Answer],
    ) -> Result<bool> {
        at_caller(self.search(sought.into(), Some(new), false, answers))
    }

    /// `F` with an argument as it is typed, such as `/old/new/A`, or `=` for the last one again.
    #[track_caller]
    pub fn find_as_typed(&mut self, argument: &str, answers: &[Answer]) -> Result<bool> {
        if Find::repeats(argument) {
            let Some(last) = self.last_search.clone() else {
                return Err(Stop::fault("F= has no earlier search to repeat"));
            };
            let new = last.replacement.as_deref();
            return at_caller(self.search(last.pattern(), new, last.replaces_all, answers));
        }
        let Some(find) = Find::split(argument) else { return Ok(false) };
        let new = find.replacement.as_deref();
        at_caller(self.search(find.sought.pattern(), new, find.replaces_all(), answers))
    }

    #[track_caller]
    fn search(
        &mut self,
        sought: Pattern,
        new: Option<&str>,
        replaces_all: bool,
        answers: &[Answer],
    ) -> Result<bool> {
        let is_repeat = self.remember(sought, new, replaces_all);
        let matcher = sought.matcher();
        // A loop of searches is meant to end with its matches behind it.
        if self.is_direction_assumed && (self.is_fresh || !is_repeat) {
            self.check_direction(&matcher);
        }
        self.is_fresh = false;
        if let (Some(new), true) = (new, replaces_all) {
            return self.replace_every(&matcher, new);
        }
        // A search that only looks moves on from the match that it found last time.
        let only_looks = new.is_none() || answers.first() != Some(&Answer::Replace);
        let passed = self.match_at_cursor.filter(|_| is_repeat && only_looks).unwrap_or(0);
        let from = self.beyond(self.cursor..self.cursor + passed);
        let Some(mut found) = self.next_match(&matcher, from) else { return Ok(false) };
        self.stop_at(&found);
        for answer in answers {
            match (answer, new) {
                (Answer::Replace, Some(new)) if self.match_at_cursor.is_some() => {
                    self.splice(found.clone(), new)?;
                    found.end = self.cursor;
                }
                // Any key but Return leaves the search.
                (Answer::Replace, _) => break,
                (Answer::Next, _) => {
                    let Some(next) = self.next_match(&matcher, self.beyond(found)) else { break };
                    found = next;
                    self.stop_at(&found);
                }
            }
        }
        Ok(true)
    }

    /// Deals with a search that is about to fail for want of a direction that the program never gave.
    #[track_caller]
    fn check_direction(&mut self, matcher: &Matcher) {
        if self.next_match(matcher, self.cursor).is_some() {
            return;
        }
        self.faces_backward ^= true;
        let is_behind = self.next_match(matcher, self.cursor).is_some();
        // Straight after `NY` and a load, as at the start, it can only be meant to go backward.
        if is_behind && self.is_fresh && self.cursor == self.buffer.len() {
            return;
        }
        self.faces_backward ^= true;
        if is_behind {
            let way = if self.faces_backward { "backward" } else { "forward" };
            self.disk.host().warn(&format!(
                "this search misses its text, as the cursor is taken to face {way}; put B or E before it"
            ));
            // Once is enough until the next `NY`.
            self.is_direction_assumed = false;
        }
    }

    /// Keeps a search for `F=`, and tells whether the one before sought the same text.
    fn remember(&mut self, sought: Pattern, new: Option<&str>, replaces_all: bool) -> bool {
        let last = self.last_search.get_or_insert_default();
        let is_repeat = last.sought == sought.text && last.wildcards == sought.wildcards;
        sought.text.clone_into(&mut last.sought);
        match new {
            Some(new) => new.clone_into(last.replacement.get_or_insert_default()),
            None => last.replacement = None,
        }
        (last.wildcards, last.replaces_all) = (sought.wildcards, replaces_all);
        is_repeat
    }

    fn replace_every(&mut self, matcher: &Matcher, new: &str) -> Result<bool> {
        let (mut from, mut has_replaced) = (self.cursor, false);
        while let Some(found) = self.next_match(matcher, from) {
            self.splice(found.clone(), new)?;
            (from, has_replaced) = (self.beyond(found.start..self.cursor), true);
            // Nothing is found everywhere; it is replaced once.
            if found.is_empty() {
                break;
            }
        }
        Ok(has_replaced)
    }

    fn stop_at(&mut self, found: &Range<usize>) {
        self.go_to(found.start);
        self.match_at_cursor = Some(found.len());
    }

    /// The far end of `range`, as the cursor faces.
    fn beyond(&self, range: Range<usize>) -> usize {
        if self.faces_backward { range.start } else { range.end }
    }

    #[inline]
    fn next_match(&mut self, matcher: &Matcher, from: usize) -> Option<Range<usize>> {
        if self.faces_backward {
            return matcher.last(self.buffer.before(from));
        }
        matcher.first(self.buffer.after(from), 0).map(|found| from + found.start..from + found.end)
    }
}
