//! The project of a whole application.

use std::path::Path;

use rekindle_base::diagnostic::Severity;

use super::cargo;
use crate::application::project::Project;
use crate::application::{Detail, Status, counted};
use crate::failure::{Failure, Result};
use crate::input::Input;
use crate::{console, stock};

/// Writes the project of all that translates. It is a failure if that is not everything.
pub fn write_application(
    input: &Input,
    folder: &Path,
    force: bool,
    crate_lines: usize,
) -> Result<()> {
    let mut application = input.survey(Detail::Rust)?;
    let mut left_out = 0;
    for (member, role) in application.programs() {
        if role.status != Status::Translates {
            left_out += 1;
            console::say(&format!(
                "error: {}",
                console::printable(&stock::refusal(&application, member, role))
            ));
            continue;
        }
        for warning in
            member.messages.iter().filter(|message| message.severity == Severity::Warning)
        {
            console::say(&format!(
                "warning: {}: {}",
                warning.location(),
                console::printable(&warning.text)
            ));
        }
    }
    let translated = application.members.len() - left_out;
    let has_binary = |&main: &usize| application.roles[main].status == Status::Translates;
    let binaries = application.mains().filter(has_binary).count();
    let project = Project::of(&mut application, crate_lines);
    if project.files.is_empty() {
        return Err("no program translates, so nothing was written".to_owned().into());
    }
    let is_current = cargo::write_project(&project, folder, force, &application.files_read())?;
    console::say(&format!(
        "{} holds {}, {binaries} with a binary",
        folder.display(),
        counted(translated, "program")
    ));
    if left_out > 0 {
        return Err(format!(
            "left out {}; `rekindle check` ranks the causes",
            counted(left_out, "program")
        )
        .into());
    }
    if is_current { Ok(()) } else { Err(Failure::Reported) }
}
