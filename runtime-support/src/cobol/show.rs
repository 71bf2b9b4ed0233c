//! What DISPLAY prints.

use super::{Chars, Figurative, Source};

/// An operand of DISPLAY, or a tuple of them.
pub trait Show {
    /// Appends the characters that DISPLAY prints.
    fn show(&self, out: &mut Vec<u8>, decimal_point: u8);
}

impl<T: Show + ?Sized> Show for &T {
    #[inline]
    fn show(&self, out: &mut Vec<u8>, decimal_point: u8) {
        T::show(self, out, decimal_point);
    }
}

macro_rules! texts {
    ($([$($generics:tt)*] $name:ty),*) => {$(
        impl<$($generics)*> Show for $name {
            #[inline]
            fn show(&self, out: &mut Vec<u8>, _: u8) {
                out.extend_from_slice(self.source_bytes());
            }
        }
    )*};
}

texts!([] str, [] String, [] [u8], [const N: usize] [u8; N], [] Vec<u8>, [] Chars, [] Figurative<'_>);

macro_rules! tuples {
    () => {
        impl Show for () {
            fn show(&self, _: &mut Vec<u8>, _: u8) {}
        }
    };
    ($first:ident $first_type:ident $($name:ident $kind:ident)*) => {
        impl<$first_type: Show, $($kind: Show),*> Show for ($first_type, $($kind),*) {
            #[inline]
            fn show(&self, out: &mut Vec<u8>, decimal_point: u8) {
                let ($first, $($name),*) = self;
                $first.show(out, decimal_point);
                $($name.show(out, decimal_point);)*
            }
        }

        tuples!($($name $kind)*);
    };
}

tuples!(a A b B c C d D e E f F g G h H i I j J k K l L);
