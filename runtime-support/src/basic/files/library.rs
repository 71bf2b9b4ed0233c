//! The folder that stands for a user's library.

use std::path::PathBuf;

use super::formatted::Formatted;
use crate::Host;
use crate::host::files;

/// A name without its library's mark or its account, in capitals. `None` if it is no name, which
/// keeps a program's files inside its folder.
#[must_use]
pub fn plain_name(designator: &[u8]) -> Option<String> {
    Some(written_name(designator)?.to_uppercase())
}

/// The same, in the letter case in which it was written.
fn written_name(designator: &[u8]) -> Option<&str> {
    let text = std::str::from_utf8(designator).ok()?.trim().trim_start_matches(['$', '*']);
    let name = text.split('.').next()?;
    let is_letter = |letter: char| letter.is_alphanumeric() || "_-".contains(letter);
    (!name.is_empty() && name.chars().all(is_letter)).then_some(name)
}

/// The name for a new file, which the HP held to six letters and digits.
///
/// # Errors
/// The rule, as a phrase.
pub fn new_name(designator: &[u8]) -> Result<String, &'static str> {
    const LONGEST: usize = 6;
    let is_valid = |name: &String| {
        name.len() <= LONGEST && name.bytes().all(|letter| letter.is_ascii_alphanumeric())
    };
    plain_name(designator).filter(is_valid).ok_or("a new file's name is 1 to 6 letters and digits")
}

fn entries(host: &Host) -> Vec<PathBuf> {
    let folder = host.path(".");
    let entries = files::readable_names_in(&folder).into_iter().map(|name| folder.join(name));
    let mut paths: Vec<_> = entries.filter(|path| files::is_regular(path)).collect();
    paths.sort();
    paths
}

/// The file that a designator spells exactly, in capitals or as it is written. No other may be
/// emptied or removed, since it could be anything: `stock` may be the program that uses `STOCK`.
#[must_use]
pub fn find_exactly(host: &Host, designator: &[u8]) -> Option<PathBuf> {
    let name = written_name(designator)?;
    let paths = [host.path(&name.to_uppercase()), host.path(name)];
    paths.into_iter().find(|path| files::exists(path) && !files::is_folder(path))
}

/// The data file called `name`, in any letter case, and perhaps with the suffix `.txt`.
#[must_use]
pub fn find(host: &Host, name: &str) -> Option<PathBuf> {
    find_exactly(host, name.as_bytes()).or_else(|| {
        entries(host).into_iter().find(|path| {
            let entry = path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
            entry.strip_suffix(".TXT").unwrap_or(&entry) == name
        })
    })
}

/// Whether a new file would take the name of another, or hide a BASIC-formatted one.
#[must_use]
pub fn is_taken(host: &Host, name: &str) -> bool {
    let is_formatted = |path: PathBuf| {
        files::open_to_read(&path)
            .is_ok_and(|mut file| !matches!(Formatted::shape_of(&mut file), Ok(None)))
    };
    find_exactly(host, name.as_bytes()).is_some() || find(host, name).is_some_and(is_formatted)
}

/// A line for each program and file from `first` on: its name, kind and length in records.
#[must_use]
pub fn catalog(host: &Host, first: &str) -> Vec<String> {
    const RECORD_BYTES: u64 = 512;
    let line = |path: PathBuf| {
        let entry = path.file_name()?.to_str()?.to_uppercase();
        let name = plain_name(entry.as_bytes()).filter(|name| **name >= *first)?;
        let blocks = files::metadata(&path).ok()?.len().div_ceil(RECORD_BYTES) as usize;
        let (kind, records) = match entry.strip_prefix(&name)? {
            ".BAS" => (' ', blocks),
            "" | ".TXT" => match Formatted::shape_of(&mut files::open_to_read(&path).ok()?) {
                Ok(None) => ('A', blocks),
                shape => ('F', shape.ok()??.0),
            },
            _ => return None,
        };
        Some(format!("{name:<6} {kind} {records:>5}"))
    };
    let mut lines: Vec<String> = entries(host).into_iter().filter_map(line).collect();
    lines.sort();
    lines
}

/// The `FILE` command: makes an empty ASCII file, for the disc or in place of a printer or punch.
///
/// # Errors
/// The cause, as a phrase.
pub fn create_text(host: &Host, operands: &str) -> Result<(), String> {
    let mut operands = operands.split(',');
    let name = new_name(operands.next().unwrap_or_default().as_bytes())?;
    match operands.next().map(|device| device.trim_end_matches(|c: char| c.is_ascii_digit())) {
        Some("DS" | "LP" | "PP") => {}
        Some(device @ ("CR" | "PR" | "RP" | "MT" | "JI" | "JL" | "JM" | "JP" | "JT")) => {
            return Err(format!(
                "there is no device {device}; put its text in a file called {name}"
            ));
        }
        _ => return Err("the device is DS, LP or PP".to_owned()),
    }
    if is_taken(host, &name) {
        return Err(format!("{name} exists already"));
    }
    files::create_new(&host.path(&name)).map(drop).map_err(|error| format!("{name}: {error}"))
}
