//! JPL's lines, blocks and expressions.

pub(super) mod ast;
mod blocks;
mod commands;
mod line;
mod parser;

pub(super) use blocks::{looks_like, parse};
pub(super) use line::{Hole, Line, Piece};
pub(super) use parser::{Failure, Parsed, Parser};
