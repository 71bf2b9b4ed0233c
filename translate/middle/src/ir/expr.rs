//! Expressions.

use super::{
    Builtin, Effect, Mutability, Pattern, ProcedureId, Selector, Statement, Symbol, Type, VarId,
};

/// One that names data stands for the data itself, also where a reference or a box leads to it.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Literal(Literal),
    Var(VarId),
    /// The state, or the record, that the procedure belongs to.
    This,
    Member(Box<Expr>, VarId),
    Index(Box<Expr>, Box<Expr>),
    /// The same bytes as another type, by a getter that the record has.
    View(Box<Expr>, Symbol, Mutability),
    /// What a box holds.
    Contents(Box<Expr>),
    /// A constant that the program declares.
    Constant(Symbol),
    /// An enum, and one of its variants.
    Variant(Symbol, Symbol),
    /// Where a dispatcher is to go next.
    Selected(Selector),

    Call(Box<Call>),
    Invoke(Box<Invoke>),
    /// Ends the procedure if its operand ended the program, and else is the operand's value.
    Try(Box<Expr>),
    /// Ends the procedure with all that it gives: its value, or how the program ends.
    Return(Option<Box<Expr>>),

    Negate(Box<Expr>),
    Binary(Box<Expr>, Operator, Box<Expr>),
    /// Its operands must be totally ordered, as `<` is negated to `>=`.
    Compare(Box<Expr>, Relation, Box<Expr>),
    /// Whether a value lies in a range.
    Within(Box<Expr>, Box<Expr>),
    Not(Box<Expr>),
    Logic(Box<Expr>, Junction, Box<Expr>),
    /// A test that binds, and so can be neither negated nor joined.
    Matches(Box<Pattern>, Box<Expr>),
    Match(Box<Expr>, Vec<Arm>),

    Borrow(Mutability, Box<Expr>),
    Cast(Box<Expr>, Box<Type>),
    Array(Vec<Expr>),
    /// An array of one value, so many times.
    Repeat(Box<Expr>, usize),
    Tuple(Vec<Expr>),
    /// From the first value to just before the second.
    Until(Box<Expr>, Box<Expr>),
    Through(Box<Expr>, Box<Expr>),
    Closure(Vec<VarId>, Box<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    /// An integer of whichever type its use calls for.
    Int(i128),
    /// One of 64 bits, where its use would call for fewer.
    Long(i64),
    /// `units` times ten to the power of minus `scale`, as the digits that a macro reads.
    Decimal {
        units: u128,
        scale: u32,
    },
    Float(f64),
    Truth(bool),
    Byte(u8),
    Text(String),
    Bytes(Vec<u8>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub builtin: Builtin,
    /// The type that it is to work on, where its arguments do not show that.
    pub kind: Option<Type>,
    pub arguments: Vec<Expr>,
}

/// A call of one of the program's own procedures.
#[derive(Clone, Debug, PartialEq)]
pub struct Invoke {
    pub procedure: ProcedureId,
    /// The state or the record that it belongs to.
    pub owner: Expr,
    pub arguments: Vec<Expr>,
}

/// An arm of a choice that has a value.
#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub before: Vec<Statement>,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    /// Of two truths, both of which are worked out.
    Both,
    Either,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// Joins two tests, of which the second is made only if it matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Junction {
    And,
    Or,
}

impl Builtin {
    /// A call of it. A method's receiver is the first argument.
    pub fn call(self, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        let arguments = arguments.into_iter().collect();
        Expr::Call(Box::new(Call { builtin: self, kind: None, arguments }))
    }

    pub fn call_for(self, kind: Type, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        let arguments = arguments.into_iter().collect();
        Expr::Call(Box::new(Call { builtin: self, kind: Some(kind), arguments }))
    }

    pub fn constant(self) -> Expr {
        self.call([])
    }
}

impl ProcedureId {
    /// A call of it on the state or the record at hand.
    pub fn invoke(self, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        self.invoke_on(Expr::This, arguments)
    }

    pub fn invoke_on(self, owner: Expr, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        let arguments = arguments.into_iter().collect();
        Expr::Invoke(Box::new(Invoke { procedure: self, owner, arguments }))
    }
}

impl Arm {
    pub fn new(pattern: Pattern, value: Expr) -> Self {
        Self { pattern, guard: None, before: Vec::new(), value }
    }
}

impl Expr {
    pub fn int(value: impl Into<i128>) -> Self {
        Self::Literal(Literal::Int(value.into()))
    }

    pub fn truth(value: bool) -> Self {
        Self::Literal(Literal::Truth(value))
    }

    pub fn string(text: impl Into<String>) -> Self {
        Self::Literal(Literal::Text(text.into()))
    }

    /// A string where the bytes are printable text, and else just those bytes.
    pub fn text(bytes: &[u8]) -> Self {
        let is_odd = |letter: char| letter.is_control() && !"\t\n\r".contains(letter);
        match str::from_utf8(bytes) {
            Ok(text) if !text.contains(is_odd) => Self::string(text),
            Ok(_) | Err(_) => Self::Literal(Literal::Bytes(bytes.to_vec())),
        }
    }

    /// Calls a method, or takes a field, of this value.
    pub fn dot(self, builtin: Builtin, arguments: impl IntoIterator<Item = Self>) -> Self {
        builtin.call(std::iter::once(self).chain(arguments))
    }

    pub fn member(self, member: VarId) -> Self {
        Self::Member(Box::new(self), member)
    }

    pub fn at(self, index: Self) -> Self {
        Self::Index(Box::new(self), Box::new(index))
    }

    pub fn attempt(self) -> Self {
        Self::Try(Box::new(self))
    }

    pub fn returned(self) -> Self {
        Self::Return(Some(Box::new(self)))
    }

    pub fn negative(self) -> Self {
        if let Self::Negate(operand) = self {
            return *operand;
        }
        if let Self::Literal(Literal::Int(value)) = self
            && value != 0
        {
            return Self::int(-value);
        }
        Self::Negate(Box::new(self))
    }

    pub fn binary(self, operator: Operator, right: Self) -> Self {
        Self::Binary(Box::new(self), operator, Box::new(right))
    }

    pub fn compare(self, relation: Relation, right: Self) -> Self {
        Self::Compare(Box::new(self), relation, Box::new(right))
    }

    pub fn matches(self, pattern: Pattern) -> Self {
        Self::Matches(Box::new(pattern), Box::new(self))
    }

    pub fn borrow(self, mutability: Mutability) -> Self {
        Self::Borrow(mutability, Box::new(self))
    }

    pub fn until(self, end: Self) -> Self {
        Self::Until(Box::new(self), Box::new(end))
    }

    pub fn through(self, last: Self) -> Self {
        Self::Through(Box::new(self), Box::new(last))
    }

    /// The call, if this is one of `builtin`.
    pub fn as_call_of(&self, builtin: Builtin) -> Option<&Call> {
        self.as_call().filter(|call| call.builtin == builtin)
    }

    pub fn as_call(&self) -> Option<&Call> {
        if let Self::Call(call) = self { Some(call) } else { None }
    }

    /// Whether it calls a builtin that has `effect`.
    pub fn has(&self, effect: Effect) -> bool {
        self.contains(|part| part.as_call().is_some_and(|call| call.builtin.has(effect)))
    }

    /// Calls `visit` on this expression and every one within it, each before its parts.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.each_part(&mut |part| part.walk(visit));
    }

    /// The same, to change them. The parts that are visited are those that `visit` leaves.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        self.each_part_mut(&mut |part| part.walk_mut(visit));
    }

    /// Whether `test` holds for this expression or for any within it.
    pub fn contains(&self, test: impl Fn(&Self) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |part| found |= test(part));
        found
    }
}

macro_rules! parts {
    ($(#[$about:meta] $name:ident $statement:ident $($mutable:ident)?;)*) => {$(
        impl Expr {
            #[$about]
            pub fn $name<'a>(&'a $($mutable)? self, visit: &mut dyn FnMut(&'a $($mutable)? Self)) {
                match self {
                    Self::Literal(_)
                    | Self::Var(_)
                    | Self::This
                    | Self::Constant(_)
                    | Self::Variant(..)
                    | Self::Selected(_)
                    | Self::Return(None) => {}
                    Self::Member(only, _)
                    | Self::View(only, ..)
                    | Self::Contents(only)
                    | Self::Try(only)
                    | Self::Return(Some(only))
                    | Self::Negate(only)
                    | Self::Not(only)
                    | Self::Matches(_, only)
                    | Self::Borrow(_, only)
                    | Self::Cast(only, _)
                    | Self::Repeat(only, _)
                    | Self::Closure(_, only) => visit(only),
                    Self::Index(first, second)
                    | Self::Binary(first, _, second)
                    | Self::Compare(first, _, second)
                    | Self::Logic(first, _, second)
                    | Self::Within(first, second)
                    | Self::Until(first, second)
                    | Self::Through(first, second) => {
                        visit(first);
                        visit(second);
                    }
                    Self::Call(call) => {
                        for argument in &$($mutable)? call.arguments {
                            visit(argument);
                        }
                    }
                    Self::Invoke(invoke) => {
                        let Invoke { owner, arguments, .. } = &$($mutable)? **invoke;
                        visit(owner);
                        for argument in arguments {
                            visit(argument);
                        }
                    }
                    Self::Array(elements) | Self::Tuple(elements) => {
                        for element in elements {
                            visit(element);
                        }
                    }
                    Self::Match(value, arms) => {
                        visit(value);
                        for Arm { guard, before, value, .. } in arms {
                            if let Some(guard) = guard {
                                visit(guard);
                            }
                            for statement in before {
                                statement.$statement(visit);
                            }
                            visit(value);
                        }
                    }
                }
            }
        }
    )*};
}

parts! {
    /// Calls `visit` on each of its direct parts, from the left.
    each_part each_expression;
    /// The same, to change them.
    each_part_mut each_expression_mut mut;
}
