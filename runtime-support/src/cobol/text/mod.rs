//! Alphanumeric data, and the statements that work on its characters.

mod buffer;
mod chars;
mod collation;
mod convert;
mod inspect;
mod part;
mod phrase;
mod source;
mod string;
mod unstring;

pub use buffer::Buffer;
pub use chars::Chars;
pub use collation::{Class, Collation};
pub use convert::TextError;
pub use part::{First, Part, Rest, first, part, rest};
pub use phrase::Phrase;
pub use source::{
    Figurative, HIGH_VALUES, LOW_VALUES, Operand, QUOTES, SPACES, Source, ZEROS, all,
};
pub use string::Joining;
pub use unstring::{Delimiter, Piece, Pieces, delimiter, delimiter_all};

use super::{Initialize, Record};

/// `PIC X(N)`. It starts as spaces, and has the methods of [`Chars`].
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Text<const N: usize>([u8; N]);

/// An item that a MOVE fills with characters: text, a record or an edited field.
pub trait Alphanumeric: Record {
    /// An item that holds `source`, cut or padded with spaces.
    #[inline]
    fn new(source: impl Source) -> Self {
        let mut item = Self::zeroed();
        item.text_mut().set(source);
        item
    }

    /// Copies `source`, cut or padded with spaces on the right.
    #[inline]
    fn set(&mut self, source: impl Source) {
        self.text_mut().set(source);
    }

    /// Copies `source` as JUSTIFIED RIGHT does: cut or padded with spaces on the left.
    #[inline]
    fn set_right(&mut self, source: impl Source) {
        self.text_mut().set_right(source);
    }
}

impl<const N: usize> Record for Text<N> {}

impl<const N: usize> Initialize for Text<N> {
    #[inline]
    fn initialize(&mut self) {
        self.0.fill(b' ');
    }
}

crate::__alphanumeric!([const N: usize] Text<N>);

/// Makes a [`Record`] behave as its characters.
#[doc(hidden)]
#[macro_export]
macro_rules! __alphanumeric {
    ([$($generics:tt)*] $name:ty) => {
        impl<$($generics)*> $crate::cobol::Alphanumeric for $name {}

        impl<$($generics)*> ::core::default::Default for $name {
            #[inline]
            fn default() -> Self {
                $crate::cobol::support::fresh()
            }
        }

        impl<$($generics)*> ::core::convert::AsMut<[u8]> for $name {
            #[inline]
            fn as_mut(&mut self) -> &mut [u8] {
                $crate::cobol::Record::text_mut(self).as_bytes_mut()
            }
        }

        impl<$($generics)*> ::core::ops::DerefMut for $name {
            #[inline]
            fn deref_mut(&mut self) -> &mut $crate::cobol::Chars {
                $crate::cobol::Record::text_mut(self)
            }
        }

        $crate::__characters!([$($generics)*] $name, $crate::cobol::Record::text);
    };
}

/// Lets a type be read, compared and shown as the characters that `$chars` gives.
#[doc(hidden)]
#[macro_export]
macro_rules! __characters {
    ([$($generics:tt)*] $name:ty, $chars:path) => {
        impl<$($generics)*> ::core::ops::Deref for $name {
            type Target = $crate::cobol::Chars;

            #[inline]
            fn deref(&self) -> &$crate::cobol::Chars {
                $chars(self)
            }
        }

        impl<$($generics)*> ::core::convert::AsRef<[u8]> for $name {
            #[inline]
            fn as_ref(&self) -> &[u8] {
                $chars(self).as_bytes()
            }
        }

        impl<__S: $crate::cobol::Source + ?::core::marker::Sized, $($generics)*>
            ::core::cmp::PartialEq<__S> for $name
        {
            #[inline]
            fn eq(&self, other: &__S) -> bool {
                *$chars(self) == *other
            }
        }

        impl<__S: $crate::cobol::Source + ?::core::marker::Sized, $($generics)*>
            ::core::cmp::PartialOrd<__S> for $name
        {
            #[inline]
            fn partial_cmp(&self, other: &__S) -> ::core::option::Option<::core::cmp::Ordering> {
                ::core::cmp::PartialOrd::partial_cmp($chars(self), other)
            }
        }

        impl<$($generics)*> ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Debug::fmt($chars(self), f)
            }
        }

        impl<$($generics)*> $crate::cobol::Show for $name {
            #[inline]
            fn show(&self, out: &mut ::std::vec::Vec<u8>, _: u8) {
                out.extend_from_slice($chars(self).as_bytes());
            }
        }
    };
}
