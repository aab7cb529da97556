//! The splněný GVD, drawn from the journal.

mod draw;
mod lettering;
pub mod print;
pub mod screen;
pub mod sheet;

use dirigent_rules::{Entry, Event, Line};
use draw::{Canvas, GRID_S};
use jiff::{Timestamp, civil::Date};
use sheet::Sheet;

use crate::{
    Fragment, Outlook, Scene, Seat, Words,
    svg::{self, Group},
};

/// The console's window, around the present.
const PAST_S: i64 = 150 * 60;
const AHEAD_S: i64 = 60 * 60;

/// The messages of the legend, with the class of each one's sample.
pub(crate) const LEGEND: [(&str, &str); 9] = [
    ("graph-plan", "plan"),
    ("graph-actual", "run"),
    ("graph-presumed", "run presumed"),
    ("graph-forecast", "forecast"),
    ("graph-pmd", "run pmd"),
    ("graph-outside", "run outside"),
    ("graph-consent", "consent-sample"),
    ("graph-shunting", "shunting"),
    ("graph-closure", "track-closure"),
];

fn layers(prefix: &str, named: impl IntoIterator<Item = (&'static str, Vec<Group>)>) -> Vec<Fragment> {
    named.into_iter().map(|(name, groups)| svg::layer([prefix, "-", name].concat(), "layer", &groups)).collect()
}

/// The console's graph. It moves on by the minute, and its window by ten.
pub(crate) fn live(scene: &Scene, words: Words<'_>, outlook: &Outlook, seat: Seat) -> Vec<Fragment> {
    let instant = |second: i64| Timestamp::from_second(second).unwrap_or(scene.now);
    let mark_s = scene.now.as_second().div_euclid(GRID_S) * GRID_S;
    let canvas = Canvas::new(
        words,
        [mark_s - PAST_S, mark_s + GRID_S + AHEAD_S].map(instant),
        (680.0, 280.0),
        seat != Seat::Observer,
    );
    let minute =
        instant(scene.now.as_second().div_euclid(60) * 60).max(scene.state.recorded_at.unwrap_or(Timestamp::MIN));

    // A closure can be older than the entries at hand.
    let started = scene.state.closures.values().map(|closure| {
        let event = Event::ClosureStarted {
            element: closure.element.clone(),
            reason: closure.reason.clone(),
            until: None,
            plan: None,
        };
        Entry { seq: 0, time: closure.since, recorded_at: closure.since, by: None, event }
    });
    let started: Vec<_> = started.collect();
    let sheet = Sheet::read(&scene.line, scene.recent.iter().map(|entry| &**entry).chain(&started), minute);
    let [bands, grid, plan, actual] = canvas.layers(&sheet, &outlook.plan);
    let mut ahead = forecast(&canvas, scene, &sheet, outlook);
    ahead.push(vec![canvas.now_line(minute)].into());
    layers("graph", [bands, grid, ("places", canvas.place_names()), plan, ("forecast", ahead), actual])
}

/// Each train on the line from its last report on, a booked one only where it will be late, and the conflicts.
fn forecast(canvas: &Canvas<'_>, scene: &Scene, sheet: &Sheet, outlook: &Outlook) -> Vec<Group> {
    let paths = outlook.runs.iter().filter_map(|run| {
        let mut points = canvas.points(run);
        match scene.state.trains.get(&run.train) {
            Some(train) if train.is_under_way => {
                points.splice(..2, sheet.last_reports.get(&run.train).copied());
            }
            Some(_) => {}
            None if outlook.plan.iter().any(|booked| booked.train == run.train && booked.end() == run.end()) => {
                return None;
            }
            None => {}
        }
        Some(canvas.path("forecast", &points).into())
    });
    paths.chain(canvas.conflicts(&outlook.conflicts)).collect()
}

/// A calendar day in the line's zone: 23, 24 or 25 hours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Day {
    pub date: Date,
    pub from: Timestamp,
    pub until: Timestamp,
}

impl Day {
    pub fn of(line: &Line, date: Date) -> Option<Self> {
        let start = |date: Date| date.to_zoned(line.time_zone.clone()).ok().map(|start| start.timestamp());
        (1900..2900).contains(&date.year()).then_some(Self {
            date,
            from: start(date)?,
            until: start(date.tomorrow().ok()?)?,
        })
    }

    pub fn contains(self, time: Timestamp) -> bool {
        (self.from..self.until).contains(&time)
    }
}
