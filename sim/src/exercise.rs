//! An exercise, as its file describes it: trains, what happens to them and when, and what the trainee must achieve.
//! All its times are minutes from its start, so it can be started at any hour.

use dirigent_rules::{
    Entry, Flaw, Invalid, Line, LineId, Name, PlaceId, TrainNumber,
    line::Note,
    timetable::{BookedCall, Days, Service, Timetable, WallTime},
};
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::Instruction;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Exercise {
    pub line: LineId,
    pub title: Note,
    /// What the trainee is told.
    pub brief: Note,
    pub trains: Vec<BookedTrain>,
    /// Vehicles with a driver and no timetable.
    #[serde(default)]
    pub vehicles: Vec<Vehicle>,
    #[serde(default)]
    pub script: Vec<Cue>,
    pub goals: Vec<Goal>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BookedTrain {
    pub train: TrainNumber,
    pub calls: Vec<Call>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Call {
    pub at: PlaceId,
    pub arrival_min: Option<u16>,
    pub departure_min: Option<u16>,
    pub track: Option<Name>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Vehicle {
    pub train: TrainNumber,
    pub at: PlaceId,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cue {
    pub after_min: u16,
    pub instruction: Instruction,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Goal {
    pub text: Note,
    /// Reached by the first entry that has all of this.
    pub event: Value,
}

fn has_all(whole: &Value, part: &Value) -> bool {
    match (whole, part) {
        (_, Value::Object(fields)) => fields.iter().all(|(name, field)| has_all(&whole[name], field)),
        (Value::Array(items), Value::Array(wanted)) => {
            wanted.iter().all(|one| items.iter().any(|item| has_all(item, one)))
        }
        _ => whole == part,
    }
}

impl Goal {
    pub fn reached_at(&self, entries: &[Entry]) -> Option<Timestamp> {
        let is_it = |entry: &&Entry| serde_json::to_value(entry).is_ok_and(|entry| has_all(&entry, &self.event));
        entries.iter().find(is_it).map(|entry| entry.recorded_at)
    }
}

const MINUTES_IN_A_DAY: u16 = 24 * 60;

pub(crate) fn after(start: Timestamp, minutes: u16) -> Timestamp {
    start.checked_add(SignedDuration::from_mins(minutes.into())).unwrap_or(Timestamp::MAX)
}

impl Exercise {
    /// `now`, unless the clocks are going back: a timetable cannot name a time in the second of two like hours.
    pub(crate) fn start(&self, line: &Line, now: Timestamp) -> Timestamp {
        let departures = self.trains.iter().filter_map(|train| train.calls.first()?.departure_min);
        // One more for a start that is rounded up.
        let offsets: Vec<_> = departures.flat_map(|minutes| [minutes, minutes.saturating_add(1)]).chain([0]).collect();
        let can_name = |start: Timestamp, minutes: u16| {
            let shown = line.time_zone.to_datetime(start).checked_add(SignedDuration::from_mins(minutes.into()));
            shown.and_then(|shown| line.time_zone.to_timestamp(shown)).is_ok_and(|named| named == after(start, minutes))
        };
        let mut starts = (0..MINUTES_IN_A_DAY).map(|minutes| after(now, minutes));
        starts.find(|start| offsets.iter().all(|minutes| can_name(*start, *minutes))).unwrap_or(now)
    }

    /// For a start at `now`, which counts as the next whole minute.
    pub fn timetable(&self, line: &Line, now: Timestamp) -> Result<Timetable, Invalid> {
        let local = line.time_zone.to_datetime(self.start(line, now));
        let start_min = i64::from(local.hour()) * 60 + i64::from(local.minute()) + i64::from(local.second() > 0);
        let time = |minutes: Option<u16>| WallTime::from_seconds((start_min + i64::from(minutes?)) * 60);
        let service = |train: &BookedTrain| {
            let calls = train.calls.iter().map(|Call { at, arrival_min, departure_min, track }| BookedCall {
                at: at.clone(),
                arrival: time(*arrival_min),
                departure: time(*departure_min),
                track: track.clone(),
                onto_occupied: false,
            });
            Service { train: train.train.clone(), category: None, days: Days::default(), calls: calls.collect() }
        };
        if let Some(lost) = self.vehicles.iter().find(|vehicle| line.place(&vehicle.at).is_none()) {
            return Err(Flaw::UnknownPlace.of("vehicles", &lost.at));
        }
        let services = self.trains.iter().map(service).collect();
        let timetable = Timetable { valid_from: local.date(), valid_to: local.date(), services };
        timetable.check(line).map(|()| timetable)
    }
}
