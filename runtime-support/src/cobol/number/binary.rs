//! Binary fields, and the size in bytes of each usage.

use bytemuck::{Pod, Zeroable};

use super::field::{Bytes, Encoding};
use super::{Number, Target};

/// An unsigned COMP field: big-endian in 1, 2, 4 or 8 bytes, and cut to its picture.
pub type Binary<const DIGITS: usize, const SCALE: i32 = 0> =
    Number<BinaryBytes<DIGITS, Comp<false>>, SCALE>;

/// A signed COMP field.
pub type SignedBinary<const DIGITS: usize, const SCALE: i32 = 0> =
    Number<BinaryBytes<DIGITS, Comp<true>>, SCALE>;

/// An unsigned COMP-5 field: little-endian, with the full range of its bytes.
pub type NativeBinary<const DIGITS: usize, const SCALE: i32 = 0> =
    Number<BinaryBytes<DIGITS, Comp5<false>>, SCALE>;

/// A signed COMP-5 field.
pub type SignedNativeBinary<const DIGITS: usize, const SCALE: i32 = 0> =
    Number<BinaryBytes<DIGITS, Comp5<true>>, SCALE>;

/// A COMP-X field: big-endian in as few bytes as its digits need, with their full range.
pub type Compact<const DIGITS: usize, const SCALE: i32 = 0> =
    Number<BinaryBytes<DIGITS, CompX>, SCALE>;

/// BINARY-CHAR, -SHORT, -LONG, -DOUBLE or INDEX: the integer `T`, little-endian and unaligned.
pub type Int<T> = Number<IntBytes<T>, 0>;

/// An array of bytes, which has no alignment.
pub trait ByteArray: Pod + AsRef<[u8]> + AsMut<[u8]> + Send + Sync {}

impl<const N: usize> ByteArray for [u8; N] {}

/// A number of digits as a type, since an array's length cannot be computed from a parameter.
pub struct Width<const DIGITS: usize>;

#[diagnostic::on_unimplemented(message = "a number has from 1 to 38 digits")]
pub trait Sizes {
    type Packed: ByteArray;
    type Comp6: ByteArray;
    type Binary: ByteArray;
    type Compact: ByteArray;
    /// The smallest integer that holds the digits, for up to 18.
    type Native: Copy + Send + Sync + Into<i64> + Narrow;
}

/// An integer that keeps the low bits of an `i64`.
pub trait Narrow {
    fn narrow(bits: i64) -> Self;
}

pub trait AsInteger {
    type Integer;
}

macro_rules! narrow {
    ($($name:ty)*) => {$(
        impl Narrow for $name {
            #[inline]
            fn narrow(bits: i64) -> Self {
                bits as Self
            }
        }

        impl AsInteger for [u8; size_of::<$name>()] {
            type Integer = $name;
        }
    )*};
}

narrow!(i8 i16 i32 i64);

macro_rules! sizes {
    ($($digits:literal: $packed:literal $comp6:literal $binary:literal $compact:literal,)*) => {$(
        impl Sizes for Width<$digits> {
            type Packed = [u8; $packed];
            type Comp6 = [u8; $comp6];
            type Binary = [u8; $binary];
            type Compact = [u8; $compact];
            type Native = <[u8; $binary] as AsInteger>::Integer;
        }
    )*};
}

sizes! {
    1: 1 1 1 1, 2: 2 1 1 1, 3: 2 2 2 2, 4: 3 2 2 2, 5: 3 3 4 3, 6: 4 3 4 3,
    7: 4 4 4 3, 8: 5 4 4 4, 9: 5 5 4 4, 10: 6 5 8 5, 11: 6 6 8 5, 12: 7 6 8 5,
    13: 7 7 8 6, 14: 8 7 8 6, 15: 8 8 8 7, 16: 9 8 8 7, 17: 9 9 8 8, 18: 10 9 8 8,
    19: 10 10 8 8, 20: 11 10 8 8, 21: 11 11 8 8, 22: 12 11 8 8, 23: 12 12 8 8, 24: 13 12 8 8,
    25: 13 13 8 8, 26: 14 13 8 8, 27: 14 14 8 8, 28: 15 14 8 8, 29: 15 15 8 8, 30: 16 15 8 8,
    31: 16 16 8 8, 32: 17 16 8 8, 33: 17 17 8 8, 34: 18 17 8 8, 35: 18 18 8 8, 36: 19 18 8 8,
    37: 19 19 8 8, 38: 20 19 8 8,
}

pub trait BinaryKind: Copy + Send + Sync + 'static {
    const SIGNED: bool;
    const BIG_ENDIAN: bool;
    const FULL_RANGE: bool;
    type Array<W: Sizes>: ByteArray;
}

#[derive(Clone, Copy)]
pub struct Comp<const SIGNED: bool>;

impl<const SIGNED: bool> BinaryKind for Comp<SIGNED> {
    const SIGNED: bool = SIGNED;
    const BIG_ENDIAN: bool = true;
    const FULL_RANGE: bool = false;
    type Array<W: Sizes> = W::Binary;
}

#[derive(Clone, Copy)]
pub struct Comp5<const SIGNED: bool>;

impl<const SIGNED: bool> BinaryKind for Comp5<SIGNED> {
    const SIGNED: bool = SIGNED;
    const BIG_ENDIAN: bool = false;
    const FULL_RANGE: bool = true;
    type Array<W: Sizes> = W::Binary;
}

#[derive(Clone, Copy)]
pub struct CompX;

impl BinaryKind for CompX {
    const SIGNED: bool = false;
    const BIG_ENDIAN: bool = true;
    const FULL_RANGE: bool = true;
    type Array<W: Sizes> = W::Compact;
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct BinaryBytes<const DIGITS: usize, K: BinaryKind>(K::Array<Width<DIGITS>>)
where
    Width<DIGITS>: Sizes;

impl<const DIGITS: usize, K: BinaryKind> Encoding for BinaryBytes<DIGITS, K>
where
    Width<DIGITS>: Sizes,
{
    const DIGITS: usize = DIGITS;
    const RANGE: Target = if K::FULL_RANGE {
        Target::bytes(size_of::<Self>(), K::SIGNED)
    } else {
        assert!(DIGITS <= 18, "a binary number has at most 18 digits");
        Target::digits(DIGITS, K::SIGNED)
    };
    const SHOWN: Option<usize> = if K::BIG_ENDIAN { None } else { shown(size_of::<Self>()) };
    const MAY_EXCEED: bool = true;

    #[inline]
    fn load(self) -> i128 {
        read(self.0.as_ref(), K::BIG_ENDIAN, K::SIGNED)
    }

    #[inline]
    fn store(units: i128) -> Self {
        let mut field = Self::zeroed();
        write(field.0.as_mut(), K::BIG_ENDIAN, units as u64);
        field
    }
}

impl<const DIGITS: usize, K: BinaryKind> Bytes for BinaryBytes<DIGITS, K> where Width<DIGITS>: Sizes {}

/// A Rust integer of up to 64 bits.
pub trait Integer: Copy + Send + Sync + 'static {
    const SIGNED: bool;
    const DIGITS: usize;
    type Array: ByteArray;
}

macro_rules! integers {
    ($($name:ty: $digits:literal),*) => {$(
        impl Integer for $name {
            const SIGNED: bool = <$name>::MIN != 0;
            const DIGITS: usize = $digits;
            type Array = [u8; size_of::<$name>()];
        }
    )*};
}

integers!(i8: 2, u8: 2, i16: 4, u16: 4, i32: 9, u32: 9, i64: 18, u64: 18);

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct IntBytes<T: Integer>(T::Array);

impl<T: Integer> Encoding for IntBytes<T> {
    const DIGITS: usize = T::DIGITS;
    const RANGE: Target = Target::bytes(size_of::<Self>(), T::SIGNED);
    const SHOWN: Option<usize> = shown(size_of::<Self>());
    const MAY_EXCEED: bool = true;

    #[inline]
    fn load(self) -> i128 {
        read(self.0.as_ref(), false, T::SIGNED)
    }

    #[inline]
    fn store(units: i128) -> Self {
        let mut field = Self::zeroed();
        write(field.0.as_mut(), false, units as u64);
        field
    }
}

impl<T: Integer> Bytes for IntBytes<T> {}

/// The digits of the largest number that so many bytes hold.
const fn shown(bytes: usize) -> Option<usize> {
    Some((u64::MAX >> (64 - 8 * bytes)).ilog10() as usize + 1)
}

#[inline]
fn read(bytes: &[u8], big_endian: bool, signed: bool) -> i128 {
    let (mut padded, spare) = ([0; 8], 64 - 8 * bytes.len());
    padded[..bytes.len()].copy_from_slice(bytes);
    let high =
        if big_endian { u64::from_be_bytes(padded) } else { u64::from_le_bytes(padded) << spare };
    if signed { (high as i64 >> spare) as i128 } else { (high >> spare) as i128 }
}

#[inline]
fn write(bytes: &mut [u8], big_endian: bool, bits: u64) {
    let spare = 64 - 8 * bytes.len();
    let padded = if big_endian { (bits << spare).to_be_bytes() } else { bits.to_le_bytes() };
    bytes.copy_from_slice(&padded[..bytes.len()]);
}
