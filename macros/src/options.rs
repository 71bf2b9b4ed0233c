//! The `name = value` options.

use std::path::PathBuf;

use proc_macro::{Delimiter, Ident, TokenTree};
use rekindle_base::options::{Dialect, Format, Language};
use rekindle_project::embed::Invocation;

use crate::call::{flattened, is_mark};
use crate::{Misuse, inline};

const DIALECTS: [(&str, Dialect); 2] = [("gnucobol", Dialect::Gnucobol), ("nps", Dialect::Nps)];
const FORMATS: [(&str, Format); 2] = [("fixed", Format::Fixed), ("free", Format::Free)];
const TRUTHS: [(&str, bool); 2] = [("true", true), ("false", false)];

pub(crate) fn apply(key: &Ident, value: &TokenTree, call: &mut Invocation) -> Result<(), Misuse> {
    let (name, offered, options) = (key.to_string(), offered(call), &mut call.options);
    match name.as_str() {
        name if !offered.contains(&name) => {
            let message = format!("`{name}` is not an option here; there are {}", listed(offered));
            return Err(Misuse::new(key.span(), message));
        }
        "file" => call.files = paths(value)?,
        "include" => options.include = paths(value)?,
        "encoding" => options.encoding = Some(encoding(value)?),
        "charset" => options.charset = Some(encoding(value)?),
        "tab_width" => {
            let refusal = |_| Misuse::new(value.span(), "expected a number of columns");
            options.tab_width = Some(value.to_string().parse().map_err(refusal)?);
        }
        "define" => options.defines = strings(value, "`NAME` or `NAME=VALUE`")?,
        "screen" => options.screens = paths(value)?,
        "dialect" => options.dialect = Some(choice(value, DIALECTS)?),
        "format" => options.format = Some(choice(value, FORMATS)?),
        "ebcdic_order" => options.ebcdic_order = choice(value, TRUTHS)?,
        _ => options.debugging_lines = choice(value, TRUTHS)?,
    }
    Ok(())
}

fn offered(call: &Invocation) -> &'static [&'static str] {
    match call.options.language {
        Some(Language::Cobol) => &[
            "file",
            "include",
            "encoding",
            "charset",
            "tab_width",
            "dialect",
            "format",
            "debugging_lines",
            "ebcdic_order",
            "define",
        ],
        Some(Language::Jpl | Language::Chaprola) => &["file", "include", "encoding", "screen"],
        _ => &["file", "include", "encoding"],
    }
}

fn listed(words: &[&str]) -> String {
    format!("`{}`", words.join("`, `"))
}

fn encoding(value: &TokenTree) -> Result<String, Misuse> {
    let refusal = || Misuse::new(value.span(), "expected an encoding's name in quotes");
    inline::string(&value.to_string()).ok_or_else(refusal)
}

fn paths(value: &TokenTree) -> Result<Vec<PathBuf>, Misuse> {
    Ok(strings(value, "a path")?.into_iter().map(PathBuf::from).collect())
}

/// One string, or a list of them.
fn strings(value: &TokenTree, what: &str) -> Result<Vec<String>, Misuse> {
    let tokens = match value {
        TokenTree::Group(list) if list.delimiter() == Delimiter::Bracket => {
            flattened(list.stream())
        }
        single => vec![single.clone()],
    };
    let string = |token: &TokenTree| {
        let refusal =
            || Misuse::new(token.span(), format!("expected {what} in quotes, or a list of them"));
        inline::string(&token.to_string()).ok_or_else(refusal)
    };
    tokens.iter().filter(|token| !is_mark(token, ',')).map(string).collect()
}

/// One of two words, with or without quotes.
fn choice<T>(value: &TokenTree, choices: [(&str, T); 2]) -> Result<T, Misuse> {
    let written = value.to_string();
    let word = inline::string(&written).unwrap_or(written);
    let message = format!("expected `{}` or `{}`", choices[0].0, choices[1].0);
    let chosen = choices.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(&word));
    chosen.map(|(_, chosen)| chosen).ok_or_else(|| Misuse::new(value.span(), message))
}
