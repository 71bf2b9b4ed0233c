//! Typing in a form, and the events that it gives.

use std::collections::{HashSet, VecDeque};

use super::layout::Element;
use super::{FieldId, Form, Key};
use crate::Result;

/// Something that the program may want to act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// The cursor has come into a field.
    Enter(FieldId),
    /// A field has passed its own edits, on the way out or before a transmit.
    /// The program may still reject it, which keeps the cursor there.
    Validate(FieldId),
    /// A key that the form does not use itself. Every field is validated before `Key::Transmit`.
    Key(Key),
    /// The input has ended.
    End,
}

/// Work that a key has set off. Fields are known by their place in reading order.
#[derive(Clone, Copy, Debug)]
enum Task {
    Visit(usize),
    Validate(usize),
    /// Goes back without an event.
    Resume(usize),
    Report(Key),
}

#[derive(Debug, Default)]
pub(super) struct Entry {
    current: Option<usize>,
    /// The cursor's offset in the field, once it has been moved or typed in.
    offset: Option<usize>,
    tasks: VecDeque<Task>,
    changed: HashSet<usize>,
    is_inserting: bool,
}

impl Form {
    /// Lets the user type until there is something to report.
    ///
    /// # Errors
    /// As for [`Terminal::read_key`](super::Terminal::read_key).
    pub(crate) fn next_event(&mut self) -> Result<Event> {
        if !self.is_shown {
            self.show();
        }
        if self.entry.current.is_none() && self.entry.tasks.is_empty() {
            let first = self.open_fields().next();
            self.entry.tasks.extend(first.map(Task::Visit));
        }
        loop {
            match self.entry.tasks.pop_front() {
                Some(Task::Visit(number)) => {
                    self.move_focus(Some(number));
                    return Ok(Event::Enter(FieldId::new(self.numbered[number].0)));
                }
                Some(Task::Validate(number)) if self.passes_edits(number)? => {
                    return Ok(Event::Validate(FieldId::new(self.numbered[number].0)));
                }
                Some(Task::Validate(_)) => self.reject(),
                Some(Task::Resume(number)) => self.move_focus(Some(number)),
                Some(Task::Report(key)) => return Ok(Event::Key(key)),
                None => {
                    self.place_cursor();
                    match self.terminal.read_key(self.timeout)? {
                        Some(key) => self.obey(key),
                        None => return Ok(Event::End),
                    }
                }
            }
        }
    }

    /// Lets the user type until a key ends the entry. Gives `None` at the end of input.
    ///
    /// # Errors
    /// As for [`Terminal::read_key`](super::Terminal::read_key).
    pub(crate) fn accept(&mut self) -> Result<Option<Key>> {
        loop {
            match self.next_event()? {
                Event::Key(key) => return Ok(Some(key)),
                Event::End => return Ok(None),
                Event::Enter(_) | Event::Validate(_) => {}
            }
        }
    }

    /// Refuses the field that was just validated: the cursor stays there, and nothing is sent.
    pub(crate) fn reject(&mut self) {
        self.entry.tasks.clear();
        self.entry.tasks.extend(self.entry.current.map(Task::Resume));
    }

    /// Has entry start again at the first field.
    pub(super) fn restart(&mut self) {
        self.move_focus(None);
        self.entry = Entry::default();
    }

    /// Has the cursor go to a field next, unless that is protected or off the screen.
    #[track_caller]
    pub fn go_to(&mut self, id: FieldId) {
        let element = self.element(id);
        let number = self.open_fields().find(|&number| self.numbered[number] == element);
        self.entry.tasks.extend(number.map(Task::Visit));
    }

    /// The number of the field that has the cursor or is being validated.
    #[must_use]
    pub fn current(&self) -> Option<usize> {
        self.entry.current.map(|number| number + 1)
    }

    /// Whether the user has typed in the current field since entry started.
    #[must_use]
    pub(crate) fn is_current_changed(&self) -> bool {
        self.entry.current.is_some_and(|number| self.entry.changed.contains(&number))
    }

    pub(super) fn focus(&self) -> Option<Element> {
        self.entry.current.map(|number| self.numbered[number])
    }

    pub(super) fn is_being_typed(&self, element: Element) -> bool {
        self.entry.offset.is_some() && self.focus() == Some(element)
    }

    fn open_fields(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.numbered.len())
            .filter(|&number| !self.fields[self.numbered[number].0].is_protected)
    }

    fn place_of(&self, number: usize) -> (usize, usize) {
        let (index, occurrence) = self.numbered[number];
        self.fields[index].place(occurrence).unwrap_or_default()
    }

    fn move_focus(&mut self, number: Option<usize>) {
        let before = self.focus();
        (self.entry.current, self.entry.offset) = (number, None);
        before.into_iter().for_each(|element| self.paint(element));
    }

    fn place_cursor(&self) {
        if let Some(number) = self.entry.current {
            let (row, column) = self.place_of(number);
            let last = self.fields[self.numbered[number].0].length.saturating_sub(1);
            self.terminal.move_to(row, column + self.entry.offset.unwrap_or(0).min(last));
        }
    }

    fn passes_edits(&mut self, number: usize) -> Result<bool> {
        self.move_focus(Some(number));
        let element @ (index, occurrence) = self.numbered[number];
        let field = &self.fields[index];
        match field.checked(&field.values[occurrence], self.last_year()) {
            Ok(text) => self.keep(element, &text),
            Err(refusal) => {
                self.place_cursor();
                self.terminal.bell();
                return self.terminal.alert(&refusal).map(|()| false);
            }
        }
        self.place_cursor();
        Ok(true)
    }

    fn obey(&mut self, key: Key) {
        let Some(here) = self.entry.current else {
            let key = if key == Key::Enter { Key::Transmit } else { key };
            return self.entry.tasks.push_back(Task::Report(key));
        };
        let (first, last) = (self.open_fields().next(), self.open_fields().next_back());
        let next = self.open_fields().find(|&number| number > here);
        let goal = match key {
            Key::Enter if self.enter_transmits || next.is_none() => return self.transmit(here),
            Key::Transmit => return self.transmit(here),
            Key::Tab | Key::Enter => {
                self.entry.tasks.push_back(Task::Validate(here));
                next.or(first)
            }
            Key::BackTab => self.open_fields().rfind(|&number| number < here).or(last),
            Key::Home => first,
            Key::Up | Key::Down => self.neighbour(here, key == Key::Down),
            Key::Insert => return self.entry.is_inserting ^= true,
            Key::Char(_) | Key::Left | Key::Right | Key::End => return self.edit(here, key),
            Key::Delete | Key::Backspace | Key::Clear => return self.edit(here, key),
            _ => return self.entry.tasks.push_back(Task::Report(key)),
        };
        self.entry.tasks.extend(goal.map(Task::Visit));
    }

    fn transmit(&mut self, here: usize) {
        let checks: Vec<Task> = self.open_fields().map(Task::Validate).collect();
        self.entry.tasks.extend(checks);
        self.entry.tasks.extend([Task::Resume(here), Task::Report(Key::Transmit)]);
    }

    /// The nearest field in a row above or below.
    fn neighbour(&self, here: usize, is_below: bool) -> Option<usize> {
        let (row, column) = self.place_of(here);
        let places = self.open_fields().map(|number| (number, self.place_of(number)));
        places
            .filter(|(_, place)| if is_below { place.0 > row } else { place.0 < row })
            .min_by_key(|(_, place)| (place.0.abs_diff(row), place.1.abs_diff(column)))
            .map(|(number, _)| number)
    }

    fn edit(&mut self, here: usize, key: Key) {
        let element @ (index, occurrence) = self.numbered[here];
        let field = &mut self.fields[index];
        let mut letters: Vec<char> = field.values[occurrence].chars().collect();
        let mut offset = self.entry.offset.unwrap_or(0);
        match key {
            Key::Char(letter) if let Some(letter) = field.admit(letter) => {
                if field.is_right_justified && self.entry.offset.is_none() {
                    letters.clear();
                }
                letters.resize(letters.len().max(offset), ' ');
                let replaced = usize::from(!self.entry.is_inserting && offset < letters.len());
                letters.splice(offset..offset + replaced, [letter]);
                offset += 1;
            }
            Key::Left if offset > 0 => offset -= 1,
            Key::Right if offset + 1 < field.length => offset += 1,
            Key::End => offset = letters.len(),
            Key::Clear => (letters, offset) = (Vec::new(), 0),
            Key::Backspace if offset == 0 => return self.terminal.bell(),
            Key::Delete | Key::Backspace => {
                offset -= usize::from(key == Key::Backspace);
                letters.drain(offset.min(letters.len())..(offset + 1).min(letters.len()));
            }
            _ => return self.terminal.bell(),
        }
        let text = String::from_iter(letters).trim_end_matches(' ').to_owned();
        let is_typing = matches!(key, Key::Char(_));
        if is_typing && (offset > field.length || field.width_of(&text) > field.length) {
            return self.terminal.bell();
        }
        let moves_on = is_typing && field.is_auto_tab && offset == field.length;
        if field.values[occurrence] != text {
            field.values[occurrence] = text;
            self.entry.changed.insert(here);
        }
        self.entry.offset = Some(offset);
        self.paint(element);
        if moves_on {
            let is_last = self.open_fields().next_back() == Some(here);
            self.obey(if is_last { Key::Transmit } else { Key::Tab });
        }
    }
}
