//! The macros behind COBOL records. Use them through `rekindle_runtime::cobol`.
//!
//! Every translated project builds this crate, so it has no dependencies.

#![forbid(unsafe_code)]

mod structure;

use proc_macro::{Delimiter, Group, Literal, TokenStream, TokenTree};
use structure::{Field, Misuse, Structure};

const COBOL: &str = "::rekindle_runtime::cobol";

/// Lays a struct out as the bytes of a COBOL group, so that it can be moved, compared and viewed.
///
/// Every field must be a `Record`. `#[value(..)]` on a field is its VALUE clause.
/// `#[view(name = Type)]` is a REDEFINES of it, and gives the methods `name` and `name_mut`.
#[proc_macro_attribute]
pub fn record(arguments: TokenStream, item: TokenStream) -> TokenStream {
    if let Some(argument) = arguments.into_iter().next() {
        return Misuse::new(&argument, "`#[record]` takes no arguments").report();
    }
    Structure::parse(item).map_or_else(Misuse::report, |structure| expand_record(&structure))
}

/// Gives a plain struct `Default`, from the `#[value(..)]` of each field, and `Initialize`.
/// It takes `#[view(..)]` as [`macro@record`] does.
#[proc_macro_derive(Storage, attributes(value, view))]
pub fn storage(item: TokenStream) -> TokenStream {
    Structure::parse(item).map_or_else(Misuse::report, |structure| expand_storage(&structure))
}

/// Where this crate's source was built from, so that the translator can carry a copy.
#[doc(hidden)]
#[proc_macro]
pub fn source_directory(_: TokenStream) -> TokenStream {
    TokenTree::from(Literal::string(env!("CARGO_MANIFEST_DIR"))).into()
}

fn expand_record(structure: &Structure) -> TokenStream {
    let name = &structure.name;
    let names = structure.fields.iter().map(|field| format!("{}: _,", field.name));
    // `Pod` is sound because the pattern names every field that the struct ends up with, each is
    // used as a `Record`, hence `Pod`, and `repr(C)` with an alignment of 1 leaves no padding.
    let mut reset = code(&format!("let Self {{ {} }} = self;", names.collect::<String>()));
    for field in &structure.fields {
        let place = code(&format!("&mut self.{},", field.name));
        reset.extend(match starting_value(field) {
            Some(value) => call(&format!("{COBOL}::support::preset"), join([place, value])),
            None => call(&format!("{COBOL}::Record::reset"), place),
        });
        reset.extend(code(";"));
    }
    let initialize = initialize(structure, |field| {
        format!("{COBOL}::Initialize::initialize(&mut self.{field});")
    });
    join([
        code("#[repr(C)] #[derive(Clone, Copy)]"),
        structure.without_helpers(),
        code(&format!(
            "const _: () = ::core::assert!(::core::mem::align_of::<{name}>() == 1);
            unsafe impl {COBOL}::support::Zeroable for {name} {{}}
            unsafe impl {COBOL}::support::Pod for {name} {{}}
            ::rekindle_runtime::__alphanumeric!([] {name});
            impl {COBOL}::Record for {name}"
        )),
        braces(join([code("#[inline] fn reset(&mut self)"), braces(reset)])),
        initialize,
        views(structure),
    ])
}

fn expand_storage(structure: &Structure) -> TokenStream {
    let mut fields = TokenStream::new();
    for field in &structure.fields {
        let value = match starting_value(field) {
            Some(value) => join([
                code(&format!("{COBOL}::support::Slot::<")),
                field.kind.clone(),
                call(">::EMPTY.fill", value),
            ]),
            None => code("::core::default::Default::default()"),
        };
        fields.extend([code(&format!("{}:", field.name)), value, code(",")]);
    }
    let body = braces(join([code("Self"), braces(fields)]));
    join([
        code(&format!("impl ::core::default::Default for {}", structure.name)),
        braces(join([code("fn default() -> Self"), body])),
        initialize(structure, |field| {
            format!("{COBOL}::support::Item(&mut self.{field}).initialize();")
        }),
        views(structure),
    ])
}

/// The methods for every `#[view(..)]`.
fn views(structure: &Structure) -> TokenStream {
    let mut methods = TokenStream::new();
    for Field { name: field, views, .. } in &structure.fields {
        for (name, kind) in views {
            for (suffix, lent) in [("", "&"), ("_mut", "&mut ")] {
                methods.extend([
                    code(&format!("#[doc = \"Another view of `{field}`.\"] #[inline] pub fn {name}{suffix}({lent}self) -> {lent}")),
                    kind.clone(),
                    braces(code(&format!("use {COBOL}::Record as _; self.{field}.view{suffix}()"))),
                ]);
            }
        }
    }
    join([code(&format!("impl {}", structure.name)), braces(methods)])
}

/// The `Initialize` impl, which passes over FILLER.
fn initialize(structure: &Structure, statement: impl Fn(&str) -> String) -> TokenStream {
    let names = structure.fields.iter().map(|field| field.name.as_str());
    let body: String = names.filter(|name| !name.starts_with('_')).map(statement).collect();
    code(&format!(
        "impl {COBOL}::Initialize for {} {{ #[inline] fn initialize(&mut self) {{ {body} }} }}",
        structure.name
    ))
}

/// The expression in `#[value(..)]`, wrapped when it says how it is to be stored.
fn starting_value(field: &Field) -> Option<TokenStream> {
    let tokens: Vec<TokenTree> = field.value.clone()?.into_iter().collect();
    if let [TokenTree::Ident(key), TokenTree::Punct(equals), value @ ..] = tokens.as_slice()
        && equals.as_char() == '='
    {
        let wrapper = match key.to_string().as_str() {
            "text" => "AsText",
            "number" => "AsNumber",
            _ => return field.value.clone(),
        };
        return Some(call(
            &format!("{COBOL}::support::{wrapper}"),
            value.iter().cloned().collect(),
        ));
    }
    field.value.clone()
}

fn code(text: &str) -> TokenStream {
    text.parse().expect("the macro's own code is balanced")
}

fn join<const N: usize>(parts: [TokenStream; N]) -> TokenStream {
    parts.into_iter().collect()
}

fn braces(inside: TokenStream) -> TokenStream {
    TokenTree::from(Group::new(Delimiter::Brace, inside)).into()
}

fn call(function: &str, arguments: TokenStream) -> TokenStream {
    join([code(function), TokenTree::from(Group::new(Delimiter::Parenthesis, arguments)).into()])
}
