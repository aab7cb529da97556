//! Timetables in and out, and what follows from them.

use axum::{Json, body::Body, extract::State, http::HeaderMap};
use dirigent_import::Report;
use dirigent_rules::{
    TrainNumber,
    forecast::Advice,
    timetable::{
        Run, Service,
        edit::Edit,
        findings::{self, BookedMeet, Conflict},
    },
};
use dirigent_web::{Outlook, pages::statistics::Statistics};
use jiff::civil::Date;
use serde::Serialize;
use utoipa::ToSchema;

use super::{LinePath, lines::DateQuery};
use crate::{
    desk::Desk,
    http::{
        Problem, Shared,
        auth::{Admin, Caller},
        day::PeriodQuery,
        extract::{Language, Query},
        upload::ImportQuery,
    },
};

/// Imports a timetable.
///
/// The body is the file: CSV, XLSX, CZPTT, GTFS, or JSON with `services`. Within its period it takes the place of earlier
/// imports. A bad file changes nothing.
#[utoipa::path(post, path = "/lines/{line}/timetables", tag = "timetable", params(LinePath, ImportQuery), request_body(content = String, content_type = "application/octet-stream"), responses((status = 200, body = Report, description = "What was read.")))]
pub async fn import(
    State(app): State<Shared>,
    Admin(caller): Admin,
    Language(lang): Language,
    desk: Desk,
    Query(query): Query<ImportQuery>,
    headers: HeaderMap,
    body: Body,
) -> Result<Json<Report>, Problem> {
    Ok(Json(query.carry_out((&app, &caller, lang, &desk), &headers, body).await?.1))
}

#[derive(Serialize, ToSchema)]
pub struct TimetableList {
    /// Oldest first. Where two overlap, the later one holds.
    timetables: Vec<TimetableSummary>,
    /// Changes by hand, oldest first.
    edits: Vec<Edit>,
}

#[derive(Serialize, ToSchema)]
pub struct TimetableSummary {
    valid_from: Date,
    valid_to: Date,
    trains: Vec<TrainNumber>,
}

/// The imports that still hold on some day, and the changes by hand.
#[utoipa::path(get, path = "/lines/{line}/timetables", tag = "timetable", params(LinePath), responses((status = 200, body = TimetableList, description = "Without their times.")))]
pub async fn list(_: Caller, desk: Desk) -> Json<TimetableList> {
    let all = desk.scene().state.timetables.clone();
    let timetables = all.imports.iter().map(|import| {
        let trains: std::collections::BTreeSet<_> =
            import.services.iter().map(|service| service.train.clone()).collect();
        TimetableSummary {
            valid_from: import.valid_from,
            valid_to: import.valid_to,
            trains: trains.into_iter().collect(),
        }
    });
    Json(TimetableList { timetables: timetables.collect(), edits: all.edits.to_vec() })
}

#[derive(Serialize, ToSchema)]
pub struct BookedDay {
    /// The trains of this day, in the form that an import takes.
    services: Vec<Service>,
    /// All that is on the line at any time of the day, yesterday's late trains too.
    runs: Vec<BookedRun>,
    conflicts: Vec<Conflict>,
}

#[derive(Serialize, ToSchema)]
pub struct BookedRun {
    #[serde(flatten)]
    run: Run,
    meets: Vec<BookedMeet>,
}

/// What is booked for one day.
#[utoipa::path(get, path = "/lines/{line}/timetable", tag = "timetable", params(LinePath, DateQuery), responses((status = 200, body = BookedDay, description = "With the changes by hand.")))]
pub async fn get_day(_: Caller, desk: Desk, Query(query): Query<DateQuery>) -> Result<Json<BookedDay>, Problem> {
    let (scene, day) = (desk.scene(), desk.day(query.date)?);
    let (line, timetables) = (&scene.line, &scene.state.timetables);
    let runs = timetables.runs_between(line, day.from, day.until);
    Ok(Json(BookedDay {
        services: timetables.services_on(day.date).into_iter().cloned().collect(),
        runs: runs
            .iter()
            .map(|run| BookedRun { run: run.clone(), meets: findings::meets_of(line, run, &runs) })
            .collect(),
        conflicts: findings::conflicts(line, &runs),
    }))
}

#[derive(Serialize, ToSchema)]
pub struct Forecast {
    /// From each train's last report, waiting only for its meets.
    runs: Vec<Run>,
    conflicts: Vec<Conflict>,
    /// Carry a move out with `arrange_meet`.
    advice: Vec<Advice>,
}

/// The trains on the line and those that start within 90 minutes, as they are now expected to run.
#[utoipa::path(get, path = "/lines/{line}/forecast", tag = "timetable", params(LinePath), responses((status = 200, body = Forecast, description = "It decides nothing.")))]
pub async fn get_forecast(_: Caller, desk: Desk) -> Json<Forecast> {
    let Outlook { runs, conflicts, advice, .. } = desk.scene().outlook();
    Json(Forecast { runs, conflicts, advice })
}

/// Punctuality and the availability of crossings, for up to 366 days.
#[utoipa::path(get, path = "/lines/{line}/statistics", tag = "journal", params(LinePath, PeriodQuery), responses((status = 200, body = Statistics, description = "From the journal.")))]
pub async fn get_statistics(
    State(app): State<Shared>,
    _: Caller,
    desk: Desk,
    Query(query): Query<PeriodQuery>,
) -> Result<Json<Statistics>, Problem> {
    Ok(Json(desk.statistics(&app, &query).await?))
}
