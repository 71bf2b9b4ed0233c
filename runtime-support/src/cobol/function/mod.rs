//! The intrinsic functions, under their COBOL names.
//!
//! As in GnuCOBOL, an argument outside a function's domain gives zero, or spaces. MOD and REM are
//! [`Exact::modulo`](super::Exact::modulo) and `%`.

mod arithmetic;
mod date;
mod formatted;
mod numval;
mod random;
pub(super) mod real;
mod statistics;
mod text;

pub use arithmetic::*;
pub use date::*;
pub use formatted::*;
pub use numval::*;
#[doc(hidden)]
pub use random::Random;
pub use real::{acos, asin, atan, cos, e, exp, exp10, log, log10, pi, sin, sqrt, tan};
pub use statistics::*;
pub use text::*;

use super::Value;

#[inline]
fn whole(number: impl Into<i128>) -> Value {
    Value::new(number.into(), 0)
}
