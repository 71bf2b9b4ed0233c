//! Random COBOL programs, for comparing rekindle with GnuCOBOL.
//!
//! A program displays what each statement changes, and always ends. It keeps to what is defined:
//! digits stay valid, subscripts stay in range, and no operands overlap.

mod data;
mod flow;
mod pictures;
mod statements;

use fastrand::Rng;

use data::Data;

/// The program for `seed`, in free format.
#[must_use]
pub fn program(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let data = Data::new(&mut random);
    let procedure: String =
        Writer { random, data: &data }.procedure().lines().map(folded).collect();
    format!(
        "IDENTIFICATION DIVISION.\nPROGRAM-ID. RANDOM-{seed}.\nDATA DIVISION.\n\
         WORKING-STORAGE SECTION.\n{}PROCEDURE DIVISION.\n{procedure}",
        data.declarations
    )
}

/// GnuCOBOL cuts a line at 512 columns, which only a condition can reach.
fn folded(line: &str) -> String {
    if line.len() < 500 {
        format!("{line}\n")
    } else {
        line.replace(") AND ", ")\n AND ").replace(") OR ", ")\n OR ") + "\n"
    }
}

/// Writes the procedure division.
struct Writer<'a> {
    random: Rng,
    data: &'a Data,
}

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

/// True one time in `times`.
fn one_in(random: &mut Rng, times: u32) -> bool {
    random.u32(..times) == 0
}
