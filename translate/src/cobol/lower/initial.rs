//! VALUE clauses and INITIALIZE.

use super::Lowerer;
use super::operand::{Operand, SPACE, ZERO};
use crate::cobol::checked::{Access, Constant, Initial, Literal, Num, Op, Repeat};
use crate::cobol::data::{ItemId, Kind, Section};
use crate::cobol::syntax::ast::{self, Category, Expr};
use crate::source::Span;

/// What a floating-point item of `size` bytes holds for a literal.
fn float_bytes(number: &ast::Number, size: u64) -> Option<Vec<u8>> {
    let sign = if number.sign == Some(ast::Sign::Minus) { "-" } else { "" };
    let value: f64 = format!("{sign}{}e-{}", number.digits, number.scale).parse().ok()?;
    Some(if size == 4 { (value as f32).to_le_bytes().into() } else { value.to_le_bytes().into() })
}

impl Lowerer<'_, '_> {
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
            if is_own && !self.is_nps() {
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
        if self.is_nps() && matches!(self.data()[item].section, Section::File(_)) {
            self.warn("VE", span, "an item in the FILE SECTION has a VALUE");
        }
        match (operand, &kind) {
            (Operand::Pointer(_), Kind::Pointer) if matches!(value, Expr::Null(_)) => None,
            (Operand::Constant(ZERO), Kind::Number(_) | Kind::EditedNumber { .. }) => {
                Some(Initial::Number(Literal { units: 0, scale: 0 }))
            }
            (Operand::Literal(literal, _), &Kind::Number(number)) => {
                let whole_digits =
                    literal.units.unsigned_abs().checked_ilog10().map_or(0, |log| log as i32 + 1)
                        - literal.scale as i32;
                if literal.units < 0 && !number.is_signed {
                    return self.error(
                        "SG",
                        span,
                        "the picture has no S, so the value cannot be negative",
                    );
                }
                if literal.units != 0
                    && whole_digits > number.digits as i32 - number.scale
                    && number.can_be_native()
                {
                    self.warn("SL", span, "this value is too large for the picture");
                }
                Some(Initial::Number(literal))
            }
            (Operand::Literal(literal, _), Kind::EditedNumber { .. }) => {
                Some(Initial::Number(literal))
            }
            (Operand::Literal(_, digits), _) => {
                self.warn("NV", span, "a number is the VALUE of an item that is not numeric");
                Some(Initial::Text(Constant::Text(digits.into())))
            }
            (Operand::Constant(constant), _) => {
                if kind.is_numeric() && matches!(constant, Constant::Text(_)) {
                    self.warn("LV", span, "text is the VALUE of a numeric item");
                }
                let size = self.data()[item].size as usize;
                if matches!(&constant, Constant::Text(text) if text.trim_ascii_end().len() > size)
                    && size > 0
                {
                    self.warn(
                        "SL",
                        span,
                        format!("this value is cut to the {size} bytes of its item"),
                    );
                }
                Some(Initial::Text(constant))
            }
            _ => self.error("LV", span, "a VALUE must be a literal that suits the item"),
        }
    }

    pub(super) fn initialize(&mut self, statement: &ast::Initialize) -> Option<()> {
        let replacing = self.each(&statement.replacing, |this, (category, value)| {
            Some((*category, this.operand(value)?))
        });
        let targets = self.each(&statement.targets, Self::access);
        let (replacing, targets) = (replacing?, targets?);
        let is_plain =
            replacing.is_empty() && statement.to_value.is_empty() && !statement.with_filler;
        for (target, syntax) in targets.into_iter().zip(&statement.targets) {
            let item = &self.data()[target.item];
            if is_plain && *self.kind(&target) == Kind::Group && !item.is_renaming {
                self.out.push(Op::Initialize(target));
            } else {
                self.initialize_item(target, statement, &replacing, syntax.span);
            }
        }
        Some(())
    }

    fn initialize_item(
        &mut self,
        target: Access,
        statement: &ast::Initialize,
        replacing: &[(Category, Operand)],
        span: Span,
    ) -> Option<()> {
        let item = self.data()[target.item].clone();
        let (category, default) = match self.kind(&target) {
            Kind::Group
                if item.value.is_some() && statement.to_value.contains(&Category::Alphanumeric) =>
            {
                (Category::Alphanumeric, SPACE)
            }
            Kind::Group if !item.is_renaming => {
                return self.initialize_group(&target, statement, replacing, span);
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
                    // Text in a VALUE clause is already edited.
                    text @ Operand::Constant(Constant::Text(_))
                        if matches!(
                            category,
                            Category::AlphanumericEdited | Category::NumericEdited
                        ) =>
                    {
                        let text = self.source(text, span)?;
                        return self.emit(Op::Run(self.receiver(target).dot("set", [text])));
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

    fn initialize_group(
        &mut self,
        group: &Access,
        statement: &ast::Initialize,
        replacing: &[(Category, Operand)],
        span: Span,
    ) -> Option<()> {
        self.spend(self.data()[group.item].children.len(), span)?;
        for child in self.data()[group.item].children.clone() {
            let item = &self.data()[child];
            let is_filler = item.name.is_none() && item.kind != Kind::Group;
            if !item.has_storage() || (is_filler && !statement.with_filler) {
                continue;
            }
            let mut member = group.sibling(child);
            let Some(count) = item.occurs.as_ref().map(|occurs| occurs.most) else {
                self.initialize_item(member, statement, replacing, span);
                continue;
            };
            let counter = format!("entry_{}", member.subscripts.len() + 1);
            member.subscripts.push(crate::cobol::checked::Term::name(&counter).counted());
            let (body, _) =
                self.capture(|this| this.initialize_item(member, statement, replacing, span));
            if !body.is_empty() {
                self.out.push(Op::Loop(Repeat::Each(counter, Num::int(count)), body));
            }
        }
        Some(())
    }
}
