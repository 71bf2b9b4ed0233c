//! Sets of numeric variables.

use std::ops::{BitOr, BitOrAssign, Sub};

use crate::basic::syntax::ast::Name;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Scalars([u64; Name::COUNT.div_ceil(64)]);

impl Scalars {
    pub(crate) fn insert(&mut self, name: Name) {
        self.0[name.index() / 64] |= 1 << (name.index() % 64);
    }

    pub(crate) fn contains(self, name: Name) -> bool {
        self.0[name.index() / 64] & 1 << (name.index() % 64) != 0
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Name> {
        let count = self.0.iter().map(|word| word.count_ones() as usize).sum();
        Name::all().filter(move |&name| self.contains(name)).take(count)
    }
}

impl FromIterator<Name> for Scalars {
    fn from_iter<I: IntoIterator<Item = Name>>(names: I) -> Self {
        let mut set = Self::default();
        names.into_iter().for_each(|name| set.insert(name));
        set
    }
}

impl BitOr for Scalars {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl BitOrAssign for Scalars {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl Sub for Scalars {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }
}
