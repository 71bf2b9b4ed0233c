//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["OPENACCT.cbl"],
    &[
        ("openacct.rs", "
            23:0=0:22 26:0=0:24 27:0=0:27 29:0=0:28 32:0=0:25 35:0=
            37:0=0:31 38:0=0:32 39:0=0:33 40:0=0:34 42:0=0:36 43:0=0:37
            45:0=0:38 50:0="),
    ],
);
