//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["loan.jpl", "payment.jpl"],
    &[
        ("main.rs", "
            25:0=0:3 26:0=0:4 27:0=0:5 28:0=0:8 29:0=0:10 43:0=0:14
            44:0=0:15 45:0=0:16 46:0=0:18 47:0=0:19 49:0=0:21 50:0=0:22
            52:0=0:23 53:0=0:24 54:0=0:25 55:0=0:26 56:0=0:27 59:0=0:28
            61:0=0:30 64:0=0:33 65:0=0:34 66:0=0:35 70:0= 75:0=1:5
            76:0=1:6 78:0=1:9 79:0=1:10 81:0=1:12 84:0="),
    ],
);
