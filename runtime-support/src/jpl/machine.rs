//! What JPL procedures share: messages, the shell, and functions written in Rust.

use std::cell::Cell;
use std::collections::HashMap;
use std::fmt;
use std::marker::PhantomData;

use super::Arguments;
use super::evaluate::Globals;
use super::text::{USUAL_DATE, day_of};
use crate::embed::call_back;
use crate::{Host, Result, Stop, calendar};

/// What a key's procedure returns to close the form: the code of the EXIT key.
pub const EXIT: f64 = 259.0;

const DEEPEST_RECURSION: u32 = 10_000;

type Function<T> = Box<dyn FnMut(&mut Jpl, &T) -> Result<i32> + Send>;

/// The standard arguments of a function that is attached to a field.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Attached {
    /// The field's number, or 0 if there is no field.
    pub number: f64,
    /// The field's text, or else the text of the `atch` command.
    pub contents: String,
    /// The field's occurrence, or 0.
    pub occurrence: f64,
    /// The sum of 128 on entry or 16 on validation, and 64 if the user has typed in the field.
    /// It is 6 if there is no field.
    pub flags: f64,
}

/// How long a message stays on the status line.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stay {
    UntilKey,
    UntilReplaced,
    InBackground,
}

/// The world outside a JPL procedure.
///
/// Every method that gives a `Result` fails if the console does. Each `msg` mode is a method.
///
/// ```
/// use rekindle_runtime::Host;
/// use rekindle_runtime::jpl::Jpl;
///
/// let mut jpl = Jpl::new(&Host::captured());
/// jpl.register_call("free_berths", |_, command| Ok(if command.ends_with("Oslo") { 3 } else { 0 }));
/// assert_eq!(jpl.call("free_berths Oslo")?, 3.0);
/// # Ok::<(), rekindle_runtime::Stop>(())
/// ```
pub struct Jpl {
    pub(super) host: Host,
    invoked: HashMap<String, Function<str>>,
    attached: HashMap<String, Function<Attached>>,
    /// The field whose entry or validation is under way.
    pub(super) attachment: Option<Attached>,
    #[cfg(feature = "forms")]
    pub(super) screen: Option<super::screen::Screen>,
}

impl fmt::Debug for Jpl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Jpl").finish_non_exhaustive()
    }
}

impl Jpl {
    /// With no screen and no functions.
    #[must_use]
    pub fn new(host: &Host) -> Self {
        Self {
            host: host.clone(),
            invoked: HashMap::new(),
            attached: HashMap::new(),
            attachment: None,
            #[cfg(feature = "forms")]
            screen: None,
        }
    }

    /// Supplies the function that `call name` runs. It is given the command from `name` onward.
    pub fn register_call(
        &mut self,
        name: &str,
        function: impl FnMut(&mut Self, &str) -> Result<i32> + Send + 'static,
    ) {
        self.invoked.insert(name.to_owned(), Box::new(function));
    }

    /// Supplies the function that `atch name` runs, or that a field of the screen names.
    pub fn register_attached(
        &mut self,
        name: &str,
        function: impl FnMut(&mut Self, &Attached) -> Result<i32> + Send + 'static,
    ) {
        self.attached.insert(name.to_owned(), Box::new(function));
    }

    /// `call`. A function that was not registered is a fault.
    #[track_caller]
    pub fn call(&mut self, command: &str) -> Result<f64> {
        let name = command.split_whitespace().next().unwrap_or_default();
        let Some((name, mut function)) = self.invoked.remove_entry(name) else {
            return Err(unregistered(name, "register_call"));
        };
        let outcome = call_back(|| function(self, command.trim()));
        self.invoked.insert(name, function);
        outcome.map(f64::from)
    }

    /// `atch`. A function that was not registered is a fault.
    #[track_caller]
    pub fn atch(&mut self, command: &str) -> Result<f64> {
        let (name, text) =
            command.trim().split_once(char::is_whitespace).unwrap_or((command.trim(), ""));
        let Some((name, mut function)) = self.attached.remove_entry(name) else {
            return Err(unregistered(name, "register_attached"));
        };
        let (text, words) = (text.trim_start(), Arguments::split(text));
        let contents = if words.get(1).is_empty() { words.get(0) } else { text }.to_owned();
        let unattached = Attached { contents, flags: 6.0, ..Attached::default() };
        let attached = self.attachment.clone().unwrap_or(unattached);
        let outcome = call_back(|| function(self, &attached));
        self.attached.insert(name, function);
        outcome.map(f64::from)
    }

    /// `system`: runs a command in the shell and gives its exit status.
    #[track_caller]
    pub fn system(&self, command: &str) -> Result<f64> {
        #[cfg(feature = "forms")]
        let activity = self.screen.as_ref().and_then(super::screen::Screen::step_aside);
        let status = self.host.shell(command)?;
        // The form would cover what the command wrote before anyone could read it.
        #[cfg(feature = "forms")]
        if activity.is_some_and(|activity| activity.has_seen_output()) {
            self.host.write(b"Press Enter to return to the form. ")?;
            self.host.read_line()?;
        }
        Ok(status.code().unwrap_or(-1).into())
    }

    /// The words of the command line, which are the main procedure's arguments.
    #[must_use]
    pub fn arguments(&self) -> Arguments {
        Arguments(self.host.arguments())
    }

    /// `@date` of month/day/year, with a two-digit year read as the screen's date fields read it.
    #[must_use]
    #[track_caller]
    pub fn date_of(&self, text: &str) -> f64 {
        day_of(text, USUAL_DATE, self.globals().map_or(calendar::LAST_YEAR, Globals::last_year))
    }

    /// `@abort`: a positive number abandons every open procedure. Anything else gives 0.
    pub fn abort(&self, flag: f64) -> Result<f64> {
        if flag > 0.0 { Err(Stop::Return) } else { Ok(0.0) }
    }

    /// The outcome of an outermost procedure, where `@abort` ends. A form shows a fault, and stays.
    pub fn top_level<T>(&mut self, outcome: Result<T>) -> Result<()> {
        match outcome {
            Err(Stop::Return) => {
                #[cfg(feature = "forms")]
                self.reject();
                Ok(())
            }
            #[cfg(feature = "forms")]
            Err(Stop::Fault(fault)) => self.outlive(fault),
            other => other.map(drop),
        }
    }

    /// The fields and LDB entries.
    pub(super) fn globals(&self) -> Option<&dyn Globals> {
        #[cfg(feature = "forms")]
        return self.screen.as_ref().map(|screen| screen as _);
        #[cfg(not(feature = "forms"))]
        None
    }

    pub(super) fn globals_mut(&mut self) -> Option<&mut dyn Globals> {
        #[cfg(feature = "forms")]
        return self.screen.as_mut().map(|screen| screen as _);
        #[cfg(not(feature = "forms"))]
        None
    }

    fn display(&self) -> Option<&dyn Globals> {
        self.globals().filter(|screen| screen.is_open())
    }

    fn show(&self, stay: Stay, prefix: &str, text: &str) -> Result<()> {
        if let Some(screen) = self.display() {
            return screen.show(stay, &format!("{prefix}{text}"));
        }
        self.host.write_with(|output| {
            output.extend_from_slice(prefix.as_bytes());
            output.extend_from_slice(with_key_labels(text, str::to_owned).as_bytes());
            output.push(b'\n');
        })
    }

    /// Shows a message until a key is pressed.
    pub fn emsg(&self, text: &str) -> Result<()> {
        self.show(Stay::UntilKey, "", text)
    }

    /// As [`emsg`](Self::emsg); the cursor is always shown.
    pub fn err_reset(&self, text: &str) -> Result<()> {
        self.emsg(text)
    }

    /// As [`emsg`](Self::emsg), after `ERROR:`.
    pub fn qui_msg(&self, text: &str) -> Result<()> {
        self.show(Stay::UntilKey, "ERROR: ", text)
    }

    /// As [`qui_msg`](Self::qui_msg); the cursor is always shown.
    pub fn quiet(&self, text: &str) -> Result<()> {
        self.qui_msg(text)
    }

    /// Shows a message until another replaces it. An empty one clears it.
    pub fn d_msg(&self, text: &str) -> Result<()> {
        self.show(Stay::UntilReplaced, "", text)
    }

    /// Sets what the status line shows when there is no message.
    pub fn setbkstat(&self, text: &str) -> Result<()> {
        self.show(Stay::InBackground, "", text)
    }

    /// Asks a question. The end of input is no.
    #[track_caller]
    pub fn query(&self, question: &str) -> Result<bool> {
        if let Some(screen) = self.display() {
            return screen.ask(question);
        }
        self.emsg(question)?;
        let answer = self.host.read_line()?.unwrap_or_default();
        if answer.contains(&0) {
            return Err(Stop::fault(
                "the answer holds a NUL byte; standard input must be UTF-8 text",
            ));
        }
        Ok(matches!(answer.trim_ascii_start(), [b'y' | b'Y', ..]))
    }
}

#[track_caller]
fn unregistered(name: &str, register: &str) -> Stop {
    Stop::fault(format!(
        "no function named `{name}` is registered; supply it in Rust with `Jpl::{register}`"
    ))
}

/// Replaces each `%K` and the key's name after it by that key's label.
pub(super) fn with_key_labels(
    text: &str,
    label: impl Fn(&str) -> String,
) -> std::borrow::Cow<'_, str> {
    if !text.contains('%') {
        return text.into();
    }
    let mut pieces = text.split("%K");
    let mut labelled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (name, rest) =
            piece.split_at(piece.bytes().take_while(u8::is_ascii_alphanumeric).count());
        labelled += &if name.is_empty() { "%K".to_owned() } else { label(name) };
        labelled += rest;
    }
    labelled.into()
}

thread_local! {
    static OPEN_CALLS: Cell<u32> = const { Cell::new(0) };
}

/// Counts an open call of a recursive procedure for as long as it lives.
#[derive(Debug)]
pub struct Depth(PhantomData<*const ()>);

impl Depth {
    /// Fails once 10,000 calls are open, before the stack overflows.
    #[inline]
    #[track_caller]
    pub fn enter() -> Result<Self> {
        if OPEN_CALLS.get() >= DEEPEST_RECURSION {
            return Err(Stop::fault(format!("more than {DEEPEST_RECURSION} calls are open")));
        }
        OPEN_CALLS.set(OPEN_CALLS.get() + 1);
        Ok(Self(PhantomData))
    }
}

impl Drop for Depth {
    #[inline]
    fn drop(&mut self) {
        OPEN_CALLS.set(OPEN_CALLS.get() - 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn registered_functions_get_their_arguments_and_others_are_faults() {
        let host = Host::captured();
        let mut jpl = Jpl::new(&host);
        jpl.register_call("save", |jpl, command| jpl.qui_msg(command).map(|()| 3));
        jpl.register_attached("check", |jpl, field| jpl.emsg(&field.contents).map(|()| -1));
        assert_eq!((jpl.call("save a  b").unwrap(), jpl.atch("check 'N Y'").unwrap()), (3.0, -1.0));
        assert_eq!(host.output(), b"ERROR: save a  b\nN Y\n");
        assert!(
            matches!(jpl.call("check"), Err(Stop::Fault(f)) if f.message().contains("`check`"))
        );
    }
}
