//! The records of BILL.cpy.

use rekindle_runtime::cobol::*;

/// What one account owes for the month.
#[record]
pub struct BillRecord {
    pub bill_account: Zoned<6>,
    pub bill_name: Text<24>,
    pub bill_units: Zoned<7>,
    pub bill_band: Table<BillBand, 2>,
    pub bill_total: SignedPacked<9, 2>,
}

#[record]
pub struct BillBand {
    pub band_units: Packed<7>,
    pub band_amount: SignedPacked<9, 2>,
}
