//! The stores menu. Each choice switches the display, the data file and the procedure.

// `pub mod parts` is below.
// `pub mod screens` is below.
// `mod source_map` is below.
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

pub mod parts {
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
}

pub mod screens {
use rekindle_runtime::chaprola::{Program, Screen, start_with_screens};
use rekindle_runtime::form::Form;
use rekindle_runtime::{Host, Result};

pub fn start(program: &mut impl Program) -> Result<()> {
    start_with_screens(
        program, &[Screen::new("STORES", stores_form, 1), Screen::new("PARTS", parts_form, 49)],
    )
}

/// The menu.
fn stores_form(host: &Host) -> Form {
    use rekindle_runtime::form::{Field, Style};
    Form::new(host)
        .picture([
            " DOCKYARD STORES",
            "",
            "   P  Look through the parts",
            "   N  Add a new part",
            "   V  Value the stock",
            "",
            " Your choice",
            "",
            "",
        ])
        .status("Enter chooses, Esc leaves")
        .field(
            Field::new(7, 14, 1)
                .named("choice")
                .upper_case()
                .bound_to(1)
                .style(Style::PLAIN.underline()),
        )
        .field(Field::new(9, 2, 40).named("message").protected().bound_to(5101))
}

/// One record of the parts file.
fn parts_form(host: &Host) -> Form {
    use rekindle_runtime::form::{Field, Style};
    Form::new(host)
        .picture([
            " PARTS", "", " Number", " Description", " In stock", " Unit cost", " Value", "", "",
        ])
        .status("Enter saves, PgUp PgDn turn, Esc menu")
        .field(
            Field::new(3, 15, 6)
                .named("number")
                .upper_case()
                .bound_to(1)
                .style(Style::PLAIN.underline()),
        )
        .field(
            Field::new(4, 15, 20).named("description").bound_to(7).style(Style::PLAIN.underline()),
        )
        .field(
            Field::new(5, 15, 5)
                .named("in_stock")
                .digits()
                .right_justified()
                .bound_to(27)
                .style(Style::PLAIN.underline()),
        )
        .field(
            Field::new(6, 15, 8)
                .named("unit_cost")
                .amount(2)
                .bound_to(32)
                .style(Style::PLAIN.underline()),
        )
        .field(Field::new(7, 15, 10).named("value").right_justified().protected().bound_to(40))
        .field(Field::new(9, 2, 40).named("message").protected().bound_to(5101))
}
}

mod source_map {
//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["stores.chp", "parts.chp"],
    &[
        ("main.rs", "
            37:0=0:3 38:0=0:4 42:0=0:6 45:0=0:8 48:0=0:10 50:0=0:11
            54:0= 57:0=0:15 58:0=0:16 59:0=0:17 61:0=0:18 62:0=0:19
            63:0=0:20 68:0=0:21 70:0=0:23 71:0=0:24 75:0="),
        ("parts.rs", "
            15:0=1:3 16:0=1:4 20:0=1:6 21:0=1:7 22:0=1:8 23:0=1:9
            24:0=1:10 26:0=1:11 27:0=1:12 28:0=1:13"),
        ("screens.rs", ""),
    ],
);
}
