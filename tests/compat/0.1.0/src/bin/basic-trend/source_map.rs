//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["trend.bas"],
    &[
        ("main.rs", "
            51:0=0:4:40 52:0=0:5:50 54:0=0:6:60 55:0=0:7:70 56:0=0:8:80 57:0=0:9:90
            62:0=0:14:140 63:0=0:15:150 64:0=0:16:160 65:0=0:17:170 66:0=0:18:180 67:0=0:19:190
            68:0=0:20:200 69:0=0:21:210 70:0=0:22:220 71:0=0:23:230 72:0=0:24:240 73:0=0:25:250
            80:0=0:26:260 81:0=0:27:270 82:0=0:28:280 83:0=0:29:290 85:0=0:31:310 88:0="),
    ],
);
