//! Chooses among the ways in which a source's columns can be read.

use rekindle_base::diagnostic::{Diagnostics, Problem};
use rekindle_base::job::{Job, Reading};
use rekindle_base::options::Format;
use rekindle_base::source::FileId;

use super::parser::Parser;
use super::{short_names, token};
use crate::conventions::Conventions;
use crate::text::{self, Guess, Text, USUAL_TAB_WIDTH, detect};

/// What editors are set to, other than the usual.
const OTHER_TAB_WIDTHS: [usize; 4] = [4, 2, 3, 6];

struct Attempt<T> {
    guess: Guess,
    tree: T,
    text: Text,
    messages: Diagnostics,
}

impl<T> Attempt<T> {
    /// A wrong reading gives errors everywhere, and so hides the one that the source may have.
    fn is_better_than(&self, other: &Self) -> bool {
        let errors = self.messages.error_count();
        errors == 0 || errors * 4 < other.messages.error_count()
    }
}

/// Text outside columns 7 to 72 that looks like code is code, and a tab reaches the next multiple
/// of eight columns, unless the source parses only otherwise.
pub(super) fn with_parser<T>(job: &mut Job, file: FileId, parse: fn(&mut Parser) -> T) -> T {
    let detected = || detect::dialect(&job.sources[file].text, job.options.format);
    let dialect = job.options.dialect.unwrap_or_else(detected);
    let conventions = Conventions::of(dialect);
    let named_width = job.sources.saved_form.tab_width;
    let tab_width = named_width.unwrap_or(USUAL_TAB_WIDTH);
    let mut best =
        attempt(job, file, conventions, Guess { format: Format::Free, tab_width }, parse);
    let mut others = Vec::new();
    if best.text.may_be_fixed {
        others.push(Guess { format: Format::Fixed, tab_width });
    }
    if best.text.telling_tab.is_some() && named_width.is_none() {
        others.extend(OTHER_TAB_WIDTHS.map(|tab_width| Guess { format: Format::Fixed, tab_width }));
    }
    for guess in others {
        if !best.messages.has_errors() || best.text.is_abandoned {
            break;
        }
        let other = attempt(job, file, conventions, guess, parse);
        if other.is_better_than(&best) {
            best = other;
        }
    }
    if let Some(tab) = best.text.telling_tab.filter(|_| best.guess.tab_width != tab_width) {
        let width = best.guess.tab_width;
        let message = format!("tabs are taken to stop every {width} columns, as 8 gives errors");
        let help = format!("name their width: --tab-width {width}");
        job.report(Problem::Layout.warning(tab, message).code("layout").help(help));
    }
    for &fixed in &best.text.fixed_files {
        job.sources.expect_card_numbers(fixed);
    }
    job.readings.push(Reading { file, dialect, format: best.text.format.unwrap_or(Format::Fixed) });
    for message in best.messages.into_sorted() {
        job.report(message);
    }
    best.tree
}

fn attempt<T>(
    job: &mut Job,
    file: FileId,
    conventions: &'static Conventions,
    guess: Guess,
    parse: fn(&mut Parser) -> T,
) -> Attempt<T> {
    let earlier = std::mem::take(&mut job.diagnostics);
    let mut text = text::read(job, file, &conventions.source, guess);
    let upper = text.letters.to_ascii_uppercase();
    let (mut tokens, comments) = token::divide(&text, &upper, &conventions.source);
    if conventions.source.cuts_long_names {
        short_names::complete(&mut tokens, job);
    }
    let tree = parse(&mut Parser::new(job, conventions, &text, &tokens, comments));
    // What is left of it is small.
    text.letters = String::new();
    text.words = Vec::new();
    Attempt { guess, tree, text, messages: std::mem::replace(&mut job.diagnostics, earlier) }
}
