//! The checked program: statements with every name resolved, reduced to a few operations.
//!
//! What does not depend on how data is stored is already a call of a builtin ([`Term::Call`]).
//! Each use of data says what it needs of the item, which is all that the storage analysis reads.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use rekindle_base::source::Span;
use rekindle_middle::ir::{Builtin, Junction, Label, Relation};
use rekindle_middle::summary::RoutineId;

use super::data::{ConditionId, FileId, ItemId, ProgramId};
use crate::ast::{Figurative, OpenMode};

#[derive(Debug, Default)]
pub(super) struct Program {
    pub name: String,
    pub span: Span,
    pub comments: Vec<String>,
    pub is_function: bool,
    pub is_initial: bool,
    pub is_recursive: bool,
    /// Its parameter has the shape of a job's PARM, so it can be a main program.
    pub takes_parm: bool,
    /// The procedure division's own start, then each ENTRY.
    pub entries: Vec<Entry>,
    pub paragraphs: Vec<Paragraph>,
    /// For each paragraph that is altered, where its GO TO can lead; the first is as written.
    pub alterations: BTreeMap<usize, Vec<Option<usize>>>,
    /// VALUE clauses.
    pub values: Vec<(ItemId, Initial)>,
    /// The body of each condition-name that is a method.
    pub conditions: Vec<(ConditionId, Term)>,
    /// For a copybook, which has no statements: what makes each condition-name true.
    pub setters: Vec<(ConditionId, Vec<Op>)>,
    /// For a copybook: each record, with an array of the spans that are not text.
    pub layouts: Vec<(ItemId, Term)>,
    pub files: Vec<DeclaredFile>,
    /// The ways in which its statements open each file.
    pub openings: BTreeSet<(FileId, OpenMode)>,
    pub statics: Vec<Static>,
    pub calls: Vec<CallSite>,
    /// The nested programs that it can call by a name held in data.
    pub nested_callees: Vec<ProgramId>,
    /// The runtime's features that it needs beyond `cobol`.
    pub features: Vec<&'static str>,
}

#[derive(Debug)]
pub(super) struct DeclaredFile {
    pub id: FileId,
    /// How it is declared to the runtime.
    pub declaration: Term,
    /// Its records are stored with their lengths.
    pub varies: bool,
}

/// An alphabet or a class.
#[derive(Debug)]
pub(super) struct Static {
    pub name: String,
    pub kind: Builtin,
    pub value: Term,
}

#[derive(Debug)]
pub(super) struct Entry {
    pub name: String,
    pub paragraph: usize,
    pub parameters: Vec<ItemId>,
}

#[derive(Debug)]
pub(super) struct CallSite {
    /// `None` for one of the runtime's routines.
    pub callee: Option<rekindle_middle::summary::Callee>,
    /// For each argument, the item if it is passed by reference.
    pub references: Vec<Option<Access>>,
    pub omits_argument: bool,
}

/// A paragraph, or what stands between a section's header and its first paragraph.
#[derive(Debug, Default)]
pub(super) struct Paragraph {
    pub name: String,
    /// Whether `name` is a header in the source.
    pub has_header: bool,
    pub span: Span,
    pub comments: Vec<String>,
    pub segment: u8,
    /// Falling off its end leaves the program.
    pub is_last: bool,
    pub body: Vec<Op>,
}

/// The paragraphs of a PERFORM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Range {
    pub first: usize,
    pub last: usize,
}

#[derive(Clone, Debug)]
pub(super) enum Initial {
    Number(Literal),
    Text(Constant),
}

#[derive(Clone, Debug)]
pub(super) enum Op {
    /// The source statement that the following operations come from.
    At(Span),
    Comment(String),
    Run(Term),
    /// The `guarded` items change while the binding lives.
    Let {
        binding: Binding,
        value: Term,
        guarded: Vec<Access>,
    },
    /// Joins a truth that is held with one more test, which is made whatever that is.
    Fold(Local, Junction, Term),
    Set {
        target: Access,
        value: Num,
    },
    /// `target += value` and the like.
    Update {
        target: Access,
        operator: Operator,
        value: Num,
    },
    /// MOVE of a literal or figurative constant to plain text.
    Fill {
        target: Access,
        value: Constant,
    },
    Initialize(Access),
    /// SET ... TO TRUE, as `store` relative to the group at `owner`, or `inline` in full.
    SetCondition {
        condition: ConditionId,
        owner: Option<Access>,
        store: Vec<Op>,
        inline: Vec<Op>,
    },
    /// NPS's check on an operand of arithmetic.
    CheckNumeric(Access),
    /// SET ADDRESS OF.
    Rebase {
        record: ItemId,
        pointer: Term,
    },

    If(Term, Vec<Op>, Vec<Op>),
    Match(Term, Vec<(Pattern, Vec<Op>)>),
    Loop(Repeat, Vec<Op>),
    Count(Box<Count>),
    Label(Label),
    Jump(Label),
    GoTo(usize),
    /// The GO TO of this altered paragraph.
    AlteredGoTo(usize),
    Alter {
        paragraph: usize,
        target: usize,
    },
    /// Control enters an independent segment, which undoes the ALTERs in it.
    EnterSegment(u8),
    Perform(Range),
    ExitProgram,
    StopRun,
    Fail(String),
}

/// A value that a statement holds while it runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Local {
    /// No item's variable can have this name, with or without a number after it.
    pub word: &'static str,
    pub number: Option<usize>,
}

impl Local {
    pub(super) const fn new(word: &'static str) -> Self {
        Self { word, number: None }
    }

    pub(super) fn numbered(word: &'static str, number: usize) -> Self {
        Self { word, number: Some(number) }
    }

    pub(super) fn term(self) -> Term {
        Term::Local(self)
    }
}

#[derive(Clone, Debug)]
pub(super) enum Binding {
    One(Local),
    /// One that changes later.
    Mutable(Local),
    Tuple(Vec<Local>),
    Array(Vec<Local>),
}

#[derive(Clone, Debug)]
pub(super) enum Repeat {
    Forever,
    While(Term),
    /// So many times, with a local that counts them from 1 if one is wanted.
    Each(Option<Local>, Num),
}

/// A PERFORM VARYING that becomes a `for` if nothing but such loops uses its counter.
#[derive(Clone, Debug)]
pub(super) struct Count {
    pub counter: ItemId,
    pub first: Num,
    pub bound: Num,
    pub includes_bound: bool,
    pub step: i64,
    /// The general form: `start; while goes_on { body; advance }`.
    pub start: Vec<Op>,
    pub goes_on: Term,
    pub advance: Vec<Op>,
    pub body: Vec<Op>,
}

#[derive(Clone, Debug)]
pub(super) enum Pattern {
    Numbers(Vec<RangeInclusive<i64>>),
    Texts(Vec<Vec<u8>>),
    Other,
}

/// A reference to data.
#[derive(Clone, Debug)]
pub(super) struct Access {
    pub item: ItemId,
    /// One for each table below `base`. Where the item's own is missing, it is the whole table.
    pub subscripts: Vec<Num>,
    /// Reference modification: the start, and the length unless it is the rest.
    pub part: Option<Box<(Num, Option<Num>)>>,
    /// The group or table entry from which the path starts, and what holds it.
    pub base: Option<(ItemId, Base)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Base {
    /// The group whose method this is.
    This,
    Lent(Local),
}

impl Access {
    pub(super) fn of(item: ItemId) -> Self {
        Self { item, subscripts: Vec::new(), part: None, base: None }
    }

    /// Another item, with the same subscripts.
    pub(super) fn sibling(&self, item: ItemId) -> Self {
        Self { item, subscripts: self.subscripts.clone(), part: None, base: self.base }
    }
}

/// What a term needs of an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Use {
    /// The field or table as its own type, to read.
    Field,
    /// The same, where its digits will be seen one by one, valid or not.
    Shown,
    /// The field or table as its own type, to change.
    FieldMut,
    /// The same, where the change is to its bytes.
    BytesField,
    /// Its bytes, as the receiver of a method or the left side of a comparison.
    Bytes,
    BytesMut,
    /// Its bytes, as an argument that may be a copy.
    Source,
    /// Its bytes, as a reference.
    Lent,
    LentMut,
    /// A CALL's argument by reference.
    Argument,
    Address,
}

impl Use {
    pub(super) fn needs_bytes(self) -> bool {
        !matches!(self, Self::Field | Self::Shown | Self::FieldMut)
    }

    pub(super) fn changes(self) -> bool {
        matches!(
            self,
            Self::FieldMut | Self::BytesField | Self::BytesMut | Self::LentMut | Self::Argument
        )
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Constant {
    Text(Vec<u8>),
    Figurative(Figurative),
    All(Vec<u8>),
}

impl Constant {
    /// What a field of `size` bytes holds once this is moved to it.
    pub(super) fn filling(&self, size: usize) -> Vec<u8> {
        match self {
            Self::Text(text) => {
                text.iter().copied().chain(std::iter::repeat(b' ')).take(size).collect()
            }
            Self::All(text) => text.iter().copied().cycle().take(size).collect(),
            Self::Figurative(figurative) => vec![figurative.byte(); size],
        }
    }

    /// Whether it equals `text`, as COBOL compares.
    pub(super) fn equals(&self, text: &[u8]) -> bool {
        let length =
            if let Self::Text(own) = self { own.len().max(text.len()) } else { text.len() };
        self.filling(length) == Self::Text(text.to_vec()).filling(length)
    }
}

/// `units` times ten to the power of minus `scale`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Literal {
    pub units: i128,
    pub scale: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    /// The same, where zero to the power of zero is a size error.
    CheckedPower,
    /// FUNCTION REM.
    Remainder,
    /// FUNCTION MOD.
    Modulo,
}

/// A numeric expression.
#[derive(Clone, Debug)]
pub(super) enum Num {
    Literal(Literal),
    Item(Access),
    Negate(Box<Num>),
    Binary(Box<Num>, Operator, Box<Num>),
    Absolute(Box<Num>),
    Truncated(Box<Num>, i32),
    /// FUNCTION MAX or MIN.
    Extreme(Builtin, Vec<Num>),
    /// The same number as a `Wide`.
    Widened(Box<Num>),
    /// FUNCTION SQRT.
    Root(Box<Num>),
    /// A variable that a `Let` of a `Term::Number` bound.
    Local(Local),
    /// An `i64` of at most ten digits.
    Integer(Box<Term>),
    /// A `Value` with these digits and scale.
    Exact(Box<Term>, u32, i32),
    Wide(Box<Term>),
}

impl Num {
    pub(super) fn int(value: impl Into<i128>) -> Self {
        Self::Literal(Literal { units: value.into(), scale: 0 })
    }

    pub(super) fn integer(&self) -> Option<i64> {
        match self {
            Self::Literal(Literal { units, scale: 0 }) => i64::try_from(*units).ok(),
            _ => None,
        }
    }

    /// Whole literals are folded, and so are additions of 0 and multiplications by 1.
    pub(super) fn combine(self, operator: Operator, right: Self) -> Self {
        let folded = match (self.integer(), operator, right.integer()) {
            (Some(a), Operator::Add, Some(b)) => a.checked_add(b),
            (Some(a), Operator::Subtract, Some(b)) => a.checked_sub(b),
            (Some(a), Operator::Multiply, Some(b)) => a.checked_mul(b),
            (_, Operator::Add | Operator::Subtract, Some(0)) | (_, Operator::Multiply, Some(1)) => {
                return self;
            }
            (Some(0), Operator::Add, _) | (Some(1), Operator::Multiply, _) => return right,
            (Some(0), Operator::Subtract, _) => return Self::Negate(Box::new(right)),
            _ => None,
        };
        folded.map_or_else(|| Self::Binary(Box::new(self), operator, Box::new(right)), Self::int)
    }
}

/// Any other expression.
#[derive(Clone, Debug)]
pub(super) enum Term {
    Data(Access, Use),
    Number(Num),
    /// A number as an `i64`.
    Whole(Num),
    /// A number that may be the receiver of a method or the left side of a comparison.
    Typed(Num),
    Constant(Constant),
    /// A Rust literal.
    Int(u64),
    Byte(u8),
    Str(String),
    ByteString(Vec<u8>),
    Truth(bool),
    Local(Local),
    /// One of the program's statics, by its number.
    Static(usize),
    File(FileId),
    RunUnit,
    Host,
    Memory,
    /// A condition-name's method, on the group that has it or else on the program.
    Condition(ConditionId, Option<Access>),
    /// Plain text against a constant.
    Equals(Access, Constant),
    /// A builtin of the run unit that works on a program.
    Program(Builtin, RoutineId, Vec<Term>),

    /// A method's receiver is the first argument.
    Call(Builtin, Vec<Term>),
    Compare(Box<Term>, Relation, Box<Term>),
    Logic(Box<Term>, Junction, Box<Term>),
    Index(Box<Term>, Box<Term>),
    Not(Box<Term>),
    Try(Box<Term>),
    Borrow(Box<Term>),
    BorrowMut(Box<Term>),
    Array(Vec<Term>),
    Tuple(Vec<Term>),
    /// Its parameters are references.
    Closure(Vec<Local>, Box<Term>),
    /// Whether there is a value, which the local then holds.
    IsSome(Local, Box<Term>),
}

impl Term {
    pub(super) fn call(function: Builtin, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::Call(function, arguments.into_iter().collect())
    }

    pub(super) fn constant(constant: Builtin) -> Self {
        Self::Call(constant, Vec::new())
    }

    pub(super) fn host() -> Self {
        Self::Borrow(Box::new(Self::Host))
    }

    pub(super) fn dot(self, method: Builtin, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::call(method, std::iter::once(self).chain(arguments))
    }

    pub(super) fn compare(self, relation: Relation, right: Self) -> Self {
        Self::Compare(Box::new(self), relation, Box::new(right))
    }

    pub(super) fn join(self, junction: Junction, next: Self) -> Self {
        Self::Logic(Box::new(self), junction, Box::new(next))
    }

    pub(super) fn at(self, index: Self) -> Self {
        Self::Index(Box::new(self), Box::new(index))
    }

    pub(super) fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub(super) fn attempt(self) -> Self {
        Self::Try(Box::new(self))
    }

    pub(super) fn counted(self) -> Num {
        Num::Integer(Box::new(self))
    }
}

impl Op {
    pub(super) fn bind(local: Local, value: Term) -> Self {
        Self::bind_as(Binding::One(local), value)
    }

    pub(super) fn bind_as(binding: Binding, value: Term) -> Self {
        Self::Let { binding, value, guarded: Vec::new() }
    }

    pub(super) fn when(test: Term, then: Vec<Self>) -> Self {
        Self::If(test, then, Vec::new())
    }
}
