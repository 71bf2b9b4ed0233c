//! The promises to bytemuck that let fields be seen as bytes: the data runtime's only `unsafe`.
//!
//! Each `Pod` type below is `repr(transparent)` or `repr(C)` over byte arrays, markers of size
//! zero, or other `Pod` types of alignment 1. So it has no padding, and every bit pattern is a
//! value of it. `Chars` is `repr(transparent)` over `[u8]`, and asks nothing more of its bytes.

#![expect(unsafe_code, reason = "bytemuck's marker traits are unsafe to implement")]

use bytemuck::{Pod, TransparentWrapper, Zeroable};

use super::edit::{Edited, EditedText, Picture};
use super::number::encoding::{
    BinaryBytes, BinaryKind, Bytes, IntBytes, Integer, PackedBytes, PackedKind, SignForm, Sizes,
    Width, ZonedBytes,
};
use super::number::{Floating, Number};
use super::{Chars, Record, Table, Text};

macro_rules! plain {
    ($([$($generics:tt)*] $name:ty $(where $width:ty)?;)*) => {$(
        unsafe impl<$($generics)*> Zeroable for $name $(where $width: Sizes)? {}
        unsafe impl<$($generics)*> Pod for $name $(where $width: Sizes)? {}
    )*};
}

plain! {
    [const N: usize] Text<N>;
    [const N: usize] Floating<N>;
    [const N: usize, P: Picture] Edited<N, P>;
    [const N: usize, P: Picture] EditedText<N, P>;
    [T: Record, const N: usize] Table<T, N>;
    [E: Bytes, const SCALE: i32] Number<E, SCALE>;
    [const DIGITS: usize, S: SignForm] ZonedBytes<DIGITS, S>;
    [const DIGITS: usize, K: PackedKind] PackedBytes<DIGITS, K> where Width<DIGITS>;
    [const DIGITS: usize, K: BinaryKind] BinaryBytes<DIGITS, K> where Width<DIGITS>;
    [T: Integer] IntBytes<T>;
}

unsafe impl TransparentWrapper<[u8]> for Chars {}
