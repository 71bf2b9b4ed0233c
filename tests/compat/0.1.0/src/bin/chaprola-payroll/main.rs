//! Weekly pay for contract crews: a stub and a cheque for each time card.
//! The cards are the primary file, and the last one says TOTALS.

mod source_map;
use rekindle_runtime::chaprola::{
    Field, Format, Machine, Procedure, Program, at, primary, secondary, user,
};

use rekindle_runtime::{Host, Result};

const PRIMARY_1_TO_6: Field = primary(1, 6);
const CREW: Field = primary(1, 19);
const PRIMARY_21_TO_22: Field = primary(21, 2);
const HOURS: Field = primary(24, 5);
const PRIMARY_30: Field = primary(30, 1);
const SECONDARY_1_TO_2: Field = secondary(1, 2);
const SECONDARY_1_TO_6: Field = secondary(1, 6);
const SECONDARY_1_TO_7: Field = secondary(1, 7);
const SECONDARY_8_TO_26: Field = secondary(8, 19);
const SECONDARY_9_TO_12: Field = secondary(9, 4);
const SECONDARY_15_TO_20: Field = secondary(15, 6);
const SECONDARY_27_TO_36: Field = secondary(27, 10);

#[derive(Default)]
pub struct Payroll {
    pub machine: Machine,
    pub r1: f64,
    pub r2: f64,
    pub r3: f64,
    pub r4: f64,
    pub r5: f64,
    pub r6: f64,
    pub r7: f64,
    pub r8: f64,
    pub r9: f64,
    pub r10: f64,
    pub r11: f64,
    pub r12: f64,
    pub r20: f64,
    pub r21: f64,
}

impl Payroll {
    pub fn new(host: &Host) -> Self {
        Self {
            machine: Machine::new(host),
            ..Self::default()
        }
    }

    pub fn run(&mut self) -> Result<()> {
        if self.machine.holds(PRIMARY_1_TO_6, "TOTALS") {
            self.machine.set(user(1, 60), "Cheques written:       Total:");
            self.machine.put(user(17, 4), self.r20, Format::Integer);
            self.machine.put(user(49, 12), self.r21, Format::Dollars(2));
            self.machine.print(user(1, 60))?;
            return Ok(());
        }
        if !self.machine.is_blank(PRIMARY_30) {
            // paid already
            return Ok(());
        }
        if !self.machine.is_legal(HOURS) {
            self.machine.set(user(31, 30), "hours are not a number");
        } else {
            // hours
            self.r1 = self.machine.get(HOURS)?;
            self.machine.open("GRADES", 20.0)?;
            self.r2 = self.machine.find(SECONDARY_1_TO_2, PRIMARY_21_TO_22)?;
            if self.r2 == 0.0 {
                self.machine.set(user(31, 30), "no such grade");
            } else {
                self.machine.read(self.r2)?;
                // hourly rate
                self.r3 = self.machine.get(SECONDARY_15_TO_20)?;
                self.sub_100()?;
                self.sub_200()?;
                self.r6 = self.r4 - self.r5;
                self.sub_300()?;
                self.sub_400()?;
                self.machine.set(PRIMARY_30, "P");
                self.r20 += 1.0;
                self.r21 += self.r6;
                return Ok(());
            }
        }
        // A card that cannot be paid. The cause is at 5031.
        self.machine.copy(CREW, user(1, 19));
        self.machine.set(user(20, 11), " NOT PAID:");
        self.machine.print(user(1, 60))?;
        self.machine.print(user(1, 0))?;
        Ok(())
    }

    /// Gross pay in R4, with time and a half after 40 hours.
    fn sub_100(&mut self) -> Result<()> {
        self.r4 = self.r1 * self.r3;
        if self.r1 > 40.0 {
            self.r7 = self.r1 - 40.0;
            self.r7 *= self.r3;
            self.r7 /= 2.0;
            self.r4 += self.r7;
        }
        // Drop what is less than a cent.
        self.machine.put(user(201, 12), self.r4, Format::Fixed(2));
        self.r4 = self.machine.get(user(201, 12))?;
        Ok(())
    }

    /// The levy in R5, from the first band that the gross pay fits in.
    fn sub_200(&mut self) -> Result<()> {
        self.machine.open("BANDS", 12.0)?;
        self.r8 = 0.0;
        loop {
            self.r8 += 1.0;
            self.machine.read(self.r8)?;
            if self.machine.is_at_end() {
                break;
            }
            self.r9 = self.machine.get(SECONDARY_1_TO_7)?;
            if self.r4 <= self.r9 {
                break;
            }
        }
        self.r9 = self.machine.get(SECONDARY_9_TO_12)?;
        self.r5 = self.r4 * self.r9;
        self.machine.put(user(201, 12), self.r5, Format::Fixed(2));
        self.r5 = self.machine.get(user(201, 12))?;
        Ok(())
    }

    /// The stub.
    fn sub_300(&mut self) -> Result<()> {
        self.machine.clear(user(1, 60));
        // crew
        self.machine.copy(CREW, user(1, 19));
        self.machine.put(user(21, 5), self.r1, Format::Fixed(1));
        self.machine.set(user(26, 8), "h  gross");
        self.machine.put(user(34, 11), self.r4, Format::Dollars(2));
        self.machine.set(user(47, 4), "levy");
        self.machine.put(user(51, 10), self.r5, Format::Dollars(2));
        self.machine.print(user(1, 60))?;
        Ok(())
    }

    /// The cheque, numbered from the register of cheques and added to it.
    fn sub_400(&mut self) -> Result<()> {
        self.machine.open("CHEQUES", 36.0)?;
        self.r10 = 1.0;
        loop {
            self.machine.read(self.r10)?;
            if self.machine.is_at_end() {
                break;
            }
            self.r10 += 1.0;
        }
        self.r11 = self.machine.get(SECONDARY_1_TO_6)?;
        self.r11 += 1.0;
        self.machine.put(SECONDARY_1_TO_6, self.r11, Format::ZeroFilled);
        self.machine.copy(CREW, SECONDARY_8_TO_26);
        self.machine.put(SECONDARY_27_TO_36, self.r6, Format::Fixed(2));
        self.machine.append()?;
        self.machine.set(user(1, 60), "  No.         Pay");
        self.machine.copy(SECONDARY_1_TO_6, user(7, 6));
        self.machine.copy(CREW, user(19, 19));
        self.machine.put(user(49, 12), self.r6, Format::Dollars(2));
        // Stars up to the amount leave no room to alter it.
        self.r12 = 5039.0;
        while self.machine.is_blank(at(self.r12, 1.0)?) {
            self.machine.set(at(self.r12, 1.0)?, "*");
            self.r12 += 1.0;
        }
        self.machine.print(user(1, 60))?;
        self.machine.print(user(1, 0))?;
        Ok(())
    }
}

impl Program for Payroll {
    const PROCEDURES: &[(&str, Procedure<Self>)] = &[("PAYROLL", Self::run)];

    fn machine(&mut self) -> &mut Machine {
        &mut self.machine
    }
}

fn main() -> std::process::ExitCode {
    rekindle_runtime::main(
        &source_map::MAP, |host| rekindle_runtime::chaprola::start(&mut Payroll::new(host)),
    )
}
