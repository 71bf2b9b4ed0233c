//! The three forms, in a crate that allows no warning.

#![deny(warnings, dead_code, missing_docs, unused)]

use rekindle_macros::basic;

basic!(mod quoted, "10 PRINT \"QUOTED\"'33\n20 END");
basic!(pub mod from_file, file = "legacy/interest.bas");
basic! { mod unquoted {
    5 DIM A$[8]
    10 LET A$="UNQUOTED"
    20 PRINT A$[1,1]
    30 END
} }

fn main() {
    assert_eq!([quoted::run(), unquoted::run()].map(Result::unwrap), [0; 2]);
    assert_eq!(from_file::run().unwrap_err().place().unwrap().number, Some(100));
}
