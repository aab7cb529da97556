//! A whole day for the screen: the places stay put while the hours scroll.

use askama::Template;
use dirigent_rules::{
    Entry, Event,
    timetable::{Run, Timetables, findings},
};
use jiff::{SignedDuration, Timestamp};

use super::{Day, LEGEND, draw::Canvas, forecast, layers, sheet::Sheet};
use crate::{Fragment, Scene, Words};

/// The width of an hour in pixels, at each step of the zoom.
pub const HOUR_WIDTHS: [u32; 5] = [48, 96, 180, 360, 720];
pub const USUAL_ZOOM: usize = 2;

/// The style sheet makes the plot at least this high.
const HEIGHT: f64 = 415.0;

/// For a period much shorter than a day.
const LEAST_WIDTH: f64 = 1040.0;

#[derive(Template)]
#[template(path = "day_graph.html")]
pub struct DayView<'a> {
    words: Words<'a>,
    day: Day,
    zoom: usize,
    width: f64,
    /// The share of the day that is scrolled into view at first.
    focus: f64,
    is_preview: bool,
    names: Vec<Fragment>,
    layers: Vec<Fragment>,
}

impl<'a> DayView<'a> {
    fn new(words: Words<'a>, day: Day, zoom: usize, draw: impl FnOnce(&Canvas<'a>) -> (Vec<Fragment>, f64)) -> Self {
        let zoom = zoom.min(HOUR_WIDTHS.len() - 1);
        let width = day.until.duration_since(day.from).as_secs_f64() / 3600.0 * f64::from(HOUR_WIDTHS[zoom]);
        let width = width.max(LEAST_WIDTH);
        let canvas = Canvas::new(words, [day.from, day.until], (width, HEIGHT));
        let (drawn, focus) = draw(&canvas);
        let names = layers("day", [("places", canvas.place_names())], true);
        Self { words, day, zoom, width, focus, is_preview: false, names, layers: drawn }
    }

    /// `entries` are the day's, with those around it that its runs and closures reach into.
    pub fn of_records(scene: &Scene, words: Words<'a>, day: Day, entries: &[Entry], zoom: usize) -> Self {
        Self::new(words, day, zoom, |canvas| {
            let (sheet, plan) = (Sheet::read(words.line, entries.iter(), scene.now), scene.plan(day.from, day.until));
            let [bands, grid, booked, actual] = canvas.layers(&sheet, &plan);
            let (ahead, focus) = if day.contains(scene.now) {
                let mut ahead = forecast(canvas, scene, &sheet, &scene.outlook());
                ahead.push(vec![canvas.now_line(scene.now)].into());
                (ahead, Some(scene.now))
            } else {
                let starts = sheet.strokes.iter().map(|stroke| stroke.from.time).chain(plan.iter().map(Run::start));
                (Vec::new(), starts.filter(|time| day.contains(*time)).min())
            };
            let drawn = layers("day", [bands, grid, booked, ("forecast", ahead), actual], true);
            (drawn, focus.map_or(0.0, |time| canvas.x(time)))
        })
    }

    /// The hours of one run, against what its trains were booked to do.
    pub fn of_exercise(words: Words<'a>, start: Timestamp, entries: &[Entry]) -> Option<Self> {
        let day = Day::of(words.line, words.line.date_at(start))?;
        let last = entries
            .last()
            .map_or(start, |entry| entry.recorded_at)
            .min(start.checked_add(SignedDuration::from_hours(12)).ok()?);
        let plan = entries.iter().find_map(|entry| match &entry.event {
            Event::TimetableImported { timetable } => Some(timetable.clone()),
            _ => None,
        });
        let plan = Timetables { imports: plan.into_iter().collect(), ..Timetables::default() }.runs_between(
            words.line,
            day.from,
            last.max(day.until),
        );
        let end = plan.iter().filter_map(|run| run.stops.last()).map(|stop| stop.arrival).fold(last, Timestamp::max);
        let ten_minutes =
            |time: Timestamp, more: i64| Timestamp::from_second((time.as_second().div_euclid(600) + more) * 600).ok();
        let span = Day { from: ten_minutes(start, 0)?, until: ten_minutes(end, 1)?, ..day };
        let view = Self::new(words, span, USUAL_ZOOM, |canvas| {
            (layers("day", canvas.layers(&Sheet::read(words.line, entries.iter(), last), &plan), true), 0.0)
        });
        Some(Self { is_preview: true, ..view })
    }

    /// A timetable that has not taken effect, with its conflicts.
    pub fn of_plan(words: Words<'a>, day: Day, plan: &[Run]) -> Self {
        let view = Self::new(words, day, 1, |canvas| {
            let conflicts = findings::conflicts(words.line, plan);
            let [_, grid, booked, _] = canvas.layers(&Sheet::default(), plan);
            let focus = conflicts.first().map(|first| first.from).or(plan.first().map(Run::start));
            let drawn = layers("day", [grid, booked, ("conflicts", canvas.conflicts(&conflicts))], true);
            (drawn, focus.map_or(0.0, |time| canvas.x(time)))
        });
        Self { is_preview: true, ..view }
    }

    /// The lowest and highest position, for a script that turns a point into a km.
    fn ends_m(&self) -> [i32; 2] {
        let places = &self.words.line.places;
        [places.first(), places.last()].map(|place| place.map_or(0, |place| place.position_m.metres()))
    }
}
