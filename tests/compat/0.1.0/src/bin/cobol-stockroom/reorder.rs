//! Orders whole dozens, enough for twice the reorder level.

use rekindle_runtime::cobol::*;

/// A record of the parts master.
#[record]
pub struct Part {
    pub part_no: Text<6>,
    pub part_name: Text<18>,
    pub on_hand: SignedPacked<5>,
    pub reorder_level: SignedPacked<5>,
    pub unit_price: SignedPacked<7, 2>,
}

#[derive(Storage)]
pub struct Reorder {
    pub unit: RunUnit,
    pub dozens: Unsigned<4>,
}

impl Reorder {
    pub fn run(
        &mut self, the_part: &mut Part, quantity: &mut Zoned<5>, cost: &mut SignedPacked<9, 2>,
    ) -> Result<()> {
        self.dozens.set((2 * the_part.reorder_level - the_part.on_hand + 11) / 12);
        quantity.set(self.dozens * 12);
        cost.set(*quantity * the_part.unit_price);
        //    The supplier takes four per cent off a gross or more.
        if self.dozens >= 12 {
            cost.set_rounded(*cost * dec!(0.96));
        }
        Ok(())
    }
}

impl Program for Reorder {
    const NAME: &str = "REORDER";

    fn unit(&mut self) -> &mut RunUnit {
        &mut self.unit
    }

    fn enter(&mut self, arguments: &mut Arguments) -> Result<()> {
        let (the_part, quantity, cost) = arguments.records(&self.unit)?;
        self.run(the_part, quantity, cost)
    }
}
