//! Types for data items: structs for groups, aliases for overlays, and methods for level 88.

use proc_macro2::TokenStream;
use quote::quote;
use rekindle_rust::declare::{self, field, implementation, structure};
use rekindle_rust::flow;
use rekindle_rust::{build, marker};
use syn::{Attribute, Expr, Field, Ident, ImplItem, Item, Type, parse_quote};

use super::Emitter;
use crate::analysis::{Form, truth};
use crate::ast::Figurative;
use crate::checked::{Constant, Initial};
use crate::data::{ItemId, Kind, Number, Representation, Section};

fn number_type(number: Number, form: Form) -> Type {
    let sizes = [number.digits.into(), number.scale.into()];
    let sized = |name: &str| {
        declare::generic(name, [], sizes[..if number.scale == 0 { 1 } else { 2 }].iter().copied())
    };
    let signed = |name: &str| sized(&[if number.is_signed { "Signed" } else { "" }, name].concat());
    let named = |name: &str| declare::named(&build::ident(name));
    match number.representation {
        _ if form != Form::Bytes => sized(if number.is_signed { "Signed" } else { "Unsigned" }),
        Representation::Zoned { is_leading: false, is_separate: false } => signed("Zoned"),
        Representation::Zoned { is_leading, is_separate } => {
            let side = if is_leading { "Leading" } else { "Trailing" };
            let sign = named(&[side, if is_separate { "Separate" } else { "" }].concat());
            let [digits, scale] = sizes.map(build::int);
            parse_quote!(SignedZoned<#digits, #scale, #sign>)
        }
        Representation::Packed => signed("Packed"),
        Representation::UnsignedPacked => sized("Comp6"),
        Representation::Binary => signed("Binary"),
        Representation::NativeBinary => signed("NativeBinary"),
        Representation::Compact => sized("Compact"),
        Representation::Integer { bytes } => {
            let integer = format!("{}{}", if number.is_signed { 'i' } else { 'u' }, bytes * 8);
            declare::generic("Int", [named(&integer)], [])
        }
        Representation::Float { bytes } => named(if bytes == 4 { "Float" } else { "Double" }),
    }
}

impl Emitter<'_> {
    /// The type of one occurrence.
    fn element_type(&self, id: ItemId) -> Type {
        let (item, form) = (&self.unit.data[id], self.unit.storage.form(id));

        match &item.kind {
            Kind::Group if !item.is_renaming => declare::named(self.unit.names.kind(id)),
            Kind::Text { .. } if form == Form::Flag => parse_quote!(bool),
            Kind::Text { .. } | Kind::Group => declare::generic("Text", [], [item.size.into()]),
            Kind::EditedText { picture } => parse_quote!(edited_text!(#picture)),
            Kind::EditedNumber { picture, is_blank_when_zero, .. } => {
                let scope = &self.unit.data[item.program];
                let mut options =
                    Vec::from_iter(scope.decimal_comma.then(|| quote!(decimal_comma)));
                options.extend(
                    scope
                        .currency
                        .filter(|_| picture.contains('$'))
                        .map(build::byte)
                        .map(|sign| quote!(currency = #sign)),
                );
                options.extend(is_blank_when_zero.then(|| quote!(blank_when_zero)));
                parse_quote!(edited!(#picture #(, #options)*))
            }
            Kind::Number(number) => number_type(*number, form),
            Kind::IndexName if form == Form::Bytes => parse_quote!(Int<i32>),
            Kind::IndexName => parse_quote!(i64),
            Kind::Pointer => parse_quote!(Pointer),
            Kind::AnyLength => parse_quote!(Chars),
        }
    }

    /// The type of the whole item, with its occurrences.
    pub(super) fn item_type(&self, id: ItemId) -> Type {
        let (data, storage, element) = (self.unit.data, self.unit.storage, self.element_type(id));
        let whole = match &data[id].occurs {
            Some(occurs) => {
                let table = if storage.is_heap_table(id, data) { "HeapTable" } else { "Table" };
                declare::generic(table, [element], [occurs.most.into()])
            }
            None => element,
        };
        if storage.is_boxed(id, data) { declare::generic("Large", [whole], []) } else { whole }
    }

    /// The type through which an overlay is viewed.
    pub(super) fn view_type(&self, id: ItemId) -> Type {
        let name = self.unit.names.kind(id);
        if self.has_alias(id) { parse_quote!(#name) } else { self.item_type(id) }
    }

    fn has_alias(&self, id: ItemId) -> bool {
        let item = &self.unit.data[id];
        !item.has_storage()
            && !item.is_member_overlay()
            && (item.kind != Kind::Group || item.is_renaming)
    }

    /// A shared record that has a VALUE is the one field of a struct, which carries the value.
    pub(super) fn is_wrapped(&self, id: ItemId) -> bool {
        let item = &self.unit.data[id];
        let has_value = self.unit.values.contains_key(&id) || item.kind == Kind::IndexName;
        self.unit.storage.is_shared(id)
            && has_value
            && item.section != Section::Linkage
            && item.external.is_none()
    }

    pub(super) fn wrapper_name(&self, id: ItemId) -> Ident {
        self.unit.names.wrapper(self.unit.data, id)
    }

    pub(super) fn handle_type(&self, id: ItemId) -> Type {
        let record = match self.is_wrapped(id) {
            true => declare::named(&self.wrapper_name(id)),
            false => self.item_type(id),
        };
        declare::generic("Based", [record], [])
    }

    fn value_attribute(&self, id: ItemId) -> Option<Attribute> {
        let item = &self.unit.data[id];
        let value = |value: Expr| quote!(#value);
        let argument: TokenStream = match (self.unit.values.get(&id), &item.kind) {
            (None, Kind::IndexName) => quote!(1),
            (None, _) => return None,
            (Some(Initial::Number(literal)), Kind::EditedNumber { .. }) => {
                let number = super::number::literal(*literal);
                quote!(number = #number)
            }
            (Some(Initial::Number(literal)), _) => value(
                Some(*literal).filter(|literal| literal.units != 0).map(super::number::literal)?,
            ),
            (Some(Initial::Text(text)), _) if self.unit.storage.form(id) == Form::Flag => {
                value(truth(text, item.size)?.then(|| build::boolean(true))?)
            }
            (Some(Initial::Text(Constant::Figurative(Figurative::Space))), Kind::Text { .. }) => {
                return None;
            }
            (Some(Initial::Text(text)), Kind::Number(_)) => {
                let text = self.constant(text);
                quote!(text = #text)
            }
            (Some(Initial::Text(text)), _) => value(self.constant(text)),
        };
        Some(declare::list_attribute("value", argument))
    }

    /// The author's comments on an item, with those of its condition-names that are not methods.
    fn comments(&self, id: ItemId) -> Vec<String> {
        let (item, methods) = (&self.unit.data[id], &self.unit.tests);
        let inline = item.conditions.iter().filter(|condition| !methods.contains_key(condition));
        item.comments
            .iter()
            .chain(inline.flat_map(|&condition| &self.unit.data[condition].syntax.comments))
            .cloned()
            .collect()
    }

    /// The field for an item. A group's comments are on its struct.
    pub(super) fn item_field(&self, id: ItemId) -> Field {
        let mut attrs = if self.unit.data[id].kind == Kind::Group {
            Vec::new()
        } else {
            marker::documentation(&self.comments(id))
        };
        attrs.extend(self.value_attribute(id));
        field(attrs, self.unit.names.field(id), self.item_type(id))
    }

    /// The fields for those of `items` that have storage. A loop counter has none, so its comments
    /// go to the next field, or else are left in `comments`.
    pub(super) fn fields(
        &self,
        items: impl Iterator<Item = ItemId>,
        comments: &mut Vec<String>,
    ) -> Vec<Field> {
        let mut fields: Vec<Field> = Vec::new();
        for id in items {
            let item = &self.unit.data[id];
            if let Some(base) = item.overlays.filter(|_| item.is_member_overlay())
                && let Some(base) = fields
                    .iter_mut()
                    .rfind(|field| field.ident.as_ref() == Some(self.unit.names.field(base)))
            {
                let (name, kind) = (self.unit.names.field(id), self.item_type(id));
                if item.kind != Kind::Group {
                    base.attrs.extend(marker::remarks(&self.comments(id)));
                }
                base.attrs.push(parse_quote!(#[view(#name = #kind)]));
            }
            if !item.has_storage() {
                continue;
            }
            if self.unit.storage.form(id) == Form::Counter {
                comments.extend(self.comments(id));
                continue;
            }
            let mut field = self.item_field(id);
            field.attrs.splice(..0, marker::remarks(&std::mem::take(comments)));
            fields.push(field);
        }
        fields
    }

    /// Adds the types that an item and those under it need.
    pub(super) fn declare(&mut self, id: ItemId, items: &mut Vec<Item>) {
        let (data, item) = (self.unit.data, &self.unit.data[id]);
        let mut comments = self.comments(id);
        if let Some(base) = item.overlays.or(item.parent.filter(|_| item.is_renaming)) {
            comments.push(format!("Another view of {}.", data[base].title()));
        }
        if self.has_alias(id) {
            let (attrs, name, kind) =
                (marker::documentation(&comments), self.unit.names.kind(id), self.item_type(id));
            items.push(parse_quote!(#(#attrs)* pub type #name = #kind;));
        } else if item.kind == Kind::Group {
            let mut trailing = Vec::new();
            let fields = self.fields(item.children.iter().copied(), &mut trailing);
            comments.append(&mut trailing);
            let mut attrs = marker::documentation(&comments);
            attrs.push(if self.unit.storage.form(id) == Form::Bytes {
                parse_quote!(#[record])
            } else {
                declare::list_attribute("derive", quote!(Storage))
            });
            items.push(structure(attrs, self.unit.names.kind(id), fields));
            let methods = self.condition_methods(&item.children);
            items.extend(
                (!methods.is_empty()).then(|| implementation(self.unit.names.kind(id), methods)),
            );
            item.children.iter().for_each(|&child| self.declare(child, items));
        }
        if self.is_wrapped(id) {
            let value = field(
                self.value_attribute(id).into_iter().collect(),
                &build::ident("value"),
                self.item_type(id),
            );
            items.push(structure(
                vec![parse_quote!(#[record])],
                &self.wrapper_name(id),
                vec![value],
            ));
        }
    }

    /// The methods for the condition-names of `members`, on whatever has those as its fields.
    pub(super) fn condition_methods(&mut self, members: &[ItemId]) -> Vec<ImplItem> {
        let (unit, mut methods) = (self.unit, Vec::new());
        for &condition in members.iter().flat_map(|&member| &unit.data[member].conditions) {
            let Some(test) = unit.tests.get(&condition) else { continue };
            let (attrs, name) = (
                marker::documentation(&unit.data[condition].syntax.comments),
                unit.names.test(condition),
            );
            let body = vec![syn::Stmt::Expr(self.term(test), None)];
            methods.push(build::with_body(
                syn::ImplItemFn { attrs, ..parse_quote!(pub fn #name(&self) -> bool {}) },
                body,
            ));
            if let Some(store) =
                unit.setters.get(&condition).filter(|_| !self.is_flag(unit.data[condition].item))
            {
                let name = unit.names.setter(condition);
                self.place = None;
                let body = flow::structure(self.sequence(store)).statements;
                methods.push(build::with_body(parse_quote!(pub fn #name(&mut self) {}), body));
            }
        }
        methods
    }

    pub(super) fn is_flag(&self, item: ItemId) -> bool {
        self.unit.storage.form(item) == Form::Flag
    }
}
