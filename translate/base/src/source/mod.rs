//! Source files: reading, decoding, finding one from another, and places within them.

mod cards;
mod decode;
mod encoding;
mod find;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::files::{Disk, Files, file_name, stem};

pub use decode::{Doubt, SavedForm, Topic};
pub use encoding::{LiteralBytes, SourceEncoding};
pub use find::Finder;

/// The largest source file that is read.
pub const MOST_FILE_BYTES: u64 = 64 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

impl FileId {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn shifted(self, earlier: usize) -> Self {
        Self(self.0 + earlier as u32)
    }
}

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Offsets fit because files are limited in size.
    pub fn new(file: FileId, start: usize, end: usize) -> Self {
        Self { file, start: start as u32, end: end as u32 }
    }

    /// The same span, where the files of its job have come after `earlier` others.
    pub fn shifted(self, earlier: usize) -> Self {
        Self { file: self.file.shifted(earlier), ..self }
    }

    /// From the start of this span to the end of `last`, if that follows in the same file.
    pub fn to(self, last: Self) -> Self {
        if last.file == self.file { Self { end: self.end.max(last.end), ..self } } else { self }
    }
}

/// A statement's place, as a run-time fault reports it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: u32,
    pub line: u32,
    /// The statement's own number, in a language that numbers them.
    pub number: Option<u32>,
}

/// A decoded file, whose lines all end in LF.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: Arc<str>,
    /// The statement that copied this file in, which messages show beside their own place.
    pub included_from: Option<Span>,
    pub origin: Option<Origin>,
    pub literal_bytes: LiteralBytes,
    line_starts: Vec<u32>,
}

/// Where a source stands that was written inside a Rust file. Messages name that file's lines.
#[derive(Clone, Debug)]
pub struct Origin {
    pub file: String,
    pub lines_before: u32,
}

impl SourceFile {
    /// The line, from 1, that holds the byte at `offset`.
    pub fn line_of(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// The offset at which `line` starts; past the last line, the end of the text.
    pub fn line_start(&self, line: u32) -> usize {
        self.line_starts.get(line as usize - 1).map_or(self.text.len(), |&start| start as usize)
    }

    /// Each line without its end, after the offset at which it starts.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        self.line_starts.iter().map(|&start| start as usize).zip(self.text.lines())
    }

    pub fn name(&self) -> String {
        file_name(&self.path)
    }

    pub fn name_in_faults(&self) -> String {
        self.origin.as_ref().map_or_else(|| self.name(), |origin| origin.file.clone())
    }

    pub fn path_in_messages(&self) -> String {
        self.origin.as_ref().map_or_else(|| self.path.display().to_string(), |o| o.file.clone())
    }

    /// The number by which the user knows `line`.
    pub fn shown_line(&self, line: u32) -> u32 {
        line + self.origin.as_ref().map_or(0, |origin| origin.lines_before)
    }

    pub fn stem(&self) -> String {
        stem(&self.path)
    }
}

/// Every file that one translation has read.
#[derive(Debug)]
pub struct Sources {
    files: Vec<SourceFile>,
    by_path: HashMap<PathBuf, FileId>,
    finder: Finder,
    pub saved_form: SavedForm,
    doubts: Vec<(FileId, decode::Doubt)>,
    used: HashSet<FileId>,
    also_read: Vec<PathBuf>,
    /// The number that a `Place` has for the first file.
    first_number: u32,
}

/// A file on its way from one job to another.
#[derive(Clone, Debug)]
pub struct Lent {
    pub file: SourceFile,
    /// `None` for a text that no file holds.
    identity: Option<PathBuf>,
    doubts: Vec<Doubt>,
}

impl Default for Sources {
    fn default() -> Self {
        Self::new(Disk::shared(), &[])
    }
}

impl Sources {
    pub fn new(files: Arc<dyn Files>, include_folders: &[PathBuf]) -> Self {
        Self {
            files: Vec::new(),
            by_path: HashMap::new(),
            finder: Finder { files, include_folders: include_folders.to_vec() },
            saved_form: SavedForm::default(),
            doubts: Vec::new(),
            used: HashSet::new(),
            also_read: Vec::new(),
            first_number: 0,
        }
    }

    /// What tells one file from another, however it is named.
    pub fn identity(&self, path: &Path) -> PathBuf {
        self.finder.files.identity(path)
    }

    /// Reads and decodes a file, once however often it is asked for. The error names the file.
    pub fn read(&mut self, path: &Path) -> Result<FileId, String> {
        self.glance_at(path).inspect(|&file| _ = self.used.insert(file))
    }

    /// The same for a file that may have nothing to do with the program, and so earns no warning.
    pub fn glance_at(&mut self, path: &Path) -> Result<FileId, String> {
        let identity = self.identity(path);
        if let Some(&file) = self.by_path.get(&identity) {
            return Ok(file);
        }
        let decoded = read_limited(&*self.finder.files, path)
            .and_then(|bytes| decode::decode(bytes, self.saved_form))
            .map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
        let file = self.add(path, &decoded.text);
        self.files[file.index()].literal_bytes = decoded.literal_bytes;
        self.by_path.insert(identity, file);
        self.doubts.extend(decoded.doubts.into_iter().map(|doubt| (file, doubt)));
        Ok(file)
    }

    /// Each thing that was assumed of a file in use.
    pub fn take_doubts(&mut self) -> Vec<(FileId, Doubt)> {
        self.doubts.extract_if(.., |(file, _)| self.used.contains(file)).collect()
    }

    /// Notes that columns 73 to 80 of a file are no code whatever they hold, so that nothing was assumed of them.
    pub fn expect_card_numbers(&mut self, file: FileId) {
        self.doubts
            .retain(|(own, doubt)| *own != file || doubt.topic != decode::Topic::CardNumbers);
    }

    /// Adds text that is already in memory. Other files are looked for beside `path`.
    pub fn add(&mut self, path: &Path, text: &str) -> FileId {
        let text = decode::with_plain_line_ends(text);
        let ends = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(ends).collect();
        self.files.push(SourceFile {
            path: path.to_owned(),
            text: text.into(),
            included_from: None,
            origin: None,
            literal_bytes: LiteralBytes::Utf8,
            line_starts,
        });
        FileId(self.files.len() as u32 - 1)
    }

    /// A file for another job to adopt, which then answers for what was assumed of it.
    pub fn lend(&mut self, id: FileId) -> Lent {
        let doubts =
            self.doubts.extract_if(.., |(file, _)| *file == id).map(|(_, doubt)| doubt).collect();
        let identity =
            self.by_path.iter().find(|(_, file)| **file == id).map(|(path, _)| path.clone());
        Lent { file: self[id].clone(), identity, doubts }
    }

    pub(crate) fn adopt(&mut self, lent: Lent) -> FileId {
        let file = FileId(self.files.len() as u32);
        self.files.push(lent.file);
        self.by_path.extend(lent.identity.map(|identity| (identity, file)));
        self.doubts.extend(lent.doubts.into_iter().map(|doubt| (file, doubt)));
        self.used.insert(file);
        file
    }

    pub(crate) fn also_search(&mut self, folders: Vec<PathBuf>) {
        self.finder.include_folders.extend(folders);
    }

    /// Makes places count the files as they will be once they follow those of `earlier`.
    pub fn follow(&mut self, earlier: &Self) {
        self.first_number = earlier.files.len() as u32;
    }

    /// Notes files that bear on the translation, though it holds none of their text.
    pub fn depend_on(&mut self, identities: impl IntoIterator<Item = PathBuf>) {
        self.also_read.extend(identities);
    }

    pub fn finder(&self) -> &Finder {
        &self.finder
    }

    /// Puts the files of `later` after these.
    pub(crate) fn append(&mut self, later: Self) {
        let earlier = self.files.len();
        for mut file in later.files {
            if let Some(site) = &mut file.included_from {
                *site = site.shifted(earlier);
            }
            self.files.push(file);
        }
        for (path, file) in later.by_path {
            self.by_path.entry(path).or_insert(file.shifted(earlier));
        }
    }

    pub fn set_origin(&mut self, file: FileId, origin: Option<Origin>) {
        self.files[file.index()].origin = origin;
    }

    /// Another use of `file`, copied in at `site`, so that its spans remember the way there.
    pub fn include(&mut self, file: FileId, site: Span) -> FileId {
        self.files.push(SourceFile { included_from: Some(site), ..self[file].clone() });
        FileId(self.files.len() as u32 - 1)
    }

    /// The file called `name`, in any letter case and with or without one of `suffixes`, beside
    /// `from` or in an include folder. `name` may hold folders.
    pub fn find(&mut self, from: FileId, name: &str, suffixes: &[&str]) -> Option<PathBuf> {
        self.find_all(from, name, suffixes).into_iter().next()
    }

    /// Every such file, the likeliest first.
    pub fn find_all(&mut self, from: FileId, name: &str, suffixes: &[&str]) -> Vec<PathBuf> {
        let mut homes = Vec::new();
        let mut next = Some(from);
        while let Some(file) = next {
            homes.push(self[file].path.parent().unwrap_or(Path::new("")).to_owned());
            next = self[file].included_from.map(|site| site.file);
        }
        self.finder.find(&homes, name, suffixes)
    }

    /// The files with one of `suffixes` beside `from` and in the include folders, in order.
    pub fn neighbours(&mut self, from: FileId, suffixes: &[&str]) -> Vec<PathBuf> {
        let home = self[from].path.parent().unwrap_or(Path::new("")).to_owned();
        self.finder.list(&home, suffixes)
    }

    /// The same, for any folder.
    pub fn files_in(&self, folder: &Path, suffixes: &[&str]) -> Vec<PathBuf> {
        self.finder.list(folder, suffixes)
    }

    /// The files beside `from` and in the include folders whose names start with the lower-case
    /// `prefix`, in any letter case.
    pub fn neighbours_starting(&mut self, from: FileId, prefix: &str) -> Vec<PathBuf> {
        let home = self[from].path.parent().unwrap_or(Path::new("")).to_owned();
        self.finder.list_where(&home, |name| name.starts_with(prefix))
    }

    pub fn place(&self, span: Span) -> Place {
        let file = &self[span.file];
        Place {
            file: self.first_number + span.file.0,
            line: file.shown_line(file.line_of(span.start)),
            number: None,
        }
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    /// The files that came from the disk, in order.
    pub fn paths_read(&self) -> Vec<PathBuf> {
        let mut paths: Vec<_> = self.by_path.keys().chain(&self.also_read).cloned().collect();
        paths.sort();
        paths.dedup();
        paths
    }
}

impl std::ops::Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, file: FileId) -> &SourceFile {
        &self.files[file.index()]
    }
}

fn read_limited(files: &dyn Files, path: &Path) -> Result<Vec<u8>, String> {
    let bytes = files.read(path, MOST_FILE_BYTES + 1).map_err(|error| error.to_string())?;
    if bytes.len() as u64 > MOST_FILE_BYTES {
        return Err(format!("it is over the limit of {} MB for a source", MOST_FILE_BYTES >> 20));
    }
    Ok(bytes)
}
