//! `IMAGE` and `DATA`, as constants.

use quote::quote;
use rekindle_rust::{Mentions, build};
use syn::visit::Visit;
use syn::{Item, parse_quote};

use super::locals::Usage;
use super::typed::plain_float;
use super::{Emitter, quoted};
use crate::basic::syntax::ast::{Datum, Declaration, Statement};

impl Emitter<'_> {
    /// The `IMAGE`s and the `DATA` that are used.
    pub(super) fn constants(&self, usages: &[Usage], code: &syn::ItemImpl) -> Vec<Item> {
        let mentions = Mentions::of([code], Visit::visit_item_impl);
        let (mut items, mut data) = (Vec::new(), Vec::new());
        for line in &self.analysis.checked.lines {
            let name = format!("IMAGE_{}", line.number);
            match &line.statement {
                Statement::Declaration(Declaration::Image(format)) if mentions.has(&name) => {
                    let (name, format) = (build::ident(&name), quoted(format));
                    let kind = if is_bytes(&format) { quote!(&[u8]) } else { quote!(&str) };
                    items.push(parse_quote!(const #name: #kind = #format;));
                }
                Statement::Declaration(Declaration::Data(all)) => {
                    let all = build::borrow(build::array(all.iter().map(datum)));
                    data.push(build::tuple([build::int(line.number.into()), all]));
                }
                _ => {}
            }
        }
        if usages.iter().any(|usage| usage.contains_key("data")) {
            let mut constant: syn::ItemConst = parse_quote!(
                const DATA: &[(u16, &[Datum])] = &[];
            );
            *constant.expr = build::borrow(build::array(data));
            let kinds = Mentions::of([&constant], Visit::visit_item_const);
            items.splice(..0, kinds.import("Datum", "Bytes Number Quoted"));
            items.push(Item::Const(constant));
        }
        items
    }
}

fn is_bytes(literal: &syn::Expr) -> bool {
    matches!(literal, syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::ByteStr(_), .. }))
}

fn datum(datum: &Datum) -> syn::Expr {
    match datum {
        Datum::Number(numeral) => {
            build::call("Number", [build::float(plain_float(numeral).unwrap_or(numeral.value))])
        }
        Datum::Text(text) => {
            let literal = quoted(text);
            build::call(if is_bytes(&literal) { "Bytes" } else { "Quoted" }, [literal])
        }
    }
}
