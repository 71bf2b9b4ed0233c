//! The report host, CHAPRPG, and what it shares with the entry host.

use std::path::PathBuf;

use super::files::{self, Loaded};
use super::flags::{Flags, wrong_call};
use super::output::TextFile;
use super::{Machine, Program};
use crate::host::files::{identity, is_special};
use crate::{Fault, Result, Stop};

/// Runs a program under the report host, as the arguments of its [`Host`](crate::Host) ask.
///
/// # Errors
/// Whatever ended the run early.
pub fn start<P: Program>(program: &mut P) -> Result<()> {
    let host = program.machine().host.clone();
    let flags = Flags::of(&host)?;
    if flags.is_entry {
        return Err(wrong_call(&host, "--entry needs a form; translate the program with --screen"));
    }
    with_output(program, &flags, report)
}

/// Runs a host between opening the print and debug files and flushing them.
pub(super) fn with_output<P: Program>(
    program: &mut P,
    flags: &Flags,
    run_host: impl FnOnce(&mut P, &Flags) -> Result<()>,
) -> Result<()> {
    let Machine { host, output, .. } = program.machine();
    let identity = |name: &String| identity(&host.path(name));
    let mut paths: Vec<PathBuf> = flags.print.iter().chain(&flags.debug).map(identity).collect();
    paths.retain(|path| !is_special(path));
    paths.extend(flags.primary.as_ref().and_then(|name| files::locate(host, name)));
    if paths.iter().enumerate().any(|(count, path)| paths[..count].contains(path)) {
        return Err(wrong_call(host, "the primary, print and debug files must differ"));
    }
    if let Some(name) = flags.primary.as_ref().filter(|name| files::locate(host, name).is_none()) {
        return Err(unplaced(format!("there is no data file {name}")));
    }
    let create = |name: &Option<String>| name.as_ref().map(|name| TextFile::create(host, name));
    output.print_file = create(&flags.print).transpose()?;
    output.debug_file = create(&flags.debug).transpose()?;
    let ended = run_host(program, flags);
    let flushed = program.machine().output.flush();
    match ended {
        Err(Stop::Fault(_)) => ended,
        _ => flushed.and(ended),
    }
}

pub(super) fn unplaced(cause: String) -> Stop {
    Fault::unplaced(cause).into()
}

pub(super) fn report<P: Program>(program: &mut P, flags: &Flags) -> Result<()> {
    program.machine().files.is_batch = true;
    let ended = match (P::PROCEDURES.first(), &flags.primary) {
        (None, _) => Ok(()),
        (Some((_, procedure)), None) => procedure(program),
        (Some(_), Some(name)) => each_record(program, name, flags),
    };
    let files = &mut program.machine().files;
    (files.is_batch, files.primary) = (false, None);
    ended.and(files.unlock().map_err(unplaced))
}

fn each_record<P: Program>(program: &mut P, name: &str, flags: &Flags) -> Result<()> {
    let (_, procedure) = P::PROCEDURES[0];
    // Records that the procedure adds to its own primary file are not part of this run.
    let count = program.machine().open_primary(name, flags.length.unwrap_or(0))?.data.count();
    let mut before = Vec::new();
    for record in flags.first.unwrap_or(1) - 1..flags.last.unwrap_or(count).min(count) {
        program.machine().read_primary(record, &mut before)?;
        procedure(program).map_err(|stop| within_record(stop, name, record))?;
        program.machine().write_primary(record, &before)?;
    }
    Ok(())
}

#[cold]
fn within_record(stop: Stop, name: &str, record: usize) -> Stop {
    match stop {
        Stop::Fault(fault) => fault.noting(&format!("record {} of {name}", record + 1)).into(),
        other => other,
    }
}

impl Machine {
    pub(super) fn open_primary(&mut self, name: &str, length: usize) -> Result<&mut Loaded> {
        self.files.primary = None;
        self.files.primary = self.files.load(&self.host, name, length).map_err(unplaced)?;
        let slot = self
            .files
            .primary
            .ok_or_else(|| unplaced(format!("there is no data file {name} that can be read")))?;
        Ok(self.files.slot(slot))
    }

    /// Loads a primary record, counted from 0, and keeps a copy of it in `before`.
    pub(super) fn read_primary(&mut self, record: usize, before: &mut Vec<u8>) -> Result<()> {
        let Some(file) = self.files.primary.map(|slot| self.files.slot(slot)) else {
            return Ok(());
        };
        file.read(record, &mut self.primary).map_err(unplaced)?;
        self.primary[..file.data.length()].clone_into(before);
        Ok(())
    }

    /// Writes the primary record back, unless it is as it was `before`.
    pub(super) fn write_primary(&mut self, record: usize, before: &[u8]) -> Result<()> {
        match self.files.primary.filter(|_| !self.primary.starts_with(before)) {
            Some(slot) => self.files.slot(slot).write(record, &self.primary).map_err(unplaced),
            None => Ok(()),
        }
    }
}
