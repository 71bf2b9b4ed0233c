//! From a line of generated Rust back to the legacy statement it came from.

use std::cell::Cell;
use std::fmt;

thread_local! {
    /// The map of the program that this thread is running. Threads can share a host.
    static RUNNING: Cell<Option<&'static SourceMap>> = const { Cell::new(None) };
}

/// A statement of the legacy source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The legacy file's name.
    pub file: &'static str,
    /// The line in that file, from 1.
    pub line: u32,
    /// The statement's own number, in a language that numbers them.
    pub number: Option<u32>,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)?;
        self.number.map_or(Ok(()), |number| write!(f, " (line {number})"))
    }
}

/// The table that the translator writes to `source_map.rs`.
///
/// It is text, which rustc compiles much faster than an array, and is read only on a fault.
/// Each Rust file has a list of `line:column=file:line:number` entries in rising order, separated
/// by white space. `file` counts into the legacy names from 0, and `:number` may be absent. An
/// entry holds until the next; one with nothing after `=` maps to no statement.
#[derive(Debug)]
pub struct SourceMap {
    legacy_files: &'static [&'static str],
    rust_files: &'static [(&'static str, &'static str)],
}

impl SourceMap {
    /// A map over the legacy files' names, and each Rust file's name, or whole path, and entries.
    #[must_use]
    pub const fn new(
        legacy_files: &'static [&'static str],
        rust_files: &'static [(&'static str, &'static str)],
    ) -> Self {
        Self { legacy_files, rust_files }
    }

    pub(crate) fn running() -> Option<&'static Self> {
        RUNNING.get()
    }

    /// Makes `map` this thread's, and gives back the one before.
    #[inline]
    pub(crate) fn swap_running(map: Option<&'static Self>) -> Option<&'static Self> {
        RUNNING.replace(map)
    }

    pub(crate) fn find(&self, rust_path: &str, line: u32, column: u32) -> Option<Place> {
        let name = rust_path.rsplit(['/', '\\']).next()?;
        let (_, entries) =
            self.rust_files.iter().find(|(file, _)| [name, rust_path].contains(file))?;
        let (_, target) = entries
            .split_whitespace()
            .filter_map(|entry| entry.split_once('='))
            .take_while(|(start, _)| numbers(start).le([line, column]))
            .last()?;
        let mut target = numbers(target);
        let file = self.legacy_files.get(usize::try_from(target.next()?).ok()?)?;
        Some(Place { file, line: target.next()?, number: target.next() })
    }
}

fn numbers(text: &str) -> impl Iterator<Item = u32> {
    text.split(':').map_while(|number| number.parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_holds_until_the_next() {
        let map = SourceMap::new(&["a.bas", "b.cpy"], &[("main.rs", "5:0=0:3:30 7:20=1:9 9:0=")]);
        let shown = |line, column| map.find("src/main.rs", line, column).map(|p| p.to_string());
        assert_eq!(shown(4, 1), None);
        assert_eq!(shown(7, 19).as_deref(), Some("a.bas:3 (line 30)"));
        assert_eq!(shown(7, 20).as_deref(), Some("b.cpy:9"));
        assert_eq!(shown(9, 1), None);
        assert_eq!(map.find("other.rs", 7, 1), None);
    }
}
