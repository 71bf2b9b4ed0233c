//! The identifiers of one scope, and how a name in the source becomes one.

use std::collections::HashMap;

use syn::Ident;

use crate::build::ident;

/// Keywords, and the names that clippy refuses for a variable.
const NOT_VALUES: &str = "abstract as async await become box break const continue crate do dyn \
    else enum extern false final fn for gen if impl in let loop macro match mod move mut override \
    priv pub ref return self static struct super trait true try type typeof unsafe unsized use \
    virtual where while yield foo baz quux";

/// Methods that clippy takes for a standard trait's, or expects to have another receiver.
const NOT_METHODS: &str = "add bitand bitor bitxor borrow borrow_mut clone cmp default deref \
    deref_mut div drop eq extend fmt hash index index_mut into len mul ne neg new next not rem shl shr sub \
    try_into";
const NOT_METHOD_PREFIXES: [&str; 4] = ["as_", "from_", "into_", "to_"];

/// The prelude's types, traits and variants, and the runtime's.
const NOT_TYPES: &str = "AsMut AsRef Box Clone Copy Debug Default Drop Eq Err From Into Iterator \
    None Ok Option Ord Ordering PartialEq PartialOrd Result Self Send Sized Some String Sync Vec \
    Fault Host Instance Resume Stop";

/// The identifiers that are taken in one scope.
#[derive(Clone, Debug, Default)]
pub struct Names {
    /// Each name, with the last number that was tried after it.
    taken: HashMap<String, usize>,
}

impl Names {
    /// A scope in which the names in `reserved`, separated by spaces, are not given out.
    pub fn reserving(reserved: &str) -> Self {
        Self { taken: reserved.split_whitespace().map(|name| (name.to_owned(), 1)).collect() }
    }

    /// A new `snake_case` name for a field, variable, label or module.
    pub fn value(&mut self, source: &str) -> Ident {
        let name = words(source).join("_");
        self.unique(if is_listed(NOT_VALUES, &name) { name + "_" } else { name }, "_")
    }

    /// Keeps the names in `reserved`, separated by spaces, from being given out.
    pub fn reserve(&mut self, reserved: &str) {
        self.taken.extend(Self::reserving(reserved).taken);
    }

    /// Like [`Self::value`], but never a taken name with a number after it, which is how
    /// temporary variables are told apart.
    pub fn variable(&mut self, source: &str) -> Ident {
        let name = words(source).join("_");
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
        self.value(&if self.taken.contains_key(stem) { format!("the_{name}") } else { name })
    }

    /// A new `snake_case` name for a method.
    pub fn method(&mut self, source: &str) -> Ident {
        let name = words(source).join("_");
        self.unique(if Self::misleads(&name) { format!("do_{name}") } else { name }, "_")
    }

    /// A new name for a method that lends a part, which is also free with `_mut` after it.
    pub fn getter(&mut self, source: &str) -> Ident {
        let name = words(source).join("_");
        let name = if Self::misleads(&name) { format!("the_{name}") } else { name };
        loop {
            let found = self.unique(name.clone(), "_");
            if self.taken.insert(format!("{found}_mut"), 1).is_none() {
                return found;
            }
        }
    }

    /// A new name for a field that only takes up room.
    pub(super) fn filler(&mut self, source: &str) -> Ident {
        ident(&format!("_{}", self.value(source)))
    }

    fn misleads(method: &str) -> bool {
        is_listed(NOT_VALUES, method)
            || is_listed(NOT_METHODS, method)
            || NOT_METHOD_PREFIXES.iter().any(|prefix| method.starts_with(prefix))
    }

    /// A new `CamelCase` name.
    pub fn kind(&mut self, source: &str) -> Ident {
        let name = camel_case(&words(source));
        self.unique(if is_listed(NOT_TYPES, &name) { name + "Data" } else { name }, "")
    }

    /// A new `UPPER_CASE` name.
    pub fn constant(&mut self, source: &str) -> Ident {
        self.unique(words(source).join("_").to_uppercase(), "_")
    }

    /// The variants of one enum, without the first or last word if all share it.
    pub fn variants<'a>(sources: impl IntoIterator<Item = &'a str>) -> Vec<Ident> {
        let mut all: Vec<Vec<String>> = sources.into_iter().map(words).collect();
        let starts_word = |word: &String| word.starts_with(|c: char| c.is_ascii_alphabetic());
        while all.len() > 2
            && all.iter().all(|w| w.len() > 1 && w[0] == all[0][0] && starts_word(&w[1]))
        {
            for words in &mut all {
                words.remove(0);
            }
        }
        while all.len() > 2 && all.iter().all(|w| w.len() > 1 && w.last() == all[0].last()) {
            for words in &mut all {
                words.pop();
            }
        }
        let mut names = Self::reserving("Self");
        all.iter().map(|words| names.unique(camel_case(words), "")).collect()
    }

    fn unique(&mut self, name: String, separator: &str) -> Ident {
        let mut candidate = name.clone();
        while self.taken.contains_key(&candidate) {
            let number = self.taken.entry(name.clone()).or_insert(1);
            *number += 1;
            candidate = format!("{}{separator}{number}", name.trim_end_matches('_'));
        }
        let found = ident(&candidate);
        self.taken.insert(candidate, 1);
        found
    }
}

/// The name of a field or a method, where nothing else has that.
pub fn plain_spelling(source: &str) -> String {
    words(source).join("_")
}

fn is_listed(list: &str, name: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == name)
}

fn camel_case(words: &[String]) -> String {
    let mut name = String::new();
    for word in words {
        // Two numbers in a row would run together.
        if name.ends_with(|c: char| c.is_ascii_digit())
            && word.starts_with(|c: char| c.is_ascii_digit())
        {
            name.push('_');
        }
        name.push_str(&word[..1].to_uppercase());
        name.push_str(&word[1..]);
    }
    name
}

/// The lower-case ASCII words of a name. The first starts with a letter: `100-MAIN` is `main 100`.
fn words(source: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for letter in source.chars() {
        if previous.is_ascii_lowercase() && letter.is_ascii_uppercase() {
            spaced.push(' ');
        }
        match letter {
            _ if letter.is_ascii_alphanumeric() => spaced.push(letter.to_ascii_lowercase()),
            _ if letter.is_alphanumeric() => {
                spaced.extend(letter.to_lowercase().map(without_accent))
            }
            _ => spaced.push(' '),
        }
        previous = letter;
    }
    let mut words: Vec<String> = spaced.split_whitespace().map(str::to_owned).collect();
    match words.iter().position(|word| word.starts_with(|c: char| c.is_ascii_alphabetic())) {
        Some(first) => words.rotate_left(first),
        None => words.insert(0, "n".to_owned()),
    }
    words
}

fn without_accent(letter: char) -> char {
    let families = ["aàáâãäåæ", "cç", "eèéêë", "iìíîï", "nñ", "oòóôõöø", "sß", "uùúûü", "yýÿ"];
    let family = families.iter().find(|family| family.contains(letter));
    family.and_then(|family| family.chars().next()).unwrap_or('x')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_source_name_gives_a_distinct_identifier() {
        let mut names = Names::reserving("host");
        let sources =
            ["GROSS-PAY", "gross_pay", "100-MAIN", "1000", "TYPE", "HOST", "AÑO", "$", "lastDay"];
        let given = sources.map(|source| names.value(source).to_string());
        let wanted = [
            "gross_pay",
            "gross_pay_2",
            "main_100",
            "n_1000",
            "type_",
            "host_2",
            "ano",
            "n",
            "last_day",
        ];
        assert_eq!(given, wanted);
        assert_eq!(names.kind("STRING"), "StringData");
        assert_eq!(names.method("TO-DISK"), "do_to_disk");
    }
}
