//! Indexed files that something else has changed, and what can be saved of them.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::io::ErrorKind;
use std::panic;
use std::sync::Once;

use rekindle_runtime::cobol::{File, Key, Mode, Outcome, Relation};
use rekindle_runtime::internal::IndexedFile;

use crate::indexed::parts;
use crate::versions::VERSION_1;
use crate::{Desk, code, rest};

const LENGTH: usize = 90;
const PAGE: usize = 4096;

fn accounts(name: &str) -> File {
    File::indexed(name, LENGTH, Key::new(0, 6)).alternate(Key::new(6, 2).duplicates()).dynamic()
}

fn account(number: usize, round: usize) -> Vec<u8> {
    format!("{number:06}{:02}{:*<82}", (number + round) % 7, format!("round {round}")).into_bytes()
}

/// A file whose free pages hold older copies of its records. Gives its bytes.
fn worked_file(desk: &Desk, count: usize) -> Vec<u8> {
    let records: Vec<_> = (0..count).map(|number| account(number, 0)).collect();
    let mut file = desk.open(desk.fill(accounts("f"), &records), Mode::InputOutput);
    for number in (0..count).rev().step_by(3) {
        file.rewrite(&account(number, 1)).unwrap();
    }
    file.commit().unwrap();
    file.delete_key(&account(5, 0)).and(file.close()).unwrap();
    desk.get("f")
}

/// The records by each of two keys, as far as they can be read, and the status that ended that.
fn scan(desk: &Desk, mut file: File, mode: Mode) -> (Vec<Vec<u8>>, String) {
    let mut records = Vec::new();
    let mut area = [0; LENGTH];
    let mut status = file.open(desk, mode).status();
    for key in 0..2 {
        if status.is_success() || status.is_at_end() {
            status = file.start(Relation::First, key, 1, "").status();
        }
        while status.is_success() {
            status = file.read(&mut area).status();
            if status.is_success() {
                records.push(area[..file.record_length() as usize].to_vec());
            }
            assert!(records.len() < 100_000, "READ NEXT goes round for ever");
        }
    }
    (records, status.to_string())
}

/// How many panics this thread has had, even those that were caught.
fn panics() -> usize {
    thread_local!(static COUNT: Cell<usize> = const { Cell::new(0) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            COUNT.set(COUNT.get() + 1);
            usual(info);
        }));
    });
    COUNT.get()
}

/// Bits in the bytes that are used, and all those that say which of redb's commits is the last.
fn bits_to_flip(bytes: &[u8], from: usize, count: usize) -> Vec<usize> {
    let mut random = fastrand::Rng::with_seed(15);
    let used: Vec<_> = (from..bytes.len()).filter(|&at| bytes[at] != 0).collect();
    let flags = bytes.windows(4).position(|magic| magic == b"redb").unwrap() + 9;
    let mut bits: Vec<_> = (flags * 8..flags * 8 + 8).collect();
    for page in used.chunk_by(|one, other| one / PAGE == other / PAGE).cycle().take(count) {
        // The start of a page has its structure.
        let reach = if random.bool() { page.len().min(40) } else { page.len() };
        bits.push(page[random.usize(..reach)] * 8 + random.usize(..8));
    }
    bits
}

fn flipped(bytes: &[u8], bit: usize) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes[bit / 8] ^= 1 << (bit % 8);
    bytes
}

#[test]
fn no_flipped_bit_is_read_as_data() {
    let desk = Desk::new();
    let sound = worked_file(&desk, 300);
    let (whole, _) = scan(&desk, accounts("f"), Mode::Input);
    assert_eq!(whole.len(), 2 * 299);
    let panics_before = panics();
    let mut noticed = 0;
    for bit in bits_to_flip(&sound, 0, 500) {
        desk.put("f", flipped(&sound, bit));
        let checked = IndexedFile::check(&desk.folder.path().join("f"));
        let mode = if bit % 4 == 0 { Mode::InputOutput } else { Mode::Input };
        let (records, status) = scan(&desk, accounts("f"), mode);
        if status == "10" {
            assert!(records == whole, "bit {bit}");
        } else {
            assert!(status == "30" && whole.starts_with(&records), "bit {bit}: {status}");
            assert_eq!(checked.unwrap_err().kind(), ErrorKind::InvalidData, "bit {bit}");
            noticed += 1;
        }
    }
    assert!(noticed > 150, "{noticed}");
    assert_eq!(panics(), panics_before);
}

#[test]
fn no_flipped_bit_after_the_header_of_version_1_is_read_as_data() {
    let desk = Desk::new();
    desk.put("f", VERSION_1);
    let (whole, _) = scan(&desk, parts(), Mode::Input);
    let panics_before = panics();
    for bit in bits_to_flip(VERSION_1, PAGE, 200) {
        let damaged = flipped(VERSION_1, bit);
        desk.put("f", &damaged);
        let mode = if bit % 4 == 0 { Mode::InputOutput } else { Mode::Input };
        match scan(&desk, parts(), mode) {
            (records, status) if status == "10" => assert!(records == whole, "bit {bit}"),
            (records, status) => {
                assert_eq!((records.len(), &*status), (0, "30"), "bit {bit}");
                assert!(desk.get("f") == damaged, "bit {bit}");
            }
        }
    }
    assert_eq!(panics(), panics_before);
}

#[test]
fn a_file_that_is_cut_short_even_to_nothing_is_damaged() {
    let desk = Desk::new();
    let sound = worked_file(&desk, 300);
    for length in [0, 30, PAGE, 2 * PAGE, 3 * PAGE, 4 * PAGE, 9 * PAGE + 1, sound.len() - 1] {
        desk.put("f", &sound[..length]);
        for mode in [Mode::Input, Mode::InputOutput, Mode::Extend] {
            assert_eq!(code(accounts("f").optional().open(&desk, mode)), "30", "{length}");
        }
        assert_eq!(desk.get("f").len(), length);
        desk.fill(accounts("f"), &[account(1, 0)]);
    }
}

/// The records that a salvage of these bytes gives, and how many it calls doubtful.
fn salvaged(desk: &Desk, bytes: &[u8]) -> (Vec<Vec<u8>>, u64) {
    let path = |name| desk.folder.path().join(name);
    desk.put("f", bytes);
    let _ = std::fs::remove_file(path("saved"));
    let salvage = IndexedFile::salvage(&path("f"), &path("saved")).unwrap();
    assert_eq!(IndexedFile::check(&path("saved")).unwrap().records, salvage.records);
    let mut file = desk.open(accounts("saved"), Mode::Input);
    let _ = file.start(Relation::First, 1, 1, "");
    let records = if salvage.records == 0 { Vec::new() } else { rest(&mut file) };
    assert_eq!(salvage.lost.is_empty(), records.len() >= 299);
    (records, salvage.doubtful)
}

#[test]
fn a_flipped_bit_costs_a_salvage_one_block_at_most() {
    let desk = Desk::new();
    let sound = worked_file(&desk, 300);
    let whole = scan(&desk, accounts("f"), Mode::Input).0.split_off(299);
    for bit in bits_to_flip(&sound, 0, 70) {
        let (records, doubtful) = salvaged(&desk, &flipped(&sound, bit));
        assert!(records.len() > 299 - 45, "bit {bit}");
        let saved: BTreeSet<_> = records.iter().collect();
        let in_old_order = whole.iter().filter(|record| saved.contains(record));
        if doubtful == 0 || doubtful == 299 {
            assert!(in_old_order.eq(&records), "bit {bit}");
        } else {
            assert!(in_old_order.count() + doubtful as usize >= records.len(), "bit {bit}");
        }
    }
}

#[test]
fn a_salvage_finds_the_records_of_a_file_that_has_lost_either_end() {
    let desk = Desk::new();
    let records: Vec<_> = (0..299).map(|number| account(number, 0)).collect();
    desk.fill(accounts("f"), &records);
    let sound = desk.get("f");
    let last_block = sound.windows(6).rposition(|key| key == b"000200").unwrap();
    let (saved, doubtful) = salvaged(&desk, &sound[..last_block]);
    assert!(saved.len() > 100 && saved.iter().all(|record| records.contains(record)));
    assert_eq!(doubtful, saved.len() as u64);

    let mut headless = sound;
    headless[..PAGE].fill(0);
    let (saved, doubtful) = salvaged(&desk, &headless);
    assert_eq!((saved.len(), doubtful), (299, 0));
}

#[test]
fn compacting_gives_back_room_and_keeps_the_order_of_duplicates() {
    let desk = Desk::new();
    // Large enough for a second page of sums.
    let before = worked_file(&desk, 24_000).len();
    let mut file = desk.open(accounts("f"), Mode::InputOutput);
    for number in (0..24_000).filter(|number| number % 20 != 0 && *number != 5) {
        file.delete_key(&account(number, 0)).unwrap();
    }
    file.close().unwrap();
    let expected = scan(&desk, accounts("f"), Mode::Input);
    assert_eq!(IndexedFile::compact(&desk.folder.path().join("f")).unwrap().records, 1200);
    assert!(desk.get("f").len() < before / 8, "{} of {before}", desk.get("f").len());
    assert!(scan(&desk, accounts("f"), Mode::InputOutput) == expected);
}

#[test]
fn a_salvage_of_version_1_gives_its_records_without_vouching_for_them() {
    let desk = Desk::new();
    let path = |name| desk.folder.path().join(name);
    let key = VERSION_1.windows(8).rposition(|keys| keys == b"10203040").unwrap();
    let mut damaged = VERSION_1.to_vec();
    damaged[key + 7] = b'1';
    desk.put("old", damaged);
    assert_eq!(IndexedFile::check(&path("old")).unwrap_err().kind(), ErrorKind::InvalidData);
    assert!(!IndexedFile::salvage(&path("old"), &path("f")).unwrap().has_sums);
    assert_eq!(rest(&mut desk.open(parts(), Mode::Input)), [b"10By", b"20Az", b"30Bx", b"41C-"]);
}
