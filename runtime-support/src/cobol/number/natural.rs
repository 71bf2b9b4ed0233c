//! Large whole numbers, on the stack.

use std::cmp::Ordering;

use super::radix::{self, power};

pub const MOST_LIMBS: usize = 18;
pub const SHORT_LIMBS: usize = 9;
const LIMB_DIGITS: u32 = 19;

/// Room for the product of two [`Short`] numbers of 512 bits, and more.
pub type Natural = Limbs<MOST_LIMBS>;

/// Half the room, which is quicker to copy.
pub type Short = Limbs<SHORT_LIMBS>;

/// Callers keep results in range. Limbs from `length` on are zero, and the one below is not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limbs<const LIMBS: usize> {
    limbs: [u64; LIMBS],
    length: usize,
}

impl<const LIMBS: usize> Limbs<LIMBS> {
    /// The most decimal digits that a number can have.
    pub const DIGITS: usize = LIMBS * 64 * 302 / 1000 + 1;
    pub const ZERO: Self = Self::new(0);

    pub const fn new(number: u128) -> Self {
        let mut limbs = [0; LIMBS];
        (limbs[0], limbs[1]) = (number as u64, (number >> 64) as u64);
        Self { limbs, length: (128 - number.leading_zeros()).div_ceil(64) as usize }
    }

    /// The same number in other room, which must be enough.
    pub fn resized<const OTHER: usize>(&self) -> Limbs<OTHER> {
        let (mut limbs, common) = ([0; OTHER], OTHER.min(LIMBS));
        limbs[..common].copy_from_slice(&self.limbs[..common]);
        Limbs { limbs, length: self.length }
    }

    /// Whether there is room for the product with `other`.
    pub fn can_multiply(&self, other: &Self) -> bool {
        self.length + other.length <= LIMBS
    }

    /// The first 53 bits, as a float.
    pub fn to_f64(self) -> f64 {
        let skipped = self.length.saturating_sub(2);
        let top = self.limbs_down(skipped).to_u128().unwrap_or_default();
        let lost = (128 - top.leading_zeros()).saturating_sub(f64::MANTISSA_DIGITS);
        (top >> lost) as u64 as f64 * 2_f64.powi(64 * skipped as i32 + lost as i32)
    }

    pub fn to_u128(self) -> Option<u128> {
        (self.length <= 2).then(|| u128::from(self.limbs[1]) << 64 | u128::from(self.limbs[0]))
    }

    pub const fn is_zero(&self) -> bool {
        self.length == 0
    }

    pub const fn is_odd(&self) -> bool {
        self.limbs[0] & 1 == 1
    }

    pub fn bits(&self) -> u32 {
        self.used().last().map_or(0, |top| self.length as u32 * 64 - top.leading_zeros())
    }

    /// How many decimal digits can surely be appended, leaving room for a sum.
    pub fn spare_digits(&self) -> u32 {
        (LIMBS as u32 * 64 - 2).saturating_sub(self.bits()) * 3 / 10
    }

    /// How many decimal digits there are; none in zero.
    pub fn digit_count(&self) -> u32 {
        // 0.30102 is just under the logarithm of two, so this is right or one short.
        let count = (self.bits().saturating_sub(1) * 30_102 / 100_000) + u32::from(!self.is_zero());
        count + u32::from(self.order(&Self::new(1).raised(count)).is_ge())
    }

    fn used(&self) -> &[u64] {
        &self.limbs[..self.length]
    }

    fn trim(&mut self) {
        while self.used().last() == Some(&0) {
            self.length -= 1;
        }
    }

    fn push(&mut self, limb: u64) {
        if limb != 0 {
            self.limbs[self.length] = limb;
            self.length += 1;
        }
    }

    pub fn order(&self, other: &Self) -> Ordering {
        let by_limbs = || self.used().iter().rev().cmp(other.used().iter().rev());
        self.length.cmp(&other.length).then_with(by_limbs)
    }

    pub fn plus(mut self, other: &Self) -> Self {
        self.length = self.length.max(other.length);
        let mut carry = false;
        for (limb, other) in self.limbs[..self.length].iter_mut().zip(&other.limbs) {
            (*limb, carry) = limb.carrying_add(*other, carry);
        }
        self.push(carry.into());
        self
    }

    /// The difference from a number that is no larger.
    pub fn minus(mut self, other: &Self) -> Self {
        let mut borrow = false;
        for (limb, other) in self.limbs[..self.length].iter_mut().zip(&other.limbs) {
            (*limb, borrow) = limb.borrowing_sub(*other, borrow);
        }
        self.trim();
        self
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::ZERO;
        for (at, factor) in self.used().iter().enumerate() {
            let mut carry = 0;
            for (limb, other) in product.limbs[at..].iter_mut().zip(other.used()) {
                (*limb, carry) = factor.carrying_mul_add(*other, *limb, carry);
            }
            product.limbs[at + other.length] = carry;
        }
        product.length = self.length + other.length;
        product.trim();
        product
    }

    /// Multiplies by a `factor` other than zero, then adds `carry`.
    pub fn multiply_add(&mut self, factor: u64, mut carry: u64) {
        for limb in &mut self.limbs[..self.length] {
            (*limb, carry) = limb.carrying_mul(factor, carry);
        }
        self.push(carry);
    }

    /// Divides, and gives the remainder.
    pub fn divide_by(&mut self, divisor: u64) -> u64 {
        let mut left = 0;
        for limb in self.limbs[..self.length].iter_mut().rev() {
            if left == 0 {
                (*limb, left) = (*limb / divisor, *limb % divisor);
                continue;
            }
            let whole = ((u128::from(left) << 64 | u128::from(*limb)) / u128::from(divisor)) as u64;
            (*limb, left) = (whole, limb.wrapping_sub(whole.wrapping_mul(divisor)));
        }
        self.trim();
        left
    }

    /// The number times `5^count`.
    pub fn times_fives(mut self, mut count: u32) -> Self {
        while count > 0 {
            let step = count.min(LIMB_DIGITS);
            self.multiply_add(power(step as i32) as u64 >> step, 0);
            count -= step;
        }
        self
    }

    /// The number times `10^places`.
    pub fn raised(mut self, places: u32) -> Self {
        self.raise(places);
        self
    }

    /// Appends `places` zeros.
    pub fn raise(&mut self, mut places: u32) {
        while places > 0 && !self.is_zero() {
            let step = places.min(LIMB_DIGITS);
            self.multiply_add(power(step as i32) as u64, 0);
            places -= step;
        }
    }

    /// The number times `2^(64 * count)`.
    pub fn limbs_up(mut self, count: usize) -> Self {
        self.limbs.rotate_right(count);
        self.length += count;
        self.trim();
        self
    }

    /// The number without its `count` lowest limbs.
    pub fn limbs_down(self, count: usize) -> Self {
        let mut limbs = [0; LIMBS];
        limbs[..LIMBS - count].copy_from_slice(&self.limbs[count..]);
        Self { limbs, length: self.length.saturating_sub(count) }
    }

    /// Drops `places` digits, and tells whether any of them was not zero.
    pub fn drop_digits(&mut self, mut places: u32) -> bool {
        let mut lost = false;
        while places > 0 && !self.is_zero() {
            let step = places.min(LIMB_DIGITS);
            lost |= self.divide_by(power(step as i32) as u64) != 0;
            places -= step;
        }
        lost
    }

    /// Quotient and remainder by a `divisor` other than zero: Knuth's algorithm D.
    pub fn divide(mut self, divisor: &Self) -> (Self, Self) {
        if self.order(divisor).is_lt() {
            return (Self::ZERO, self);
        }
        if let [only] = *divisor.used() {
            let left = self.divide_by(only);
            return (self, Self::new(left.into()));
        }
        let count = divisor.length;
        let shift = divisor.limbs[count - 1].leading_zeros();
        let (mut left, divisor) = (self.shifted(shift), divisor.shifted(shift));
        let mut quotient = Self { limbs: [0; LIMBS], length: self.length - count + 1 };
        for at in (0..quotient.length).rev() {
            quotient.limbs[at] = subtract_multiple(&mut left[at..=at + count], &divisor[..=count]);
        }
        quotient.trim();
        self.limbs.copy_from_slice(&left[..LIMBS]);
        self.trim();
        self.divide_by(1 << shift);
        (quotient, self)
    }

    fn shifted(&self, bits: u32) -> [u64; MOST_LIMBS + 1] {
        let (mut limbs, mut carry) = ([0; MOST_LIMBS + 1], 0);
        for (limb, old) in limbs.iter_mut().zip(self.used()) {
            (*limb, carry) = old.carrying_mul(1 << bits, carry);
        }
        limbs[self.length] = carry;
        limbs
    }

    /// The whole part of the square root, by Newton's method from above.
    pub fn square_root(&self) -> Self {
        if let Some(small) = self.to_u128() {
            return Self::new(small.isqrt());
        }
        // The first guess comes from the top limb or two.
        let skipped = (self.length - 1) / 2;
        let top =
            u128::from(self.limbs[2 * skipped + 1]) << 64 | u128::from(self.limbs[2 * skipped]);
        let mut root = Self::new(top.isqrt() + 1).limbs_up(skipped);
        loop {
            let mut next = self.divide(&root).0.plus(&root);
            next.divide_by(2);
            if next.order(&root).is_ge() {
                return root;
            }
            root = next;
        }
    }

    /// Fills `digits` with the low digits of the number.
    pub fn write(mut self, digits: &mut [u8]) {
        for chunk in digits.rchunks_mut(16) {
            radix::write_many(chunk, self.divide_by(power(16) as u64).into());
        }
    }
}

/// Takes the largest multiple of `divisor` from `left`, and gives the factor.
///
/// Both have one limb more than the divisor needs, and the divisor's highest bit is set.
fn subtract_multiple(left: &mut [u64], divisor: &[u64]) -> u64 {
    let top = left.len() - 1;
    let head = u128::from(left[top]) << 64 | u128::from(left[top - 1]);
    // The guess is at most two too large.
    let mut factor = u64::try_from(head / u128::from(divisor[top - 1])).unwrap_or(u64::MAX);
    let (mut carry, mut negative) = (0, false);
    for (limb, divisor) in left.iter_mut().zip(divisor) {
        let product;
        (product, carry) = divisor.carrying_mul(factor, carry);
        (*limb, negative) = limb.borrowing_sub(product, negative);
    }
    while negative {
        let mut carry = false;
        for (limb, divisor) in left.iter_mut().zip(divisor) {
            (*limb, carry) = limb.carrying_add(*divisor, carry);
        }
        (factor, negative) = (factor - 1, !carry);
    }
    factor
}
