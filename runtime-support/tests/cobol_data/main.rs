//! COBOL data as translated programs use it.

#![cfg(feature = "cobol")]
#![forbid(unsafe_code)]

mod arithmetic;
mod editing;
mod encodings;
mod formulas;
mod functions;
mod records;
mod text;

use rekindle_runtime::Fault;
use rekindle_runtime::cobol::Show;

/// What DISPLAY prints.
fn shown(item: impl Show) -> String {
    let mut out = Vec::new();
    item.show(&mut out, b'.');
    String::from_utf8(out).unwrap()
}

/// The message of the fault that `run` raises.
fn fault<R>(run: impl FnOnce() -> R) -> String {
    let raised = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).err().unwrap();
    raised.downcast::<Fault>().unwrap().message().to_owned()
}
