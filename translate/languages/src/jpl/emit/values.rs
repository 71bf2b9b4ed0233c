//! Texts, numbers and tests as Rust expressions.

use rekindle_rust::build::{self, attempt, binary, borrow, call, float, method, path, string};
use rekindle_rust::{bounds, real};
use syn::{Expr, Pat, parse_quote};

use super::procedure::Emitter;
use crate::jpl::analysis::ir::{
    Cell, Evaluation, Format, Home, Kind, Number, Precision, Read, Test, Text, canonical_number,
};

/// An expression for some text, by its Rust type.
#[derive(Clone)]
pub(super) enum Str {
    Literal(Expr),
    /// A `&str`.
    Slice(Expr),
    /// A new `String`.
    New(Expr),
    /// A variable that is a `String`.
    Local(Expr),
    Variable(Expr),
}

impl Str {
    pub(super) fn expression(self) -> Expr {
        let (Self::Literal(text)
        | Self::Slice(text)
        | Self::New(text)
        | Self::Local(text)
        | Self::Variable(text)) = self;
        text
    }

    /// For a parameter of type `&str`.
    pub(super) fn lent(self) -> Expr {
        match self {
            Self::Literal(text) | Self::Slice(text) => text,
            other => borrow(other.expression()),
        }
    }

    /// Of type `&str` with no help from coercion.
    pub(super) fn slice(self) -> Expr {
        match self {
            Self::Literal(text) | Self::Slice(text) => text,
            other => method(other.expression(), "as_str", []),
        }
    }

    /// For `set`, which takes text lent or given.
    pub(super) fn stored(self) -> Expr {
        match self {
            Self::Local(text) => borrow(text),
            Self::New(text) => text,
            other => other.slice(),
        }
    }

    /// Borrowing nothing that `is_changed` accepts.
    pub(super) fn apart_from(self, is_changed: &dyn Fn(&Expr) -> bool) -> Self {
        match self {
            Self::Local(text) if is_changed(&text) => Self::New(method(text, "clone", [])),
            Self::Slice(ref text) | Self::Variable(ref text)
                if build::contains(text, is_changed) =>
            {
                Self::New(call("String::from", [self.slice()]))
            }
            other => other,
        }
    }

    pub(super) fn apart_from_self(self) -> Self {
        self.apart_from(&|part| *part == path("self"))
    }
}

/// `self.jpl.name(arguments)`.
pub(super) fn runtime(name: &str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    method(build::own("jpl"), name, arguments)
}

pub(super) fn formatted(value: Expr, format: Format) -> Str {
    let count = |number: usize| build::int(number as i128);
    Str::New(match format {
        Format::Shortest => call("shortest", [value]),
        Format::Fixed(Precision { width: 0, decimals }) => call("fixed", [value, count(decimals)]),
        Format::Fixed(Precision { width, decimals }) => {
            call("padded", [value, count(width), count(decimals)])
        }
    })
}

/// The patterns of a `match` over some texts, the last of which takes whatever is left.
pub(super) fn patterns<T>(arms: &[(String, T)]) -> impl Iterator<Item = (Pat, &T)> {
    arms.iter().enumerate().map(|(index, (text, arm))| {
        (if index + 1 == arms.len() { parse_quote!(_) } else { parse_quote!(#text) }, arm)
    })
}

impl Emitter<'_> {
    pub(super) fn is_number(&self, home: &Home) -> bool {
        matches!(*home, Home::Local(local) if self.procedure.locals[local].kind == Kind::Number)
    }

    /// The subscript of a variable, which an array needs even if the source gives none.
    pub(super) fn subscript(&mut self, cell: &Cell) -> Option<Expr> {
        let is_numbers = matches!(cell.home, Home::Local(local) if self.procedure.locals[local].is_array)
            && self.is_number(&cell.home);
        cell.subscript.as_ref().map(|number| self.number(number)).or(is_numbers.then(|| float(1.0)))
    }

    /// The variable, or the `FieldId`.
    pub(super) fn home(&mut self, home: &Home) -> Expr {
        match home {
            Home::Local(local) => self.mention(*local),
            Home::Field(field) => build::variable(&self.globals.fields[*field]),
            Home::Numbered(number) => runtime("numbered", [self.number(number)]),
            Home::Relative(offset) => runtime("relative", [float(*offset)]),
        }
    }

    pub(super) fn field(&mut self, cell: &Cell) -> Expr {
        let field = self.home(&cell.home);
        self.subscript(cell)
            .into_iter()
            .fold(field, |field, subscript| method(field, "at", [subscript]))
    }

    /// What a cell holds that is not kept as a number.
    pub(super) fn cell_text(&mut self, cell: &Cell) -> Str {
        let Home::Local(index) = cell.home else {
            return Str::Slice(runtime("field", [self.field(cell)]));
        };
        let (local, name) = (&self.procedure.locals[index], self.mention(index));
        match (local.kind, self.subscript(cell)) {
            (_, Some(subscript)) => Str::Slice(method(name, "at", [subscript])),
            (Kind::Variable, _) if local.is_dynamic => Str::Slice(method(name, "as_str", [])),
            (Kind::Variable, _) => Str::Variable(name),
            _ if self.is_borrowed(index) => Str::Slice(name),
            _ => Str::Local(name),
        }
    }

    /// The `f64`, if the text is that of a variable which is kept as one.
    fn kept_number(&mut self, text: &Text) -> Option<Expr> {
        match text {
            Text::Trimmed(inner) => self.kept_number(inner),
            Text::Read(Read { cell, .. }) if self.is_number(&cell.home) => {
                let name = self.home(&cell.home);
                Some(self.subscript(cell).into_iter().fold(name, build::index))
            }
            _ => None,
        }
    }

    pub(super) fn text(&mut self, text: &Text) -> Str {
        match text {
            Text::Constant(constant) => Str::Literal(string(constant)),
            Text::Read(read) if self.is_number(&read.cell.home) => {
                let value = self.kept_number(text).unwrap_or(Expr::PLACEHOLDER);
                let digits = formatted(value.clone(), read.format.unwrap_or(Format::Shortest));
                if read.may_be_blank {
                    Str::New(call("unless_blank", [value, digits.expression()]))
                } else {
                    digits
                }
            }
            Text::Read(read) => self.cell_text(&read.cell),
            Text::Parameter(position) => Str::Slice(self.parameter(*position)),
            Text::Joined(home @ Home::Local(_)) => Str::New(method(self.home(home), "joined", [])),
            Text::Joined(home) => Str::New(runtime("joined", [self.home(home)])),
            Text::Part(whole, part) => {
                let (whole, start) = (self.text(whole).expression(), self.number(&part.0));
                Str::Slice(match &part.1 {
                    Some(length) => method(whole, "part", [start, self.number(length)]),
                    None => method(whole, "rest", [start]),
                })
            }
            Text::Concatenation(texts) => self.concatenation(texts),
            Text::Trimmed(inner) => {
                Str::Slice(method(self.text(inner).expression(), "trim_start", []))
            }
            Text::Escaped(inner) => Str::New(method(self.text(inner).expression(), "escaped", [])),
            Text::Evaluated(name, evaluation) => Str::New(self.evaluated(name, evaluation, false)),
        }
    }

    fn concatenation(&mut self, texts: &[Text]) -> Str {
        let (mut format, mut arguments) = (String::new(), Vec::new());
        for text in texts {
            if let Text::Constant(constant) = text {
                format += &constant.replace('{', "{{").replace('}', "}}");
                continue;
            }
            match self.text(text).expression() {
                Expr::Path(ref name) if let Some(name) = name.path.get_ident() => {
                    format += &format!("{{{name}}}")
                }
                argument => {
                    format += "{}";
                    arguments.push(argument);
                }
            }
        }
        Str::New(parse_quote!(format!(#format #(, #arguments)*)))
    }

    /// The list of the variables that the runtime can name.
    pub(super) fn exposed(&mut self, locals: &[usize], stores: bool) -> Expr {
        let lend = if stores { build::borrow_mut } else { borrow };
        let mut names: Vec<Expr> = locals
            .iter()
            .map(|&local| if stores { self.change(local) } else { self.mention(local) })
            .collect();
        names.extend(self.procedure.is_open.then(|| path("others")));
        lend(build::array(names.into_iter().map(lend)))
    }

    pub(super) fn evaluated(&mut self, name: &str, evaluation: &Evaluation, stores: bool) -> Expr {
        self.may_abort = true;
        let text = self.text(&evaluation.text).apart_from(&|_| stores);
        attempt(runtime(name, [text.lent(), self.exposed(&evaluation.locals, stores)]))
    }

    /// Text as a number. Empty text is `BLANK`.
    pub(super) fn number_of(&mut self, text: &Text) -> Expr {
        match text {
            _ if let Some(number) = self.kept_number(text) => number,
            Text::Constant(digits) if digits.is_empty() => path("BLANK"),
            Text::Constant(digits) if let Some((_, value)) = canonical_number(digits) => {
                real(value)
            }
            Text::Trimmed(inner) => self.number_of(inner),
            _ => method(self.text(text).expression(), "number", []),
        }
    }

    pub(super) fn number(&mut self, number: &Number) -> Expr {
        match number {
            Number::Constant(value) => real(*value),
            Number::Exit => path("EXIT"),
            Number::Of(text) => self.number_of(text),
            Number::Truth(test) => call("f64::from", [self.test(test)]),
            Number::Negative(inner) => build::negative(self.number(inner)),
            Number::Arithmetic(operator, left, right) => {
                let is_safe = matches!(**right, Number::Constant(divisor) if divisor != 0.0);
                match (*operator, self.number(left), self.number(right)) {
                    ("^", left, right) => call("power", [left, right]),
                    ("/", left, right) if !is_safe => call("divide", [left, right]),
                    (_, left, right) => binary(left, operator, right),
                }
            }
            Number::Date(text) if self.globals.program.screen.is_some() => {
                runtime("date_of", [self.text(text).lent()])
            }
            Number::Date(text) => method(self.text(text).expression(), "date", []),
            Number::FieldDate(cell) => runtime("date", [self.field(cell)]),
            Number::Sum(home @ Home::Local(_)) => method(self.home(home), "sum", []),
            Number::Sum(home) => runtime("sum", [self.home(home)]),
            Number::Abort(flag) => {
                self.may_abort = true;
                attempt(runtime("abort", [self.number(flag)]))
            }
            Number::Returned(called) => self.call(called),
            Number::Evaluated(evaluation) => self.evaluated("number", evaluation, false),
        }
    }

    pub(super) fn test(&mut self, test: &Test) -> Expr {
        match test {
            Test::Constant(truth) => build::boolean(*truth),
            Test::Of(text) => match self.kept_number(text) {
                Some(number) => binary(number, "!=", float(0.0)),
                None => method(self.text(text).expression(), "is_true", []),
            },
            Test::Not(inner) => build::not(self.test(inner)),
            Test::Logic(operator, left, right) => {
                bounds::joined(self.test(left), *operator == "&&", self.test(right))
            }
            Test::Numbers(operator, left, right) => {
                binary(self.number(left), operator, self.number(right))
            }
            Test::Texts(operator, left, right) => self.lexical(operator, left, right),
            Test::Variables(operator, left, right) => {
                let sides = [left, right]
                    .map(|side| self.kept_number(side).unwrap_or_else(|| self.text(side).slice()));
                let names = [
                    ("==", "is_eq"),
                    ("!=", "is_ne"),
                    ("<", "is_lt"),
                    ("<=", "is_le"),
                    (">", "is_gt"),
                ];
                let name =
                    names.iter().find(|name| name.0 == *operator).map_or("is_ge", |name| name.1);
                method(call("compare", sides), name, [])
            }
            Test::Query(question) => {
                let question = self.text(question);
                attempt(runtime("query", [self.briefly(question).lent()]))
            }
            Test::Choice(local, arms)
                if arms.iter().all(|arm| matches!(arm.1, Test::Constant(_))) =>
            {
                let holding = arms.iter().filter(|arm| arm.1 == Test::Constant(true));
                let texts: Vec<_> = holding.map(|(text, _)| text).collect();
                if texts.is_empty() {
                    return build::boolean(false);
                }
                let name = self.chosen(*local);
                parse_quote!(matches!(#name, #(#texts)|*))
            }
            Test::Choice(local, arms) => {
                let name = self.chosen(*local);
                let (patterns, tests): (Vec<_>, Vec<_>) =
                    patterns(arms).map(|(text, test)| (text, self.test(test))).unzip();
                parse_quote!(match #name { #(#patterns => #tests,)* })
            }
            Test::Evaluated(evaluation) => self.evaluated("test", evaluation, false),
            Test::Message(evaluation) => self.evaluated("msg", evaluation, true),
        }
    }

    /// The text of a variable, for a `match`.
    pub(super) fn chosen(&mut self, local: usize) -> Expr {
        self.cell_text(&Cell { home: Home::Local(local), subscript: None }).slice()
    }

    fn lexical(&mut self, operator: &str, left: &Text, right: &Text) -> Expr {
        match (operator, left, right) {
            ("==" | "!=", Text::Constant(constant), other)
            | ("==" | "!=", other, Text::Constant(constant)) => {
                let other = self.text(other).expression();
                let equal = if constant.is_empty() {
                    method(other, "is_empty", [])
                } else {
                    binary(other, "==", string(constant))
                };
                if operator == "==" { equal } else { build::not(equal) }
            }
            _ => binary(self.text(left).slice(), operator, self.text(right).slice()),
        }
    }
}
