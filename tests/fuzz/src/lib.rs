//! What the fuzz targets share.

use std::fs;
use std::panic::{self, AssertUnwindSafe};

/// Translates `input` as the file `main`. A form feed and a file name on a line start another file.
pub fn check(main: &str, input: &[u8]) {
    let folder = tempfile::tempdir().unwrap();
    let mut files = input.split(|&byte| byte == b'\x0c');
    fs::write(folder.path().join(main), files.next().unwrap_or_default()).unwrap();
    let mut screens = Vec::new();
    for file in files.take(8) {
        let is_plain = |byte: &&u8| byte.is_ascii_alphanumeric() || b"-_.".contains(byte);
        let name: String = file.iter().take_while(is_plain).map(|&byte| char::from(byte)).collect();
        let (path, text) = (folder.path().join(&name), file.get(name.len() + 1..));
        if fs::write(&path, text.unwrap_or_default()).is_ok() && name.ends_with(".toml") {
            screens.push(path);
        }
    }
    rekindle::fuzzing::translate(&folder.path().join(main), screens);
}

/// Runs code of the runtime. A fault unwinds without the panic hook, which still aborts on a panic.
pub fn allowing_faults<T>(work: impl FnOnce() -> T) {
    let _ = panic::catch_unwind(AssertUnwindSafe(work));
}
