//! HP 2000/Access BASIC: its numbers, strings, arrays, terminal and files.
//!
//! ```
//! use rekindle_runtime::basic::{Host, Terminal, real};
//!
//! let host = Host::captured();
//! Terminal::new(&host).put("THIRD").print_line(real(1) / 3).unwrap();
//! assert_eq!(host.output(), b"THIRD .333333    \n");
//! ```

mod array;
mod chain;
mod control;
mod data;
mod decimal;
mod errors;
mod files;
mod firmware;
mod format;
mod functions;
mod input;
mod keyboard;
mod matrix;
mod output;
mod printer;
mod real;
mod reply;
mod session;
mod system;
mod terminal;
mod text;
mod using;

pub use crate::{Host, Result, Stop};
pub use array::{Element, Matrix, Subscript, Vector};
pub use chain::{Common, FIRST_LINE, Linked, Program, run_chain};
pub use control::{Gosubs, Loops, Trap, has_passed, steps, trapping, whole_steps};
pub use data::{Data, Datum};
pub use files::{Access, Files};
pub use functions::{
    abs, atn, ceiling, cos, exp, floor, int, log, max, min, power, round, sgn, sin, sqr, tan,
};
pub use input::{Input, Target};
pub use matrix::Values;
pub use output::{Item, Output};
pub use real::{Real, real};
pub use session::Session;
pub use system::System;
pub use terminal::Terminal;
pub use text::{Chars, Text, Window, chr, decimal_text, len, num, number_in, pos, ups};

/// What the translator and its commands share with the runtime.
#[doc(hidden)]
pub mod tools {
    pub use super::files::formatted::{Contents, Stored, create};
    pub use super::files::library::{catalog, create_text, find, plain_name};
    #[cfg(feature = "internal")]
    pub use super::files::library::{find_exactly, is_taken, new_name};
    pub use super::format::check_format;
    pub use super::keyboard::{WORKSPACE, read_unbuffered_line};
}
