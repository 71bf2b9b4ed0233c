//! Prints items as text, turning markers into comments and a table of places.

use rekindle_base::source::Place;

use super::layout;
use super::marker::{self, Marker};

/// The text of some items, and where its statements came from.
#[derive(Debug, Default)]
pub struct Printed {
    pub text: String,
    /// In rising order. Each holds until the next.
    pub places: Vec<Mapping>,
    /// Where the text's heading and its imports from the runtime end.
    pub imports_end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mapping {
    /// From 1, as rustc counts.
    pub line: usize,
    pub column: usize,
    pub place: Option<Place>,
}

pub fn items(items: Vec<syn::Item>) -> Printed {
    items_after(String::new(), items)
}

/// The lines of a method, as they stand in an `impl`.
pub fn method(method: syn::ImplItem) -> String {
    let block =
        items(vec![crate::declare::implementation(&crate::build::ident("Owner"), vec![method])])
            .text;
    let lines: Vec<&str> = block.split_inclusive('\n').collect();
    lines[1..lines.len() - 1].concat()
}

/// Prints `items` after the whole lines in `heading`.
pub fn items_after(heading: String, items: Vec<syn::Item>) -> Printed {
    let file = syn::File { shebang: None, frontmatter: None, attrs: Vec::new(), items };
    let raw = prettyplease::unparse(&file);
    drop(file);
    let mut lines: Vec<String> = heading.lines().map(str::to_owned).collect();
    // The line on which each marked statement starts, from 0; no places at a function's end.
    let mut statements: Vec<(usize, Vec<(usize, Place)>)> = Vec::new();
    let laid_out = layout::lines(&raw);
    let mut raw_lines = laid_out.iter().map(AsRef::<str>::as_ref);
    while let Some(line) = raw_lines.next() {
        let code = line.trim_start();
        let indent = &line[..line.len() - code.len()];
        match marker::decode(code) {
            Some(Marker::Comment(text)) => lines.push(format!("{indent}//{text}")),
            Some(Marker::Below(places)) => statements.push((lines.len(), places)),
            Some(Marker::OneLine) => {
                let mut joined = indent.to_owned();
                while !joined.ends_with('}')
                    && let Some(part) = raw_lines.next()
                {
                    joined.extend([if joined == indent { "" } else { " " }, part.trim()]);
                }
                lines.push(joined.replace(", }", " }"));
            }
            Some(Marker::Above(places)) => {
                let start =
                    lines.iter().rposition(|line| line.trim_start().starts_with("} else if"));
                statements.extend(start.map(|start| (start, places)));
            }
            None => {
                if lines.last().is_some_and(|before| starts_new_item(before, line)) {
                    statements.push((lines.len(), Vec::new()));
                    lines.push(String::new());
                }
                lines.push(line.to_owned());
            }
        }
    }
    let mut places: Vec<Mapping> = Vec::new();
    for (start, parts) in statements {
        if parts.is_empty() && places.last().is_some_and(|last| last.place.is_some()) {
            places.push(Mapping { line: start + 1, column: 0, place: None });
        }
        for (operators, place) in parts {
            let (line, column) = after_operators(&lines, start, operators);
            if places.last().is_none_or(|last| last.place != Some(place)) {
                places.push(Mapping { line: line + 1, column, place: Some(place) });
            }
        }
    }
    Printed { text: lines.join("\n") + "\n", places, imports_end: 0 }
}

/// The printer leaves no blank line between items.
fn starts_new_item(before: &str, line: &str) -> bool {
    let is_import =
        |line: &str| ["use ", "mod ", "pub mod "].iter().any(|word| line.starts_with(word));
    // A run of these is one record's layout, one form's, or one program's formats.
    let is_field = |line: &str| {
        line.starts_with("const IMAGE_")
            || (line.starts_with("const ") && line.contains(": Field = "))
            || (line.starts_with("pub const ") && line.contains(": FieldId = "))
    };
    if !line.starts_with([' ', '}', ')', ']']) {
        let is_run = (is_import(before) && is_import(line)) || (is_field(before) && is_field(line));
        return before.ends_with([';', '}']) && !before.starts_with([' ', '/']) && !is_run;
    }
    let Some(member) = line.strip_prefix("    ") else { return false };
    let ends_member = before == "    }" || (before.starts_with("    ") && before.ends_with(" {}"));
    let starts_member = ["fn ", "pub ", "//", "#["].iter().any(|word| member.starts_with(word));
    (ends_member || before.starts_with("    const ")) && starts_member
}

/// The line and column of the `count`th `&&` or `||` from the start of line `start`.
fn after_operators(lines: &[String], start: usize, count: usize) -> (usize, usize) {
    let mut left = count;
    for (number, line) in lines.iter().enumerate().skip(start).take_while(|_| count > 0) {
        let letters: Vec<char> = line.chars().collect();
        let (mut column, mut in_string) = (0, false);
        while column < letters.len() {
            match letters[column..] {
                ['\\', ..] => column += 1,
                ['\'', '"', '\'', ..] if !in_string => column += 2,
                ['"', ..] => in_string = !in_string,
                [' ', '&', '&', ' ', ..] | [' ', '|', '|', ' ', ..] if !in_string => left -= 1,
                _ => {}
            }
            if left == 0 {
                return (number, column + 2);
            }
            column += 1;
        }
    }
    (start, 0)
}

#[cfg(test)]
mod tests {
    use syn::parse_quote;

    use super::*;

    #[test]
    fn comments_stay_text_and_joined_tests_keep_their_places() {
        let place = |line| Place { file: 0, line, number: None };
        let comment = marker::comment("*/ end\n fn evil() {}");
        let test = marker::test_below(&[(0, place(7)), (1, place(8))]);
        let printed =
            items(vec![parse_quote!(fn f() { #comment #test if a == " || " || b { c(); } })]);
        let lines: Vec<&str> = printed.text.lines().collect();
        assert_eq!(lines[1], "    // */ end\\u{a} fn evil() {}");
        assert_eq!(lines[2], r#"    if a == " || " || b {"#);
        let at = |column, line| Mapping { line: 3, column, place: Some(place(line)) };
        assert_eq!(printed.places, [at(0, 7), at(20, 8)]);
    }
}
