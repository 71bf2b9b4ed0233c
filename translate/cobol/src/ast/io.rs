//! Statements for the console and for files. Locking and sharing phrases are dropped.

use super::{Expr, Handlers, Name, ProcedureName, Reference, Relation, ScreenAttributes, SortKey};

#[derive(Clone, Debug)]
pub(crate) struct Accept {
    /// None for ACCEPT OMITTED.
    pub target: Option<Reference>,
    pub source: AcceptSource,
    /// Some when any screen phrase is written, or FROM CRT.
    pub screen: Option<Box<ScreenAttributes>>,
    pub exception: Handlers,
}

#[derive(Clone, Debug)]
pub(crate) enum AcceptSource {
    Console,
    /// YYMMDD.
    Date,
    DateYyyymmdd,
    /// YYDDD.
    Day,
    DayYyyyddd,
    DayOfWeek,
    Time,
    CommandLine,
    ArgumentNumber,
    ArgumentValue,
    /// FROM ENVIRONMENT name.
    Environment(Expr),
    /// The variable last named by DISPLAY UPON ENVIRONMENT-NAME.
    EnvironmentValue,
    Lines,
    Columns,
    EscapeKey,
    ExceptionStatus,
    UserName,
    /// Only the conditional phrases of the ACCEPT of a screen, which is over.
    ScreenOutcome,
}

#[derive(Clone, Debug)]
pub(crate) struct Display {
    /// `DISPLAY a AT .. b AT ..` arrives as two statements.
    pub items: Vec<Expr>,
    pub upon: DisplayDevice,
    pub no_advancing: bool,
    /// Some when any screen phrase is written, or UPON CRT.
    pub screen: Option<Box<ScreenAttributes>>,
    pub exception: Handlers,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DisplayDevice {
    /// Also CONSOLE and PRINTER.
    Output,
    /// An item of a screen, of which more follows.
    UnfinishedScreen,
    Error,
    EnvironmentName,
    EnvironmentValue,
    ArgumentNumber,
    CommandLine,
}

#[derive(Clone, Debug)]
pub(crate) struct Open {
    pub file: Name,
    pub mode: OpenMode,
    pub no_rewind: bool,
    pub is_reversed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum OpenMode {
    Input,
    Output,
    InputOutput,
    Extend,
}

#[derive(Clone, Debug)]
pub(crate) struct Close {
    pub file: Name,
    pub mode: CloseMode,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CloseMode {
    Normal,
    Lock,
    NoRewind,
    /// REEL or UNIT, which leaves the file open.
    Reel,
}

#[derive(Clone, Debug)]
pub(crate) struct Read {
    pub file: Name,
    /// None where neither NEXT nor PREVIOUS is written.
    pub direction: Option<Direction>,
    pub into: Option<Reference>,
    pub key: Option<Reference>,
    pub at_end: Handlers,
    pub invalid_key: Handlers,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Next,
    Previous,
}

#[derive(Clone, Debug)]
pub(crate) struct Write {
    /// `WRITE FILE name` arrives as that file's first record.
    pub record: Reference,
    pub from: Option<Expr>,
    pub advancing: Option<Advancing>,
    pub end_of_page: Handlers,
    pub invalid_key: Handlers,
}

#[derive(Clone, Debug)]
pub(crate) struct Advancing {
    pub is_before: bool,
    /// None for PAGE or a channel's mnemonic name.
    pub lines: Option<Expr>,
}

#[derive(Clone, Debug)]
pub(crate) struct Start {
    pub file: Name,
    pub position: StartPosition,
    /// WITH LENGTH: how much of the key counts.
    pub length: Option<Expr>,
    pub invalid_key: Handlers,
}

#[derive(Clone, Debug)]
pub(crate) enum StartPosition {
    First,
    Last,
    /// Never `NotEqual`. With no KEY phrase, `Equal` and None.
    Key(Relation, Option<Reference>),
}

#[derive(Clone, Debug)]
pub(crate) struct Sort {
    pub is_merge: bool,
    pub file: Name,
    pub keys: Vec<SortKey>,
    pub collating_sequence: Option<Name>,
    pub input: SortEnd,
    pub output: SortEnd,
}

/// Where a sort's records come from, or go to.
#[derive(Clone, Debug)]
pub(crate) enum SortEnd {
    Files(Vec<Name>),
    Procedure { first: ProcedureName, last: Option<ProcedureName> },
}

#[derive(Clone, Debug)]
pub(crate) struct SortTable {
    pub table: Reference,
    /// Empty for the keys of the OCCURS clause. A direction with no key names the table itself.
    pub keys: Vec<SortKey>,
    pub collating_sequence: Option<Name>,
}
