//! `NP` and `CP`: the print formatter, and the commands embedded in a document.

mod layout;
mod outlet;
mod page;
#[cfg(test)]
mod tests;
mod values;

pub use values::{Justification, Setting};

use super::disk::ValueFile;
use super::{Disk, Document, Screen, Variables, argument, at_caller};
use crate::{Result, Stop};
use layout::{Paragraph, Shape};
use outlet::Outlet;
use page::Page;
use values::{Values, split_command};

const VALUE_FILE: ValueFile = ValueFile { suffix: ".PRT", heading: "rekindle print values 1" };
const BUFFER_BYTES: usize = 64 << 10;

/// The print values, and the page that is in the printer.
///
/// A command embedded in a document changes the values for good. Output that cannot be written is
/// a fault.
#[derive(Debug)]
pub struct Printer {
    values: Values,
    page: Page,
    outlet: Outlet,
    /// The values when a print last stopped, by which its page is completed if no `CP` follows.
    stopped_with: Option<Values>,
    is_underlining: bool,
    /// Set by `.EP0`.
    is_muted: bool,
}

impl Printer {
    /// A printer on standard output, whose files are on `disk`.
    #[must_use]
    pub fn new(disk: &Disk) -> Self {
        let (values, mut page, outlet) = (Values::default(), Page::default(), Outlet::new(disk));
        page.number = values.count(Setting::PageNumber);
        Self { values, page, outlet, stopped_with: None, is_underlining: false, is_muted: false }
    }

    /// Sends what is meant for the printer to the file `name`, or for `-` to standard output.
    pub fn connect(&mut self, name: &str) {
        self.outlet.printer_file = (name != "-").then(|| name.to_owned());
    }

    /// `NP` where no `CP` can follow: prints a document and completes its last page.
    #[track_caller]
    pub fn print(&mut self, document: &Document, variables: &Variables) -> Result<()> {
        self.start_printing(document, variables)?;
        self.finish()
    }

    /// `NP`: prints a document from the first page number, and leaves its last page open.
    #[track_caller]
    pub fn start_printing(&mut self, document: &Document, variables: &Variables) -> Result<()> {
        self.finish()?;
        self.page.number = self.values.count(Setting::PageNumber);
        (self.is_underlining, self.is_muted) = (false, false);
        self.continue_printing(document, variables)
    }

    /// `CP`: prints a document from where the last one stopped.
    #[track_caller]
    pub fn continue_printing(&mut self, document: &Document, variables: &Variables) -> Result<()> {
        let printed = document.text().split_terminator('\n').try_for_each(|line| {
            match line.strip_prefix('.').and_then(|command| self.obey(command, variables)) {
                Some(obeyed) => obeyed,
                None if self.is_muted => Ok(()),
                None => self.paragraph(line),
            }
        });
        self.stopped_with = Some(self.values.clone());
        at_caller(self.flush().and(printed))
    }

    /// Completes the open page, if it still needs its footnotes or its bottom line.
    #[track_caller]
    pub fn finish(&mut self) -> Result<()> {
        let Some(values) = self.stopped_with.take() else { return Ok(()) };
        if self.page.has_foot(&values) {
            self.page.eject(&values, self.shape(&values));
        }
        self.page.leave();
        at_caller(self.outlet.drain(&values.destination, &mut self.page.output))
    }

    /// Sets a value, within 0 to 65,535; the paragraph margin may be as far below 0.
    pub fn set(&mut self, setting: Setting, value: i32) {
        self.values.set(setting, value);
        self.follow_page_number(Some(setting));
    }

    /// Adds `change` to a value.
    pub fn adjust(&mut self, setting: Setting, change: i32) {
        self.set(setting, self.values.get(setting).saturating_add(change));
    }

    /// Sets a value from a number as it is typed; one with a sign adjusts it. Other text is a fault.
    #[track_caller]
    pub fn set_as_typed(&mut self, setting: Setting, argument: &str) -> Result<()> {
        if self.values.set_as_typed(setting, argument).is_none() {
            return Err(Stop::fault(format!("a print value must be a number, not {argument:?}")));
        }
        self.follow_page_number(Some(setting));
        Ok(())
    }

    /// `LJ`, `FJ`, `CJ` or `RJ`.
    pub fn justify(&mut self, justification: Justification) {
        self.values.justification = justification;
    }

    /// `TL`: sets the top line from `/left/middle/right/`, in which `#` is the page's number.
    pub fn set_top_line(&mut self, line: &str) {
        self.values.apply("TL", line);
    }

    /// `BL`: sets the bottom line in the same way.
    pub fn set_bottom_line(&mut self, line: &str) {
        self.values.apply("BL", line);
    }

    /// `UT`: the first character of `token`, if any, starts and ends underlining.
    pub fn set_underline_token(&mut self, token: &str) {
        self.values.underline_token = token.trim().chars().next();
    }

    /// `PD`: prints to `.PRINTER`, to `.CONSOLE` or to a file from now on.
    pub fn set_destination(&mut self, destination: &str) {
        self.values.apply("PD", destination);
    }

    /// `QC`: takes all the values from the file `name.PRT`.
    #[track_caller]
    pub fn load_values(&mut self, name: &str) -> Result<()> {
        let mut values = Values::default();
        for line in at_caller(VALUE_FILE.read(&self.outlet.disk, name))? {
            let command = split_command(line.trim_start());
            if command.and_then(|(command, argument)| values.apply(&command, argument)).is_none() {
                return Err(Stop::fault(format!("{name} holds {line:?}, which is no print value")));
            }
        }
        self.values = values;
        Ok(())
    }

    /// `QD`: saves the values in the file `name.PRT`.
    #[track_caller]
    pub fn save_values(&self, name: &str) -> Result<()> {
        at_caller(VALUE_FILE.write(&self.outlet.disk, name, self.values.commands()))
    }

    fn follow_page_number(&mut self, changed: Option<Setting>) {
        if changed == Some(Setting::PageNumber) {
            self.page.number = self.values.count(Setting::PageNumber);
        }
    }

    /// Carries out an embedded command. `None` if the line is text after all.
    fn obey(&mut self, command: &str, variables: &Variables) -> Option<Result<()>> {
        let (name, argument) = split_command(command)?;
        match (&*name, argument.trim()) {
            ("IN", _) => {
                let prompt = argument::receiver(argument).map_or(argument, |(prompt, _)| prompt);
                return Some(self.wait(&variables.substitute(prompt)));
            }
            ("EP", switch) => self.is_muted = switch.parse::<u16>().ok()? == 0,
            ("FF", wanted) => {
                let wanted: Option<u16> =
                    if wanted.is_empty() { None } else { Some(wanted.parse().ok()?) };
                let fits = |lines: u16| self.page.has_room(&self.values, lines.into(), 0);
                if !self.is_muted && !wanted.is_some_and(fits) {
                    self.page.eject(&self.values, self.shape(&self.values));
                }
            }
            // A document is data: it does not get to choose a file to overwrite.
            ("PD", _) => return None,
            _ => {
                self.values.apply(&name, argument)?;
                self.follow_page_number(Setting::of_command(&name));
            }
        }
        Some(Ok(()))
    }

    fn paragraph(&mut self, text: &str) -> Result<()> {
        let (shape, token) = (self.shape(&self.values), self.values.underline_token);
        for line in Paragraph::new(text, token, &mut self.is_underlining).lines(shape) {
            let lay_out =
                |note| Paragraph::new(note, token, &mut false).lines(shape.for_footnotes());
            let footnotes = line.footnotes.into_iter().flat_map(lay_out).map(|line| line.text);
            let footnotes: Vec<String> = footnotes.collect();
            if !self.page.has_room(&self.values, 1, footnotes.len()) {
                self.page.eject(&self.values, shape);
            }
            if !self.page.is_open() && self.needs_new_sheet() {
                self.wait("Insert a sheet and press RETURN")?;
            }
            self.page.put(&self.values, shape, &line.text, footnotes)?;
            if self.page.output.len() >= BUFFER_BYTES {
                self.flush()?;
            }
        }
        Ok(())
    }

    fn needs_new_sheet(&self) -> bool {
        self.values.get(Setting::SinglePage) != 0 && self.outlet.disk.host().is_terminal()
    }

    fn shape(&self, values: &Values) -> Shape {
        Shape::new(values, self.outlet.underlining(&values.destination))
    }

    fn wait(&mut self, prompt: &str) -> Result<()> {
        self.flush()?;
        Screen::new(self.outlet.disk.host()).ask(prompt).map(drop)
    }

    fn flush(&mut self) -> Result<()> {
        self.outlet.drain(&self.values.destination, &mut self.page.output)
    }
}
