//! From COBOL source text to its syntax tree.

pub(crate) mod ast;
