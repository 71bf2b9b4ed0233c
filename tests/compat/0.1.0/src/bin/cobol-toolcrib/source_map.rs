//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["toolcrib.cbl"],
    &[
        ("main.rs", "
            34:0=0:30 35:0=0:31 36:0=0:28 38:0=0:39 39:0=0:40 40:0=0:28
            43:0= 45:0=0:33 46:0=0:34 47:0=0:35 48:0=0:36 55:0=
            59:0=0:43 60:0=0:44 61:0=0:45 65:0=0:47 68:0=0:58 71:0=0:48
            72:0=0:49 74:0=0:51 76:0=0:52 77:0=0:53 78:0=0:54 82:0=
            84:0=0:61 85:0=0:62 86:0=0:63 87:0=0:64 90:0="),
    ],
);
