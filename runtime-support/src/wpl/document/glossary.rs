//! `G`: phrases that one character calls up.

use super::Document;
use crate::Result;
use crate::wpl::at_caller;

impl Document {
    /// `G`: inserts the glossary's entry for `key`, if it has one.
    #[track_caller]
    pub fn insert_from_glossary(&mut self, key: char) -> Result<()> {
        let entry = self.glossary.get(&key).cloned().unwrap_or_default();
        self.insert(&entry)
    }

    /// `G?`: adds an entry, whose first character is its key.
    pub fn add_to_glossary(&mut self, entry: &str) {
        let mut letters = entry.chars();
        if let Some(key) = letters.next() {
            self.glossary.insert(key, letters.as_str().to_owned());
        }
    }

    /// `G*`: empties the glossary.
    pub fn clear_glossary(&mut self) {
        self.glossary.clear();
    }

    /// `G` with an argument as it is typed.
    #[track_caller]
    pub fn glossary_as_typed(&mut self, argument: &str) -> Result<()> {
        match argument.chars().next() {
            Some('?') => self.add_to_glossary(&argument[1..]),
            Some('*') => self.clear_glossary(),
            Some(key) => self.insert_from_glossary(key)?,
            None => {}
        }
        Ok(())
    }

    /// `QE`: takes the glossary from a file with an entry on each line. Of two with one key, the
    /// first counts.
    #[track_caller]
    pub fn load_glossary(&mut self, name: &str) -> Result<()> {
        let file = at_caller(self.disk.read(name))?;
        self.clear_glossary();
        file.text.lines().rev().for_each(|entry| self.add_to_glossary(entry));
        Ok(())
    }

    /// `QF`: saves the glossary.
    #[track_caller]
    pub fn save_glossary(&self, name: &str) -> Result<()> {
        let lines = self.glossary.iter().map(|(key, phrase)| format!("{key}{phrase}\n"));
        at_caller(self.disk.write(name, &lines.collect::<String>(), None))
    }
}
