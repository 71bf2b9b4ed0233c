//! Random working storage.

use std::fmt::Write;

use fastrand::Rng;

use super::pictures::{self, Shape};
use super::{one_in, pick};

/// The entries of every table. A loop's subscript ends at this value.
pub const ENTRIES: usize = 4;

#[derive(Clone, Copy)]
pub enum Kind {
    Number { shape: Shape, is_display: bool },
    Edited(Shape),
    Text(usize),
}

/// An elementary item.
#[derive(Clone)]
pub struct Item {
    pub name: String,
    pub kind: Kind,
    /// Items with the same number may share storage.
    pub area: usize,
    pub subscripts: usize,
}

#[derive(Default)]
pub struct Data {
    pub declarations: String,
    pub items: Vec<Item>,
    /// Pairs of groups with one layout.
    pub twins: Vec<[String; 2]>,
    /// Level 88 names.
    pub conditions: Vec<String>,
    names: usize,
}

impl Data {
    pub fn new(random: &mut Rng) -> Self {
        let mut data = Self::default();
        data.line("01 FUEL PIC 9(4) VALUE 0");
        for subscript in ["SUB-1", "SUB-2"] {
            let usage = pick(random, &["9", "S9(4) COMP", "99 COMP-3", "S9(9) COMP-5"]);
            data.line(&format!("01 {subscript} PIC {usage} VALUE 1"));
        }
        data.line("01 TALLIED PIC 9(4) VALUE 0");
        for kind in [0, 0, 0, 0, 0, 0, 1, 1, 2, 2, 2] {
            let area = data.name("").1;
            data.elementary(random, "01", kind, area, 0);
        }
        for _ in 0..random.usize(1..3) {
            data.twin_groups(random);
        }
        for _ in 0..random.usize(0..3) {
            data.overlay(random);
        }
        data
    }

    fn line(&mut self, entry: &str) {
        let _ = writeln!(self.declarations, "{entry}.");
    }

    fn name(&mut self, prefix: &str) -> (String, usize) {
        self.names += 1;
        (format!("{prefix}-{}", self.names), self.names)
    }

    /// Declares a number, an edited number or text, for a `kind` of 0, 1 or 2.
    fn elementary(
        &mut self,
        random: &mut Rng,
        level: &str,
        kind: u8,
        area: usize,
        subscripts: usize,
    ) {
        let (prefix, clauses, kind, value) = match kind {
            0 => {
                let (clauses, shape, is_display) = pictures::numeric(random);
                ("NUM", clauses, Kind::Number { shape, is_display }, Some(shape.literal(random)))
            }
            1 => {
                let (clauses, shape) = pictures::edited(random);
                ("EDIT", clauses, Kind::Edited(shape), None)
            }
            _ => {
                let length = pick(random, &[1, 2, 5, 8, 12, 20]);
                let value = pictures::text(random, length);
                ("TEXT", format!("PIC X({length})"), Kind::Text(length), Some(value))
            }
        };
        let name = self.name(prefix).0;
        let value = value.filter(|_| !one_in(random, 6));
        let clause = value.as_ref().map_or(String::new(), |value| format!(" VALUE {value}"));
        self.line(&format!("{level} {name} {clauses}{clause}"));
        if let (Some(value), "01", true) = (value, level, one_in(random, 3)) {
            let condition = self.name("COND").0;
            self.line(&format!("  88 {condition} VALUE {value}"));
            self.conditions.push(condition);
        }
        self.items.push(Item { name, kind, area, subscripts });
    }

    /// Declares a group, and a copy whose items are told apart by qualification.
    fn twin_groups(&mut self, random: &mut Rng) {
        let ((first, area), (second, other_area)) = (self.name("GROUP"), self.name("GROUP"));
        self.line(&format!("01 {first}"));
        let (start, known) = (self.declarations.len(), self.items.len());
        self.members(random, 1, area, 0);
        let members = self.declarations[start..].to_owned();
        self.line(&format!("01 {second}"));
        self.declarations += &members;
        for item in self.items.split_off(known) {
            for (group, area) in [(&first, area), (&second, other_area)] {
                self.items.push(Item { name: format!("{} OF {group}", item.name), area, ..item });
            }
        }
        self.twins.push([first, second]);
    }

    fn members(&mut self, random: &mut Rng, depth: usize, area: usize, subscripts: usize) {
        let level = format!("{}{:02}", "  ".repeat(depth), depth * 5);
        for at in 0..random.usize(2..5) {
            if at > 0 && depth < 3 && one_in(random, 3) {
                let (name, repeats) = (self.name("PART").0, random.bool());
                let occurs = if repeats { format!(" OCCURS {ENTRIES}") } else { String::new() };
                self.line(&format!("{level} {name}{occurs}"));
                self.members(random, depth + 1, area, subscripts + usize::from(repeats));
            } else if at > 0 && one_in(random, 8) {
                self.line(&format!("{level} FILLER PIC XX VALUE {}", pictures::text(random, 2)));
            } else {
                let kind = pick(random, &[0, 0, 0, 1, 2]);
                self.elementary(random, &level, kind, area, subscripts);
            }
        }
    }

    /// Declares digits or text, redefined as two parts and as a table.
    fn overlay(&mut self, random: &mut Rng) {
        let (name, area) = self.name("BASE");
        let (symbol, width) = (pick(random, &['9', 'X']), random.usize(1..4));
        let (length, split) = (width * ENTRIES, random.usize(1..width * ENTRIES));
        let value = if symbol == '9' { "1234".to_owned() } else { pictures::text(random, length) };
        let mut declare = |level: &str, name: String, length: usize, clause: &str| {
            let _ = writeln!(self.declarations, "{level} {name} PIC {symbol}({length}){clause}.");
            let shape = Shape { whole: length, places: 0, signed: false };
            let kind = match symbol {
                '9' => Kind::Number { shape, is_display: true },
                _ => Kind::Text(length),
            };
            let subscripts = usize::from(clause.contains("OCCURS"));
            self.items.push(Item { name, kind, area, subscripts });
        };
        declare("01", name.clone(), length, &format!(" VALUE {value}"));
        let redefinition = |part: &str| format!("01 {name}-{part} REDEFINES {name}.\n  05");
        declare(&redefinition("HALVES"), format!("{name}-LEFT"), split, "");
        declare("  05", format!("{name}-RIGHT"), length - split, "");
        declare(
            &redefinition("TABLE"),
            format!("{name}-ENTRY"),
            width,
            &format!(" OCCURS {ENTRIES}"),
        );
    }
}
