//! Splits the arguments of commands.
//!
//! The translator does this ahead of time where it can, and the runtime where a variable may
//! bring delimiters of its own. Both use this module, so they agree. It is not a stable interface.

use super::{Markers, Pattern};

/// The characters that have a meaning between a delimiter's occurrences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wildcards {
    pub any_run: char,
    line_end: char,
    pub any_character: char,
}

impl Wildcards {
    /// They are the three characters that follow the delimiter in ASCII.
    fn of(delimiter: char) -> Option<Self> {
        let code = u8::try_from(delimiter).ok().filter(|code| *code < b'}')?;
        let [any_run, line_end, any_character] = [1, 2, 3].map(|step| char::from(code + step));
        (!matches!(delimiter, '/' | '!')).then_some(Self { any_run, line_end, any_character })
    }
}

/// What stands between two delimiters, with its line ends in place.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Field {
    pub text: String,
    /// Set only if the text uses one that matches.
    pub wildcards: Option<Wildcards>,
}

impl Field {
    fn new(text: &str, delimiter: char) -> Self {
        let Some(wildcards) = Wildcards::of(delimiter) else {
            return Self { text: text.to_owned(), wildcards: None };
        };
        let is_wild = text.contains([wildcards.any_run, wildcards.any_character]);
        let text = text.replace(wildcards.line_end, "\n");
        Self { text, wildcards: is_wild.then_some(wildcards) }
    }

    pub(super) fn pattern(&self) -> Pattern<'_> {
        match self.wildcards {
            Some(wild) => Pattern::with_wildcards(&self.text, wild.any_run, wild.any_character),
            None => Pattern::from(&self.text),
        }
    }
}

/// The argument of `F`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Find {
    pub sought: Field,
    pub replacement: Option<String>,
    pub options: String,
}

impl Find {
    /// Gives `None` for an argument that is blank.
    #[must_use]
    pub fn split(argument: &str) -> Option<Self> {
        let mut letters = argument.trim_start().chars();
        let delimiter = letters.next()?;
        let mut fields = letters.as_str().split(delimiter);
        let sought = Field::new(fields.next()?, delimiter);
        let (replacement, options) = (fields.next(), fields.next());
        let replacement = replacement.filter(|text| options.is_some() || !text.trim().is_empty());
        let replacement = replacement.map(|text| Field::new(text, delimiter).text);
        Some(Self { sought, replacement, options: options.unwrap_or("").trim().into() })
    }

    /// Whether the argument asks for the last search again.
    #[must_use]
    pub fn repeats(argument: &str) -> bool {
        argument.trim() == "="
    }

    #[must_use]
    pub fn replaces_all(&self) -> bool {
        self.options.eq_ignore_ascii_case("A")
    }
}

/// The argument of `L`, `LS` or `S`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Transfer {
    pub name: String,
    pub delimiter: Option<char>,
    pub first: Field,
    pub last: Field,
    pub options: String,
    /// The argument ended with a backslash (`L`: only display) or a plus sign (`S`: append).
    pub has_suffix: bool,
}

impl Transfer {
    #[must_use]
    pub fn of_load(argument: &str) -> Self {
        Self::split(argument, '\\')
    }

    #[must_use]
    pub fn of_save(argument: &str) -> Self {
        Self::split(argument, '+')
    }

    /// Whether `letter` can end a file's name and start the markers.
    fn can_delimit(letter: char) -> bool {
        letter.is_ascii_punctuation() && !"./_-:\\".contains(letter)
    }

    fn split(argument: &str, suffix: char) -> Self {
        let whole = argument.trim();
        let argument = whole.strip_suffix(suffix).unwrap_or(whole);
        let has_suffix = argument.len() < whole.len();
        // A first `#` or `=` is the name. Other signs are part of a name unless they come again.
        let start = argument.char_indices().skip(1).find(|&(at, letter)| {
            Self::can_delimit(letter)
                && ("!<#".contains(letter) || argument[at + 1..].contains(letter))
        });
        let Some((at, delimiter)) = start else {
            return Self { name: argument.trim_end().to_owned(), has_suffix, ..Self::default() };
        };
        let mut fields = argument[at + 1..].split(delimiter);
        let first = Field::new(fields.next().unwrap_or(""), delimiter);
        let (last, options) = match (fields.next().unwrap_or(""), fields.next()) {
            (last, Some(options)) => (last, options),
            (options, None) if options.chars().all(|c| "AaNn ".contains(c)) => ("", options),
            (last, None) => (last, ""),
        };
        Self {
            name: argument[..at].trim_end().to_owned(),
            delimiter: Some(delimiter),
            first,
            last: Field::new(last, delimiter),
            options: options.trim().to_ascii_uppercase(),
            has_suffix,
        }
    }

    pub(super) fn markers(&self) -> Markers<'_> {
        let markers = Markers::new(self.first.pattern(), self.last.pattern());
        let markers = if self.options.contains('N') { markers.excluded() } else { markers };
        if self.options.contains('A') { markers.every() } else { markers }
    }
}

/// The delimiter and the two strings of `CS`.
#[must_use]
pub fn comparison(argument: &str) -> Option<(char, &str, &str)> {
    let mut letters = argument.trim_start().chars();
    let delimiter = letters.next()?;
    let mut fields = letters.as_str().split(delimiter);
    Some((delimiter, fields.next()?, fields.next().unwrap_or("")))
}

/// Splits a final `=$A` from an argument. The variable counts from 0.
#[must_use]
pub fn receiver(argument: &str) -> Option<(&str, usize)> {
    let (text, name) = argument.rsplit_once('=')?;
    let (variable @ 0..4, "") = leading_variable(name.trim())? else { return None };
    Some((text, variable))
}

/// The variable whose name starts `text`, and the rest. `$A` to `$D` are 0 to 3, and `(X)` to `(Z)`
/// are 4 to 6.
#[must_use]
pub fn leading_variable(text: &str) -> Option<(usize, &str)> {
    let (variable, length) = match text.as_bytes() {
        [b'$', name @ (b'A'..=b'D' | b'a'..=b'd'), ..] => (name.to_ascii_uppercase() - b'A', 2),
        [b'(', name @ (b'X'..=b'Z' | b'x'..=b'z'), b')', ..] => {
            (name.to_ascii_uppercase() - b'X' + 4, 3)
        }
        _ => return None,
    };
    Some((usize::from(variable), &text[length..]))
}

/// Copies `text`, letting `paste` write what stands for each variable.
pub fn substitute(mut text: &str, paste: impl Fn(usize, &mut String)) -> String {
    let mut pasted = String::new();
    while let Some(letter) = text.chars().next() {
        if let Some((variable, rest)) = leading_variable(text) {
            paste(variable, &mut pasted);
            text = rest;
        } else {
            pasted.push(letter);
            text = &text[letter.len_utf8()..];
        }
    }
    pasted
}

/// A leading `+` or `-`, and what follows it.
#[must_use]
pub fn signed(argument: &str) -> (Option<char>, &str) {
    let argument = argument.trim();
    match argument.strip_prefix(['+', '-']) {
        Some(rest) => (argument.chars().next(), rest.trim_start()),
        None => (None, argument),
    }
}

/// Splits a device's name such as `.D1` from the start of a path.
#[must_use]
pub fn drive(path: &str) -> Option<(&str, &str)> {
    let (device, rest) = path.split_once('/').unwrap_or((path, ""));
    let is_drive = matches!(device.as_bytes(), [b'.', b'D' | b'd', b'1'..=b'9']);
    (is_drive || device.eq_ignore_ascii_case(".profile")).then_some((device, rest))
}

/// What identifies a program for `DO`: its file's name in capitals, with no folder or `.WPL`.
#[must_use]
pub fn program_name(path: &str) -> String {
    let name = path.trim().rsplit('/').next().unwrap_or("").to_uppercase();
    name.strip_suffix(".WPL").unwrap_or(&name).to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pasted_delimiter_ends_the_replacement() {
        let find = Find::split("/(When)/3/4/85/A").unwrap();
        assert_eq!((find.replacement.as_deref(), find.replaces_all()), (Some("3"), false));
        assert_eq!(Find::split(" /gone/ ").unwrap().replacement, None);
        assert_eq!(Find::split("!gone!!!").unwrap().replacement.as_deref(), Some(""));
    }

    #[test]
    fn a_name_ends_at_the_first_delimiter() {
        let load = Transfer::of_load(" .D1/STOCK.LIST<nut,<><n");
        assert_eq!(
            [&load.name, &load.first.text, &load.last.text],
            [".D1/STOCK.LIST", "nut,", "\n"]
        );
        assert_eq!(load.options, "N");
        assert_eq!(Transfer::of_load("#!a!N").name, "#");
        assert_eq!(Transfer::of_load("#!a!N").last.text, "");
        assert_eq!(Transfer::of_load("notes (old).txt").delimiter, None);
        let save = Transfer::of_save("LOG#%#+ ");
        assert_eq!((&*save.name, &*save.first.text, save.has_suffix), ("LOG", "\n", true));
    }
}
