//! NPS MICRO-COBOL tells names apart by their first 15 characters.

use std::collections::{BTreeSet, HashMap};

use rekindle_base::diagnostic::Problem;
use rekindle_base::job::Job;

use super::token::{Kind, Token};

const SIGNIFICANT: usize = 15;

/// Spells each name that is not declared as the one declared name that starts as it does.
pub(super) fn complete(tokens: &mut [Token<'_>], job: &mut Job) {
    let mut declared: HashMap<&str, BTreeSet<&str>> = HashMap::new();
    for at in 1..tokens.len() {
        if let Some(start) =
            tokens[at].text.get(..SIGNIFICANT).filter(|_| is_declared_at(tokens, at))
        {
            declared.entry(start).or_default().insert(tokens[at].text);
        }
    }
    for token in tokens.iter_mut().filter(|token| token.kind == Kind::Word) {
        let alike = token.text.get(..SIGNIFICANT).and_then(|start| declared.get(start));
        let Some(&name) = alike.filter(|names| names.len() == 1).and_then(BTreeSet::first) else {
            continue;
        };
        if name != token.text {
            let message =
                format!("this is taken for `{name}`, as only {SIGNIFICANT} characters count");
            job.report(Problem::Doubtful.warning(token.span, message));
            token.text = name;
        }
    }
}

/// Whether the token names an item, an index, a file, a paragraph or a section for the first time.
fn is_declared_at(tokens: &[Token<'_>], at: usize) -> bool {
    let before = &tokens[at - 1];
    let starts_entry = |at: usize| at > 0 && tokens[at - 1].kind == Kind::Period;
    let ends_header = |next: &Token| next.kind == Kind::Period || next.text == "SECTION";
    tokens[at].kind == Kind::Word
        && match before.kind {
            Kind::Number => starts_entry(at - 1),
            Kind::Period => tokens.get(at + 1).is_some_and(ends_header),
            _ => before.text == "SELECT" || (at > 1 && tokens[at - 2].text == "INDEXED"),
        }
}
