//! Reads a line file: its first revision, and the amendments that follow.

use std::{borrow::Cow, fmt, ops::Range, sync::Arc};

use jiff::{Timestamp, civil::Date};
use serde::Deserialize;
use toml::{
    Spanned,
    de::{DeTable, DeValue, Deserializer},
};

use super::{Line, validate};

const MAX_FILE_BYTES: usize = 1 << 20;

/// The keys by which an amendment finds the item of a list that it changes.
const IDENTITY_KEYS: [&[&str]; 5] = [&["id"], &["at", "name"], &["name"], &["class"], &["position_m"]];

/// A line with all its revisions.
#[derive(Clone, Debug)]
pub struct LineFile {
    source: String,
    first: Arc<Line>,
    amended: Vec<Arc<Line>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineFileError {
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    pub cause: String,
}

impl fmt::Display for LineFileError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}: {}", self.file, self.line, self.cause)
    }
}

impl std::error::Error for LineFileError {}

/// A cause, and the byte of the source that it is about.
struct Flaw(usize, String);

impl From<toml::de::Error> for Flaw {
    fn from(error: toml::de::Error) -> Self {
        Self(error.span().map_or(0, |span| span.start), error.message().to_owned())
    }
}

impl LineFile {
    /// `name` is only for error messages.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, LineFileError> {
        let error = |line, cause| LineFileError { file: name.to_owned(), line, cause };
        if bytes.len() > MAX_FILE_BYTES {
            return Err(error(1, format!("a line file may have at most {MAX_FILE_BYTES} bytes")));
        }
        // Follows a byte-order mark, so UTF-16 as Windows saves it reads too.
        let (source, _, is_malformed) = encoding_rs::UTF_8.decode(bytes);
        if is_malformed || source.contains('\0') {
            let line = source.lines().position(|line| line.contains(['\u{fffd}', '\0'])).unwrap_or(0) + 1;
            return Err(error(line, "this is not UTF-8 text; save the file as UTF-8".into()));
        }
        let (first, amended) = revisions(&source).map_err(|Flaw(offset, cause)| {
            let line = source.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
            error(line, with_hint(cause, source.lines().nth(line - 1).unwrap_or("")))
        })?;
        Ok(Self { source: source.into_owned(), first, amended })
    }

    pub fn source(&self) -> &str {
        &self.source
    }

    pub fn revisions(&self) -> impl DoubleEndedIterator<Item = &Arc<Line>> {
        std::iter::once(&self.first).chain(&self.amended)
    }

    pub fn latest(&self) -> &Arc<Line> {
        self.amended.last().unwrap_or(&self.first)
    }

    /// The revision in force on `date`. The first one also serves for earlier days.
    pub fn revision_on(&self, date: Date) -> &Arc<Line> {
        self.revisions().rfind(|line| line.valid_from <= date).unwrap_or(&self.first)
    }

    pub fn revision_at(&self, instant: Timestamp) -> &Arc<Line> {
        self.revision_on(self.first.date_at(instant))
    }
}

fn revisions(source: &str) -> Result<(Arc<Line>, Vec<Arc<Line>>), Flaw> {
    let mut table = DeTable::parse(source)?;
    let amendments = table.get_mut().remove("amendments");
    let first = revision(&table)?;
    let mut amended: Vec<Arc<Line>> = Vec::new();
    let Some(amendments) = amendments else { return Ok((first, amended)) };
    let not_a_list = |span: Range<usize>| Flaw(span.start, "write each amendment under [[amendments]]".into());
    for amendment in amendments.get_ref().as_array().ok_or_else(|| not_a_list(amendments.span()))?.iter() {
        merge_tables(table.get_mut(), amendment.get_ref().as_table().ok_or_else(|| not_a_list(amendment.span()))?);
        let (line, before) = (revision(&table)?, amended.last().unwrap_or(&first));
        if line.valid_from <= before.valid_from || line.id != before.id || line.time_zone != before.time_zone {
            let cause = format!(
                "an amendment needs a valid_from after {}, and may change neither id nor time_zone",
                before.valid_from
            );
            return Err(Flaw(amendment.span().start, cause));
        }
        amended.push(line);
    }
    Ok((first, amended))
}

fn revision(table: &Spanned<DeTable<'_>>) -> Result<Arc<Line>, Flaw> {
    let mut readable = table.clone();
    // TOML's own dates reach serde as a private map; jiff reads text.
    if let Some(value) = readable.get_mut().get_mut("valid_from")
        && let DeValue::Datetime(date) = value.get_ref()
    {
        *value.get_mut() = DeValue::String(Cow::Owned(date.to_string()));
    }
    let mut line = Line::deserialize(Deserializer::from(readable))?;
    validate::check(&line).map_err(|fault| Flaw(offset_of(table.get_ref(), &fault.path), fault.cause))?;
    line.halts.sort_by_key(|halt| halt.position_m);
    line.crossings.sort_by_key(|crossing| crossing.position_m);
    Ok(Arc::new(line))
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

/// Tables merge key by key, lists of named items item by item, and anything else is replaced.
fn merge_tables<'a>(base: &mut DeTable<'a>, changes: &DeTable<'a>) {
    for (key, change) in changes {
        match base.get_mut(key.get_ref().as_ref()) {
            Some(value) => merge(value, change),
            None => drop(base.insert(key.clone(), change.clone())),
        }
    }
}

fn merge<'a>(base: &mut Spanned<DeValue<'a>>, change: &Spanned<DeValue<'a>>) {
    match (base.get_mut(), change.get_ref()) {
        (DeValue::Table(base), DeValue::Table(changes)) => merge_tables(base, changes),
        (DeValue::Array(items), DeValue::Array(changes)) if changes.first().and_then(identity).is_some() => {
            for change in changes.iter() {
                match items.iter_mut().find(|item| identity(item).is_some() && identity(item) == identity(change)) {
                    Some(item) => merge(item, change),
                    None => items.push(change.clone()),
                }
            }
        }
        _ => *base = change.clone(),
    }
}

fn identity<'a>(item: &'a Spanned<DeValue<'_>>) -> Option<Vec<&'a str>> {
    let plain = |key: &&str| {
        let value = item.get_ref().get(*key)?.get_ref();
        value.as_str().or_else(|| value.as_integer().map(|number| number.as_str()))
    };
    IDENTITY_KEYS.iter().find_map(|keys| keys.iter().map(plain).collect())
}

/// Adds advice where a position was written as the regulation prints it.
fn with_hint(cause: String, source_line: &str) -> String {
    let holds_km = source_line.split("_m").skip(1).any(|rest| {
        let value = rest.trim_start_matches([' ', '=', '"']);
        let fraction = value.trim_start_matches(|letter: char| letter.is_ascii_digit());
        fraction.len() < value.len()
            && fraction.strip_prefix([',', '.']).is_some_and(|digits| digits.starts_with(char::is_numeric))
    });
    if holds_km { format!("{cause}; positions are whole metres, so write km 12,345 as 12_345") } else { cause }
}
