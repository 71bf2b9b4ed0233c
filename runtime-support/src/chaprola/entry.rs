//! The entry host, SCIENTRY: records edited on a form, and menus that switch between forms.

use super::flags::{Flags, wrong_call};
use super::memory::{BUFFER_BYTES, RECORD_BYTES};
use super::output::HeldLines;
use super::report::{report, unplaced, with_output};
use super::{Field, Machine, Procedure, Program, files, number, system};
use crate::fault::caught;
use crate::form::{Form, Key, Terminal};
use crate::host::files::readable_names_in;
use crate::{Host, Result, Stop};

const ACTION: Field = system(23, 1);
const FIRST_RECORD: Field = system(26, 5);
const DISPLAY_NAME: Field = system(31, 8);
const DATA_NAME: Field = system(39, 8);
const PROCEDURE_NAME: Field = system(47, 8);
/// The action that changes the display, the data file and the procedure.
const SWITCH: &str = "7";
const KEYS: &str = "Ctrl-X enters, PgUp and PgDn turn to other records, Esc leaves";

/// A display that a program can show.
#[derive(Clone, Copy, Debug)]
pub struct Screen {
    name: &'static str,
    form: fn(&Host) -> Form,
    record_length: usize,
}

impl Screen {
    /// A display whose fields reach as far as `record_length` in the primary record.
    #[must_use]
    pub const fn new(name: &'static str, form: fn(&Host) -> Form, record_length: usize) -> Self {
        Self { name, form, record_length }
    }
}

/// As [`start`](super::start), but the argument `--entry` chooses the entry host. That begins with
/// the first of `screens`.
///
/// # Errors
/// Whatever ended the run early.
pub fn start_with_screens<P: Program>(program: &mut P, screens: &[Screen]) -> Result<()> {
    let host = program.machine().host.clone();
    let flags = Flags::of(&host)?;
    if !flags.is_entry {
        return with_output(program, &flags, report);
    }
    let is_wanted = |screen: &&Screen| flags.display.as_ref().is_none_or(|n| alike(screen.name, n));
    let Some(&screen) = screens.iter().find(is_wanted) else {
        let names: Vec<&str> = screens.iter().map(|screen| screen.name).collect();
        return Err(wrong_call(&host, &format!("the displays are {}", names.join(", "))));
    };
    let first = Task {
        screen,
        data: flags.primary.clone(),
        length: flags.length.unwrap_or(0),
        record: flags.first.unwrap_or(1) - 1,
        procedure: P::PROCEDURES.first().copied(),
    };
    with_output(program, &flags, |program, _| {
        program.machine().output.held = Some(host.track(HeldLines::default()));
        let ended = follow_menus(program, screens, &first);
        let closed = Terminal::of(&host).close();
        let machine = program.machine();
        machine.files.primary = None;
        let held = machine.output.held.take().map(|held| std::mem::take(&mut held.lock().0));
        ended.and(closed).and(host.write(&held.unwrap_or_default()))
    })
}

/// Leaving a display that a switch led to goes back to the first, and leaving that ends the run.
fn follow_menus<P: Program>(program: &mut P, screens: &[Screen], first: &Task<P>) -> Result<()> {
    let terminal = Terminal::of(&program.machine().host);
    let mut task = first.clone();
    // Where to go back to if a switch leads to a file that cannot be used.
    let mut switched_from = None;
    loop {
        let mut editor = match (Editor::open(program, task.clone()), switched_from.take()) {
            (Err(Stop::Fault(fault)), Some(earlier)) => {
                terminal.report(fault)?;
                task = earlier;
                continue;
            }
            (opened, _) => opened?,
        };
        match editor.edit(screens)? {
            Ending::Switch(next) => {
                switched_from = Some(Task { record: editor.record, ..task });
                task = next;
            }
            Ending::Exit if !task.is_like(first) => task = first.clone(),
            Ending::Exit | Ending::NoInput => return Ok(()),
        }
    }
}

/// A name as the system text holds it: its first eight characters.
fn short(name: &str) -> &str {
    name[..name.floor_char_boundary(DISPLAY_NAME.range().len())].trim()
}

fn alike(one: &str, other: &str) -> bool {
    short(one).to_uppercase() == short(other).to_uppercase()
}

/// A display, a data file and a procedure.
struct Task<P> {
    screen: Screen,
    data: Option<String>,
    /// Of the data file's records; zero to measure it.
    length: usize,
    /// The record to start at, from 0.
    record: usize,
    procedure: Option<(&'static str, Procedure<P>)>,
}

// Deriving it would ask the same of the program.
impl<P> Clone for Task<P> {
    fn clone(&self) -> Self {
        Self { data: self.data.clone(), ..*self }
    }
}

impl<P: Program> Task<P> {
    fn is_like(&self, other: &Self) -> bool {
        self.screen.name == other.screen.name
    }

    /// The task that the system text names.
    fn next(&self, machine: &Machine, screens: &[Screen]) -> Result<Self> {
        let text = |field| String::from_utf8_lossy(machine[field].trim_ascii()).into_owned();
        let [display, data, procedure] = [DISPLAY_NAME, DATA_NAME, PROCEDURE_NAME].map(text);
        let lacking = |what: &str, name: &str| {
            unplaced(format!(
                "cannot switch to the {what} {name:?}: it is not part of this program"
            ))
        };
        let screen = screens.iter().find(|screen| alike(screen.name, &display));
        let screen = *screen.ok_or_else(|| lacking("display", &display))?;
        let found = P::PROCEDURES.iter().find(|(name, _)| alike(name, &procedure)).copied();
        if found.is_none() && !procedure.is_empty() {
            return Err(lacking("procedure", &procedure));
        }
        let record = match number::parse(&machine[FIRST_RECORD]) {
            Some(record) => (record as usize).saturating_sub(1),
            None if machine.is_blank(FIRST_RECORD) => 0,
            None => {
                let found = text(FIRST_RECORD);
                return Err(unplaced(format!("the first record, at 6026, is {found:?}")));
            }
        };
        let (data, length) = match &self.data {
            Some(name) if short(name) == data => (Some(name.clone()), self.length),
            _ if data.is_empty() => (None, 0),
            _ => (Some(full_name(&machine.host, data)), 0),
        };
        Ok(Self { screen, data, length, record, procedure: found })
    }
}

/// The data file whose name starts with the eight characters of `name`, if none has just those.
fn full_name(host: &Host, name: String) -> String {
    if files::locate(host, &name).is_some() {
        return name;
    }
    let entries = readable_names_in(&host.path(".")).into_iter();
    let mut names: Vec<_> = entries.filter_map(|name| name.into_string().ok()).collect();
    names.retain(|file| file.to_uppercase().strip_suffix(".DA").is_some_and(|s| alike(s, &name)));
    <[String; 1]>::try_from(names).map_or(name, |[only]| only)
}

enum Ending<P> {
    Switch(Task<P>),
    Exit,
    NoInput,
}

/// One task in progress.
struct Editor<'a, P> {
    program: &'a mut P,
    task: Task<P>,
    form: Form,
    length: usize,
    /// The record that is shown, from 0. It is a new one if it equals `count`.
    record: usize,
    count: usize,
    /// That record as the file has it.
    saved: Vec<u8>,
}

impl<'a, P: Program> Editor<'a, P> {
    fn open(program: &'a mut P, task: Task<P>) -> Result<Self> {
        let machine = program.machine();
        machine.files.primary = None;
        machine.clear(FIRST_RECORD);
        machine.set(DISPLAY_NAME, task.screen.name);
        machine.set(DATA_NAME, short(task.data.as_deref().unwrap_or_default()));
        machine.set(PROCEDURE_NAME, task.procedure.map_or("", |(name, _)| name));
        let Screen { name: display, form, record_length } = task.screen;
        let mut length = 0;
        if let Some(name) = &task.data {
            length = match machine.open_primary(name, task.length)?.data.length() {
                0 => record_length,
                known => known,
            };
            if length < record_length {
                return Err(unplaced(format!(
                    "the display {display} reaches column {record_length}, \
                     and the records of {name} have {length} characters"
                )));
            }
        }
        let form = form(&machine.host);
        let mut editor =
            Self { program, task, form, length, record: 0, count: 0, saved: Vec::new() };
        editor.turn_to(editor.task.record)?;
        Ok(editor)
    }

    fn edit(&mut self, screens: &[Screen]) -> Result<Ending<P>> {
        let mut shown = self.show("")?;
        loop {
            let mut news = "";
            match self.next_request(&shown)? {
                None => return Ok(Ending::NoInput),
                Some(Key::Exit) => return Ok(Ending::Exit),
                Some(Key::PageUp) => self.turn_to(self.record.saturating_sub(1))?,
                Some(Key::PageDown) => self.turn_to(self.record + 1)?,
                Some(_) => {
                    // After a fault the form is not painted afresh, and so keeps what was typed.
                    let Some(is_saved) = self.transmit()? else { continue };
                    news = if is_saved { " saved" } else { "" };
                    if self.program.machine().holds(ACTION, SWITCH) {
                        match self.task.next(self.program.machine(), screens) {
                            Err(Stop::Fault(fault)) => self.form.terminal().report(fault)?,
                            next => return next.map(Ending::Switch),
                        }
                    }
                }
            }
            shown = self.show(news)?;
        }
    }

    /// Lets the user type until they transmit, turn or leave. Gives `None` at the end of input.
    fn next_request(&mut self, shown: &[u8]) -> Result<Option<Key>> {
        loop {
            match self.form.accept()? {
                key @ (None | Some(Key::Transmit)) => return Ok(key),
                key @ Some(Key::Exit | Key::PageUp | Key::PageDown) => {
                    let question = "Discard what you typed? (y/n)";
                    if self.typed() == shown || self.form.terminal().ask(question)? {
                        return Ok(key);
                    }
                }
                Some(_) => self.form.terminal().alert(KEYS)?,
            }
        }
    }

    /// Enters the record, and tells whether that changed the data file. After a fault, which it
    /// shows, it gives `None`, and the memory is as it was.
    fn transmit(&mut self) -> Result<Option<bool>> {
        self.program.machine().clear(ACTION);
        let before = self.program.machine().positive_memory();
        let outcome = caught(|| {
            if !self.was_changed_by_another()? {
                return self.enter();
            }
            self.form.terminal().alert("Not entered: someone else has changed this record")?;
            self.turn_to(self.record).map(|()| false)
        });
        let Err(Stop::Fault(fault)) = outcome else { return outcome.map(Some) };
        let machine = self.program.machine();
        machine.set_positive_memory(&before);
        machine.files.unlock().map_err(unplaced)?;
        self.form.terminal().report(fault).map(|()| None)
    }

    /// Catches up with what other programs have done to the data file.
    fn count_again(&mut self) -> Result<()> {
        if let Some(name) = &self.task.data {
            self.count = self.program.machine().open_primary(name, self.length)?.data.count();
        }
        Ok(())
    }

    /// Loads a record, or past the end a blank one.
    fn turn_to(&mut self, record: usize) -> Result<()> {
        self.count_again()?;
        self.record = record.min(self.count);
        let machine = self.program.machine();
        machine.primary.fill(b' ');
        self.saved = vec![b' '; self.length];
        if self.record < self.count {
            machine.read_primary(self.record, &mut self.saved)?;
        }
        Ok(())
    }

    /// Paints the form, and gives what [`typed`](Self::typed) gives until a field is changed.
    fn show(&mut self, news: &str) -> Result<Vec<u8>> {
        self.form.load(&self.program.machine().positive_memory());
        self.form.open()?;
        if let Some(name) = &self.task.data {
            let place = match self.record + 1 {
                number if number > self.count => "new record".to_owned(),
                number => format!("record {number} of {}{news}", self.count),
            };
            let help = self.form.status.as_deref().unwrap_or("F1 lists the keys");
            self.form.terminal().set_status(&format!("{name}: {place}   {help}"));
        }
        Ok(self.typed())
    }

    /// Positions 1 to 7000, with the form's fields in them.
    fn typed(&mut self) -> Vec<u8> {
        let mut memory = self.program.machine().positive_memory();
        self.form.store(&mut memory);
        memory
    }

    fn was_changed_by_another(&mut self) -> Result<bool> {
        let is_new = self.record == self.count;
        self.count_again()?;
        if is_new {
            self.record = self.count;
            return Ok(false);
        }
        let mut now = Vec::new();
        if self.record < self.count {
            self.program.machine().read_primary(self.record, &mut now)?;
        }
        Ok(now != self.saved)
    }

    /// Runs the procedure on what was typed. Tells whether that changed the data file.
    fn enter(&mut self) -> Result<bool> {
        let (typed, is_new) = (self.typed(), self.record == self.count);
        let machine = self.program.machine();
        machine.set_positive_memory(&typed);
        machine.clear(ACTION);
        self.task.procedure.iter().try_for_each(|(_, procedure)| procedure(self.program))?;
        // The procedure may have added records through the secondary file.
        self.count_again()?;
        self.record = if is_new { self.count } else { self.record };
        let machine = self.program.machine();
        // Whatever can fail comes before the write, so that entering again adds no second record.
        machine.output.flush()?;
        machine.write_primary(self.record, &self.saved)?;
        machine.files.unlock().map_err(unplaced)?;
        let is_changed = !machine.primary.starts_with(&self.saved);
        self.saved.copy_from_slice(&machine.primary[..self.length]);
        self.count += usize::from(is_new && is_changed);
        Ok(is_changed)
    }
}

impl Machine {
    /// Positions 1 to 7000 as one record, which is how a form's fields are bound.
    fn positive_memory(&self) -> Vec<u8> {
        [&self.primary[..], &self.user, &self.system].concat()
    }

    fn set_positive_memory(&mut self, memory: &[u8]) {
        let (record, buffers) = memory.split_at(RECORD_BYTES);
        self.primary.copy_from_slice(record);
        self.user.copy_from_slice(&buffers[..BUFFER_BYTES]);
        self.system.copy_from_slice(&buffers[BUFFER_BYTES..]);
    }
}
