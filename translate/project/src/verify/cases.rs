//! The cases that the command line asks for.

use std::path::{Component, Path};

use jiff::ZonedDateTime;
use jiff::civil::DateTime;

use super::Request;
use super::case::{Case, Settings, names_a_file};
use crate::application::{file_name, identity};
use crate::failure::{Result, cannot};

/// A folder with one of these is a case.
const MARKS: [&str; 8] =
    ["steps", "stdin", "files", "env", "stdout", "status", "expect", "version"];

/// Each case with its name, which is empty for the one that flags alone make.
pub(super) fn gather(request: &Request) -> Result<Vec<(String, Case)>> {
    let mut cases = Vec::new();
    for folder in &request.cases {
        let before = cases.len();
        add(folder, file_name(&identity(folder)), "", &mut cases)?;
        if cases.len() == before {
            return Err(format!(
                "{} holds no case: a folder with files/, stdin, steps or stdout",
                folder.display()
            )
            .into());
        }
    }
    if cases.is_empty() {
        for path in [&request.files, &request.stdin].into_iter().flatten() {
            path.metadata().map_err(cannot("read", path))?;
        }
        let (inputs, stdin) =
            (request.files.clone().unwrap_or_default(), request.stdin.clone().unwrap_or_default());
        let (folder, steps, settings, ignored) = Default::default();
        cases.push((String::new(), Case { folder, steps, settings, ignored, stdin, inputs }));
    }
    for (name, case) in &mut cases {
        let is_recorded =
            ["stdout", "status", "expect"].iter().any(|mark| case.folder.join(mark).exists());
        if request.original.is_none() && !is_recorded {
            return Err(format!("the case {name} has no stdout, status or expect/ to compare with; record them, or give --original").into());
        }
        case.ignored.extend(request.ignore.iter().cloned());
        refuse_shared_files(name, case)?;
        refuse_copy_into_itself(case, request.save.as_deref())?;
        fix_clock(name, case)?;
    }
    Ok(cases)
}

/// `prefix` names the folders between the one that the user gave and this one.
fn add(folder: &Path, name: String, prefix: &str, cases: &mut Vec<(String, Case)>) -> Result<()> {
    if MARKS.iter().any(|mark| folder.join(mark).exists()) {
        cases.push((name, Case::read(folder).map_err(cannot("read the case", folder))?));
        return Ok(());
    }
    let entries = std::fs::read_dir(folder).map_err(cannot("read", folder))?;
    let mut inner: Vec<_> =
        entries.flatten().map(|entry| entry.path()).filter(|path| path.is_dir()).collect();
    inner.sort();
    inner.iter().try_for_each(|path| {
        let name = format!("{prefix}{}", file_name(path));
        add(path, name.clone(), &format!("{name}/"), cases)
    })
}

/// Both runs would use such a file, and neither one's changes to it would be compared.
fn refuse_shared_files(name: &str, case: &Case) -> Result<()> {
    let leaves = |value: &str| {
        value != "/dev/null"
            && Path::new(value)
                .components()
                .any(|part| !matches!(part, Component::Normal(_) | Component::CurDir))
    };
    let mut settings =
        case.settings.iter().chain(case.steps.iter().flat_map(|step| &step.settings));
    match settings.find(|(variable, value)| names_a_file(variable) && leaves(value)) {
        Some((variable, value)) => {
            Err(format!("the case {name} sets {variable} to {value}, outside its working directory; put the file under files/").into())
        }
        None => Ok(()),
    }
}

/// The copy of the inputs would have to hold itself.
fn refuse_copy_into_itself(case: &Case, project: Option<&Path>) -> Result<()> {
    let Ok(inputs) = case.inputs.canonicalize() else { return Ok(()) };
    let scratch = std::env::temp_dir();
    match project.into_iter().chain([&*scratch]).find(|to| identity(to).starts_with(&inputs)) {
        Some(to) => Err(format!(
            "cannot copy {} into {}, which it holds; give the input files a folder of their own",
            case.inputs.display(),
            to.display()
        )
        .into()),
        None => Ok(()),
    }
}

/// Gives both runs, and the saved test, one time of day and one seed: a step's own, the case's own,
/// or else the present.
fn fix_clock(name: &str, case: &mut Case) -> Result<()> {
    let own_time = |settings: &Settings| {
        let Some((_, text)) = settings.iter().rfind(|(variable, _)| variable == "REKINDLE_NOW")
        else {
            return Ok(None);
        };
        text.trim().trim_end_matches('Z').parse().map(Some).map_err(|_| {
            format!("the case {name} sets REKINDLE_NOW to {text:?}, which is not like 1985-06-01T09:30:00")
        })
    };
    for step in &mut case.steps {
        if let Some(now) = own_time(&step.settings)? {
            set_clock(&mut step.settings, now);
        }
    }
    let now = own_time(&case.settings)?.unwrap_or_else(|| ZonedDateTime::now().datetime());
    set_clock(&mut case.settings, now);
    set_if_unset(&mut case.settings, "REKINDLE_SEED", "1");
    Ok(())
}

fn set_clock(settings: &mut Settings, now: DateTime) {
    let text = now.to_string();
    let text = text.split('.').next().unwrap_or_default();
    let for_gnucobol = text.replace('-', "/").replace('T', " ") + ".000000001+00:00";
    set_if_unset(settings, "REKINDLE_NOW", text);
    set_if_unset(settings, "COB_CURRENT_DATE", &for_gnucobol);
}

fn set_if_unset(settings: &mut Settings, variable: &str, value: &str) {
    if settings.iter().all(|(own, _)| own != variable) {
        settings.push((variable.to_owned(), value.to_owned()));
    }
}
