//! The same job written directly in Rust, with the same bytes in all three files.

use std::fs::File;
use std::io::{BufReader, BufWriter, Read, Write};

fn put_digits(out: &mut [u8], mut n: u64) {
    for digit in out.iter_mut().rev() {
        *digit = b'0' + (n % 10) as u8;
        n /= 10;
    }
}

fn put_packed(out: &mut [u8], mut n: u64) {
    let mut packed = 0xC_u64;
    for nibble in 1..12 {
        packed |= (n % 10) << (4 * nibble);
        n /= 10;
    }
    out.copy_from_slice(&packed.to_be_bytes()[2..]);
}

fn main() -> std::io::Result<()> {
    let count: u64 = std::io::read_to_string(std::io::stdin())?.trim().parse().unwrap();
    let create = |name| File::create(name).map(|file| BufWriter::with_capacity(1 << 16, file));
    let open = |name| File::open(name).map(|file| BufReader::with_capacity(1 << 16, file));
    let (mut old, mut postings) = (create("old.dat")?, create("postings.dat")?);
    let (mut master, mut posting, mut seed) = ([b' '; 46], [0; 16], 31_u64);
    for key in 1..=count {
        put_digits(&mut master[..8], key);
        posting[..8].copy_from_slice(&master[..8]);
        master[8..22].copy_from_slice(b"HARBOUR SUPPLY");
        put_packed(&mut master[38..44], 25000);
        master[44..].fill(0);
        old.write_all(&master)?;
        for _ in 0..2 {
            seed = seed * 48271 % 2147483647;
            posting[8] = if seed > 900_000_000 { b'D' } else { b'W' };
            put_digits(&mut posting[9..], seed % 40000);
            postings.write_all(&posting)?;
        }
    }
    old.flush()?;
    postings.flush()?;
    let (mut old, mut postings, mut new) = (open("old.dat")?, open("postings.dat")?, create("new.dat")?);
    let (mut total, mut refused) = (0, 0);
    let mut has_posting = postings.read_exact(&mut posting).is_ok();
    while old.read_exact(&mut master).is_ok() {
        let pairs = master[38..43].iter().fold(0, |n, b| n * 100 + u64::from(b >> 4) * 10 + u64::from(b & 15));
        let mut balance = pairs * 10 + u64::from(master[43] >> 4);
        let mut entries = u16::from_be_bytes([master[44], master[45]]);
        while has_posting && posting[..8] == master[..8] {
            let amount = posting[9..].iter().fold(0, |n, b| n * 10 + u64::from(b & 15));
            match posting[8] {
                b'D' => balance += amount,
                _ if amount > balance => refused += 1,
                _ => balance -= amount,
            }
            entries += 1;
            has_posting = postings.read_exact(&mut posting).is_ok();
        }
        total += balance;
        put_packed(&mut master[38..44], balance);
        master[44..].copy_from_slice(&entries.to_be_bytes());
        new.write_all(&master)?;
    }
    println!("{:013}.{:02} {refused:09}", total / 100, total % 100);
    new.flush()
}
