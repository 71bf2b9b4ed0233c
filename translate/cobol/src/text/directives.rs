//! Compiler directives: the source format, compilation variables and conditional compilation.

use std::cmp::Ordering;

use rekindle_base::diagnostic::Problem;
use rekindle_base::source::Span;

use super::lines::Input;
use super::{Reader, Word, WordKind};

pub(super) struct Variable {
    /// A literal as written.
    value: String,
    /// It also stands for its value in the program's text.
    is_constant: bool,
}

/// An open `>>IF` or `>>EVALUATE`.
pub(super) struct Conditional {
    span: Span,
    is_active: bool,
    /// No later branch can be taken.
    is_settled: bool,
    subject: Vec<String>,
}

impl Input {
    pub(super) fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|conditional| conditional.is_active)
    }
}

impl Reader<'_> {
    pub(super) fn directive(&mut self, input: &mut Input, text: &str, span: Span) {
        let words = directive_words(text);
        let noise = ["IS", "AS", "FORMAT", "THAN", "TO"];
        let words = words.iter().map(String::as_str).filter(|word| !noise.contains(word));
        let words: Vec<&str> = words.collect();
        let understood = match words[..] {
            ["IF" | "EVALUATE", ref subject @ ..] => {
                let subject = subject.iter().map(|&word| word.to_owned()).collect();
                let is_settled = !input.is_active();
                input.conditionals.push(Conditional {
                    span,
                    is_active: false,
                    is_settled,
                    subject,
                });
                if words[0] == "IF" { self.branch(input, &words) } else { Some(()) }
            }
            ["ELIF" | "ELSE-IF" | "ELSE" | "WHEN", ..] => self.branch(input, &words),
            ["END-IF" | "END" | "END-EVALUATE", ..] => input.conditionals.pop().map(drop),
            _ if !input.is_active() => Some(()),
            ["SOURCE", format] => set_format(input, format),
            ["DEFINE", "CONSTANT", name, ref value @ ..] => self.define(name, value, true),
            ["DEFINE", name, ref value @ ..] => self.define(name, value, false),
            ["SET", ref settings @ ..] => {
                (0..settings.len()).try_for_each(|at| match settings[at..] {
                    ["SOURCEFORMAT" | "SOURCE-FORMAT", format, ..] => set_format(input, format),
                    ["CONSTANT", name, value, ..] => self.define(name, &[value], true),
                    _ => Some(()),
                })
            }
            ["SOURCE" | "DEFINE", ..] => None,
            ["D" | "TURN" | "LISTING" | "PAGE" | "DISPLAY" | "CALL-CONVENTION", ..] => Some(()),
            _ => {
                self.job.report(
                    Problem::Directive.warning(span, "this directive is unknown and is ignored"),
                );
                Some(())
            }
        };
        if understood.is_none() {
            self.error(span, "this directive is malformed or out of place");
        }
    }

    /// Defines the variables that the options give. A value that is no literal is text.
    pub(super) fn define_options(&mut self) {
        for definition in &self.job.options.defines {
            let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
            let is_number = value.parse::<f64>().is_ok() && !value.contains(char::is_alphabetic);
            let value = match is_number {
                true => value.to_owned(),
                false => format!("\"{}\"", value.trim_matches(['"', '\'']).replace('"', "\"\"")),
            };
            self.variables
                .insert(name.to_ascii_uppercase(), Variable { value, is_constant: false });
        }
    }

    pub(super) fn end_conditionals(&mut self, input: &Input) {
        if let Some(open) = input.conditionals.last().filter(|_| !self.text.is_abandoned) {
            self.error(open.span, "this directive has no `>>END-IF` or `>>END-EVALUATE`");
        }
    }

    /// The literal that stands for `word`, if it is a constant or follows `CONSTANT FROM`.
    pub(super) fn constant_for(&mut self, word: Word) -> Option<Word> {
        let variable = self.variables.get(&self.letters(&word).to_ascii_uppercase())?;
        let recent = self.recent.clone().map(|range| self.text.letters[range].to_ascii_uppercase());
        let is_asked_for = recent[1] == "FROM" && matches!(&*recent[0], "CONSTANT" | "GLOBAL");
        let value = (variable.is_constant || is_asked_for).then(|| variable.value.clone())?;
        let kind = if value.ends_with(['"', '\'']) { WordKind::Literal } else { WordKind::Plain };
        self.spend(value.len(), word.span)
            .then(|| self.new_word(kind, &value, word.span, word.layout))
    }

    fn define(&mut self, name: &str, value: &[&str], is_constant: bool) -> Option<()> {
        match value.strip_suffix(&["OVERRIDE"]).unwrap_or(value) {
            ["OFF"] => drop(self.variables.remove(name)),
            // The variable keeps what the options gave it.
            ["PARAMETER"] => {}
            [value] => {
                let value = self.value(value)?.to_owned();
                self.variables.insert(name.to_owned(), Variable { value, is_constant });
            }
            _ => return None,
        }
        Some(())
    }

    /// Enters the branch that `words` start, if it is the first whose condition holds.
    fn branch(&self, input: &mut Input, words: &[&str]) -> Option<()> {
        let open = input.conditionals.last_mut()?;
        let subject: Vec<&str> = open.subject.iter().take(2).map(String::as_str).collect();
        open.is_active = !open.is_settled
            && match (words, &subject[..]) {
                (["ELSE"] | ["WHEN", "OTHER"], _) => true,
                (["WHEN", condition @ ..], ["TRUE"]) => self.holds(condition)?,
                (["WHEN", value], [subject]) => self.holds(&[subject, "=", value])?,
                (["WHEN", low, "THRU" | "THROUGH", high], [subject]) => {
                    self.holds(&[subject, ">=", low, "AND", subject, "<=", high])?
                }
                _ => self.holds(&words[1..])?,
            };
        open.is_settled |= open.is_active;
        Some(())
    }

    fn holds(&self, condition: &[&str]) -> Option<bool> {
        let text = condition.join("\n").replace("GREATER\nOR\nEQUAL", ">=");
        let text = text.replace("LESS\nOR\nEQUAL", "<=");
        text.split("\nOR\n").try_fold(false, |any, terms| {
            let all = terms.split("\nAND\n").try_fold(true, |all, term| {
                let (nots, words): (Vec<_>, Vec<_>) = term.lines().partition(|&word| word == "NOT");
                Some(all & (self.simple_condition(&words)? == nots.len().is_multiple_of(2)))
            });
            Some(any | all?)
        })
    }

    fn simple_condition(&self, words: &[&str]) -> Option<bool> {
        match *words {
            [name, "DEFINED"] => Some(self.variables.contains_key(name)),
            // The flags that GnuCOBOL sets on a 64-bit little-endian machine.
            [flag, "SET"] => Some(matches!(flag, "P64" | "LITTLE-ENDIAN" | "GNUCOBOL" | "TRUNC")),
            [left, relation, right] => {
                let test = match relation {
                    "=" | "EQUAL" => Ordering::is_eq,
                    "<>" => Ordering::is_ne,
                    "<" | "LESS" => Ordering::is_lt,
                    ">" | "GREATER" => Ordering::is_gt,
                    "<=" => Ordering::is_le,
                    ">=" => Ordering::is_ge,
                    _ => return None,
                };
                let values = self.value(left).zip(self.value(right));
                Some(values.and_then(|(left, right)| compare(left, right)).is_some_and(test))
            }
            _ => None,
        }
    }

    /// `word` if it is a literal, or else the value of that variable.
    fn value<'v>(&'v self, word: &'v str) -> Option<&'v str> {
        let is_number = word.parse::<f64>().is_ok() && !word.contains(char::is_alphabetic);
        if is_number || word.ends_with(['"', '\'']) {
            return Some(word);
        }
        self.variables.get(word).map(|variable| &*variable.value)
    }
}

fn compare(left: &str, right: &str) -> Option<Ordering> {
    match (left.parse::<f64>(), right.parse::<f64>()) {
        (Ok(left), Ok(right)) => left.partial_cmp(&right),
        _ => Some(left.trim_matches(['"', '\'']).cmp(right.trim_matches(['"', '\'']))),
    }
}

fn set_format(input: &mut Input, format: &str) -> Option<()> {
    (input.is_fixed, input.is_wide) = match &*format.trim_matches(['"', '\'']).to_ascii_uppercase()
    {
        "FREE" => (false, false),
        "FIXED" => (true, false),
        "VARIABLE" => (true, true),
        _ => return None,
    };
    Some(())
}

/// A directive's words in upper case, and its literals as written.
fn directive_words(mut text: &str) -> Vec<String> {
    let is_gap = |letter: char| letter.is_whitespace() || "(),".contains(letter);
    let is_relation = |letter: char| "<=>".contains(letter);
    let mut words = Vec::new();
    loop {
        text = text.trim_start_matches(is_gap);
        let Some(first) = text.chars().next().filter(|_| !text.starts_with("*>")) else {
            return words;
        };
        let is_literal = matches!(first, '"' | '\'');
        let end = match first {
            _ if is_literal => text[1..].find(first).map(|length| length + 2),
            _ if is_relation(first) => text.find(|letter| !is_relation(letter)),
            _ => {
                text.find(|letter| is_gap(letter) || is_relation(letter) || "\"'".contains(letter))
            }
        };
        let (word, rest) = text.split_at(end.unwrap_or(text.len()));
        match word.trim_end_matches('.') {
            _ if is_literal => words.push(word.to_owned()),
            "" => {}
            word => words.push(word.to_ascii_uppercase()),
        }
        text = rest;
    }
}
