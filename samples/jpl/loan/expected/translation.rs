// `mod source_map` is below.
use rekindle_runtime::jpl::*;
use rekindle_runtime::{Host, Result};

pub struct Loan {
    /// The console and the screen, and where Rust functions are registered.
    pub jpl: Jpl,
}

impl Loan {
    pub fn new(host: &Host) -> Self {
        Self { jpl: Jpl::new(host) }
    }

    pub fn run(&mut self) -> Result<()> {
        self.loan()
    }

    /// Prints the repayment schedule of a loan for a delivery van.
    pub fn loan(&mut self) -> Result<()> {
        let mut principal = 0.0_f64;
        let mut rate = 0.0_f64;
        let mut months = 0.0_f64;
        let mut payment = 0.0_f64;
        principal.set(18000.0);
        rate.set(9.5);
        months.set(6.0);
        payment.set_exact(self.payment(principal, rate, months)?);
        let text = format!(
            "Loan of {} at {}% over {} months",
            fixed(principal, 0),
            fixed(rate, 1),
            fixed(months, 0),
        );
        self.jpl.emsg(&text)?;
        let mut interest = 0.0_f64;
        let mut balance = 0.0_f64;
        let mut total = BLANK;
        let mut line = String::new();
        let mut shown = 0.0_f64;
        let mut paid = 0.0_f64;
        let mut owing = 0.0_f64;
        balance.set(principal);
        self.jpl.emsg("Month  Interest    Balance")?;
        for month in counting(1.0..=months) {
            interest.set(balance * rate / 1200.0);
            total.set(total + interest);
            // The last payment clears what rounding has left.
            if month == months {
                payment.set(balance + interest);
            }
            balance.set(balance + interest - payment);
            shown.set_rounded(month, 0);
            paid.set(interest);
            owing.set(balance);
            line.set(
                format!("{} {} {}", padded(shown, 5, 0), padded(paid, 9, 2), padded(owing, 10, 2)),
            );
            self.jpl.emsg(&line)?;
        }
        let text = format!("Interest in all: {}", unless_blank(total, fixed(total, 2)));
        self.jpl.emsg(&text)?;
        let mut days = 0.0_f64;
        days.set_rounded("12/02/85".date() - "06/03/85".date(), 0);
        if self.jpl.query("Show the term in days?")? {
            self.jpl.emsg(&format!("The loan runs for {} days.", fixed(days, 0)))?;
        }
        Ok(())
    }

    /// Returns the level monthly payment of a loan.
    pub fn payment(&mut self, principal: f64, rate: f64, months: f64) -> Result<f64> {
        let mut growth = 0.0_f64;
        let mut payment = 0.0_f64;
        if rate == 0.0 {
            payment.set(divide(principal, months));
        } else {
            growth.set_rounded(power(1.0 + rate / 1200.0, months), 8);
            payment.set(divide(principal * rate / 1200.0 * growth, growth - 1.0));
        }
        Ok(payment)
    }
}

fn main() -> std::process::ExitCode {
    rekindle_runtime::main(&source_map::MAP, |host| Loan::new(host).run())
}

mod source_map {
//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["loan.jpl", "payment.jpl"],
    &[
        ("main.rs", "
            25:0=0:3 26:0=0:4 27:0=0:5 28:0=0:8 29:0=0:10 43:0=0:14
            44:0=0:15 45:0=0:16 46:0=0:18 47:0=0:19 49:0=0:21 50:0=0:22
            52:0=0:23 53:0=0:24 54:0=0:25 55:0=0:26 56:0=0:27 59:0=0:28
            61:0=0:30 64:0=0:33 65:0=0:34 66:0=0:35 70:0= 75:0=1:5
            76:0=1:6 78:0=1:9 79:0=1:10 81:0=1:12 84:0="),
    ],
);
}
