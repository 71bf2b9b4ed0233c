//! A variable with all that `vars` can give it.

use std::borrow::Cow;
use std::fmt;
use std::ops::Deref;

use super::number::occurrence;
use super::text::{Text, TextVariable, offset};
use crate::Fault;

const MOST_OCCURRENCES: f64 = 10_000_000.0;

/// Text with a name, a size that cuts what is stored, and occurrences that count from 1.
#[derive(Clone, Debug)]
pub struct Variable {
    name: Cow<'static, str>,
    size: Option<usize>,
    /// Empty until it is declared.
    values: Vec<String>,
    /// The variables whose names came from data, in the one that gathers them.
    pub(super) others: Vec<Variable>,
}

impl Variable {
    /// One empty occurrence, of any length.
    #[must_use]
    pub fn new(name: &'static str) -> Self {
        Self::undeclared(name).occurrences(1)
    }

    /// A variable that may not be used until [`declare`](Self::declare) has run.
    #[must_use]
    pub fn undeclared(name: impl Into<Cow<'static, str>>) -> Self {
        Self { name: name.into(), size: None, values: Vec::new(), others: Vec::new() }
    }

    /// The keeper of the variables that [`Jpl::vars`](super::Jpl::vars) makes.
    #[must_use]
    pub fn others() -> Self {
        Self::undeclared("")
    }

    /// With this many occurrences.
    #[must_use]
    pub fn occurrences(self, count: usize) -> Self {
        Self { values: vec![String::new(); count], ..self }
    }

    /// With room for this many characters.
    #[must_use]
    pub fn size(self, size: usize) -> Self {
        Self { size: Some(size), ..self }
    }

    /// With `text` in its first occurrence.
    #[must_use]
    pub fn holding(mut self, text: &str) -> Self {
        self.set(text);
        self
    }

    /// `vars`: empties the variable, unless it already has this shape.
    #[track_caller]
    pub fn declare(&mut self, occurrences: f64, size: Option<f64>) {
        if !(1.0..=MOST_OCCURRENCES).contains(&occurrences) || size.is_some_and(|size| size < 1.0) {
            let rule = format!("from 1 to {MOST_OCCURRENCES} occurrences, and a size of 1 or more");
            Fault::new(format!("`{}` must have {rule}", self.name)).raise();
        }
        let (count, size) = (occurrences as usize, size.map(|size| size as usize));
        if (count, size) != (self.values.len(), self.size) {
            (self.values, self.size) = (vec![String::new(); count], size);
        }
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn is_declared(&self) -> bool {
        !self.values.is_empty()
    }

    #[inline]
    #[track_caller]
    fn declared(&self) -> &[String] {
        if !self.is_declared() {
            Fault::new(format!("`{}` is used before its `vars` has run", self.name)).raise();
        }
        &self.values
    }

    /// The first occurrence.
    #[inline]
    #[must_use]
    #[track_caller]
    pub fn as_str(&self) -> &str {
        &self.declared()[0]
    }

    /// One occurrence.
    #[inline]
    #[must_use]
    #[track_caller]
    pub fn at(&self, number: f64) -> &str {
        &self.values[occurrence(&self.name, number, self.declared().len())]
    }

    /// Stores in the first occurrence.
    #[inline]
    #[track_caller]
    pub fn set<'a>(&mut self, text: impl Into<Cow<'a, str>>) {
        self.set_at(1.0, text);
    }

    /// Stores in one occurrence.
    #[inline]
    #[track_caller]
    pub fn set_at<'a>(&mut self, number: f64, text: impl Into<Cow<'a, str>>) {
        let index = occurrence(&self.name, number, self.declared().len());
        let value = &mut self.values[index];
        value.set(text);
        if let Some(size) = self.size {
            value.truncate(offset(value, size));
        }
    }

    /// What a colon gives: the occurrences that are not blank, with a blank between.
    #[must_use]
    #[track_caller]
    pub fn joined(&self) -> String {
        joined(self.declared())
    }

    /// `@sum`.
    #[must_use]
    #[track_caller]
    pub fn sum(&self) -> f64 {
        self.declared().iter().map(|value| value.number()).sum()
    }
}

pub(super) fn joined(values: &[String]) -> String {
    if let [only] = values {
        return only.clone();
    }
    let filled = values.iter().map(String::as_str).filter(|value| !value.trim().is_empty());
    filled.collect::<Vec<_>>().join(" ")
}

impl Deref for Variable {
    type Target = str;

    #[inline]
    #[track_caller]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self)
    }
}

impl PartialEq<&str> for Variable {
    #[track_caller]
    fn eq(&self, text: &&str) -> bool {
        self.as_str() == *text
    }
}
