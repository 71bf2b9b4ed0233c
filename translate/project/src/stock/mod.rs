//! `rekindle check`: what is wrong with a program, or the stock of an application.

mod json;
mod summary;
mod tally;

use rekindle_base::diagnostic::Severity;

use crate::application::{Detail, Status};
use crate::failure::{Failure, Result};
use crate::input::Input;
use crate::{console, front_ends};

pub(crate) use summary::refusal;
pub(crate) use tally::Stock;

pub fn check(input: &Input, as_json: bool) -> Result<()> {
    let check = if input.is_folder() { check_folder } else { check_program };
    if check(input, as_json)? { Ok(()) } else { Err(Failure::Reported) }
}

fn check_program(input: &Input, as_json: bool) -> Result<bool> {
    let mut job = input.job()?;
    let translates = front_ends::translate(&mut job).is_some();
    console::print(&job.dumped)?;
    let diagnostics = std::mem::take(&mut job.diagnostics).into_sorted();
    if as_json {
        console::print(&format!("{:#}\n", json::of_program(&job, &diagnostics, translates)))?;
        return Ok(translates);
    }
    for reading in &job.readings {
        let file = console::printable(&job.sources[reading.file].path_in_messages());
        console::say(&format!("{file} is read as COBOL, {reading}"));
    }
    console::show(&diagnostics, &job.sources, Severity::Note);
    Ok(translates)
}

fn check_folder(input: &Input, as_json: bool) -> Result<bool> {
    let application = input.survey(if as_json { Detail::Layouts } else { Detail::Findings })?;
    let stock = Stock::of(&application);
    if as_json {
        console::print(&format!("{:#}\n", json::of_application(&application, &stock)))?;
    } else {
        let failing = application.programs().filter(|(_, role)| role.status == Status::Fails);
        for error in failing.flat_map(|(member, _)| &member.drawn) {
            console::say(&format!("{error}\n"));
        }
        console::print(&summary::summary(&application, &stock))?;
    }
    Ok(stock.translating == application.members.len())
}
