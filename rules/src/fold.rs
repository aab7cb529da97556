//! Compares what people type.

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

/// Lower case, with no diacritics, and with every space an ordinary one.
pub fn folded(text: &str) -> String {
    text.nfkd().filter(|letter| !is_combining_mark(*letter)).flat_map(char::to_lowercase).collect()
}
