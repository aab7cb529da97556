//! When a train can be expected, from its last report and its booked or planned running times.

use dirigent_rules::{PlaceId, train::Train};
use jiff::{SignedDuration, Timestamp};

use super::sheet::Point;
use crate::Scene;

fn running_time(scene: &Scene, train: &Train, from: &PlaceId, to: &PlaceId) -> Option<SignedDuration> {
    let booked = scene
        .run_of(&train.number)
        .and_then(|run| Some(run.stop_at(to)?.arrival.duration_since(run.stop_at(from)?.departure)));
    let distance_m = scene.line.place(from)?.position_m.distance_m(scene.line.place(to)?.position_m);
    Some(booked.filter(SignedDuration::is_positive).unwrap_or_else(|| scene.line.running_time(distance_m)))
}

/// The arrival at the end of the train's consent, if it has left or leaves as soon as it may.
pub(crate) fn expected_arrival(scene: &Scene, train: &Train) -> Option<Timestamp> {
    let consent = train.consent.as_ref().filter(|consent| consent.turn_at_m.is_none())?;
    start(scene, train).checked_add(running_time(scene, train, &train.at, &consent.to)?).ok()
}

fn start(scene: &Scene, train: &Train) -> Timestamp {
    let booked = scene.run_of(&train.number).and_then(|run| run.stop_at(&train.at)).map(|stop| stop.departure);
    if train.is_under_way { train.since } else { booked.map_or(scene.now, |booked| booked.max(scene.now)) }
}

/// The train's way from `last` to the end of its consent, and on by its timetable. Other trains are not considered.
pub(super) fn path(scene: &Scene, train: &Train, last: Point) -> Vec<Point> {
    let line = &scene.line;
    let mut points = vec![if train.is_under_way { last } else { Point { time: start(scene, train), ..last } }];
    let (mut at, mut time) = (&train.at, start(scene, train));
    if let Some((consent, arrival)) = train.consent.as_ref().zip(expected_arrival(scene, train)) {
        (at, time) = (&consent.to, arrival.max(scene.now));
        points.extend(line.place(at).map(|place| Point { time, position: place.position_m }));
    } else if train.is_under_way {
        return Vec::new();
    }
    let Some(run) = scene.run_of(&train.number) else { return points };
    while let Some((here, next)) = run.stop_at(at).zip(run.stop_after(at)) {
        let departure = time.max(here.departure);
        time = departure.checked_add(next.arrival.duration_since(here.departure)).unwrap_or(departure);
        for (place, time) in [(&here.at, departure), (&next.at, time)] {
            points.extend(line.place(place).map(|place| Point { time, position: place.position_m }));
        }
        at = &next.at;
    }
    points
}
