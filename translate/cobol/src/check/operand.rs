//! Operands: references to data, literals and expressions, as numbers or as text.

use rekindle_base::diagnostic::Problem;
use rekindle_base::source::Span;
use rekindle_middle::summary::RoutineName;

use super::Checker;
use crate::ast::{self, Expr, Figurative};
use crate::builtins::{numbers, run_unit, texts};
use crate::checked::{Access, Constant, Literal, Local, Num, Op, Operator, Term, Use};
use crate::data::{self, Item, ItemId, Kind, Number, Representation, Section, Symbol};

#[derive(Clone, Debug)]
pub(super) enum Operand {
    Data(Access),
    /// With its digits as written, which is what a move to text sends.
    Literal(Literal, String),
    Constant(Constant),
    Number(Num),
    /// A function's text.
    Text(Term),
    /// Text that is borrowed from elsewhere, such as a part of a function's.
    Slice(Term),
    Pointer(Term),
}

impl Operand {
    /// What one more use of it counts against the limit of operands.
    pub(super) fn weight(&self) -> usize {
        let mut weight = 1;
        let mut count = |_: &Access, _: Use| weight += 1;
        match self {
            Self::Data(access) => access.positions().for_each(|at| at.accept(&mut count)),
            Self::Number(number) => number.accept(&mut count),
            Self::Text(term) | Self::Slice(term) | Self::Pointer(term) => term.accept(&mut count),
            Self::Constant(Constant::Text(text) | Constant::All(text)) => {
                weight += text.len() / ast::BYTES_PER_WORD
            }
            Self::Constant(_) | Self::Literal(..) => {}
        }
        weight
    }
}

const LONGEST_PROGRAM_NAME: usize = 64;

pub(super) const ZERO: Constant = Constant::Figurative(Figurative::Zero);
pub(super) const SPACE: Constant = Constant::Figurative(Figurative::Space);

/// A floating-point literal that is too large or too small for 38 digits, as its digits times a
/// power of ten.
fn out_of_range(number: &ast::Number) -> Option<Num> {
    let digits = number.digits.trim_start_matches('0');
    let significant = digits.trim_end_matches('0');
    if (digits.len() <= 38 && number.scale <= 38) || significant.len() > 38 {
        return None;
    }
    let exponent = (digits.len() - significant.len()) as i64 - i64::from(number.scale);
    let units: i128 = significant.parse().ok()?;
    let units = Num::int(if number.sign == Some(ast::Sign::Minus) { -units } else { units });
    let power = Num::int(10).combine(Operator::Power, Num::int(exponent.abs()));
    Some(units.combine(if exponent < 0 { Operator::Divide } else { Operator::Multiply }, power))
}

/// A part's start or length. Unlike a subscript, GnuCOBOL works it out in whole numbers, so each
/// quotient loses its fraction. The outermost loses it anyway.
fn position(number: Num) -> Num {
    let inner = |operand: Box<Num>| {
        Box::new(match position(*operand) {
            quotient @ Num::Binary(_, Operator::Divide, _) => Num::Truncated(Box::new(quotient), 0),
            other => other,
        })
    };
    match number {
        // These are functions, whose arguments keep their fractions.
        Num::Binary(_, Operator::Modulo | Operator::Remainder, _) => number,
        Num::Binary(left, operator, right) => Num::Binary(inner(left), operator, inner(right)),
        Num::Negate(operand) => Num::Negate(inner(operand)),
        other => other,
    }
}

impl Checker<'_> {
    pub(super) fn symbol(&mut self, reference: &ast::Reference) -> Option<Symbol> {
        let name = &reference.name;
        if self.data().candidates(self.scope, &name.text, &[]).is_empty() {
            if let Some(register) = self.register(&name.text, name.span) {
                return Some(Symbol::Item(register));
            }
            if self.data()[self.id].excuses(&name.text) {
                return None;
            }
        }
        self.data().resolve(self.scope, reference).map_err(|error| self.job.report(*error)).ok()
    }

    /// Declares a special register, on its first use.
    fn register(&mut self, name: &str, span: Span) -> Option<ItemId> {
        let number = |digits, is_signed, representation| {
            Kind::Number(Number { digits, scale: 0, is_signed, representation })
        };

        let (kind, section) = match name {
            "RETURN-CODE" => (number(9, true, Representation::Binary), Section::ReturnCode),
            "SORT-RETURN" => (number(9, true, Representation::Binary), Section::Working),
            "TALLY" => (number(5, false, Representation::Binary), Section::Working),
            _ => return None,
        };
        let item = Item { section, ..Item::new(self.scope, Some(name), kind, 4, span) };
        let data = &mut self.source.data;
        let item =
            if section == Section::ReturnCode { data.add(item) } else { data.add_record(item) };
        data[self.scope].define(name, Symbol::Item(item));
        Some(item)
    }

    pub(super) fn return_code(&mut self) -> Option<Access> {
        let (name, span) = ("RETURN-CODE", self.program.span);
        let known =
            self.data().candidates(self.scope, name, &[]).into_iter().find_map(
                |symbol| match symbol {
                    Symbol::Item(item) if self.data()[item].section == Section::ReturnCode => {
                        Some(item)
                    }
                    _ => None,
                },
            );
        known.or_else(|| self.register(name, span)).map(Access::of)
    }

    /// A new item of the program's own, for a value that needs bytes of a given form.
    pub(super) fn temporary(&mut self, name: &str, kind: Kind, size: u64, span: Span) -> Access {
        Access::of(self.source.data.add_record(Item {
            section: Section::Temporary,
            ..Item::new(self.id, Some(name), kind, size, span)
        }))
    }

    pub(super) fn item(&mut self, reference: &ast::Reference) -> Option<ItemId> {
        let what = match self.symbol(reference)? {
            Symbol::Item(item) => return Some(item),
            Symbol::Condition(_) => "a condition-name",
            Symbol::File(_) => "a file",
        };
        self.error(
            Problem::Operand,
            reference.span,
            format!("`{}` is {what}, not a data item", reference.name.text),
        )
    }

    pub(super) fn access(&mut self, reference: &ast::Reference) -> Option<Access> {
        let item = self.item(reference)?;
        self.access_to(item, reference)
    }

    /// `item`, with the subscripts and reference modification of `reference`.
    pub(super) fn access_to(&mut self, item: ItemId, reference: &ast::Reference) -> Option<Access> {
        let (tables, declared) = (self.data().dimensions(item), &self.data()[item]);
        if declared.program != self.id
            && matches!(declared.section, Section::Linkage | Section::Local)
        {
            return self.unsupported(
                reference.span,
                "a containing program's LINKAGE or LOCAL-STORAGE item",
            );
        }
        if tables.len() != reference.subscripts.len() {
            let message = match tables.len() {
                0 => "is not in a table, so it takes no subscript".to_owned(),
                1 => "needs one subscript".to_owned(),
                count => format!("needs {count} subscripts"),
            };
            return self.error(
                Problem::Subscript,
                reference.span,
                format!("`{}` {message}", reference.name.text),
            );
        }
        let subscripts = self.subscripts(&tables, &reference.subscripts)?;
        let mut access = Access { item, subscripts, part: None, base: None };
        if let Some(refmod) = &reference.refmod {
            let (start, length) = self.part(refmod)?;
            let (size, kind) = (self.data()[item].size as i64, &self.data()[item].kind);
            let (first, count) =
                (start.integer().unwrap_or(1), length.as_ref().and_then(Num::integer).unwrap_or(1));
            let is_outside = first < 1
                || count < 1
                || (first.saturating_add(count - 1) > size && *kind != Kind::AnyLength);
            if is_outside
                || *kind == Kind::IndexName
                || self.data()[item].section == Section::ReturnCode
            {
                let message = format!(
                    "this is not within the {size} characters of `{}`",
                    reference.name.text
                );
                return self.error(Problem::Subscript, reference.span, message);
            }
            access.part = Some(Box::new((start, length)));
        }
        Some(access)
    }

    pub(super) fn subscripts(
        &mut self,
        tables: &[ItemId],
        subscripts: &[Expr],
    ) -> Option<Vec<Num>> {
        self.each(tables.iter().zip(subscripts), |this, (&table, subscript)| {
            let (value, most) =
                (this.whole(subscript)?, this.data()[table].occurs.as_ref()?.most as i64);
            match value.integer() {
                Some(at) if !(1..=most).contains(&at) => this.error(
                    Problem::Subscript,
                    subscript.span(),
                    format!("subscript {at} is outside 1 to {most}"),
                ),
                _ => Some(value),
            }
        })
    }

    pub(super) fn part(&mut self, refmod: &ast::RefMod) -> Option<(Num, Option<Num>)> {
        let (start, length) =
            (self.number(&refmod.start), refmod.length.as_ref().map(|length| self.number(length)));
        let length = length.map_or(Some(None), |length| length.map(Some))?;
        Some((position(start?), length.map(position)))
    }

    /// What kind of item an access gives: reference modification always gives text.
    pub(super) fn kind(&self, access: &Access) -> &Kind {
        if access.part.is_some() { &Kind::TEXT } else { &self.data()[access.item].kind }
    }

    pub(super) fn operand(&mut self, expression: &Expr) -> Option<Operand> {
        Some(match expression {
            Expr::Reference(reference)
                if self.is_register(reference, "NUMBER-OF-CALL-PARAMETERS") =>
            {
                Operand::Number(Term::RunUnit.dot(run_unit::ARGUMENT_COUNT_OF_CALL, []).counted())
            }
            Expr::Reference(reference) if self.is_register(reference, "COB-CRT-STATUS") => {
                Operand::Number(super::screen::crt_status())
            }
            Expr::Reference(reference) if self.is_register(reference, "WHEN-COMPILED") => {
                self.when_compiled(reference)?
            }
            Expr::Reference(reference) => Operand::Data(self.access(reference)?),
            Expr::Number(number) if let Some(wide) = out_of_range(number) => Operand::Number(wide),
            Expr::Number(number) => Operand::Literal(self.literal(number)?, number.digits.clone()),
            Expr::Text(text, _) => {
                if text.len() < LONGEST_PROGRAM_NAME {
                    let letters = self.data()[self.id].letters_of(text);
                    self.source.literals.insert(RoutineName::key(&letters, false).text);
                }
                // GnuCOBOL takes an empty literal for a space.
                Operand::Constant(Constant::Text(if text.is_empty() {
                    vec![b' ']
                } else {
                    text.clone()
                }))
            }
            Expr::Figurative(figurative, _) => Operand::Constant(self.figurative(*figurative)),
            Expr::All(text, _) => Operand::Constant(Constant::All(text.clone())),
            Expr::Function(call) => self.function(call)?,
            Expr::LengthOf(operand, _) => Operand::Number(self.length_of(operand)?),
            Expr::AddressOf(reference, _) => {
                Operand::Pointer(Term::Data(self.address_of(reference)?, Use::Address))
            }
            Expr::AddressOfProgram(name, _) => Operand::Pointer(self.program_pointer(name)?),
            Expr::Null(_) => Operand::Pointer(Term::call(run_unit::NULL, [])),
            Expr::AllSubscript(span) => {
                return self.error(
                    Problem::Subscript,
                    *span,
                    "ALL is a subscript only in a function's list",
                );
            }
            Expr::Negate(operand, _) => Operand::Number(match self.number(operand)? {
                Num::Literal(Literal { units, scale }) => {
                    Num::Literal(Literal { units: -units, scale })
                }
                operand => Num::Negate(Box::new(operand)),
            }),
            Expr::Binary(left, operator, right) => {
                let (left, right) = (self.number(left), self.number(right));
                let operator = match operator {
                    ast::Operator::Add => Operator::Add,
                    ast::Operator::Subtract => Operator::Subtract,
                    ast::Operator::Multiply => Operator::Multiply,
                    ast::Operator::Divide => Operator::Divide,
                    ast::Operator::Power => Operator::Power,
                };
                Operand::Number(left?.combine(operator, right?))
            }
        })
    }

    fn is_register(&self, reference: &ast::Reference, name: &str) -> bool {
        reference.name.text == name && self.data().candidates(self.scope, name, &[]).is_empty()
    }

    fn literal(&mut self, number: &ast::Number) -> Option<Literal> {
        let (digits, mut scale) = (number.digits.trim_start_matches('0'), number.scale);
        if digits.len() > 38 || scale > 38 {
            return self.error(Problem::Digits, number.span, "a number can have 38 digits");
        }
        let mut units = digits.parse::<i128>().unwrap_or(0);
        if units == 0 {
            scale = 0;
        }
        if number.sign == Some(ast::Sign::Minus) {
            units = -units;
        }
        Some(Literal { units, scale })
    }

    /// The operand's value, if it is a number of any sort.
    pub(super) fn numeric(&self, operand: &Operand) -> Option<Num> {
        match operand {
            Operand::Data(access) if self.kind(access).is_numeric() => {
                Some(Num::Item(access.clone()))
            }
            Operand::Literal(literal, _) => Some(Num::Literal(*literal)),
            Operand::Constant(constant) if *constant == ZERO => Some(Num::int(0)),
            Operand::Number(number) => Some(number.clone()),
            _ => None,
        }
    }

    /// The same, and also the value that an edited number shows.
    pub(super) fn de_edited(&self, operand: &Operand) -> Option<Num> {
        match operand {
            Operand::Data(access)
                if let &Kind::EditedNumber { digits, scale, .. } = self.kind(access) =>
            {
                Some(Num::Exact(
                    Box::new(Term::Data(access.clone(), Use::Field).dot(numbers::VALUE, [])),
                    digits,
                    scale,
                ))
            }
            _ => self.numeric(operand),
        }
    }

    pub(super) fn number(&mut self, expression: &Expr) -> Option<Num> {
        match self.operand(expression)? {
            Operand::Number(number) => Some(number),
            operand => self.de_edited(&operand).or_else(|| {
                self.error(Problem::Operand, expression.span(), "a number is needed here")
            }),
        }
    }

    /// A number that is not declared with a fraction.
    pub(super) fn whole(&mut self, expression: &Expr) -> Option<Num> {
        let number = self.number(expression)?;
        let is_whole = match &number {
            Num::Item(access) => self.kind(access).is_integer(),
            Num::Literal(literal) => literal.scale == 0,
            _ => true,
        };
        if is_whole {
            Some(number)
        } else {
            self.error(Problem::Fraction, expression.span(), "a whole number is needed here")
        }
    }

    /// The operand's characters, as an argument.
    pub(super) fn source(&mut self, operand: Operand, span: Span) -> Option<Term> {
        self.characters(operand, Use::Source, span)
    }

    pub(super) fn source_of(&mut self, expression: &Expr) -> Option<Term> {
        let operand = self.operand(expression)?;
        self.source(operand, expression.span())
    }

    /// The operand's characters; for a number, its digits without the sign. `usage` is `Source`,
    /// `Lent` or `Bytes`.
    pub(super) fn characters(&mut self, operand: Operand, usage: Use, span: Span) -> Option<Term> {
        let owned =
            |term: Term| if usage == Use::Lent { Term::Borrow(Box::new(term)) } else { term };
        Some(match operand {
            Operand::Data(access) if self.kind(&access).is_numeric() => {
                owned(Term::Data(access, Use::Shown).dot(numbers::DIGITS, []))
            }
            Operand::Data(access) => self.bytes(access, usage),
            Operand::Literal(_, digits) => {
                return self.characters(
                    Operand::Constant(Constant::Text(digits.into())),
                    usage,
                    span,
                );
            }
            Operand::Constant(Constant::Text(text)) if usage == Use::Bytes => {
                Term::call(texts::CHARS_OF, [Term::ByteString(text)])
            }
            Operand::Constant(constant) if usage == Use::Bytes => {
                Term::call(texts::CHARS_OF, [Term::ByteString(constant.filling(1))])
            }
            Operand::Constant(constant) => Term::Constant(constant),
            // GnuCOBOL puts a literal in the place of a length that is known.
            Operand::Number(number) if let Some(whole) = number.integer() => {
                let digits = Constant::Text(whole.unsigned_abs().to_string().into());
                return self.characters(Operand::Constant(digits), usage, span);
            }
            Operand::Number(number) => owned(Term::Typed(number).dot(numbers::DIGITS, [])),
            Operand::Text(term) => owned(term),
            Operand::Slice(term) if usage == Use::Bytes => term,
            Operand::Slice(term) => Term::Borrow(Box::new(term)),
            Operand::Pointer(_) => {
                return self.error(Problem::Operand, span, "an address is not text");
            }
        })
    }

    /// The operand's bytes as they are stored, whatever its usage.
    pub(super) fn stored(&mut self, operand: Operand, usage: Use, span: Span) -> Option<Term> {
        match operand {
            Operand::Data(access) if self.has_bytes(&access) => Some(self.bytes(access, usage)),
            operand => self.characters(operand, usage, span),
        }
    }

    /// Index names and RETURN-CODE are only ever values.
    pub(super) fn has_bytes(&self, access: &Access) -> bool {
        let item = &self.data()[access.item];
        item.kind != Kind::IndexName && item.section != Section::ReturnCode
    }

    /// An item's bytes. A group that ends in a table of variable length is as long as it now is.
    pub(super) fn bytes(&self, mut access: Access, usage: Use) -> Term {
        if let Some(length) = self.variable_length(access.item) {
            access.part = Some(Box::new(match access.part.map(|part| *part) {
                None => (Num::int(1), Some(length)),
                Some((start, None)) => {
                    let skipped = start.clone().combine(Operator::Subtract, Num::int(1));
                    (start, Some(length.combine(Operator::Subtract, skipped)))
                }
                Some(part) => part,
            }));
        }
        Term::Data(access, usage)
    }

    /// An item's bytes, to move to. A group that holds its own count is then at its longest.
    pub(super) fn receiver(&self, access: Access) -> Term {
        let count = self.data().variable_tail(access.item).map(|(_, count)| count);
        if count.is_some_and(|count| self.data().ancestry(count).any(|group| group == access.item))
        {
            return Term::Data(access, Use::BytesMut);
        }
        self.bytes(access, Use::BytesMut)
    }

    fn variable_length(&self, group: ItemId) -> Option<Num> {
        let (table, count) = self.data().variable_tail(group)?;
        let (table, group) = (&self.data()[table], &self.data()[group]);
        let entries =
            Num::Item(Access::of(count)).combine(Operator::Multiply, Num::int(table.size));
        Some(Num::int(table.offset - group.offset).combine(Operator::Add, entries))
    }

    /// The number of entries that a table now has.
    pub(super) fn entries(&self, table: ItemId) -> Num {
        match &self.data()[table].occurs {
            Some(data::Occurs { depending: Some(count), .. }) => Num::Item(Access::of(*count)),
            occurs => Num::int(occurs.as_ref().map_or(1, |occurs| occurs.most)),
        }
    }

    pub(super) fn length(&self, access: &Access) -> Num {
        let item = &self.data()[access.item];
        let whole = match self.variable_length(access.item) {
            _ if item.kind == Kind::AnyLength => {
                Term::Data(Access::of(access.item), Use::Bytes).dot(texts::LENGTH, []).counted()
            }
            Some(length) => length,
            None => Num::int(item.size),
        };
        match access.part.as_deref() {
            None => whole,
            Some((_, Some(length))) => length.clone(),
            Some((start, None)) => {
                whole.combine(Operator::Add, Num::int(1)).combine(Operator::Subtract, start.clone())
            }
        }
    }

    pub(super) fn length_of(&mut self, expression: &Expr) -> Option<Num> {
        if let Expr::Reference(reference) = expression
            && reference.subscripts.is_empty()
            && reference.refmod.is_none()
        {
            let item = self.item(reference)?;
            return Some(self.length(&Access::of(item)));
        }
        Some(match self.operand(expression)? {
            Operand::Data(access) => self.length(&access),
            Operand::Constant(Constant::Text(text) | Constant::All(text)) => {
                Num::int(text.len() as u64)
            }
            Operand::Literal(_, digits) => Num::int(digits.len() as u64),
            other => self
                .characters(other, Use::Bytes, expression.span())?
                .dot(texts::LENGTH, [])
                .counted(),
        })
    }

    /// A local that differs from every other of this statement.
    pub(super) fn local(&mut self, word: &'static str) -> Local {
        self.locals += 1;
        if self.locals == 1 { Local::new(word) } else { Local::numbered(word, self.locals) }
    }

    /// Works out `value` now, so that later stores do not change it.
    pub(super) fn hold(&mut self, word: &'static str, value: Num) -> Num {
        if matches!(value, Num::Literal(_) | Num::Local(_)) {
            return value;
        }
        let held = self.local(word);
        self.out.push(Op::bind(held, Term::Number(value)));
        Num::Local(held)
    }

    /// Whether storing to any of `targets` may change `value`.
    pub(super) fn is_changed_by<'t>(
        &self,
        value: &Num,
        mut targets: impl Iterator<Item = &'t Access>,
    ) -> bool {
        targets.any(|target| value.reads(|read| self.data().overlap(read.item, target.item)))
    }
}
