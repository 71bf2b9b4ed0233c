//! Rewrites of the IR, each of which leaves what the program does as it was.

mod signatures;

pub use signatures::signatures;
