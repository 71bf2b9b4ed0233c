//! KEEPS THE BINS OF A TOOL CRIB IN A RELATIVE FILE, AND LENDS FROM THEM.

mod source_map;
use rekindle_runtime::cobol::*;

#[record]
pub struct ToolCard {
    pub card_bin: Zoned<2>,
    pub card_rest: Text<18>,
}

#[record]
pub struct Bin {
    pub tool: Text<16>,
    pub in_stock: Zoned<2>,
}

#[derive(Storage)]
pub struct Toolcrib {
    pub unit: RunUnit,
    #[value(File::sequential("TOOLS.FIL", 20).nps())]
    pub tools: File,
    #[value(File::relative("BINS.RAN", 18).random().nps().key_digits(2))]
    pub bins: File,
    pub tool_card: ToolCard,
    pub bin: Bin,
    pub number: Zoned<2>,
    pub lent: Unsigned<3>,
    pub shown: edited!("ZZ9"),
}

impl Toolcrib {
    pub fn run(&mut self) -> Result<()> {
        self.tools.open(&self.unit.host, Mode::Input)?;
        self.bins.open(&self.unit.host, Mode::Output)?;
        self.next_card()?;
        // OPEN-CRIB
        self.bins.close()?;
        self.bins.open(&self.unit.host, Mode::InputOutput)?;
        self.next_request()?;
        self.close_crib()
    }

    fn next_card(&mut self) -> Result<()> {
        while !self.tools.read(&mut self.tool_card).at_end()? {
            self.number.set(self.tool_card.card_bin);
            self.bin.set(self.tool_card.card_rest);
            self.bins.set_relative_key(self.number.to_i64());
            if self.bins.write(&self.bin).invalid_key()? {
                self.unit.display(("BAD BIN ", self.number))?;
            }
        }
        Ok(())
    }

    /// BIN 0 CLOSES THE CRIB.
    fn next_request(&mut self) -> Result<()> {
        loop {
            self.unit.display("WHICH BIN?")?;
            self.number.set_text(self.unit.accept_up_to(2)?);
            if self.number == 0 {
                return Ok(());
            }
            //    DISPLAY 'READING BIN ' NUMBER.
            self.bins.set_relative_key(self.number.to_i64());
            if self.bins.read_key(&mut self.bin).invalid_key()? {
                // NO-SUCH-BIN
                self.unit.display(("THERE IS NO BIN ", self.number))?;
                continue;
            }
            if self.bin.in_stock == 0 {
                self.unit.display((self.bin.tool, " IS ALL OUT"))?;
            } else {
                self.unit.check_numeric(self.bin.in_stock);
                self.bin.in_stock -= 1;
                self.lent += 1;
                self.bins.rewrite(&self.bin)?;
                self.unit.display((self.bin.tool, " LENT, ", self.bin.in_stock, " LEFT"))?;
            }
        }
    }

    fn close_crib(&mut self) -> Result<()> {
        self.bins.close()?;
        self.shown.set(self.lent);
        self.unit.display((self.shown, " TOOLS LENT"))?;
        Err(self.unit.stop_run())
    }
}

impl Program for Toolcrib {
    const NAME: &str = "TOOLCRIB";

    fn unit(&mut self) -> &mut RunUnit {
        &mut self.unit
    }

    fn enter(&mut self, _: &mut Arguments) -> Result<()> {
        self.run()
    }
}

fn main() -> std::process::ExitCode {
    rekindle_runtime::main(&source_map::MAP, Toolcrib::start)
}
