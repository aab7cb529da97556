//! A line's past, read from its journal: a day, a moment or a period.

use std::sync::Arc;

use dirigent_rules::{Entry, Line};
use dirigent_web::{
    Lang, Scene, Seat, Words,
    graph::Day,
    pages::{books::Reading, crossings::fault_log, statistics::Statistics},
};
use jiff::{Timestamp, ToSpan, civil::Date};
use serde::Deserialize;
use utoipa::IntoParams;

use super::{App, Problem};
use crate::desk::Desk;

/// How many entries a past moment has at hand.
const RECENT_ENTRIES: u32 = 300;

const LONGEST_STATISTICS_DAYS: i32 = 366;

pub struct DayRecords {
    pub scene: Scene,
    /// The revision that the day was worked on.
    pub line: Arc<Line>,
    pub day: Day,
    pub entries: Vec<Entry>,
    /// It covers all of `entries`.
    pub head: String,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct PeriodQuery {
    /// The first day; by default 30 days before `to`.
    pub from: Option<Date>,
    /// The last day; by default today.
    pub to: Option<Date>,
}

impl Desk {
    /// Today, unless a date is given.
    pub(super) fn day(&self, date: Option<Date>) -> Result<Day, Problem> {
        let scene = self.scene();
        let date = date.unwrap_or_else(|| scene.line.date_at(scene.now));
        Day::of(&scene.line, date)
            .ok_or_else(|| Problem::invalid_as("date", "flaw-out-of-range", "1900-01-01 – 2899-12-31"))
    }

    /// The first and last day: by default the 31 days up to today.
    pub(super) fn period(&self, from: Option<Date>, to: Option<Date>) -> Result<[Day; 2], Problem> {
        let last = self.day(to)?;
        let first = self.day(from.or(last.date.checked_sub(30.days()).ok()))?;
        if first.date <= last.date {
            Ok([first, last])
        } else {
            Err(Problem::invalid_as("to", "flaw-out-of-order", "from"))
        }
    }

    /// As it was known then: a late entry counts from when it was written.
    pub(super) async fn scene_at(&self, app: &App, time: Timestamp) -> Result<Scene, Problem> {
        let present = self.scene();
        if time >= present.now {
            return Ok(Scene { recent: self.moment().recent.entries(), ..present });
        }
        self.day(Some(present.line.date_at(time)))?;
        let state = app.store.state_at(&self.id, time).await?;
        let line = match &state.revision {
            Some(revision) => self.revisions.resolve(&app.store, revision).await?,
            None => self.revisions.filed_at(time),
        };
        let after = state.seq.saturating_sub(RECENT_ENTRIES.into());
        let recent = app.store.entries_after(&self.id, after, (state.seq - after) as u32).await?;
        Ok(Scene { recent: recent.into_iter().map(Arc::new).collect(), ..Scene::of(line, Arc::new(state), time) })
    }

    pub(super) async fn statistics(&self, app: &App, query: &PeriodQuery) -> Result<Statistics, Problem> {
        let (scene, [first, last]) = (self.scene(), self.period(query.from, query.to)?);
        let latest = first.date.saturating_add((LONGEST_STATISTICS_DAYS - 1).days());
        if last.date > latest {
            return Err(Problem::invalid_as("to", "flaw-out-of-range", format!("{} – {latest}", first.date)));
        }
        let (opening, runs, faults) = tokio::try_join!(
            app.store.entries_after(&self.id, 0, 1),
            app.store.run_entries(&self.id, first.from, last.until),
            app.store.fault_entries(&self.id),
        )?;
        let recorded = [opening.first().map_or(scene.now, |entry| entry.recorded_at), scene.now];
        Ok(Statistics::new(&scene.line, [first, last], recorded, &runs, &fault_log(&faults, first.from, last.until)))
    }
}

impl DayRecords {
    pub async fn read(app: &App, desk: &Desk, date: Option<Date>) -> Result<Self, Problem> {
        Self::of(app, desk, desk.day(date)?, false).await
    }

    pub async fn for_graph(app: &App, desk: &Desk, day: Day) -> Result<Self, Problem> {
        Self::of(app, desk, day, true).await
    }

    async fn of(app: &App, desk: &Desk, day: Day, is_for_graph: bool) -> Result<Self, Problem> {
        let (line, mut entries) = tokio::try_join!(
            desk.revisions.worked_before(&app.store, day.until),
            app.store.entries_around(&desk.id, day, is_for_graph)
        )?;
        let moment = desk.moment();
        entries.retain(|entry| entry.seq <= moment.head.seq);
        Ok(Self { scene: desk.scene(), line, day, entries, head: moment.printed_head() })
    }

    pub fn reading<'a>(&'a self, lang: Lang, seat: Seat, search: &'a str) -> Reading<'a> {
        Reading {
            scene: &self.scene,
            words: Words { lang, line: &self.line },
            seat,
            day: self.day,
            entries: &self.entries,
            search,
        }
    }
}
