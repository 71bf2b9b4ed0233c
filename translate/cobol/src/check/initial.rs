//! VALUE clauses and INITIALIZE.

use rekindle_base::diagnostic::Problem;
use rekindle_base::source::Span;

use super::Checker;
use super::locals::ENTRY;
use super::operand::{Operand, SPACE, ZERO};
use crate::ast::{self, Category, Expr};
use crate::builtins::{functions, texts};
use crate::checked::{Access, Constant, Initial, Literal, Local, Num, Op, Repeat, Term, Use};
use crate::data::{ItemId, Kind, Section};

/// What an INITIALIZE asks for one of its operands.
struct Request<'r> {
    statement: &'r ast::Initialize,
    replacing: &'r [(Category, Operand)],
    /// A table of which only the entries in use are set.
    varying: Option<ItemId>,
    span: Span,
}

/// What a floating-point item of `size` bytes holds for a literal.
fn float_bytes(number: &ast::Number, size: u64) -> Option<Vec<u8>> {
    let sign = if number.sign == Some(ast::Sign::Minus) { "-" } else { "" };
    let value: f64 = format!("{sign}{}e-{}", number.digits, number.scale).parse().ok()?;
    Some(if size == 4 { (value as f32).to_le_bytes().into() } else { value.to_le_bytes().into() })
}

/// Whether a VALUE is stored as it is written, with no editing or justification. An edited number
/// with VALUE ZERO is all zeros, as text would be.
fn is_stored_as_written(value: &Constant, kind: &Kind) -> bool {
    match kind {
        Kind::EditedNumber { is_blank_when_zero, .. } => *value != ZERO || !is_blank_when_zero,
        Kind::EditedText { .. } | Kind::Text { is_justified: true, .. } => true,
        _ => false,
    }
}

impl Checker<'_> {
    /// Lowers all that the data and environment divisions say.
    pub(super) fn declarations(&mut self) {
        let mut pending: Vec<ItemId> = self.data()[self.id].records.iter().rev().copied().collect();
        while let Some(item) = pending.pop() {
            pending.extend(self.data()[item].children.iter().rev());
            if let Some(value) = self.data()[item].value.clone()
                && let Some(initial) = self.initial(item, &value)
            {
                self.program.values.push((item, initial));
            }
            for condition in self.data()[item].conditions.clone() {
                self.declare_condition(condition);
            }
        }
        for file in self.data()[self.id].files.clone() {
            self.declare_file(file);
            // GnuCOBOL's record areas start as nulls, which reach the file in fields that nothing sets.
            let area = self.record_area(file).item;
            let is_own =
                self.data()[area].overlays.is_none() && self.data()[area].external.is_none();
            if is_own && self.conventions.data.record_areas_start_as_nulls {
                let nulls = Constant::Figurative(ast::Figurative::LowValue);
                self.program.values.push((area, Initial::Text(nulls)));
            }
        }
    }

    fn initial(&mut self, item: ItemId, value: &Expr) -> Option<Initial> {
        let (span, kind) = (value.span(), self.data()[item].kind.clone());
        if let (Expr::Number(number), Kind::Number(form)) = (value, &kind)
            && form.is_float()
            && (number.digits.len() > 38 || number.scale > 38)
        {
            return Some(Initial::Text(Constant::Text(float_bytes(
                number,
                self.data()[item].size,
            )?)));
        }
        let operand = match self.data().constant(self.scope, value) {
            Some(whole) if !matches!(value, Expr::Number(_)) => Operand::Literal(
                Literal { units: whole.into(), scale: 0 },
                whole.unsigned_abs().to_string(),
            ),
            _ => self.operand(value)?,
        };
        if self.conventions.data.warns_of_values_in_records
            && matches!(self.data()[item].section, Section::File(_))
        {
            self.warn(Problem::ValueInRecord, span, "an item in the FILE SECTION has a VALUE");
        }
        match (operand, &kind) {
            (Operand::Pointer(_), Kind::Pointer) if matches!(value, Expr::Null(_)) => None,
            (Operand::Constant(ZERO), Kind::Number(_) | Kind::EditedNumber { .. })
                if !is_stored_as_written(&ZERO, &kind) =>
            {
                Some(Initial::Number(Literal { units: 0, scale: 0 }))
            }
            (Operand::Literal(literal, _), &Kind::Number(number)) => {
                let whole_digits =
                    literal.units.unsigned_abs().checked_ilog10().map_or(0, |log| log as i32 + 1)
                        - literal.scale as i32;
                if literal.units < 0 && !number.is_signed {
                    return self.error(
                        Problem::Sign,
                        span,
                        "the picture has no S, so the value cannot be negative",
                    );
                }
                if literal.units != 0
                    && whole_digits > number.digits as i32 - number.scale
                    && number.can_be_native()
                {
                    self.warn(Problem::ValueSize, span, "this value is too large for the picture");
                }
                Some(Initial::Number(literal))
            }
            (Operand::Literal(literal, _), Kind::EditedNumber { .. }) => {
                Some(Initial::Number(literal))
            }
            (Operand::Literal(_, digits), _) => {
                self.warn(
                    Problem::NumberForText,
                    span,
                    "a number is the VALUE of an item that is not numeric",
                );
                Some(Initial::Text(Constant::Text(digits.into())))
            }
            (Operand::Constant(constant), _) => {
                if kind.is_numeric() && matches!(constant, Constant::Text(_)) {
                    self.warn(Problem::ValueKind, span, "text is the VALUE of a numeric item");
                }
                let size = self.data()[item].size as usize;
                if matches!(&constant, Constant::Text(text) if text.trim_ascii_end().len() > size)
                    && size > 0
                {
                    self.warn(
                        Problem::ValueSize,
                        span,
                        format!("this value is cut to the {size} bytes of its item"),
                    );
                }
                Some(Initial::Text(constant))
            }
            _ => self.error(
                Problem::ValueKind,
                span,
                "a VALUE must be a literal that suits the item",
            ),
        }
    }

    pub(super) fn initialize(&mut self, statement: &ast::Initialize) -> Option<()> {
        let replacing = self.each(&statement.replacing, |this, (category, value)| {
            Some((*category, this.operand(value)?))
        });
        let targets = self.each(&statement.targets, Self::access);
        let (replacing, targets) = (replacing?, targets?);
        for (target, syntax) in targets.into_iter().zip(&statement.targets) {
            let varying = self.counted_elsewhere(target.item);
            let request = Request { statement, replacing: &replacing, varying, span: syntax.span };
            self.initialize_item(target, &request);
        }
        Some(())
    }

    /// Gives a record the VALUE of its own entry. Its type knows only those of its fields.
    pub(super) fn restore_own_value(&mut self, record: ItemId, span: Span) -> Option<()> {
        let record = self.data().as_written(record);
        let Some((_, value)) = self.program.values.iter().find(|(item, _)| *item == record) else {
            return Some(());
        };
        let occurrences = self.data()[record].occurs.as_ref().map(|occurs| occurs.most);
        let mut target = Access::of(record);
        let counter = Local::numbered(ENTRY.word, 1);
        if occurrences.is_some() {
            target.subscripts.push(counter.term().counted());
        }
        let store = match value.clone() {
            Initial::Number(literal) => Op::Set { target, value: Num::Literal(literal) },
            Initial::Text(text) => {
                Op::Run(Term::Data(target, Use::BytesMut).dot(texts::SET, [Term::Constant(text)]))
            }
        };
        self.spend(1, span)?;
        self.emit(match occurrences {
            Some(count) => Op::Loop(Repeat::Each(Some(counter), Num::int(count)), vec![store]),
            None => store,
        })
    }

    /// The table that ends a group, if an item outside the group says how long it is.
    fn counted_elsewhere(&self, group: ItemId) -> Option<ItemId> {
        let (table, count) = self.data().variable_tail(group)?;
        self.data().ancestry(count).all(|owner| owner != group).then_some(table)
    }

    fn initialize_item(&mut self, target: Access, request: &Request) -> Option<()> {
        let &Request { statement, replacing, varying, span } = request;
        let item = self.data()[target.item].clone();
        let is_plain =
            replacing.is_empty() && statement.to_value.is_empty() && !statement.with_filler;
        let is_whole = varying.is_none() || self.data().variable_tail(target.item).is_none();
        let (category, default) = match self.kind(&target) {
            Kind::Group if is_plain && is_whole && !item.is_renaming => {
                return self.emit(Op::Initialize(target));
            }
            Kind::Group
                if item.value.is_some() && statement.to_value.contains(&Category::Alphanumeric) =>
            {
                (Category::Alphanumeric, SPACE)
            }
            Kind::Group if !item.is_renaming => {
                return self.initialize_group(&target, request);
            }
            Kind::Text { is_alphabetic: true, .. } => (Category::Alphabetic, SPACE),
            Kind::Text { .. } | Kind::AnyLength | Kind::Group => (Category::Alphanumeric, SPACE),
            Kind::EditedText { .. } => (Category::AlphanumericEdited, SPACE),
            Kind::EditedNumber { .. } => (Category::NumericEdited, ZERO),
            Kind::Number(_) | Kind::IndexName => (Category::Numeric, ZERO),
            Kind::Pointer => {
                return statement.to_default.then(|| self.out.push(Op::Initialize(target)));
            }
        };
        let replacement = replacing.iter().find(|(wanted, _)| *wanted == category);
        let value = match (&item.value, replacement) {
            (Some(value), _) if statement.to_value.contains(&category) => {
                match self.operand(value)? {
                    Operand::Constant(text) if is_stored_as_written(&text, self.kind(&target)) => {
                        let text = Term::Constant(text);
                        return self.emit(Op::Run(self.receiver(target).dot(texts::SET, [text])));
                    }
                    value => value,
                }
            }
            (_, Some((_, replacement))) => replacement.clone(),
            _ if statement.to_default => Operand::Constant(default),
            _ => return Some(()),
        };
        self.store(value, target, span)
    }

    fn initialize_group(&mut self, group: &Access, request: &Request) -> Option<()> {
        let &Request { statement, varying, span, .. } = request;
        self.spend(self.data()[group.item].children.len(), span)?;
        for child in self.data()[group.item].children.clone() {
            let item = &self.data()[child];
            let is_filler = item.name.is_none() && item.kind != Kind::Group;
            if !item.has_storage() || (is_filler && !statement.with_filler) {
                continue;
            }
            let mut member = group.sibling(child);
            let Some(count) = item.occurs.as_ref().map(|occurs| occurs.most) else {
                self.initialize_item(member, request);
                continue;
            };
            let counter = Local::numbered(ENTRY.word, member.subscripts.len() + 1);
            member.subscripts.push(counter.term().counted());
            let (body, _) = self.capture(|this| this.initialize_item(member, request));
            if !body.is_empty() {
                // GnuCOBOL does the first entry even of a table that is empty.
                let count = match varying == Some(child) {
                    true => Num::Extreme(functions::MAX, vec![self.entries(child), Num::int(1)]),
                    false => Num::int(count),
                };
                self.out.push(Op::Loop(Repeat::Each(Some(counter), count), body));
            }
        }
        Some(())
    }
}
