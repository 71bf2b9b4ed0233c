//! Lists the month's bills, with their sum.

use rekindle_runtime::cobol::*;

use crate::copybooks::bill::BillRecord;

#[derive(Storage)]
pub struct Register {
    pub unit: RunUnit,
    #[value(
        File::sequential("BILLS", 60)
            .layout(&[
                Span::packed(37, 4).times(2, 9),
                Span::packed(41, 5).times(2, 9),
                Span::packed(55, 5),
            ])
    )]
    pub bills: File,
    #[value(LOW_VALUES)]
    pub bill_record: BillRecord,
    pub today: Unsigned<8>,
    pub billed: Signed<11, 2>,
    pub shown: edited!("Z,ZZZ,ZZ9.99"),
}

impl Register {
    pub fn run(&mut self) -> Result<()> {
        self.today.set_text(self.unit.date_with_century());
        self.unit.display(("BILLS OF ", self.today))?;
        self.bills.open(&self.unit.host, Mode::Input)?;
        loop {
            if self.bills.read(&mut self.bill_record).at_end()? {
                self.bills.close()?;
                self.shown.set(self.billed);
                self.unit.display(("       IN ALL                  ", self.shown))?;
                return Ok(());
            }
            self.shown.set(self.bill_record.bill_total);
            self.unit.display((
                self.bill_record.bill_account, " ", self.bill_record.bill_name, self.shown,
            ))?;
            self.billed += self.bill_record.bill_total;
        }
    }
}

impl Program for Register {
    const NAME: &str = "REGISTER";

    fn unit(&mut self) -> &mut RunUnit {
        &mut self.unit
    }

    fn enter(&mut self, _: &mut Arguments) -> Result<()> {
        self.run()
    }
}
