//! End-to-end tests, in one binary so that they link once.

mod basic;
mod basic_files;
mod basic_random;
mod chaprola;
mod chaprola_entry;
mod chaprola_random;
mod cli;
mod cli_faults;
mod cobol;
mod cobol_arguments;
#[cfg(unix)]
mod cobol_charset;
mod cobol_crossing;
mod cobol_files;
mod cobol_locks;
mod cobol_modern;
mod cobol_operands;
mod cobol_random;
mod cobol_settings;
mod cobol_sources;
mod data;
mod jpl;
#[cfg(unix)]
mod jpl_form;
mod jpl_random;
mod migration;
mod migration_report;
mod mutants;
#[cfg(unix)]
mod readme;
mod runtime_copy;
mod samples;
#[cfg(unix)]
mod signals;
mod wpl;
mod wpl_random;

use rekindle_tests::Sandbox;

fn sandbox() -> Sandbox {
    Sandbox::new(env!("CARGO_BIN_EXE_rekindle-under-test"))
}
