use rekindle_runtime::cobol::*;

use crate::{fault, shown};

#[record]
pub struct Line {
    #[value(12)]
    pub quantity: Zoned<3>,
    #[value("-")]
    _dash: Text<1>,
    /// A comment stays with its field.
    #[value(dec!(-1.5))]
    price: SignedPacked<5, 2>,
}

#[record]
struct Order {
    #[value(all("ab"))]
    code: Text<3>,
    lines: Table<Line, 2>,
    #[value(7)]
    counts: Table<Table<Zoned<1>, 2>, 2>,
    #[value(text = SPACES)]
    blank: Zoned<2>,
    #[value(number = 5)]
    total: edited!("Z9.9"),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Kind {
    #[default]
    Plain,
    Urgent,
}

#[derive(Storage)]
struct Program {
    #[value(20261)]
    seed: Unsigned<10>,
    #[value(true)]
    ready: bool,
    #[value(1)]
    index: i64,
    #[value(Kind::Urgent)]
    kind: Kind,
    #[value(Table::filled(Kind::Urgent))]
    kinds: Table<Kind, 2>,
    #[value("x")]
    names: HeapTable<Text<2>, 3>,
    #[value("kept")]
    _filler: Text<4>,
    order: Order,
}

#[test]
fn a_record_starts_with_its_values() {
    let line = b"012-\x00\x15\x0D";
    assert_eq!(Order::default().as_bytes(), [b"aba", &line[..], line, b"7777   5.0"].concat());
}

#[test]
fn initialize_leaves_filler_and_foreign_types() {
    let mut program = Program::default();
    assert_eq!(shown((program.seed, program.index, &program.names[3])), "0000020261+000000001x ");
    assert!(program.ready);
    program.initialize();
    assert_eq!(shown((program.seed, program.index, &program.names[3])), "0000000000+000000000  ");
    assert_eq!(
        (program.ready, program.kind, program.kinds[2]),
        (false, Kind::Urgent, Kind::Urgent)
    );
    assert_eq!(program._filler, "kept");
    assert_eq!(program.order.lines[2], b"000-\x00\x00\x0C");
    assert_eq!(program.order.total, " 0.0");
}

#[test]
fn views_and_parts_share_the_bytes() {
    let mut order = Order::default();
    order.view_mut::<Table<Zoned<1>, 3>>()[2].set(4);
    assert_eq!(order.code, "a4a");
    order[part(4, 3)].set("345");
    assert_eq!(order.lines[1].quantity, 345);
    order.set(order.code);
    assert!(order[rest(4)] == SPACES);
    assert_eq!(fault(|| *order.code.view::<Line>()), "an item of 3 bytes is used as one of 7");
}

#[test]
fn a_bad_subscript_or_part_names_the_value() {
    let order = Order::default();
    assert_eq!(fault(|| order.lines[0]), "subscript 0 is outside 1 to 2");
    assert_eq!(fault(|| order.lines[Signed::<3>::new(3)]), "subscript 3 is outside 1 to 2");
    assert_eq!(fault(|| order.lines.first(3).len()), "the number of entries, 3, is outside 0 to 2");
    let code = order.code;
    assert_eq!(fault(|| code[rest(4)].len()), "reference modification starts at 4, outside 1 to 3");
    assert_eq!([code[part(2, 0)].len(), code[part(4, 0)].len()], [0, 0]);
    for length in [-1, 3, i64::MIN] {
        let message = format!("reference modification from 2 has length {length}, outside 0 to 2");
        assert_eq!(fault(|| code[part(2, length)].len()), message);
    }
}

#[test]
fn a_large_record_is_never_on_the_stack() {
    #[record]
    struct Ledger {
        #[value("z")]
        pages: Table<Text<1000>, 4000>,
    }
    let small_stack = std::thread::Builder::new().stack_size(128 << 10);
    let run = || Large::<Ledger>::default().clone().pages[4000] == "z";
    assert!(small_stack.spawn(run).unwrap().join().unwrap());
}

#[test]
fn a_large_record_moves_along_a_region_without_copying_it() {
    let mut memory = Memory::default();
    let start = memory.allocate(1);
    // With a copy at each step, this would move ten terabytes.
    for step in 0..1_000_000 {
        let window: Based<Text<10_000_000>> = memory.based(start.offset(step));
        memory[window][part(1, 1)].set("x");
    }
    assert_eq!((memory.content_length(start), memory.room(start)), (1_000_000, 10_999_999));
}

#[test]
fn search_all_probes_as_gnucobol_does() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let mut table = Table::<i64, 12>::default();
        table.iter_mut().for_each(|entry| *entry = random.i64(0..6));
        let (count, wanted) = (random.i64(0..=12), random.i64(0..6));
        table.sort_by(count, |a, b| a.compare(*b));
        let (mut head, mut tail, mut expected) = (0, count + 1, None);
        while head < tail - 1 && expected.is_none() {
            let middle = (head + tail) / 2;
            match table[middle].cmp(&wanted) {
                std::cmp::Ordering::Less => head = middle,
                std::cmp::Ordering::Equal => expected = Some(middle),
                std::cmp::Ordering::Greater => tail = middle,
            }
        }
        assert_eq!(table.search_all(count, |entry| entry.compare(wanted)), expected);
    }
}

#[test]
fn statements_read_as_they_are_emitted() {
    let (mut seed, mut balance) = (Unsigned::<10>::new(20261), Signed::<13, 2>::default());
    let (mut rate, mut charge) = (Signed::<6, 5>::default(), SignedPacked::<11, 2>::default());
    let mut dollars = <edited!("$$$,$$9.99CR")>::default();
    seed.set((seed * 48271).modulo(2147483647));
    balance.set(50000 + seed / 5000);
    rate.set(dec!(0.02) + seed / 40000000000);
    charge.set_rounded(balance * rate / 12);
    balance += charge;
    balance -= 1;
    dollars.set(-charge);
    assert!(1 < balance && balance / 2 > 1 && 2 * balance.value() == balance.wide() * 2);
    assert_eq!(shown((balance, " ", rate, &dollars)), "+00000246512.50 +0.04445   $909.76CR");
}
