//! Moves, comparisons, STRING, UNSTRING and INSPECT.

use fastrand::Rng;
use rekindle_runtime::cobol::*;

fn text(random: &mut Rng, lengths: std::ops::Range<usize>) -> Vec<u8> {
    (0..random.usize(lengths)).map(|_| b"aab \x01"[random.usize(..5)]).collect()
}

fn padded(text: &[u8], length: usize) -> Vec<u8> {
    text.iter().copied().chain(std::iter::repeat(b' ')).take(length).collect()
}

#[test]
fn moves_and_comparisons_pad_with_spaces() {
    let random = &mut Rng::with_seed(1);
    for round in 0..5000 {
        let most = if round % 2 == 0 { 4 } else { 40 };
        let (mut a, b) = (text(random, 0..most), text(random, 0..most));
        let order = padded(&a, 40).cmp(&padded(&b, 40));
        assert_eq!(Chars::new(&a).compare(&b), order);
        assert_eq!(Collation::NATIVE.compare(&a, &b), order);
        assert_eq!(*Chars::new(&a) == b, order.is_eq());
        assert_eq!(*Chars::new(&a) == all("a"), a.iter().all(|byte| *byte == b'a'));
        Chars::new_mut(&mut a).set(&b);
        assert_eq!(a, padded(&b, a.len()));
    }
    let mut item = Text::<4>::new(all("xyz"));
    assert!(item == "xyzx" && item == all("xyz") && item < HIGH_VALUES);
    item.set_right("ab");
    assert_eq!(item, "  ab");
    item.set_right("abcde");
    assert_eq!(item, "bcde");
}

#[test]
fn alphabets_and_classes_follow_their_clauses() {
    const ORDER: Collation = Collation::new(&[b"ZY", b"X"]).also(b'y', b'Y');
    assert!(ORDER.compare("Z", "Y").is_lt() && ORDER.compare("Xy", "XY").is_eq());
    assert_eq!((ORDER.lowest(), ORDER.highest(), ORDER.weights()[255]), (b'Z', 255, 254));
    assert!(
        Collation::EBCDIC.compare("a", "A").is_lt() && Collation::EBCDIC.compare("Z", "0").is_lt()
    );
    const HEX: Class = Class::of(b"ABCDEF").through(b'0', b'9');
    assert!(Chars::new(b"09AF").is_in(&HEX) && !Chars::new(b"0G").is_in(&HEX));
}

#[test]
fn each_short_inspect_is_its_general_phrase() {
    let random = &mut Rng::with_seed(2);
    for _ in 0..3000 {
        let (subject, pattern) = (text(random, 0..150), text(random, 1..3));
        let (after, before, by) = (text(random, 1..3), text(random, 2..4), &b"XY"[..pattern.len()]);
        let bounded = |phrase| Phrase::before(Phrase::after(phrase, &after), &before);
        let (whole, region) = (Chars::new(&subject), Chars::new(&subject).between(&after, &before));
        assert_eq!(whole.tally([Phrase::all(&pattern)]), [whole.count(&pattern)]);
        assert_eq!(whole.tally([bounded(Phrase::characters())]), [region.length()]);
        assert_eq!(
            whole.tally([bounded(Phrase::leading(&pattern))]),
            [region.count_leading(&pattern)]
        );
        assert_eq!(
            whole.tally([bounded(Phrase::trailing(&pattern))]),
            [region.count_trailing(&pattern)]
        );
        let (mut short, mut general) = (subject.clone(), subject.clone());
        let region = Chars::new_mut(&mut short).between_mut(&after, &before);
        let kind = random.usize(..4);
        match kind {
            0 => region.replace_all(&pattern, by),
            1 => region.replace_leading(&pattern, by),
            2 => region.replace_first(&pattern, by),
            _ => region.replace_trailing(&pattern, by),
        }
        let phrase =
            [Phrase::all, Phrase::leading, Phrase::first, Phrase::trailing][kind](&pattern);
        Chars::new_mut(&mut general).replace([bounded(phrase.by(by))]);
        assert_eq!(short, general);
    }
}

#[test]
fn phrases_compete_in_one_pass() {
    let mut item = Text::<10>::new("00abab.ab0");
    let phrases = [Phrase::all("ba"), Phrase::all("ab"), Phrase::characters().before(".")];
    assert_eq!(item.tally(phrases), [0, 3, 2]);
    assert_eq!(item.tally([Phrase::all("00"), Phrase::leading("ab")]), [1, 0]);
    item.replace([
        Phrase::leading(ZEROS).by("a"),
        Phrase::first("a").by("0"),
        Phrase::all("ab").by(SPACES).after("."),
    ]);
    assert_eq!(item, "aa0bab.  0");
    item.convert("aba", "bcd");
    assert_eq!(item, "bb0cbc.  0");
    let mut signed = SignedZoned::<3>::new(-121);
    signed.inspect(|digits| digits.replace_all("1", "7"));
    assert_eq!(signed, -727);
}

#[test]
fn string_stops_at_the_end_of_its_receiver() {
    let mut line = Text::<8>::new(all("."));
    let done = line.string().push_until("ab cd", SPACES).push(Unsigned::<2>::new(7).digits());
    assert_eq!((done.pointer(), done.overflowed()), (5, false));
    let done = line.string_at(6).push(QUOTES).push("xyz").push("!");
    assert_eq!((done.pointer(), done.overflowed()), (9, true));
    for pointer in [0, 9, i64::MIN] {
        let done = line.string_at(pointer).push("?");
        assert_eq!((done.pointer(), done.overflowed()), (pointer, true));
    }
    assert_eq!(line, "ab07.\"xy");
}

#[test]
fn unstring_reports_delimiters_counts_and_overflow() {
    let line = Text::<12>::new("ab,,c   d--e");
    let mut pieces = line.unstring([delimiter(","), delimiter_all(SPACES), delimiter("--")]);
    for (text, ended_by, pointer) in [("ab", ",", 4), ("", ",", 5), ("c", " ", 9), ("d", "--", 12)]
    {
        let piece = pieces.next(1).unwrap();
        assert_eq!(
            (piece.to_string(), piece.delimiter().to_string()),
            (text.into(), ended_by.into())
        );
        assert_eq!((pieces.pointer(), pieces.overflowed()), (pointer, true));
    }
    assert!(pieces.next(1).unwrap().delimiter().is_empty() && pieces.next(1).is_none());
    assert_eq!((pieces.tally(), pieces.pointer(), pieces.overflowed()), (5, 13, false));

    let mut pieces = line.unstring([]).at(9);
    assert_eq!([3, 3].map(|width| pieces.next(width).unwrap().count()), [3, 1]);
    let mut pieces = line.unstring([]).at(13);
    assert!(pieces.next(1).is_none() && pieces.overflowed() && pieces.pointer() == 13);
}
