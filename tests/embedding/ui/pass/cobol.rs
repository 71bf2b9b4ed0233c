//! The three forms, in a crate that allows no warning.

#![deny(warnings, dead_code, missing_docs, unused)]

use rekindle_macros::cobol;

cobol!(mod quoted, r#"PROGRAM-ID. QUOTED. PROCEDURE DIVISION. DISPLAY 'QUOTED' X"21"."#);
cobol!(pub mod from_file, file = "legacy/dues.cbl", include = "legacy/common");
cobol! { mod unquoted {
    PROGRAM-ID. UNQUOTED.
    PROCEDURE DIVISION.
        DISPLAY "UNQUOTED".
} }

fn main() {
    assert_eq!([quoted::run(), unquoted::run()].map(Result::unwrap), [0; 2]);
    assert!(from_file::run().unwrap_err().message().contains("argument number 1"));
}
