//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["loan.cbl"],
    &[
        ("main.rs", "
            39:0=0:24 40:0=0:25 47:0=0:27 48:0=0:28 49:0=0:29 50:0=0:30
            51:0=0:31 52:0=0:32 53:0=0:33 56:0=0:34 57:0=0:35 58:0=0:36
            59:0=0:37 63:0= 66:0=0:42 67:0=0:43 69:0=0:44 72:0="),
    ],
);
