//! The front ends for every language but COBOL, each behind a feature.

#[cfg(feature = "basic")]
pub mod basic;
#[cfg(feature = "chaprola")]
pub mod chaprola;
#[cfg(feature = "jpl")]
pub mod jpl;
#[cfg(feature = "screen")]
pub mod screen;
#[cfg(feature = "wpl")]
pub mod wpl;
