//! FUNCTION RANDOM.

use crate::Host;
use crate::cobol::{Double, Numeric};

const LAG: usize = 31;
const SHORT_LAG: usize = 3;
const LARGEST: i64 = i32::MAX as i64;

/// A run unit's random numbers: the sequence that GnuCOBOL gives with the GNU C library.
#[derive(Clone, Debug, Default)]
pub struct Random {
    /// The last values of an additive lagged Fibonacci generator, once it has a seed.
    history: Option<[u32; LAG]>,
    oldest: usize,
}

impl Random {
    /// The next number from 0 to 1. With no seed yet, the seed is the host's fixed one, or else 1.
    #[track_caller]
    pub fn next(&mut self, host: &Host) -> Double {
        if self.history.is_none() {
            self.start(host.fixed_seed().unwrap_or(1) as u32);
        }
        self.fraction()
    }

    /// Starts the sequence for `seed`, and gives its first number.
    pub fn seeded(&mut self, seed: impl Numeric) -> Double {
        self.start(seed.to_i64().max(0) as u32);
        self.fraction()
    }

    fn start(&mut self, seed: u32) {
        let mut word = i64::from(seed.max(1) as i32);
        let history = std::array::from_fn(|_| {
            let next = (word * 16_807).rem_euclid(LARGEST);
            std::mem::replace(&mut word, next) as u32
        });
        *self = Self { history: Some(history), oldest: SHORT_LAG };
        for _ in 0..10 * LAG {
            self.step();
        }
    }

    fn step(&mut self) -> u32 {
        let history = self.history.get_or_insert([0; LAG]);
        let next =
            history[self.oldest].wrapping_add(history[(self.oldest + LAG - SHORT_LAG) % LAG]);
        history[self.oldest] = next;
        self.oldest = (self.oldest + 1) % LAG;
        next >> 1
    }

    fn fraction(&mut self) -> Double {
        Double::from_f64(f64::from(self.step()) / LARGEST as f64)
    }
}
