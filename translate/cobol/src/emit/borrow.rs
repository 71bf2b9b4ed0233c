//! Keeps the borrow checker content. Where a statement reads what it also changes, in a way that
//! Rust would refuse, the reading moves to a `let` before it.

use std::collections::HashSet;

use rekindle_rust::build;
use rekindle_rust::flow::Node;
use syn::{Expr, parse_quote};

use super::Emitter;
use crate::checked::{Access, Term, Use};
use crate::data::{ItemId, Kind, Section};
use crate::visit::Visitor;

/// The fields along a path, as far as Rust tells them apart. `None` is the run unit.
type Borrow = Vec<Option<ItemId>>;

#[derive(Default)]
pub(super) struct Borrows {
    /// What the statement at hand borrows mutably.
    changed: Vec<Borrow>,
    /// Its receiver is a plain field, which Rust lets the arguments read until the call is made.
    is_two_phase: bool,
    /// The statement changes one field of a group and uses another, so it cannot borrow the whole
    /// group, as a method that views a member does.
    pub is_by_field: bool,
    /// Items that change while a binding borrows another field of their group.
    beside_bindings: HashSet<ItemId>,
    hoisted: usize,
}

/// Gathers what a term reads.
struct Reads<'e, 'a>(&'e Emitter<'a>, Vec<Borrow>);

impl Visitor for Reads<'_, '_> {
    fn access(&mut self, access: &Access, usage: Use) {
        if usage != Use::Address || access.has_varying_position() {
            self.1.extend(self.0.borrow(access).map(|(borrow, _)| borrow));
        }
    }

    fn term(&mut self, term: &Term) {
        self.1.extend(matches!(term, Term::Unit(None | Some("memory"))).then(|| vec![None]));
        term.accept(self);
    }
}

/// Whether a term's value may borrow from its operands, so that it cannot be worked out early.
fn passes_on_borrows(term: &Term) -> bool {
    match term {
        Term::Method(_, "unstring", _) => true,
        Term::Method(receiver, ..) => term.is_call() || passes_on_borrows(receiver),
        Term::Call(function, _) => {
            ["Phrase::", "delimiter", "first_bytes"].iter().any(|start| function.starts_with(start))
        }
        Term::Try(inner) => passes_on_borrows(inner),
        Term::Number(_) | Term::Whole(_) | Term::Typed(_) | Term::Data(..) | Term::Unit(_) => false,
        _ => true,
    }
}

impl Emitter<'_> {
    /// What using `access` borrows, and whether the path is nothing but fields.
    fn borrow(&self, access: &Access) -> Option<(Borrow, bool)> {
        let (data, storage) = (self.unit.data, self.unit.storage);
        let is_in_unit = storage.is_shared(data.root(access.item))
            || data[access.item].section == Section::ReturnCode;
        if access.base.is_some_and(|(_, name)| name != "self")
            || storage.form(access.item) == crate::analysis::Form::Counter
        {
            return None;
        }
        if is_in_unit && access.base.is_none() {
            return Some((vec![None], data[access.item].section == Section::ReturnCode));
        }
        let mut borrow = Vec::new();
        for step in self.steps(access) {
            let item = &data[step];
            borrow.extend((!item.is_renaming).then_some(Some(item.overlays.unwrap_or(step))));
            if !item.has_storage() || item.occurs.is_some() || storage.is_boxed(step, data) {
                return Some((borrow, false));
            }
        }
        Some((borrow, access.part.is_none()))
    }

    fn conflicts(&self, term: &Term) -> bool {
        let mut reads = Reads(self, Vec::new());
        reads.term(term);
        reads.1.iter().any(|read| {
            self.borrows.changed.iter().any(|changed| read.iter().zip(changed).all(|(a, b)| a == b))
        })
    }

    /// Whether a target and something else that the statement uses are apart only by the last field of a path.
    fn has_neighbours(&self, targets: &[Access], term: Option<&Term>) -> bool {
        let mut used = Reads(self, Vec::new());
        targets.iter().for_each(|target| target.accept(Use::Field, &mut used));
        term.into_iter().for_each(|term| used.term(term));
        targets.iter().filter_map(|target| self.borrow(target)).any(|(changed, _)| {
            used.1.iter().any(|read| {
                let shared = read.iter().zip(&changed).take_while(|(a, b)| a == b).count();
                shared > 0 && shared + 1 == read.len().min(changed.len())
            })
        })
    }

    /// Runs `write` for a statement that changes `targets` and uses `term`; by a plain store, if `is_store`.
    pub(super) fn changing<T>(
        &mut self,
        targets: &[Access],
        term: Option<&Term>,
        is_store: bool,
        write: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let borrows: Vec<(Borrow, bool)> =
            targets.iter().filter_map(|target| self.borrow(target)).collect();
        self.borrows.is_two_phase = is_store && borrows.iter().all(|(_, is_plain)| *is_plain);
        self.borrows.changed.extend(borrows.into_iter().map(|(borrow, _)| borrow));
        self.borrows.is_by_field = self.has_neighbours(targets, term)
            || targets.iter().any(|target| self.borrows.beside_bindings.contains(&target.item));
        let result = write(self);
        self.borrows.changed.clear();
        self.borrows.is_by_field = false;
        result
    }

    /// A whole statement's term, while the `guarded` items change too.
    pub(super) fn effect(&mut self, term: &Term, guarded: &[Access]) -> Expr {
        struct Changes<'e, 'a>(&'e Emitter<'a>, Vec<Access>, bool);
        impl Visitor for Changes<'_, '_> {
            fn access(&mut self, access: &Access, usage: Use) {
                let goes_by_address = usage == Use::Argument
                    && self.0.unit.storage.is_shared(self.0.unit.data.root(access.item));
                self.1.extend((usage.changes() && !goes_by_address).then(|| access.clone()));
            }

            fn term(&mut self, term: &Term) {
                self.2 |= term.is_call();
                term.accept(self);
            }
        }
        let mut changes = Changes(self, guarded.to_vec(), false);
        changes.term(term);
        let Changes(_, targets, calls) = changes;
        let mut core = term;
        while let Term::Not(inner) | Term::Binary(_, "&=", inner) = core {
            core = inner;
        }
        let is_store = match core {
            Term::Method(receiver, method, _) if let Term::Data(access, usage) = &**receiver => {
                match usage {
                    Use::FieldMut => method.contains("set") && !method.contains("text"),
                    _ => {
                        *method == "set"
                            && matches!(
                                self.unit.data[access.item].kind,
                                Kind::Text { .. } | Kind::Group
                            )
                    }
                }
            }
            _ => calls && targets.is_empty(),
        };
        self.borrows.changed.extend(calls.then(|| vec![None]));
        if !guarded.is_empty() && self.has_neighbours(&targets, Some(term)) {
            self.borrows.beside_bindings.extend(guarded.iter().map(|access| access.item));
        }
        self.changing(&targets, Some(term), is_store, |this| this.term(term))
    }

    pub(super) fn start_statement(&mut self) {
        self.borrows.hoisted = 0;
    }

    /// The expression for `term`, if the statement's borrows settle how it must be written.
    pub(super) fn untangled(&mut self, term: &Term, is_receiver: bool) -> Option<Expr> {
        if self.borrows.changed.is_empty()
            || passes_on_borrows(term)
            || term.changes_data()
            || matches!(term, Term::Unit(_))
        {
            return None;
        }
        let lent = match term {
            Term::Data(access, Use::Source) if !self.is_copied(access) => Some(access),
            Term::Data(access, Use::Lent | Use::Bytes) => Some(access),
            _ => None,
        };
        let must_hoist = (lent.is_some() || !self.borrows.is_two_phase) && self.conflicts(term);
        let changed = std::mem::take(&mut self.borrows.changed);
        let value = match lent.filter(|_| must_hoist) {
            Some(access) => build::method(self.data(access, Use::Bytes, true), "to_buffer", []),
            None => self.expression(term, is_receiver && !must_hoist),
        };
        self.borrows.changed = changed;
        if !must_hoist {
            return Some(value);
        }
        self.borrows.hoisted += 1;
        let name = build::ident(&if self.borrows.hoisted == 1 {
            "operand".to_owned()
        } else {
            format!("operand_{}", self.borrows.hoisted)
        });
        self.out.push(Node::Do(Box::new(build::bind(parse_quote!(#name), value)), self.place));
        let copy = build::variable(&name);
        Some(if matches!(term, Term::Data(_, Use::Lent)) { build::borrow(copy) } else { copy })
    }
}
