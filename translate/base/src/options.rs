//! What a user can choose about a translation.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::files::nearness;

/// The same as GnuCOBOL allows.
pub const TAB_WIDTHS: std::ops::RangeInclusive<u8> = 1..=12;

/// A language that rekindle translates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Language {
    /// COBOL, with the NPS MICRO-COBOL dialect
    Cobol,
    /// HP 2000/Access BASIC
    Basic,
    /// JYACC JPL
    Jpl,
    /// Apple Writer WPL
    Wpl,
    /// Chaprola
    Chaprola,
}

impl Language {
    #[doc(hidden)]
    pub const ALL: [Self; 5] = [Self::Cobol, Self::Basic, Self::Jpl, Self::Wpl, Self::Chaprola];

    #[doc(hidden)]
    pub fn suffixes(self) -> &'static [&'static str] {
        match self {
            Self::Cobol => &["cbl", "cob", "cobol"],
            Self::Basic => &["bas"],
            Self::Jpl => &["jpl"],
            Self::Wpl => &["wpl"],
            Self::Chaprola => &["chp", "cs"],
        }
    }

    #[doc(hidden)]
    pub fn of_path(path: &Path) -> Option<Self> {
        let suffix = path.extension()?.to_str()?.to_lowercase();
        Self::ALL.into_iter().find(|language| language.suffixes().contains(&suffix.as_str()))
    }
}

/// How COBOL source is laid out on its lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// Sequence numbers in columns 1 to 6; in NPS programs, the $S toggle
    Fixed,
    /// No fixed columns
    Free,
}

/// Whose conventions a COBOL program follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Dialect {
    /// The standard, and GnuCOBOL 3 where that is silent
    Gnucobol,
    /// NPS MICRO-COBOL 2.1
    Nps,
}

/// What a translation has made of a source, part of the way through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum Stage {
    Syntax,
    Checked,
    Summary,
    Linked,
    Ir,
    Structured,
}

/// What was found in the folders of an application.
#[derive(Debug, Default)]
pub struct Estate {
    /// Each source searches them all, after the user's own.
    pub folders: Vec<PathBuf>,
    pub sources: Vec<(PathBuf, Language)>,
}

impl Estate {
    /// Its folders, those that are nearest to `path` first.
    pub fn folders_around(&self, path: &Path) -> Vec<PathBuf> {
        let mut folders = self.folders.clone();
        folders.sort_by_cached_key(|folder| Reverse(nearness(folder, path)));
        folders
    }
}

/// Choices for one translation. What is left unset is detected from the source.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
pub struct Options {
    /// The source language, where the suffix and the content do not show it
    #[cfg_attr(feature = "clap", arg(long = "lang", value_name = "LANGUAGE"))]
    pub language: Option<Language>,
    /// Also look here for copybooks and for called or chained programs
    #[cfg_attr(feature = "clap", arg(short = 'I', long = "include", value_name = "DIR"))]
    pub include: Vec<PathBuf>,
    /// The encoding of sources that are not Unicode, such as windows-1252, cp850 or cp037
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME", value_parser = known_encoding))]
    pub encoding: Option<String>,
    /// The columns between tab stops in the sources
    #[cfg_attr(feature = "clap", arg(long, value_name = "COLUMNS", value_parser = clap::value_parser!(u8).range(1..=12)))]
    pub tab_width: Option<u8>,
    /// COBOL: the encoding of text in the running program, where it is not that of its source
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME", value_parser = known_charset))]
    pub charset: Option<String>,
    /// COBOL: the source format
    #[cfg_attr(feature = "clap", arg(long))]
    pub format: Option<Format>,
    /// COBOL: the dialect
    #[cfg_attr(feature = "clap", arg(long))]
    pub dialect: Option<Dialect>,
    /// COBOL: compile debugging lines, as WITH DEBUGGING MODE and NPS's $D toggle do
    #[cfg_attr(feature = "clap", arg(long))]
    pub debugging_lines: bool,
    /// COBOL: compare and sort text in EBCDIC order, where the program names no other
    #[cfg_attr(feature = "clap", arg(long))]
    pub ebcdic_order: bool,
    /// COBOL: a variable for >>IF and CONSTANT FROM
    #[cfg_attr(feature = "clap", arg(short = 'D', long = "define", value_name = "NAME[=VALUE]"))]
    pub defines: Vec<String>,
    /// Keeps every COBOL item as bytes and runs paragraphs from a dispatcher, and proves nothing
    /// of BASIC's loops and numbers. Tests compare the usual translation with this one.
    #[doc(hidden)]
    #[cfg_attr(feature = "clap", arg(long, hide = true))]
    pub plain: bool,
    /// Prints a stage of each source's translation.
    #[doc(hidden)]
    #[cfg_attr(feature = "clap", arg(long, hide = true, value_name = "STAGE"))]
    pub dump: Option<Stage>,
    /// BASIC: the line at which the workspace starts the main program.
    #[cfg_attr(feature = "clap", arg(skip))]
    #[doc(hidden)]
    pub start_line: Option<u16>,
    #[cfg_attr(feature = "clap", arg(skip))]
    #[doc(hidden)]
    pub estate: Arc<Estate>,
    /// JPL and Chaprola: a screen file
    #[cfg_attr(feature = "clap", arg(long = "screen", value_name = "FILE"))]
    pub screens: Vec<PathBuf>,
}

#[cfg(feature = "clap")]
fn known_encoding(name: &str) -> Result<String, String> {
    name.parse::<crate::source::SourceEncoding>().map(|_| name.to_owned())
}

#[cfg(feature = "clap")]
fn known_charset(name: &str) -> Result<String, String> {
    name.parse::<crate::source::LiteralBytes>().map(|_| name.to_owned())
}
