//! Operands and conditions.

use rekindle_base::source::Span;
use rekindle_middle::ir::Relation;

/// How much of a literal counts as one word, wherever the literal is repeated.
pub(crate) const BYTES_PER_WORD: usize = 64;

/// A word of the source, in upper case unless its holder says otherwise.
#[derive(Clone, Debug, Default)]
pub(crate) struct Name {
    pub text: String,
    pub span: Span,
}

/// Any operand. Parentheses and a unary plus leave no node.
#[derive(Clone, Debug)]
pub(crate) enum Expr {
    /// A data item, index, condition-name, file or special register.
    Reference(Reference),
    Number(Number),
    /// A text literal, in UTF-8 where it was written as text. It may be empty.
    Text(Vec<u8>, Span),
    /// With or without ALL.
    Figurative(Figurative, Span),
    /// `ALL "literal"`, or a symbolic character. Never empty.
    All(Vec<u8>, Span),
    Function(Box<FunctionCall>),
    LengthOf(Box<Expr>, Span),
    AddressOf(Box<Reference>, Span),
    /// `ENTRY name` or `ADDRESS OF PROGRAM name`, for a program pointer.
    AddressOfProgram(Box<Expr>, Span),
    Null(Span),
    /// The subscript in `table(ALL)`.
    AllSubscript(Span),
    Negate(Box<Expr>, Span),
    Binary(Box<Expr>, Operator, Box<Expr>),
}

impl Expr {
    pub(crate) fn span(&self) -> Span {
        match self {
            Self::Reference(reference) => reference.span,
            Self::Number(number) => number.span,
            Self::Function(call) => call.span,
            Self::Binary(left, _, right) => left.span().to(right.span()),
            Self::Text(_, span)
            | Self::Figurative(_, span)
            | Self::All(_, span)
            | Self::LengthOf(_, span)
            | Self::AddressOf(_, span)
            | Self::AddressOfProgram(_, span)
            | Self::Null(span)
            | Self::AllSubscript(span)
            | Self::Negate(_, span) => *span,
        }
    }

    /// Calls `visit` on this operand and every one within it.
    pub(crate) fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        let (listed, refmod) = match self {
            Self::Reference(item) => (&item.subscripts, item.refmod.as_deref()),
            Self::AddressOf(item, _) => (&item.subscripts, item.refmod.as_deref()),
            Self::Function(call) => (&call.arguments, call.refmod.as_ref()),
            Self::Binary(left, _, right) => {
                left.walk(visit);
                return right.walk(visit);
            }
            Self::LengthOf(inner, _)
            | Self::AddressOfProgram(inner, _)
            | Self::Negate(inner, _) => {
                return inner.walk(visit);
            }
            _ => return,
        };
        let part =
            refmod.into_iter().flat_map(|part| [&part.start].into_iter().chain(&part.length));
        listed.iter().chain(part).for_each(|inner| inner.walk(visit));
    }

    /// About how many words it takes to write. A long literal counts as several.
    pub(crate) fn words(&self) -> usize {
        let mut words = 0;
        self.walk(&mut |part| {
            words += 1 + match part {
                Self::Text(text, _) | Self::All(text, _) => text.len() / BYTES_PER_WORD,
                Self::Reference(item) => {
                    item.qualifiers.len() + item.name.text.len() / BYTES_PER_WORD
                }
                _ => 0,
            }
        });
        words
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Reference {
    pub name: Name,
    /// Innermost first, as written.
    pub qualifiers: Vec<Name>,
    pub subscripts: Vec<Expr>,
    pub refmod: Option<Box<RefMod>>,
    pub span: Span,
}

impl From<&Name> for Reference {
    fn from(name: &Name) -> Self {
        Self { name: name.clone(), span: name.span, ..Self::default() }
    }
}

/// `(start:length)`
#[derive(Clone, Debug)]
pub(crate) struct RefMod {
    pub start: Expr,
    pub length: Option<Expr>,
}

/// A numeric literal. Floating-point and `H"FF"` literals arrive in this form too.
#[derive(Clone, Debug, Default)]
pub(crate) struct Number {
    pub sign: Option<Sign>,
    /// Every digit as written, leading and trailing zeros too, without the point. Never empty.
    pub digits: String,
    /// How many of `digits` follow the point.
    pub scale: u32,
    pub span: Span,
}

impl Number {
    /// The value, if it is written as a whole number and fits.
    pub(crate) fn integer(&self) -> Option<i64> {
        let size: i64 = self.digits.parse().ok().filter(|_| self.scale == 0)?;
        Some(if self.sign == Some(Sign::Minus) { -size } else { size })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Plus,
    Minus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Figurative {
    Zero,
    Space,
    HighValue,
    LowValue,
    Quote,
}

impl Figurative {
    /// Its character in the native collating sequence.
    pub(crate) fn byte(self) -> u8 {
        match self {
            Self::Zero => b'0',
            Self::Space => b' ',
            Self::HighValue => u8::MAX,
            Self::LowValue => 0,
            Self::Quote => b'"',
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

/// An intrinsic or user-defined function, with or without the word FUNCTION.
#[derive(Clone, Debug)]
pub(crate) struct FunctionCall {
    pub name: Name,
    pub arguments: Vec<Expr>,
    /// Words among the arguments: LEADING, TRAILING, ANYCASE, PHYSICAL, SYSTEM-OFFSET.
    pub keywords: Vec<Name>,
    pub refmod: Option<RefMod>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Compare(Box<Comparison>),
    /// `IS NOT` arrives as `Not`.
    Class(Expr, Class),
    /// A lone operand: a condition-name or switch status, or else, where `implied` has the subject
    /// and relation of an earlier comparison, the object of an abbreviated one.
    Bare {
        operand: Expr,
        implied: Option<Box<(Expr, Relation)>>,
    },
    Not(Box<Condition>),
    /// Two or more.
    And(Vec<Condition>),
    Or(Vec<Condition>),
}

#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    pub left: Expr,
    pub relation: Relation,
    pub right: Expr,
}

/// Sign conditions are not here: `IS POSITIVE` arrives as a comparison with the number 0.
#[derive(Clone, Debug)]
pub(crate) enum Class {
    Numeric,
    Alphabetic,
    AlphabeticLower,
    AlphabeticUpper,
    /// A parameter that the caller left out.
    Omitted,
    /// A CLASS of SPECIAL-NAMES.
    Named(Name),
}

/// `first [THRU last]`
#[derive(Clone, Debug)]
pub(crate) struct ValueRange {
    pub first: Expr,
    pub last: Option<Expr>,
}
