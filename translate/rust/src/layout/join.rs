//! Puts a statement that the printer broke back on one line.

use super::{indentation, scan};

/// A bracket that is not yet closed.
struct Open {
    is_angle: bool,
    /// With one element it would need its comma.
    is_tuple: bool,
    elements: usize,
}

/// The statement, or the head of a block, that starts `lines`, and how many lines it took. There is
/// none if it is on one line already, or holds a block or a comment.
pub(super) fn statement(lines: &[&str]) -> Option<(String, usize)> {
    if lines[0].ends_with([';', ',', '{', '}']) {
        return None;
    }
    let (indent, mut text, mut open) = (indentation(lines[0]), String::new(), Vec::<Open>::new());
    for (count, line) in (1..).zip(lines) {
        let piece = line.trim_start();
        let is_raw = |quote| piece.contains(quote);
        if piece.starts_with("//") || [" r\"", "(r\"", "r#\""].into_iter().any(is_raw) {
            return None;
        }
        append(&mut text, piece, &mut open)?;
        let has_block = piece.ends_with('{');
        if has_block && (!open.is_empty() || indentation(line) != indent) {
            return None;
        }
        let goes_on = !piece.ends_with([';', ',', '{'])
            && lines
                .get(count)
                .is_some_and(|next| indentation(next) > indent || next.trim() == "{");
        if open.is_empty() && !goes_on {
            return (count > 1).then_some((text, count));
        }
    }
    None
}

fn append(text: &mut String, piece: &str, open: &mut Vec<Open>) -> Option<()> {
    let closes_angle = piece.starts_with('>') && open.last().is_some_and(|last| last.is_angle);
    if closes_angle || piece.starts_with([')', ']']) {
        let last = open.last()?;
        if text.ends_with(',') && !(last.is_tuple && last.elements == 1) {
            text.pop();
        }
    } else if !text.is_empty() && !text.ends_with(['(', '[', '<']) && !piece.starts_with('.') {
        text.push(' ');
    }
    open.truncate(open.len() - usize::from(closes_angle));
    let start = text.len();
    text.push_str(piece);
    for (at, byte) in scan::code(piece) {
        let is_last = at + 1 == piece.len();
        match byte {
            b'(' | b'[' => {
                let is_tuple = byte == b'(' && !scan::follows_operand(text, start + at);
                open.push(Open { is_angle: false, is_tuple, elements: 0 });
            }
            b'<' if is_last => open.push(Open { is_angle: true, is_tuple: false, elements: 0 }),
            b')' | b']' => _ = open.pop()?,
            b',' if is_last && let Some(last) = open.last_mut() => last.elements += 1,
            _ => {}
        }
    }
    Some(())
}
