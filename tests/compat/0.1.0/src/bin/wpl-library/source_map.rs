//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["library.wpl", "loan.wpl"],
    &[
        ("main.rs", "
            52:0=0:3 53:0=0:4 54:0=0:5 56:0=0:6 57:0=0:7 58:0=0:9
            59:0=0:10 62:0=0:11 63:0=0:12 65:0=0:13 70:0=0:16 72:0=0:17
            73:0=0:18 77:0=0:20 81:0= 84:0=0:23 87:0= 90:0=1:2
            92:0=1:3 94:0=1:4 96:0=1:6 97:0=1:7 100:0=1:10 101:0=1:11
            102:0=1:12 106:0="),
    ],
);
