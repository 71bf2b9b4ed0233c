//! The records of ACCOUNT.cpy.

use rekindle_runtime::cobol::*;

/// One metered supply, keyed by its number.
#[record]
pub struct AccountRecord {
    pub account_number: Zoned<6>,
    pub account_name: Text<24>,
    pub account_kind: Text<1>,
    pub last_reading: Zoned<7>,
    pub account_balance: SignedPacked<9, 2>,
}

impl AccountRecord {
    pub fn is_domestic(&self) -> bool {
        self.account_kind == "D"
    }

    pub fn set_is_domestic(&mut self) {
        self.account_kind.set("D");
    }

    pub fn is_trade(&self) -> bool {
        self.account_kind == "T"
    }
}
