//! The three forms, in a crate that allows no warning.

#![deny(warnings, dead_code, missing_docs, unused)]

use rekindle_macros::copybook;

copybook!(mod quoted, "01 BERTH PIC X(4).");
copybook!(pub mod from_file, file = "legacy/common/shipment.cpy");
copybook! { mod unquoted {
    01 QUAY.
       05 METRES PIC 9(5) COMP-3.
} }

fn main() {
    let sizes = [size_of::<quoted::Berth>(), size_of::<from_file::Shipment>(), size_of::<unquoted::Quay>()];
    assert_eq!(sizes, [4, 20, 3]);
}
