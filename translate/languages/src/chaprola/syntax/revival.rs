//! Recognises the Chaprola of 2026, another dialect whose sources have the same suffix.

use std::collections::BTreeMap;

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::{FileId, SourceFile, Span};

/// Something that only the later dialect has. Each is an error in the original.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Address,
    OpenPrimary,
    Define,
    Comment,
    Variable,
    End,
}

impl Mark {
    fn of(line: &str) -> Option<Self> {
        // What is quoted, or follows a comment's period, is free text.
        let unquoted = line.split('"').step_by(2).collect::<Vec<_>>().join(" ").to_uppercase();
        let words = unquoted.split_whitespace().take_while(|word| *word != ".");
        let words: Vec<&str> = words.skip_while(|word| word.parse::<u32>().is_ok()).collect();
        let comment = words.iter().position(|word| word.starts_with("//"));
        let is_address = |word: &&str| {
            word.len() > 2 && ["P.", "S.", "U."].iter().any(|region| word.starts_with(region))
        };
        let is_register = |word: &str| {
            word.strip_prefix('R')
                .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        };
        match &words[..comment.unwrap_or(words.len())] {
            code if code.iter().any(is_address) => Some(Self::Address),
            ["OPEN", "PRIMARY", ..] => Some(Self::OpenPrimary),
            ["DEFINE", "VARIABLE", ..] => Some(Self::Define),
            ["LET", name, ..] if !is_register(name) => Some(Self::Variable),
            ["END"] => Some(Self::End),
            _ => comment.map(|_| Self::Comment),
        }
    }

    /// Whether it proves the dialect by itself. The others could each be a slip.
    fn is_proof(self) -> bool {
        matches!(self, Self::Address | Self::OpenPrimary | Self::Define)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Address => "addresses such as `U.1`",
            Self::OpenPrimary => "`OPEN PRIMARY`",
            Self::Define => "`DEFINE VARIABLE`",
            Self::Comment => "comments after `//`",
            Self::Variable => "named variables",
            Self::End => "`END`",
        }
    }
}

/// The one error for a source in the later dialect.
pub(super) fn refusal(file: FileId, source: &SourceFile) -> Option<Diagnostic> {
    let mut firsts = BTreeMap::new();
    for (start, line) in source.lines() {
        if let Some(mark) = Mark::of(line) {
            firsts.entry(mark).or_insert(Span::new(file, start, start + line.len()));
        }
    }
    if firsts.len() < 2 && !firsts.keys().any(|mark| mark.is_proof()) {
        return None;
    }
    let marks: Vec<&str> = firsts.keys().map(|mark| mark.name()).collect();
    let message = "this is the 2026 dialect of Chaprola, and only the original is translated";
    let error = Diagnostic::error(*firsts.values().min()?, message).code("other-chaprola");
    Some(error.help(format!("the original has none of these: {}", marks.join(", "))))
}
