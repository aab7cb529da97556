//! Punctuality and the availability of crossings over a period, worked out from the journal.

use std::collections::{BTreeMap, BTreeSet};

use askama::Template;
use dirigent_rules::{ElementId, Entry, Event, Line, TrainNumber, alarm::AlarmCode, timetable::Run};
use jiff::{Timestamp, ToSpan, civil::Date};
use serde::Serialize;
use utoipa::ToSchema;

use super::{Frame, crossings::Fault};
use crate::{Lang, Words, graph::Day};

/// A train is on time until it is this many whole minutes late.
const LATE_MIN: i64 = 6;

/// The first minute of each class of delay.
const CLASSES_MIN: [i64; 6] = [0, 1, 3, LATE_MIN, 16, 31];

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Statistics {
    pub from: Date,
    pub to: Date,
    /// Booked trains that arrived at their last place.
    pub arrivals: Vec<FinalArrival>,
    /// How many of them were at most five minutes late.
    pub on_time_count: usize,
    pub crossings: Vec<Availability>,
}

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct FinalArrival {
    pub train: TrainNumber,
    pub time: Timestamp,
    /// Whole minutes; 0 for an early train.
    pub delay_min: i64,
}

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Availability {
    pub element: ElementId,
    /// The part of the period that the journal covers.
    pub observed_s: i64,
    /// Failed, or with no link.
    pub unavailable_s: i64,
    pub fault_count: usize,
}

/// With corrected times, and without the arrivals that were taken back.
fn final_arrivals(entries: &[Entry]) -> Vec<FinalArrival> {
    let (mut revoked, mut corrected) = (BTreeSet::new(), BTreeMap::new());
    for entry in entries {
        match entry.event {
            Event::ArrivalRevoked { entry, .. } => drop(revoked.insert(entry)),
            Event::EntryCorrected { entry, corrected_time: Some(time), .. } => _ = corrected.insert(entry, time),
            _ => {}
        }
    }
    let (mut runs, mut arrivals) = (BTreeMap::<&TrainNumber, &Run>::new(), Vec::new());
    for entry in entries.iter().filter(|entry| !revoked.contains(&entry.seq)) {
        match &entry.event {
            Event::TrainBooked { train, booking: Some(booking) } => drop(runs.insert(train, &booking.run)),
            Event::TrainBooked { train, .. } | Event::TrainEnded { train, .. } => drop(runs.remove(train)),
            Event::ExerciseReset => runs.clear(),
            Event::ArrivalReported(arrival) => {
                if let Some(last) =
                    runs.get(&arrival.train).and_then(|run| run.stops.last()).filter(|last| last.at == arrival.at)
                {
                    let time = corrected.get(&entry.seq).copied().unwrap_or(entry.time);
                    let delay_min = time.duration_since(last.arrival).as_mins().max(0);
                    arrivals.push(FinalArrival { train: arrival.train.clone(), time, delay_min });
                    runs.remove(&arrival.train);
                }
            }
            _ => {}
        }
    }
    arrivals
}

/// Faults that overlap count their time once.
fn availability(element: ElementId, faults: &[Fault], [from, until]: [Timestamp; 2]) -> Availability {
    let is_outage = |fault: &&Fault| {
        fault.cause.element.as_ref() == Some(&element)
            && matches!(fault.cause.code, AlarmCode::CrossingFailed | AlarmCode::LinkDown)
    };
    let (mut counted_to, mut unavailable_s, mut fault_count) = (from, 0, 0);
    for fault in faults.iter().filter(is_outage) {
        let (start, end) = (fault.from.max(counted_to), fault.until.unwrap_or(until).min(until));
        (counted_to, fault_count) = (counted_to.max(end), fault_count + 1);
        unavailable_s += end.duration_since(start).as_secs().max(0);
    }
    Availability { element, observed_s: until.duration_since(from).as_secs().max(0), unavailable_s, fault_count }
}

impl Statistics {
    /// `recorded` is from the journal's first entry to the present.
    pub fn new(
        line: &Line,
        [first, last]: [Day; 2],
        recorded: [Timestamp; 2],
        entries: &[Entry],
        faults: &[Fault],
    ) -> Self {
        let mut arrivals = final_arrivals(entries);
        arrivals.retain(|arrival| (first.from..last.until).contains(&arrival.time));
        let observed = [first.from.max(recorded[0]), last.until.min(recorded[1])];
        Self {
            from: first.date,
            to: last.date,
            on_time_count: arrivals.iter().filter(|arrival| arrival.delay_min < LATE_MIN).count(),
            arrivals,
            crossings: line
                .lit_crossings()
                .map(|(crossing, _)| availability(crossing.element(), faults, observed))
                .collect(),
        }
    }
}

/// One column of a chart. All four are percentages of the chart.
struct Bar {
    left: f64,
    width: f64,
    good: f64,
    poor: f64,
    above: String,
    below: String,
}

/// From each column's name and its two counts. A chart of many columns names only some.
fn bars(columns: Vec<(String, usize, usize)>) -> Vec<Bar> {
    let (step, named_every) = (100.0 / columns.len() as f64, columns.len().div_ceil(16));
    let tallest = columns.iter().map(|(_, good, poor)| good + poor).max().unwrap_or(0).max(1) as f64;
    let (has_counts, height) = (columns.len() <= 40, |count: usize| count as f64 * 100.0 / tallest);
    let bar = |(index, (name, good, poor)): (usize, (String, usize, usize))| Bar {
        left: step * (index as f64 + 0.15),
        width: step * 0.7,
        good: height(good),
        poor: height(poor),
        above: if has_counts && good + poor > 0 { (good + poor).to_string() } else { String::new() },
        below: if index % named_every == 0 { name } else { String::new() },
    };
    columns.into_iter().enumerate().map(bar).collect()
}

#[derive(Template)]
#[template(path = "pages/statistics.html")]
pub struct StatisticsPage<'a> {
    pub frame: Frame,
    pub words: Words<'a>,
    pub figures: Statistics,
}

impl StatisticsPage<'_> {
    fn decimal(&self, value: f64, places: usize) -> String {
        let text = if value.is_finite() { format!("{value:.places$}") } else { "–".to_owned() };
        if self.words.lang == Lang::Cs { text.replace('.', ",") } else { text }
    }

    fn headlines(&self) -> [(String, &'static str); 3] {
        let (arrivals, count) = (&self.figures.arrivals, self.figures.arrivals.len() as f64);
        let total_min: i64 = arrivals.iter().map(|arrival| arrival.delay_min).sum();
        [
            (arrivals.len().to_string(), "statistics-arrivals"),
            (format!("{} %", self.decimal(self.figures.on_time_count as f64 * 100.0 / count, 1)), "statistics-on-time"),
            (format!("{} min", self.decimal(total_min as f64 / count, 1)), "statistics-mean"),
        ]
    }

    fn charts(&self) -> [(&'static str, Vec<Bar>); 2] {
        let Statistics { from, to, arrivals, .. } = &self.figures;
        let column = |name: String, belongs: &dyn Fn(&FinalArrival) -> bool| {
            let (good, poor): (Vec<_>, Vec<_>) =
                arrivals.iter().filter(|arrival| belongs(arrival)).partition(|arrival| arrival.delay_min < LATE_MIN);
            (name, good.len(), poor.len())
        };
        let days = from.series(1.day()).take_while(|date| date <= to).map(|date| {
            column(format!("{}. {}.", date.day(), date.month()), &|arrival| {
                self.words.line.date_at(arrival.time) == date
            })
        });
        let classes = CLASSES_MIN.iter().enumerate().map(|(index, &first)| {
            let (name, end) = match CLASSES_MIN.get(index + 1) {
                Some(&next) if next == first + 1 => (format!("{first} min"), next),
                Some(&next) => (format!("{first}–{} min", next - 1), next),
                None => (format!("{first}+ min"), i64::MAX),
            };
            column(name, &|arrival| (first..end).contains(&arrival.delay_min))
        });
        [("statistics-by-day", bars(days.collect())), ("statistics-by-delay", bars(classes.collect()))]
    }

    fn percent(&self, crossing: &Availability) -> f64 {
        // Rounded down, so that a crossing that has failed never shows a full hundred.
        ((crossing.observed_s - crossing.unavailable_s) as f64 * 10_000.0 / crossing.observed_s as f64).floor() / 100.0
    }
}
