//! `rekindle basic`: the HP 2000's workspace, over a folder as the library.

mod commands;
mod listing;

use std::io::{ErrorKind, IsTerminal};
use std::path::Path;
use std::sync::Arc;

use rekindle_runtime::basic::tools::read_unbuffered_line;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use crate::console;
use crate::console::print;
use crate::failure::{Failure, Result, cannot};
use commands::Workspace;

pub fn run(folder: &Path) -> Result<()> {
    std::env::set_current_dir(folder).map_err(cannot("use the folder", folder))?;
    let mut editor = None;
    if std::io::stdin().is_terminal() && std::io::stdout().is_terminal() {
        // Ctrl-C is for the program that is running. The workspace lives on.
        signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::default())
            .map_err(|error| format!("cannot catch Ctrl-C: {error}"))?;
        editor = Some(DefaultEditor::new().map_err(unreadable)?);
        print("HP 2000/ACCESS BASIC. HELP LISTS THE COMMANDS.\nREADY\n")?;
    }
    let (mut workspace, mut has_failed) = (Workspace::new(), false);
    while !workspace.is_over
        && let Some(line) = next_line(editor.as_mut())?
    {
        let outcome = workspace.take(line.trim_start_matches('\u{feff}'));
        if let Err(Failure::Message(message)) = &outcome {
            console::say(&format!("error: {message}"));
        }
        has_failed |= outcome.is_err();
    }
    // A person has seen each error already, but a script's caller has only the status.
    if has_failed && editor.is_none() { Err(Failure::Reported) } else { Ok(()) }
}

fn unreadable(error: impl std::fmt::Display) -> Failure {
    format!("cannot read standard input: {error}").into()
}

fn next_line(editor: Option<&mut DefaultEditor>) -> Result<Option<String>> {
    let Some(editor) = editor else {
        let line = read_unbuffered_line().map_err(unreadable)?;
        return line.map(String::from_utf8).transpose().map_err(|_| unreadable("it is not UTF-8"));
    };
    match editor.readline("") {
        Ok(line) => {
            editor.add_history_entry(&line).map_err(unreadable)?;
            Ok(Some(line))
        }
        Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
        // A stray byte must not cost the program that has been typed.
        Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => {
            console::say("error: that was not UTF-8; type the line again");
            Ok(Some(String::new()))
        }
        Err(ReadlineError::Eof) => Ok(None),
        Err(error) => Err(unreadable(error)),
    }
}
