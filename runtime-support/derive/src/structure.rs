//! Reads a struct with named fields from tokens.

use proc_macro::{Delimiter, Group, Span, TokenStream, TokenTree};

pub struct Structure {
    pub name: String,
    pub fields: Vec<Field>,
    /// Attributes, visibility, `struct` and the name.
    head: Vec<TokenTree>,
    body_span: Span,
}

pub struct Field {
    pub name: String,
    pub kind: TokenStream,
    /// What stands between the parentheses of `#[value(..)]`.
    pub value: Option<TokenStream>,
    /// The name and type in each `#[view(..)]`.
    pub views: Vec<(String, TokenStream)>,
    /// The whole declaration but for those attributes.
    declaration: Vec<TokenTree>,
}

/// A wrong use of a macro.
pub struct Misuse {
    span: Span,
    message: &'static str,
}

impl Structure {
    pub fn parse(item: TokenStream) -> Result<Self, Misuse> {
        let tokens: Vec<TokenTree> = item.into_iter().collect();
        match tokens.as_slice() {
            [.., TokenTree::Ident(keyword), TokenTree::Ident(name), TokenTree::Group(body)]
                if keyword.to_string() == "struct" && body.delimiter() == Delimiter::Brace =>
            {
                let fields = declarations(body.stream()).into_iter().map(Field::parse);
                Ok(Self {
                    name: name.to_string(),
                    fields: fields.collect::<Result<_, _>>()?,
                    head: tokens[..tokens.len() - 1].to_vec(),
                    body_span: body.span(),
                })
            }
            _ => Err(Misuse {
                span: Span::call_site(),
                message: "expected a struct with named fields and no generic parameters",
            }),
        }
    }

    /// The struct as it was written, less its `#[value]` and `#[view]` attributes.
    pub fn without_helpers(&self) -> TokenStream {
        let fields = self.fields.iter().flat_map(|field| field.declaration.iter().cloned());
        let mut body = Group::new(Delimiter::Brace, fields.collect());
        body.set_span(self.body_span);
        self.head.iter().cloned().chain([body.into()]).collect()
    }
}

impl Field {
    fn parse(mut declaration: Vec<TokenTree>) -> Result<Self, Misuse> {
        let mut value = None;
        while let Some((at, inside)) = find_attribute(&declaration, "value") {
            if value.replace(inside).is_some() {
                return Err(Misuse::new(&declaration[at], "a field takes only one `#[value]`"));
            }
            declaration.drain(at - 1..=at);
        }
        let mut views = Vec::new();
        while let Some((at, inside)) = find_attribute(&declaration, "view") {
            match inside.into_iter().collect::<Vec<_>>().as_slice() {
                [TokenTree::Ident(name), equals, kind @ ..] if is(equals, '=') => {
                    views.push((name.to_string(), kind.iter().cloned().collect()))
                }
                _ => return Err(Misuse::new(&declaration[at], "expected `#[view(name = Type)]`")),
            }
            declaration.drain(at - 1..=at);
        }
        let Some(colon @ 1..) = declaration.iter().position(|token| is(token, ':')) else {
            return Err(Misuse { span: Span::call_site(), message: "expected a named field" });
        };
        let end = declaration.len() - usize::from(declaration.last().is_some_and(|t| is(t, ',')));
        Ok(Self {
            name: declaration[colon - 1].to_string(),
            kind: declaration[colon + 1..end].iter().cloned().collect(),
            value,
            views,
            declaration,
        })
    }
}

impl Misuse {
    pub fn new(token: &TokenTree, message: &'static str) -> Self {
        Self { span: token.span(), message }
    }

    pub fn report(self) -> TokenStream {
        let error = crate::code(&format!("::core::compile_error!({:?});", self.message));
        let place = |mut token: TokenTree| {
            token.set_span(self.span);
            token
        };
        error.into_iter().map(place).collect()
    }
}

/// Splits after each comma that is not between angle brackets.
fn declarations(body: TokenStream) -> Vec<Vec<TokenTree>> {
    let (mut all, mut current, mut depth) = (Vec::new(), Vec::new(), 0);
    for token in body {
        let ends_arrow = current.last().is_some_and(|last| is(last, '-'));
        depth += i32::from(is(&token, '<')) - i32::from(is(&token, '>') && !ends_arrow);
        let ends_field = depth == 0 && is(&token, ',');
        current.push(token);
        if ends_field {
            all.push(std::mem::take(&mut current));
        }
    }
    all.extend((!current.is_empty()).then_some(current));
    all
}

/// The place of the brackets of a `#[wanted(..)]`, and what its parentheses hold.
fn find_attribute(declaration: &[TokenTree], wanted: &str) -> Option<(usize, TokenStream)> {
    declaration.windows(2).zip(1..).find_map(|(pair, at)| {
        let [hash, TokenTree::Group(attribute)] = pair else { return None };
        match attribute.stream().into_iter().collect::<Vec<_>>().as_slice() {
            [TokenTree::Ident(name), TokenTree::Group(inside)]
                if is(hash, '#') && name.to_string() == wanted =>
            {
                Some((at, inside.stream()))
            }
            _ => None,
        }
    })
}

fn is(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}
