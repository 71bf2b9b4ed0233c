//! A real terminal: its modes, drawing and keys.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use crossterm::{cursor, execute, queue, terminal};

use super::Key;
use super::grid::{Cell, Colour, Grid, Style};
use crate::Host;
use crate::host::{LastWords, Resource, Tracked};

const SHORTEST_POLL: Duration = Duration::from_millis(1);
const LONGEST_POLL: Duration = Duration::from_millis(500);

/// What came from the keyboard.
pub(super) enum Input {
    Key(Key),
    Resized,
    Interrupt,
}

/// While this lives, the terminal is in raw mode and shows its alternate screen.
#[derive(Debug)]
pub(super) struct Device {
    shown: Vec<Vec<Cell>>,
    has_colour: bool,
    modes: Tracked<Modes>,
}

/// Locked for each use of the terminal, so that none follows its restoring on a signal.
#[derive(Debug)]
struct Modes {
    are_changed: bool,
}

impl Device {
    pub(super) fn open(host: &Host, has_colour: bool) -> io::Result<Self> {
        let modes = host.track(Modes { are_changed: false });
        modes.allow_stalling();
        let device = Self { shown: Vec::new(), has_colour, modes };
        let mut modes = device.modes.lock();
        modes.are_changed = true;
        terminal::enable_raw_mode()?;
        let_keys_interrupt(true)?;
        execute!(io::stdout(), terminal::EnterAlternateScreen, terminal::DisableLineWrap)?;
        drop(modes);
        Ok(device)
    }

    /// Rows and columns.
    pub(super) fn size() -> (usize, usize) {
        match terminal::size() {
            Ok((columns @ 1.., rows @ 1..)) => (rows.into(), columns.into()),
            _ => (24, 80),
        }
    }

    /// Sends the rows that changed. `notice` covers the status line.
    pub(super) fn draw(&mut self, grid: &Grid, notice: Option<&str>) -> io::Result<()> {
        let (height, width) = Self::size();
        let mut out = Vec::new();
        self.shown.resize(height, Vec::new());
        for (row, shown) in self.shown.iter_mut().enumerate() {
            let mut cells = grid.rows.get(row).cloned().unwrap_or_default();
            if row + 1 == height && (notice.is_some() || !grid.status.is_empty()) {
                let style = if notice.is_some() { grid.paper.reverse() } else { grid.paper };
                cells =
                    notice.unwrap_or(&grid.status).chars().map(|c| Cell::new(c, style)).collect();
            }
            cells.resize(width, Cell::new(' ', grid.paper));
            if cells != *shown {
                draw_row(&mut out, row as u16, &cells, self.has_colour)?;
                *shown = cells;
            }
        }
        let (row, column) = grid.cursor;
        queue!(out, cursor::MoveTo(column.min(width - 1) as u16, row.min(height - 1) as u16))?;
        let _modes = self.modes.lock();
        send(&out)
    }

    fn let_keys_interrupt(&self, is_allowed: bool) -> io::Result<()> {
        let _modes = self.modes.lock();
        let_keys_interrupt(is_allowed)
    }

    pub(super) fn read(&mut self, limit: Option<Duration>) -> io::Result<Input> {
        // Here Ctrl-C is a key, so that the program ends in good order, with its files closed.
        self.let_keys_interrupt(false)?;
        let deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
        let input = loop {
            let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
            // Given no time at all, crossterm would not even look for a key.
            let patience = left.unwrap_or(LONGEST_POLL).clamp(SHORTEST_POLL, LONGEST_POLL);
            if !event::poll(patience)? {
                // This fails once the terminal has gone away, of which no signal need tell.
                self.let_keys_interrupt(false)?;
                if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                    break Input::Key(Key::Timeout);
                }
                continue;
            }
            match event::read()? {
                Event::Key(key) if let Some(input) = input_of(key) => break input,
                Event::Resize(..) => break Input::Resized,
                _ => {}
            }
        };
        if matches!(input, Input::Resized) {
            self.shown.clear();
        }
        self.let_keys_interrupt(true)?;
        Ok(input)
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        self.modes.lock().restore();
    }
}

impl Modes {
    fn restore(&mut self) {
        if std::mem::take(&mut self.are_changed) {
            // A terminal that has gone away needs no restoring. Raw mode goes first, as a terminal
            // that takes no output can still leave that.
            let _ = terminal::disable_raw_mode();
            let _ =
                execute!(io::stdout(), terminal::EnableLineWrap, terminal::LeaveAlternateScreen);
        }
    }
}

impl Resource for Modes {
    fn close(&mut self, _: &mut LastWords) {
        self.restore();
    }
}

pub(super) fn send(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush())
}

fn draw_row(out: &mut Vec<u8>, row: u16, cells: &[Cell], has_colour: bool) -> io::Result<()> {
    let (mut style, mut is_placed) = (Style::PLAIN, false);
    for (column, cell) in (0..).zip(cells) {
        if !is_placed {
            queue!(out, cursor::MoveTo(column, row))?;
        }
        if cell.style != style {
            style = cell.style;
            select_style(out, style, has_colour)?;
        }
        write!(out, "{}", cell.letter)?;
        // Terminals disagree about the width of other characters.
        is_placed = cell.letter.is_ascii();
    }
    select_style(out, Style::PLAIN, has_colour)
}

fn select_style(out: &mut Vec<u8>, style: Style, has_colour: bool) -> io::Result<()> {
    let number = |colour: Colour| [0, 4, 2, 6, 1, 5, 3, 7][colour as usize];
    let colours = [(30, style.foreground), (40, style.background)];
    let colours = colours.into_iter().filter_map(|(base, colour)| Some(base + number(colour?)));
    let attributes = (1..64).filter(|bit| style.attributes >> bit & 1 == 1);
    write!(out, "\x1b[0")?;
    for code in attributes.chain(colours.filter(|_| has_colour)) {
        write!(out, ";{code}")?;
    }
    write!(out, "m")
}

fn input_of(event: KeyEvent) -> Option<Input> {
    if event.kind == KeyEventKind::Release {
        return None;
    }
    let is_shifted = event.modifiers.contains(KeyModifiers::SHIFT);
    Some(Input::Key(match event.code {
        KeyCode::Char(letter) if event.modifiers == KeyModifiers::CONTROL => match letter {
            'c' => return Some(Input::Interrupt),
            'l' => return Some(Input::Resized),
            'g' => Key::Help,
            'h' => Key::Backspace,
            'j' => Key::Enter,
            'u' => Key::Clear,
            'x' => Key::Transmit,
            _ => return None,
        },
        KeyCode::Char(letter) if !letter.is_control() => Key::Char(letter),
        KeyCode::F(number @ ..=12) if is_shifted => Key::Function(number + 12),
        KeyCode::F(number) => Key::Function(number),
        KeyCode::Enter => Key::Enter,
        KeyCode::Tab => Key::Tab,
        KeyCode::BackTab => Key::BackTab,
        KeyCode::Up => Key::Up,
        KeyCode::Down => Key::Down,
        KeyCode::Left => Key::Left,
        KeyCode::Right => Key::Right,
        KeyCode::Home => Key::Home,
        KeyCode::End => Key::End,
        KeyCode::PageUp => Key::PageUp,
        KeyCode::PageDown => Key::PageDown,
        KeyCode::Insert => Key::Insert,
        KeyCode::Delete => Key::Delete,
        KeyCode::Backspace => Key::Backspace,
        KeyCode::Esc => Key::Exit,
        _ => return None,
    }))
}

/// In raw mode, Ctrl-C could not stop a procedure that never ends.
#[cfg(unix)]
fn let_keys_interrupt(is_allowed: bool) -> io::Result<()> {
    use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex};

    let mut modes = termios::tcgetattr(io::stdin())?;
    modes.local_modes.set(LocalModes::ISIG, is_allowed);
    modes.special_codes[SpecialCodeIndex::VSUSP] = 0;
    Ok(termios::tcsetattr(io::stdin(), OptionalActions::Now, &modes)?)
}

#[cfg(not(unix))]
fn let_keys_interrupt(_: bool) -> io::Result<()> {
    Ok(())
}
