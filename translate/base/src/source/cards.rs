//! Sources that were saved as decks of 80-column cards.

pub(super) const CARD_COLUMNS: usize = 80;
const CODE_COLUMNS: usize = 72;
/// A program that is really on one line has no gap at the same place in every 80 columns.
const LEAST_FIT: f64 = 0.7;
const OTHER_RECORD_WIDTHS: std::ops::RangeInclusive<usize> = 41..=159;

/// The lines of a text whose cards follow one another with no line ends, if it is one.
pub(super) fn separate(text: &str) -> Option<String> {
    let text = text.trim_end_matches('\n');
    if text.len() <= CARD_COLUMNS || text.contains('\n') {
        return None;
    }
    let letters: Vec<char> = text.chars().collect();
    let fit = fit(&letters, CARD_COLUMNS);
    let is_rival = |&width: &usize| {
        letters.len().is_multiple_of(width)
            && !CARD_COLUMNS.is_multiple_of(width)
            && self::fit(&letters, width) > fit
    };
    if fit < LEAST_FIT || OTHER_RECORD_WIDTHS.into_iter().any(|width| is_rival(&width)) {
        return None;
    }
    let line = |card: &[char]| card.iter().collect::<String>().trim_end().to_owned() + "\n";
    Some(letters.chunks(CARD_COLUMNS).map(line).collect())
}

/// The share of the records of this width that end as a card does: in padding or a number.
fn fit(letters: &[char], width: usize) -> f64 {
    let ends_well = |record: &&[char]| match record[width - 3..] {
        [_, ' ', ' '] => true,
        ref end => width == CARD_COLUMNS && end.iter().all(char::is_ascii_digit),
    };
    let records = letters.chunks_exact(width);
    let count = records.len().max(1);
    records.filter(ends_well).count() as f64 / count as f64
}

/// What columns 73 to 80 of a text hold.
pub(super) enum Numbering {
    Absent,
    /// Every card has its number, in rising order. This is the text without them.
    Regular(String),
    /// Many cards have one, the first of them in this line, from 0.
    Irregular {
        text: String,
        line: usize,
    },
    /// Too few lines end in such a number to tell, so they are left as they are.
    Doubtful {
        line: usize,
    },
}

struct Card<'a> {
    code: &'a str,
    label: &'a str,
}

impl<'a> Card<'a> {
    /// `None` for a line that is too long to be a card.
    fn of(line: &'a str, tab_width: usize) -> Option<Self> {
        let line = line.trim_end_matches(' ');
        let mut column = 0;
        let mut cut = line.len();
        for (at, letter) in line.char_indices() {
            if column >= CODE_COLUMNS {
                cut = cut.min(at);
            }
            column += if letter == '\t' { tab_width - column % tab_width } else { 1 };
        }
        let (code, label) = line.split_at(cut);
        (column <= CARD_COLUMNS).then_some(Self { code, label })
    }

    fn has_label(&self) -> bool {
        let is_name = self.label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b' ');
        is_name && self.label.ends_with(|last: char| last.is_ascii_digit())
    }

    fn has_full_number(&self) -> bool {
        self.has_label()
            && self.label.len() == CARD_COLUMNS - CODE_COLUMNS
            && self.label.bytes().rev().take(3).all(|byte| byte.is_ascii_digit())
    }

    /// Whether the label cannot be the end of the code.
    fn stands_apart(&self) -> bool {
        let has_gap = self.code.ends_with("  ") || self.code.ends_with('\t');
        let goes_on = self.code.trim_end().ends_with([',', '+', '-', '*', '/', '=', '(']);
        let is_operand =
            self.label.trim_start().parse::<u32>().is_ok() && !self.label.starts_with("00");
        self.has_label() && has_gap && !(goes_on && is_operand)
    }
}

pub(super) fn numbering(text: &str, tab_width: usize) -> Numbering {
    let lines = text.trim_end_matches('\n').lines();
    let Some(cards) =
        lines.clone().map(|line| Card::of(line, tab_width)).collect::<Option<Vec<_>>>()
    else {
        return Numbering::Absent;
    };
    let without_numbers = || {
        let mut text = String::new();
        for (line, card) in lines.clone().zip(&cards) {
            let is_numbered = card.has_full_number() || card.stands_apart();
            text += if is_numbered { card.code.trim_end() } else { line };
            text.push('\n');
        }
        text
    };
    let is_rising = cards.is_sorted_by(|one, next| one.label < next.label);
    if cards.len() > 1 && is_rising && cards.iter().all(Card::has_full_number) {
        return Numbering::Regular(without_numbers());
    }
    let Some(line) = cards.iter().position(Card::stands_apart) else { return Numbering::Absent };
    let numbered = cards.iter().filter(|card| card.stands_apart()).count();
    let used = cards.iter().filter(|card| !card.code.trim().is_empty()).count();
    if numbered > 1 && numbered * 4 >= used {
        return Numbering::Irregular { text: without_numbers(), line };
    }
    let is_like_a_number = |card: &Card| card.stands_apart() && card.has_full_number();
    cards
        .iter()
        .position(is_like_a_number)
        .map_or(Numbering::Absent, |line| Numbering::Doubtful { line })
}
