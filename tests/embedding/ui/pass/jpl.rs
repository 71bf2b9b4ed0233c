//! The three forms, in a crate that allows no warning.

#![deny(warnings, dead_code, missing_docs, unused)]

use rekindle_macros::jpl;

jpl!(mod quoted, r#"msg emsg 'quoted'"#);
jpl!(pub mod from_file, file = "legacy/discount.jpl");
jpl! { mod unquoted {
    msg emsg "unquoted"
} }

fn main() {
    assert_eq!([quoted::run(), unquoted::run()].map(Result::unwrap), [0; 2]);
    assert!(from_file::run().unwrap_err().message().contains("`standing_rate`"));
}
