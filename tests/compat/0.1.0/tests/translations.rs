//! Each stored translation gives what it gave in the release.
//!
//! A folder of `cases` has the data, perhaps `stdin`, and under `expected` the output and the files
//! that the run must leave.

use std::fs;
use std::path::{Path, PathBuf};

use rekindle_tests::{Outcome, Sandbox};

fn case_folder(case: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("cases").join(case)
}

fn assert_expected_files(sandbox: &Sandbox, case: &str) {
    for entry in fs::read_dir(case_folder(case).join("expected")).unwrap() {
        let entry = entry.unwrap();
        let name = entry.file_name().into_string().unwrap();
        let expected = fs::read(entry.path()).unwrap();
        let found = sandbox.read(&name);
        assert!(found == expected, "{case}: {name} is\n{}", String::from_utf8_lossy(&found));
    }
}

fn check(case: &str, executable: &str, arguments: &str) {
    let sandbox = Sandbox::new(executable);
    sandbox.copy_files(&case_folder(case));
    let input = fs::read(sandbox.path("stdin")).unwrap_or_default();
    sandbox.write("stdout", sandbox.rekindle_with_input(arguments, input).success());
    assert_expected_files(&sandbox, case);
}

macro_rules! samples {
    ($($test:ident: $case:literal $arguments:literal,)*) => {$(
        #[test]
        fn $test() {
            check($case, env!(concat!("CARGO_BIN_EXE_", $case)), $arguments);
        }
    )*};
}

samples! {
    basic_depot: "basic-depot" "",
    basic_sonar: "basic-sonar" "",
    basic_trend: "basic-trend" "",
    chaprola_payroll: "chaprola-payroll" "--primary CARDS",
    chaprola_stores: "chaprola-stores" "--entry",
    cobol_loan: "cobol-loan" "",
    cobol_payroll: "cobol-payroll" "",
    cobol_stockroom: "cobol-stockroom" "",
    cobol_toolcrib: "cobol-toolcrib" "",
    jpl_loan: "jpl-loan" "",
    jpl_order: "jpl-order" "",
    wpl_library: "wpl-library" "",
    wpl_reminders: "wpl-reminders" "",
    wpl_respell: "wpl-respell" "",
}

#[test]
fn the_application_runs_its_three_steps() {
    let steps = [
        env!("CARGO_BIN_EXE_openacct"),
        env!("CARGO_BIN_EXE_billrun"),
        env!("CARGO_BIN_EXE_register"),
    ];
    let sandbox = Sandbox::new(steps[0]);
    sandbox.copy_files(&case_folder("billing"));
    let mut printed = String::new();
    let mut statuses = Vec::new();
    for step in steps {
        let mut command = std::process::Command::new(step);
        command.current_dir(sandbox.path(".")).env("REKINDLE_NOW", "1985-06-28T18:00:00");
        let outcome = Outcome::of(&mut command, "");
        printed += &outcome.stdout;
        statuses.push(outcome.status.unwrap());
    }
    sandbox.write("stdout", printed);
    assert_expected_files(&sandbox, "billing");
    assert_eq!(statuses, [0, 4, 0]);
}

#[test]
fn a_released_source_map_still_places_a_fault() {
    let without_data = Sandbox::new(env!("CARGO_BIN_EXE_cobol-stockroom"));
    let message = without_data.rekindle("").failure();
    assert!(message.starts_with("error: stockroom.cbl:41: "), "{message}");
}
