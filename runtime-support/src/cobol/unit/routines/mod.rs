//! The system routines that a CALL can name. Each gives its RETURN-CODE.

mod bytes;
mod files;

use std::time::Duration;

pub(super) use files::Handles;

use super::call::name_in;
use super::{Arguments, RunUnit};
use crate::cobol::Chars;
use crate::{Result, SYSTEM_ROUTINES, Stop};

/// The status of a routine that has failed.
const FAILED: i64 = 128;

/// A CALL of a routine. Arguments count from 1.
pub(super) struct Request<'r, 'a, 'b> {
    pub arguments: &'r mut Arguments<'a, 'b>,
    pub unit: &'r mut RunUnit,
}

impl Request<'_, '_, '_> {
    /// An argument's bytes; none if it is omitted.
    pub(super) fn bytes(&mut self, number: usize) -> &mut [u8] {
        self.arguments.bytes(number, &mut self.unit.memory)
    }

    fn text(&mut self, number: usize) -> String {
        let bytes = self.arguments.bytes(number, &mut self.unit.memory);
        name_in(&self.unit.host, &bytes).into_owned()
    }

    fn set_text(&mut self, number: usize, text: &str) {
        let text = self.unit.host.bytes_for(text);
        Chars::new_mut(self.bytes(number)).set(text);
    }

    /// An argument as COMP-X.
    fn binary(&mut self, number: usize) -> i64 {
        self.bytes(number).iter().fold(0, |value, &byte| value << 8 | i64::from(byte))
    }

    pub(super) fn set_binary(&mut self, number: usize, value: i64) {
        let bytes = self.bytes(number).iter_mut().rev();
        bytes.zip(value.to_le_bytes().into_iter().chain([0; 32])).for_each(|(to, from)| *to = from);
    }

    /// A number. Where the translator could not know the routine, only its bytes arrive.
    fn number(&mut self, number: usize) -> i64 {
        let value = self.arguments.value(number).or_else(|| self.text(number).parse().ok());
        value.unwrap_or_else(|| self.binary(number))
    }

    fn length(&mut self, number: usize) -> usize {
        usize::try_from(self.number(number)).unwrap_or(0)
    }

    /// Runs the routine called `name`, if there is one.
    #[track_caller]
    pub(super) fn run(&mut self, name: &str) -> Result<Option<i64>> {
        let is_listed = |(names, _): &&(&str, &str)| names.split(' ').any(|known| known == name);
        let Some((_, takes)) = SYSTEM_ROUTINES.iter().find(is_listed) else { return Ok(None) };
        let least = takes.trim_start_matches('!').bytes().take_while(|&kind| kind != b'?').count();
        if self.arguments.count() < least {
            return Err(Stop::fault(format!("{name} needs {least} arguments")));
        }
        #[cfg(feature = "forms")]
        if takes.starts_with('!') {
            return self.screen_routine(name);
        }
        Ok(match self.byte_routine(name).or_else(|| self.file_routine(name)) {
            None => self.process_routine(name)?,
            status => status,
        })
    }

    #[track_caller]
    fn process_routine(&mut self, name: &str) -> Result<Option<i64>> {
        Ok(Some(match name {
            "SYSTEM" => self.system()?,
            "C$SLEEP" => {
                let seconds = self.length(1) as u64;
                self.unit.wait(Duration::from_secs(seconds)).map(|()| 0)?
            }
            "CBL_GC_NANOSLEEP" | "CBL_OC_NANOSLEEP" => {
                let nanoseconds = self.length(1) as u64;
                self.unit.wait(Duration::from_nanos(nanoseconds)).map(|()| 0)?
            }
            "C$GETPID" => std::process::id().into(),
            "C$NARG" => {
                self.set_binary(1, self.unit.argument_count_of_call());
                0
            }
            "C$PARAMSIZE" => {
                let at = self.length(1).wrapping_sub(1);
                self.unit.frame.argument_sizes.get(at).map_or(0, |&size| size as i64)
            }
            "C$CALLEDBY" => {
                let caller = self.unit.caller();
                self.set_text(1, caller);
                i64::from(!caller.is_empty())
            }
            "CEE3ABD" => {
                let code = self.number(1);
                return Err(Stop::fault(format!("the program ends itself with abend U{code:04}")));
            }
            _ => return Ok(None),
        }))
    }

    /// Gives what the C library's `system` does: on Unix, 256 times the exit status.
    #[track_caller]
    fn system(&mut self) -> Result<i64> {
        let command = self.text(1);
        if command.is_empty() {
            return Ok(1);
        }
        #[cfg(feature = "forms")]
        crate::form::Terminal::of(&self.unit.host).suspend();
        let status = self.unit.host.shell(&command)?;
        #[cfg(unix)]
        return Ok(std::os::unix::process::ExitStatusExt::into_raw(status).into());
        #[cfg(not(unix))]
        Ok(status.code().unwrap_or(-1).into())
    }
}

#[cfg(all(test, feature = "forms"))]
mod tests {
    use super::*;
    use crate::Host;
    use crate::cobol::by_content;

    #[test]
    fn every_listed_routine_exists() {
        for name in SYSTEM_ROUTINES.iter().flat_map(|(names, _)| names.split(' ')) {
            let mut unit = RunUnit { host: Host::captured(), ..RunUnit::default() };
            let outcome = unit.try_call(name, [(); 5].map(|()| by_content("")));
            assert!(!matches!(outcome, Ok(false)), "{name}");
        }
    }
}
