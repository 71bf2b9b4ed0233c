//! What the string variables can hold at a statement, and so whether they can reshape its argument.

use std::collections::BTreeSet;

use rekindle_runtime::wpl::argument::{self, Field, Find, Transfer};

use crate::wpl::syntax::template::{self, variable_of};
use crate::wpl::syntax::{Command, Variable};

/// With more possible values than this, a variable counts as unknown.
const MOST_VALUES: usize = 16;
/// A value that might be cut at 64 characters counts as unknown.
const LONGEST_VALUE: usize = 64;
/// Stands for any number, by holding every character that one can.
const ANY_NUMBER: &str = "0123456789";

/// Each string variable's possible values, where they are known. A value is a template in which
/// only numbers are still to be pasted. The default knows nothing, as at a program's start.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::wpl) struct Known([Option<BTreeSet<String>>; Variable::STRINGS]);

impl Known {
    /// What is known once `command` has run.
    pub(super) fn after(mut self, command: &Command) -> Self {
        match command {
            Command::Assign(value, variable) => {
                let length = |value: &String| paste_numbers(value).chars().count();
                let values = self.expansions(&value.0);
                self.0[variable.0] =
                    values.filter(|all| all.iter().all(|v| length(v) <= LONGEST_VALUE));
            }
            Command::Ask(_, Some(variable)) | Command::LoadString(_, variable) => {
                self.0[variable.0] = None;
            }
            _ => {}
        }
        self
    }

    /// Allows for `other` as well, and tells whether that changed anything.
    pub(super) fn merge(&mut self, other: &Self) -> bool {
        let mut has_changed = false;
        for (own, other) in self.0.iter_mut().zip(&other.0) {
            let Some(values) = own else { continue };
            if other.as_ref().is_none_or(|other| !other.is_subset(values)) {
                let both = other.as_ref().map(|other| &*values | other);
                (*own, has_changed) = (both.filter(|both| both.len() <= MOST_VALUES), true);
            }
        }
        has_changed
    }

    /// Each way to give values to the string variables in `template`.
    fn choices(&self, template: &str) -> Option<Vec<[&str; Variable::STRINGS]>> {
        let mut choices = vec![[""; Variable::STRINGS]];
        for variable in 0..Variable::STRINGS {
            if template::variables(template).any(|used| used.0 == variable) {
                let values = self.0[variable].as_ref()?;
                let earlier = std::mem::take(&mut choices);
                for (mut choice, value) in
                    earlier.iter().flat_map(|c| values.iter().map(|v| (*c, v)))
                {
                    choice[variable] = value;
                    choices.push(choice);
                }
                if choices.len() > MOST_VALUES {
                    return None;
                }
            }
        }
        Some(choices)
    }

    /// Everything that `template` can become, with its numbers still to be pasted.
    pub(super) fn expansions(&self, template: &str) -> Option<BTreeSet<String>> {
        Some(self.choices(template)?.iter().map(|choice| paste_strings(template, choice)).collect())
    }

    /// Whether splitting before pasting gives what splitting after it would. `split` gives the
    /// fields of an argument, and whatever else shapes the command.
    fn keeps_shape<T: PartialEq>(
        &self,
        template: &str,
        split: impl Fn(&str) -> (Vec<String>, T),
    ) -> bool {
        let (fields, shape) = split(template);
        self.choices(template).is_some_and(|choices| {
            choices.iter().all(|choice| {
                let paste = |text: &str| paste_numbers(&paste_strings(text, choice));
                let (pasted_fields, pasted_shape) = split(&paste(template));
                pasted_shape == shape && fields.iter().map(|field| paste(field)).eq(pasted_fields)
            })
        })
    }

    /// The argument of `F`, if it can be split now.
    pub(in crate::wpl) fn find(&self, template: &str) -> Option<Find> {
        let split = |text: &str| match Find::split(text).filter(|_| !Find::repeats(text)) {
            Some(find) => {
                let shape = (find.replaces_all(), find.sought.wildcards);
                (std::iter::once(find.sought.text).chain(find.replacement).collect(), Some(shape))
            }
            None => (Vec::new(), None),
        };
        Find::split(template)
            .filter(|_| !Find::repeats(template) && self.keeps_shape(template, split))
    }

    /// The argument of `L`, `LS` or `S`, if it can be split now.
    pub(in crate::wpl) fn transfer(
        &self,
        template: &str,
        parse: fn(&str) -> Transfer,
    ) -> Option<Transfer> {
        let split = |text: &str| {
            let Transfer { name, delimiter, first, last, options, has_suffix } = parse(text);
            let wildcards = [&first, &last].map(|field: &Field| field.wildcards);
            (vec![name, first.text, last.text], (delimiter, wildcards, options, has_suffix))
        };
        self.keeps_shape(template, split).then(|| parse(template))
    }

    /// The two strings of `CS`, if they can be told apart now.
    pub(in crate::wpl) fn comparison<'a>(&self, template: &'a str) -> Option<(&'a str, &'a str)> {
        let split = |text: &str| {
            let (delimiter, left, right) = argument::comparison(text).unwrap_or_default();
            (vec![left.to_owned(), right.to_owned()], delimiter)
        };
        let (_, left, right) = argument::comparison(template)?;
        self.keeps_shape(template, split).then_some((left, right))
    }

    /// The sign and the number of `SX`, if no variable can bring a sign of its own.
    pub(in crate::wpl) fn signed<'a>(&self, template: &'a str) -> Option<(Option<char>, &'a str)> {
        let (sign, rest) = argument::signed(template);
        let starts_with_string =
            rest.chars().next().and_then(variable_of).is_some_and(Variable::is_string);
        let is_settled = sign.is_some()
            || !starts_with_string
            || self.keeps_shape(template, |text| (Vec::new(), argument::signed(text).0));
        is_settled.then_some((sign, rest))
    }

    /// Whether `command` can skip the statement after it.
    pub(super) fn may_skip(&self, command: &Command) -> bool {
        match command {
            Command::Find(..) | Command::Compare(_) | Command::LoadString(..) => true,
            Command::Load(source) => {
                self.transfer(&source.0, Transfer::of_load).is_none_or(|l| l.delimiter.is_some())
            }
            Command::SetNumber(_, value) => self.signed(&value.0).is_none_or(|(s, _)| s.is_some()),
            _ => false,
        }
    }
}

fn paste<'a>(template: &str, value: impl Fn(Variable) -> Option<&'a str>) -> String {
    let mut text = String::new();
    for letter in template.chars() {
        match variable_of(letter).and_then(&value) {
            Some(value) => text.push_str(value),
            None => text.push(letter),
        }
    }
    text
}

fn paste_strings(template: &str, values: &[&str; Variable::STRINGS]) -> String {
    paste(template, |variable| values.get(variable.0).copied())
}

fn paste_numbers(template: &str) -> String {
    paste(template, |_| Some(ANY_NUMBER))
}
