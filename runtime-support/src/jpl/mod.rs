//! Run-time support for JYACC JPL.
//!
//! A JPL value is text. A variable is an `f64` where its text never matters, a `String` where it
//! does, and a [`Variable`] where it has a size, occurrences, or a name that data can mention.
//! [`Jpl`] is everything beyond a procedure: messages, the screen, and functions written in Rust.

mod arguments;
mod dynamic;
mod evaluate;
mod machine;
mod number;
#[cfg(feature = "forms")]
mod screen;
mod text;
mod variable;

pub use arguments::Arguments;
pub use machine::{Attached, Depth, EXIT, Jpl};
pub use number::{
    BLANK, Count, Number, Numbers, counting, divide, fixed, loops_to_leave, padded, power,
    shortest, unless_blank,
};
pub use text::{Operand, Text, TextVariable, compare};
pub use variable::Variable;

/// Traits here extend standard types, and may gain methods.
mod sealed {
    pub trait Sealed {}

    impl Sealed for f64 {}
    impl Sealed for str {}
    impl Sealed for &str {}
    impl Sealed for String {}
}
