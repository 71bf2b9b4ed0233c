//! The expected bytes of files are those that GnuCOBOL 3.1.2 writes.

use rekindle_runtime::cobol::Advance::{Lines, Page};
use rekindle_runtime::cobol::{File, Linage, Mode, Outcome};
use rekindle_runtime::{Host, SourceMap, Stop};

use crate::{Desk, code, next, rest};

#[test]
fn each_misuse_has_its_status() {
    let desk = Desk::new();
    let mut file = File::sequential("f", 2);
    assert_eq!([next(&mut file), code(file.write("ab"))], ["47", "48"]);
    assert_eq!([code(file.rewrite("ab")), code(file.close())], ["49", "42"]);
    for mode in [Mode::Input, Mode::InputOutput, Mode::Extend] {
        assert_eq!((code(file.open(&desk, mode)), file.mode()), ("35".into(), Some(mode)));
    }
    file.open(&desk, Mode::Output).unwrap();
    assert_eq!([code(file.open(&desk, Mode::Input)), next(&mut file)], ["41", "47"]);
    assert_eq!([code(file.write("a")), code(file.write("abc"))], ["00", "44"]);
    assert_eq!([code(file.close_reel()), code(file.close_no_rewind())], ["07", "07"]);
    file.open(&desk, Mode::InputOutput).unwrap();
    assert_eq!([code(file.rewrite("xy")), code(file.write("xy"))], ["43", "48"]);
    assert_eq!([next(&mut file), code(file.rewrite("xy"))], ["00 a ", "00"]);
    assert_eq!([code(file.rewrite("zz")), next(&mut file), next(&mut file)], ["43", "10", "46"]);
    file.close_with_lock().unwrap();
    assert_eq!(code(file.open(&desk, Mode::Input)), "38");
    assert_eq!(code(File::sequential(" ", 1).open(&desk, Mode::Input)), "31");
    assert_eq!((desk.get("f"), desk.warnings()), (b"xy".into(), String::new()));
}

#[test]
fn an_optional_file_is_empty_for_input_and_made_for_extend() {
    let desk = Desk::new();
    let mut file = File::sequential("f", 2).optional();
    assert_eq!(code(file.open(&desk, Mode::Input)), "05");
    assert_eq!([next(&mut file), next(&mut file), code(file.close())], ["10", "46", "00"]);
    for (status, record) in [("05", "ab"), ("00", "cd")] {
        assert_eq!(code(file.open(&desk, Mode::Extend)), status);
        file.write(record).unwrap();
        file.close().unwrap();
    }
    assert_eq!(desk.get("f"), b"abcd");
    assert_eq!([code(file.delete_file(&desk)), code(file.delete_file(&desk))], ["00", "35"]);
}

#[test]
fn varying_records_follow_their_lengths() {
    for (format, expected) in [
        ("0", &b"\0\x03\0\0abc\0\x06\0\0abcdef"[..]),
        ("1", b"\0\0\0\x03abc\0\0\0\x06abcdef"),
        ("3", b"\0\x03abc\0\x06abcdef"),
    ] {
        let desk = Desk::with(&[("COB_VARSEQ_FORMAT", format)]);
        let file = desk.fill(File::sequential("f", 6).varying(2), &["abc", "abcdef"]);
        assert_eq!(desk.get("f"), expected);
        let mut file = desk.open(file, Mode::InputOutput);
        assert_eq!([next(&mut file), code(file.rewrite("abcd"))], ["00 abc", "44"]);
        file.close().unwrap();
        let mut other = desk.open(File::sequential("f", 5).varying(4), Mode::Input);
        assert_eq!([(); 3].map(|()| next(&mut other)), ["04 abc", "04 abcde", "10"]);
    }
}

#[test]
fn a_reversed_file_gives_its_records_from_the_last() {
    let mut random = fastrand::Rng::with_seed(5);
    for (format, shortest) in [("fixed", 90), ("ascii", 1), ("rdw", 1), ("bdw", 1)] {
        let desk = Desk::with(&[("REKINDLE_FORMAT", format)]);
        let record = |_| (0..random.usize(shortest..=90)).map(|_| random.u8(b'a'..=b'z')).collect();
        let mut records: Vec<Vec<u8>> = (0..9000).map(record).collect();
        let mut file = desk.fill(File::sequential("f", 90).varying(1), &records);
        file.open_reversed(&desk).unwrap();
        records.reverse();
        assert!(rest(&mut file) == records, "{format}");
    }
}

#[test]
fn lines_are_trimmed_padded_and_cut() {
    let desk = Desk::new();
    desk.fill(File::line_sequential("f", 12), &["a b         ", "            "]);
    assert_eq!(desk.get("f"), b"a b\n\n");
    desk.put("f", b"\xEF\xBB\xBFab\r\nabcdefg\n\nx\ry\nlast");
    let mut file = desk.open(File::line_sequential("f", 4), Mode::Input);
    let mut area = *b"????";
    file.read(&mut area).unwrap();
    assert_eq!((&area, file.record_length()), (b"ab  ", 2));
    assert_eq!(rest(&mut file), [&b"abcd"[..], b"", b"xy", b"last"]);
    assert_eq!(desk.warnings(), "warning: f: record 2 is cut to the program's 4 bytes\n");
}

#[test]
fn records_survive_the_edges_of_buffers() {
    let mut random = fastrand::Rng::with_seed(7);
    for kind in 0..3 {
        let mut record = |_| {
            let length = if kind == 0 { 301 } else { random.usize(1..=301) };
            vec![random.alphabetic() as u8; length]
        };
        let mut records: Vec<_> = (0..3000).map(&mut record).collect();
        let file = match kind {
            0 => File::sequential("f", 301),
            1 => File::sequential("f", 301).varying(1),
            _ => File::line_sequential("f", 301),
        };
        let desk = Desk::new();
        let mut file = desk.open(desk.fill(file, &records), Mode::InputOutput);
        for record in &mut records {
            file.read(&mut [0; 301]).unwrap();
            if random.bool() {
                record.fill(b'#');
                file.rewrite(record).unwrap();
            }
        }
        file.close().unwrap();
        assert!(rest(&mut desk.open(file, Mode::Input)) == records);
    }
}

#[test]
fn advancing_moves_the_paper() {
    for (file, expected) in [
        (File::sequential("f", 2), &b"a \n\nb c \n\x0Cd e \x0C\rz y \r\nf g \n"[..]),
        (File::line_sequential("f", 2), b"a\n\n\nbc\n\x0Cde\x0C\rzy\r\nfg\n"),
    ] {
        let desk = Desk::new();
        let mut file = desk.open(file, Mode::Output);
        let outcomes = [
            file.write("a"),
            file.write_after("b", Lines(2)),
            file.write_before("c", Lines(1)),
            file.write_after("d", Page),
            file.write_before("e", Page),
            file.write_after("z", Lines(0)),
            file.write_before("y", Lines(0)),
            file.write_after("f", Lines(1)),
            file.write("g"),
        ];
        assert_eq!(outcomes.map(code), ["00"; 9]);
        drop(file);
        assert_eq!(desk.get("f"), expected);
    }
}

#[test]
fn linage_counts_lines_and_ends_pages() {
    let desk = Desk::new();
    let linage = Linage::new(4).footing(3).top(1).bottom(2);
    let mut file = desk.open(File::sequential("f", 3).linage(linage), Mode::Output);
    let mut seen = Vec::new();
    for record in "123456PQNRST".chars() {
        let text = &record.to_string();
        let outcome = match record {
            'P' => file.write_after(text, Page),
            'Q' => file.write_before(text, Lines(2)),
            'N' => file.write(text),
            'R' => file.write_before(text, Page),
            'S' => file.write_after(text, Lines(0)),
            'T' => file.write_after(text, Lines(9)),
            _ => file.write_after(text, Lines(1)),
        };
        outcome.unwrap();
        seen.push(format!(
            "{}{}",
            file.linage_counter(),
            if file.end_of_page() { "!" } else { "" }
        ));
    }
    assert_eq!(seen.join(" "), "2 3! 4! 1! 2 3! 1 3! 4! 1 1 1!");
    file.close().unwrap();
    assert_eq!(
        desk.get("f"),
        b"\n1\n2\n3\n\n\n\n4\n5\n6\n\n\n\n\nP\nQ\n\nN\nR\n\n\n\nS\n\n\n\n\n\n\nT\n"
    );
    file.set_linage(Linage::new(4).footing(5));
    assert_eq!(code(file.open(&desk, Mode::Output)), "57");
}

#[test]
fn console_files_keep_in_step_with_the_host() {
    let host = Host::captured().with_input("one\n").with_variable("REKINDLE_FORMAT", "cp037");
    let (mut keys, mut screen) = (File::keyboard(5), File::display(5));
    keys.open(&host, Mode::Input).unwrap();
    screen.open(&host, Mode::Output).unwrap();
    assert_eq!([next(&mut keys), next(&mut keys), next(&mut keys)], ["00 one", "10", "46"]);
    screen.write("hi   ").unwrap();
    host.write(b"between\n").unwrap();
    screen.write("ho").unwrap();
    assert_eq!(host.output(), b"hi\nbetween\nho\n");
}

#[test]
fn an_unhandled_failure_is_a_fault_that_names_the_file() {
    static NO_MAP: SourceMap = SourceMap::new(&[], &[]);
    let outcome = Desk::new().host.run(&NO_MAP, |host| {
        let mut file = File::default();
        file.assign("rates.dat   ");
        file.open(host, Mode::Input).at_end()?;
        Err(Stop::Exit(0))
    });
    let message = "rates.dat: the file does not exist (file status 35)";
    assert_eq!(outcome.unwrap_err().message(), message);
}

#[test]
fn lines_read_the_same_however_they_were_saved() {
    let saved: [&[u8]; 5] = [
        b"\xEF\xBB\xBFAB\r\n\r\nCD",
        b"AB\r\rCD\r",
        b"AB\r\n\r\nCD\r\n\x1a",
        b"AB\n\nCD\x1a\x1a\x1a\x1a\x1a",
        b"AB\n\nCD\n\x1a\x1a\x1a\x1a\x1a",
    ];
    for bytes in saved {
        let desk = Desk::new();
        desk.put("f", bytes);
        let (mut file, mut area) = (desk.open(File::line_sequential("f", 3), Mode::Input), [0; 3]);
        let lines: Vec<_> =
            std::iter::from_fn(|| file.read(&mut area).ok().map(|_| area)).collect();
        assert_eq!(lines, [*b"AB ", *b"   ", *b"CD "], "{bytes:?}");
        assert_eq!(desk.warnings(), "");
    }
}

#[test]
fn lines_that_would_be_misread_or_joined_are_not_passed_in_silence() {
    let desk = Desk::new();
    desk.put("f", b"A\0B\0\n\0");
    assert_eq!(code(File::line_sequential("f", 3).open(&desk, Mode::Input)), "39");
    assert!(desk.warnings().contains("it is UTF-16"));
    desk.put("f", b"\xC1\xC2\x8D");
    desk.open(File::line_sequential("f", 3), Mode::Input);
    assert!(desk.warnings().contains("it looks like Apple text"));
    desk.put("f", "5%");
    desk.open(File::line_sequential("f", 3), Mode::Extend);
    assert!(desk.warnings().contains("its last line has no end"));
}

#[test]
fn names_that_differ_outside_ascii_are_different_files() {
    let desk = Desk::new();
    for name in [b"M\xC4RZ", b"M\xD6RZ"] {
        let mut file = File::sequential("", 4);
        file.assign(name);
        desk.fill(file, &[name]);
    }
    assert_eq!([desk.get("MÄRZ"), desk.get("MÖRZ")], [b"M\xC4RZ", b"M\xD6RZ"]);
}

#[test]
fn cob_ls_nulls_lets_a_line_hold_control_characters() {
    let desk = Desk::with(&[("COB_LS_NULLS", "true")]);
    let file = desk.fill(File::line_sequential("f", 6), &[&b"A\0\n\r\x80 "[..], b"B"]);
    assert_eq!(desk.get("f"), b"A\0\0\0\n\0\r\x80\nB\n");
    let mut file = desk.open(file, Mode::InputOutput);
    assert_eq!(next(&mut file), r"00 A\x00\n\r\x80");
    assert_eq!([code(file.rewrite("\t\t\t\t\t")), next(&mut file)], ["44", "00 B"]);
    assert_eq!(next(&mut file), "10");
    file.close().unwrap();
    let mut file = desk.open(file, Mode::InputOutput);
    next(&mut file);
    file.rewrite("C\n").and(file.close()).unwrap();
    assert_eq!(desk.get("f"), b"C\0\n     \nB\n");
}
