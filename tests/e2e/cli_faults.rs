//! What the command does when the machine lets it down, and the bounds of its cache.

#![cfg(unix)]

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::DirBuilderExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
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

#[test]
fn a_native_executable_is_kept_for_its_own_processor() {
    let (sandbox, _) = fresh();
    let script = "case \"$*\" in *--print=target-cpus*) echo \"$CHIP\" ;; \
        *--crate-name=program*) echo \"$CHIP\" >>\"$BUILDS\"; exec rustc \"$@\" ;; \
        *) exec rustc \"$@\" ;; esac";
    let rustc = sandbox.script("rustc", script);
    for chip in ["old", "new", "old"] {
        let mut build = sandbox.command(["build", "--native", "p.cbl", "-o", "p"]);
        build.env("RUSTC", &rustc).env("CHIP", chip).env("BUILDS", sandbox.path("builds"));
        Outcome::of(&mut build, "").success();
    }
    assert_eq!(sandbox.read("builds"), b"old\nnew\n");
}

/// Settings for other projects, in a folder above the cache as `~/.cargo` is.
const CARGO_SETTINGS: &str = r#"
[build]
target = "thumbv7em-none-eabi"
target-dir = "elsewhere"
build-dir = "elsewhere"
rustc = "no-such-rustc"
rustc-wrapper = "no-such-wrapper"
rustflags = ["--no-such-flag"]

[target.'cfg(unix)']
linker = "no-such-linker"

[profile.release]
opt-level = 0
lto = true
panic = "abort"

[profile.release.package."*"]
opt-level = 0
debug-assertions = true
"#;

/// The files of this suffix, or with none, in and below a folder.
fn files_with_suffix(folder: &Path, suffix: Option<&str>) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            files.extend(files_with_suffix(&path, suffix));
        } else if path.extension() == suffix.map(AsRef::as_ref) {
            files.push(path);
        }
    }
    files
}

fn check_that_settings_stayed_out(sandbox: &Sandbox) {
    assert!(!sandbox.path("elsewhere").exists());
    let calls = String::from_utf8(sandbox.read("calls")).unwrap();
    let call = calls.lines().find(|call| call.contains("--crate-name rekindle_runtime")).unwrap();
    let last = |option: &str| call.rsplit_once(option).unwrap().1.split(' ').next().unwrap();
    assert_eq!([last("opt-level="), last("debug-assertions=")], ["3", "off"], "{call}");
    assert!(!call.contains("panic=abort") && !call.contains("lto"), "{call}");
}

fn check_that_damage_is_mended(sandbox: &Sandbox) {
    let run = |name: &str| Outcome::of(&mut apart(sandbox, &format!("run {name}")), "");
    let damages: [fn(&mut Vec<u8>); 2] =
        [|bytes| bytes.truncate(bytes.len() / 2), |bytes| bytes[..64].fill(0)];
    for damage in damages {
        for path in files_with_suffix(&sandbox.path("cache/rekindle/programs"), None) {
            let mut bytes = fs::read(&path).unwrap();
            damage(&mut bytes);
            fs::write(path, bytes).unwrap();
        }
        assert_eq!(run("a.chp").success(), "A\n");
    }
    // The linker takes a library with a changed message, so only its digest can tell.
    let libraries = files_with_suffix(&sandbox.path("cache/rekindle/runtimes"), Some("rlib"));
    let runtime = libraries.iter().find(|path| path.to_string_lossy().contains("rekindle_runtime"));
    let runtime = runtime.unwrap();
    let mut bytes = fs::read(runtime).unwrap();
    let message = bytes.windows(12).rposition(|text| text == b"REKINDLE_NOW").unwrap();
    bytes[message] = b'B';
    fs::write(runtime, &bytes).unwrap();
    sandbox.write("c.chp", "MOVE \"C\" 5001 1\nPRINT 0 1\nSTOP\n");
    let mended = run("c.chp");
    assert!(mended.stderr.contains("Building it again"), "{}", mended.stderr);
    assert_eq!(mended.success(), "C\n");
    assert!(fs::read(runtime).unwrap() != bytes);
}

/// One test, because it builds a runtime from nothing.
#[test]
fn a_new_cache_survives_cargo_settings_ctrl_c_two_builds_and_damage_and_stays_within_bounds() {
    let sandbox = sandbox()
        .with("a.chp", "MOVE \"A\" 5001 1\nPRINT 0 1\nSTOP\n")
        .with("b.chp", "LET R1 = 1\nSTOP\n")
        .with(".cargo/config.toml", CARGO_SETTINGS);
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

    let rustc = sandbox.script("rustc", "echo \"$*\" >>\"$CALLS\"; exec rustc \"$@\"");
    let both = ["run a.chp", "run a.chp"].map(|call| {
        let mut run = apart(&sandbox, call);
        run.env("RUSTC", &rustc).env("CALLS", sandbox.path("calls"));
        run.env("CARGO_PROFILE_RELEASE_OPT_LEVEL", "none").env("RUSTFLAGS", "--no-such-flag");
        run.stdout(Stdio::null()).spawn().unwrap()
    });
    assert_eq!(both.map(|mut build| build.wait().unwrap().code()), [Some(0); 2]);
    check_that_settings_stayed_out(&sandbox);
    check_that_damage_is_mended(&sandbox);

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

#[test]
fn the_runtime_takes_its_crates_from_the_users_mirror() {
    let mirror =
        "[source.crates-io]\nreplace-with = 'own'\n[source.own]\ndirectory = 'empty-mirror'\n";
    let sandbox = sandbox().with("a.chp", "STOP\n").with(".cargo/config.toml", mirror);
    fs::create_dir(sandbox.path("empty-mirror")).unwrap();
    let said = Outcome::of(&mut apart(&sandbox, "run a.chp"), "").failure();
    assert!(said.contains("no matching package") && said.contains("empty-mirror"), "{said}");
}

#[test]
fn a_source_with_no_statements_is_never_taken_in_silence() {
    let sources = [
        ("empty.jpl", ""),
        ("joined.jpl", ": totals vars sum math sum = 1"),
        ("empty.wpl", "\n"),
        ("joined.wpl", " P letters PPR hello PQT"),
        ("joined.bas", "10 REM GREETING 20 PRINT 1 30 END"),
        ("empty.bas", ""),
        ("empty.cbl", ""),
        ("empty.chp", ""),
    ];
    for (name, text) in sources {
        let checked = sandbox().with(name, text).rekindle(&format!("check {name}"));
        let said = checked.stderr;
        assert!(said.contains("warning") || said.contains("error"), "{name}: {said}");
    }
}
