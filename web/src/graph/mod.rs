//! The splněný GVD, drawn from the journal.

mod draw;
pub(crate) mod forecast;
pub mod sheet;

use askama::Template;
use dirigent_rules::{Entry, Event, Line, timetable::Run};
use draw::{Canvas, GRID_S};
use jiff::{Timestamp, civil::Date};
use sheet::Sheet;

use crate::{
    Fragment, Scene, Words,
    svg::{Group, Layer},
};

/// The console's window, around the present.
const PAST_S: i64 = 150 * 60;
const AHEAD_S: i64 = 60 * 60;

const DAY_HOUR_WIDTH: f64 = 170.0;
const DAY_HEIGHT: f64 = 680.0;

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
    let layer = |(name, groups): (&str, Vec<Group>)| {
        let id = format!("{prefix}-{name}");
        Fragment::new(&id, &Layer { id: &id, class: "layer", groups: &groups })
    };
    named.into_iter().map(layer).collect()
}

/// The console's graph. It moves on by the minute, and its window by ten.
pub(crate) fn live(scene: &Scene, words: Words<'_>) -> Vec<Fragment> {
    let instant = |second: i64| Timestamp::from_second(second).unwrap_or(scene.now);
    let mark_s = scene.now.as_second().div_euclid(GRID_S) * GRID_S;
    let canvas = Canvas {
        words,
        from: instant(mark_s - PAST_S),
        until: instant(mark_s + GRID_S + AHEAD_S),
        size: (1000.0, 300.0),
    };
    let minute =
        instant(scene.now.as_second().div_euclid(60) * 60).max(scene.state.recorded_at.unwrap_or(Timestamp::MIN));
    let scene = &Scene { now: minute, ..scene.clone() };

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
    let forecasts = scene.state.trains.values().filter_map(|train| {
        Some(canvas.path("forecast", &forecast::path(scene, train, *sheet.last_reports.get(&train.number)?)).into())
    });
    let is_drawn = |train: &_| {
        sheet.strokes.iter().any(|stroke| stroke.train == *train && stroke.from.position != stroke.to.position)
    };
    layers(
        "graph",
        [
            ("bands", canvas.bands(&sheet)),
            ("grid", canvas.grid()),
            ("plan", canvas.plan(scene.timetable.as_deref().unwrap_or(&[]), is_drawn)),
            ("forecast", forecasts.chain([vec![canvas.now_line(minute)].into()]).collect()),
            ("actual", canvas.actual(&sheet)),
        ],
    )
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

/// A whole day as a document of its own, black on white.
#[derive(Template)]
#[template(path = "graph.svg")]
pub struct DayGraph {
    title: String,
    caption: String,
    plot: (f64, f64),
    legend: Vec<(String, &'static str)>,
    layers: Vec<Fragment>,
}

impl DayGraph {
    const STYLE: &str = include_str!("../../../static/css/graph.css");

    /// `entries` are the day's, with those around it that its runs and closures reach into.
    pub fn new(words: Words<'_>, day: Day, entries: &[Entry], timetable: Option<&[Run]>, now: Timestamp) -> Self {
        let plot = (day.until.duration_since(day.from).as_secs_f64() / 3600.0 * DAY_HOUR_WIDTH, DAY_HEIGHT);
        let canvas = Canvas { words, from: day.from, until: day.until, size: plot };
        let sheet = Sheet::read(words.line, entries.iter(), now);
        let is_drawn =
            |train: &_| sheet.strokes.iter().any(|stroke| stroke.train == *train && day.contains(stroke.from.time));
        let plan = canvas.plan(timetable.unwrap_or(&[]), is_drawn);
        let caption = [Some("graph-caption"), timetable.map(|_| "invented-timetable")]
            .into_iter()
            .flatten()
            .map(|id| words.t(id));
        Self {
            title: format!("{} · {} · {}", words.t("graph"), words.line.name, words.lang.date(day.date)),
            caption: caption.collect::<Vec<_>>().join(" · "),
            plot,
            legend: LEGEND
                .into_iter()
                .filter(|(_, class)| *class != "forecast")
                .map(|(id, class)| (words.t(id), class))
                .collect(),
            layers: layers(
                "day",
                [
                    ("bands", canvas.bands(&sheet)),
                    ("grid", canvas.grid()),
                    ("plan", plan),
                    ("actual", canvas.actual(&sheet)),
                ],
            ),
        }
    }
}
