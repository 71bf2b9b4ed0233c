//! Uses every method that `Build` had in the release.

use std::env;

use rekindle::{Build, BuildError, Dialect, Format, Language};

fn main() -> Result<(), BuildError> {
    Build::program("legacy/hire.cbl")
        .source("legacy/surcharge.cbl")
        .include("legacy/copy")
        .language(Language::Cobol)
        .dialect(Dialect::Gnucobol)
        .format(Format::Free)
        .encoding("cp850")
        .define("TRACED")
        .debugging_lines()
        .ebcdic_order()
        .write("built_hire")?;
    Build::copybook("legacy/copy/booking.cpy")
        .out_dir(env::var("OUT_DIR").unwrap())
        .write("built_records")?;
    Build::program("legacy/greet.jpl").screen("legacy/greet.toml").write("built_greet")?;
    Ok(())
}
