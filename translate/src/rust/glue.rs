//! Keeps the printer from breaking a line inside `self.record.field.method` or `method::<Type>`.
//!
//! It never breaks an identifier, so each of these goes to it as one. Invisible marks stand for the
//! punctuation meanwhile. They are escaped in literals and comments, so no text is taken for them.

use syn::visit_mut::{self, VisitMut};
use syn::{AngleBracketedGenericArguments, Expr, GenericArgument, Member, Type, token};

use super::build;

pub(super) const DOT: char = '\u{34f}';
pub(super) const OPEN: char = '\u{fe00}';
pub(super) const CLOSE: char = '\u{35c}';

pub(super) fn apply(file: &mut syn::File) {
    Glue.visit_file_mut(file);
}

/// Puts the punctuation back into printed text.
pub(super) fn dissolve(text: &str) -> String {
    text.replace(DOT, ".").replace(OPEN, "::<").replace(CLOSE, ">")
}

struct Glue;

impl VisitMut for Glue {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        visit_mut::visit_expr_mut(self, expression);
        match expression {
            Expr::Field(field) => {
                if let (Some(base), Member::Named(member)) = (word(&field.base), &field.member)
                    && let Some(member) = plain(member)
                {
                    *expression = build::path(&format!("{base}{DOT}{member}"));
                }
            }
            Expr::MethodCall(call) => {
                let Some(mut name) = plain(&call.method) else { return };
                if let Some(kind) = call.turbofish.as_ref().and_then(only_type) {
                    name = format!("{name}{OPEN}{kind}{CLOSE}");
                    (call.method, call.turbofish) = (build::ident(&name), None);
                }
                if let Some(base) = word(&call.receiver).filter(|_| call.turbofish.is_none()) {
                    *expression = Expr::Call(syn::ExprCall {
                        attrs: std::mem::take(&mut call.attrs),
                        func: Box::new(build::path(&format!("{base}{DOT}{name}"))),
                        paren_token: token::Paren::default(),
                        args: std::mem::take(&mut call.args),
                    });
                }
            }
            _ => {}
        }
    }
}

/// A raw identifier cannot be part of another.
fn plain(name: &syn::Ident) -> Option<String> {
    Some(name.to_string()).filter(|name| !name.starts_with("r#"))
}

fn word(expression: &Expr) -> Option<String> {
    let Expr::Path(path) = expression else { return None };
    plain(path.path.get_ident()?)
}

fn only_type(arguments: &AngleBracketedGenericArguments) -> Option<String> {
    match arguments.args.first().filter(|_| arguments.args.len() == 1)? {
        GenericArgument::Type(Type::Path(kind)) => plain(kind.path.get_ident()?),
        _ => None,
    }
}
