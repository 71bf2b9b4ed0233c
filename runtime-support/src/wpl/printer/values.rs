//! The print values, and the two-letter commands that set them.

use crate::wpl::argument;

/// A numeric print value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// `LM`: the columns before each line.
    LeftMargin,
    /// `PM`: how far a paragraph's first line is indented from that; it may be negative.
    ParagraphMargin,
    /// `RM`: the last column of a line.
    RightMargin,
    /// `TM`: the blank lines between the top line and the text.
    TopMargin,
    /// `BM`: the blank lines between the text and the bottom line.
    BottomMargin,
    /// `PN`: the number of the first page.
    PageNumber,
    /// `PL`: the lines from the top line to the bottom line.
    PrintedLines,
    /// `PI`: the lines from the top of one page to the top of the next.
    PageInterval,
    /// `LI`: the blank lines after each line.
    LineInterval,
    /// `SP`: if not 0, wait at a terminal for each new sheet.
    SinglePage,
    /// `CR`: whether the printer needed a line feed. It is kept, and changes nothing.
    CarriageReturn,
}

impl Setting {
    const COMMANDS: [(&str, Self); 11] = [
        ("LM", Self::LeftMargin),
        ("PM", Self::ParagraphMargin),
        ("RM", Self::RightMargin),
        ("TM", Self::TopMargin),
        ("BM", Self::BottomMargin),
        ("PN", Self::PageNumber),
        ("PL", Self::PrintedLines),
        ("PI", Self::PageInterval),
        ("LI", Self::LineInterval),
        ("SP", Self::SinglePage),
        ("CR", Self::CarriageReturn),
    ];

    /// The value that a command, in capitals, sets.
    #[doc(hidden)]
    #[must_use]
    pub fn of_command(name: &str) -> Option<Self> {
        Self::COMMANDS.iter().find(|(known, _)| *known == name).map(|(_, setting)| *setting)
    }
}

/// How lines lie between the margins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Justification {
    /// `LJ`: against the left margin.
    #[default]
    Left,
    /// `FJ`: against both, but for a paragraph's last line.
    Fill,
    /// `CJ`: centred.
    Center,
    /// `RJ`: against the right margin.
    Right,
}

impl Justification {
    const COMMANDS: [(&str, Self); 4] =
        [("LJ", Self::Left), ("FJ", Self::Fill), ("CJ", Self::Center), ("RJ", Self::Right)];

    /// The justification that a command, in capitals, chooses.
    #[doc(hidden)]
    #[must_use]
    pub fn of_command(name: &str) -> Option<Self> {
        Self::COMMANDS.iter().find(|(known, _)| *known == name).map(|(_, chosen)| *chosen)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Values {
    /// By `Setting`; `None` until it is set.
    numbers: [Option<i32>; Setting::COMMANDS.len()],
    pub justification: Justification,
    pub top_line: String,
    pub bottom_line: String,
    pub underline_token: Option<char>,
    pub destination: String,
}

impl Default for Values {
    fn default() -> Self {
        Self {
            numbers: Default::default(),
            justification: Justification::Left,
            top_line: String::new(),
            bottom_line: String::new(),
            underline_token: Some('\\'),
            destination: ".PRINTER".to_owned(),
        }
    }
}

impl Values {
    pub(super) fn get(&self, setting: Setting) -> i32 {
        self.numbers[setting as usize].unwrap_or(match setting {
            Setting::RightMargin => 78,
            Setting::TopMargin => i32::from(!self.top_line.is_empty()),
            Setting::BottomMargin => i32::from(!self.bottom_line.is_empty()),
            Setting::PageNumber => 1,
            Setting::PrintedLines => 58,
            Setting::PageInterval => 66,
            _ => 0,
        })
    }

    /// A value that cannot be negative.
    pub(super) fn count(&self, setting: Setting) -> usize {
        usize::try_from(self.get(setting)).unwrap_or(0)
    }

    pub(super) fn set(&mut self, setting: Setting, value: i32) {
        let most = i32::from(u16::MAX);
        let least = if setting == Setting::ParagraphMargin { -most } else { 0 };
        self.numbers[setting as usize] = Some(value.clamp(least, most));
    }

    /// Sets a value from a number, or changes it by one with a sign. `None` if it is no number.
    pub(super) fn set_as_typed(&mut self, setting: Setting, argument: &str) -> Option<()> {
        let (sign, digits) = argument::signed(argument);
        let size = i32::from(digits.parse::<u16>().ok()?);
        let is_relative = sign.is_some() && setting != Setting::ParagraphMargin;
        let base = if is_relative { self.get(setting) } else { 0 };
        self.set(setting, if sign == Some('-') { base - size } else { base + size });
        Some(())
    }

    /// Carries out a command such as `LM+5`. `None` if it sets no print value.
    pub(super) fn apply(&mut self, name: &str, argument: &str) -> Option<()> {
        match name {
            "TL" => argument.trim().clone_into(&mut self.top_line),
            "BL" => argument.trim().clone_into(&mut self.bottom_line),
            "PD" => argument.trim().clone_into(&mut self.destination),
            "UT" if argument.trim().chars().count() <= 1 => {
                self.underline_token = argument.trim().chars().next();
            }
            _ => match Setting::of_command(name) {
                Some(setting) => self.set_as_typed(setting, argument)?,
                None if argument.trim().is_empty() => {
                    self.justification = Justification::of_command(name)?;
                }
                None => return None,
            },
        }
        Some(())
    }

    /// The commands that turn the first values into these.
    pub(super) fn commands(&self) -> impl Iterator<Item = String> {
        let numbers = Setting::COMMANDS.iter().filter_map(|(name, setting)| {
            Some(format!("{name}{}", self.numbers[*setting as usize]?))
        });
        let justification = Justification::COMMANDS.iter().filter(|c| c.1 == self.justification);
        numbers.chain(justification.map(|(name, _)| (*name).to_owned())).chain([
            format!("UT{}", String::from_iter(self.underline_token)),
            format!("TL{}", self.top_line),
            format!("BL{}", self.bottom_line),
            format!("PD{}", self.destination),
        ])
    }
}

/// A command's name in capitals, and its argument.
pub(super) fn split_command(command: &str) -> Option<(String, &str)> {
    let (name, argument) = command.split_at_checked(2)?;
    Some((name.to_ascii_uppercase(), argument))
}
