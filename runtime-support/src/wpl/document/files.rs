//! `L`, `LS` and `S`: text to and from files.

use super::Document;
use crate::wpl::argument::Transfer;
use crate::wpl::disk::Form;
use crate::wpl::{Markers, Pattern, Screen, at_caller, text_of};
use crate::{Result, Stop};

/// As the name of a file to read, the document itself.
const ITSELF: &str = "#";
/// As a name, the file that was last loaded or saved whole.
const SAME_NAME: &str = "=";

/// The name `#` reads the document itself, and `=` is the file last loaded or saved whole.
impl Document {
    /// Inserts a file, and leaves the cursor after its text.
    #[track_caller]
    pub fn load(&mut self, name: &str) -> Result<()> {
        if name == ITSELF {
            return self.insert(&self.text());
        }
        let name = at_caller(self.full_name(name))?;
        let file = at_caller(self.disk.read(&name))?;
        self.insert(&file.text)?;
        self.adopt(file.form);
        self.file_name = Some(name);
        Ok(())
    }

    /// Inserts the marked part of a file, and tells whether both markers were found.
    #[track_caller]
    pub fn load_part(&mut self, name: &str, markers: Markers) -> Result<bool> {
        let (Some(part), form) = at_caller(self.marked(name, markers))? else { return Ok(false) };
        self.insert(&part)?;
        form.into_iter().for_each(|form| self.adopt(form));
        Ok(true)
    }

    /// The marked part of a file, for `LS`. The document stays as it is.
    #[track_caller]
    pub fn read_part(&mut self, name: &str, markers: Markers) -> Result<Option<String>> {
        Ok(at_caller(self.marked(name, markers))?.0)
    }

    /// Shows a file on the screen.
    #[track_caller]
    pub fn show(&mut self, name: &str) -> Result<()> {
        self.show_part(name, Markers::new("", "")).map(drop)
    }

    /// Shows the marked part of a file on the screen, and tells whether it was found.
    #[track_caller]
    pub fn show_part(&mut self, name: &str, markers: Markers) -> Result<bool> {
        let Some(mut part) = self.read_part(name, markers)? else { return Ok(false) };
        if !part.is_empty() && !part.ends_with('\n') {
            part.push('\n');
        }
        Screen::new(self.disk.host()).write(&part)?;
        Ok(true)
    }

    /// `L` with an argument as it is typed, such as `PARTS!<3>!<!N`. False if a marker is missing.
    #[track_caller]
    pub fn load_as_typed(&mut self, argument: &str) -> Result<bool> {
        let load = Transfer::of_load(argument);
        match (load.has_suffix, load.delimiter) {
            (true, _) => self.show_part(&load.name, load.markers()),
            (_, Some(_)) => self.load_part(&load.name, load.markers()),
            (_, None) => self.load(&load.name).and(Ok(true)),
        }
    }

    /// `LS` with an argument as it is typed.
    #[track_caller]
    pub fn read_as_typed(&mut self, argument: &str) -> Result<Option<String>> {
        let load = Transfer::of_load(argument);
        self.read_part(&load.name, load.markers())
    }

    /// Saves the whole document. The file is replaced in one step, and keeps its line ends.
    #[track_caller]
    pub fn save(&mut self, name: &str) -> Result<()> {
        let name = at_caller(self.full_name(name))?;
        at_caller(self.disk.write(&name, &self.text(), self.form))?;
        self.file_name = Some(name);
        Ok(())
    }

    /// Adds the whole document to the end of a file.
    #[track_caller]
    pub fn append_to(&mut self, name: &str) -> Result<()> {
        let name = at_caller(self.full_name(name))?;
        at_caller(self.disk.append(&name, &self.text(), self.form))
    }

    /// Saves the text from the cursor through `marker`. A missing marker is a fault.
    #[track_caller]
    pub fn save_part<'a>(&mut self, name: &str, marker: impl Into<Pattern<'a>>) -> Result<()> {
        let (name, part) = (at_caller(self.full_name(name))?, self.through(marker.into())?);
        at_caller(self.disk.write(&name, &part, self.form))
    }

    /// Adds the text from the cursor through `marker` to the end of a file.
    #[track_caller]
    pub fn append_part_to<'a>(&mut self, name: &str, marker: impl Into<Pattern<'a>>) -> Result<()> {
        let (name, part) = (at_caller(self.full_name(name))?, self.through(marker.into())?);
        at_caller(self.disk.append(&name, &part, self.form))
    }

    /// `S` with an argument as it is typed, such as `LOG!end!+`.
    #[track_caller]
    pub fn save_as_typed(&mut self, argument: &str) -> Result<()> {
        let save = Transfer::of_save(argument);
        match (save.delimiter, save.has_suffix) {
            (None, false) => self.save(&save.name),
            (None, true) => self.append_to(&save.name),
            (Some(_), false) => self.save_part(&save.name, save.first.pattern()),
            (Some(_), true) => self.append_part_to(&save.name, save.first.pattern()),
        }
    }

    /// `OA` with an argument as it is typed: a folder, then `#` to insert its catalog in the
    /// document rather than show it.
    #[track_caller]
    pub fn catalog_as_typed(&mut self, argument: &str) -> Result<()> {
        match argument.trim().strip_suffix('#') {
            Some(folder) => self.insert(&self.disk.catalog(folder)?),
            None => self.disk.show_catalog(argument),
        }
    }

    fn full_name(&self, name: &str) -> Result<String> {
        match (name, &self.file_name) {
            (SAME_NAME, Some(name)) => Ok(self.disk.spelling(name)),
            (SAME_NAME, None) => Err(Stop::fault("no file has been loaded or saved for = to name")),
            _ => Ok(name.to_owned()),
        }
    }

    fn adopt(&mut self, form: Form) {
        self.form = Some(self.form.map_or(form, |own| own.or(form)));
    }

    fn marked(&mut self, name: &str, markers: Markers) -> Result<(Option<String>, Option<Form>)> {
        if name == ITSELF {
            return Ok((markers.extract(self.buffer.after(0)).0, None));
        }
        let file = self.disk.read(&self.full_name(name)?)?;
        Ok((file.extract(markers), Some(file.form)))
    }

    #[track_caller]
    fn through(&mut self, marker: Pattern) -> Result<String> {
        let rest = self.buffer.after(self.cursor);
        match marker.matcher().first(rest, 0) {
            _ if marker.text.is_empty() => Ok(text_of(rest.to_vec())),
            Some(found) => Ok(text_of(rest[..found.end].to_vec())),
            None => Err(Stop::fault(format!(
                "nothing was saved: the marker {:?} does not follow the cursor",
                marker.text
            ))),
        }
    }
}
