//! Source that is written in the macro's call.

use proc_macro::{Group, Literal, Span, TokenStream, TokenTree};
use rekindle_project::embed::Inline;

use crate::Misuse;

/// The value of a string literal.
pub(crate) fn string(written: &str) -> Option<String> {
    syn::parse_str::<syn::LitStr>(written).ok().map(|literal| literal.value())
}

/// A string is taken as a file would be, but for the blanks that set its quotes on their own lines.
pub(crate) fn quoted(literal: &Literal) -> Result<Inline, Misuse> {
    let (written, span) = (literal.to_string(), literal.span());
    let text = string(&written).ok_or_else(|| Misuse::new(span, "expected a string"))?;
    // Escapes can make or hide line ends.
    let has_own_lines = written.matches('\n').count() == text.matches('\n').count();
    let (lines, skipped) = inner_lines(&text);
    Ok(Inline { text: lines.join("\n") + "\n", start: has_own_lines.then(|| start(span, skipped)) })
}

/// What stands between braces, without the indentation that its lines share.
///
/// Where `has_labels`, only a label starts in the first column. A program that is all at one
/// depth then has none, and keeps a blank.
pub(crate) fn unquoted(braces: &Group, has_labels: bool) -> Result<Inline, Misuse> {
    let span = braces.span();
    let written = span.source_text().filter(|text| same_tokens(text, braces)).ok_or_else(|| {
        Misuse::new(span, "the text of this source is not known here; put it in a string or a file")
    })?;
    let inside = written[1..written.len() - 1].replace("\r\n", "\n");
    let (mut lines, skipped) = inner_lines(&inside);
    // The columns of a line that a brace shares mean nothing.
    let first = (skipped == 0 && !lines.is_empty()).then(|| lines.remove(0).trim_start());
    let depth = |line: &&str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let depths = || lines.iter().filter(|line| !line.trim().is_empty()).map(depth);
    let margin = depths().min().unwrap_or(0);
    let blank = if has_labels && depths().all(|depth| depth == margin) { " " } else { "" };
    let first = first.map(|line| format!("{}{line}\n", if has_labels { " " } else { "" }));
    let rest = lines.iter().map(|line| match line.trim() {
        "" => "\n".to_owned(),
        _ => format!("{blank}{}\n", &line[margin..]),
    });
    let mut text: String = first.into_iter().chain(rest).collect();
    if !inside.trim_end_matches([' ', '\t']).ends_with('\n') {
        text.truncate(text.trim_end().len());
    }
    Ok(Inline { text, start: Some(start(span, skipped)) })
}

/// Whether `text` is what made `braces`. Another macro may have put other tokens between them.
fn same_tokens(text: &str, braces: &Group) -> bool {
    let letters = |tokens: TokenStream| tokens.to_string().replace(char::is_whitespace, "");
    text.starts_with('{')
        && text.ends_with('}')
        && text
            .parse()
            .is_ok_and(|own| letters(own) == letters(TokenTree::from(braces.clone()).into()))
}

/// The lines, without a blank first or last one, and how many were dropped at the start.
fn inner_lines(text: &str) -> (Vec<&str>, usize) {
    let mut lines: Vec<&str> = text.split('\n').collect();
    lines.pop_if(|last| last.trim().is_empty());
    let skipped = usize::from(lines.first().is_some_and(|first| first.trim().is_empty()));
    (lines.split_off(skipped), skipped)
}

fn start(span: Span, skipped: usize) -> (String, u32) {
    (span.file(), (span.line() + skipped) as u32)
}
