//! How many trains are on the line together. Meets, conflicts and the forecast all take the square of that.

use dirigent_rules::timetable::{Days, Run, Service, Timetable};
use jiff::ToSpan;

use crate::{Cause, ImportError};

const MAX_AT_ONCE: usize = 100;

pub(crate) fn check(timetable: &Timetable) -> Result<(), ImportError> {
    let mut changes = Vec::new();
    for service in &timetable.services {
        let times = || service.calls.iter().filter_map(|call| call.times()).flatten();
        changes.extend([(times().min(), false, service), (times().max(), true, service)]);
    }
    changes.sort_by_key(|(time, is_end, _)| (*time, *is_end));
    let is_crowded = |runs: &dyn Fn(&Service) -> bool| {
        let mut count = 0;
        changes.iter().filter(|(.., service)| runs(service)).any(|(_, is_end, _)| {
            count = if *is_end { count - 1 } else { count + 1 };
            count > MAX_AT_ONCE
        })
    };
    let mut dates = timetable.valid_from.series(1.day()).take(Days::MAX_LISTED).filter(|date| timetable.covers(*date));
    // Going day by day is slow, and seldom needed.
    if is_crowded(&|_| true) && dates.any(|date| is_crowded(&|service| service.days.includes(date))) {
        return Err(Cause::Crowded.of(MAX_AT_ONCE));
    }
    Ok(())
}

/// The pairs of runs that are on the line together.
pub(crate) fn overlaps(runs: &[Run]) -> usize {
    let mut spans: Vec<_> = runs.iter().map(|run| (run.start(), run.end())).collect();
    spans.sort();
    spans
        .iter()
        .enumerate()
        .map(|(index, (_, end))| spans[index + 1..].partition_point(|(start, _)| start <= end))
        .sum()
}
