//! Sources that were saved as decks of 80-column cards.

pub(super) const CARD_COLUMNS: usize = 80;
const CODE_COLUMNS: usize = 72;

/// The lines of a text whose cards follow one another with no line ends, if it is one.
pub(super) fn separate(text: &str) -> Option<String> {
    let text = text.trim_end_matches('\n');
    if text.len() <= CARD_COLUMNS || text.contains('\n') {
        return None;
    }
    let letters: Vec<char> = text.chars().collect();
    // A program that is really on one line has no gap at the same place in every 80 columns.
    let is_padded = |card: &&[char]| card[CODE_COLUMNS - 2..CODE_COLUMNS] == [' '; 2];
    let whole_cards = letters.chunks_exact(CARD_COLUMNS);
    let count = whole_cards.len();
    let padded = whole_cards.filter(is_padded).count();
    if padded == 0 || padded * 3 < count {
        return None;
    }
    let line = |card: &[char]| card.iter().collect::<String>().trim_end().to_owned() + "\n";
    Some(letters.chunks(CARD_COLUMNS).map(line).collect())
}

/// What columns 73 to 80 of a text hold.
pub(super) enum Numbering {
    Absent,
    /// Every card has its number, in rising order. This is the text without them.
    Regular(String),
    /// Many cards have one, the first of them in this line, from 0.
    Irregular { text: String, line: usize },
    /// Too few lines end in such a number to tell, so they are left as they are.
    Doubtful { line: usize },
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
        self.has_label() && has_gap && (!goes_on || self.label.starts_with("00"))
    }
}

pub(super) fn numbering(text: &str, tab_width: usize) -> Numbering {
    let lines = text.trim_end_matches('\n').lines();
    let Some(cards) = lines.clone().map(|line| Card::of(line, tab_width)).collect::<Option<Vec<_>>>()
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
    cards.iter().position(is_like_a_number).map_or(Numbering::Absent, |line| Numbering::Doubtful { line })
}
