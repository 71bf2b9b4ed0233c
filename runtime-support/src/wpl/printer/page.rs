//! Puts lines on pages, with the top line, the footnotes and the bottom line.

use super::layout::Shape;
use super::values::{Setting, Values};
use crate::{Result, Stop};

#[derive(Debug, Default)]
pub(super) struct Page {
    /// What is ready for the destination.
    pub output: String,
    pub number: usize,
    /// The lines on this page so far; `None` between pages.
    lines: Option<usize>,
    footnotes: Vec<String>,
}

impl Page {
    pub(super) fn is_open(&self) -> bool {
        self.lines.is_some()
    }

    /// Whether `wanted` more lines of text fit, with `footnotes` more lines at the foot.
    pub(super) fn has_room(&self, values: &Values, wanted: usize, footnotes: usize) -> bool {
        self.lines.is_none_or(|lines| lines + wanted <= self.text_end(values, footnotes))
    }

    /// Whether the page needs more than blank lines to be complete.
    pub(super) fn has_foot(&self, values: &Values) -> bool {
        !self.footnotes.is_empty() || !values.bottom_line.is_empty()
    }

    pub(super) fn put(
        &mut self,
        values: &Values,
        shape: Shape,
        line: &str,
        footnotes: Vec<String>,
    ) -> Result<()> {
        if self.lines.is_none() {
            self.lines = Some(0);
            if !values.top_line.is_empty() {
                self.write(&shape.running_line(&values.top_line, self.number));
            }
            self.skip(values.count(Setting::TopMargin));
        }
        if !footnotes.is_empty() && !self.has_room(values, 1, footnotes.len()) {
            return Err(Stop::fault("footnote overflow: a line's footnotes do not fit on a page"));
        }
        self.footnotes.extend(footnotes);
        self.write(line);
        let room = self.lines_until(self.text_end(values, 0));
        self.skip(values.count(Setting::LineInterval).min(room));
        Ok(())
    }

    /// Completes the page, and feeds the paper to the top of the next.
    pub(super) fn eject(&mut self, values: &Values, shape: Shape) {
        if self.lines.is_none() {
            return;
        }
        if self.has_foot(values) {
            self.skip(self.lines_until(self.text_end(values, 0)));
            self.skip(usize::from(!self.footnotes.is_empty()));
            std::mem::take(&mut self.footnotes).iter().for_each(|line| self.write(line));
        }
        if !values.bottom_line.is_empty() {
            self.skip(values.count(Setting::BottomMargin));
            self.write(&shape.running_line(&values.bottom_line, self.number));
        }
        self.skip(self.lines_until(values.count(Setting::PageInterval)));
        self.leave();
    }

    /// Counts the page as done, with the paper left where it is.
    pub(super) fn leave(&mut self) {
        self.number += usize::from(self.lines.take().is_some());
    }

    /// The last line that text may take.
    fn text_end(&self, values: &Values, more_footnotes: usize) -> usize {
        let footnotes = self.footnotes.len() + more_footnotes;
        let bottom =
            values.count(Setting::BottomMargin) + usize::from(!values.bottom_line.is_empty());
        let foot = footnotes + usize::from(footnotes > 0) + bottom;
        values.count(Setting::PrintedLines).saturating_sub(foot)
    }

    fn lines_until(&self, line: usize) -> usize {
        line.saturating_sub(self.lines.unwrap_or(0))
    }

    fn write(&mut self, line: &str) {
        self.output.push_str(line);
        self.skip(1);
    }

    fn skip(&mut self, count: usize) {
        self.output.extend(std::iter::repeat_n('\n', count));
        self.lines = self.lines.map(|lines| lines + count);
    }
}
