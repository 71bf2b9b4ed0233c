//! Keeps a folder of generated files up to date, without losing what people did to them.
//!
//! The ledger has a line for each file that rekindle wrote: its digest then, a space and its path.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;
use std::fs;
use std::path::{Component, Path, PathBuf};

use super::overwrite;
use crate::application::project::LEDGER;
use crate::console;
use crate::disk;
use crate::failure::{Result, cannot};

/// What to do when a file was edited, and its translation has changed too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Conflicts {
    /// Change nothing at all.
    Refuse,
    /// Keep the file, and put the translation beside it with `.new` after its name.
    WriteBeside,
    Overwrite,
}

/// Gives whether the folder now has every file, or an edited form of it that is not out of date.
/// None of `sources` is replaced, whatever `conflicts` says.
pub(crate) fn update(
    folder: &Path,
    files: &BTreeMap<String, &[u8]>,
    conflicts: Conflicts,
    sources: &[PathBuf],
) -> Result<bool> {
    for name in files.keys() {
        overwrite::refuse_if_read(&folder.join(name), sources)?;
    }
    let ledger_text = fs::read_to_string(folder.join(LEDGER)).unwrap_or_default();
    let is_inside =
        |name: &str| Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
    let entries = ledger_text.lines().filter_map(|line| line.split_once(' '));
    let ledger: BTreeMap<&str, &str> =
        entries.map(|(digest, name)| (name, digest)).filter(|(name, _)| is_inside(name)).collect();
    let on_disk = |name: &str| {
        let path = folder.join(name);
        let is_there = path.symlink_metadata().is_ok();
        is_there.then(|| fs::read(path).map(|bytes| disk::digest([&*bytes])).unwrap_or_default())
    };
    let old_names = || ledger.keys().copied().filter(|name| !files.contains_key(*name));
    let mut old_homes: HashMap<String, &str> =
        old_names().filter_map(|name| Some((module_key(name)?, name))).collect();
    let (mut to_write, mut to_move, mut notes) = (Vec::new(), Vec::new(), Vec::new());
    let (mut refusals, mut new_ledger, mut is_current) = (String::new(), String::new(), true);
    for (name, &bytes) in files {
        let digest = disk::digest([bytes]);
        let _ = writeln!(new_ledger, "{digest} {name}");
        let mut found = on_disk(name);
        let moved_from =
            module_key(name).filter(|_| found.is_none()).and_then(|key| old_homes.remove(&key));
        if let Some(old) = moved_from {
            found = on_disk(old);
            to_move.extend(found.is_some().then_some((old, name)));
        }
        let written = ledger.get(moved_from.unwrap_or(name)).copied();
        match (found, written) {
            (Some(found), _) if found == digest => {}
            (Some(found), _) if conflicts == Conflicts::Overwrite || written == Some(&found) => {
                to_write.push((name.clone(), bytes))
            }
            (None, _) => to_write.push((name.clone(), bytes)),
            (_, None) => _ = write!(refusals, "\n  {name} was not written by rekindle"),
            (_, Some(written)) if written == digest => {
                notes.push(format!("kept your edits to {name}"))
            }
            _ if conflicts == Conflicts::Refuse => {
                let _ = write!(refusals, "\n  {name} was edited, and its translation has changed");
            }
            _ => {
                notes.push(format!("error: {name} was edited, and its translation has changed; merge {name}.new into it"));
                to_write.push((format!("{name}.new"), bytes));
                is_current = false;
            }
        }
    }
    if !refusals.is_empty() {
        return Err(format!(
            "nothing was written to {}:{refusals}\nuse --force to overwrite",
            folder.display()
        )
        .into());
    }
    for (old, name) in to_move {
        let path = folder.join(name);
        let moved = fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| fs::rename(folder.join(old), &path));
        moved.map_err(cannot("write", &path))?;
    }
    to_write.iter().try_for_each(|(name, bytes)| disk::write_whole(&folder.join(name), bytes))?;
    for name in old_names() {
        let path = folder.join(name);
        match on_disk(name) {
            Some(found) if found == ledger[name] => {
                fs::remove_file(&path).map_err(cannot("remove", &path))?
            }
            Some(_) => {
                // It stays in the ledger, for the day when its program translates again.
                let _ = writeln!(new_ledger, "{} {name}", ledger[name]);
                notes.push(format!(
                    "kept {name}, which you edited, though nothing translates to it now"
                ));
            }
            None => {}
        }
        // Only a folder that is empty can be removed in this way.
        let mut above = path.ancestors().skip(1).take_while(|above| *above != folder);
        let _ = above.try_for_each(fs::remove_dir);
    }
    notes.iter().for_each(|note| console::say(note));
    if new_ledger != ledger_text {
        disk::write_whole(&folder.join(LEDGER), new_ledger.as_bytes())?;
    }
    Ok(is_current)
}

/// The text of a file, unless it is as rekindle wrote it.
pub(super) fn edited_text(folder: &Path, name: &str) -> Option<String> {
    let text = fs::read_to_string(folder.join(name)).ok()?;
    let entry = format!("{} {name}", disk::digest([text.as_bytes()]));
    let ledger = fs::read_to_string(folder.join(LEDGER)).ok()?;
    ledger.lines().all(|line| line != entry).then_some(text)
}

/// What stays the same when a program's or a copybook's module moves to another crate.
fn module_key(name: &str) -> Option<String> {
    let (kind, file) = match name.split('/').collect::<Vec<_>>()[..] {
        ["src", "copybooks", file] => ("copybook", file),
        ["crates", home, "src", file] if home.ends_with("_copybooks") => ("copybook", file),
        ["src", file] | ["crates", _, "src", file] => ("program", file),
        _ => return None,
    };
    (!["lib.rs", "main.rs", "mod.rs"].contains(&file)).then(|| format!("{kind} {file}"))
}
