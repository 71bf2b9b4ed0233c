//! The way in for build scripts.

use std::path::{Path, PathBuf};
use std::{env, fmt, fs};

use super::{Embedding, Product, QUIET, options_at, requirements};
use crate::job::Job;
use crate::options::{Dialect, Format, Language, Options};

/// Translates a legacy program from a build script, and tells cargo which files it read.
///
/// Paths start from the folder of the crate's manifest. In `build.rs`:
///
/// ```
/// # let home = tempfile::tempdir().unwrap();
/// # std::env::set_current_dir(&home).unwrap();
/// # std::fs::create_dir("legacy").unwrap();
/// # std::fs::write("legacy/letters.wpl", " PPR Dear customer\n").unwrap();
/// rekindle::Build::program("legacy/letters.wpl")
///     .include("legacy/common")
/// #   .out_dir(".")
///     .write("letters")?;
/// # assert!(std::fs::read_to_string("letters.rs").unwrap().contains("Dear customer"));
/// # Ok::<(), rekindle::BuildError>(())
/// ```
///
/// In the crate, `include!(concat!(env!("OUT_DIR"), "/letters.rs"));` then declares
/// `pub mod letters`, with the same content as the macros of `rekindle-macros` give.
#[derive(Clone, Debug)]
#[must_use]
pub struct Build {
    product: Product,
    sources: Vec<PathBuf>,
    options: Options,
    out_dir: Option<PathBuf>,
}

impl Build {
    /// The program in `main`, with all that it calls, chains to or copies.
    pub fn program(main: impl AsRef<Path>) -> Self {
        let sources = vec![main.as_ref().to_owned()];
        Self { product: Product::Program, sources, options: Options::default(), out_dir: None }
    }

    /// The record types of a COBOL copybook.
    pub fn copybook(file: impl AsRef<Path>) -> Self {
        Self { product: Product::Records, ..Self::program(file) }
    }

    /// Adds a source, or a folder of them.
    pub fn source(mut self, path: impl AsRef<Path>) -> Self {
        self.sources.push(path.as_ref().to_owned());
        self
    }

    /// Also looks in `folder` for copybooks, and for called or chained programs.
    pub fn include(mut self, folder: impl AsRef<Path>) -> Self {
        self.options.include.push(folder.as_ref().to_owned());
        self
    }

    /// Names the language, where the suffix and the content do not show it.
    pub fn language(mut self, language: Language) -> Self {
        self.options.language = Some(language);
        self
    }

    /// Names the encoding of sources that are not Unicode, such as `"cp850"`.
    pub fn encoding(mut self, name: &str) -> Self {
        self.options.encoding = Some(name.to_owned());
        self
    }

    /// Sets the columns between tab stops in the sources.
    pub fn tab_width(mut self, columns: u8) -> Self {
        self.options.tab_width = Some(columns);
        self
    }

    /// COBOL: names the encoding of text in the running program, where it is not that of its source.
    pub fn charset(mut self, name: &str) -> Self {
        self.options.charset = Some(name.to_owned());
        self
    }

    /// COBOL: sets the dialect.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.options.dialect = Some(dialect);
        self
    }

    /// COBOL: sets the source format.
    pub fn format(mut self, format: Format) -> Self {
        self.options.format = Some(format);
        self
    }

    /// COBOL: compiles debugging lines.
    pub fn debugging_lines(mut self) -> Self {
        self.options.debugging_lines = true;
        self
    }

    /// COBOL: compares and sorts text in EBCDIC order, where the program names no other.
    pub fn ebcdic_order(mut self) -> Self {
        self.options.ebcdic_order = true;
        self
    }

    /// COBOL: sets a variable for `>>IF` and CONSTANT FROM, as `NAME` or `NAME=VALUE`.
    pub fn define(mut self, definition: &str) -> Self {
        self.options.defines.push(definition.to_owned());
        self
    }

    /// JPL and Chaprola: adds a screen file.
    pub fn screen(mut self, file: impl AsRef<Path>) -> Self {
        self.options.screens.push(file.as_ref().to_owned());
        self
    }

    /// Writes to `folder` in place of cargo's `OUT_DIR`.
    pub fn out_dir(mut self, folder: impl AsRef<Path>) -> Self {
        self.out_dir = Some(folder.as_ref().to_owned());
        self
    }

    /// Writes `pub mod <module>` to `<module>.rs`, and gives that file's path. Warnings about the
    /// source go to cargo.
    ///
    /// # Errors
    /// The faults in the source, each with its place, or why the file could not be written.
    pub fn write(self, module: &str) -> Result<PathBuf, BuildError> {
        let refuse = |message: String| BuildError(format!("error: {message}"));
        if syn::parse_str::<syn::Ident>(module).is_err() || module.contains(['#', '/', ' ']) {
            return Err(refuse(format!("{module:?} cannot be the name of a module")));
        }
        let folder = self.out_dir.or_else(|| env::var_os("OUT_DIR").map(PathBuf::from));
        let unset = "OUT_DIR is not set; outside a build script, name a folder with `out_dir`";
        let path = folder.ok_or_else(|| refuse(unset.to_owned()))?.join(format!("{module}.rs"));
        // Cargo starts a build script in the manifest's folder.
        let home = env::current_dir()
            .map_err(|error| refuse(format!("cannot find the working directory: {error}")))?;
        let sources: Vec<PathBuf> = self.sources.iter().map(|path| home.join(path)).collect();
        let start = || Job::of_paths(&sources, &options_at(&home, &self.options));
        let embedding = Embedding::of(self.product, &home, start);
        for path in embedding.read.iter().chain(sources.iter().filter(|path| path.is_dir())) {
            println!("cargo::rerun-if-changed={}", path.display().to_string().replace('\n', " "));
        }
        for line in embedding.warnings.iter().flat_map(|warning| warning.lines()) {
            println!("cargo::warning={}", line.strip_prefix("warning: ").unwrap_or(line));
        }
        let content = embedding.module.ok_or_else(|| BuildError(embedding.errors.join("\n\n")))?;
        let needs = requirements(module, &content.features);
        let text = format!("{QUIET} pub mod {module} {{{}}}\n{needs}", content.text);
        if fs::read(&path).ok().is_none_or(|old| old != text.as_bytes()) {
            fs::write(&path, text)
                .map_err(|error| refuse(format!("cannot write {}: {error}", path.display())))?;
        }
        Ok(path)
    }
}

/// Why a [`Build`] wrote nothing. `Debug` shows it as `Display` does, so `?` and `unwrap` in a build
/// script print the marked source.
///
/// ```
/// let error = rekindle::Build::program("lost.cbl").out_dir(".").write("lost").unwrap_err();
/// assert!(error.to_string().starts_with("error: cannot read lost.cbl"));
/// ```
#[derive(Clone)]
pub struct BuildError(String);

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rekindle translated nothing\n{self}")
    }
}

impl std::error::Error for BuildError {}
