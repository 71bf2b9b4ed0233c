//! Structs, aliases, enums and statics.

use quote::quote;
use rekindle_middle::ir::Symbol;
use rekindle_rust::{Emitter, declare, marker};
use syn::{Attribute, Item, parse_quote};

use crate::build::{Declaration, Enum, Field, Struct, Value};

/// A declaration, and then an `impl` of its methods if it has any.
pub(super) fn items(emitter: &mut Emitter<'_>, declaration: &Declaration) -> Vec<Item> {
    let mut items = vec![item(emitter, declaration, declaration.comments())];
    let methods: Vec<_> =
        declaration.methods().iter().map(|&method| emitter.method(method)).collect();
    if !methods.is_empty() {
        items.push(declare::implementation(emitter.name(declaration.name()), methods));
    }
    items
}

pub(super) fn item(
    emitter: &mut Emitter<'_>,
    declaration: &Declaration,
    comments: &[String],
) -> Item {
    let name = emitter.name(declaration.name());
    let mut attributes = marker::documentation(comments);
    match declaration {
        Declaration::Static { kind, value, .. } => {
            let kind = emitter.kind(kind);
            let value = emitter.expression(value);
            parse_quote!(pub static #name: #kind = #value;)
        }
        Declaration::Alias { kind, .. } => {
            let kind = emitter.kind(kind);
            parse_quote!(#(#attributes)* pub type #name = #kind;)
        }
        Declaration::Struct(Struct { is_laid_out, fields, .. }) => {
            attributes.push(if *is_laid_out {
                parse_quote!(#[record])
            } else {
                declare::list_attribute("derive", quote!(Storage))
            });
            declare::structure(
                attributes,
                name,
                fields.iter().map(|one| field(emitter, one)).collect(),
            )
        }
        Declaration::Enum(Enum { variants, altered, .. }) => {
            let variants = variants.iter().map(|&variant: &Symbol| emitter.name(variant));
            let Some(altered) = altered else {
                return parse_quote!(#[derive(Clone, Copy, PartialEq)] pub enum #name { #(#variants),* });
            };
            let about = format!(" Where the GO TO in {altered} leads.");
            parse_quote!(#[doc = #about] #[derive(Default)] pub enum #name { #[default] #(#variants),* })
        }
    }
}

fn field(emitter: &mut Emitter<'_>, field: &Field) -> syn::Field {
    let var = &emitter.unit[field.var];
    let mut attributes = marker::remarks(&field.remarks);
    attributes.extend(marker::documentation(&var.comments));
    attributes.extend(field.value.as_ref().map(|value| value_attribute(emitter, value)));
    for view in &field.views {
        let name = emitter.name(view.getter);
        let kind = emitter.kind(&view.kind);
        attributes.extend(marker::remarks(&view.remarks));
        attributes.push(parse_quote!(#[view(#name = #kind)]));
    }
    declare::field(attributes, emitter.var_name(field.var), emitter.kind(&var.kind))
}

fn value_attribute(emitter: &mut Emitter<'_>, value: &Value) -> Attribute {
    let (setting, value) = match value {
        Value::Plain(value) => (quote!(), value),
        Value::Number(value) => (quote!(number =), value),
        Value::Text(value) => (quote!(text =), value),
    };
    let value = emitter.expression(value);
    declare::list_attribute("value", quote!(#setting #value))
}
