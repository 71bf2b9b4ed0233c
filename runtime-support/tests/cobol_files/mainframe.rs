use rekindle_runtime::cobol::{File, Key, Mode, Span};

use crate::{Desk, code, next, rest};

#[test]
fn text_and_signs_are_converted_and_packed_fields_are_not() {
    let layout = [Span::binary(2, 1).times(2, 3), Span::sign(4).times(2, 3)];
    for (format, stored) in [
        ("cp037", b"\xC1\xBA\x1C\xF1\xC2\x4D\xF3\xD4"),
        ("cp1140", b"\xC1\xBA\x1C\xF1\xC2\x4D\xF3\xD4"),
        ("CP500", b"\xC1\x4A\x1C\xF1\xC2\x4D\xF3\xD4"),
        ("cp1047", b"\xC1\xAD\x1C\xF1\xC2\x4D\xF3\xD4"),
        ("overpunch", b"A[\x1C1B\x4D3M"),
    ] {
        let desk = Desk::with(&[("REKINDLE_FORMAT_PAY_DAT", format)]);
        let record = b"A[\x1C12\x4D3t";
        let file = desk.fill(File::sequential("pay.dat", 8).layout(&layout), &[record]);
        assert_eq!(desk.get("pay.dat"), stored);
        assert_eq!(rest(&mut desk.open(file, Mode::Input)), [record]);
    }
}

#[test]
fn every_byte_survives_each_code_page() {
    let record: Vec<u8> = (0..=255).collect();
    for format in ["cp037", "cp500", "cp1047"] {
        let desk = Desk::with(&[("REKINDLE_FORMAT", format)]);
        let file = desk.fill(File::sequential("f", 256), &[&record]);
        assert_eq!(rest(&mut desk.open(file, Mode::Input)).concat(), record);
    }
}

#[test]
fn descriptor_words_count_themselves() {
    for (format, stored) in [
        ("rdw", &b"\0\x06\0\0ab\0\x05\0\0c"[..]),
        ("bdw", b"\0\x0A\0\0\0\x06\0\0ab\0\x09\0\0\0\x05\0\0c"),
        ("cp037,lines", b"\x81\x82\x15\x83\x15"),
    ] {
        let desk = Desk::with(&[("REKINDLE_FORMAT_F", format)]);
        let file = desk.fill(File::sequential("f", 4).varying(1), &["ab", "c"]);
        assert_eq!(desk.get("f"), stored);
        assert_eq!(rest(&mut desk.open(file, Mode::Input)), [&b"ab"[..], b"c"]);
    }
    let desk = Desk::with(&[("REKINDLE_FORMAT_F", "bdw")]);
    desk.put("f", b"\0\x0F\0\0\0\x06\0\0ab\0\x05\0\0c\0\x09\0\0\0\x05\0\0d");
    let mut file = desk.open(File::sequential("f", 4).varying(1), Mode::Input);
    assert_eq!(rest(&mut file), [&b"ab"[..], b"c", b"d"]);
}

#[test]
fn a_line_sequential_file_pads_short_records_with_descriptor_words() {
    let desk = Desk::with(&[("REKINDLE_FORMAT", "cp037,rdw")]);
    desk.put("f", b"\0\x08\0\0\x81\x82\x83\x84\0\x05\0\0\x85");
    let (mut file, mut area) =
        (desk.open(File::line_sequential("f", 4), Mode::InputOutput), [0; 4]);
    assert_eq!([(); 2].map(|()| code(file.read(&mut area))), ["00", "00"]);
    assert_eq!(&area, b"e   ");
    file.rewrite("f   ").and(file.close()).unwrap();
    assert!(desk.get("f").ends_with(b"\0\x05\0\0\x86"));
}

#[test]
fn a_file_in_another_form_gets_a_message_that_names_the_cause() {
    for (stored, is_varying, status, advice) in [
        (&b"\xC2\xD6\xD3\xE3\x40\x40\xF1\xF2"[..], false, "00", "EBCDIC, not ASCII; set"),
        (b"BOLT\nNUTS\nPINS\nCOGS\n", false, "00", "REKINDLE_FORMAT_F=lines"),
        (b"AB\nCD\nEF\nGH\n", false, "00", "line ends"),
        (b"BOLT\r\nNUT\r\n", false, "00", "line ends"),
        (b"\0\x06\0\0ab\0\x05\0\0c", true, "39", "REKINDLE_FORMAT_F=rdw"),
        (b"\0\x0A\0\0\0\x06\0\0ab", true, "39", "REKINDLE_FORMAT_F=bdw"),
        (b"BOLT\nNUT\n", true, "39", "does not begin with a length"),
    ] {
        let desk = Desk::new();
        desk.put("f", stored);
        let file = File::sequential("f", 4);
        let mut file = if is_varying { file.varying(1) } else { file };
        assert_eq!(code(file.open(&desk, Mode::Input)), status);
        assert!(desk.warnings().contains(advice), "{advice}: {}", desk.warnings());
    }
}

#[test]
fn a_short_last_record_is_reported() {
    let desk = Desk::new();
    desk.put("f", "abcdef");
    let mut file = desk.open(File::sequential("f", 4), Mode::Input);
    assert_eq!([(); 3].map(|()| next(&mut file)), ["00 abcd", "04 ef", "10"]);
    assert_eq!(desk.warnings(), "warning: f: the last record has only 2 of its 4 bytes\n");
}

#[test]
fn a_mistaken_setting_is_refused_before_the_file_is_touched() {
    let desk = Desk::with(&[("REKINDLE_FORMAT_F", "cp37")]);
    desk.put("f", "abcd");
    assert_eq!(code(File::sequential("f", 4).open(&desk, Mode::Output)), "30");
    assert!(desk.warnings().contains("\"cp37\""));
    assert_eq!(desk.get("f"), b"abcd");
}

#[test]
fn each_record_is_converted_by_the_layout_that_it_fits() {
    let layouts: [&[Span]; 4] =
        [&[Span::packed(1, 3)], &[Span::binary(1, 2)], &[Span::signed(1, 3)], &[]];
    let records: [(&[u8], &[u8]); 6] = [
        (b"HEAD", b"\xC8\xC5\xC1\xC4"),
        (b"H123", b"\xC8\xF1\xF2\xF3"),
        (b"P\x41\x52\x6C", b"\xD7\x41\x52\x6C"),
        (b"B\x00\xC8A", b"\xC2\x00\xC8\xC1"),
        (b"B\x01\x41A", b"\xC2\x01\x41\xC1"),
        (b"S12s", b"\xE2\xF1\xF2\xD3"),
    ];
    let (seen, stored) = (records.map(|(seen, _)| seen), records.map(|(_, stored)| stored));
    let desk = Desk::with(&[("REKINDLE_FORMAT", "cp037")]);
    let file = desk.fill(File::sequential("f", 4).layout(&[Span::any_of(&layouts)]), &seen);
    assert_eq!(desk.get("f"), stored.concat());
    assert_eq!(rest(&mut desk.open(file, Mode::Input)), seen);
}

#[test]
fn an_overpunched_sign_is_noticed_however_late_it_comes() {
    let layout = [Span::signed(2, 3), Span::sign(5)];
    let mut records = vec!["ab12t123"; 40_000];
    records[0] = "HEADING ";
    for (last, shown) in [("ab12{123", "\"12{\" at offset 2"), ("ab123J23", "\"J\" at offset 5")] {
        for (file, advice) in [
            (File::sequential("f", 8), "set REKINDLE_FORMAT_F=overpunch"),
            (File::line_sequential("f", 8), "set REKINDLE_FORMAT_F=overpunch"),
            (File::relative("f", 8), "import it with --format overpunch --sign 4 --sign 5"),
        ] {
            let desk = Desk::new();
            let file = desk.fill(file.layout(&layout), &[&records[..], &[last, last]].concat());
            assert_eq!(rest(&mut desk.open(file, Mode::Input)).len(), 40_002);
            let warnings = desk.warnings();
            assert!(warnings.contains(shown) && warnings.contains(advice), "{warnings}");
            assert_eq!(warnings.lines().count(), 1);
        }
    }
}

#[test]
fn a_letter_in_another_layout_is_not_taken_for_a_sign() {
    let desk = Desk::new();
    let layout = [Span::any_of(&[&[Span::signed(1, 3)], &[]])];
    let file = File::indexed("f", 4, Key::new(0, 1)).layout(&layout);
    let file = desk.fill(file, &["A12s", "B12A", "CODE", "D12}"]);
    let mut file = desk.open(file, Mode::Input);
    assert_eq!([(); 3].map(|()| next(&mut file)), ["00 A12s", "00 B12A", "00 CODE"]);
    assert_eq!(desk.warnings(), "");
    next(&mut file);
    assert!(desk.warnings().contains("\"12}\" at offset 1 has a mainframe's overpunch sign"));
}

#[test]
fn the_advice_for_line_ends_covers_the_signs() {
    for (setting, stored, advice) in [
        ("", "a12{\nb03J\n", "F=lines,overpunch\n"),
        ("overpunch", "a120\nb031\n", "F=lines,overpunch\n"),
        ("", "a120\nb03q\n", "F=lines\n"),
    ] {
        let desk = Desk::with(&[("REKINDLE_FORMAT", setting)]);
        desk.put("f", stored);
        desk.open(File::sequential("f", 4).layout(&[Span::signed(1, 3)]), Mode::Input);
        assert!(desk.warnings().ends_with(advice), "{}", desk.warnings());
    }
}
