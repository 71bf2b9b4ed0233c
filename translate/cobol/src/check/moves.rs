//! MOVE, with and without CORRESPONDING.

use std::collections::HashMap;

use rekindle_base::diagnostic::Problem;
use rekindle_base::source::Span;

use super::Checker;
use super::operand::{Operand, ZERO};
use super::procedure::execution_error;
use crate::ast::{self, Combine, Expr};
use crate::builtins::{numbers, run_unit, texts};
use crate::checked::{Access, Constant, Num, Op, Term, Use};
use crate::data::{ItemId, Kind, Representation};

impl Checker<'_> {
    pub(super) fn move_statement(
        &mut self,
        source: &Expr,
        targets: &[ast::Reference],
    ) -> Option<()> {
        let (source, accesses) = (self.operand(source), self.each(targets, Self::access));
        let (mut source, accesses) = (source?, accesses?);
        let earlier = &accesses[..accesses.len().saturating_sub(1)];
        match &mut source {
            // The source is identified once, before the first move.
            Operand::Data(access) => {
                let part = access
                    .part
                    .iter_mut()
                    .flat_map(|part| std::iter::once(&mut part.0).chain(&mut part.1));
                for position in access.subscripts.iter_mut().chain(part) {
                    if self.is_changed_by(position, earlier.iter()) {
                        *position = self.hold("position", position.clone());
                    }
                }
            }
            Operand::Number(number) if !earlier.is_empty() => {
                *number = self.hold("value", number.clone())
            }
            Operand::Text(text) if !earlier.is_empty() => source = self.hold_text(text.clone()),
            Operand::Slice(text) if !earlier.is_empty() => {
                let copy = Term::call(texts::BUFFER_OF, [text.clone().dot(texts::AS_BYTES, [])]);
                source = self.hold_text(copy);
            }
            _ => {}
        }
        let moves = accesses.into_iter().zip(targets);
        self.each(moves, |this, (access, target)| this.store(source.clone(), access, target.span))
            .map(drop)
    }

    fn hold_text(&mut self, text: Term) -> Operand {
        let name = self.local("text");
        self.out.push(Op::bind(name, text));
        Operand::Text(name.term().dot(texts::AS_BYTES, []))
    }

    /// Moves `source` to `target` by the rules of MOVE.
    pub(super) fn store(&mut self, source: Operand, target: Access, span: Span) -> Option<()> {
        self.spend(source.weight() + 1 + target.subscripts.len(), span)?;
        let kind = self.kind(&target).clone();
        let from_group =
            matches!(&source, Operand::Data(access) if *self.kind(access) == Kind::Group);
        let set = if matches!(kind, Kind::Text { is_justified: true, .. }) {
            texts::SET_RIGHT
        } else {
            texts::SET
        };
        match (kind, source) {
            (Kind::Pointer, source) => {
                let pointer = self.pointer_value(source, span)?;
                self.emit(Op::Run(
                    Term::Data(target, Use::FieldMut).dot(run_unit::POINT_TO, [pointer]),
                ))
            }
            (Kind::Group, Operand::Constant(ZERO)) if self.is_all_digits(target.item) => {
                self.emit(Op::Initialize(target))
            }
            (kind, source) if kind == Kind::Group || (from_group && self.has_bytes(&target)) => {
                let source = self.stored(source, Use::Source, span)?;
                self.emit(Op::Run(self.receiver(target).dot(set, [source])))
            }
            (Kind::Text { .. }, Operand::Constant(value))
                if target.part.is_none() && set == texts::SET =>
            {
                self.emit(Op::Fill { target, value })
            }
            (Kind::Text { .. } | Kind::AnyLength, source) => {
                let source = self.source(source, span)?;
                self.emit(Op::Run(self.receiver(target).dot(set, [source])))
            }
            (Kind::EditedText { picture }, source) => {
                let source = self.source(source, span)?;
                self.out.push(Op::Run(
                    Term::Data(target.clone(), Use::FieldMut).dot(texts::SET, [source]),
                ));
                if self.conventions.statements.counts_execution_errors
                    && !picture.contains(['X', '/'])
                    && picture.matches(['9', '0']).count() == 0
                {
                    let is_wrong =
                        Term::Data(target, Use::Bytes).dot(texts::IS_ALPHABETIC, []).negated();
                    let error = execution_error(
                        "IC",
                        "a character that is not a letter was moved to an alphabetic field",
                    );
                    self.out.push(Op::when(is_wrong, vec![error]));
                }
                Some(())
            }
            (_, source) => self.store_number(source, target, span),
        }
    }

    /// A move to a numeric or numeric-edited item.
    fn store_number(&mut self, source: Operand, target: Access, span: Span) -> Option<()> {
        if let Some(value) = self.de_edited(&source) {
            return self.emit(Op::Set { target, value });
        }
        if !self.has_bytes(&target) && *self.kind(&target) == Kind::IndexName {
            return self.error(Problem::Operand, span, "an index takes only a number");
        }
        if let Operand::Constant(Constant::Text(text)) = &source
            && let Some(bytes) = self.copied_as_digits(text, &target)
        {
            let bytes = Term::Constant(Constant::Text(bytes));
            return self.emit(Op::Run(Term::Data(target, Use::BytesMut).dot(texts::SET, [bytes])));
        }
        let fills_bytes = match &source {
            Operand::Constant(Constant::All(text)) => !text.iter().all(u8::is_ascii_digit),
            Operand::Constant(constant) => matches!(constant, Constant::Figurative(_)),
            _ => false,
        };
        let text = self.source(source, span)?;
        let (has_bytes, is_numeric) = (self.has_bytes(&target), self.kind(&target).is_numeric());
        self.emit(Op::Run(match self.data()[self.scope].decimal_comma {
            _ if fills_bytes && has_bytes => {
                Term::Data(target, Use::BytesMut).dot(texts::SET, [text])
            }
            true if is_numeric => Term::Data(target, Use::FieldMut)
                .dot(numbers::SET_TEXT_WITH, [text, Term::Byte(b',')]),
            _ => Term::Data(target, Use::FieldMut).dot(numbers::SET_TEXT, [text]),
        }))
    }

    /// GnuCOBOL moves a literal to a plain integer as if each character were a digit, and programs
    /// count on that to make an item that is not NUMERIC.
    fn copied_as_digits(&self, text: &[u8], target: &Access) -> Option<Vec<u8>> {
        let plain = Representation::Zoned { is_leading: false, is_separate: false };
        let Kind::Number(number) = self.kind(target) else { return None };
        let is_copied = number.representation == plain
            && number.scale == 0
            && !text.iter().all(u8::is_ascii_digit)
            && self.conventions.statements.copies_text_as_digits;
        let size = number.digits as usize;
        let kept = &text[text.len().saturating_sub(size)..];
        let padding = if text.iter().all(|&byte| byte == b' ') { b" " } else { b"0" };
        is_copied.then(|| [&padding.repeat(size - kept.len()), kept].concat())
    }

    pub(super) fn store_value(&mut self, value: Num, target: &ast::Reference) -> Option<()> {
        let access = self.access(target)?;
        self.store(Operand::Number(value), access, target.span)
    }

    /// Whether filling a group with zeros is the same as setting each of its numbers to zero.
    fn is_all_digits(&self, group: ItemId) -> bool {
        let item = &self.data()[group];
        let is_fixed = item.occurs.as_ref().is_none_or(|occurs| occurs.depending.is_none());
        item.name.is_some()
            && item.has_storage()
            && is_fixed
            && match &item.kind {
                Kind::Group => item.children.iter().all(|&child| self.is_all_digits(child)),
                Kind::Number(number) => {
                    item.kind.is_zoned() && item.size == u64::from(number.digits)
                }
                _ => false,
            }
    }

    pub(super) fn corresponding(&mut self, statement: &ast::Corresponding) -> Option<()> {
        let group = |this: &mut Self, reference: &ast::Reference| {
            let access = this.access(reference)?;
            let is_group = *this.kind(&access) == Kind::Group;
            if is_group {
                Some(access)
            } else {
                this.error(Problem::Operand, reference.span, "CORRESPONDING needs groups")
            }
        };
        let (source, targets) = (
            group(self, &statement.source),
            self.each(&statement.targets, |this, t| group(this, &t.item)),
        );
        let (source, targets) = (source?, targets?);
        let mut sums = Vec::new();
        for (target, syntax) in targets.iter().zip(&statement.targets) {
            let mut pairs = Vec::new();
            self.pair(source.item, target.item, &mut pairs);
            if pairs.is_empty() {
                let message = format!(
                    "nothing in this group has a name that is also in `{}`",
                    statement.source.name.text
                );
                self.warn(Problem::NoEffect, syntax.item.span, message);
            }
            for (from, to) in
                pairs.into_iter().map(|(from, to)| (source.sibling(from), target.sibling(to)))
            {
                if statement.combine == Combine::Assign {
                    self.store(Operand::Data(from), to, syntax.item.span)?;
                } else if self.kind(&from).is_numeric() && self.kind(&to).is_numeric() {
                    self.spend(2, syntax.item.span)?;
                    sums.push((to, syntax.rounding, Num::Item(from)));
                }
            }
        }
        self.results(sums, statement.combine, &statement.size_error)
    }

    /// The items of the same name under two groups, of which at least one is elementary.
    fn pair(&self, source: ItemId, target: ItemId, pairs: &mut Vec<(ItemId, ItemId)>) {
        let data = self.data();
        let takes_part = |&id: &ItemId| {
            let item = &data[id];
            item.name.is_some()
                && item.has_storage()
                && item.occurs.is_none()
                && item.kind != Kind::Pointer
        };
        let members = |group: ItemId| data[group].children.iter().map(|&id| data.as_written(id));
        let mut partners: HashMap<&str, Vec<ItemId>> = HashMap::new();
        for to in members(target).filter(takes_part) {
            partners.entry(data[to].title()).or_default().push(to);
        }
        for from in members(source).filter(takes_part) {
            for &to in partners.get(data[from].title()).into_iter().flatten() {
                if pairs.len() > super::MOST_OPERANDS {
                    return;
                }
                if data[from].kind == Kind::Group && data[to].kind == Kind::Group {
                    self.pair(from, to, pairs);
                } else {
                    pairs.push((from, to));
                }
            }
        }
    }
}
