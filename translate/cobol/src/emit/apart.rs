//! Modules for an application's project, with the types of copied records taken out to be shared.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::PathBuf;

use proc_macro2::TokenTree;
use quote::ToTokens;
use rekindle_base::files::{identity, stem};
use rekindle_base::job::Job;
use rekindle_base::source::Sources;
use rekindle_rust::declare::implementation;
use rekindle_rust::{Module, Names, build};
use syn::visit::Visit;
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Ident, ImplItem, Item};

use super::names::{Catalogue, RUNTIME_TYPES};
use super::{Emitter, Unit};
use crate::analysis::Storage;
use crate::checked::Program;
use crate::data::{Data, ItemId, Kind, ProgramId};
use crate::inventory::copybook_of;
use crate::member::Part;
use crate::member::{SharedRecord, SharedType};

/// A record that is in a copybook, or whose fields are.
pub(crate) struct Copied {
    pub record: ItemId,
    copybook: PathBuf,
    start: u32,
    /// The record's own name if the copybook gives it, else the copybook's.
    title: String,
    /// The program's comments on it.
    comments: Vec<String>,
}

/// The copied records of the first `count` programs. Each is left with only the copybook's comments.
pub(crate) fn copied_records(data: &mut Data, count: usize, sources: &Sources) -> Vec<Copied> {
    let records: Vec<ItemId> =
        (0..count).flat_map(|id| data[ProgramId(id)].records.clone()).collect();
    let copied = |record: ItemId| {
        let file =
            copybook_of(data, record, sources).filter(|_| data[record].kind == Kind::Group)?;
        let (source, span) = (&sources[file], data[record].span);
        let is_whole = span.file == file;
        // Comments before a COPY come with the first entry that it brings.
        let first = if is_whole { record } else { *data[record].children.first()? };
        let start = if data[first].span.file == file { data[first].span.start } else { 0 };
        let mut comments =
            if is_whole { Vec::new() } else { std::mem::take(&mut data[record].comments) };
        let before = source.text.get(..start as usize).unwrap_or_default();
        let foreign = data[first].comments.iter().rposition(|line| !before.contains(line.trim()));
        comments.extend(data[first].comments.drain(..foreign.map_or(0, |last| last + 1)));
        let title = if is_whole { data[record].title().to_owned() } else { stem(&source.path) };
        Some(Copied { record, copybook: identity(&source.path), start, title, comments })
    };
    records.into_iter().filter_map(copied).collect()
}

/// The modules of one source, before they are printed.
pub(crate) struct Written {
    names: Catalogue,
    modules: BTreeMap<ProgramId, Module>,
}

impl Written {
    /// Writes the first `count` programs. None is the main one: a binary starts that.
    pub(crate) fn of(
        job: &mut Job,
        data: &Data,
        programs: &[Program],
        storage: &Storage,
        count: usize,
    ) -> Self {
        let unit = Unit::new(data, programs, storage, ProgramId(programs.len()));
        let mut modules = BTreeMap::new();
        for id in (0..count).map(ProgramId) {
            let outermost = data.nesting(id).last().unwrap_or(id);
            let module = modules.entry(outermost).or_insert_with(|| unit.empty_module(outermost));
            module.items.extend(Emitter::new(&unit, job, id).items());
        }
        unit.add_imports(&mut modules);
        Self { names: unit.names, modules }
    }

    /// `module_of` gives the name that an outermost program's module has in the project.
    pub(crate) fn parts(
        self,
        data: &Data,
        programs: &[Program],
        copied: &[Copied],
        main: Option<ProgramId>,
        module_of: &dyn Fn(ProgramId) -> String,
    ) -> Vec<Part> {
        let ids = || (0..programs.len()).map(ProgramId);
        let outermost = ids().filter(|&id| data[id].parent.is_none());
        let renamed = outermost
            .map(|id| (self.names.module(id).clone(), build::ident(&module_of(id))))
            .collect();
        let part = |(id, mut module): (ProgramId, Module)| {
            let is_inside = |inner: ProgramId| data.nesting(inner).last() == Some(id);
            let own = copied.iter().filter(|copied| is_inside(data[copied.record].program));
            let mut records = take_records(&mut module.items, own, data, &self.names);
            let mut paths =
                Paths { renamed: &renamed, imports: BTreeSet::new(), named: HashSet::new() };
            module.items.iter_mut().for_each(|item| paths.visit_item_mut(item));
            records.iter_mut().for_each(|record| {
                record.imports.retain(|(_, local)| paths.named.contains(&build::ident(local)))
            });
            let (name, mut callees) = (module_of(id), Vec::new());
            let callee = format!("Callee::of::<{name}::{}>()", self.names.program(id));
            callees.push(callee.clone());
            for (number, entry) in programs[id.0].entries.iter().enumerate().skip(1) {
                callees.push(format!("{callee}.entry({number}, {:?})", entry.name));
            }
            let start = (Some(id) == main).then(|| self.names.program(id).to_string());
            Part {
                module: name,
                printed: module.print(),
                start,
                callees,
                imports: paths.imports,
                records,
            }
        };
        self.modules.into_iter().map(part).collect()
    }
}

/// The type that an item declares, or gives methods to.
fn subject(item: &Item) -> Option<&Ident> {
    match item {
        Item::Struct(item) => Some(&item.ident),
        Item::Type(item) => Some(&item.ident),
        Item::Static(item) => Some(&item.ident),
        Item::Impl(item) => match &*item.self_ty {
            syn::Type::Path(kind) => kind.path.get_ident(),
            _ => None,
        },
        _ => None,
    }
}

/// Takes the types of the `copied` records out of a module's items.
fn take_records<'a>(
    items: &mut Vec<Item>,
    copied: impl Iterator<Item = &'a Copied>,
    data: &Data,
    names: &Catalogue,
) -> Vec<SharedRecord> {
    let mut places: HashMap<Ident, Vec<usize>> = HashMap::new();
    for (at, name) in items.iter().enumerate().filter_map(|(at, item)| Some((at, subject(item)?))) {
        places.entry(name.clone()).or_default().push(at);
    }
    let mut left: Vec<Option<Item>> = items.drain(..).map(Some).collect();
    let mut records = Vec::new();
    for copied in copied {
        let types = type_names(copied, data, names);
        let own: Vec<usize> =
            types.iter().filter_map(|(local, _)| places.get(local)).flatten().copied().collect();
        let renamed: HashMap<Ident, Ident> = types.iter().cloned().collect();
        let mut search =
            Search(&|name| places.contains_key(name) && !renamed.contains_key(name), false);
        own.iter().filter_map(|&at| left[at].as_ref()).for_each(|item| search.visit_item(item));
        // A condition that needs the program's alphabet is no other program's.
        if !search.1 {
            let imports = types
                .iter()
                .map(|(local, shared)| (shared.to_string(), local.to_string()))
                .collect();
            let taken = own.iter().filter_map(|&at| left[at].take()).collect();
            records.push(SharedRecord { imports, ..shared(copied, taken, &renamed, data) });
        }
    }
    items.extend(left.into_iter().flatten());
    records
}

/// Each type of a record: its name in the program, and the name that it has in any program.
fn type_names(copied: &Copied, data: &Data, names: &Catalogue) -> Vec<(Ident, Ident)> {
    let (mut scope, mut types) = (Names::reserving(RUNTIME_TYPES), Vec::new());
    let mut pending = vec![(copied.record, copied.title.as_str())];
    while let Some((id, above)) = pending.pop() {
        let name =
            data[id].name.as_deref().map(|name| if id == copied.record { above } else { name });
        if data[id].kind == Kind::Group || !data[id].has_storage() {
            let base = data[id].overlays.and_then(|base| data[base].name.as_ref());
            let unnamed =
                || base.map_or_else(|| format!("{above}-PART"), |base| format!("{base}-PARTS"));
            let title = name.map_or_else(unnamed, str::to_owned);
            types.push((names.kind(id).clone(), scope.kind(&title)));
        }
        pending.extend(data[id].children.iter().rev().map(|&child| (child, name.unwrap_or(above))));
    }
    types
}

fn shared(
    copied: &Copied,
    items: Vec<Item>,
    renamed: &HashMap<Ident, Ident>,
    data: &Data,
) -> SharedRecord {
    let (mut types, mut shape, mut comments) =
        (Vec::<SharedType>::new(), String::new(), copied.comments.clone());
    let view =
        data[copied.record].overlays.map(|base| format!("Another view of {}.", data[base].title()));
    for mut item in items {
        Rename(renamed).visit_item_mut(&mut item);
        let Some(name) = subject(&item).cloned() else { continue };
        if let Item::Impl(block) = item {
            let methods =
                block.items.into_iter().filter_map(|method| method_text(&name, method)).collect();
            types
                .last_mut()
                .into_iter()
                .zip([methods])
                .for_each(|(kind, methods)| kind.methods = methods);
            continue;
        }
        let mut bare = item.clone();
        Uncomment.visit_item_mut(&mut bare);
        shape += &bare.to_token_stream().to_string();
        let mut text = printed(item);
        if let Some(view) = view.as_ref().filter(|_| types.is_empty()) {
            text = text
                .split_inclusive('\n')
                .filter(|line| !line.trim_end().ends_with(view))
                .collect();
            comments.push(format!("{} is a{}", data[copied.record].title(), &view[1..]));
        }
        types.push(SharedType { name: name.to_string(), text, methods: Vec::new() });
    }
    let (copybook, shape) =
        (copied.copybook.clone(), xxhash_rust::xxh3::xxh3_128(shape.as_bytes()));
    SharedRecord {
        copybook,
        start: copied.start,
        shape,
        types,
        comments,
        ..SharedRecord::default()
    }
}

/// A method's name, and its lines as they stand in an `impl`.
fn method_text(owner: &Ident, method: ImplItem) -> Option<(String, String)> {
    let ImplItem::Fn(function) = &method else { return None };
    let name = function.sig.ident.to_string();
    let block = printed(implementation(owner, vec![method]));
    Some((name, block.split_once('\n')?.1.strip_suffix("}\n")?.to_owned()))
}

fn printed(item: Item) -> String {
    Module { items: vec![item], ..Module::default() }.print().text
}

struct Search<'a>(&'a dyn Fn(&Ident) -> bool, bool);

impl Visit<'_> for Search<'_> {
    fn visit_ident(&mut self, name: &Ident) {
        self.1 |= self.0(name);
    }
}

struct Rename<'a>(&'a HashMap<Ident, Ident>);

impl VisitMut for Rename<'_> {
    fn visit_ident_mut(&mut self, name: &mut Ident) {
        if let Some(new) = self.0.get(name) {
            *name = new.clone();
        }
    }

    fn visit_meta_list_mut(&mut self, list: &mut syn::MetaList) {
        let rename = |mut token: TokenTree| {
            if let TokenTree::Ident(name) = &mut token {
                self.visit_ident_mut(name);
            }
            token
        };
        list.tokens = std::mem::take(&mut list.tokens).into_iter().map(rename).collect();
    }
}

struct Uncomment;

impl VisitMut for Uncomment {
    fn visit_attributes_mut(&mut self, attributes: &mut Vec<Attribute>) {
        attributes.retain(|attribute| {
            !["doc", "comment"].iter().any(|kind| attribute.path().is_ident(kind))
        });
    }
}

/// Gives callees' modules their names in the project, and notes what the paths start with.
struct Paths<'a> {
    renamed: &'a HashMap<Ident, Ident>,
    imports: BTreeSet<String>,
    named: HashSet<Ident>,
}

impl Paths<'_> {
    fn callee(&mut self, module: &mut Ident) {
        if let Some(new) = self.renamed.get(module) {
            *module = new.clone();
        }
        self.imports.insert(module.to_string());
    }
}

impl VisitMut for Paths<'_> {
    fn visit_use_path_mut(&mut self, path: &mut syn::UsePath) {
        if let syn::UseTree::Path(module) = &mut *path.tree
            && path.ident == "super"
        {
            self.callee(&mut module.ident);
        }
    }

    fn visit_path_mut(&mut self, path: &mut syn::Path) {
        let mut segments = path.segments.iter_mut().map(|segment| &mut segment.ident);
        match (segments.next(), segments.next()) {
            (Some(first), Some(module)) if first == "super" => self.callee(module),
            (Some(first), _) if !self.named.contains(first) => _ = self.named.insert(first.clone()),
            _ => {}
        }
        visit_mut::visit_path_mut(self, path);
    }
}
