//! Translates a text, for the front ends' unit tests.

use rekindle_base::diagnostic::Severity;
use rekindle_base::job::Job;
use rekindle_base::options::Options;
use rekindle_base::stack::on_deep_stack;

use crate::package::Package;

pub struct Trial {
    /// The main file, if the source translates.
    pub rust: Option<String>,
    /// Each with its line.
    pub messages: Vec<(Severity, u32, String)>,
}

impl Trial {
    pub fn of(translate: fn(&mut Job) -> Option<Package>, name: &str, source: &str) -> Self {
        let work = || {
            let mut job = Job::of_text(name, source, &Options::default());
            let files = translate(&mut job)
                .filter(|_| !job.diagnostics.has_errors())
                .map(|package| package.print_executable(&job.sources));
            let messages = job.diagnostics.into_sorted().into_iter().map(|diagnostic| {
                diagnostic.render(&job.sources, false);
                let line = diagnostic.span.map_or(0, |span| job.sources.place(span).line);
                (diagnostic.severity, line, diagnostic.message)
            });
            Self {
                rust: files.map(|mut files| files.remove(0).1.text),
                messages: messages.collect(),
            }
        };
        on_deep_stack(work).unwrap_or_else(|bug| panic!("{bug}\n{source}"))
    }

    /// The Rust on one line, of a source that must translate.
    #[track_caller]
    pub fn one_line(&self) -> String {
        let Some(rust) = &self.rust else { panic!("{:?}", self.messages) };
        rust.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// Each message whose severity `is_wanted`, after its line.
    pub fn lines(&self, is_wanted: fn(Severity) -> bool) -> Vec<String> {
        let wanted = self.messages.iter().filter(|message| is_wanted(message.0));
        wanted.map(|(_, line, message)| format!("{line}: {message}")).collect()
    }
}
