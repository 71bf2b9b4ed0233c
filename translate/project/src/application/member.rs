//! One source.

use rekindle_base::job::Job;
use rekindle_base::options::Language;
use rekindle_rust::print::Printed;

use super::{Detail, Member, Message, Part, Setting};
use crate::front_ends;

const MOST_DRAWN: usize = 3;

/// Translates the job's input, which is this member's source.
pub(super) fn translate(member: &mut Member, job: &mut Job, setting: &Setting<'_>) {
    if let Some(&input) = job.inputs.first() {
        member.lines = job.sources[input].text.lines().count();
        if member.language == Language::Cobol {
            rekindle_cobol::translate_apart(job, setting, member);
            member.reading = job.readings.first().copied();
        } else {
            translate_run_unit(member, job, setting.detail);
        }
    }
    member.is_sound = !job.diagnostics.has_errors();
    for diagnostic in std::mem::take(&mut job.diagnostics).into_sorted() {
        let mut message = Message::of(&diagnostic, &job.sources);
        message.origin = message.origin.map(|origin| member.identify(&origin));
        let is_own = message.origin.as_ref().is_none_or(|origin| !member.calls.contains(origin));
        if message.is_error() && is_own && member.drawn.len() < MOST_DRAWN {
            member.drawn.push(diagnostic.render(&job.sources, false));
        }
        member.messages.push(message);
    }
    if setting.detail == Detail::Rust {
        member.files = job.sources.files().iter().map(|file| file.path.clone()).collect();
    }
}

/// Whether it is the program that Apple Writer starts.
pub(super) fn is_startup(member: &Member) -> bool {
    member.language == Language::Wpl && front_ends::is_startup(&member.path)
}

/// Outside COBOL, programs that run together share their state, and so are translated together.
fn translate_run_unit(member: &mut Member, job: &mut Job, detail: Detail) {
    let package = front_ends::translate(job);
    for path in job.sources.files().iter().map(|file| &file.path).filter(|path| path.is_file()) {
        let other = member.identify(path);
        let is_toml = path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("toml"));
        if is_toml || job.options.screens.contains(path) {
            member.copies.insert(other, path.clone());
        } else if other != member.identity {
            member.calls.insert(other);
        }
    }
    let Some(package) = package else { return };
    member.features.clone_from(&package.features);
    member.name.clone_from(&package.name);
    if detail == Detail::Rust {
        let part = |(name, printed): (String, Printed)| Part {
            module: name.trim_end_matches(".rs").to_owned(),
            printed,
            ..Part::default()
        };
        member.parts = package.print_executable(&job.sources).into_iter().map(part).collect();
    }
}
