//! The syntax tree. It is normalised: noise words, abbreviations, copybooks, constants, Report
//! Writer and the debug module are gone, and each comment sits on the node that it describes.
//!
//! A comment is the text after its marker, without trailing blanks.

mod data;
mod environment;
mod expr;
mod io;
mod program;
mod screen;
mod statement;
mod text;

pub(crate) use data::*;
pub(crate) use environment::*;
pub(crate) use expr::*;
pub(crate) use io::*;
pub(crate) use program::*;
pub(crate) use rekindle_middle::ir::Relation;
pub(crate) use screen::*;
pub(crate) use statement::*;
pub(crate) use text::*;
