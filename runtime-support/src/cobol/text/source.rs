//! What text can be moved from and compared with.

/// Text to send or compare: any bytes, or a figurative constant.
pub trait Source {
    /// The characters; for a figurative constant, one round of them.
    fn source_bytes(&self) -> &[u8];

    /// Whether the characters repeat to the length of the other operand.
    #[inline]
    fn repeats(&self) -> bool {
        false
    }
}

impl<T: AsRef<[u8]> + ?Sized> Source for T {
    #[inline]
    fn source_bytes(&self) -> &[u8] {
        self.as_ref()
    }
}

/// Characters that repeat to fill whatever they meet.
#[derive(Clone, Copy, Debug)]
pub struct Figurative<'a>(&'a [u8]);

/// The figurative constant SPACES.
pub const SPACES: Figurative<'static> = Figurative(b" ");
/// The figurative constant ZEROS, as text.
pub const ZEROS: Figurative<'static> = Figurative(b"0");
/// The figurative constant HIGH-VALUES.
pub const HIGH_VALUES: Figurative<'static> = Figurative(b"\xFF");
/// The figurative constant LOW-VALUES.
pub const LOW_VALUES: Figurative<'static> = Figurative(b"\0");
/// The figurative constant QUOTES.
pub const QUOTES: Figurative<'static> = Figurative(b"\"");

/// The figurative constant ALL `pattern`. An empty pattern stands for spaces.
#[inline]
pub fn all(pattern: &(impl AsRef<[u8]> + ?Sized)) -> Figurative<'_> {
    if pattern.as_ref().is_empty() { SPACES } else { Figurative(pattern.as_ref()) }
}

impl Source for Figurative<'_> {
    #[inline]
    fn source_bytes(&self) -> &[u8] {
        self.0
    }

    #[inline]
    fn repeats(&self) -> bool {
        true
    }
}

/// A [`Source`] that a statement can keep hold of: a reference or a figurative constant.
pub trait Operand<'a>: Source {
    /// The characters, for as long as they last.
    fn into_bytes(self) -> &'a [u8];
}

impl<'a, T: AsRef<[u8]> + ?Sized> Operand<'a> for &'a T {
    #[inline]
    fn into_bytes(self) -> &'a [u8] {
        self.as_ref()
    }
}

impl<'a, 'b: 'a> Operand<'a> for Figurative<'b> {
    #[inline]
    fn into_bytes(self) -> &'a [u8] {
        self.0
    }
}
