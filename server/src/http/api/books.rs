//! The books of one day.

use axum::{
    Json,
    extract::{Path, State},
    http::header,
    response::{IntoResponse, Response},
};
use dirigent_rules::PlaceId;
use dirigent_web::{
    Seat,
    export::Table,
    pages::{books::Book, traffic_book},
};
use jiff::{Timestamp, civil::Date};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::{LinePath, attachment};
use crate::{
    desk::Desk,
    http::{
        Problem, Shared,
        auth::Caller,
        day::DayRecords,
        extract::{Language, Query},
    },
};

const XLSX_TYPE: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

#[derive(Clone, Copy, Default, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Format {
    #[default]
    Json,
    Csv,
    Xlsx,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct BookQuery {
    /// A day in the line's time zone; by default today.
    date: Option<Date>,
    /// Words that must all occur, in any letter case and with or without diacritics.
    #[serde(default)]
    #[param(required = false)]
    search: String,
    /// A spreadsheet file in place of JSON.
    #[serde(default)]
    #[param(required = false, inline)]
    format: Format,
}

#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum BookName {
    Journal,
    Phone,
    Keys,
    Orders,
}

#[derive(Serialize, ToSchema)]
pub struct BookEntries {
    entries: Vec<BookEntry>,
}

#[derive(Serialize, ToSchema)]
pub struct BookEntry {
    seq: u64,
    time: Timestamp,
    recorded_at: Timestamp,
    by: Option<String>,
    text: String,
}

#[derive(Serialize, ToSchema)]
pub struct TrafficBook {
    rows: Vec<TrafficRow>,
}

#[derive(Serialize, ToSchema)]
pub struct TrafficRow {
    train: String,
    /// It comes from the station.
    incoming: bool,
    offered: Option<Timestamp>,
    accepted: Option<Timestamp>,
    departed: Option<Timestamp>,
    arrived: Option<Timestamp>,
    /// The odhláška, given or received.
    cleared: Option<Timestamp>,
    track: String,
    notes: Vec<String>,
}

impl Format {
    /// None for JSON.
    fn file(
        self,
        name: &str,
        desk: &Desk,
        date: Date,
        table: impl FnOnce() -> Table,
    ) -> Result<Option<Response>, Problem> {
        let (extension, kind, bytes) = match self {
            Self::Json => return Ok(None),
            Self::Csv => ("csv", "text/csv; charset=utf-8", table().csv().map_err(Problem::internal)?),
            Self::Xlsx => ("xlsx", XLSX_TYPE, table().xlsx().map_err(Problem::internal)?),
        };
        Ok(Some(([(header::CONTENT_TYPE, kind)], attachment(name, desk, date, extension), bytes).into_response()))
    }
}

/// One day of the journal, the telefonní zápisník, the key register or the orders, as readable text.
#[utoipa::path(get, path = "/lines/{line}/books/{book}", tag = "journal", params(LinePath, ("book" = inline(BookName), Path), BookQuery), responses((status = 200, body = BookEntries, description = "Oldest first.")))]
pub async fn read_book(
    State(app): State<Shared>,
    _: Caller,
    Language(lang): Language,
    desk: Desk,
    Path(path): Path<(String, BookName)>,
    Query(query): Query<BookQuery>,
) -> Result<Response, Problem> {
    let book = match path.1 {
        BookName::Journal => Book::Journal { with_field: true },
        BookName::Phone => Book::Phone,
        BookName::Keys => Book::Keys,
        BookName::Orders => Book::Orders,
    };
    let records = DayRecords::read(&app, &desk, query.date).await?;
    let reading = records.reading(lang, Seat::Observer, &query.search);
    if let Some(file) = query
        .format
        .file(book.name(), &desk, records.day.date, || Table::of_book(&reading, book).with_head(&records.head))?
    {
        return Ok(file);
    }
    let entries = reading.lines(book).map(|(entry, text)| BookEntry {
        seq: entry.seq,
        time: entry.time,
        recorded_at: entry.recorded_at,
        by: entry.by.clone(),
        text,
    });
    Ok(Json(BookEntries { entries: entries.collect() }).into_response())
}

/// One day of the dopravní deník kept with a station.
#[utoipa::path(get, path = "/lines/{line}/traffic-books/{station}", tag = "journal", params(LinePath, ("station" = String, Path), BookQuery), responses((status = 200, body = TrafficBook, description = "A row for each train.")))]
pub async fn read_traffic_book(
    State(app): State<Shared>,
    _: Caller,
    Language(lang): Language,
    desk: Desk,
    Path(path): Path<(String, PlaceId)>,
    Query(query): Query<BookQuery>,
) -> Result<Response, Problem> {
    let records = DayRecords::read(&app, &desk, query.date).await?;
    let station =
        records.line.place(&path.1).filter(|place| place.is_staffed()).ok_or_else(|| Problem::not_found(&path.1))?;
    let (reading, name) = (records.reading(lang, Seat::Observer, &query.search), format!("traffic-{}", station.id));
    if let Some(file) = query
        .format
        .file(&name, &desk, records.day.date, || Table::of_traffic_book(&reading, station).with_head(&records.head))?
    {
        return Ok(file);
    }
    let rows = traffic_book::rows(&reading, &station.id).into_iter().map(|row| {
        let traffic_book::Row {
            train,
            is_incoming: incoming,
            offered,
            accepted,
            departed,
            arrived,
            cleared,
            track,
            notes,
            ..
        } = row;
        TrafficRow { train, incoming, offered, accepted, departed, arrived, cleared, track, notes }
    });
    Ok(Json(TrafficBook { rows: rows.collect() }).into_response())
}
