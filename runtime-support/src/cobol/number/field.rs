//! What all fixed-point fields share, and the two that are native integers.

use std::any::Any;

use bytemuck::Pod;

use super::binary::{Narrow, Sizes, Width};
use super::zoned::Layout;
use super::{Digits, Exact, Field, Fitted, Numeric, Target, Value, Wide, digits, radix, scan};
use crate::cobol::{Initialize, Record, Show, Source};

/// A fixed-point field with `SCALE` digits after the point. Name it by an alias such as [`Signed`]
/// or [`Packed`](super::Packed), which chooses how the digits are kept.
///
/// ```
/// use rekindle_runtime::cobol::*;
///
/// let mut price: Packed<5, 2> = "19.99".parse()?;
/// price.set_rounded(price * dec!(1.175));
/// assert_eq!(price.to_string(), "23.49");
/// assert!(Packed::<5, 2>::try_from(1000).is_err());
/// # Ok::<(), NumberError>(())
/// ```
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Number<E, const SCALE: i32>(pub(super) E);

/// A signed field of up to 18 digits whose bytes no one sees. `S9(11)V99` is `Signed<13, 2>`.
pub type Signed<const DIGITS: usize, const SCALE: i32 = 0> = Number<Native<DIGITS, true>, SCALE>;

/// An unsigned field of up to 18 digits whose bytes no one sees.
pub type Unsigned<const DIGITS: usize, const SCALE: i32 = 0> = Number<Native<DIGITS, false>, SCALE>;

/// A way to keep a whole number.
pub trait Encoding: Copy + Send + Sync + 'static {
    /// The digits of the picture.
    const DIGITS: usize;
    const RANGE: Target;
    /// The digits that DISPLAY shows with no point, where it does not follow the picture.
    const SHOWN: Option<usize> = None;
    const ZONED: Option<Layout> = None;
    /// Whether the bytes can hold a number with more digits than the picture.
    const MAY_EXCEED: bool = false;

    fn load(self) -> i128;

    /// The encoding of `units`, which have been fitted to the range.
    fn store(units: i128) -> Self;

    #[inline]
    fn is_valid(&self) -> bool {
        true
    }

    /// The bytes of a zoned field.
    #[inline]
    fn zoned(&self) -> &[u8] {
        &[]
    }

    #[inline]
    fn zoned_mut(&mut self) -> &mut [u8] {
        &mut []
    }
}

/// An encoding that is the bytes of the COBOL item.
pub trait Bytes: Encoding + Pod {}

#[derive(Clone, Copy)]
pub struct Native<const DIGITS: usize, const SIGNED: bool>(<Width<DIGITS> as Sizes>::Native)
where
    Width<DIGITS>: Sizes;

impl<const DIGITS: usize, const SIGNED: bool> Encoding for Native<DIGITS, SIGNED>
where
    Width<DIGITS>: Sizes,
{
    const DIGITS: usize = DIGITS;
    const RANGE: Target = {
        assert!(DIGITS <= 18, "a native number has at most 18 digits");
        Target::digits(DIGITS, SIGNED)
    };

    #[inline]
    fn load(self) -> i128 {
        // The mask changes nothing, but shows the optimiser that the number is not negative.
        let mask = const {
            match (SIGNED, size_of::<Self>()) {
                (true, _) => -1,
                (false, 8) => (1 << (radix::power(DIGITS as i32).ilog2() + 1)) - 1,
                (false, bytes) => (1 << (8 * bytes)) - 1,
            }
        };
        (self.0.into() & mask) as i128
    }

    #[inline]
    fn store(units: i128) -> Self {
        Self(Narrow::narrow(units as i64))
    }
}

impl<const DIGITS: usize, const SIGNED: bool, const SCALE: i32>
    Number<Native<DIGITS, SIGNED>, SCALE>
where
    Width<DIGITS>: Sizes,
{
    /// The number without its point.
    #[must_use]
    pub fn units(self) -> i64 {
        self.0.0.into()
    }
}

impl<E: Encoding, const SCALE: i32> Number<E, SCALE> {
    const TARGET: Target = E::RANGE.scaled(SCALE);

    #[inline]
    fn put(&mut self, fitted: Fitted) -> bool {
        if fitted.is_something() {
            self.0 = E::store(fitted.0);
        }
        fitted.is_something()
    }

    /// Stores the result of arithmetic.
    #[inline]
    pub(super) fn assign(&mut self, value: impl Numeric) {
        self.put(value.fit(Self::TARGET));
    }

    /// Whether it is an unsigned integer that holds all that its bytes can.
    pub(super) const WRAPS: bool = SCALE == 0 && E::RANGE.is_in_bits() && !E::RANGE.is_signed();

    /// Stores a sum, which goes round to the top if it is below zero.
    #[inline]
    pub(super) fn assign_wrapping(&mut self, value: impl Numeric) {
        self.put(value.fit(const { Self::TARGET.wrapping() }));
    }

    /// Stores the result of an operation on the field that may pass 38 digits.
    #[inline]
    pub(super) fn assign_wide(&mut self, operation: fn(&Wide, &Wide) -> Wide, right: Value) {
        self.put(Self::TARGET.take_result(operation, self.value(), right));
    }
}

impl<E: Encoding, const SCALE: i32> Default for Number<E, SCALE> {
    #[inline]
    fn default() -> Self {
        Self(E::store(0))
    }
}

impl<E: Encoding, const SCALE: i32> Numeric for Number<E, SCALE> {
    const SMALL_WHOLE: bool = SCALE == 0 && E::RANGE.modulus() <= 1 << 32;

    #[inline]
    fn wide(self) -> Wide {
        self.value().wide()
    }

    #[inline]
    fn digits(self) -> Digits {
        let mut digits = Digits::zeros(E::DIGITS + (-SCALE).max(0) as usize);
        let stored = digits.first_mut(E::DIGITS);
        match E::ZONED {
            Some(layout) => layout.copy_digits(self.0.zoned(), stored),
            None if E::MAY_EXCEED => radix::write_many(stored, self.0.load().unsigned_abs()),
            None => radix::write(stored, self.0.load().unsigned_abs()),
        }
        digits
    }

    #[inline]
    fn to_i64(self) -> i64 {
        self.value().to_i64()
    }

    #[inline]
    fn fit(self, target: Target) -> Fitted {
        self.value().fit(target)
    }

    #[inline]
    fn as_value(self) -> Option<Value> {
        Some(self.value())
    }

    #[inline]
    fn move_to<To: Encoding, const TO_SCALE: i32>(self, field: &mut Number<To, TO_SCALE>) {
        if const { E::ZONED.is_some() && To::ZONED.is_some() }
            && let (Some(from), Some(to)) = (E::ZONED, To::ZONED)
        {
            to.scaled(TO_SCALE).copy(field.0.zoned_mut(), self.0.zoned(), from.scaled(SCALE));
        } else if const { E::MAY_EXCEED && E::DIGITS == To::DIGITS && SCALE == TO_SCALE }
            && let Some(alike) = <dyn Any>::downcast_mut(field)
        {
            *alike = self;
        } else {
            field.assign(self.value());
        }
    }
}

impl<E: Encoding, const SCALE: i32> Exact for Number<E, SCALE> {
    #[inline]
    fn value(self) -> Value {
        Value::new(self.0.load(), SCALE)
    }
}

impl<E: Encoding, const SCALE: i32> Field for Number<E, SCALE> {
    #[inline]
    fn set(&mut self, value: impl Numeric) {
        value.move_to(self);
    }

    #[inline]
    fn set_rounded(&mut self, value: impl Numeric) {
        self.put(value.fit(const { Self::TARGET.rounded() }));
    }

    #[inline]
    fn try_set(&mut self, value: impl Numeric) -> bool {
        self.put(value.fit(const { Self::TARGET.checked() }))
    }

    #[inline]
    fn try_set_rounded(&mut self, value: impl Numeric) -> bool {
        self.put(value.fit(const { Self::TARGET.checked().rounded() }))
    }

    #[inline]
    fn set_text_with(&mut self, text: impl Source, decimal_point: u8) {
        let (bytes, repeats) = (text.source_bytes(), text.repeats());
        match E::ZONED {
            Some(layout) if repeats => layout.fill(self.0.zoned_mut(), bytes),
            _ if repeats => self.assign(scan::repeated(bytes, E::DIGITS, SCALE)),
            zoned => _ = self.put(scan::moved(bytes, decimal_point, Self::TARGET, zoned.is_some())),
        }
    }

    #[inline]
    fn is_numeric(&self) -> bool {
        self.0.is_valid()
    }
}

impl<E: Encoding, const SCALE: i32> Show for Number<E, SCALE> {
    fn show(&self, out: &mut Vec<u8>, decimal_point: u8) {
        let (units, signed) = (self.0.load(), E::RANGE.is_signed());
        if let Some(count) = E::SHOWN {
            return digits::show_integer(out, units, count, signed);
        }
        let sign = signed.then_some(if units < 0 { b'-' } else { b'+' });
        let trails = E::ZONED.is_some_and(Layout::shows_sign_last);
        out.extend(sign.filter(|_| !trails));
        digits::show_scaled(out, self.digits().as_bytes(), SCALE, decimal_point);
        out.extend(sign.filter(|_| trails));
    }
}

impl<E: Encoding, const SCALE: i32> Initialize for Number<E, SCALE> {
    #[inline]
    fn initialize(&mut self) {
        *self = Self::default();
    }
}

impl<E: Bytes, const SCALE: i32> Record for Number<E, SCALE> {}

impl<E: Bytes, const SCALE: i32> AsRef<[u8]> for Number<E, SCALE> {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        bytemuck::bytes_of(self)
    }
}

impl<E: Bytes, const SCALE: i32> AsMut<[u8]> for Number<E, SCALE> {
    #[inline]
    fn as_mut(&mut self) -> &mut [u8] {
        bytemuck::bytes_of_mut(self)
    }
}
