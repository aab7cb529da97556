//! From any format's rows to the services of one line.

use std::{collections::BTreeSet, fmt::Display, ops::RangeInclusive};

use dirigent_rules::{
    Direction, Line, Name, PlaceId, Position, Text, TrainNumber,
    timetable::{BookedCall, Days, MAX_SERVICES, Service, Timetable, WallTime},
};
use jiff::civil::Date;

use crate::{
    Cause, ImportError, Report, SkipReason, Skipped, crowd,
    error::{clipped, too_many},
    report::MAX_LISTED,
    sites::Sites,
};

/// A longer wait between an arrival's row and a departure's row means another run of the same number.
const LONGEST_STOP_S: i64 = 2 * 3600;

const LONGEST_STEP_S: i64 = 12 * 3600;

/// Of all files together. A CZPTT path counts again for each way in which it is cut short.
const MAX_ROWS: usize = 1_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Row {
    /// In its file; 0 where rows have no numbers.
    pub number: u64,
    pub site: Option<PlaceId>,
    pub name: String,
    pub arrival: Option<WallTime>,
    pub departure: Option<WallTime>,
    pub track: String,
    pub onto_occupied: bool,
}

/// All that a file says of one train on some days, on this line and beyond it.
pub(crate) struct Trip {
    pub train: TrainNumber,
    pub category: Option<Text>,
    pub days: Days,
    pub part: String,
    pub rows: Vec<Row>,
}

pub(crate) struct Gathered<'a> {
    line: &'a Line,
    pub sites: Sites,
    pub period: RangeInclusive<Date>,
    services: Vec<Service>,
    /// The services as JSON, to tell a repeat.
    seen: BTreeSet<String>,
    row_count: usize,
    unknown_places: BTreeSet<String>,
    report: Report,
}

/// `7100`, or `Os 7100` with its category. A spreadsheet may have made it `7100.0` or `7 100`.
pub(crate) fn split_number(text: &str) -> Option<(Option<Text>, TrainNumber)> {
    let text = text.strip_suffix(".0").unwrap_or(text);
    let (prefix, number) = match text.split_once(char::is_whitespace) {
        Some((prefix, number)) if prefix.chars().all(char::is_alphabetic) => (prefix.parse().ok(), number),
        _ => (None, text),
    };
    let joined: String = number.split_whitespace().collect();
    let number = if joined.bytes().all(|byte| byte.is_ascii_digit()) { &joined } else { number };
    Some((prefix, number.parse().ok()?))
}

/// One trip being cut into runs.
#[derive(Default)]
struct Cutter {
    runs: Vec<Vec<(Position, BookedCall)>>,
    clock: Option<WallTime>,
    /// The numbers of the rows, with a new list wherever the clock starts again.
    stretches: Vec<Vec<u64>>,
    has_ended: bool,
    has_left_line: bool,
}

impl Cutter {
    fn is_onward(&self, position: Position) -> bool {
        match self.runs.last().map(Vec::as_slice) {
            Some([.., (before, _), (last, _)]) => position.is_beyond(*last, Direction::between(*before, *last)),
            _ => true,
        }
    }

    /// The row's times, moved past midnight where they have to be. Starts a new run where the last one is over.
    fn times(&mut self, row: &Row, position: Option<Position>) -> Result<[Option<WallTime>; 2], ImportError> {
        let is_same_place = self.runs.last().and_then(|run| run.last()).map(|(last, _)| *last) == position;
        if let Some((clock, departure)) =
            self.clock.zip(row.departure).filter(|_| self.has_ended && row.arrival.is_none())
        {
            let is_soon =
                departure.following(clock).is_some_and(|time| time.seconds() - clock.seconds() <= LONGEST_STOP_S);
            if !is_soon || !(is_same_place || position.is_none_or(|position| self.is_onward(position))) {
                self.clock = None;
                self.runs.push(Vec::new());
            }
        }
        match self.stretches.last_mut().filter(|_| self.clock.is_some()) {
            Some(stretch) => stretch.push(row.number),
            None => self.stretches.push(vec![row.number]),
        }
        self.has_ended = row.departure.is_none();
        let mut follow = |time: Option<WallTime>| {
            let Some(time) = time else { return Ok(None) };
            let moved = self.clock.map_or(Some(time), |clock| time.following(clock));
            let moved = moved.ok_or_else(|| Cause::BackInTime.of(time))?;
            // Otherwise a mistyped hour would move the rest of the run to the next day.
            if self.clock.replace(moved).is_some_and(|clock| moved.seconds() - clock.seconds() >= LONGEST_STEP_S) {
                return Err(Cause::TimeJump.of(time));
            }
            Ok::<_, ImportError>(self.clock)
        };
        Ok([follow(row.arrival)?, follow(row.departure)?])
    }

    fn call(&mut self, position: Position, call: BookedCall) {
        let (is_onward, was_away) = (self.is_onward(position), std::mem::take(&mut self.has_left_line));
        let Some(run) = self.runs.last_mut() else { return self.runs.push(vec![(position, call)]) };
        match run.last_mut() {
            Some((last_m, last)) if *last_m == position && !was_away => {
                last.arrival = last.arrival.or(last.departure);
                last.departure = call.departure.or(call.arrival);
                last.track = last.track.take().or(call.track);
            }
            Some((last_m, _)) if *last_m == position => self.runs.push(vec![(position, call)]),
            // It turns back, so one run ends and another starts.
            Some((last_m, last)) if !is_onward => {
                let [arrival, departure] = last.times().map_or([None; 2], |times| times.map(Some));
                let start = (*last_m, BookedCall { arrival: None, departure, onto_occupied: false, ..last.clone() });
                (last.arrival, last.departure) = (arrival, None);
                self.runs.push(vec![start, (position, call)]);
            }
            _ => run.push((position, call)),
        }
    }
}

impl<'a> Gathered<'a> {
    pub fn new(line: &'a Line, period: RangeInclusive<Date>) -> Self {
        let (services, seen, unknown_places, report) = Default::default();
        Self { line, sites: Sites::of(line), period, services, seen, row_count: 0, unknown_places, report }
    }

    pub fn skip(&mut self, part: &str, reason: SkipReason, text: impl Display) {
        self.skip_row(part, 0, reason, text);
    }

    pub fn skip_row(&mut self, part: &str, row: u64, reason: SkipReason, text: impl Display) {
        self.report.skipped_count += 1;
        if self.report.skipped.len() < MAX_LISTED {
            let (part, row) = ((!part.is_empty()).then(|| clipped(part)), (row > 0).then_some(row));
            self.report.skipped.push(Skipped { part, row, reason, text: clipped(text) });
        }
    }

    pub fn skip_unlisted(&mut self) {
        self.report.skipped_count += 1;
    }

    /// A staffed station's tracks are its own business.
    fn track(&mut self, trip: &Trip, row: &Row, at: &PlaceId) -> Option<Name> {
        let place = self.line.place(at).filter(|place| !place.tracks.is_empty() && !row.track.is_empty())?;
        let written = row.track.trim_end_matches(".0").trim_end_matches('.').replace(' ', "");
        let track = place.tracks.iter().find(|track| track.name.as_str().eq_ignore_ascii_case(&written));
        if track.is_none() {
            self.skip_row(&trip.part, row.number, SkipReason::UnknownTrack, format!("{} {}", row.name, row.track));
        }
        track.map(|track| track.name.clone())
    }

    pub fn add(&mut self, trip: &Trip) -> Result<(), ImportError> {
        self.row_count += trip.rows.len();
        if self.row_count > MAX_ROWS {
            return Err(too_many());
        }
        let mut cutter = Cutter::default();
        for row in &trip.rows {
            if row.arrival.or(row.departure).is_none() {
                self.skip_row(&trip.part, row.number, SkipReason::NoTime, &row.name);
                continue;
            }
            let site = row.site.as_ref().and_then(|at| Some((at, self.line.position_of(at)?)));
            let times = cutter.times(row, site.map(|(_, position)| position));
            let [arrival, departure] = times.map_err(|error| error.in_row(row.number).within(&trip.part))?;
            let Some((at, position)) = site else {
                cutter.has_left_line = true;
                self.unknown_places.insert(clipped(&row.name));
                self.skip_row(&trip.part, row.number, SkipReason::UnknownPlace, &row.name);
                continue;
            };
            let (track, onto_occupied) = (self.track(trip, row, at), row.onto_occupied);
            cutter.call(position, BookedCall { at: at.clone(), arrival, departure, track, onto_occupied });
        }
        if let Some(lone) = cutter.stretches.iter().find(|rows| rows.len() == 1 && cutter.stretches.len() > 1) {
            return Err(Cause::LoneRow.of(&trip.train).in_row(lone[0]).within(&trip.part));
        }
        cutter.runs.retain(|run| run.len() > 1);
        if cutter.runs.is_empty() {
            self.skip_row(
                &trip.part,
                trip.rows.first().map_or(0, |row| row.number),
                SkipReason::NotOnLine,
                &trip.train,
            );
        }
        cutter.runs.into_iter().try_for_each(|run| {
            let calls = run.into_iter().map(|(_, call)| call).collect();
            self.keep(Service {
                train: trip.train.clone(),
                category: trip.category.clone(),
                days: trip.days.clone(),
                calls,
            })
        })
    }

    pub fn keep(&mut self, service: Service) -> Result<(), ImportError> {
        let flawed = |field| Cause::BadValue.of(format!("{} {field}", service.train));
        service.check(self.line).map_err(|invalid| flawed(invalid.field))?;
        if self.seen.insert(serde_json::to_string(&service).map_err(|error| Cause::Damaged.of(error))?) {
            // A copy has no spare room in its calls, which the line then keeps in memory.
            self.services.push(service.clone());
        } else {
            self.skip("", SkipReason::Repeated, &service.train);
        }
        if self.services.len() > MAX_SERVICES { Err(too_many()) } else { Ok(()) }
    }

    pub fn finish(self) -> Result<(Timetable, Report), ImportError> {
        let unknown_places: Vec<_> = self.unknown_places.into_iter().take(MAX_LISTED).collect();
        if self.services.is_empty() {
            let has_bus = self.report.skipped.iter().any(|skipped| skipped.reason == SkipReason::Bus);
            return Err(if has_bus { Cause::OnlyBuses } else { Cause::NoTrains }.of(unknown_places.join(", ")));
        }
        let (valid_from, valid_to) = self.period.into_inner();
        let timetable = Timetable { valid_from, valid_to, services: self.services };
        crowd::check(&timetable)?;
        let report = Report { unknown_places, ..self.report }.completed(self.line, &timetable);
        Ok((timetable, report))
    }
}
