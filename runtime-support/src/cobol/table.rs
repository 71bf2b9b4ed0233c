//! OCCURS.

use std::cmp::Ordering;
use std::hint::select_unpredictable;
use std::ops::{Index, IndexMut};
use std::slice;

use super::{Initialize, Numeric, Record, Show};
use crate::Fault;

/// `N` entries in line, indexed from 1 by any number. A subscript out of range is a fault.
#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub struct Table<T, const N: usize>([T; N]);

/// A [`Table`] on the heap, for one that is too large for the stack.
#[derive(Debug)]
pub struct HeapTable<T, const N: usize>(Box<[T; N]>);

impl<T, const N: usize> Table<T, N> {
    #[inline]
    fn from_fn(mut entry: impl FnMut() -> T) -> Self {
        Self(std::array::from_fn(|_| entry()))
    }
}

impl<T, const N: usize> HeapTable<T, N> {
    fn from_fn(entry: impl FnMut() -> T) -> Self {
        let entries: Box<[T]> = std::iter::repeat_with(entry).take(N).collect();
        Self(entries.try_into().unwrap_or_else(|_| unreachable!("exactly N entries were made")))
    }
}

impl<T: Clone, const N: usize> Clone for HeapTable<T, N> {
    fn clone(&self) -> Self {
        let entries = self.as_slice().to_vec().into_boxed_slice();
        Self(entries.try_into().unwrap_or_else(|_| unreachable!("a copy has as many entries")))
    }
}

macro_rules! tables {
    ($($name:ident)*) => {$(
        impl<T, const N: usize> $name<T, N> {
            /// A table in which every entry is `entry`.
            pub fn filled(entry: T) -> Self
            where
                T: Clone,
            {
                Self::from_fn(|| entry.clone())
            }

            /// The entries, indexed from 0.
            #[inline]
            pub fn as_slice(&self) -> &[T] {
                self.0.as_slice()
            }

            /// The entries, indexed from 0, to change.
            #[inline]
            pub fn as_mut_slice(&mut self) -> &mut [T] {
                self.0.as_mut_slice()
            }

            /// Each entry in turn.
            #[inline]
            pub fn iter(&self) -> slice::Iter<'_, T> {
                self.0.iter()
            }

            /// Each entry in turn, to change.
            #[inline]
            pub fn iter_mut(&mut self) -> slice::IterMut<'_, T> {
                self.0.iter_mut()
            }

            /// The first `count` entries. It is a fault if the table has fewer.
            #[inline]
            #[track_caller]
            pub fn first(&self, count: impl Numeric) -> &[T] {
                &self.0[..checked_count(count.to_i64(), N)]
            }

            /// SEARCH ALL over the first `count` entries, which gives a subscript. `order` says
            /// whether an entry comes before or after the wanted one.
            #[inline]
            #[track_caller]
            pub fn search_all(
                &self,
                count: impl Numeric,
                order: impl FnMut(&T) -> Ordering,
            ) -> Option<i64> {
                search(self.first(count), order)
            }

            /// Sorts the first `count` entries, keeping equal ones in their order.
            #[track_caller]
            pub fn sort_by(&mut self, count: impl Numeric, order: impl FnMut(&T, &T) -> Ordering) {
                self.0[..checked_count(count.to_i64(), N)].sort_by(order);
            }
        }

        impl<T: Default, const N: usize> Default for $name<T, N> {
            #[inline]
            fn default() -> Self {
                Self::from_fn(T::default)
            }
        }

        impl<T: Initialize, const N: usize> Initialize for $name<T, N> {
            #[inline]
            fn initialize(&mut self) {
                self.iter_mut().for_each(T::initialize);
            }
        }

        impl<T, const N: usize, I: Numeric> Index<I> for $name<T, N> {
            type Output = T;

            #[inline]
            #[track_caller]
            fn index(&self, subscript: I) -> &T {
                &self.0[offset(subscript.to_i64(), N)]
            }
        }

        impl<T, const N: usize, I: Numeric> IndexMut<I> for $name<T, N> {
            #[inline]
            #[track_caller]
            fn index_mut(&mut self, subscript: I) -> &mut T {
                &mut self.0[offset(subscript.to_i64(), N)]
            }
        }

        impl<'a, T, const N: usize> IntoIterator for &'a $name<T, N> {
            type Item = &'a T;
            type IntoIter = slice::Iter<'a, T>;

            #[inline]
            fn into_iter(self) -> Self::IntoIter {
                self.iter()
            }
        }

        impl<'a, T, const N: usize> IntoIterator for &'a mut $name<T, N> {
            type Item = &'a mut T;
            type IntoIter = slice::IterMut<'a, T>;

            #[inline]
            fn into_iter(self) -> Self::IntoIter {
                self.iter_mut()
            }
        }
    )*};
}

tables!(Table HeapTable);

impl<T: Record, const N: usize> Record for Table<T, N> {
    #[inline]
    fn reset(&mut self) {
        self.iter_mut().for_each(T::reset);
    }
}

impl<T: Record, const N: usize> AsRef<[u8]> for Table<T, N> {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        bytemuck::bytes_of(self)
    }
}

impl<T: Record, const N: usize> AsMut<[u8]> for Table<T, N> {
    #[inline]
    fn as_mut(&mut self) -> &mut [u8] {
        bytemuck::bytes_of_mut(self)
    }
}

impl<T: Record, const N: usize> Show for Table<T, N> {
    fn show(&self, out: &mut Vec<u8>, _: u8) {
        out.extend_from_slice(self.as_ref());
    }
}

/// Halves the range as GnuCOBOL does, so that it finds the same one among equal entries.
#[inline]
fn search<T>(entries: &[T], mut order: impl FnMut(&T) -> Ordering) -> Option<i64> {
    // Once the search has ended, further steps change nothing. So their number can be fixed, and
    // the processor has no branch to guess.
    let (mut below, mut above) = (0, entries.len() + 1);
    for _ in 0..usize::BITS - entries.len().leading_zeros() {
        let middle = (below + above) / 2;
        let order = order(entries.get(middle.wrapping_sub(1))?);
        below = select_unpredictable(order.is_le(), middle, below);
        above = select_unpredictable(order.is_ge(), middle, above);
    }
    (below == above).then_some(below as i64)
}

#[inline]
#[track_caller]
fn offset(subscript: i64, size: usize) -> usize {
    if subscript.wrapping_sub(1) as u64 >= size as u64 {
        bad_subscript(subscript, size);
    }
    subscript as usize - 1
}

#[inline]
#[track_caller]
fn checked_count(count: i64, size: usize) -> usize {
    if count as u64 > size as u64 {
        bad_count(count, size);
    }
    count as usize
}

#[cold]
#[track_caller]
fn bad_subscript(subscript: i64, size: usize) -> ! {
    Fault::new(format!("subscript {subscript} is outside 1 to {size}")).raise()
}

#[cold]
#[track_caller]
fn bad_count(count: i64, size: usize) -> ! {
    Fault::new(format!("the number of entries, {count}, is outside 0 to {size}")).raise()
}
