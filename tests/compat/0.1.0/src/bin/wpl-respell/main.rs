//! Brings CHAPTER1 to CHAPTER2 into the house style, and numbers
//! their figures in one series.

mod source_map;
use rekindle_runtime::wpl::{
    CommandLine, Disk, Document, Pattern, Printer, Screen, Variables,
};

use rekindle_runtime::{Host, Result};

pub struct Respell {
    pub document: Document,
    pub vars: Variables,
    pub disk: Disk,
    pub printer: Printer,
    pub screen: Screen,
}

impl Respell {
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
        self.vars.x = 0;
        self.vars.y = 1;
        self.vars.z = 2;
        loop {
            self.vars.x = self.vars.x.wrapping_add(1);
            // (X) is the chapter, and (Y) the next figure.
            self.document.clear();
            self.document.load(&format!(".D1/CHAPTER{}", self.vars.x))?;
            self.style()?;
            self.document.go_to_start();
            while self.document.replace_next("[figure]", &format!("Figure {}", self.vars.y))? {
                self.vars.y = self.vars.y.wrapping_add(1);
                if self.vars.y == 0 {
                    break;
                }
            }
            self.document.save(&format!(".D2/FINAL{}", self.vars.x))?;
            self.screen.say(&format!("Chapter {} is done.", self.vars.x))?;
            self.vars.z = self.vars.z.wrapping_sub(1);
            if self.vars.z == 0 {
                return Ok(());
            }
        }
    }

    /// Each search is followed by a comment, which takes the skip.
    fn style(&mut self) -> Result<()> {
        self.document.go_to_start();
        self.document.replace_all("color", "colour")?;
        // Take out the editor's notes, whatever they say.
        self.document.go_to_start();
        self.document.replace_all(Pattern::with_wildcards(" {=}", '=', '?'), "")?;
        // Close up blank lines that come in pairs.
        self.document.go_to_start();
        self.document.replace_all("\n\n\n", "\n\n")?;
        Ok(())
    }
}

/// Runs the program as its command line says.
pub fn start(host: &Host) -> Result<()> {
    let mut program = Respell::new(host);
    let Respell { document, printer, vars, .. } = &mut program;
    let command_line = CommandLine::apply(document, printer, vars)?;
    command_line.finish(program.run(), &mut program.document)
}

fn main() -> std::process::ExitCode {
    rekindle_runtime::main(&source_map::MAP, start)
}
