//! Recognising, from its first bytes, a file that is not what the program expects.

use super::super::Description;
use super::super::disk::INDEXED_MARK;
use super::super::overpunch::SignWatch;
use super::super::settings::format_variable;
use super::super::status::{Attempt, Failure, Reporter, Status};
use super::super::window::Window;
use super::{Framing, Prefix, Shape};
use crate::encoding::{CodePage, Encoding};

const SAMPLE_BYTES: usize = 4096;

/// Refuses a file that cannot be read as `shape` says, and warns of one that would be misread.
#[track_caller]
pub(super) fn examine(
    window: &mut Window,
    description: &Description,
    shape: &Shape,
    reporter: &Reporter,
) -> Attempt<()> {
    let size = window.disk().length()?;
    if size == 0 {
        return Ok(());
    }
    let sample = window.get(0, SAMPLE_BYTES.max(shape.max * 4))?;
    let variable = format_variable(&reporter.name);
    let lines = || words_for_lines(sample, description, shape);
    if sample.starts_with(INDEXED_MARK) {
        let cause = "it is an indexed file; `rekindle data export` makes a sequential one of it";
        return Err(Failure::because(Status::OTHER_FORMAT, cause));
    }
    // Binary fields can look like UTF-16, but hardly with a line end in it.
    let has_wide_line_end = sample.windows(3).any(|end| matches!(end, b"\0\n\0" | b"\0\r\0"));
    let has_mark = matches!(sample, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, 0, 0xFE, 0xFF, ..]);
    if let Some(wide) = Encoding::wide_of(sample).filter(|_| !shape.is_ebcdic()) {
        if shape.framing == Framing::Lines
            && (has_mark || (has_wide_line_end && !shape.has_escapes))
        {
            return Err(Failure::because(Status::OTHER_FORMAT, format!("it is {}", wide.advice())));
        } else if has_mark && has_wide_line_end {
            reporter.warn(&format!("it looks like text in {}", wide.advice()));
            return Ok(());
        }
    }
    if let Framing::Counted(prefix) = shape.framing {
        if prefix.decode(sample).is_none_or(|length| length as u64 > size) {
            let cause = format!(
                "its records vary in length, but it does not begin with a length; \
                 set {variable}={} (or fixed) if that is how it is stored",
                lines()
            );
            return Err(Failure::because(Status::OTHER_FORMAT, cause));
        }
        if prefix == Prefix::TwoBytesAndZeros
            && !follows(prefix, sample, size)
            && follows(Prefix::Descriptor, sample, size)
        {
            let is_blocked = sample.get(4..).and_then(|rest| prefix.decode(rest)).is_some();
            let word = if is_blocked { "bdw" } else { "rdw" };
            let cause = format!("it has a mainframe's descriptor words; set {variable}={word}");
            return Err(Failure::because(Status::OTHER_FORMAT, cause));
        }
    }
    let latin1 = CodePage::Cp037.to_latin1();
    let as_ebcdic = sample.iter().filter(|&&byte| is_common(latin1[usize::from(byte)])).count();
    let as_ascii = sample.iter().filter(|&&byte| is_common(byte)).count();
    let outweighs = |one: usize, other: usize| one * 2 > sample.len() && one > other * 8;
    if shape.is_ebcdic() {
        if outweighs(as_ascii, as_ebcdic) {
            reporter.warn(&format!("it looks like ASCII, not EBCDIC; set {variable}=ascii"));
        }
    } else if shape.framing == Framing::Lines && is_apple_text(sample) {
        reporter.warn("it looks like Apple text, with the high bit set; save it as ASCII");
    } else if outweighs(as_ebcdic, as_ascii) && has_ebcdic_filling(sample) {
        reporter.warn(&format!("it looks like EBCDIC, not ASCII; set {variable}=cp037"));
    } else if shape.is_bare() && has_lines(sample, shape.max, size) {
        reporter.warn(&format!(
            "it has line ends, but the program expects records of {} bytes with nothing between \
             them; set {variable}={}",
            shape.max,
            lines()
        ));
    }
    Ok(())
}

/// The setting for a file of lines. The transfer that made them may have left its signs too.
fn words_for_lines(sample: &[u8], description: &Description, shape: &Shape) -> &'static str {
    let has_signs = SignWatch::of(&description.layout, shape.max).is_some_and(|watch| {
        sample.split(|&byte| byte == b'\n').any(|line| watch.look_at(line).is_some())
    });
    let is_converted = shape.conversion.is_some() && !shape.is_ebcdic();
    if has_signs || is_converted { "lines,overpunch" } else { "lines" }
}

/// Whether this is a file of lines that end in CR alone, as on the Apple II and early Macintoshes.
pub(super) fn ends_lines_with_return(window: &mut Window, shape: &Shape) -> Attempt<bool> {
    if shape.framing != Framing::Lines
        || shape.is_ebcdic()
        || shape.has_escapes
        || window.disk().length()? == 0
    {
        return Ok(false);
    }
    let sample = window.get(0, SAMPLE_BYTES.max(shape.max * 4))?;
    Ok(sample.contains(&b'\r') && !sample.contains(&b'\n'))
}

fn is_common(character: u8) -> bool {
    character == b' ' || character.is_ascii_alphanumeric()
}

fn is_apple_text(sample: &[u8]) -> bool {
    sample.contains(&0x8D)
        && sample.iter().all(|byte| matches!(byte, 0x8D | 0xA0..))
        && Encoding::of(sample) == Encoding::Apple
}

/// EBCDIC's letters alone could be text in another script.
fn has_ebcdic_filling(sample: &[u8]) -> bool {
    let is_utf8 = std::str::from_utf8(sample).err().is_none_or(|error| error.error_len().is_none());
    !is_utf8 && sample.iter().any(|byte| matches!(byte, 0x40 | 0xF0..=0xF9))
}

/// Whether each length leads to the next, all through the sample.
fn follows(prefix: Prefix, sample: &[u8], size: u64) -> bool {
    let mut offset = 0;
    while offset + prefix.size() <= sample.len() {
        let Some(length) = prefix.decode(&sample[offset..]) else { return false };
        offset += prefix.size() + length;
    }
    offset as u64 == size || (sample.len() as u64) < size
}

fn has_lines(sample: &[u8], length: usize, size: u64) -> bool {
    let ends_each = |end: &[u8]| {
        let mut records = sample.chunks_exact(length + end.len());
        size.is_multiple_of((length + end.len()) as u64) && records.all(|r| r.ends_with(end))
    };
    let is_text = sample.iter().all(|byte| matches!(byte, b' '..|b'\t'| b'\r' | b'\n'));
    let is_ragged = is_text && sample.contains(&b'\n') && !size.is_multiple_of(length as u64);
    // Short lines can add up to whole records by chance. A line end that a program put in each
    // record would be in the same place.
    let ends: Vec<_> = memchr::memchr_iter(b'\n', sample).collect();
    let has_short_lines = is_text
        && ends.iter().any(|end| end % length != ends[0] % length)
        && sample.split(|&byte| byte == b'\n').all(|line| line.trim_ascii_end().len() <= length)
        && (sample.ends_with(b"\n") || (sample.len() as u64) < size);
    ends_each(b"\n") || ends_each(b"\r\n") || is_ragged || has_short_lines
}
