//! `check`, `translate`, `run` and `verify` on a whole application.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use rekindle_tests::{Outcome, Sandbox, root};
use serde_json::{Value, json};

use crate::sandbox;

/// Every file under a folder, by its path from there.
fn tree(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut files = BTreeMap::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_str().unwrap();
        if path.is_dir() {
            files.extend(
                tree(&path).into_iter().map(|(inner, bytes)| (format!("{name}/{inner}"), bytes)),
            );
        } else {
            files.insert(name.to_owned(), fs::read(&path).unwrap());
        }
    }
    files
}

/// The sample application in `billing`, and what GnuCOBOL's build of it wrote in `cases`.
pub(crate) fn sample() -> Sandbox {
    let files = tree(&root().join("samples/application"));
    files.into_iter().fold(sandbox(), |sandbox, (name, bytes)| sandbox.with(&name, bytes))
}

pub(crate) fn cobol(name: &str, rest: &str) -> String {
    format!("IDENTIFICATION DIVISION.\nPROGRAM-ID. {name}.\n{rest}\n")
}

fn text(sandbox: &Sandbox, name: &str) -> String {
    String::from_utf8(sandbox.read(name)).unwrap()
}

fn edit(sandbox: &Sandbox, name: &str, old: &str, new: &str) {
    let before = text(sandbox, name);
    assert!(before.contains(old), "{name} lacks {old}:\n{before}");
    sandbox.write(name, before.replace(old, new));
}

/// Standard output, of a command that found a fault.
fn findings(outcome: Outcome) -> String {
    let printed = outcome.stdout.clone();
    outcome.failure();
    printed
}

#[test]
fn check_ranks_causes_and_goes_on_past_bad_programs() {
    let lacking =
        "DATA DIVISION.\nWORKING-STORAGE SECTION.\nCOPY RATES.\nPROCEDURE DIVISION.\nGOBACK.";
    let sandbox = sample()
        .with("billing/old/a.cbl", cobol("A", "PROCEDURE DIVISION.\nCALL \"B\"\nCALL \"GONE\"."))
        .with("billing/old/b.cbl", cobol("B", lacking))
        .with("billing/old/c.cbl", cobol("C", lacking))
        .with("billing/old/d.cbl", cobol("D", "PROCEDURE DIVISION.\nMOVE 1 TO NOTHING."))
        .with("billing/tools/knot.bas", "10 INPUT X\n20 PRINT (\n30 END\n");
    let stock: Value =
        serde_json::from_str(&findings(sandbox.rekindle("check billing --json"))).unwrap();
    let programs = stock["programs"].as_array().unwrap();
    let status =
        |name: &str| &programs.iter().find(|program| program["name"] == name).unwrap()["status"];
    assert_eq!(
        ["A", "B", "BILLRUN", "knot"].map(status),
        ["blocked", "fails", "translates", "fails"]
    );
    assert_eq!(stock["version"], 1);
    assert_eq!(stock["causes"][0]["cause"], "cannot find the copybook `RATES`");
    assert_eq!(
        stock["causes"][0]["blocks"],
        json!(["billing/old/a.cbl", "billing/old/b.cbl", "billing/old/c.cbl"])
    );
    assert_eq!(stock["missing_copybooks"][0]["name"], "RATES");
    assert_eq!(
        stock["missing_callees"],
        json!([{ "name": "GONE", "programs": ["billing/old/a.cbl"] }])
    );
    assert_eq!(stock["unreachable"][0]["program"], "billing/programs/TARIFF.cbl");
    let summary = findings(sandbox.rekindle("check billing"));
    assert!(
        summary.contains("4 translate, 5 do not") && summary.contains("a.cbl: needs B"),
        "{summary}"
    );

    assert!(
        sandbox.rekindle("translate billing -o rust").failure().contains("left out 5 programs")
    );
    assert!(
        sandbox.path("rust/src/bin/billrun/main.rs").exists()
            && !sandbox.path("rust/src/a.rs").exists()
    );
}

#[test]
fn run_picks_the_one_main_program_or_lists_them() {
    let sandbox = sample();
    let said = sandbox.rekindle("run billing").failure();
    assert!(
        said.contains("3 main programs") && said.contains("REGISTER") && !said.contains("TARIFF"),
        "{said}"
    );
    sandbox.rekindle("check billing/programs/BILLRUN.cbl billing").success();
    sandbox.write("one/a/helper.cbl", cobol("HELPER", "PROCEDURE DIVISION.\nCOPY GREET.\nGOBACK."));
    sandbox
        .write("one/b/TOP", cobol("TOP-LEVEL", "PROCEDURE DIVISION.\nCALL \"HELPER\"\nSTOP RUN."));
    sandbox.write("one/c/greet.cbl", "DISPLAY \"FOUND\".\n");
    assert_eq!(sandbox.rekindle("run one").success(), "FOUND\n");
    for (folder, main) in [
        ("jpl/order", "order.jpl"),
        ("wpl/library", "library.wpl"),
        ("chaprola/stores", "stores.chp"),
    ] {
        let checked =
            Outcome::of(sandbox.command(["check"]).arg(root().join("samples").join(folder)), "")
                .success();
        assert!(
            checked.matches("(main)").count() == 1 && checked.contains(&format!("{main} (main)")),
            "{checked}"
        );
    }
}

#[test]
fn missing_callees_are_listed_for_every_language() {
    let sandbox = sandbox()
        .with("all/a.cbl", cobol("A", "PROCEDURE DIVISION.\nCALL \"ONE\"."))
        .with("all/b.bas", "10 CHAIN \"TWO\"\n20 END\n")
        .with("all/c.jpl", "jpl THREE\n")
        .with("all/d.wpl", " PDO FOUR\n")
        .with("all/e.chp", "MOVE \"FIVE\" 6047 8\nSTOP\n");
    let listed = findings(sandbox.rekindle("check all"));
    let expected = "FIVE, for e\n  FOUR, for d\n  ONE, for A\n  THREE, for c\n  TWO, for b\n";
    assert!(listed.contains(&format!("Missing callees\n  {expected}")), "{listed}");
}

#[test]
fn a_data_file_that_a_string_names_is_not_a_program() {
    let menu = "10 DIM A$[6]\n20 PRINT \"RATES\"\n30 INPUT A$\n40 CHAIN A$\n50 END\n";
    let sandbox = sandbox().with("disk/menu.bas", menu).with("disk/RATES", "LOW,HIGH\n");
    let listed = sandbox.rekindle("check disk").success();
    assert!(listed.starts_with("1 program, "), "{listed}");
}

#[test]
fn screens_are_found_in_any_letter_case_and_are_not_programs() {
    for (sample, programs) in [("jpl/order", 6), ("chaprola/stores", 2)] {
        let sandbox = sandbox();
        for (name, bytes) in tree(&root().join("samples").join(sample)) {
            sandbox.write(&format!("disk/{}", name.to_uppercase()), bytes);
        }
        let listed = sandbox.rekindle("check disk").success();
        assert!(listed.starts_with(&format!("{programs} programs, ")), "{listed}");
    }
    let screen = fs::read(root().join("samples/jpl/order/order.toml")).unwrap();
    let sandbox = sandbox().with("disk/a.jpl", "msg emsg \"a\"\n").with("order.form", screen);
    let listed = sandbox.rekindle("check disk --screen order.form").stdout;
    assert!(listed.starts_with("1 program, "), "{listed}");
}

#[test]
fn a_cobol_member_called_startup_is_not_taken_for_wpl() {
    let sandbox = sandbox()
        .with("library/STARTUP", cobol("STARTUP", "PROCEDURE DIVISION.\nGOBACK."))
        .with("library/NIGHTLY", cobol("NIGHTLY", "PROCEDURE DIVISION.\nCALL \"STARTUP\"."));
    assert_eq!(
        sandbox.rekindle("check library").success(),
        "2 programs, 8 lines: 2 translate, 0 do not\n\n\
         Translate\n  library/NIGHTLY (main)\n  library/STARTUP\n\n\
         COBOL is read as\n  dialect gnucobol, free format: NIGHTLY, STARTUP\n"
    );
}

#[test]
fn a_second_translation_touches_only_what_changed_and_keeps_edits() {
    let (sandbox, elsewhere) = (sample(), sample());
    for place in [&sandbox, &elsewhere] {
        place.rekindle("translate billing -o rust").success();
    }
    let first = tree(&sandbox.path("rust"));
    assert!(first == tree(&elsewhere.path("rust")));
    for record in ["pub struct AccountRecord ", "pub struct BillRecord ", "fn set_is_domestic"] {
        assert_eq!(
            first.values().filter(|bytes| String::from_utf8_lossy(bytes).contains(record)).count(),
            1,
            "{record}"
        );
    }

    let times = || {
        let time =
            |name: &String| sandbox.path("rust").join(name).metadata().unwrap().modified().unwrap();
        first.keys().map(|name| (name, time(name))).collect::<BTreeMap<_, _>>()
    };
    edit(&sandbox, "rust/src/register.rs", "BILLS OF", "BILLS FOR");
    edit(&sandbox, "billing/programs/TARIFF.cbl", "0.815", "0.825");
    let before = times();
    sandbox.rekindle("translate billing -o rust").success();
    let touched: Vec<_> = times()
        .into_iter()
        .filter(|(name, time)| before[name] != *time)
        .map(|(name, _)| name)
        .collect();
    assert_eq!(touched, [".rekindle-files", "src/tariff.rs"]);

    edit(&sandbox, "billing/programs/REGISTER.cbl", "IN ALL", "SUMMED");
    assert!(
        sandbox
            .rekindle("translate billing -o rust")
            .failure()
            .contains("merge src/register.rs.new")
    );
    assert!(text(&sandbox, "rust/src/register.rs.new").contains("SUMMED"));
    sandbox.rekindle("translate billing -o rust --crate-lines 20").success();
    assert!(text(&sandbox, "rust/crates/billing_register/src/register.rs").contains("BILLS FOR"));
    assert!(!sandbox.path("rust/src/register.rs").exists());
}

#[test]
fn verify_names_the_field_of_a_planted_fault() {
    let sandbox = sample();
    let verify = || {
        Outcome::of(
            sandbox
                .command("verify billing --cases cases".split(' '))
                .env("TMPDIR", sandbox.path("")),
            "",
        )
    };
    assert_eq!(verify().success(), "june: agrees\n1 of 1 case agreed\n");

    let mut bills = sandbox.read("cases/june/expect/BILLS");
    bills[60 + 53] += 1;
    sandbox.write("cases/june/expect/BILLS", bills);
    let mut accounts = sandbox.read("cases/june/expect/ACCOUNTS");
    let at = accounts.windows(7).position(|bytes| bytes == b"0310500").unwrap();
    accounts[at] = b'1';
    sandbox.write("cases/june/expect/ACCOUNTS", accounts);
    sandbox.write("cases/june/expect/LOG", "");
    sandbox.write("cases/june/status", "0\n0\n0\n");
    edit(&sandbox, "cases/june/stdout", "710.64", "710.65");
    let found = findings(verify());
    let lines: Vec<&str> = found.lines().map(str::trim).collect();
    assert_eq!(lines[1], "exit status of step 2 (billrun): original 0, translation 4");
    assert!(
        lines[2].starts_with("standard output, line 7: ") && lines[2].contains("710.65"),
        "{found}"
    );
    assert_eq!(
        lines[3],
        "ACCOUNTS, key \"100300\", LAST-READING: original 1310500, translation 310500"
    );
    assert_eq!(lines[4], "BILLS, record 2, BAND-AMOUNT(2): original 246.18, translation 246.08");
    assert_eq!(lines[5], "LOG: only the original leaves this file");
    assert_eq!(lines.len(), 8, "{found}");
}

#[cfg(unix)]
#[test]
fn verify_runs_the_original_in_a_copy_of_its_own() {
    let body = "DATA DIVISION.\nWORKING-STORAGE SECTION.\n01 WORD PIC X(4).\nPROCEDURE DIVISION.\nACCEPT WORD\nDISPLAY WORD.";
    let sandbox = sandbox()
        .with("echo.cbl", cobol("ECHO", body))
        .with("typed", "SALT\n")
        .with("data/KEPT", "1");
    let verify = |original: &str, more: &str| {
        let mut command = sandbox.command(["verify", "echo.cbl", "--original", original]);
        Outcome::of(command.args(more.split_whitespace()).env("TMPDIR", sandbox.path("")), "")
    };
    verify("cat", "--stdin typed --files data").success();
    let found =
        findings(verify("cat; echo 2 > KEPT; echo {program} >&2", "--stdin typed --files data"));
    assert!(found.contains("KEPT, line 1: original \"2\", translation \"1\""), "{found}");
    assert!(found.contains("the original said: echo"), "{found}");
    assert_eq!(sandbox.read("data/KEPT"), b"1");
    verify("cat; echo 2 > KEPT", "--stdin typed --files data --ignore K*T").success();
    assert!(findings(verify("sleep 30", "--timeout 1")).contains("stopped after 1 s"));
    assert!(verify("cat", "--cases data").failure().contains("holds no case"));
    sandbox.write("out/env", "DD_KEPT=../KEPT\n");
    assert!(verify("cat", "--cases out").failure().contains("outside its working directory"));
    sandbox.write("later/version", "2\n");
    assert!(verify("cat", "--cases later").failure().contains("needs a later rekindle"));
}

#[test]
fn verify_says_when_both_sides_failed() {
    let failing = "PROCEDURE DIVISION.\nDISPLAY \"no input\" UPON SYSERR\nSTOP RUN RETURNING 8.";
    let sandbox = sandbox().with("post.cbl", cobol("POST", failing));
    let mut verify = sandbox.command(["verify", "post.cbl", "--original", "echo gone >&2; exit 8"]);
    assert_eq!(
        Outcome::of(&mut verify, "").success(),
        "post: agrees, but BOTH FAILED\n  step 1 (post) ended with status 8 on both sides\n  \
         the original said: gone\n  the translation said: no input\n\
         1 of 1 case agreed, but in 1 of those both sides failed\n"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn the_time_limit_of_verify_ends_all_that_a_step_started() {
    let sandbox = sandbox().with("idle.cbl", cobol("IDLE", "PROCEDURE DIVISION.\nGOBACK."));
    sandbox.script("nap", "echo $$ >>\"${0%/*}/naps\"; exec sleep 120");
    // A plain child, an orphan in a session of its own, and a child with no environment.
    let original = "N=$VERIFY_HOME/nap; $N & (setsid $N &); env -i $N; true";
    let mut verify = sandbox.command(["verify", "idle.cbl", "--timeout=3", "--original", original]);
    let found = findings(Outcome::of(verify.env("TMPDIR", sandbox.path("")), ""));
    assert!(found.contains("stopped after 3 s"), "{found}");
    let naps = text(&sandbox, "naps");
    assert_eq!(naps.lines().count(), 3);
    for id in naps.lines() {
        // A zombie has no command line.
        assert_eq!(fs::read(format!("/proc/{id}/cmdline")).unwrap_or_default(), b"");
    }
}

#[test]
fn verify_shows_the_fields_of_mainframe_records() {
    let body = "ENVIRONMENT DIVISION.\nINPUT-OUTPUT SECTION.\nFILE-CONTROL.\nSELECT DUES ASSIGN TO \"DUES\".\n\
        DATA DIVISION.\nFILE SECTION.\nFD DUES.\n01 DUE.\n05 PORT PIC XX.\n05 DAYS PIC S99.\n05 FEE PIC S9V99 COMP-3.\n\
        PROCEDURE DIVISION.\nOPEN OUTPUT DUES\nMOVE \"NO\" TO PORT MOVE -12 TO DAYS MOVE 1.23 TO FEE\nWRITE DUE\nCLOSE DUES.";
    let sandbox = sandbox().with("dues.cbl", cobol("PORT-DUES", body));
    // "SE", -13 and 1.24.
    let record = b"\xE2\xC5\xF1\xD3\x12\x4C";
    for (format, before, after) in [
        ("cp037", &b""[..], &b""[..]),
        ("cp500,rdw", b"\0\x0A\0\0", b""),
        ("cp037,bdw", b"\0\x0E\0\0\0\x0A\0\0", b""),
        ("cp1047,lines", b"", b"\x15"),
    ] {
        sandbox.write("old/env", format!("\u{feff}REKINDLE_FORMAT_DUES={format}\r\n"));
        sandbox.write("old/expect/DUES", [before, record, after].concat());
        let mut verify = sandbox.command("verify dues.cbl --cases old".split(' '));
        let found = findings(Outcome::of(verify.env("TMPDIR", sandbox.path("")), ""));
        let expected = "old: DIFFERS\n  DUES, record 1, PORT: original \"SE\", translation \"NO\"\n  \
             DUES, record 1, DAYS: original -13, translation -12\n  \
             DUES, record 1, FEE: original 1.24, translation 1.23\n";
        assert!(found.starts_with(expected), "{format}: {found}");
    }
}

#[cfg(unix)]
#[test]
fn verify_gives_both_runs_a_steps_clock_and_never_copies_a_folder_into_itself() {
    let body = "PROCEDURE DIVISION.\nDISPLAY FUNCTION CURRENT-DATE (1:4).";
    let sandbox = sandbox()
        .with("year.cbl", cobol("YEAR", body))
        .with("end/env", "REKINDLE_NOW=1985-12-31\n")
        .with("end/steps", "YEAR\nREKINDLE_NOW=1986-01-01 YEAR\n")
        .with("end/files/KEPT", "");
    sandbox.script("end/files/year", "echo \"${COB_CURRENT_DATE%%/*}\"");
    sandbox.rekindle("verify year.cbl --original ./year --cases end").success();

    sandbox.rekindle("translate year.cbl -o rust").success();
    let refusal =
        sandbox.rekindle("verify year.cbl --original true --files . --save rust").failure();
    assert!(refusal.contains("cannot copy . into rust, which it holds"), "{refusal}");
}

/// Programs whose Rust depends on their callers or callees, and copybooks that expand differently.
fn with_entangled_programs(sandbox: Sandbox) -> Sandbox {
    let menu = "DATA DIVISION.\nWORKING-STORAGE SECTION.\n01 TARGET PIC X(8) VALUE \"HIDDEN\".\n01 N PIC 9 VALUE 1.\n\
        01 HELD PIC X VALUE \"A\".\n01 SHORT-PAIR.\nCOPY PAIR REPLACING ==:N:== BY ==1==.\n\
        01 LONG-PAIR.\nCOPY PAIR REPLACING ==:N:== BY ==2==.\nPROCEDURE DIVISION.\nCALL \"RELAY\" USING N N\n\
        CALL \"KEEPER\" USING HELD\nMOVE \"B\" TO HELD\nCALL \"KEEPER\" USING TARGET\nCALL TARGET\n\
        STOP RUN.";
    let two = |body: &str| {
        format!(
            "DATA DIVISION.\nLINKAGE SECTION.\n01 A PIC 9.\n01 B PIC 9.\nPROCEDURE DIVISION USING A B.\n{body}\nGOBACK."
        )
    };
    let keeper = "DATA DIVISION.\nWORKING-STORAGE SECTION.\n01 FIRST-SEEN USAGE POINTER.\nLINKAGE SECTION.\n01 GIVEN PIC X.\n\
        01 OLD PIC X.\nPROCEDURE DIVISION USING GIVEN.\nIF FIRST-SEEN = NULL SET FIRST-SEEN TO ADDRESS OF GIVEN END-IF\n\
        SET ADDRESS OF OLD TO FIRST-SEEN\nDISPLAY OLD\nGOBACK.";
    let hidden = "DATA DIVISION.\nWORKING-STORAGE SECTION.\n01 I PIC 9 VALUE 3.\n01 OTHER-PAIR.\nCOPY PAIR REPLACING ==:N:== BY ==1==.\n\
        PROCEDURE DIVISION.\nDISPLAY \"HIDDEN\"\nDISPLAY HALF (I).";
    sandbox
        .with("billing/copybooks/PAIR.cpy", "05 HALF PIC X(:N:) OCCURS 2.\n")
        .with("billing/more/menu.cbl", cobol("MENU", menu))
        .with("billing/more/relay.cbl", cobol("RELAY", &two("CALL \"BUMP\" USING A B")))
        .with("billing/more/bump.cbl", cobol("BUMP", &two("ADD 1 TO A\nDISPLAY B")))
        .with("billing/more/keeper.cbl", cobol("KEEPER", keeper))
        .with("billing/more/hidden.cbl", cobol("HIDDEN", hidden))
        .with("billing/more/hello.wpl", " PPRHELLO\n")
}

#[test]
fn a_project_of_several_crates_passes_its_saved_tests_until_it_is_broken() {
    let sandbox = with_entangled_programs(sample());
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("migration");
    let in_project = |command: &mut Command| {
        command.env("CARGO_TARGET_DIR", &target).env("CARGO_PROFILE_DEV_DEBUG", "false");
        Outcome::of(command.env("TMPDIR", sandbox.path("")), "")
    };
    let cargo = |arguments: &str| {
        in_project(
            Command::new(env!("CARGO"))
                .args(arguments.split(' '))
                .current_dir(sandbox.path("rust")),
        )
    };
    sandbox.rekindle("translate billing -o rust --crate-lines 150").success();
    assert!(fs::read_dir(sandbox.path("rust/crates")).unwrap().count() > 3);
    let modules = text(&sandbox, "rust/crates/billing_copybooks/src/lib.rs");
    assert!(
        modules.ends_with("pub mod account;\npub mod bill;\npub mod pair;\npub mod pair_2;\n"),
        "{modules}"
    );
    sandbox.rekindle("verify billing --cases cases --save rust").success();
    let tested = cargo("test --test recorded");
    assert!(!tested.stderr.contains("warning"), "{}", tested.stderr);
    assert!(tested.success().contains("test june ... ok"));

    let run = |binary: &str| Outcome::of(&mut Command::new(target.join("debug").join(binary)), "");
    let menu = run("menu");
    assert_eq!(menu.stdout, "2\nA\nB\nHIDDEN\n");
    assert!(menu.failure().contains("hidden.cbl:10"));
    assert!(run("hello").success().contains("HELLO"));

    let files = tree(&sandbox.path("rust/crates"));
    let tariff = files.keys().find(|name| name.ends_with("/tariff.rs")).unwrap();
    edit(&sandbox, &format!("rust/crates/{tariff}"), "1.275", "1.276");
    assert!(cargo("test --test recorded").stdout.contains("test june ... FAILED"));
    let found = findings(in_project(
        &mut sandbox.command("verify billing --cases rust/tests/cases --project rust".split(' ')),
    ));
    assert!(
        found.contains("BILLS, record 2, BAND-AMOUNT(2): original 246.08, translation 246.27"),
        "{found}"
    );
}
