//! Which parts of the reliéf a change of state can have touched. All the others keep their markup.

use std::collections::BTreeMap;

use dirigent_rules::{ElementId, Line, State};

use crate::{console::describe, patch::digest};

fn differing<'a, K: Ord, V: PartialEq>(
    old: &'a BTreeMap<K, V>,
    new: &'a BTreeMap<K, V>,
) -> impl Iterator<Item = &'a K> {
    let changed = old.iter().filter(|(key, value)| new.get(key) != Some(value)).map(|(key, _)| key);
    changed.chain(new.keys().filter(|key| !old.contains_key(key)))
}

/// The hash of each element and train that may look different; none if anything may.
pub(super) fn subjects(line: &Line, old: &State, new: &State) -> Option<Vec<u64>> {
    // Every field is named, so that a new one cannot be overlooked.
    let State {
        trains,
        holds,
        stabled,
        crossings,
        signals,
        sent_commands,
        revision,
        closures,
        planned_closures,
        labels,
        lighting,
        supervised_by_hand,
        reported_faults,
        signalling,
        // These show only in what is said of a train.
        orders: _,
        keys: _,
        bookings: _,
        progress: _,
        timetables: _,
        // These do not show.
        seq: _,
        recorded_at: _,
        uploads: _,
        counters: _,
        duty: _,
        revocable_arrivals: _,
        calls: _,
        called_faults: _,
        cleared_from_desk: _,
        alarms: _,
        danger: _,
    } = new;
    let is_local = line.interlocking.is_none()
        && (revision, closures, planned_closures, labels)
            == (&old.revision, &old.closures, &old.planned_closures, &old.labels)
        && (lighting, supervised_by_hand, reported_faults, signalling)
            == (&old.lighting, &old.supervised_by_hand, &old.reported_faults, &old.signalling);
    if !is_local {
        return None;
    }
    let elements = differing(&old.holds, holds)
        .chain(differing(&old.stabled, stabled))
        .chain(differing(&old.crossings, crossings))
        .chain(differing(&old.signals, signals))
        .chain(differing(&old.sent_commands, sent_commands));
    let mut changed: Vec<_> = elements.map(|element| digest(element.as_str())).collect();
    for (state, train) in differing(&old.trains, trains).flat_map(|train| [(old, train), (new, train)]) {
        changed.extend(state.held_by(train).map(|element| digest(element.as_str())));
        let station = state
            .trains
            .get(train)
            .map(|train| &train.at)
            .filter(|at| line.place(at).is_some_and(|place| place.is_staffed()));
        changed.extend(station.map(|at| digest(ElementId::place(at).as_str())));
        changed.push(digest(train.as_str()));
    }
    changed.extend(
        trains.keys().filter(|train| !describe::has_same_papers(old, new, train)).map(|train| digest(train.as_str())),
    );
    Some(changed)
}
