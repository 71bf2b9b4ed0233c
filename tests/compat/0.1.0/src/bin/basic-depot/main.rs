//! DEPOT: POSTS THE DAY'S MOVEMENTS TO THE STOCK FILE, AND VALUES THE STOCK

mod source_map;
use rekindle_runtime::basic::{
    Data, Datum, Files, Host, Real, Result, Terminal, Text, Trap, real,
};

use Datum::{Number, Quoted};

const IMAGE_350: &str = r#"/"BIN  PART",18X,"HELD    PRICE      VALUE"/"#;
const IMAGE_360: &str = "#,3D,2X,20A,6D,6D.2D,8D.2D";
const IMAGE_370: &str = r#"/5X,"TOTAL",30X,8D.2D"#;

const DATA: &[(u16, &[Datum])] = &[
    (460, &[Quoted("SHACKLE, 12 MM"), Number(240.0), Number(1.85), Number(100.0)]),
    (470, &[Quoted("MOORING LINE"), Number(36.0), Number(14.4), Number(20.0)]),
    (480, &[Quoted("BILGE PUMP"), Number(7.0), Number(62.5), Number(4.0)]),
    (490, &[Quoted("FENDER"), Number(58.0), Number(9.95), Number(30.0)]),
    (500, &[Quoted("ANCHOR, 10 KG"), Number(5.0), Number(48.0), Number(5.0)]),
];

#[derive(Default)]
pub struct Depot {
    terminal: Terminal,
    files: Files,
    data: Data,
    l: Real,
    p: Real,
    q: Real,
    d_text: Text<20>,
}

impl Depot {
    pub fn new(host: &Host) -> Self {
        Self {
            terminal: Terminal::new(host),
            files: Files::new(host),
            data: Data::new(DATA),
            ..Self::default()
        }
    }

    pub fn run(&mut self) -> Result<()> {
        let _session = self.terminal.session();
        let mut b = Real::UNDEFINED;
        let mut m = Real::UNDEFINED;
        self.files.open(&["*", "MOVES"])?;
        let z = self.files.create("STOCK", 8, 64);
        let s = self.files.assign("STOCK", 1)?;
        if s != 0 {
            self.terminal.put("STOCK CANNOT BE OPENED, CODE").print_line(s)?;
            return Ok(());
        }
        if z == 0 {
            self.sub_400()?;
        }
        // EACH MOVEMENT IS A BIN AND A QUANTITY
        self.files.if_end(2, 210)?;
        while !self.files.read(2).take(&mut b).last(&mut m).at_end()? {
            self.files.read_record(1, b).last(&mut self.q)?;
            if self.q + m >= 0 {
                self.files.seek(1, b)?;
                self.files.update(1, self.q + m)?;
            } else {
                self.terminal.put("BIN").put(b).put("CANNOT SUPPLY").print_line(-m)?;
            }
        }
        // THE VALUATION
        self.terminal.using(IMAGE_350).end_line()?;
        self.files.seek(1, 1)?;
        self.files.if_end(1, 330)?;
        let mut t = real(0);
        while !self.files.read(1)
            .take(&mut self.q)
            .take(&mut self.p)
            .take(&mut self.l)
            .last(&mut self.d_text)
            .at_end()?
        {
            self.terminal.using(IMAGE_360)
                .put(self.files.rec(1))
                .put(&self.d_text)
                .put(self.q)
                .put(self.p)
                .print_line(self.q * self.p)?;
            t += self.q * self.p;
            if self.q < self.l {
                self.terminal.print("  REORDER")?;
            }
            self.terminal.end_line()?;
        }
        self.terminal.using(IMAGE_370).print_line(t)
    }

    /// A NEW FILE GETS THE OPENING STOCK, A RECORD TO A BIN
    fn sub_400(&mut self) -> Result<()> {
        for i in 1..=5 {
            self.d_text.set(self.data.text());
            self.q = self.data.number();
            self.p = self.data.number();
            self.l = self.data.number();
            self.files.write_record(1, i)
                .put(self.q)
                .zone()
                .put(self.p)
                .zone()
                .put(self.l)
                .zone()
                .print_line(&self.d_text)?;
        }
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    rekindle_runtime::main(&source_map::MAP, |host| Depot::new(host).run())
}
