//! The command line of a built program.

use super::memory::RECORD_BYTES;
use crate::{Host, Result, Stop};

const WRONG_CALL: i32 = 2;
const USAGE: &str = "\
Runs a Chaprola procedure: once, for each record of a primary file, or for each entry on a form.

Options:
  --primary FILE   the primary data file; changed records are written back
  --length N       its record length (default: that of its first line)
  --first N        the record to start at (default: 1)
  --last N         the record after which a report ends
  --print FILE     where PRINT 0 writes (default: standard output)
  --debug FILE     where DEBUG ON writes (default: nowhere)
  --entry          edit records on a form, in place of running a report
  --display NAME   the form to start with (default: the program's own)
  --help           show this text
";

#[derive(Debug, Default)]
pub(super) struct Flags {
    pub primary: Option<String>,
    pub length: Option<usize>,
    pub first: Option<usize>,
    pub last: Option<usize>,
    pub print: Option<String>,
    pub debug: Option<String>,
    pub is_entry: bool,
    pub display: Option<String>,
}

/// Ends the run for a mistake on its command line.
pub(super) fn wrong_call(host: &Host, cause: &str) -> Stop {
    host.write_error(format!("error: {cause}\n--help lists the options\n").as_bytes());
    Stop::Exit(WRONG_CALL)
}

impl Flags {
    pub(super) fn of(host: &Host) -> Result<Self> {
        let arguments = host.arguments();
        if arguments.iter().any(|argument| argument == "--help" || argument == "-h") {
            host.write(USAGE.as_bytes())?;
            return Err(Stop::Exit(0));
        }
        Self::parse(&arguments).map_err(|cause| wrong_call(host, &cause))
    }

    fn parse(arguments: &[String]) -> Result<Self, String> {
        let (mut flags, mut arguments) = (Self::default(), arguments.iter().map(String::as_str));
        while let Some(argument) = arguments.next() {
            let (flag, joined) = argument.split_once('=').unzip();
            let flag = flag.unwrap_or(argument);
            let mut value = || match joined.or_else(|| arguments.next()) {
                Some(value) => Ok(value.to_owned()),
                None => Err(format!("{flag} needs a value")),
            };
            let number = |text: String| match text.parse() {
                Ok(number @ 1..) => Ok(number),
                _ => Err(format!("{flag} takes a whole number from 1, not {text:?}")),
            };
            match flag {
                "--primary" => flags.primary = Some(value()?),
                "--length" => flags.length = Some(number(value()?)?),
                "--first" => flags.first = Some(number(value()?)?),
                "--last" => flags.last = Some(number(value()?)?),
                "--print" => flags.print = Some(value()?),
                "--debug" => flags.debug = Some(value()?),
                "--display" => flags.display = Some(value()?),
                "--entry" if joined.is_none() => flags.is_entry = true,
                _ => return Err(format!("there is no option {argument:?}")),
            }
        }
        flags.conflict().map_or(Ok(()), |cause| Err(cause.to_owned()))?;
        Ok(flags)
    }

    fn conflict(&self) -> Option<&'static str> {
        if self.length.is_some_and(|length| length > RECORD_BYTES) {
            Some("a record has up to 5000 characters")
        } else if self.primary.is_none() && self.length.or(self.first).or(self.last).is_some() {
            Some("--length, --first and --last need --primary")
        } else if self.display.is_some() && !self.is_entry {
            Some("--display needs --entry")
        } else if self.last.is_some() && self.is_entry {
            Some("--last is for a report, not for --entry")
        } else {
            None
        }
    }
}
