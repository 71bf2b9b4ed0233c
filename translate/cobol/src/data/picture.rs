//! PICTURE strings.

use rekindle_base::diagnostic::Problem;

use super::{Kind, Number, Representation};

pub(super) const MOST_DIGITS: u32 = 38;
/// What the runtime's `edited!` can hold.
const LONGEST_EDITED_PICTURE: usize = 64;
const WIDEST_EDITED_NUMBER: u64 = 128;

/// The kind of a fault in a picture, and the cause.
pub(super) type Flaw = (Problem, String);

/// A picture as symbols with their counts. `c` stands for CR, `d` for DB and `$` for the currency
/// sign; the point is always `.`.
struct Runs(Vec<(char, u64)>);

/// The kind of item that a picture describes, as USAGE DISPLAY, and its size in bytes.
pub(super) fn parse(text: &str, currency: char, decimal_comma: bool) -> Result<(Kind, u64), Flaw> {
    let runs = Runs::of(text, currency, decimal_comma)?;
    let size = runs.count("AX9B0/,.+-Z*$") + 2 * runs.count("cd");
    if runs.has_only("AX9") && runs.count("AX") > 0 {
        return Ok((Kind::Text { is_alphabetic: runs.has_only("A"), is_justified: false }, size));
    }
    if runs.has_only("9SVP") {
        return runs.number().map(|number| (Kind::Number(number), size));
    }
    let picture = runs.text(decimal_comma);
    if picture.len() > LONGEST_EDITED_PICTURE {
        return Err((
            Problem::PictureLength,
            format!("an edited picture can have {LONGEST_EDITED_PICTURE} characters"),
        ));
    }
    if runs.count("AX") > 0 {
        if !runs.has_only("AX9B0/") {
            return Err((
                Problem::Picture,
                "a picture for text can hold only A, X, 9, B, 0 and /".to_owned(),
            ));
        }
        return Ok((Kind::EditedText { picture }, size));
    }
    if size > WIDEST_EDITED_NUMBER {
        return Err((
            Problem::PictureLength,
            format!("an edited number can have {WIDEST_EDITED_NUMBER} characters"),
        ));
    }
    runs.check_editing()?;
    let (digits, scale) = runs.edited_digits()?;
    Ok((Kind::EditedNumber { picture, digits, scale, is_blank_when_zero: false }, size))
}

impl Runs {
    fn of(text: &str, currency: char, decimal_comma: bool) -> Result<Self, Flaw> {
        let (mut runs, mut rest): (Vec<(char, u64)>, _) = (Vec::new(), text);
        while let Some(first) = rest.chars().next() {
            let (symbol, width) = match first {
                _ if rest.starts_with("CR") => ('c', 2),
                _ if rest.starts_with("DB") => ('d', 2),
                _ if first == currency => ('$', first.len_utf8()),
                '.' if decimal_comma => (',', 1),
                ',' if decimal_comma => ('.', 1),
                _ if "AX9B0/,.+-Z*SVP".contains(first) => (first, 1),
                'N' | 'G' | 'U' => {
                    return Err((
                        Problem::PictureSymbol,
                        "national characters are not supported".into(),
                    ));
                }
                _ => {
                    return Err((
                        Problem::PictureSymbol,
                        format!("`{first}` has no meaning in a picture"),
                    ));
                }
            };
            rest = &rest[width..];
            let mut count = 1;
            if let Some(open) = rest.strip_prefix('(') {
                let repeat = open
                    .split_once(')')
                    .and_then(|(n, after)| Some((n.parse::<u32>().ok()?, after)));
                let flaw = || {
                    (
                        Problem::PictureCount,
                        "a repeat count is a number above zero, in parentheses".to_owned(),
                    )
                };
                let (times, after) = repeat.filter(|&(times, _)| times > 0).ok_or_else(flaw)?;
                (count, rest) = (u64::from(times), after);
            }
            match runs.last_mut() {
                Some((last, total)) if *last == symbol => *total += count,
                _ => runs.push((symbol, count)),
            }
        }
        Ok(Self(runs))
    }

    fn count(&self, symbols: &str) -> u64 {
        self.0.iter().filter(|(symbol, _)| symbols.contains(*symbol)).map(|(_, count)| count).sum()
    }

    fn has_only(&self, symbols: &str) -> bool {
        self.0.iter().all(|(symbol, _)| symbols.contains(*symbol))
    }

    fn text(&self, decimal_comma: bool) -> String {
        let run = |&(symbol, count): &(char, u64)| match symbol {
            'c' => "CR".to_owned(),
            'd' => "DB".to_owned(),
            '.' if decimal_comma => ",".repeat(count.min(99) as usize),
            ',' if decimal_comma => ".".repeat(count.min(99) as usize),
            _ if count > 4 => format!("{symbol}({count})"),
            _ => symbol.to_string().repeat(count as usize),
        };
        self.0.iter().map(run).collect()
    }

    /// The digits and the scale, where `positions` are the symbols that hold a digit.
    fn digits(&self, positions: &str, floating: u64) -> Result<(u32, i32), Flaw> {
        let (digits, scaling) = (self.count(positions) - floating, self.count("P"));
        if digits == 0 {
            return Err((
                Problem::Picture,
                "a picture for a number needs a place for a digit".to_owned(),
            ));
        }
        if digits + scaling > u64::from(MOST_DIGITS) {
            return Err((Problem::Digits, format!("a number can have {MOST_DIGITS} digits")));
        }
        if self.count("V.") > 1 {
            return Err((
                Problem::PictureSymbol,
                "a picture can have one decimal point".to_owned(),
            ));
        }
        let shape: Vec<char> = self.0.iter().map(|&(symbol, _)| symbol).collect();
        let is_digit = |symbol: &char| positions.contains(*symbol);
        let point = shape.iter().position(|symbol| "V.".contains(*symbol));
        let scale = match shape.iter().position(|&symbol| symbol == 'P') {
            None => Self(self.0[point.unwrap_or(shape.len())..].to_vec()).count(positions) as i32,
            Some(at) if self.0[at].1 != scaling => {
                return Err((Problem::PictureSymbol, "the Ps must stand together".into()));
            }
            Some(at)
                if !shape[..at].iter().any(is_digit) && point.is_none_or(|point| point < at) =>
            {
                (digits + scaling) as i32
            }
            Some(at)
                if !shape[at..].iter().any(is_digit) && point.is_none_or(|point| point > at) =>
            {
                -(scaling as i32)
            }
            Some(_) => {
                return Err((
                    Problem::PictureSymbol,
                    "P belongs between the digits and the point".to_owned(),
                ));
            }
        };
        Ok((digits as u32, scale))
    }

    fn number(&self) -> Result<Number, Flaw> {
        let is_signed = self.count("S") > 0;
        if is_signed && (self.count("S") > 1 || self.0[0].0 != 'S') {
            return Err((Problem::Sign, "S can only come first in a picture, and once".to_owned()));
        }
        let (digits, scale) = self.digits("9", 0)?;
        let representation = Representation::Zoned { is_leading: false, is_separate: false };
        Ok(Number { digits, scale, is_signed, representation })
    }

    fn floating(&self) -> Option<char> {
        "$+-".chars().find(|symbol| self.count(&symbol.to_string()) > 1)
    }

    fn edited_digits(&self) -> Result<(u32, i32), Flaw> {
        let positions: String = "9Z*".chars().chain(self.floating()).collect();
        self.digits(&positions, self.floating().map_or(0, |_| 1))
    }

    fn check_editing(&self) -> Result<(), Flaw> {
        let used = |symbols: &[&str], least: u64| {
            symbols.iter().filter(|s| self.count(s) >= least).count()
        };
        if self.count("S") > 0 || used(&["+", "-", "c", "d"], 1) > 1 || self.count("cd") > 1 {
            return Err((
                Problem::PictureSymbol,
                "an edited picture can show one sign: +, -, CR or DB".to_owned(),
            ));
        }
        if used(&["$", "+", "-"], 2) + used(&["Z", "*"], 1) > 1 {
            return Err((
                Problem::PictureSuppression,
                "a picture can suppress zeros in only one way".to_owned(),
            ));
        }
        let suppresses = |symbol: char| "Z*".contains(symbol) || Some(symbol) == self.floating();
        let mut after_nine = self.0.iter().skip_while(|(symbol, _)| *symbol != '9');
        if after_nine.any(|&(symbol, _)| suppresses(symbol)) {
            return Err((Problem::PictureOrder, "zero suppression cannot follow a 9".to_owned()));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shape(text: &str) -> (u32, i32, u64) {
        match parse(text, '$', false).unwrap() {
            (Kind::Number(number), size) => (number.digits, number.scale, size),
            (Kind::EditedNumber { digits, scale, .. }, size) => (digits, scale, size),
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn digits_scale_and_size_follow_the_symbols() {
        assert_eq!(shape("S9(11)V99"), (13, 2, 13));
        assert_eq!(shape("99PP"), (2, -2, 2));
        assert_eq!(shape("SVPP99"), (2, 4, 2));
        assert_eq!(shape("$$$,$$9.99CR"), (7, 2, 12));
        assert_eq!(shape("-Z(4).ZZ"), (6, 2, 8));
    }

    #[test]
    fn flaws_have_their_codes() {
        let code = |text| parse(text, '$', false).unwrap_err().0;
        let pictures = ["$$++9", "9(X)", "9Q", "9ZZ", "X.9", "9(39)", "9S"];
        let nps = crate::conventions::Conventions::of(rekindle_base::options::Dialect::Nps);
        assert_eq!(
            pictures.map(code).map(|kind| (nps.codes)(kind).unwrap()),
            ["P1", "P2", "P3", "P4", "P5", "P6", "SG"]
        );
    }
}
