//! Prints a service reminder for each numbered firm in FIRMS.

mod source_map;
use rekindle_runtime::wpl::{
    Answer, CommandLine, Disk, Document, Markers, Printer, Screen, Setting, Variables,
};

use rekindle_runtime::{Host, Result};

pub struct Reminders {
    pub document: Document,
    pub vars: Variables,
    pub disk: Disk,
    pub printer: Printer,
    pub screen: Screen,
}

impl Reminders {
    pub fn new(host: &Host) -> Self {
        let disk = Disk::new(host);
        Self {
            document: Document::new(&disk),
            vars: Variables::default(),
            printer: Printer::new(&disk),
            screen: Screen::new(host),
            disk,
        }
    }

    /// Runs the program, on the document and the variables as they are.
    pub fn run(&mut self) -> Result<()> {
        let reply = self.screen.ask("Date of the letters? ")?;
        self.vars.a.set(&reply);
        self.screen.say("")?;
        self.printer.set(Setting::LeftMargin, 5);
        self.printer.set(Setting::RightMargin, 60);
        self.printer.set(Setting::PrintedLines, 22);
        self.printer.set(Setting::PageInterval, 24);
        self.vars.x = 1;
        loop {
            self.document.clear();
            self.document.load(".D1/LETTER")?;
            self.document.go_to_start();
            let typed = format!("!(Date)!{}!", self.vars.a);
            self.document.find_as_typed(&typed, &[Answer::Replace])?;
            // The letter may leave the date out.
            self.document.replace_next("(Address)", "")?;
            // Without that tag, the address goes where the cursor is.
            let first = format!("<{}>", self.vars.x);
            let part = Markers::new(&first, ";").excluded();
            if !self.document.load_part(".D1/FIRMS", part)? {
                break;
            }
            let first = format!("<{}=", self.vars.x);
            let part = Markers::new(&first, ">").excluded();
            let found = self.document.read_part(".D1/FIRMS", part)?;
            self.vars.b.set_if_found(found);
            // A firm with no machine of its own keeps the last one's.
            self.document.go_to_start();
            let typed = format!("/(Machine)/{}/A", self.vars.b);
            self.document.find_as_typed(&typed, &[])?;
            // Print it, with or without the machine.
            self.printer.print(&self.document, &self.vars)?;
            self.vars.x = self.vars.x.wrapping_add(1);
            if self.vars.x == 0 {
                break;
            }
        }
        self.vars.x = self.vars.x.wrapping_sub(1);
        if self.vars.x != 0 {
            self.screen.say(&format!("{} letters printed.", self.vars.x))?;
        }
        Ok(())
    }
}

/// Runs the program as its command line says.
pub fn start(host: &Host) -> Result<()> {
    let mut program = Reminders::new(host);
    let Reminders { document, printer, vars, .. } = &mut program;
    let command_line = CommandLine::apply(document, printer, vars)?;
    command_line.finish(program.run(), &mut program.document)
}

fn main() -> std::process::ExitCode {
    rekindle_runtime::main(&source_map::MAP, start)
}
