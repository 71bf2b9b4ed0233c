//! Which bytes of a record are not text, and which of several layouts a record has.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::ops::Range;

/// Some bytes of a record that a change of character set must not treat as text.
#[derive(Clone, Debug)]
pub struct Span(Vec<Piece>);

#[derive(Clone, Debug)]
enum Piece {
    Field(Field),
    AnyOf(Vec<Vec<Piece>>),
}

#[derive(Clone, Debug)]
struct Field {
    kind: Kind,
    bytes: Range<usize>,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Binary,
    Packed,
    /// Digits, of which the last also holds the sign.
    Signed,
}

/// How one byte is converted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Text,
    Binary,
    Sign,
}

impl Span {
    fn field(kind: Kind, offset: usize, length: usize) -> Self {
        Self(vec![Piece::Field(Field { kind, bytes: offset..offset + length })])
    }

    /// A binary or floating-point field, which is left intact.
    #[must_use]
    pub fn binary(offset: usize, length: usize) -> Self {
        Self::field(Kind::Binary, offset, length)
    }

    /// A packed field, which is left intact.
    #[must_use]
    pub fn packed(offset: usize, length: usize) -> Self {
        Self::field(Kind::Packed, offset, length)
    }

    /// A DISPLAY number whose last digit also holds its sign.
    #[must_use]
    pub fn signed(offset: usize, length: usize) -> Self {
        Self::field(Kind::Signed, offset, length)
    }

    /// The digit of a DISPLAY number that also holds its sign.
    #[must_use]
    pub fn sign(offset: usize) -> Self {
        Self::signed(offset, 1)
    }

    /// Several layouts of the same bytes. Each record is taken by the one that it fits best.
    #[must_use]
    pub fn any_of(layouts: &[&[Self]]) -> Self {
        Self(vec![Piece::AnyOf(layouts.iter().map(|spans| pieces(spans)).collect())])
    }

    /// The signed DISPLAY fields of any of the layouts.
    pub(super) fn signed_fields(spans: &[Self]) -> Vec<Range<usize>> {
        let mut fields = Vec::new();
        let mut unseen = pieces(spans);
        while let Some(piece) = unseen.pop() {
            match piece {
                Piece::Field(field) => fields.extend(field.if_signed()),
                Piece::AnyOf(layouts) => unseen.extend(layouts.into_iter().flatten()),
            }
        }
        fields
    }

    /// Repeats the span in a table of `count` elements that are `stride` bytes long.
    #[must_use]
    pub fn times(self, count: usize, stride: usize) -> Self {
        Self((0..count).flat_map(|index| shifted(&self.0, index * stride)).collect())
    }
}

fn pieces(spans: &[Span]) -> Vec<Piece> {
    spans.iter().flat_map(|span| span.0.iter().cloned()).collect()
}

fn shifted(pieces: &[Piece], by: usize) -> Vec<Piece> {
    let shift = |piece: &Piece| match piece {
        Piece::Field(Field { kind, bytes }) => {
            Piece::Field(Field { kind: *kind, bytes: bytes.start + by..bytes.end + by })
        }
        Piece::AnyOf(layouts) => {
            Piece::AnyOf(layouts.iter().map(|layout| shifted(layout, by)).collect())
        }
    };
    pieces.iter().map(shift).collect()
}

#[derive(Debug)]
pub(super) struct Layout {
    /// By the fields that every record has.
    roles: Vec<Role>,
    signed_fields: Vec<Range<usize>>,
    choices: Vec<Piece>,
}

impl Layout {
    pub(super) fn new(spans: &[Span], length: usize) -> Self {
        let mut layout = Self {
            roles: vec![Role::Text; length],
            signed_fields: Vec::new(),
            choices: Vec::new(),
        };
        for piece in pieces(spans) {
            match piece {
                Piece::Field(field) => {
                    field.mark(&mut layout.roles);
                    layout.signed_fields.extend(field.if_signed());
                }
                choice => layout.choices.push(choice),
            }
        }
        layout
    }

    /// `meaning` gives what a byte of the record is to the program, as text and as a signed digit.
    pub(super) fn roles(&self, record: &[u8], meaning: impl Fn(u8) -> [u8; 2]) -> Cow<'_, [Role]> {
        let mut roles = Cow::from(&self.roles);
        for field in (Judge { record, meaning }).fields(&self.choices) {
            field.mark(roles.to_mut());
        }
        roles
    }

    /// Those that every record has.
    pub(super) fn signed_fields(&self) -> &[Range<usize>] {
        &self.signed_fields
    }

    /// Those that this record has besides.
    pub(super) fn chosen_signed_fields(
        &self,
        record: &[u8],
        meaning: impl Fn(u8) -> [u8; 2],
    ) -> Vec<Range<usize>> {
        let fields = (Judge { record, meaning }).fields(&self.choices);
        fields.into_iter().filter_map(Field::if_signed).collect()
    }
}

impl Field {
    fn if_signed(&self) -> Option<Range<usize>> {
        matches!(self.kind, Kind::Signed).then(|| self.bytes.clone())
    }

    fn mark(&self, roles: &mut [Role]) {
        let (start, role) = match self.kind {
            Kind::Signed => (self.bytes.end.saturating_sub(1), Role::Sign),
            Kind::Binary | Kind::Packed => (self.bytes.start, Role::Binary),
        };
        roles.iter_mut().take(self.bytes.end).skip(start).for_each(|own| *own = role);
    }
}

/// Weighs layouts against one record.
struct Judge<'a, M> {
    record: &'a [u8],
    meaning: M,
}

/// Counts of bytes, against what they would be as text. Less is better, and earlier counts weigh more.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Misfit {
    /// In invalid numbers, less the control characters that the fields explain.
    invalid: isize,
    /// In valid numbers that would be other than they are as text.
    proven: Reverse<usize>,
    nulls_explained: Reverse<usize>,
    not_text: usize,
}

impl<M: Fn(u8) -> [u8; 2]> Judge<'_, M> {
    fn fields<'p>(&self, pieces: &'p [Piece]) -> Vec<&'p Field> {
        let chosen = |piece: &'p Piece| match piece {
            Piece::Field(field) => vec![field],
            Piece::AnyOf(layouts) => {
                let layouts = layouts.iter().map(|layout| self.fields(layout));
                layouts.min_by_key(|fields| self.misfit(fields)).unwrap_or_default()
            }
        };
        pieces.iter().flat_map(chosen).collect()
    }

    fn misfit(&self, fields: &[&Field]) -> Misfit {
        let text = |byte: &u8| (self.meaning)(*byte)[0];
        let mut misfit = Misfit::default();
        for field in fields {
            let Some(bytes @ [digits @ .., last]) = self.record.get(field.bytes.clone()) else {
                continue;
            };
            let (is_valid, is_proof) = match field.kind {
                Kind::Binary => (true, false),
                Kind::Packed => {
                    let are_digits = digits.iter().all(|byte| byte >> 4 < 10 && byte & 15 < 10);
                    (are_digits && last >> 4 < 10 && matches!(last & 15, 0xC | 0xD | 0xF), true)
                }
                Kind::Signed => {
                    let has_sign = matches!((self.meaning)(*last)[1], b'0'..=b'9' | b'p'..=b'y');
                    let are_digits = digits.iter().all(|byte| text(byte).is_ascii_digit());
                    (are_digits && has_sign, !text(last).is_ascii_digit())
                }
            };
            if is_valid {
                let is_control = |byte: &&u8| **byte != 0 && char::from(text(byte)).is_control();
                misfit.invalid -= bytes.iter().filter(is_control).count().cast_signed();
                misfit.proven.0 += if is_proof { bytes.len() } else { 0 };
                misfit.nulls_explained.0 += bytes.iter().filter(|&&byte| byte == 0).count();
            } else if !bytes.iter().all(|byte| matches!(text(byte), 0 | b' ')) {
                misfit.invalid += bytes.len().cast_signed();
            }
            misfit.not_text += bytes.len();
        }
        misfit
    }
}
