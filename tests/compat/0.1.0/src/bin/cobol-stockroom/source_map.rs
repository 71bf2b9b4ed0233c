//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["stockroom.cbl", "reorder.cbl"],
    &[
        ("main.rs", "
            64:0=0:39 65:0=0:40 66:0=0:41 68:0=0:42 69:0=0:43 70:0=0:44
            74:0=0:47 76:0=0:48 78:0= 80:0=0:50 81:0=0:51 97:0=0:53
            98:0=0:54 99:0=0:55 102:0=0:57 103:0=0:58 106:0=0:60 107:0=0:61
            108:0=0:62 109:0=0:63 111:0=0:65 115:0= 118:0=0:71 119:0=0:72
            121:0=0:73 122:0=0:74 127:0= 129:0=0:76 130:0=0:77 134:0=0:79
            135:0=0:80 136:0=0:81 141:0=0:82 142:0=0:83 147:0= 149:0=0:88
            150:0=0:89 151:0=0:90 152:0=0:91 153:0=0:92 158:0="),
        ("reorder.rs", "
            25:0=1:12 26:0=1:13 27:0=1:14 29:0=1:16 30:0=1:17 35:0="),
    ],
);
