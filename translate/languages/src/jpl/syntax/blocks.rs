//! Splits a file into commands, and finds the bodies of `if`, `while` and `for`.

use std::rc::Rc;

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::{FileId, SourceFile, Span};

use super::ast::{Command, Header, Kind, Statement};
use super::line::{Unit, is_in_name};
use super::{Hole, Line, Piece};

const MOST_FILE_BYTES: usize = 2 << 20;
const MOST_LINES: usize = 20_000;
const LONGEST_COMMAND: usize = 10_000;
const DEEPEST_BODY: usize = 100;
const LONGEST_ELSE_CHAIN: usize = 300;

const COMMANDS: [(&str, Command); 15] = [
    ("atch", Command::Atch),
    ("break", Command::Break),
    ("call", Command::Call),
    ("cat", Command::Cat),
    ("jpl", Command::Jpl),
    ("load", Command::Load),
    ("math", Command::Math),
    ("msg", Command::Msg),
    ("next", Command::Next),
    ("parms", Command::Parms),
    ("return", Command::Return),
    ("retvar", Command::Retvar),
    ("system", Command::System),
    ("unload", Command::Unload),
    ("vars", Command::Vars),
];
const STRUCTURES: [&str; 6] = ["if", "else", "for", "while", "{", "}"];

/// Whether a text has a command that only JPL has, and little that is not JPL.
pub(crate) fn looks_like(text: &str) -> bool {
    let words = text.lines().filter_map(|line| line.split_whitespace().next());
    let words: Vec<_> =
        words.filter(|word| !word.starts_with(':')).take(200).map(str::to_lowercase).collect();
    let is_command = |word: &&String| {
        STRUCTURES.contains(&word.as_str()) || COMMANDS.iter().any(|c| c.0 == *word)
    };
    words.iter().any(|word| ["vars", "parms", "msg", "math", "cat", "jpl"].contains(&word.as_str()))
        && words.iter().filter(is_command).count() * 4 >= words.len() * 3
}

/// A procedure's statements, and its errors.
pub(crate) fn parse(file: FileId, source: &SourceFile) -> (Vec<Statement>, Vec<Diagnostic>) {
    if source.text.len() > MOST_FILE_BYTES || source.lines().count() > MOST_LINES {
        let message = format!("a procedure can have at most {MOST_LINES} lines and 2 MB");
        return (Vec::new(), vec![Diagnostic::error(Span::new(file, 0, 0), message)]);
    }
    let mut errors = Vec::new();
    let entries = entries(file, source, &mut errors).into_iter().rev().collect();
    let mut blocks = Blocks { entries, errors, depth: 0, chain: 0, has_given_up: false };
    let mut statements = blocks.sequence();
    while let Some(brace) = blocks.entries.pop() {
        blocks.error(brace.span, "this `}` closes no block");
        statements.extend(blocks.sequence());
    }
    (statements, blocks.errors)
}

/// A command or a comment, whose word is a colon.
struct Entry {
    word: String,
    rest: Line,
    span: Span,
}

impl Entry {
    fn of(line: &Line) -> Self {
        let line = line.trimmed();
        let length = line.units.iter().take_while(|unit| unit.is(is_in_name)).count().max(1);
        let (word, rest) = line.units.split_at(length.min(line.units.len()));
        Self {
            word: line.of(word).source().to_lowercase(),
            rest: line.of(rest).trimmed(),
            span: line.span,
        }
    }
}

fn entries(file: FileId, source: &SourceFile, errors: &mut Vec<Diagnostic>) -> Vec<Entry> {
    let (mut entries, mut command) = (Vec::new(), Line::default());
    let mut lines = source.lines().peekable();
    while let Some((start, text)) = lines.next() {
        let span = Span::new(file, start, start + text.len());
        if let Some(comment) =
            text.trim_start().strip_prefix(':').filter(|_| command.units.is_empty())
        {
            entries.push(Entry { word: ":".to_owned(), rest: Line::plain(comment, span), span });
            continue;
        }
        let continued = text.trim_end().strip_suffix('\\');
        command.units.extend(continued.unwrap_or(text).char_indices().map(|(at, letter)| Unit {
            piece: Piece::Letter(letter),
            span: Span::new(file, start + at, start + at + letter.len_utf8()),
        }));
        if continued.is_some() && lines.peek().is_some() {
            continue;
        }
        let line = std::mem::take(&mut command).trimmed();
        if line.units.len() > LONGEST_COMMAND {
            errors.push(Diagnostic::error(
                span,
                format!("a command can have at most {LONGEST_COMMAND} characters"),
            ));
        } else if !line.units.is_empty() {
            entries.push(Entry::of(&line.expanded()));
        }
    }
    entries
}

struct Blocks {
    /// What is left, with the next one last.
    entries: Vec<Entry>,
    errors: Vec<Diagnostic>,
    depth: usize,
    chain: usize,
    has_given_up: bool,
}

impl Blocks {
    fn next_if(&mut self, test: impl FnOnce(&Entry) -> bool) -> Option<Entry> {
        self.entries.pop_if(|entry| test(entry))
    }

    fn error(&mut self, span: Span, message: impl Into<String>) {
        if !self.has_given_up {
            self.errors.push(Diagnostic::error(span, message));
        }
    }

    fn give_up(&mut self, span: Span, message: String) {
        self.error(span, message);
        self.has_given_up = true;
        self.entries.clear();
    }

    /// Statements as far as a closing brace or the end.
    fn sequence(&mut self) -> Vec<Statement> {
        let mut statements = Vec::new();
        while let Some(entry) = self.next_if(|entry| entry.word != "}") {
            self.statement(entry, &mut statements);
        }
        statements
    }

    fn comments(&mut self) -> Vec<Statement> {
        let mut comments = Vec::new();
        while let Some(entry) = self.next_if(|entry| entry.word == ":") {
            self.statement(entry, &mut comments);
        }
        comments
    }

    /// The one command or block that `owner` governs.
    fn body(&mut self, owner: Span) -> Vec<Statement> {
        let mut body = self.comments();
        match self.next_if(|entry| entry.word != "}" && entry.word != "else") {
            Some(entry) if entry.word == "{" => self.statement(entry, &mut body),
            Some(entry) => self.nested(owner, |blocks| blocks.statement(entry, &mut body)),
            None => self.error(owner, "no command or block follows this"),
        }
        body
    }

    fn nested(&mut self, owner: Span, parse: impl FnOnce(&mut Self)) {
        if self.depth == DEEPEST_BODY {
            return self
                .give_up(owner, format!("commands can be nested at most {DEEPEST_BODY} deep"));
        }
        self.depth += 1;
        parse(self);
        self.depth -= 1;
    }

    fn alone(&mut self, brace: &Entry) {
        if !brace.rest.units.is_empty() {
            self.error(brace.span, "a brace must stand alone on its line");
        }
    }

    fn statement(&mut self, entry: Entry, out: &mut Vec<Statement>) {
        let span = entry.span;
        let kind = match entry.word.as_str() {
            ":" => Kind::Comment(entry.rest.source()),
            "{" => {
                self.alone(&entry);
                self.nested(span, |blocks| out.extend(blocks.sequence()));
                return match self.entries.pop() {
                    Some(brace) => self.alone(&brace),
                    None => self.error(span, "this block is not closed"),
                };
            }
            "if" => return self.branch(entry, out),
            "else" => return self.error(span, "this `else` does not follow the body of an `if`"),
            "while" => Kind::While(entry.rest, self.body(span)),
            "for" => match (header(&entry.rest), self.body(span)) {
                (Some(header), body) => Kind::For(Box::new(with_captures(header, &body)), body),
                (None, _) => {
                    return self.error(
                        span,
                        "expected `for index = value while (condition) step increment`",
                    );
                }
            },
            word if let Some((_, command)) = COMMANDS.iter().find(|c| c.0 == word) => {
                Kind::Simple(*command, entry.rest)
            }
            word => {
                let error = Diagnostic::error(span, format!("`{word}` is not a JPL command"));
                let known = COMMANDS.iter().map(|command| command.0).chain(STRUCTURES);
                return self.errors.push(error.suggest(word, known));
            }
        };
        out.push(Statement { kind, span });
    }

    fn branch(&mut self, Entry { rest: test, span, .. }: Entry, out: &mut Vec<Statement>) {
        let then = self.body(span);
        // An `if` looks past comments for its `else`, and leaves them if there is none.
        let has_else = self
            .entries
            .iter()
            .rfind(|entry| entry.word != ":")
            .is_some_and(|next| next.word == "else");
        let mut otherwise = Vec::new();
        if has_else {
            otherwise = self.comments();
        }
        if let Some(entry) = self.next_if(|entry| entry.word == "else") {
            match Entry::of(&entry.rest) {
                _ if entry.rest.units.is_empty() => otherwise.extend(self.body(entry.span)),
                _ if self.chain == LONGEST_ELSE_CHAIN => {
                    self.give_up(
                        entry.span,
                        format!("at most {LONGEST_ELSE_CHAIN} `else if` can follow one another"),
                    );
                }
                next if next.word == "if" => {
                    self.chain += 1;
                    self.branch(next, &mut otherwise);
                    self.chain -= 1;
                }
                _ => self.error(entry.span, "only `if` can follow `else` on its line"),
            }
        }
        out.push(Statement { kind: Kind::If(test, then, otherwise), span });
    }
}

/// The four parts of a `for`, which may be in parentheses as a whole.
fn header(line: &Line) -> Option<Header> {
    let units = match &line.units[..] {
        [open, inside @ .., close] if open.is(|c| c == '(') && close.is(|c| c == ')') => inside,
        units => units,
    };
    let line = line.of(units);
    let letters: Vec<char> = line
        .quoting(false)
        .map(|(unit, is_quoted)| {
            unit.letter().filter(|_| !is_quoted).unwrap_or('"').to_ascii_lowercase()
        })
        .collect();
    let is_word = |at: usize, word: &str| {
        let is_apart = |at: usize| letters.get(at).is_none_or(|&letter| !is_in_name(letter));
        letters[at..].iter().copied().take(word.len()).eq(word.chars())
            && is_apart(at - 1)
            && is_apart(at + word.len())
    };
    let equals = letters.iter().position(|&letter| letter == '=')?;
    let test = (equals + 2..letters.len()).find(|&at| is_word(at, "while"))?;
    // The increment may be a variable that is itself called `step`.
    let step = (test + 5..letters.len().saturating_sub(4)).rfind(|&at| is_word(at, "step"))?;
    let [index, start, test, step] =
        [0..equals, equals + 1..test, test + 5..step, step + 4..units.len()]
            .map(|range| line.of(&units[range]).trimmed());
    let is_whole = [&index, &start, &test, &step].iter().all(|part| !part.units.is_empty());
    is_whole.then_some(Header { index, start, test, step, captures: Vec::new() })
}

/// A `for` is expanded once, so a value that its body might change must be kept.
fn with_captures(mut header: Header, body: &[Statement]) -> Header {
    let index = header.index.source();
    for unit in header.test.units.iter_mut().chain(&mut header.step.units) {
        let Some(hole) = unit.hole().cloned() else { continue };
        let written = hole.reference.source();
        let is_simple = written.chars().all(is_in_name) && !hole.is_recursive;
        if !is_simple || written == index || may_store(body, &written) {
            let name = format!(
                "_{}_at_entry$${}",
                written.replace(|c| !is_in_name(c), "_"),
                unit.span.start
            );
            let reference = Line::plain(&name, unit.span);
            unit.piece = Piece::Hole(Rc::new(Hole { reference, is_recursive: false }));
            header.captures.push((name, hole));
        }
    }
    header
}

fn may_store(body: &[Statement], name: &str) -> bool {
    let may_name = |target: &Line| {
        target.constant().is_none_or(|text| text.contains(name) || text.contains('#'))
    };
    body.iter().any(|statement| match &statement.kind {
        Kind::Comment(_) | Kind::Simple(Command::Break | Command::Next | Command::Return, _) => {
            false
        }
        Kind::Simple(Command::Cat, line) => may_name(&line.first_word().0),
        Kind::Simple(Command::Math, line) => may_name(
            &line.of(line.units.split(|unit| unit.is(|c| c == '=')).next().unwrap_or_default()),
        ),
        Kind::Simple(Command::Msg, line) => {
            line.first_word().0.constant().is_none_or(|mode| mode.eq_ignore_ascii_case("query"))
        }
        Kind::Simple(..) => true,
        Kind::If(_, then, otherwise) => may_store(then, name) || may_store(otherwise, name),
        Kind::While(_, body) => may_store(body, name),
        Kind::For(header, body) => may_name(&header.index) || may_store(body, name),
    })
}
