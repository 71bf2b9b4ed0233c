//! The way in for build scripts.

use std::fmt;
use std::path::{Path, PathBuf};

use rekindle_base::options::{Dialect, Format, Language, Options};
use rekindle_project::embed::{Product, Script};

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
pub struct Build(Script);

impl Build {
    /// The program in `main`, with all that it calls, chains to or copies.
    pub fn program(main: impl AsRef<Path>) -> Self {
        let sources = vec![main.as_ref().to_owned()];
        Self(Script {
            product: Product::Program,
            sources,
            options: Options::default(),
            out_dir: None,
        })
    }

    /// The record types of a COBOL copybook.
    pub fn copybook(file: impl AsRef<Path>) -> Self {
        Self(Script { product: Product::Records, ..Self::program(file).0 })
    }

    /// Adds a source, or a folder of them.
    pub fn source(mut self, path: impl AsRef<Path>) -> Self {
        self.0.sources.push(path.as_ref().to_owned());
        self
    }

    /// Also looks in `folder` for copybooks, and for called or chained programs.
    pub fn include(mut self, folder: impl AsRef<Path>) -> Self {
        self.0.options.include.push(folder.as_ref().to_owned());
        self
    }

    /// Names the language, where the suffix and the content do not show it.
    pub fn language(mut self, language: Language) -> Self {
        self.0.options.language = Some(language);
        self
    }

    /// Names the encoding of sources that are not Unicode, such as `"cp850"`.
    pub fn encoding(mut self, name: &str) -> Self {
        self.0.options.encoding = Some(name.to_owned());
        self
    }

    /// Sets the columns between tab stops in the sources.
    pub fn tab_width(mut self, columns: u8) -> Self {
        self.0.options.tab_width = Some(columns);
        self
    }

    /// COBOL: names the encoding of text in the running program, where it is not that of its source.
    pub fn charset(mut self, name: &str) -> Self {
        self.0.options.charset = Some(name.to_owned());
        self
    }

    /// COBOL: sets the dialect.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.0.options.dialect = Some(dialect);
        self
    }

    /// COBOL: sets the source format.
    pub fn format(mut self, format: Format) -> Self {
        self.0.options.format = Some(format);
        self
    }

    /// COBOL: compiles debugging lines.
    pub fn debugging_lines(mut self) -> Self {
        self.0.options.debugging_lines = true;
        self
    }

    /// COBOL: compares and sorts text in EBCDIC order, where the program names no other.
    pub fn ebcdic_order(mut self) -> Self {
        self.0.options.ebcdic_order = true;
        self
    }

    /// COBOL: sets a variable for `>>IF` and CONSTANT FROM, as `NAME` or `NAME=VALUE`.
    pub fn define(mut self, definition: &str) -> Self {
        self.0.options.defines.push(definition.to_owned());
        self
    }

    /// JPL and Chaprola: adds a screen file.
    pub fn screen(mut self, file: impl AsRef<Path>) -> Self {
        self.0.options.screens.push(file.as_ref().to_owned());
        self
    }

    /// Writes to `folder` in place of cargo's `OUT_DIR`.
    pub fn out_dir(mut self, folder: impl AsRef<Path>) -> Self {
        self.0.out_dir = Some(folder.as_ref().to_owned());
        self
    }

    /// Writes `pub mod <module>` to `<module>.rs`, and gives that file's path. Warnings about the
    /// source go to cargo.
    ///
    /// # Errors
    /// The faults in the source, each with its place, or why the file could not be written.
    pub fn write(self, module: &str) -> Result<PathBuf, BuildError> {
        self.0.write(module).map_err(BuildError)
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
