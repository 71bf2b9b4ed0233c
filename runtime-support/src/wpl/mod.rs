//! Apple Writer as a WPL program drives it: the document, the disks, the screen and the printer.
//!
//! ```
//! use rekindle_runtime::Host;
//! use rekindle_runtime::wpl::{Disk, Document};
//!
//! let mut document = Document::new(&Disk::new(&Host::captured()));
//! document.insert("one pear, two pears").unwrap();
//! document.go_to_start();
//! document.replace_all("pear", "plum").unwrap();
//! assert_eq!(document.text(), "one plum, two plums");
//! ```

#[doc(hidden)]
pub mod argument;
mod command_line;
mod control;
mod disk;
mod document;
mod pattern;
mod printer;
mod screen;
mod variables;

pub use command_line::CommandLine;
pub use control::{Calls, boot, no_such_label, no_such_program, return_without_call};
pub use disk::Disk;
pub use document::{Answer, Document};
pub use pattern::{Markers, Pattern};
pub use printer::{Justification, Printer, Setting};
pub use screen::Screen;
pub use variables::{Text, Variables, compare, number, set_number};

use crate::fault::at_caller;
pub use crate::fault::until_stop;

/// The most UTF-8 that a document holds.
const MOST_DOCUMENT_BYTES: usize = 64 << 20;

/// The first `count` characters of `text`.
fn first_characters(text: &str, count: usize) -> &str {
    if text.len() <= count {
        return text;
    }
    text.char_indices().nth(count).map_or(text, |(end, _)| &text[..end])
}

/// Edits and matches fall between characters, so the bytes are always UTF-8.
fn text_of(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|bad| String::from_utf8_lossy(bad.as_bytes()).into())
}

// A translated program is made of these, and must be able to move to another thread.
const _: fn() = || {
    fn is_send<T: Send>() {}
    is_send::<(Disk, Document, Printer, Screen, Variables)>();
};
