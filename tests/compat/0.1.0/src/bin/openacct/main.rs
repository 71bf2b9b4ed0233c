mod source_map;

use billing::openacct;
use rekindle_runtime::cobol::Program;

fn main() -> std::process::ExitCode {
    rekindle_runtime::main(&source_map::MAP, openacct::Openacct::start)
}
