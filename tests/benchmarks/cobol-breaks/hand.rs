//! The same job written directly in Rust, with the same bytes in the report.

use std::fs::File;
use std::io::{BufWriter, Write};

fn put_number(out: &mut [u8], mut n: u64) {
    for digit in out.iter_mut().rev() {
        *digit = if n == 0 { b' ' } else { b'0' + (n % 10) as u8 };
        n /= 10;
    }
}

fn put_money(out: &mut [u8], cents: u64) {
    out.fill(b' ');
    let mut at = out.len() - 3;
    out[at..].copy_from_slice(&[b'.', b'0' + (cents / 10 % 10) as u8, b'0' + (cents % 10) as u8]);
    let mut whole = cents / 100;
    for place in 0.. {
        if place > 0 && place % 3 == 0 {
            at -= 1;
            out[at] = b',';
        }
        at -= 1;
        out[at] = b'0' + (whole % 10) as u8;
        whole /= 10;
        if whole == 0 {
            break;
        }
    }
}

fn main() -> std::io::Result<()> {
    let count: u64 = std::io::read_to_string(std::io::stdin())?.trim().parse().unwrap();
    let mut listing = BufWriter::with_capacity(1 << 16, File::create("sales.txt")?);
    let (mut line, mut seed, mut region, mut branch) = ([b'\n'; 39], 5_u64, 1, 1);
    let (mut branch_total, mut region_total, mut grand_total) = (0, 0, 0);
    let mut print = |line: &mut [u8; 39], title: &[u8; 8], units: u64, cents: u64| {
        line[..8].copy_from_slice(title);
        put_number(&mut line[15..20], units);
        put_money(&mut line[20..38], cents);
        listing.write_all(line)
    };
    for sale in 0..=count {
        let mut units = 0;
        if sale < count {
            seed = seed * 48271 % 2147483647;
            units = seed % 90 + 1;
            let cents = (units * 12345 + 5) / 10;
            branch_total += cents;
            put_number(&mut line[8..12], region);
            put_number(&mut line[12..15], branch);
            print(&mut line, b"        ", units, cents)?;
        }
        if units > 85 || sale == count {
            print(&mut line, b"BRANCH  ", 0, branch_total)?;
            region_total += std::mem::take(&mut branch_total);
            branch += 1;
        }
        if branch > 40 || sale == count {
            print(&mut line, b"REGION  ", 0, region_total)?;
            grand_total += std::mem::take(&mut region_total);
            (branch, region) = (1, region + 1);
        }
    }
    put_money(&mut line[20..38], grand_total);
    std::io::stdout().write_all(&line)?;
    listing.flush()
}
