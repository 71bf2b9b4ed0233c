//! Writes that a kill or a full disk cannot leave half done.
//!
//! The system copies a write one page at a time, and stops for a kill only between pages. So a
//! write within one page is whole or absent. One that crosses a page is noted first in a journal
//! beside the file, from which the next program to open the file finishes it.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::layout::read_at;
use crate::host::{WholeChange, files};

const PAGE_BYTES: u64 = 4096;
const SIGNATURE: &str = "rekindle-chaprola-journal 1";

fn journal_of(path: &Path) -> PathBuf {
    path.with_added_extension("journal")
}

#[cfg(unix)]
fn write_at(file: &File, offset: u64, bytes: &[u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::write_all_at(file, bytes, offset)
}

#[cfg(not(unix))]
fn write_at(mut file: &File, offset: u64, bytes: &[u8]) -> io::Result<()> {
    io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
    io::Write::write_all(&mut file, bytes)
}

/// Writes `new` at `offset` in the file at `path`, which is `size` bytes long.
pub(super) fn write(
    file: &File,
    path: &Path,
    size: u64,
    offset: u64,
    new: &[u8],
) -> io::Result<()> {
    let _whole = WholeChange::begin();
    let write_or_cut_back = || {
        // The write's own error is the one to report.
        write_at(file, offset, new).inspect_err(|_| drop(file.set_len(size)))
    };
    if offset % PAGE_BYTES + new.len() as u64 <= PAGE_BYTES {
        return write_or_cut_back();
    }
    let (journal, mut old) = (journal_of(path), Vec::new());
    read_at(file, offset, new.len() as u64, &mut old)?;
    let heading = format!("{SIGNATURE} {offset} {} {}\n", old.len(), new.len());
    files::write(&journal, &[heading.as_bytes(), &old, new].concat())
        .inspect_err(|_| drop(files::remove(&journal)))?;
    write_or_cut_back()?;
    files::remove(&journal)
}

/// Finishes the write that a killed program left half done, if there is one.
pub(super) fn recover(path: &Path) -> io::Result<()> {
    let journal = journal_of(path);
    let is_ours = |text: &Vec<u8>| text.is_empty() || text.starts_with(SIGNATURE.as_bytes());
    let Some(text) = files::read(&journal).ok().filter(is_ours) else { return Ok(()) };
    let file = files::open_to_update(path)?;
    if files::try_lock(&file).is_err() {
        // The program that wrote the journal is still running.
        return Ok(());
    }
    if let Some((offset, old, new)) = parse(&text) {
        let mut found = Vec::new();
        read_at(&file, offset, new.len() as u64, &mut found)?;
        let done = found.iter().zip(new).take_while(|(found, new)| found == new).count();
        // Anything else is a write that never began, or a file that has been replaced since.
        if found != old && found[done..] == old[done.min(old.len())..] {
            write_at(&file, offset, new)?;
        }
    }
    files::remove(&journal)
}

/// The offset, and the bytes there before and after. `None` if the journal itself was cut short.
fn parse(text: &[u8]) -> Option<(u64, &[u8], &[u8])> {
    let (heading, rest) = text.split_at(text.iter().position(|&byte| byte == b'\n')? + 1);
    let numbers = std::str::from_utf8(heading).ok()?.strip_prefix(SIGNATURE)?.split_whitespace();
    let numbers: Vec<u64> = numbers.map_while(|number| number.parse().ok()).collect();
    let [offset, old_length, new_length] = numbers[..] else { return None };
    let (old, new) = rest.split_at_checked(old_length.try_into().ok()?)?;
    (new.len() as u64 == new_length).then_some((offset, old, new))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn recovered(data: &str, journal: &str) -> String {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("BINS.DA");
        fs::write(&path, data).unwrap();
        fs::write(folder.path().join("BINS.DA.journal"), journal).unwrap();
        recover(&path).unwrap();
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        fs::read_to_string(path).unwrap()
    }

    #[test]
    fn only_a_torn_write_is_finished() {
        let replace = "rekindle-chaprola-journal 1 5 4 4\nBBBBwxyz";
        assert_eq!(recovered("AAAA\nwxBB\n", replace), "AAAA\nwxyz\n");
        assert_eq!(recovered("AAAA\nBBBB\n", replace), "AAAA\nBBBB\n");
        assert_eq!(recovered("AAAA\nQQQQ\n", replace), "AAAA\nQQQQ\n");
        assert_eq!(recovered("AAAA\nwxBB\n", &replace[..40]), "AAAA\nwxBB\n");
        let append = "rekindle-chaprola-journal 1 4 1 6\n\n\nwxyz\n";
        assert_eq!(recovered("AAAA\nwx", append), "AAAA\nwxyz\n");
        assert_eq!(recovered("", append), "");
    }
}
