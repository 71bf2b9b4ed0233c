//! The arguments that every translated WPL program takes.

use super::{Document, Printer, Text, Variables};
use crate::{Host, Result, Stop};

const USAGE: &str = "\
Usage: PROGRAM [OPTIONS] [DOCUMENT]

  DOCUMENT            load this file before the program starts
  --output FILE       save the document when the program ends
  --printer FILE      send the printer's output here, not to standard output
  --drive D1=FOLDER   keep the files of a drive or a volume in this folder
  --set A=TEXT        give A, B, C, D, X, Y or Z its first value
  --help              show this
";

/// What the command line leaves to do after the program's run.
#[derive(Debug)]
pub struct CommandLine {
    output: Option<String>,
}

impl CommandLine {
    /// Applies the host's arguments to a program that is about to run.
    ///
    /// # Errors
    /// `--help` ends the run with status 0, and a wrong call with status 2.
    pub fn apply(
        document: &mut Document,
        printer: &mut Printer,
        variables: &mut Variables,
    ) -> Result<Self> {
        let disk = document.disk().clone();
        let host = disk.host();
        let (mut input, mut output) = (None, None);
        let mut arguments = host.arguments().into_iter();
        while let Some(argument) = arguments.next() {
            if !argument.starts_with('-') && input.is_none() {
                input = Some(argument);
                continue;
            }
            let (option, attached) = match argument.split_once('=') {
                Some((option, value)) => (option, Some(value.to_owned())),
                None => (&*argument, None),
            };
            let value = || {
                let value = attached.or_else(|| arguments.next());
                value.ok_or_else(|| wrong_call(host, &format!("{option} needs a value")))
            };
            match option {
                "--help" | "-h" => return host.write(USAGE.as_bytes()).and(Err(Stop::Exit(0))),
                "--output" | "-o" => output = Some(value()?),
                "--printer" => printer.connect(&value()?),
                "--drive" => match value()?.split_once('=') {
                    Some((drive, folder)) => disk.mount(drive, folder),
                    None => return Err(wrong_call(host, "--drive takes the form D1=FOLDER")),
                },
                "--set" => set(variables, &value()?).map_err(|cause| wrong_call(host, cause))?,
                _ => return Err(wrong_call(host, &format!("unexpected argument {argument}"))),
            }
        }
        if let Some(input) = input {
            document.load(&input)?;
            document.go_to_start();
        }
        Ok(Self { output })
    }

    /// Saves the document if that was asked for and the program ran to its end.
    ///
    /// # Errors
    /// Whatever stopped the program, or a fault if the document was not saved.
    pub fn finish(self, ended: Result<()>, document: &mut Document) -> Result<()> {
        match (self.output, ended) {
            (Some(name), Ok(())) => document.disk().clone().without_prefix(|| document.save(&name)),
            (Some(name), Err(Stop::Exit(0))) => {
                Err(Stop::fault(format!("the input ended at a prompt, so {name} was not saved")))
            }
            (_, ended) => ended,
        }
    }
}

fn set(variables: &mut Variables, assignment: &str) -> Result<(), &'static str> {
    const FORM: &str = "--set takes the form A=TEXT, for one of A, B, C, D, X, Y and Z";
    let (name, value) = assignment.split_once('=').ok_or(FORM)?;
    let number = || value.trim().parse().or(Err("X, Y and Z hold whole numbers from 0 to 65535"));
    let store = |variable: &mut Text| {
        variable.set(value);
        (*variable == value).then_some(()).ok_or("A, B, C and D hold at most 64 characters")
    };
    match &*name.to_ascii_uppercase() {
        "A" => store(&mut variables.a)?,
        "B" => store(&mut variables.b)?,
        "C" => store(&mut variables.c)?,
        "D" => store(&mut variables.d)?,
        "X" => variables.x = number()?,
        "Y" => variables.y = number()?,
        "Z" => variables.z = number()?,
        _ => return Err(FORM),
    }
    Ok(())
}

fn wrong_call(host: &Host, cause: &str) -> Stop {
    host.write_error(format!("error: {cause}\n\n{USAGE}").as_bytes());
    Stop::Exit(2)
}
