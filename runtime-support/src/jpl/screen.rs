//! JPL's view of a form: fields as variables, the status line, and the keyboard loop.

use std::borrow::Cow;
use std::cell::RefCell;

use super::evaluate::{Globals, Slot};
use super::machine::{Stay, with_key_labels};
use super::number::USUAL_DECIMALS;
use super::{Attached, Jpl, Text, fixed, text, variable};
use crate::fault::caught;
use crate::form::{Activity, Event, FieldId, Form, Key};
use crate::{Fault, Host, Result, calendar};

const ON_VALIDATION: f64 = 16.0;
const CHANGED: f64 = 64.0;
const ON_ENTRY: f64 = 128.0;

#[derive(Debug)]
pub(super) struct Screen {
    form: Form,
    is_open: bool,
    is_left: bool,
    /// What the program is reacting to, once the form has the keyboard.
    event: Option<Event>,
    message: RefCell<String>,
    background: RefCell<String>,
}

impl Screen {
    fn labelled<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let is_terminal = self.form.terminal().host().is_terminal();
        let key = |name: &str| Key::named(name).filter(|_| is_terminal);
        with_key_labels(text, |name| key(name).map_or(name.to_owned(), |key| key.to_string()))
    }

    /// Gives a real terminal to another program, and watches whether that writes to it.
    pub(super) fn step_aside(&self) -> Option<Activity> {
        let terminal = self.form.terminal();
        if !self.is_open || !terminal.host().is_terminal() {
            return None;
        }
        terminal.suspend();
        Some(Activity::watch())
    }

    fn show_status(&self) -> Result<()> {
        let (message, background) = (self.message.borrow(), self.background.borrow());
        let status = if message.is_empty() { &background } else { &message };
        self.form.terminal().set_status(&self.labelled(status));
        self.form.terminal().refresh()
    }
}

fn id((index, occurrence): Slot) -> FieldId {
    FieldId { index, occurrence }
}

fn slot(id: FieldId) -> Slot {
    (id.index, id.occurrence)
}

impl Globals for Screen {
    fn find(&self, name: &str) -> Option<Slot> {
        self.form.find(name).map(slot)
    }

    fn numbered(&self, number: f64, is_relative: bool) -> Slot {
        let origin = match self.form.current() {
            _ if !is_relative => 0,
            Some(current) => current as i64,
            None => Fault::new("there is no current field to count from").raise(),
        };
        let number = origin.saturating_add(number as i64);
        match usize::try_from(number).ok().and_then(|number| self.form.by_number(number)) {
            Some(id) => slot(id),
            None => Fault::new(format!("the screen has no field number {number}")).raise(),
        }
    }

    fn get(&self, slot: Slot) -> &str {
        self.form.get(id(slot))
    }

    fn all(&self, slot: Slot) -> &[String] {
        &self.form.definition(id(slot)).values
    }

    fn date(&self, slot: Slot) -> f64 {
        let format = self.form.definition(id(slot)).date_format.as_deref();
        text::day_of(self.get(slot), format.unwrap_or(text::USUAL_DATE), self.last_year())
    }

    fn set(&mut self, slot: Slot, text: &str) {
        self.form.set(id(slot), text);
    }

    fn set_number(&mut self, slot: Slot, value: f64) {
        let field = self.form.definition(id(slot));
        let text = match (&field.date_format, calendar::date_of(value as i64)) {
            (Some(format), Some(date)) => calendar::write(date, format),
            (Some(_), None) => Fault::new(format!("{value} is not the number of a day")).raise(),
            (None, _) => fixed(value, field.decimals.unwrap_or(USUAL_DECIMALS)),
        };
        self.set(slot, &text);
    }

    fn last_year(&self) -> i16 {
        self.form.last_year()
    }

    fn is_open(&self) -> bool {
        self.is_open
    }

    fn show(&self, stay: Stay, text: &str) -> Result<()> {
        let terminal = self.form.terminal();
        if stay == Stay::UntilKey || !terminal.host().is_terminal() {
            terminal.alert(&self.labelled(text))?;
        }
        match stay {
            Stay::UntilKey => return Ok(()),
            Stay::UntilReplaced => self.message.replace(text.to_owned()),
            Stay::InBackground => self.background.replace(text.to_owned()),
        };
        self.show_status()
    }

    fn ask(&self, question: &str) -> Result<bool> {
        self.form.terminal().ask(&self.labelled(question))
    }
}

/// With the `forms` feature. Where there is no form or no such field, these stop with a fault.
impl Jpl {
    /// With the fields and LDB entries of `form`, which stays hidden until it is opened.
    #[must_use]
    pub fn with_form(host: &Host, form: Form) -> Self {
        let background = form.status.clone().unwrap_or_default().into();
        let mut jpl = Self::new(host);
        jpl.screen = Some(Screen {
            form,
            is_open: false,
            is_left: false,
            event: None,
            message: RefCell::default(),
            background,
        });
        jpl
    }

    #[track_caller]
    fn screen(&self) -> &Screen {
        let Some(screen) = &self.screen else { Fault::new("there is no screen").raise() };
        screen
    }

    #[track_caller]
    fn screen_mut(&mut self) -> &mut Screen {
        let Some(screen) = &mut self.screen else { Fault::new("there is no screen").raise() };
        screen
    }

    /// The form, for functions written in Rust.
    #[track_caller]
    pub fn form(&mut self) -> &mut Form {
        &mut self.screen_mut().form
    }

    /// A field's text.
    #[must_use]
    #[track_caller]
    pub fn field(&self, id: FieldId) -> &str {
        self.screen().form.get(id)
    }

    /// What a colon gives for an array: the occurrences that are not blank.
    #[must_use]
    #[track_caller]
    pub fn joined(&self, id: FieldId) -> String {
        variable::joined(self.screen().all(slot(id)))
    }

    /// `@sum` of a field.
    #[must_use]
    #[track_caller]
    pub fn sum(&self, id: FieldId) -> f64 {
        self.screen().all(slot(id)).iter().map(|value| value.number()).sum()
    }

    /// `@date` of a field, read in its own format.
    #[must_use]
    #[track_caller]
    pub fn date(&self, id: FieldId) -> f64 {
        self.screen().date(slot(id))
    }

    /// `#number`. A negative one counts back from the current field.
    #[must_use]
    #[track_caller]
    pub fn numbered(&self, number: f64) -> FieldId {
        id(self.screen().numbered(number, number < 0.0))
    }

    /// `#+offset`, `#-offset`, or with 0 the current field.
    #[must_use]
    #[track_caller]
    pub fn relative(&self, offset: f64) -> FieldId {
        id(self.screen().numbered(offset, true))
    }

    /// `cat` into a field.
    #[track_caller]
    pub fn set_field<'a>(&mut self, id: FieldId, text: impl Into<Cow<'a, str>>) {
        self.form().set(id, &text.into());
    }

    /// `math` into a field, with its own decimals or as its own kind of date.
    #[track_caller]
    pub fn set_number(&mut self, id: FieldId, value: f64) {
        self.screen_mut().set_number(slot(id), value);
    }

    /// Shows the form.
    #[track_caller]
    pub fn open(&mut self) -> Result<()> {
        let screen = self.screen_mut();
        (screen.is_open, screen.is_left) = (true, false);
        screen.form.open()?;
        screen.show_status()
    }

    /// What the user does next; `None` once the form is left or the input ends.
    #[track_caller]
    pub fn next_event(&mut self) -> Result<Option<Event>> {
        let Screen { form, is_left, .. } = self.screen_mut();
        let event = if *is_left { Event::End } else { form.next_event()? };
        let attached = |id: FieldId, cause: f64| Attached {
            number: form.current().unwrap_or(0) as f64,
            contents: form.get(id).to_owned(),
            occurrence: form.element(id).1 as f64 + 1.0,
            flags: cause + if form.is_current_changed() { CHANGED } else { 0.0 },
        };
        self.attachment = match event {
            Event::Enter(id) => Some(attached(id, ON_ENTRY)),
            Event::Validate(id) => Some(attached(id, ON_VALIDATION)),
            _ => None,
        };
        let event = Some(event).filter(|event| *event != Event::End);
        self.screen_mut().event = event;
        Ok(event)
    }

    /// Reacts to an event. Every fault comes back as an error, for [`top_level`](Self::top_level)
    /// to show.
    pub fn catching_faults(react: impl FnOnce() -> Result<()>) -> Result<()> {
        caught(react)
    }

    /// Shows a fault and goes on, so that what was typed is kept. Before the form has the keyboard
    /// there is nothing to keep, and the fault ends the run.
    pub(super) fn outlive(&mut self, fault: Fault) -> Result<()> {
        let Some(screen) = self.screen.as_mut().filter(|screen| screen.event.is_some()) else {
            return Err(fault.into());
        };
        screen.form.reject();
        screen.form.terminal().report(fault)?;
        // Otherwise a fault in this key's procedure would leave no way out.
        if screen.event == Some(Event::Key(Key::Exit)) {
            screen.is_left = screen.form.terminal().ask("Leave the form anyway? (y/n)")?;
        }
        Ok(())
    }

    /// The standard arguments for the field of the last event.
    #[must_use]
    pub fn attached(&self) -> Attached {
        self.attachment.clone().unwrap_or_default()
    }

    /// Refuses the field that is being validated.
    pub fn reject(&mut self) {
        self.screen.iter_mut().for_each(|screen| screen.form.reject());
    }

    /// Has the keyboard loop end.
    #[track_caller]
    pub fn leave(&mut self) {
        self.screen_mut().is_left = true;
    }

    /// Rings the bell.
    #[track_caller]
    pub fn bell(&self) {
        self.screen().form.terminal().bell();
    }

    /// Restores the terminal, or prints the form where there is none.
    #[track_caller]
    pub fn close(&mut self) -> Result<()> {
        let screen = self.screen_mut();
        screen.is_open = false;
        screen.event = None;
        screen.form.close()
    }
}
