//! Reads TOML that people have written, so that every error names its file, line and cause.

use std::fmt;

use toml::de::DeTable;

use crate::{Bilingual, bilingual::bilingual, toml_cause};

pub const MAX_FILE_BYTES: usize = 1 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileError {
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    pub cause: String,
}

impl fmt::Display for FileError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}: {}", self.file, self.line, self.cause)
    }
}

impl std::error::Error for FileError {}

/// The byte of the source that is wrong, and the cause.
pub struct Mistake(pub usize, pub String);

impl Mistake {
    /// `path` is keys and indices from the root, joined by dots.
    pub fn at(table: &DeTable<'_>, path: &str, cause: String) -> Self {
        Self(offset_of(table, path), cause)
    }
}

impl From<toml::de::Error> for Mistake {
    fn from(error: toml::de::Error) -> Self {
        Self(start_of(&error), error.message().to_owned())
    }
}

/// A [`FileError`] for a reader of either language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BilingualError {
    /// Counted from 1.
    pub line: usize,
    pub cause: Bilingual,
}

impl BilingualError {
    pub(crate) fn in_english(self, file: &str) -> FileError {
        FileError { file: file.to_owned(), line: self.line, cause: self.cause.en }
    }
}

/// A [`Mistake`] in both languages.
pub(crate) struct BilingualMistake(pub usize, pub Bilingual);

impl BilingualMistake {
    pub fn at(table: &DeTable<'_>, path: &str, cause: Bilingual) -> Self {
        Self(offset_of(table, path), cause)
    }

    /// For text that is not TOML.
    pub fn of_syntax(source: &str, error: &toml::de::Error) -> Self {
        Self(start_of(error), toml_cause::of_syntax(source, error))
    }

    /// For TOML that does not fit its type.
    pub fn of_shape(error: toml::de::Error) -> Self {
        Self(start_of(&error), toml_cause::of_shape(error))
    }
}

/// Decodes the bytes and hands the text to `parse`. `name` is only for error messages.
pub fn read<T>(name: &str, bytes: &[u8], parse: impl FnOnce(&str) -> Result<T, Mistake>) -> Result<T, FileError> {
    let english_only = |Mistake(offset, en)| BilingualMistake(offset, Bilingual { en, cs: String::new() });
    read_bilingual(bytes, |source| parse(source).map_err(english_only)).map_err(|error| error.in_english(name))
}

pub(crate) fn read_bilingual<T>(
    bytes: &[u8],
    parse: impl FnOnce(&str) -> Result<T, BilingualMistake>,
) -> Result<T, BilingualError> {
    if bytes.len() > MAX_FILE_BYTES {
        let cause = bilingual!(
            "the file may have at most {MAX_FILE_BYTES} bytes",
            "soubor smí mít nejvýše {MAX_FILE_BYTES} bajtů"
        );
        return Err(BilingualError { line: 1, cause });
    }
    // Follows a byte-order mark, so UTF-16 as Windows saves it reads too.
    let (source, _, is_malformed) = encoding_rs::UTF_8.decode(bytes);
    if is_malformed || source.contains('\0') {
        let line = source.lines().position(|line| line.contains(['\u{fffd}', '\0'])).unwrap_or(0) + 1;
        let cause = bilingual!(
            "this is not UTF-8 text; save the file as UTF-8",
            "text není v kódování UTF-8; uložte soubor jako UTF-8"
        );
        return Err(BilingualError { line, cause });
    }
    parse(&source).map_err(|BilingualMistake(offset, cause)| {
        let line = source.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
        BilingualError { line, cause: with_hint(cause, source.lines().nth(line - 1).unwrap_or("")) }
    })
}

fn start_of(error: &toml::de::Error) -> usize {
    error.span().map_or(0, |span| span.start)
}

/// Where the value at a dotted path starts, or else its nearest parent.
fn offset_of(table: &DeTable<'_>, path: &str) -> usize {
    let mut steps = path.split('.');
    let Some(mut value) = steps.next().and_then(|key| table.get(key)) else { return 0 };
    for step in steps {
        let child = match step.parse::<usize>() {
            Ok(index) => value.get_ref().get(index),
            Err(_) => value.get_ref().get(step),
        };
        let Some(child) = child else { break };
        value = child;
    }
    value.span().start
}

/// Adds advice where a position was written as the regulation prints it.
fn with_hint(cause: Bilingual, source_line: &str) -> Bilingual {
    let mut values = source_line.split("_m").skip(1).filter_map(|rest| rest.trim_start().strip_prefix('='));
    let holds_km = values.any(|value| match value.trim_start().strip_prefix('[') {
        Some(list) => {
            let items = list.split(']').next().unwrap_or(list).trim_end_matches([',', ' ']);
            items.matches(',').count() > 1 || items.split(',').any(starts_with_km)
        }
        None => starts_with_km(value),
    });
    if !holds_km {
        return cause;
    }
    let Bilingual { en, cs } = cause;
    bilingual!(
        "{en}; positions are whole metres, so write km 12,345 as 12_345",
        "{cs}; polohy se udávají v celých metrech, km 12,345 proto pište jako 12_345"
    )
}

fn starts_with_km(value: &str) -> bool {
    let number = value.trim_start_matches([' ', '"', '\'']).trim_start_matches("km").trim_start();
    let rest = number.trim_start_matches(|letter: char| letter.is_ascii_digit());
    rest.len() < number.len()
        && rest.strip_prefix([',', '.', ' ', '\u{a0}']).is_some_and(|digits| digits.starts_with(char::is_numeric))
}
