//! Decides how each item is stored. One whose bytes nothing can observe is a native value.

mod counters;
mod flags;
mod usage;

use std::collections::HashSet;

use rekindle_middle::dataflow;
use rekindle_middle::graph::{self, Edges};
use rekindle_middle::link::Decision;

use crate::checked::Program;
use crate::data::{Data, FileId, ItemId, Kind, ProgramId, Section};

pub(crate) use flags::truth;
pub(crate) use usage::Usage;

/// Larger records and tables go on the heap, so that a program's state is safe on any stack.
pub(crate) const LARGEST_INLINE: u64 = 4096;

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
    shared_records: HashSet<ItemId>,
    shared_files: HashSet<FileId>,
    recursive: HashSet<ProgramId>,
}

impl Storage {
    /// With `is_plain`, whatever can be bytes is.
    pub(crate) fn of(
        data: &Data,
        programs: &[Program],
        usage: Usage,
        decision: &Decision,
        is_plain: bool,
    ) -> Self {
        let Usage { mut observed, shown, moves, flags, foreign_files, .. } = usage;
        let mut storage = Self {
            forms: vec![Form::Native; data.items.len()],
            shown,
            viewed: data.items.iter().filter_map(|item| item.overlays).collect(),
            shared_records: decision.shared.iter().copied().map(ItemId).collect(),
            shared_files: foreign_files,
            recursive: decision.recursive.iter().copied().map(ProgramId).collect(),
        };
        for (file, id) in data.files.iter().zip((0..).map(FileId)) {
            if file.description.is_external || storage.is_recursive(file.program) {
                storage.shared_files.insert(id);
            }
        }
        observed.extend(storage.viewed.iter().chain(&storage.shared_records));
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
            for item in counters::find(data, program, &storage) {
                storage.forms[item.0] = Form::Counter;
            }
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
        let mut targets: Edges = vec![Vec::new(); data.items.len()];
        for &(from, to) in moves {
            targets[from.0].push(to.0);
        }
        let is_seen =
            |item: usize| self.shown.contains(&ItemId(item)) || self.forms[item] == Form::Bytes;
        let mut leads_to_sight: Vec<bool> = (0..targets.len()).map(is_seen).collect();
        dataflow::along(&graph::reversed(&targets), &mut leads_to_sight, |_, _| {});
        let is_risky = |&&(from, to): &&(ItemId, ItemId)| match (&data[from].kind, &data[to].kind) {
            (Kind::Number(wide), Kind::Number(narrow)) => {
                let cuts = wide.scale > narrow.scale
                    || wide.digits as i32 - wide.scale > narrow.digits as i32 - narrow.scale;
                self.forms[from.0] == Form::Bytes || (wide.is_signed && narrow.is_signed && cuts)
            }
            _ => false,
        };
        let mut may_receive = vec![false; targets.len()];
        for (_, to) in moves.iter().filter(is_risky) {
            may_receive[to.0] = true;
        }
        let matters =
            |item: usize| leads_to_sight[item] && data.items[item].section != Section::ReturnCode;
        dataflow::along(&targets, &mut may_receive, |item, passes_on| *passes_on &= matters(item));
        for item in (0..targets.len()).filter(|&item| may_receive[item] && matters(item)) {
            self.forms[item] = Form::Bytes;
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
        self.shared_records.contains(&record)
    }

    pub(crate) fn is_shared_file(&self, file: FileId) -> bool {
        self.shared_files.contains(&file)
    }

    pub(crate) fn is_recursive(&self, program: ProgramId) -> bool {
        self.recursive.contains(&program)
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
