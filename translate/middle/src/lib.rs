//! The middle of the translator, which knows neither a language nor Rust.

pub mod graph;
