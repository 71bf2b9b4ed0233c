//! The way in for `rekindle-macros`, which pins this crate's exact version.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, io};

use rekindle_base::job::Job;
use rekindle_base::options::{Language, Options};
use rekindle_base::source::Origin;
use xxhash_rust::xxh3::xxh3_128;

use super::{Embedding, Product, QUIET, options_at, requirements};

/// One use of a macro.
#[derive(Debug, Default)]
pub struct Invocation {
    /// The folder of the calling crate's manifest.
    pub home: PathBuf,
    pub module: String,
    pub is_copybook: bool,
    pub inline: Option<Inline>,
    pub files: Vec<PathBuf>,
    pub options: Options,
    /// Where the module's file may go, in order of choice. With none, the module is only tokens,
    /// and its faults have no places.
    pub out_dirs: Vec<PathBuf>,
}

/// Source that is written in the macro's call.
#[derive(Debug)]
pub struct Inline {
    pub text: String,
    /// The Rust file, and the line there of the text's first, if their lines correspond.
    pub start: Option<(String, u32)>,
}

impl Invocation {
    /// Gives the Rust that goes before the module's declaration, and what ends the declaration.
    ///
    /// # Errors
    /// Each fault in the source, drawn.
    pub fn expand(&self) -> Result<(String, String), Vec<String>> {
        let product = if self.is_copybook { Product::Records } else { Product::Program };
        let embedding = Embedding::of(product, &self.home, || self.job());
        let content = embedding.module.ok_or(embedding.errors)?;
        let mut before = requirements(&self.module, &content.features);
        for path in embedding.read.iter().filter_map(|path| path.to_str()) {
            // This is how cargo learns what to watch.
            let _ = writeln!(before, "const _: &[u8] = ::core::include_bytes!({path:?});");
        }
        before += QUIET;
        let digest = xxh3_128(content.text.as_bytes());
        let name = format!("{}-{digest:032x}.rs", self.module);
        let mut failure = None;
        for path in self.out_dirs.iter().map(|folder| folder.join(&name)) {
            match keep(&path, &content.text) {
                Ok(()) => return Ok((format!("{before} #[path = {path:?}]"), ";".to_owned())),
                Err(error) => failure = Some(format!("cannot write {}: {error}", path.display())),
            }
        }
        match failure {
            Some(failure) => Err(vec![format!("{failure}; translate from a build script instead")]),
            None => Ok((before, format!("{{{}}}", content.text))),
        }
    }

    fn job(&self) -> Job {
        let options = options_at(&self.home, &self.options);
        let Some(Inline { text, start }) = &self.inline else {
            let files: Vec<PathBuf> = self.files.iter().map(|file| self.home.join(file)).collect();
            return crate::front_ends::job_of_paths(&files, &options);
        };
        let suffix = options.language.unwrap_or(Language::Cobol).suffixes()[0];
        let path = self.home.join(format!("{}.{suffix}", self.module));
        let mut job = Job::of_text(&path.to_string_lossy(), text, &options);
        let origin = |(file, line): (String, u32)| Origin { file, lines_before: line.max(1) - 1 };
        job.sources.set_origin(job.inputs[0], start.clone().map(origin));
        job
    }
}

/// Writes a file that is named after its content. Other compilers may be doing the same.
fn keep(path: &Path, text: &str) -> io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    let draft = path.with_extension(std::process::id().to_string());
    fs::write(&draft, text)?;
    // Cargo would build the crate again if it found a source newer than the start of this build.
    let long_ago = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000);
    fs::File::options().write(true).open(&draft)?.set_modified(long_ago)?;
    fs::rename(draft, path)
}
