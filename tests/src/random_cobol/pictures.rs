//! Random pictures and literals.

use fastrand::Rng;

use super::{one_in, pick};

/// The digits of a numeric item.
#[derive(Clone, Copy)]
pub struct Shape {
    pub whole: usize,
    pub places: usize,
    pub signed: bool,
}

impl Shape {
    pub fn new(random: &mut Rng, most: usize) -> Self {
        let most = pick(random, &[4, 7, 9, most]).min(most);
        let digits = random.usize(1..=most);
        let places = if random.bool() { 0 } else { random.usize(0..=digits.min(6)) };
        Self { whole: digits - places, places, signed: random.bool() }
    }

    pub fn picture(self) -> String {
        let sign = if self.signed { "S" } else { "" };
        let point = if self.places > 0 { "V" } else { "" };
        format!("{sign}{}{point}{}", repeated('9', self.whole), repeated('9', self.places))
    }

    /// A literal that fits.
    pub fn literal(self, random: &mut Rng) -> String {
        let mut digits = |most: usize| -> String {
            let count = random.usize(0..=most);
            (0..count).map(|_| pick(random, b"01234567890599") as char).collect()
        };
        let (whole, fraction) = (digits(self.whole), digits(self.places));
        let whole = Some(whole.trim_start_matches('0')).filter(|it| !it.is_empty()).unwrap_or("0");
        let number = match fraction.trim_end_matches('0') {
            "" => whole.to_owned(),
            fraction => format!("{whole}.{fraction}"),
        };
        if self.signed && number != "0" && one_in(random, 3) {
            format!("-{number}")
        } else {
            number
        }
    }
}

fn repeated(symbol: char, count: usize) -> String {
    if count > 3 { format!("{symbol}({count})") } else { symbol.to_string().repeat(count) }
}

/// The clauses of a numeric item, and whether it is USAGE DISPLAY.
pub fn numeric(random: &mut Rng) -> (String, Shape, bool) {
    let usage = pick(random, &["", "", "", " COMP-3", " COMP-3", " COMP"]);
    let most = if usage != " COMP" && one_in(random, 4) { 31 } else { 18 };
    let shape = Shape::new(random, most);
    let signs = ["", "", " SIGN LEADING", " SIGN LEADING SEPARATE", " SIGN TRAILING SEPARATE"];
    let sign = if shape.signed && usage.is_empty() { pick(random, &signs) } else { "" };
    (format!("PIC {}{usage}{sign}", shape.picture()), shape, usage.is_empty())
}

/// The clauses of a numeric-edited item, and the digits that it shows. A currency symbol counts
/// as a sign.
///
/// GnuCOBOL mishandles DB, an inserted zero, a sign before a currency symbol, and a sign
/// straight after floating currency symbols, as in `$$.$$-`, so there are none of those.
pub fn edited(random: &mut Rng) -> (String, Shape) {
    let (whole, places) = (random.usize(1..10), pick(random, &[0, 0, 1, 2, 2, 4]));
    let leading = pick(random, &['9', 'Z', 'Z', '*', '$', '+', '-']);
    let suppressed = random.usize(1..=whole);
    let (mut picture, commas) = (String::new(), random.bool());
    let mut sign = if "+-".contains(leading) { "" } else { pick(random, &["", "+", "-", "CR"]) };
    if sign.len() == 1 && leading != '$' && random.bool() {
        picture += std::mem::take(&mut sign);
    }
    if "$+-".contains(leading) {
        picture.push(leading);
    } else if picture.is_empty() && one_in(random, 4) {
        picture.push('$');
    }
    for at in 0..whole {
        if commas && at > 0 && (whole - at) % 3 == 0 {
            picture.push(',');
        } else if at > suppressed && one_in(random, 8) {
            picture.push(pick(random, &['B', '/']));
        }
        picture.push(if at < suppressed { leading } else { '9' });
    }
    if places == 0 && sign.len() == 1 && picture.ends_with('$') {
        sign = "CR";
    }
    if places > 0 {
        let can_suppress = suppressed == whole && (leading != '$' || sign.is_empty());
        let symbol = if can_suppress && random.bool() { leading } else { '9' };
        picture += &format!(".{}", repeated(symbol, places));
    }
    let blank = if leading != '*' && one_in(random, 8) { " BLANK WHEN ZERO" } else { "" };
    let signed = !sign.is_empty() || picture.contains(['$', '+', '-']);
    (format!("PIC {picture}{sign}{blank}"), Shape { whole, places, signed })
}

/// A quoted literal of `length` characters, from so few that searches often find them.
pub fn text(random: &mut Rng, length: usize) -> String {
    let characters: String = (0..length).map(|_| pick(random, b"AAABBab01 ,") as char).collect();
    format!("\"{characters}\"")
}
