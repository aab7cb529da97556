//! Nemožné dorozumění: a train that cannot be reached may go on by the timetable, so it may be anywhere ahead.

use jiff::Timestamp;

use crate::{
    Direction, ElementId, Event, Invalid, Line, State, TrainRef, decide::Case, line::Place, meet, train::Train,
};

pub(crate) fn lose(case: &mut Case<'_>, TrainRef { train }: &TrainRef) -> Result<(), Invalid> {
    let train = case.train(train)?;
    let holds = case.state.holds_to_add(&train.number, reach(case.line, case.state, train));
    case.emit(Event::ContactLost { train: train.number.clone(), holds });
    Ok(())
}

/// The driver calls from the place where the train was last known, so it has gone no further.
pub(crate) fn restore(case: &mut Case<'_>, train: &Train, place: &Place) {
    let needed = train.consent.iter().flat_map(|consent| consent.needs_from(case.line, place));
    let shunted = train.shunting.iter().flat_map(|shunting| shunting.sections(case, &train.number, place));
    let holds = case.state.holds_to_become(&train.number, needed.chain(shunted).chain(train.track_element()));
    case.emit(Event::ContactRestored { train: train.number.clone(), holds });
}

/// The reach grows when the meet that bounded it has taken place or is cancelled.
pub(crate) fn watch(line: &Line, state: &State, _now: Timestamp) -> Vec<Event> {
    let grown = state.trains.values().filter(|train| train.is_out_of_contact).filter_map(|train| {
        let holds = state.holds_to_add(&train.number, reach(line, state, train));
        (!holds.taken.is_empty()).then(|| Event::ContactLost { train: train.number.clone(), holds })
    });
    grown.collect()
}

/// Every section up to the train's next meet or staffed station, and its track at that meet.
/// A train whose direction is not known reaches both ways.
fn reach(line: &Line, state: &State, train: &Train) -> Vec<ElementId> {
    let Some(start) = line.place(&train.at) else { return Vec::new() };
    let waits_at = |place: &Place| meet::waits_at(state, &train.number, &place.id);
    if train.comes_back() || (!train.is_under_way && train.consent.is_none() && waits_at(start)) {
        return Vec::new();
    }
    let mut elements = Vec::new();
    for direction in Direction::BOTH.into_iter().filter(|side| train.direction.is_none_or(|known| known == *side)) {
        let mut place = start;
        while let Some(section) = line.section_from(place, direction) {
            elements.push(section.element());
            place = section.end(direction);
            // Neither a meet nor a station bounds a train that has been seen, or may run, past it.
            let mut known = train.position_m.into_iter().chain(state.furthest_allowed(line, train));
            if known.any(|reached| reached.is_beyond(place.edge(direction), direction)) {
                continue;
            }
            if waits_at(place) {
                let track =
                    place.entry_track(direction).filter(|_| state.track_held_in(place, &train.number).is_none());
                elements.extend(track.map(|track| place.track_element(track)));
            }
            if waits_at(place) || place.is_staffed() {
                break;
            }
        }
    }
    elements
}
