//! The table of times in the form that books a train.

use std::collections::BTreeMap;

use dirigent_rules::{
    Line, PlaceId,
    timetable::{BookedCall, Service, WallTime},
};

use super::FieldError;
use crate::{Scene, Words};

const CELLS: [(&str, &str); 3] =
    [("arrival", "column-arrival"), ("departure", "column-departure"), ("track", "column-track")];

pub(super) struct Row {
    pub name: String,
    /// Each input's name, label and value.
    pub cells: Vec<(String, String, String)>,
}

/// Places and halts, by rising km.
fn sites(line: &Line) -> Vec<&PlaceId> {
    let mut sites: Vec<_> =
        line.places.iter().map(|place| &place.id).chain(line.halts.iter().map(|halt| &halt.id)).collect();
    sites.sort_by_key(|site| line.position_of(site));
    sites
}

pub(super) fn booked<'a>(scene: &'a Scene, given: &BTreeMap<String, String>) -> Option<&'a Service> {
    let (train, date) = (given.get("train")?, given.get("date")?.parse().ok()?);
    scene.state.timetables.services_on(date).into_iter().find(|service| service.train.as_str() == train)
}

/// Every place, and a halt only where the run starts or ends at it.
pub(super) fn rows(words: Words<'_>, booked: Option<&Service>) -> Vec<Row> {
    let calls = booked.map_or(&[][..], |service| &service.calls);
    let is_end = |site: &PlaceId| [calls.first(), calls.last()].into_iter().flatten().any(|call| call.at == *site);
    let row = |site: &PlaceId| {
        let call = calls.iter().find(|call| call.at == *site);
        let values = call.map_or_else(Default::default, |call| {
            [
                call.arrival.map(String::from),
                call.departure.map(String::from),
                call.track.as_ref().map(ToString::to_string),
            ]
        });
        let has_tracks = words.line.place(site).is_some_and(|place| !place.tracks.is_empty());
        let cells = CELLS.into_iter().zip(values).take(2 + usize::from(has_tracks)).map(|((name, label), value)| {
            (format!("{name}.{site}"), format!("{} {}", words.t(label), words.site(site)), value.unwrap_or_default())
        });
        Row { name: words.site(site), cells: cells.collect() }
    };
    sites(words.line).into_iter().filter(|site| words.line.place(site).is_some() || is_end(site)).map(row).collect()
}

/// The calls with their times moved past midnight where they have to be; the error is the place at which they go back.
fn in_order(mut calls: Vec<BookedCall>) -> Result<Vec<BookedCall>, (usize, PlaceId)> {
    let mut clock: Option<WallTime> = None;
    for (index, call) in calls.iter_mut().enumerate() {
        for time in [&mut call.arrival, &mut call.departure].into_iter().flatten() {
            *time = clock.map_or(Some(*time), |clock| time.following(clock)).ok_or_else(|| (index, call.at.clone()))?;
            clock = Some(*time);
        }
    }
    Ok(calls)
}

fn length_s(calls: &[BookedCall]) -> Option<i64> {
    Some(calls.last()?.times()?[0].seconds() - calls.first()?.times()?[1].seconds())
}

/// The times tell which way the train runs.
pub(super) fn read(words: Words<'_>, typed: &BTreeMap<String, String>) -> Result<Vec<BookedCall>, FieldError> {
    let error = |site: &PlaceId, id| FieldError { field: words.site(site), message: words.t(id) };
    let mut calls = Vec::new();
    for site in sites(words.line) {
        let [arrival, departure, track] =
            CELLS.map(|(name, _)| typed.get(&format!("{name}.{site}")).map(|text| text.trim()));
        let time = |text: Option<&str>| text.map(str::parse).transpose().map_err(|_| error(site, "typed-clock"));
        let is_known = |name: &_| words.line.place(site).is_some_and(|place| place.track(name).is_some());
        let track = track
            .map(|text| text.parse().ok().filter(is_known).ok_or_else(|| error(site, "typed-track")))
            .transpose()?;
        let call = BookedCall {
            at: site.clone(),
            arrival: time(arrival)?,
            departure: time(departure)?,
            track,
            onto_occupied: false,
        };
        match call.times() {
            Some(_) => calls.push(call),
            None if call.track.is_some() => return Err(error(site, "typed-clock")),
            None => {}
        }
    }
    if calls.len() < 2 {
        return Err(FieldError { field: "calls".to_owned(), message: words.t("form-book-train-hint") });
    }
    match (in_order(calls.iter().rev().cloned().collect()), in_order(calls)) {
        // 23:55 and 0:15 are twenty minutes one way, and nearly a day the other.
        (Ok(down), Ok(up)) => Ok(std::cmp::min_by_key(up, down, |calls| length_s(calls))),
        (_, Ok(calls)) | (Ok(calls), _) => Ok(calls),
        (Err(down), Err(up)) => Err(error(&down.max(up).1, "typed-back-in-time")),
    }
}
