//! Sequential and line sequential files, in GnuCOBOL's bytes, NPS's or a mainframe's.

mod diagnose;
mod page;
mod reader;
mod writer;

pub(super) use page::Page;
pub use page::{Advance, Linage};
pub(super) use reader::Reader;
pub(super) use writer::{Motion, Writer};

use super::ebcdic::Conversion;
use super::settings::{Boundary, Format};
use super::status::{Attempt, Failure, Reporter, Status};
use super::{Conventions, Description, Organization};
use crate::cobol::gnucobol;

/// How the records of one file are stored.
#[derive(Debug)]
struct Shape {
    framing: Framing,
    min: usize,
    max: usize,
    /// The program takes records as lines, however they are stored: a short one is padded.
    is_text: bool,
    conventions: Conventions,
    /// `COB_LS_NULLS`: in a line, a null comes before each control character that is data.
    has_escapes: bool,
    conversion: Option<Box<Conversion>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Framing {
    Fixed,
    Lines,
    Counted(Prefix),
}

/// The length that comes before each record. The first four are GnuCOBOL's formats 0 to 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Prefix {
    TwoBytesAndZeros,
    FourBytes,
    FourBytesNative,
    TwoBytes,
    /// IBM's record descriptor word, which counts itself.
    Descriptor,
    /// The same, in blocks that each begin with a descriptor word of their own.
    BlockedDescriptor,
}

impl Shape {
    fn new(description: &Description, reporter: &Reporter) -> Attempt<Self> {
        let format = Format::of(&reporter.host, &reporter.name)?;
        let is_text = description.organization == Organization::LineSequential;
        let framing = match format.boundary {
            Some(Boundary::Fixed) => Framing::Fixed,
            Some(Boundary::Lines) => Framing::Lines,
            Some(Boundary::RecordDescriptors) => Framing::Counted(Prefix::Descriptor),
            Some(Boundary::BlockDescriptors) => Framing::Counted(Prefix::BlockedDescriptor),
            None if is_text => Framing::Lines,
            None if description.min.is_none() => Framing::Fixed,
            None if description.conventions.has_line_ends() => Framing::Lines,
            None => {
                Framing::Counted(match reporter.host.variable("COB_VARSEQ_FORMAT").as_deref() {
                    Some("1") => Prefix::FourBytes,
                    Some("2") => Prefix::FourBytesNative,
                    Some("3") => Prefix::TwoBytes,
                    None | Some("" | "0") => Prefix::TwoBytesAndZeros,
                    Some(other) => {
                        let cause = format!("COB_VARSEQ_FORMAT is {other:?}, not 0, 1, 2 or 3");
                        return Err(Failure::because(Status::PERMANENT_ERROR, cause));
                    }
                })
            }
        };
        let max = description.max;
        Ok(Self {
            framing,
            min: match framing {
                Framing::Counted(_) if is_text => 0,
                _ => description.min.unwrap_or(max),
            },
            max,
            is_text,
            conventions: description.conventions,
            has_escapes: is_text
                && framing == Framing::Lines
                && format.code_page.is_none()
                && !description.conventions.has_line_ends()
                && gnucobol::is_on(&reporter.host, "COB_LS_NULLS"),
            conversion: Conversion::new(format, &description.layout, max),
        })
    }

    fn is_ebcdic(&self) -> bool {
        self.conversion.as_ref().is_some_and(|conversion| conversion.is_ebcdic())
    }

    /// Whether records have one length, and nothing between them.
    fn is_bare(&self) -> bool {
        self.framing == Framing::Fixed && !self.conventions.has_line_ends()
    }

    /// The length of records that go to and from the file just as they are; otherwise a length that
    /// no record has.
    fn plain_length(&self) -> usize {
        let is_plain = self.is_bare() && self.conversion.is_none();
        if is_plain { self.max } else { usize::MAX }
    }
}

impl Prefix {
    fn size(self) -> usize {
        if self == Self::TwoBytes { 2 } else { 4 }
    }

    /// The length that `bytes` begin with, if they do begin with one.
    fn decode(self, bytes: &[u8]) -> Option<usize> {
        let short = |high, low| usize::from(u16::from_be_bytes([high, low]));
        match (self, bytes) {
            (Self::TwoBytes, &[high, low, ..])
            | (Self::TwoBytesAndZeros, &[high, low, 0, 0, ..]) => Some(short(high, low)),
            (Self::Descriptor | Self::BlockedDescriptor, &[high, low, 0, 0, ..]) => {
                short(high, low).checked_sub(4)
            }
            (Self::FourBytes, _) => Some(u32::from_be_bytes(*bytes.first_chunk()?) as usize),
            (Self::FourBytesNative, _) => Some(u32::from_ne_bytes(*bytes.first_chunk()?) as usize),
            _ => None,
        }
    }

    fn encode(self, length: usize, output: &mut Vec<u8>) -> Attempt<()> {
        let too_long = |_| {
            let cause = format!("a record of {length} bytes is too long for its length prefix");
            Failure::because(Status::WRONG_LENGTH, cause)
        };
        let word = |length| u16::try_from(length).map(|n| (u32::from(n) << 16).to_be_bytes());
        match self {
            Self::TwoBytesAndZeros => output.extend(word(length).map_err(too_long)?),
            Self::TwoBytes => output.extend(&word(length).map_err(too_long)?[..2]),
            Self::FourBytes => output.extend((length as u32).to_be_bytes()),
            Self::FourBytesNative => output.extend((length as u32).to_ne_bytes()),
            Self::Descriptor => output.extend(word(length + 4).map_err(too_long)?),
            Self::BlockedDescriptor => {
                output.extend(word(length + 8).map_err(too_long)?);
                Self::Descriptor.encode(length, output)?;
            }
        }
        Ok(())
    }
}

/// `text` as `COB_LS_NULLS` stores it.
fn escaped(text: &[u8]) -> Vec<u8> {
    let mut stored = Vec::with_capacity(text.len());
    for &byte in text {
        if byte < b' ' {
            stored.push(0);
        }
        stored.push(byte);
    }
    stored
}

/// CP/M pads a file to a whole sector with this.
pub(super) const CONTROL_Z: u8 = 0x1A;

#[inline]
fn without_trailing_spaces(mut text: &[u8]) -> &[u8] {
    while let Some((rest, b"        ")) = text.split_last_chunk() {
        text = rest;
    }
    while let [rest @ .., b' '] = text {
        text = rest;
    }
    text
}
