//! Runs on each entry of a part: works out its value, and notes a low stock on the order list.

use rekindle_runtime::chaprola::{Field, Format, primary, user};
use rekindle_runtime::Result;
use super::Stores;

const NUMBER: Field = primary(1, 6);
const IN_STOCK: Field = primary(27, 5);
const UNIT_COST: Field = primary(32, 8);
const VALUE: Field = primary(40, 10);
const MESSAGE: Field = user(101, 40);

impl Stores {
    pub fn parts(&mut self) -> Result<()> {
        self.machine.clear(MESSAGE);
        if self.machine.is_blank(NUMBER) {
            self.machine.set(MESSAGE, "A part needs a number.");
            return Ok(());
        }
        self.r4 = self.machine.get(IN_STOCK)?;
        self.r5 = self.machine.get(UNIT_COST)?;
        self.r6 = self.r4 * self.r5;
        self.machine.put(VALUE, self.r6, Format::Fixed(2));
        if self.r4 < 10.0 {
            self.machine.set(MESSAGE, "Low stock: put on the order list.");
            self.machine.set(user(1, 6), "ORDER");
            self.machine.copy(NUMBER, user(7, 6));
            self.machine.print(user(1, 12))?;
        }
        Ok(())
    }
}
