//! Prices a week's time cards and prints the payroll register,
//! with a total for each department.

mod source_map;
use rekindle_runtime::cobol::*;

#[record]
pub struct Card {
    pub department: Text<10>,
    pub badge: Zoned<4>,
    pub shift: Text<1>,
    pub hours: Zoned<3, 1>,
    pub hourly_rate: Zoned<4, 2>,
}

impl Card {
    pub fn night_shift(&self) -> bool {
        self.shift == "N"
    }
}

#[record]
pub struct DetailLine {
    pub out_badge: edited!("BB9999"),
    pub out_hours: edited!("Z(5)9.9"),
    pub out_gross: edited!("ZZZ,ZZ9.99"),
    pub out_tax: edited!("ZZZ,ZZ9.99"),
    pub out_net: edited!("$$$$,$$9.99"),
}

#[record]
pub struct TotalLine {
    pub out_title: Text<34>,
    pub out_total: edited!("$$$$,$$9.99"),
}

#[derive(Storage)]
pub struct Payroll {
    pub unit: RunUnit,
    /// One card for each badge, in order of department.
    #[value(File::line_sequential("timecards.txt", 22))]
    pub time_cards: File,
    #[value(LOW_VALUES)]
    pub card: Card,
    pub end_of_cards: bool,
    pub this_department: Text<10>,
    pub gross: Signed<7, 2>,
    pub tax: Signed<7, 2>,
    pub department_net: Signed<9, 2>,
    pub company_net: Signed<9, 2>,
    pub detail_line: DetailLine,
    pub total_line: TotalLine,
}

impl Payroll {
    pub fn run(&mut self) -> Result<()> {
        self.time_cards.open(&self.unit.host, Mode::Input)?;
        self.unit.display(" BADGE   HOURS     GROSS       TAX        NET")?;
        self.read_card()?;
        while !self.end_of_cards {
            self.one_department()?;
        }
        self.total_line.out_title.set("ALL DEPARTMENTS");
        self.total_line.out_total.set(self.company_net);
        self.unit.display(self.total_line)?;
        self.time_cards.close()?;
        Ok(())
    }

    fn read_card(&mut self) -> Result<()> {
        if self.time_cards.read(&mut self.card).at_end()? {
            self.end_of_cards = true;
        }
        Ok(())
    }

    fn one_department(&mut self) -> Result<()> {
        self.this_department.set(self.card.department);
        self.department_net.set(0);
        while !self.end_of_cards && self.card.department == self.this_department {
            self.price_card();
            self.print_card()?;
            self.read_card()?;
        }
        self.total_line.out_title.set(self.this_department);
        self.total_line.out_total.set(self.department_net);
        self.unit.display(self.total_line)?;
        self.company_net += self.department_net;
        Ok(())
    }

    /// Hours past forty earn time and a half.
    fn price_card(&mut self) {
        self.gross.set_rounded(self.card.hours * self.card.hourly_rate);
        if self.card.hours > 40 {
            self.gross.set_rounded(self.gross + (self.card.hours - 40) * self.card.hourly_rate / 2);
        }
        if self.card.night_shift() {
            self.gross += 25;
        }
        self.tax.set_rounded(self.gross * dec!(0.175));
    }

    fn print_card(&mut self) -> Result<()> {
        self.detail_line.out_badge.set(self.card.badge);
        self.detail_line.out_hours.set(self.card.hours);
        self.detail_line.out_gross.set(self.gross);
        self.detail_line.out_tax.set(self.tax);
        self.detail_line.out_net.set(self.gross - self.tax);
        self.department_net.set(self.department_net + self.gross - self.tax);
        self.unit.display(self.detail_line)?;
        Ok(())
    }
}

impl Program for Payroll {
    const NAME: &str = "PAYROLL";

    fn unit(&mut self) -> &mut RunUnit {
        &mut self.unit
    }

    fn enter(&mut self, _: &mut Arguments) -> Result<()> {
        self.run()
    }
}

fn main() -> std::process::ExitCode {
    rekindle_runtime::main(&source_map::MAP, Payroll::start)
}
