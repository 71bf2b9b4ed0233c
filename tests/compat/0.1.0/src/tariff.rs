//! Prices a bill's units in two bands.

use rekindle_runtime::cobol::*;

use crate::copybooks::account::AccountRecord;
use crate::copybooks::bill::BillRecord;

#[derive(Storage)]
pub struct Tariff {
    pub unit: RunUnit,
    pub allowance: Unsigned<7>,
}

impl Tariff {
    pub fn run(
        &mut self, account_record: &mut AccountRecord, bill_record: &mut BillRecord,
    ) -> Result<()> {
        if account_record.is_trade() {
            self.allowance.set(500);
        } else {
            self.allowance.set(40);
        }
        bill_record.bill_band[1].band_units.set(
            function::min([bill_record.bill_units.value(), self.allowance.value()]),
        );
        let operand = bill_record.bill_units - bill_record.bill_band[1].band_units;
        bill_record.bill_band[2].band_units.set(operand);
        let operand = bill_record.bill_band[1].band_units * dec!(0.815);
        bill_record.bill_band[1].band_amount.set_rounded(operand);
        let operand = bill_record.bill_band[2].band_units * dec!(1.275);
        bill_record.bill_band[2].band_amount.set_rounded(operand);
        bill_record.bill_total.set(
            bill_record.bill_band[1].band_amount + bill_record.bill_band[2].band_amount,
        );
        Ok(())
    }

    /// The drought surcharge was withdrawn.
    pub fn add_surcharge(&mut self, bill_record: &mut BillRecord) {
        bill_record.bill_total += dec!(12.50);
    }
}

impl Program for Tariff {
    const NAME: &str = "TARIFF";

    fn unit(&mut self) -> &mut RunUnit {
        &mut self.unit
    }

    fn enter(&mut self, arguments: &mut Arguments) -> Result<()> {
        let (account_record, bill_record) = arguments.records(&self.unit)?;
        self.run(account_record, bill_record)
    }
}
