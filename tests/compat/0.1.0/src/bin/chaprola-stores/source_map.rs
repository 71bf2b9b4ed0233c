//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["stores.chp", "parts.chp"],
    &[
        ("main.rs", "
            37:0=0:3 38:0=0:4 42:0=0:6 45:0=0:8 48:0=0:10 50:0=0:11
            54:0= 57:0=0:15 58:0=0:16 59:0=0:17 61:0=0:18 62:0=0:19
            63:0=0:20 68:0=0:21 70:0=0:23 71:0=0:24 75:0="),
        ("parts.rs", "
            15:0=1:3 16:0=1:4 20:0=1:6 21:0=1:7 22:0=1:8 23:0=1:9
            24:0=1:10 26:0=1:11 27:0=1:12 28:0=1:13"),
        ("screens.rs", ""),
    ],
);
