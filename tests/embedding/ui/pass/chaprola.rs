//! The three forms, in a crate that allows no warning.

#![deny(warnings, dead_code, missing_docs, unused)]

use rekindle_macros::chaprola;

chaprola!(mod quoted, "LET R1 = 1\nSTOP");
chaprola!(pub mod from_file, file = "legacy/share.chp");
chaprola! { mod unquoted {
    MOVE "unquoted" 5001 8
    PRINT 0 8
    STOP
} }

fn main() {
    assert_eq!([quoted::run(), unquoted::run()].map(Result::unwrap), [0; 2]);
    assert_eq!(from_file::run().unwrap_err().place().unwrap().line, 1);
}
