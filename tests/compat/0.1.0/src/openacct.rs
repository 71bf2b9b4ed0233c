//! Opens an account for each line of NEWACCTS.

use rekindle_runtime::cobol::*;

use crate::copybooks::account::AccountRecord;

#[derive(Storage)]
pub struct Openacct {
    pub unit: RunUnit,
    #[value(File::line_sequential("NEWACCTS", 38).layout(&[Span::packed(38, 5)]))]
    pub applications: File,
    #[value(File::indexed("ACCOUNTS", 43, Key::new(0, 6)).random())]
    pub accounts: File,
    #[value(LOW_VALUES)]
    pub application_line: Text<38>,
    #[value(LOW_VALUES)]
    pub account_record: AccountRecord,
    pub opened: Unsigned<4>,
}

impl Openacct {
    pub fn run(&mut self) -> Result<()> {
        self.applications.open(&self.unit.host, Mode::Input)?;
        self.accounts.open(&self.unit.host, Mode::Output)?;
        loop {
            if self.applications.read(&mut self.application_line).at_end()? {
                self.applications.close()?;
                self.accounts.close()?;
                self.unit.display(("ACCOUNTS OPENED: ", self.opened))?;
                return Ok(());
            }
            self.open_one()?;
        }
    }

    fn open_one(&mut self) -> Result<()> {
        self.account_record.set(self.application_line);
        self.account_record.account_balance.set(0);
        if !self.account_record.is_trade() {
            self.account_record.set_is_domestic();
        }
        if self.accounts.write(&self.account_record).invalid_key()? {
            self.unit.display(("ALREADY OPEN: ", self.account_record.account_number))?;
        } else {
            self.opened += 1;
        }
        Ok(())
    }
}

impl Program for Openacct {
    const NAME: &str = "OPENACCT";

    fn unit(&mut self) -> &mut RunUnit {
        &mut self.unit
    }

    fn enter(&mut self, _: &mut Arguments) -> Result<()> {
        self.run()
    }
}
