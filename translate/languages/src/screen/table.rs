//! Typed reading of a TOML table, with a message for each key that is wrong or unknown.

use std::ops::{Range, RangeInclusive};

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::{FileId, Span};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Hook;

pub(super) struct Table<'a> {
    entries: &'a DeTable<'a>,
    pub span: Span,
    known: Vec<&'static str>,
    pub errors: Vec<Diagnostic>,
}

impl<'a> Table<'a> {
    pub(super) fn new(entries: &'a DeTable<'a>, file: FileId, range: Range<usize>) -> Self {
        let span = Span::new(file, range.start, range.end);
        Self { entries, span, known: Vec::new(), errors: Vec::new() }
    }

    fn span_at(&self, range: Range<usize>) -> Span {
        Span::new(self.span.file, range.start, range.end)
    }

    /// The place of a key's value, else of the table.
    pub(super) fn span_of(&self, key: &str) -> Span {
        self.entries.get(key).map_or(self.span, |value| self.span_at(value.span()))
    }

    pub(super) fn refuse(&mut self, key: &str, message: impl Into<String>) {
        self.errors.push(Diagnostic::error(self.span_of(key), message));
    }

    fn get<T>(
        &mut self,
        key: &'static str,
        wanted: &str,
        read: impl FnOnce(&'a DeValue<'a>) -> Option<T>,
    ) -> Option<T> {
        self.known.push(key);
        let value = read(self.entries.get(key)?.get_ref());
        if value.is_none() {
            self.refuse(key, format!("`{key}` must be {wanted}"));
        }
        value
    }

    pub(super) fn text(&mut self, key: &'static str) -> Option<String> {
        self.get(key, "a string", |value| value.as_str().map(str::to_owned))
    }

    pub(super) fn hook(&mut self, key: &'static str) -> Option<Hook> {
        Some(Hook { text: self.text(key)?, span: self.span_of(key) })
    }

    pub(super) fn flag(&mut self, key: &'static str) -> bool {
        self.get(key, "true or false", DeValue::as_bool).unwrap_or(false)
    }

    pub(super) fn number(
        &mut self,
        key: &'static str,
        range: RangeInclusive<usize>,
    ) -> Option<usize> {
        let wanted = format!("a whole number from {} to {}", range.start(), range.end());
        self.get(key, &wanted, |value| {
            let digits = value.as_integer()?;
            usize::from_str_radix(digits.as_str(), digits.radix())
                .ok()
                .filter(|n| range.contains(n))
        })
    }

    /// One string, or a list of them.
    pub(super) fn texts(&mut self, key: &'static str) -> Vec<String> {
        let read = |value: &DeValue| match value.as_array() {
            Some(list) => {
                list.iter().map(|item| item.get_ref().as_str().map(str::to_owned)).collect()
            }
            None => Some(vec![value.as_str()?.to_owned()]),
        };
        self.get(key, "a string or a list of strings", read).unwrap_or_default()
    }

    /// Any number of `words`.
    pub(super) fn choices(
        &mut self,
        key: &'static str,
        words: &[&'static str],
    ) -> Vec<&'static str> {
        let texts = self.texts(key);
        let find =
            |text: &String| words.iter().copied().find(|word| word.eq_ignore_ascii_case(text));
        let chosen: Vec<_> = texts.iter().filter_map(find).collect();
        if chosen.len() < texts.len() {
            self.refuse(key, format!("`{key}` takes only these words: {}", words.join(", ")));
        }
        chosen
    }

    pub(super) fn choice(
        &mut self,
        key: &'static str,
        words: &[&'static str],
    ) -> Option<&'static str> {
        let chosen = self.choices(key, words);
        if chosen.len() > 1 {
            self.refuse(key, format!("`{key}` takes one word"));
        }
        chosen.first().copied()
    }

    pub(super) fn tables(&mut self, key: &'static str) -> Vec<Self> {
        let file = self.span.file;
        let table = |item: &'a Spanned<DeValue<'a>>| {
            Some(Self::new(item.get_ref().as_table()?, file, item.span()))
        };
        let wanted = format!("a list of tables, each under [[{key}]]");
        self.get(key, &wanted, |value| value.as_array()?.iter().map(table).collect())
            .unwrap_or_default()
    }

    /// A table of strings under keys that are not known beforehand, in the file's order.
    pub(super) fn hooks(&mut self, key: &'static str) -> Vec<(Hook, Hook)> {
        let file = self.span.file;
        let hook = |text: &str, range: Range<usize>| Hook {
            text: text.to_owned(),
            span: Span::new(file, range.start, range.end),
        };
        let read = |value: &DeValue| {
            let pairs = value.as_table()?.iter().map(|(name, value)| {
                Some((
                    hook(name.get_ref(), name.span()),
                    hook(value.get_ref().as_str()?, value.span()),
                ))
            });
            pairs.collect::<Option<Vec<_>>>()
        };
        let mut hooks = self.get(key, "a table of strings", read).unwrap_or_default();
        hooks.sort_by_key(|(name, _)| name.span);
        hooks
    }

    /// The errors, with one for each key that nothing asked for.
    pub(super) fn finish(mut self) -> Vec<Diagnostic> {
        for key in self.entries.keys().filter(|key| !self.known.contains(&key.get_ref().as_ref())) {
            let error = Diagnostic::error(self.span_at(key.span()), format!("unknown key `{key}`"));
            self.errors.push(error.suggest(key.get_ref(), self.known.iter().copied()));
        }
        self.errors
    }
}
