//! The editor's commands. Each is a run of keystrokes, which may go on over the next lines.

use rekindle_base::diagnostic::Diagnostic;
use rekindle_runtime::wpl::Answer;
use rekindle_runtime::wpl::argument::{Find, Transfer};

use super::{BLANKS, Command, Key, Parser, Simple, Template, template};

fn is_yes(line: &str) -> bool {
    line.trim().eq_ignore_ascii_case("Y")
}

/// A Return that leaves a menu: a blank line, or a comment with no text.
fn is_menu_exit(line: &str) -> bool {
    matches!(line.trim(), "" | "P" | "p")
}

/// Whether a line holds only keys for a search: any number of `Y`, and perhaps one that leaves.
fn is_search_answer(line: &str) -> bool {
    let rest = line.trim_start_matches(['Y', 'y']).trim_end();
    let has_yes = line.starts_with(['Y', 'y']);
    matches!(rest, "" | "?" | "N" | "n" | "N?" | "n?") || (has_yes && rest.chars().count() == 1)
}

fn key(letter: char) -> Option<Key> {
    Some(match letter.to_ascii_uppercase() {
        'B' => Key::Beginning,
        'E' => Key::End,
        'D' => Key::Direction,
        'W' => Key::Word,
        'X' => Key::Paragraph,
        'C' => Key::CaseChange,
        'H' | '\x08' => Key::Left,
        'U' | '\x15' => Key::Right,
        'I' => Key::Tab,
        _ => return None,
    })
}

impl Parser<'_> {
    /// `letter` is in capitals. Gives `None` if the line is no command.
    pub(super) fn editor_command(&mut self, letter: char, rest: &str) -> Option<Command> {
        let choice = rest.trim().to_ascii_uppercase();
        self.check_for_lost_p(letter, rest);
        Some(match (letter, &*choice) {
            ('F' | 'L' | 'S' | 'G', "") => {
                self.refuse(&format!("{letter} needs an argument"), "write it on the same line")
            }
            ('F', _) => self.find(Template::parse(rest.trim_start())),
            ('L', _) => {
                let source = Template::parse(rest.trim());
                self.check_load(&source);
                Command::Load(source)
            }
            ('S', _) => {
                // It answers the question whether to overwrite.
                self.answer(is_yes);
                Command::Save(Template::parse(rest.trim()))
            }
            ('G', _) => Command::Glossary(Template::parse(rest.trim_start())),
            ('N', "Y") => Command::Keys(vec![Key::New]),
            ('N', "") if self.answer(is_yes).is_some() => Command::Keys(vec![Key::New]),
            ('N', "") => {
                self.warn("N erases nothing without its answer; write NY");
                Command::Nothing
            }
            ('T', "S") => Command::Keys(vec![Key::SetTab]),
            ('T', "C") => Command::Keys(vec![Key::ClearTab]),
            ('T', "P") => Command::Keys(vec![Key::PurgeTabs]),
            ('N', "N") | ('T' | 'Z', "") | ('Y', "" | "Y" | "N") => Command::Nothing,
            ('R' | 'V', "") => self.refuse(
                &format!("{letter} cannot be used in a program"),
                "use F to replace or insert text",
            ),
            ('O', _) => self.file_menu(rest)?,
            ('Q', _) => self.function_menu(rest)?,
            _ => {
                let keys = std::iter::once(letter).chain(rest.trim_end().chars()).map(key);
                Command::Keys(keys.collect::<Option<_>>()?)
            }
        })
    }

    /// `GO END` and `SR PAGE` are good commands of the editor, and the second writes a file.
    fn check_for_lost_p(&mut self, letter: char, rest: &str) {
        let Some((second, _)) = rest.split_once(BLANKS) else { return };
        let name = format!("{letter}{}", second.to_ascii_uppercase());
        if ["GO", "LS", "SR", "SX", "SY", "SZ"].contains(&&*name) {
            let message = format!("this is the editor's command {letter}, not WPL's {name}");
            let warning = Diagnostic::warning(self.span, message);
            self.diagnostics.push(warning.help(format!("write P{name}")));
        }
    }

    fn find(&mut self, argument: Template) -> Command {
        let find = Find::split(&argument.0).filter(|_| !Find::repeats(&argument.0));
        if let Some(find) = &find {
            self.check_options(&find.options, "Aa");
        }
        if find.as_ref().is_some_and(Find::replaces_all) {
            self.answer(|line| line.trim() == "?");
            return Command::Find(argument, Vec::new());
        }
        let answers = self.search_answers();
        let never_replaces = find.is_some_and(|find| {
            find.replacement.is_some() && template::is_literal(&find.options) && answers.is_none()
        });
        if never_replaces {
            let warning =
                Diagnostic::warning(self.span, "this finds the text but replaces nothing");
            let help = "put Y? on the next line, or A after the last delimiter";
            self.diagnostics.push(warning.help(help));
        }
        Command::Find(argument, answers.unwrap_or_default())
    }

    /// The keys on the lines after a search; `None` if no such line follows.
    fn search_answers(&mut self) -> Option<Vec<Answer>> {
        // A line of blanks is a Return only on the way to another answer.
        let upcoming = self.lines.iter().map(|line| line.as_answer());
        upcoming.take(100).find(|line| *line != Some(""))?.filter(|line| is_search_answer(line))?;
        let mut answers = Vec::new();
        while let Some(line) = self.answer(is_search_answer) {
            let rest = line.trim_start_matches(['Y', 'y']);
            answers.extend(std::iter::repeat_n(Answer::Replace, line.len() - rest.len()));
            if !rest.is_empty() {
                break;
            }
            answers.push(Answer::Next);
        }
        Some(answers)
    }

    pub(super) fn check_load(&mut self, source: &Template) {
        self.check_options(&Transfer::of_load(&source.0).options, "AN");
    }

    fn check_options(&mut self, options: &str, known: &str) {
        if template::is_literal(options) && !options.chars().all(|letter| known.contains(letter)) {
            self.warn(format!("`{options}` after the last delimiter is no option of this command"));
        }
    }

    fn file_menu(&mut self, text: &str) -> Option<Command> {
        let (choice, name) = text.split_at_checked(1)?;
        let one = |kind| Command::Simple(kind, vec![Template::parse(name.trim())]);
        let command = match &*choice.to_ascii_uppercase() {
            "A" => {
                // The catalog waits for a Return of its own.
                self.answer(is_menu_exit);
                Command::Catalog(Template::parse(name.trim()))
            }
            "B" => self.rename(name),
            "C" => one(Simple::Lock),
            "D" => one(Simple::Unlock),
            "E" => {
                self.answer(is_yes);
                one(Simple::Delete)
            }
            "F" => Command::Simple(Simple::ListVolumes, Vec::new()),
            "G" => one(Simple::MakeFolder),
            "H" => one(Simple::SetPrefix),
            _ => return self.unknown_choice('O', choice, name),
        };
        self.answer(is_menu_exit);
        Some(command)
    }

    fn rename(&mut self, names: &str) -> Command {
        let (old, new) = match names.split_once(',') {
            Some((old, new)) => {
                self.answer(|line| line.trim().eq_ignore_ascii_case(new.trim()));
                (old, Some(new))
            }
            None => (names, self.answer(|line| !is_menu_exit(line) && !line.trim().contains(' '))),
        };
        let Some(new) = new else { return self.refuse("OB has no new name", "write OBold,new") };
        Command::Simple(Simple::Rename, [old, new].map(|name| Template::parse(name.trim())).into())
    }

    fn function_menu(&mut self, text: &str) -> Option<Command> {
        let (choice, name) = text.split_at_checked(1)?;
        let kind = match &*choice.to_ascii_uppercase() {
            "A" => Simple::LoadTabs,
            "B" => Simple::SaveTabs,
            "C" => Simple::LoadPrintValues,
            "D" => Simple::SavePrintValues,
            "E" => Simple::LoadGlossary,
            "F" => Simple::SaveGlossary,
            "G" | "H" if name.trim().is_empty() => return Some(Command::Nothing),
            _ => return self.unknown_choice('Q', choice, name),
        };
        Some(Command::Simple(kind, vec![Template::parse(name.trim())]))
    }

    /// A word that happens to start with the menu's letter is no command at all.
    fn unknown_choice(&mut self, menu: char, choice: &str, rest: &str) -> Option<Command> {
        let is_word =
            choice.starts_with(char::is_alphabetic) && rest.starts_with(char::is_alphabetic);
        let message = format!("choice `{choice}` of the {menu} menu is not supported");
        (!is_word).then(|| self.refuse(&message, "the choices are A to H"))
    }
}
