//! Sets of small numbers.

use super::Fact;

const BITS: usize = u64::BITS as usize;

#[derive(Clone, Debug, Default)]
pub struct Set(Vec<u64>);

impl Set {
    pub fn contains(&self, member: usize) -> bool {
        self.0.get(member / BITS).is_some_and(|word| word >> (member % BITS) & 1 == 1)
    }

    pub fn insert(&mut self, member: usize) {
        if self.0.len() <= member / BITS {
            self.0.resize(member / BITS + 1, 0);
        }
        self.0[member / BITS] |= 1 << (member % BITS);
    }

    pub fn remove(&mut self, member: usize) {
        if let Some(word) = self.0.get_mut(member / BITS) {
            *word &= !(1 << (member % BITS));
        }
    }

    pub fn subtract(&mut self, other: &Self) {
        for (word, other) in self.0.iter_mut().zip(&other.0) {
            *word &= !other;
        }
    }

    /// In rising order.
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(at, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| at * BITS + rest.trailing_zeros() as usize)
        })
    }
}

impl Fact for Set {
    fn join(&mut self, other: &Self) -> bool {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        let mut has_grown = false;
        for (word, other) in self.0.iter_mut().zip(&other.0) {
            has_grown |= other & !*word != 0;
            *word |= other;
        }
        has_grown
    }
}

impl FromIterator<usize> for Set {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        let mut set = Self::default();
        for member in members {
            set.insert(member);
        }
        set
    }
}
