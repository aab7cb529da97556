//! A train as the timetable prints it: wall-clock times, and the days on which it runs.

use std::{fmt, str::FromStr};

use jiff::{SignedDuration, Timestamp, civil::Date};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Days, OpenLineEnd, Run, Stop};
use crate::{Direction, Flaw, Invalid, Line, Name, PlaceId, Position, Text, TrainNumber};

const DAY_S: u32 = 24 * 3600;

/// A time counted from the midnight that starts a train's day: `6:04`, `06:04:30` or `24:21`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "String", into = "String")]
#[schema(value_type = String, example = "6:04:30")]
pub struct WallTime(u32);

impl WallTime {
    pub const MAX_DAYS: u32 = 3;

    pub fn from_seconds(seconds: i64) -> Option<Self> {
        u32::try_from(seconds).ok().filter(|seconds| *seconds < Self::MAX_DAYS * DAY_S).map(Self)
    }

    pub fn seconds(self) -> i64 {
        self.0.into()
    }

    /// This time, or the same one after midnight if that makes it follow `previous` within twelve hours.
    pub fn following(self, previous: Self) -> Option<Self> {
        let gap_s = (self.seconds() - previous.seconds()).rem_euclid(DAY_S.into());
        match self >= previous {
            true => Some(self),
            false => Self::from_seconds(previous.seconds() + gap_s).filter(|_| gap_s < i64::from(DAY_S / 2)),
        }
    }
}

impl FromStr for WallTime {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |part: &str, is_hour: bool| {
            let is_well_formed = part.bytes().all(|byte| byte.is_ascii_digit()) && (is_hour || part.len() == 2);
            part.parse::<u8>().ok().filter(|number| is_well_formed && (is_hour || *number < 60)).map(i64::from)
        };
        let parts = text.trim().split([':', '.']).enumerate().map(|(index, part)| number(part, index == 0));
        let seconds = match parts.collect::<Option<Vec<_>>>().as_deref() {
            Some([hour, minute]) => Some(hour * 3600 + minute * 60),
            Some([hour, minute, second]) => Some(hour * 3600 + minute * 60 + second),
            _ => None,
        };
        seconds.and_then(Self::from_seconds).ok_or("expected a time such as 6:04, 06:04:30 or 24:21")
    }
}

impl TryFrom<String> for WallTime {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

impl fmt::Display for WallTime {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{:02}", self.0 / 3600, self.0 / 60 % 60)?;
        if self.0.is_multiple_of(60) { Ok(()) } else { write!(formatter, ":{:02}", self.0 % 60) }
    }
}

impl From<WallTime> for String {
    fn from(time: WallTime) -> Self {
        time.to_string()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Service {
    pub train: TrainNumber,
    pub category: Option<Text>,
    #[serde(default)]
    pub days: Days,
    /// In running order and in one direction. A place that is left out is passed at a time worked out by distance.
    pub calls: Vec<BookedCall>,
}

/// Needs at least one of its two times.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct BookedCall {
    /// A place or halt.
    pub at: PlaceId,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub arrival: Option<WallTime>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub departure: Option<WallTime>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub track: Option<Name>,
    /// The entry is booked onto an occupied track.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    #[schema(required = false)]
    pub onto_occupied: bool,
}

impl BookedCall {
    /// Arrival and departure, each standing in for the other.
    pub fn times(&self) -> Option<[WallTime; 2]> {
        Some([self.arrival.or(self.departure)?, self.departure.or(self.arrival)?])
    }
}

impl Service {
    pub fn check(&self, line: &Line) -> Result<(), Invalid> {
        if self.calls.len() < 2 {
            return Err(Flaw::OutOfRange.of("calls", "2–∞"));
        }
        let (mut before, mut direction): (Option<(Position, WallTime)>, _) = (None, None);
        for (index, call) in self.calls.iter().enumerate() {
            let field = |name: &str| format!("calls[{index}].{name}");
            let position = line.position_of(&call.at).ok_or_else(|| Flaw::UnknownPlace.of(&field("at"), &call.at))?;
            let [arrival, departure] = call.times().ok_or_else(|| Flaw::Required.of(&field("departure"), ""))?;
            let has_track = |name: &&Name| line.place(&call.at).is_some_and(|place| place.track(name).is_some());
            if let Some(name) = call.track.as_ref().filter(|name| !has_track(name)) {
                return Err(Flaw::UnknownTrack.of(&field("track"), name));
            }
            if departure < arrival {
                return Err(Flaw::RunsBackInTime.of(&field("departure"), departure));
            }
            if let Some((left, left_at)) = before.replace((position, departure)) {
                if !position.is_beyond(left, *direction.get_or_insert(Direction::between(left, position))) {
                    return Err(Flaw::NotOnward.of(&field("at"), &call.at));
                }
                if arrival < left_at {
                    return Err(Flaw::RunsBackInTime.of(&field("arrival"), arrival));
                }
            }
        }
        Ok(())
    }

    /// Only the first time is read from the wall clock, so a run keeps its running times when the clocks change.
    fn clock(&self, line: &Line, date: Date) -> Option<impl Fn(i64) -> Timestamp + use<>> {
        let first_s = self.span()?[0].seconds();
        let shown = date.at(0, 0, 0, 0).checked_add(SignedDuration::from_secs(first_s)).ok()?;
        let start_s = line.time_zone.to_timestamp(shown).ok()?.as_second();
        Some(move |second: i64| Timestamp::from_second(start_s + second - first_s).unwrap_or(Timestamp::MAX))
    }

    /// The first departure and the last arrival.
    pub(super) fn span(&self) -> Option<[WallTime; 2]> {
        Some([self.calls.first()?.times()?[1], self.calls.last()?.times()?[0]])
    }

    pub(super) fn run_within(&self, line: &Line, date: Date, from: Timestamp, until: Timestamp) -> Option<Run> {
        let (instant, [first, last]) = (self.clock(line, date)?, self.span()?);
        (instant(first.seconds()) <= until && from <= instant(last.seconds())).then(|| self.run_on(line, date))?
    }

    /// None if this revision of the line has too little of its route.
    pub fn run_on(&self, line: &Line, date: Date) -> Option<Run> {
        let instant = self.clock(line, date)?;
        let known = self.calls.iter().filter_map(|call| Some((call, line.position_of(&call.at)?, call.times()?)));
        let known: Vec<_> =
            known.map(|(call, position, times)| (call, position, times.map(WallTime::seconds))).collect();
        let [(first, start_m, [_, start_s]), .., (last, end_m, [end_s, _])] = known[..] else { return None };
        let mut on_way: Vec<_> =
            line.places.iter().filter(|place| place.position_m.is_between(start_m, end_m)).collect();
        on_way.sort_by_key(|place| place.position_m.distance_m(start_m));
        let stops = on_way.into_iter().filter_map(|place| {
            if let Some((call, _, [arrival, departure])) = known.iter().find(|(call, ..)| call.at == place.id) {
                let stop = Stop::new(place.id.clone(), instant(*arrival), instant(*departure));
                return Some(Stop { track: call.track.clone(), onto_occupied: call.onto_occupied, ..stop });
            }
            let around = known.windows(2).find(|pair| place.position_m.is_between(pair[0].1, pair[1].1))?;
            let [(_, from_m, [_, left_s]), (_, to_m, [reached_s, _])] = *around else { return None };
            let (done_m, whole_m) = (from_m.distance_m(place.position_m), from_m.distance_m(to_m).max(1));
            let passes = instant(left_s + (reached_s - left_s) * i64::from(done_m) / i64::from(whole_m));
            Some(Stop::new(place.id.clone(), passes, passes))
        });
        let open_line = |call: &BookedCall, position_m, second| {
            line.place(&call.at).is_none().then(|| OpenLineEnd { position_m, time: instant(second) })
        };
        Some(Run {
            train: self.train.clone(),
            stops: stops.collect(),
            starts_at: open_line(first, start_m, start_s),
            ends_at: open_line(last, end_m, end_s),
        })
    }
}
