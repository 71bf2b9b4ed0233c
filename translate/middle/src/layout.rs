//! How the fields of legacy records hold their values.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Group,
    Text {
        is_alphabetic: bool,
        is_justified: bool,
    },
    EditedText {
        picture: String,
    },
    EditedNumber {
        picture: String,
        digits: u32,
        scale: i32,
        is_blank_when_zero: bool,
    },
    Number(Number),
    /// A position in a table, which has no bytes to be seen.
    IndexName,
    Pointer,
    /// A parameter that takes its length from the argument.
    AnyLength,
}

impl Kind {
    pub const TEXT: Self = Self::Text { is_alphabetic: false, is_justified: false };

    pub fn is_numeric(&self) -> bool {
        matches!(self, Self::Number(_) | Self::IndexName)
    }

    pub fn is_integer(&self) -> bool {
        let Self::Number(number) = self else { return *self == Self::IndexName };
        number.scale <= 0 && !number.is_float()
    }

    pub fn is_zoned(&self) -> bool {
        matches!(self, Self::Number(Number { representation: Representation::Zoned { .. }, .. }))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number {
    pub digits: u32,
    pub scale: i32,
    pub is_signed: bool,
    pub representation: Representation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Representation {
    Zoned {
        is_leading: bool,
        is_separate: bool,
    },
    Packed,
    /// With no room for a sign.
    UnsignedPacked,
    Binary,
    /// In the machine's order of bytes, and not cut to its digits.
    NativeBinary,
    /// In as few bytes as will do.
    Compact,
    /// One of the machine's own.
    Integer {
        bytes: u8,
    },
    Float {
        bytes: u8,
    },
}

impl Number {
    pub fn is_float(self) -> bool {
        matches!(self.representation, Representation::Float { .. })
    }

    /// Whether a scaled `i64` behaves the same for as long as nothing sees the bytes.
    pub fn can_be_native(self) -> bool {
        use Representation::{Binary, Packed, Zoned};
        self.digits <= 18
            && matches!(self.representation, Packed | Binary | Zoned { is_separate: false, .. })
    }

    /// The most digits that its value can have, whatever its bytes hold.
    pub fn capacity(self) -> u32 {
        if !matches!(self.representation, Representation::Binary | Representation::NativeBinary) {
            return self.digits + 1;
        }
        match self.digits {
            0..=2 => 3,
            3..=4 => 5,
            5..=9 => 10,
            _ => 20,
        }
    }
}
