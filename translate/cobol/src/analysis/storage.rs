//! Decides how each item is stored. One whose bytes nothing can observe is a native value.

use std::collections::{HashMap, HashSet};

use super::counters;
use super::flags::FlagUse;
use super::sharing::Sharing;
use crate::ast::Figurative;
use crate::checked::{Access, Constant, Initial, Num, Op, Program, Term, Use};
use crate::data::{Data, FileId, ItemId, Kind, ProgramId, Section};
use crate::visit::Visitor;

/// Larger records and tables go on the heap, so that a program's state is safe on any stack.
pub(super) const LARGEST_INLINE: u64 = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// A scaled integer, or a plain struct of its members.
    Native,
    /// Laid out as the original bytes.
    Bytes,
    /// A `bool`.
    Flag,
    /// The variable of the `for` loops that it counts, and no field at all.
    Counter,
}

#[derive(Debug)]
pub(crate) struct Storage {
    forms: Vec<Form>,
    /// Numbers whose digits are seen one by one.
    shown: HashSet<ItemId>,
    /// Items that another item is a view of.
    viewed: HashSet<ItemId>,
    sharing: Sharing,
}

impl Storage {
    /// With `is_plain`, whatever can be bytes is.
    pub(crate) fn of(data: &Data, programs: &[Program], is_plain: bool) -> Self {
        let mut survey = Survey::new(data);
        for (program, id) in programs.iter().zip((0..).map(ProgramId)) {
            survey.program = id;
            survey.add(program);
        }
        let Survey { mut sharing, mut observed, shown, moves, flags, .. } = survey;
        sharing.complete(data, programs);
        let viewed: HashSet<ItemId> = data.items.iter().filter_map(|item| item.overlays).collect();
        observed.extend(viewed.iter().chain(&sharing.records));
        let mut storage =
            Self { forms: vec![Form::Native; data.items.len()], shown, viewed, sharing };
        for (item, id) in data.items.iter().zip((0..).map(ItemId)) {
            let is_laid_out = item.overlays.is_some()
                || matches!(item.section, Section::Linkage | Section::File(_));
            let has_no_native_form = match item.kind {
                Kind::Number(number) => !number.can_be_native(),
                Kind::Group | Kind::IndexName | Kind::Text { .. } => false,
                _ => true,
            };
            let is_forced =
                is_plain && item.kind != Kind::IndexName && item.section != Section::ReturnCode;
            if is_forced || is_laid_out || has_no_native_form || observed.contains(&id) {
                storage.lay_out(id, data);
            }
        }
        storage.keep_invalid_digits(&moves, data);
        for (item, id) in data.items.iter().zip((0..).map(ItemId)) {
            if matches!(item.kind, Kind::Text { .. }) && storage.form(id) == Form::Native {
                let is_flag = flags.get(&id).is_some_and(|usage| usage.is_flag(item.size))
                    && item.occurs.is_none();
                storage.forms[id.0] = if is_flag { Form::Flag } else { Form::Bytes };
            }
        }
        for program in programs {
            counters::find(data, program, &storage)
                .into_iter()
                .for_each(|item| storage.forms[item.0] = Form::Counter);
        }
        storage
    }

    fn lay_out(&mut self, item: ItemId, data: &Data) {
        let mut pending = vec![item];
        while let Some(item) = pending.pop() {
            if std::mem::replace(&mut self.forms[item.0], Form::Bytes) != Form::Bytes {
                pending.extend(&data[item].children);
            }
        }
    }

    /// A move between zoned items copies digits as they are, and keeps the sign of a value that is
    /// cut to zero. An item that may receive either, and pass it on to be seen, needs its bytes.
    fn keep_invalid_digits(&mut self, moves: &[(ItemId, ItemId)], data: &Data) {
        let (mut sources, mut targets) = (HashMap::<_, Vec<_>>::new(), HashMap::<_, Vec<_>>::new());
        for &(from, to) in moves {
            sources.entry(to).or_default().push(from);
            targets.entry(from).or_default().push(to);
        }
        let is_seen =
            |item: &ItemId| self.shown.contains(item) || self.forms[item.0] == Form::Bytes;
        let (mut pending, mut seen): (Vec<ItemId>, _) =
            (sources.keys().copied().filter(is_seen).collect(), HashSet::new());
        while let Some(item) = pending.pop() {
            if seen.insert(item) {
                pending.extend(sources.get(&item).into_iter().flatten());
            }
        }
        let is_risky = |&&(from, to): &&(ItemId, ItemId)| match (&data[from].kind, &data[to].kind) {
            (Kind::Number(wide), Kind::Number(narrow)) => {
                let cuts = wide.scale > narrow.scale
                    || wide.digits as i32 - wide.scale > narrow.digits as i32 - narrow.scale;
                self.forms[from.0] == Form::Bytes || (wide.is_signed && narrow.is_signed && cuts)
            }
            _ => false,
        };
        pending.extend(moves.iter().filter(is_risky).map(|(_, to)| to));
        while let Some(item) = pending.pop() {
            if seen.remove(&item) && data[item].section != Section::ReturnCode {
                self.forms[item.0] = Form::Bytes;
                pending.extend(targets.get(&item).into_iter().flatten());
            }
        }
    }

    pub(crate) fn form(&self, item: ItemId) -> Form {
        self.forms[item.0]
    }

    pub(super) fn is_shown(&self, item: ItemId) -> bool {
        self.shown.contains(&item)
    }

    /// Whether a record lives in the run unit's memory, behind a handle.
    pub(crate) fn is_shared(&self, record: ItemId) -> bool {
        self.sharing.records.contains(&record)
    }

    /// Whether a pointer to a record may outlive the call that passed it.
    pub(crate) fn is_addressed(&self, record: ItemId) -> bool {
        self.sharing.addressed.contains(&record)
    }

    pub(crate) fn is_shared_file(&self, file: FileId) -> bool {
        self.sharing.files.contains(&file)
    }

    pub(crate) fn is_recursive(&self, program: ProgramId) -> bool {
        self.sharing.recursive.contains(&program)
    }

    /// Whether an item is too large to hold inline, and is free to move to the heap.
    fn is_on_heap(&self, id: ItemId, data: &Data) -> bool {
        let item = &data[id];
        let is_free =
            item.parent.map_or(!self.is_shared(id) && item.section != Section::Linkage, |group| {
                self.form(group) != Form::Bytes
            });
        is_free && item.has_storage() && item.extent() > LARGEST_INLINE
    }

    /// Whether its type is `HeapTable`.
    pub(crate) fn is_heap_table(&self, item: ItemId, data: &Data) -> bool {
        self.is_on_heap(item, data) && data[item].occurs.is_some() && !self.viewed.contains(&item)
    }

    /// Whether its type is `Large`.
    pub(crate) fn is_boxed(&self, item: ItemId, data: &Data) -> bool {
        self.is_on_heap(item, data)
            && self.form(item) == Form::Bytes
            && !self.is_heap_table(item, data)
    }
}

/// What the statements do with each item.
struct Survey<'a> {
    data: &'a Data,
    program: ProgramId,
    observed: HashSet<ItemId>,
    shown: HashSet<ItemId>,
    /// From one zoned item to another.
    moves: Vec<(ItemId, ItemId)>,
    flags: HashMap<ItemId, FlagUse>,
    initialized: HashSet<ItemId>,
    sharing: Sharing,
}

impl<'a> Survey<'a> {
    fn new(data: &'a Data) -> Self {
        let (observed, shown, initialized) = Default::default();
        let (moves, flags, sharing) = Default::default();
        Self { data, program: ProgramId(0), observed, shown, moves, flags, initialized, sharing }
    }

    fn add(&mut self, program: &Program) {
        program.conditions.iter().for_each(|(_, test)| self.term(test));
        for op in program.paragraphs.iter().flat_map(|paragraph| &paragraph.body) {
            op.walk(&mut |op| self.op(op));
        }
        let values: HashMap<ItemId, &Initial> =
            program.values.iter().map(|(item, value)| (*item, value)).collect();
        for (&item, value) in &values {
            if matches!(value, Initial::Text(_))
                && !matches!(self.data[item].kind, Kind::Text { .. })
            {
                self.observed.insert(item);
            }
        }
        let blank = Constant::Figurative(Figurative::Space);
        for (&item, usage) in
            self.flags.iter_mut().filter(|(item, _)| self.data[**item].program == self.program)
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
                return self.flags.entry(target.item).or_default().stored.push(value.clone());
            }
            Op::Set { target, value: Num::Item(source) }
                if [target, source].iter().all(|a| self.data[a.item].kind.is_zoned()) =>
            {
                self.moves.push((source.item, target.item));
            }
            Op::Initialize(group) => _ = self.initialized.insert(group.item),
            Op::Rebase { record, .. } => _ = self.sharing.records.insert(*record),
            _ => {}
        }
        op.accept(self);
    }

    /// Notes what any use of an item implies.
    fn reach(&mut self, access: &Access) {
        self.note(access.item);
        access.positions().for_each(|position| position.accept(self));
    }

    fn note(&mut self, id: ItemId) {
        let item = &self.data[id];
        if item.program != self.program && item.section != Section::ReturnCode {
            self.sharing.records.insert(self.data.root(id));
        }
        self.observed.extend(item.parent.filter(|_| item.is_renaming));
    }
}

impl Visitor for Survey<'_> {
    fn access(&mut self, access: &Access, usage: Use) {
        self.note(access.item);
        if matches!(self.data[access.item].kind, Kind::Text { .. }) {
            self.flags.entry(access.item).or_default().is_other = true;
        } else if usage.needs_bytes() {
            self.observed.insert(access.item);
        }
        match usage {
            Use::Shown => _ = self.shown.insert(access.item),
            Use::Address => _ = self.sharing.addressed.insert(self.data.root(access.item)),
            _ => {}
        }
    }

    fn term(&mut self, term: &Term) {
        match term {
            Term::Equals(access, constant) => {
                self.reach(access);
                return self.flags.entry(access.item).or_default().tested.push(constant.clone());
            }
            Term::File(file) if self.data[*file].program != self.program => {
                _ = self.sharing.files.insert(*file)
            }
            _ => {}
        }
        term.accept(self);
    }
}
