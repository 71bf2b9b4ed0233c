//! The same report, as one would write it in Rust.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};

fn number(field: &[u8]) -> f64 {
    std::str::from_utf8(field).unwrap().trim().parse().unwrap()
}

/// Cuts to whole cents, forgiving the error of binary fractions.
fn cents(amount: f64) -> u64 {
    (amount * 100.0 + 1e-6) as u64
}

/// Writes `value` at the right of a blank field, with `places` of its digits after a point.
fn put(field: &mut [u8], mut value: u64, places: usize, is_dollars: bool) {
    let mut at = field.len();
    let mut push = |byte| {
        at -= 1;
        field[at] = byte;
    };
    let mut written = 0;
    while value > 0 || written <= places {
        if written == places && places > 0 {
            push(b'.');
        } else if is_dollars && written > places && (written - places) % 3 == 0 {
            push(b',');
        }
        push(b'0' + (value % 10) as u8);
        (value, written) = (value / 10, written + 1);
    }
    if is_dollars {
        push(b'$');
    }
}

fn main() -> io::Result<()> {
    let parts = fs::read("PARTS.DA")?;
    let (parts, _) = parts.as_chunks::<40>();
    let mut orders = BufReader::with_capacity(1 << 16, File::open("ORDERS.DA")?);
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let (mut order, mut total) = (Vec::new(), 0.0);
    loop {
        order.clear();
        if orders.read_until(b'\n', &mut order)? == 0 {
            return out.flush();
        }
        let mut line = [b' '; 60];
        let mut length = line.len();
        if order.starts_with(b"TOTAL") {
            line[..5].copy_from_slice(b"Total");
            put(&mut line[39..], total as u64, 0, true);
        } else if let Ok(found) = parts.binary_search_by(|part| part[..10].cmp(&order[9..19])) {
            let part = &parts[found];
            let (quantity, price) = (number(&order[20..24]), number(&part[31..39]));
            let amount = quantity * price * if quantity >= 100.0 { 0.95 } else { 1.0 };
            total += amount;
            line[..8].copy_from_slice(&order[..8]);
            line[9..28].copy_from_slice(&part[11..30]);
            put(&mut line[29..34], quantity as u64, 0, false);
            put(&mut line[35..44], cents(price), 2, false);
            put(&mut line[45..], cents(amount), 2, true);
        } else {
            line[..8].copy_from_slice(&order[..8]);
            line[9..21].copy_from_slice(b"unknown part");
            length = 21;
        }
        out.write_all(&line[..length])?;
        out.write_all(b"\n")?;
    }
}
