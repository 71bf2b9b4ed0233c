//! The words of a `jpl` command whose expanded values may hold blanks.

use crate::Stop;

pub(super) const QUOTES: [char; 3] = ['"', '\'', '`'];

/// The text up to a closing `quote`, without its escapes, and what follows it if it is there.
pub(super) fn unquote(text: &str, quote: char) -> (String, Option<&str>) {
    let (mut plain, mut letters) = (String::new(), text.chars());
    while let Some(letter) = letters.next() {
        match letter {
            '\\' if letters.as_str().starts_with(['\\', '"', '\'', '`']) => {
                plain.extend(letters.next())
            }
            _ if letter == quote => return (plain, Some(letters.as_str())),
            _ => plain.push(letter),
        }
    }
    (plain, None)
}

/// Words, split at blanks. A word that starts with a quote runs to the closing one.
#[derive(Clone, Debug)]
pub struct Arguments(pub(super) Vec<String>);

impl Arguments {
    /// Splits a line.
    #[must_use]
    pub fn split(line: &str) -> Self {
        let (mut words, mut rest) = (Vec::new(), line.trim_start());
        while let Some(first) = rest.chars().next() {
            let (word, after) = if QUOTES.contains(&first) {
                unquote(&rest[1..], first)
            } else {
                let (word, after) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
                (word.to_owned(), Some(after))
            };
            words.push(word);
            rest = after.unwrap_or_default().trim_start();
        }
        Self(words)
    }

    /// The word at `index`, counted from 0; empty if there are fewer.
    #[must_use]
    pub fn get(&self, index: usize) -> &str {
        self.0.get(index).map_or("", String::as_str)
    }

    /// The first word as the name of a routine: in lower case, without a folder or `.jpl`.
    #[must_use]
    pub fn routine(&self) -> String {
        let name = self.get(0).rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
        name.strip_suffix(".jpl").unwrap_or(&name).to_owned()
    }

    /// The fault for a first word that names no routine.
    #[must_use]
    #[track_caller]
    pub fn unknown_routine(&self) -> Stop {
        Stop::fault(format!("no routine named `{}` was translated with this program", self.get(0)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_group_only_from_the_start_of_a_word() {
        let words = Arguments::split(r#" Post.JPL  St John's "" 'a \' b'"#);
        assert_eq!(words.0[1..], ["St", "John's", "", "a ' b"]);
        assert_eq!((words.routine().as_str(), words.get(9)), ("post", ""));
    }
}
