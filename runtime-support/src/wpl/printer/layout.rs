//! Breaks a paragraph into lines between the margins.

use super::values::{Justification, Setting, Values};

/// How underlined text is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Underlining {
    /// An underscore and a backspace before each character, as printers and pagers take it.
    Overstrike,
    Terminal,
    None,
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    letter: char,
    is_underlined: bool,
}

/// A paragraph without its underline tokens and footnotes.
#[derive(Debug, Default)]
pub(super) struct Paragraph<'a> {
    cells: Vec<Cell>,
    /// Each footnote, after the number of cells that come before it.
    footnotes: Vec<(usize, &'a str)>,
}

/// A line as it is printed, with the footnotes that it refers to.
pub(super) struct Line<'a> {
    pub text: String,
    pub footnotes: Vec<&'a str>,
}

impl<'a> Paragraph<'a> {
    /// `is_underlined` carries an open underline from one paragraph to the next.
    pub(super) fn new(mut text: &'a str, token: Option<char>, is_underlined: &mut bool) -> Self {
        let mut paragraph = Self { cells: Vec::with_capacity(text.len()), footnotes: Vec::new() };
        loop {
            let split = text.split_once("(<").and_then(|(a, b)| Some((a, b.split_once(">)")?)));
            for letter in split.map_or(text, |(before, _)| before).chars() {
                if Some(letter) == token {
                    *is_underlined = !*is_underlined;
                } else {
                    paragraph.cells.push(Cell { letter, is_underlined: *is_underlined });
                }
            }
            let Some((_, (footnote, rest))) = split else { return paragraph };
            paragraph.footnotes.push((paragraph.cells.len(), footnote));
            text = rest;
        }
    }

    /// At least one line, each made as it is asked for.
    pub(super) fn lines(self, shape: Shape) -> impl Iterator<Item = Line<'a>> {
        let mut footnotes = self.footnotes.into_iter().peekable();
        let mut next = Some(0);
        std::iter::from_fn(move || {
            let start = next?;
            let left = if start == 0 { shape.first_left } else { shape.left };
            let (rest, width) = (&self.cells[start..], shape.right.saturating_sub(left).max(1));
            let length = line_length(rest, width);
            let spaces = rest[length..].iter().take_while(|cell| cell.letter == ' ').count();
            next = Some(start + length + spaces).filter(|next| *next < self.cells.len());
            let is_here = |(at, _): &(usize, _)| next.is_none_or(|next| *at <= next);
            let here = std::iter::from_fn(|| footnotes.next_if(is_here));
            let text = shape.justified(&rest[..length], left, width, next.is_none());
            Some(Line { text, footnotes: here.map(|(_, footnote)| footnote).collect() })
        })
    }
}

/// A line ends at the last space that fits; a word that is longer than the line is cut.
fn line_length(cells: &[Cell], width: usize) -> usize {
    if cells.len() <= width {
        return cells.len();
    }
    let indent = cells[..=width].iter().take_while(|cell| cell.letter == ' ').count();
    let space = cells[indent..width + 1].iter().rposition(|cell| cell.letter == ' ');
    space.map_or(width, |space| indent + space)
}

/// The values that place a paragraph's lines.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    first_left: usize,
    left: usize,
    right: usize,
    justification: Justification,
    underlining: Underlining,
}

impl Shape {
    pub(super) fn new(values: &Values, underlining: Underlining) -> Self {
        let first_left = values.get(Setting::LeftMargin) + values.get(Setting::ParagraphMargin);
        Self {
            first_left: usize::try_from(first_left).unwrap_or(0),
            left: values.count(Setting::LeftMargin),
            right: values.count(Setting::RightMargin),
            justification: values.justification,
            underlining,
        }
    }

    pub(super) fn for_footnotes(self) -> Self {
        Self { first_left: self.left, justification: Justification::Left, ..self }
    }

    fn justified(self, cells: &[Cell], left: usize, width: usize, is_last: bool) -> String {
        let is_ink = |cell: &Cell| cell.letter != ' ' || cell.is_underlined;
        let Some(last) = cells.iter().rposition(is_ink) else { return String::new() };
        let (cells, spare) = (&cells[..=last], width - (last + 1));
        let (indent, mut to_spread) = match self.justification {
            Justification::Fill if !is_last => (0, spare),
            Justification::Left | Justification::Fill => (0, 0),
            Justification::Center => (spare / 2, 0),
            Justification::Right => (spare, 0),
        };
        let ends_word =
            |at: usize| at > 0 && cells[at].letter == ' ' && cells[at - 1].letter != ' ';
        let mut gaps =
            if to_spread > 0 { (0..=last).filter(|&at| ends_word(at)).count() } else { 0 };
        let mut text = String::with_capacity(left + width.min(indent + to_spread + cells.len()));
        text.extend(std::iter::repeat_n(' ', left + indent));
        for (at, &cell) in cells.iter().enumerate() {
            if gaps > 0 && ends_word(at) {
                let extra = to_spread.div_ceil(gaps);
                (0..extra).for_each(|_| self.write(cell, &mut text));
                (to_spread, gaps) = (to_spread - extra, gaps - 1);
            }
            self.write(cell, &mut text);
        }
        text
    }

    fn write(self, cell: Cell, text: &mut String) {
        match self.underlining {
            Underlining::Overstrike if cell.is_underlined => {
                text.extend(['_', '\x08', cell.letter])
            }
            Underlining::Terminal if cell.is_underlined => {
                text.push_str("\x1b[4m");
                text.push(cell.letter);
                text.push_str("\x1b[24m");
            }
            _ => text.push(cell.letter),
        }
    }

    /// A top or bottom line, from `/left/middle/right/` with `#` for the page's number.
    pub(super) fn running_line(self, template: &str, page: usize) -> String {
        let mut letters = template.chars();
        let delimiter = letters.next().filter(|first| !first.is_alphanumeric());
        let fields: Vec<&str> = match delimiter {
            Some(delimiter) => letters.as_str().split(delimiter).collect(),
            None => vec![template],
        };
        let (mut line, mut column) = (String::new(), 0);
        for (halves, field) in fields.iter().take(3).enumerate().filter(|(_, f)| !f.is_empty()) {
            let field = field.replace('#', &page.to_string());
            let length = field.chars().count();
            let wanted = self.left + self.right.saturating_sub(self.left + length) * halves / 2;
            let padding = wanted.saturating_sub(column).max(usize::from(column > 0));
            line.extend(std::iter::repeat_n(' ', padding).chain(field.chars()));
            column += padding + length;
        }
        line
    }
}
