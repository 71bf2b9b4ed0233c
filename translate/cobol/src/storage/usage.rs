//! What the statements of a source do with each item.

use std::collections::{HashMap, HashSet};

use super::flags::FlagUse;
use crate::ast::Figurative;
use crate::checked::{Access, Constant, Initial, Num, Op, Program, Term, Use};
use crate::data::{Data, FileId, ItemId, Kind, ProgramId, Section};
use crate::visit::Visitor;

#[derive(Default)]
pub(crate) struct Usage {
    /// Items whose bytes are seen.
    pub observed: HashSet<ItemId>,
    /// Numbers whose digits are seen one by one.
    pub(super) shown: HashSet<ItemId>,
    /// From one zoned item to another.
    pub(super) moves: Vec<(ItemId, ItemId)>,
    pub(super) flags: HashMap<ItemId, FlagUse>,
    /// Records that a contained program uses, or that a pointer places.
    pub reached_from_afar: HashSet<ItemId>,
    /// Records whose address is taken.
    pub addressed: HashSet<ItemId>,
    /// Files that a contained program uses.
    pub(super) foreign_files: HashSet<FileId>,
}

impl Usage {
    pub(crate) fn of(data: &Data, programs: &[Program]) -> Self {
        let mut survey = Survey {
            data,
            program: ProgramId(0),
            usage: Self::default(),
            initialized: HashSet::new(),
        };
        for (program, id) in programs.iter().zip((0..).map(ProgramId)) {
            survey.program = id;
            survey.add(program);
        }
        survey.usage
    }
}

struct Survey<'a> {
    data: &'a Data,
    program: ProgramId,
    usage: Usage,
    initialized: HashSet<ItemId>,
}

impl Survey<'_> {
    fn add(&mut self, program: &Program) {
        for (_, test) in &program.conditions {
            self.term(test);
        }
        program.walk(&mut |op| self.op(op));
        let values: HashMap<ItemId, &Initial> =
            program.values.iter().map(|(item, value)| (*item, value)).collect();
        for (&item, value) in &values {
            if matches!(value, Initial::Text(_))
                && !matches!(self.data[item].kind, Kind::Text { .. })
            {
                self.usage.observed.insert(item);
            }
        }
        let blank = Constant::Figurative(Figurative::Space);
        for (&item, usage) in self
            .usage
            .flags
            .iter_mut()
            .filter(|(item, _)| self.data[**item].program == self.program)
        {
            let value = values
                .get(&item)
                .and_then(|value| if let Initial::Text(text) = value { Some(text) } else { None });
            let is_blanked = value.is_none()
                || self.data.ancestry(item).any(|group| self.initialized.contains(&group));
            usage.stored.extend(value.into_iter().chain(is_blanked.then_some(&blank)).cloned());
        }
    }

    fn op(&mut self, op: &Op) {
        match op {
            Op::Fill { target, value } => {
                self.reach(target);
                return self.usage.flags.entry(target.item).or_default().stored.push(value.clone());
            }
            Op::Set { target, value: Num::Item(source) }
                if [target, source].iter().all(|a| self.data[a.item].kind.is_zoned()) =>
            {
                self.usage.moves.push((source.item, target.item));
            }
            Op::Initialize(group) => _ = self.initialized.insert(group.item),
            Op::Rebase { record, .. } => _ = self.usage.reached_from_afar.insert(*record),
            _ => {}
        }
        op.accept(self);
    }

    /// Notes what any use of an item implies.
    fn reach(&mut self, access: &Access) {
        self.note(access.item);
        for position in access.positions() {
            position.accept(self);
        }
    }

    fn note(&mut self, id: ItemId) {
        let item = &self.data[id];
        if item.program != self.program && item.section != Section::ReturnCode {
            self.usage.reached_from_afar.insert(self.data.root(id));
        }
        if let Some(record) = item.parent.filter(|_| item.is_renaming) {
            self.usage.observed.insert(record);
        }
    }
}

impl Visitor for Survey<'_> {
    fn access(&mut self, access: &Access, usage: Use) {
        self.note(access.item);
        if matches!(self.data[access.item].kind, Kind::Text { .. }) {
            self.usage.flags.entry(access.item).or_default().is_other = true;
        } else if usage.needs_bytes() {
            self.usage.observed.insert(access.item);
        }
        match usage {
            Use::Shown => _ = self.usage.shown.insert(access.item),
            Use::Address => _ = self.usage.addressed.insert(self.data.root(access.item)),
            _ => {}
        }
    }

    fn term(&mut self, term: &Term) {
        match term {
            Term::Equals(access, constant) => {
                self.reach(access);
                return self
                    .usage
                    .flags
                    .entry(access.item)
                    .or_default()
                    .tested
                    .push(constant.clone());
            }
            Term::File(file) if self.data[*file].program != self.program => {
                _ = self.usage.foreign_files.insert(*file)
            }
            _ => {}
        }
        term.accept(self);
    }
}
