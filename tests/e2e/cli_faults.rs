//! What the command does when the machine lets it down, and the bounds of its cache.

#![cfg(unix)]

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::DirBuilderExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::{Duration, SystemTime};

use rekindle_tests::{Outcome, Sandbox};
use rustix::process::{Pid, Signal, kill_process_group};

use crate::cli::displaying;
use crate::sandbox;

const ENDLESS: &str = "PROGRAM-ID. P.\nPROCEDURE DIVISION.\nAGAIN. DISPLAY \"y\". GO TO AGAIN.\n";

/// A program that no cache has seen, and what it prints.
fn fresh() -> (Sandbox, String) {
    let text = fastrand::u64(..).to_string();
    (sandbox().with("p.cbl", displaying(&text)), text + "\n")
}

/// A command with a cache of its own.
fn apart(sandbox: &Sandbox, arguments: &str) -> Command {
    let mut command = sandbox.command(arguments.split_whitespace());
    command.env("XDG_CACHE_HOME", sandbox.path("cache"));
    command
}

/// Presses Ctrl-C once the command has said `cue` on standard error.
fn interrupt(command: &mut Command, cue: &str) {
    let mut child = command.process_group(0).stderr(Stdio::piped()).spawn().unwrap();
    let mut said = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(said.any(|line| line.unwrap().contains(cue)));
    kill_process_group(Pid::from_child(&child), Signal::INT).unwrap();
    assert!(!child.wait().unwrap().success());
}

fn run_with_rustc(script: &str) -> Outcome {
    let (sandbox, _) = fresh();
    let script =
        format!("case \"$*\" in *--crate-name=program*) {script} ;; *) exec rustc \"$@\" ;; esac");
    Outcome::of(
        sandbox.command(["run", "p.cbl"]).env("RUSTC", sandbox.script("rustc", &script)),
        "",
    )
}

#[test]
fn a_closed_pipe_ends_a_program_and_a_translation_quietly() {
    let sandbox = sandbox().with("p.cbl", ENDLESS).with("short.cbl", displaying("one"));
    sandbox.rekindle("build --dev p.cbl -o p").success();
    for (call, status) in [("run p.cbl", 141), ("run short.cbl", 141), ("translate p.cbl", 0)] {
        let (_, writer) = std::io::pipe().unwrap();
        let ended = Outcome::of(sandbox.command(call.split(' ')).stdout(writer), "");
        assert_eq!((ended.status, ended.stderr.as_str()), (Some(status), ""), "{call}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let sandbox = sandbox().with("p.cbl", displaying("one"));
    for call in ["run p.cbl", "translate p.cbl", "check p.cbl --json", "man"] {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let said = Outcome::of(sandbox.command(call.split(' ')).stdout(full), "").failure();
        assert!(said.contains("No space left"), "{call}: {said}");
    }
    assert!(sandbox.rekindle("build --dev p.cbl -o /dev/full").failure().contains("No space left"));
    let full = "echo 'error: could not write: No space left on device (os error 28)' >&2; exit 1";
    assert!(run_with_rustc(full).failure().contains("could not finish"));
}

#[test]
#[cfg(target_os = "linux")]
fn check_works_within_a_limit_on_address_space() {
    let sandbox = crate::migration::sample();
    let rekindle = sandbox.command([""; 0]).get_program().to_owned();
    let mut limited = Command::new("sh");
    limited.args(["-c", "ulimit -v 2000000 && exec \"$0\" check billing"]).arg(rekindle);
    let listed = Outcome::of(limited.current_dir(sandbox.path("")), "").success();
    assert!(listed.contains("4 translate, 0 do not"), "{listed}");
}

#[test]
fn a_folder_that_cannot_be_read_is_named_and_the_rest_are_checked() {
    if rustix::process::geteuid().is_root() {
        return eprintln!("skipped: root can read any folder");
    }
    let sandbox = crate::migration::sample();
    fs::DirBuilder::new().mode(0o000).create(sandbox.path("billing/locked")).unwrap();
    let checked = sandbox.rekindle("check billing");
    fs::remove_dir(sandbox.path("billing/locked")).unwrap();
    assert!(checked.stdout.contains("4 translate, 1 do not"), "{}", checked.stdout);
    assert!(checked.failure().contains("cannot read billing/locked: Permission denied"));
}

#[test]
fn a_missing_or_old_toolchain_is_named_and_check_needs_none() {
    let (sandbox, _) = fresh();
    let without = |call: &str| {
        let mut command = apart(&sandbox, call);
        Outcome::of(command.env("PATH", sandbox.path("")).env_remove("RUSTC"), "")
    };
    assert!(without("run p.cbl").failure().contains("`rustc` does not run here"));
    without("check p.cbl").success();
    without("translate p.cbl -o out").success();
    let no_cargo = Outcome::of(apart(&sandbox, "run p.cbl").env("CARGO", sandbox.path("none")), "");
    assert!(no_cargo.failure().contains("`cargo` does not run here"));
    sandbox.script("rustc", "echo 'release: 1.70.0'");
    assert!(without("run p.cbl").failure().contains("or later, and this is 1.70.0"));
    let no_linker = run_with_rustc("exec rustc \"$@\" -Clinker=./none").failure();
    assert!(no_linker.contains("install a C compiler"), "{no_linker}");
}

#[test]
fn ctrl_c_while_a_program_is_built_leaves_nothing_in_the_cache() {
    let (sandbox, printed) = fresh();
    let half_done = "case \"$*\" in *--crate-name=program*) for last; do :; done; \
        echo half >\"$last\"; kill -INT 0 ;; *) exec rustc \"$@\" ;; esac";
    let mut run = sandbox.command(["run", "p.cbl"]);
    run.env("RUSTC", sandbox.script("rustc", half_done)).process_group(0);
    assert_eq!(Outcome::of(&mut run, "").status, None);
    assert_eq!(sandbox.rekindle("run p.cbl").success(), printed);
}

/// One test, because it builds a runtime from nothing.
#[test]
fn a_new_cache_survives_ctrl_c_and_two_builds_at_once_and_stays_within_its_bounds() {
    let sandbox = sandbox().with("a.chp", "STOP\n").with("b.chp", "LET R1 = 1\nSTOP\n");
    let cached = |name: &str| sandbox.path(&format!("cache/rekindle/{name}"));
    let add_old = |name: &str, megabytes: u64, hours: u64| {
        fs::create_dir_all(cached(name).parent().unwrap()).unwrap();
        let file = File::create(cached(name)).unwrap();
        file.set_len(megabytes << 20).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_hours(hours)).unwrap();
    };
    add_old("runtimes/old/library", 2049, 1);
    interrupt(&mut apart(&sandbox, "run a.chp"), "  built ");
    assert!(!cached("runtimes/old").exists());

    let both = ["run a.chp", "run a.chp"].map(|call| apart(&sandbox, call).spawn().unwrap());
    assert_eq!(both.map(|mut build| build.wait().unwrap().code()), [Some(0); 2]);

    add_old("programs/older", 300, 2);
    add_old("programs/newer", 300, 1);
    add_old("scratch/left-behind", 1, 1);
    Outcome::of(&mut apart(&sandbox, "run b.chp"), "").success();
    let remain = ["programs/older", "programs/newer", "scratch"].map(|name| cached(name).exists());
    assert_eq!(remain, [false, true, false]);

    Outcome::of(&mut apart(&sandbox, "cache --clear"), "").success();
    let summary = Outcome::of(&mut apart(&sandbox, "cache"), "").success();
    assert!(summary.contains("programs: 0 MB of at most 512 MB\nruntimes: 0 MB"), "{summary}");
}
