use std::fmt::Write;

fn cents(value: f64) -> f64 {
    let scaled = value * 100.0;
    (scaled + 0.499_999_999_999_999_94_f64.copysign(scaled)) as i64 as f64 / 100.0
}

fn fee(amount: f64) -> f64 {
    if amount < 0.0 {
        cents(0.25 - amount * 0.004)
    } else if amount > 500.0 {
        1.5
    } else {
        cents(amount * 0.003)
    }
}

fn main() {
    let (mut seed, mut fees, mut checks) = (42_u64, 0.0, 0_u64);
    let (mut balances, mut code) = ([0.0; 1000], String::new());
    for _ in 0..3_000_000 {
        seed = (seed * 1105 + 12345) % 65537;
        let account = (seed as f64 / 65.7 + 0.5) as usize;
        let amount = cents((seed as f64 - 30000.0) / 37.0);
        let fee = fee(amount);
        balances[account] = cents(balances[account] + amount - fee);
        fees = cents(fees + fee);
        if seed < 16384 {
            code.clear();
            write!(code, "AC-{}", seed * 61 + 1_000_000).unwrap();
            for (digit, place) in code.bytes().zip(1..).skip(3) {
                checks += u64::from(digit - b'0') * place;
            }
        }
    }
    let balance = cents(balances.iter().sum());
    println!("balance {balance:.2} fees {fees:.2} checks {checks}.00");
}
