//! COMP-3 and COMP-6: two digits to a byte.

use bytemuck::Zeroable;

use super::binary::{ByteArray, Sizes, Width};
use super::field::{Bytes, Encoding};
use super::{Number, Target, radix};

/// An unsigned COMP-3 field, whose last half byte is `F`.
pub type Packed<const DIGITS: usize, const SCALE: i32 = 0> =
    Number<PackedBytes<DIGITS, WithSign<false>>, SCALE>;

/// A signed COMP-3 field, whose last half byte is `C` or `D`.
pub type SignedPacked<const DIGITS: usize, const SCALE: i32 = 0> =
    Number<PackedBytes<DIGITS, WithSign<true>>, SCALE>;

/// A COMP-6 field: packed digits with no sign at all.
pub type Comp6<const DIGITS: usize, const SCALE: i32 = 0> =
    Number<PackedBytes<DIGITS, WithoutSign>, SCALE>;

const PLUS: u8 = 0xC;
const MINUS: u8 = 0xD;
const UNSIGNED: u8 = 0xF;

pub trait PackedKind: Copy + Send + Sync + 'static {
    /// The last half byte of a number that is not negative, if that is a sign.
    const SIGN: Option<u8>;
    type Array<W: Sizes>: ByteArray;
}

#[derive(Clone, Copy)]
pub struct WithSign<const SIGNED: bool>;

impl<const SIGNED: bool> PackedKind for WithSign<SIGNED> {
    const SIGN: Option<u8> = Some(if SIGNED { PLUS } else { UNSIGNED });
    type Array<W: Sizes> = W::Packed;
}

#[derive(Clone, Copy)]
pub struct WithoutSign;

impl PackedKind for WithoutSign {
    const SIGN: Option<u8> = None;
    type Array<W: Sizes> = W::Comp6;
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct PackedBytes<const DIGITS: usize, K: PackedKind>(K::Array<Width<DIGITS>>)
where
    Width<DIGITS>: Sizes;

impl<const DIGITS: usize, K: PackedKind> Encoding for PackedBytes<DIGITS, K>
where
    Width<DIGITS>: Sizes,
{
    const DIGITS: usize = DIGITS;
    const RANGE: Target = Target::digits(DIGITS, matches!(K::SIGN, Some(PLUS)));
    const MAY_EXCEED: bool = true;

    #[inline]
    fn load(self) -> i128 {
        let bytes = self.0.as_ref();
        let negative = Self::RANGE.is_signed() && bytes[bytes.len() - 1] & 0x0F == MINUS;
        signed(read(bytes, DIGITS, K::SIGN.is_some()), negative, DIGITS)
    }

    #[inline]
    fn store(units: i128) -> Self {
        let mut field = Self::zeroed();
        let sign = if Self::RANGE.is_signed() && units < 0 { Some(MINUS) } else { K::SIGN };
        write(field.0.as_mut(), magnitude(units, Self::RANGE, DIGITS), DIGITS, sign);
        field
    }

    fn is_valid(&self) -> bool {
        is_valid(self.0.as_ref(), K::SIGN)
    }
}

impl<const DIGITS: usize, K: PackedKind> Bytes for PackedBytes<DIGITS, K> where Width<DIGITS>: Sizes {}

/// Joins a sign to a magnitude, in 64 bits where the field is that small.
#[inline]
pub(super) fn signed(magnitude: u128, negative: bool, digits: usize) -> i128 {
    if digits <= 18 {
        (if negative { (magnitude as i64).wrapping_neg() } else { magnitude as i64 }) as i128
    } else if negative {
        (magnitude as i128).wrapping_neg()
    } else {
        magnitude as i128
    }
}

/// Drops the sign, in 64 bits where the field is that small.
#[inline]
pub(super) fn magnitude(units: i128, range: Target, digits: usize) -> u128 {
    if !range.is_signed() {
        units as u128
    } else if digits <= 18 {
        (units as i64).unsigned_abs() as u128
    } else {
        units.unsigned_abs()
    }
}

#[inline]
fn read(bytes: &[u8], digits: usize, has_sign: bool) -> u128 {
    if bytes.len() > 8 {
        return read_long(bytes, digits, has_sign);
    }
    let mut padded = [0; 8];
    padded[8 - bytes.len()..].copy_from_slice(bytes);
    let nibbles = u64::from_be_bytes(padded) >> if has_sign { 4 } else { 0 };
    radix::from_nibbles(nibbles & (u64::MAX >> (64 - 4 * digits)), digits) as u128
}

fn read_long(bytes: &[u8], digits: usize, has_sign: bool) -> u128 {
    let (high, low) = bytes.split_at(bytes.len() - 8);
    let low_digits = 16 - usize::from(has_sign);
    read(high, digits - low_digits, false) * radix::power(low_digits as i32) as u128
        + read(low, low_digits, has_sign)
}

#[inline]
fn write(bytes: &mut [u8], magnitude: u128, digits: usize, sign: Option<u8>) {
    if bytes.len() > 8 {
        return write_long(bytes, magnitude, digits, sign);
    }
    let mut nibbles = radix::to_nibbles(magnitude as u64, digits);
    if let Some(sign) = sign {
        nibbles = nibbles << 4 | sign as u64;
    }
    bytes.copy_from_slice(&nibbles.to_be_bytes()[8 - bytes.len()..]);
}

fn write_long(bytes: &mut [u8], magnitude: u128, digits: usize, sign: Option<u8>) {
    let (high, low) = bytes.split_at_mut(bytes.len() - 8);
    let low_digits = 16 - usize::from(sign.is_some());
    let unit = radix::power(low_digits as i32) as u128;
    let upper = if magnitude < unit { 0 } else { magnitude / unit };
    write(high, upper, digits - low_digits, None);
    write(low, magnitude - upper * unit, low_digits, sign);
}

fn is_valid(bytes: &[u8], sign: Option<u8>) -> bool {
    let mut nibbles = bytes.iter().flat_map(|byte| [byte >> 4, byte & 0x0F]);
    let sign_is_valid = match sign {
        Some(PLUS) => matches!(nibbles.next_back(), Some(PLUS | MINUS)),
        Some(_) => nibbles.next_back() == sign,
        None => true,
    };
    sign_is_valid && nibbles.all(|digit| digit <= 9)
}
