//! The checked program: every name resolved and every expression typed.

pub(crate) use crate::jpl::syntax::ast::Precision;
use rekindle_base::source::Span;

use crate::screen::{Key, Screen};

#[derive(Debug)]
pub(crate) struct Program {
    /// The main one is first. One that nothing can run has no entry.
    pub procedures: Vec<Option<Procedure>>,
    pub screen: Option<Screen>,
    pub bindings: Vec<(Trigger, Vec<Action>)>,
    /// The functions that must be registered: those for `call`, then those for `atch`.
    pub functions: [Vec<String>; 2],
}

/// What sets off a screen's procedures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Trigger {
    Opening,
    Enter(usize),
    Validate(usize),
    Key(Key),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Action {
    Procedure(usize),
    Function(String),
}

#[derive(Debug, Default)]
pub(crate) struct Procedure {
    /// Its file's name, less `.jpl`.
    pub name: String,
    pub body: Vec<Stmt>,
    pub locals: Vec<Local>,
    /// Each with the variable that takes it, and whether the two are one.
    pub parameters: Vec<(usize, bool)>,
    pub gives_value: bool,
    pub is_recursive: bool,
    /// Can be run by a name that comes from data.
    pub is_dispatched: bool,
    /// Has a `vars` whose names come from data.
    pub is_open: bool,
    /// Where a returned value goes is known only at run time.
    pub tracks_retvar: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Local {
    pub name: String,
    pub kind: Kind,
    /// Its occurrences and size, while every `vars` agrees on them.
    pub shape: Option<(usize, Option<usize>)>,
    pub is_array: bool,
    /// Its `vars` must run, as it may be used without one or declared again differently.
    pub is_dynamic: bool,
    /// Its first `vars` is within a block, so its `let` goes at the top.
    pub is_hoisted: bool,
    /// It keeps an expansion for a `for`, and no line can name it.
    pub is_capture: bool,
    /// It is used only by counted loops, each of which has its own.
    pub is_loop_index: bool,
    /// That it is still empty may show.
    pub shows_blank: bool,
}

/// A variable's type in Rust.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Kind {
    /// `f64`, or `Numbers` for an array.
    #[default]
    Number,
    String,
    Variable,
}

#[derive(Clone, Debug)]
pub(crate) enum Stmt {
    Comment(String),
    Do(Op, Span),
}

#[derive(Clone, Debug)]
pub(crate) enum Op {
    /// With its occurrences and size.
    Declare(usize, Number, Option<Number>),
    Store(Target, Value),
    Message(&'static str, Text),
    /// A call whose value nothing wants.
    Run(Call),
    /// Names where returned values go from now on.
    Retvar(Text),
    /// A call whose value goes there.
    StoreReturned(Call, Vec<usize>),
    /// `cat`, `math` or `vars`, left to the runtime.
    Execute(&'static str, Evaluation),
    Return(Number),
    /// Leaves this many loops.
    Break(usize),
    BreakBy(Number),
    Next,
    If(Test, Vec<Stmt>, Vec<Stmt>),
    Loop(Box<Loop>),
    /// One command, as it reads for each value that a variable can have.
    Choice(usize, Vec<(String, Vec<Stmt>)>),
}

#[derive(Clone, Debug)]
pub(crate) struct Loop {
    pub name: String,
    pub start: Vec<Stmt>,
    pub test: Test,
    pub step: Vec<Stmt>,
    pub body: Vec<Stmt>,
    pub counted: Option<Counted>,
}

/// A `for` that goes up by a constant to a limit that its body cannot change.
#[derive(Clone, Debug)]
pub(crate) struct Counted {
    pub index: usize,
    pub first: Text,
    pub limit: Number,
    pub is_inclusive: bool,
    pub step: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Home {
    Local(usize),
    Field(usize),
    Numbered(Box<Number>),
    Relative(f64),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cell {
    pub home: Home,
    pub subscript: Option<Box<Number>>,
}

/// A substring's start and length.
pub(crate) type Part = Box<(Number, Option<Number>)>;

#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub cell: Cell,
    pub part: Option<Part>,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Text(Text),
    Math(Number, Option<Precision>),
    /// With as many decimals as it needs.
    Exact(Number),
}

/// How a number is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Format {
    Fixed(Precision),
    Shortest,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Read {
    pub cell: Cell,
    /// How to write it, if it is kept as a number and is not surely empty.
    pub format: Option<Format>,
    pub may_be_blank: bool,
}

/// Text for the runtime to evaluate, and the variables that it can name.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Evaluation {
    pub text: Box<Text>,
    pub locals: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Text {
    Constant(String),
    Read(Read),
    Parameter(usize),
    /// An array's occurrences that are not blank.
    Joined(Home),
    Part(Box<Text>, Part),
    Concatenation(Vec<Text>),
    /// A number without the blanks that pad it.
    Trimmed(Box<Text>),
    Escaped(Box<Text>),
    /// By this method of the runtime.
    Evaluated(&'static str, Evaluation),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number {
    Constant(f64),
    Exit,
    Of(Text),
    Truth(Box<Test>),
    Negative(Box<Number>),
    Arithmetic(&'static str, Box<Number>, Box<Number>),
    Date(Text),
    FieldDate(Cell),
    Sum(Home),
    Abort(Box<Number>),
    Returned(Call),
    Evaluated(Evaluation),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Test {
    Constant(bool),
    Of(Text),
    Not(Box<Test>),
    Logic(&'static str, Box<Test>, Box<Test>),
    Numbers(&'static str, Number, Number),
    Texts(&'static str, Text, Text),
    /// As numbers or as texts, by what they hold at the time.
    Variables(&'static str, Text, Text),
    Query(Text),
    Choice(usize, Vec<(String, Test)>),
    Evaluated(Evaluation),
    /// A `msg` left to the runtime, and whether the procedure goes on after it.
    Message(Evaluation),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Call {
    Procedure(usize, Vec<Text>),
    /// With arguments that are split at run time.
    Splitting(usize, Text),
    /// A `jpl` whose routine is named by data.
    ByName(Text),
    /// A `call` whose function is named by data, and so may be `jpl`.
    Unknown(Text),
    /// `call`, `atch` or `system`.
    Outside(&'static str, Text),
}

impl Text {
    /// The texts one after another, with constants merged.
    pub(crate) fn concatenation(texts: impl IntoIterator<Item = Self>) -> Self {
        let mut merged = Vec::new();
        let parts = texts.into_iter().flat_map(|text| match text {
            Self::Concatenation(parts) => parts,
            text => vec![text],
        });
        for part in parts {
            match (merged.last_mut(), part) {
                (_, Self::Constant(text)) if text.is_empty() => {}
                (Some(Self::Constant(before)), Self::Constant(text)) => before.push_str(&text),
                (_, part) => merged.push(part),
            }
        }
        match merged.len() {
            0 => Self::Constant(String::new()),
            1 => merged.remove(0),
            _ => Self::Concatenation(merged),
        }
    }

    /// The variable, if this is all of one that has no subscript.
    pub(crate) fn local(&self) -> Option<usize> {
        match self {
            Self::Read(Read {
                cell: Cell { home: Home::Local(local), subscript: None }, ..
            }) => Some(*local),
            _ => None,
        }
    }
}

/// The format and value of a text that is a number just as `math` would write it.
pub(crate) fn canonical_number(text: &str) -> Option<(Precision, f64)> {
    let decimals = text.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let value = text.parse::<f64>().ok().filter(|value| value.is_finite() && text.len() <= 15)?;
    (format!("{:.decimals$}", value + 0.0) == text)
        .then_some((Precision { width: 0, decimals }, value))
}
