//! The pages that look back or ahead: the graph, the replay, the statistics and the timetable.

use axum::{
    body::Body,
    http::{HeaderMap, StatusCode},
    response::{IntoResponse, Response},
};
use dirigent_rules::TrainNumber;
use dirigent_web::{
    Seat, Words,
    graph::screen::USUAL_ZOOM,
    pages::{
        DayPicker,
        graph::{GraphPage, RunEntries},
        replay::{Replay, ReplayPage},
        statistics::StatisticsPage,
        timetable::{ImportPreview, TimetablePage},
    },
};
use jiff::{Timestamp, civil::Date};
use serde::Deserialize;

use super::{Page, Visit, html};
use crate::{
    desk::Desk,
    http::{
        Problem,
        auth::{Admin, Caller},
        day::{DayRecords, PeriodQuery},
        extract::Query,
        upload::ImportQuery,
    },
};

#[derive(Deserialize)]
pub struct ViewQuery {
    date: Option<Date>,
    zoom: Option<usize>,
    train: Option<TrainNumber>,
    /// In seconds since 1970, as a slider gives it.
    at: Option<i64>,
}

impl ViewQuery {
    fn instant(&self) -> Result<Option<Timestamp>, Problem> {
        self.at.map(Timestamp::from_second).transpose().map_err(|error| Problem::invalid("at", error))
    }
}

pub async fn graph(visit: Visit, caller: Caller, desk: Desk, Query(query): Query<ViewQuery>) -> Page {
    let records = DayRecords::for_graph(&visit.app, &desk, desk.day(query.date)?).await?;
    let reading = records.reading(visit.lang, caller.seat(&records.scene.state), "");
    html(&GraphPage::new(visit.frame(Some(&caller), Some(&desk)), &reading, query.zoom.unwrap_or(USUAL_ZOOM)))
}

pub async fn run(visit: Visit, _: Caller, desk: Desk, Query(query): Query<ViewQuery>) -> Page {
    let at = query.instant()?.ok_or_else(|| Problem::required("at"))?;
    let train = query.train.ok_or_else(|| Problem::required("train"))?;
    let records = DayRecords::read(&visit.app, &desk, Some(desk.scene().line.date_at(at))).await?;
    html(&RunEntries::new(&records.reading(visit.lang, Seat::Observer, ""), &train, at))
}

pub async fn replay(visit: Visit, caller: Caller, desk: Desk, Query(query): Query<ViewQuery>) -> Page {
    let (now, at) = (desk.scene(), query.instant()?);
    let today = now.line.date_at(now.now);
    let day = desk.day(at.map(|at| now.line.date_at(at)).or(query.date).map(|date| date.min(today)))?;
    let last_s = (day.until.as_second() - 1).min(now.now.as_second());
    let scene = moment_scene(&visit, &desk, query.at.unwrap_or(last_s)).await?;
    let (frame, days) = (visit.frame(Some(&caller), Some(&desk)), DayPicker { date: day.date, today });
    html(&ReplayPage { frame, days, day, last_s, replay: Replay::new(&scene, visit.lang) })
}

pub async fn moment(visit: Visit, _: Caller, desk: Desk, Query(query): Query<ViewQuery>) -> Page {
    let second = query.instant()?.map_or(i64::MAX, Timestamp::as_second);
    html(&Replay::new(&moment_scene(&visit, &desk, second).await?, visit.lang))
}

/// At the end of that second, so that it includes an entry that is shown with that time.
async fn moment_scene(visit: &Visit, desk: &Desk, second: i64) -> Result<dirigent_web::Scene, Problem> {
    let at = Timestamp::new(second, 999_999_999).unwrap_or(Timestamp::MAX);
    desk.scene_at(&visit.app, at).await
}

pub async fn statistics(visit: Visit, caller: Caller, desk: Desk, Query(query): Query<PeriodQuery>) -> Page {
    let (figures, line) = (desk.statistics(&visit.app, &query).await?, desk.scene().line);
    html(&StatisticsPage {
        frame: visit.frame(Some(&caller), Some(&desk)),
        words: Words { lang: visit.lang, line: &line },
        figures,
    })
}

pub async fn timetable(visit: Visit, caller: Caller, desk: Desk, Query(query): Query<ViewQuery>) -> Page {
    let (scene, day) = (desk.scene(), desk.day(query.date)?);
    html(&TimetablePage::new(visit.frame(Some(&caller), Some(&desk)), &scene, caller.seat(&scene.state), day))
}

pub async fn import(
    visit: Visit,
    Admin(caller): Admin,
    desk: Desk,
    Query(query): Query<ImportQuery>,
    headers: HeaderMap,
    body: Body,
) -> Result<Response, Problem> {
    let (timetable, report) = query.carry_out((&visit.app, &caller, visit.lang, &desk), &headers, body).await?;
    if !query.dry_run {
        return Ok(StatusCode::NO_CONTENT.into_response());
    }
    let line = desk.scene().line;
    let preview = ImportPreview::new(Words { lang: visit.lang, line: &line }, timetable, &report);
    Ok(html(&preview.ok_or_else(|| Problem::not_found("valid_from"))?)?.into_response())
}
