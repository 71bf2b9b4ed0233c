//! COBOL's data, arithmetic and files.

mod edit;
mod execution_errors;
pub(crate) mod file;
pub mod function;
mod gnucobol;
mod number;
mod plain;
mod record;
mod show;
#[doc(hidden)]
pub mod support;
mod table;
mod text;
mod unit;

pub use edit::{Edited, EditedText};
pub use number::{
    Binary, Comp6, Compact, Digits, Double, Exact, Field, Float, Floating, Formula, Int, Leading,
    LeadingSeparate, NativeBinary, Number, NumberError, Numeric, Packed, Quotient, Rounding,
    Signed, SignedBinary, SignedNativeBinary, SignedPacked, SignedZoned, Trailing,
    TrailingSeparate, Unsigned, Value, Wide, Zoned,
};
pub use record::{Initialize, Large, Record};
/// ```
/// use rekindle_runtime::cobol::*;
///
/// #[derive(Storage)]
/// struct Totals {
///     #[value(1)]
///     page: Unsigned<3>,
/// }
///
/// let mut totals = Totals::default();
/// assert_eq!(totals.page, 1);
/// totals.initialize();
/// assert_eq!(totals.page, 0);
/// ```
pub use rekindle_derive::Storage;
/// ```
/// use rekindle_runtime::cobol::*;
///
/// #[record]
/// struct Part {
///     #[value("BOLT")]
///     code: Text<4>,
///     #[value(12)]
///     on_hand: Zoned<3>,
/// }
///
/// assert_eq!(Part::default().text().as_bytes(), b"BOLT012");
/// ```
pub use rekindle_derive::record;
pub use show::{Show, magnitude, nth};
pub use table::{HeapTable, Table};
pub use text::{
    Alphanumeric, Buffer, Chars, Class, Collation, Delimiter, Figurative, First, HIGH_VALUES,
    Joining, LOW_VALUES, Operand, Part, Phrase, Piece, Pieces, QUOTES, Rest, SPACES, Source, Text,
    ZEROS, all, delimiter, delimiter_all, first, part, rest,
};

#[doc(inline)]
pub use crate::encoding::Charset;
#[doc(inline)]
pub use crate::{
    __dec as dec, __edited as edited, __edited_text as edited_text, __encoded as encoded,
};

// A program's own type may hide one of these names, but must not hide the trait's methods.
#[doc(hidden)]
pub use self::{
    Alphanumeric as _, Exact as _, Field as _, Initialize as _, Numeric as _, Record as _,
    Show as _,
};

pub use file::{Advance, File, FileError, Linage, Mode, Outcome, Relation, Span, Status};
#[cfg(feature = "indexed")]
pub use file::{IndexedLayout, Key};
pub use file::{Layout, RecordReader, RecordWriter};
pub use file::{SortFile, SortKey};

pub use unit::{
    Argument, Arguments, Based, Callee, DecimalComma, Memory, Parameter, Parameters, Pointer,
    Program, RunUnit, SharedFile, SharedFiles, by_address, by_content, by_reference, by_value,
    first_bytes, omitted,
};
#[cfg(feature = "forms")]
pub use unit::{Prompt, Spot};

#[doc(hidden)]
pub use self::{Outcome as _, Program as _};
#[doc(no_inline)]
pub use crate::{Result, Stop};
pub use text::TextError;
