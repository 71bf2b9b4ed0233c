//! Reads a macro's input: the module, its source and its options.

use std::iter::Peekable;

use proc_macro::{Delimiter, Ident, Span, TokenStream, TokenTree};
use rekindle_base::options::Language;
use rekindle_project::embed::{Inline, Invocation};

use crate::{Misuse, inline, options};

const FORMS: &str =
    "write `mod name, \"source\"`, `mod name, file = \"path\"` or `mod name { source }`";

type Tokens = Peekable<std::vec::IntoIter<TokenTree>>;

pub(crate) struct Call {
    /// The attributes, the visibility, `mod` and the name, as they were written.
    pub declaration: TokenStream,
    /// What rustc underlines for a fault in the source.
    pub name: Span,
    pub invocation: Invocation,
}

impl Call {
    pub(crate) fn parse(input: TokenStream, mut invocation: Invocation) -> Result<Self, Misuse> {
        let mut tokens = flattened(input).into_iter().peekable();
        let (declaration, name) = declaration(&mut tokens)?;
        invocation.module = name.to_string().trim_start_matches("r#").to_owned();
        invocation.inline = source(&mut tokens, invocation.options.language)?;
        let mut seen = Vec::new();
        while let Some(token) = tokens.find(|token| !is_mark(token, ',')) {
            let (TokenTree::Ident(key), Some(_)) = (&token, tokens.next_if(|t| is_mark(t, '=')))
            else {
                return Err(Misuse::new(
                    token.span(),
                    format!("expected `option = value`; {FORMS}"),
                ));
            };
            if seen.contains(&key.to_string()) {
                let message = format!("`{key}` is given twice; a list is written `[\"a\", \"b\"]`");
                return Err(Misuse::new(key.span(), message));
            }
            seen.push(key.to_string());
            let Some(value) = tokens.next() else {
                return Err(Misuse::new(key.span(), format!("`{key}` has no value")));
            };
            options::apply(key, &value, &mut invocation)?;
            if let Some(extra) = tokens.next_if(|token| !is_mark(token, ',')) {
                return Err(Misuse::new(extra.span(), "expected `,`"));
            }
        }
        match (&invocation.inline, invocation.files.is_empty()) {
            (None, true) => Err(Misuse::new(name.span(), format!("there is no source; {FORMS}"))),
            (Some(_), false) => Err(Misuse::new(
                name.span(),
                "give either the source or `file`; `include` names folders of called programs",
            )),
            _ => Ok(Self { declaration, name: name.span(), invocation }),
        }
    }
}

fn declaration(tokens: &mut Tokens) -> Result<(TokenStream, Ident), Misuse> {
    let mut declaration = Vec::new();
    while let Some(token) = tokens.next() {
        let is_mod = matches!(&token, TokenTree::Ident(word) if word.to_string() == "mod");
        declaration.push(token);
        if is_mod && let Some(TokenTree::Ident(name)) = tokens.next() {
            declaration.push(name.clone().into());
            return Ok((declaration.into_iter().collect(), name));
        }
    }
    Err(Misuse::new(Span::call_site(), format!("expected `mod` and a name; {FORMS}")))
}

fn source(tokens: &mut Tokens, language: Option<Language>) -> Result<Option<Inline>, Misuse> {
    tokens.next_if(|token| is_mark(token, ','));
    let source = match tokens.peek() {
        Some(TokenTree::Group(braces)) if braces.delimiter() == Delimiter::Brace => {
            inline::unquoted(braces, language == Some(Language::Wpl))?
        }
        Some(TokenTree::Literal(literal)) => inline::quoted(literal)?,
        _ => return Ok(None),
    };
    tokens.next();
    Ok(Some(source))
}

/// The tokens, without the invisible groups that `macro_rules!` puts around its arguments.
pub(crate) fn flattened(stream: TokenStream) -> Vec<TokenTree> {
    let open = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            flattened(group.stream())
        }
        other => vec![other],
    };
    stream.into_iter().flat_map(open).collect()
}

pub(crate) fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}
