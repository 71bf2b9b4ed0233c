use rekindle_runtime::cobol::{File, Mode, Relation};

use crate::{Desk, code, next, rest, shown};

fn at(file: &mut File, number: i64) -> &mut File {
    file.set_relative_key(number);
    file
}

fn with_records_2_4_and_12(desk: &Desk) -> File {
    let mut file = desk.open(File::relative("f", 2).dynamic(), Mode::Output);
    for number in [4, 12, 2] {
        at(&mut file, number).write(&format!("{number:02}")).unwrap();
    }
    file.close().unwrap();
    desk.open(file, Mode::InputOutput)
}

#[test]
fn slots_are_as_in_gnucobol_whose_last_may_be_short() {
    let desk = Desk::new();
    desk.put("f", b"\0\0\0\0\0\0\0\0\0\0\0\0\x02\0\0\0\0\0\0\0ab");
    let mut file = desk.open(File::relative("f", 4).varying(1), Mode::Extend);
    file.write("xyz").unwrap();
    assert_eq!(file.relative_key(), 3);
    file.close().unwrap();
    assert_eq!(&desk.get("f")[24..], b"\x03\0\0\0\0\0\0\0xyz ");
    assert_eq!(rest(&mut desk.open(file, Mode::Input)), [&b"ab"[..], b"xyz"]);
}

#[test]
fn keys_choose_slots() {
    let desk = Desk::new();
    let file = &mut with_records_2_4_and_12(&desk);
    assert_eq!([4, 0, i64::MAX].map(|n| code(at(file, n).write("xx"))), ["22", "24", "24"]);
    assert_eq!([3, 0, 99, 4].map(|n| code(at(file, n).rewrite("xx"))), ["23", "23", "23", "00"]);
    assert_eq!([2, 2].map(|n| code(at(file, n).delete())), ["00", "23"]);
    assert_eq!((next(file), file.relative_key()), ("00 xx".into(), 4));
    assert_eq!([code(at(file, 2).read_key(&mut [0; 2])), next(file)], ["23", "46"]);
    assert_eq!([code(at(file, 4).read_key(&mut [0; 2])), next(file)], ["00", "00 12"]);
}

#[test]
fn start_positions_for_either_direction() {
    use Relation::{Equal, First, Greater, GreaterOrEqual, Last, Less, LessOrEqual};
    let desk = Desk::new();
    let file = &mut with_records_2_4_and_12(&desk);
    let found = [Equal, Greater, GreaterOrEqual, Less, LessOrEqual, First, Last].map(|relation| {
        at(file, 4).start_relative(relation).unwrap();
        next(file)[3..].to_owned()
    });
    assert_eq!(found, ["04", "12", "04", "02", "04", "02", "12"]);
    assert_eq!(next(file), "10");
    let area = &mut [0; 2];
    let back = [(); 5].map(|()| shown(file.read_previous(area), area));
    assert_eq!(back, ["00 12", "00 04", "00 02", "10", "46"]);
    assert_eq!([code(at(file, 12).start_relative(Greater)), next(file)], ["23", "46"]);
}

#[test]
fn a_small_key_limits_sequential_access() {
    let desk = Desk::new();
    drop(with_records_2_4_and_12(&desk));
    let mut file = desk.open(File::relative("f", 2).key_digits(1), Mode::InputOutput);
    assert_eq!([code(file.delete()), code(file.write("xx"))], ["43", "48"]);
    assert_eq!([next(&mut file), code(file.delete())], ["00 02", "00"]);
    assert_eq!([(); 3].map(|()| next(&mut file)), ["00 04", "14", "46"]);
    file.close().unwrap();
    let mut file = desk.open(desk.fill(file, &["xx"; 9]), Mode::Extend);
    assert_eq!(code(file.write("xx")), "24");
}

#[test]
fn random_changes_agree_with_a_map() {
    let (desk, mut random) = (Desk::new(), fastrand::Rng::with_seed(3));
    let mut file = desk.open(File::relative("f", 500).random().optional(), Mode::InputOutput);
    let mut model = std::collections::BTreeMap::new();
    let mut number = 1;
    for _ in 0..8000 {
        number = if random.u8(..40) == 0 { random.i64(1..1500) } else { number + 1 };
        let (record, was_there) = (vec![random.u8(..); 500], model.contains_key(&number));
        file.set_relative_key(number);
        match random.u8(..4) {
            0 => assert_eq!(file.delete().is_ok(), model.remove(&number).is_some()),
            1 if was_there => {
                file.rewrite(&record).unwrap();
                model.insert(number, record);
            }
            _ => {
                assert_eq!(file.write(&record).is_ok(), !was_there);
                model.entry(number).or_insert(record);
            }
        }
    }
    file.close().unwrap();
    assert!(rest(&mut desk.open(file, Mode::Input)).into_iter().eq(model.into_values()));
}
