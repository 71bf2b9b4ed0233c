//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["payroll.cbl"],
    &[
        ("main.rs", "
            57:0=0:39 58:0=0:40 59:0=0:41 60:0=0:42 63:0=0:43 64:0=0:44
            65:0=0:45 66:0=0:46 69:0= 71:0=0:49 76:0= 78:0=0:51
            79:0=0:52 80:0=0:53 81:0=0:55 82:0=0:56 83:0=0:57 85:0=0:59
            86:0=0:60 87:0=0:61 88:0=0:62 91:0= 94:0=0:65 95:0=0:66
            96:0=0:67 98:0=0:70 101:0=0:71 103:0= 105:0=0:73 106:0=0:74
            107:0=0:75 108:0=0:76 109:0=0:77 110:0=0:78 111:0=0:79 115:0="),
    ],
);
