//! What DISPLAY prints.

use super::{Chars, Figurative, Numeric, Source};

/// An operand of DISPLAY, or a tuple of them.
pub trait Show {
    /// Appends the characters that DISPLAY prints.
    fn show(&self, out: &mut Vec<u8>, decimal_point: u8);

    /// The same for one member of a tuple, counting from 0.
    #[doc(hidden)]
    fn show_member(&self, _: i64, out: &mut Vec<u8>, decimal_point: u8) {
        self.show(out, decimal_point);
    }
}

/// The member of the tuple `choices` at `place`, counting from 1.
pub fn nth<T: Show>(place: impl Numeric, choices: T) -> Nth<T> {
    Nth(place.to_i64() - 1, choices)
}

/// What [`nth`] gives.
pub struct Nth<T>(i64, T);

impl<T: Show> Show for Nth<T> {
    fn show(&self, out: &mut Vec<u8>, decimal_point: u8) {
        self.1.show_member(self.0, out, decimal_point);
    }
}

/// FUNCTION ABS of a result, which is shown with a plus sign if that was negative.
pub fn magnitude(value: impl Numeric) -> impl Show {
    let value = value.wide();
    (if value < 0 { "+" } else { "" }, value.abs())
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

            fn show_member(&self, index: i64, out: &mut Vec<u8>, decimal_point: u8) {
                let ($first, $($name),*) = self;
                let members: &[&dyn Show] = &[$first, $($name),*];
                members[index as usize].show(out, decimal_point);
            }
        }

        tuples!($($name $kind)*);
    };
}

tuples!(a A b B c C d D e E f F g G h H i I j J k K l L);
