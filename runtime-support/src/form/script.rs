//! Keys read from the host's input, where there is no terminal.

use std::collections::VecDeque;

use super::Key;
use crate::{Fault, Host, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    Press(Key),
    /// `<PRINT>`: the screen as it stands goes to the output.
    Print,
}

#[derive(Debug, Default)]
pub(super) struct Script {
    pending: VecDeque<Step>,
}

impl Script {
    /// Gives `None` at the end of input.
    pub(super) fn next(&mut self, host: &Host) -> Result<Option<Step>> {
        if self.pending.is_empty()
            && let Some(line) = host.read_text()?
        {
            self.pending = steps(&line).map_err(Fault::unplaced)?;
        }
        Ok(self.pending.pop_front())
    }

    /// Passes over the end of a line that held only an answer.
    pub(super) fn finish_answer(&mut self) {
        let is_text = |step: &&Step| matches!(step, Step::Press(Key::Char(_)));
        self.pending.drain(..self.pending.iter().take_while(is_text).count());
        self.pending.pop_front_if(|step| *step == Step::Press(Key::Enter));
    }
}

/// The end of a line is Enter, unless the line ends with a key's name.
fn steps(line: &str) -> std::result::Result<VecDeque<Step>, String> {
    let mut steps = VecDeque::new();
    let (mut rest, mut ends_with_name) = (line, false);
    while let Some(letter) = rest.chars().next() {
        rest = &rest[letter.len_utf8()..];
        let length = rest.bytes().take(12).take_while(u8::is_ascii_alphanumeric).count();
        ends_with_name = letter == '<' && length > 0 && rest[length..].starts_with('>');
        steps.push_back(match letter {
            '<' if ends_with_name => {
                let name = &rest[..length];
                rest = &rest[length + 1..];
                if rest.trim_start_matches(' ').is_empty() {
                    rest = "";
                }
                named(name)?
            }
            '<' => {
                rest = rest.strip_prefix('<').unwrap_or(rest);
                Step::Press(Key::Char('<'))
            }
            '\t' => Step::Press(Key::Tab),
            _ if letter.is_control() => {
                return Err(format!(
                    "the keys on standard input hold the control character {letter:?}; \
                     they must be UTF-8 text, with names such as <PF1> for special keys"
                ));
            }
            _ => Step::Press(Key::Char(letter)),
        });
    }
    if !ends_with_name {
        steps.push_back(Step::Press(Key::Enter));
    }
    Ok(steps)
}

fn named(name: &str) -> std::result::Result<Step, String> {
    match Key::named(name) {
        Some(key) => Ok(Step::Press(key)),
        None if name.eq_ignore_ascii_case("PRINT") => Ok(Step::Print),
        None => {
            Err(format!("standard input has <{name}>, which is no key; write << for a plain <"))
        }
    }
}
