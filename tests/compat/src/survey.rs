//! Everything that code outside a crate can reach: by a path, or through a signature.

use std::collections::{HashSet, VecDeque};

use rustdoc_types::{
    Attribute, Crate, Enum, GenericArgs, GenericParamDefKind, Id, Impl, Item, ItemEnum, ItemKind,
    MacroKind, Struct, StructKind, Trait, Type, VariantKind, Visibility,
};

use crate::cargo::Crates;
use crate::listing::{Facts, IS};
use crate::signature::Writer;

/// Stands for the path of a type that has none, and for any path that it is given later.
const NO_PATH: &str = "::_::";
/// Code on stable Rust has no use for a bound on these.
const COMPILERS_TRAITS: [&str; 5] =
    ["Drop", "Freeze", "StructuralPartialEq", "TrivialClone", "UnsafeUnpin"];

#[derive(Clone, Copy)]
struct Found<'a> {
    krate: &'a Crate,
    item: &'a Item,
}

struct Survey<'a> {
    crates: &'a Crates,
    facts: Facts,
    /// The items whose members have been stated.
    described: HashSet<*const Item>,
    /// Types and traits that signatures name, whether or not they have a public path.
    mentioned: Vec<Found<'a>>,
}

pub fn public_api(crates: &Crates, name: &str) -> Facts {
    let mut survey =
        Survey { crates, facts: Facts::default(), described: HashSet::new(), mentioned: vec![] };
    let krate = &crates[name];
    let root = Found { krate, item: &krate.index[&krate.root] };
    let pathless = |found: Found| format!("{name}{NO_PATH}{}", found.name());

    // Breadth first, so that members are listed under their shortest path.
    let mut modules = VecDeque::from([(name.to_owned(), root)]);
    while let Some((path, module)) = modules.pop_front() {
        for (name, found) in survey.exports(&path, module) {
            let claim = survey.declaration(&name, found);
            survey.facts.state(&path, claim);
            if matches!(found.item.inner, ItemEnum::Module(_)) {
                modules.push_back((format!("{path}::{name}"), found));
            } else {
                survey.describe(&format!("{path}::{name}"), found);
                survey.describe(&pathless(found), found);
            }
        }
    }
    while let Some(found) = survey.mentioned.pop() {
        let is_alias = matches!(found.item.inner, ItemEnum::TypeAlias(_));
        let is_new = !survey.described.contains(&std::ptr::from_ref(found.item));
        if is_new && !is_alias {
            let claim = survey.declaration(found.name(), found);
            survey.facts.state(&pathless(found), claim);
            survey.describe(&pathless(found), found);
        }
    }
    survey.facts
}

impl<'a> Found<'a> {
    fn name(self) -> &'a str {
        self.item.name.as_deref().unwrap_or_default()
    }

    fn children(self, ids: &'a [Id]) -> impl Iterator<Item = &'a Item> {
        ids.iter().filter_map(|id| self.krate.index.get(id))
    }

    fn is_exhaustive(self) -> bool {
        !self.item.attrs.contains(&Attribute::NonExhaustive)
    }
}

impl<'a> Survey<'a> {
    /// The item, if it is in one of the workspace's crates.
    fn find(&self, krate: &'a Crate, id: Id) -> Option<Found<'a>> {
        if let Some(item) = krate.index.get(&id).filter(|item| item.crate_id == 0) {
            return Some(Found { krate, item });
        }
        let wanted = krate.paths.get(&id)?;
        let home = self.crates.get(wanted.path.first()?)?;
        let mut summaries = home.paths.iter();
        let (id, _) = summaries.find(|(_, it)| it.path == wanted.path && it.kind == wanted.kind)?;
        Some(Found { krate: home, item: home.index.get(id)? })
    }

    /// The public names in a module, in order.
    fn exports(&mut self, path: &str, module: Found<'a>) -> Vec<(String, Found<'a>)> {
        let ids = match &module.item.inner {
            ItemEnum::Module(inner) => &inner.items,
            ItemEnum::Enum(inner) => &inner.variants,
            _ => return Vec::new(),
        };
        let mut exports = Vec::new();
        for item in module.children(ids) {
            if item.visibility != Visibility::Public && !matches!(item.inner, ItemEnum::Variant(_))
            {
                continue;
            }
            let ItemEnum::Use(import) = &item.inner else {
                let found = Found { item, ..module };
                exports.push((found.name().to_owned(), found));
                continue;
            };
            match import.id.and_then(|id| self.find(module.krate, id)) {
                Some(source) if import.is_glob => exports.extend(self.exports(path, source)),
                Some(found) => exports.push((import.name.clone(), found)),
                None => {
                    let summary = import.id.and_then(|id| module.krate.paths.get(&id));
                    // Which macro `require` has for a feature depends on the build.
                    let is_macro = summary.is_some_and(|it| it.kind == ItemKind::Macro);
                    let kind = if is_macro { "macro" } else { "use" };
                    self.facts.state(path, format!("{kind} {}", import.name));
                }
            }
        }
        exports.sort_by(|one, other| one.0.cmp(&other.0));
        exports
    }

    fn declaration(&mut self, name: &str, found: Found<'a>) -> String {
        let mut writer = Writer::new(found.krate);
        let claim = declaration(&mut writer, name, found.item);
        self.follow(found.krate, writer);
        claim
    }

    fn follow(&mut self, krate: &'a Crate, writer: Writer) {
        for id in writer.mentioned {
            if let Some(found) = self.find(krate, id) {
                self.mentioned.push(found);
            }
        }
    }

    /// Notes the fields, variants, methods and traits of a type or a trait.
    fn describe(&mut self, path: &str, found: Found<'a>) {
        let mut writer = Writer::new(found.krate);
        let (mut claims, impls) = match &found.item.inner {
            ItemEnum::Struct(inner) => (fields(&mut writer, found, inner), &inner.impls),
            ItemEnum::Enum(inner) => (variants(&mut writer, found, inner), &inner.impls),
            // Nobody can implement or import a trait that has no path.
            ItemEnum::Trait(inner) if path.contains(NO_PATH) => (vec![], &inner.implementations),
            ItemEnum::Trait(inner) => {
                (trait_items(&mut writer, found, inner), &inner.implementations)
            }
            _ => return,
        };
        self.follow(found.krate, writer);
        for item in found.children(impls) {
            claims.extend(self.impl_claims(found, item));
        }
        let is_first_path = self.described.insert(found.item);
        for claim in claims {
            if is_first_path {
                self.facts.state(path, claim);
            } else {
                self.facts.imply(path, claim);
            }
        }
        let own_declaration = self.declaration(found.name(), found);
        self.facts.imply(path, own_declaration);
    }

    fn impl_claims(&mut self, owner: Found<'a>, item: &'a Item) -> Vec<String> {
        let ItemEnum::Impl(block) = &item.inner else { return Vec::new() };
        let target = match &block.for_ {
            Type::ResolvedPath(path) => self.find(owner.krate, path.id),
            _ => None,
        };
        // An impl is listed once: with its type, if that is ours.
        let is_elsewhere = target.is_some_and(|target| !std::ptr::eq(target.item, owner.item));
        let mut writer = Writer::new(owner.krate);
        let header = writer.impl_header(block);
        let mut named = writer.mentioned.iter().filter_map(|&id| self.find(owner.krate, id));
        let is_private = named.any(|found| found.item.visibility != Visibility::Public);
        if block.is_negative || block.blanket_impl.is_some() || is_elsewhere || is_private {
            return Vec::new();
        }

        let is_derived =
            block.is_synthetic || item.attrs.contains(&Attribute::AutomaticallyDerived);
        let is_general = target.is_some() && (is_derived || covers_the_whole_type(block));
        let mut claims = Vec::new();
        let members = owner.children(&block.items);
        if let Some(trait_) = &block.trait_ {
            let name = writer.path(trait_);
            let types = members.filter(|member| matches!(member.inner, ItemEnum::AssocType { .. }));
            let types: Vec<_> = types.map(|member| member_claim(&mut writer, member)).collect();
            if !types.is_empty() {
                claims.push(format!("{header} {{ {} }}", types.join("; ")));
            } else if !is_general || name.contains('<') {
                claims.push(header);
            } else if !COMPILERS_TRAITS.contains(&name.as_str()) {
                claims.push(format!("{IS}{name}"));
            }
        } else {
            for member in members.filter(|member| member.visibility == Visibility::Public) {
                let claim = member_claim(&mut writer, member);
                claims.push(if is_general { claim } else { format!("{claim} in {header}") });
            }
        }
        self.follow(owner.krate, writer);
        claims
    }
}

/// Whether the impl has no bounds, and fixes none of the type's parameters.
fn covers_the_whole_type(block: &Impl) -> bool {
    let Type::ResolvedPath(path) = &block.for_ else { return false };
    let argument_count = match path.args.as_deref() {
        Some(GenericArgs::AngleBracketed { args, .. }) => args.len(),
        _ => 0,
    };
    let mut parameters = block.generics.params.iter();
    let has_bounds = parameters.any(|parameter| {
        matches!(&parameter.kind, GenericParamDefKind::Type { bounds, .. } if !bounds.is_empty())
    });
    argument_count == block.generics.params.len()
        && !has_bounds
        && block.generics.where_predicates.is_empty()
}

fn member_claim(writer: &mut Writer, member: &Item) -> String {
    declaration(writer, member.name.as_deref().unwrap_or_default(), member)
}

fn declaration(writer: &mut Writer, name: &str, item: &Item) -> String {
    match &item.inner {
        ItemEnum::Module(_) => format!("mod {name}"),
        ItemEnum::Struct(inner) => format!("struct {name}{}", writer.parameters(&inner.generics)),
        ItemEnum::Enum(inner) => format!("enum {name}{}", writer.parameters(&inner.generics)),
        ItemEnum::Variant(_) => format!("variant {name}"),
        ItemEnum::Function(function) => writer.function(name, function),
        ItemEnum::Trait(inner) => {
            let parameters = writer.parameters(&inner.generics);
            format!("trait {name}{parameters}{}", writer.colon_bounds(&inner.bounds))
        }
        ItemEnum::TypeAlias(alias) => {
            let parameters = writer.parameters(&alias.generics);
            format!("type {name}{parameters} = {}", writer.type_(&alias.type_))
        }
        ItemEnum::AssocType { type_: Some(type_), .. } => {
            format!("type {name} = {}", writer.type_(type_))
        }
        ItemEnum::AssocType { bounds, .. } => format!("type {name}{}", writer.colon_bounds(bounds)),
        ItemEnum::Constant { type_, .. } | ItemEnum::AssocConst { type_, .. } => {
            format!("const {name}: {}", writer.type_(type_))
        }
        ItemEnum::Static(inner) => format!("static {name}: {}", writer.type_(&inner.type_)),
        ItemEnum::StructField(type_) => format!("field {name}: {}", writer.type_(type_)),
        ItemEnum::Macro(_) => format!("macro {name}"),
        ItemEnum::ProcMacro(inner) => match inner.kind {
            MacroKind::Bang => format!("macro {name}"),
            MacroKind::Attr => format!("attribute {name}"),
            MacroKind::Derive => format!("derive {name}({})", inner.helpers.join(", ")),
        },
        other => format!("{:?} {name}", other.item_kind()),
    }
}

fn fields(writer: &mut Writer, found: Found, structure: &Struct) -> Vec<String> {
    let ids: Vec<Id> = match &structure.kind {
        StructKind::Unit => Vec::new(),
        StructKind::Tuple(fields) => fields.iter().flatten().copied().collect(),
        StructKind::Plain { fields, .. } => fields.clone(),
    };
    let public = found.children(&ids).filter(|field| field.visibility == Visibility::Public);
    let mut claims: Vec<_> = public.map(|field| member_claim(writer, field)).collect();
    // A user can write such a struct out, so one more field would break that.
    if claims.len() == ids.len() && found.is_exhaustive() {
        claims.push(format!("has just {} fields", ids.len()));
    }
    claims
}

fn variants(writer: &mut Writer, found: Found, enumeration: &Enum) -> Vec<String> {
    let mut claims = Vec::new();
    for item in found.children(&enumeration.variants) {
        let ItemEnum::Variant(variant) = &item.inner else { continue };
        let ids: Vec<Id> = match &variant.kind {
            VariantKind::Plain => Vec::new(),
            VariantKind::Tuple(fields) => fields.iter().flatten().copied().collect(),
            VariantKind::Struct { fields, .. } => fields.clone(),
        };
        let mut claim = member_claim(writer, item);
        for field in found.children(&ids) {
            claim += &format!(", {}", member_claim(writer, field));
        }
        claims.push(claim);
    }
    if found.is_exhaustive() {
        claims.push(format!("has just {} variants", enumeration.variants.len()));
    }
    claims
}

fn trait_items(writer: &mut Writer, found: Found, trait_: &Trait) -> Vec<String> {
    let mut claims = Vec::new();
    let mut required = Vec::new();
    for item in found.children(&trait_.items) {
        claims.push(member_claim(writer, item));
        let has_default = match &item.inner {
            ItemEnum::Function(function) => function.has_body,
            ItemEnum::AssocConst { value, .. } => value.is_some(),
            _ => false,
        };
        if !has_default {
            required.push(item.name.as_deref().unwrap_or_default());
        }
    }
    // Only rekindle can implement a sealed trait, so it may ask for more.
    if !writer.colon_bounds(&trait_.bounds).contains("Sealed") {
        required.sort_unstable();
        claims.push(format!("requires just [{}]", required.join(", ")));
    }
    claims
}
