//! Building and printing Rust, for every language.

pub mod bounds;
pub mod build;
pub mod declare;
mod emit;
mod executable;
pub mod flow;
mod front_end;
pub mod interface;
mod layout;
pub mod marker;
mod mentions;
pub mod methods;
mod names;
mod package;
pub mod prelude;
pub mod print;
mod real;
pub mod stages;
pub mod trial;

pub use emit::Emitter;
pub use executable::recursion_limit;
pub use front_end::{FrontEnd, Way};
pub use mentions::Mentions;
pub use names::{Namer, Names, plain_spelling};
pub use package::{Module, Package, source_map};
pub use real::real;
