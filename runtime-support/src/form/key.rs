//! Keys, and the names that scripts and messages use for them.

use std::fmt;

/// A keystroke.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Key {
    /// A printing character.
    Char(char),
    /// Enter or Return.
    Enter,
    /// To the next field.
    Tab,
    /// To the field before.
    BackTab,
    /// The up arrow.
    Up,
    /// The down arrow.
    Down,
    /// The left arrow.
    Left,
    /// The right arrow.
    Right,
    /// To the first field.
    Home,
    /// To the end of the field's text.
    End,
    /// Page Up.
    PageUp,
    /// Page Down.
    PageDown,
    /// Switches between typing over and inserting.
    Insert,
    /// Removes the character under the cursor.
    Delete,
    /// Removes the character before the cursor.
    Backspace,
    /// Empties the field: Ctrl-U.
    Clear,
    /// Sends the form: Ctrl-X.
    Transmit,
    /// Asks for help: Ctrl-G.
    Help,
    /// Leaves the form: Esc.
    Exit,
    /// A function key, from 1 to 24. With Shift, F1 to F12 are 13 to 24.
    Function(u8),
    /// No key came in the time allowed.
    Timeout,
}

const NAMES: [(&str, Key); 21] = [
    ("ENTER", Key::Enter),
    ("TAB", Key::Tab),
    ("BACKTAB", Key::BackTab),
    ("UP", Key::Up),
    ("DOWN", Key::Down),
    ("LEFT", Key::Left),
    ("RIGHT", Key::Right),
    ("HOME", Key::Home),
    ("END", Key::End),
    ("PGUP", Key::PageUp),
    ("PGDN", Key::PageDown),
    ("INSERT", Key::Insert),
    ("DELETE", Key::Delete),
    ("BACKSPACE", Key::Backspace),
    ("CLEAR", Key::Clear),
    ("XMIT", Key::Transmit),
    ("TRANSMIT", Key::Transmit),
    ("HELP", Key::Help),
    ("EXIT", Key::Exit),
    ("ESC", Key::Exit),
    ("TIMEOUT", Key::Timeout),
];

impl Key {
    pub(crate) fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_uppercase();
        let number = name.strip_prefix("PF").or_else(|| name.strip_prefix('F'));
        match number.and_then(|number| number.parse().ok()) {
            Some(number @ 1..=24) => Some(Self::Function(number)),
            _ => NAMES.iter().find(|(known, _)| *known == name).map(|(_, key)| *key),
        }
    }
}

/// What to press on a keyboard.
impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Char(letter) => write!(f, "{letter}"),
            Self::Function(number) => write!(f, "F{number}"),
            Self::Clear => f.write_str("Ctrl-U"),
            Self::Transmit => f.write_str("Ctrl-X"),
            Self::Help => f.write_str("Ctrl-G"),
            Self::Exit => f.write_str("Esc"),
            other => write!(f, "{other:?}"),
        }
    }
}
