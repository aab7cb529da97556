//! Whether trains on a single track can all still get where they are going.

use std::collections::BTreeSet;

use dirigent_rules::{
    Line, PlaceId,
    line::{Place, Track},
};

/// How many arrangements the search may try before it calls the position unsafe.
const SEARCH_LIMIT: usize = 20_000;

/// A train at, or bound for, one place and going to another: both as indices into the line's places.
pub(crate) type Journey = (usize, usize);

pub(crate) fn index_of(line: &Line, place: &PlaceId) -> Option<usize> {
    line.places.iter().position(|candidate| candidate.id == *place)
}

/// How many trains each place takes with no order, counting only the tracks that are `usable`.
pub(crate) fn capacities(line: &Line, usable: impl Fn(&Place, &Track) -> bool) -> Vec<usize> {
    let capacity = |place: &Place| match place.is_staffed() {
        true => usize::MAX,
        false => place.tracks.iter().filter(|track| !track.needs_order() && usable(place, track)).count(),
    };
    line.places.iter().map(capacity).collect()
}

pub(crate) fn next_index((at, goal): Journey) -> usize {
    if goal > at { at + 1 } else { at - 1 }
}

/// Whether some order of moves, one place at a time, brings every train to its goal or to a staffed station.
pub(crate) fn has_way_out(capacities: &[usize], journeys: Vec<Journey>) -> bool {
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
