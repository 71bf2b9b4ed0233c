//! What the macros expand to. None of it is for use by hand.

use std::marker::PhantomData;
use std::ops::Deref;

pub use bytemuck::{Pod, Zeroable};

pub use super::edit::{Options, Picture, Spelled, length, word};
use super::number::encoding::Encoding;
use super::{
    Alphanumeric, Edited, Field, Floating, HeapTable, Initialize, Large, Number, Numeric, Record,
    Source, Table,
};

#[inline]
#[must_use]
pub fn fresh<R: Record>() -> R {
    let mut record = R::zeroed();
    record.reset();
    record
}

#[inline]
pub fn preset<R: Record + Preset<V>, V>(field: &mut R, value: V) {
    field.preset(&value);
}

/// `#[value(text = ..)]`
pub struct AsText<S>(pub S);

/// `#[value(number = ..)]`
pub struct AsNumber<N>(pub N);

/// A type that takes a VALUE clause, as opposed to only a value of its own type.
pub trait Data: Default {}

/// Takes `V` as a VALUE clause.
#[diagnostic::on_unimplemented(message = "`{V}` cannot be the `#[value]` of a `{Self}`")]
pub trait Preset<V> {
    fn preset(&mut self, value: &V);
}

macro_rules! presets {
    ($([$($generics:tt)*] $name:ty, $kind:ty, |$field:ident, $value:ident| $store:expr;)*) => {$(
        impl<$($generics)*> Preset<$kind> for $name {
            #[inline]
            fn preset(&mut self, $value: &$kind) {
                let $field = self;
                $store;
            }
        }
    )*};
}

presets! {
    [] bool, bool, |field, value| *field = *value;
    [V: Numeric] i64, V, |field, value| *field = value.to_i64();
    [E: Encoding, const S: i32, V: Numeric] Number<E, S>, V, |field, value| field.set(*value);
    [const N: usize, V: Numeric] Floating<N>, V, |field, value| field.set(*value);
    [A: Alphanumeric, V: Source] A, V, |field, value| copy(field, value);
    [A: Alphanumeric, V: Source] A, AsText<V>, |field, value| copy(field, &value.0);
    [const N: usize, V: Source] Floating<N>, AsText<V>, |field, value| copy(field, &value.0);
    [const N: usize, P: Picture, V: Numeric] Edited<N, P>, AsNumber<V>, |field, value| {
        Edited::set(field, value.0)
    };
    [T: Preset<V>, const N: usize, V] Table<T, N>, V, |table, value| {
        table.iter_mut().for_each(|entry| entry.preset(value))
    };
    [T: Preset<V>, const N: usize, V] HeapTable<T, N>, V, |table, value| {
        table.iter_mut().for_each(|entry| entry.preset(value))
    };
    [R: Preset<V>, V] Large<R>, V, |field, value| R::preset(field, value);
}

impl<E: Encoding, const S: i32, V: Source> Preset<AsText<V>> for Number<E, S>
where
    Self: Record,
{
    #[inline]
    fn preset(&mut self, value: &AsText<V>) {
        copy(self, &value.0);
    }
}

#[inline]
fn copy(field: &mut impl Record, value: &impl Source) {
    field.text_mut().copy(value.source_bytes(), value.repeats());
}

impl Data for bool {}
impl Data for i64 {}
impl<E: Encoding, const S: i32> Data for Number<E, S> {}
impl<const N: usize> Data for Floating<N> {}
impl<A: Alphanumeric + Default> Data for A {}
impl<T: Data, const N: usize> Data for Table<T, N> {}
impl<T: Data, const N: usize> Data for HeapTable<T, N> {}
impl<R: Record> Data for Large<R> {}

/// Makes a field of type `T` from its `#[value]`.
///
/// Method look-up finds `fill` here when `T` is [`Data`], and else goes on to [`OwnSlot`].
pub struct Slot<T>(OwnSlot<T>);

pub struct OwnSlot<T>(PhantomData<T>);

impl<T> Slot<T> {
    pub const EMPTY: Self = Self(OwnSlot(PhantomData));
}

impl<T: Data> Slot<T> {
    #[inline]
    pub fn fill<V>(self, value: V) -> T
    where
        T: Preset<V>,
    {
        let mut field = T::default();
        field.preset(&value);
        field
    }
}

impl<T> Deref for Slot<T> {
    type Target = OwnSlot<T>;

    #[inline]
    fn deref(&self) -> &OwnSlot<T> {
        &self.0
    }
}

impl<T> OwnSlot<T> {
    #[inline]
    pub fn fill(&self, value: T) -> T {
        value
    }
}

/// Initializes a field if its type can be. If not, method look-up goes on to [`Untouched`].
pub struct Item<'a, T>(pub &'a mut T);

pub struct Untouched;

impl<T: Initialize> Item<'_, T> {
    #[inline]
    pub fn initialize(self) {
        self.0.initialize();
    }
}

impl<T> Deref for Item<'_, T> {
    type Target = Untouched;

    #[inline]
    fn deref(&self) -> &Untouched {
        &Untouched
    }
}

impl Untouched {
    #[inline]
    pub fn initialize(&self) {}
}
