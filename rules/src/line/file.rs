//! Reads a line file: its first revision, and the amendments that follow.

use std::{borrow::Cow, ops::Range, sync::Arc};

use jiff::{Timestamp, civil::Date};
use serde::Deserialize;
use toml::{
    Spanned,
    de::{DeTable, DeValue, Deserializer},
};

use super::{Line, amendment::Amender, validate};
use crate::{
    bilingual::bilingual,
    toml_file::{self, BilingualError, BilingualMistake, FileError},
};

/// A line with all its revisions.
#[derive(Clone, Debug)]
pub struct LineFile {
    source: String,
    first: Arc<Line>,
    amended: Vec<Arc<Line>>,
}

impl LineFile {
    /// Reads all that an earlier release has read and stored. `name` is only for error messages.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, FileError> {
        Self::read(bytes, false).map_err(|error| error.in_english(name))
    }

    /// For a file that is not stored yet. It also refuses a pair of positions that has further numbers in it.
    pub fn parse_strictly(name: &str, bytes: &[u8]) -> Result<Self, FileError> {
        Self::parse_upload(bytes).map_err(|error| error.in_english(name))
    }

    /// As [`Self::parse_strictly`], with the error in both languages.
    pub fn parse_upload(bytes: &[u8]) -> Result<Self, BilingualError> {
        Self::read(bytes, true)
    }

    fn read(bytes: &[u8], is_strict: bool) -> Result<Self, BilingualError> {
        toml_file::read_bilingual(bytes, |source| {
            let table = DeTable::parse(source).map_err(|error| BilingualMistake::of_syntax(source, &error))?;
            let doubt = overlong_pair(table.get_ref());
            match (revisions(table, Amender::new(source)), doubt) {
                (read, Some(doubt)) if is_strict || read.is_err() => Err(doubt),
                (read, _) => read.map(|(first, amended)| Self { source: source.to_owned(), first, amended }),
            }
        })
    }

    pub fn source(&self) -> &str {
        &self.source
    }

    /// For a holder that keeps the text elsewhere. [`Self::source`] is then empty.
    pub fn without_source(self) -> Self {
        Self { source: String::new(), ..self }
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

fn revisions(
    mut table: Spanned<DeTable<'_>>,
    mut amender: Amender,
) -> Result<(Arc<Line>, Vec<Arc<Line>>), BilingualMistake> {
    let amendments = table.get_mut().remove("amendments");
    let first = revision(&table)?;
    let mut amended: Vec<Arc<Line>> = Vec::new();
    let Some(amendments) = amendments else { return Ok((first, amended)) };
    let not_a_list = |span: Range<usize>| {
        let cause = bilingual!("write each amendment under [[amendments]]", "každou změnu pište pod [[amendments]]");
        BilingualMistake(span.start, cause)
    };
    for amendment in amendments.get_ref().as_array().ok_or_else(|| not_a_list(amendments.span()))?.iter() {
        let changes = amendment.get_ref().as_table().ok_or_else(|| not_a_list(amendment.span()))?;
        amender.amend(table.get_mut(), changes, amendment.span().start)?;
        let (line, before) = (revision(&table)?, amended.last().unwrap_or(&first));
        if line.valid_from <= before.valid_from || line.id != before.id || line.time_zone != before.time_zone {
            let cause = bilingual!(
                "an amendment needs a valid_from after {}, and may change neither id nor time_zone",
                "změna musí mít valid_from pozdější než {} a nesmí měnit id ani time_zone",
                before.valid_from
            );
            return Err(BilingualMistake(amendment.span().start, cause));
        }
        amended.push(line);
    }
    Ok((first, amended))
}

fn revision(table: &Spanned<DeTable<'_>>) -> Result<Arc<Line>, BilingualMistake> {
    let mut readable = table.clone();
    // TOML's own dates reach serde as a private map; jiff reads text.
    if let Some(value) = readable.get_mut().get_mut("valid_from")
        && let DeValue::Datetime(date) = value.get_ref()
    {
        *value.get_mut() = DeValue::String(Cow::Owned(date.to_string()));
    }
    let mut line = Line::deserialize(Deserializer::from(readable)).map_err(BilingualMistake::of_shape)?;
    validate::check(&line).map_err(|fault| BilingualMistake::at(table.get_ref(), &fault.path, fault.cause))?;
    line.halts.sort_by_key(|halt| halt.position_m);
    line.crossings.sort_by_key(|crossing| crossing.position_m);
    // A copy has none of the spare room that its lists grew while they were read.
    Ok(Arc::new(line.clone()))
}

/// TOML reads `[2,500, 3,700]` as four numbers, and serde then takes the first two.
fn overlong_pair(table: &DeTable<'_>) -> Option<BilingualMistake> {
    table.iter().find_map(|(key, value)| match value.get_ref() {
        DeValue::Table(inner) => overlong_pair(inner),
        DeValue::Array(items) if key.get_ref().ends_with("_m") && items.len() > 2 => {
            let (name, count) = (key.get_ref(), items.len());
            let cause = bilingual!("{name} takes two positions, not {count}", "do {name} patří dvě polohy, ne {count}");
            Some(BilingualMistake(value.span().start, cause))
        }
        DeValue::Array(items) => items.iter().find_map(|item| overlong_pair(item.get_ref().as_table()?)),
        _ => None,
    })
}
