//! Intrinsic functions.

use rekindle_base::diagnostic::Problem;
use rekindle_base::source::Span;
use rekindle_middle::ir::Builtin;

use super::Checker;
use super::operand::Operand;
use crate::ast::{Expr, FunctionCall, RefMod, Reference};
use crate::builtins::{functions, numbers, run_unit, texts};
use crate::checked::{Constant, Literal, Num, Op, Operator, Term, Use};
use crate::data::{Item, Kind, Representation};

#[derive(Clone, Copy)]
enum Gives {
    Wide,
    Whole,
    Text,
}

/// Functions that are a plain call on the runtime, with what they take: `n` a number, `t` text,
/// `b` bytes as they are stored, `l` a list of numbers, `h` the host, and `0` a number that is zero if it is left out.
const PLAIN: &[(&str, &str, Gives)] = &[
    (
        "SQRT EXP EXP10 LOG LOG10 SIN COS TAN ASIN ACOS ATAN FACTORIAL FRACTION-PART",
        "n",
        Gives::Wide,
    ),
    ("E PI", "", Gives::Wide),
    ("ANNUITY", "nn", Gives::Wide),
    ("PRESENT-VALUE", "nl", Gives::Wide),
    ("SUM MEAN MEDIAN MIDRANGE RANGE VARIANCE STANDARD-DEVIATION", "l", Gives::Wide),
    ("SIGN INTEGER-OF-DATE INTEGER-OF-DAY DATE-OF-INTEGER DAY-OF-INTEGER", "n", Gives::Whole),
    ("TEST-DATE-YYYYMMDD TEST-DAY-YYYYDDD", "n", Gives::Whole),
    ("ORD STORED-CHAR-LENGTH", "t", Gives::Whole),
    (
        "INTEGER-OF-FORMATTED-DATE SECONDS-FROM-FORMATTED-TIME TEST-FORMATTED-DATETIME",
        "tt",
        Gives::Whole,
    ),
    ("SECONDS-PAST-MIDNIGHT", "h", Gives::Whole),
    ("CHAR LOCALE-DATE LOCALE-TIME LOCALE-TIME-FROM-SECONDS", "n", Gives::Text),
    ("UPPER-CASE LOWER-CASE REVERSE TRIM HEX-TO-CHAR BIT-TO-CHAR", "t", Gives::Text),
    ("HEX-OF BIT-OF", "b", Gives::Text),
    ("LOCALE-COMPARE", "tt", Gives::Text),
    ("CURRENT-DATE WHEN-COMPILED", "h", Gives::Text),
    ("FORMATTED-CURRENT-DATE", "ht", Gives::Text),
    ("FORMATTED-DATE", "tn", Gives::Text),
    ("FORMATTED-TIME", "tn0", Gives::Text),
    ("FORMATTED-DATETIME", "tnn0", Gives::Text),
];

const OTHERS: &str = "MOD REM ABS INTEGER INTEGER-PART LENGTH BYTE-LENGTH RANDOM NUMVAL NUMVAL-C \
    NUMVAL-F TEST-NUMVAL TEST-NUMVAL-C TEST-NUMVAL-F CONCATENATE SUBSTITUTE SUBSTITUTE-CASE MODULE-ID \
    HIGHEST-ALGEBRAIC LOWEST-ALGEBRAIC YEAR-TO-YYYY DATE-TO-YYYYMMDD DAY-TO-YYYYDDD COMBINED-DATETIME \
    CONTENT-LENGTH CONTENT-OF EXCEPTION-STATUS MODULE-CALLER-ID MODULE-SOURCE MAX MIN ORD-MAX ORD-MIN";

fn intrinsics() -> impl Iterator<Item = &'static str> {
    PLAIN.iter().map(|(names, ..)| *names).chain([OTHERS]).flat_map(|names| names.split(' '))
}

/// Whether `name` is an intrinsic function that changes nothing, and gets no message.
pub(super) fn is_steady(name: &str) -> bool {
    !matches!(name, "RANDOM" | "EXCEPTION-STATUS") && intrinsics().any(|known| known == name)
}

pub(super) fn runtime(name: &str, arguments: impl IntoIterator<Item = Term>) -> Term {
    Term::call(row(name), arguments)
}

fn row(name: &str) -> Builtin {
    functions::named(name).unwrap_or_else(|| unreachable!("`{name}` has no row"))
}

fn result(term: Term, gives: Gives) -> Operand {
    match gives {
        Gives::Wide => Operand::Number(Num::Wide(Box::new(term))),
        Gives::Whole => Operand::Number(Num::Exact(Box::new(term), 10, 0)),
        Gives::Text => Operand::Text(term),
    }
}

impl Checker<'_> {
    pub(super) fn function(&mut self, call: &FunctionCall) -> Option<Operand> {
        let name = &call.name.text;
        if let Some(program) = self.declared_function(name) {
            return self.user_function(call, &program);
        }
        let value = self.intrinsic(call)?;
        self.part_of(value, call.refmod.as_ref(), call.span)
    }

    /// The program of a function that the REPOSITORY names.
    pub(super) fn declared_function(&self, name: &str) -> Option<String> {
        self.inherited(|environment| {
            let (_, alias) = environment.functions.iter().find(|(own, _)| own.text == name)?;
            Some(alias.as_deref().unwrap_or(name).to_owned())
        })
    }

    fn part_of(&mut self, value: Operand, refmod: Option<&RefMod>, span: Span) -> Option<Operand> {
        let Some(refmod) = refmod else { return Some(value) };
        let part = match self.part(refmod)? {
            (start, Some(length)) => Term::call(texts::PART, [start, length].map(Term::Number)),
            (start, None) => Term::call(texts::REST, [Term::Number(start)]),
        };
        Some(Operand::Slice(self.characters(value, Use::Bytes, span)?.at(part)))
    }

    /// The special register, which GnuCOBOL fills as `DD/MM/YYhh.mm.ss`.
    pub(super) fn when_compiled(&mut self, register: &Reference) -> Option<Operand> {
        let now = self.local("text");
        self.out.push(Op::bind(now, runtime("CURRENT-DATE", [Term::host()])));
        let pieces = [(7, "/"), (5, "/"), (3, ""), (9, "."), (11, "."), (13, "")]
            .into_iter()
            .flat_map(|(start, mark)| {
                let digits = now.term().at(Term::call(texts::PART, [start, 2].map(Term::Int)));
                let mark = (!mark.is_empty()).then(|| Term::Str(mark.to_owned()));
                [Term::Borrow(Box::new(digits))].into_iter().chain(mark)
            });
        let text = Operand::Text(runtime("CONCATENATE", [Term::Tuple(pieces.collect())]));
        self.part_of(text, register.refmod.as_deref(), register.span)
    }

    fn intrinsic(&mut self, call: &FunctionCall) -> Option<Operand> {
        let name = call.name.text.as_str();
        let keyword = call.keywords.first().map(|keyword| keyword.text.as_str());
        Some(match (name, &call.arguments[..]) {
            ("MOD" | "REM", [left, right]) => {
                let (left, right) = (self.amount(left), self.amount(right));
                Operand::Number(left?.combine(
                    if name == "MOD" { Operator::Modulo } else { Operator::Remainder },
                    right?,
                ))
            }
            ("INTEGER-PART", [value]) => {
                Operand::Number(Num::Truncated(Box::new(self.amount(value)?), 0))
            }
            ("INTEGER", [value]) => {
                let value = self.amount(value)?;
                let digits = self.most_digits(&value).clamp(20, 38);
                Operand::Number(Num::Exact(
                    Box::new(runtime(name, [Term::Number(value)])),
                    digits,
                    0,
                ))
            }
            ("SQRT", [_]) => match self.actual(call, "n")?.pop()? {
                Term::Number(number) => Operand::Number(Num::Root(Box::new(number))),
                text => result(runtime(name, [text]), Gives::Wide),
            },
            ("ABS" | "ABSOLUTE-VALUE", [value]) => {
                Operand::Number(Num::Absolute(Box::new(self.amount(value)?)))
            }
            ("COMBINED-DATETIME", [_, _]) => Operand::Number(Num::Exact(
                Box::new(runtime(name, self.actual(call, "nn")?)),
                20,
                5,
            )),
            ("LENGTH" | "BYTE-LENGTH" | "LENGTH-AN", [value]) => {
                let length = self.length_of(value)?;
                Operand::Number(if length.integer().is_some() {
                    length
                } else {
                    Num::Exact(Box::new(Term::Typed(length).dot(numbers::VALUE, [])), 10, 0)
                })
            }
            ("RANDOM", []) => result(Term::RunUnit.dot(run_unit::RANDOM, []), Gives::Wide),
            ("RANDOM", [seed]) => result(
                Term::RunUnit.dot(run_unit::RANDOM_FROM, [Term::Number(self.number(seed)?)]),
                Gives::Wide,
            ),
            ("TRIM", [_]) if let Some(side @ ("LEADING" | "TRAILING")) = keyword => {
                Operand::Text(runtime(&format!("TRIM-{side}"), self.actual(call, "t")?))
            }
            ("CHAR" | "ORD", [_]) if let Some(order) = self.program_collation() => {
                let (takes, gives) =
                    if name == "CHAR" { ("n", Gives::Text) } else { ("t", Gives::Whole) };
                let arguments =
                    [Term::Borrow(Box::new(order))].into_iter().chain(self.actual(call, takes)?);
                result(runtime(&format!("{name}-IN"), arguments), gives)
            }
            ("MAX" | "MIN" | "ORD-MAX" | "ORD-MIN", [_, ..]) => {
                self.extreme(name, &call.arguments)?
            }
            (
                "NUMVAL" | "NUMVAL-C" | "NUMVAL-F" | "TEST-NUMVAL" | "TEST-NUMVAL-C"
                | "TEST-NUMVAL-F",
                [text, currency @ ..],
            ) if currency.len() < 2 => self.numval(name, text, currency.first())?,
            ("CONCATENATE" | "CONCAT", texts @ [_, ..]) => Operand::Text(runtime(
                "CONCATENATE",
                [super::console::together(self.each(texts, Self::source_of)?)],
            )),
            ("SUBSTITUTE" | "SUBSTITUTE-CASE", [text, pairs @ ..])
                if !pairs.is_empty() && pairs.len().is_multiple_of(2) =>
            {
                let bytes = self.each(pairs, |this, one| {
                    let operand = this.operand(one)?;
                    Some(this.characters(operand, Use::Bytes, one.span())?.dot(texts::AS_BYTES, []))
                })?;
                let pairs = bytes.chunks(2).map(|pair| Term::Tuple(pair.to_vec())).collect();
                Operand::Text(runtime(name, [self.source_of(text)?, Term::Array(pairs)]))
            }
            (
                "YEAR-TO-YYYY" | "DATE-TO-YYYYMMDD" | "DAY-TO-YYYYDDD",
                given @ ([_] | [_, _] | [_, _, _]),
            ) => {
                let mut arguments: Vec<Term> =
                    self.each(given, Self::number)?.into_iter().map(Term::Number).collect();
                let defaults = [Term::Int(50), runtime("CURRENT-YEAR", [Term::host()])];
                arguments.extend(defaults.into_iter().skip(given.len() - 1));
                result(runtime(name, arguments), Gives::Whole)
            }
            ("MODULE-CALLER-ID", []) => Operand::Text(Term::call(
                texts::BUFFER_OF,
                [Term::RunUnit.dot(run_unit::CALLER, []).dot(texts::AS_BYTES, [])],
            )),
            ("MODULE-SOURCE", []) => {
                let file = self.job.sources[self.source.file].name();
                Operand::Constant(Constant::Text(file.into()))
            }
            ("EXCEPTION-STATUS", []) => {
                self.warn_of_exceptions(call.span);
                Operand::Text(Term::RunUnit.dot(run_unit::EXCEPTION_NAME, []))
            }
            // What the C locale has, and what GnuCOBOL has without its debugging code.
            ("NUMERIC-DECIMAL-POINT", []) => Operand::Constant(Constant::Text(b".".into())),
            (
                "CURRENCY-SYMBOL"
                | "NUMERIC-THOUSANDS-SEPARATOR"
                | "MONETARY-DECIMAL-POINT"
                | "MONETARY-THOUSANDS-SEPARATOR",
                [],
            ) => Operand::Text(Term::call(texts::EMPTY_BUFFER, [])),
            ("EXCEPTION-LOCATION", []) => Operand::Constant(Constant::Text(vec![b' '])),
            ("EXCEPTION-STATEMENT", []) => Operand::Constant(Constant::Text(vec![b' '; 31])),
            ("CONTENT-LENGTH" | "CONTENT-OF", [pointer, length @ ..])
                if length.len() <= usize::from(name == "CONTENT-OF") =>
            {
                let operand = self.operand(pointer)?;
                let (pointer, memory) =
                    (self.pointer_value(operand, pointer.span())?, Term::Memory);
                let length =
                    length.first().map_or(Some(Num::int(0)), |length| self.number(length))?;
                match name {
                    "CONTENT-OF" => Operand::Text(
                        memory.dot(run_unit::CONTENT, [pointer, Term::Number(length)]),
                    ),
                    _ => result(
                        memory.dot(run_unit::CONTENT_LENGTH, [pointer]).dot(numbers::VALUE, []),
                        Gives::Whole,
                    ),
                }
            }
            ("MODULE-ID", []) => {
                Operand::Constant(Constant::Text(self.program.name.clone().into()))
            }
            ("HIGHEST-ALGEBRAIC" | "LOWEST-ALGEBRAIC", [Expr::Reference(item)]) => {
                let item = self.item(item)?;
                let limit = limits(&self.data()[item])
                    .map(|(low, high)| if name.starts_with("LOW") { low } else { high });
                Operand::Number(Num::Literal(limit.or_else(|| {
                    self.error(Problem::Operand, call.span, "this item has no such limit")
                })?))
            }
            _ => return self.plain(call),
        })
    }

    fn plain(&mut self, call: &FunctionCall) -> Option<Operand> {
        let name = call.name.text.as_str();
        if let Some(&(_, takes, gives)) =
            PLAIN.iter().find(|(names, ..)| names.split(' ').any(|known| known == name))
        {
            // There is no compilation to date, and the same source must give the same Rust.
            let name = if name == "WHEN-COMPILED" { "CURRENT-DATE" } else { name };
            return Some(result(runtime(name, self.actual(call, takes)?), gives));
        }
        if OTHERS.split(' ').any(|known| known == name) {
            return self.error(
                Problem::Arguments,
                call.span,
                format!("`{name}` does not take these arguments"),
            );
        }
        if self.outermost(name, true).is_some() {
            return self.user_function(call, name);
        }
        let unknown = Problem::Unsupported
            .error(call.name.span, format!("the function `{name}` is not supported"));
        self.refuse(unknown.about(format!("FUNCTION {name}")).suggest(name, intrinsics()))
    }

    fn amount(&mut self, argument: &Expr) -> Option<Num> {
        let operand = self.operand(argument)?;
        self.amount_in(operand, argument.span())
    }

    /// An argument that should be a number. Text is read as one.
    pub(super) fn amount_in(&mut self, operand: Operand, span: Span) -> Option<Num> {
        self.de_edited(&operand)
            .or_else(|| Some(Num::Wide(Box::new(runtime("NUMVAL", [self.source(operand, span)?])))))
    }

    /// The arguments of a call, as `takes` describes them.
    fn actual(&mut self, call: &FunctionCall, takes: &str) -> Option<Vec<Term>> {
        let (mut rest, mut terms) = (&call.arguments[..], Vec::new());
        for kind in takes.chars() {
            terms.push(match (kind, rest) {
                ('h', _) => Term::host(),
                ('0', []) if call.keywords.is_empty() => Term::Int(0),
                ('0', []) => runtime("UTC-OFFSET", [Term::host()]),
                (_, []) => {
                    return self.error(
                        Problem::Operand,
                        call.span,
                        format!("`{}` needs more arguments", call.name.text),
                    );
                }
                ('l', _) => self.numbers(std::mem::take(&mut rest))?,
                (_, [first, others @ ..]) => {
                    rest = others;
                    let operand = self.operand(first)?;
                    match kind {
                        't' => self.source(operand, first.span())?,
                        'b' => self.stored(operand, Use::Source, first.span())?,
                        _ => Term::Number(self.amount_in(operand, first.span())?),
                    }
                }
            });
        }
        match rest.first() {
            Some(extra) => self.error(
                Problem::Operand,
                extra.span(),
                format!("`{}` takes no more arguments", call.name.text),
            ),
            None => Some(terms),
        }
    }

    /// The most digits that a number can have, on both sides of its point.
    fn most_digits(&self, number: &Num) -> u32 {
        match number {
            Num::Literal(literal) => {
                (literal.units.unsigned_abs().checked_ilog10().unwrap_or(0) + 1).max(literal.scale)
            }
            Num::Item(access) => match self.kind(access) {
                Kind::Number(form) if !form.is_float() => {
                    let places = form.scale.unsigned_abs();
                    if form.scale < 0 {
                        form.capacity() + places
                    } else {
                        form.capacity().max(places)
                    }
                }
                Kind::IndexName => 10,
                _ => 38,
            },
            Num::Binary(_, Operator::Power, _) => 38,
            Num::Binary(left, Operator::Add | Operator::Subtract, right) => {
                self.most_digits(left).max(self.most_digits(right)) + 1
            }
            Num::Binary(left, _, right) => self.most_digits(left) + self.most_digits(right),
            Num::Negate(inner)
            | Num::Absolute(inner)
            | Num::Root(inner)
            | Num::Truncated(inner, _) => self.most_digits(inner),
            Num::Integer(_) => 10,
            Num::Exact(_, digits, _) => *digits,
            Num::Wide(term) if matches!(**term, Term::Call(made, _) if [run_unit::RANDOM, run_unit::RANDOM_FROM].contains(&made)) => {
                1
            }
            _ => 38,
        }
    }

    fn numval(&mut self, name: &str, text: &Expr, currency: Option<&Expr>) -> Option<Operand> {
        let (text, scope) = (self.source_of(text)?, &self.data()[self.scope]);
        let (decimal_comma, own_sign) =
            (scope.decimal_comma, scope.currency.filter(|_| name.ends_with('C')));
        let sign = match currency {
            Some(sign) => Some(
                self.operand(sign)
                    .and_then(|operand| self.characters(operand, Use::Lent, sign.span()))?,
            ),
            None => own_sign.map(|sign| Term::ByteString(vec![sign])),
        };
        let gives = if name.starts_with("TEST") { Gives::Whole } else { Gives::Wide };
        if sign.is_none() && !decimal_comma {
            return Some(result(runtime(name, [text]), gives));
        }
        let mut notation = Term::constant(functions::NOTATION);
        if decimal_comma {
            notation = notation.dot(functions::DECIMAL_COMMA, []);
        }
        notation = sign
            .into_iter()
            .fold(notation, |notation, sign| notation.dot(functions::CURRENCY, [sign]));
        Some(result(notation.dot(row(&format!("NOTED-{name}")), [text]), gives))
    }
}

/// The least and the greatest value that a numeric or numeric-edited item holds.
fn limits(item: &Item) -> Option<(Literal, Literal)> {
    let nines = |digits: u32, is_signed: bool| {
        let most = 10_i128.pow(digits) - 1;
        (if is_signed { -most } else { 0 }, most)
    };
    let ((low, high), scale) = match &item.kind {
        Kind::EditedNumber { picture, digits, scale, .. } => {
            (nines(*digits, picture.contains(['+', '-', 'C', 'D'])), *scale)
        }
        Kind::Number(number) => {
            let bits = 8 * item.size as u32;
            let range = match (number.representation, number.is_signed) {
                (Representation::Float { .. }, _) => return None,
                (Representation::Integer { .. } | Representation::NativeBinary, true) => {
                    (-(1 << (bits - 1)), (1 << (bits - 1)) - 1)
                }
                (
                    Representation::Integer { .. }
                    | Representation::NativeBinary
                    | Representation::Compact,
                    _,
                ) => (0, (1 << bits) - 1),
                (_, is_signed) => nines(number.digits, is_signed),
            };
            (range, number.scale)
        }
        _ => return None,
    };
    let literal = |units: i128| {
        let units = units.checked_mul(10_i128.pow(scale.min(0).unsigned_abs()))?;
        (units.unsigned_abs() < 10_u128.pow(38))
            .then_some(Literal { units, scale: scale.max(0) as u32 })
    };
    literal(low).zip(literal(high))
}
