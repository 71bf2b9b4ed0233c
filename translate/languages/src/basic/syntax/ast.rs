//! The syntax tree of a BASIC program.

use std::fmt;

use rekindle_base::source::{FileId, Span};

/// The HP compared by subtracting. That can underflow only if both numbers are smaller in size than
/// `TINY`, and overflow only if both are larger than `HUGE`.
pub(crate) const TINY: f64 = 1e-30;
pub(crate) const HUGE: f64 = 1e30;

#[derive(Debug)]
pub(crate) struct Program {
    pub file: FileId,
    /// The unnumbered lines that head the listing.
    pub header: Vec<String>,
    /// In numeric order. The last is `END`.
    pub lines: Vec<Line>,
}

#[derive(Debug)]
pub(crate) struct Line {
    pub number: u16,
    pub span: Span,
    pub statement: Statement,
    /// Every line number that the statement names.
    pub references: Vec<Reference>,
}

#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub number: u16,
    pub span: Span,
}

/// A letter, and perhaps a digit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Name(u16);

impl Name {
    pub(crate) const COUNT: usize = 26 * 11;

    pub(crate) fn new(letter: u8, digit: Option<u8>) -> Self {
        Self(u16::from(letter - b'A') * 11 + digit.map_or(0, |digit| u16::from(digit - b'0') + 1))
    }

    pub(crate) fn index(self) -> usize {
        self.0.into()
    }

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT as u16).map(Self)
    }

    pub(crate) fn has_digit(self) -> bool {
        !self.0.is_multiple_of(11)
    }

    pub(crate) fn lower_case(self) -> String {
        self.to_string().to_lowercase()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", char::from(b'A' + (self.0 / 11) as u8))?;
        (self.0 % 11).checked_sub(1).map_or(Ok(()), |digit| write!(f, "{digit}"))
    }
}

/// `A`, `A[1]` and `A$` are three unrelated things.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Variable {
    Number(Name),
    Array(Name),
    Text(Name),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expr {
    Literal(Numeral),
    Variable(Name),
    /// The parameter of the `DEF` that this is in.
    Parameter(Name),
    Element(Name, Vec<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(Box<Expr>, Operator, Box<Expr>),
    CompareTexts(Box<Text>, Relation, Box<Text>),
    Call(Function, Box<Expr>),
    Defined(Name, Box<Expr>),
    Len(Box<Text>),
    Num(Box<Text>),
    Pos(Box<Text>, Box<Text>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Numeral {
    /// As the HP read it.
    pub value: f64,
    /// Without a sign.
    pub digits: String,
}

impl Expr {
    pub(crate) fn whole(value: u16) -> Self {
        Self::Literal(Numeral { value: value.into(), digits: value.to_string() })
    }

    pub(crate) fn constant(&self) -> Option<f64> {
        match self {
            Self::Literal(numeral) => Some(numeral.value),
            Self::Negate(operand) => Some(-operand.constant()?),
            _ => None,
        }
    }

    /// A constant that compares as it would in Rust.
    pub(crate) fn ordinary_constant(&self) -> Option<f64> {
        self.constant().filter(|&value| value == 0.0 || (TINY..=HUGE).contains(&value.abs()))
    }

    /// Whether it is true, if it is a constant or a test of constants.
    pub(crate) fn constant_truth(&self) -> Option<bool> {
        match self {
            Self::Not(operand) => Some(!operand.constant_truth()?),
            Self::Binary(a, Operator::And, b) => Some(a.constant_truth()? & b.constant_truth()?),
            Self::Binary(a, Operator::Or, b) => Some(a.constant_truth()? | b.constant_truth()?),
            Self::Binary(a, Operator::Compare(relation), b) => {
                let a = a.ordinary_constant()?;
                let b = b.ordinary_constant()?;
                Some(match relation {
                    Relation::Equal => a == b,
                    Relation::Unequal => a != b,
                    Relation::Less => a < b,
                    Relation::AtMost => a <= b,
                    Relation::Greater => a > b,
                    Relation::AtLeast => a >= b,
                })
            }
            _ => Some(self.constant()? != 0.0),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Power,
    Multiply,
    Divide,
    Add,
    Subtract,
    Min,
    Max,
    Compare(Relation),
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Relation {
    pub(crate) fn negated(self) -> Self {
        match self {
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
            Self::Less => Self::AtLeast,
            Self::AtLeast => Self::Less,
            Self::Greater => Self::AtMost,
            Self::AtMost => Self::Greater,
        }
    }

    /// The same test with its operands exchanged.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::Greater => Self::Less,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal | Self::Unequal => self,
        }
    }
}

/// The predefined functions of one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Abs,
    Atn,
    Brk,
    Cos,
    Exp,
    Int,
    Itm,
    Log,
    Rec,
    Rnd,
    Sgn,
    Sin,
    Sqr,
    Sys,
    Tan,
    Tim,
    Typ,
}

impl Function {
    pub(crate) const ALL: [(&str, Self); 17] = [
        ("ABS", Self::Abs),
        ("ATN", Self::Atn),
        ("BRK", Self::Brk),
        ("COS", Self::Cos),
        ("EXP", Self::Exp),
        ("INT", Self::Int),
        ("ITM", Self::Itm),
        ("LOG", Self::Log),
        ("REC", Self::Rec),
        ("RND", Self::Rnd),
        ("SGN", Self::Sgn),
        ("SIN", Self::Sin),
        ("SQR", Self::Sqr),
        ("SYS", Self::Sys),
        ("TAN", Self::Tan),
        ("TIM", Self::Tim),
        ("TYP", Self::Typ),
    ];
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Text {
    Literal(Vec<u8>),
    /// With up to two positions.
    Variable(Name, Vec<Expr>),
    Chr(Expr),
    Upper(Box<Text>),
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(Expr),
    Text(Text),
}

/// What a statement stores into.
#[derive(Clone, Debug)]
pub(crate) enum Target {
    Number(Name),
    Element(Name, Vec<Expr>),
    Text(Name, Vec<Expr>),
    /// A whole array, with any new dimensions.
    Matrix(Name, Vec<Expr>),
}

impl Target {
    pub(crate) fn variable(&self) -> Variable {
        match self {
            Self::Number(name) => Variable::Number(*name),
            Self::Element(name, _) | Self::Matrix(name, _) => Variable::Array(*name),
            Self::Text(name, _) => Variable::Text(*name),
        }
    }

    pub(crate) fn subscripts(&self) -> &[Expr] {
        match self {
            Self::Number(_) => &[],
            Self::Element(_, all) | Self::Text(_, all) | Self::Matrix(_, all) => all,
        }
    }
}

#[derive(Debug)]
pub(crate) enum Statement {
    Remark(String),
    Declaration(Declaration),
    Let(Vec<Target>, Value),
    Matrix(Target, MatrixValue),
    /// With a selector if it has `OF`.
    Goto(Option<Expr>, Vec<u16>),
    Gosub(Option<Expr>, Vec<u16>),
    Return,
    If(Expr, u16),
    IfEnd(Expr, u16),
    IfError(u16),
    For(For),
    Next(Name),
    /// `END` or `STOP`.
    End,
    Chain {
        result: Option<Target>,
        name: Text,
        line: Option<Expr>,
    },
    Print(Print),
    Read(Source, Vec<Target>),
    Restore(u16),
    Linput(Option<Expr>, Target),
    Enter {
        port: Option<Target>,
        timed: Option<(Expr, Target, Target)>,
    },
    /// With the line to go to if a string is no number.
    Convert(Value, Target, Option<u16>),
    Service(Service, Vec<Value>, Option<Target>),
}

/// What holds for the whole program, wherever it stands.
#[derive(Debug)]
pub(crate) enum Declaration {
    Dim(Vec<(Variable, Vec<u16>)>),
    Com(Vec<(Variable, Vec<u16>)>),
    Def { name: Name, parameter: Name, body: Expr },
    Data(Vec<Datum>),
    Image(Vec<u8>),
    Files(Vec<String>),
}

#[derive(Debug)]
pub(crate) enum Datum {
    Number(Numeral),
    Text(Vec<u8>),
}

#[derive(Debug)]
pub(crate) struct For {
    pub variable: Name,
    pub start: Expr,
    pub limit: Expr,
    pub step: Expr,
}

impl For {
    /// Whether the body runs, if constants settle that.
    pub(crate) fn always_runs(&self) -> Option<bool> {
        let start = self.start.ordinary_constant()?;
        let limit = self.limit.ordinary_constant()?;
        Some(if self.step.constant()? < 0.0 { start >= limit } else { start <= limit })
    }
}

#[derive(Debug)]
pub(crate) enum MatrixValue {
    Zeros,
    Ones,
    Identity,
    Copy(Name),
    Inverse(Name),
    Transpose(Name),
    Scaled(Expr, Name),
    Binary(Name, Operator, Name),
}

#[derive(Debug)]
pub(crate) struct FilePlace {
    pub file: Expr,
    pub record: Option<Expr>,
}

#[derive(Debug)]
pub(crate) enum Source {
    Data,
    Terminal,
    File(FilePlace),
}

#[derive(Debug)]
pub(crate) struct Print {
    pub file: Option<FilePlace>,
    pub using: Option<Using>,
    pub items: Vec<PrintItem>,
    pub ending: Ending,
}

#[derive(Debug)]
pub(crate) enum Using {
    Image(u16),
    Text(Text),
}

#[derive(Debug)]
pub(crate) enum PrintItem {
    Value(Value),
    Matrix { name: Name, is_packed: bool },
    Zone,
    Move(Movement, Expr),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Movement {
    Tab,
    Spaces,
    Lines,
    Control,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Line,
    Open,
    File,
}

/// A statement that takes values, and may give one back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Service {
    Advance,
    Assign(Restriction),
    Close,
    Command,
    Create,
    Lock,
    Purge,
    Query,
    Unlock,
    Update,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Restriction {
    None,
    Write,
    ReadAndWrite,
}
