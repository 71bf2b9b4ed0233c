//! All that COBOL's Rust asks of the runtime, with what each thing does to its arguments.

pub(crate) mod files;
pub(crate) mod functions;
pub(crate) mod numbers;
pub(crate) mod run_unit;
pub(crate) mod screens;
pub(crate) mod texts;
pub(crate) mod types;
