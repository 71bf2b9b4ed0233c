//! Reading one line, in which blanks outside quotes mean nothing and letters have no case.

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::Span;
use rekindle_runtime::basic::Real;

use super::ast::{Name, Numeral, Reference};

pub const LAST_LINE: u16 = 9999;

pub(super) type Parsed<T> = Result<T, Box<Diagnostic>>;

pub(super) struct Cursor<'a> {
    text: &'a str,
    span: Span,
    pub at: usize,
    pub references: Vec<Reference>,
    /// The parameter of the `DEF` that is being read.
    pub parameter: Option<Name>,
    pub depth: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str, span: Span) -> Self {
        Self { text, span, at: 0, references: Vec::new(), parameter: None, depth: 0 }
    }

    fn skip_blanks(&mut self) {
        let rest = &self.text[self.at..];
        self.at += rest.len() - rest.trim_start_matches(is_blank).len();
    }

    pub(super) fn peek(&mut self) -> Option<char> {
        self.skip_blanks();
        self.text[self.at..].chars().next().map(|letter| letter.to_ascii_uppercase())
    }

    pub(super) fn take_if(&mut self, test: impl Fn(char) -> bool) -> Option<char> {
        let letter = self.peek().filter(|&letter| test(letter))?;
        self.at += letter.len_utf8();
        Some(letter)
    }

    /// Runs `read`, and goes back if it finds nothing.
    pub(super) fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        let found = read(self);
        if found.is_none() {
            self.at = start;
        }
        found
    }

    /// Takes `word` if it comes next. A round bracket in it also matches a square one.
    pub(super) fn take(&mut self, word: &str) -> bool {
        let fits =
            |wanted, found| wanted == found || matches!((wanted, found), ('(', '[') | (')', ']'));
        self.attempt(|this| word.chars().try_for_each(|w| this.take_if(|f| fits(w, f)).map(drop)))
            .is_some()
    }

    pub(super) fn sees(&mut self, word: &str) -> bool {
        let start = self.at;
        let is_next = self.take(word);
        self.at = start;
        is_next
    }

    pub(super) fn take_one_of<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        choices.iter().find(|(word, _)| self.take(word)).map(|&(_, meaning)| meaning)
    }

    pub(super) fn expect(&mut self, word: &str) -> Parsed<()> {
        if self.take(word) { Ok(()) } else { self.expected(&format!("`{word}`")) }
    }

    pub(super) fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        let found = match self.peek() {
            Some(quote @ ('“' | '”' | '‘' | '’')) => {
                format!("the typographic quote `{quote}`; BASIC needs a plain one")
            }
            Some(letter) => format!("`{letter}`"),
            None => "the end of the line".to_owned(),
        };
        self.fail(self.at, format!("expected {what}, found {found}"))
    }

    /// An error about the text from `start` to here.
    pub(super) fn fail<T>(&self, start: usize, message: impl Into<String>) -> Parsed<T> {
        Err(Box::new(Diagnostic::error(self.span_from(start), message)))
    }

    fn span_from(&self, start: usize) -> Span {
        let base = self.span.start as usize;
        Span::new(self.span.file, base + start, base + self.at.max(start + 1))
    }

    /// The position of the next thing that is not a blank.
    pub(super) fn position(&mut self) -> usize {
        self.skip_blanks();
        self.at
    }

    pub(super) fn rest(&mut self) -> &'a str {
        &self.text[std::mem::replace(&mut self.at, self.text.len())..]
    }

    /// One or more of what `read` reads, with commas between.
    pub(super) fn list<T>(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![read(self)?];
        while self.take(",") {
            items.push(read(self)?);
        }
        Ok(items)
    }

    pub(super) fn letter(&mut self) -> Option<Name> {
        self.take_if(|letter| letter.is_ascii_uppercase())
            .map(|letter| Name::new(letter as u8, None))
    }

    pub(super) fn name(&mut self) -> Option<Name> {
        let letter = self.take_if(|letter| letter.is_ascii_uppercase())?;
        let digit = self.take_if(|digit| digit.is_ascii_digit());
        Some(Name::new(letter as u8, digit.map(|digit| digit as u8)))
    }

    /// The digits that come next. The cursor stays just after the last.
    fn digits(&mut self) -> String {
        std::iter::from_fn(|| self.attempt(|this| this.take_if(|c| c.is_ascii_digit()))).collect()
    }

    pub(super) fn integer(&mut self, what: &str, least: u16, most: u16) -> Parsed<u16> {
        let start = self.position();
        let digits = self.digits();
        match digits.parse() {
            Ok(value) if (least..=most).contains(&value) => Ok(value),
            _ if digits.is_empty() => self.expected(what),
            _ => self.fail(start, format!("{what} is from {least} to {most}")),
        }
    }

    pub(super) fn line_number(&mut self) -> Parsed<u16> {
        let start = self.position();
        let number = self.integer("a line number", 1, LAST_LINE)?;
        self.references.push(Reference { number, span: self.span_from(start) });
        Ok(number)
    }

    pub(super) fn sees_digit(&mut self) -> bool {
        self.peek().is_some_and(|letter| letter.is_ascii_digit())
    }

    pub(super) fn numeral(&mut self) -> Parsed<Numeral> {
        let start = self.position();
        let mut digits = self.digits();
        if self.take(".") {
            digits = format!("{digits}.{}", self.digits());
        }
        digits.extend(self.attempt(|this| {
            this.take("E").then_some(())?;
            let sign = this.take_if(|sign| "+-".contains(sign)).unwrap_or('+');
            this.sees_digit().then(|| format!("E{sign}{}", this.digits()))
        }));
        match Real::of(&digits).get() {
            Some(value) => Ok(Numeral { value, digits }),
            None if digits.is_empty() => self.expected("a number"),
            None => self.fail(start, "this is not a number"),
        }
    }

    pub(super) fn sees_literal(&mut self) -> bool {
        matches!(self.peek(), Some('"' | '\''))
    }

    /// Quoted pieces and character codes, which join into one string.
    pub(super) fn literal(&mut self) -> Parsed<Vec<u8>> {
        const LONGEST: usize = 255;
        let (start, mut bytes, mut follows_quote) = (self.position(), Vec::new(), false);
        loop {
            if self.take("'") {
                bytes.push(self.integer("a character code", 0, 255)? as u8);
                follows_quote = false;
            } else if !follows_quote && self.take("\"") {
                let Some((piece, _)) = self.text[self.at..].split_once('"') else {
                    let start = self.at - 1;
                    let has_curly = self.rest().contains(['“', '”']);
                    let hint = if has_curly { "; a typographic one does not count" } else { "" };
                    return self.fail(start, format!("this string has no closing quote{hint}"));
                };
                self.at += piece.len() + 1;
                bytes.extend(piece.bytes().map(as_printed));
                follows_quote = true;
            } else if bytes.len() > LONGEST {
                return self.fail(start, format!("a string holds at most {LONGEST} characters"));
            } else {
                return Ok(bytes);
            }
        }
    }
}

/// Whether `letter` means nothing outside quotes.
pub(super) fn is_blank(letter: char) -> bool {
    letter.is_whitespace() || letter.is_control()
}

/// A line could hold no LF or CR, so control-N and control-O stood for them between quotes.
pub(super) fn as_printed(byte: u8) -> u8 {
    match byte {
        0x0E => b'\n',
        0x0F => b'\r',
        _ => byte,
    }
}
