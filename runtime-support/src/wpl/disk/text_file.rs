//! A file that has been read, and an index that makes repeated searches for markers cheap.
//!
//! A mail merge looks for `<1>`, `<2>` and so on, each from the start of the file, which would take
//! time in the square of the file's size. Once markers of one shape have cost several passes, one
//! more pass notes where every text of that shape first occurs.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hasher};
use std::sync::{Mutex, PoisonError};

use super::Form;
use crate::wpl::Markers;

const PASSES_BEFORE_INDEXING: usize = 8;
/// Bounds the memory of one file's index.
const MOST_ENTRIES: usize = 4 << 20;
/// Only this much of a marker is indexed.
const LONGEST_KEY: usize = 64;

#[derive(Debug)]
pub(in crate::wpl) struct TextFile {
    pub text: String,
    pub form: Form,
    /// By a marker's first byte and its length.
    shapes: Mutex<HashMap<(u8, usize), Shape>>,
}

#[derive(Debug, Default)]
struct Shape {
    bytes_searched: usize,
    /// The first place of each hash. A collision only makes a search start earlier.
    first_places: Option<HashMap<u64, usize>>,
}

impl TextFile {
    pub(super) fn new(text: String, form: Form) -> Self {
        Self { text, form, shapes: Mutex::default() }
    }

    pub(in crate::wpl) fn extract(&self, markers: Markers) -> Option<String> {
        let (text, prefix) = (self.text.as_bytes(), markers.first.prefix().as_bytes());
        let key = &prefix[..prefix.len().min(LONGEST_KEY)];
        let Some(&first_byte) = key.first() else { return markers.extract(text).0 };
        let mut shapes = self.shapes.lock().unwrap_or_else(PoisonError::into_inner);
        let entries = shapes.values().flat_map(|shape| &shape.first_places).map(HashMap::len);
        let room = MOST_ENTRIES - entries.sum::<usize>();
        let shape = shapes.entry((first_byte, key.len())).or_default();
        if let Some(places) = &shape.first_places {
            return markers.extract(&text[*places.get(&hash(key))?..]).0;
        }
        let (part, searched) = markers.extract(text);
        shape.bytes_searched += searched;
        if shape.bytes_searched > PASSES_BEFORE_INDEXING * text.len() {
            *shape = Shape { bytes_searched: 0, first_places: self.index(key, room) };
        }
        part
    }

    fn index(&self, like: &[u8], room: usize) -> Option<HashMap<u64, usize>> {
        let text = self.text.as_bytes();
        let starts = || memchr::memchr_iter(like[0], text);
        if starts().count() > room {
            return None;
        }
        let mut places = HashMap::new();
        for (start, key) in starts().filter_map(|at| Some((at, text.get(at..at + like.len())?))) {
            places.entry(hash(key)).or_insert(start);
        }
        Some(places)
    }
}

fn hash(key: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(key);
    hasher.finish()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wpl::Pattern;

    #[test]
    fn the_index_changes_no_result() {
        let mut random = fastrand::Rng::with_seed(4);
        let mut word = |length: usize, from: &[char]| -> String {
            (0..length).map(|_| *random.choice(from).unwrap()).collect()
        };
        let file = TextFile::new(word(400, &['a', 'b', 'é', '\n']), Form::default());
        for round in 0..4000 {
            let first = word(1 + round % 6, &['a', 'b', 'é', '\n', '?']);
            let markers = Markers::new(Pattern::with_wildcards(&first, '=', '?'), "\n");
            let markers = if round % 5 == 0 { markers.every() } else { markers };
            assert_eq!(file.extract(markers), markers.extract(file.text.as_bytes()).0, "{first:?}");
        }
        assert!(file.shapes.lock().unwrap().values().any(|shape| shape.first_places.is_some()));
    }
}
