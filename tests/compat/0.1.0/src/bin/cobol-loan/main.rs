//! Works out the monthly payment on a loan, and prints what is
//! paid and what is left in each year.

mod source_map;
use rekindle_runtime::cobol::*;

#[derive(Storage)]
pub struct Terms {
    #[value(48000)]
    pub principal: Unsigned<9, 2>,
    #[value(dec!(0.0725))]
    pub yearly_rate: Unsigned<4, 4>,
    #[value(8)]
    pub years: Unsigned<2>,
}

#[record]
pub struct YearLine {
    pub out_year: edited!("ZZZ9"),
    pub out_charge: edited!("ZZZZ,ZZ9.99"),
    pub out_balance: edited!("Z(5),ZZ9.99CR"),
}

#[derive(Storage)]
pub struct Loan {
    pub unit: RunUnit,
    pub terms: Terms,
    pub monthly_rate: Unsigned<12, 12>,
    pub payment: Signed<9, 2>,
    pub balance: Signed<9, 2>,
    pub charge: Signed<9, 2>,
    pub year_charge: Signed<9, 2>,
    pub shown: edited!("$$$,$$9.99"),
    pub year_line: YearLine,
}

impl Loan {
    pub fn run(&mut self) -> Result<()> {
        self.monthly_rate.set_rounded(self.terms.yearly_rate / 12);
        self.payment.set_rounded(
            (self.terms.principal * self.monthly_rate).formula()
                / (
                    dec!(1).formula()
                        - (1 + self.monthly_rate).formula().pow(-12 * self.terms.years)
                ),
        );
        self.shown.set(self.payment);
        self.unit.display(("MONTHLY PAYMENT", self.shown))?;
        self.unit.display("YEAR   INTEREST     BALANCE")?;
        self.balance.set(self.terms.principal);
        for year_no in 1..=self.terms.years.to_i64() {
            self.year_charge.set(0);
            for _ in 0..12 {
                self.one_month();
            }
            self.year_line.out_year.set(year_no);
            self.year_line.out_charge.set(self.year_charge);
            self.year_line.out_balance.set(self.balance);
            self.unit.display(self.year_line)?;
        }
        Ok(())
    }

    /// Interest is charged before the payment is taken off.
    fn one_month(&mut self) {
        self.charge.set_rounded(self.balance * self.monthly_rate);
        self.balance += self.charge;
        self.year_charge += self.charge;
        self.balance -= self.payment;
    }
}

impl Program for Loan {
    const NAME: &str = "LOAN";

    fn unit(&mut self) -> &mut RunUnit {
        &mut self.unit
    }

    fn enter(&mut self, _: &mut Arguments) -> Result<()> {
        self.run()
    }
}

fn main() -> std::process::ExitCode {
    rekindle_runtime::main(&source_map::MAP, Loan::start)
}
