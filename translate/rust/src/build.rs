//! Constructors for `syn` nodes.
//!
//! `quote!(#a * c)` loses the precedence of `a`, and parsing tokens is slow. These keep the tree
//! as it is built, and the printer adds whatever parentheses it needs.

use proc_macro2::{Literal, Span};
use syn::visit::Visit;
use syn::{BinOp, Expr, Ident, Lit, Pat, Stmt, UnOp, parse_quote, token};

/// `name` must already be valid; names from the source go through [`Names`](super::Names).
pub fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// A path such as `self` or `Mode::Input`.
pub fn path(text: &str) -> Expr {
    path_expression(path_of(text))
}

pub(crate) fn path_of(text: &str) -> syn::Path {
    let segments = text.split("::").map(|name| syn::PathSegment::from(ident(name))).collect();
    syn::Path { leading_colon: None, segments }
}

pub(crate) fn path_expression(path: syn::Path) -> Expr {
    Expr::Path(syn::ExprPath { attrs: Vec::new(), qself: None, path })
}

pub fn variable(name: &Ident) -> Expr {
    Expr::Path(syn::ExprPath { attrs: Vec::new(), qself: None, path: name.clone().into() })
}

fn literal(lit: Lit) -> Expr {
    Expr::Lit(syn::ExprLit { attrs: Vec::new(), lit })
}

/// An integer, with its digits in threes once there are more than five.
pub fn int(value: i128) -> Expr {
    let mut digits = value.unsigned_abs().to_string();
    if digits.len() > 5 {
        (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, '_'));
    }
    let magnitude = literal(Lit::Int(syn::LitInt::new(&digits, Span::call_site())));
    if value < 0 { negative(magnitude) } else { magnitude }
}

/// A finite float.
pub fn float(value: f64) -> Expr {
    let digits = format!("{:?}", value.abs());
    let magnitude = literal(Lit::Float(syn::LitFloat::new(&digits, Span::call_site())));
    if value < 0.0 { negative(magnitude) } else { magnitude }
}

pub fn boolean(value: bool) -> Expr {
    literal(Lit::Bool(syn::LitBool::new(value, Span::call_site())))
}

pub fn string(text: &str) -> Expr {
    literal(Lit::Str(syn::LitStr::new(text, Span::call_site())))
}

pub fn byte(value: u8) -> Expr {
    literal(Lit::new(Literal::byte_character(value)))
}

pub fn byte_string(bytes: &[u8]) -> Expr {
    literal(Lit::new(Literal::byte_string(bytes)))
}

/// A string literal where the bytes are printable text, else a byte string.
pub fn text(bytes: &[u8]) -> Expr {
    match std::str::from_utf8(bytes) {
        Ok(text) if !text.contains(|c: char| c.is_control() && !"\t\n\r".contains(c)) => {
            string(text)
        }
        _ => byte_string(bytes),
    }
}

pub fn field(base: Expr, name: &Ident) -> Expr {
    let (base, member) = (Box::new(base), syn::Member::Named(name.clone()));
    Expr::Field(syn::ExprField {
        attrs: Vec::new(),
        base,
        dot_token: token::Dot::default(),
        member,
    })
}

/// `self.name`.
pub fn own(name: &str) -> Expr {
    field(path("self"), &ident(name))
}

pub fn index(base: Expr, index: Expr) -> Expr {
    let (expr, index, bracket_token) = (Box::new(base), Box::new(index), token::Bracket::default());
    Expr::Index(syn::ExprIndex { attrs: Vec::new(), expr, bracket_token, index })
}

pub fn call(function: &str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    call_of(path(function), arguments)
}

pub fn call_of(function: Expr, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    Expr::Call(syn::ExprCall {
        attrs: Vec::new(),
        func: Box::new(function),
        paren_token: token::Paren::default(),
        args: arguments.into_iter().collect(),
    })
}

pub fn method(receiver: Expr, name: &str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    Expr::MethodCall(syn::ExprMethodCall {
        attrs: Vec::new(),
        receiver: Box::new(receiver),
        dot_token: token::Dot::default(),
        method: ident(name),
        turbofish: None,
        paren_token: token::Paren::default(),
        args: arguments.into_iter().collect(),
    })
}

/// `receiver.name::<kind>(arguments)`.
pub fn method_of(
    receiver: Expr,
    name: &str,
    kind: &syn::Type,
    arguments: impl IntoIterator<Item = Expr>,
) -> Expr {
    let mut call = method(receiver, name, arguments);
    if let Expr::MethodCall(call) = &mut call {
        call.turbofish = Some(parse_quote!(::<#kind>));
    }
    call
}

/// `expression?`.
pub fn attempt(expression: Expr) -> Expr {
    let (expr, question_token) = (Box::new(expression), token::Question::default());
    Expr::Try(syn::ExprTry { attrs: Vec::new(), expr, question_token })
}

fn reference(expression: Expr, mutability: Option<token::Mut>) -> Expr {
    let (expr, and_token) = (Box::new(expression), token::And::default());
    Expr::Reference(syn::ExprReference { attrs: Vec::new(), and_token, mutability, expr })
}

pub fn borrow(expression: Expr) -> Expr {
    reference(expression, None)
}

pub fn borrow_mut(expression: Expr) -> Expr {
    reference(expression, Some(token::Mut::default()))
}

fn unary(op: UnOp, operand: Expr) -> Expr {
    Expr::Unary(syn::ExprUnary { attrs: Vec::new(), op, expr: Box::new(operand) })
}

pub fn deref(expression: Expr) -> Expr {
    unary(UnOp::Deref(token::Star::default()), expression)
}

pub(crate) fn logical_not(test: Expr) -> Expr {
    unary(UnOp::Not(token::Not::default()), test)
}

/// `Ok(())`.
pub fn ok() -> Expr {
    call("Ok", [tuple([])])
}

/// `match value { arms }`.
pub(crate) fn choice(value: Expr, arms: Vec<syn::Arm>) -> Expr {
    Expr::Match(syn::ExprMatch {
        attrs: Vec::new(),
        match_token: token::Match::default(),
        expr: Box::new(value),
        brace_token: token::Brace::default(),
        arms,
    })
}

pub fn negative(expression: Expr) -> Expr {
    match expression {
        Expr::Unary(syn::ExprUnary { op: UnOp::Neg(_), expr, .. }) => *expr,
        _ => unary(UnOp::Neg(token::Minus::default()), expression),
    }
}

/// `left operator right`, for any binary or compound assignment operator written as in Rust.
pub fn binary(left: Expr, operator: &str, right: Expr) -> Expr {
    let op = match operator {
        "+" => BinOp::Add(token::Plus::default()),
        "-" => BinOp::Sub(token::Minus::default()),
        "*" => BinOp::Mul(token::Star::default()),
        "/" => BinOp::Div(token::Slash::default()),
        "==" => BinOp::Eq(token::EqEq::default()),
        "!=" => BinOp::Ne(token::Ne::default()),
        "<" => BinOp::Lt(token::Lt::default()),
        ">" => BinOp::Gt(token::Gt::default()),
        "<=" => BinOp::Le(token::Le::default()),
        ">=" => BinOp::Ge(token::Ge::default()),
        "+=" => BinOp::AddAssign(token::PlusEq::default()),
        "-=" => BinOp::SubAssign(token::MinusEq::default()),
        _ => {
            syn::parse_str(operator).unwrap_or_else(|_| unreachable!("`{operator}` is no operator"))
        }
    };
    operation(left, op, right)
}

fn operation(left: Expr, op: BinOp, right: Expr) -> Expr {
    Expr::Binary(syn::ExprBinary {
        attrs: Vec::new(),
        left: Box::new(left),
        op,
        right: Box::new(right),
    })
}

/// Chains to the left, so that `a && (b && c)` needs no parentheses.
fn chain(left: Expr, op: BinOp, right: Expr) -> Expr {
    match right {
        Expr::Binary(inner) if inner.op == op => {
            operation(chain(left, op, *inner.left), op, *inner.right)
        }
        _ => operation(left, op, right),
    }
}

pub fn and(left: Expr, right: Expr) -> Expr {
    chain(left, BinOp::And(token::AndAnd::default()), right)
}

pub fn or(left: Expr, right: Expr) -> Expr {
    chain(left, BinOp::Or(token::OrOr::default()), right)
}

/// The opposite test, with the negation pushed inward.
pub fn not(test: Expr) -> Expr {
    const OPPOSITES: [[&str; 2]; 4] =
        [["is_some", "is_none"], ["is_eq", "is_ne"], ["is_lt", "is_ge"], ["is_gt", "is_le"]];
    match test {
        Expr::Unary(syn::ExprUnary { op: UnOp::Not(_), expr, .. }) => *expr,
        Expr::Lit(syn::ExprLit { lit: Lit::Bool(value), .. }) => boolean(!value.value),
        Expr::Binary(mut test) => {
            test.op = match test.op {
                BinOp::And(_) => return or(not(*test.left), not(*test.right)),
                BinOp::Or(_) => return and(not(*test.left), not(*test.right)),
                BinOp::Eq(_) => BinOp::Ne(token::Ne::default()),
                BinOp::Ne(_) => BinOp::Eq(token::EqEq::default()),
                BinOp::Lt(_) => BinOp::Ge(token::Ge::default()),
                BinOp::Ge(_) => BinOp::Lt(token::Lt::default()),
                BinOp::Gt(_) => BinOp::Le(token::Le::default()),
                BinOp::Le(_) => BinOp::Gt(token::Gt::default()),
                _ => return unary(UnOp::Not(token::Not::default()), Expr::Binary(test)),
            };
            Expr::Binary(test)
        }
        Expr::MethodCall(mut call)
            if has_arguments(&call.receiver)
                && let Some([yes, no]) =
                    OPPOSITES.iter().find(|pair| pair.iter().any(|n| call.method == n)) =>
        {
            call.method = ident(if call.method == yes { no } else { yes });
            Expr::MethodCall(call)
        }
        _ => unary(UnOp::Not(token::Not::default()), test),
    }
}

/// A method that the source has named is only ever called on a path to data, which this is not.
fn has_arguments(receiver: &Expr) -> bool {
    match receiver {
        Expr::Try(attempt) => has_arguments(&attempt.expr),
        Expr::MethodCall(call) => !call.args.is_empty(),
        other => matches!(other, Expr::Call(_)),
    }
}

pub fn assign(place: Expr, value: Expr) -> Expr {
    let (left, right, eq_token) = (Box::new(place), Box::new(value), token::Eq::default());
    Expr::Assign(syn::ExprAssign { attrs: Vec::new(), left, eq_token, right })
}

/// `first..=last`.
pub fn through(first: Expr, last: Expr) -> Expr {
    range(first, syn::RangeLimits::Closed(token::DotDotEq::default()), last)
}

/// `first..end`.
pub fn until(first: Expr, end: Expr) -> Expr {
    range(first, syn::RangeLimits::HalfOpen(token::DotDot::default()), end)
}

fn range(start: Expr, limits: syn::RangeLimits, end: Expr) -> Expr {
    let (start, end) = (Some(Box::new(start)), Some(Box::new(end)));
    Expr::Range(syn::ExprRange { attrs: Vec::new(), start, limits, end })
}

pub fn tuple(elements: impl IntoIterator<Item = Expr>) -> Expr {
    let (elems, paren_token) = (elements.into_iter().collect(), token::Paren::default());
    Expr::Tuple(syn::ExprTuple { attrs: Vec::new(), paren_token, elems })
}

pub fn array(elements: impl IntoIterator<Item = Expr>) -> Expr {
    let (elems, bracket_token) = (elements.into_iter().collect(), token::Bracket::default());
    Expr::Array(syn::ExprArray { attrs: Vec::new(), bracket_token, elems })
}

/// `|parameters| body`.
pub fn closure(parameters: &[&str], body: Expr) -> Expr {
    let names: Vec<Ident> = parameters.iter().map(|name| ident(name)).collect();
    closure_of(&Vec::from_iter(&names), body)
}

pub(crate) fn closure_of(parameters: &[&Ident], body: Expr) -> Expr {
    let mut closure: syn::ExprClosure = parse_quote!(|#(#parameters),*| ());
    *closure.body = body;
    Expr::Closure(closure)
}

/// The test `let pattern = value`.
pub fn matches(pattern: Pat, value: Expr) -> Expr {
    let mut test: syn::ExprLet = parse_quote!(let _ = 0);
    (*test.pat, *test.expr) = (pattern, value);
    Expr::Let(test)
}

pub fn return_value(value: Option<Expr>) -> Expr {
    let (expr, return_token) = (value.map(Box::new), token::Return::default());
    Expr::Return(syn::ExprReturn { attrs: Vec::new(), return_token, expr })
}

pub fn block(mut stmts: Vec<Stmt>) -> syn::Block {
    // A statement takes hundreds of bytes, so spare room for more adds up.
    stmts.shrink_to_fit();
    syn::Block { brace_token: token::Brace::default(), stmts }
}

pub fn block_expression(statements: Vec<Stmt>) -> Expr {
    Expr::Block(syn::ExprBlock { attrs: Vec::new(), label: None, block: block(statements) })
}

/// `expression;`.
pub fn statement(expression: Expr) -> Stmt {
    Stmt::Expr(expression, Some(token::Semi::default()))
}

/// `let pattern = value;`.
pub fn bind(pat: Pat, value: Expr) -> Stmt {
    let (eq_token, expr) = (token::Eq::default(), Box::new(value));
    Stmt::Local(syn::Local {
        attrs: Vec::new(),
        let_token: token::Let::default(),
        modifiers: syn::LocalModifiers::default(),
        pat,
        init: Some(syn::LocalInit { eq_token, expr, diverge: None }),
        semi_token: token::Semi::default(),
    })
}

/// `fn` or `const` items and the like, with `body` put in place without parsing it again.
pub fn with_body(mut function: syn::ImplItemFn, body: Vec<Stmt>) -> syn::ImplItem {
    function.block = block(body);
    syn::ImplItem::Fn(function)
}

/// Whether `test` holds for `expression` or for any expression within it.
pub fn contains(expression: &Expr, test: &dyn Fn(&Expr) -> bool) -> bool {
    count(expression, test) > 0
}

fn count(expression: &Expr, test: &dyn Fn(&Expr) -> bool) -> usize {
    struct Counter<'a>(&'a dyn Fn(&Expr) -> bool, usize);
    impl Visit<'_> for Counter<'_> {
        fn visit_expr(&mut self, expression: &Expr) {
            self.1 += usize::from(self.0(expression));
            syn::visit::visit_expr(self, expression);
        }
    }
    let mut counter = Counter(test, 0);
    counter.visit_expr(expression);
    counter.1
}

/// How many `&&` and `||` an expression holds.
pub fn logical_operators(expression: &Expr) -> usize {
    count(
        expression,
        &|e| matches!(e, Expr::Binary(b) if matches!(b.op, BinOp::And(_) | BinOp::Or(_))),
    )
}

/// A statement that only evaluates `value`, or nothing if that can have no effect.
pub fn discard(value: Expr) -> Option<Stmt> {
    let acts = contains(&value, &|e| matches!(e, Expr::Call(_) | Expr::MethodCall(_)));
    acts.then(|| bind(parse_quote!(_), value))
}

/// The name of the method, if `expression` is `self.method(..)`.
pub fn own_method(expression: &Expr) -> Option<&Ident> {
    let Expr::MethodCall(call) = expression else { return None };
    matches!(&*call.receiver, Expr::Path(base) if base.path.is_ident("self"))
        .then_some(&call.method)
}

/// Whether an expression surely has the type `()`, so that it can be a bare `match` arm.
pub fn is_unit(expression: &Expr) -> bool {
    match expression {
        Expr::Assign(_) => true,
        Expr::Binary(compound) => matches!(compound.op, BinOp::AddAssign(_) | BinOp::SubAssign(_)),
        Expr::MethodCall(call) => call.method == "set",
        Expr::Try(attempt) => {
            let Expr::MethodCall(call) = &*attempt.expr else { return false };
            call.method == "display"
                || (call.args.is_empty() && own_method(&attempt.expr).is_some())
        }
        _ => false,
    }
}
