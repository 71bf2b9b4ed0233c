//! Keeps the borrow checker content. Where a statement reads what it also changes, in a way that
//! Rust would refuse, the reading moves to a `let` before it.

use std::collections::HashSet;

use rekindle_middle::ir::{self, Effect, Expr, Mutability, Node, Pattern, Statement};

use super::Builder;
use super::term::Role;
use crate::builtins::texts;
use crate::checked::{Access, Base, Local, Term, Use};
use crate::data::{ItemId, Kind, Section};
use crate::storage::Form;
use crate::visit::Visitor;

const OPERAND: &str = "operand";

/// The fields along a path, as far as Rust tells them apart. `None` is the run unit.
type Path = Vec<Option<ItemId>>;

struct Borrow {
    path: Path,
    /// The path is nothing but fields.
    is_plain: bool,
}

/// How a statement changes its targets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    /// Rust lets the arguments read a plain field until the call is made.
    Store,
    Other,
}

#[derive(Default)]
pub(super) struct Borrows {
    /// What the statement at hand borrows mutably.
    changed: Vec<Path>,
    /// It is a store to plain fields.
    is_two_phase: bool,
    /// The statement changes one field of a group and uses another, so it cannot borrow the whole
    /// group, as a method that views a member does.
    pub is_by_field: bool,
    /// Items that change while a binding borrows another field of their group.
    beside_bindings: HashSet<ItemId>,
    hoisted: usize,
}

/// Gathers what a term reads.
struct Reads<'b, 'a> {
    builder: &'b Builder<'a>,
    paths: Vec<Path>,
}

impl Visitor for Reads<'_, '_> {
    fn access(&mut self, access: &Access, usage: Use) {
        if (usage != Use::Address || access.has_varying_position())
            && let Some(borrow) = self.builder.borrow(access)
        {
            self.paths.push(borrow.path);
        }
    }

    fn term(&mut self, term: &Term) {
        if matches!(term, Term::RunUnit | Term::Memory) {
            self.paths.push(vec![None]);
        }
        term.accept(self);
    }
}

/// Gathers what a term changes.
struct Changes<'b, 'a> {
    builder: &'b Builder<'a>,
    targets: Vec<Access>,
    calls_program: bool,
}

impl Visitor for Changes<'_, '_> {
    fn access(&mut self, access: &Access, usage: Use) {
        let goes_by_address =
            usage == Use::Argument && self.builder.is_in_shared_record(access.item);
        if usage.changes() && !goes_by_address {
            self.targets.push(access.clone());
        }
    }

    fn term(&mut self, term: &Term) {
        self.calls_program |= term.is_call();
        term.accept(self);
    }
}

/// Whether a term's value may borrow from its operands, so that it cannot be worked out early.
fn passes_on_borrows(term: &Term) -> bool {
    match term {
        Term::Call(builtin, _) if builtin.has(Effect::Holds) || builtin.has(Effect::Calls) => true,
        Term::Call(builtin, arguments) => {
            builtin.form == ir::Form::Method && passes_on_borrows(&arguments[0])
        }
        Term::Try(inner) => passes_on_borrows(inner),
        Term::Number(_) | Term::Whole(_) | Term::Typed(_) | Term::Data(..) => false,
        other => !is_run_unit(other),
    }
}

fn is_run_unit(term: &Term) -> bool {
    matches!(term, Term::RunUnit | Term::Host | Term::Memory)
}

impl Builder<'_> {
    /// What using `access` borrows of the program's state.
    fn borrow(&self, access: &Access) -> Option<Borrow> {
        if matches!(access.base, Some((_, Base::Lent(_))))
            || self.storage.form(access.item) == Form::Counter
        {
            return None;
        }
        let is_return_code = self.data[access.item].section == Section::ReturnCode;
        if access.base.is_none() && (is_return_code || self.is_in_shared_record(access.item)) {
            return Some(Borrow { path: vec![None], is_plain: is_return_code });
        }
        let mut path = Vec::new();
        for step in self.steps(access) {
            let item = &self.data[step];
            if !item.is_renaming {
                path.push(Some(item.overlays.unwrap_or(step)));
            }
            if !item.has_storage()
                || item.occurs.is_some()
                || self.storage.is_boxed(step, self.data)
            {
                return Some(Borrow { path, is_plain: false });
            }
        }
        Some(Borrow { path, is_plain: access.part.is_none() })
    }

    fn conflicts(&self, term: &Term) -> bool {
        let mut reads = Reads { builder: self, paths: Vec::new() };
        reads.term(term);
        let overlap = |read: &Path, changed: &Path| read.iter().zip(changed).all(|(a, b)| a == b);
        reads
            .paths
            .iter()
            .any(|read| self.borrows.changed.iter().any(|changed| overlap(read, changed)))
    }

    /// Whether a target and something else that the statement uses are apart only by the last field of a path.
    fn has_neighbours(&self, targets: &[Access], term: Option<&Term>) -> bool {
        let mut used = Reads { builder: self, paths: Vec::new() };
        for target in targets {
            target.accept(Use::Field, &mut used);
        }
        if let Some(term) = term {
            used.term(term);
        }
        targets.iter().filter_map(|target| self.borrow(target)).any(|changed| {
            used.paths.iter().any(|read| {
                let shared = read.iter().zip(&changed.path).take_while(|(a, b)| a == b).count();
                shared > 0 && shared + 1 == read.len().min(changed.path.len())
            })
        })
    }

    /// Runs `build` for a statement that changes `targets` and uses `term`.
    pub(super) fn changing<T>(
        &mut self,
        targets: &[Access],
        term: Option<&Term>,
        change: Change,
        build: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let borrows: Vec<Borrow> =
            targets.iter().filter_map(|target| self.borrow(target)).collect();
        self.borrows.is_two_phase =
            change == Change::Store && borrows.iter().all(|borrow| borrow.is_plain);
        self.borrows.changed.extend(borrows.into_iter().map(|borrow| borrow.path));
        self.borrows.is_by_field = self.has_neighbours(targets, term)
            || targets.iter().any(|target| self.borrows.beside_bindings.contains(&target.item));
        let result = build(self);
        self.borrows.changed.clear();
        self.borrows.is_by_field = false;
        result
    }

    /// A whole statement's term, while the `guarded` items change too.
    pub(super) fn effect(&mut self, term: &Term, guarded: &[Access]) -> Expr {
        let mut changes =
            Changes { builder: self, targets: guarded.to_vec(), calls_program: false };
        changes.term(term);
        let Changes { targets, calls_program, .. } = changes;
        let is_store = self.is_store(term) || (calls_program && targets.is_empty());
        if calls_program {
            self.borrows.changed.push(vec![None]);
        }
        if !guarded.is_empty() && self.has_neighbours(&targets, Some(term)) {
            self.borrows.beside_bindings.extend(guarded.iter().map(|access| access.item));
        }
        let change = if is_store { Change::Store } else { Change::Other };
        self.changing(&targets, Some(term), change, |this| this.term(term))
    }

    /// Whether `term` stores in an item by a method of the item's own type.
    fn is_store(&self, term: &Term) -> bool {
        match term {
            Term::Not(inner) => self.is_store(inner),
            Term::Call(builtin, arguments)
                if let [Term::Data(access, usage), ..] = &arguments[..] =>
            {
                let is_text =
                    matches!(self.data[access.item].kind, Kind::Text { .. } | Kind::Group);
                builtin.has(Effect::Stores) && (*usage == Use::FieldMut || is_text)
            }
            _ => false,
        }
    }

    pub(super) fn start_statement(&mut self) {
        self.borrows.hoisted = 0;
    }

    /// The expression for `term`, which is worked out before the statement if that borrows what it reads.
    pub(super) fn untangled(&mut self, term: &Term, role: Role) -> Expr {
        if self.borrows.changed.is_empty()
            || passes_on_borrows(term)
            || term.changes_data()
            || is_run_unit(term)
        {
            return self.expression(term, role);
        }
        let lent = match term {
            Term::Data(access, Use::Source) if !self.is_copied(access) => Some(access),
            Term::Data(access, Use::Lent | Use::Bytes) => Some(access),
            _ => None,
        };
        let must_hoist = (lent.is_some() || !self.borrows.is_two_phase) && self.conflicts(term);
        let changed = std::mem::take(&mut self.borrows.changed);
        let value = match lent {
            _ if !must_hoist => self.expression(term, role),
            Some(access) => self.data(access, Use::Bytes).dot(texts::TO_BUFFER, []),
            None => self.expression(term, Role::Value),
        };
        self.borrows.changed = changed;
        if !must_hoist {
            return value;
        }
        let copy = self.hoisted(value);
        if matches!(term, Term::Data(_, Use::Lent)) {
            copy.borrow(Mutability::Shared)
        } else {
            copy
        }
    }

    fn hoisted(&mut self, value: Expr) -> Expr {
        self.borrows.hoisted += 1;
        let copy = match self.borrows.hoisted {
            1 => self.local(Local::new(OPERAND)),
            number => self.local(Local::numbered(OPERAND, number)),
        };
        self.out.push(Node::of(Statement::Let(Pattern::Bind(copy), value), self.place));
        Expr::Var(copy)
    }
}
