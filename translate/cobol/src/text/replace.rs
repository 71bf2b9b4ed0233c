//! The REPLACE statement, and COPY's REPLACING phrase.

use std::collections::HashMap;

use rekindle_base::source::Span;

use super::{Layout, Reader, Word, WordKind};

/// What a word put in by replacement costs against the limit of expansion, beyond its letters.
const WORD_COST: usize = 8;
/// How many sets of rules REPLACE ALSO can have in force at once.
const MOST_ACTIVE: usize = 50;

#[derive(Default)]
pub(super) struct Rules {
    rules: Vec<Rule>,
    /// The rules for whole words, by their first word in upper case.
    by_first_word: HashMap<String, Vec<usize>>,
    partial: Vec<usize>,
    /// They are a COPY statement's.
    pub is_for_copy: bool,
}

struct Rule {
    part: Part,
    from: Vec<Word>,
    to: Vec<Word>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Whole,
    Leading,
    Trailing,
}

impl Reader<'_> {
    pub(super) fn carry_out_replace(&mut self, words: Vec<Word>) -> Vec<Word> {
        if self.next_replace(&words).is_none() {
            return words;
        }
        let mut replaced = Vec::with_capacity(words.len());
        let mut active = Vec::new();
        let mut rest = &words[..];
        while let Some(start) = self.next_replace(rest) {
            self.replace(&active, &rest[..start], &mut replaced);
            let span = rest[start].span;
            rest = &rest[start + 1..];
            let mut in_pseudo_text = false;
            let Some(end) = rest.iter().position(|word| {
                in_pseudo_text ^= word.kind == WordKind::PseudoText;
                word.kind == WordKind::Period && !in_pseudo_text
            }) else {
                self.error(span, "this REPLACE statement has no period to end it");
                self.text.is_abandoned = true;
                return replaced;
            };
            let (comments, statement): (Vec<Word>, Vec<Word>) =
                rest[..end].iter().partition(|word| word.kind == WordKind::Comment);
            replaced.extend(comments);
            rest = &rest[end + 1..];
            match &statement[..] {
                [off] if self.is(off, "OFF") => active.clear(),
                [last, off] if self.is(last, "LAST") && self.is(off, "OFF") => drop(active.pop()),
                [also, ..] if self.is(also, "ALSO") && active.len() == MOST_ACTIVE => {
                    self.pass_limit(
                        span,
                        format!("REPLACE ALSO is stacked past the limit of {MOST_ACTIVE}"),
                    );
                    self.text.is_abandoned = true;
                    return replaced;
                }
                [also, rules @ ..] if self.is(also, "ALSO") => {
                    active.extend(self.rules(span, rules))
                }
                rules => active = self.rules(span, rules).into_iter().collect(),
            }
        }
        self.replace(&active, rest, &mut replaced);
        replaced
    }

    fn next_replace(&self, words: &[Word]) -> Option<usize> {
        const STARTS: [&str; 6] = ["==", "OFF", "ALSO", "LAST", "LEADING", "TRAILING"];
        (0..words.len()).find(|&at| {
            words[at].kind == WordKind::Plain
                && self.is(&words[at], "REPLACE")
                && (words[at + 1..].iter().find(|word| word.kind != WordKind::Comment))
                    .is_some_and(|next| STARTS.iter().any(|start| self.is(next, start)))
        })
    }

    /// Reads pairs of `operand BY operand`. `span` is the word before them.
    pub(super) fn rules(&mut self, mut span: Span, mut words: &[Word]) -> Option<Rules> {
        let mut rules = Rules::default();
        while !words.is_empty() || rules.rules.is_empty() {
            span = words.first().map_or(span, |word| word.span);
            let Some(rule) = self.rule(&mut words) else {
                self.error(span, "expected `==old text== BY ==new text==`");
                return None;
            };
            if rule.part == Part::Whole {
                let first = self.letters(&rule.from[0]).to_ascii_uppercase().replace('\'', "\"");
                rules.by_first_word.entry(first).or_default().push(rules.rules.len());
            } else if rule.from.len() > 1 || rule.to.len() > 1 {
                self.error(span, "LEADING and TRAILING replace a part of one word with another");
                return None;
            } else {
                rules.partial.push(rules.rules.len());
            }
            rules.rules.push(rule);
        }
        Some(rules)
    }

    fn rule(&self, words: &mut &[Word]) -> Option<Rule> {
        let part = match words {
            [word, next, ..] if self.is(word, "LEADING") && !self.is(next, "BY") => Part::Leading,
            [word, next, ..] if self.is(word, "TRAILING") && !self.is(next, "BY") => Part::Trailing,
            _ => Part::Whole,
        };
        *words = &words[usize::from(part != Part::Whole)..];
        let from = self.operand(words).filter(|from| !from.is_empty())?;
        words.split_off_first().filter(|word| self.is(word, "BY"))?;
        Some(Rule { part, from, to: self.operand(words)? })
    }

    /// Pseudo-text, a literal, or a word with its qualifiers and subscripts.
    fn operand(&self, words: &mut &[Word]) -> Option<Vec<Word>> {
        if words.first()?.kind == WordKind::PseudoText {
            let length = words[1..].iter().position(|word| word.kind == WordKind::PseudoText)?;
            return Some(words.split_off(..length + 2)?[1..=length].to_vec());
        }
        let (mut length, mut depth) = (1, 0);
        while let Some(word) = words.get(length) {
            depth += i32::from(self.is(word, "("));
            length += match () {
                () if depth > 0 || !word.layout.is_spaced && word.kind != WordKind::PseudoText => 1,
                () if self.is(word, "OF") || self.is(word, "IN") => 2,
                () => break,
            };
            depth -= i32::from(self.is(word, ")"));
        }
        Some(words.split_off(..length)?.to_vec())
    }

    /// Appends `words` to `out`, replaced by the rules in `active`, the last of which come first.
    pub(super) fn replace(&mut self, active: &[Rules], mut words: &[Word], out: &mut Vec<Word>) {
        let mut key = String::new();
        // Where a match leaves nothing, the word after it takes its distance from the word before.
        let mut owes_space = false;
        while let Some(&first) = words.first() {
            key.clear();
            let upper = |c: char| if c == '\'' { '"' } else { c.to_ascii_uppercase() };
            key.extend(self.letters(&first).chars().map(upper));
            let (start, mut work) = (out.len(), active.len().saturating_sub(1));
            let candidates = active.iter().rev().filter(|rules| {
                first.kind != WordKind::Comment && !(rules.is_for_copy && first.layout.is_replaced)
            });
            let found = candidates.into_iter().find_map(|rules| {
                let whole = rules.by_first_word.get(&key).map_or(&[][..], Vec::as_slice);
                let mut matching = |indexes: &[usize]| {
                    indexes.iter().find_map(|&index| {
                        Some((index, self.matched(&rules.rules[index], words, &mut work)?))
                    })
                };
                let found = [matching(whole), matching(&rules.partial)];
                let (index, length) = found.into_iter().flatten().min()?;
                Some((&rules.rules[index], length))
            });
            let (matched, rest) = words.split_at(found.map_or(1, |(_, length)| length));
            match found {
                Some((rule, _)) => work += self.substitute(rule, matched, out),
                None => out.push(first),
            }
            out[start..].iter_mut().for_each(|word| word.layout.is_replaced |= found.is_some());
            if !self.spend(work, first.span) {
                return;
            }
            match out[start..].iter_mut().find(|word| word.kind != WordKind::Comment) {
                Some(word) => word.layout.is_spaced |= std::mem::take(&mut owes_space),
                None => owes_space |= first.layout.is_spaced,
            }
            words = rest;
        }
    }

    /// How many of `words`, comments included, the rule matches. Adds its comparisons to `work`.
    fn matched(&self, rule: &Rule, words: &[Word], work: &mut usize) -> Option<usize> {
        if rule.part != Part::Whole {
            *work += 1;
            let (word, part) = (self.letters(&words[0]), self.letters(&rule.from[0]));
            let spare = word.len().checked_sub(part.len())?;
            let start = if rule.part == Part::Leading { 0 } else { spare };
            let is_match = word.get(start..start + part.len())?.eq_ignore_ascii_case(part);
            return (is_match && words[0].kind == WordKind::Plain).then_some(1);
        }
        let mut length = 0;
        for wanted in &rule.from {
            let comments =
                words[length..].iter().take_while(|word| word.kind == WordKind::Comment).count();
            length += comments + 1;
            *work += comments + 1;
            let (word, letters) = (words.get(length - 1)?, self.letters(wanted));
            let is_same = match word.kind {
                WordKind::Literal => {
                    let quotes = ['"', '\''];
                    wanted.kind == word.kind
                        && self.letters(word).split(quotes).eq(letters.split(quotes))
                }
                _ => self.is(word, letters),
            };
            is_same.then_some(())?;
        }
        Some(length)
    }

    /// Appends what stands for `matched`, and gives its cost.
    fn substitute(&mut self, rule: &Rule, matched: &[Word], out: &mut Vec<Word>) -> usize {
        let first = matched[0];
        if rule.part != Part::Whole {
            let (word, cut) = (self.letters(&first), rule.from[0].range().len());
            let new = rule.to.first().map_or("", |word| self.letters(word));
            let letters = match rule.part {
                Part::Leading => [new, &word[cut..]].concat(),
                _ => [&word[..word.len() - cut], new].concat(),
            };
            if !letters.is_empty() {
                out.push(self.new_word(first.kind, &letters, first.span, first.layout));
            }
            return letters.len();
        }
        out.extend(matched.iter().filter(|word| word.kind == WordKind::Comment));
        let span = first.span.to(matched[matched.len() - 1].span);
        out.extend(rule.to.iter().enumerate().map(|(index, word)| {
            let inner =
                Layout { in_area_a: false, is_dormant: first.layout.is_dormant, ..word.layout };
            Word { span, layout: if index == 0 { first.layout } else { inner }, ..*word }
        }));
        rule.to.iter().map(|word| word.range().len() + WORD_COST).sum()
    }
}
