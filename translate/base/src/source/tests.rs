use super::decode::{SavedForm, decode};

/// The text, with `^` at each place that gets a warning.
fn read(bytes: impl Into<Vec<u8>>) -> String {
    let mut decoded = decode(bytes.into(), SavedForm::default()).unwrap();
    decoded.doubts.sort_by_key(|doubt| doubt.offset);
    for doubt in decoded.doubts.iter().rev() {
        decoded.text.insert(doubt.offset, '^');
    }
    decoded.text
}

fn deck(cards: &[(&str, &str)]) -> String {
    cards.iter().map(|(code, label)| format!("{code:72}{label}\n")).collect()
}

#[test]
fn every_saved_form_gives_the_same_text() {
    let clean = "10 PRINT 1\n20 END\n";
    let little: Vec<u8> = clean.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = clean.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let wide = |mark: &str, bytes: fn(u32) -> [u8; 4]| {
        mark.chars().chain(clean.chars()).map(u32::from).flat_map(bytes).collect::<Vec<u8>>()
    };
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
        wide("", u32::to_le_bytes),
        wide("", u32::to_be_bytes),
        wide("\u{feff}", u32::to_le_bytes),
        wide("\u{feff}", u32::to_be_bytes),
        apple,
        cards,
        clean.replace('\n', "\u{85}").into_bytes(),
        b"10 PRINT 1\x8520 END\x85".to_vec(),
        format!("{:80}{:80}", "10 PRINT 1", "20 END").into_bytes(),
        format!("{:80}20 END\n", "10 PRINT 1").into_bytes(),
        format!("{:72}PAY00010{:72}PAY00020", "10 PRINT 1", "20 END").into_bytes(),
        format!("{:72}PAY00010\r\n{:72}PAY00020", "10 PRINT 1", "20 END").into_bytes(),
        format!("10 PRINT 1{0}00000010\n20 END\t{0}00000020", "\t".repeat(16)).into_bytes(),
    ];
    for form in forms {
        assert_eq!(read(form.clone()), clean, "{form:?}");
    }
}

#[test]
fn a_guess_points_at_the_first_doubtful_letter() {
    assert_eq!(read(b"a b\r\ncaf\xE9 \x80 5"), "a b\ncaf^é € 5");
    assert_eq!(read(b"\xEF\xBB\xBFcaf\xC3\xA9\r\n\xA35"), "café\n^£5");
    assert_eq!(read(b"\xC3\xA9 \xC3\xA9 \xE9"), "é é ^é");
    assert_eq!(read(b"\xC1\x40\x40\x5A"), "A  ^!\n");
    let mut cards = deck(&[("a", "00000010"), ("cafe", "00000020")]).into_bytes();
    cards[84] = 0xE9;
    assert_eq!(read(cards), "a\ncaf^é\n");
}

#[test]
fn irregular_card_numbers_are_dropped_with_a_warning() {
    for labels in [["00000020", "00000010", ""], ["PAY010", "PAY010", "FIX7"], ["10", "20", "30"]] {
        let cards = deck(&[("A = 1", labels[0]), ("B = 2", labels[1]), ("C = 3", labels[2])]);
        assert_eq!(read(cards).trim_end(), "^A = 1\nB = 2\nC = 3");
    }
}

#[test]
fn the_last_columns_stay_where_they_may_be_code() {
    let sums = deck(&[("A = 1", "+ 100000"), ("B = 2 +", "20000000"), ("C = 3 +", "10000000")]);
    assert_eq!(read(sums.clone()), sums);
    let lone = deck(&[("A = 1", ""), ("B = 2", "00000010")]);
    assert_eq!(read(lone.clone()), lone.replace("B =", "^B ="));
}

#[test]
fn no_break_spaces_are_spaces_once_they_lay_out_a_line() {
    assert_eq!(read("A\n\u{a0} B 'x\u{a0}y'\n"), "A\n^  B 'x y'\n");
    assert_eq!(read(b"10\xA0PRINT 1\n20 END\n"), "^10 PRINT 1\n20 END\n");
    assert_eq!(read("10 PRINT \"5\u{a0}%\"\n"), "10 PRINT \"5\u{a0}%\"\n");
}

#[test]
fn line_ends_that_are_not_taken_as_such_get_a_warning() {
    assert_eq!(read("a\nb\u{85}c\nd\n"), "a\nb^\u{85}c\nd\n");
    let records = format!("{:72}", "10 REM NOT A CARD").repeat(20);
    assert!(read(records).starts_with('^'));
}

#[test]
fn a_named_encoding_settles_it_for_files_that_are_not_unicode() {
    let named = |name: &str, bytes: &[u8]| {
        let form = SavedForm { encoding: Some(name.parse().unwrap()), tab_width: None };
        let decoded = decode(bytes.to_vec(), form)?;
        assert!(decoded.doubts.is_empty());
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
        assert!(decode(bytes, SavedForm::default()).unwrap_err().contains("binary"));
    }
}
