//! Sorts a file's lines into code, comments and directives, and joins continued lines.

use rekindle_base::diagnostic::Problem;
use rekindle_base::options::Format;
use rekindle_base::source::{FileId, Span};

use super::directives::Conditional;
use super::{Card, Layout, Reader, Word, WordKind, is_compiler_options};

/// One file being read.
#[derive(Default)]
pub(super) struct Input {
    pub file: FileId,
    pub is_fixed: bool,
    /// The fixed format with no right margin.
    pub is_wide: bool,
    pub words: Vec<Word>,
    /// A COPY statement that has not reached its period.
    pub copy: Vec<Word>,
    pub in_pseudo_text: bool,
    pub conditionals: Vec<Conditional>,
    pub comment_entry: Option<CommentEntry>,
    pub follows_comma: bool,
    is_under_replacing: bool,
    /// It waits here until the next line of code shows whether it is continued.
    pending: CodeLine,
    /// The comments that came after `pending`.
    held_comments: Vec<Word>,
}

/// What ends the text after `AUTHOR.` and its kin.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CommentEntry {
    HeaderInAreaA,
    AnyHeader,
}

/// A line of code with its continuations.
#[derive(Default)]
pub(super) struct CodeLine {
    pub text: String,
    /// Where each piece starts, in `text` and in the file.
    pieces: Vec<(usize, usize)>,
    pub in_area_a: bool,
    pub is_dormant: bool,
    /// What the last piece lacks to reach column 72.
    padding: usize,
    /// The quote of a literal that is open where the last piece starts.
    open_quote: Option<u8>,
}

impl CodeLine {
    pub(super) fn span(&self, file: FileId, start: usize, end: usize) -> Span {
        let in_file = |at: usize| {
            let piece = self.pieces.partition_point(|&(start, _)| start <= at).saturating_sub(1);
            let (in_text, in_file) = self.pieces[piece];
            in_file + at - in_text
        };
        let first = in_file(start);
        Span::new(file, first, if end > start { first.max(in_file(end - 1) + 1) } else { first })
    }

    fn push(&mut self, offset: usize, code: &str, padding: usize) {
        self.pieces.push((self.text.len(), offset));
        self.text.push_str(code);
        self.padding = padding;
    }

    /// Follows the literals of the last piece, and takes off its `*>` comment if it has one.
    fn close_piece(&mut self) -> Option<String> {
        let start = self.pieces.last().map_or(0, |&(start, _)| start);
        let bytes = self.text.as_bytes();
        for (at, &byte) in bytes.iter().enumerate().skip(start) {
            match (self.open_quote, byte) {
                (None, b'"' | b'\'') => self.open_quote = Some(byte),
                (None, b'*') if bytes.get(at + 1) == Some(&b'>') => {
                    return Some(self.text.split_off(at).split_off(2));
                }
                (Some(quote), _) if quote == byte => self.open_quote = None,
                _ => {}
            }
        }
        None
    }
}

/// A line without its margins.
struct Line<'t> {
    indicator: char,
    code: &'t str,
    /// Where `code` starts in the file.
    offset: usize,
    in_area_a: bool,
    padding: usize,
}

impl Reader<'_> {
    pub(super) fn read_file(
        &mut self,
        file: FileId,
        format: Format,
        is_under_replacing: bool,
    ) -> Vec<Word> {
        let source = self.job.sources[file].text.clone();
        let is_wide = !self.conventions.has_card_columns;
        let mut input = Input {
            file,
            is_fixed: format == Format::Fixed,
            is_wide,
            is_under_replacing,
            ..Input::default()
        };
        let mut offset = 0;
        for (index, text) in source.split('\n').enumerate() {
            if self.text.is_abandoned {
                break;
            }
            self.read_line(&mut input, index as u32 + 1, offset, text);
            offset += text.len() + 1;
        }
        self.flush(&mut input);
        self.end_conditionals(&input);
        if let Some(copy) = input.copy.first() {
            self.text.lacks_copybook = true;
            self.error(copy.span, "this COPY statement has no period to end it");
        }
        input.words
    }

    fn read_line(&mut self, input: &mut Input, number: u32, offset: usize, text: &str) {
        let card = input.is_fixed.then(|| Card::of(text, self.guess.tab_width));
        if self.text.telling_tab.is_none()
            && let Some(at) = text.bytes().take(6).position(|byte| byte == b'\t')
        {
            self.text.telling_tab = Some(Span::new(input.file, offset + at, offset + at + 1));
        }
        let span = Span::new(input.file, offset, offset + text.len());
        let code = card.map_or(text, |card| &text[card.margin_end..]).trim_start();
        let directive = [text.trim_start(), code].into_iter().find_map(directive_in);
        if let Some(directive) = directive {
            let cut = card.filter(|card| card.has_identification(text));
            let cut = cut.map_or(0, |card| text.len() - card.end);
            let directive = &directive[..directive.len().saturating_sub(cut)];
            self.flush(input);
            return match directive.strip_prefix(['D', 'd']).filter(|rest| rest.starts_with(' ')) {
                Some(code) if input.is_active() => {
                    let offset = offset + text.len() - cut - code.len();
                    let line = Line { indicator: 'D', code, offset, in_area_a: false, padding: 0 };
                    self.sort_line(input, &line);
                }
                Some(_) => {}
                None => self.directive(input, directive, span),
            };
        }
        let is_first = self.recent[1].is_empty() && input.pending.text.is_empty();
        let is_options = is_first && (is_compiler_options(text) || is_compiler_options(code));
        if is_options && let Some(at) = text.to_ascii_uppercase().find("TRUNC(BIN)") {
            let option = Span::new(input.file, offset + at, offset + at + "TRUNC(BIN)".len());
            let warning = Problem::NoEffect
                .warning(option, "this option has no effect: COMP items keep to their pictures");
            self.job.report(warning.help("use COMP-5 for an item that needs all of its bits"));
        }
        if !input.is_active() || is_options && self.open_files.len() == 1 {
            return;
        }
        let line = match card {
            Some(card) => self.fixed_line(input, card, number, offset, text),
            None => self.free_line(input, offset, text),
        };
        self.sort_line(input, &line);
    }

    fn fixed_line<'t>(
        &mut self,
        input: &Input,
        card: Card,
        number: u32,
        offset: usize,
        text: &'t str,
    ) -> Line<'t> {
        let Card { mut indicator, mut start, mut end, padding, .. } = card;
        let is_comment = matches!(indicator, '*' | '/');
        if !self.conventions.has_card_columns && !"*/:-".contains(indicator) {
            (indicator, start) = (' ', card.margin_end);
        } else if indicator == '*' && text[start..].starts_with('>') {
            start += 1;
        }
        if !text[end..].trim().is_empty() {
            let lost = Span::new(input.file, offset + end, offset + text.trim_end().len());
            let is_label = card.has_identification(text) && !input.is_wide;
            if is_label {
                let is_numbered = text[end..].contains(|letter: char| letter.is_ascii_digit());
                if is_comment && !is_numbered && text.trim_end().len() - end < 8 {
                    end = text.len();
                } else if !is_numbered {
                    self.text.cut_off.insert((input.file, number), lost);
                }
            } else if input.is_wide || is_comment || !card.loses_text(text) {
                end = text.len();
            } else {
                self.text.cut_off.insert((input.file, number), lost);
                let warning = Problem::Layout.warning(lost, "text past column 72 is ignored");
                self.job.report(warning.help("break the line, or use `--format free`"));
            }
        }
        let in_area_a = !text[start..card.area_b.max(start)].trim_start().is_empty();
        Line { indicator, code: &text[start..end], offset: offset + start, in_area_a, padding }
    }

    fn free_line<'t>(&mut self, input: &mut Input, offset: usize, text: &'t str) -> Line<'t> {
        self.flush(input);
        let code = text.trim_start();
        let ends_entry = || {
            let mut words = input.words.iter().rev().take(200);
            words
                .find(|word| word.kind != WordKind::Comment)
                .is_none_or(|word| word.kind == WordKind::Period)
        };
        let indicator = match text.bytes().next() {
            _ if code.starts_with("*>") => ' ',
            Some(b'*')
                if self.conventions.has_marks_in_column_1
                    || !self.continues_product(input, code) =>
            {
                '*'
            }
            Some(mark @ (b':' | b'/')) if self.conventions.has_marks_in_column_1 => mark.into(),
            // After a period an asterisk cannot be an operator.
            _ if code.starts_with('*') && ends_entry() => '*',
            _ => ' ',
        };
        let code = if indicator == ' ' { text } else { &code[1..] };
        let offset = offset + text.len() - code.len();
        Line { indicator, code, offset, in_area_a: false, padding: 0 }
    }

    fn sort_line(&mut self, input: &mut Input, line: &Line) {
        let span = Span::new(input.file, line.offset, line.offset + line.code.len());
        let code = line.code.trim();
        match line.indicator {
            '/' | ' ' if code.is_empty() => return,
            '*' | '/' => return self.hold_comment(input, line.code, span),
            ' ' if code.starts_with("*>") => return self.hold_comment(input, &code[2..], span),
            '-' if !input.pending.text.is_empty() => return self.continue_line(input, line),
            _ => self.flush(input),
        }
        if let Some(end) = input.comment_entry {
            let may_end = line.in_area_a || end == CommentEntry::AnyHeader;
            if !(may_end && starts_header(code)) {
                return self.hold_comment(input, &format!(" {code}"), span);
            }
            input.comment_entry = None;
        }
        match line.indicator {
            'D' | 'd' | ':' if !self.debugging_lines => {
                self.hold_comment(input, line.code, span);
                if input.is_under_replacing && code.matches(['"', '\'']).count().is_multiple_of(2) {
                    input.pending.is_dormant = true;
                    input.pending.push(line.offset, line.code, line.padding);
                }
            }
            ' ' if self.conventions.has_listing_control
                && is_listing_control(code, line.in_area_a) => {}
            ' ' | '-' | 'D' | 'd' | ':' => {
                input.pending.in_area_a = line.in_area_a;
                input.pending.push(line.offset, line.code, line.padding);
            }
            other => {
                let span = Span::new(input.file, line.offset - other.len_utf8(), line.offset);
                let message = format!("`{other}` in column 7 is not a mark that COBOL knows");
                let help =
                    "code starts in column 8; for source with no columns, use `--format free`";
                self.job.report(Problem::Layout.error(span, message).help(help));
            }
        }
    }

    fn hold_comment(&mut self, input: &mut Input, comment: &str, span: Span) {
        self.words_scanned += 1;
        self.allows_words(self.words_scanned, span);
        let layout = Layout { starts_line: true, is_spaced: true, ..Layout::default() };
        let comment = self.new_word(WordKind::Comment, comment.trim_end(), span, layout);
        input.held_comments.push(comment);
    }

    fn continue_line(&mut self, input: &mut Input, line: &Line) {
        let mut code = line.code.trim_start();
        let end = line.offset + line.code.len();
        if let Some(comment) = input.pending.close_piece() {
            self.hold_comment(input, &comment, Span::new(input.file, line.offset, end));
        }
        let pending = &mut input.pending;
        let quote = code.bytes().next().filter(|byte| matches!(byte, b'"' | b'\''));
        if pending.open_quote.is_some() {
            pending.text.extend(std::iter::repeat_n(' ', pending.padding));
            if quote == pending.open_quote {
                code = &code[1..];
            } else {
                let span = Span::new(input.file, end - code.len(), end);
                self.error(span, "the continuation of a literal must start with its quote");
            }
        } else if quote.is_some()
            && pending.padding == 0
            && pending.text.bytes().last() == quote
            && code.as_bytes().get(1).copied() == quote
        {
            // The margin fell between the two halves of a doubled quote.
            code = &code[1..];
        } else {
            let last_piece = pending.pieces.last().map_or(0, |&(start, _)| start);
            pending.text.truncate(pending.text.trim_end().len().max(last_piece));
            if quote.is_some() && pending.text.bytes().last() == quote {
                pending.text.push('&');
            }
        }
        input.pending.push(end - code.len(), code, line.padding);
    }

    fn flush(&mut self, input: &mut Input) {
        if !input.pending.pieces.is_empty() {
            let mut line = std::mem::take(&mut input.pending);
            let format = if input.is_fixed { Format::Fixed } else { Format::Free };
            self.text.format.get_or_insert(format);
            self.scan(input, &line);
            line.text.clear();
            line.pieces.clear();
            input.pending = CodeLine { open_quote: None, is_dormant: false, ..line };
        }
        input.words.append(&mut input.held_comments);
    }
}

/// What follows `>>`, or the `$` of Micro Focus.
fn directive_in(code: &str) -> Option<&str> {
    let is_known = |rest: &&str| {
        let first = rest.split_whitespace().next().unwrap_or_default().to_ascii_uppercase();
        matches!(&*first, "SET" | "IF" | "ELIF" | "ELSE" | "END" | "END-IF" | "DISPLAY")
    };
    code.strip_prefix(">>").or_else(|| code.strip_prefix('$').filter(is_known))
}

pub(super) const COMMENT_ENTRIES: [&str; 7] = [
    "AUTHOR",
    "INSTALLATION",
    "DATE-WRITTEN",
    "DATE-COMPILED",
    "DATE-MODIFIED",
    "SECURITY",
    "REMARKS",
];

/// Whether `code` starts with a header that can follow a comment-entry.
pub(super) fn starts_header(code: &str) -> bool {
    let mut words = code.split([' ', '\t', '.']).filter(|word| !word.is_empty());
    let [first, second] = [(); 2].map(|()| words.next().unwrap_or_default().to_ascii_uppercase());
    matches!((&*first, &*second), (_, "DIVISION" | "SECTION") | ("END", "PROGRAM"))
        || matches!(&*first, "PROGRAM-ID" | "OPTIONS" | "COPY" | "REPLACE")
        || second.is_empty() && matches!(&*first, "ENVIRONMENT" | "DATA" | "PROCEDURE")
        || COMMENT_ENTRIES.contains(&&*first)
}

/// EJECT, SKIP1 to SKIP3 and TITLE only shape a listing. In area A, `EJECT.` is a paragraph.
fn is_listing_control(code: &str, in_area_a: bool) -> bool {
    let Some((word, rest)) = code.split_at_checked(5) else { return false };
    let is = |wanted: &&str| word.eq_ignore_ascii_case(wanted);
    ["EJECT", "SKIP1", "SKIP2", "SKIP3"].iter().any(is)
        && (rest.is_empty() || rest == "." && !in_area_a)
        || is(&"TITLE") && in_area_a && rest.trim_start().starts_with(['"', '\''])
}
