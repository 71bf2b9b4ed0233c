//! The screen and keyboard that all of a host's programs share.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::Key;
use super::device::{self, Device, Input};
use super::grid::{Grid, Style};
use super::script::{Script, Step};
use crate::host::Service;
use crate::{Fault, Host, Result, SourceMap, Stop};

/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED_STATUS: i32 = 130;

/// The part of a terminal that the host keeps.
#[derive(Debug, Default)]
struct Shared(Mutex<State>);

impl Service for Shared {
    fn start(_: &Host) -> Self {
        Self::default()
    }

    fn finish(&self, host: &Host) -> Result<()> {
        Terminal::of(host).close()
    }
}

#[derive(Debug, Default)]
struct State {
    grid: Grid,
    device: Option<Device>,
    script: Script,
}

/// A grid of characters, a status line and a keyboard.
///
/// Changes show at the next [`refresh`](Self::refresh) or read. A real terminal is taken over then,
/// and restored by [`close`](Self::close), at the end of [`Host::run`], or when a signal ends an
/// executable.
#[derive(Clone, Debug)]
pub(crate) struct Terminal {
    host: Host,
    shared: Arc<Shared>,
}

fn failed(error: io::Error) -> Stop {
    Fault::unplaced(format!("cannot use the terminal: {error}")).into()
}

impl Terminal {
    /// The host's terminal. Every handle from one host shares one screen.
    #[must_use]
    pub(crate) fn of(host: &Host) -> Self {
        Self { host: host.clone(), shared: host.service() }
    }

    pub(crate) fn host(&self) -> &Host {
        &self.host
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.shared.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The rows and columns: 24 and 80 where there is no terminal.
    #[must_use]
    pub(crate) fn size(&self) -> (usize, usize) {
        if self.host.is_terminal() { Device::size() } else { (24, 80) }
    }

    /// The cursor's row and column.
    #[must_use]
    pub(crate) fn cursor(&self) -> (usize, usize) {
        let (row, column) = self.state().grid.cursor;
        (row + 1, column + 1)
    }

    /// Moves the cursor.
    pub(crate) fn move_to(&self, row: usize, column: usize) {
        self.put(row, column, "", Style::PLAIN);
    }

    /// Puts text on one row, and leaves the cursor after it. Control characters show as blanks.
    pub(crate) fn put(&self, row: usize, column: usize, text: &str, style: Style) {
        self.state().grid.put(row.saturating_sub(1), column.saturating_sub(1), text, style);
    }

    /// Blanks the whole screen in the colours of `paper`, and takes the cursor to the top.
    pub(crate) fn clear(&self, paper: Style) {
        self.state().grid = Grid { paper, ..Grid::default() };
    }

    /// Blanks a row from `column` to its end.
    pub(crate) fn clear_line(&self, row: usize, column: usize) {
        if let Some(cells) = self.state().grid.rows.get_mut(row.saturating_sub(1)) {
            cells.truncate(column.saturating_sub(1));
        }
    }

    /// Blanks everything from a place to the end of the screen.
    pub(crate) fn clear_below(&self, row: usize, column: usize) {
        self.clear_line(row, column);
        self.state().grid.rows.truncate(row.max(1));
    }

    /// Sets the text of the status line, which covers the last row unless it is empty.
    pub(crate) fn set_status(&self, text: &str) {
        text.clone_into(&mut self.state().grid.status);
    }

    /// Rings the bell of a real terminal.
    pub(crate) fn bell(&self) {
        if self.host.is_terminal() {
            // The next drawing reports a terminal that has failed.
            let _ = device::send(b"\x07");
        }
    }

    /// Shows what has changed.
    ///
    /// # Errors
    /// A fault if the terminal cannot be written.
    pub(crate) fn refresh(&self) -> Result<()> {
        self.draw(None)
    }

    fn draw(&self, notice: Option<&str>) -> Result<()> {
        if !self.host.is_terminal() {
            return Ok(());
        }
        let state = &mut *self.state();
        if state.device.is_none() {
            self.host.flush()?;
            let has_colour = self.host.variable("NO_COLOR").is_none_or(|value| value.is_empty());
            state.device = Some(Device::open(&self.host, has_colour).map_err(failed)?);
        }
        state
            .device
            .iter_mut()
            .try_for_each(|device| device.draw(&state.grid, notice))
            .map_err(failed)
    }

    /// Waits for a key, for no longer than `limit`. Gives `None` at the end of input.
    ///
    /// # Errors
    /// Ctrl-C ends the run with status 130. A script that names no known key is a fault.
    pub(crate) fn read_key(&self, limit: Option<Duration>) -> Result<Option<Key>> {
        self.read_under(None, limit)
    }

    fn read_under(&self, notice: Option<&str>, limit: Option<Duration>) -> Result<Option<Key>> {
        if self.host.is_terminal() {
            // Whoever sees the screen must know that the work before it is safe.
            self.host.save_resources();
        }
        loop {
            self.draw(notice)?;
            let state = &mut *self.state();
            match &mut state.device {
                Some(device) => match self.host.wait(|| device.read(limit))?.map_err(failed)? {
                    Input::Key(key) => return Ok(Some(key)),
                    Input::Interrupt => return Err(Stop::Exit(INTERRUPTED_STATUS)),
                    Input::Resized => {}
                },
                None => match state.script.next(&self.host)? {
                    Some(Step::Press(key)) => return Ok(Some(key)),
                    Some(Step::Print) => self.host.write(state.grid.text().as_bytes())?,
                    None => return Ok(None),
                },
            }
        }
    }

    /// Shows a message on the status line until a key is pressed. Off a terminal it is a line of
    /// output, and takes no key.
    ///
    /// # Errors
    /// As for [`read_key`](Self::read_key).
    pub(crate) fn alert(&self, message: &str) -> Result<()> {
        if self.host.is_terminal() {
            return self.read_under(Some(message), None).map(drop);
        }
        self.host.write(format!("{message}\n").as_bytes())
    }

    /// Shows a fault that the form outlives. Nobody may be watching a script, so that run still
    /// fails, at its end.
    ///
    /// # Errors
    /// As for [`read_key`](Self::read_key).
    pub(crate) fn report(&self, fault: Fault) -> Result<()> {
        let fault = SourceMap::running().into_iter().fold(fault, Fault::placed);
        if !self.host.is_terminal() {
            self.host.fail_at_exit_with(fault.clone());
        }
        self.bell();
        self.alert(&format!("error: {fault}"))
    }

    /// Asks a question on the status line, and tells whether the answer was `y`.
    ///
    /// # Errors
    /// As for [`read_key`](Self::read_key).
    pub(crate) fn ask(&self, question: &str) -> Result<bool> {
        let is_scripted = !self.host.is_terminal();
        if is_scripted {
            self.alert(question)?;
        }
        loop {
            let key = self.read_under(Some(question), None)?;
            match key {
                Some(Key::Char(' ')) => continue,
                Some(Key::Char(_)) if is_scripted => self.state().script.finish_answer(),
                Some(Key::Char('y' | 'Y' | 'n' | 'N') | Key::Exit) => {}
                _ if is_scripted => {}
                _ => continue,
            }
            return Ok(matches!(key, Some(Key::Char('y' | 'Y'))));
        }
    }

    /// Gives the terminal back until the next drawing, so that another program can use it.
    pub(crate) fn suspend(&self) {
        self.state().device = None;
    }

    /// Restores a real terminal, or else prints the screen; then forgets what it showed.
    ///
    /// # Errors
    /// A fault if the output cannot be written.
    pub(crate) fn close(&self) -> Result<()> {
        self.suspend();
        let grid = std::mem::take(&mut self.state().grid);
        if self.host.is_terminal() { Ok(()) } else { self.host.write(grid.text().as_bytes()) }
    }
}
