//! Fits a result to the field that receives it.

use super::radix::{power, small_power};
use super::{Numeric, Value, Wide};

/// The range and scale of a receiving field, and how to store in it.
///
/// It is two scalars, so that the optimiser sees their constant values when it decides to inline.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// The most units that both the field and an `i64` can hold.
    most: i64,
    /// The size and the flags below, and the scale in the high half.
    form: u32,
}

/// The units to store in a field, if any. An `Option` would come back through memory.
#[derive(Clone, Copy, Debug)]
pub struct Fitted(pub(crate) i128);

impl Fitted {
    pub(crate) const NOTHING: Self = Self(i128::MIN);

    #[inline]
    pub(crate) const fn is_something(self) -> bool {
        self.0 != Self::NOTHING.0
    }
}

impl Target {
    const SIZE: u32 = 0xFF;
    const IN_BITS: u32 = 1 << 8;
    const SIGNED: u32 = 1 << 9;
    const ROUNDED: u32 = 1 << 10;
    const CHECKED: u32 = 1 << 11;
    const WRAPPING: u32 = 1 << 12;

    /// A field that holds as many digits as its picture has.
    pub(crate) const fn digits(digits: usize, signed: bool) -> Self {
        assert!(digits <= 38, "a number has at most 38 digits");
        let most = if digits <= 18 { small_power(digits as i32) - 1 } else { i64::MAX };
        Self { most, form: digits as u32 | if signed { Self::SIGNED } else { 0 } }
    }

    /// A field that holds all that its bytes can.
    pub(crate) const fn bytes(bytes: usize, signed: bool) -> Self {
        let sign = if signed { Self::SIGNED } else { 0 };
        let most = if bytes < 8 { (1 << (bytes * 8 - signed as usize)) - 1 } else { i64::MAX };
        Self { most, form: (bytes as u32 * 8) | Self::IN_BITS | sign }
    }

    pub(crate) const fn scaled(self, scale: i32) -> Self {
        Self { form: self.form & 0xFFFF | (scale << 16) as u32, ..self }
    }

    #[inline]
    pub(crate) const fn scale(self) -> i32 {
        self.form as i32 >> 16
    }

    pub(crate) const fn rounded(self) -> Self {
        Self { form: self.form | Self::ROUNDED, ..self }
    }

    pub(crate) const fn checked(self) -> Self {
        Self { form: self.form | Self::CHECKED, ..self }
    }

    /// What is below zero counts down from the modulus, and does not just lose its sign.
    pub(crate) const fn wrapping(self) -> Self {
        Self { form: self.form | Self::WRAPPING, ..self }
    }

    #[inline]
    pub(crate) const fn is_signed(self) -> bool {
        self.form & Self::SIGNED != 0
    }

    #[inline]
    pub(crate) const fn is_rounded(self) -> bool {
        self.form & Self::ROUNDED != 0
    }

    #[inline]
    pub(crate) const fn is_checked(self) -> bool {
        self.form & Self::CHECKED != 0
    }

    #[inline]
    pub(crate) const fn is_in_bits(self) -> bool {
        self.form & Self::IN_BITS != 0
    }

    /// The number at which magnitudes wrap round.
    #[inline]
    pub(crate) const fn modulus(self) -> u128 {
        let size = self.form & Self::SIZE;
        if self.is_in_bits() { 1 << size } else { power(size as i32) as u128 }
    }

    /// Whether `units` can be stored as they are.
    #[inline]
    pub(crate) fn holds(self, units: i64) -> bool {
        let below_zero = if self.is_signed() { self.most } else { 0 };
        units.wrapping_add(below_zero) as u64 <= self.most.wrapping_add(below_zero) as u64
    }

    /// Fits `units`, which are at the field's scale already.
    #[inline]
    pub(crate) fn take_small(self, units: i64) -> Fitted {
        if self.holds(units) { Fitted(units as i128) } else { self.take_outsized(units) }
    }

    #[cold]
    #[inline(never)]
    fn take_outsized(self, units: i64) -> Fitted {
        self.take(units < 0, units.unsigned_abs().into())
    }

    /// Fits a sign and a magnitude that are at the field's scale already.
    pub(crate) fn take(self, negative: bool, mut magnitude: u128) -> Fitted {
        if negative && self.form & Self::WRAPPING != 0 {
            return Fitted((magnitude.wrapping_neg() & (self.modulus() - 1)) as i128);
        }
        let (modulus, negative) = (self.modulus(), negative && self.is_signed());
        let limit = if self.is_in_bits() && self.is_signed() {
            modulus / 2 + negative as u128
        } else {
            modulus
        };
        if magnitude >= limit {
            if self.is_checked() {
                return Fitted::NOTHING;
            }
            magnitude = match (u64::try_from(magnitude), u64::try_from(modulus)) {
                (Ok(magnitude), Ok(modulus)) => (magnitude % modulus).into(),
                _ => magnitude % modulus,
            };
        }
        Fitted(if negative { -(magnitude as i128) } else { magnitude as i128 })
    }

    #[cold]
    pub(crate) fn take_result(
        self,
        operation: fn(&Wide, &Wide) -> Wide,
        left: Value,
        right: Value,
    ) -> Fitted {
        operation(&left.wide(), &right.wide()).fit(self)
    }

    /// Fits `dividend / divisor` when 64 bits or the field are too small for it.
    #[cold]
    pub(crate) fn take_large(self, dividend: Value, divisor: i128) -> Fitted {
        if dividend.is_poisoned() || divisor == 0 {
            return Fitted::NOTHING;
        }
        let shift = self.scale() - dividend.scale();
        let raise = |units: i128, places: i32| match places {
            ..=0 => Some(units.unsigned_abs()),
            1..=38 => units.unsigned_abs().checked_mul(power(places) as u128),
            _ => None,
        };
        let (Some(top), Some(bottom)) = (raise(dividend.units(), shift), raise(divisor, -shift))
        else {
            return dividend
                .wide()
                .divide_to(&Value::new(divisor, 0).wide(), self.scale() + 1)
                .fit(self);
        };
        let whole = if bottom == 1 { top } else { top / bottom };
        let left = top - whole * bottom;
        let up = self.is_rounded() && left >= bottom - left;
        self.take((dividend.units() < 0) != (divisor < 0), whole + u128::from(up))
    }
}

/// `dividend * 10^shift / divisor`, when that can be done in 64 bits with a positive divisor.
#[inline]
pub(super) fn divide_small(dividend: i128, divisor: i128, shift: i32, round: bool) -> Option<i64> {
    let (mut top, mut bottom) = (dividend as i64, divisor as i64);
    if top as i128 != dividend || bottom as i128 != divisor || bottom <= 0 {
        return None;
    }
    match shift {
        0 => {}
        1..=18 => top = top.checked_mul(small_power(shift))?,
        -18..=-1 => bottom = bottom.checked_mul(small_power(-shift))?,
        _ => return None,
    }
    if round {
        top = top.checked_add(if top < 0 { -(bottom >> 1) } else { bottom >> 1 })?;
    }
    Some(top / bottom)
}
