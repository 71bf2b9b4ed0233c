//! COBOL's files, through the interface that translated programs use.

#![cfg(feature = "indexed")]
#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

#[cfg(feature = "internal")]
mod damage;
mod indexed;
mod mainframe;
mod nps;
mod relative;
mod routines;
mod safety;
mod sequential;
mod sort;
#[cfg(feature = "internal")]
mod versions;

use rekindle_runtime::Host;
use rekindle_runtime::cobol::{File, FileError, Mode, Outcome, SortFile, Status};

/// A temporary folder, and a host that works in it.
struct Desk {
    folder: tempfile::TempDir,
    host: Host,
}

impl Desk {
    fn new() -> Self {
        Self::with(&[])
    }

    fn with(variables: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let host = Host::captured().with_directory(folder.path());
        let host =
            variables.iter().fold(host, |host, (name, value)| host.with_variable(name, value));
        Self { folder, host }
    }

    fn put(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.folder.path().join(name), bytes).unwrap();
    }

    fn get(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.folder.path().join(name)).unwrap()
    }

    fn warnings(&self) -> String {
        String::from_utf8(self.host.error_output()).unwrap()
    }

    #[track_caller]
    fn open(&self, mut file: File, mode: Mode) -> File {
        file.open(self, mode).unwrap();
        file
    }

    #[track_caller]
    fn fill(&self, file: File, records: &[impl AsRef<[u8]>]) -> File {
        let mut file = self.open(file, Mode::Output);
        for record in records {
            file.write(record).unwrap();
        }
        file.close().unwrap();
        file
    }
}

impl AsRef<Host> for Desk {
    fn as_ref(&self) -> &Host {
        &self.host
    }
}

#[test]
fn an_open_file_can_move_to_another_thread() {
    let desk = Desk::new();
    let mut state = (desk.open(File::sequential("f", 2), Mode::Output), SortFile::default());
    std::thread::spawn(move || state.0.write("ab").map(|_| drop(state))).join().unwrap().unwrap();
    assert_eq!(desk.get("f"), b"ab");
}

fn code(outcome: Result<Status, FileError>) -> String {
    outcome.status().to_string()
}

/// The status of a READ NEXT, and the record if there is one.
fn next(file: &mut File) -> String {
    let mut area = [b'?'; 64];
    let outcome = file.read(&mut area);
    shown(outcome, &area[..file.record_length() as usize])
}

fn shown(outcome: Result<Status, FileError>, record: &[u8]) -> String {
    match outcome.status() {
        status if status.is_success() => format!("{status} {}", record.escape_ascii()),
        status => status.to_string(),
    }
}

/// The records from here to the end of the file.
#[track_caller]
fn rest(file: &mut File) -> Vec<Vec<u8>> {
    let mut area = vec![0; 1 << 16];
    let mut records = Vec::new();
    while !file.read(&mut area).at_end().unwrap() {
        records.push(area[..file.record_length() as usize].to_vec());
    }
    records
}
