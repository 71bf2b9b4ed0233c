//! Statements: flow, arithmetic and calls. Those for files and text are in files of their own.

use rekindle_base::source::Span;

use super::{
    Accept, Close, Condition, Display, Expr, Initialize, Inspect, Name, Open, Parameter,
    ProcedureName, Read, Reference, ScreenAttributes, ScreenField, Sort, SortTable, Start,
    StringStatement, Unstring, ValueRange, Write,
};

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub kind: StatementKind,
    /// From the verb to the statement's last word.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum StatementKind {
    /// A run of comment lines.
    Comment(Vec<String>),
    /// CONTINUE, a plain EXIT, and statements that have no effect (ENTER, READY TRACE).
    Continue,
    /// CONTINUE AFTER n SECONDS.
    Sleep(Expr),

    Move {
        source: Expr,
        targets: Vec<Reference>,
    },
    Corresponding(Box<Corresponding>),
    Arithmetic(Box<Arithmetic>),
    Initialize(Box<Initialize>),
    Inspect(Box<Inspect>),
    String(Box<StringStatement>),
    Unstring(Box<Unstring>),
    /// `SET a TO b`. A target is a `Reference` or an `AddressOf`.
    Set {
        targets: Vec<Expr>,
        value: Expr,
    },
    /// `SET a UP BY b`, or DOWN.
    SetBy {
        targets: Vec<Reference>,
        amount: Expr,
        is_down: bool,
    },
    /// `SET name TO TRUE`, or FALSE.
    SetCondition {
        names: Vec<Reference>,
        value: bool,
    },
    /// `SET mnemonic TO ON`: each switch's number and new state.
    SetSwitches(Vec<(u8, bool)>),
    /// `SET ENVIRONMENT name TO value`, for each pair.
    SetEnvironment(Vec<(Expr, Expr)>),
    Allocate(Box<Allocate>),
    /// Each is a `Reference` (a pointer or a based item) or an `AddressOf`.
    Free(Vec<Expr>),

    If {
        condition: Condition,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Evaluate(Box<Evaluate>),
    Search(Box<Search>),
    Perform(Box<Perform>),
    /// None is the bare `GO TO.` that only ALTER gives a target.
    GoTo(Option<ProcedureName>),
    GoToDepending {
        targets: Vec<ProcedureName>,
        selector: Expr,
    },
    /// Each paragraph with its new target.
    Alter(Vec<(ProcedureName, ProcedureName)>),
    NextSentence,
    Exit(Exit),
    /// With RETURNING, the value for RETURN-CODE.
    ExitProgram(Option<Expr>),
    /// Also EXIT FUNCTION.
    GoBack(Option<Expr>),
    StopRun(Option<Expr>),
    StopLiteral(Expr),
    Call(Box<Call>),
    Cancel(Vec<Expr>),
    /// The name is in the letter case that the source has.
    Entry {
        name: Name,
        using: Vec<Parameter>,
    },

    Accept(Box<Accept>),
    Display(Box<Display>),
    /// The position and the time limit for the screen that is displayed or accepted next.
    PrepareScreen(Box<ScreenAttributes>),
    /// The input fields of a screen.
    AcceptFields(Vec<ScreenField>),
    Open(Vec<Open>),
    Close(Vec<Close>),
    Read(Box<Read>),
    /// RETURN, which has only `file`, `into` and `at_end`.
    Return(Box<Read>),
    Write(Box<Write>),
    Rewrite(Box<Write>),
    /// RELEASE, which has only `record` and `from`.
    Release(Box<Write>),
    Delete {
        file: Name,
        invalid_key: Handlers,
    },
    /// DELETE FILE.
    DeleteFiles(Vec<Name>),
    Start(Box<Start>),
    /// SORT or MERGE of a file.
    Sort(Box<Sort>),
    SortTable(Box<SortTable>),
    Unlock(Name),
    Commit,
    Rollback,
}

/// A conditional phrase and its NOT form. A phrase that is written is never empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Handlers {
    pub on: Vec<Statement>,
    pub not_on: Vec<Statement>,
}

impl Handlers {
    pub(crate) fn is_written(&self) -> bool {
        !self.on.is_empty() || !self.not_on.is_empty()
    }
}

/// ADD, SUBTRACT, MULTIPLY, DIVIDE or COMPUTE. `value` is worked out once, before any store.
#[derive(Clone, Debug)]
pub(crate) struct Arithmetic {
    pub value: Expr,
    pub combine: Combine,
    pub targets: Vec<Target>,
    /// Only with one target, `Combine::Assign` and a `value` that is a division.
    pub remainder: Option<Reference>,
    pub size_error: Handlers,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ArithmeticVerb {
    Add,
    Subtract,
    Multiply,
    Divide,
    Compute,
}

/// `target = value`, `target += value` and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Combine {
    Assign,
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub item: Reference,
    pub rounding: Rounding,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rounding {
    /// Also where ROUNDED is not written.
    Truncation,
    /// A plain ROUNDED.
    NearestAwayFromZero,
    NearestEven,
    NearestTowardZero,
    AwayFromZero,
    TowardGreater,
    TowardLesser,
    Prohibited,
}

/// MOVE (`Combine::Assign`), ADD or SUBTRACT CORRESPONDING.
#[derive(Clone, Debug)]
pub(crate) struct Corresponding {
    pub combine: Combine,
    pub source: Reference,
    /// Only MOVE can have more than one.
    pub targets: Vec<Target>,
    pub size_error: Handlers,
}

#[derive(Clone, Debug)]
pub(crate) struct Allocate {
    /// A based item, or None with `characters`.
    pub item: Option<Reference>,
    pub characters: Option<Expr>,
    pub is_initialized: bool,
    /// INITIALIZED TO.
    pub fill: Option<Expr>,
    pub returning: Option<Reference>,
}

#[derive(Clone, Debug)]
pub(crate) struct Evaluate {
    pub subjects: Vec<Subject>,
    pub branches: Vec<Branch>,
    /// WHEN OTHER.
    pub other: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub(crate) enum Subject {
    /// TRUE or FALSE.
    Truth(bool),
    Value(Expr),
    /// Also a lone name, where the objects under it are TRUE or FALSE.
    Condition(Condition),
}

#[derive(Clone, Debug)]
pub(crate) struct Branch {
    /// One row for each of the WHENs that share `body`, with one object for each subject.
    pub whens: Vec<Vec<Object>>,
    pub body: Vec<Statement>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Object {
    Any,
    /// Only under `Subject::Truth` or `Subject::Condition`.
    Truth(bool),
    /// It must agree with a subject that is a truth or a condition. Under `Subject::Value` it is a
    /// partial one (`WHEN > 5`), already completed with the subject, and must be true.
    Condition(Condition),
    /// Only under `Subject::Value`.
    Range {
        range: Box<ValueRange>,
        is_negated: bool,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Search {
    pub is_all: bool,
    pub table: Reference,
    pub varying: Option<Reference>,
    pub at_end: Vec<Statement>,
    pub whens: Vec<(Condition, Vec<Statement>)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Perform {
    pub body: PerformBody,
    pub repeat: Repeat,
}

#[derive(Clone, Debug)]
pub(crate) enum PerformBody {
    Inline(Vec<Statement>),
    Range { first: ProcedureName, last: Option<ProcedureName> },
}

#[derive(Clone, Debug)]
pub(crate) enum Repeat {
    Once,
    /// FOREVER or UNTIL EXIT.
    Forever,
    Times(Expr),
    Until {
        condition: Condition,
        test_after: bool,
    },
    /// The outermost loop first, then each AFTER.
    Varying {
        loops: Vec<Varying>,
        test_after: bool,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Varying {
    pub item: Reference,
    pub from: Expr,
    pub by: Expr,
    pub until: Condition,
}

/// `Perform` and `PerformCycle` occur only within an inline PERFORM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Perform,
    PerformCycle,
    Paragraph,
    Section,
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub program: Expr,
    pub arguments: Vec<Argument>,
    /// A `Reference` or an `AddressOf`; `Null` for RETURNING OMITTED or NOTHING.
    pub returning: Option<Expr>,
    /// ON EXCEPTION or ON OVERFLOW.
    pub exception: Handlers,
}

#[derive(Clone, Debug)]
pub(crate) struct Argument {
    /// As written or carried over, so a literal too may be `Passing::Reference`.
    pub passing: Passing,
    /// None for OMITTED.
    pub value: Option<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passing {
    Reference,
    Content,
    Value,
}
