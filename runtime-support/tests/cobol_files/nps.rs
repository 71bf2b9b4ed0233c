use rekindle_runtime::SourceMap;
use rekindle_runtime::cobol::{Advance, File, FileError, Mode, Status};

use crate::{Desk, next, rest};

static NO_MAP: SourceMap = SourceMap::new(&[], &[]);

fn nps_code(outcome: Result<Status, FileError>) -> String {
    outcome.unwrap_err().to_string()[..2].to_owned()
}

#[test]
fn records_end_in_cr_lf_and_control_z_ends_the_file() {
    let desk = Desk::new();
    for (file, stored) in [
        (File::sequential("F", 4).nps(), "ab  \r\ncdef\r\n"),
        (File::sequential("F", 4).varying(1).nps(), "ab\r\ncdef\r\n"),
        (File::relative("F", 4).nps(), "ab  \r\ncdef\r\n"),
    ] {
        let file = desk.fill(file, &["ab  ", "cdef"]);
        assert_eq!(desk.get("F"), stored.as_bytes());
        desk.put("F", format!("{stored:\x1A<128}"));
        let mut file = desk.open(file, Mode::Input);
        assert_eq!(rest(&mut file).len(), 2);
        assert_eq!(next(&mut file), "10");
    }
    assert_eq!(desk.warnings(), "");
}

#[test]
fn advancing_counts_the_records_own_line_end() {
    let desk = Desk::new();
    let mut file = desk.open(File::sequential("F", 1).nps(), Mode::Output);
    file.write_after("a", Advance::Lines(2)).unwrap();
    file.write_before("b", Advance::Lines(2)).unwrap();
    file.write_after("c", Advance::Page).unwrap();
    file.close().unwrap();
    assert_eq!(desk.get("F"), b"\r\na\r\nb\r\n\r\n\x0Cc\r\n");
}

#[test]
fn high_values_fill_deleted_and_skipped_records() {
    let desk = Desk::new();
    desk.put("F", format!("{:\x1A<128}", "a\r\nb\r\n"));
    let mut file = desk.open(File::relative("F", 1).random().nps(), Mode::InputOutput);
    file.set_relative_key(1);
    file.delete().unwrap();
    file.set_relative_key(4);
    file.write("d").unwrap();
    file.close().unwrap();
    assert!(desk.get("F").starts_with(b"\xFF\r\nb\r\n\xFF\r\nd\r\n\x1A"));
    assert_eq!(rest(&mut desk.open(File::sequential("F", 1).nps(), Mode::Input)), [b"b", b"d"]);
}

#[test]
fn fatal_errors_carry_their_codes() {
    let desk = Desk::new();
    let mut file = File::relative("F", 1).random().nps();
    assert_eq!(nps_code(file.open(&desk, Mode::Input)), "NF");
    assert_eq!(nps_code(file.open(&desk, Mode::InputOutput)), "OP");
    assert_eq!(nps_code(file.close()), "CL");
    assert_eq!(nps_code(File::sequential("NO/F", 1).nps().open(&desk, Mode::Output)), "ME");
    file.open(&desk, Mode::Output).unwrap();
    assert_eq!(nps_code(file.open(&desk, Mode::Output)), "OE");
    file.set_relative_key(1);
    file.write("a").unwrap();
    let outcomes = [file.write("a"), file.read_key(&mut [0]), file.rewrite("a")];
    assert_eq!(outcomes.map(nps_code), ["W4", "W5", "W6"]);
    file.close().unwrap();
    let mut file = desk.open(file, Mode::InputOutput);
    assert_eq!(nps_code(file.rewrite("a")), "W7");
    file.close().unwrap();
    assert_eq!(nps_code(desk.open(file, Mode::Input).write("a")), "W3");
    assert_eq!(nps_code(desk.open(File::sequential("F", 1).nps(), Mode::Input).write("a")), "W1");
    let mut file = desk.open(File::relative("F", 1).key_digits(2).nps(), Mode::Output);
    file.write("a").and(file.write("b")).unwrap();
    file.set_relative_key(1);
    assert_eq!(nps_code(file.write("c")), "W2");
}

#[test]
fn a_missing_end_mark_is_a_counted_warning() {
    let desk = Desk::new();
    desk.put("F", "ab\r\ncd\nef\r\n");
    let outcome = desk.host.run(&NO_MAP, |_| {
        let mut file = desk.open(File::sequential("F", 2).nps(), Mode::Input);
        assert_eq!(rest(&mut file), [b"ab", b"cd", b"ef"]);
        Ok(())
    });
    assert_eq!(outcome.unwrap(), 0);
    let expected = "warning: EM: F: record 2 does not end with CR LF\n1 EXECUTION ERROR(S)\n";
    assert_eq!(desk.warnings(), expected);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_warning_and_then_fails_the_close() {
    let desk = Desk::new();
    let mut file = desk.open(File::sequential("/dev/full", 1000).nps(), Mode::Output);
    assert!((0..500).all(|_| file.write("a").is_ok()));
    assert!(desk.warnings().starts_with("warning: W8: /dev/full: No space"));
    assert_eq!(nps_code(file.close()), "CL");
}

#[cfg(target_os = "linux")]
#[test]
fn a_write_past_a_gap_does_not_hide_the_loss_of_earlier_records() {
    let desk = Desk::new();
    let mut file = desk.open(File::relative("/dev/full", 4).random().nps(), Mode::Output);
    file.set_relative_key(1);
    file.write("a").unwrap();
    file.set_relative_key(3);
    assert_eq!(nps_code(file.write("c")), "W8");
    assert_eq!(nps_code(file.close()), "CL");
}

#[test]
fn a_file_in_another_letter_case_is_read_but_never_replaced_or_deleted() {
    let desk = Desk::new();
    desk.put("pay.dat", "ab\r\n");
    let file = || File::sequential("A:PAY.DAT", 2).nps();
    assert_eq!(rest(&mut desk.open(file(), Mode::Input)), [b"ab"]);
    assert!(file().delete_file(&desk).unwrap().is_absent());
    desk.fill(file(), &["cd"]);
    assert_eq!([desk.get("pay.dat"), desk.get("PAY.DAT")], [b"ab\r\n", b"cd\r\n"]);
    assert!(desk.warnings().contains("beside pay.dat"));
    assert_eq!(rest(&mut desk.open(file(), Mode::Input)), [b"cd"]);
}
