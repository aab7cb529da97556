//! What a load balancer and Prometheus ask.

use std::sync::atomic::AtomicU64;

use axum::{extract::State, http::header, response::IntoResponse};
use prometheus_client::metrics::{family::Family, gauge::Gauge};
use serde::Deserialize;

use super::{Problem, Shared, auth::LastKnown, disk, extract::Query};
use crate::{desk::Desk, metrics::METRICS};

const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

type Reading = fn(&Desk) -> u64;

const OF_EACH_LINE: [(&str, &str, Reading); 6] = [
    ("line_entries", "Entries in the journal", |desk| desk.moment().head.seq),
    ("line_current", "Whether timers and indications are being recorded", |desk| desk.is_current().into()),
    ("line_led", "Whether this server runs the timers and the field link", |desk| desk.post.leads().into()),
    ("line_on_duty", "Whether a dispatcher has the duty", |desk| desk.moment().scene.state.duty.is_some().into()),
    ("line_trains", "Trains on the line", |desk| desk.moment().scene.state.trains.len() as u64),
    ("line_new_alarms", "Alarms that have not been acknowledged", |desk| {
        desk.moment().scene.state.alarms.values().filter(|alarm| !alarm.acknowledged).count() as u64
    }),
];

#[derive(Deserialize)]
pub struct Check {
    /// For a monitor. A proxy that went by it would also cut off the sound lines and the paper sheet.
    #[serde(default)]
    strict: bool,
}

/// A server need not lead a line to be ready, as one that follows takes commands too.
pub async fn ready(State(app): State<Shared>, Query(check): Query<Check>) -> Result<&'static str, Problem> {
    if !app.store.ping().await {
        return Err(Problem::unavailable());
    }
    if check.strict && disk::is_full(&app.store).await {
        return Err(Problem::disk_full());
    }
    match app.desks.iter().filter(|desk| check.strict && !desk.is_current()).count() {
        0 => Ok("ready"),
        count => Err(Problem::stale(count)),
    }
}

pub async fn metrics(State(app): State<Shared>, LastKnown(caller): LastKnown) -> Result<impl IntoResponse, Problem> {
    let mut registry = METRICS.registry();
    let (is_up, lead): (Gauge, Gauge<f64, AtomicU64>) = Default::default();
    is_up.set(app.store.is_up().into());
    lead.set(app.clock.lead().as_secs_f64());
    registry.register("database_up", "Whether the database answers", is_up);
    registry.register(
        "clock_lead_seconds",
        "How far a step back of the machine's clock has left the lines' ahead",
        lead,
    );
    for (name, help, read) in OF_EACH_LINE {
        let by_line = Family::<[(&str, String); 1], Gauge<u64, AtomicU64>>::default();
        for desk in caller.desks(&app) {
            by_line.get_or_create(&[("line", desk.id.to_string())]).set(read(&desk));
        }
        registry.register(name, help, by_line);
    }
    let mut text = String::new();
    prometheus_client::encoding::text::encode(&mut text, &registry).map_err(Problem::internal)?;
    Ok(([(header::CONTENT_TYPE, OPEN_METRICS)], text))
}
