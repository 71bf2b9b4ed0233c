//! The flags of `rekindle data`.

use std::path::PathBuf;

use clap::{Args, Subcommand};
use rekindle_project::data::{self, Key};
use rekindle_project::failure::Result;

const LONGEST_RECORD: i64 = 1 << 28;

#[derive(Subcommand)]
pub(super) enum Command {
    /// Copy the records of a program's file to a flat file
    #[command(
        after_help = "Examples:\n  rekindle data export master.idx master.txt --format lines\n  \
        rekindle data export bins.rel bins.dat --relative --length 40 --numbered"
    )]
    Export {
        /// The program's file
        file: PathBuf,
        /// The flat file to write
        flat: PathBuf,
        /// Replace the flat file if it exists
        #[arg(long)]
        force: bool,
        #[command(flatten)]
        cobol: CobolFlags,
    },
    /// Make a program's file from a flat file
    #[command(after_help = "Example:\n  \
        rekindle data import master.txt master.idx --format lines --length 80 --key 0:8")]
    Import {
        /// The flat file
        flat: PathBuf,
        /// The program's file to write
        file: PathBuf,
        /// Replace the program's file if it exists
        #[arg(long)]
        force: bool,
        #[command(flatten)]
        cobol: CobolFlags,
        #[command(flatten)]
        keys: KeyFlags,
    },
    /// Read all of an indexed file and look for damage; the status is 1 if there is any
    #[command(after_help = "Example:\n  rekindle data check master.idx --salvage saved.idx")]
    Check {
        /// The indexed file, which is not changed
        file: PathBuf,
        /// Make a new indexed file of the records that can still be read
        #[arg(long, value_name = "TO")]
        salvage: Option<PathBuf>,
        /// Replace that file if it exists
        #[arg(long, requires = "salvage")]
        force: bool,
    },
    /// Give back the room of an indexed file's deleted records
    Compact {
        /// The indexed file
        file: PathBuf,
    },
}

#[derive(Args)]
#[command(next_help_heading = "COBOL files")]
#[group(id = "cobol")]
pub(super) struct CobolFlags {
    /// The length of a record, or of the longest; an indexed file knows its own
    #[arg(long, value_name = "BYTES", value_parser = clap::value_parser!(u32).range(1..=LONGEST_RECORD))]
    length: Option<u32>,
    /// The length of the shortest record, where they vary
    #[arg(long, value_name = "BYTES", requires = "length")]
    min_length: Option<u32>,
    /// The program's file is a relative one
    #[arg(long, requires = "length")]
    relative: bool,
    /// Each flat record begins with its relative record number, in 10 digits
    #[arg(long, requires = "relative")]
    numbered: bool,
    /// How the flat file is stored: any of lines, fixed, rdw, bdw; cp037, cp500, cp1047, cp1140, overpunch
    #[arg(long, value_name = "WORDS")]
    format: Option<String>,
    /// A packed or binary field, which a code page must leave intact; offsets count from 0
    #[arg(long, value_name = "OFFSET:LENGTH", value_parser = parse_field, requires = "format")]
    binary: Vec<(u32, u32)>,
    /// A digit that also holds its number's sign
    #[arg(long, value_name = "OFFSET", requires = "format")]
    sign: Vec<u32>,
}

#[derive(Args)]
#[command(next_help_heading = "COBOL files")]
pub(super) struct KeyFlags {
    /// The record key of an indexed file; offsets count from 0, and + joins the parts of a split key
    #[arg(long, value_name = "OFFSET:LENGTH", requires = "length", conflicts_with = "relative")]
    key: Option<Key>,
    /// An alternate key
    #[arg(long, value_name = "OFFSET:LENGTH[,duplicates]", requires = "key")]
    alternate: Vec<Key>,
}

fn parse_field(text: &str) -> std::result::Result<(u32, u32), &'static str> {
    let field = text.split_once(':').and_then(|(at, n)| at.parse().ok().zip(n.parse().ok()));
    field.ok_or("expected two numbers such as 12:4")
}

impl From<CobolFlags> for data::Options {
    fn from(flags: CobolFlags) -> Self {
        let CobolFlags { length, min_length, relative, numbered, format, binary, sign } = flags;
        Self { length, min_length, relative, numbered, format, binary, sign }
    }
}

/// Gives a line for the user.
pub(super) fn run(command: Command) -> Result<String> {
    match command {
        Command::Export { file, flat, force, cobol } => {
            data::export(&file, &flat, force, &cobol.into())
        }
        Command::Import { flat, file, force, cobol, keys } => {
            let keys = data::Keys { key: keys.key, alternate: keys.alternate };
            data::import(&flat, &file, force, &cobol.into(), keys)
        }
        Command::Check { file, salvage, force } => data::check(&file, salvage.as_deref(), force),
        Command::Compact { file } => data::compact(&file),
    }
}
