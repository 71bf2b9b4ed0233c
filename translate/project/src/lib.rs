//! Everything that spans languages or programs: the list of front ends, applications, embedding,
//! and what the command does with a translation.

#![expect(clippy::disallowed_methods, reason = "this crate writes what the others make")]

pub mod embed;
pub mod front_ends;
mod linking;
mod parallel;

#[cfg(feature = "tools")]
mod application;
#[cfg(feature = "tools")]
pub mod console;
#[cfg(feature = "tools")]
pub mod data;
#[cfg(feature = "tools")]
mod disk;
#[cfg(feature = "tools")]
pub mod failure;
#[cfg(feature = "tools")]
pub mod input;
#[cfg(feature = "tools")]
pub mod output;
#[cfg(feature = "tools")]
pub mod report;
#[cfg(feature = "tools")]
pub mod stock;
#[cfg(feature = "tools")]
pub mod toolchain;
#[cfg(feature = "tools")]
pub mod translation;
#[cfg(feature = "tools")]
pub mod verify;
#[cfg(feature = "tools")]
pub mod workspace;
