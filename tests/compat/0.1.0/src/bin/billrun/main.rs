mod source_map;

use billing::billrun;
use rekindle_runtime::cobol::Program;

fn main() -> std::process::ExitCode {
    rekindle_runtime::main(&source_map::MAP, billrun::Billrun::start)
}
