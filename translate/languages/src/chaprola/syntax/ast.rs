//! A procedure as a flat list of statements. Jumps name their targets by index in that list.

use rekindle_base::source::{FileId, Span};

#[derive(Debug)]
pub(crate) struct Procedure {
    pub file: FileId,
    /// The file's stem in upper case, by which a menu switches to it.
    pub name: String,
    pub heading: Vec<String>,
    /// The first is a `Nothing` to which no jump leads, and the last is the `Stop` of running off
    /// the end. Neither is in the source.
    pub statements: Vec<Statement>,
}

#[derive(Debug)]
pub(crate) struct Statement {
    pub span: Span,
    pub number: Option<u32>,
    /// The comments on the lines above it.
    pub comments: Vec<String>,
    /// The comment at the end of its line.
    pub remark: Option<String>,
    pub command: Command,
}

#[derive(Debug)]
pub(crate) enum Command {
    Nothing,
    Call(usize),
    Goto(usize),
    /// If the test fails, control goes to the statement after the next semicolon.
    If(Test, usize),
    Return,
    Stop,
    Set(Register, Source),
    Do(Action),
}

/// What a register is given.
#[derive(Debug)]
pub(crate) enum Source {
    Value(Value),
    Arithmetic(Value, char, Value),
    Get(Field),
    Find { field: Field, key: Field },
}

#[derive(Debug)]
pub(crate) enum Action {
    Debug(bool),
    Insert(Value, Field),
    Move(Field, Field),
    MoveText(String, Field),
    MoveBlanks(Field),
    Open(String, Value),
    Define(String, Value),
    Delete(String),
    Print(Field),
    Pause(Field),
    Ask(Field),
    Put { value: Value, field: Field, format: Format, digits: Value },
    Read(Value),
    Write(Value),
}

#[derive(Debug)]
pub(crate) enum Test {
    /// The operator is written as in Rust.
    Compare(Value, &'static str, Value),
    Equal(Field, Field),
    EqualText(String, Field),
    Legal(Field),
    Blank(Field),
    Eof,
    OpenFailed,
    Not(Box<Test>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Integer,
    Fixed,
    Exponent,
    Dollars,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Register(pub u16);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value {
    Number(f64),
    Register(Register),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Field {
    Fixed(Columns),
    Computed { position: Value, length: Value },
}

/// A field that is known to lie within its region.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Columns {
    pub region: Region,
    /// From 1.
    pub first: u16,
    pub length: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Region {
    Primary,
    Secondary,
    User,
    System,
}

impl Columns {
    /// The field at a position of the source, or why there is none.
    pub(crate) fn at(position: i32, length: usize) -> Result<Self, String> {
        let (region, first, size, end) = match position {
            1..=5000 => (Region::Primary, position, 5000, "the primary record, at 5000"),
            -5000..=-1 => (Region::Secondary, -position, 5000, "the secondary record, at -5000"),
            5001..=6000 => (Region::User, position - 5000, 1000, "the user buffer, at 6000"),
            6001..=7000 => (Region::System, position - 6000, 1000, "the system text, at 7000"),
            _ => return Err("there is no such position; they are 1 to 7000 and -1 to -5000".into()),
        };
        if first as usize - 1 + length > size {
            return Err(format!("{length} characters from {position} run past the end of {end}"));
        }
        Ok(Self { region, first: first as u16, length: length as u16 })
    }

    pub(crate) const fn system(first: u16, length: u16) -> Self {
        Self { region: Region::System, first, length }
    }

    /// The column after the last.
    pub(crate) fn end(self) -> u16 {
        self.first + self.length
    }
}

impl Procedure {
    /// Where control can go from a statement, taking a CALL as a command that comes back.
    pub(crate) fn successors(&self, index: usize) -> Vec<usize> {
        match self.statements[index].command {
            Command::Goto(target) => vec![target],
            Command::If(_, skip) => vec![index + 1, skip],
            Command::Return | Command::Stop => Vec::new(),
            _ => vec![index + 1],
        }
    }
}
