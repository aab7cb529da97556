//! The splněný GVD, drawn from the journal.

mod draw;
mod lettering;
mod mark;
pub mod print;
pub mod screen;
pub mod sheet;

use dirigent_rules::Line;
use draw::{Canvas, GRID_S};
use jiff::{Timestamp, civil::Date};
use mark::Kind;
pub use mark::Mark;
use sheet::Sheet;

use crate::{
    Fragment, Outlook, Scene, Words,
    svg::{Group, Layer},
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

type Named = (&'static str, Vec<Group>);

fn layer(prefix: &str, (name, groups): Named) -> Layer {
    Layer { id: [prefix, "-", name].concat(), class: "layer", groups }
}

fn layers(prefix: &str, named: impl IntoIterator<Item = Named>, has_menus: bool) -> Vec<Fragment> {
    named.into_iter().map(|named| layer(prefix, named).fragment(has_menus)).collect()
}

/// The console's graph. It moves on by the minute, and its window by ten.
pub(crate) fn live(scene: &Scene, earlier: &[&Mark], words: Words<'_>, outlook: &Outlook) -> ([Fragment; 5], Layer) {
    let instant = |second: i64| Timestamp::from_second(second).unwrap_or(scene.now);
    let mark_s = scene.now.as_second().div_euclid(GRID_S) * GRID_S;
    let canvas = Canvas::new(words, [mark_s - PAST_S, mark_s + GRID_S + AHEAD_S].map(instant), (680.0, 280.0));
    let minute =
        instant(scene.now.as_second().div_euclid(60) * 60).max(scene.state.recorded_at.unwrap_or(Timestamp::MIN));

    // A closure can be older than the entries at hand.
    let started = scene.state.closures.values().map(|closure| Mark {
        seq: 0,
        time: closure.since,
        kind: Kind::Closed(closure.element.clone(), closure.reason.clone()),
    });
    let later: Vec<_> = scene.recent.iter().filter_map(|entry| Mark::of(entry)).chain(started).collect();
    let sheet = Sheet::of_marks(&scene.line, earlier.iter().copied().chain(&later), minute);
    let [bands, grid, plan, actual] = canvas.layers(&sheet, &outlook.plan);
    let mut ahead = forecast(&canvas, scene, &sheet, outlook);
    ahead.push(vec![canvas.now_line(minute)].into());
    let below = [bands, grid, ("places", canvas.place_names()), plan, ("forecast", ahead)];
    (below.map(|named| layer("graph", named).fragment(false)), layer("graph", actual))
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
