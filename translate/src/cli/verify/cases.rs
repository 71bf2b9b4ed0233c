//! The cases that the command line asks for.

use std::path::{Component, Path};

use jiff::ZonedDateTime;
use jiff::civil::DateTime;

use super::case::{Case, names_a_file};
use super::{Arguments, Result};
use crate::application::{file_name, identity};
use crate::cli::cannot;

/// A folder with one of these is a case.
const MARKS: [&str; 8] =
    ["steps", "stdin", "files", "env", "stdout", "status", "expect", "version"];

/// Each case with its name, which is empty for the one that flags alone make.
pub(super) fn gather(arguments: &Arguments) -> Result<Vec<(String, Case)>> {
    let mut cases = Vec::new();
    for folder in &arguments.cases {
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
        for path in [&arguments.files, &arguments.stdin].into_iter().flatten() {
            path.metadata().map_err(cannot("read", path))?;
        }
        let (inputs, stdin) = (
            arguments.files.clone().unwrap_or_default(),
            arguments.stdin.clone().unwrap_or_default(),
        );
        let (folder, steps, settings, ignored) = Default::default();
        cases.push((String::new(), Case { folder, steps, settings, ignored, stdin, inputs }));
    }
    for (name, case) in &mut cases {
        let is_recorded =
            ["stdout", "status", "expect"].iter().any(|mark| case.folder.join(mark).exists());
        if arguments.original.is_none() && !is_recorded {
            return Err(format!("the case {name} has no stdout, status or expect/ to compare with; record them, or give --original").into());
        }
        case.ignored.extend(arguments.ignore.iter().cloned());
        refuse_shared_files(name, case)?;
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

/// Gives both runs, and the saved test, one time of day and one seed: the case's own, or else the present.
fn fix_clock(name: &str, case: &mut Case) -> Result<()> {
    let own = case.settings.iter().find(|(variable, _)| variable == "REKINDLE_NOW");
    let now = match own {
        Some((_, text)) => text.trim().trim_end_matches('Z').parse::<DateTime>().map_err(|_| {
            format!("the case {name} sets REKINDLE_NOW to {text:?}, which is not like 1985-06-01T09:30:00")
        })?,
        None => ZonedDateTime::now().datetime(),
    };
    let text = now.to_string();
    let text = text.split('.').next().unwrap_or_default();
    let for_gnucobol = text.replace('-', "/").replace('T', " ") + ".000000001+00:00";
    for (variable, value) in
        [("REKINDLE_NOW", text), ("COB_CURRENT_DATE", &for_gnucobol), ("REKINDLE_SEED", "1")]
    {
        if case.settings.iter().all(|(own, _)| own != variable) {
            case.settings.push((variable.to_owned(), value.to_owned()));
        }
    }
    Ok(())
}
