//! The services of the time-sharing system.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::errors::{Error, at_caller};
use super::files::library;
use super::real::{nearest, two_to};
use super::session::Port;
use super::{FIRST_LINE, Real, Subscript, Target, sgn, terminal};
use crate::{Host, Result, Stop};

const STATE_BITS: u32 = (1 << 30) - 1;
/// Marks a generator's state as seeded.
const SEEDED: u32 = 1 << 31;

/// Random numbers, the clock, the break key, error traps, `CHAIN` and `SYSTEM`.
#[derive(Clone, Debug, Default)]
pub struct System(Port);

impl System {
    /// The system of `host`.
    #[must_use]
    pub fn new(host: &Host) -> Self {
        Self(Port::new(host))
    }

    /// `RND`. A negative argument starts a sequence of its own.
    #[inline]
    #[track_caller]
    pub fn rnd(&self, argument: impl Into<Real>) -> Real {
        let argument = argument.into();
        let state = match self.0.random().load(Relaxed) {
            _ if argument < 0 => argument.to_words(),
            0 => self.0.host.seed() as u32,
            state => state,
        };
        let state = state.wrapping_mul(48_828_125).wrapping_add(244_355_009) & STATE_BITS;
        self.0.random().store(state | SEEDED, Relaxed);
        Real(nearest(f64::from(state) * two_to(-30)).min(1.0 - two_to(-23)))
    }

    /// `TIM`: the minute, hour, day of the year, year of the century or second, for 0 to 4.
    #[track_caller]
    pub fn tim(&self, which: impl Subscript) -> i32 {
        let now = self.0.host.now();
        match which.rounded() {
            0 => now.minute().into(),
            1 => now.hour().into(),
            2 => now.day_of_year().into(),
            3 => i32::from(now.year()).rem_euclid(100),
            4 => now.second().into(),
            other => Error::Argument.raise(format_args!("TIM of {other}")),
        }
    }

    /// `BRK`: 0 disables Ctrl-C, and a positive number enables it. Gives 1 if it was enabled.
    #[track_caller]
    pub fn brk(&self, setting: impl Into<Real>) -> i32 {
        let was_enabled = self.0.is_interruptible();
        match sgn(setting) {
            0 => self.0.hold_interrupt(),
            1 => self.0.allow_interrupt(),
            _ => {}
        }
        was_enabled.into()
    }

    /// `SYS`: the last error's number or line, the last file, whether Ctrl-C was pressed while it
    /// was disabled, or the terminal's type, for 0 to 4.
    #[track_caller]
    pub fn sys(&self, which: impl Subscript) -> i32 {
        let state = self.0.state();
        match which.rounded() {
            0 => state.last_error.0,
            1 => state.last_error.1,
            2 => state.last_file.unwrap_or(-1),
            3 => self.0.take_interrupt().into(),
            4 => 0,
            other => Error::Argument.raise(format_args!("SYS of {other}")),
        }
    }

    /// `IF ERROR THEN line`.
    pub fn if_error(&self, line: usize) {
        self.0.state().error_trap = Some(line);
    }

    /// The line at which `CHAIN` started this program, if it named one.
    #[must_use]
    pub fn start_line(&self) -> Option<usize> {
        Some(self.0.state().start_line).filter(|&line| line != 0)
    }

    /// `CHAIN`: the reason for which the current program now ends.
    #[track_caller]
    pub fn chain(&self, name: impl AsRef<[u8]>, line: impl Subscript) -> Stop {
        let (shown, number) = (name.as_ref().escape_ascii().to_string(), line.rounded());
        match self.try_chain(name, line) {
            Err(stop) => stop,
            Ok(1) => Error::Chain.raise(format_args!("{shown} has no line {number}")),
            Ok(_) => {
                Error::Chain.raise(format_args!("no program {shown} was linked with this one"))
            }
        }
    }

    /// `CHAIN` with a return variable: gives 1 for a bad line, and 2 for a missing program.
    ///
    /// # Errors
    /// Success, which ends the current program.
    #[track_caller]
    pub fn try_chain(&self, name: impl AsRef<[u8]>, line: impl Subscript) -> Result<i32> {
        let (name, line) = (library::plain_name(name.as_ref()).unwrap_or_default(), line.rounded());
        let mut state = self.0.state();
        let Some(linked) = state.library.iter().find(|linked| linked.names.contains(&&*name))
        else {
            return Ok(2);
        };
        if line != FIRST_LINE && !linked.lines.contains(&(line as usize)) {
            return Ok(1);
        }
        (state.chained_to, state.start_line) = (Some(linked), line as usize);
        Err(Stop::Return)
    }

    /// `SYSTEM` with a return variable: gives 0 if the command was carried out, else 1.
    ///
    /// # Errors
    /// `BYE` ends the run.
    #[track_caller]
    pub fn command(&self, command: impl AsRef<[u8]>) -> Result<i32> {
        let (verb, operands) = split_command(command.as_ref());
        let (host, name) = (&self.0.host, operands.split(',').next().unwrap_or_default());
        let is_done = match &*verb {
            "BYE" => return Err(Stop::Exit(0)),
            "ECH" => operands == "ON" || operands == "OFF",
            "FIL" => library::create_text(host, &operands).is_ok(),
            "MES" => {
                let text = command.as_ref().splitn(2, |&letter| letter == b'-').nth(1);
                host.write_error(&[text.unwrap_or_default(), b"\n"].concat());
                true
            }
            "PAU" => {
                let seconds = operands.parse::<u16>().unwrap_or(0);
                self.0.send()?;
                host.sleep(Duration::from_secs(seconds.into()))?;
                seconds > 0
            }
            // Who may use a file is for the folder's own permissions to say.
            "LOC" | "MWA" | "PRI" | "PRO" | "SWA" | "UNR" => library::catalog(host, name)
                .first()
                .is_some_and(|line| line.split(' ').next() == Some(name)),
            _ => false,
        };
        Ok((!is_done).into())
    }

    /// `SYSTEM` with a string, which is given the first line of the command's answer.
    ///
    /// # Errors
    /// A fault if the command gives no answer.
    #[track_caller]
    pub fn query(&self, command: impl AsRef<[u8]>, mut answer: impl Target) -> Result<()> {
        let (verb, operands) = split_command(command.as_ref());
        let line = match &*verb {
            "CAT" | "GRO" | "LIB" => library::catalog(&self.0.host, &operands).into_iter().next(),
            "TIM" => Some(format!("A000 ON PORT #00 AT {:02}:{:02}", self.tim(1), self.tim(0))),
            "LEN" => Some(format!("{} ENTRIES", library::catalog(&self.0.host, "").len())),
            _ => {
                let cause = "SYSTEM answers only CATALOG, GROUP, LIBRARY, TIME and LENGTH";
                return at_caller(Err(Error::Argument.because(cause)));
            }
        };
        terminal::store(answer.slot(), line.unwrap_or_default().as_bytes());
        Ok(())
    }
}

/// The first three letters of a command, and what follows its hyphen.
fn split_command(command: &[u8]) -> (String, String) {
    let command = String::from_utf8_lossy(command).replace(' ', "").to_uppercase();
    let (verb, operands) = command.split_once('-').unwrap_or((&command, ""));
    (verb.chars().take(3).collect(), operands.to_owned())
}
