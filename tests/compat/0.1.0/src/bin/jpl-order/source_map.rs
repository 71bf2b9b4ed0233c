//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["order.jpl", "hint.jpl", "part.jpl", "procedure of quantity", "file.jpl", "usual.jpl", "price.jpl"],
    &[
        ("main.rs", "
            78:0=0:2 79:0=0:3 82:0= 85:0=1:2 86:0=1:3 90:0=
            93:0=2:4 94:0=2:5 95:0=2:6 97:0=2:7 98:0=2:8 99:0=2:10
            100:0=2:11 103:0=2:13 105:0=2:14 106:0=2:15 108:0= 110:0=3:1
            111:0=3:3 112:0=3:4 114:0=3:6 117:0= 120:0=4:2 121:0=4:4
            122:0=4:5 124:0=4:7 128:0=4:8 129:0=4:9 131:0= 134:0=5:2
            135:0=5:3 136:0=5:4 137:0=5:5 138:0=5:6 139:0=5:7 142:0=
            145:0=6:3 146:0=6:5 147:0=6:6 148:0=6:7 149:0=6:8 155:0=6:10
            159:0="),
    ],
);
