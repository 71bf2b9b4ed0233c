//! From a file's bytes, as people really save them, to text with LF line ends.

use rekindle_runtime::encoding::{Charset, CodePage, Encoding, lenient_text};

use super::cards::{self, Numbering};
use super::encoding::{LiteralBytes, SourceEncoding, ebcdic_cards};

const CONTROL_Z: char = '\u{1a}';
/// What iconv makes of EBCDIC's line end.
const NEXT_LINE: char = '\u{85}';
const RARE_LINE_ENDS: [char; 4] = [NEXT_LINE, '\u{1e}', '\u{2028}', '\u{2029}'];
const NO_BREAK_SPACES: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];
/// No terminal or card had lines as long as this.
const LONGEST_LIKELY_LINE: usize = 255;

/// What the user has said about how sources were saved.
#[derive(Clone, Copy, Debug, Default)]
pub struct SavedForm {
    /// For a file that is not plainly Unicode.
    pub encoding: Option<SourceEncoding>,
    pub tab_width: Option<usize>,
}

/// A file's text, whose lines all end in LF.
#[derive(Debug)]
pub(super) struct Decoded {
    pub text: String,
    pub literal_bytes: LiteralBytes,
    pub doubts: Vec<Doubt>,
}

/// Something that had to be assumed, and the first place where that matters.
#[derive(Clone, Debug)]
pub struct Doubt {
    pub offset: usize,
    pub topic: Topic,
    pub assumption: &'static str,
    pub help: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Encoding,
    CardNumbers,
    Layout,
}

/// A guess at the encoding.
struct Guess {
    /// Is shown the text's characters in order, until it finds one that the guess decides.
    is_doubtful: Box<dyn FnMut(char) -> bool>,
    assumption: &'static str,
    help: &'static str,
}

/// The error is the cause, to follow the file's name.
pub(super) fn decode(bytes: Vec<u8>, form: SavedForm) -> Result<Decoded, String> {
    let (raw, literal_bytes, guess) = characters(bytes, form.encoding)?;
    let text = without_padding(raw.trim_start_matches('\u{feff}'));
    let mut text = with_plain_line_ends(&text);
    if text.matches(RARE_LINE_ENDS).count() >= text.matches('\n').count() {
        text = text.replace(RARE_LINE_ENDS, "\n");
    }
    if is_binary(&text) || (text.is_empty() && raw.starts_with('\0')) {
        return Err("it is a binary file, not source text".to_owned());
    }
    text = cards::separate(&text).unwrap_or(text);
    let mangled_line = text.lines().position(has_no_break_layout);
    if mangled_line.is_some() {
        text = text.replace(NO_BREAK_SPACES, " ");
    }
    let mut decoded = Decoded { text, literal_bytes, doubts: Vec::new() };
    decoded.drop_card_numbers(form.tab_width);
    if let Some(line) = mangled_line {
        let assumption = "this file is laid out with no-break spaces, so each is read as a space";
        let help = "a web page or a word processor put them in; replace them with spaces";
        decoded.doubt(decoded.line_start(line), Topic::Layout, assumption, help);
    }
    decoded.doubt_line_ends();
    if guess.is_some() && decoded.text.is_ascii() {
        decoded.literal_bytes = LiteralBytes::Utf8;
    }
    if let Some(Guess { is_doubtful, assumption, help }) = guess
        && let Some(offset) = decoded.text.find(is_doubtful)
    {
        decoded.doubt(offset, Topic::Encoding, assumption, help);
    }
    Ok(decoded)
}

fn characters(
    mut bytes: Vec<u8>,
    named: Option<SourceEncoding>,
) -> Result<(String, LiteralBytes, Option<Guess>), String> {
    const NAME_IT: &str = "save it as UTF-8, or name its encoding: --encoding windows-1252";
    let found = Encoding::of(&bytes);
    if !matches!(found, Encoding::Windows1252 | Encoding::Apple) {
        let text = found.decode(bytes)?;
        // ASCII is a part of whichever page was named.
        let page = named.filter(|_| found == Encoding::Utf8 && text.is_ascii());
        return Ok((text, page.map(SourceEncoding::literal_bytes).unwrap_or_default(), None));
    }
    let is_ebcdic = match named {
        Some(named) => matches!(named, SourceEncoding::Ebcdic(_)),
        None => is_ebcdic(&bytes),
    };
    if found == Encoding::Windows1252 && !is_ebcdic && ends_lines_with_byte_85(&bytes) {
        for byte in bytes.iter_mut().filter(|byte| **byte == NEXT_LINE as u8) {
            *byte = b'\n';
        }
    }
    if let Some(named) = named {
        return Ok((named.decode(bytes)?, named.literal_bytes(), None));
    }
    if is_ebcdic {
        return Ok(guessed_ebcdic(&bytes));
    }
    if found == Encoding::Apple {
        return Ok((found.decode(bytes)?, LiteralBytes::Utf8, None));
    }
    if is_mostly_utf8(&bytes) {
        let text = lenient_text(&bytes);
        let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let stray = text[valid.len()..].chars().next();
        let mut earlier = valid.chars().filter(|&letter| Some(letter) == stray).count();
        let is_doubtful = move |letter| {
            let is_same = Some(letter) == stray;
            let is_it = is_same && earlier == 0;
            earlier -= usize::from(is_same && !is_it);
            is_it
        };
        let assumption = "this byte is not UTF-8, so it is read as Windows-1252";
        let guess = Guess { is_doubtful: Box::new(is_doubtful), assumption, help: NAME_IT };
        return Ok((text, LiteralBytes::Utf8, Some(guess)));
    }
    let guess = Guess {
        is_doubtful: Box::new(|letter| !letter.is_ascii()),
        assumption: "this file is not UTF-8, so it is read as Windows-1252",
        help: NAME_IT,
    };
    Ok((found.decode(bytes)?, LiteralBytes::OneEach(Charset::Windows1252), Some(guess)))
}

fn guessed_ebcdic(bytes: &[u8]) -> (String, LiteralBytes, Option<Guess>) {
    let usual = SourceEncoding::Ebcdic(CodePage::Cp037);
    let table = CodePage::Cp037.to_latin1();
    let mut disputed = Vec::new();
    for other in [CodePage::Cp500, CodePage::Cp1047] {
        let pairs = table.into_iter().zip(other.to_latin1());
        disputed.extend(pairs.filter(|(one, other)| one != other).map(|(one, _)| char::from(one)));
    }
    let guess = Guess {
        is_doubtful: Box::new(move |letter| !letter.is_ascii() || disputed.contains(&letter)),
        assumption: "this file is read as EBCDIC code page 037",
        help: "save it as UTF-8, or name its encoding: --encoding cp1047",
    };
    (ebcdic_cards(bytes, CodePage::Cp037), usual.literal_bytes(), Some(guess))
}

impl Decoded {
    fn doubt(&mut self, offset: usize, topic: Topic, assumption: &'static str, help: &'static str) {
        self.doubts.push(Doubt { offset, topic, assumption, help });
    }

    fn line_start(&self, line: usize) -> usize {
        self.text.split_inclusive('\n').take(line).map(str::len).sum()
    }

    fn drop_card_numbers(&mut self, tab_width: Option<usize>) {
        let mut widths = vec![tab_width.unwrap_or(8)];
        if tab_width.is_none() && self.text.contains('\t') {
            widths.push(4);
        }
        let findings = widths.into_iter().map(|width| cards::numbering(&self.text, width));
        let likeliest = findings.min_by_key(|numbering| match numbering {
            Numbering::Regular(_) => 0,
            Numbering::Irregular { .. } => 1,
            Numbering::Doubtful { .. } => 2,
            Numbering::Absent => 3,
        });
        let (line, assumption) = match likeliest {
            None | Some(Numbering::Absent) => return,
            Some(Numbering::Regular(text)) => return self.text = text,
            Some(Numbering::Irregular { text, line }) => {
                self.text = text;
                (
                    line,
                    "columns 73 to 80 of this line and others are dropped, as the numbers of cards",
                )
            }
            Some(Numbering::Doubtful { line }) => (
                line,
                "columns 73 to 80 of this line may number a card, but are read as part of it",
            ),
        };
        let help = "number every line in rising order, or none";
        self.doubt(self.line_start(line), Topic::CardNumbers, assumption, help);
    }

    /// A comment would take in whatever follows a line end that is not recognised.
    fn doubt_line_ends(&mut self) {
        let help = "save the file with LF or CR LF at the end of each line";
        if let Some(offset) = self.text.find([NEXT_LINE, '\u{2028}', '\u{2029}']) {
            let assumption = "this character ends a line on some systems, but is read as text";
            self.doubt(offset, Topic::Layout, assumption, help);
        }
        let text = self.text.trim_end();
        if text.len() > LONGEST_LIKELY_LINE && !text.contains('\n') && text.contains("        ") {
            let assumption = "this file has no line ends, and is not cards of 80 columns";
            self.doubt(0, Topic::Layout, assumption, help);
        }
    }
}

/// Whether a no-break space stands in a line's indentation or just after its first word, which
/// no author would mean.
fn has_no_break_layout(line: &str) -> bool {
    let is_blank =
        |letter: char| letter == ' ' || letter == '\t' || NO_BREAK_SPACES.contains(&letter);
    let word = line.trim_start_matches(is_blank);
    let gap =
        word.trim_start_matches(|letter: char| letter.is_ascii_alphanumeric() || letter == '-');
    let rest = gap.trim_start_matches(is_blank);
    line[..line.len() - rest.len()].contains(NO_BREAK_SPACES)
}

fn is_binary(text: &str) -> bool {
    let odd = text.bytes().filter(|byte| matches!(byte, 0..=6 | 14..=31)).count();
    (odd > 16 && odd * 16 > text.chars().count()) || (odd > 0 && odd * 3 > text.len())
}

/// EBCDIC is told by the byte that it uses for a space.
fn is_ebcdic(bytes: &[u8]) -> bool {
    let count = |wanted: &[u8]| bytes.iter().filter(|byte| wanted.contains(byte)).count();
    count(b"\x40") > 4 * count(b" \n\xA0\x8D")
}

/// Latin-1 has EBCDIC's line end there, where other pages have a letter.
fn ends_lines_with_byte_85(bytes: &[u8]) -> bool {
    let text = bytes.trim_ascii_end();
    text.contains(&(NEXT_LINE as u8)) && !text.iter().any(|byte| matches!(byte, b'\n' | b'\r'))
}

/// Text in a code page is valid UTF-8 only by rare accident.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let mut valid = 0;
    let mut stray = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    (valid > 0 && valid >= stray) || bytes.starts_with(b"\xEF\xBB\xBF")
}

/// Turns CR LF and CR into LF.
pub(super) fn with_plain_line_ends(text: &str) -> String {
    if !text.contains('\r') {
        return text.to_owned();
    }
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// CP/M fills a file's last sector after a control-Z, and paper tape has NULs between lines.
fn without_padding(text: &str) -> String {
    const SECTOR: usize = 128;
    let text = text.trim_end_matches([CONTROL_Z, '\0']);
    let ends_file =
        |&(at, _): &(usize, &str)| text[..at].ends_with(['\n', '\r']) && text.len() - at <= SECTOR;
    let end = text.match_indices(CONTROL_Z).find(ends_file).map_or(text.len(), |(at, _)| at);
    if !text.contains('\0') {
        return text[..end].to_owned();
    }
    let lines = text[..end].split_inclusive(['\n', '\r']);
    lines.map(|line| line.trim_start_matches('\0')).collect()
}
