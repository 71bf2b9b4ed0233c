//! The Rust that builds a screen's form.

use rekindle_rust::{build, marker};
use syn::{Expr, Ident, Item, ItemFn, Pat, Stmt, parse_quote};

use super::{Field, Key, Screen};

/// Longer chains of calls are cut into statements, which rustc need not recurse through.
const LONGEST_CHAIN: usize = 60;

fn count(number: usize) -> Expr {
    build::int(number as i128)
}

fn strings(texts: &[String]) -> Expr {
    build::array(texts.iter().map(|text| build::string(text)))
}

impl Screen {
    /// `fn name(host: &Host) -> Form`, which needs `Host` and `form::Form` in scope.
    pub(crate) fn builder(&self, name: &Ident) -> Item {
        let mut form = build::call("Form::new", [build::path("host")]);
        if !self.picture.is_empty() {
            form = build::method(form, "picture", [strings(&self.picture)]);
        }
        if let Some(status) = &self.status {
            form = build::method(form, "status", [build::string(status)]);
        }
        if self.enter_transmits {
            form = build::method(form, "enter_transmits", []);
        }
        let mut body = self.imports();
        for (number, field) in (1..).zip(&self.fields) {
            if number % LONGEST_CHAIN == 0 {
                body.push(build::bind(parse_quote!(form), form));
                form = build::path("form");
            }
            form = build::method(form, "field", [field.builder()]);
        }
        body.push(Stmt::Expr(form, None));
        let mut function: ItemFn = parse_quote!(fn #name(host: &Host) -> Form {});
        function.attrs = marker::documentation(&self.comments);
        function.block.stmts = body;
        Item::Fn(function)
    }

    fn imports(&self) -> Vec<Stmt> {
        let used = [
            ("Colour", self.fields.iter().any(|field| field.colours != [None, None])),
            ("Field", !self.fields.is_empty()),
            ("Style", self.fields.iter().any(|field| field.style().is_some())),
        ];
        let names: Vec<_> =
            used.iter().filter(|used| used.1).map(|used| build::ident(used.0)).collect();
        match names.is_empty() {
            true => Vec::new(),
            false => vec![parse_quote!(use rekindle_runtime::form::{#(#names),*};)],
        }
    }
}

impl Field {
    fn builder(&self) -> Expr {
        let mut field = match self.origin {
            Some((row, column)) => build::call("Field::new", [row, column, self.length].map(count)),
            None => build::call("Field::off_screen", [count(self.length)]),
        };
        let mut calls: Vec<(&str, Vec<Expr>)> = Vec::new();
        calls.extend(self.name.iter().map(|name| ("named", vec![build::string(name)])));
        if self.occurrences > 1 {
            let direction = if self.is_across { "across" } else { "down" };
            calls.push((direction, vec![count(self.occurrences), count(self.distance)]));
        }
        calls.extend(self.decimals.map(|decimals| ("amount", vec![count(decimals)])));
        let date = if self.is_system_date { "system_date" } else { "date" };
        calls.extend(self.date_format.iter().map(|format| (date, vec![build::string(format)])));
        calls.extend(self.flags.iter().map(|flag| (*flag, Vec::new())));
        calls.extend(self.position.map(|position| ("bound_to", vec![count(position)])));
        calls.extend(self.style().map(|style| ("style", vec![style])));
        if !self.values.is_empty() {
            calls.push(("values", vec![strings(&self.values)]));
        }
        for (name, arguments) in calls {
            field = build::method(field, name, arguments);
        }
        field
    }

    /// A field that can be typed in is underlined, unless the file says how it looks.
    fn style(&self) -> Option<Expr> {
        let attributes = if self.is_open() && self.attributes.is_empty() {
            &["underline"]
        } else {
            &self.attributes[..]
        };
        let plain = build::path("Style::PLAIN");
        let mut style =
            attributes.iter().fold(plain.clone(), |style, name| build::method(style, name, []));
        for (method, colour) in ["foreground", "background"].into_iter().zip(self.colours) {
            if let Some(colour) = colour {
                style = build::method(style, method, [build::path(&format!("Colour::{colour}"))]);
            }
        }
        (style != plain).then_some(style)
    }
}

impl Key {
    /// The pattern for this key, which needs `form::Key` in scope.
    pub(crate) fn pattern(self) -> Pat {
        match self {
            Self::Named(name) => {
                let name = build::ident(name);
                parse_quote!(Key::#name)
            }
            Self::Function(number) => {
                let number = count(number.into());
                parse_quote!(Key::Function(#number))
            }
        }
    }
}
