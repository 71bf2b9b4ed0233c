//! The three forms, in a crate that allows no warning.

#![deny(warnings, dead_code, missing_docs, unused)]

use rekindle_macros::wpl;

wpl!(mod quoted, " PPRquoted");
wpl!(pub mod from_file, file = "legacy/common/sign.wpl");
wpl! { mod unquoted {
    PPRunquoted
} }

fn main() {
    assert_eq!([quoted::run(), from_file::run(), unquoted::run()].map(Result::unwrap), [0; 3]);
}
