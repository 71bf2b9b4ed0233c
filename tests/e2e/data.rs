//! `rekindle data`, on COBOL's files.

use crate::sandbox;

const IMPORT_PARTS: &str = "data import in.txt parts.idx --format lines --length 8 --key 0:2";

#[test]
fn an_indexed_file_goes_out_in_key_order_and_comes_back() {
    let sandbox = sandbox().with("in.txt", "30B BOLT\n10B NUT\n20A PIN\n");
    sandbox.rekindle(&format!("{IMPORT_PARTS} --alternate 2:1,duplicates")).success();
    let exported = sandbox.rekindle("data export parts.idx out.dat");
    assert_eq!(sandbox.read("out.dat"), b"10B NUT 20A PIN 30B BOLT");
    let flags = exported.stderr.strip_prefix("Exported 3 records; import with ").unwrap();
    assert_eq!(flags, "--length 8 --key 0:2 --alternate 2:1,duplicates\n");
    sandbox.rekindle(&format!("data import out.dat again.idx {flags}")).success();
    sandbox.rekindle("data export again.idx out.txt --format lines").success();
    assert_eq!(sandbox.read("out.txt"), b"10B NUT\n20A PIN\n30B BOLT\n");
}

#[test]
fn a_relative_file_keeps_its_numbers() {
    let numbered = "0000000002ab\n0000000005c\n";
    let sandbox = sandbox().with("in.txt", numbered);
    let flags = "--relative --length 3 --min-length 1 --format lines";
    sandbox.rekindle(&format!("data import in.txt bins.rel {flags} --numbered")).success();
    assert_eq!(sandbox.read("bins.rel").len(), 5 * 11);
    sandbox.rekindle(&format!("data export bins.rel out.txt {flags} --numbered")).success();
    assert_eq!(sandbox.read("out.txt"), numbered.as_bytes());
    let plain = sandbox.rekindle(&format!("data export bins.rel plain.txt {flags}"));
    assert!(plain.stderr.contains("--numbered keeps"), "{}", plain.stderr);
    assert!(sandbox.rekindle("data export bins.rel x").failure().contains("--relative"));
}

#[test]
fn mainframe_records_are_converted_around_their_packed_fields() {
    let sandbox = sandbox().with("in.dat", b"\xC1\xF1\xD2\x0A\x1C");
    let import = "data import in.dat f.idx --length 5 --key 0:1";
    assert!(sandbox.rekindle(import).failure().contains("EBCDIC, not ASCII; use --format cp037"));
    sandbox.rekindle(&format!("{import} --format cp037 --sign 2 --binary 3:2")).success();
    sandbox.rekindle("data export f.idx out.dat").success();
    assert_eq!(sandbox.read("out.dat"), b"A1r\x0A\x1C");
    let as_lines = sandbox.rekindle("data export f.idx out.txt --format lines").failure();
    assert!(as_lines.contains("line end") && !sandbox.path("out.txt").exists());
}

#[test]
fn a_failed_import_names_the_cause_and_changes_nothing() {
    let sandbox = sandbox().with("parts.idx", "precious").with("in.txt", "10\n");
    assert!(sandbox.rekindle(IMPORT_PARTS).failure().contains("--force"));
    for (input, cause) in [
        ("10\n20\n10\n", "record 3 of in.txt: parts.idx: a record with this key is already there"),
        ("10\n20 far too long\n", "record 2 is cut"),
    ] {
        sandbox.write("in.txt", input);
        let message = sandbox.rekindle(&format!("{IMPORT_PARTS} --force")).failure();
        assert!(message.contains(cause), "{message}");
    }
    for (flags, cause) in [
        ("--length 4 --key 0:2", "use --format lines"),
        ("--length 4 --key 0:2 --format fixed", "only 3 of its 4 bytes"),
        ("--length 20 --key 19:2 --format lines", "not within a record"),
        ("--length 20 --key 0:2 --format csv", "--format holds \"csv\""),
        ("--length 20", "--key"),
    ] {
        let message = sandbox.rekindle(&format!("data import in.txt parts.idx --force {flags}"));
        assert!(message.failure().contains(cause), "{cause}");
    }
    assert_eq!(sandbox.read("parts.idx"), b"precious");
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 2);
}

#[test]
fn a_page_that_something_else_altered_gets_a_message_and_no_panic() {
    let stored =
        rekindle_tests::root().join("runtime-support/tests/cobol_files/stored/parts-1.idx");
    let whole = std::fs::read(stored).unwrap();
    let sandbox = sandbox();
    let mut refusals = 0;
    // The first byte of a page gives its kind. Our header and redb's take the first two pages.
    for page in (8192..whole.len()).step_by(4096) {
        let mut altered = whole.clone();
        altered[page] = 0x7F;
        sandbox.write("parts.idx", altered);
        let message = sandbox.rekindle("data export parts.idx out.dat --force").stderr;
        assert!(message.starts_with("Exported") || message.contains("damaged"), "{message}");
        assert_eq!(message.lines().count(), 1, "{message}");
        refusals += usize::from(message.contains("damaged"));
    }
    assert!(refusals > 0);
}

#[test]
fn a_damaged_file_is_found_out_and_most_of_it_is_saved() {
    let lines: Vec<_> = (0..2000).map(|number| format!("{number:04}part\n")).collect();
    let sandbox = sandbox().with("in.txt", lines.concat());
    sandbox.rekindle("data import in.txt parts.idx --format lines --length 8 --key 0:4").success();
    let checked = sandbox.rekindle("data check parts.idx");
    assert_eq!(checked.stderr, "parts.idx is sound: 2000 records, in format version 2\n");
    assert!(sandbox.rekindle("data compact parts.idx").stderr.starts_with("Compacted 2000 "));

    let mut bytes = sandbox.read("parts.idx");
    let at = bytes.windows(8).position(|keys| keys == b"10001001").unwrap();
    bytes[at] = b'0';
    sandbox.write("parts.idx", &bytes);
    for command in ["check parts.idx", "export parts.idx out.dat", "compact parts.idx"] {
        assert!(sandbox.rekindle(&format!("data {command}")).failure().contains("is damaged"));
    }
    let report = sandbox.rekindle("data check parts.idx --salvage saved.idx").failure();
    assert!(sandbox.read("parts.idx") == bytes);
    let lost: Vec<usize> = report.split('"').filter_map(|key| key.parse().ok()).collect();
    let [from @ 700..=1000, to @ 1001..1300] = lost[..] else { panic!("{report}") };
    sandbox.rekindle("data export saved.idx out.txt --format lines").success();
    assert!(sandbox.read("out.txt") == [&lines[..from], &lines[to..]].concat().concat().as_bytes());

    sandbox.write("empty.idx", "");
    assert!(sandbox.rekindle("data check empty.idx").failure().contains("is damaged"));
    assert!(sandbox.rekindle("data check in.txt").failure().contains("not one of rekindle's"));
}

#[test]
fn overpunched_signs_are_pointed_out_until_they_are_converted() {
    let program = "program-id. dues.
environment division. input-output section. file-control.
    select dues assign 'dues.idx' indexed record key member.
data division. file section.
fd dues. 01 stored. 05 member pic x(4). 05 pic x(5).
working-storage section.
01 due. 05 pic x(4). 05 owed pic s9(3)v99.
procedure division.
    open input dues perform 2 times read dues into due display owed end-perform.";
    let sandbox = sandbox().with("in.txt", "M0010125{\nM0020030J\n").with("dues.cob", program);
    let import = "data import in.txt dues.idx --force --length 9 --key 0:4";
    let flags = "--format lines,overpunch --sign 8";
    assert!(sandbox.rekindle(import).failure().contains(flags));
    for incomplete in ["--format lines,overpunch", "--format lines"] {
        let warning = sandbox.rekindle(&format!("{import} {incomplete}")).stderr;
        assert!(warning.contains("has a mainframe's overpunch") && warning.contains(flags));
    }
    let warning = sandbox.rekindle("run dues.cob").stderr;
    assert!(warning.contains("dues.cob:9: dues.idx: \"0125{\" at offset 4"), "{warning}");

    assert_eq!(sandbox.rekindle(&format!("{import} {flags}")).stderr, "Imported 2 records\n");
    let outcome = sandbox.rekindle("run dues.cob");
    assert_eq!((&*outcome.stdout, &*outcome.stderr), ("+012.50\n-003.01\n", ""));
}
