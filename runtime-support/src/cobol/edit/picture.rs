//! A picture string as a type.

/// The characters of a picture, padded with nulls.
pub type Symbols = [u8; 64];

/// A picture and the clauses that bear on it.
pub trait Picture: Copy + Send + Sync + 'static {
    /// The picture string.
    const SYMBOLS: Symbols;
    /// The clauses.
    const OPTIONS: Options;
}

/// A picture spelled in four words of sixteen characters, as a parameter cannot be a string.
#[derive(Clone, Copy, Debug)]
pub struct Spelled<const A: u128, const B: u128, const C: u128, const D: u128, const OPTIONS: u16>;

impl<const A: u128, const B: u128, const C: u128, const D: u128, const OPTIONS: u16> Picture
    for Spelled<A, B, C, D, OPTIONS>
{
    const SYMBOLS: Symbols = {
        let (mut symbols, mut at) = ([0; 64], 0);
        while at < symbols.len() {
            symbols[at] = ([A, B, C, D][at / 16] >> (at % 16 * 8)) as u8;
            at += 1;
        }
        symbols
    };
    const OPTIONS: Options = Options(OPTIONS);
}

/// The currency sign in the low byte, and flags above it.
#[derive(Clone, Copy, Debug)]
pub struct Options(pub u16);

impl Options {
    /// No clauses.
    pub const PLAIN: Self = Self(b'$' as u16);
    const DECIMAL_COMMA: u16 = 1 << 8;
    const BLANK_WHEN_ZERO: u16 = 1 << 9;

    /// DECIMAL-POINT IS COMMA.
    #[must_use]
    pub const fn decimal_comma(self) -> Self {
        Self(self.0 | Self::DECIMAL_COMMA)
    }

    /// BLANK WHEN ZERO.
    #[must_use]
    pub const fn blank_when_zero(self) -> Self {
        Self(self.0 | Self::BLANK_WHEN_ZERO)
    }

    /// CURRENCY SIGN.
    #[must_use]
    pub const fn currency(self, sign: u8) -> Self {
        Self(self.0 & 0xFF00 | sign as u16)
    }

    pub(super) const fn point(self) -> u8 {
        if self.0 & Self::DECIMAL_COMMA == 0 { b'.' } else { b',' }
    }

    pub(super) const fn currency_sign(self) -> u8 {
        self.0 as u8
    }

    pub(super) const fn is_blank_when_zero(self) -> bool {
        self.0 & Self::BLANK_WHEN_ZERO != 0
    }
}

/// Sixteen characters of `picture`.
#[must_use]
pub const fn word(picture: &str, number: usize) -> u128 {
    assert!(picture.len() <= size_of::<Symbols>(), "a picture has at most 64 characters");
    let (mut word, mut at) = (0, number * 16);
    while at < picture.len() && at / 16 == number {
        word |= (picture.as_bytes()[at] as u128) << (at % 16 * 8);
        at += 1;
    }
    word
}

/// How many characters a field with this picture has.
#[must_use]
pub const fn length(picture: &str) -> usize {
    let (mut rest, mut length) = (picture.as_bytes(), 0);
    while let Some((symbol, count)) = take_run(&mut rest) {
        if !matches!(symbol, b'V' | b'P' | b'S') {
            length += count;
        }
    }
    length
}

/// The symbol at each place of an alphanumeric picture.
pub(super) const fn expand<const N: usize>(mut picture: &[u8]) -> [u8; N] {
    let (mut symbols, mut at) = ([0; N], 0);
    while let Some((symbol, count)) = take_run(&mut picture) {
        let end = at + count;
        while at < end {
            symbols[at] = symbol;
            at += 1;
        }
    }
    symbols
}

/// Takes a symbol and its repeat count.
pub(super) const fn take_run(picture: &mut &[u8]) -> Option<(u8, usize)> {
    match *picture {
        [] | [0, ..] => None,
        [symbol, b'(', rest @ ..] => {
            let (mut rest, mut count) = (rest, 0);
            while let [digit @ b'0'..=b'9', after @ ..] = rest {
                (rest, count) = (after, count * 10 + (*digit - b'0') as usize);
            }
            let [b')', rest @ ..] = rest else { panic!("a repeat count must end with `)`") };
            *picture = rest;
            Some((*symbol, count))
        }
        [symbol, rest @ ..] => {
            *picture = rest;
            Some((*symbol, 1))
        }
    }
}
