//! The commands that start with `P`: WPL's own, and the print values.

use rekindle_runtime::wpl::{Justification, Setting, argument};

use super::{Command, Parser, Simple, Template, Variable, template};

const LONGEST_MESSAGE: usize = 128;

impl Parser<'_> {
    /// `text` follows the `P`. Gives `None` if it is no command.
    pub(super) fn program_command(&mut self, text: &str) -> Option<Command> {
        let (name, whole) = text.split_at_checked(2)?;
        let (name, trimmed) = (name.to_ascii_uppercase(), Template::parse(whole.trim()));
        let received = argument::receiver(whole).map(|(t, v)| (Template::parse(t), Variable(v)));
        let simple = |kind| Command::Simple(kind, vec![trimmed.clone()]);
        Some(match (&*name, received) {
            ("GO" | "SR" | "DO" | "CS" | "SX" | "SY" | "SZ", _) if trimmed.0.is_empty() => {
                self.refuse(&format!("P{name} needs an argument"), "write it on the same line")
            }
            ("GO", _) => Command::Go(trimmed),
            ("SR", _) => Command::Call(trimmed),
            ("DO", _) => Command::Do(trimmed),
            ("CS", _) => Command::Compare(self.comparison(whole)),
            ("SX", _) => self.set_number(0, trimmed),
            ("SY", _) => self.set_number(1, trimmed),
            ("SZ", _) => self.set_number(2, trimmed),
            ("PR", _) => Command::Say(self.message(Template::parse(whole))),
            ("IN", Some((prompt, reply))) => Command::Ask(self.message(prompt), Some(reply)),
            ("IN", None) => Command::Ask(self.message(Template::parse(whole)), None),
            ("AS", Some((value, variable))) => Command::Assign(value, variable),
            ("LS", Some((source, variable))) => {
                let source = Template(source.0.trim().to_owned());
                self.check_load(&source);
                Command::LoadString(source, variable)
            }
            ("AS" | "LS", None) => self.refuse(
                &format!("P{name} has no variable to set"),
                "end it with =$A, =$B, =$C or =$D",
            ),
            ("TL", _) => simple(Simple::TopLine),
            ("BL", _) => simple(Simple::BottomLine),
            ("UT", _) => simple(Simple::UnderlineToken),
            ("PD", _) => simple(Simple::Destination),
            ("FF" | "EP", _) => self.refuse(
                &format!("{name} cannot be used in a program"),
                &format!("put .{name} on a line of the document"),
            ),
            _ if let Some(setting) = Setting::of_command(&name) => {
                let is_number = argument::signed(&trimmed.0).1.parse::<u16>().is_ok();
                if template::is_literal(&trimmed.0) && !is_number {
                    let message = format!("P{name} needs a number from 0 to 65535");
                    return Some(self.refuse(&message, "a sign before it changes the value"));
                }
                Command::SetPrintValue(setting, trimmed)
            }
            _ => {
                let command = match &*name {
                    "RT" => Command::Return,
                    "QT" => Command::Quit,
                    "NP" => Command::NewPrint,
                    "CP" => Command::ContinuePrint,
                    "ND" | "YD" => Command::Nothing,
                    _ => Command::Justify(Justification::of_command(&name)?),
                };
                if !trimmed.0.is_empty() {
                    self.warn(format!("P{name} takes no argument, so the rest is ignored"));
                }
                command
            }
        })
    }

    fn comparison(&mut self, text: &str) -> Template {
        let whole = Template::parse(text.trim_start());
        let delimiters = whole.0.chars().filter(|letter| whole.0.starts_with(*letter));
        if delimiters.count() < 2 {
            self.warn("PCS has no second string; its first character is the delimiter");
        }
        whole
    }

    fn message(&mut self, text: Template) -> Template {
        if text.0.chars().count() > LONGEST_MESSAGE {
            self.warn(format!("only the first {LONGEST_MESSAGE} characters are shown"));
        }
        text
    }

    fn set_number(&mut self, number: usize, value: Template) -> Command {
        let (_, digits) = argument::signed(&value.0);
        if template::is_literal(digits) && digits.parse::<u16>().is_err() {
            let used = rekindle_runtime::wpl::number(digits);
            self.warn(format!("this is not a number from 0 to 65535, and counts as {used}"));
        }
        Command::SetNumber(Variable(Variable::STRINGS + number), value)
    }
}
