//! Sort keys, and their normal form: bytes that compare as the keys' values do.

/// One key of a SORT or MERGE: where it is in the record, and how it compares.
#[derive(Clone, Copy, Debug)]
pub struct SortKey {
    offset: usize,
    length: usize,
    kind: Kind,
    is_descending: bool,
    is_signed: bool,
    sign_leads: bool,
    sign_is_separate: bool,
    is_little_endian: bool,
    weights: Option<&'static [u8; 256]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Text,
    Zoned,
    Packed,
    Binary,
    Float,
}

impl SortKey {
    /// A key that compares character by character.
    #[must_use]
    pub const fn text(offset: usize, length: usize) -> Self {
        Self::new(offset, length, Kind::Text)
    }

    /// A DISPLAY number. The length includes a separate sign.
    #[must_use]
    pub const fn zoned(offset: usize, length: usize) -> Self {
        Self::new(offset, length, Kind::Zoned)
    }

    /// A packed decimal number, with its sign in the last half-byte.
    #[must_use]
    pub const fn packed(offset: usize, length: usize) -> Self {
        Self::new(offset, length, Kind::Packed)
    }

    /// A binary number, with its most significant byte first.
    #[must_use]
    pub const fn binary(offset: usize, length: usize) -> Self {
        Self::new(offset, length, Kind::Binary)
    }

    /// An IEEE 754 number, with its least significant byte first.
    #[must_use]
    pub const fn float(offset: usize, length: usize) -> Self {
        Self::new(offset, length, Kind::Float).little_endian()
    }

    const fn new(offset: usize, length: usize, kind: Kind) -> Self {
        Self {
            offset,
            length,
            kind,
            is_descending: false,
            is_signed: false,
            sign_leads: false,
            sign_is_separate: false,
            is_little_endian: false,
            weights: None,
        }
    }

    /// Puts the highest first.
    #[must_use]
    pub const fn descending(self) -> Self {
        Self { is_descending: true, ..self }
    }

    /// Orders text by the weight of each character.
    #[must_use]
    pub const fn collated(self, weights: &'static [u8; 256]) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// Gives a binary number a sign, or a DISPLAY number a sign on its last digit.
    #[must_use]
    pub const fn signed(self) -> Self {
        Self { is_signed: true, ..self }
    }

    /// SIGN LEADING.
    #[must_use]
    pub const fn leading(self) -> Self {
        Self { sign_leads: true, ..self.signed() }
    }

    /// SIGN SEPARATE.
    #[must_use]
    pub const fn separate(self) -> Self {
        Self { sign_is_separate: true, ..self.signed() }
    }

    /// Puts the least significant byte of a binary number first.
    #[must_use]
    pub const fn little_endian(self) -> Self {
        Self { is_little_endian: true, ..self }
    }

    pub(super) fn end(&self) -> usize {
        if self.length == 0 { 0 } else { self.offset + self.length }
    }

    /// The length of the normal form.
    #[inline]
    pub(super) fn width(&self) -> usize {
        match self.kind {
            Kind::Zoned if self.is_signed => {
                (self.length - usize::from(self.sign_is_separate)) / 2 + 1
            }
            Kind::Zoned => self.length.div_ceil(2),
            _ => self.length,
        }
    }

    /// Fills `normal`, which is `width` long, from a record that reaches to `end`.
    #[inline]
    pub(super) fn normalise(&self, record: &[u8], normal: &mut [u8]) {
        let field = &record[self.offset..][..self.length];
        match (self.kind, self.weights) {
            (Kind::Text, None) => normal.copy_from_slice(field),
            (Kind::Text, Some(weights)) => {
                normal.iter_mut().zip(field).for_each(|(to, &c)| *to = weights[usize::from(c)]);
            }
            (Kind::Zoned, _) => self.normalise_zoned(field, normal),
            (Kind::Packed, _) => {
                let mut carried = 0;
                for (to, byte) in normal.iter_mut().zip(field) {
                    *to = (carried << 4) | (byte >> 4);
                    carried = byte & 0x0F;
                }
                add_sign(normal, matches!(carried, 0x0D | 0x0B), 0x10);
            }
            (Kind::Binary | Kind::Float, _) => {
                normal.copy_from_slice(field);
                if self.is_little_endian {
                    normal.reverse();
                }
                if self.kind == Kind::Float {
                    let is_negative = normal[0] >= 0x80;
                    normal[0] &= 0x7F;
                    add_sign(normal, is_negative, 0x80);
                } else if self.is_signed {
                    normal[0] ^= 0x80;
                }
            }
        }
        if self.is_descending {
            normal.iter_mut().for_each(|byte| *byte = !*byte);
        }
    }

    /// Packs the digits two to a byte, after half a byte or more for the sign.
    #[inline]
    fn normalise_zoned(&self, field: &[u8], normal: &mut [u8]) {
        let last = field.len() - 1;
        let (digits, is_negative) = match (self.sign_is_separate, self.sign_leads) {
            (true, true) => (&field[1..], field[0] == b'-'),
            (true, false) => (&field[..last], field[last] == b'-'),
            (false, true) => (field, field[0] & 0x40 != 0),
            (false, false) => (field, field[last] & 0x40 != 0),
        };
        let (odd, pairs) = digits.as_rchunks();
        normal[0] = odd.first().map_or(0, |digit| digit & 0x0F);
        for (to, [high, low]) in normal.iter_mut().rev().zip(pairs.iter().rev()) {
            *to = (high << 4) | (low & 0x0F);
        }
        if self.is_signed {
            add_sign(normal, is_negative, 0x10);
        }
    }
}

/// Turns a magnitude that leaves the bit `plus` free into a signed value. Zero has no sign.
#[inline]
fn add_sign(magnitude: &mut [u8], is_negative: bool, plus: u8) {
    if is_negative && magnitude.iter().any(|&byte| byte != 0) {
        magnitude.iter_mut().for_each(|byte| *byte = !*byte);
        magnitude[0] &= plus - 1;
    } else {
        magnitude[0] |= plus;
    }
}
