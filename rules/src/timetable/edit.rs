//! Changes to one train's timetable, made by hand.

use std::sync::Arc;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{BookedCall, Days, Service, booking, check_period};
use crate::{Event, Flaw, Invalid, Text, TrainNumber, decide::Case};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Edit {
    pub train: TrainNumber,
    pub date: Date,
    /// The last day.
    pub until: Date,
    pub change: Change,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "kind", content = "service", rename_all = "snake_case")]
pub enum Change {
    Book(Service),
    Cancel,
    /// Back to what was imported.
    Restore,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct BookTrain {
    pub train: TrainNumber,
    pub date: Date,
    /// The last day; by default `date`.
    pub last_date: Option<Date>,
    /// The days in between on which it runs; by default all.
    pub days: Option<Days>,
    pub category: Option<Text>,
    pub calls: Vec<BookedCall>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TrainOnDays {
    pub train: TrainNumber,
    pub date: Date,
    /// The last day; by default `date`.
    pub last_date: Option<Date>,
}

fn record(case: &mut Case<'_>, days: &TrainOnDays, change: Change) -> Result<(), Invalid> {
    let (date, until) = (days.date, days.last_date.unwrap_or(days.date));
    check_period(("date", date), ("last_date", until))?;
    let (edit, mut changed) = (Edit { train: days.train.clone(), date, until, change }, case.state.timetables.clone());
    Arc::make_mut(&mut changed.edits).push(edit.clone());
    booking::warn_of_dropped_meets(case, &changed);
    case.emit(Event::TimetableEdited(edit));
    Ok(())
}

pub(crate) fn book(case: &mut Case<'_>, command: &BookTrain) -> Result<(), Invalid> {
    let BookTrain { train, date, last_date, days, category, calls } = command.clone();
    let service = Service { train: train.clone(), category, days: days.unwrap_or_default(), calls };
    service.check(case.line)?;
    record(case, &TrainOnDays { train, date, last_date }, Change::Book(service))
}

pub(crate) fn cancel(case: &mut Case<'_>, days: &TrainOnDays) -> Result<(), Invalid> {
    let (timetables, train) = (&case.state.timetables, &days.train);
    let mut imported = timetables.imports.iter().flat_map(|import| &import.services);
    if !imported.any(|service| service.train == *train) && timetables.edits.iter().all(|edit| edit.train != *train) {
        return Err(Flaw::NotBooked.of("train", train));
    }
    record(case, days, Change::Cancel)
}

pub(crate) fn restore(case: &mut Case<'_>, days: &TrainOnDays) -> Result<(), Invalid> {
    if case.state.timetables.edits.iter().all(|edit| edit.train != days.train) {
        return Err(Flaw::NotBooked.of("train", &days.train));
    }
    record(case, days, Change::Restore)
}
