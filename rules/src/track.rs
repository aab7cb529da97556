//! Which track a train is given.

use crate::{
    Direction, ElementId, Finding, Reason, TrainNumber,
    decide::Case,
    label,
    line::{Place, Track, TrackKind},
    order::OrderItem,
    train::{Particulars, Train},
};

/// One train's entry into one place.
pub(crate) struct Approach<'a> {
    pub train: &'a Train,
    pub place: &'a Place,
    pub direction: Direction,
    /// The train runs through, so the track needs two ends.
    pub passes: bool,
}

/// Picks the track for an entry, and notes what stands against it. A staffed station picks its own.
pub(crate) fn for_entry<'a>(
    case: &mut Case<'a>,
    approach: &Approach<'a>,
    asked: Option<&'a Track>,
) -> Option<&'a Track> {
    let (train, place) = (approach.train, approach.place);
    if place.is_staffed() {
        return None;
    }
    let ordered = case.state.orders_in_force(&train.number).rev().find_map(|(_, item)| match item {
        OrderItem::EntryTrack { at, track } if *at == place.id => place.track(track),
        _ => None,
    });
    let prescribed = foreign_track(case, approach);
    let booked = case.state.booked_stop(&train.number, &place.id).and_then(|stop| place.track(stop.track.as_ref()?));
    let as_booked = booked.filter(|track| obstacles(case, approach, track).is_empty());
    let Some(track) = asked.or(prescribed).or(ordered).or(as_booked).or_else(|| first_free(case, approach)) else {
        note_place_full(case, place);
        return None;
    };
    if let Some(booked) = booked.filter(|booked| *booked != track && ordered != Some(track)) {
        case.note(Reason::OtherThanBookedTrack.at(place.track_element(track)).train(&train.number).text(&booked.name));
    }
    for obstacle in obstacles(case, approach, track) {
        case.note(obstacle);
    }
    if let Some(length_m) = track.length_m.filter(|_| !approach.passes && !fits(&train.particulars, track)) {
        case.note(Reason::LongerThanTrack.at(place.track_element(track)).train(&train.number).number(length_m));
    }
    Some(track)
}

/// The normal entry track, or else the next that is free and needs no order. One that the train fits comes first.
pub(crate) fn first_free<'a>(case: &Case<'a>, approach: &Approach<'a>) -> Option<&'a Track> {
    let (train, place) = (approach.train, approach.place);
    let normal = place.entry_track(approach.direction);
    let usable = place.tracks.iter().filter(|track| {
        !track.needs_order()
            && is_free(case, &place.track_element(track), &train.number)
            && obstacles(case, approach, track).is_empty()
    });
    usable.min_by_key(|track| {
        (!approach.passes && !fits(&train.particulars, track), Some(*track) != normal, track.kind != TrackKind::Running)
    })
}

pub(crate) fn fits(particulars: &Particulars, track: &Track) -> bool {
    particulars.length_m.zip(track.length_m).is_none_or(|(train_m, track_m)| train_m <= track_m)
}

fn is_free(case: &Case<'_>, track: &ElementId, for_train: &TrainNumber) -> bool {
    !case.state.closures.contains_key(track)
        && !case.state.stabled.contains_key(track)
        && case.state.trains_holding(track).iter().all(|holder| holder == for_train)
}

fn foreign_track<'a>(case: &Case<'a>, approach: &Approach<'a>) -> Option<&'a Track> {
    let place = approach.place;
    let entry = place.foreign_entry.as_ref().filter(|_| approach.train.particulars.foreign_driver)?;
    let came_from = case.line.next_place(place, approach.direction.opposite())?;
    place.track(&entry.track).filter(|_| came_from.id == entry.from)
}

fn obstacles(case: &Case<'_>, approach: &Approach<'_>, track: &Track) -> Vec<Finding> {
    let (train, place, state) = (approach.train, approach.place, case.state);
    let (element, article) = (place.track_element(track), &case.line.articles.special_entries);
    let item = OrderItem::EntryTrack { at: place.id.clone(), track: track.name.clone() };
    let has_order = state.orders_in_force(&train.number).any(|(_, held)| *held == item);
    let booked = state.booked_stop(&train.number, &place.id).filter(|stop| stop.track.as_ref() == Some(&track.name));
    let order_for =
        |reason: Reason| reason.at(element.clone()).train(&train.number).article(article).remedy(item.clone());

    let mut found: Vec<_> = closed(case, &element).into_iter().collect();
    found.extend(barred_to_vehicle(case, place, track, &train.particulars));
    if approach.passes && !track.is_through() {
        found.push(Reason::TrackNotThrough.at(element.clone()));
    }
    let prescribed = foreign_track(case, approach);
    if prescribed.is_some_and(|only| only != track || !is_free(case, &element, &train.number)) {
        let entry = place.foreign_entry.as_ref();
        let only = prescribed.map_or(&track.name, |only| &only.name);
        let finding = Reason::TrackNotForForeignDriver.at(element.clone()).text(only);
        found.push(finding.article(entry.map(|entry| &entry.article)));
    }

    let others: Vec<_> = state.trains_holding(&element).iter().filter(|holder| **holder != train.number).collect();
    // An order lets a train in behind vehicles that stand still, never beside another movement.
    let stands_still = |holder: &&TrainNumber| {
        state.trains.get(*holder).is_some_and(|other| other.stands_at(&place.id) && !other.may_be_moving())
    };
    let can_be_ordered = others.iter().all(stands_still) && !approach.passes && prescribed.is_none();
    match others.last().copied().or_else(|| state.stabled.get(&element)) {
        Some(_) if can_be_ordered && (has_order || booked.is_some_and(|stop| stop.onto_occupied)) => {}
        Some(holder) => {
            found.push(Reason::TrackTaken.at(element.clone()).train(holder).article(article));
            found.extend(can_be_ordered.then(|| order_for(Reason::OccupiedTrack)));
        }
        None if track.needs_order() && !has_order && booked.is_none() => found.push(order_for(Reason::SpecialTrack)),
        None => {}
    }
    found
}

fn closed(case: &Case<'_>, element: &ElementId) -> Option<Finding> {
    case.state.closures.get(element).map(|closure| closure.as_finding(Reason::Closed))
}

fn barred_to_vehicle(case: &Case<'_>, place: &Place, track: &Track, particulars: &Particulars) -> Option<Finding> {
    let class = particulars.vehicle.as_ref()?;
    let rule = case.line.vehicles.iter().find(|rule| rule.is_for(class.as_str()))?;
    let is_barred = !rule.tracks.get(&place.id)?.contains(&track.name);
    is_barred
        .then(|| Reason::TrackNotForVehicle.at(place.track_element(track)).text(&rule.class).article(&rule.article))
}

fn note_place_full(case: &mut Case<'_>, place: &Place) {
    let article = &case.line.articles.entry_tracks;
    case.note(Reason::NoFreeTrack.at(place.element()).article(article));
    for element in place.tracks.iter().filter(|track| !track.needs_order()).map(|track| place.track_element(track)) {
        if let Some(closure) = closed(case, &element) {
            case.note(closure);
        } else if let Some(holder) = case.state.trains_holding(&element).first().or(case.state.stabled.get(&element)) {
            case.note(Reason::TrackTaken.at(element.clone()).train(holder).article(article));
        }
    }
}

/// The track for a train that already stands in the place, so needs no order.
pub(crate) fn for_new_train<'a>(
    case: &mut Case<'a>,
    place: &'a Place,
    asked: Option<&'a Track>,
    particulars: &Particulars,
) -> Option<&'a Track> {
    if place.tracks.is_empty() {
        return None;
    }
    let first_free = place.tracks.iter().find(|track| {
        track.kind == TrackKind::Running
            && case.state.holder(&place.track_element(track)).is_none()
            && barred_to_vehicle(case, place, track, particulars).is_none()
    });
    let Some(track) = asked.or(first_free) else {
        note_place_full(case, place);
        return None;
    };
    let element = place.track_element(track);
    for obstacle in closed(case, &element).into_iter().chain(barred_to_vehicle(case, place, track, particulars)) {
        case.note(obstacle);
    }
    if let Some(holder) = case.state.trains_holding(&element).first() {
        case.note(Reason::TrackTaken.at(element).train(holder));
    } else if let Some(left_by) = case.state.stabled.get(&element) {
        case.note(Reason::TakesStabledVehicles.at(element).train(left_by));
    }
    Some(track)
}

pub(crate) fn check_stabling(case: &mut Case<'_>, train: &Train, place: &Place, track: &Track) {
    let element = place.track_element(track);
    if train.track.as_ref() != Some(&track.name) {
        for holder in case.state.trains_holding(&element) {
            case.note(Reason::TrackTaken.at(element.clone()).train(holder));
        }
        if let Some(closure) = closed(case, &element) {
            case.note(closure);
        }
    }
    let on_running_track = Reason::StabledOnRunningTrack.at(element.clone()).article(&case.line.articles.stabling);
    case.note_if(track.kind == TrackKind::Running, on_running_track);
    label::show(case, [element]);
}
