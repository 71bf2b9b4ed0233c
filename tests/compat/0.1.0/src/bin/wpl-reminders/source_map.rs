//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["reminders.wpl"],
    &[
        ("main.rs", "
            32:0=0:3 34:0=0:4 35:0=0:5 36:0=0:6 37:0=0:7 38:0=0:8
            39:0=0:9 41:0=0:10 42:0=0:11 43:0=0:12 44:0=0:13 47:0=0:16
            49:0=0:19 54:0=0:22 59:0=0:24 60:0=0:25 63:0=0:27 64:0=0:28
            69:0=0:30 71:0=0:31 76:0="),
    ],
);
