//! From lines to statements.

mod ast;
mod editor;
mod program;
pub(super) mod template;

pub(super) use ast::{Command, Key, Simple, Statement, Variable};
pub(super) use template::Template;

use std::collections::VecDeque;

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::{FileId, SourceFile, Span};
use rekindle_runtime::wpl::argument;

/// The Apple held 2,048 characters of program.
const MOST_LINES: usize = 10_000;
const LONGEST_LINE: usize = 4096;
const BLANKS: [char; 3] = [' ', '\t', '\u{a0}'];

/// A line that is not empty.
#[derive(Clone, Copy)]
struct Line<'a> {
    label: &'a str,
    /// From the command on.
    text: &'a str,
    span: Span,
}

impl<'a> Line<'a> {
    fn new(file: FileId, start: usize, whole: &'a str) -> Self {
        let (label, rest) = whole.split_at(whole.find(BLANKS).unwrap_or(whole.len()));
        let (text, end) = (rest.trim_start_matches(BLANKS), start + whole.len());
        let from = if text.is_empty() { start } else { end - text.len() };
        Self { label, text, span: Span::new(file, from, end) }
    }

    /// The line as keys typed at a prompt, which may stand in the first column.
    fn as_answer(self) -> Option<&'a str> {
        match (self.label, self.text) {
            ("", text) | (text, "") => Some(text),
            _ => None,
        }
    }
}

struct Parser<'a> {
    lines: VecDeque<Line<'a>>,
    /// The command that is being read.
    span: Span,
    diagnostics: Vec<Diagnostic>,
}

pub(super) fn parse(id: FileId, file: &SourceFile) -> (Vec<Statement>, Vec<Diagnostic>) {
    let mut lines = VecDeque::new();
    for (start, whole) in file.lines().filter(|(_, whole)| !whole.is_empty()) {
        let refusal = if lines.len() == MOST_LINES {
            format!("a WPL program may have at most {MOST_LINES} lines")
        } else if whole.chars().nth(LONGEST_LINE).is_some() {
            format!("a line may have at most {LONGEST_LINE} characters")
        } else if !template::is_literal(whole) {
            "this line holds a code point that Unicode does not allow in text".to_owned()
        } else {
            lines.push_back(Line::new(id, start, whole));
            continue;
        };
        return (Vec::new(), vec![Diagnostic::error(Span::new(id, start, start), refusal)]);
    }
    let mut parser = Parser { lines, span: Span::default(), diagnostics: Vec::new() };
    let mut statements = Vec::new();
    while let Some(Line { label, text, span }) = parser.lines.pop_front() {
        parser.span = span;
        let is_blank = label.is_empty() && text.is_empty();
        let label = (!label.is_empty()).then(|| label.to_owned());
        statements.push(Statement { label, command: parser.command(text), span, is_blank });
    }
    let is_idle = statements.iter().all(|statement| statement.command.is_idle());
    if is_idle && parser.diagnostics.is_empty() {
        parser.diagnostics.push(Diagnostic::no_statements(id));
    }
    (statements, parser.diagnostics)
}

/// Whether most of a text's first lines are commands, with one at least that only WPL has.
pub(super) fn looks_like(text: &str) -> bool {
    let lines = text.lines().filter(|line| !line.trim().is_empty()).take(200);
    let commands: Vec<&str> =
        lines.map(|line| Line::new(FileId::default(), 0, line).text).collect();
    let is_editing = |text: &str| {
        let is_word = text.chars().take(3).filter(char::is_ascii_alphabetic).count() == 3;
        text.starts_with(|c| "BDEFGLNOPQSWXY?".contains(char::to_ascii_uppercase(&c))) && !is_word
    };
    let plausible = commands.iter().filter(|text| is_command_name(text) || is_editing(text));
    commands.iter().any(|text| is_command_name(text)) && plausible.count() * 4 >= commands.len() * 3
}

/// Whether `text` starts as no command but one of WPL's would.
pub(super) fn is_command_name(text: &str) -> bool {
    let name = text.get(..3).unwrap_or("").to_ascii_uppercase();
    let is_bare = text.trim().len() == 3;
    text.trim().eq_ignore_ascii_case("NY")
        || (is_bare && ["PCP", "PND", "PNP", "PQT", "PRT", "PYD"].contains(&&*name))
        || ["PAS", "PCS", "PDO", "PGO", "PIN", "PLS", "PPR", "PSR", "PSX", "PSY", "PSZ"]
            .contains(&&*name)
}

impl<'a> Parser<'a> {
    fn command(&mut self, text: &'a str) -> Command {
        let mut letters = text.chars();
        let Some(first) = letters.next() else { return Command::Nothing };
        let (first, rest) = (first.to_ascii_uppercase(), letters.as_str());
        let is_variable = |text: &str| argument::leading_variable(text).is_some();
        let has_variable_name = is_variable(text)
            || ("POQ".contains(first) && is_variable(rest))
            || (first == 'P'
                && !rest.starts_with(BLANKS)
                && rest.get(1..).is_some_and(is_variable));
        if has_variable_name {
            return self.refuse("a variable cannot stand for a command's name", "test it with PCS");
        }
        let command = match first {
            'P' if rest.is_empty() || rest.starts_with(BLANKS) => {
                Some(Command::Comment(rest.trim().to_owned()))
            }
            'P' => self.program_command(rest),
            _ => self.editor_command(first, rest),
        };
        command.unwrap_or_else(|| {
            let warning = Diagnostic::warning(self.span, "this is no command, so it does nothing");
            self.diagnostics.push(warning.help("a comment starts with P and a space"));
            Command::Comment(text.to_owned())
        })
    }

    /// Takes the next line, if `accepts` takes it for an answer to the command.
    fn answer(&mut self, accepts: impl Fn(&str) -> bool) -> Option<&'a str> {
        let line = self.lines.pop_front_if(|line| line.as_answer().is_some_and(&accepts))?;
        line.as_answer()
    }

    fn warn(&mut self, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::warning(self.span, message));
    }

    fn refuse(&mut self, message: &str, help: &str) -> Command {
        self.diagnostics.push(Diagnostic::error(self.span, message).help(help));
        Command::Nothing
    }
}
