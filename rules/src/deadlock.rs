//! Whether trains on a single track can all still get where they are going.

use std::collections::BTreeSet;

use crate::{
    Line, PlaceId, Reason,
    consent::Movement,
    decide::Case,
    line::{Place, Track},
    train::Train,
};

/// How many arrangements the search may try before it calls the position unsafe.
const SEARCH_LIMIT: usize = 20_000;

/// A train at, or bound for, one place and going to another: both as indices into the line's places.
pub type Journey = (usize, usize);

pub fn index_of(line: &Line, place: &PlaceId) -> Option<usize> {
    line.places.iter().position(|candidate| candidate.id == *place)
}

/// How many trains each place takes with no order, counting only the tracks that are `usable`.
pub fn capacities(line: &Line, usable: impl Fn(&Place, &Track) -> bool) -> Vec<usize> {
    let capacity = |place: &Place| match place.tracks.is_empty() {
        true => usize::MAX,
        false => place.tracks.iter().filter(|track| !track.needs_order() && usable(place, track)).count(),
    };
    line.places.iter().map(capacity).collect()
}

pub fn next_index((at, goal): Journey) -> usize {
    if goal > at { at + 1 } else { at - 1 }
}

/// Whether some order of moves, one place at a time, brings every train to its goal or to a staffed station.
pub fn has_way_out(capacities: &[usize], journeys: Vec<Journey>) -> bool {
    search(capacities, journeys, &mut BTreeSet::new())
}

fn search(capacities: &[usize], mut journeys: Vec<Journey>, tried: &mut BTreeSet<Vec<Journey>>) -> bool {
    journeys.retain(|&(at, goal)| at != goal && capacities[at] != usize::MAX);
    journeys.sort_unstable();
    if journeys.is_empty() {
        return true;
    }
    if tried.len() >= SEARCH_LIMIT || !tried.insert(journeys.clone()) {
        return false;
    }
    (0..journeys.len()).any(|mover| {
        let next = next_index(journeys[mover]);
        let mut after = journeys.clone();
        after[mover].0 = next;
        journeys.iter().filter(|(at, _)| *at == next).count() < capacities[next] && search(capacities, after, tried)
    })
}

/// A train with no timetable is taken to run on in its direction, and one with no direction to go away.
fn journey(case: &Case<'_>, train: &Train, at: &PlaceId, direction: Option<crate::Direction>) -> Option<Journey> {
    let (line, direction) = (case.line, direction?);
    let run = case.state.booking(&train.number).map(|booking| &booking.run);
    let booked = run.filter(|run| run.direction(line) == Some(direction) && run.stop_at(at).is_some());
    let goal = booked.and_then(|run| index_of(line, &run.stops.last()?.at));
    Some((index_of(line, at)?, goal.unwrap_or(direction.pick(line.places.len() - 1, 0))))
}

/// Warns of a consent after which some train could only get on by backing out or by a special entry.
pub(crate) fn warn(case: &mut Case<'_>, movement: &Movement<'_>) {
    let (line, state, mover) = (case.line, case.state, movement.train);
    let others = state.trains.values().filter(|train| train.number != mover.number).filter_map(|train| {
        let consent = train.consent.as_ref();
        let direction = train.direction.filter(|_| consent.is_none_or(|consent| consent.turn_at_m.is_none()));
        Some((train, journey(case, train, consent.map_or(&train.at, |consent| &consent.to), direction)?))
    });
    let others: Vec<_> = others.collect();
    let capacities = capacities(line, |place, track| !state.stabled.contains_key(&place.track_element(track)));
    let is_open_from = |place: &Place| {
        let own = journey(case, mover, &place.id, Some(movement.direction));
        has_way_out(&capacities, others.iter().map(|(_, journey)| *journey).chain(own).collect())
    };
    let opposing = others.iter().filter(|(train, _)| train.direction == Some(movement.direction.opposite()));
    let end = movement.end();
    let ahead = opposing.filter_map(|(train, (at, _))| {
        let position = line.places[*at].position_m;
        (!end.position_m.is_beyond(position, movement.direction))
            .then_some((position.distance_m(end.position_m), train))
    });
    let nearest = ahead.min_by_key(|(distance_m, _)| *distance_m).map(|(_, train)| train);
    if let Some(train) = nearest.filter(|_| !is_open_from(end) && is_open_from(movement.from)) {
        case.note(Reason::TrainsLocked.at(end.element()).train(&train.number));
    }
}

#[cfg(test)]
mod tests {
    use super::has_way_out;

    const STATION: usize = usize::MAX;

    #[test]
    fn opposing_trains_need_a_loop_between_them() {
        assert!(!has_way_out(&[STATION, 1, 1, STATION], vec![(1, 3), (2, 0)]));
        assert!(has_way_out(&[STATION, 1, 2, STATION], vec![(1, 3), (2, 0)]));
    }

    #[test]
    fn two_full_loops_face_to_face_are_locked() {
        assert!(!has_way_out(&[STATION, 2, 2, STATION], vec![(1, 3), (1, 3), (2, 0), (2, 0)]));
    }
}
