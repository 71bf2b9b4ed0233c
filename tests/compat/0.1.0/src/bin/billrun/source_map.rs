//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["BILLRUN.cbl", "TARIFF.cbl"],
    &[
        ("billrun.rs", "
            44:0=0:29 48:0=0:31 49:0=0:38 52:0=0:39 53:0=0:40 55:0=0:42
            57:0=0:32 58:0=0:33 59:0=0:34 61:0=0:35 65:0= 67:0=0:44
            68:0=0:45 69:0=0:46 70:0=0:47 73:0=0:48 76:0=0:49 79:0=0:51
            80:0=0:52 81:0=0:53 84:0= 86:0=0:55 87:0=0:56 91:0="),
        ("tariff.rs", "
            18:0=1:12 19:0=1:13 21:0=1:15 23:0=1:17 26:0=1:18 28:0=1:19
            30:0=1:20 32:0=1:21 37:0= 40:0=1:25 43:0="),
    ],
);
