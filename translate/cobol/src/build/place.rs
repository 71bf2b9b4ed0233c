//! Paths to data: through fields, tables, views, boxes and handles.

use rekindle_middle::ir::{Builtin, Expr, Mutability};

use super::{Builder, Holding};
use crate::builtins::{run_unit, texts};
use crate::checked::{Access, Base, Num, Operator, Term, Use};
use crate::data::{ItemId, Kind, Section};
use crate::storage::Form;

/// Text up to this size is passed by value, which keeps the source free of borrows.
const LARGEST_COPY: u64 = 256;

/// The characters of a field or a record.
pub(super) fn text_of(data: Expr, mutability: Mutability) -> Expr {
    data.dot(if mutability == Mutability::Mutable { texts::TEXT_MUT } else { texts::TEXT }, [])
}

impl Builder<'_> {
    pub(super) fn run_unit(&self) -> Expr {
        Expr::Var(self.catalogue[self.id].run_unit)
    }

    pub(super) fn memory(&self) -> Expr {
        self.run_unit().dot(run_unit::MEMORY, [])
    }

    /// The items that the path to `access` passes through, outermost first.
    pub(super) fn steps(&self, access: &Access) -> Vec<ItemId> {
        let below_base = |&step: &ItemId| access.base.is_none_or(|(base, _)| step != base);
        let mut steps: Vec<ItemId> =
            self.data.ancestry(access.item).take_while(below_base).collect();
        steps.reverse();
        steps
    }

    /// Whether an item is a plain `i64`.
    pub(super) fn is_plain_integer(&self, item: ItemId) -> bool {
        let form = self.storage.form(item);
        form == Form::Counter || (self.data[item].kind == Kind::IndexName && form == Form::Native)
    }

    pub(super) fn is_in_shared_record(&self, item: ItemId) -> bool {
        self.storage.is_shared(self.data.root(item))
    }

    pub(super) fn handle(&mut self, record: ItemId) -> Expr {
        self.records.insert(record);
        Expr::Var(self.catalogue.var(record))
    }

    /// The storage of `item`, which is a member of `group` or else stands alone.
    fn stored(&mut self, item: ItemId, group: Option<Expr>) -> Expr {
        let place = match (group, self.data[item].section) {
            (Some(group), _) => group.member(self.catalogue.var(item)),
            (None, Section::ReturnCode) => self.run_unit().dot(run_unit::RETURN_CODE, []),
            (None, _) if self.storage.is_shared(item) => {
                let record = self.memory().at(self.handle(item));
                match self.catalogue.wrapper(item) {
                    Some((_, value)) => record.member(value),
                    None => record,
                }
            }
            (None, Section::Local) => {
                Expr::Var(self.catalogue[self.id].local).member(self.catalogue.var(item))
            }
            (None, _) => Expr::Var(self.catalogue.var(item)),
        };
        if self.storage.is_boxed(item, self.data) { Expr::Contents(Box::new(place)) } else { place }
    }

    /// The item as its own type, without any reference modification.
    pub(super) fn path(&mut self, access: &Access, mutability: Mutability) -> Expr {
        if self.storage.form(access.item) == Form::Counter {
            self.counters.entry(access.item).or_insert(false);
            return Expr::Var(self.catalogue.var(access.item));
        }
        let mut path = access.base.map(|(_, base)| match base {
            Base::This => Expr::This,
            Base::Lent(local) => Expr::Var(self.local_as(local, Holding::Reference)),
        });
        let mut subscripts = access.subscripts.iter();
        for step in self.steps(access) {
            let mut here = self.step(step, path, mutability);
            if let Some(subscript) = self.data[step].occurs.as_ref().and_then(|_| subscripts.next())
            {
                here = here.at(self.position(subscript));
            }
            path = Some(here);
        }
        path.unwrap_or_else(|| unreachable!("an access has a base or a step"))
    }

    /// An item with all its occurrences, from the group that holds it.
    fn step(&mut self, id: ItemId, group: Option<Expr>, mutability: Mutability) -> Expr {
        let item = &self.data[id];
        let bytes = match group {
            Some(record) if item.is_renaming => {
                record.at(texts::PART.call([item.offset + 1, item.size].map(Expr::int)))
            }
            Some(group) if item.is_member_overlay() && !self.borrows.is_by_field => {
                return Expr::View(Box::new(group), self.catalogue.getter(id), mutability);
            }
            group => self.stored(item.overlays.unwrap_or(id), group),
        };
        if item.has_storage() {
            return bytes;
        }
        let view = if mutability == Mutability::Mutable { texts::VIEW_MUT } else { texts::VIEW };
        view.call_for(self.catalogue.view_type(self.given, id), [bytes])
    }

    fn position(&mut self, number: &Num) -> Expr {
        self.term(&Term::Number(number.clone()))
    }

    /// The item's characters, with any reference modification.
    fn characters(&mut self, access: &Access, mutability: Mutability) -> Expr {
        let mut path = self.path(access, mutability);
        let is_raw = match self.data[access.item].kind {
            Kind::Number(_) | Kind::IndexName => true,
            // Its own `set` would edit.
            Kind::EditedText { .. } | Kind::EditedNumber { .. } => {
                mutability == Mutability::Mutable && access.part.is_none()
            }
            _ => false,
        };
        if is_raw {
            path = text_of(path, mutability);
        }
        let Some((start, length)) = access.part.as_deref() else { return path };
        let is_variable =
            start.integer() == Some(1) && self.data.variable_tail(access.item).is_some();
        let part = match length {
            Some(length) if is_variable => texts::FIRST.call([self.position(length)]),
            Some(length) => texts::PART.call([self.position(start), self.position(length)]),
            None => texts::REST.call([self.position(start)]),
        };
        path.at(part)
    }

    /// Whether an item is passed as a source by value.
    pub(super) fn is_copied(&self, access: &Access) -> bool {
        let item = &self.data[access.item];
        access.part.is_none()
            && item.size <= LARGEST_COPY
            && !matches!(item.kind, Kind::Number(_) | Kind::IndexName | Kind::AnyLength)
    }

    /// `access`, in the form that `usage` asks for.
    pub(super) fn data(&mut self, access: &Access, usage: Use) -> Expr {
        use Mutability::{Mutable, Shared};
        let is_text = !matches!(self.data[access.item].kind, Kind::Number(_) | Kind::AnyLength);
        match usage {
            Use::Field | Use::Shown => self.path(access, Shared),
            Use::FieldMut | Use::BytesField => self.path(access, Mutable),
            Use::Bytes => self.characters(access, Shared),
            Use::BytesMut => self.characters(access, Mutable),
            Use::Source if self.is_copied(access) => self.characters(access, Shared),
            Use::Source if access.part.is_none() && is_text => {
                text_of(self.path(access, Shared), Shared).borrow(Shared)
            }
            Use::Source | Use::Lent => self.characters(access, Shared).borrow(Shared),
            Use::LentMut => self.item_or_part(access, Mutable),
            Use::Address if access.has_varying_position() => {
                self.located(run_unit::ADDRESS_OF, access)
            }
            Use::Address => self.address(access),
            Use::Argument if !self.is_in_shared_record(access.item) => {
                run_unit::BY_REFERENCE.call([self.item_or_part(access, Mutable)])
            }
            Use::Argument if access.has_varying_position() => self.located(run_unit::LEND, access),
            Use::Argument => run_unit::BY_ADDRESS
                .call([self.address(access), self.position(&self.length(access))]),
        }
    }

    /// A reference to the item as its own type, or to the part of it that is named.
    fn item_or_part(&mut self, access: &Access, mutability: Mutability) -> Expr {
        let data = match access.part {
            Some(_) => self.characters(access, mutability),
            None => self.path(access, mutability),
        };
        data.borrow(mutability)
    }

    fn length(&self, access: &Access) -> Num {
        let item = &self.data[access.item];
        let whole = match item.kind {
            Kind::AnyLength => {
                Term::Data(Access::of(access.item), Use::Bytes).dot(texts::LENGTH, []).counted()
            }
            _ => Num::int(item.size),
        };
        match access.part.as_deref() {
            None => whole,
            Some((_, Some(length))) => length.clone(),
            Some((start, None)) => {
                whole.combine(Operator::Add, Num::int(1)).combine(Operator::Subtract, start.clone())
            }
        }
    }

    /// Finds an item of a shared record by its path, so that each position on the way is checked.
    fn located(&mut self, method: Builtin, access: &Access) -> Expr {
        let record = self.handle(self.data.root(access.item));
        let item = self.item_or_part(access, Mutability::Shared);
        self.memory().dot(method, [record, item])
    }

    /// A pointer to an item of a shared record, whose positions are constants.
    fn address(&mut self, access: &Access) -> Expr {
        let data = self.data;
        let strides = data.dimensions(access.item).into_iter().map(|table| data[table].size);
        let first_byte = access.part.iter().map(|part| (&part.0, 1));
        let mut offset = Num::int(data[access.item].offset);
        for (position, stride) in access.subscripts.iter().zip(strides).chain(first_byte) {
            let before = position.clone().combine(Operator::Subtract, Num::int(1));
            offset =
                offset.combine(Operator::Add, before.combine(Operator::Multiply, Num::int(stride)));
        }
        let start = self.handle(data.root(access.item)).dot(run_unit::ADDRESS, []);
        if offset.integer() == Some(0) {
            start
        } else {
            start.dot(run_unit::OFFSET, [self.position(&offset)])
        }
    }
}
