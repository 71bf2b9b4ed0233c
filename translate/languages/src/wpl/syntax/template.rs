//! An argument in which variables are still to be pasted.

use rekindle_runtime::wpl::argument;

use super::Variable;

/// Unicode keeps these code points for a program's internal use.
const PLACEHOLDERS: [char; 7] =
    ['\u{fdd0}', '\u{fdd1}', '\u{fdd2}', '\u{fdd3}', '\u{fdd4}', '\u{fdd5}', '\u{fdd6}'];

/// Text with one character standing for each variable, so that it can be split like any text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::wpl) struct Template(pub String);

impl Template {
    pub(super) fn parse(text: &str) -> Self {
        Self(argument::substitute(text, |variable, pasted| pasted.push(PLACEHOLDERS[variable])))
    }
}

/// The variable that a character of a template stands for.
pub(in crate::wpl) fn variable_of(letter: char) -> Option<Variable> {
    PLACEHOLDERS.iter().position(|known| *known == letter).map(Variable)
}

pub(in crate::wpl) fn variables(template: &str) -> impl Iterator<Item = Variable> {
    template.chars().filter_map(variable_of)
}

pub(in crate::wpl) fn is_literal(template: &str) -> bool {
    variables(template).next().is_none()
}

/// The variable that is the whole of a template.
pub(in crate::wpl) fn lone_variable(template: &str) -> Option<Variable> {
    variable_of(template.parse().ok()?)
}

/// False only if no values of the variables turn `template` into `text`.
pub(in crate::wpl) fn could_be(template: &str, text: &str) -> bool {
    let (Some((start, _)), Some((_, end))) =
        (template.split_once(PLACEHOLDERS), template.rsplit_once(PLACEHOLDERS))
    else {
        return template == text;
    };
    // What is pasted may be empty, and then blanks next to it are trimmed away.
    let middle = text.strip_prefix(start.trim()).and_then(|rest| rest.strip_suffix(end.trim()));
    middle.is_some_and(|middle| {
        variables(template).any(Variable::is_string)
            || (!middle.is_empty()
                && middle
                    .chars()
                    .all(|letter| letter.is_ascii_digit() || template.contains(letter)))
    })
}
