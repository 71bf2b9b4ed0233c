//! Random paragraphs, loops and jumps.

use std::ops::Range;

use super::data::ENTRIES;
use super::{Writer, one_in, pick};

/// How many paragraphs a run may enter. It is below the depth of GnuCOBOL's PERFORM stack.
const FUEL: usize = 120;

/// Where control may go from a paragraph.
#[derive(Clone, Default)]
struct Reach {
    jumps: Range<usize>,
    /// The first and last paragraph of each range that may be performed.
    performs: Vec<(usize, usize)>,
}

impl Writer<'_> {
    /// The paragraphs. In two programs of three they form routines that jumps stay inside, and that
    /// perform only later ones; in the third, anything may go anywhere.
    pub(super) fn procedure(&mut self) -> String {
        let (mut routines, mut count) = (Vec::new(), 0);
        for _ in 0..self.random.usize(2..6) {
            let length = self.random.usize(1..5);
            routines.push((count, count + length - 1));
            count += length;
        }
        let is_tangled = one_in(&mut self.random, 3);
        let mut text = String::from("MAIN-LINE.\n");
        for (first, last) in &routines {
            text += &format!("    PERFORM PARA-{first} THRU PARA-{last}\n");
        }
        text += "    GO TO FINISH.\n";
        for (number, &(first, last)) in routines.iter().enumerate() {
            let mut reach =
                Reach { jumps: first..last + 1, performs: routines[number + 1..].into() };
            for paragraph in first..=last {
                if is_tangled {
                    let start = self.random.usize(..count);
                    reach.performs.push((start, self.random.usize(start..count.min(start + 3))));
                    reach.jumps = 0..count;
                }
                text += &self.paragraph(paragraph, &reach);
            }
        }
        text += "FINISH.\n";
        for item in self.data.items.iter().filter(|item| item.subscripts == 0) {
            text += &format!("    DISPLAY \"{0} [\" {0} \"]\"\n", item.name);
        }
        text + "    STOP RUN.\n"
    }

    fn paragraph(&mut self, number: usize, reach: &Reach) -> String {
        let mut body = format!(
            "DISPLAY \"PARA-{number}\"\nADD 1 TO FUEL\nIF FUEL > {FUEL} GO TO FINISH END-IF\n{}",
            self.statements(2..6, 2, reach)
        );
        let later = number + 1..reach.jumps.end;
        if !later.is_empty() && one_in(&mut self.random, 6) {
            body += &format!("\nGO TO PARA-{}", self.random.usize(later));
        }
        format!("PARA-{number}.\n{}.\n", indented(&body))
    }

    fn statements(&mut self, count: Range<usize>, depth: usize, reach: &Reach) -> String {
        let count = self.random.usize(count);
        (0..count).map(|_| self.statement(depth, reach)).collect::<Vec<_>>().join("\n")
    }

    fn block(&mut self, depth: usize, reach: &Reach) -> String {
        indented(&self.statements(1..3, depth - 1, reach))
    }

    fn statement(&mut self, depth: usize, reach: &Reach) -> String {
        let subscript = pick(&mut self.random, &["SUB-1", "SUB-2"]);
        match self.random.usize(..24) {
            0 | 1 if depth > 0 => format!(
                "IF {}\n{}\nELSE\n{}\nEND-IF",
                self.condition(),
                self.block(depth, reach),
                self.block(depth, reach)
            ),
            2 if depth > 0 => format!(
                "EVALUATE TRUE\nWHEN {}\n{}\nWHEN {}\n{}\nEND-EVALUATE",
                self.condition(),
                self.block(depth, reach),
                self.condition(),
                self.block(depth, reach)
            ),
            3 if depth > 0 => {
                // The body has no loop and no PERFORM, so nothing else moves the subscript.
                let reach = Reach { jumps: reach.jumps.clone(), ..Reach::default() };
                let phrase = match self.random.usize(..3) {
                    0 => format!("{} TIMES", self.random.usize(1..4)),
                    _ => format!("VARYING {subscript} FROM 1 BY 1 UNTIL {subscript} = {ENTRIES}"),
                };
                format!("PERFORM {phrase}\n{}\nEND-PERFORM", self.block(1, &reach))
            }
            4 if depth > 0 => format!("MOVE {} TO {subscript}", self.random.usize(1..=ENTRIES)),
            5 | 6 => {
                // The fuel changes, so that a jump backwards is not taken for ever.
                let test = format!("FUNCTION MOD (FUEL, {}) = 0", self.random.usize(2..6));
                let test = if one_in(&mut self.random, 3) { self.condition() } else { test };
                format!("IF {test} GO TO PARA-{} END-IF", self.random.usize(reach.jumps.clone()))
            }
            7 if one_in(&mut self.random, 3) => {
                let [a, b] = [(); 2].map(|()| self.random.usize(reach.jumps.clone()));
                format!(
                    "COMPUTE TALLIED = FUNCTION MOD (FUEL, 5)\n\
                     GO TO PARA-{a} PARA-{b} DEPENDING ON TALLIED"
                )
            }
            8 | 9 if !reach.performs.is_empty() => {
                let (first, last) = pick(&mut self.random, &reach.performs);
                let until = pick(&mut self.random, &["", "", " UNTIL FUNCTION MOD (FUEL, 3) = 0"]);
                format!("PERFORM PARA-{first} THRU PARA-{last}{until}")
            }
            _ => self.change(),
        }
    }
}

fn indented(lines: &str) -> String {
    lines.lines().map(|line| format!("    {line}")).collect::<Vec<_>>().join("\n")
}
