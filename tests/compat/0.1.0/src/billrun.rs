//! Bills each meter reading, and adds the bill to its account.

use rekindle_runtime::cobol::*;

use crate::copybooks::account::AccountRecord;
use crate::copybooks::bill::BillRecord;
use super::tariff::Tariff;

#[record]
pub struct Reading {
    pub reading_account: Zoned<6>,
    _filler_1: Text<1>,
    pub reading_value: Zoned<7>,
}

#[derive(Storage)]
pub struct Billrun {
    pub unit: RunUnit,
    #[value(File::line_sequential("READINGS", 14))]
    pub readings: File,
    #[value(File::indexed("ACCOUNTS", 43, Key::new(0, 6)).random())]
    pub accounts: File,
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
    pub reading: Reading,
    #[value(LOW_VALUES)]
    pub account_record: AccountRecord,
    #[value(LOW_VALUES)]
    pub bill_area: Text<60>,
    pub bill_record: BillRecord,
    pub refused: Unsigned<4>,
}

impl Billrun {
    pub fn run(&mut self) -> Result<()> {
        self.readings.open(&self.unit.host, Mode::Input)?;
        self.accounts.open(&self.unit.host, Mode::InputOutput)?;
        self.bills.open(&self.unit.host, Mode::Output)?;
        loop {
            if self.readings.read(&mut self.reading).at_end()? {
                self.readings.close()?;
                self.accounts.close()?;
                self.bills.close()?;
                if self.refused > 0 {
                    self.unit.return_code.set(4);
                }
                return Err(self.unit.stop_run());
            }
            self.account_record.account_number.set(self.reading.reading_account);
            if self.accounts.read_key(&mut self.account_record).invalid_key()? {
                self.refuse_reading()?;
            } else {
                self.bill_one()?;
            }
        }
    }

    fn bill_one(&mut self) -> Result<()> {
        self.bill_record.initialize();
        self.bill_record.bill_account.set(self.account_record.account_number);
        self.bill_record.bill_name.set(self.account_record.account_name);
        self.bill_record.bill_units.set(
            self.reading.reading_value - self.account_record.last_reading,
        );
        self.unit.call::<Tariff>([
            by_reference(&mut self.account_record), by_reference(&mut self.bill_record),
        ])?;
        self.bill_area.set(self.bill_record);
        self.bills.write(&self.bill_area)?;
        // The next bill starts from this reading.
        self.account_record.last_reading.set(self.reading.reading_value);
        self.account_record.account_balance += self.bill_record.bill_total;
        self.accounts.rewrite(&self.account_record)?;
        Ok(())
    }

    fn refuse_reading(&mut self) -> Result<()> {
        self.unit.display(("NO ACCOUNT ", self.reading.reading_account))?;
        self.refused += 1;
        Ok(())
    }
}

impl Program for Billrun {
    const NAME: &str = "BILLRUN";

    fn unit(&mut self) -> &mut RunUnit {
        &mut self.unit
    }

    fn enter(&mut self, _: &mut Arguments) -> Result<()> {
        self.run()
    }
}
