//! What an import found.

use std::collections::BTreeSet;

use dirigent_rules::{
    ElementId, Line, PlaceId, TrainNumber,
    meet::Manner,
    timetable::{Days, Run, Timetable, findings},
};
use jiff::{Timestamp, ToSpan, civil::Date};
use serde::Serialize;
use utoipa::ToSchema;

use crate::crowd;

/// The longest that any of a report's lists gets.
pub(crate) const MAX_LISTED: usize = 500;

/// Looking at pairs of runs stops after this many, so that no file can keep the server busy.
const MAX_PAIRS: usize = 20_000_000;

/// Two runs that are on the line together can make a meet or a conflict at every place. It stops after this many too.
const MAX_ENCOUNTERS: usize = 1_000_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
#[schema(as = ImportReport)]
pub struct Report {
    /// Train numbers.
    pub train_count: usize,
    /// As the file writes them.
    pub unknown_places: Vec<String>,
    pub skipped: Vec<Skipped>,
    /// Each list stops at 500.
    pub skipped_count: usize,
    pub meets: Vec<FoundMeet>,
    pub conflicts: Vec<DatedConflict>,
    /// The last day that was searched for meets and conflicts. It is `valid_to` unless the timetable is huge.
    pub checked_to: Date,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum SkipReason {
    Title,
    UnknownPlace,
    /// Only the track is dropped.
    UnknownTrack,
    NoTime,
    NotOnLine,
    NotInPeriod,
    Bus,
    Repeated,
    OtherFile,
    UnknownService,
}

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Skipped {
    /// An archive's member, or a workbook's sheet.
    pub part: Option<String>,
    pub row: Option<u64>,
    pub reason: SkipReason,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct FoundMeet {
    /// In an overtake, the first is overtaken.
    pub trains: Vec<TrainNumber>,
    pub at: PlaceId,
    pub manner: Manner,
    /// When it first happens.
    pub time: Timestamp,
}

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct DatedConflict {
    pub trains: Vec<TrainNumber>,
    /// A section or track with two trains, or a place that cannot take them all.
    pub element: ElementId,
    /// When it first happens.
    pub time: Timestamp,
}

impl Report {
    pub(crate) fn completed(mut self, line: &Line, timetable: &Timetable) -> Self {
        self.train_count = timetable.services.iter().map(|service| &service.train).collect::<BTreeSet<_>>().len();
        self.skipped.sort_by(|one, other| (&one.part, one.row).cmp(&(&other.part, other.row)));
        let (mut seen, mut pairs, mut encounters, mut before) = (BTreeSet::new(), 0, 0, Vec::new());
        let dates = timetable.valid_from.series(1.day()).take(Days::MAX_LISTED);
        for date in dates.take_while(|date| timetable.covers(*date)) {
            let today: Vec<_> = timetable.services.iter().map(|service| service.days.includes(date)).collect();
            // Most days repeat an earlier one. Yesterday's trains count too, as they can run past midnight.
            if seen.insert((std::mem::replace(&mut before, today.clone()), today)) {
                let runs_on = |date| timetable.services_on(date).filter_map(move |service| service.run_on(line, date));
                let runs: Vec<_> = date.yesterday().into_iter().chain([date]).flat_map(runs_on).collect();
                pairs += runs.len().pow(2);
                encounters += crowd::overlaps(&runs) * line.places.len();
                if pairs > MAX_PAIRS || encounters > MAX_ENCOUNTERS {
                    self.checked_to = date.saturating_sub(1.day());
                    break;
                }
                self.note(line, &runs);
            }
            self.checked_to = date;
        }
        self
    }

    fn note(&mut self, line: &Line, runs: &[Run]) {
        let conflicts = if self.conflicts.len() < MAX_LISTED { findings::conflicts(line, runs) } else { Vec::new() };
        for findings::Conflict { trains, element, from: time, .. } in conflicts {
            let is_known = |known: &DatedConflict| known.trains == trains && known.element == element;
            if self.conflicts.len() < MAX_LISTED && !self.conflicts.iter().any(is_known) {
                self.conflicts.push(DatedConflict { trains, element, time });
            }
        }
        for run in runs {
            if self.meets.len() >= MAX_LISTED {
                break;
            }
            for meet in findings::meets_of(line, run, runs) {
                let is_first =
                    meet.manner == Manner::Overtaken || (meet.manner == Manner::Meet && run.train < meet.with);
                let trains = vec![run.train.clone(), meet.with];
                let is_known = |known: &FoundMeet| known.trains == trains && known.at == meet.at;
                let is_new = is_first && self.meets.len() < MAX_LISTED && !self.meets.iter().any(is_known);
                if let Some(stop) = run.stop_at(&meet.at).filter(|_| is_new) {
                    self.meets.push(FoundMeet { trains, time: stop.arrival, at: meet.at, manner: meet.manner });
                }
            }
        }
        self.meets.sort_by_key(|meet| meet.time);
    }
}
