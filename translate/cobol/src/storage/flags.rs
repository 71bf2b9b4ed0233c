//! Finds the text items that only ever say yes or no, and so can be a `bool`.

use crate::checked::Constant;

const YES: [&str; 6] = ["Y", "T", "1", "YES", "TRUE", "ON"];
const NO: [&str; 7] = ["N", "F", "0", "NO", "FALSE", "OFF", ""];

/// All that a program does with a text item.
#[derive(Clone, Debug, Default)]
pub(super) struct FlagUse {
    pub stored: Vec<Constant>,
    pub tested: Vec<Constant>,
    /// Something else is done with it too.
    pub is_other: bool,
}

/// The truth that `constant` stands for in a field of `size` bytes, if it is a word for one.
pub(crate) fn truth(constant: &Constant, size: u64) -> Option<bool> {
    let text = constant.filling(size as usize);
    let is_among = |words: &[&str]| {
        words.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(text.trim_ascii_end()))
    };
    if is_among(&YES) { Some(true) } else { is_among(&NO).then_some(false) }
}

impl FlagUse {
    /// Whether both truths are stored, and each test is passed by just the values of one truth.
    pub(super) fn is_flag(&self, size: u64) -> bool {
        if self.is_other || size > 5 || self.tested.is_empty() {
            return false;
        }
        let mut values: Vec<_> = self
            .stored
            .iter()
            .map(|value| (truth(value, size), value.filling(size as usize)))
            .collect();
        values.sort();
        values.dedup();
        let has = |wanted| values.iter().any(|(truth, _)| *truth == wanted);
        let selects_its_truth = |test: &Constant| {
            values.iter().all(|(own, text)| test.equals(text) == (*own == truth(test, size)))
        };
        !has(None)
            && has(Some(true))
            && has(Some(false))
            && self.tested.iter().all(|test| truth(test, size).is_some() && selects_its_truth(test))
    }
}
