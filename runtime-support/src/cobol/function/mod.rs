//! The intrinsic functions, under their COBOL names.

pub(super) mod real;

pub use real::{acos, asin, atan, cos, e, exp, exp10, log, log10, pi, sin, sqrt, tan};
