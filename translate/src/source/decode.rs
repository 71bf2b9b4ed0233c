//! From a file's bytes, as people really save them, to text with LF line ends.

use rekindle_runtime::encoding::{CodePage, Encoding, lenient_text};

use super::charset::{Charset, ebcdic_cards};

const CONTROL_Z: char = '\u{1a}';

/// A file's text, whose lines all end in LF.
#[derive(Debug)]
pub(super) struct Decoded {
    pub text: String,
    pub guess: Option<Guess>,
}

/// The first character that another encoding would read differently, and what was assumed.
#[derive(Debug)]
pub(super) struct Guess {
    pub offset: usize,
    pub assumption: &'static str,
    /// An encoding that the user might mean.
    pub example: &'static str,
}

/// `named` is for a file that is not plainly Unicode. The error is the cause, to follow its name.
pub(super) fn decode(bytes: Vec<u8>, named: Option<Charset>) -> Result<Decoded, String> {
    let found = Encoding::of(&bytes);
    let is_unicode = !matches!(found, Encoding::Windows1252 | Encoding::Apple);
    let mut guess = None;
    let mut assume =
        |offset, assumption, example| guess = Some(Guess { offset, assumption, example });
    let text = match named {
        _ if is_unicode => found.decode(bytes)?,
        Some(charset) => charset.decode(bytes)?,
        None if is_ebcdic(&bytes) => {
            let [usual, others @ ..] = [CodePage::Cp037, CodePage::Cp500, CodePage::Cp1047]
                .map(|page| ebcdic_cards(&bytes, page));
            let differs = |other: &String| {
                let mut pairs = usual.char_indices().zip(other.chars());
                pairs
                    .find(|((_, one), other)| one != other || !one.is_ascii())
                    .map(|((at, _), _)| at)
            };
            if let Some(at) = others.iter().filter_map(differs).min() {
                assume(at, "this file is read as EBCDIC code page 037", "cp1047");
            }
            usual
        }
        None if found == Encoding::Apple => found.decode(bytes)?,
        None if is_mostly_utf8(&bytes) => {
            let at = bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().len());
            assume(at, "this byte is not UTF-8, so it is read as Windows-1252", "windows-1252");
            lenient_text(&bytes)
        }
        None => {
            let at = bytes.iter().take_while(|byte| byte.is_ascii()).count();
            assume(at, "this file is not UTF-8, so it is read as Windows-1252", "windows-1252");
            found.decode(bytes)?
        }
    };
    let tidy =
        |text: &str| with_plain_line_ends(&without_padding(text.trim_start_matches('\u{feff}')));
    let whole = tidy(&text);
    if is_binary(&whole) || (whole.is_empty() && text.starts_with('\0')) {
        return Err("it is a binary file, not source text".to_owned());
    }
    let guess = guess.map(|guess| Guess { offset: tidy(&text[..guess.offset]).len(), ..guess });
    // What a CP/M file holds past its end is no part of the text.
    let guess = guess.filter(|guess| guess.offset + 1 < whole.len());
    Ok(without_card_numbers(Decoded { guess, text: whole }))
}

fn is_binary(text: &str) -> bool {
    let odd = text.bytes().filter(|byte| matches!(byte, 0..=6 | 14..=31)).count();
    (odd > 16 && odd * 16 > text.chars().count()) || (odd > 0 && odd * 3 > text.len())
}

/// Takes columns 73 to 80 off a deck in which they number every card, in rising order.
fn without_card_numbers(decoded: Decoded) -> Decoded {
    fn card(line: &str) -> Option<(&str, &str)> {
        let (code, number) = line.split_at(line.char_indices().nth(72)?.0);
        let [name @ .., b'0'..=b'9', b'0'..=b'9', b'0'..=b'9'] = number.as_bytes() else {
            return None;
        };
        let is_name = name.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b' ');
        (is_name && number.len() == 8).then(|| (code.trim_end_matches(' '), number))
    }
    let cards: Option<Vec<_>> = decoded.text.trim_end_matches('\n').lines().map(card).collect();
    let is_deck = |cards: &Vec<(&str, &str)>| {
        cards.len() > 1 && cards.is_sorted_by(|one, next| one.1 < next.1)
    };
    let Some(cards) = cards.filter(is_deck) else { return decoded };
    let moved = |guess: Guess| {
        let before = &decoded.text[..decoded.text.floor_char_boundary(guess.offset)];
        let column = before.rsplit('\n').next().map_or(0, str::len);
        let above = cards.iter().take(before.matches('\n').count());
        Guess { offset: above.map(|(code, _)| code.len() + 1).sum::<usize>() + column, ..guess }
    };
    let text = cards.iter().flat_map(|(code, _)| [code, "\n"]).collect();
    Decoded { guess: decoded.guess.map(moved), text }
}

/// EBCDIC is told by the byte that it uses for a space.
fn is_ebcdic(bytes: &[u8]) -> bool {
    let count = |wanted: &[u8]| bytes.iter().filter(|byte| wanted.contains(byte)).count();
    count(b"\x40") > 4 * count(b" \n\xA0\x8D")
}

/// Text in a code page is valid UTF-8 only by rare accident.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    valid >= stray || bytes.starts_with(b"\xEF\xBB\xBF")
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

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> String {
        let decoded = decode(bytes.to_vec(), None).unwrap();
        assert!(decoded.guess.is_none());
        decoded.text
    }

    #[test]
    fn every_saved_form_gives_the_same_text() {
        let clean = "10 PRINT 1\n20 END\n";
        let little: Vec<u8> = clean.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = clean.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let apple: Vec<u8> = clean.replace('\n', "\r").bytes().map(|byte| byte | 0x80).collect();
        let mut cards = vec![0x40; 160];
        cards[..10].copy_from_slice(b"\xF1\xF0\x40\xD7\xD9\xC9\xD5\xE3\x40\xF1");
        cards[80..86].copy_from_slice(b"\xF2\xF0\x40\xC5\xD5\xC4");
        let forms = [
            b"\xEF\xBB\xBF10 PRINT 1\r\n20 END\r\n".to_vec(),
            b"10 PRINT 1\r20 END\r\x1a\x1aOLD\xE5\x1a".to_vec(),
            b"\0\x0010 PRINT 1\r\n\0\x0020 END\r\n\0".to_vec(),
            [b"\xFF\xFE", &little[..]].concat(),
            little,
            big,
            apple,
            cards,
            format!("{:72}PAY00010\r\n{:72}PAY00020", "10 PRINT 1", "20 END").into_bytes(),
        ];
        for form in forms {
            assert_eq!(read(&form), clean, "{form:?}");
        }
    }

    #[test]
    fn a_guess_points_at_the_first_doubtful_letter() {
        let guessed = |bytes: &[u8]| {
            let Decoded { mut text, guess } = decode(bytes.to_vec(), None).unwrap();
            text.insert(guess.unwrap().offset, '^');
            text
        };
        assert_eq!(guessed(b"a b\r\ncaf\xE9 \x80 5"), "a b\ncaf^é € 5");
        assert_eq!(guessed(b"\xEF\xBB\xBFcaf\xC3\xA9\r\n\xA35"), "café\n^£5");
        assert_eq!(guessed(b"\xC1\x40\x40\x5A"), "A  ^!\n");
        let mut deck = format!("{:72}00000010\n{:72}00000020\n", "a", "cafe").into_bytes();
        deck[84] = 0xE9;
        assert_eq!(guessed(&deck), "a\ncaf^é\n");
    }

    #[test]
    fn the_last_columns_stay_unless_they_number_the_cards() {
        for ends in [["00000020", "00000010"], ["00000010", ""], ["+ 100000", "+ 200000"]] {
            let text = ends.map(|end| format!("{:72}{end}\n", "A = 1")).concat();
            assert_eq!(read(text.as_bytes()), text);
        }
    }

    #[test]
    fn a_named_encoding_settles_it_for_files_that_are_not_unicode() {
        let named = |name: &str, bytes: &[u8]| {
            let decoded = decode(bytes.to_vec(), Some(name.parse().unwrap()))?;
            assert!(decoded.guess.is_none());
            Ok::<_, String>(decoded.text)
        };
        assert_eq!(named("CP850", b"caf\x82 \x9D").unwrap(), "café Ø");
        assert_eq!(named("cp437", b"caf\x82 \x9D").unwrap(), "café ¥");
        assert_eq!(named("koi8-r", b"a \xC4\xC1").unwrap(), "a да");
        assert_eq!(named("cp500", b"\xC1\x40\x4F").unwrap(), "A !\n");
        assert_eq!(named("cp850", "café".as_bytes()).unwrap(), "café");
        assert_eq!(named("utf-8", b"a\r\nb \xE9 c").unwrap_err(), "line 2 is not UTF-8");
    }

    #[test]
    fn a_binary_file_is_refused() {
        let mut random = fastrand::Rng::with_seed(1);
        let bytes: Vec<u8> = (0..4096).map(|_| random.u8(..)).collect();
        for bytes in [bytes, vec![0; 4096]] {
            assert!(decode(bytes, None).unwrap_err().contains("binary"));
        }
    }
}
