//! Conversions for Rust code that calls a translated program.

use std::fmt;
use std::str::FromStr;

use super::{Alphanumeric, Text};

/// A string does not fit its field. Unlike a MOVE, a conversion never cuts one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TextError {
    /// The bytes that the field holds.
    pub room: usize,
}

impl fmt::Display for TextError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the text does not fit in {} bytes", self.room)
    }
}

impl std::error::Error for TextError {}

/// So that `?` serves in a Rust routine that COBOL calls.
impl From<TextError> for crate::Stop {
    fn from(error: TextError) -> Self {
        Self::fault(error.to_string())
    }
}

/// Pads with spaces.
///
/// ```
/// use rekindle_runtime::cobol::Text;
///
/// let port: Text<6> = "OSLO".try_into().unwrap();
/// assert_eq!((port.to_string(), String::from(port)), ("OSLO  ".into(), "OSLO".into()));
/// assert!("ANTWERP".parse::<Text<6>>().is_err());
/// ```
impl<const N: usize> TryFrom<&str> for Text<N> {
    type Error = TextError;

    #[inline]
    fn try_from(text: &str) -> Result<Self, TextError> {
        let text = text.trim_end_matches(' ');
        if text.len() <= N { Ok(Self::new(text)) } else { Err(TextError { room: N }) }
    }
}

impl<const N: usize> FromStr for Text<N> {
    type Err = TextError;

    fn from_str(text: &str) -> Result<Self, TextError> {
        text.try_into()
    }
}

/// Without the spaces at the end, and with a replacement for what is not UTF-8.
impl<const N: usize> From<Text<N>> for String {
    fn from(text: Text<N>) -> Self {
        Self::from_utf8_lossy(&text.0).trim_end_matches(' ').to_owned()
    }
}
