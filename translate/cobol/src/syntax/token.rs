//! Divides text words into tokens, and sets the comments aside.

use std::collections::VecDeque;

use rekindle_base::source::{FileId, Span};

use crate::conventions::SourceConventions;
use crate::text::keywords::{Keyword, keyword};
use crate::text::{Layout, MOST_WORDS, Text, Word, WordKind};

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    /// In upper case.
    pub text: &'a str,
    pub written: &'a str,
    pub keyword: Keyword,
    pub layout: Layout,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    /// Without a sign.
    Number,
    Literal,
    Picture,
    FileName,
    /// An operator, a bracket, or a character that COBOL has no use for.
    Symbol,
    Period,
    /// The last token, and only that.
    End,
}

#[derive(Debug)]
pub(super) struct Comment {
    /// The token that it comes before. One at the end of a line comes before that line's first.
    pub before: usize,
    pub text: String,
    pub file: FileId,
}

/// `upper` is the text's letters in upper case. It stops once there are too many tokens.
pub(super) fn divide<'a>(
    text: &'a Text,
    upper: &'a str,
    conventions: &'static SourceConventions,
) -> (Vec<Token<'a>>, VecDeque<Comment>) {
    let tokens = Vec::with_capacity(text.words.len() + 1);
    let mut divider = Divider {
        text,
        upper,
        conventions,
        tokens,
        point: b'.',
        follows_comma: false,
        open_programs: 0,
    };
    let mut comments = VecDeque::new();
    let mut line_start = 0;
    for word in &text.words {
        if divider.tokens.len() > MOST_WORDS {
            break;
        }
        if word.layout.starts_line {
            line_start = divider.tokens.len();
        }
        let kind = match word.kind {
            WordKind::Comment => {
                let text = text.letters[word.range()].to_owned();
                comments.push_back(Comment { before: line_start, text, file: word.span.file });
                continue;
            }
            WordKind::Plain => {
                divider.plain(word);
                continue;
            }
            WordKind::Literal => Kind::Literal,
            WordKind::Bracket | WordKind::PseudoText => Kind::Symbol,
            WordKind::Period => Kind::Period,
            WordKind::Picture => Kind::Picture,
            WordKind::FileName => Kind::FileName,
        };
        divider.push(kind, word, 0, word.range().len());
    }
    let (keyword, span) = (Keyword::default(), text.end);
    let layout = Layout { is_spaced: true, starts_line: true, ..Layout::default() };
    divider.tokens.push(Token { kind: Kind::End, text: "", written: "", keyword, layout, span });
    (divider.tokens, comments)
}

struct Divider<'a> {
    text: &'a Text,
    upper: &'a str,
    conventions: &'static SourceConventions,
    tokens: Vec<Token<'a>>,
    /// The decimal point.
    point: u8,
    follows_comma: bool,
    open_programs: usize,
}

impl Divider<'_> {
    /// Divides a word such as `A+1.5,B`.
    fn plain(&mut self, word: &Word) {
        let text = &self.upper[word.range()];
        let is_one_name = self.conventions.names_hold_operators
            && text.starts_with(char::is_alphabetic)
            && !text.contains(['=', '<', '>', ',']);
        if is_one_name {
            return self.push(Kind::Word, word, 0, text.len());
        }
        let mut at = 0;
        while at < text.len() {
            let rest = &text[at..];
            let (name, number) = (name_length(rest), number_length(rest.as_bytes(), self.point));
            // `2-1` can name a paragraph, but not in the middle of an expression.
            let is_difference = name < text.len()
                && rest[..name].bytes().all(|byte| byte == b'-' || byte.is_ascii_digit());
            let (kind, length) = match rest.as_bytes() {
                _ if number > 0 && (number >= name || is_difference) => (Kind::Number, number),
                _ if name > 0 => (Kind::Word, name),
                [b',', ..] => {
                    self.follows_comma = true;
                    at += 1;
                    continue;
                }
                [b'.', ..] => (Kind::Period, 1),
                [b'*', b'*', ..] | [b'<' | b'>', b'=', ..] | [b'<', b'>', ..] => (Kind::Symbol, 2),
                _ => (Kind::Symbol, rest.ceil_char_boundary(1)),
            };
            self.push(kind, word, at, at + length);
            at += length;
        }
        match text {
            "DECIMAL-POINT" => self.point = b',',
            // A program's convention holds in those nested in it, which have no such section.
            "CONFIGURATION" => self.point = b'.',
            "PROGRAM-ID" | "FUNCTION-ID" => {
                if self.open_programs == 0 {
                    self.point = b'.';
                }
                self.open_programs += 1;
            }
            "PROGRAM" | "FUNCTION" if matches!(self.tokens[..], [.., before, _] if before.text == "END") =>
            {
                self.open_programs = self.open_programs.saturating_sub(1);
            }
            _ => {}
        }
    }

    fn push(&mut self, kind: Kind, word: &Word, start: usize, end: usize) {
        let whole = word.range();
        let range = whole.start + start..whole.start + end;
        let (text, written) = (&self.upper[range.clone()], &self.text.letters[range]);
        let mut layout = if start == 0 { word.layout } else { Layout::default() };
        layout.follows_comma |= std::mem::take(&mut self.follows_comma);
        layout.is_spaced |= layout.follows_comma;
        let mut span = word.span;
        if (span.end - span.start) as usize == whole.len() {
            (span.start, span.end) = (span.start + start as u32, span.start + end as u32);
        }
        let keyword = if kind == Kind::Word {
            keyword(text, self.conventions.reserves_standard_words)
        } else {
            Keyword::default()
        };
        self.tokens.push(Token { kind, text, written, keyword, layout, span });
    }
}

fn name_length(text: &str) -> usize {
    let is_letter = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '#' | '@');
    if !text.starts_with(is_letter) {
        return 0;
    }
    let end = text.find(|letter| !is_letter(letter) && letter != '-').unwrap_or(text.len());
    text[..end].trim_end_matches('-').len()
}

fn number_length(text: &[u8], point: u8) -> usize {
    let digits_end = |at: usize| at + text[at..].iter().take_while(|b| b.is_ascii_digit()).count();
    let whole = digits_end(0);
    if !matches!(text[whole..], [mark, b'0'..=b'9', ..] if mark == point) {
        return whole;
    }
    let end = digits_end(whole + 1);
    match text[end..] {
        [b'E', b'0'..=b'9', ..] => digits_end(end + 1),
        [b'E', b'+' | b'-', b'0'..=b'9', ..] => digits_end(end + 2),
        _ => end,
    }
}
