//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["respell.wpl"],
    &[
        ("main.rs", "
            33:0=0:4 34:0=0:5 35:0=0:6 37:0=0:7 39:0=0:9 40:0=0:10
            41:0=0:11 42:0=0:12 43:0=0:13 44:0=0:17 49:0=0:19 50:0=0:20
            51:0=0:21 57:0= 60:0=0:25 61:0=0:26 63:0=0:28 64:0=0:29
            66:0=0:31 67:0=0:32 71:0="),
    ],
);
