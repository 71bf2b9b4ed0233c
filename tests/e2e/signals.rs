//! Signals and kills: what a program has written is in its files, whole.

use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rekindle_runtime::Host;
use rekindle_runtime::cobol::{File, Key, Mode, Outcome};
use rekindle_tests::Sandbox;
use rekindle_tests::pty::Pty;
use rustix::process::{Pid, Signal, kill_process, kill_process_group};

use crate::sandbox;

const ENDING_SIGNALS: [Signal; 3] = [Signal::INT, Signal::TERM, Signal::HUP];

/// Writes 50 records to a file of each organisation, and then does what its argument says.
const CLERK: &str = r#"
identification division. program-id. clerk.
environment division. input-output section. file-control.
    select seq-file assign "seq".
    select line-file assign "line" line sequential.
    select rel-file assign "rel" relative.
    select idx-file assign "idx" indexed record key idx-key.
    select pipe-file assign "pipe".
data division. file section.
fd seq-file. 01 seq-record pic x(70).
fd line-file. 01 line-record pic x(70).
fd rel-file. 01 rel-record pic x(70).
fd idx-file. 01 idx-record. 05 idx-key pic x(9). 05 pic x(61).
fd pipe-file. 01 pipe-record pic x(70).
working-storage section.
01 task pic x(10).
01 entry-made. 05 n pic 9(9) value 0. 05 pic x(61) value all "x".
01 spin pic 9(9) value 1.
procedure division.
    accept task from command-line
    open output seq-file line-file rel-file idx-file
    perform enter-one 50 times
    display "ready"
    evaluate task
        when "prompt" accept task
        when "sleep" call "C$SLEEP" using 600
        when "shell" call "SYSTEM" using "echo inside; read x"
            open output pipe-file
        when "screen" display "Name" at 0101 accept task at 0201
        when "compute" perform until spin = 0 compute spin = function mod (spin, 7) + 1 end-perform
        when "flood" perform forever display entry-made end-perform
        when "fifo" open output pipe-file perform forever write pipe-record end-perform
        when "write" perform forever perform enter-one display n end-perform
    end-evaluate
    display "finished"
    stop run.
enter-one.
    add 1 to n
    write seq-record from entry-made
    write line-record from entry-made
    write rel-record from entry-made
    write idx-record from entry-made.
"#;

fn built(name: &str, source: &str) -> Sandbox {
    let sandbox = sandbox().with(name, source);
    sandbox.rekindle(&format!("build --dev {name} -o program")).success();
    sandbox
}

fn program(sandbox: &Sandbox, arguments: &str) -> Command {
    let mut command = Command::new(sandbox.path("program"));
    command.args(arguments.split_whitespace()).current_dir(sandbox.path("."));
    command
}

/// A program in a process group of its own, with pipes for its input and output.
struct Running {
    child: Child,
    output: BufReader<std::process::ChildStdout>,
}

impl Running {
    fn start(command: &mut Command) -> Self {
        std::os::unix::process::CommandExt::process_group(command, 0);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());
        Self { child, output }
    }

    #[track_caller]
    fn until(mut self, wanted: &str) -> Self {
        let mut lines = (&mut self.output).lines();
        assert!(lines.any(|line| line.unwrap().trim() == wanted), "ended before {wanted}");
        self
    }

    fn send(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// Sends the signal as a terminal does, and waits without reading any more output.
    #[track_caller]
    fn end_by(mut self, signal: Signal) {
        kill_process_group(Pid::from_child(&self.child), signal).unwrap();
        eventually(|| self.child.try_wait().unwrap().is_some());
        assert_eq!(self.child.wait().unwrap().signal(), Some(signal.as_raw()));
    }

    /// Sends the signal twice, and gives the rest of the output.
    #[track_caller]
    fn output_after(mut self, signal: Signal) -> String {
        self.send(signal);
        self.send(signal);
        let mut rest = String::new();
        (&mut self.output).take(64 << 20).read_to_string(&mut rest).unwrap();
        eventually(|| self.child.try_wait().unwrap().is_some());
        assert_eq!(self.child.wait().unwrap().signal(), Some(signal.as_raw()));
        rest
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[track_caller]
fn eventually(mut is_so: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !is_so() {
        assert!(Instant::now() < deadline, "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// How many records each of the clerk's files has, after checking that all are whole and in order.
fn counts(sandbox: &Sandbox) -> [usize; 4] {
    let host = Host::captured().with_directory(sandbox.path("."));
    let files = [
        File::sequential("seq", 70),
        File::line_sequential("line", 70),
        File::relative("rel", 70),
        File::indexed("idx", 70, Key::new(0, 9)),
    ];
    files.map(|mut file| {
        file.open(&host, Mode::Input).unwrap();
        let mut record = [0; 70];
        let mut count = 0;
        while !file.read(&mut record).at_end().unwrap() {
            count += 1;
            assert_eq!(String::from_utf8_lossy(&record), format!("{count:09}{}", "x".repeat(61)));
        }
        assert_eq!(host.error_output(), b"");
        count
    })
}

#[test]
fn cobol_keeps_its_records_wherever_a_signal_finds_it() {
    let sandbox = built("clerk.cob", CLERK);
    let tasks = ["prompt", "sleep", "compute", "flood"];
    for (task, signal) in tasks.into_iter().zip(ENDING_SIGNALS.into_iter().cycle()) {
        Running::start(&mut program(&sandbox, task)).until("ready").end_by(signal);
        assert_eq!(counts(&sandbox), [50; 4], "{task}");
    }

    // The signal ends the command too, and the program must not go on as if that had finished.
    Running::start(&mut program(&sandbox, "shell")).until("inside").end_by(Signal::INT);
    assert_eq!(counts(&sandbox), [50; 4]);
    assert!(!sandbox.path("pipe").exists());

    assert!(Command::new("mkfifo").arg(sandbox.path("pipe")).status().unwrap().success());
    let running = Running::start(&mut program(&sandbox, "fifo")).until("ready");
    let mut unread = std::fs::File::open(sandbox.path("pipe")).unwrap();
    unread.read_exact(&mut [0]).unwrap();
    running.end_by(Signal::TERM);
    assert_eq!(counts(&sandbox), [50; 4]);

    let mut terminal = Pty::start(&program(&sandbox, "screen"));
    terminal.wait_for("Name");
    terminal.terminate();
    assert_eq!(terminal.finish().signal(), Some(Signal::TERM.as_raw()));
    assert_eq!(counts(&sandbox), [50; 4]);

    let mut run = sandbox.command(["run", "clerk.cob", "--", "prompt"]);
    Running::start(&mut run).until("ready").end_by(Signal::HUP);
    assert_eq!(counts(&sandbox), [50; 4]);
}

#[test]
fn cobol_stops_between_two_statements() {
    let sandbox = built("clerk.cob", CLERK);
    for signal in ENDING_SIGNALS {
        let running = Running::start(&mut program(&sandbox, "write")).until("000000100");
        let rest = running.output_after(signal);
        let shown = 100 + rest.lines().count();
        assert!(rest.ends_with(&format!("{shown:09}\n")));
        let counts = counts(&sandbox);
        assert!(counts.is_sorted_by(|earlier, later| earlier >= later), "{counts:?}");
        assert!(counts[0] <= shown + 1 && counts[3] >= shown, "{counts:?}, {shown} shown");
    }
}

#[test]
fn a_kill_loses_nothing_from_before_a_wait_or_a_pause_in_the_writing() {
    let sandbox = built("clerk.cob", CLERK);
    for task in ["prompt", "sleep", "shell"] {
        let cue = if task == "shell" { "inside" } else { "ready" };
        let running = Running::start(&mut program(&sandbox, task)).until(cue);
        running.end_by(Signal::KILL);
        assert_eq!(counts(&sandbox), [50; 4], "{task}");
    }
    for task in ["compute", "flood"] {
        let _running = Running::start(&mut program(&sandbox, task)).until("ready");
        // A copy is what a kill would leave.
        let copy = crate::sandbox();
        eventually(|| {
            for name in ["seq", "line", "rel", "idx"] {
                copy.write(name, sandbox.read(name));
            }
            let host = Host::captured().with_directory(copy.path("."));
            let mut indexed = File::indexed("idx", 70, Key::new(0, 9));
            let is_committed = indexed.open(&host, Mode::Input).and(indexed.read(&mut [0; 70]));
            is_committed.is_ok() && counts(&copy) == [50; 4]
        });
    }
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let sandbox = built("clerk.cob", CLERK);
    let mut shell = Command::new("sh");
    shell.args(["-c", "trap '' HUP INT; exec ./program prompt"]).current_dir(sandbox.path("."));
    let mut running = Running::start(&mut shell).until("ready");
    running.send(Signal::HUP);
    running.send(Signal::INT);
    running.child.stdin.take().unwrap().write_all(b"go\n").unwrap();
    assert!(running.until("finished").child.wait().unwrap().success());
}

#[test]
fn a_file_that_is_sorted_onto_itself_keeps_all_its_records() {
    let source = r#"
identification division. program-id. sorter.
environment division. input-output section. file-control.
    select master assign "master". select work assign "work".
data division. file section.
fd master. 01 master-record pic x(8).
sd work. 01 work-record pic x(8).
procedure division.
    perform forever sort work ascending work-record using master giving master end-perform.
"#;
    let sandbox = built("sorter.cob", source);
    let records: String = (0..200_000).map(|number| format!("{number:08}")).collect();
    sandbox.write("master", &records);
    std::fs::create_dir(sandbox.path("work")).unwrap();
    let mut command = program(&sandbox, "");
    let running = Running::start(command.env("TMPDIR", "work").env("REKINDLE_SORT_MEMORY", "256K"));
    let length = || sandbox.path("master").metadata().unwrap().len() as usize;
    eventually(|| length() < records.len());
    running.end_by(Signal::TERM);
    assert!(sandbox.read("master") == records.as_bytes());
    assert_eq!(std::fs::read_dir(sandbox.path("work")).unwrap().count(), 0);
}

#[test]
fn basic_closes_its_files_between_two_statements() {
    let source = "10 FILES LOG\n20 PRINT \"READY\"\n30 PRINT #1;\"A\";\"B\";\"C\";\"D\"\n\
        40 PRINT #1;\"E\";\"F\";\n50 PRINT #1\n60 GOTO 30\n70 END\n";
    let sandbox = built("log.bas", source);
    for signal in ENDING_SIGNALS {
        sandbox.write("LOG", "");
        let running = Running::start(&mut program(&sandbox, ""));
        eventually(|| !sandbox.read("LOG").is_empty());
        assert_eq!(running.output_after(signal), "READY\n");
        let log = String::from_utf8(sandbox.read("LOG")).unwrap();
        let rest = log.trim_start_matches("ABCD\nEF\n");
        assert!(matches!(rest, "" | "ABCD\n"), "{rest:?}");
    }
}

#[test]
fn basic_that_holds_off_ctrl_c_still_ends_on_another_signal() {
    let source = "10 B=BRK(0)\n20 PRINT \"READY\"\n30 IF SYS(3)=0 THEN 30\n\
        40 PRINT \"PRESSED\"\n50 PRINT \"MORE\"\n60 GOTO 50\n70 END\n";
    let sandbox = built("brk.bas", source);
    let running = Running::start(&mut program(&sandbox, "")).until("READY");
    running.send(Signal::INT);
    running.until("PRESSED").end_by(Signal::TERM);
}

#[test]
fn chaprola_keeps_its_print_file() {
    let source =
        "    MOVE \"a line\" 5001 6\n100 PRINT 0 6\n    MOVE \"a line\" 5001 6\n    GOTO 100\n";
    let sandbox = built("lines.chp", source);
    let running = Running::start(&mut program(&sandbox, "--print report"));
    eventually(|| sandbox.path("report").metadata().is_ok_and(|report| report.len() > 0));
    running.end_by(Signal::HUP);
    let report = String::from_utf8(sandbox.read("report")).unwrap();
    assert_eq!(report.trim_start_matches("a line\n"), "");
}

#[test]
fn wpl_leaves_no_draft_of_a_file_that_it_was_saving() {
    let sandbox = built("save.wpl", " L LETTER\nTOP S COPY\n Y\n PGO TOP\n");
    let letter = "Dear customer,\n".repeat(20_000);
    sandbox.write("LETTER", &letter);
    let running = Running::start(&mut program(&sandbox, ""));
    eventually(|| sandbox.path("COPY").exists());
    running.end_by(Signal::INT);
    assert!(sandbox.read("COPY") == letter.as_bytes());
    assert_eq!(std::fs::read_dir(sandbox.path(".")).unwrap().count(), 4);
}

#[test]
fn jpl_shows_its_output_while_it_only_computes() {
    let sandbox = built("spin.jpl", "vars n\ncat n '1'\nmsg d_msg 'ready'\nwhile n\n{\n}\n");
    Running::start(&mut program(&sandbox, "")).until("ready").end_by(Signal::TERM);
}
