//! Where printed text goes.

use std::collections::HashSet;
use std::io::Write;
use std::path::PathBuf;

use super::layout::Underlining;
use crate::Result;
use crate::host::WholeChange;
use crate::wpl::disk::cannot;
use crate::wpl::{Disk, Screen};

const SCREENS: [&str; 2] = [".CONSOLE", "0"];
const PRINTERS: [&str; 6] = [".PRINTER", ".SILENTYPE", ".PARALLEL", ".RS232", "1", ""];

#[derive(Debug)]
pub(super) struct Outlet {
    pub disk: Disk,
    /// The file that stands for the printer, in place of standard output.
    pub printer_file: Option<String>,
    /// Later printing adds to these files.
    begun: HashSet<PathBuf>,
}

impl Outlet {
    pub(super) fn new(disk: &Disk) -> Self {
        Self { disk: disk.clone(), printer_file: None, begun: HashSet::new() }
    }

    pub(super) fn underlining(&self, destination: &str) -> Underlining {
        if self.file(destination).is_none() && self.disk.host().is_terminal() {
            Underlining::Terminal
        } else if is_among(destination, &SCREENS) {
            Underlining::None
        } else {
            Underlining::Overstrike
        }
    }

    /// Leaves `text` empty.
    pub(super) fn drain(&mut self, destination: &str, text: &mut String) -> Result<()> {
        let sent = if text.is_empty() { Ok(()) } else { self.send(destination, text) };
        text.clear();
        sent
    }

    fn send(&mut self, destination: &str, text: &str) -> Result<()> {
        match self.file(destination).map(str::to_owned) {
            Some(name) => {
                let mut open = || self.disk.open_for_printing(&name, &mut self.begun);
                let is_printer = is_among(destination, &PRINTERS);
                let file = if is_printer { self.disk.without_prefix(open) } else { open() };
                let mut file = file?;
                let is_regular = file.metadata().is_ok_and(|file| file.is_file());
                let _whole = is_regular.then(WholeChange::begin);
                file.write_all(text.as_bytes()).map_err(cannot("print to", &name))
            }
            None if is_among(destination, &SCREENS) => Screen::new(self.disk.host()).write(text),
            None => self.disk.host().write(text.as_bytes()),
        }
    }

    fn file<'a>(&'a self, destination: &'a str) -> Option<&'a str> {
        if is_among(destination, &PRINTERS) {
            return self.printer_file.as_deref();
        }
        Some(destination).filter(|_| !is_among(destination, &SCREENS))
    }
}

fn is_among(destination: &str, devices: &[&str]) -> bool {
    devices.iter().any(|device| device.eq_ignore_ascii_case(destination))
}
