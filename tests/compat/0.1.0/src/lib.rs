//! A module for each program.

pub mod billrun;
pub mod copybooks;
pub mod openacct;
pub mod register;
pub mod tariff;
