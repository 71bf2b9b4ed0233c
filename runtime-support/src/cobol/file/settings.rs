//! What the user chooses through the environment: where a file is, its format, and memory.

use std::fmt;
use std::path::{Path, PathBuf};

use super::status::{Attempt, Failure, Status};
use crate::Host;
use crate::cobol::gnucobol;
use crate::encoding::CodePage;
use crate::host::files::Allocation;

/// Where a file is, by GnuCOBOL's rules for mapping its name.
pub(in crate::cobol) fn mapped_path(host: &Host, name: &str) -> PathBuf {
    let has_folder = name.contains(['/', '\\']);
    let mut parts = Vec::new();
    for (index, part) in name.split(['/', '\\']).enumerate() {
        let variable = part.strip_prefix('$').or((index == 0).then_some(part));
        match variable.and_then(|variable| redirection(host, variable)) {
            Some(value) => parts.push(value),
            None if index == 0 && has_folder && part.starts_with('$') => {}
            None => parts.push(part.to_owned()),
        }
    }
    let folder = host.variable("COB_FILE_PATH").unwrap_or_default();
    Path::new(&folder).join(parts.join("/"))
}

/// `name` without a CP/M drive.
pub(super) fn without_drive(name: &str) -> &str {
    let has_drive = matches!(name.as_bytes(), [b'A'..=b'P' | b'a'..=b'p', b':', ..]);
    if has_drive { &name[2..] } else { name }
}

fn redirection(host: &Host, name: &str) -> Option<String> {
    if name.is_empty() || name.starts_with(|c: char| c.is_ascii_digit() || "-.".contains(c)) {
        return None;
    }
    let plain = gnucobol::variable_name(host, name).replace('.', "_");
    [("DD_", name), ("dd_", name), ("DD_", &plain), ("dd_", &plain), ("", &plain)]
        .iter()
        .find_map(|(prefix, name)| host.variable(&format!("{prefix}{name}")))
        .filter(|value| !value.is_empty())
}

/// How a sequential file differs from what the program declares.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Format {
    pub(super) code_page: Option<CodePage>,
    /// Signs are the characters that EBCDIC's overpunches become in ASCII: `{`, `A` to `R`, `}`.
    pub(super) has_overpunch: bool,
    pub(super) boundary: Option<Boundary>,
}

/// What parts one record from the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Boundary {
    Fixed,
    Lines,
    RecordDescriptors,
    BlockDescriptors,
}

impl Format {
    pub(super) fn of(host: &Host, name: &str) -> Attempt<Self> {
        let variables = [format_variable(name), "REKINDLE_FORMAT".to_owned()];
        // The console is no data file, so the setting for all files passes it by.
        let variables = &variables[..if name == Allocation::STANDARD_OUTPUT { 1 } else { 2 }];
        let setting = variables.iter().find_map(|name| Some((name, host.variable(name)?)));
        let mut format = Self::default();
        let Some((variable, words)) = setting else { return Ok(format) };
        for word in words.to_ascii_lowercase().split([',', ' ']) {
            match word {
                "" | "ascii" => {}
                "cp037" | "cp1140" => format.code_page = Some(CodePage::Cp037),
                "cp500" => format.code_page = Some(CodePage::Cp500),
                "cp1047" => format.code_page = Some(CodePage::Cp1047),
                "overpunch" => format.has_overpunch = true,
                "fixed" => format.boundary = Some(Boundary::Fixed),
                "lines" => format.boundary = Some(Boundary::Lines),
                "rdw" => format.boundary = Some(Boundary::RecordDescriptors),
                "bdw" => format.boundary = Some(Boundary::BlockDescriptors),
                _ => {
                    let cause = format!(
                        "{variable} holds {word:?}, which is none of ascii, cp037, cp500, cp1047, \
                         cp1140, overpunch, fixed, lines, rdw and bdw"
                    );
                    return Err(Failure::because(Status::PERMANENT_ERROR, cause));
                }
            }
        }
        Ok(format)
    }
}

/// The words of the setting, leaving out the code page, which a text transfer has dealt with.
impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let boundary = self.boundary.map(|boundary| match boundary {
            Boundary::Fixed => "fixed",
            Boundary::Lines => "lines",
            Boundary::RecordDescriptors => "rdw",
            Boundary::BlockDescriptors => "bdw",
        });
        let words = [boundary, self.has_overpunch.then_some("overpunch")];
        f.write_str(&words.into_iter().flatten().collect::<Vec<_>>().join(","))
    }
}

/// The environment variable that gives the format of the file assigned to `name`.
pub(super) fn format_variable(name: &str) -> String {
    let name = name.rsplit(['/', '\\']).next().unwrap_or(name);
    let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    format!("REKINDLE_FORMAT_{}", name.to_ascii_uppercase())
}

/// A number of bytes, which may be written with K, M or G.
pub(super) fn memory(host: &Host, variable: &str, default: usize) -> Attempt<usize> {
    let Some(text) = host.variable(variable) else { return Ok(default) };
    let upper = text.trim().to_ascii_uppercase();
    let size = upper.strip_suffix('B').unwrap_or(&upper);
    let (digits, unit) = [('K', 1 << 10), ('M', 1 << 20), ('G', 1 << 30)]
        .iter()
        .find_map(|&(letter, unit)| Some((size.strip_suffix(letter)?, unit)))
        .unwrap_or((size, 1));
    let bytes = digits.trim().parse::<usize>().ok().map(|count| count.saturating_mul(unit));
    bytes.filter(|&bytes| bytes >= 16 << 10).ok_or_else(|| {
        let cause = format!("{variable} is {text:?}, not a size of at least 16K such as 64M or 2G");
        Failure::because(Status::PERMANENT_ERROR, cause)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_map_as_in_gnucobol() {
        for (name, variable, value, expected) in [
            ("A", "A", "x", "x"),
            ("A", "A", "", "A"),
            ("$A", "dd_A", "x", "x"),
            ("$A", "B", "x", "$A"),
            ("A/f", "A", "sub", "sub/f"),
            ("$A/f", "B", "sub", "f"),
            ("sub/$A", "A", "y", "sub/y"),
            ("sub\\A", "A", "y", "sub/A"),
            ("a.b", "DD_a_b", "x", "x"),
            ("a.b", "DD_a.b", "x", "x"),
            ("a-b", "DD_a_b", "x", "a-b"),
            ("1A", "DD_1A", "x", "1A"),
            ("f", "COB_FILE_PATH", "base", "base/f"),
            ("/f", "COB_FILE_PATH", "base", "/f"),
        ] {
            let host = Host::captured().with_variable(variable, value);
            assert_eq!(mapped_path(&host, name), PathBuf::from(expected), "{name}");
        }
    }

    #[test]
    fn sizes_take_a_unit_and_refuse_nonsense() {
        let size = |text| memory(&Host::captured().with_variable("M", text), "M", 0).ok();
        assert_eq!(size("64m"), Some(64 << 20));
        assert_eq!(size("1 GB"), Some(1 << 30));
        assert_eq!(size("20000"), Some(20000));
        assert_eq!([size("64"), size("lots")], [None, None]);
    }
}
