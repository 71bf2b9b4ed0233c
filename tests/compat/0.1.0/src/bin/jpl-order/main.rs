mod source_map;
use rekindle_runtime::form::{Event, FieldId, Form, Key};
use rekindle_runtime::jpl::*;
use rekindle_runtime::{Host, Result};

pub const TODAY: FieldId = FieldId::new(0);
pub const CUSTOMER: FieldId = FieldId::new(1);
pub const DUE: FieldId = FieldId::new(2);
pub const PART: FieldId = FieldId::new(3);
pub const DESCRIPTION: FieldId = FieldId::new(4);
pub const QUANTITY: FieldId = FieldId::new(5);
pub const AMOUNT: FieldId = FieldId::new(6);
pub const TOTAL: FieldId = FieldId::new(7);
pub const CODES: FieldId = FieldId::new(8);
pub const NAMES: FieldId = FieldId::new(9);
pub const PRICES: FieldId = FieldId::new(10);

pub struct Order {
    /// The console and the screen, and where Rust functions are registered.
    pub jpl: Jpl,
}

impl Order {
    pub fn new(host: &Host) -> Self {
        Self {
            jpl: Jpl::with_form(host, screen(host)),
        }
    }

    /// Opens the screen, runs the main procedure, and obeys the keyboard until the screen is left.
    pub fn run(&mut self) -> Result<()> {
        self.jpl.open()?;
        let outcome = self.order();
        self.jpl.top_level(outcome)?;
        while let Some(event) = self.jpl.next_event()? {
            let outcome = self.handle(event);
            self.jpl.top_level(outcome)?;
        }
        self.jpl.close()
    }

    fn handle(&mut self, event: Event) -> Result<()> {
        match event {
            Event::Enter(CUSTOMER) => {
                self.hint()?;
            }
            Event::Validate(PART) => {
                let field = self.jpl.attached();
                let returned = self.part(field.number, &field.contents, field.occurrence)?;
                if returned != 0.0 {
                    self.jpl.reject();
                }
            }
            Event::Validate(QUANTITY) => {
                let returned = self.procedure_of_quantity()?;
                if returned != 0.0 {
                    self.jpl.reject();
                }
            }
            Event::Key(Key::Transmit) => {
                let returned = self.file()?;
                if returned == EXIT {
                    self.jpl.leave();
                }
            }
            Event::Key(Key::Function(1)) => {
                self.usual()?;
            }
            Event::Key(Key::Exit) => self.jpl.leave(),
            Event::Key(_) => self.jpl.bell(),
            _ => {}
        }
        Ok(())
    }

    /// Opens a new order, due in two weeks.
    pub fn order(&mut self) -> Result<()> {
        self.jpl.set_number(DUE, self.jpl.date(TODAY) + 14.0);
        self.jpl.set_number(TOTAL, 0.0);
        Ok(())
    }

    /// Prompts for the customer, until there is one.
    pub fn hint(&mut self) -> Result<()> {
        if self.jpl.field(CUSTOMER).is_empty() {
            self.jpl.d_msg("Type the customer's name, or press %KPF1.")?;
        }
        Ok(())
    }

    /// Describes a part, and refuses one that is not stocked.
    pub fn part(&mut self, number: f64, code: &str, row: f64) -> Result<f64> {
        self.jpl.set_field(DESCRIPTION.at(row), "");
        if code.is_empty() {
            return Ok(0.0);
        }
        for k in counting(1.0..=3.0) {
            if compare(self.jpl.field(CODES.at(k)), code).is_eq() {
                self.jpl.set_field(DESCRIPTION.at(row), String::from(self.jpl.field(NAMES.at(k))));
                return Ok(0.0);
            }
        }
        let text = format!("{code} is not stocked. Choose from {}", self.jpl.joined(CODES));
        self.jpl.err_reset(&text)?;
        self.jpl.set_field(self.jpl.numbered(number), "");
        Ok(1.0)
    }

    pub fn procedure_of_quantity(&mut self) -> Result<f64> {
        if self.jpl.field(QUANTITY).number() < 0.0 {
            self.jpl.quiet("A quantity cannot be negative.")?;
            return Ok(1.0);
        }
        self.price()?;
        Ok(0.0)
    }

    /// Files the order and closes the form, once the clerk agrees.
    pub fn file(&mut self) -> Result<f64> {
        if self.jpl.field(TOTAL).number() == 0.0 {
            self.jpl.quiet("The order is empty.")?;
            return Ok(0.0);
        }
        let text = format!("File {} for {}?", self.jpl.field(TOTAL), self.jpl.field(CUSTOMER));
        if !self.jpl.query(&text)? {
            return Ok(0.0);
        }
        self.jpl.d_msg(&format!("Filed, due {}", self.jpl.field(DUE)))?;
        Ok(EXIT)
    }

    /// Fills in the boatyard's standing order.
    pub fn usual(&mut self) -> Result<()> {
        self.jpl.set_field(CUSTOMER, "Quayside Boatyard");
        self.jpl.set_field(PART.at(1.0), "ROPE");
        self.jpl.set_field(DESCRIPTION.at(1.0), String::from(self.jpl.field(NAMES.at(3.0))));
        self.jpl.set_number(QUANTITY.at(1.0), 4.0);
        self.price()?;
        self.jpl.d_msg("")?;
        Ok(())
    }

    /// Prices every row, and adds them up.
    pub fn price(&mut self) -> Result<()> {
        for row in counting(1.0..=3.0) {
            self.jpl.set_field(AMOUNT.at(row), "");
            for k in counting(1.0..=3.0) {
                if compare(self.jpl.field(CODES.at(k)), self.jpl.field(PART.at(row))).is_eq() {
                    let value = self.jpl.field(QUANTITY.at(row)).number()
                        * self.jpl.field(PRICES.at(k)).number();
                    self.jpl.set_number(AMOUNT.at(row), value);
                }
            }
        }
        self.jpl.set_number(TOTAL, self.jpl.sum(AMOUNT));
        Ok(())
    }
}

/// The order form of a hardware depot.
fn screen(host: &Host) -> Form {
    use rekindle_runtime::form::{Field, Style};
    Form::new(host)
        .picture([
            " HARBOUR HARDWARE                      Date",
            "",
            " Customer                               Due",
            "",
            " Part     Description       Quantity      Amount",
            "",
            "",
            "",
            "",
            "                               Total",
        ])
        .status("Ctrl-X files the order, F1 fills in the usual one, Esc leaves.")
        .field(Field::new(1, 45, 8).named("today").system_date("MM/DD/YY").protected())
        .field(Field::new(3, 11, 20).named("customer").required().style(Style::PLAIN.underline()))
        .field(Field::new(3, 45, 8).named("due").date("MM/DD/YY").style(Style::PLAIN.underline()))
        .field(
            Field::new(6, 2, 6)
                .named("part")
                .down(3, 1)
                .upper_case()
                .style(Style::PLAIN.underline()),
        )
        .field(Field::new(6, 11, 14).named("description").down(3, 1).protected())
        .field(
            Field::new(6, 33, 4)
                .named("quantity")
                .down(3, 1)
                .amount(0)
                .style(Style::PLAIN.underline()),
        )
        .field(Field::new(6, 40, 9).named("amount").down(3, 1).amount(2).protected())
        .field(
            Field::new(10, 40, 9).named("total").amount(2).protected().style(Style::PLAIN.bold()),
        )
        .field(Field::off_screen(65535).named("codes").down(3, 0).values(["BOLT", "HINGE", "ROPE"]))
        .field(
            Field::off_screen(65535)
                .named("names")
                .down(3, 0)
                .values(["Coach bolt", "Brass hinge", "Rope, 10 m"]),
        )
        .field(
            Field::off_screen(65535).named("prices").down(3, 0).values(["0.35", "2.80", "12.50"]),
        )
}

fn main() -> std::process::ExitCode {
    rekindle_runtime::main(&source_map::MAP, |host| Order::new(host).run())
}
