//! USAGE DISPLAY: a character for each digit.

use bytemuck::{Pod, Zeroable};

use super::field::{Bytes, Encoding};
use super::{Number, Target, radix};
use crate::cobol::Chars;

/// An unsigned DISPLAY field.
pub type Zoned<const DIGITS: usize, const SCALE: i32 = 0> =
    Number<ZonedBytes<DIGITS, NoSign>, SCALE>;

/// A signed DISPLAY field. A negative digit is `p` to `y`, unless the sign is separate.
pub type SignedZoned<const DIGITS: usize, const SCALE: i32 = 0, Sign = Trailing> =
    Number<ZonedBytes<DIGITS, Sign>, SCALE>;

/// The bit that makes a digit negative.
const MINUS: u8 = 0x40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SignPlace {
    Nowhere,
    InFirst,
    InLast,
    Before,
    After,
}

/// A SIGN clause.
pub trait SignForm: Copy + Send + Sync + 'static {
    const PLACE: SignPlace;
    /// Room for a separate sign.
    type Extra: Padding;
}

/// No byte or one.
pub trait Padding: Pod + Send + Sync {}
impl Padding for [u8; 0] {}
impl Padding for [u8; 1] {}

macro_rules! sign_forms {
    ($($(#[$doc:meta])* $name:ident: $place:ident, $extra:literal;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name;

        impl SignForm for $name {
            const PLACE: SignPlace = SignPlace::$place;
            type Extra = [u8; $extra];
        }
    )*};
}

sign_forms! {
    NoSign: Nowhere, 0;
    /// The last digit carries the sign.
    Trailing: InLast, 0;
    /// The first digit carries the sign.
    Leading: InFirst, 0;
    /// A `+` or `-` follows the digits.
    TrailingSeparate: After, 1;
    /// A `+` or `-` comes before the digits.
    LeadingSeparate: Before, 1;
}

/// Only the size of the two parts counts: [`Layout`] says what is where.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct ZonedBytes<const DIGITS: usize, S: SignForm>([u8; DIGITS], S::Extra);

impl<const DIGITS: usize, S: SignForm> ZonedBytes<DIGITS, S> {
    const LAYOUT: Layout = Layout { sign: S::PLACE, scale: 0 };
}

impl<const DIGITS: usize, S: SignForm> Encoding for ZonedBytes<DIGITS, S> {
    const DIGITS: usize = DIGITS;
    const RANGE: Target = Target::digits(DIGITS, !matches!(S::PLACE, SignPlace::Nowhere));
    const ZONED: Option<Layout> = Some(Self::LAYOUT);

    #[inline]
    fn load(self) -> i128 {
        let bytes = self.zoned();
        let magnitude = radix::read::<DIGITS>(Self::LAYOUT.digits(bytes));
        super::packed::signed(magnitude, Self::LAYOUT.is_negative(bytes), DIGITS)
    }

    #[inline]
    fn store(units: i128) -> Self {
        let mut field = Self::zeroed();
        let magnitude = super::packed::magnitude(units, Self::RANGE, DIGITS);
        radix::write(Self::LAYOUT.digits_mut(field.zoned_mut()), magnitude);
        Self::LAYOUT.put_sign(field.zoned_mut(), units < 0);
        field
    }

    #[inline]
    fn is_valid(&self) -> bool {
        Self::LAYOUT.is_valid(self.zoned())
    }

    #[inline]
    fn zoned(&self) -> &[u8] {
        bytemuck::bytes_of(self)
    }

    #[inline]
    fn zoned_mut(&mut self) -> &mut [u8] {
        bytemuck::bytes_of_mut(self)
    }
}

impl<const DIGITS: usize, S: SignForm> Bytes for ZonedBytes<DIGITS, S> {}

impl<const DIGITS: usize, const SCALE: i32, S: SignForm> Number<ZonedBytes<DIGITS, S>, SCALE> {
    /// Lets INSPECT change the digits while the sign is kept aside.
    pub fn inspect<R>(&mut self, change: impl FnOnce(&mut Chars) -> R) -> R {
        let (layout, bytes) = (ZonedBytes::<DIGITS, S>::LAYOUT, self.0.zoned_mut());
        let negative = layout.is_negative(bytes);
        layout.strip_sign(layout.digits_mut(bytes));
        let result = change(Chars::new_mut(layout.digits_mut(bytes)));
        layout.put_sign(bytes, negative);
        result
    }
}

/// Where the sign and the point of a zoned field are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    sign: SignPlace,
    scale: i32,
}

impl Layout {
    #[inline]
    pub(super) const fn scaled(self, scale: i32) -> Self {
        Self { scale, ..self }
    }

    #[inline]
    pub(super) fn shows_sign_last(self) -> bool {
        self.sign == SignPlace::After
    }

    #[inline]
    fn digits(self, bytes: &[u8]) -> &[u8] {
        match (self.sign, bytes) {
            (SignPlace::Before, [_, digits @ ..]) | (SignPlace::After, [digits @ .., _]) => digits,
            _ => bytes,
        }
    }

    #[inline]
    fn digits_mut(self, bytes: &mut [u8]) -> &mut [u8] {
        match (self.sign, bytes) {
            (SignPlace::Before, [_, digits @ ..]) | (SignPlace::After, [digits @ .., _]) => digits,
            (_, digits) => digits,
        }
    }

    #[inline]
    fn is_negative(self, bytes: &[u8]) -> bool {
        match (self.sign, bytes) {
            (SignPlace::InFirst, [digit, ..]) | (SignPlace::InLast, [.., digit]) => {
                digit & 0xF0 == b'0' | MINUS
            }
            (SignPlace::Before, [sign, ..]) | (SignPlace::After, [.., sign]) => *sign == b'-',
            _ => false,
        }
    }

    /// Signs a field whose digits are plain.
    #[inline]
    fn put_sign(self, bytes: &mut [u8], negative: bool) {
        match (self.sign, bytes) {
            (SignPlace::InFirst, [digit, ..]) | (SignPlace::InLast, [.., digit]) => {
                *digit |= if negative { MINUS } else { 0 };
            }
            (SignPlace::Before, [sign, ..]) | (SignPlace::After, [.., sign]) => {
                *sign = if negative { b'-' } else { b'+' };
            }
            _ => {}
        }
    }

    #[inline]
    fn strip_sign(self, digits: &mut [u8]) {
        if let (SignPlace::InFirst, [digit, ..]) | (SignPlace::InLast, [.., digit]) =
            (self.sign, digits)
            && *digit & 0xF0 == b'0' | MINUS
        {
            *digit &= !MINUS;
        }
    }

    /// Copies the digits without their sign.
    #[inline]
    pub(super) fn copy_digits(self, bytes: &[u8], digits: &mut [u8]) {
        digits.copy_from_slice(self.digits(bytes));
        self.strip_sign(digits);
    }

    #[inline]
    fn is_valid(self, bytes: &[u8]) -> bool {
        let (sign, others) = match (self.sign, bytes) {
            (SignPlace::InFirst | SignPlace::Before, [sign, others @ ..])
            | (SignPlace::InLast | SignPlace::After, [others @ .., sign]) => (*sign, others),
            _ => (b'0', bytes),
        };
        let sign_is_valid = match self.sign {
            SignPlace::Before | SignPlace::After => matches!(sign, b'+' | b'-'),
            _ => (sign & !MINUS).is_ascii_digit(),
        };
        sign_is_valid && others.iter().fold(true, |all, digit| all & digit.is_ascii_digit())
    }

    /// MOVE between zoned fields. Invalid digits survive, but for spaces and nulls, which become
    /// zeros unless the two fields are alike.
    #[inline]
    pub(super) fn copy(self, bytes: &mut [u8], source: &[u8], from: Self) {
        if self == from && bytes.len() == source.len() {
            return bytes.copy_from_slice(source);
        }
        let mut plain = [0; 38];
        let plain = &mut plain[..from.digits(source).len()];
        from.copy_digits(source, plain);
        let digits = self.digits_mut(bytes);
        let offset = (plain.len() as i32 - from.scale) - (digits.len() as i32 - self.scale);
        for (at, digit) in digits.iter_mut().enumerate() {
            *digit = match plain.get(at.wrapping_add_signed(offset as isize)) {
                None | Some(b' ' | 0) => b'0',
                Some(digit) => *digit,
            };
        }
        self.put_sign(bytes, from.is_negative(source));
    }

    /// MOVE of a figurative constant.
    #[inline]
    pub(super) fn fill(self, bytes: &mut [u8], pattern: &[u8]) {
        if pattern.iter().all(u8::is_ascii_digit) {
            Chars::new_mut(self.digits_mut(bytes)).repeat(pattern);
            self.put_sign(bytes, false);
        } else {
            Chars::new_mut(bytes).repeat(pattern);
        }
    }
}
