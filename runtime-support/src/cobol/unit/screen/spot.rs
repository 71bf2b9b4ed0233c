//! Where and how something appears on the screen.

use crate::Host;
use crate::cobol::unit::console::shown;
use crate::cobol::{Charset, Numeric, Show, Source};
use crate::form::{Colour, Field, Style, text_of};

/// A place on the screen, with the attributes of what is shown or typed there.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Spot {
    /// 0 where it is not given.
    pub(super) line: i64,
    pub(super) column: i64,
    pub(super) style: Style,
    pub(super) size: Option<usize>,
    pub(super) effects: Vec<Effect>,
    edits: Vec<fn(Field) -> Field>,
    prompt: Vec<u8>,
    is_blank_at_first: bool,
    has_decimal_comma: bool,
}

/// What happens before anything is shown.
#[derive(Clone, Copy, Debug)]
pub(super) enum Effect {
    Bell,
    BlankScreen,
    BlankLine,
    EraseLine,
    EraseScreen,
}

/// The widest that SIZE makes anything.
const MOST_SIZE: i64 = 1 << 16;

fn colour(number: i64) -> Option<Colour> {
    use Colour::{Black, Blue, Cyan, Green, Magenta, Red, White, Yellow};
    let colours = [Black, Blue, Green, Cyan, Red, Magenta, Yellow, White];
    (0..16).contains(&number).then(|| colours[number as usize % 8])
}

macro_rules! attributes {
    ($($name:ident $words:literal |$spot:ident| $change:expr;)*) => {$(
        #[doc = $words]
        pub fn $name(self) -> Self {
            let mut $spot = self;
            $change;
            $spot
        }
    )*};
}

impl Spot {
    /// A line and a column, from 1. Line 0 is the cursor's line; column 0 is the first on a line
    /// that is given, and else the cursor's.
    pub fn at(line: impl Numeric, column: impl Numeric) -> Self {
        Self { line: line.to_i64(), column: column.to_i64(), ..Self::default() }
    }

    /// Wherever the cursor is.
    pub fn cursor() -> Self {
        Self::default()
    }

    /// The place that four or six digits give: half for the line, and half for the column.
    pub fn coded(digits: impl Source) -> Self {
        let digits = digits.source_bytes();
        let value = |digits: &[u8]| text_of(digits).trim().parse::<i64>().unwrap_or(0);
        let (line, column) = digits.split_at(digits.len().saturating_sub(2).min(digits.len() / 2));
        Self::at(value(line), value(column))
    }

    /// FOREGROUND-COLOR, from 0 to 7; from 8 to 15 it is also bright.
    pub fn foreground(self, number: impl Numeric) -> Self {
        let number = number.to_i64();
        let style = colour(number).map_or(self.style, |colour| self.style.foreground(colour));
        Self { style: if (8..16).contains(&number) { style.bold() } else { style }, ..self }
    }

    /// BACKGROUND-COLOR.
    pub fn background(self, number: impl Numeric) -> Self {
        let style = colour(number.to_i64()).map(|colour| self.style.background(colour));
        Self { style: style.unwrap_or(self.style), ..self }
    }

    /// SIZE: how many columns it takes. 0 leaves that to the item.
    pub fn size(self, columns: impl Numeric) -> Self {
        let size = columns.to_i64().min(MOST_SIZE);
        Self { size: (size > 0).then_some(size as usize), ..self }
    }

    /// PROMPT: what the unused columns of a field show.
    pub fn prompt(self, character: impl Source) -> Self {
        Self { prompt: character.source_bytes().to_vec(), ..self }
    }

    attributes! {
        highlight "HIGHLIGHT." |spot| spot.style = spot.style.bold();
        lowlight "LOWLIGHT." |spot| spot.style = spot.style.dim();
        blink "BLINK." |spot| spot.style = spot.style.blink();
        underline "UNDERLINE." |spot| spot.style = spot.style.underline();
        overline "OVERLINE." |spot| spot.style = spot.style.overline();
        reverse_video "REVERSE-VIDEO." |spot| spot.style = spot.style.reverse();
        bell "BELL." |spot| spot.effects.push(Effect::Bell);
        blank_screen "BLANK SCREEN." |spot| spot.effects.push(Effect::BlankScreen);
        blank_line "BLANK LINE." |spot| spot.effects.push(Effect::BlankLine);
        erase_line "ERASE EOL." |spot| spot.effects.push(Effect::EraseLine);
        erase_screen "ERASE EOS." |spot| spot.effects.push(Effect::EraseScreen);
        auto "AUTO." |spot| spot.edits.push(Field::auto_tab);
        full "FULL." |spot| spot.edits.push(Field::must_fill);
        required "REQUIRED." |spot| spot.edits.push(Field::required);
        upper "UPPER." |spot| spot.edits.push(Field::upper_case);
        lower "LOWER." |spot| spot.edits.push(Field::lower_case);
        secure "SECURE." |spot| spot.edits.push(|field| field.masked('*'));
        no_echo "NO-ECHO." |spot| spot.edits.push(|field| field.masked(' '));
        empty "The field starts empty, whatever its item holds." |spot| spot.is_blank_at_first = true;
        decimal_comma "A number's decimal point is a comma." |spot| spot.has_decimal_comma = true;
    }

    /// A field here for text, as wide as `item`.
    pub fn text(self, item: impl Show) -> Prompt {
        Prompt { spot: self, before: shown(&item), is_number: false }
    }

    /// A field here for a number, as wide as DISPLAY shows `item`.
    pub fn number(self, item: impl Show) -> Prompt {
        let mut before = Vec::new();
        item.show(&mut before, self.point());
        Prompt { spot: self, before, is_number: true }
    }

    fn point(&self) -> u8 {
        if self.has_decimal_comma { b',' } else { b'.' }
    }
}

pub(super) fn letters_of(charset: Option<Charset>, bytes: &[u8]) -> String {
    charset.map_or_else(|| text_of(bytes), |charset| charset.decode(bytes))
}

/// A field that an ACCEPT lets the user type in.
#[derive(Clone, Debug)]
#[must_use]
pub struct Prompt {
    pub(super) spot: Spot,
    before: Vec<u8>,
    is_number: bool,
}

impl Prompt {
    pub(super) fn width(&self) -> usize {
        self.spot.size.unwrap_or(self.before.len())
    }

    pub(super) fn field(&self, row: usize, column: usize, charset: Option<Charset>) -> Field {
        let before = if self.spot.is_blank_at_first { &[] } else { &self.before[..] };
        let prompt = letters_of(charset, &self.spot.prompt).chars().next();
        let mut field = Field::new(row, column, self.width())
            .style(self.spot.style)
            .prompt(prompt.unwrap_or(' '));
        if charset.is_none() {
            field = field.counting_bytes();
        }
        field = field.values([letters_of(charset, before).replace(char::is_control, " ").as_str()]);
        if self.is_number {
            field = field.numeric().right_justified();
        }
        self.spot.edits.iter().fold(field, |field, edit| edit(field))
    }

    /// What to move to the item, when the field held `start` and now holds `typed`.
    pub(super) fn answer(&self, start: &str, typed: &str, host: &Host) -> Vec<u8> {
        if self.is_number {
            let is_negative = typed.contains('-') || typed.ends_with("CR") || typed.ends_with("DB");
            let digits = typed.bytes().filter(|&b| b.is_ascii_digit() || b == self.spot.point());
            return is_negative.then_some(b'-').into_iter().chain([b'0']).chain(digits).collect();
        }
        if typed == start && !self.spot.is_blank_at_first {
            return self.before.clone();
        }
        let mut answer = host.bytes_for(typed);
        answer.resize(answer.len().max(1), b' ');
        answer
    }
}
