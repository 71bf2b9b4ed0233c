//! Names the fields in which two records differ, and shows their values.

use rekindle_base::inventory::{Encoding, Field};

/// Longer text is shown only around its first difference.
const MOST_SHOWN: usize = 60;

/// A field's name, and its value in each record.
pub(super) type Difference = (String, [String; 2]);

pub(super) struct Record<'a> {
    pub stored: &'a [u8],
    /// The same bytes out of their code page, for the fields that are characters.
    pub text: Vec<u8>,
}

pub(super) fn differences(layouts: &[&Field], records: [&Record<'_>; 2]) -> Vec<Difference> {
    let is_exact = |layout: &Field| layout.size == records[0].stored.len();
    let layout =
        layouts.iter().rev().max_by_key(|layout| (fit(layout, 0, records[0]), is_exact(layout)));
    let mut found = Vec::new();
    layout.into_iter().for_each(|layout| descend(layout, 0, &[], records, &mut found));
    let covered = layout.map_or(0, |layout| layout.extent());
    let rests = records.map(|record| record.text.get(covered..).unwrap_or_default());
    if rests[0] != rests[1] {
        found.push((format!("from offset {covered}"), texts(rests)));
    } else if found.is_empty() {
        found
            .push(("its length".to_owned(), records.map(|record| record.stored.len().to_string())));
    }
    found
}

/// How well a layout suits a record: by having no number that is invalid there, and many fields.
fn fit(field: &Field, shift: usize, record: &Record<'_>) -> (isize, usize) {
    if field.children.is_empty() {
        let is_there = shift + field.offset < record.stored.len();
        let is_number = field.encoding != Encoding::Text && is_there;
        let is_invalid =
            is_number && number(field.encoding, &bytes_of(field, shift, record)).is_none();
        return (-isize::from(is_invalid), usize::from(is_there && field.name != "FILLER"));
    }
    let parts = views(field, shift, record).map(|(_, fit)| fit);
    parts.fold((0, 0), |sum, part| (sum.0 + part.0, sum.1 + part.1))
}

/// For each stretch of a group, the best of the fields that describe it.
fn views<'a>(
    group: &'a Field,
    shift: usize,
    record: &Record<'_>,
) -> impl Iterator<Item = ((&'a Field, &'a Field), (isize, usize))> {
    let bases = group.children.iter().enumerate().filter(|(_, child)| child.redefines.is_none());
    bases.map(move |(at, base)| {
        let others = group.children[at + 1..].iter().take_while(|other| other.redefines.is_some());
        let scored = others.map(|view| ((base, view), fit(view, shift, record)));
        scored.fold(((base, base), fit(base, shift, record)), |best, next| {
            if next.1 > best.1 { next } else { best }
        })
    })
}

/// `shift` is how far the enclosing tables' subscripts move the field.
fn descend(
    field: &Field,
    shift: usize,
    subscripts: &[usize],
    records: [&Record<'_>; 2],
    found: &mut Vec<Difference>,
) {
    let longest = records[0].stored.len().max(records[1].stored.len());
    for occurrence in 0..field.occurs.unwrap_or(1) {
        let shift = shift + occurrence * field.size;
        if shift + field.offset >= longest {
            return;
        }
        let values = records.map(|record| bytes_of(field, shift, record));
        if values[0] == values[1] {
            continue;
        }
        let subscripts = [subscripts, field.occurs.map(|_| occurrence + 1).as_slice()].concat();
        for ((base, view), _) in views(field, shift, records[0]) {
            // A view may be shorter than what it redefines.
            let rest = Field {
                offset: view.offset + view.extent(),
                size: base.extent().saturating_sub(view.extent()),
                ..Field::default()
            };
            let covers = bytes_of(&rest, shift, records[0]) == bytes_of(&rest, shift, records[1]);
            descend(if covers { view } else { base }, shift, &subscripts, records, found);
        }
        if field.children.is_empty() {
            found.push((
                title(field, shift, &subscripts),
                shown(field.encoding, [&values[0], &values[1]]),
            ));
        }
    }
}

fn title(field: &Field, shift: usize, subscripts: &[usize]) -> String {
    let list: Vec<String> = subscripts.iter().map(usize::to_string).collect();
    match &list[..] {
        _ if field.name == "FILLER" => format!("FILLER at offset {}", shift + field.offset),
        [] => field.name.clone(),
        _ => format!("{}({})", field.name, list.join(", ")),
    }
}

/// A short record reads as if padded with spaces.
fn bytes_of(field: &Field, shift: usize, record: &Record<'_>) -> Vec<u8> {
    let is_text = matches!(field.encoding, Encoding::Text | Encoding::Zoned { .. });
    let bytes = if is_text { &record.text } else { record.stored };
    let rest = bytes.get(shift + field.offset..).unwrap_or_default();
    rest.iter().copied().chain(std::iter::repeat(b' ')).take(field.size).collect()
}

fn shown(encoding: Encoding, values: [&[u8]; 2]) -> [String; 2] {
    let hex = |bytes: &[u8]| {
        format!("X\"{}\"", bytes.iter().map(|byte| format!("{byte:02X}")).collect::<String>())
    };
    let numbers = values.map(|bytes| number(encoding, bytes));
    match encoding {
        Encoding::Text => texts(values),
        _ => [0, 1].map(|side| match &numbers[side] {
            Some(number) if numbers[0] == numbers[1] => {
                format!("{number} as {}", hex(values[side]))
            }
            Some(number) => number.clone(),
            None if matches!(encoding, Encoding::Zoned { .. }) => texts(values)[side].clone(),
            None => hex(values[side]),
        }),
    }
}

/// Two texts in quotes, cut to the neighbourhood of their first difference.
pub(super) fn texts(values: [&[u8]; 2]) -> [String; 2] {
    let same = values[0].iter().zip(values[1]).take_while(|(a, b)| a == b).count();
    let is_long = values.iter().any(|value| value.len() > MOST_SHOWN);
    let start = if is_long { same.saturating_sub(MOST_SHOWN / 2) } else { 0 };
    values.map(|value| {
        let end = value.len().min(start + MOST_SHOWN);
        let dots = |is_cut: bool| if is_cut { "..." } else { "" };
        format!(
            "{}\"{}\"{}",
            dots(start > 0),
            value[start..end].escape_ascii(),
            dots(end < value.len())
        )
    })
}

/// A number in decimal, if the bytes are a valid one.
fn number(encoding: Encoding, bytes: &[u8]) -> Option<String> {
    let (digits, is_negative, scale): (String, bool, i32) = match encoding {
        Encoding::Text => return None,
        Encoding::Float => {
            let single = bytes.try_into().map(|bytes| f32::from_ne_bytes(bytes).to_string());
            return single
                .ok()
                .or_else(|| Some(f64::from_ne_bytes(bytes.try_into().ok()?).to_string()));
        }
        Encoding::Zoned { scale } => {
            let (mut digits, mut is_negative) = (String::new(), false);
            for (at, &byte) in bytes.iter().enumerate() {
                let (digit, is_minus) = match byte {
                    b'0'..=b'9' => (Some(byte), false),
                    _ if at != 0 && at != bytes.len() - 1 => return None,
                    b'+' | b'-' => (None, byte == b'-'),
                    b'p'..=b'y' => (Some(byte - b'p' + b'0'), true),
                    b'{' | b'}' => (Some(b'0'), byte == b'}'),
                    b'A'..=b'I' => (Some(byte - b'A' + b'1'), false),
                    b'J'..=b'R' => (Some(byte - b'J' + b'1'), true),
                    _ => return None,
                };
                digits.extend(digit.map(char::from));
                is_negative |= is_minus;
            }
            (digits, is_negative, scale)
        }
        Encoding::Packed { scale, has_sign } => {
            let mut nibbles: Vec<u8> =
                bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]).collect();
            let sign = if has_sign { nibbles.pop().filter(|&sign| sign > 9)? } else { 0xF };
            let digits = nibbles.iter().map(|&nibble| char::from_digit(nibble.into(), 10));
            (digits.collect::<Option<_>>()?, matches!(sign, 0xB | 0xD), scale)
        }
        Encoding::Binary { scale, is_signed, is_native } => {
            let mut bytes = bytes.to_vec();
            if is_native && cfg!(target_endian = "little") {
                bytes.reverse();
            }
            let start = -i128::from(is_signed && *bytes.first()? >= 0x80);
            let value = bytes.iter().fold(start, |value, &byte| value << 8 | i128::from(byte));
            (value.unsigned_abs().to_string(), value < 0, scale)
        }
    };
    let (places, digits) = (scale.max(0) as usize, digits + &"0".repeat((-scale).max(0) as usize));
    let digits = format!("{:0>width$}", digits.trim_start_matches('0'), width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    Some(format!(
        "{}{whole}{}{fraction}",
        if is_negative { "-" } else { "" },
        if places > 0 { "." } else { "" }
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_show_in_decimal_and_invalid_ones_do_not() {
        let shown = |encoding, bytes: &[u8]| number(encoding, bytes).unwrap_or_default();
        assert_eq!(shown(Encoding::Zoned { scale: 2 }, b"0012u"), "-1.25");
        assert_eq!(shown(Encoding::Zoned { scale: -2 }, b"+012"), "1200");
        assert_eq!(shown(Encoding::Zoned { scale: 0 }, b"1 2"), "");
        assert_eq!(shown(Encoding::Packed { scale: 4, has_sign: true }, b"\x01\x2D"), "-0.0012");
        assert_eq!(shown(Encoding::Packed { scale: 0, has_sign: true }, b"\x20\x20"), "");
        let binary = Encoding::Binary { scale: 1, is_signed: true, is_native: false };
        assert_eq!(shown(binary, b"\xFF\xFE"), "-0.2");
    }
}
