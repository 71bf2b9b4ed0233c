//! The columns of the fixed format.

pub(crate) const USUAL_TAB_WIDTH: usize = 8;
const INDICATOR_COLUMN: usize = 7;
const AREA_B_COLUMN: usize = 12;
const LAST_COLUMN: usize = 72;

/// Where a line's areas lie, as offsets into it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Card {
    pub margin_end: usize,
    pub indicator: char,
    /// Column 8.
    pub start: usize,
    /// Column 12.
    pub area_b: usize,
    /// Column 73.
    pub end: usize,
    /// How many columns short of 72 the line is.
    pub padding: usize,
}

impl Card {
    pub(crate) fn of(line: &str, tab_width: usize) -> Self {
        let length = line.len();
        if line.is_ascii() && !line.contains('\t') {
            return Self {
                margin_end: length.min(INDICATOR_COLUMN - 1),
                indicator: line.as_bytes().get(INDICATOR_COLUMN - 1).map_or(' ', |&b| b.into()),
                start: length.min(INDICATOR_COLUMN),
                area_b: length.min(AREA_B_COLUMN - 1),
                end: length.min(LAST_COLUMN),
                padding: LAST_COLUMN.saturating_sub(length),
            };
        }
        let mut offsets = [length; 4];
        let mut indicator = ' ';
        let mut column = 1;
        for (at, letter) in line.char_indices() {
            let edges = [INDICATOR_COLUMN, INDICATOR_COLUMN + 1, AREA_B_COLUMN, LAST_COLUMN + 1];
            for (offset, edge) in offsets.iter_mut().zip(edges) {
                if column >= edge {
                    *offset = at.min(*offset);
                }
            }
            if column > LAST_COLUMN {
                break;
            }
            if column == INDICATOR_COLUMN && !letter.is_whitespace() {
                indicator = letter;
            }
            column += if letter == '\t' { tab_width - (column - 1) % tab_width } else { 1 };
        }
        let [margin_end, start, area_b, mut end] = offsets;
        // Where tabs alone push text past the margin, the author's tabs were narrower.
        if line.trim_end().len() <= LAST_COLUMN && !line[end..].trim().is_empty() {
            let label = line[end..].trim_end();
            if label.len() != 8 || !label.bytes().all(|byte| byte.is_ascii_digit()) {
                end = length;
            }
        }
        // To GnuCOBOL each byte of a letter is a column.
        let wider_by = if length <= LAST_COLUMN { length - line.chars().count() } else { 0 };
        let padding = (LAST_COLUMN + 1).saturating_sub(column + wider_by);
        Self { margin_end, indicator, start, area_b, end, padding }
    }

    /// Whether columns 73 to 80 hold a deck's name or number.
    pub(crate) fn has_identification(&self, line: &str) -> bool {
        let tail = line[self.end..].trim_end();
        let stands_apart = line[..self.end].ends_with(' ');
        let has_digit = tail.contains(|letter: char| letter.is_ascii_digit());
        let is_label = !tail.contains(['"', '\'', '(', ')']) && !tail.ends_with('.');
        is_label && (tail.len() == 8 && has_digit || (1..=8).contains(&tail.len()) && stands_apart)
    }

    /// Whether what lies past column 72 looks like program text.
    pub(crate) fn loses_text(&self, line: &str) -> bool {
        let tail = line[self.end..].trim();
        !tail.is_empty()
            && !tail.starts_with("*>")
            && !line[..self.end].contains("*>")
            && !self.has_identification(line)
    }
}

/// Whether `code` is IBM's `CBL` or `PROCESS` line, which can stand before a program.
pub(crate) fn is_compiler_options(code: &str) -> bool {
    let first = code.split_whitespace().next().unwrap_or_default();
    first.eq_ignore_ascii_case("CBL") || first.eq_ignore_ascii_case("PROCESS")
}
