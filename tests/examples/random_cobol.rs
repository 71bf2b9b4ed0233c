//! Compares rekindle with GnuCOBOL on random programs.
//!
//! ```text
//! cargo build
//! cargo run -p rekindle-tests --example random_cobol -- 0..500 [--optimised]
//! cargo run -p rekindle-tests --example random_cobol -- 17 --print
//! ```
//!
//! `cobc` must be on the path. `REKINDLE` names the command under test, if that is not
//! `target/debug/rekindle`. A program that differs is kept in `target/random-cobol`, with both
//! outputs.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use rekindle_tests::{random_cobol, root};

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    match (arguments.first().and_then(|seeds| parse_seeds(seeds)), arguments.get(1..)) {
        (Some(seeds), Some([])) => compare_all(seeds, &["--dev"]),
        (Some(seeds), Some(["--optimised"])) => compare_all(seeds, &[]),
        (Some(seeds), Some(["--print"])) => {
            seeds.for_each(|seed| print!("{}", random_cobol::program(seed)));
            ExitCode::SUCCESS
        }
        _ => {
            eprintln!("usage: random_cobol SEED|FIRST..END [--optimised|--print]");
            ExitCode::from(2)
        }
    }
}

fn parse_seeds(text: &str) -> Option<Range<u64>> {
    match text.split_once("..") {
        Some((first, end)) => Some(first.parse().ok()?..end.parse().ok()?),
        None => text.parse().ok().and_then(|seed: u64| Some(seed..seed.checked_add(1)?)),
    }
}

fn compare_all(seeds: Range<u64>, flags: &[&str]) -> ExitCode {
    let (mut agreed, mut differed) = (0, 0);
    for seed in seeds {
        let folder = root().join(format!("target/random-cobol/{seed}"));
        match compare(seed, &folder, flags) {
            Ok(()) => {
                agreed += 1;
                let _ = fs::remove_dir_all(folder);
            }
            Err(difference) => {
                differed += 1;
                println!("seed {seed}: {difference}");
            }
        }
    }
    println!("{agreed} programs agree, {differed} differ");
    if differed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn compare(seed: u64, folder: &Path, flags: &[&str]) -> Result<(), String> {
    let save = |name: &str, content: &[u8]| {
        fs::create_dir_all(folder)
            .and_then(|()| fs::write(folder.join(name), content))
            .map_err(|error| format!("cannot write {name}: {error}"))
    };
    save("random.cbl", random_cobol::program(seed).as_bytes())?;
    let rekindle = env::var_os("REKINDLE").map(PathBuf::from);
    let rekindle = rekindle.unwrap_or_else(|| root().join("target/debug/rekindle"));
    let rekindle = std::path::absolute(rekindle).map_err(|error| error.to_string())?;

    output(Command::new("cobc").args(["-x", "-free", "-w", "random.cbl", "-o", "theirs"]), folder)?;
    let theirs = output(&mut Command::new(folder.join("theirs")), folder)?;
    save("theirs.txt", &theirs)?;
    output(Command::new(rekindle).args(["build", "random.cbl", "-o", "ours"]).args(flags), folder)?;
    let ours = output(&mut Command::new(folder.join("ours")), folder)?;
    save("ours.txt", &ours)?;

    let lines = |text| <[u8]>::split(text, |byte| *byte == b'\n').map(<[u8]>::escape_ascii);
    let pairs = lines(&theirs).zip(lines(&ours)).map(|(a, b)| (a.to_string(), b.to_string()));
    match pairs.zip(1..).find(|((theirs, ours), _)| theirs != ours) {
        Some(((theirs, ours), line)) => {
            Err(format!("line {line}\n  GnuCOBOL {theirs}\n  rekindle {ours}"))
        }
        None if theirs != ours => Err("one output is longer".to_owned()),
        None => Ok(()),
    }
}

/// What a command prints, if it succeeds.
fn output(command: &mut Command, folder: &Path) -> Result<Vec<u8>, String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.current_dir(folder).output();
    let output = output.map_err(|error| format!("cannot run {name}: {error}"))?;
    if !output.status.success() {
        return Err(format!(
            "{name}: {}\n{}",
            output.status,
            String::from_utf8_lossy(&output.stderr)
        ));
    }
    Ok(output.stdout)
}
