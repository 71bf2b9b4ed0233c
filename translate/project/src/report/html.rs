//! The parts that all pages have.

use std::fmt::{self, Display, Write};

use crate::application::Status;

/// Text from a source, which stays text in an element or an attribute.
pub(super) struct Text<'a>(pub &'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|letter| match letter {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            '\t' => f.write_char(letter),
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                write!(f, "{}", letter.escape_unicode())
            }
            _ if letter.is_control() => write!(f, "{}", letter.escape_unicode()),
            _ => f.write_char(letter),
        })
    }
}

/// `heading` and `body` are HTML. `sections` are the page's anchors, with their names.
pub(super) fn page(title: &str, heading: &str, sections: &[(&str, &str)], body: &str) -> String {
    let links: String =
        sections.iter().map(|(id, name)| format!("<a href=\"#{id}\">{name}</a>")).collect();
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'self' file:; script-src 'self' file:\">\n\
         <title>{}</title>\n<link rel=\"stylesheet\" href=\"report.css\">\n<script src=\"report.js\" defer></script>\n\
         </head>\n<body>\n<header><h1>{heading}</h1><nav aria-label=\"Sections\">{links}</nav>\
         <button id=\"theme\" type=\"button\">Light or dark</button></header>\n<main>\n{body}</main>\n</body>\n</html>\n",
        Text(title),
    )
}

/// Nothing, if there are no rows. The cells are HTML; a column whose name starts with `#` has numbers.
pub(super) fn table(columns: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let class = |column: &str| if column.starts_with('#') { " class=\"number\"" } else { "" };
    let mut body = String::new();
    for row in rows {
        body.push_str("<tr>");
        row.iter()
            .zip(columns)
            .for_each(|(cell, column)| _ = write!(body, "<td{}>{cell}</td>", class(column)));
        body.push_str("</tr>\n");
    }
    let head = |column: &&str| {
        format!("<th scope=\"col\"{}>{}</th>", class(column), column.trim_start_matches('#'))
    };
    let head: String = columns.iter().map(head).collect();
    if body.is_empty() {
        body
    } else {
        format!("<table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>\n")
    }
}

/// Nothing, if there is no content.
pub(super) fn section(id: &str, title: &str, content: &str) -> String {
    if content.is_empty() {
        String::new()
    } else {
        format!("<section id=\"{id}\"><h2>{title}</h2>\n{content}</section>\n")
    }
}

pub(super) fn badge(status: Status) -> String {
    format!("<span class=\"badge {0}\">{0}</span>", status.name())
}
