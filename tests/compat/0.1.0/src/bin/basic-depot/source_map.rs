//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["depot.bas"],
    &[
        ("main.rs", "
            47:0=0:2:20 48:0=0:4:40 49:0=0:5:50 50:0=0:6:60 51:0=0:7:70 54:0=0:9:90
            55:0=0:10:100 58:0=0:12:120 59:0=0:13:130 60:0=0:14:140 61:0=0:15:150 62:0=0:18:180
            63:0=0:19:190 65:0=0:16:160 69:0=0:22:220 70:0=0:23:230 71:0=0:24:240 72:0=0:25:250
            73:0=0:26:260 80:0=0:27:270 86:0=0:28:280 87:0=0:29:290 88:0=0:30:300 90:0=0:31:310
            92:0=0:33:330 94:0= 97:0=0:39:410 98:0=0:40:420 102:0=0:41:430 114:0="),
    ],
);
