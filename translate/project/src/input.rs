//! The sources that a command is given: a main program, or the folder of an application.

use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};
use rekindle_base::job::Job;
use rekindle_base::options::Options;

use crate::application::{Application, Detail, job_of};
use crate::console;
use crate::failure::Result;
use crate::translation::Translation;

pub struct Input {
    pub sources: Vec<PathBuf>,
    pub options: Options,
}

impl Input {
    pub fn translate(&self) -> Result<Translation> {
        Translation::of(self.job()?)
    }

    pub fn is_folder(&self) -> bool {
        self.sources.first().is_some_and(|first| first.is_dir())
    }

    /// Translates every program, with a progress bar if standard error is a terminal.
    pub(crate) fn survey(&self, detail: Detail) -> Result<Application> {
        let style = ProgressStyle::with_template("Translating {wide_bar} {percent}%");
        let bar = ProgressBar::no_length()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let progress = |done: usize, total: usize| {
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        };
        let application = Application::survey(&self.sources, &self.options, detail, &progress);
        bar.finish_and_clear();
        let application = application?;
        for member in &application.members {
            console::print(&member.dumped)?;
        }
        Ok(application)
    }

    /// The job for the main program: the first source, or the only one of a folder.
    pub(crate) fn job(&self) -> Result<Job> {
        if !self.is_folder() {
            return Ok(job_of(&self.sources, &self.options)?);
        }
        let application = self.survey(Detail::Findings)?;
        Ok(application.job(self.only_main(&application)?))
    }

    pub(crate) fn only_main(&self, application: &Application) -> Result<usize> {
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
