//! The splněný GVD on paper.

use axum::{
    extract::State,
    http::header,
    response::{IntoResponse, Response},
};
use dirigent_web::{
    Lang, Words,
    graph::{Day, print::PrintedGraph},
};
use jiff::civil::Date;
use serde::Deserialize;
use utoipa::IntoParams;

use super::{LinePath, attachment};
use crate::{
    desk::Desk,
    http::{
        App, Problem, Shared,
        auth::Caller,
        day::DayRecords,
        extract::{Language, Query},
    },
};

/// The graph carries its own style sheet and font, so that it looks the same when saved.
const GRAPH_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; font-src data:";

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct SheetQuery {
    /// A day in the line's time zone; by default today.
    date: Option<Date>,
    /// The hour at which a shift starts; by default 0.
    from_hour: Option<u8>,
    /// The hour at which it ends; by default 24. One that is not after `from_hour` is on the next day.
    to_hour: Option<u8>,
    /// As a file to keep. An SVG then has its font embedded, as a PDF always does.
    #[serde(default)]
    #[param(required = false)]
    download: bool,
}

impl SheetQuery {
    async fn draw(&self, app: &App, desk: &Desk, lang: Lang) -> Result<(PrintedGraph, Date), Problem> {
        let (date, zone) = (desk.day(self.date)?.date, desk.scene().line.time_zone.clone());
        let (first, last) = (self.from_hour.unwrap_or(0), self.to_hour.unwrap_or(24));
        let instant = |field, hour: u8, highest: u8, days_later: u8| {
            let shown = date
                .at(0, 0, 0, 0)
                .checked_add(jiff::SignedDuration::from_hours(i64::from(hour) + 24 * i64::from(days_later)));
            let instant = shown.and_then(|shown| zone.to_timestamp(shown)).ok().filter(|_| hour <= highest);
            instant.ok_or_else(|| Problem::invalid_as(field, "flaw-out-of-range", format!("0–{highest}")))
        };
        let (from, until) =
            (instant("from_hour", first, 23, 0)?, instant("to_hour", last, 24, (last <= first).into())?);
        // The hour that the clocks skip has no length.
        if until <= from {
            return Err(Problem::invalid_as("to_hour", "flaw-out-of-order", "from_hour"));
        }
        let DayRecords { scene, line, entries, head, .. } =
            DayRecords::for_graph(app, desk, Day { date, from, until }).await?;
        Ok((
            PrintedGraph::new(&scene, Words { lang, line: &line }, [from, until], &entries).with_head(lang, &head),
            date,
        ))
    }
}

/// The splněný GVD of a day or shift, as SVG.
#[utoipa::path(get, path = "/lines/{line}/graph.svg", tag = "journal", params(LinePath, SheetQuery), responses((status = 200, body = String, content_type = "image/svg+xml", description = "A3, black on white.")))]
pub async fn get_svg(
    State(app): State<Shared>,
    _: Caller,
    Language(lang): Language,
    desk: Desk,
    Query(query): Query<SheetQuery>,
) -> Result<Response, Problem> {
    let (graph, date) = query.draw(&app, &desk, lang).await?;
    let svg = if query.download { graph.with_font() } else { graph }.to_string();
    let headers =
        [(header::CONTENT_TYPE, "image/svg+xml; charset=utf-8"), (header::CONTENT_SECURITY_POLICY, GRAPH_POLICY)];
    Ok((headers, query.download.then(|| attachment("gvd", &desk, date, "svg")), svg).into_response())
}

/// The splněný GVD of a day or shift, as PDF.
#[utoipa::path(get, path = "/lines/{line}/graph.pdf", tag = "journal", params(LinePath, SheetQuery), responses((status = 200, body = String, content_type = "application/pdf", description = "One A3 page, black on white.")))]
pub async fn get_pdf(
    State(app): State<Shared>,
    _: Caller,
    Language(lang): Language,
    desk: Desk,
    Query(query): Query<SheetQuery>,
) -> Result<Response, Problem> {
    let (graph, date) = query.draw(&app, &desk, lang).await?;
    let pdf = graph.pdf().map_err(Problem::internal)?;
    Ok((
        [(header::CONTENT_TYPE, "application/pdf")],
        query.download.then(|| attachment("gvd", &desk, date, "pdf")),
        pdf,
    )
        .into_response())
}
