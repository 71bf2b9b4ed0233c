//! Stored indexed files of each version, and the way from one to the next.

use std::process::Command;
use std::time::Duration;

use rekindle_runtime::Host;
use rekindle_runtime::cobol::{File, Mode, Relation};
use rekindle_runtime::internal::IndexedFile;

use crate::indexed::parts;
use crate::{Desk, code, rest};

pub const VERSION_1: &[u8] = include_bytes!("stored/parts-1.idx");
const VERSION_2: &[u8] = include_bytes!("stored/parts-2.idx");
const STORED: [&[u8; 4]; 4] = [b"20Az", b"30Bx", b"10By", b"40C-"];

fn by_bin(file: &mut File) -> Vec<Vec<u8>> {
    file.start(Relation::First, 1, 1, "").unwrap();
    rest(file)
}

fn version_and_count(desk: &Desk) -> (u32, u64) {
    let file = IndexedFile::check(&desk.folder.path().join("f")).unwrap();
    (file.version, file.records)
}

#[test]
fn a_stored_file_of_each_version_reads_and_is_left_alone() {
    for (version, stored) in [(1, VERSION_1), (2, VERSION_2)] {
        let desk = Desk::new();
        desk.put("f", stored);
        assert_eq!(by_bin(&mut desk.open(parts(), Mode::Input)), STORED);
        assert_eq!(version_and_count(&desk), (version, 4));
        assert!(desk.get("f") == stored);
    }
}

#[test]
fn a_file_that_is_opened_for_changes_becomes_version_2() {
    let desk = Desk::new();
    desk.put("f", VERSION_1);
    let mut file = desk.open(parts().dynamic(), Mode::InputOutput);
    assert_eq!(code(parts().open(&desk, Mode::Input)), "61");
    assert_eq!(by_bin(&mut file), STORED);
    file.write("05Bq").unwrap();
    assert_eq!(by_bin(&mut file)[3], b"05Bq");
    file.close().unwrap();
    assert_eq!(version_and_count(&desk), (2, 5));
}

#[test]
fn a_later_version_is_refused() {
    let desk = Desk::new();
    desk.put("f", "rekindle indexed file\nversion 3\n");
    assert_eq!(code(parts().open(&desk, Mode::Input)), "39");
    assert!(desk.warnings().contains("its format is version 3"));
}

/// The other process of the test below.
#[test]
#[ignore = "another test runs this as a process"]
fn upgrader() {
    let host = Host::standard();
    if host.variable("UPGRADER").is_some() {
        parts().open(&host, Mode::InputOutput).unwrap();
    }
}

#[cfg(unix)]
#[test]
fn a_kill_during_the_upgrade_leaves_one_version_or_the_other() {
    // A file with a second name cannot be replaced, so this makes a larger one of version 1.
    let desk = Desk::new();
    let path = |name| desk.folder.path().join(name);
    desk.put("f", VERSION_1);
    std::fs::hard_link(path("f"), path("link")).unwrap();
    let mut file = desk.open(parts().dynamic(), Mode::InputOutput);
    for number in 0..3000_u16 {
        file.write(&[number.to_be_bytes(), *b"D-"].concat()).unwrap();
    }
    file.close().unwrap();
    assert!(desk.warnings().contains("it stays in format version 1, which has no sums"));
    assert_eq!(version_and_count(&desk), (1, 3004));
    std::fs::remove_file(path("link")).unwrap();
    let old = desk.get("f");

    let draft = path(".f.rekindle-new");
    let mut upgrader = Command::new(std::env::current_exe().unwrap());
    upgrader.args(["--exact", "versions::upgrader", "--ignored"]).env("UPGRADER", "1");
    upgrader.current_dir(desk.folder.path()).stdout(std::process::Stdio::null());
    for delay in [0, 1, 2, 4, 8, 16, 32, 64, 128] {
        desk.put("f", &old);
        let mut child = upgrader.spawn().unwrap();
        while !draft.exists() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_micros(200));
        }
        std::thread::sleep(Duration::from_millis(delay));
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(desk.get("f") == old || version_and_count(&desk) == (2, 3004));
        drop(desk.open(parts(), Mode::InputOutput));
        assert_eq!(version_and_count(&desk), (2, 3004));
        assert!(!draft.exists());
    }
}
