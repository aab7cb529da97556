//! The forecast as a GTFS-Realtime 2.0 feed. The messages are the few of `gtfs-realtime.proto` that it needs.

use axum::{http::header, response::IntoResponse};
use dirigent_rules::{forecast, timetable::Run};
use dirigent_web::Scene;
use jiff::Timestamp;
use prost::Message;

use super::LinePath;
use crate::{desk::Desk, http::auth::Caller};

#[derive(Message)]
struct FeedMessage {
    #[prost(message, required, tag = 1)]
    header: FeedHeader,
    #[prost(message, repeated, tag = 2)]
    entity: Vec<FeedEntity>,
}

#[derive(Message)]
struct FeedHeader {
    #[prost(string, required, tag = 1)]
    gtfs_realtime_version: String,
    /// 0 is a full dataset.
    #[prost(int32, required, tag = 2)]
    incrementality: i32,
    #[prost(uint64, required, tag = 3)]
    timestamp: u64,
}

#[derive(Message)]
struct FeedEntity {
    #[prost(string, required, tag = 1)]
    id: String,
    #[prost(message, required, tag = 3)]
    trip_update: TripUpdate,
}

#[derive(Message)]
struct TripUpdate {
    #[prost(message, required, tag = 1)]
    trip: TripDescriptor,
    #[prost(message, repeated, tag = 2)]
    stop_time_update: Vec<StopTimeUpdate>,
}

#[derive(Message)]
struct TripDescriptor {
    #[prost(string, required, tag = 1)]
    trip_id: String,
    #[prost(string, required, tag = 3)]
    start_date: String,
}

#[derive(Message)]
struct StopTimeUpdate {
    #[prost(message, required, tag = 2)]
    arrival: StopTimeEvent,
    #[prost(message, required, tag = 3)]
    departure: StopTimeEvent,
    #[prost(string, required, tag = 4)]
    stop_id: String,
}

#[derive(Message)]
struct StopTimeEvent {
    #[prost(int32, required, tag = 1)]
    delay: i32,
    #[prost(int64, required, tag = 2)]
    time: i64,
}

fn event(expected: Timestamp, booked: Timestamp) -> StopTimeEvent {
    let delay = i32::try_from(expected.as_second() - booked.as_second()).unwrap_or(i32::MAX);
    StopTimeEvent { delay, time: expected.as_second() }
}

fn entity(scene: &Scene, expected: &Run, booked: &Run) -> Option<FeedEntity> {
    let updates = expected.stops.iter().filter_map(|stop| {
        let booked = booked.stop_at(&stop.at)?;
        let (arrival, departure) = (event(stop.arrival, booked.arrival), event(stop.departure, booked.departure));
        Some(StopTimeUpdate { arrival, departure, stop_id: stop.at.to_string() })
    });
    let stop_time_update = Some(updates.collect::<Vec<_>>()).filter(|updates| !updates.is_empty())?;
    let start_date = scene.line.date_at(booked.start()).strftime("%Y%m%d").to_string();
    let trip = TripDescriptor { trip_id: booked.train.to_string(), start_date };
    Some(FeedEntity {
        id: format!("{}-{}", trip.start_date, trip.trip_id),
        trip_update: TripUpdate { trip, stop_time_update },
    })
}

/// The booked trains' expected delays, as GTFS-Realtime trip updates.
///
/// `trip_id` is the train's number and `stop_id` the place's code.
#[utoipa::path(get, path = "/lines/{line}/gtfs-realtime", tag = "timetable", params(LinePath), responses((status = 200, content_type = "application/x-protobuf", body = String, description = "A FeedMessage with the trains of the forecast.")))]
pub async fn get_feed(_: Caller, desk: Desk) -> impl IntoResponse {
    let mut scene = desk.scene();
    // The forecast counts whole seconds from the present.
    scene.now = Timestamp::from_second(scene.now.as_second()).unwrap_or(scene.now);
    let outlook = scene.outlook();
    let entities = outlook.runs.iter().filter_map(|expected| {
        let entered = scene
            .state
            .trains
            .contains_key(&expected.train)
            .then(|| forecast::run_of(&scene.state, &outlook.plan, &expected.train, scene.now));
        let planned = || {
            outlook
                .plan
                .iter()
                .filter(|run| run.train == expected.train)
                .min_by_key(|run| run.start().duration_since(scene.now).abs())
        };
        entity(&scene, expected, entered.unwrap_or_else(planned)?)
    });
    let timestamp = scene.now.as_second().try_into().unwrap_or_default();
    let header = FeedHeader { gtfs_realtime_version: "2.0".to_owned(), incrementality: 0, timestamp };
    (
        [(header::CONTENT_TYPE, "application/x-protobuf")],
        FeedMessage { header, entity: entities.collect() }.encode_to_vec(),
    )
}
