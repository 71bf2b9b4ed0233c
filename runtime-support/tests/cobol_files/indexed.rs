use std::collections::BTreeMap;

use rekindle_runtime::cobol::Relation::{self, *};
use rekindle_runtime::cobol::{File, Key, Mode};

use crate::{Desk, code, next, rest, shown};

/// A number of two digits, a bin that parts may share, and a letter of the part's own.
pub fn parts() -> File {
    File::indexed("f", 4, Key::new(0, 2))
        .alternate(Key::new(2, 1).duplicates())
        .alternate(Key::new(3, 1).suppress(b'-'))
}

fn stocked(desk: &Desk) -> File {
    desk.open(desk.fill(parts().dynamic(), &["30Bx", "10By", "20Az", "40C-"]), Mode::InputOutput)
}

#[test]
fn sequential_access_keeps_keys_in_order() {
    let desk = Desk::new();
    let mut file = desk.open(parts(), Mode::Output);
    let written = ["20Aa", "10Ab", "20Ac", "30Ad", "40Ba"].map(|record| code(file.write(record)));
    assert_eq!(written, ["00", "21", "21", "02", "22"]);
    file.close().unwrap();
    let mut file = desk.open(file, Mode::Extend);
    assert_eq!([code(file.write("25Be")), code(file.write("35Be"))], ["21", "00"]);
    file.close().unwrap();
    let mut file = desk.open(file, Mode::InputOutput);
    assert_eq!([code(file.delete()), code(file.write("50Cf"))], ["43", "48"]);
    assert_eq!([next(&mut file), code(file.rewrite("21Aa"))], ["00 20Aa", "21"]);
    assert_eq!([next(&mut file), code(file.delete())], ["00 30Ad", "00"]);
    assert_eq!([next(&mut file), code(file.rewrite("35Af"))], ["00 35Be", "02"]);
    assert_eq!([next(&mut file), next(&mut file)], ["10", "46"]);
}

#[test]
fn duplicates_come_in_the_order_of_writing() {
    let desk = Desk::new();
    let mut file = stocked(&desk);
    assert_eq!([code(file.rewrite("20Bz")), code(file.rewrite("30Bw"))], ["02", "00"]);
    let mut area = *b"??B?";
    assert_eq!(shown(file.read_alternate(1, &mut area), &area), "02 30Bw");
    assert_eq!([next(&mut file), next(&mut file)], ["02 10By", "00 20Bz"]);
    file.delete_key("20").and(file.write("05B-")).unwrap();
    assert_eq!(rest(&mut file), [b"05B-", b"40C-"]);
    file.start(First, 2, 1, "").unwrap();
    assert_eq!(rest(&mut file), [b"30Bw", b"10By"]);
}

#[test]
fn a_refused_change_leaves_all_keys_alone() {
    let desk = Desk::new();
    let mut file = stocked(&desk);
    let outcomes = [file.write("50Dx"), file.rewrite("10Dz"), file.rewrite("11Dq")];
    assert_eq!(outcomes.map(code), ["22", "22", "23"]);
    assert_eq!([code(file.start(Equal, 1, 1, "??D?")), next(&mut file)], ["23", "46"]);
    assert_eq!([code(file.start(Equal, 0, 1, "1???")), next(&mut file)], ["00", "00 10By"]);
}

#[test]
fn a_program_must_describe_the_file_but_may_omit_alternate_keys() {
    let desk = Desk::new();
    drop(stocked(&desk));
    for mut other in [
        File::indexed("f", 5, Key::new(0, 2)),
        File::indexed("f", 4, Key::new(0, 3)),
        File::indexed("f", 4, Key::new(0, 2)).alternate(Key::new(2, 2)),
    ] {
        assert_eq!(code(other.open(&desk, Mode::InputOutput)), "39");
    }
    assert!(desk.warnings().contains("its records have 4 bytes, not 5"));
    let fewer = File::indexed("f", 4, Key::new(0, 2)).random();
    desk.open(fewer, Mode::InputOutput).write("50Aq").unwrap();
    let mut file = desk.open(parts(), Mode::Input);
    file.start(Equal, 1, 1, "??A?").unwrap();
    assert_eq!([next(&mut file), next(&mut file)], ["02 20Az", "00 50Aq"]);
}

#[test]
fn a_key_may_be_declared_unique_where_the_file_allows_duplicates() {
    let desk = Desk::new();
    drop(stocked(&desk));
    let strict = File::indexed("f", 4, Key::new(0, 2)).alternate(Key::new(2, 1)).dynamic();
    let mut file = desk.open(strict, Mode::InputOutput);
    let mut area = *b"??A?";
    assert_eq!(shown(file.read_alternate(1, &mut area), &area), "00 20Az");
    assert_eq!([next(&mut file), next(&mut file)], ["02 30Bx", "00 10By"]);
    let outcomes =
        [file.write("50Aq"), file.rewrite("40A-"), file.rewrite("10Bw"), file.write("50Dq")];
    assert_eq!(outcomes.map(code), ["22", "22", "00", "00"]);
    file.close().unwrap();

    // The other way round, the file could not hold what the program may write.
    let letter = Key::new(3, 1).suppress(b'-').duplicates();
    let mut lax = File::indexed("f", 4, Key::new(0, 2)).alternate(letter);
    assert_eq!(code(lax.open(&desk, Mode::InputOutput)), "39");
    let mut file = desk.open(lax, Mode::Input);
    file.start(First, 1, 1, "").unwrap();
    assert_eq!(next(&mut file), "00 50Dq");
}

#[cfg(unix)]
#[test]
fn open_output_keeps_the_owner_the_mode_and_the_links() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    let desk = Desk::new();
    let path = |name| desk.folder.path().join(name);
    symlink("real", path("f")).unwrap();
    desk.fill(parts(), &["10Aa"]);
    // Only the superuser can do this; for anyone else the test still covers the mode.
    let _ = chown(path("real"), Some(1234), Some(5678));
    fs::set_permissions(path("real"), Permissions::from_mode(0o640)).unwrap();
    let rights = || path("real").metadata().map(|file| (file.uid(), file.gid(), file.mode()));
    let before = rights().unwrap();
    desk.fill(parts(), &["20Bb"]);
    assert_eq!(rights().unwrap(), before);
    assert!(path("f").is_symlink());

    fs::hard_link(path("real"), path("other")).unwrap();
    desk.fill(parts(), &["30Cc"]);
    let other = File::indexed("other", 4, Key::new(0, 2));
    assert_eq!(rest(&mut desk.open(other, Mode::Input)), [b"30Cc"]);
    assert_eq!(fs::read_dir(desk.folder.path()).unwrap().count(), 3);
}

/// The records by record key, each with the step at which its alternate key was set.
type Model = BTreeMap<Vec<u8>, (Vec<u8>, usize)>;

const KEY_BYTES: [usize; 2] = [22, 2];

fn key_of(record: &[u8], key: usize) -> Vec<u8> {
    if key == 0 { [&record[4..24], &record[..2]].concat() } else { record[2..4].to_vec() }
}

/// What START and then reading on, or back, should give.
fn expected(model: &Model, relation: Relation, key: usize, wanted: &[u8]) -> Vec<Vec<u8>> {
    let mut records: Vec<_> = model.values().collect();
    records.sort_by_cached_key(|(record, step)| (key_of(record, key), *step));
    if matches!(relation, Less | LessOrEqual) {
        records.reverse();
    }
    let first = records.iter().position(|(record, _)| {
        let order = key_of(record, key)[..wanted.len()].cmp(wanted);
        match relation {
            Equal => order.is_eq(),
            Greater => order.is_gt(),
            GreaterOrEqual => order.is_ge(),
            Less => order.is_lt(),
            _ => order.is_le(),
        }
    });
    let onward = &records[first.unwrap_or(records.len())..];
    onward.iter().take(40).map(|(record, _)| record.clone()).collect()
}

#[test]
fn random_work_with_a_tiny_cache_agrees_with_a_map() {
    let desk = Desk::with(&[("REKINDLE_INDEX_MEMORY", "40K")]);
    let mut random = fastrand::Rng::with_seed(11);
    let file = File::indexed("f", 700, Key::new(4, 20).and(0, 2)).varying(24).dynamic().optional();
    let mut file = desk.open(file.alternate(Key::new(2, 2).duplicates()), Mode::InputOutput);
    let (mut model, mut area) = (Model::new(), [0; 700]);
    for step in 0..9000 {
        let mut record = vec![b" x"[random.usize(..2)]; random.usize(24..=700)];
        record[..24].fill(0);
        for at in [0, 1, 2, 3, 4, 23] {
            record[at] = [0, 1, b'a', 0xFE, 0xFF][random.usize(..5)];
        }
        let primary = key_of(&record, 0);
        let old = model.get(&primary).cloned();
        // The file grows and empties in turn.
        let deletions = if step / 1500 % 2 == 0 { 5 } else { 88 };
        match (random.u8(..100), old) {
            (0, _) => {
                file.close().unwrap();
                file = desk.open(file, Mode::InputOutput);
            }
            (1..5, _) => {
                let relation =
                    [Equal, Greater, GreaterOrEqual, Less, LessOrEqual][random.usize(..5)];
                let key = random.usize(..2);
                let length = random.usize(1..=KEY_BYTES[key]);
                let mut found = Vec::new();
                let mut outcome = file.start(relation, key, length, &record);
                while outcome.is_ok() && found.len() < 40 {
                    outcome = match relation {
                        Less | LessOrEqual => file.read_previous(&mut area),
                        _ => file.read(&mut area),
                    };
                    found.extend(
                        outcome.is_ok().then(|| area[..file.record_length() as usize].to_vec()),
                    );
                }
                let wanted = &key_of(&record, key)[..length];
                assert!(found == expected(&model, relation, key, wanted), "step {step}");
            }
            (roll, _) if roll < 5 + deletions => {
                assert_eq!(file.delete_key(&record).is_ok(), model.remove(&primary).is_some());
            }
            (_, Some((old, since))) => {
                assert_eq!(code(file.write(&record)), "22");
                file.rewrite(&record).unwrap();
                let since = if old[2..4] == record[2..4] { since } else { step };
                model.insert(primary, (record, since));
            }
            (_, None) => {
                let has_twin = model.values().any(|(other, _)| other[2..4] == record[2..4]);
                assert_eq!(code(file.write(&record)), if has_twin { "02" } else { "00" });
                model.insert(primary, (record, step));
            }
        }
    }
}
