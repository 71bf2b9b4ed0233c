//! The records that programs take from copybooks.

pub mod account;
pub mod bill;
