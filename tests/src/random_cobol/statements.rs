//! Random statements that change data, and conditions.

use super::data::{ENTRIES, Item, Kind};
use super::pictures::{self, Shape};
use super::{Writer, one_in, pick};

/// No item is in this area.
const ANYWHERE: usize = usize::MAX;

fn is_number(kind: Kind) -> bool {
    matches!(kind, Kind::Number { .. })
}

fn is_text(kind: Kind) -> bool {
    matches!(kind, Kind::Text(_))
}

/// Displays a receiver. GnuCOBOL keeps the sign of a number that is cut to zero, and rekindle
/// does not, so that sign is cleared first.
fn shown(item: &Item) -> String {
    let name = &item.name;
    let clear = match item.kind {
        Kind::Number { shape, .. } if shape.signed => {
            format!("IF {name} = 0 MOVE 0 TO {name} END-IF\n")
        }
        _ => String::new(),
    };
    format!("{clear}DISPLAY \"{name} [\" {name} \"]\"")
}

impl Writer<'_> {
    /// An item of a wanted kind from outside `area`, with any subscripts in its name.
    fn item(&mut self, wanted: fn(Kind) -> bool, area: usize) -> Item {
        let fitting = self.data.items.iter().filter(|item| wanted(item.kind) && item.area != area);
        let mut item = pick(&mut self.random, &fitting.collect::<Vec<_>>()).clone();
        let subscripts: Vec<String> = (0..item.subscripts)
            .map(|_| match self.random.usize(..4) {
                0 => self.random.usize(1..=ENTRIES).to_string(),
                other => format!("SUB-{}", other.min(2)),
            })
            .collect();
        if !subscripts.is_empty() {
            item.name += &format!(" ({})", subscripts.join(", "));
        }
        item
    }

    fn literal(&mut self) -> String {
        Shape::new(&mut self.random, 9).literal(&mut self.random)
    }

    fn number(&mut self, area: usize) -> String {
        if one_in(&mut self.random, 4) { self.literal() } else { self.item(is_number, area).name }
    }

    /// A text item, or a part of one.
    fn text_item(&mut self, area: usize) -> Item {
        let mut item = self.item(is_text, area);
        if let (Kind::Text(length), true) = (item.kind, one_in(&mut self.random, 3)) {
            let start = self.random.usize(1..=length);
            item.name += &match self.random.usize(..3) {
                0 if length > ENTRIES => " (SUB-1:2)".to_owned(),
                1 => format!(" ({start}:)"),
                _ => format!(" ({start}:{})", self.random.usize(1..=length - start + 1)),
            };
        }
        item
    }

    fn text(&mut self, area: usize) -> String {
        let length = self.random.usize(1..6);
        match self.random.usize(..3) {
            0 => pictures::text(&mut self.random, length),
            _ => self.text_item(area).name,
        }
    }

    fn pattern(&mut self) -> (String, usize) {
        let length = pick(&mut self.random, &[1, 1, 2]);
        (pictures::text(&mut self.random, length), length)
    }

    /// An expression in which every operation has a field, so that no compiler folds it.
    fn expression(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.item(is_number, ANYWHERE).name;
        }
        let inner = self.random.usize(..depth);
        let left = self.expression(depth - 1);
        let right =
            if one_in(&mut self.random, 3) { self.literal() } else { self.expression(inner) };
        match self.random.usize(..16) {
            // In a function's argument, GnuCOBOL takes a division by zero to give zero.
            1 | 2 if left.contains('/') => format!("({left} + {right})"),
            0 => format!("({left} ** {})", self.random.usize(2..4)),
            1 => format!("FUNCTION MOD (FUNCTION INTEGER ({left}), {})", self.random.usize(2..999)),
            2 => format!("FUNCTION {} ({left})", pick(&mut self.random, &["ABS", "INTEGER-PART"])),
            3 => format!("({right} - {left})"),
            _ => format!("({left} {} {right})", pick(&mut self.random, &["+", "-", "*", "/"])),
        }
    }

    pub(super) fn condition(&mut self) -> String {
        let relation = pick(&mut self.random, &["=", "<", ">", "NOT =", ">=", "NOT >"]);
        match self.random.usize(..10) {
            0 => format!("({}) AND ({})", self.condition(), self.condition()),
            1 => format!("NOT ({}) OR ({})", self.condition(), self.condition()),
            2 if !self.data.conditions.is_empty() => {
                self.data.conditions[self.random.usize(..self.data.conditions.len())].clone()
            }
            3 => {
                let sign = pick(&mut self.random, &["POSITIVE", "NEGATIVE", "NOT POSITIVE"]);
                format!("{} IS {sign}", self.expression(0))
            }
            4 => {
                let class = pick(&mut self.random, &["NUMERIC", "ALPHABETIC", "ALPHABETIC-UPPER"]);
                format!("{} IS {class}", self.text_item(ANYWHERE).name)
            }
            5 => format!("{} {relation} {}", self.text_item(ANYWHERE).name, self.text(ANYWHERE)),
            6 => {
                let (left, right) = (self.expression(0), self.expression(0));
                let operator = pick(&mut self.random, &["+", "-", "*"]);
                format!("{left} {operator} {right} {relation} {}", self.number(ANYWHERE))
            }
            _ => {
                let left = self.item(is_number, ANYWHERE);
                // GnuCOBOL misjudges a negative literal that is too long for the field.
                let right = match left.kind {
                    Kind::Number { shape, .. } if self.random.bool() => {
                        shape.literal(&mut self.random)
                    }
                    _ => self.expression(0),
                };
                format!("{} {relation} {right}", left.name)
            }
        }
    }

    /// A statement, and a DISPLAY of what it changed.
    pub(super) fn change(&mut self) -> String {
        match self.random.usize(..20) {
            0..7 => self.arithmetic(),
            7 => self.division_with_remainder(),
            8..11 => self.numeric_move(),
            11..13 => self.edited_move(),
            13..15 => self.text_move(),
            15 => self.group_statement(),
            16 => self.string(),
            17 => self.unstring(),
            _ => self.inspect(),
        }
    }

    fn arithmetic(&mut self) -> String {
        let target = self.item(is_number, ANYWHERE);
        let rounded = pick(&mut self.random, &["", "", " ROUNDED"]);
        let result = format!("{}{rounded}", target.name);
        let (a, b) = (self.number(target.area), self.item(is_number, target.area).name);
        let depth = self.random.usize(1..4);
        let (verb, operands) = match self.random.usize(..12) {
            0 => ("ADD", format!("{a} TO {result}")),
            1 => ("ADD", format!("{a} {b} TO {result}")),
            2 => ("SUBTRACT", format!("{a} FROM {result}")),
            3 => ("SUBTRACT", format!("{a} FROM {b} GIVING {result}")),
            4 => ("MULTIPLY", format!("{a} BY {result}")),
            5 => ("MULTIPLY", format!("{a} BY {b} GIVING {result}")),
            6 => ("DIVIDE", format!("{b} INTO {result}")),
            7 => ("DIVIDE", format!("{a} BY {b} GIVING {result}")),
            _ => ("COMPUTE", format!("{result} = {}", self.expression(depth))),
        };
        let guard = pick(&mut self.random, &["", "\n  ON SIZE ERROR DISPLAY \"SIZE\"\n"]);
        format!("{verb} {operands}{guard} END-{verb}\n{}", shown(&target))
    }

    fn division_with_remainder(&mut self) -> String {
        let quotient = self.item(is_number, ANYWHERE);
        let remainder = self.item(is_number, quotient.area);
        let (dividend, divisor) = (self.expression(0), self.random.usize(1..200));
        format!(
            "DIVIDE {dividend} BY {divisor} GIVING {} REMAINDER {}\n{}\n{}",
            quotient.name,
            remainder.name,
            shown(&quotient),
            shown(&remainder)
        )
    }

    fn numeric_move(&mut self) -> String {
        let target = self.item(is_number, ANYWHERE);
        let source = match self.random.usize(..8) {
            0 => self.item(|kind| matches!(kind, Kind::Edited(_)), target.area).name,
            1 => format!("\"{}\"", self.random.u32(..100_000)),
            _ => self.number(target.area),
        };
        format!("MOVE {source} TO {}\n{}", target.name, shown(&target))
    }

    fn edited_move(&mut self) -> String {
        let target = self.item(|kind| matches!(kind, Kind::Edited(_)), ANYWHERE);
        let (name, source) = (&target.name, self.item(is_number, target.area).name);
        let statement = match target.kind {
            // GnuCOBOL lets digits that are cut off bear on the sign and the suppression.
            Kind::Edited(Shape { signed: true, whole, places }) => {
                let unit = if places == 0 { "1".to_owned() } else { format!("0.{:0places$}", 1) };
                let limit = 10_u64.pow(whole as u32);
                format!(
                    "IF {source} = 0 OR (FUNCTION ABS ({source}) >= {unit} AND < {limit})\n  \
                     MOVE {source} TO {name}\nEND-IF"
                )
            }
            _ if self.random.bool() => format!("COMPUTE {name} ROUNDED = {source} / 7"),
            _ => format!("MOVE {source} TO {name}"),
        };
        format!("{statement}\n{}", shown(&target))
    }

    fn text_move(&mut self) -> String {
        let target = self.text_item(ANYWHERE);
        let area = target.area;
        let number = self.item(is_number, area);
        let source = match (self.random.usize(..8), number.kind) {
            (0, _) => pick(&mut self.random, &["SPACES", "ZEROS", "ALL \"AB,\""]).to_owned(),
            (1, _) => self.item(|kind| matches!(kind, Kind::Edited(_)), area).name,
            (2, _) => {
                let function = pick(&mut self.random, &["UPPER-CASE", "LOWER-CASE", "REVERSE"]);
                format!("FUNCTION {function} ({})", self.text_item(ANYWHERE).name)
            }
            (3 | 4, Kind::Number { shape, .. }) if shape.places == 0 => number.name,
            (5, Kind::Number { is_display: true, .. }) => format!("{} (1:1)", number.name),
            _ => self.text(area),
        };
        format!("MOVE {source} TO {}\n{}", target.name, shown(&target))
    }

    fn group_statement(&mut self) -> String {
        let twins = &self.data.twins[self.random.usize(..self.data.twins.len())];
        let side = self.random.usize(..2);
        let (source, target) = (&twins[side], &twins[1 - side]);
        let statement = match self.random.usize(..5) {
            0 => format!("INITIALIZE {target}"),
            1 => format!("MOVE CORRESPONDING {source} TO {target}"),
            2 => format!("MOVE {source} TO {target}"),
            3 => return format!("IF {source} < {target} DISPLAY \"BELOW\" END-IF"),
            _ => return format!("DISPLAY \"{target} [\" {target} \"]\""),
        };
        format!("{statement}\nDISPLAY \"{target} [\" {target} \"]\"")
    }

    fn string(&mut self) -> String {
        let target = self.item(is_text, ANYWHERE);
        let mut statement = format!("MOVE {} TO TALLIED\nSTRING", self.random.usize(1..4));
        for _ in 0..self.random.usize(1..4) {
            let delimiter = if self.random.bool() { "SIZE".to_owned() } else { self.pattern().0 };
            statement += &format!("\n  {} DELIMITED BY {delimiter}", self.text(target.area));
        }
        format!(
            "{statement}\n  INTO {} WITH POINTER TALLIED\n  ON OVERFLOW DISPLAY \"OVERFLOW\"\n\
             END-STRING\n{} TALLIED",
            target.name,
            shown(&target)
        )
    }

    fn unstring(&mut self) -> String {
        let source = self.item(is_text, ANYWHERE);
        let (first, second) = (self.item(is_text, source.area), self.item(is_text, source.area));
        let all = pick(&mut self.random, &["", "ALL "]);
        let other =
            if self.random.bool() { format!(" OR {}", self.pattern().0) } else { String::new() };
        format!(
            "UNSTRING {} DELIMITED BY {all}{}{other}\n  INTO {} COUNT IN TALLIED\n  {}\n  \
             ON OVERFLOW DISPLAY \"OVERFLOW\"\nEND-UNSTRING\n{}\n{} TALLIED",
            source.name,
            self.pattern().0,
            first.name,
            second.name,
            shown(&first),
            shown(&second)
        )
    }

    fn inspect(&mut self) -> String {
        let subject = self.text_item(ANYWHERE);
        let (pattern, length) = self.pattern();
        let by = pictures::text(&mut self.random, length);
        let phrase = match self.random.usize(..8) {
            0 => "TALLYING TALLIED FOR CHARACTERS".to_owned(),
            1 => format!("TALLYING TALLIED FOR LEADING {pattern}"),
            2 | 3 => format!("TALLYING TALLIED FOR ALL {pattern}"),
            4 => format!("CONVERTING \"Ab0\" TO {}", pictures::text(&mut self.random, 3)),
            kind => {
                format!("REPLACING {} {pattern} BY {by}", ["ALL", "LEADING", "FIRST"][kind - 5])
            }
        };
        let bound = match self.random.usize(..4) {
            0 => format!(" BEFORE {}", self.pattern().0),
            1 => format!(" AFTER {}", self.pattern().0),
            _ => String::new(),
        };
        format!("INSPECT {} {phrase}{bound}\n{} TALLIED", subject.name, shown(&subject))
    }
}
