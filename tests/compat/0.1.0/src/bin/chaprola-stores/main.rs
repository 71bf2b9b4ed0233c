//! The stores menu. Each choice switches the display, the data file and the procedure.

pub mod parts;
pub mod screens;
mod source_map;
use rekindle_runtime::chaprola::{
    Field, Format, Machine, Procedure, Program, primary, secondary, system, user,
};

use rekindle_runtime::{Host, Result};

const CHOICE: Field = primary(1, 1);
const VALUE: Field = secondary(40, 10);
const MESSAGE: Field = user(101, 40);
const SWITCH: Field = system(23, 32);

#[derive(Default)]
pub struct Stores {
    pub machine: Machine,
    pub r1: f64,
    pub r2: f64,
    pub r3: f64,
    pub r4: f64,
    pub r5: f64,
    pub r6: f64,
}

impl Stores {
    pub fn new(host: &Host) -> Self {
        Self {
            machine: Machine::new(host),
            ..Self::default()
        }
    }

    pub fn run(&mut self) -> Result<()> {
        self.machine.clear(MESSAGE);
        if self.machine.holds(CHOICE, "P") {
            self.machine.set(SWITCH, "7      1PARTS   PARTS   PARTS   ");
            return Ok(());
        }
        if self.machine.holds(CHOICE, "N") {
            self.machine.set(SWITCH, "7  32000PARTS   PARTS   PARTS   ");
        } else {
            if self.machine.holds(CHOICE, "V") {
                self.sub_100()?;
            } else {
                self.machine.set(MESSAGE, "Choose P, N or V.");
            }
            self.machine.clear(CHOICE);
        }
        Ok(())
    }

    /// Adds up the value of every part.
    fn sub_100(&mut self) -> Result<()> {
        self.machine.open("PARTS", 0.0)?;
        self.r1 = 0.0;
        self.r2 = 0.0;
        loop {
            self.r1 += 1.0;
            self.machine.read(self.r1)?;
            if self.machine.is_at_end() {
                break;
            }
            // value
            self.r3 = self.machine.get(VALUE)?;
            self.r2 += self.r3;
        }
        self.machine.set(MESSAGE, "The stock is worth");
        self.machine.put(user(119, 14), self.r2, Format::Dollars(2));
        Ok(())
    }
}

impl Program for Stores {
    const PROCEDURES: &[(&str, Procedure<Self>)] = &[("STORES", Self::run), ("PARTS", Self::parts)];

    fn machine(&mut self) -> &mut Machine {
        &mut self.machine
    }
}

fn main() -> std::process::ExitCode {
    rekindle_runtime::main(&source_map::MAP, |host| screens::start(&mut Stores::new(host)))
}
