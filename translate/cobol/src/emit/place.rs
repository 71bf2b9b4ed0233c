//! Paths to data: through fields, tables, views, boxes and handles.

use rekindle_rust::build;
use syn::Expr;

use super::Emitter;
use crate::analysis::Form;
use crate::checked::{Access, Num, Operator, Term, Use};
use crate::data::{ItemId, Kind, Section};

/// Text up to this size is passed by value, which keeps the source free of borrows.
const LARGEST_COPY: u64 = 256;

/// An expression for some data, and what it takes to use it.
pub(super) struct Path {
    expression: Expr,
    indirection: Indirection,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Indirection {
    /// The expression is the place itself.
    None,
    /// It is a reference that a call gave, or that a closure was given.
    Temporary,
    /// It is a box, or a reference that must be borrowed anew.
    Held,
}

impl Path {
    fn direct(expression: Expr) -> Self {
        Self { expression, indirection: Indirection::None }
    }

    /// To take a field of, to index, or to call a method on.
    pub(super) fn receiver(self) -> Expr {
        self.expression
    }

    pub(super) fn value(self) -> Expr {
        if self.indirection == Indirection::None {
            self.expression
        } else {
            build::deref(self.expression)
        }
    }

    fn reference(self, is_mutable: bool) -> Expr {
        match self.indirection {
            Indirection::Temporary => self.expression,
            _ if is_mutable => build::borrow_mut(self.value()),
            _ => build::borrow(self.value()),
        }
    }

    fn through(self, method: &str, kind: Option<&syn::Type>, is_mutable: bool) -> Self {
        let method = if is_mutable { format!("{method}_mut") } else { method.to_owned() };
        let expression = match kind {
            Some(kind) => build::method_of(self.expression, &method, kind, []),
            None => build::method(self.expression, &method, []),
        };
        Self { expression, indirection: Indirection::Temporary }
    }
}

pub(super) fn unit_field(name: &str) -> Expr {
    build::field(build::own("unit"), &build::ident(name))
}

impl Emitter<'_> {
    /// The items that the path to `access` passes through, outermost first.
    pub(super) fn steps(&self, access: &Access) -> Vec<ItemId> {
        let below_base = |&step: &ItemId| access.base.is_none_or(|(base, _)| step != base);
        let mut steps: Vec<ItemId> =
            self.unit.data.ancestry(access.item).take_while(below_base).collect();
        steps.reverse();
        steps
    }

    /// Whether an item is a plain `i64`.
    pub(super) fn is_plain_integer(&self, item: ItemId) -> bool {
        let form = self.unit.storage.form(item);
        form == Form::Counter
            || (self.unit.data[item].kind == Kind::IndexName && form == Form::Native)
    }

    pub(super) fn handle(&mut self, record: ItemId) -> Expr {
        self.records.insert(record);
        build::field(build::path("self"), self.unit.names.field(record))
    }

    /// The storage of `item`, which is a member of `group` or else stands alone.
    fn storage(&mut self, item: ItemId, group: Option<Path>) -> Path {
        let (unit, section) = (self.unit, self.unit.data[item].section);
        let expression = match (group, section) {
            (Some(group), _) => build::field(group.receiver(), unit.names.field(item)),
            (None, Section::ReturnCode) => unit_field("return_code"),
            _ if unit.storage.is_shared(item) => {
                let record = build::index(unit_field("memory"), self.handle(item));
                if self.is_wrapped(item) {
                    build::field(record, &build::ident("value"))
                } else {
                    record
                }
            }
            (None, Section::Linkage) => {
                return Path {
                    expression: build::variable(unit.names.field(item)),
                    indirection: Indirection::Held,
                };
            }
            (None, Section::Local) => build::field(build::own("local"), unit.names.field(item)),
            (None, _) => build::field(build::path("self"), unit.names.field(item)),
        };
        let is_boxed = unit.storage.is_boxed(item, unit.data);
        Path {
            expression,
            indirection: if is_boxed { Indirection::Held } else { Indirection::None },
        }
    }

    /// The item as its own type, without any reference modification.
    pub(super) fn path(&mut self, access: &Access, is_mutable: bool) -> Path {
        let data = self.unit.data;
        if self.unit.storage.form(access.item) == Form::Counter {
            self.counters.entry(access.item).or_insert(false);
            return Path::direct(build::variable(self.unit.names.field(access.item)));
        }
        let mut path = access.base.map(|(_, name)| Path {
            expression: build::path(name),
            indirection: Indirection::Temporary,
        });
        let mut subscripts = access.subscripts.iter();
        for step in self.steps(access) {
            let item = &data[step];
            let is_named_view =
                item.is_member_overlay() && path.is_some() && !self.borrows.is_by_field;
            let mut here = match path.take() {
                Some(record) if item.is_renaming => {
                    let stretch = build::call(
                        "part",
                        [item.offset + 1, item.size].map(|n| build::int(n.into())),
                    );
                    Path::direct(build::index(record.receiver(), stretch))
                }
                Some(group) if is_named_view => {
                    group.through(&self.unit.names.field(step).to_string(), None, is_mutable)
                }
                group => self.storage(item.overlays.unwrap_or(step), group),
            };
            if !item.has_storage() && !is_named_view {
                here = here.through("view", Some(&self.view_type(step)), is_mutable);
            }
            if let Some(subscript) = item.occurs.as_ref().and_then(|_| subscripts.next()) {
                here = Path::direct(build::index(
                    here.receiver(),
                    self.term(&Term::Number(subscript.clone())),
                ));
            }
            path = Some(here);
        }
        path.unwrap_or_else(|| unreachable!("an access has a base or a step"))
    }

    /// The item's characters, with any reference modification.
    fn characters(&mut self, access: &Access, is_mutable: bool) -> Path {
        let mut path = self.path(access, is_mutable);
        let is_raw = match self.unit.data[access.item].kind {
            Kind::Number(_) | Kind::IndexName => true,
            // Its own `set` would edit.
            Kind::EditedText { .. } | Kind::EditedNumber { .. } => {
                is_mutable && access.part.is_none()
            }
            _ => false,
        };
        if is_raw {
            path = path.through("text", None, is_mutable);
        }
        let Some((start, length)) = access.part.as_deref() else { return path };
        let is_variable =
            start.integer() == Some(1) && self.unit.data.variable_tail(access.item).is_some();
        let (function, bounds) = match length {
            Some(length) if is_variable => ("first", vec![length]),
            Some(length) => ("part", vec![start, length]),
            None => ("rest", vec![start]),
        };
        let bounds: Vec<Expr> =
            bounds.into_iter().map(|bound| self.term(&Term::Number(bound.clone()))).collect();
        Path::direct(build::index(path.receiver(), build::call(function, bounds)))
    }

    /// Whether an item is passed as a source by value.
    pub(super) fn is_copied(&self, access: &Access) -> bool {
        let item = &self.unit.data[access.item];
        access.part.is_none()
            && item.size <= LARGEST_COPY
            && !matches!(item.kind, Kind::Number(_) | Kind::IndexName | Kind::AnyLength)
    }

    /// `access`, in the form that `usage` asks for, as the receiver of a method or else as a value.
    pub(super) fn data(&mut self, access: &Access, usage: Use, is_receiver: bool) -> Expr {
        let path = match usage {
            Use::Field | Use::Shown => self.path(access, false),
            Use::FieldMut | Use::BytesField => self.path(access, true),
            Use::Bytes | Use::BytesMut => self.characters(access, usage == Use::BytesMut),
            Use::Source if self.is_copied(access) => self.characters(access, false),
            Use::Source
                if access.part.is_none()
                    && !matches!(
                        self.unit.data[access.item].kind,
                        Kind::Number(_) | Kind::AnyLength
                    ) =>
            {
                return self.path(access, false).through("text", None, false).receiver();
            }
            Use::Source | Use::Lent => return self.characters(access, false).reference(false),
            Use::LentMut => return self.lent_mutably(access),
            Use::Address if access.has_varying_position() => {
                return self.located("address_of", access);
            }
            Use::Address => return self.address(access),
            Use::Argument
                if access.has_varying_position()
                    && self.unit.storage.is_shared(self.unit.data.root(access.item)) =>
            {
                return self.located("lend", access);
            }
            Use::Argument if self.unit.storage.is_shared(self.unit.data.root(access.item)) => {
                let length = self.length(access);
                return build::call(
                    "by_address",
                    [self.address(access), self.term(&Term::Number(length))],
                );
            }
            Use::Argument => return build::call("by_reference", [self.lent_mutably(access)]),
        };
        if is_receiver { path.receiver() } else { path.value() }
    }

    fn lent_mutably(&mut self, access: &Access) -> Expr {
        if access.part.is_some() { self.characters(access, true) } else { self.path(access, true) }
            .reference(true)
    }

    fn length(&self, access: &Access) -> Num {
        let item = &self.unit.data[access.item];
        let whole = match item.kind {
            Kind::AnyLength => {
                Term::Data(Access::of(access.item), Use::Bytes).dot("length", []).counted()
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
    fn located(&mut self, method: &str, access: &Access) -> Expr {
        let record = self.handle(self.unit.data.root(access.item));
        let item = if access.part.is_some() {
            self.characters(access, false)
        } else {
            self.path(access, false)
        };
        build::method(unit_field("memory"), method, [record, item.reference(false)])
    }

    /// A pointer to an item of a shared record, whose positions are constants.
    fn address(&mut self, access: &Access) -> Expr {
        let data = self.unit.data;
        let strides = data.dimensions(access.item).into_iter().map(|table| data[table].size);
        let positions = access
            .subscripts
            .iter()
            .zip(strides)
            .chain(access.part.iter().map(|part| (&part.0, 1)));
        let offset =
            positions.fold(Num::int(data[access.item].offset), |offset, (position, stride)| {
                let before = position.clone().combine(Operator::Subtract, Num::int(1));
                offset.combine(Operator::Add, before.combine(Operator::Multiply, Num::int(stride)))
            });
        let start = build::method(self.handle(data.root(access.item)), "address", []);
        if offset.integer() == Some(0) {
            start
        } else {
            build::method(start, "offset", [self.term(&Term::Number(offset))])
        }
    }
}
