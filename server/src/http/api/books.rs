//! The graph and the books of one day.

use askama::Template;
use axum::{
    Json,
    extract::{Path, State},
    http::header,
    response::{IntoResponse, Response},
};
use dirigent_rules::PlaceId;
use dirigent_web::{
    Seat, Words,
    graph::DayGraph,
    pages::{books::Book, traffic_book},
};
use jiff::{Timestamp, civil::Date};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::{LinePath, lines::DateQuery};
use crate::{
    desk::Desk,
    http::{
        Problem, Shared,
        auth::Caller,
        day::DayRecords,
        extract::{Language, Query},
    },
};

/// The graph carries its own style sheet, so that it looks the same when saved.
const GRAPH_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct BookQuery {
    /// A day in the line's time zone; by default today.
    date: Option<Date>,
    /// Words that must all occur, in any letter case and with or without diacritics.
    #[serde(default)]
    #[param(required = false)]
    search: String,
}

#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum BookName {
    Journal,
    Phone,
    Keys,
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

/// The splněný GVD of one day.
#[utoipa::path(get, path = "/lines/{line}/graph.svg", tag = "journal", params(LinePath, DateQuery), responses((status = 200, body = String, content_type = "image/svg+xml", description = "Black on white.")))]
pub async fn get_graph(
    State(app): State<Shared>,
    _: Caller,
    Language(lang): Language,
    desk: Desk,
    Query(query): Query<DateQuery>,
) -> Result<Response, Problem> {
    let DayRecords { scene, line, day, entries } = DayRecords::read(&app, &desk, query.date).await?;
    let timetable = scene.timetable.as_deref().filter(|_| day.contains(scene.now));
    let svg = DayGraph::new(Words { lang, line: &line }, day, &entries, timetable, scene.now).render()?;
    Ok(([(header::CONTENT_TYPE, "image/svg+xml; charset=utf-8"), (header::CONTENT_SECURITY_POLICY, GRAPH_POLICY)], svg)
        .into_response())
}

/// One day of the journal, the telefonní zápisník or the key register, as readable text.
#[utoipa::path(get, path = "/lines/{line}/books/{book}", tag = "journal", params(LinePath, ("book" = inline(BookName), Path), BookQuery), responses((status = 200, body = BookEntries, description = "Oldest first.")))]
pub async fn read_book(
    State(app): State<Shared>,
    _: Caller,
    Language(lang): Language,
    desk: Desk,
    Path(path): Path<(String, BookName)>,
    Query(query): Query<BookQuery>,
) -> Result<Json<BookEntries>, Problem> {
    let book = match path.1 {
        BookName::Journal => Book::Journal { with_field: true },
        BookName::Phone => Book::Phone,
        BookName::Keys => Book::Keys,
    };
    let records = DayRecords::read(&app, &desk, query.date).await?;
    let reading = records.reading(lang, Seat::Observer, &query.search);
    let entries = reading.lines(book).map(|(entry, text)| BookEntry {
        seq: entry.seq,
        time: entry.time,
        recorded_at: entry.recorded_at,
        by: entry.by.clone(),
        text,
    });
    Ok(Json(BookEntries { entries: entries.collect() }))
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
) -> Result<Json<TrafficBook>, Problem> {
    let records = DayRecords::read(&app, &desk, query.date).await?;
    let station =
        records.line.place(&path.1).filter(|place| place.is_staffed()).ok_or_else(|| Problem::not_found(&path.1))?;
    let rows =
        traffic_book::rows(&records.reading(lang, Seat::Observer, &query.search), &station.id).into_iter().map(|row| {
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
    Ok(Json(TrafficBook { rows: rows.collect() }))
}
