//! The records and files that a program declares.

use std::path::PathBuf;

#[derive(Debug, Default)]
pub struct Inventory {
    pub records: Vec<Record>,
    pub files: Vec<DataFile>,
}

#[derive(Debug)]
pub struct Record {
    pub copybook: Option<PathBuf>,
    pub root: Field,
}

#[derive(Debug, Default)]
pub struct Field {
    pub name: String,
    /// From the start of the record to the first occurrence.
    pub offset: usize,
    /// Of one occurrence.
    pub size: usize,
    pub occurs: Option<usize>,
    /// Which of the fields beside it this one redefines.
    pub redefines: Option<usize>,
    /// Its picture and usage, in a standard spelling.
    pub format: String,
    pub encoding: Encoding,
    pub children: Vec<Field>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Text,
    Zoned {
        scale: i32,
    },
    Packed {
        scale: i32,
        has_sign: bool,
    },
    Binary {
        scale: i32,
        is_signed: bool,
        is_native: bool,
    },
    Float,
}

#[derive(Debug)]
pub struct DataFile {
    /// Its name outside the program.
    pub assigned: String,
    /// Whether that name is replaced by one from data.
    pub is_named_by_data: bool,
    pub organization: Organization,
    pub length: usize,
    pub varies: bool,
    /// The records that describe it: its own, and those that are moved whole to or from them.
    pub records: Vec<usize>,
    /// The offset and size of an indexed file's record key.
    pub key: Option<(usize, usize)>,
    pub is_read: bool,
    pub is_written: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Organization {
    Sequential,
    Lines,
    Relative,
    Indexed,
}

impl Field {
    /// The bytes of all its occurrences.
    pub fn extent(&self) -> usize {
        self.size * self.occurs.unwrap_or(1)
    }
}

impl DataFile {
    pub fn usage(&self) -> &'static str {
        match (self.is_read, self.is_written) {
            (true, true) => "updates",
            (true, false) => "reads",
            (false, true) => "writes",
            (false, false) => "declares",
        }
    }
}

impl Organization {
    pub fn name(self) -> &'static str {
        match self {
            Self::Sequential => "sequential",
            Self::Lines => "line sequential",
            Self::Relative => "relative",
            Self::Indexed => "indexed",
        }
    }
}
