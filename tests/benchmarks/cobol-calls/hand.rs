//! The same job written directly in Rust, with the two routines kept as real calls.

struct Order {
    quantity: u64,
    unit_price: u64,
    zone: u8,
}

#[inline(never)]
fn add_tax(zone: &u8, due: &mut u64) {
    if *zone == b'H' {
        *due = (*due * 1175 + 500) / 1000;
    }
}

#[inline(never)]
fn price(order: &Order, due: &mut u64) {
    *due = order.quantity * order.unit_price;
    if order.quantity >= 100 {
        *due = (*due * 93 + 50) / 100;
    }
    add_tax(&order.zone, due);
}

fn main() {
    let count: u32 = std::io::read_to_string(std::io::stdin()).unwrap().trim().parse().unwrap();
    let (mut seed, mut due, mut total) = (17_u64, 0, 0);
    for _ in 0..count {
        seed = seed * 48271 % 2147483647;
        let zone = if seed > 700_000_000 { b'H' } else { b'X' };
        price(&Order { quantity: seed % 200 + 1, unit_price: seed / 100_000, zone }, &mut due);
        total += due;
    }
    println!("{:015}.{:02}", total / 100, total % 100);
}
