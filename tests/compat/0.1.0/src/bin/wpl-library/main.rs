//! The desk menu of a tool library.

mod source_map;
use rekindle_runtime::wpl::{
    Answer, CommandLine, Disk, Document, Printer, Screen, Variables,
};

use rekindle_runtime::{Host, Result};

pub struct Library {
    pub document: Document,
    pub vars: Variables,
    pub disk: Disk,
    pub printer: Printer,
    pub screen: Screen,
    /// The program that `DO` has asked for.
    next: Option<Program>,
}

pub enum Program {
    Library,
    Loan,
}

impl Library {
    pub fn new(host: &Host) -> Self {
        let disk = Disk::new(host);
        Self {
            document: Document::new(&disk),
            vars: Variables::default(),
            printer: Printer::new(&disk),
            screen: Screen::new(host),
            disk,
            next: None,
        }
    }

    /// Runs the program, on the document and the variables as they are.
    pub fn run(&mut self) -> Result<()> {
        self.next = Some(Program::Library);
        while let Some(program) = self.next.take() {
            match program {
                Program::Library => self.library()?,
                Program::Loan => self.loan()?,
            }
        }
        Ok(())
    }

    pub fn library(&mut self) -> Result<()> {
        loop {
            self.rule()?;
            self.screen.say("1 Look up a tool   2 Record a loan   3 Show the loans   4 Leave")?;
            let reply = self.screen.ask("Choice? ")?;
            self.vars.a.set(&reply);
            self.screen.say("")?;
            if !self.vars.a.is("1") {
                if self.vars.a.is("2") {
                    self.next = Some(Program::Loan);
                    return Ok(());
                }
                if self.vars.a.is("3") {
                    self.document.show(".D1/LOANS")?;
                }
                if !self.vars.a.is("4") {
                    continue;
                }
                return Ok(());
            }
            let reply = self.screen.ask("Tool? ")?;
            self.vars.b.set(&reply);
            self.vars.c.set("not in stock");
            let typed = format!(".D1/TOOLS<{}: <><N", self.vars.b);
            let found = self.document.read_as_typed(&typed)?;
            self.vars.c.set_if_found(found);
            // A tool that is not listed leaves the first answer.
            let message = format!("{} is {}.", self.vars.b, self.vars.c);
            self.screen.say(&message)?;
        }
    }

    /// Draws a line between screens.
    fn rule(&mut self) -> Result<()> {
        self.screen.say("----------------------------------------")?;
        Ok(())
    }

    /// Adds a line to LOANS, and goes back to the menu.
    pub fn loan(&mut self) -> Result<()> {
        let reply = self.screen.ask("Tool? ")?;
        self.vars.b.set(&reply);
        let reply = self.screen.ask("Borrower? ")?;
        self.vars.c.set(&reply);
        self.vars.y = self.vars.y.wrapping_add(1);
        // (Y) counts this session's loans.
        self.document.clear();
        let typed = format!("<<{}. {} to {}><", self.vars.y, self.vars.b, self.vars.c);
        self.document.find_as_typed(&typed, &[Answer::Replace])?;
        // The line goes on the end of the file.
        self.document.append_to(".D1/LOANS")?;
        self.screen.say("Recorded.")?;
        self.next = Some(Program::Library);
        Ok(())
    }
}

/// Runs the program as its command line says.
pub fn start(host: &Host) -> Result<()> {
    let mut program = Library::new(host);
    let Library { document, printer, vars, .. } = &mut program;
    let command_line = CommandLine::apply(document, printer, vars)?;
    command_line.finish(program.run(), &mut program.document)
}

fn main() -> std::process::ExitCode {
    rekindle_runtime::main(&source_map::MAP, start)
}
