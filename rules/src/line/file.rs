//! Reads a line file: its first revision, and the amendments that follow.

use std::{borrow::Cow, ops::Range, sync::Arc};

use jiff::{Timestamp, civil::Date};
use serde::Deserialize;
use toml::{
    Spanned,
    de::{DeTable, DeValue, Deserializer},
};

use super::{Line, validate};
use crate::toml_file::{self, FileError, Mistake};

/// The keys by which an amendment finds the item of a list that it changes.
const IDENTITY_KEYS: [&[&str]; 5] = [&["id"], &["at", "name"], &["name"], &["class"], &["position_m"]];

/// A line with all its revisions.
#[derive(Clone, Debug)]
pub struct LineFile {
    source: String,
    first: Arc<Line>,
    amended: Vec<Arc<Line>>,
}

impl LineFile {
    /// `name` is only for error messages.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, FileError> {
        toml_file::read(name, bytes, |source| {
            let (first, amended) = revisions(source)?;
            Ok(Self { source: source.to_owned(), first, amended })
        })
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

fn revisions(source: &str) -> Result<(Arc<Line>, Vec<Arc<Line>>), Mistake> {
    let mut table = DeTable::parse(source)?;
    let amendments = table.get_mut().remove("amendments");
    let first = revision(&table)?;
    let mut amended: Vec<Arc<Line>> = Vec::new();
    let Some(amendments) = amendments else { return Ok((first, amended)) };
    let not_a_list = |span: Range<usize>| Mistake(span.start, "write each amendment under [[amendments]]".into());
    for amendment in amendments.get_ref().as_array().ok_or_else(|| not_a_list(amendments.span()))?.iter() {
        merge_tables(table.get_mut(), amendment.get_ref().as_table().ok_or_else(|| not_a_list(amendment.span()))?);
        let (line, before) = (revision(&table)?, amended.last().unwrap_or(&first));
        if line.valid_from <= before.valid_from || line.id != before.id || line.time_zone != before.time_zone {
            let cause = format!(
                "an amendment needs a valid_from after {}, and may change neither id nor time_zone",
                before.valid_from
            );
            return Err(Mistake(amendment.span().start, cause));
        }
        amended.push(line);
    }
    Ok((first, amended))
}

fn revision(table: &Spanned<DeTable<'_>>) -> Result<Arc<Line>, Mistake> {
    let mut readable = table.clone();
    // TOML's own dates reach serde as a private map; jiff reads text.
    if let Some(value) = readable.get_mut().get_mut("valid_from")
        && let DeValue::Datetime(date) = value.get_ref()
    {
        *value.get_mut() = DeValue::String(Cow::Owned(date.to_string()));
    }
    let mut line = Line::deserialize(Deserializer::from(readable))?;
    validate::check(&line).map_err(|fault| Mistake::at(table.get_ref(), &fault.path, fault.cause))?;
    line.halts.sort_by_key(|halt| halt.position_m);
    line.crossings.sort_by_key(|crossing| crossing.position_m);
    Ok(Arc::new(line))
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
