mod source_map;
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
