//! Each crossing's closures, and the fault log for maintenance.

use askama::Template;
use dirigent_rules::{ElementId, Entry, Event, alarm::AlarmCause, crossing::CrossingPosition};
use jiff::{SignedDuration, Timestamp};

use super::{DayPicker, Frame, books::Reading};
use crate::graph::Day;

/// One time that a crossing stopped the road.
#[derive(Clone, Debug, PartialEq)]
pub struct RoadClosure {
    pub warning_at: Timestamp,
    /// None if it opened again before it had closed.
    pub closed_at: Option<Timestamp>,
    /// When it opened, or its position became unknown; none while it lasts.
    pub ended_at: Option<Timestamp>,
    pub by_hand: bool,
}

impl RoadClosure {
    pub fn duration(&self, now: Timestamp) -> SignedDuration {
        self.ended_at.unwrap_or(now).duration_since(self.warning_at)
    }
}

/// The closures that began on `day`.
pub fn road_closures(entries: &[Entry], crossing: &ElementId, day: Day) -> Vec<RoadClosure> {
    let mut closures: Vec<RoadClosure> = Vec::new();
    for entry in entries {
        let shown = match &entry.event {
            Event::CrossingIndicated { element, indication } if element == crossing => *indication,
            _ => continue,
        };
        let is_open = closures.last().is_none_or(|last| last.ended_at.is_some());
        if is_open && shown.is_warning_road_users() {
            closures.push(RoadClosure { warning_at: entry.time, closed_at: None, ended_at: None, by_hand: false });
        }
        if let Some(lasting) = closures.last_mut().filter(|last| last.ended_at.is_none()) {
            lasting.by_hand |= shown.closed_by_hand;
            lasting.closed_at =
                lasting.closed_at.or((shown.position == CrossingPosition::Closed).then_some(entry.time));
            lasting.ended_at = (!shown.is_warning_road_users()).then_some(entry.time);
        }
    }
    closures.retain(|closure| day.contains(closure.warning_at));
    closures
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub cause: AlarmCause,
    pub from: Timestamp,
    /// None while it lasts.
    pub until: Option<Timestamp>,
    /// Who, and when.
    pub acknowledged: Option<(String, Timestamp)>,
}

/// The faults that lasted into the period, oldest first. `entries` are the line's alarms about elements, and its resets.
pub fn fault_log(entries: &[Entry], from: Timestamp, until: Timestamp) -> Vec<Fault> {
    let mut faults: Vec<Fault> = Vec::new();
    for entry in entries {
        let latest = |cause: &AlarmCause| faults.iter().rposition(|fault| fault.cause == *cause);
        match &entry.event {
            // An alarm is raised again when more trains are in danger, but the fault is the same one.
            Event::AlarmRaised { cause, .. }
                if cause.code.is_fault() && latest(cause).is_none_or(|last| faults[last].until.is_some()) =>
            {
                faults.push(Fault { cause: cause.clone(), from: entry.time, until: None, acknowledged: None });
            }
            Event::AlarmEnded { cause, .. } => {
                latest(cause).into_iter().for_each(|last| faults[last].until = Some(entry.time))
            }
            Event::AlarmAcknowledged { cause, .. } => {
                if let Some(last) = latest(cause) {
                    faults[last].acknowledged.get_or_insert((entry.by.clone().unwrap_or_default(), entry.time));
                }
            }
            Event::ExerciseReset => faults.iter_mut().for_each(|fault| _ = fault.until.get_or_insert(entry.time)),
            _ => {}
        }
    }
    faults.retain(|fault| fault.from < until && fault.until.is_none_or(|ended| ended >= from));
    faults
}

struct Summary {
    element: ElementId,
    shown: String,
    closures: Vec<RoadClosure>,
}

#[derive(Template)]
#[template(path = "pages/crossings.html")]
pub struct CrossingsPage<'a> {
    frame: Frame,
    reading: &'a Reading<'a>,
    days: DayPicker,
    crossings: Vec<Summary>,
    chosen: Option<ElementId>,
    faults: Vec<Fault>,
}

impl<'a> CrossingsPage<'a> {
    pub fn new(frame: Frame, reading: &'a Reading<'a>, chosen: Option<ElementId>, faults: Vec<Fault>) -> Self {
        let crossings = reading.words.line.crossings.iter().filter_map(|crossing| {
            let shown = reading.words.crossing_indication(reading.scene.state.crossing_indication(crossing)?);
            Some(Summary {
                element: crossing.element(),
                shown,
                closures: road_closures(reading.entries, &crossing.element(), reading.day),
            })
        });
        Self { frame, reading, days: reading.days(), crossings: crossings.collect(), chosen, faults }
    }

    fn durations(&self, closures: &[RoadClosure]) -> [String; 2] {
        let each = closures.iter().map(|closure| closure.duration(self.reading.scene.now));
        [each.clone().sum(), each.max().unwrap_or_default()].map(minutes_and_seconds)
    }

    fn second(&self, time: &Timestamp) -> String {
        self.reading.words.clock_with_seconds(*time)
    }

    fn second_if_any(&self, time: &Option<Timestamp>) -> String {
        time.as_ref().map_or_else(|| "–".to_owned(), |time| self.second(time))
    }

    fn length(&self, closure: &RoadClosure) -> String {
        minutes_and_seconds(closure.duration(self.reading.scene.now))
    }
}

fn minutes_and_seconds(duration: SignedDuration) -> String {
    format!("{} min {:02} s", duration.as_mins(), duration.as_secs() % 60)
}
