//! Export and import of BASIC-formatted files, as a line of text for each record.

use std::fmt::Write;
use std::fs;
use std::io::Read;
use std::path::Path;

use rekindle_base::source::Sources;
use rekindle_runtime::basic::tools::{Contents, Stored};
use rekindle_runtime::basic::{Real, real};

use crate::application::counted;
use crate::failure::{Result, cannot};

const TITLE: &str = "HP BASIC FILE";
const VERSION: &str = "1";

/// Gives a line for the user, or `None` for a file of another kind.
pub(super) fn export(path: &Path, flat: &Path) -> Result<Option<String>> {
    let Some(Contents { words, records }) = Contents::read(path).map_err(cannot("read", path))?
    else {
        return Ok(None);
    };
    let mut text = format!("{TITLE} {VERSION}: {} RECORDS OF {words} WORDS\n", records.len());
    for (items, number) in
        records.iter().zip(1..).filter(|(items, _)| **items != [Stored::EndOfFile])
    {
        let items: Vec<String> = items.iter().map(written).collect();
        let _ = writeln!(text, "{}", format!("{number}: {}", items.join(",")).trim_end());
    }
    fs::write(flat, text).map_err(cannot("write", flat))?;
    Ok(Some(format!("Exported {}", counted(records.len(), "record"))))
}

fn written(item: &Stored) -> String {
    match item {
        Stored::EndOfFile => "END".to_owned(),
        Stored::Number(number) => shortest(*number),
        Stored::Text(bytes) if bytes.is_empty() => "\"\"".to_owned(),
        Stored::Text(bytes) => {
            let is_plain = |byte: &u8| (b' '..=b'~').contains(byte) && *byte != b'"';
            let piece = |run: &[u8]| match run {
                [code] if !is_plain(code) => format!("'{code}"),
                _ => format!("\"{}\"", String::from_utf8_lossy(run)),
            };
            bytes.chunk_by(|a, b| is_plain(a) && is_plain(b)).map(piece).collect()
        }
    }
}

/// The fewest digits that read back as the same number.
fn shortest(number: Real) -> String {
    let exact = number.get().unwrap_or_default();
    let mut candidates =
        (0..9).filter_map(|places| format!("{exact:.places$e}").parse::<f64>().ok());
    let value = candidates.find(|&value| real(value).get() == number.get()).unwrap_or(exact);
    if value == 0.0 || (1e-6..1e9).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:E}")
    }
}

/// Whether a file starts with the title, in any of the encodings that sources may have.
pub(super) fn is_export(flat: &Path) -> bool {
    let mut start = Vec::new();
    let _ = fs::File::open(flat).and_then(|file| file.take(200).read_to_end(&mut start));
    start.retain(|byte| byte.is_ascii_alphabetic());
    start.to_ascii_uppercase().starts_with(TITLE.replace(' ', "").as_bytes())
}

pub(super) fn import(flat: &Path, path: &Path) -> Result<String> {
    let mut sources = Sources::default();
    let file = crate::console::read(&mut sources, flat)?;
    let mut lines = sources[file].text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
    let placed =
        |number: usize| move |cause: String| format!("{}:{number}: {cause}", flat.display());
    let (title, number) = lines.next().unwrap_or_default();
    let mut contents = empty_file(title).map_err(placed(number))?;
    let mut last = 0;
    for (line, number) in lines {
        let (record, items) = record(line).map_err(placed(number))?;
        let count = contents.records.len();
        if record <= last || record > count {
            return Err(placed(number)(format!(
                "record {record} is out of order, or past {count}"
            ))
            .into());
        }
        (contents.records[record - 1], last) = (items, record);
    }
    let bytes = contents.bytes().map_err(|error| format!("{}: {error}", flat.display()))?;
    fs::write(path, bytes).map_err(cannot("write", path))?;
    Ok(format!("Imported {}", counted(contents.records.len(), "record")))
}

fn empty_file(title: &str) -> std::result::Result<Contents, String> {
    let numbers: Vec<&str> =
        title.split(|c: char| !c.is_ascii_digit()).filter(|n| !n.is_empty()).collect();
    match numbers[..] {
        [VERSION, records, words]
            if let (Ok(records), Ok(words)) = (records.parse::<u16>(), words.parse()) =>
        {
            Ok(Contents { words, records: vec![vec![Stored::EndOfFile]; records.into()] })
        }
        _ => Err(format!("expected a title like `{TITLE} {VERSION}: 10 RECORDS OF 256 WORDS`")),
    }
}

fn record(line: &str) -> std::result::Result<(usize, Vec<Stored>), String> {
    let numbered =
        line.split_once(':').and_then(|(number, rest)| Some((number.trim().parse().ok()?, rest)));
    let (number, mut rest) = numbered.ok_or("expected a record's number and a colon")?;
    let mut items = Vec::new();
    while !rest.trim().is_empty() {
        if items.last() == Some(&Stored::EndOfFile) {
            return Err("nothing can follow END in a record".to_owned());
        }
        items.push(item(&mut rest)?);
        rest = rest.trim_start();
        rest = rest
            .strip_prefix(',')
            .or(rest.is_empty().then_some(""))
            .ok_or("expected a comma between items")?;
    }
    Ok((number, items))
}

fn item(rest: &mut &str) -> std::result::Result<Stored, String> {
    *rest = rest.trim_start();
    if !rest.starts_with(['"', '\'']) {
        let word;
        (word, *rest) = rest.split_at(rest.find(',').unwrap_or(rest.len()));
        return match (word.trim(), word.trim().parse::<f64>()) {
            (_, Ok(number)) if number.abs() < 1.701_412e38 => Ok(Stored::Number(real(number))),
            (word, _) if word.eq_ignore_ascii_case("END") => Ok(Stored::EndOfFile),
            (word, _) => Err(format!("`{word}` is not a number in range, a quoted string or END")),
        };
    }
    let mut text = Vec::new();
    loop {
        if let Some(quoted) = rest.strip_prefix('"') {
            let piece;
            (piece, *rest) = quoted.split_once('"').ok_or("a string has no closing quote")?;
            text.extend_from_slice(piece.as_bytes());
            if rest.starts_with('"') {
                return Err("a quote within a string is written '34".to_owned());
            }
        } else if let Some(code) = rest.strip_prefix('\'') {
            *rest = code.trim_start_matches(|digit: char| digit.is_ascii_digit());
            text.push(
                code[..code.len() - rest.len()]
                    .parse()
                    .map_err(|_| "a character code is from 0 to 255")?,
            );
        } else if text.len() > 255 {
            return Err("a string holds at most 255 characters".to_owned());
        } else {
            return Ok(Stored::Text(text));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_record_reads_back_as_it_was_written() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..2000 {
            let number = real((random.f64() - 0.5) * 2_f64.powi(random.i32(-128..128)));
            let text = (0..random.usize(..8)).map(|_| random.u8(..)).collect();
            let items = vec![Stored::Number(number), Stored::Text(text), Stored::EndOfFile];
            let line: Vec<String> = items.iter().map(written).collect();
            assert_eq!(record(&format!("7: {}", line.join(","))), Ok((7, items)));
        }
    }
}
