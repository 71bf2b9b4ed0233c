//! `rekindle data check` and `compact`.

use std::io::ErrorKind;
use std::panic;
use std::path::Path;

use rekindle_runtime::internal::IndexedFile;

use super::produce;
use crate::application::counted;
use crate::console;
use crate::failure::{Result, cannot};

const MOST_RANGES_SHOWN: usize = 20;

pub fn check(path: &Path, salvage: Option<&Path>, force: bool) -> Result<String> {
    let shown = path.display();
    let sound = match IndexedFile::check(path) {
        Ok(file) => Some(file),
        Err(error) if error.kind() == ErrorKind::InvalidData => None,
        Err(error) => return Err(cannot("check", path)(error)),
    };
    if let Some(target) = salvage {
        console::say(&produce(path, target, force, |draft| save(path, draft, target))?);
    }
    let Some(file) = sound else {
        let advice = if salvage.is_some() { "" } else { "; --salvage TO saves what can be read" };
        return Err(format!("{shown} is damaged or cut short{advice}").into());
    };
    let records = counted(file.records as usize, "record");
    let advice =
        if file.version == 1 { "; `rekindle data compact` makes it version 2" } else { "" };
    Ok(format!("{shown} is sound: {records}, in format version {}{advice}", file.version))
}

fn save(path: &Path, draft: &Path, target: &Path) -> Result<String> {
    // In a file with no sums, redb meets the damage itself. The panic is caught, and is no news.
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let salvage = IndexedFile::salvage(path, draft);
    panic::set_hook(usual_hook);
    let salvage = salvage.map_err(|error| match error.kind() {
        ErrorKind::InvalidData => {
            format!("{} is damaged, and has no header to salvage it by", path.display()).into()
        }
        _ => cannot("salvage", path)(error),
    })?;

    let warn = |message: &str| console::say(&format!("warning: {message}"));
    for (from, to) in salvage.lost.iter().take(MOST_RANGES_SHOWN) {
        let name = |key: Option<&[u8]>, otherwise: &str| {
            key.map_or(otherwise.to_owned(), |key| format!("\"{}\"", key.escape_ascii()))
        };
        let from = name(from.as_deref(), "the start");
        let to = name(to.as_deref(), "the end");
        warn(&format!("any records are lost whose keys are from {from} up to {to}"));
    }
    if salvage.lost.len() > MOST_RANGES_SHOWN {
        warn(&format!("so are {} more ranges of keys", salvage.lost.len() - MOST_RANGES_SHOWN));
    }
    if salvage.refused > 0 {
        let records = counted(salvage.refused as usize, "record");
        warn(&format!("left out {records} that made no sense or repeated a unique key"));
    }
    if salvage.doubtful > 0 {
        let records = counted(salvage.doubtful as usize, "record");
        warn(&format!(
            "the way to {records} was lost, so the newest copies found were taken; \
             some may have been changed or deleted since"
        ));
    }
    if !salvage.has_sums {
        warn("format version 1 has no sums, so a record that was saved may itself be damaged");
    }
    Ok(format!("Saved {} in {}", counted(salvage.records as usize, "record"), target.display()))
}

pub fn compact(path: &Path) -> Result<String> {
    let size = || path.metadata().map(|file| file.len()).map_err(cannot("read", path));
    let before = size()?;
    let file = IndexedFile::compact(path).map_err(cannot("compact", path))?;
    let records = counted(file.records as usize, "record");
    Ok(format!("Compacted {records} from {before} bytes to {}", size()?))
}
