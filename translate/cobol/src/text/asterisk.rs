//! An asterisk in column 1 of the free format. The standard has it multiply, and many programs
//! start their comments with it.

use std::collections::HashSet;
use std::ops::Range;

use super::lines::Input;
use super::{Reader, WordKind};
use crate::text::keywords::{Reserved, keyword};

/// How far back the start of a statement is looked for.
const MOST_WORDS_BACK: usize = 2000;

/// The words of the data divisions, among which are all the names of data.
#[derive(Default)]
pub(super) struct DataWords {
    /// Few sources need the set, so words wait here, as places in the text's letters.
    waiting: Vec<Range<usize>>,
    known: HashSet<String>,
}

impl DataWords {
    pub(super) fn add(&mut self, word: Range<usize>) {
        self.waiting.push(word);
    }

    fn in_upper_case(&mut self, letters: &str) -> &HashSet<String> {
        self.known.extend(self.waiting.drain(..).map(|word| letters[word].to_ascii_uppercase()));
        &self.known
    }
}

impl Reader<'_> {
    /// Whether `code`, which starts with an asterisk, goes on with an open expression.
    pub(super) fn continues_product(&mut self, input: &Input, code: &str) -> bool {
        let operand = code.strip_prefix("**").unwrap_or(&code[1..]);
        self.is_after_operand(input) && self.could_be_code(operand)
    }

    /// Whether the last word is an operand in a place where an expression can stand.
    fn is_after_operand(&self, input: &Input) -> bool {
        let words = input.words.iter().rev().take(MOST_WORDS_BACK);
        let mut words = words.filter(|word| word.kind != WordKind::Comment).peekable();
        let ends_operand = |letters: &str| {
            let is_keyword =
                keyword(&letters.to_ascii_uppercase(), self.conventions.reserves_standard_words)
                    .reserved
                    == Reserved::Always;
            !is_keyword && letters.ends_with(|last: char| last.is_alphanumeric() || last == ')')
        };
        if !words.peek().is_some_and(|last| ends_operand(self.letters(last))) {
            return false;
        }
        let mut depth = 0;
        for word in words {
            let letters = self.letters(word).to_ascii_uppercase();
            depth += i32::from(letters == ")") - i32::from(letters == "(");
            let starts_expression =
                ["COMPUTE", "IF", "UNTIL", "WHEN", "EVALUATE", "FROM"].contains(&&*letters);
            if depth < 0 || starts_expression {
                return true;
            }
            let ends_statement =
                letters.starts_with("END-") || matches!(&*letters, "ELSE" | "THEN");
            if word.kind == WordKind::Period
                || ends_statement
                || keyword(&letters, self.conventions.reserves_standard_words).is_verb
            {
                return false;
            }
        }
        false
    }

    /// Whether a line starts with an operand, and has no word that only prose would have.
    fn could_be_code(&mut self, line: &str) -> bool {
        let conventions = self.conventions;
        let names = self.data_words.in_upper_case(&self.text.letters);
        let line = line.split(['"', '\'']).next().unwrap_or_default();
        let line = line.split("*>").next().unwrap_or_default().to_ascii_uppercase();
        let is_in_word = |letter: char| letter.is_alphanumeric() || matches!(letter, '-' | '_');
        let words = line.split(|letter| !is_in_word(letter));
        let mut words = words.filter(|word| word.contains(char::is_alphanumeric));
        let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
        let mut is_first = true;
        while let Some(word) = words.next() {
            let keyword = keyword(word, conventions.reserves_standard_words);
            if word == "FUNCTION" {
                words.next();
            } else if keyword.is_verb && !names.contains(word) {
                break;
            } else if keyword.reserved == Reserved::Always {
                if is_first && !word.starts_with("ZERO") {
                    return false;
                }
            } else if keyword.reserved == Reserved::No && !is_number(word) && !names.contains(word)
            {
                // A function needs no FUNCTION before it, if the REPOSITORY names it.
                return line.contains(&format!("{word}(")) || line.contains(&format!("{word} ("));
            }
            is_first = false;
        }
        !is_first || line.trim() == "("
    }
}
