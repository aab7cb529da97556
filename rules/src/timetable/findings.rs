//! What follows from a set of runs: where they meet, and where they cannot all be kept.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Run, Stop};
use crate::{ElementId, Line, PlaceId, TrainNumber, line::Place, meet::Manner, order::OrderItem};

/// A meet as one train's timetable states it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct BookedMeet {
    pub with: TrainNumber,
    /// The start of the other train's run.
    pub with_start: Timestamp,
    pub at: PlaceId,
    pub manner: Manner,
}

impl BookedMeet {
    pub fn as_item(&self) -> OrderItem {
        OrderItem::Meet { with: self.with.clone(), at: self.at.clone(), manner: self.manner }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Conflict {
    pub trains: Vec<TrainNumber>,
    /// A section or track with two trains, or a place that cannot take them all.
    pub element: ElementId,
    pub from: Timestamp,
    pub until: Timestamp,
}

fn runs_on_from(run: &Run, stop: &Stop) -> bool {
    run.ends_at.is_some() || run.stop_after(&stop.at).is_some()
}

fn comes_into(run: &Run, stop: &Stop) -> bool {
    run.starts_at.is_some() || run.index_of(&stop.at) != Some(0)
}

fn are_together(one: &Stop, other: &Stop) -> bool {
    one.arrival <= other.departure && other.arrival <= one.departure
}

/// The part that `run` plays where it is in a place together with `other`.
fn manner(line: &Line, (run, own): (&Run, &Stop), (other, theirs): (&Run, &Stop)) -> Option<Manner> {
    if run.direction(line) != other.direction(line) {
        let waits = |run, own, other, theirs| runs_on_from(run, own) && comes_into(other, theirs);
        return (waits(run, own, other, theirs) || waits(other, theirs, run, own)).then_some(Manner::Meet);
    }
    let is_passed = |slow: &Stop, fast: &Stop| slow.arrival < fast.arrival && fast.departure < slow.departure;
    let both_go_on = runs_on_from(run, own) && runs_on_from(other, theirs);
    match both_go_on {
        true if is_passed(own, theirs) && comes_into(other, theirs) => Some(Manner::Overtaken),
        true if is_passed(theirs, own) && comes_into(run, own) => Some(Manner::Overtaking),
        _ => None,
    }
}

pub fn meets_of(line: &Line, run: &Run, all: &[Run]) -> Vec<BookedMeet> {
    let mut meets = Vec::new();
    for own in run.stops.iter().filter(|stop| line.place(&stop.at).is_some_and(|place| place.meets)) {
        for other in all.iter().filter(|other| other.train != run.train) {
            let theirs = other.stop_at(&own.at).filter(|theirs| are_together(own, theirs));
            meets.extend(theirs.and_then(|theirs| manner(line, (run, own), (other, theirs))).map(|manner| {
                BookedMeet { with: other.train.clone(), with_start: other.start(), at: own.at.clone(), manner }
            }));
        }
    }
    meets
}

/// Whether `run` is booked onto a track on which another train already stands.
pub fn enters_occupied(run: &Run, stop: &Stop, all: &[Run]) -> bool {
    let others = all.iter().filter(|other| other.train != run.train).filter_map(|other| other.stop_at(&stop.at));
    let mut on_its_track = others.filter(|theirs| theirs.track.is_some() && theirs.track == stop.track);
    stop.onto_occupied || on_its_track.any(|theirs| theirs.arrival < stop.arrival && stop.arrival < theirs.departure)
}

/// By their start.
pub fn conflicts(line: &Line, runs: &[Run]) -> Vec<Conflict> {
    let in_places =
        line.places.iter().filter(|place| !place.tracks.is_empty()).flat_map(|place| in_place(line, place, runs));
    let mut found: Vec<_> = in_sections(line, runs).into_iter().chain(in_places).collect();
    found.sort_by_key(|conflict| conflict.from);
    found
}

fn conflict(trains: impl IntoIterator<Item = TrainNumber>, element: ElementId, times: [Timestamp; 2]) -> Conflict {
    let mut trains: Vec<_> = trains.into_iter().collect();
    trains.sort_by_key(|train| (train.as_str().len(), train.clone()));
    Conflict { trains, element, from: times[0], until: times[1] }
}

fn in_sections(line: &Line, runs: &[Run]) -> Vec<Conflict> {
    let mut held = Vec::new();
    for run in runs {
        for pair in run.points(line).windows(2).filter(|pair| pair[0].1 != pair[1].1) {
            let sections = line.sections_between(pair[0].1, pair[1].1);
            held.extend(sections.map(|section| (section.element(), pair[0].0, pair[1].0, &run.train)));
        }
    }
    held.sort();
    let mut found = Vec::new();
    for (index, (section, _, until, train)) in held.iter().enumerate() {
        let entering = held[index + 1..].iter().take_while(|(other, from, ..)| other == section && from < until);
        found.extend(entering.map(|(_, from, out, other)| {
            conflict([(*train).clone(), (*other).clone()], section.clone(), [*from, *until.min(out)])
        }));
    }
    found
}

fn in_place(line: &Line, place: &Place, runs: &[Run]) -> Vec<Conflict> {
    let mut visits: Vec<_> = runs.iter().filter_map(|run| Some((run, run.stop_at(&place.id)?))).collect();
    visits.sort_by_key(|(_, stop)| stop.arrival);
    let (mut found, mut present) = (Vec::new(), Vec::<(&Run, &Stop)>::new());
    for (run, stop) in visits {
        // One that ends here and one that starts here are taken to be the same vehicles.
        present.retain(|(other, theirs)| {
            let is_renumbered = !comes_into(run, stop) && !runs_on_from(other, theirs);
            are_together(stop, theirs) && other.train != run.train && !is_renumbered
        });
        let until = present.iter().map(|(_, theirs)| theirs.departure).fold(stop.departure, Timestamp::min);
        let passing: Vec<_> = present.iter().filter(|other| manner(line, (run, stop), **other).is_some()).collect();
        let blocked = passing.iter().find(|(other, theirs)| {
            theirs.track.is_some()
                && theirs.track == stop.track
                && runs_on_from(run, stop)
                && runs_on_from(other, theirs)
        });
        let may_not_pass = !passing.is_empty() && !place.meets;
        if let Some(((other, _), track)) = blocked.zip(stop.track.as_ref()).filter(|_| place.capacity() > 1) {
            let trains = [other.train.clone(), run.train.clone()];
            found.push(conflict(trains, ElementId::track(&place.id, track), [stop.arrival, until]));
        } else if may_not_pass
            || blocked.is_some()
            || is_overfull(place, present.iter().map(|(_, theirs)| *theirs).chain([stop]))
        {
            let trains = present.iter().map(|(other, _)| other.train.clone()).chain([run.train.clone()]);
            found.push(conflict(trains, place.element(), [stop.arrival, until]));
        }
        present.push((run, stop));
    }
    found
}

/// Trains booked onto one track share it, and one booked onto a special track takes no ordinary one.
fn is_overfull<'a>(place: &Place, stops: impl Iterator<Item = &'a Stop>) -> bool {
    let (mut named, mut unnamed) = (std::collections::BTreeSet::new(), 0);
    for stop in stops.filter(|stop| !stop.onto_occupied) {
        match stop.track.as_ref().and_then(|name| place.track(name)) {
            Some(track) => named.extend((!track.needs_order()).then_some(&track.name)),
            None => unnamed += 1,
        }
    }
    named.len() + unnamed > place.capacity()
}
