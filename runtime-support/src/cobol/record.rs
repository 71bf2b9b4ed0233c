//! Items that are their bytes, and how items get their first values.

use std::fmt;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;

use super::{Chars, Show};

/// An item laid out as the bytes that COBOL gives it. `#[record]` makes a struct one.
pub trait Record: Pod + Initialize + AsRef<[u8]> + AsMut<[u8]> {
    /// The item as characters.
    #[inline]
    fn text(&self) -> &Chars {
        Chars::new(bytemuck::bytes_of(self))
    }

    /// The item as characters that can be changed.
    #[inline]
    fn text_mut(&mut self) -> &mut Chars {
        Chars::new_mut(bytemuck::bytes_of_mut(self))
    }

    /// REDEFINES: sees the first bytes as a `T`, which must be no larger.
    #[inline]
    #[track_caller]
    fn view<T: Record>(&self) -> &T {
        self.text().view()
    }

    /// [`view`](Self::view), to change.
    #[inline]
    #[track_caller]
    fn view_mut<T: Record>(&mut self) -> &mut T {
        self.text_mut().view_mut()
    }

    /// Gives the item the content that it starts with, VALUE clauses included.
    #[inline]
    fn reset(&mut self) {
        self.initialize();
    }
}

/// The INITIALIZE statement with no phrases.
pub trait Initialize {
    /// Sets text to spaces and numbers to zero. FILLER, whose name starts with `_`, is left alone.
    fn initialize(&mut self);
}

impl Initialize for bool {
    #[inline]
    fn initialize(&mut self) {
        *self = false;
    }
}

impl Initialize for i64 {
    #[inline]
    fn initialize(&mut self) {
        *self = 0;
    }
}

/// A record on the heap, which is never on the stack, even while it is made.
pub struct Large<R>(Box<R>);

impl<R: Record> Default for Large<R> {
    fn default() -> Self {
        let mut record = bytemuck::zeroed_box::<R>();
        record.reset();
        Self(record)
    }
}

impl<R: Record> Clone for Large<R> {
    fn clone(&self) -> Self {
        let mut record = bytemuck::zeroed_box::<R>();
        record.text_mut().set(self);
        Self(record)
    }
}

impl<R> Deref for Large<R> {
    type Target = R;

    #[inline]
    fn deref(&self) -> &R {
        &self.0
    }
}

impl<R> DerefMut for Large<R> {
    #[inline]
    fn deref_mut(&mut self) -> &mut R {
        &mut self.0
    }
}

impl<R: Record> Initialize for Large<R> {
    #[inline]
    fn initialize(&mut self) {
        self.0.initialize();
    }
}

impl<R: Record> AsRef<[u8]> for Large<R> {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        self.0.text().as_bytes()
    }
}

impl<R: Record> AsMut<[u8]> for Large<R> {
    #[inline]
    fn as_mut(&mut self) -> &mut [u8] {
        self.0.text_mut().as_bytes_mut()
    }
}

impl<R: PartialEq<S>, S: ?Sized> PartialEq<S> for Large<R> {
    #[inline]
    fn eq(&self, other: &S) -> bool {
        *self.0 == *other
    }
}

impl<R: PartialOrd<S>, S: ?Sized> PartialOrd<S> for Large<R> {
    #[inline]
    fn partial_cmp(&self, other: &S) -> Option<std::cmp::Ordering> {
        R::partial_cmp(&self.0, other)
    }
}

impl<R: Show> Show for Large<R> {
    fn show(&self, out: &mut Vec<u8>, decimal_point: u8) {
        self.0.show(out, decimal_point);
    }
}

impl<R: fmt::Debug> fmt::Debug for Large<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
