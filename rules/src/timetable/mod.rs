//! The timetable: what is booked for each day, and how it binds the trains that run.

mod apply;
pub mod booking;
mod days;
pub mod edit;
pub mod findings;
mod run;
mod service;

use std::sync::Arc;

pub use days::{Days, is_czech_holiday};
use edit::{Change, Edit};
use jiff::{Timestamp, ToSpan, civil::Date};
pub use run::{OpenLineEnd, Run, Stop};
use serde::{Deserialize, Serialize};
pub use service::{BookedCall, Service, WallTime};
use utoipa::ToSchema;

use crate::{Event, Flaw, Invalid, Line, TrainNumber, decide::Case};

pub const MAX_SERVICES: usize = 5000;

/// The most by which any zone moves its clocks for the summer.
const CLOCK_CHANGE_S: i64 = 2 * 3600;

/// One import. On the days of its period it takes the place of all earlier ones.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Timetable {
    pub valid_from: Date,
    /// The last day.
    pub valid_to: Date,
    pub services: Vec<Service>,
}

impl Timetable {
    pub fn covers(&self, date: Date) -> bool {
        (self.valid_from..=self.valid_to).contains(&date)
    }

    pub fn services_on(&self, date: Date) -> impl Iterator<Item = &Service> {
        self.services.iter().filter(move |service| self.covers(date) && service.days.includes(date))
    }

    pub fn check(&self, line: &Line) -> Result<(), Invalid> {
        check_period(("valid_from", self.valid_from), ("valid_to", self.valid_to))?;
        if self.services.len() > MAX_SERVICES {
            return Err(Flaw::OutOfRange.of("services", format!("0–{MAX_SERVICES}")));
        }
        self.services.iter().enumerate().try_for_each(|(index, service)| {
            let within = |flawed: Invalid| Invalid { field: format!("services[{index}].{}", flawed.field), ..flawed };
            service.check(line).map_err(within)
        })
    }
}

pub fn check_period(first: (&str, Date), last: (&str, Date)) -> Result<(), Invalid> {
    match [first, last].into_iter().find(|(_, date)| !(1900..2900).contains(&date.year())) {
        Some((field, _)) => Err(Flaw::OutOfRange.of(field, "1900-01-01 – 2899-12-31")),
        None if last.1 < first.1 => Err(Flaw::OutOfOrder.of(last.0, first.0)),
        None => Ok(()),
    }
}

/// Every import and every edit by hand, oldest first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Timetables {
    /// The entry that last changed them; 0 while there is none.
    pub edition: u64,
    pub imports: Vec<Arc<Timetable>>,
    pub edits: Arc<Vec<Edit>>,
}

impl Timetables {
    pub fn add(&mut self, new: Arc<Timetable>) {
        self.imports.retain(|old| !(new.covers(old.valid_from) && new.covers(old.valid_to)));
        self.imports.push(new);
    }

    pub fn import_on(&self, date: Date) -> Option<&Timetable> {
        self.imports.iter().rfind(|import| import.covers(date)).map(|import| &**import)
    }

    /// The last edit of each train for that day, unless it restores the train. Edits outlast a new import.
    pub fn edits_on(&self, date: Date) -> Vec<&Edit> {
        let mut last: Vec<&Edit> = Vec::new();
        for edit in self.edits.iter().filter(|edit| (edit.date..=edit.until).contains(&date)) {
            last.retain(|earlier| earlier.train != edit.train);
            last.extend(Some(edit).filter(|edit| edit.change != Change::Restore));
        }
        last
    }

    pub fn services_on(&self, date: Date) -> Vec<&Service> {
        self.wanted_on(date, |_| true)
    }

    fn wanted_on(&self, date: Date, is_wanted: impl Fn(&Service) -> bool) -> Vec<&Service> {
        let edits = self.edits_on(date);
        let is_edited = |train: &TrainNumber| edits.iter().any(|edit| edit.train == *train);
        let imported = self.import_on(date).into_iter().flat_map(|import| &import.services);
        let imported = imported.filter(|service| is_wanted(service) && service.days.includes(date));
        let by_hand = edits.iter().filter_map(|edit| match &edit.change {
            Change::Book(service) if is_wanted(service) && service.days.includes(date) => Some(service),
            _ => None,
        });
        imported.filter(|service| !is_edited(&service.train)).chain(by_hand).collect()
    }

    /// Whether it has this train on any day.
    fn knows(&self, train: &TrainNumber) -> bool {
        let mut imported = self.imports.iter().flat_map(|import| &import.services);
        imported.any(|service| service.train == *train) || self.edits.iter().any(|edit| edit.train == *train)
    }

    /// The runs that are on the line at any time in between, by their start.
    pub fn runs_between(&self, line: &Line, from: Timestamp, until: Timestamp) -> Vec<Run> {
        self.runs_of(line, [from, until], None)
    }

    /// The same, for one train or for all.
    pub(crate) fn runs_of(&self, line: &Line, [from, until]: [Timestamp; 2], train: Option<&TrainNumber>) -> Vec<Run> {
        if self.edition == 0 || train.is_some_and(|train| !self.knows(train)) {
            return Vec::new();
        }
        let [first, last] = [from, until].map(|end| line.time_zone.to_datetime(end));
        let dates = first.date().saturating_sub(i64::from(WallTime::MAX_DAYS).days()).series(1.day());
        let runs = dates.take_while(|date| *date <= last.date()).flat_map(|date| {
            // True instants are slow to find, so the wall clock first rules out the trains that are far off.
            let [from_s, until_s] = [first, last].map(|end| end.duration_since(date.into()).as_secs());
            let is_near = |[start, end]: [WallTime; 2]| {
                start.seconds() <= until_s + CLOCK_CHANGE_S && from_s - CLOCK_CHANGE_S <= end.seconds()
            };
            let is_wanted = |service: &Service| {
                train.is_none_or(|train| service.train == *train) && service.span().is_some_and(is_near)
            };
            let near = self.wanted_on(date, is_wanted).into_iter();
            near.filter_map(move |service| service.run_within(line, date, from, until))
        });
        let mut runs: Vec<_> = runs.collect();
        runs.sort_by_key(Run::start);
        runs
    }
}

pub(crate) fn import(case: &mut Case<'_>, timetable: &Arc<Timetable>) -> Result<(), Invalid> {
    timetable.check(case.line)?;
    let mut changed = case.state.timetables.clone();
    changed.add(timetable.clone());
    booking::warn_of_dropped_meets(case, &changed);
    case.emit(Event::TimetableImported { timetable: timetable.clone() });
    Ok(())
}
