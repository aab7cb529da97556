//! Which parts of the reliéf a change of state can have touched. All the others keep their markup.

use std::collections::{BTreeMap, BTreeSet};

use dirigent_rules::{ElementId, State};

use crate::{Scene, console::describe};

fn differing<'a, K: Ord, V: PartialEq>(
    old: &'a BTreeMap<K, V>,
    new: &'a BTreeMap<K, V>,
) -> impl Iterator<Item = &'a K> {
    let changed = old.iter().filter(|(key, value)| new.get(key) != Some(value)).map(|(key, _)| key);
    changed.chain(new.keys().filter(|key| !old.contains_key(key)))
}

/// The attribute of each element and train that may look different; none if anything may.
pub(super) fn marks(before: &Scene, scene: &Scene) -> Option<BTreeSet<String>> {
    let (old, new) = (&*before.state, &*scene.state);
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
    let is_local = scene.line.interlocking.is_none()
        && (revision, closures, planned_closures, labels)
            == (&old.revision, &old.closures, &old.planned_closures, &old.labels)
        && (lighting, supervised_by_hand, reported_faults, signalling)
            == (&old.lighting, &old.supervised_by_hand, &old.reported_faults, &old.signalling);
    if !is_local {
        return None;
    }
    let mark = |subject: &str| format!("data-subject=\"{subject}\"");
    let elements = differing(&old.holds, holds)
        .chain(differing(&old.stabled, stabled))
        .chain(differing(&old.crossings, crossings))
        .chain(differing(&old.signals, signals))
        .chain(differing(&old.sent_commands, sent_commands));
    let mut marks: BTreeSet<_> = elements.map(|element| mark(element.as_str())).collect();
    for (state, train) in differing(&old.trains, trains).flat_map(|train| [(old, train), (new, train)]) {
        marks.extend(state.held_by(train).map(|element| mark(element.as_str())));
        let station = state
            .trains
            .get(train)
            .map(|train| &train.at)
            .filter(|at| scene.line.place(at).is_some_and(|place| place.is_staffed()));
        marks.extend(station.map(|at| mark(ElementId::place(at).as_str())));
        marks.insert(mark(train.as_str()));
    }
    marks.extend(
        trains.keys().filter(|train| !describe::has_same_papers(old, new, train)).map(|train| mark(train.as_str())),
    );
    Some(marks)
}
