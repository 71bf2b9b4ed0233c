//! The data of a source: every item with its layout, and the files and names that refer to them.

mod declare;
mod format;
mod picture;
mod scope;

use std::collections::HashMap;
use std::ops::{Index, IndexMut};

use rekindle_base::diagnostic::{Diagnostic, Problem};
use rekindle_base::source::Span;
use rekindle_middle::summary::{MOST_STORAGE_BYTES, Parameter};
use rekindle_runtime::encoding::Charset;

use crate::ast;
use crate::conventions::Conventions;

pub(super) use declare::declare;
pub(super) use rekindle_middle::layout::{Kind, Number, Representation};
pub(super) use scope::{Scope, Symbol};

/// The largest record.
pub(super) const MOST_RECORD_BYTES: u64 = 256 << 20;

/// The room that a table of UNBOUNDED length has.
pub(super) const UNBOUNDED_BYTES: u64 = 64 << 20;

macro_rules! ids {
    ($($id:ident indexes $list:ident of $element:ty;)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(super) struct $id(pub usize);

        impl Index<$id> for Data {
            type Output = $element;

            fn index(&self, id: $id) -> &$element {
                &self.$list[id.0]
            }
        }

        impl IndexMut<$id> for Data {
            fn index_mut(&mut self, id: $id) -> &mut $element {
                &mut self.$list[id.0]
            }
        }
    )*};
}

ids! {
    ItemId indexes items of Item;
    FileId indexes files of File;
    ConditionId indexes conditions of ConditionName;
    ProgramId indexes scopes of Scope;
}

#[derive(Debug)]
pub(super) struct Data {
    pub conventions: &'static Conventions,
    pub items: Vec<Item>,
    pub files: Vec<File>,
    pub conditions: Vec<ConditionName>,
    pub scopes: Vec<Scope>,
    /// The literals that a code page has changed, each with that page.
    pub encoded: HashMap<Vec<u8>, Charset>,
}

#[derive(Clone, Debug)]
pub(super) struct Item {
    /// `None` for FILLER.
    pub name: Option<String>,
    pub span: Span,
    pub comments: Vec<String>,
    pub program: ProgramId,
    pub section: Section,
    pub parent: Option<ItemId>,
    pub children: Vec<ItemId>,
    pub kind: Kind,
    /// From the start of the record to the first occurrence.
    pub offset: u64,
    /// Of one occurrence.
    pub size: u64,
    pub occurs: Option<Occurs>,
    /// The sibling whose bytes this item is another view of.
    pub overlays: Option<ItemId>,
    /// A level 66 entry: a stretch of its parent, the record.
    pub is_renaming: bool,
    /// A group made to hold its first child, and room for a longer item that redefines that.
    pub only_gives_room: bool,
    pub value: Option<ast::Expr>,
    pub conditions: Vec<ConditionId>,
    pub is_global: bool,
    /// The name by which programs share it.
    pub external: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    Working,
    Local,
    /// Made by the translator, and set before each use.
    Temporary,
    /// Also BASED items: neither has storage of its own.
    Linkage,
    File(FileId),
    ReturnCode,
}

#[derive(Clone, Debug)]
pub(super) struct Occurs {
    pub most: u64,
    pub depending: Option<ItemId>,
    /// Each key, and whether it descends.
    pub keys: Vec<(ItemId, bool)>,
    pub indexes: Vec<ItemId>,
}

/// A level 88 entry.
#[derive(Debug)]
pub(super) struct ConditionName {
    pub item: ItemId,
    pub syntax: ast::ConditionName,
}

#[derive(Debug)]
pub(super) struct File {
    pub program: ProgramId,
    pub control: ast::FileControl,
    /// Without its records.
    pub description: ast::FileDescription,
    pub records: Vec<ItemId>,
    pub linage_counter: Option<ItemId>,
}

impl Item {
    pub(super) fn new(
        program: ProgramId,
        name: Option<&str>,
        kind: Kind,
        size: u64,
        span: Span,
    ) -> Self {
        Self {
            name: name.map(str::to_owned),
            span,
            comments: Vec::new(),
            program,
            section: Section::Working,
            parent: None,
            children: Vec::new(),
            kind,
            offset: 0,
            size,
            occurs: None,
            overlays: None,
            is_renaming: false,
            only_gives_room: false,
            value: None,
            conditions: Vec::new(),
            is_global: false,
            external: None,
        }
    }

    /// The bytes of all its occurrences.
    pub(super) fn extent(&self) -> u64 {
        self.size.saturating_mul(self.occurs.as_ref().map_or(1, |occurs| occurs.most))
    }

    pub(super) fn title(&self) -> &str {
        self.name.as_deref().unwrap_or("FILLER")
    }

    /// Whether it is a field of its parent, rather than another view of some.
    pub(super) fn has_storage(&self) -> bool {
        self.overlays.is_none() && !self.is_renaming
    }

    /// It redefines another member of its group, which therefore has a method that views it.
    pub(super) fn is_member_overlay(&self) -> bool {
        self.overlays.is_some() && self.parent.is_some()
    }
}

impl Data {
    pub(super) fn new(conventions: &'static Conventions) -> Self {
        Self {
            conventions,
            items: Vec::new(),
            files: Vec::new(),
            conditions: Vec::new(),
            scopes: Vec::new(),
            encoded: HashMap::new(),
        }
    }

    pub(super) fn as_parameter(&self, id: ItemId, is_by_value: bool) -> Parameter {
        let item = &self[id];
        Parameter {
            name: item.title().to_owned(),
            kind: item.kind.clone(),
            size: item.size,
            is_by_value,
        }
    }

    /// `item` and all that is under it, each before its members.
    pub(super) fn family(&self, item: ItemId) -> Vec<ItemId> {
        let mut family = Vec::new();
        let mut pending = vec![item];
        while let Some(item) = pending.pop() {
            family.push(item);
            pending.extend(self[item].children.iter().rev());
        }
        family
    }

    /// The records that take up memory of their own.
    pub(super) fn stored_records(&self) -> impl Iterator<Item = &Item> {
        let records = self.scopes.iter().flat_map(|scope| &scope.records).map(|&id| &self[id]);
        records.filter(|record| record.overlays.is_none() && record.section != Section::Linkage)
    }

    /// The item that the source has where `id` is.
    pub(super) fn as_written(&self, id: ItemId) -> ItemId {
        if self[id].only_gives_room { self.as_written(self[id].children[0]) } else { id }
    }

    /// An error at the record that takes the run unit past its limit of storage, if one does.
    pub(super) fn excess_storage(&self) -> Option<Diagnostic> {
        let mut total = 0;
        let mut shared = std::collections::HashSet::new();
        let last = self.stored_records().find(|record| {
            if record.external.as_ref().is_none_or(|name| shared.insert(name)) {
                total = record.extent().saturating_add(total);
            }
            total > MOST_STORAGE_BYTES
        })?;
        let most = MOST_STORAGE_BYTES >> 30;
        let message = format!("this takes the programs' data over the limit of {most} GB");
        Some(Problem::Storage.error(last.span, message))
    }

    pub(super) fn add(&mut self, item: Item) -> ItemId {
        self.items.push(item);
        ItemId(self.items.len() - 1)
    }

    /// Adds an item that stands alone in its program.
    pub(super) fn add_record(&mut self, item: Item) -> ItemId {
        let program = item.program;
        let id = self.add(item);
        self[program].records.push(id);
        id
    }

    /// `item`, then each group that holds it.
    pub(super) fn ancestry(&self, item: ItemId) -> impl Iterator<Item = ItemId> {
        std::iter::successors(Some(item), |&item| self[item].parent)
    }

    /// The record whose storage holds `item`.
    pub(super) fn root(&self, item: ItemId) -> ItemId {
        let record = self.ancestry(item).last().unwrap_or(item);
        self[record].overlays.unwrap_or(record)
    }

    /// The tables that `item` is or lies in, outermost first.
    pub(super) fn dimensions(&self, item: ItemId) -> Vec<ItemId> {
        let mut tables: Vec<_> =
            self.ancestry(item).filter(|&id| self[id].occurs.is_some()).collect();
        tables.reverse();
        tables
    }

    /// The table of variable length that ends `group`, with the item that gives its count.
    pub(super) fn variable_tail(&self, group: ItemId) -> Option<(ItemId, ItemId)> {
        let last = *self[group].children.iter().rfind(|&&child| self[child].has_storage())?;
        match &self[last].occurs {
            Some(occurs) => occurs.depending.map(|count| (last, count)),
            None => self.variable_tail(last),
        }
    }

    /// Whether two items may have a byte in common.
    pub(super) fn overlap(&self, a: ItemId, b: ItemId) -> bool {
        let reach = |item: ItemId| {
            let outermost = &self[self.dimensions(item).first().copied().unwrap_or(item)];
            outermost.offset..outermost.offset + outermost.extent().max(1)
        };
        self.root(a) == self.root(b)
            && reach(a).start < reach(b).end
            && reach(b).start < reach(a).end
    }
}
