//! Keeps what a command writes from taking the place of a source.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use rekindle_base::options::Language;
use rekindle_base::source::Sources;

use crate::failure::Result;
use crate::front_ends::language_of_text;

/// Those of copybooks and screen files.
const OTHER_SUFFIXES: [&str; 4] = ["copy", "cpb", "cpy", "toml"];
/// How ELF, Mach-O and Windows executables start.
const EXECUTABLE_MARKS: [&[u8]; 3] = [b"\x7fELF", b"\xcf\xfa\xed\xfe", b"MZ\x90\0"];

/// `read` has the identity of each file that the translation read.
pub(super) fn refuse_if_read(output: &Path, read: &[PathBuf]) -> Result<()> {
    if output.canonicalize().is_ok_and(|output| read.contains(&output)) {
        let output = output.display();
        return Err(format!("{output} is a source of this program; choose another name").into());
    }
    Ok(())
}

/// An executable does not replace another program's source either, as after `-o *.cbl`.
pub fn check_place_of_executable(output: &Path, read: &[PathBuf]) -> Result<()> {
    // The search for a called program may well have read the last build's executable.
    if !output.is_file() || is_executable(output) {
        return Ok(());
    }
    refuse_if_read(output, read)?;
    if looks_like_source(output) {
        let output = output.display();
        return Err(
            format!("{output} looks like a source; choose another name, or remove it").into()
        );
    }
    Ok(())
}

fn is_executable(path: &Path) -> bool {
    let mut start = [0; 4];
    let read = File::open(path).and_then(|mut file| file.read_exact(&mut start));
    read.is_ok() && EXECUTABLE_MARKS.contains(&start.as_slice())
}

fn looks_like_source(path: &Path) -> bool {
    let suffix = path.extension().unwrap_or_default();
    if Language::of_path(path).is_some()
        || OTHER_SUFFIXES.iter().any(|known| suffix.eq_ignore_ascii_case(known))
    {
        return true;
    }
    let mut sources = Sources::default();
    sources.glance_at(path).is_ok_and(|file| language_of_text(&sources[file].text).is_some())
}
