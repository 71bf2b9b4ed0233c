//! `T`: tab stops, counted in characters from the start of the paragraph.

use super::Document;
use crate::wpl::at_caller;
use crate::wpl::disk::ValueFile;
use crate::wpl::pattern::character_length;
use crate::{Result, Stop};

const TAB_FILE: ValueFile = ValueFile { suffix: ".TAB", heading: "rekindle tab stops 1" };

impl Document {
    /// `TS`: sets a stop at the cursor's column.
    pub fn set_tab(&mut self) {
        let column = self.column();
        self.tab_stops.insert(column);
    }

    /// `TC`: clears the stop at the cursor's column.
    pub fn clear_tab(&mut self) {
        let column = self.column();
        self.tab_stops.remove(&column);
    }

    /// `TP`: clears every stop.
    pub fn purge_tabs(&mut self) {
        self.tab_stops.clear();
    }

    /// `I`, the tab key: inserts spaces as far as the next stop, if there is one.
    #[track_caller]
    pub fn tab(&mut self) -> Result<()> {
        let column = self.column();
        let next = self.tab_stops.iter().find(|stop| **stop > column);
        self.insert(&" ".repeat(next.map_or(0, |stop| usize::from(stop - column))))
    }

    /// `QA`: takes the stops from the file `name.TAB`.
    #[track_caller]
    pub fn load_tabs(&mut self, name: &str) -> Result<()> {
        let lines = at_caller(TAB_FILE.read(&self.disk, name))?;
        let stop = |line: &String| {
            let wrong = || format!("the tab file {name} holds {line:?}, which is not a column");
            line.trim().parse().map_err(|_| Stop::fault(wrong()))
        };
        self.tab_stops = at_caller(lines.iter().map(stop).collect())?;
        Ok(())
    }

    /// `QB`: saves the stops in the file `name.TAB`.
    #[track_caller]
    pub fn save_tabs(&self, name: &str) -> Result<()> {
        at_caller(TAB_FILE.write(&self.disk, name, self.tab_stops.iter().map(u16::to_string)))
    }

    fn column(&mut self) -> u16 {
        let line = self.buffer.before(self.cursor).iter().rev().take_while(|byte| **byte != b'\n');
        line.filter_map(|byte| character_length(*byte)).take(u16::MAX.into()).count() as u16
    }
}
