//! What a typed call of COBOL costs beyond the routine's own work: `cargo bench -p rekindle-macros`.
//!
//! Each routine is timed through `Instance`, and as the bare method that the translator wrote. It
//! fails if the difference reaches 50 ns, or if a call allocates.

use std::hint::black_box;
use std::process::ExitCode;
use std::time::Instant;

use rekindle_macros::cobol;
use rekindle_runtime::Host;
use rekindle_runtime::cobol::{Field, Packed, Program, RunUnit, Text, dec};

const MOST_NANOSECONDS: f64 = 50.0;
const CALLS: u32 = 200_000;
const ROUNDS: usize = 50;

cobol!(mod pricing, file = "../samples/embedding/legacy/pricing.cbl");
cobol! { mod count {
    PROGRAM-ID. COUNTING.
    DATA DIVISION.
    LINKAGE SECTION.
    01 TOTAL BINARY-DOUBLE.
    PROCEDURE DIVISION USING TOTAL.
        ADD 1 TO TOTAL.
} }

/// The time of one call in the quickest round, in nanoseconds, and the allocations of all.
fn measure(mut call: impl FnMut()) -> (f64, u64) {
    let mut quickest = f64::INFINITY;
    let allocated = allocation_counter::measure(|| {
        for _ in 0..ROUNDS {
            let start = Instant::now();
            (0..CALLS).for_each(|_| call());
            quickest = quickest.min(start.elapsed().as_secs_f64());
        }
    });
    (quickest * 1e9 / f64::from(CALLS), allocated.count_total)
}

fn report(name: &str, (bare, _): (f64, u64), (typed, allocations): (f64, u64)) -> bool {
    let cost = typed - bare;
    println!("{name:<8} {bare:>8.1} {typed:>8.1} {cost:>8.1} {allocations:>12}");
    cost < MOST_NANOSECONDS && allocations == 0
}

fn supply_tariff(unit: &mut RunUnit) {
    unit.register("TARIFF", |arguments, unit| {
        let (_, rate): (&mut Text<5>, &mut Packed<5, 3>) = arguments.records(unit)?;
        rate.set(black_box(dec!(0.685)));
        Ok(())
    });
}

fn main() -> ExitCode {
    let host = Host::standard();
    println!("routine   bare ns typed ns  cost ns  allocations");

    let (mut bare, mut typed) = (count::Counting::new(&host), count::Instance::new(&host));
    let mut total = Default::default();
    let counting_is_cheap = report(
        "count",
        measure(|| black_box(&mut bare).run(black_box(&mut total)).unwrap()),
        measure(|| _ = black_box(&mut typed).run(black_box(&mut total)).unwrap()),
    );
    assert_eq!(total, 2 * i64::from(CALLS) * ROUNDS as i64);

    let (mut bare, mut typed) = (pricing::Pricing::new(&host), pricing::Instance::new(&host));
    supply_tariff(&mut bare.unit);
    supply_tariff(&mut typed.unit);
    let mut quote = pricing::FreightQuote::default();
    quote.weight_kg.set(120);
    let pricing_is_cheap = report(
        "pricing",
        measure(|| black_box(&mut bare).run(black_box(&mut quote)).unwrap()),
        measure(|| _ = black_box(&mut typed).run(black_box(&mut quote)).unwrap()),
    );
    assert_eq!(quote.price, dec!(82.20));

    if counting_is_cheap && pricing_is_cheap { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
