//! One day of a line's journal, for the books and the graph.

use std::sync::Arc;

use dirigent_rules::{Entry, Line};
use dirigent_web::{Lang, Scene, Seat, Words, graph::Day, pages::books::Reading};
use jiff::{ToSpan, civil::Date};

use super::{App, Problem};
use crate::desk::Desk;

pub struct DayRecords {
    pub scene: Scene,
    /// The revision that the day was worked on.
    pub line: Arc<Line>,
    pub day: Day,
    pub entries: Vec<Entry>,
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
}

impl DayRecords {
    pub async fn read(app: &App, desk: &Desk, date: Option<Date>) -> Result<Self, Problem> {
        let day = desk.day(date)?;
        let (line, entries) = tokio::try_join!(
            desk.revisions.worked_before(&app.store, day.until),
            app.store.entries_around(&desk.id, day)
        )?;
        Ok(Self { scene: desk.scene(), line, day, entries })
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
