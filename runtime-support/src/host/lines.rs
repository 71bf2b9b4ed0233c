//! Typed input as lines, however the file that holds it was saved.

use std::io::{self, BufRead, Read};

use crate::encoding::Encoding;

/// Input with no line ends must not fill the memory.
const LONGEST_LINE: usize = 16 << 20;
const CONTROL_Z: u8 = 0x1A;

#[derive(Debug, Default)]
pub(super) struct Lines {
    has_begun: bool,
    wide: Option<Encoding>,
    /// The last line ended in CR, and to wait for an LF after it might have blocked.
    follows_return: bool,
}

impl Lines {
    /// The next line without its end. UTF-16 and UTF-32 become UTF-8; other bytes stay as they are.
    pub(super) fn next(&mut self, input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        if is_first {
            self.wide = Encoding::wide_of(waiting(input)?);
        }
        loop {
            let (mut line, end) = match self.wide {
                Some(encoding) => wide_line(input, encoding)?,
                None => byte_line(input)?,
            };
            let followed_return = std::mem::replace(&mut self.follows_return, end == Some(b'\r'));
            if followed_return && line.is_empty() && end == Some(b'\n') {
                continue;
            }
            if is_first && line.starts_with(b"\xEF\xBB\xBF") {
                line.drain(..3);
            }
            // CP/M and DOS put this after a file's text.
            while end.is_none() && line.pop_if(|last| *last == CONTROL_Z).is_some() {}
            return Ok((end.is_some() || !line.is_empty()).then_some(line));
        }
    }
}

/// What has arrived, which is nothing only at the end.
fn waiting(input: &mut impl BufRead) -> io::Result<&[u8]> {
    loop {
        match input.fill_buf() {
            Ok([]) => return Ok(&[]),
            Ok(_) => break,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    input.fill_buf()
}

fn check_length(line: &[u8]) -> io::Result<()> {
    if line.len() > LONGEST_LINE {
        return Err(io::Error::other("a line is longer than 16 MB"));
    }
    Ok(())
}

/// A line, and the last byte of its end if it has one.
fn byte_line(input: &mut impl BufRead) -> io::Result<(Vec<u8>, Option<u8>)> {
    let mut line = Vec::new();
    loop {
        let bytes = waiting(input)?;
        let length = bytes.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
        let (text, rest) = bytes.split_at(length.unwrap_or(bytes.len()));
        line.extend_from_slice(text);
        check_length(&line)?;
        let end = &rest[..if rest.starts_with(b"\r\n") { 2 } else { rest.len().min(1) }];
        let (taken, end) = (text.len() + end.len(), end.last().copied());
        input.consume(taken);
        if end.is_some() || taken == 0 {
            return Ok((line, end));
        }
    }
}

fn wide_line(input: &mut impl BufRead, encoding: Encoding) -> io::Result<(Vec<u8>, Option<u8>)> {
    let is_big_endian = matches!(encoding, Encoding::Utf16Big | Encoding::Utf32Big);
    let mut line = Vec::new();
    let mut end = None;
    while end.is_none() && !waiting(input)?.is_empty() {
        let start = line.len();
        // A unit that is cut short stays in the line, whose decoding then fails.
        input.take(encoding.unit_bytes() as u64).read_to_end(&mut line)?;
        let unit = &line[start..];
        let low = if is_big_endian { unit.split_last() } else { unit.split_first() };
        if let Some((&low @ (b'\n' | b'\r'), [0] | [0, 0, 0])) = low {
            end = Some(low);
            line.truncate(start);
        }
        check_length(&line)?;
    }
    Ok((encoding.decode(line).map_err(io::Error::other)?.into_bytes(), end))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8], buffer: usize) -> io::Result<Vec<Vec<u8>>> {
        let (mut lines, mut input) =
            (Lines::default(), io::BufReader::with_capacity(buffer, bytes));
        std::iter::from_fn(|| lines.next(&mut input).transpose()).collect()
    }

    #[test]
    fn every_saved_form_gives_the_same_lines_however_it_arrives() {
        let texts =
            ["one\n\nĊé\n", "\u{feff}one\r\n\r\nĊé", "one\r\rĊé\r\x1a\x1a", "one\n\nĊé\x1a"];
        for (text, buffer) in texts.iter().flat_map(|text| [4, 5, 7, 64].map(|size| (text, size))) {
            let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes().to_vec(), little, big] {
                assert_eq!(read(&bytes, buffer).unwrap(), ["one", "", "Ċé"].map(str::as_bytes));
            }
        }
    }

    #[test]
    fn utf32_gives_the_same_lines() {
        let letters = || "\u{feff}one\r\n\r\nĊé".chars().map(u32::from);
        let little: Vec<u8> = letters().flat_map(u32::to_le_bytes).collect();
        let big: Vec<u8> = letters().flat_map(u32::to_be_bytes).collect();
        for bytes in [little, big] {
            assert_eq!(read(&bytes, 64).unwrap(), ["one", "", "Ċé"].map(str::as_bytes));
        }
    }

    #[test]
    fn damaged_and_endless_lines_are_errors() {
        assert_eq!(read(b"\xFF\xFEa\0b", 64).unwrap_err().to_string(), "it is damaged UTF-16");
        let endless = Lines::default().next(&mut io::BufReader::new(io::repeat(b'a')));
        assert!(endless.unwrap_err().to_string().contains("16 MB"));
    }
}
