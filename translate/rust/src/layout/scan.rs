//! Finds the punctuation in a line of Rust.

/// The bytes of `text` that are outside string and character literals, with their places.
pub(super) fn code(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    std::iter::from_fn(move || {
        while let Some(length) = literal(text.get(at..)?) {
            at += length;
        }
        let found = (at, *bytes.get(at)?);
        at = text.ceil_char_boundary(at + 1);
        Some(found)
    })
}

/// The length of the literal that starts `text`.
fn literal(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let quote = *bytes.first().filter(|first| matches!(first, b'"' | b'\''))?;
    let is_label = quote == b'\'' && !text.starts_with("'\\") && text.chars().nth(2) != Some('\'');
    let mut at = 1;
    while !is_label && *bytes.get(at)? != quote {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    (!is_label).then_some(at + 1)
}

/// Whether the bracket at `at` belongs to what is before it, as in a call or an index.
pub(super) fn follows_operand(text: &str, at: usize) -> bool {
    text[..at].ends_with(|c: char| c.is_alphanumeric() || "_>)]?\"'".contains(c))
}

/// What stands outside all brackets in a line.
#[derive(Default)]
pub(super) struct Outline {
    /// The places of each `(` or `[`, and of what closes it.
    pub groups: Vec<(usize, usize)>,
    pub commas: Vec<usize>,
    pub spaces: Vec<usize>,
    pub has_semicolon: bool,
}

impl Outline {
    pub(super) fn of(text: &str) -> Self {
        let (mut outline, mut depth, mut start) = (Self::default(), 0_usize, 0);
        let (mut angles, mut in_parameters) = (0_usize, false);
        for (at, byte) in code(text) {
            let is_tight = at > 0 && !matches!(text.as_bytes()[at - 1], b' ' | b'-' | b'=');
            let is_outside = depth == 0 && angles == 0 && !in_parameters;
            match byte {
                b'(' | b'[' | b'{' => {
                    start = if depth == 0 { at } else { start };
                    depth += 1;
                }
                b')' | b']' | b'}' => {
                    let ends_group = depth == 1 && angles == 0 && byte != b'}';
                    outline.groups.extend(ends_group.then_some((start, at)));
                    depth = depth.saturating_sub(1);
                }
                _ if depth > 0 => {}
                // An operator has a space before it, and the brackets of a type have none.
                b'<' if is_tight && !text[..at].ends_with('<') => angles += 1,
                b'>' if is_tight => angles = angles.saturating_sub(1),
                b'|' => {
                    in_parameters = !is_tight && text[at + 1..].starts_with(char::is_alphabetic)
                }
                b',' if is_outside => outline.commas.push(at),
                b' ' if is_outside => outline.spaces.push(at),
                b';' => outline.has_semicolon = true,
                _ => {}
            }
        }
        outline
    }
}
