//! Full-screen forms, for every language that has them.
//!
//! A [`Form`] lays [`Field`]s over the terminal, edits them, and reports what the user does as
//! [`Event`]s. Rows and columns count from 1. A translated program builds its forms and runs them;
//! functions written in Rust read and store their fields.
//!
//! Off a terminal, keys come from the host's input, and the last screen is printed at the end.
//!
//! ```
//! use rekindle_runtime::Host;
//! use rekindle_runtime::form::{Field, Form};
//!
//! let price = Field::new(1, 8, 8).named("price").amount(2);
//! let mut form = Form::new(&Host::captured()).picture(["Price:"]).field(price);
//! let price = form.find("price").unwrap();
//! form.set(price, "$1,250");
//! assert_eq!(form.get(price), "1250.00");
//! ```

#[cfg(feature = "jpl")]
mod activity;
mod device;
mod entry;
mod field;
mod grid;
mod key;
mod layout;
mod script;
mod terminal;
#[cfg(test)]
mod tests;

#[cfg(feature = "jpl")]
pub(crate) use activity::Activity;
pub use entry::Event;
pub use field::{Field, FieldId};
pub use grid::{Colour, Style};
pub use key::Key;
pub use layout::Form;
pub(crate) use terminal::Terminal;

/// Bytes from a record as text: UTF-8 where they are that, else Latin-1.
pub(crate) fn text_of(bytes: &[u8]) -> String {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => bytes.iter().copied().map(char::from).collect(),
    }
}
