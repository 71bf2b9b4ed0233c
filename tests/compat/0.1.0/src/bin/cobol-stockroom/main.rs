//! Posts a day's stock movements to the parts master, then lists
//! what must be ordered, dearest order first.

pub mod reorder;
mod source_map;
use rekindle_runtime::cobol::*;
use reorder::Reorder;

/// A record of the parts master.
#[record]
pub struct Part {
    pub part_no: Text<6>,
    pub part_name: Text<18>,
    pub on_hand: SignedPacked<5>,
    pub reorder_level: SignedPacked<5>,
    pub unit_price: SignedPacked<7, 2>,
}

#[record]
pub struct OrderItem {
    pub order_name: Text<18>,
    pub order_quantity: Zoned<5>,
    pub order_cost: SignedPacked<9, 2>,
}

/// The comma-separated parts of a movement.
#[derive(Storage)]
pub struct Fields {
    pub action: Text<5>,
    pub wanted_part: Text<6>,
    pub quantity: Unsigned<5>,
    pub new_name: Text<18>,
    pub new_price: Text<8>,
}

#[record]
pub struct OrderLine {
    pub out_name: Text<18>,
    pub out_quantity: edited!("ZZ,ZZ9"),
    pub out_cost: edited!("$$$$,$$9.99"),
}

#[derive(Storage)]
pub struct Stockroom {
    pub unit: RunUnit,
    #[value(File::line_sequential("movements.txt", 60))]
    pub movements: File,
    #[value(File::indexed("parts.idx", 34, Key::new(0, 6)).dynamic())]
    pub master: File,
    #[value(SortFile::new("ORDERS", 28))]
    pub orders: SortFile,
    #[value(LOW_VALUES)]
    pub movement: Text<60>,
    #[value(LOW_VALUES)]
    pub part: Part,
    #[value(LOW_VALUES)]
    pub order_item: OrderItem,
    pub fields: Fields,
    pub order_line: OrderLine,
}

impl Stockroom {
    pub fn run(&mut self) -> Result<()> {
        self.master.open(&self.unit.host, Mode::Output)?;
        self.master.close()?;
        self.movements.open(&self.unit.host, Mode::Input)?;
        self.master.open(&self.unit.host, Mode::InputOutput)?;
        self.post_all()?;
        self.unit.display("TO ORDER")?;
        self.orders.begin(&self.unit.host, &[SortKey::packed(23, 5).descending()]);
        self.find_shortages()?;
        self.list_orders()?;
        self.orders.end();
        self.movements.close()?;
        self.master.close()?;
        Err(self.unit.stop_run())
    }

    fn post_all(&mut self) -> Result<()> {
        while !self.movements.read(&mut self.movement).at_end()? {
            let mut pieces = self.movement.unstring([delimiter(","), delimiter("  ")]);
            if let Some(piece) = pieces.next(5) {
                self.fields.action.set(piece);
            }
            if let Some(piece) = pieces.next(6) {
                self.fields.wanted_part.set(piece);
            }
            if let Some(piece) = pieces.next(5) {
                self.fields.quantity.set_text(piece);
            }
            if let Some(piece) = pieces.next(18) {
                self.fields.new_name.set(piece);
            }
            if let Some(piece) = pieces.next(8) {
                self.fields.new_price.set(piece);
            }
            self.part.part_no.set(self.fields.wanted_part);
            if self.fields.action == "NEW" {
                self.add_part()?;
                continue;
            }
            if self.master.read_key(&mut self.part).invalid_key()? {
                self.unit.display(("UNKNOWN PART ", self.fields.wanted_part))?;
                continue;
            }
            match self.fields.action.as_bytes() {
                b"IN   " => self.part.on_hand += self.fields.quantity,
                b"OUT  " => self.part.on_hand -= self.fields.quantity,
                _ => self.unit.display(("UNKNOWN ACTION ", self.fields.action))?,
            }
            self.master.rewrite(&self.part)?;
        }
        Ok(())
    }

    /// A new part starts with its reorder level in stock.
    fn add_part(&mut self) -> Result<()> {
        self.part.part_name.set(self.fields.new_name);
        self.part.on_hand.set(self.fields.quantity);
        self.part.reorder_level.set(self.fields.quantity);
        self.part.unit_price.set(function::numval(self.fields.new_price));
        if self.master.write(&self.part).invalid_key()? {
            self.unit.display(("DUPLICATE PART ", self.part.part_no))?;
        }
        Ok(())
    }

    fn find_shortages(&mut self) -> Result<()> {
        self.part.part_no.set(LOW_VALUES);
        if self.master.start(Relation::GreaterOrEqual, 0, 6, &self.part).invalid_key()? {
            return Ok(());
        }
        // FIND-NEXT
        while !self.master.read(&mut self.part).at_end()? {
            if self.part.on_hand < self.part.reorder_level {
                self.unit.call::<Reorder>([
                    by_reference(&mut self.part),
                    by_reference(&mut self.order_item.order_quantity),
                    by_reference(&mut self.order_item.order_cost),
                ])?;
                self.order_item.order_name.set(self.part.part_name);
                self.orders.release(&self.order_item)?;
            }
        }
        Ok(())
    }

    fn list_orders(&mut self) -> Result<()> {
        while !self.orders.read(&mut self.order_item).at_end()? {
            self.order_line.out_name.set(self.order_item.order_name);
            self.order_line.out_quantity.set(self.order_item.order_quantity);
            self.order_line.out_cost.set(self.order_item.order_cost);
            self.unit.display(self.order_line)?;
        }
        Ok(())
    }
}

impl Program for Stockroom {
    const NAME: &str = "STOCKROOM";

    fn unit(&mut self) -> &mut RunUnit {
        &mut self.unit
    }

    fn enter(&mut self, _: &mut Arguments) -> Result<()> {
        self.run()
    }
}

fn main() -> std::process::ExitCode {
    rekindle_runtime::main(&source_map::MAP, Stockroom::start)
}
