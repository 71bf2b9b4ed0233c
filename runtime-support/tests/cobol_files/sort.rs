use std::cmp::Ordering;

use fastrand::Rng;
use rekindle_runtime::cobol::{File, Key, Mode, Outcome, SortFile, SortKey};

use crate::{Desk, code, rest};

fn sorted(desk: &Desk, mut work: SortFile, keys: &[SortKey], records: &[Vec<u8>]) -> Vec<Vec<u8>> {
    work.begin(desk, keys);
    for record in records {
        work.release(record).unwrap();
    }
    let (mut area, mut output) = ([0; 100], Vec::new());
    while !work.read(&mut area).at_end().unwrap() {
        output.push(area[..work.record_length() as usize].to_vec());
    }
    output
}

/// A number of four digits in each of the forms of a key.
fn forms(is_negative: bool, magnitude: i16) -> Vec<(SortKey, Vec<u8>)> {
    let digits = format!("{magnitude:04}").into_bytes();
    let punched = |at: usize| {
        let mut digits = digits.clone();
        digits[at] |= u8::from(is_negative) << 6;
        digits
    };
    let sign: &[u8] = if is_negative { b"-" } else { b"+" };
    let value = if is_negative { -magnitude } else { magnitude };
    let packed = format!("{magnitude}{}", if is_negative { 'D' } else { 'C' });
    let packed = u32::from_str_radix(&packed, 16).unwrap().to_be_bytes();
    let float = f64::from(magnitude) / if is_negative { -3.0 } else { 3.0 };
    let raised = i32::from(value) + 32768;
    vec![
        (SortKey::zoned(0, 5), format!("{raised:05}").into()),
        (SortKey::zoned(0, 4).signed(), punched(3)),
        (SortKey::zoned(0, 5).signed(), [b"0", &*punched(3)].concat()),
        (SortKey::zoned(0, 4).leading(), punched(0)),
        (SortKey::zoned(0, 5).separate(), [&digits, sign].concat()),
        (SortKey::zoned(0, 5).leading().separate(), [sign, &digits].concat()),
        (SortKey::packed(0, 3), packed[1..].into()),
        (SortKey::binary(0, 2), (raised as u16).to_be_bytes().into()),
        (SortKey::binary(0, 2).signed(), value.to_be_bytes().into()),
        (SortKey::binary(0, 2).signed().little_endian(), value.to_le_bytes().into()),
        (SortKey::float(0, 4), (float as f32).to_le_bytes().into()),
        (SortKey::float(0, 8), float.to_le_bytes().into()),
    ]
}

#[test]
fn numbers_of_every_form_sort_by_value_and_zero_has_no_sign() {
    let (desk, mut random) = (Desk::new(), Rng::with_seed(5));
    let mut number = |_| (random.bool(), random.i16(0..10000) / 10_i16.pow(random.u32(..5)));
    let numbers: Vec<_> = (0..250).map(&mut number).collect();
    for (form, (key, _)) in forms(false, 0).into_iter().enumerate() {
        let record = |(&(is_negative, magnitude), serial): (_, u8)| {
            [forms(is_negative, magnitude).swap_remove(form).1, vec![serial]].concat()
        };
        let records: Vec<_> = numbers.iter().zip(0..).map(record).collect();
        for (key, direction) in [(key, 1), (key.descending(), -1)] {
            let mut order: Vec<_> = (0..numbers.len()).collect();
            order
                .sort_by_key(|&n| numbers[n].1 * if numbers[n].0 { -direction } else { direction });
            let work = SortFile::new("W", records[0].len());
            let output = sorted(&desk, work, &[key], &records);
            assert!(output.iter().eq(order.iter().map(|&n| &records[n])), "{key:?}");
        }
    }
}

#[test]
fn long_keys_sort_stably_in_memory_and_through_runs() {
    static BACKWARDS: [u8; 256] = {
        let (mut weights, mut code) = ([0; 256], 0);
        while code < 256 {
            weights[code] = !(code as u8);
            code += 1;
        }
        weights
    };
    let keys = [SortKey::text(4, 14), SortKey::text(18, 20).collated(&BACKWARDS)];
    let compare = |one: &Vec<u8>, other: &Vec<u8>| -> Ordering {
        one[4..18].cmp(&other[4..18]).then(other[18..38].cmp(&one[18..38]))
    };
    for (memory, count, min) in [("64M", 20_000, 38), ("16K", 3000, 38), ("16K", 3000, 60)] {
        let (desk, mut random) =
            (Desk::with(&[("REKINDLE_SORT_MEMORY", memory)]), Rng::with_seed(9));
        let record = |serial: u32| {
            let mut record = serial.to_le_bytes().to_vec();
            record.resize(random.usize(min..=60), b'.');
            [4, 15, 16, 27, 37].iter().for_each(|&at| record[at] = random.u8(..4));
            record
        };
        let mut records: Vec<_> = (0..count).map(record).collect();
        let work = SortFile::new("W", 60);
        let output =
            sorted(&desk, if min < 60 { work.varying(min) } else { work }, &keys, &records);
        records.sort_by(compare);
        assert!(output == records, "{memory}");
    }
}

#[test]
fn using_and_giving_fit_records_to_each_file() {
    let desk = Desk::new();
    let mut first = desk.fill(File::line_sequential("a", 4), &["c1", "a1xx"]);
    let mut second = desk.fill(File::sequential("b", 2), &["a2", "b2"]);
    let mut numbered = File::relative("r", 4).random();
    let mut keyed = File::indexed("i", 2, Key::new(0, 2)).dynamic();
    let mut work = SortFile::new("W", 3);
    work.begin(&desk, &[SortKey::text(0, 1)]);
    work.using(&mut first).and(work.using(&mut second)).unwrap();
    work.giving([&mut first, &mut numbered, &mut keyed]).unwrap();
    assert_eq!(desk.get("a"), b"a1x\na2\nb2\nc1\n");
    assert_eq!(rest(&mut desk.open(numbered, Mode::Input)).concat(), b"a1x a2  b2  c1  ");
    assert_eq!(rest(&mut desk.open(keyed, Mode::Input)).concat(), b"a1a2b2c1");
}

#[test]
fn a_sort_that_cannot_spill_fails_and_leaves_its_output_alone() {
    let desk = Desk::with(&[("REKINDLE_SORT_MEMORY", "16K"), ("TMPDIR", "nowhere")]);
    let mut file = desk.fill(File::sequential("f", 100), &["x"; 500]);
    let mut work = SortFile::new("W", 100);
    assert_eq!([code(work.release("x")), code(work.read(&mut [0]))], ["48", "47"]);
    work.begin(&desk, &[SortKey::text(0, 1)]);
    assert_eq!([code(work.using(&mut file)), code(work.giving([&mut file]))], ["30", "30"]);
    assert!(desk.warnings().contains("nowhere"));
    assert_eq!(desk.get("f").len(), 50_000);
}
