//! Cuts a line of code into text words.

use rekindle_base::diagnostic::Problem;

use super::lines::{COMMENT_ENTRIES, CodeLine, CommentEntry, Input, starts_header};
use super::{Layout, Reader, Word, WordKind};

const TYPOGRAPHIC_QUOTES: [char; 5] = ['“', '”', '‘', '’', '„'];
const LITERAL_PREFIXES: [&str; 10] = ["X", "Z", "L", "N", "NX", "H", "B", "BX", "G", "U"];

impl Reader<'_> {
    pub(super) fn scan(&mut self, input: &mut Input, line: &CodeLine) {
        let (text, base) = (line.text.trim_end(), self.text.letters.len());
        self.text.letters.push_str(text);
        let mut layout = Layout {
            is_replaced: false,
            is_spaced: true,
            follows_comma: std::mem::take(&mut input.follows_comma),
            starts_line: true,
            in_area_a: line.in_area_a,
            is_dormant: line.is_dormant,
        };
        let bytes = text.as_bytes();
        let mut at = 0;
        while at < bytes.len() {
            let mut start = at;
            let (kind, end) = match bytes[at] {
                0..=b' ' => {
                    layout.is_spaced = true;
                    at += 1;
                    continue;
                }
                b',' | b';' if bytes[at] == b';' || ends_word(bytes, at + 1) => {
                    (layout.is_spaced, layout.follows_comma) = (true, true);
                    at += 1;
                    continue;
                }
                b'.' if ends_word(bytes, at + 1) => (WordKind::Period, at + 1),
                b'(' | b')' | b':' => (WordKind::Bracket, at + 1),
                b'=' if bytes.get(at + 1) == Some(&b'=') => (WordKind::PseudoText, at + 2),
                b'*' if bytes.get(at + 1) == Some(&b'>') => {
                    start += 2;
                    (WordKind::Comment, bytes.len())
                }
                b'"' | b'\'' => (WordKind::Literal, self.literal_end(input, line, text, at)),
                0x80.. if text[at..].starts_with(char::is_whitespace) => {
                    layout.is_spaced = true;
                    at = text.ceil_char_boundary(at + 1);
                    continue;
                }
                0x80.. if text[at..].starts_with(TYPOGRAPHIC_QUOTES) => {
                    (WordKind::Literal, self.typographic_literal_end(input, line, text, at))
                }
                _ if self.in_identification
                    && layout.is_spaced
                    && let Some(end) = self.comment_entry(input, line, at) =>
                {
                    at = end;
                    continue;
                }
                _ => self.word_end(input, line, text, at),
            };
            let span = line.span(input.file, start, end);
            self.words_scanned += 1;
            if !self.allows_words(self.words_scanned, span) {
                return;
            }
            if kind == WordKind::Literal {
                self.note_encoding(input, base + start);
            }
            let (start, stop) = ((base + start) as u32, (base + end) as u32);
            let mut word = Word { kind, start, end: stop, span, layout };
            if kind == WordKind::Comment {
                input.words.extend((!line.is_dormant).then_some(word));
                break;
            }
            // `"text"-` is continued by a literal on the next line.
            if end == bytes.len() && &text[at..] == "-" && text[..at].ends_with(['"', '\'']) {
                word = self.new_word(WordKind::Plain, "&", span, layout);
            }
            if line.is_dormant {
                input.words.push(word)
            } else {
                self.accept(input, word)
            }
            (at, layout) = (end, Layout { is_dormant: line.is_dormant, ..Layout::default() });
        }
        input.follows_comma = layout.follows_comma;
    }

    /// Notes how the file was saved that has the literal at `start`, which REPLACING may move.
    fn note_encoding(&mut self, input: &Input, start: usize) {
        let own = self.job.sources[input.file].literal_bytes;
        if self.text.encodings.last().map(|(_, last)| *last).unwrap_or_default() != own {
            self.text.encodings.push((start, own));
        }
    }

    fn word_end(
        &mut self,
        input: &Input,
        line: &CodeLine,
        text: &str,
        start: usize,
    ) -> (WordKind, usize) {
        let bytes = text.as_bytes();
        let mut end = start + 1;
        while end < bytes.len() {
            match bytes[end] {
                b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'-' => {}
                0..=b' ' | b'(' | b')' | b':' | b';' | b'"' | b'\'' => break,
                b'.' | b',' if ends_word(bytes, end + 1) => break,
                b'=' if bytes.get(end + 1) == Some(&b'=') => break,
                b'*' if bytes.get(end + 1) == Some(&b'>') => break,
                0xC0..
                    if text[end..].starts_with(|c: char| {
                        c.is_whitespace() || TYPOGRAPHIC_QUOTES.contains(&c)
                    }) =>
                {
                    break;
                }
                _ => {}
            }
            end += 1;
        }
        let is = |wanted: &&str| text[start..end].eq_ignore_ascii_case(wanted);
        if matches!(bytes.get(end), Some(b'"' | b'\'')) && LITERAL_PREFIXES.iter().any(is) {
            return (WordKind::Literal, self.literal_end(input, line, text, end));
        }
        (WordKind::Plain, end)
    }

    /// Takes `AUTHOR. ...` or its kin at `start` as a comment, and gives its end.
    fn comment_entry(&mut self, input: &mut Input, line: &CodeLine, start: usize) -> Option<usize> {
        let text = line.text.trim_end();
        let header = text[start..].split([' ', '\t', '.']).next()?;
        let is_header = COMMENT_ENTRIES.iter().any(|entry| header.eq_ignore_ascii_case(entry));
        if !is_header || self.follows("PROGRAM-ID") {
            return None;
        }
        // With no columns to go by, the next header may be on the same line.
        let periods = text[start..].match_indices(". ").map(|(at, _)| start + at + 1);
        let next_header =
            periods.skip(1).take(100).find(|&at| !line.in_area_a && starts_header(&text[at..]));
        let end = next_header.unwrap_or(text.len());
        input.comment_entry = next_header.is_none().then_some(match line.in_area_a {
            true => CommentEntry::HeaderInAreaA,
            false => CommentEntry::AnyHeader,
        });
        let layout = Layout { starts_line: true, ..Layout::default() };
        let (entry, span) = (format!(" {}", &text[start..end]), line.span(input.file, start, end));
        input.words.push(self.new_word(WordKind::Comment, &entry, span, layout));
        Some(end)
    }

    fn literal_end(&mut self, input: &Input, line: &CodeLine, text: &str, open: usize) -> usize {
        let quote = char::from(text.as_bytes()[open]);
        let mut at = open + 1;
        while let Some(length) = text[at..].find(quote) {
            at += length + 1;
            if !text[at..].starts_with(quote) {
                return at;
            }
            at += 1;
        }
        if self.conventions.identification_is_comment && is_commentary(text) {
            return open + 1;
        }
        let span = line.span(input.file, open, text.len());
        let mut error = Problem::StrayCharacter.error(span, "this literal has no closing quote");
        let number = self.job.sources[span.file].line_of(span.end.saturating_sub(1));
        if let Some(&lost) = self.text.cut_off.get(&(span.file, number)) {
            error = error.related(lost, "this is past column 72, where the fixed format ends");
        } else if text[open..].contains(TYPOGRAPHIC_QUOTES) {
            error = error.help(format!("a typographic quote does not close it; write {quote}"));
        }
        self.job.report(error);
        text.len()
    }

    fn typographic_literal_end(
        &mut self,
        input: &Input,
        line: &CodeLine,
        text: &str,
        open: usize,
    ) -> usize {
        let inside = text.ceil_char_boundary(open + 1);
        let span = line.span(input.file, open, inside);
        let error =
            Problem::StrayCharacter.error(span, "a typographic quote cannot start a literal");
        self.job.report(error.help("a word processor changed it; write \" or ' at both ends"));
        let close = text[inside..].find(|c| TYPOGRAPHIC_QUOTES.contains(&c) || c == '"');
        close.map_or(text.len(), |length| text.ceil_char_boundary(inside + length + 1))
    }

    fn follows(&self, wanted: &str) -> bool {
        self.text.letters[self.recent[1].clone()].eq_ignore_ascii_case(wanted)
    }

    /// Passes a word on, after noting what it means for the lines to come.
    fn accept(&mut self, input: &mut Input, mut word: Word) {
        if word.kind == WordKind::Plain {
            if self.is(&word, "DIVISION") || self.is(&word, "SECTION") {
                self.in_identification = self.follows("IDENTIFICATION") || self.follows("ID");
                self.in_data = (self.in_data || self.follows("DATA")) && !self.follows("PROCEDURE");
            } else if self.is(&word, "PROGRAM-ID") || self.is(&word, "FUNCTION-ID") {
                self.in_identification = true;
                self.in_data = false;
            } else if self.is(&word, "MODE") && self.follows("DEBUGGING") {
                self.debugging_lines = true;
            } else if !self.variables.is_empty() {
                word = self.constant_for(word).unwrap_or(word);
            }
            if self.in_data {
                self.data_words.add(word.range());
            }
        }
        if word.kind != WordKind::Period {
            self.recent = [self.recent[1].clone(), word.range()];
        }
        if input.copy.is_empty() && !(self.is(&word, "COPY") && self.conventions.has_copybooks) {
            return input.words.push(word);
        }
        input.in_pseudo_text ^= word.kind == WordKind::PseudoText;
        if word.kind == WordKind::Period && !input.in_pseudo_text {
            let statement = std::mem::take(&mut input.copy);
            self.copy(input, &statement);
        } else {
            input.copy.push(word);
        }
    }
}

/// Whether a line is one of those where NPS takes any characters, such as an apostrophe.
fn is_commentary(line: &str) -> bool {
    let header = line.split('.').next().unwrap_or_default().trim();
    ["PROGRAM-ID", "SOURCE-COMPUTER", "OBJECT-COMPUTER"]
        .iter()
        .any(|known| header.eq_ignore_ascii_case(known))
}

/// Whether punctuation just before `at` is a separator.
fn ends_word(bytes: &[u8], at: usize) -> bool {
    matches!(
        bytes[at..],
        [] | [0..=b' ', ..] | [b'=', b'=', ..] | [b'*', b'>', ..] | [0xC2, 0xA0, ..]
    )
}
