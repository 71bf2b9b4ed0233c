//! The standard's text manipulation: from lines to text words, with copybooks in their places.

mod asterisk;
mod card;
mod copy;
pub(crate) mod detect;
mod directives;
pub(crate) mod keywords;
mod lines;
mod replace;
mod scan;
mod screenio;

use std::collections::HashMap;
use std::ops::Range;

use rekindle_base::diagnostic::{Diagnostic, Problem};
use rekindle_base::job::Job;
use rekindle_base::options::Format;
use rekindle_base::source::{FileId, LiteralBytes, Span};

use crate::conventions::SourceConventions;
use detect::Look;

pub(crate) use card::{Card, USUAL_TAB_WIDTH, is_compiler_options};
pub(crate) use detect::{looks_like, routines};

/// How much text COPY and REPLACE may add to one source, counting their work of matching too.
const MOST_EXPANSION_BYTES: usize = 32 << 20;
/// A word can take nearly a kilobyte by the time that it is Rust.
pub(crate) const MOST_WORDS: usize = 2_000_000;
/// The longest run of names, numbers and operators with no space among them.
const LONGEST_WORD: usize = 2000;

/// A source with its copybooks, as words.
#[derive(Debug, Default)]
pub(crate) struct Text {
    /// What the words are cut from.
    pub letters: String,
    pub words: Vec<Word>,
    /// Text past column 72, by the file and line that lost it.
    pub cut_off: HashMap<(FileId, u32), Span>,
    pub lacks_copybook: bool,
    /// Some file was taken as free that a second reading would take as fixed.
    pub may_be_fixed: bool,
    /// The first tab whose width decides what is in column 7.
    pub telling_tab: Option<Span>,
    /// The format of the source's first line of code.
    pub format: Option<Format>,
    /// The files whose columns 73 to 80 are no code.
    pub fixed_files: Vec<FileId>,
    /// Where in `letters` each stretch starts whose file was saved in another way than the last.
    pub encodings: Vec<(usize, LiteralBytes)>,
    /// Reading stopped at a limit, so the program's end is missing.
    pub is_abandoned: bool,
    pub end: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Word {
    pub kind: WordKind,
    start: u32,
    end: u32,
    pub span: Span,
    pub layout: Layout,
}

impl Word {
    pub(crate) fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WordKind {
    /// Anything between separators: a name, a number, operators, or several run together.
    Plain,
    /// With its quotes and any prefix.
    Literal,
    /// A parenthesis or colon.
    Bracket,
    Period,
    /// `==`
    PseudoText,
    Picture,
    /// An unquoted one, as in `ASSIGN CARD.FIL`.
    FileName,
    Comment,
}

/// How a word stands to the one before it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Layout {
    pub is_spaced: bool,
    pub follows_comma: bool,
    pub starts_line: bool,
    /// It starts in columns 8 to 11 of the fixed format.
    pub in_area_a: bool,
    /// It is on a debugging line that is not compiled, but which REPLACING can still match.
    pub is_dormant: bool,
    /// A COPY's REPLACING made it, so that of an outer COPY passes it by.
    pub is_replaced: bool,
}

/// What is assumed of the things that a source does not show.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Guess {
    /// That of a source that looks free, and of a copybook that has long lines.
    pub format: Format,
    pub tab_width: usize,
}

pub(crate) fn read(
    job: &mut Job,
    file: FileId,
    conventions: &'static SourceConventions,
    guess: Guess,
) -> Text {
    let end = job.sources[file].text.trim_end().len();
    let mut reader = Reader {
        text: Text { end: Span::new(file, end, end), ..Text::default() },
        debugging_lines: job.options.debugging_lines,
        job,
        conventions,
        guess,
        in_identification: false,
        in_data: false,
        data_words: asterisk::DataWords::default(),
        recent: [0..0, 0..0],
        variables: HashMap::new(),
        open_files: vec![file],
        expansion: 0,
        words_scanned: 0,
        missing_system_copybooks: Vec::new(),
    };
    reader.define_options();
    let format = reader.format_of(file, reader.job.options.format.unwrap_or(Format::Fixed));
    let words = reader.read_file(file, format, false);
    let words = if conventions.has_copybooks { reader.carry_out_replace(words) } else { words };
    reader.report_system_copybooks(&words);
    if reader.allows_words(reader.words_scanned.max(words.len()), reader.text.end) {
        reader.text.words = reader.join(&words);
    }
    reader.text
}

struct Reader<'a> {
    job: &'a mut Job,
    text: Text,
    conventions: &'static SourceConventions,
    guess: Guess,
    debugging_lines: bool,
    /// Comment-entries can come only here.
    in_identification: bool,
    /// Between the headers of a data division and a procedure division.
    in_data: bool,
    data_words: asterisk::DataWords,
    /// The last two words other than periods and comments, the later one last.
    recent: [Range<usize>; 2],
    variables: HashMap<String, directives::Variable>,
    /// The source and the copybooks now being read, outermost first.
    open_files: Vec<FileId>,
    expansion: usize,
    words_scanned: usize,
    missing_system_copybooks: Vec<Diagnostic>,
}

impl Reader<'_> {
    /// The format that a file shows, unless the options name one or it shows none.
    fn format_of(&mut self, file: FileId, otherwise: Format) -> Format {
        let format = self.likely_format(file, otherwise);
        if format == Format::Fixed && self.conventions.has_card_columns {
            self.text.fixed_files.push(file);
        }
        format
    }

    fn likely_format(&mut self, file: FileId, otherwise: Format) -> Format {
        if self.job.options.format.is_some() {
            return otherwise;
        }
        match detect::format(&self.job.sources[file].text, self.guess.tab_width) {
            Look::Is(Format::Fixed) => Format::Fixed,
            Look::Is(Format::Free) if file != self.open_files[0] => Format::Free,
            Look::Is(_) | Look::Overlong => {
                self.text.may_be_fixed = true;
                self.guess.format
            }
            Look::Either => otherwise,
        }
    }

    fn letters(&self, word: &Word) -> &str {
        &self.text.letters[word.range()]
    }

    fn is(&self, word: &Word, wanted: &str) -> bool {
        word.range().len() == wanted.len() && self.letters(word).eq_ignore_ascii_case(wanted)
    }

    fn new_word(&mut self, kind: WordKind, letters: &str, span: Span, layout: Layout) -> Word {
        let start = self.text.letters.len() as u32;
        self.text.letters.push_str(letters);
        Word { kind, start, end: self.text.letters.len() as u32, span, layout }
    }

    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.job.report(Problem::Directive.error(span, message));
    }

    fn pass_limit(&mut self, span: Span, message: String) {
        self.job.report(Problem::Limit.error(span, message));
    }

    /// Counts `bytes` against the limit of expansion, and says whether there is still room.
    fn spend(&mut self, bytes: usize, span: Span) -> bool {
        self.expansion += bytes;
        if self.expansion > MOST_EXPANSION_BYTES && !self.text.is_abandoned {
            self.text.is_abandoned = true;
            let limit = MOST_EXPANSION_BYTES >> 20;
            self.pass_limit(
                span,
                format!("COPY and REPLACE pass the limit of {limit} MB of added text"),
            );
        }
        !self.text.is_abandoned
    }

    /// Says whether a source may have `count` words, and refuses it at `span` if not.
    fn allows_words(&mut self, count: usize, span: Span) -> bool {
        if count > MOST_WORDS && !std::mem::replace(&mut self.text.is_abandoned, true) {
            self.pass_limit(span, format!("this source passes the limit of {MOST_WORDS} words"));
        }
        count <= MOST_WORDS
    }

    /// Joins what belongs together: a picture string, an unquoted file name, and the parts of a
    /// word that replacement has left side by side.
    fn join(&mut self, words: &[Word]) -> Vec<Word> {
        let mut joined = Vec::with_capacity(words.len());
        let mut expected = WordKind::Plain;
        let mut rest = words;
        while let [first, others @ ..] = rest {
            let is_noise = self.is(first, "IS") || self.is(first, "TO");
            if first.kind != WordKind::Plain || is_noise {
                if !is_noise && first.kind != WordKind::Comment {
                    expected = WordKind::Plain;
                }
                joined.push(*first);
                rest = others;
                continue;
            }
            let continues = |word: &&Word| {
                let is_part = word.kind == WordKind::Bracket && expected != WordKind::Plain;
                !word.layout.is_spaced && (word.kind == WordKind::Plain || is_part)
            };
            let (parts, after) = rest.split_at(1 + others.iter().take_while(continues).count());
            let mut word = *first;
            if let [_, .., last] = parts {
                let letters: String = parts.iter().map(|part| self.letters(part)).collect();
                word = self.new_word(word.kind, &letters, word.span.to(last.span), word.layout);
            }
            if word.range().len() > LONGEST_WORD {
                self.pass_limit(
                    word.span,
                    format!("this word passes the limit of {LONGEST_WORD} characters"),
                );
                self.text.is_abandoned = true;
                return Vec::new();
            }
            word.kind = match expected {
                WordKind::FileName if !self.letters(&word).contains(['.', ':', '/']) => word.kind,
                WordKind::Picture if self.is(&word, "SYMBOL") => word.kind,
                kind => kind,
            };
            expected = if self.is(&word, "PIC") || self.is(&word, "PICTURE") {
                WordKind::Picture
            } else if self.is(&word, "ASSIGN") {
                WordKind::FileName
            } else {
                WordKind::Plain
            };
            joined.push(word);
            rest = after;
        }
        joined
    }
}
