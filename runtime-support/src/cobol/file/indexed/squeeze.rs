//! Records without their padding, which is much of a COBOL file.
//!
//! A record is cut into words of eight bytes. After one byte that counts the spaces added to fill
//! the last word, each group of four words has a tag byte, with two bits for each word from the
//! lowest up. A word of spaces, zero digits or nulls is just its tag; any other follows the tag.

const FILLERS: [[u8; 8]; 3] = [[b' '; 8], [b'0'; 8], [0; 8]];

/// Adds the squeezed form of `record` to `output`.
#[inline]
pub(super) fn squeeze(record: &[u8], output: &mut Vec<u8>) {
    let (words, rest) = record.as_chunks();
    let mut last = [b' '; 8];
    last[..rest.len()].copy_from_slice(rest);
    output.push((record.len().next_multiple_of(8) - record.len()) as u8);
    let mut tag_at = 0;
    for (index, word) in words.iter().chain((!rest.is_empty()).then_some(&last)).enumerate() {
        if index % 4 == 0 {
            tag_at = output.len();
            output.push(0);
        }
        match FILLERS.iter().position(|filler| filler == word) {
            Some(filler) => output[tag_at] |= (filler as u8 + 1) << (index % 4 * 2),
            None => output.extend_from_slice(word),
        }
    }
}

/// Replaces `record` with what was squeezed.
#[inline]
pub(super) fn expand(squeezed: &[u8], record: &mut Vec<u8>) {
    record.clear();
    let Some((&padding, mut rest)) = squeezed.split_first() else { return };
    while let Some((&tags, words)) = rest.split_first() {
        rest = words;
        for shift in [0, 2, 4, 6] {
            match ((tags >> shift) & 3, rest.split_first_chunk::<8>()) {
                (0, Some((word, others))) => {
                    record.extend_from_slice(word);
                    rest = others;
                }
                (0, None) => break,
                (filler, _) => record.extend_from_slice(&FILLERS[usize::from(filler) - 1]),
            }
        }
    }
    record.truncate(record.len().saturating_sub(padding.into()));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_record_comes_back() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut squeezed, mut expanded) = (Vec::new(), Vec::new());
        for _ in 0..2000 {
            let mut record = Vec::new();
            for _ in 0..random.usize(..6) {
                record.resize(record.len() + random.usize(..30), b" 0\0x\xFF"[random.usize(..5)]);
            }
            squeezed.clear();
            squeeze(&record, &mut squeezed);
            expand(&squeezed, &mut expanded);
            assert_eq!(expanded, record);
        }
    }
}
