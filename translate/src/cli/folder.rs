//! Commands whose first SOURCE is a folder: a whole application.

use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};

use super::{Failure, Input, Result, check, messages, project};
use crate::application::project::Project;
use crate::application::{Application, Detail, Status, counted, job_of};
use crate::diagnostic::Severity;
use crate::job::Job;

impl Input {
    pub(super) fn is_folder(&self) -> bool {
        self.sources.first().is_some_and(|first| first.is_dir())
    }

    /// Translates every program, with a progress bar if standard error is a terminal.
    pub(super) fn survey(&self, detail: Detail) -> Result<Application> {
        let style = ProgressStyle::with_template("Translating {wide_bar} {pos}/{len}");
        let bar = ProgressBar::no_length()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let progress = |done: usize, total: usize| {
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        };
        let application = Application::survey(&self.sources, &self.options, detail, &progress);
        bar.finish_and_clear();
        Ok(application?)
    }

    /// The job for the main program: the first source, or the only one of a folder.
    pub(super) fn job(&self) -> Result<Job> {
        if !self.is_folder() {
            return Ok(job_of(&self.sources, &self.options)?);
        }
        let application = self.survey(Detail::Findings)?;
        Ok(application.job(self.only_main(&application)?))
    }

    pub(super) fn only_main(&self, application: &Application) -> Result<usize> {
        let (mains, folder) = (Vec::from_iter(application.mains()), self.sources[0].display());
        match mains[..] {
            _ if let Some(startup) = application.startup() => Ok(startup),
            [only] => Ok(only),
            [] => Err(format!(
                "{folder} has no main program: each takes arguments, or is called by another"
            )
            .into()),
            [first, ..] => {
                let path = |at: usize| application.members[at].path.display();
                let list: String =
                    mains.iter().map(|&main| format!("\n  {}", path(main))).collect();
                let (count, example) = (mains.len(), path(first));
                Err(format!("{folder} has {count} main programs:{list}\nname one before the folder, as in `{example} {folder}`").into())
            }
        }
    }
}

/// Writes the project of all that translates. It is a failure if that is not everything.
pub(super) fn translate(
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
            messages::say(&format!(
                "error: {}",
                messages::printable(&check::refusal(&application, member, role))
            ));
            continue;
        }
        for warning in
            member.messages.iter().filter(|message| message.severity == Severity::Warning)
        {
            messages::say(&format!(
                "warning: {}: {}",
                warning.location(),
                messages::printable(&warning.text)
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
    let is_current =
        project::write_application(&project, folder, force, &application.files_read())?;
    messages::say(&format!(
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
