//! Crashes, full disks, other programs and foreign files.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Duration;

use rekindle_runtime::cobol::{File, Key, Mode, Relation};
use rekindle_runtime::{Host, SourceMap};

use crate::{Desk, code, rest};

const ACCOUNTS: u32 = 60;

fn one_of_each_kind(name: &str) -> [File; 4] {
    [
        File::sequential(name, 8),
        File::line_sequential(name, 8),
        File::relative(name, 8),
        File::indexed(name, 8, Key::new(0, 2)),
    ]
}

fn ledger() -> File {
    File::indexed("ledger", 400, Key::new(0, 4)).alternate(Key::new(4, 4).duplicates()).dynamic()
}

/// An account as one round of changes leaves it. Any part shows whether the rest belongs with it.
fn account(number: u32, round: u32) -> Vec<u8> {
    [number.to_be_bytes().to_vec(), round.to_be_bytes().repeat(99)].concat()
}

/// The other process of the tests below. It prints each round that it has made safe.
#[test]
#[ignore = "other tests run this as a process"]
fn writer() {
    let host = Host::standard().with_variable("REKINDLE_INDEX_MEMORY", "16K");
    let Some(task) = host.variable("WRITER_TASK") else { return };
    let mut file = ledger().optional();
    if task == "fill" {
        file.open(&host, Mode::InputOutput).unwrap();
        let failed = (1000..100_000).find_map(|number| file.write(&account(number, 7)).err());
        println!("\n{}\nclose {}", failed.unwrap(), code(file.close()));
        return;
    }
    println!("\nround 0");
    let mode = if task == "replace" { Mode::Output } else { Mode::InputOutput };
    file.open(&host, mode).unwrap();
    for round in 1..10_000 {
        for number in 0..ACCOUNTS {
            let record = account(number, round);
            if (number + round) % 3 == 0 && file.delete_key(&record).is_ok() {
                file.write(&record).unwrap();
            } else {
                file.write(&record).or_else(|_| file.rewrite(&record)).unwrap();
            }
        }
        if round % 2 == 1 && mode == Mode::InputOutput {
            file.commit().unwrap();
        } else {
            file.close().and(file.open(&host, Mode::InputOutput)).unwrap();
        }
        println!("round {round}");
    }
}

fn writer_in(desk: &Desk, task: &str, mut command: Command) -> Command {
    command.args(["--exact", "safety::writer", "--ignored", "--nocapture"]);
    command.current_dir(desk.folder.path()).env("WRITER_TASK", task).stdout(Stdio::piped());
    command
}

/// The round of each account, after checking that all are whole and in both indexes.
fn audit(desk: &Desk) -> Vec<u32> {
    let mut file = desk.open(ledger().optional(), Mode::Input);
    let records = rest(&mut file);
    let mut by_round = match file.start(Relation::First, 1, 4, "") {
        Ok(_) => rest(&mut file),
        Err(_) => Vec::new(),
    };
    assert!(by_round.is_sorted_by_key(|record| &record[4..8]));
    by_round.sort();
    assert!(by_round == records);
    let check = |record: &Vec<u8>| {
        let [number, round] = [0, 1].map(|word| u32::from_be_bytes(record.as_chunks().0[word]));
        assert!(*record == account(number, round));
        round
    };
    records.iter().map(check).collect()
}

#[test]
fn a_writer_killed_at_any_moment_leaves_what_it_committed() {
    let (desk, mut random) = (Desk::new(), fastrand::Rng::with_seed(13));
    for attempt in 0..100 {
        let task = if attempt % 4 == 0 { "replace" } else { "update" };
        let program = Command::new(std::env::current_exe().unwrap());
        let mut child = writer_in(&desk, task, program).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let mut rounds =
            lines.filter_map(|line| line.unwrap().strip_prefix("round ")?.parse().ok());
        let seen: u32 = rounds.nth(random.usize(..3)).expect("the writer failed");
        std::thread::sleep(Duration::from_micros(random.u64(..30_000)));
        child.kill().unwrap();
        assert!(!child.wait().unwrap().success());
        let safe = rounds.last().unwrap_or(seen);
        let found = audit(&desk);
        if safe > 0 {
            // A commit by the clock may fall between a DELETE and its WRITE.
            assert!(found.len() + 1 >= ACCOUNTS as usize, "attempt {attempt}");
            assert!(
                found.iter().all(|round| (safe..=safe + 1).contains(round)),
                "attempt {attempt}"
            );
        }
    }
}

#[cfg(unix)]
#[test]
fn an_indexed_file_that_cannot_grow_stays_as_it_was_committed() {
    let desk = Desk::new();
    desk.fill(ledger(), &[account(1, 1), account(2, 1)]);
    let mut shell = Command::new("sh");
    shell.args(["-c", r#"trap '' XFSZ; ulimit -f 1000; exec "$0" "$@""#]);
    shell.arg(std::env::current_exe().unwrap());
    let output =
        String::from_utf8(writer_in(&desk, "fill", shell).output().unwrap().stdout).unwrap();
    assert!(output.contains("ledger: File too large") && output.contains("close 34"), "{output}");
    assert_eq!(audit(&desk)[..2], [1, 1]);
    desk.open(ledger(), Mode::InputOutput).write(&account(3, 1)).unwrap();
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_fails_the_write_or_else_the_run() {
    static NO_MAP: SourceMap = SourceMap::new(&[], &[]);
    let desk = Desk::new();
    let mut file = desk.open(File::sequential("/dev/full", 1000), Mode::Output);
    let failed = (0..500).find_map(|_| file.write("a").err()).unwrap();
    assert_eq!([failed.status().to_string(), code(file.close())], ["34", "34"]);
    let outcome = desk.host.run(&NO_MAP, |_| {
        desk.open(file, Mode::Output).write("never closed")?;
        Ok(())
    });
    assert!(outcome.unwrap_err().message().starts_with("cannot close /dev/full: No space"));
}

#[test]
fn another_run_can_only_share_reading() {
    for (file, mut theirs) in one_of_each_kind("f").into_iter().zip(one_of_each_kind("f")) {
        let desk = Desk::new();
        let other_run = Host::captured().with_directory(desk.folder.path());
        let mut file = desk.open(file, Mode::Output);
        file.write("ab").unwrap();
        assert_eq!(code(theirs.open(&other_run, Mode::Input)), "61");
        file.close().unwrap();
        let mut file = desk.open(file, Mode::Input);
        let modes = [Mode::Output, Mode::InputOutput, Mode::Extend, Mode::Input];
        assert_eq!(modes.map(|mode| code(theirs.open(&other_run, mode))), ["61", "61", "61", "00"]);
        assert_eq!(rest(&mut file).len(), 1);
    }
}

#[test]
fn one_run_may_open_a_file_twice_unless_it_is_indexed() {
    let desk = Desk::new();
    let pairs = one_of_each_kind("f").into_iter().zip(one_of_each_kind("f"));
    let statuses = pairs.map(|(file, mut again)| {
        let _writing = desk.open(file, Mode::Output);
        code(again.open(&desk, Mode::Input))
    });
    assert_eq!(statuses.collect::<Vec<_>>(), ["00", "00", "00", "61"]);
    assert_eq!(desk.warnings().matches("the last changes may not show").count(), 3);
}

#[test]
fn one_run_may_not_change_records_in_place_through_two_files() {
    for (file, mut again) in one_of_each_kind("f").into_iter().zip(one_of_each_kind("f")) {
        let desk = Desk::new();
        let _changing = desk.open(desk.fill(file, &["ab"]), Mode::InputOutput);
        assert_eq!(code(again.open(&desk, Mode::InputOutput)), "61");
        assert!(desk.warnings().contains("this run already has the file open"));
    }
}

#[test]
fn a_writer_beside_the_runs_own_reader_keeps_other_writers_out() {
    let desk = Desk::new();
    let file = || File::sequential("f", 2);
    let reading = desk.open(desk.fill(file(), &["ab"]), Mode::Input);
    let _changing = desk.open(file(), Mode::InputOutput);
    drop(reading);
    let other_run = Host::captured().with_directory(desk.folder.path());
    assert_eq!(code(file().open(&other_run, Mode::Output)), "61");
    assert_eq!(desk.warnings(), "");
}

#[test]
fn two_files_that_extend_one_log_keep_all_their_lines() {
    let desk = Desk::new();
    desk.put("log", "old\n");
    let [mut caller, mut callee] =
        [(); 2].map(|()| desk.open(File::line_sequential("log", 8), Mode::Extend));
    caller.write("begin").and(caller.commit()).unwrap();
    callee.write("called").and(callee.close()).unwrap();
    caller.write("end").and(caller.close()).unwrap();
    assert_eq!(desk.get("log"), b"old\nbegin\ncalled\nend\n");
}

#[test]
fn a_missing_folder_or_a_folder_in_the_way_is_named() {
    for (name, status, cause) in [("no/f", "30", "no does not exist"), (".", "37", "folder")] {
        for mut file in one_of_each_kind(name) {
            let desk = Desk::new();
            assert_eq!(code(file.open(&desk, Mode::Output)), status);
            assert!(desk.warnings().contains(cause), "{}", desk.warnings());
        }
    }
}

#[test]
fn a_foreign_or_damaged_file_is_refused_and_left_alone() {
    let desk = Desk::new();
    desk.fill(File::indexed("f", 8, Key::new(0, 2)), &["ab"]);
    let indexed = desk.get("f");
    let text = b"a letter to the bank, not data\n".repeat(400);
    let scrambled = [&indexed[..4096], &text].concat();
    for (contents, kinds, status) in [
        (&text[..], 2..4, "39"),
        (&indexed, 0..3, "39"),
        (&indexed[..4096], 3..4, "30"),
        (&indexed[..6000], 3..4, "30"),
        (&scrambled, 3..4, "30"),
    ] {
        desk.put("f", contents);
        for file in &mut one_of_each_kind("f")[kinds] {
            for mode in [Mode::Input, Mode::InputOutput, Mode::Extend] {
                assert_eq!(code(file.open(&desk, mode)), status);
                assert!(desk.get("f") == contents);
            }
        }
    }
}

#[cfg(all(target_os = "linux", feature = "basic"))]
#[test]
fn an_embedded_program_installs_no_signal_handler() {
    let caught = || {
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap()
    };
    let desk = Desk::new();
    let host = Host::standard().with_directory(desk.folder.path());
    let mut file = File::sequential("f", 2);
    file.open(&host, Mode::Output).and(file.write("ab")).unwrap();
    rekindle_runtime::basic::System::new(&host).brk(0);
    // A bit for each of HUP, INT, QUIT and TERM.
    assert_eq!(caught() & 0x4007, 0);
}
