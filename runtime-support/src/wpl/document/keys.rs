//! The commands that work next to the cursor: `W`, `X`, `C` and the arrows.

use super::Document;
use crate::Result;
use crate::wpl::at_caller;
use crate::wpl::pattern::character_length;

/// The most characters that one `W` or `X` moves.
const MOST_AT_ONCE: usize = 1024;
/// At least this many deleted characters can be retrieved.
const DELETED_KEPT: usize = 1 << 20;

impl Document {
    /// `W`: facing backward, deletes the word before the cursor; facing forward, puts one back.
    #[track_caller]
    pub fn delete_or_retrieve_word(&mut self) -> Result<()> {
        at_caller(self.delete_or_retrieve(&[' ', '\n']))
    }

    /// `X`: the same for a paragraph, or for 1,024 characters of a longer one.
    #[track_caller]
    pub fn delete_or_retrieve_paragraph(&mut self) -> Result<()> {
        at_caller(self.delete_or_retrieve(&['\n']))
    }

    /// `C`: starts or ends the mode in which the arrows change what they pass over: to capitals
    /// facing forward, to small letters facing backward. Any other move or edit ends it too.
    pub fn toggle_case_change(&mut self) {
        self.changes_case = !self.changes_case;
    }

    /// `H`, the left arrow.
    #[track_caller]
    pub fn step_left(&mut self) -> Result<()> {
        let Some(letter) = self.character_before(self.cursor) else { return Ok(()) };
        let (start, changes_case) = (self.cursor - letter.len_utf8(), self.changes_case);
        at_caller(self.pass_over(start, letter))?;
        (self.cursor, self.changes_case) = (start, changes_case);
        Ok(())
    }

    /// `U`, the right arrow.
    #[track_caller]
    pub fn step_right(&mut self) -> Result<()> {
        let length = self.buffer.after(self.cursor).first().and_then(|b| character_length(*b));
        let letter = length.and_then(|length| self.character_before(self.cursor + length));
        let (Some(letter), changes_case) = (letter, self.changes_case) else { return Ok(()) };
        at_caller(self.pass_over(self.cursor, letter))?;
        self.changes_case = changes_case;
        Ok(())
    }

    fn pass_over(&mut self, start: usize, letter: char) -> Result<()> {
        let passed = match (self.changes_case, self.faces_backward) {
            (false, _) => letter.to_string(),
            (true, false) => letter.to_uppercase().to_string(),
            (true, true) => letter.to_lowercase().to_string(),
        };
        self.splice(start..start + letter.len_utf8(), &passed)
    }

    fn character_before(&mut self, at: usize) -> Option<char> {
        let text = self.buffer.before(at);
        let start = text.iter().rposition(|byte| character_length(*byte).is_some())?;
        std::str::from_utf8(&text[start..]).ok()?.chars().next()
    }

    /// A unit of text runs up to and including one of `ends`.
    fn delete_or_retrieve(&mut self, ends: &[char]) -> Result<()> {
        if !self.faces_backward {
            let mut unit = String::new();
            for letter in std::iter::from_fn(|| self.deleted.pop()).take(MOST_AT_ONCE) {
                unit.push(letter);
                if ends.contains(&letter) {
                    break;
                }
            }
            return self.insert(&unit);
        }
        if self.deleted.len() >= 2 * DELETED_KEPT {
            self.deleted.drain(..DELETED_KEPT);
        }
        let mut start = self.cursor;
        for count in 0..MOST_AT_ONCE {
            let letter = self.character_before(start);
            let Some(letter) = letter.filter(|c| count == 0 || !ends.contains(c)) else { break };
            self.deleted.push(letter);
            start -= letter.len_utf8();
        }
        self.splice(start..self.cursor, "")
    }
}
