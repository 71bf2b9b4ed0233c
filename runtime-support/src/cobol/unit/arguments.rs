//! The arguments of a CALL, and how they become the callee's parameters.
//!
//! A parameter is usually a plain reference to the caller's bytes. Where the two sides differ in
//! length, or only one of them keeps the record in the run unit's memory, the callee works on a
//! stand-in, which is copied back when it returns.

use super::{Based, Memory, Pointer, RunUnit};
use crate::cobol::{Buffer, Chars, Numeric, Record, Source};
use crate::{Result, Stop};

/// BY CONTENT arguments up to this size stay off the heap.
const CONTENT_INLINE: usize = 128;

/// One argument of a CALL.
pub struct Argument<'a> {
    passed: Passed<'a>,
    pub(super) size: usize,
    stand_in: StandIn,
}

/// A tag of its own is quicker to test than one hidden in the buffer.
#[repr(u8)]
enum Passed<'a> {
    Omitted,
    Reference(&'a mut [u8]),
    Content(Buffer<CONTENT_INLINE>),
    /// A machine integer.
    Value([u8; 8]),
    Address(Pointer, usize),
}

enum StandIn {
    None,
    Copy(Vec<u8>),
    Region(Pointer),
}

#[inline]
fn argument(passed: Passed<'_>) -> Argument<'_> {
    let size = match &passed {
        Passed::Omitted => 0,
        Passed::Reference(bytes) => bytes.len(),
        Passed::Content(buffer) => buffer.chars().len(),
        Passed::Value(bytes) => bytes.len(),
        Passed::Address(_, length) => *length,
    };
    Argument { passed, size, stand_in: StandIn::None }
}

/// BY REFERENCE.
#[inline]
pub fn by_reference(item: &mut (impl AsMut<[u8]> + ?Sized)) -> Argument<'_> {
    argument(Passed::Reference(item.as_mut()))
}

/// BY CONTENT: the callee gets a copy.
#[inline]
pub fn by_content(value: impl Source) -> Argument<'static> {
    argument(Passed::Content(Buffer::holding(value.source_bytes())))
}

/// BY VALUE, for a number: the callee gets it as a machine integer of any width.
#[inline]
pub fn by_value(number: impl Numeric) -> Argument<'static> {
    argument(Passed::Value(number.to_i64().to_le_bytes()))
}

/// BY REFERENCE, for an item in the run unit's memory.
#[inline]
pub fn by_address(pointer: Pointer, length: impl Numeric) -> Argument<'static> {
    let length = usize::try_from(length.to_i64()).unwrap_or(0);
    argument(if pointer.is_null() { Passed::Omitted } else { Passed::Address(pointer, length) })
}

/// OMITTED.
#[must_use]
pub fn omitted() -> Argument<'static> {
    argument(Passed::Omitted)
}

impl Argument<'_> {
    /// For a group that ends in a table of variable length: how long it is now. That is all that a
    /// parameter of ANY LENGTH has, though any other can reach the rest.
    #[inline]
    #[must_use]
    pub fn with_length(self, length: impl Numeric) -> Self {
        Self { size: usize::try_from(length.to_i64()).unwrap_or(0).min(self.size), ..self }
    }

    /// At least `needed` bytes to work on, or for 0 as many as the argument has.
    #[inline]
    fn bytes(&mut self, needed: usize, memory: &Memory) -> Option<&mut [u8]> {
        let bytes = match &mut self.passed {
            Passed::Reference(own) => self.stand_in.if_short(own, needed),
            other => other.bytes(needed, &mut self.stand_in, memory)?,
        };
        let length = if needed == 0 { self.size.min(bytes.len()) } else { bytes.len() };
        Some(&mut bytes[..length])
    }
}

impl Passed<'_> {
    fn bytes<'s>(
        &'s mut self,
        needed: usize,
        stand_in: &'s mut StandIn,
        memory: &Memory,
    ) -> Option<&'s mut [u8]> {
        Some(match self {
            Self::Omitted => return None,
            Self::Reference(bytes) => stand_in.if_short(bytes, needed),
            Self::Content(buffer) => stand_in.if_short(buffer.bytes_mut(), needed),
            Self::Value(bytes) => stand_in.if_short(bytes, needed),
            Self::Address(pointer, length) => {
                let onward = memory.onward(*pointer);
                stand_in.copy(&onward[..onward.len().min(needed.max(*length))], needed)
            }
        })
    }
}

impl StandIn {
    #[inline]
    fn if_short<'s>(&'s mut self, own: &'s mut [u8], needed: usize) -> &'s mut [u8] {
        if own.len() >= needed { own } else { self.copy(own, needed) }
    }

    #[cold]
    fn copy(&mut self, bytes: &[u8], needed: usize) -> &mut [u8] {
        let mut copy = bytes.to_vec();
        copy.resize(needed.max(bytes.len()), b' ');
        *self = Self::Copy(copy);
        if let Self::Copy(copy) = self { copy } else { &mut [] }
    }
}

/// The arguments of a CALL, as the callee sees them.
pub struct Arguments<'a, 'b> {
    list: &'a mut [Argument<'b>],
    entry: usize,
}

/// A type that a parameter can have: a record, or `Chars` for one of ANY LENGTH.
pub trait Parameter {
    #[doc(hidden)]
    const SIZE: usize;
    #[doc(hidden)]
    fn from_bytes(bytes: &[u8]) -> &Self;
    #[doc(hidden)]
    fn from_bytes_mut(bytes: &mut [u8]) -> &mut Self;
}

impl<R: Record> Parameter for R {
    const SIZE: usize = size_of::<R>();

    #[inline]
    fn from_bytes(bytes: &[u8]) -> &Self {
        Chars::new(bytes).view()
    }

    #[inline]
    fn from_bytes_mut(bytes: &mut [u8]) -> &mut Self {
        Chars::new_mut(bytes).view_mut()
    }
}

impl Parameter for Chars {
    const SIZE: usize = 0;

    #[inline]
    fn from_bytes(bytes: &[u8]) -> &Self {
        Self::new(bytes)
    }

    #[inline]
    fn from_bytes_mut(bytes: &mut [u8]) -> &mut Self {
        Self::new_mut(bytes)
    }
}

/// A tuple of up to six mutable references to parameters.
pub trait Parameters<'s>: Sized {
    /// The error is the number, from 1, of the first argument that is missing.
    #[doc(hidden)]
    fn take(list: &'s mut [Argument<'_>], memory: &Memory) -> Result<Self, usize>;
}

macro_rules! parameters {
    ($(($($name:ident $number:literal)+))*) => {$(
        impl<'s, $($name: Parameter + ?Sized),+> Parameters<'s> for ($(&'s mut $name,)+) {
            #[inline]
            fn take(list: &'s mut [Argument<'_>], memory: &Memory) -> Result<Self, usize> {
                let mut list = list.iter_mut();
                Ok(($($name::from_bytes_mut(list.next().and_then(|next| next.bytes($name::SIZE, memory)).ok_or::<usize>($number)?),)+))
            }
        }
    )*};
}

parameters!((A 1) (A 1 B 2) (A 1 B 2 C 3) (A 1 B 2 C 3 D 4) (A 1 B 2 C 3 D 4 E 5) (A 1 B 2 C 3 D 4 E 5 F 6));

impl<'a, 'b> Arguments<'a, 'b> {
    pub(crate) fn new(list: &'a mut [Argument<'b>], entry: usize) -> Self {
        Self { list, entry }
    }

    /// Which ENTRY statement is called, counting from 1; 0 for the procedure division itself.
    #[must_use]
    pub fn entry(&self) -> usize {
        self.entry
    }

    /// How many arguments the caller wrote.
    #[must_use]
    pub fn count(&self) -> usize {
        self.list.len()
    }

    /// The first arguments, as a tuple of references to records of the types that are asked for.
    ///
    /// # Errors
    /// A fault if there are too few, or one is OMITTED.
    #[inline]
    #[track_caller]
    pub fn records<'s, T: Parameters<'s>>(&'s mut self, unit: &RunUnit) -> Result<T> {
        match T::take(self.list, &unit.memory) {
            Ok(records) => Ok(records),
            Err(number) => {
                Err(Stop::fault(format!("the program was not given its argument number {number}")))
            }
        }
    }

    /// A handle on the argument of this number, counting from 1. It is null if there is none.
    #[track_caller]
    pub fn address<T: Parameter + ?Sized>(
        &mut self,
        number: usize,
        unit: &mut RunUnit,
    ) -> Based<T> {
        let Some(argument) = self.list.get_mut(number.wrapping_sub(1)) else {
            return Based::default();
        };
        let bytes: &[u8] = match &argument.passed {
            Passed::Omitted => return Based::default(),
            Passed::Address(pointer, _) => {
                return unit.memory.based(*pointer).with_length(argument.size);
            }
            Passed::Reference(bytes) => bytes,
            Passed::Content(buffer) => buffer.chars().as_bytes(),
            Passed::Value(bytes) => bytes,
        };
        let pointer = unit.memory.temporary(bytes);
        argument.stand_in = StandIn::Region(pointer);
        unit.memory.based(pointer).with_length(argument.size)
    }

    /// The bytes of the argument of this number, counting from 1; none if it is missing.
    pub(super) fn bytes<'s>(&'s mut self, number: usize, memory: &'s mut Memory) -> &'s mut [u8] {
        let Some(argument) = self.list.get_mut(number.wrapping_sub(1)) else { return &mut [] };
        let bytes: &mut [u8] = match &mut argument.passed {
            Passed::Omitted => &mut [],
            Passed::Reference(bytes) => bytes,
            Passed::Content(buffer) => buffer.bytes_mut(),
            Passed::Value(bytes) => bytes,
            Passed::Address(pointer, _) => memory.onward_mut(*pointer),
        };
        let length = bytes.len().min(argument.size);
        &mut bytes[..length]
    }

    /// The argument of this number, if it is a number passed by value.
    pub(super) fn value(&self, number: usize) -> Option<i64> {
        match self.list.get(number.checked_sub(1)?)?.passed {
            Passed::Value(bytes) => Some(i64::from_le_bytes(bytes)),
            _ => None,
        }
    }
}

/// Gives the caller what the callee did to any stand-ins.
#[inline]
pub(super) fn write_back(arguments: &mut [Argument<'_>], memory: &mut Memory) {
    for argument in arguments {
        if !matches!(argument.stand_in, StandIn::None) {
            copy_back(argument, memory);
        }
    }
}

#[cold]
fn copy_back(Argument { passed, stand_in, .. }: &mut Argument<'_>, memory: &mut Memory) {
    fn copy(target: &mut [u8], source: &[u8]) {
        let length = target.len().min(source.len());
        target[..length].copy_from_slice(&source[..length]);
    }
    match (passed, stand_in) {
        (Passed::Reference(own), StandIn::Copy(changed)) => copy(own, changed),
        (Passed::Reference(own), StandIn::Region(pointer)) => copy(own, memory.onward(*pointer)),
        (Passed::Address(pointer, _), StandIn::Copy(changed)) => {
            copy(memory.onward_mut(*pointer), changed)
        }
        _ => {}
    }
}
