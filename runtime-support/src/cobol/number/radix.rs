//! Powers of ten, and conversion between integers and decimal digits, eight at a time.

const POWERS: [i128; 39] = {
    let mut powers = [1; 39];
    let mut at = 1;
    while at < powers.len() {
        powers[at] = powers[at - 1] * 10;
        at += 1;
    }
    powers
};

const ZEROS: u64 = u64::from_ne_bytes([b'0'; 8]);
const LOW_NIBBLES: u64 = u64::from_ne_bytes([0x0F; 8]);
const EIGHT_DIGITS: u64 = 100_000_000;

/// `10^exponent`, for an exponent from 0 to 38.
#[inline]
pub const fn power(exponent: i32) -> i128 {
    let powers = &POWERS;
    powers[if exponent as u32 > 38 { 38 } else { exponent as usize }]
}

/// `10^exponent`, for an exponent from 0 to 18.
#[inline]
pub const fn small_power(exponent: i32) -> i64 {
    power(exponent) as i64
}

/// How many digits `number` has, given that they are at most `most`. Zero has none.
#[inline]
pub fn count(number: u128, most: usize) -> usize {
    let bits = if most <= 18 {
        64 - (number as u64).leading_zeros()
    } else {
        128 - number.leading_zeros()
    };
    // 1233 / 4096 is close enough to the logarithm of two to be right or one short.
    let guess = ((bits * 1233) >> 12) as i32;
    guess as usize + (number >= power(guess) as u128) as usize
}

/// The number written in `N` digits, of which only the low half of each byte counts.
#[inline]
pub fn read<const N: usize>(digits: &[u8]) -> u128 {
    if N <= 8 {
        read_eight(&digits[..N]) as u128
    } else if N <= 16 {
        let (high, low) = digits[..N].split_at(N - 8);
        (read_eight(high) * EIGHT_DIGITS + read_eight(low)) as u128
    } else if N <= 18 {
        (read_many(digits) as u64 & (u64::MAX >> 3)) as u128
    } else {
        read_many(digits)
    }
}

/// [`read`] for up to 38 digits.
pub fn read_many(digits: &[u8]) -> u128 {
    let (high, low) = digits.as_rchunks::<8>();
    let high = high.iter().fold(0, |sum, digit| sum * 10 + u64::from(digit & 0x0F));
    low.iter().fold(u128::from(high), |sum, eight| {
        sum * u128::from(EIGHT_DIGITS) + u128::from(read_eight(eight))
    })
}

#[inline]
fn read_eight(digits: &[u8]) -> u64 {
    match *digits {
        [only] => (only & 0x0F) as u64,
        [tens, ones] => (tens & 0x0F) as u64 * 10 + (ones & 0x0F) as u64,
        [a, b, c] => (a & 0x0F) as u64 * 100 + (b & 0x0F) as u64 * 10 + (c & 0x0F) as u64,
        [] => 0,
        [_, _, _, _, ..] => {
            // The two halves overlap unless there are eight digits.
            let half =
                |bytes: Option<&[u8; 4]>| bytes.map_or(0, |it| u32::from_le_bytes(*it) as u64);
            let first = half(digits.first_chunk()) << (64 - 8 * digits.len());
            let ones = (first | half(digits.last_chunk()) << 32) & LOW_NIBBLES;
            let pairs = (ones.wrapping_mul((10 << 8) + 1) >> 8) & 0x00FF_00FF_00FF_00FF;
            let fours = (pairs.wrapping_mul((100 << 16) + 1) >> 16) & 0x0000_FFFF_0000_FFFF;
            fours.wrapping_mul((10_000 << 32) + 1) >> 32
        }
    }
}

/// Fills `digits` with `number`, which must have no more digits than that.
#[inline]
pub fn write(digits: &mut [u8], number: u128) {
    let length = digits.len();
    if length <= 8 {
        write_eight(digits, number as u32);
    } else if length <= 16 {
        let (high, low) = digits.split_at_mut(length - 8);
        write_eight(high, (number as u64 / EIGHT_DIGITS) as u32);
        write_eight(low, (number as u64 % EIGHT_DIGITS) as u32);
    } else {
        write_many(digits, number);
    }
}

/// Fills `digits` with the low digits of `number`.
pub fn write_many(digits: &mut [u8], mut number: u128) {
    for eight in digits.rchunks_mut(8) {
        let high = match u64::try_from(number) {
            Ok(small) => u128::from(small / EIGHT_DIGITS),
            Err(_) => number / u128::from(EIGHT_DIGITS),
        };
        let all = spread((number - high * u128::from(EIGHT_DIGITS)) as u32) | ZEROS;
        eight.copy_from_slice(&all.to_le_bytes()[8 - eight.len()..]);
        number = high;
    }
}

#[inline]
fn write_eight(digits: &mut [u8], number: u32) {
    match digits {
        [only] => *only = b'0' | number as u8,
        [tens, ones] => (*tens, *ones) = (b'0' | (number as u8 / 10), b'0' | (number as u8 % 10)),
        _ => digits.copy_from_slice(&(spread(number) | ZEROS).to_le_bytes()[8 - digits.len()..]),
    }
}

/// The eight digits of `number`, one to a byte, with the first in the lowest.
#[inline]
fn spread(number: u32) -> u64 {
    let fours = (number / 10_000) as u64 | ((number % 10_000) as u64) << 32;
    let high_pairs = ((fours * 10_486) >> 20) & 0x0000_007F_0000_007F;
    let pairs = high_pairs | (fours - high_pairs * 100) << 16;
    let tens = ((pairs * 103) >> 10) & 0x000F_000F_000F_000F;
    tens | (pairs - tens * 10) << 8
}

/// The number whose `count` digits, at most 16, are the nibbles of `nibbles`.
#[inline]
pub fn from_nibbles(nibbles: u64, count: usize) -> u64 {
    let pairs = nibbles - ((nibbles >> 4) & LOW_NIBBLES) * (0x10 - 10);
    if count <= 2 {
        return pairs & 0xFF;
    }
    let fours = pairs - ((pairs >> 8) & 0x00FF_00FF_00FF_00FF) * (0x100 - 100);
    if count <= 4 {
        return fours & 0xFFFF;
    }
    let eights = fours - ((fours >> 16) & 0x0000_FFFF_0000_FFFF) * (0x1_0000 - 10_000);
    if count <= 8 {
        return eights & 0xFFFF_FFFF;
    }
    (eights & 0xFFFF_FFFF) + (eights >> 32) * EIGHT_DIGITS
}

/// The `count` digits of `number`, at most 16, as nibbles.
#[inline]
pub fn to_nibbles(number: u64, count: usize) -> u64 {
    static THREE_NIBBLES: [u16; 1024] = {
        let (mut table, mut at) = ([0; 1024], 0);
        while at < 1000 {
            table[at] = ((at / 100) << 8 | (at / 10 % 10) << 4 | (at % 10)) as u16;
            at += 1;
        }
        table
    };
    // No group waits for another's division.
    let above =
        |place: usize| if place < count { number / small_power(place as i32) as u64 } else { 0 };
    let group = |place: usize| {
        let three = (above(place) - above(place + 3) * 1000) as usize % 1024;
        if place < count { u64::from(THREE_NIBBLES[three]) << (4 * place) } else { 0 }
    };
    group(0) | group(3) | group(6) | group(9) | group(12) | group(15)
}
