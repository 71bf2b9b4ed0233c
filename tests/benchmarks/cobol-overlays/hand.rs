//! The same job written directly in Rust, on slices of the message.

const SAMPLES: [[u8; 20]; 5] = [
    *b"P19991231-0004150GBP",
    *b"P20040229+0129995USD",
    *b"C4929104857362019   ",
    *b"P2011O4 5+0000100GBP",
    *b"S003012007450021110 ",
];

fn number(digits: &[u8]) -> i64 {
    digits.iter().fold(0, |n, digit| n * 10 + i64::from(digit & 15))
}

fn main() {
    let count: u32 = std::io::read_to_string(std::io::stdin()).unwrap().trim().parse().unwrap();
    let (mut seed, mut by_month, mut check_sum, mut refused) = (8_u64, [0_i64; 12], 0, 0);
    for _ in 0..count {
        seed = seed * 48271 % 2147483647;
        let message = SAMPLES[(seed % 5) as usize];
        match message[0] {
            b'P' if !message[1..9].iter().all(u8::is_ascii_digit) || number(&message[5..7]) > 12 => refused += 1,
            b'P' => {
                let paid = number(&message[10..17]) * if message[9] == b'-' { -1 } else { 1 };
                by_month[number(&message[5..7]) as usize - 1] += if &message[17..] == b"USD" { paid * 8 / 10 } else { paid };
                check_sum += number(&message[1..5]) + number(&message[7..9]);
            }
            b'C' => check_sum += message[1..17].chunks(1).zip(1..).map(|(digit, i)| number(digit) * i).sum::<i64>(),
            b'S' => check_sum += message[1..19].chunks(3).map(number).sum::<i64>(),
            _ => {}
        }
    }
    let money = |cents: i64| format!("{}{:013}.{:02}", if cents < 0 { '-' } else { '+' }, cents.abs() / 100, cents.abs() % 100);
    println!("{} {}\n{check_sum:015} {refused:09}", money(by_month[1]), money(by_month[11]));
}
