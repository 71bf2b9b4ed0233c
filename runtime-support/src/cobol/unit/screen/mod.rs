//! DISPLAY and ACCEPT on the screen. Once a program has used it, the plain forms go there too.

mod spot;

use std::cell::Cell;
use std::time::Duration;

use spot::{Effect, letters_of};
pub use spot::{Prompt, Spot};

use super::RunUnit;
use super::console::shown;
use super::routines::Request;
use crate::Result;
use crate::cobol::gnucobol::is_on;
use crate::cobol::{Charset, Numeric, Show, Source, Unsigned};
use crate::form::{FieldId, Form, Key, Terminal};

#[derive(Default)]
pub(super) struct Screen {
    pub is_open: Cell<bool>,
    /// Something has been shown since the user last answered.
    is_unread: Cell<bool>,
    /// What is added to each line and column.
    origin: Cell<(i64, i64)>,
    /// For the next ACCEPT only.
    time_limit: Cell<Option<Duration>>,
    wanted_cursor: Cell<Option<(i64, i64)>>,
}

impl RunUnit {
    fn terminal(&self) -> Terminal {
        self.state.screen.is_open.set(true);
        Terminal::of(&self.host)
    }

    /// Carries out a spot's effects, and gives its row and column.
    fn prepare(&self, spot: &Spot) -> (usize, usize) {
        let (terminal, (down, across)) = (self.terminal(), self.state.screen.origin.get());
        let shift = |at: i64, by: i64| at.saturating_add(by).clamp(1, 1000) as usize;
        let (row, column) = match (spot.line, spot.column) {
            (..=0, ..=0) => terminal.cursor(),
            (..=0, column) => (terminal.cursor().0, shift(column, across)),
            (line, column) => (shift(line, down), shift(column.max(1), across)),
        };
        for effect in &spot.effects {
            match effect {
                Effect::Bell => terminal.bell(),
                Effect::BlankScreen => terminal.clear(spot.style.colours()),
                Effect::BlankLine => terminal.clear_line(row, 1),
                Effect::EraseLine => terminal.clear_line(row, column),
                Effect::EraseScreen => terminal.clear_below(row, column),
            }
        }
        (row, column)
    }

    /// DISPLAY at a place. Text goes on to the next line at the edge of the screen.
    ///
    /// # Errors
    /// A fault if the terminal cannot be written.
    pub fn display_at(&self, spot: Spot, items: impl Show) -> Result<()> {
        self.paint(&spot, &shown(&items));
        self.terminal().refresh()
    }

    /// Adds an item of a screen description, to be seen at the next DISPLAY or ACCEPT.
    pub fn put(&self, spot: Spot, item: impl Show) {
        self.paint(&spot, &shown(&item));
    }

    /// DISPLAY of a figurative constant, which repeats to the spot's size.
    ///
    /// # Errors
    /// As for [`display_at`](Self::display_at).
    pub fn fill_at(&self, spot: Spot, pattern: impl Source) -> Result<()> {
        let pattern = pattern.source_bytes();
        let size = spot.size.unwrap_or(pattern.len());
        self.display_at(spot, pattern.iter().copied().cycle().take(size).collect::<Vec<u8>>())
    }

    fn paint(&self, spot: &Spot, text: &[u8]) {
        let (terminal, (mut row, mut column)) = (self.terminal(), self.prepare(spot));
        let mut letters: Vec<char> = letters_of(self.host.charset(), text).chars().collect();
        letters.resize(spot.size.unwrap_or(letters.len()), ' ');
        let (mut rest, width) = (&letters[..], terminal.size().1.max(1));
        terminal.move_to(row, column);
        while !rest.is_empty() {
            let (line, after) = rest.split_at(rest.len().min((width + 1).saturating_sub(column)));
            terminal.put(row, column, &String::from_iter(line), spot.style);
            (rest, row, column) = (after, row + 1, 1);
        }
        self.state.screen.is_unread.set(true);
    }

    fn next_line(&self) {
        let terminal = self.terminal();
        let row = terminal.cursor().0;
        let is_last = self.host.is_terminal() && row >= terminal.size().0;
        terminal.move_to(if is_last { 1 } else { row + 1 }, 1);
    }

    /// A plain DISPLAY, once the screen is open.
    #[cold]
    pub(super) fn print_on_screen(&self, items: &dyn Show, ends_line: bool) -> Result<()> {
        self.paint(&Spot::cursor(), &shown(items));
        if ends_line {
            self.next_line();
        }
        self.terminal().refresh()
    }

    /// A plain ACCEPT, once the screen is open. It takes the rest of the line.
    #[cold]
    pub(super) fn read_on_screen(&self) -> Result<Option<Vec<u8>>> {
        let terminal = self.terminal();
        let room = (terminal.size().1 + 1).saturating_sub(terminal.cursor().1).max(1);
        let answers = self.ask(&[Spot::cursor().size(room as i64).empty().text("")])?;
        self.next_line();
        Ok(answers.and_then(|mut answers| answers.pop()))
    }

    /// Moves what follows so that line 1, column 1 is at `spot`.
    pub fn set_origin(&self, spot: Spot) {
        self.state.screen.origin.set((spot.line.max(1) - 1, spot.column.max(1) - 1));
    }

    /// TIMEOUT, for the next ACCEPT: in seconds, unless `COB_TIMEOUT_SCALE` makes the unit less.
    pub fn set_time_limit(&self, time: impl Numeric) {
        let scale = self.host.variable("COB_TIMEOUT_SCALE").and_then(|scale| scale.parse().ok());
        let unit = 1000 / 10_u64.pow(scale.unwrap_or(0).min(3));
        let limit = u32::try_from(time.to_i64()).ok().filter(|&time| time > 0);
        let limit = limit.map(|time| Duration::from_millis(u64::from(time) * unit));
        self.state.screen.time_limit.set(limit);
    }

    /// CURSOR IS: the next ACCEPT starts in the field that holds this place, if one does.
    pub fn start_cursor_at(&self, spot: Spot) {
        self.state.screen.wanted_cursor.set(Some((spot.line, spot.column)));
    }

    /// The cursor's line and column, each in half of `digits`.
    #[must_use]
    pub fn cursor_position(&self, digits: usize) -> String {
        let ((row, column), half) = (self.terminal().cursor(), digits / 2);
        format!("{row:0half$}{column:0half$}")
    }

    /// ACCEPT of fields. Gives what to move to each one's item.
    ///
    /// # Errors
    /// The end of the input ends the run, as it does at a plain ACCEPT.
    #[track_caller]
    pub fn accept_at<const N: usize>(&self, prompts: [Prompt; N]) -> Result<[Vec<u8>; N]> {
        let Some(mut answers) = self.ask(&prompts)? else { return Err(self.out_of_input()) };
        Ok(std::array::from_fn(|at| std::mem::take(&mut answers[at])))
    }

    fn ask(&self, prompts: &[Prompt]) -> Result<Option<Vec<Vec<u8>>>> {
        let screen = &self.state.screen;
        let mut form = Form::new(&self.host).enter_transmits();
        let (wanted, mut first) = (screen.wanted_cursor.take(), None);
        for (prompt, id) in prompts.iter().zip((0..).map(FieldId::new)) {
            let (row, column) = self.prepare(&prompt.spot);
            let columns = column as i64..(column + prompt.width()) as i64;
            if wanted.is_some_and(|(line, at)| line == row as i64 && columns.contains(&at)) {
                first = Some(id);
            }
            form = form.field(prompt.field(row, column, self.host.charset()));
        }
        if let Some(limit) = screen.time_limit.take() {
            form = form.timeout(limit);
        }
        first.into_iter().for_each(|id| form.go_to(id));
        let texts = |form: &Form| -> Vec<String> {
            (0..prompts.len()).map(|at| form.get(FieldId::new(at)).to_owned()).collect()
        };
        let start = texts(&form);
        screen.is_open.set(true);
        screen.is_unread.set(false);
        loop {
            let Some(key) = form.accept()? else { return Ok(None) };
            if let Some(status) = self.status_of(key) {
                self.state.crt_status.set(status);
                break;
            }
        }
        let answers = prompts.iter().zip(start.iter().zip(texts(&form)));
        let answers =
            answers.map(|(prompt, (start, typed))| prompt.answer(start, &typed, &self.host));
        Ok(Some(answers.collect()))
    }

    /// The CRT STATUS for a key that ends an ACCEPT.
    fn status_of(&self, key: Key) -> Option<i64> {
        let takes_exceptions = is_on(&self.host, "COB_SCREEN_EXCEPTIONS");
        Some(match key {
            Key::Transmit => 0,
            Key::Function(number) => 1000 + i64::from(number),
            Key::PageUp if takes_exceptions => 2001,
            Key::PageDown if takes_exceptions => 2002,
            Key::Exit if takes_exceptions && is_on(&self.host, "COB_SCREEN_ESC") => 2005,
            Key::Timeout => 8001,
            _ => return None,
        })
    }

    /// A CRT STATUS of three characters: the kind of key, then its number as a byte.
    #[must_use]
    pub fn crt_status_bytes(&self) -> [u8; 3] {
        match self.state.crt_status.get() {
            0 => [b'0', b'0', 0],
            key @ 1001..=1064 => [b'1', (key - 1000) as u8, 0],
            2005 => [b'1', 0, 0],
            key @ 2001..=2004 => [b'2', (key - 2000) as u8, 0],
            _ => [b'9', 0, 0],
        }
    }

    /// ACCEPT FROM LINES.
    #[must_use]
    pub fn screen_lines(&self) -> Unsigned<9> {
        crate::cobol::Field::new(Terminal::of(&self.host).size().0 as i64)
    }

    /// ACCEPT FROM COLUMNS.
    #[must_use]
    pub fn screen_columns(&self) -> Unsigned<9> {
        crate::cobol::Field::new(Terminal::of(&self.host).size().1 as i64)
    }

    /// Keeps the last screen in view until a key is pressed, unless `COB_EXIT_WAIT` is off.
    pub(super) fn wait_at_exit(&self) -> Result<()> {
        let is_unread = self.state.screen.is_unread.take() && self.host.is_terminal();
        let is_wanted =
            || self.host.variable("COB_EXIT_WAIT").is_none() || is_on(&self.host, "COB_EXIT_WAIT");
        if is_unread && is_wanted() {
            return self.terminal().alert("The program has ended. Press a key.");
        }
        Ok(())
    }
}

impl Request<'_, '_, '_> {
    #[track_caller]
    pub(super) fn screen_routine(&mut self, name: &str) -> Result<Option<i64>> {
        let terminal = Terminal::of(&self.unit.host);
        match name {
            "CBL_GET_SCR_SIZE" => {
                self.set_binary(1, terminal.size().0 as i64);
                self.set_binary(2, terminal.size().1 as i64);
            }
            "CBL_GET_CSR_POS" => {
                let place = <[usize; 2]>::from(terminal.cursor());
                self.bytes(1).iter_mut().zip(place).for_each(|(to, at)| *to = (at - 1) as u8);
            }
            "CBL_SET_CSR_POS" => {
                if let [row, column, ..] = *self.bytes(1) {
                    self.unit.terminal().move_to(usize::from(row) + 1, usize::from(column) + 1);
                }
            }
            "CBL_READ_KBD_CHAR" => {
                self.unit.state.screen.is_unread.set(false);
                let letter = match self.unit.terminal().read_key(None)? {
                    Some(Key::Char(letter)) => {
                        let charset = self.unit.host.charset().unwrap_or(Charset::Latin1);
                        charset.byte_of(letter.into()).unwrap_or(b'?')
                    }
                    Some(_) => 0,
                    None => return Err(self.unit.out_of_input()),
                };
                self.bytes(1).iter_mut().take(1).for_each(|byte| *byte = letter);
            }
            "CBL_ALARM_SOUND" | "CBL_BELL_SOUND" => terminal.bell(),
            _ => return Ok(None),
        }
        Ok(Some(0))
    }
}
