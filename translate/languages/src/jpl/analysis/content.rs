//! What is known of each variable's text at a point in a procedure.

use std::rc::Rc;

use super::ir::{Format, Precision, canonical_number};

/// More constants than this are not told apart.
const MOST_CONSTANTS: usize = 8;

/// The texts that something can hold. The default is none at all.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Content {
    /// In order.
    constants: Vec<Rc<str>>,
    numbers: Numbers,
    is_anything: bool,
    pub may_be_undeclared: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Numbers {
    #[default]
    None,
    All(Format),
    Mixed,
}

impl Numbers {
    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, only) | (only, Self::None) => only,
            _ if self == other => self,
            _ => Self::Mixed,
        }
    }
}

impl Content {
    pub(super) fn anything() -> Self {
        Self { is_anything: true, ..Self::default() }
    }

    pub(super) fn undeclared() -> Self {
        Self { may_be_undeclared: true, ..Self::default() }
    }

    pub(super) fn constant(text: &str) -> Self {
        Self { constants: vec![text.into()], ..Self::default() }
    }

    /// Any number, in one format if that is known.
    pub(super) fn number(format: Option<Format>) -> Self {
        Self { numbers: format.map_or(Numbers::Mixed, Numbers::All), ..Self::default() }
    }

    pub(super) fn may_be_declared(&self) -> bool {
        self.is_anything || self.numbers != Numbers::None || !self.constants.is_empty()
    }

    pub(super) fn declared(&self) -> Self {
        Self { may_be_undeclared: false, ..self.clone() }
    }

    /// Every value that it can have, if they are few.
    pub(super) fn constants(&self) -> Option<&[Rc<str>]> {
        (!self.is_anything && self.numbers == Numbers::None).then_some(&self.constants)
    }

    pub(super) fn may_be_blank(&self) -> bool {
        self.is_anything || self.constants.first().is_some_and(|first| first.is_empty())
    }

    /// The formats of its numbers, unless it can be a text that is neither a number nor empty.
    fn formats(&self) -> Option<Numbers> {
        let mut filled = self.constants.iter().filter(|text| !text.is_empty());
        let add = |all: Numbers, text: &Rc<str>| {
            Some(all.or(Numbers::All(Format::Fixed(canonical_number(text)?.0))))
        };
        filled.try_fold(self.numbers, add).filter(|_| !self.is_anything)
    }

    pub(super) fn is_number_or_blank(&self) -> bool {
        self.formats().is_some()
    }

    pub(super) fn is_number(&self) -> bool {
        self.is_number_or_blank() && !self.may_be_blank()
    }

    /// The one format of all its numbers, if it holds only those or nothing.
    pub(super) fn format(&self) -> Option<Format> {
        match self.formats()? {
            Numbers::All(format) => Some(format),
            Numbers::None | Numbers::Mixed => None,
        }
    }

    /// Whether its text follows from its value as a number.
    pub(super) fn can_be_written(&self) -> bool {
        self.formats().is_some_and(|formats| formats != Numbers::Mixed)
    }

    pub(super) fn may_be_padded(&self) -> bool {
        !matches!(
            self.numbers,
            Numbers::None
                | Numbers::All(Format::Shortest | Format::Fixed(Precision { width: 0, .. }))
        )
    }

    /// Without its padding, and in no known format if it had any.
    pub(super) fn trimmed(&self) -> Self {
        if self.may_be_padded() {
            Self { numbers: Numbers::Mixed, ..self.clone() }
        } else {
            self.clone()
        }
    }

    /// As much as a parameter may assume, since Rust can call a procedure too.
    pub(super) fn as_parameter(&self) -> Self {
        match (self.is_number_or_blank(), self.may_be_blank()) {
            (true, false) => Self::number(None),
            (true, true) => Self::number(None).or(&Self::constant("")),
            (false, _) => Self::anything(),
        }
    }

    pub(super) fn or(&self, other: &Self) -> Self {
        let may_be_undeclared = self.may_be_undeclared || other.may_be_undeclared;
        let mut constants = [&self.constants[..], &other.constants].concat();
        constants.sort();
        constants.dedup();
        let numbers = self.numbers.or(other.numbers);
        let mut both = Self {
            constants,
            numbers,
            is_anything: self.is_anything || other.is_anything,
            may_be_undeclared,
        };
        if both.is_anything || both.constants.len() > MOST_CONSTANTS || numbers != Numbers::None {
            let Some(numbers) = both.formats() else {
                return Self { may_be_undeclared, ..Self::anything() };
            };
            both.constants.retain(|text| text.is_empty());
            both.numbers = numbers;
        }
        both
    }
}

/// Where returned values go.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Retvar {
    #[default]
    Nowhere,
    Named(Rc<str>),
    Varies,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct State {
    /// By variable. Those past the end are not declared.
    contents: Vec<Rc<Content>>,
    pub retvar: Retvar,
    /// A `vars` whose names come from data may have run.
    pub is_open: bool,
    /// Control cannot be here. The rest is kept so that what follows can still be checked.
    pub is_dead: bool,
}

impl State {
    pub(super) fn dead() -> Self {
        Self { is_dead: true, ..Self::default() }
    }

    pub(super) fn get(&self, local: usize) -> Rc<Content> {
        self.contents.get(local).cloned().unwrap_or_else(|| Content::undeclared().into())
    }

    pub(super) fn set(&mut self, local: usize, content: Content) {
        if self.contents.len() <= local {
            self.contents.resize(local + 1, Content::undeclared().into());
        }
        self.contents[local] = content.into();
    }

    /// Takes in another way of getting here.
    pub(super) fn merge(&mut self, other: &Self) {
        if self.is_dead && (!other.is_dead || self.contents.is_empty()) {
            return self.clone_from(other);
        }
        if other.is_dead && !self.is_dead {
            return;
        }
        let undeclared = Rc::new(Content::undeclared());
        self.contents.resize(self.contents.len().max(other.contents.len()), undeclared.clone());
        for (local, own) in self.contents.iter_mut().enumerate() {
            let other = other.contents.get(local).unwrap_or(&undeclared);
            if Rc::ptr_eq(own, other) || own == other {
                continue;
            }
            // Every loop keeps a state, so equal contents are shared.
            match own.or(other) {
                both if both == **other => *own = other.clone(),
                both if both != **own => *own = both.into(),
                _ => {}
            }
        }
        self.is_open |= other.is_open;
        if self.retvar != other.retvar {
            self.retvar = Retvar::Varies;
        }
    }
}
