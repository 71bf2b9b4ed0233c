//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["REGISTER.cbl"],
    &[
        ("register.rs", "
            28:0=0:18 29:0=0:19 30:0=0:20 32:0=0:22 33:0=0:27 34:0=0:28
            35:0=0:29 38:0=0:23 39:0=0:24 42:0=0:25 46:0="),
    ],
);
