//! Why a file is refused. The caller puts it into words.

use std::{fmt::Display, io};

use dirigent_rules::timetable::MAX_SERVICES;
use serde::Serialize;

const MAX_VALUE_CHARS: usize = 160;

macro_rules! causes {
    ($($cause:ident),*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
        #[serde(rename_all = "snake_case")]
        pub enum Cause { $($cause),* }

        impl Cause {
            pub const ALL: &[Self] = &[$(Self::$cause),*];
        }
    };
}

causes!(
    Empty,
    UnknownFormat,
    Damaged,
    TooLarge,
    TooLargeUnpacked,
    TooManyTrains,
    NoHeader,
    Missing,
    UnclosedQuote,
    BadTrain,
    BadTime,
    BadDays,
    BadValue,
    BackInTime,
    TimeJump,
    LoneRow,
    OnlyBuses,
    NoTrains,
    Crowded,
    WideEncoding
);

#[derive(Clone, Debug, PartialEq)]
pub struct ImportError {
    pub cause: Cause,
    pub value: String,
    /// An archive's member, or a workbook's sheet.
    pub part: Option<String>,
    /// Counted from 1, as an editor shows it.
    pub row: Option<u64>,
}

pub(crate) fn clipped(value: impl Display) -> String {
    value
        .to_string()
        .chars()
        .map(|letter| if letter.is_control() { ' ' } else { letter })
        .take(MAX_VALUE_CHARS)
        .collect()
}

/// Every limit on rows, stops or calls is reported as the one on trains.
pub(crate) fn too_many() -> ImportError {
    Cause::TooManyTrains.of(MAX_SERVICES)
}

impl Cause {
    pub fn of(self, value: impl Display) -> ImportError {
        ImportError { cause: self, value: clipped(value), part: None, row: None }
    }
}

impl ImportError {
    pub(crate) fn in_row(self, row: u64) -> Self {
        Self { row: self.row.or(Some(row).filter(|row| *row > 0)), ..self }
    }

    pub(crate) fn within(self, part: &str) -> Self {
        Self { part: self.part.or((!part.is_empty()).then(|| clipped(part))), ..self }
    }

    pub fn is_too_large(&self) -> bool {
        matches!(self.cause, Cause::TooLarge | Cause::TooLargeUnpacked)
    }
}

impl From<io::Error> for ImportError {
    fn from(error: io::Error) -> Self {
        Cause::Damaged.of(error)
    }
}

impl From<zip::result::ZipError> for ImportError {
    fn from(error: zip::result::ZipError) -> Self {
        Cause::Damaged.of(error)
    }
}

impl From<rawzip::Error> for ImportError {
    fn from(error: rawzip::Error) -> Self {
        Cause::Damaged.of(error)
    }
}
