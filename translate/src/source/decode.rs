//! From a file's bytes, as people really save them, to text with LF line ends.

const CARD_COLUMNS: usize = 80;
const CONTROL_Z: char = '\u{1a}';

/// Windows-1252 at 0x80 to 0x9F. Elsewhere it agrees with Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// EBCDIC code page 037 from 0x40 to 0xFE.
const EBCDIC_037: &str = concat!(
    " \u{a0}âäàáãåçñ¢.<(+|&éêëèíîïìß!$*);¬-/ÂÄÀÁÃÅÇÑ¦,%_>?øÉÊËÈÍÎÏÌ`:#@'=\"",
    "Øabcdefghi«»ðýþ±°jklmnopqrªºæ¸Æ¤µ~stuvwxyz¡¿ÐÝÞ®^£¥·©§¶¼½¾[]¯¨´×",
    "{ABCDEFGHI\u{ad}ôöòóõ}JKLMNOPQR¹ûüùúÿ\\÷STUVWXYZ²ÔÖÒÓÕ0123456789³ÛÜÙÚ",
);

/// The error is the cause, to follow the file's name.
pub(super) fn decode(bytes: &[u8]) -> Result<String, String> {
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        _ if is_bare_utf16(bytes, 1) => utf16(bytes, u16::from_le_bytes)?,
        _ if is_bare_utf16(bytes, 0) => utf16(bytes, u16::from_be_bytes)?,
        _ => std::str::from_utf8(bytes).map_or_else(|_| single_byte(bytes), str::to_owned),
    };
    let text = without_padding(text.trim_start_matches('\u{feff}'));
    let odd = text.bytes().filter(|byte| matches!(byte, 0..=6 | 14..=31)).count();
    if (odd > 16 && odd * 16 > text.chars().count()) || (odd > 0 && odd * 3 > text.len()) {
        return Err("it is a binary file, not source text".to_owned());
    }
    Ok(text)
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
    let lines = text[..end].split_inclusive(['\n', '\r']);
    lines.map(|line| line.trim_start_matches('\0')).collect()
}

/// Mostly-ASCII text in UTF-16 has a zero in every second byte, and none in the others.
fn is_bare_utf16(bytes: &[u8], high: usize) -> bool {
    let (units, _) = bytes[..bytes.len().min(512)].as_chunks::<2>();
    let ascii = units.iter().filter(|unit| unit[high] == 0 && unit[1 - high] != 0).count();
    bytes.len().is_multiple_of(2) && units.len() >= 2 && ascii * 10 >= units.len() * 9
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    let text: Result<String, _> =
        char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect();
    text.ok().filter(|_| rest.is_empty()).ok_or_else(|| "it is damaged UTF-16".to_owned())
}

/// Tells the one-byte encodings apart by which byte they use for a space.
fn single_byte(bytes: &[u8]) -> String {
    let count = |wanted: &[u8]| bytes.iter().filter(|byte| wanted.contains(byte)).count();
    let (ascii, apple, ebcdic) = (count(b" \n\r"), count(b"\xA0\x8D"), count(b"\x40"));
    if ebcdic > 4 * (ascii + apple) {
        return ebcdic_cards(bytes);
    }
    if apple > 4 * ascii {
        return bytes.iter().map(|byte| char::from(byte & 0x7F)).collect();
    }
    let windows: Vec<char> = WINDOWS_1252.chars().collect();
    let letter = |byte: u8| windows.get(usize::from(byte.wrapping_sub(0x80))).copied();
    bytes.iter().map(|&byte| letter(byte).unwrap_or(char::from(byte))).collect()
}

fn ebcdic_cards(bytes: &[u8]) -> String {
    let table: Vec<char> = EBCDIC_037.chars().collect();
    let letter = |&byte: &u8| match byte {
        0x15 | 0x25 => '\n',
        0x05 => '\t',
        0..0x40 => char::from(byte & 0x1F),
        _ => table.get(usize::from(byte - 0x40)).copied().unwrap_or('\u{9f}'),
    };
    if bytes.iter().any(|byte| matches!(byte, 0x0D | 0x15 | 0x25)) {
        return bytes.iter().map(letter).collect();
    }
    let cards = bytes.chunks(CARD_COLUMNS).map(|card| card.iter().map(letter).collect::<String>());
    cards.map(|card| card.trim_end().to_owned() + "\n").collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> String {
        with_plain_line_ends(&decode(bytes).unwrap())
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
            b"10 PRINT 1\r20 END\r\x1a\x1aOLD\x1a".to_vec(),
            b"\0\x0010 PRINT 1\r\n\0\x0020 END\r\n\0".to_vec(),
            [b"\xFF\xFE", &little[..]].concat(),
            little,
            big,
            apple,
            cards,
        ];
        for form in forms {
            assert_eq!(read(&form), clean, "{form:?}");
        }
    }

    #[test]
    fn windows_letters_are_kept() {
        assert_eq!(read(b"caf\xE9 \x80 5"), "café € 5");
    }

    #[test]
    fn a_binary_file_is_refused() {
        let mut random = fastrand::Rng::with_seed(1);
        let bytes: Vec<u8> = (0..4096).map(|_| random.u8(..)).collect();
        assert!(decode(&bytes).unwrap_err().contains("binary"));
    }
}
