//! The characters on the screen, and how each is shown.

/// No terminal is larger, and text beyond is dropped.
pub(super) const LARGEST: usize = 999;

/// One of a terminal's eight colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Colour {
    /// Black.
    Black,
    /// Blue.
    Blue,
    /// Green.
    Green,
    /// Cyan.
    Cyan,
    /// Red.
    Red,
    /// Magenta.
    Magenta,
    /// Yellow, or brown.
    Yellow,
    /// White.
    White,
}

/// Colours and attributes. The default is the terminal's own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Style {
    pub(super) foreground: Option<Colour>,
    pub(super) background: Option<Colour>,
    /// A bit for each attribute, numbered as in the terminal's "select graphic rendition".
    pub(super) attributes: u64,
}

impl Style {
    /// No colours and no attributes.
    pub const PLAIN: Self = Self { foreground: None, background: None, attributes: 0 };

    /// With this colour of text.
    pub const fn foreground(self, colour: Colour) -> Self {
        Self { foreground: Some(colour), ..self }
    }

    /// With this colour behind the text.
    pub const fn background(self, colour: Colour) -> Self {
        Self { background: Some(colour), ..self }
    }

    /// Its colours, with no attribute.
    #[cfg(feature = "cobol")]
    pub(crate) const fn colours(self) -> Self {
        Self { attributes: 0, ..self }
    }

    const fn with(self, attribute: u8) -> Self {
        Self { attributes: self.attributes | 1 << attribute, ..self }
    }

    /// Highlighted.
    pub const fn bold(self) -> Self {
        self.with(1)
    }

    /// Faint.
    pub const fn dim(self) -> Self {
        self.with(2)
    }

    /// Underlined.
    pub const fn underline(self) -> Self {
        self.with(4)
    }

    /// Blinking.
    pub const fn blink(self) -> Self {
        self.with(5)
    }

    /// In reverse video.
    pub const fn reverse(self) -> Self {
        self.with(7)
    }

    /// With a line above.
    pub(crate) const fn overline(self) -> Self {
        self.with(53)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cell {
    pub letter: char,
    pub style: Style,
}

impl Cell {
    /// A control character must never reach the terminal, which would obey it.
    pub(super) fn new(letter: char, style: Style) -> Self {
        Self { letter: if letter.is_control() { ' ' } else { letter }, style }
    }
}

/// Rows as long as what was put in them; the rest is blank. Places count from 0.
#[derive(Debug, Default)]
pub(super) struct Grid {
    pub rows: Vec<Vec<Cell>>,
    /// How the blank parts are shown.
    pub paper: Style,
    pub cursor: (usize, usize),
    pub status: String,
}

impl Grid {
    pub(super) fn put(&mut self, row: usize, column: usize, text: &str, style: Style) {
        self.cursor = (row.min(LARGEST), column.min(LARGEST));
        if row >= LARGEST || column >= LARGEST {
            return;
        }
        if self.rows.len() <= row {
            self.rows.resize(row + 1, Vec::new());
        }
        let (cells, blank) = (&mut self.rows[row], Cell::new(' ', self.paper));
        for (column, letter) in (column..LARGEST).zip(text.chars()) {
            if cells.len() <= column {
                cells.resize(column + 1, blank);
            }
            cells[column] = Cell::new(letter, style);
            self.cursor.1 = column + 1;
        }
    }

    /// The rows without their trailing blanks, then the status line.
    pub(super) fn text(&self) -> String {
        let mut text = String::new();
        for row in &self.rows {
            text.extend(row.iter().map(|cell| cell.letter));
            text.truncate(text.trim_end_matches(' ').len());
            text.push('\n');
        }
        text.truncate(text.trim_end().len());
        for line in [self.status.as_str(), ""] {
            if !text.is_empty() && !text.ends_with('\n') {
                text.push('\n');
            }
            text.push_str(line);
        }
        text
    }
}
