//! Edited fields. A picture is part of the field's type, and is read while Rust compiles.

mod picture;
mod plan;

use std::marker::PhantomData;

pub use picture::{Options, Picture, Spelled, length, word};
use plan::Plan;

use super::number::{Fitted, Target, scan};
use super::{Initialize, Numeric, Record, Source, Value};

/// The type of a numeric-edited field, such as `edited!("$$$,$$9.99CR")`.
///
/// The picture is in capitals and has at most 64 characters. Any of `decimal_comma`,
/// `currency = b'F'` and `blank_when_zero` may follow it.
///
/// ```
/// use rekindle_runtime::cobol::*;
///
/// assert_eq!(<edited!("$$,$$9.99CR")>::new(dec!(-1234.5)), "$1,234.50CR");
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __edited {
    ($($picture:tt)+) => { $crate::__pictured!(Edited, $($picture)+) };
}

/// The type of an alphanumeric-edited field, such as `edited_text!("XXBXX/99")`.
///
/// ```
/// use rekindle_runtime::cobol::*;
///
/// let mut date = <edited_text!("XX/XX/XX")>::default();
/// date.set("060385");
/// assert_eq!(date, "06/03/85");
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __edited_text {
    ($picture:literal) => {
        $crate::__pictured!(EditedText, $picture)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __pictured {
    ($field:ident, $picture:literal $(, $option:ident $(= $value:expr)?)* $(,)?) => {
        $crate::cobol::$field<
            { $crate::cobol::support::length($picture) },
            $crate::cobol::support::Spelled<
                { $crate::cobol::support::word($picture, 0) },
                { $crate::cobol::support::word($picture, 1) },
                { $crate::cobol::support::word($picture, 2) },
                { $crate::cobol::support::word($picture, 3) },
                { $crate::cobol::support::Options::PLAIN$(.$option($($value)?))*.0 },
            >,
        >
    };
}

/// A numeric-edited field of `N` characters. Name its type with [`edited!`](super::edited).
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Edited<const N: usize, P: Picture>([u8; N], PhantomData<P>);

impl<const N: usize, P: Picture> Edited<N, P> {
    const PLAN: &Plan<[u8; N]> = &Plan::new(&P::SYMBOLS, P::OPTIONS);
    const TARGET: Target = Self::PLAN.target;

    /// A field that shows `value`.
    #[inline]
    pub fn new(value: impl Numeric) -> Self {
        let mut field = Self::default();
        field.set(value);
        field
    }

    /// Shows `value`, less the digits that do not fit at either end.
    #[inline]
    pub fn set(&mut self, value: impl Numeric) {
        self.put(value.fit(Self::TARGET));
    }

    /// Shows `value` rounded half away from zero.
    #[inline]
    pub fn set_rounded(&mut self, value: impl Numeric) {
        self.put(value.fit(const { Self::TARGET.rounded() }));
    }

    /// Shows `value` and gives `true`, or on a size error changes nothing and gives `false`.
    #[inline]
    pub fn try_set(&mut self, value: impl Numeric) -> bool {
        self.put(value.fit(const { Self::TARGET.checked() }))
    }

    /// [`try_set`](Self::try_set), rounding half away from zero.
    #[inline]
    pub fn try_set_rounded(&mut self, value: impl Numeric) -> bool {
        self.put(value.fit(const { Self::TARGET.checked().rounded() }))
    }

    /// Shows the number written in `text`. A figurative constant that is no number fills the field.
    pub fn set_text(&mut self, text: impl Source) {
        let bytes = text.source_bytes();
        if !text.repeats() {
            self.put(scan::moved(bytes, P::OPTIONS.point(), Self::TARGET, false));
        } else if bytes.iter().all(u8::is_ascii_digit) {
            self.set(scan::repeated(bytes, Self::PLAN.digits, Self::TARGET.scale()));
        } else {
            self.text_mut().repeat(bytes);
        }
    }

    /// The number that the field shows.
    #[must_use]
    pub fn value(&self) -> Value {
        Plan::<[u8]>::read(Self::PLAN, &self.0)
    }

    #[inline]
    fn put(&mut self, fitted: Fitted) -> bool {
        if fitted.is_something() {
            Plan::write::<P>(&mut self.0, fitted.0);
        }
        fitted.is_something()
    }
}

impl<const N: usize, P: Picture> Initialize for Edited<N, P> {
    #[inline]
    fn initialize(&mut self) {
        self.put(Fitted(0));
    }
}

impl<const N: usize, P: Picture> Record for Edited<N, P> {}

crate::__alphanumeric!([const N: usize, P: Picture] Edited<N, P>);

/// An alphanumeric-edited field of `N` characters. Name its type with
/// [`edited_text!`](super::edited_text).
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct EditedText<const N: usize, P: Picture>([u8; N], PhantomData<P>);

impl<const N: usize, P: Picture> EditedText<N, P> {
    const SYMBOLS: &[u8; N] = &picture::expand(&P::SYMBOLS);

    /// Copies `source` around the picture's insertion characters.
    #[inline]
    pub fn set(&mut self, source: impl Source) {
        insert(&mut self.0, Self::SYMBOLS, source.source_bytes(), source.repeats());
    }
}

fn insert(field: &mut [u8], symbols: &[u8], source: &[u8], repeats: bool) {
    let mut source = source.iter().cycle().take(if repeats { field.len() } else { source.len() });
    for (character, symbol) in field.iter_mut().zip(symbols) {
        *character = match symbol {
            b'B' => b' ',
            b'X' | b'A' | b'9' => *source.next().unwrap_or(&b' '),
            _ => *symbol,
        };
    }
}

impl<const N: usize, P: Picture> Initialize for EditedText<N, P> {
    #[inline]
    fn initialize(&mut self) {
        self.set("");
    }
}

impl<const N: usize, P: Picture> Record for EditedText<N, P> {}

crate::__alphanumeric!([const N: usize, P: Picture] EditedText<N, P>);
