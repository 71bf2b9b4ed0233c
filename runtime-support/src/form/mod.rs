//! Full-screen forms, for every language that has them.
//!
//! A [`Terminal`] is a grid of characters with a status line and a keyboard. A [`Form`] lays
//! [`Field`]s over it, edits them, and reports what the user does as [`Event`]s. Rows and columns
//! count from 1.
//!
//! Off a terminal, keys come from the host's input, and the last screen is printed at the end.
//!
//! ```
//! use rekindle_runtime::Host;
//! use rekindle_runtime::form::{Field, FieldId, Form, Key};
//!
//! const PART: FieldId = FieldId::new(0);
//!
//! let host = Host::captured().with_input("bolt<PF2>");
//! let mut form = Form::new(&host).picture(["Part:"]).field(Field::new(1, 7, 8).upper_case());
//! assert_eq!(form.accept().unwrap(), Some(Key::Function(2)));
//! assert_eq!(form.get(PART), "BOLT");
//! form.terminal().close().unwrap();
//! assert_eq!(host.output(), b"Part: BOLT\n");
//! ```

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

pub use entry::Event;
pub use field::{Field, FieldId};
pub use grid::{Colour, Style};
pub use key::Key;
pub use layout::Form;
pub(crate) use terminal::Shared;
pub use terminal::Terminal;

/// Bytes from a record as text: UTF-8 where they are that, else Latin-1.
pub(crate) fn text_of(bytes: &[u8]) -> String {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => bytes.iter().copied().map(char::from).collect(),
    }
}
