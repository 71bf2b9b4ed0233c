//! Constructors for the types, attributes and declarations that a program has by the thousand.
//!
//! `parse_quote!` would do, but it turns every part into tokens and parses them again.

use proc_macro2::TokenStream;
use syn::punctuated::Punctuated;
use syn::{Attribute, Field, GenericArgument, Ident, ImplItem, Item, Type, parse_quote, token};

use super::build;

pub fn named(name: &Ident) -> Type {
    path_type(name.clone().into())
}

/// `path<arguments>`, or just the path if there are none.
pub(crate) fn with_arguments(
    mut path: syn::Path,
    arguments: &Punctuated<GenericArgument, token::Comma>,
) -> Type {
    if let Some(last) = path.segments.last_mut().filter(|_| !arguments.is_empty()) {
        last.arguments = syn::PathArguments::AngleBracketed(syn::AngleBracketedGenericArguments {
            colon2_token: None,
            lt_token: token::Lt::default(),
            // A copy has no spare room, which would be a kilobyte for each number.
            args: arguments.clone(),
            gt_token: token::Gt::default(),
        });
    }
    path_type(path)
}

fn path_type(path: syn::Path) -> Type {
    Type::Path(syn::TypePath { attrs: Vec::new(), qself: None, path })
}

fn attribute(meta: syn::Meta) -> Attribute {
    let (pound_token, bracket_token) = (token::Pound::default(), token::Bracket::default());
    Attribute { pound_token, style: syn::AttrStyle::Outer, bracket_token, meta }
}

/// `#[name = "text"]`.
pub fn text_attribute(name: &str, text: &str) -> Attribute {
    let (path, eq_token) = (build::ident(name).into(), token::Eq::default());
    attribute(syn::MetaNameValue { path, eq_token, value: build::string(text) }.into())
}

/// `#[name(tokens)]`.
pub fn list_attribute(name: &str, tokens: TokenStream) -> Attribute {
    let delimiter = syn::MacroDelimiter::Paren(token::Paren::default());
    attribute(syn::MetaList { path: build::ident(name).into(), delimiter, tokens }.into())
}

/// `pub name: kind` under `attrs`, or a private field if its name starts with an underscore.
pub fn field(mut attrs: Vec<Attribute>, name: &Ident, kind: Type) -> Field {
    attrs.shrink_to_fit();
    let vis = if name.to_string().starts_with('_') {
        syn::Visibility::Inherited
    } else {
        syn::Visibility::Public(token::Pub::default())
    };
    Field {
        attrs,
        vis,
        modifiers: syn::FieldModifiers::default(),
        ident: Some(name.clone()),
        colon_token: Some(token::Colon::default()),
        ty: kind,
        default: None,
    }
}

pub fn structure(attrs: Vec<Attribute>, name: &Ident, fields: Vec<Field>) -> Item {
    let named = fields.into_iter().collect();
    Item::Struct(syn::ItemStruct {
        attrs,
        vis: syn::Visibility::Public(token::Pub::default()),
        struct_token: token::Struct::default(),
        ident: name.clone(),
        generics: syn::Generics::default(),
        fields: syn::Fields::Named(syn::FieldsNamed {
            brace_token: token::Brace::default(),
            named,
        }),
        semi_token: None,
    })
}

pub fn implementation(name: &Ident, items: Vec<ImplItem>) -> Item {
    Item::Impl(syn::ItemImpl { items, ..parse_quote!(impl #name {}) })
}
