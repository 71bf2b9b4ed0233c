//! KEEPS THE BINS OF A TOOL CRIB IN A RELATIVE FILE, AND LENDS FROM THEM.

// `mod source_map` is below.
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

mod source_map {
//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["toolcrib.cbl"],
    &[
        ("main.rs", "
            34:0=0:30 35:0=0:31 36:0=0:28 38:0=0:39 39:0=0:40 40:0=0:28
            43:0= 45:0=0:33 46:0=0:34 47:0=0:35 48:0=0:36 55:0=
            59:0=0:43 60:0=0:44 61:0=0:45 65:0=0:47 68:0=0:58 71:0=0:48
            72:0=0:49 74:0=0:51 76:0=0:52 77:0=0:53 78:0=0:54 82:0=
            84:0=0:61 85:0=0:62 86:0=0:63 87:0=0:64 90:0="),
    ],
);
}
