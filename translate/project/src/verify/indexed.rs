//! Reads an indexed file, whose bytes can differ where its records do not.

use std::io;
use std::path::Path;

use rekindle_runtime::Host;
use rekindle_runtime::cobol::{File, IndexedLayout, Mode, Outcome};

/// The records in the order of their keys, or `None` if the file is of another kind.
pub fn records(path: &Path) -> io::Result<Option<Vec<Vec<u8>>>> {
    let Some(layout) = IndexedLayout::of(path)? else { return Ok(None) };
    let Some(key) = layout.keys.first().cloned() else { return Ok(None) };
    let host = Host::captured().with_directory(path.parent().unwrap_or(path));
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut file =
        layout.min.into_iter().fold(File::indexed(&name, layout.max, key), File::varying);
    let failed = || io::Error::other(format!("cannot read the records of {}", path.display()));
    file.open(&host, Mode::Input).map_err(|_| failed())?;
    let (mut records, mut area) = (Vec::new(), vec![b' '; layout.max]);
    while !file.read(&mut area).at_end().map_err(|_| failed())? {
        records.push(area[..file.record_length() as usize].to_vec());
    }
    Ok(Some(records))
}
