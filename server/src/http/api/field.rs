//! The gateway for equipment that does not speak Modbus, and the records of the equipment.

use std::time::Instant;

use axum::{
    Json,
    extract::{Path, State},
};
use dirigent_rules::{
    ElementId, Position,
    alarm::AlarmCause,
    crossing::{CrossingIndication, CrossingPosition, Health},
    field::{FieldAction, Indication},
    interlocking::{Detection, Occupancy},
    line::Lie,
    signal::{Aspect, SignalIndication},
};
use dirigent_web::{Words, pages::crossings};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{LinePath, lines::DateQuery};
use crate::{
    desk::Desk,
    field::Source,
    http::{
        Problem, Shared,
        auth::{Caller, Integration},
        day::{DayRecords, PeriodQuery},
        extract::{ArrivedAt, Body, Language, Query},
    },
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Posted {
    indications: Vec<Reading>,
}

/// A crossing needs `position` and `health`, a signal `aspect`, a place `lighting`, and a zone, track or points `occupancy`.
/// A flag that is left out is false.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Reading {
    element: ElementId,
    position: Option<CrossingPosition>,
    health: Option<Health>,
    aspect: Option<Aspect>,
    lighting: Option<bool>,
    occupancy: Option<Occupancy>,
    /// Of points; left out while they have no end position.
    lie: Option<Lie>,
    #[serde(default)]
    held_by_route: bool,
    #[serde(default)]
    closed_by_hand: bool,
    #[serde(default)]
    emergency_open: bool,
    #[serde(default)]
    quiet: bool,
    #[serde(default)]
    annulment: bool,
    #[serde(default)]
    clearing: bool,
    /// Of a signal.
    #[serde(default)]
    failed: bool,
}

#[derive(Serialize, ToSchema)]
pub struct FieldCommands {
    /// Each is given once. Carry it out at once, or not at all.
    commands: Vec<FieldCommand>,
}

#[derive(Serialize, ToSchema)]
pub struct FieldCommand {
    /// Its entry in the journal.
    seq: u64,
    element: ElementId,
    action: FieldAction,
}

impl Reading {
    /// The error is the name of a field that is missing, or that belongs to another kind of element.
    fn indication(&self, unknown: Indication) -> Result<Indication, &'static str> {
        let Self { closed_by_hand, emergency_open, quiet, annulment, clearing, failed, .. } = *self;
        Ok(match unknown {
            Indication::Crossing(..) if failed => return Err("health"),
            Indication::Crossing(element, _) => {
                let (position, health) = (self.position.ok_or("position")?, self.health.ok_or("health")?);
                let health = if position == CrossingPosition::Unknown && health != Health::Failed {
                    Health::Unknown
                } else {
                    health
                };
                Indication::Crossing(
                    element,
                    CrossingIndication {
                        position,
                        health,
                        closed_by_hand,
                        emergency_open,
                        quiet,
                        annulment,
                        held_by_route: self.held_by_route,
                        unreliable: false,
                    },
                )
            }
            Indication::Signal(..) if self.health.is_some() => return Err("failed"),
            Indication::Signal(element, _) => {
                Indication::Signal(element, SignalIndication { aspect: self.aspect.ok_or("aspect")?, clearing, failed })
            }
            Indication::Detection(element, _) => Indication::Detection(
                element,
                Detection { occupancy: self.occupancy.ok_or("occupancy")?, lie: self.lie },
            ),
            Indication::Lighting(place, _) => Indication::Lighting(place, Some(self.lighting.ok_or("lighting")?)),
        })
    }
}

/// Posts what equipment shows, and collects its commands.
///
/// For the integration account that the site file names. Post every element about twice a second: one that has not been
/// posted for 3 s is unknown, and a command that has waited that long is dropped. Where there are several servers, post
/// to each: all but the one that leads the line answer 503 `not_leading`.
#[utoipa::path(post, path = "/lines/{line}/field", tag = "field", params(LinePath), request_body = Posted, responses((status = 200, body = FieldCommands, description = "The indications are in force.")))]
pub async fn post_indications(
    ArrivedAt(arrived_at): ArrivedAt,
    Integration(caller): Integration,
    desk: Desk,
    Body(posted): Body<Posted>,
) -> Result<Json<FieldCommands>, Problem> {
    let board = desk.board.as_ref().ok_or_else(Problem::forbidden)?;
    let (line, source) = (desk.scene().line, Source::Gateway(caller.name().to_owned()));
    let indications = posted.indications.iter().enumerate().map(|(index, reading)| {
        let problem =
            |field: &str, id| Problem::invalid_as(&format!("indications[{index}].{field}"), id, &reading.element);
        let own = line.element(&reading.element).filter(|_| board.source_of(&reading.element) == Some(&source));
        let unknown = own.and_then(Indication::unknown).ok_or_else(|| problem("element", "problem-not-gateway"))?;
        reading.indication(unknown).map_err(|field| problem(field, "problem-wrong-reading"))
    });
    board.post(indications.collect::<Result<Vec<_>, _>>()?, arrived_at);
    desk.catch_up().await?;
    let commands = board.take_commands(&source, Instant::now()).into_iter();
    Ok(Json(FieldCommands {
        commands: commands
            .map(|waiting| FieldCommand { seq: waiting.seq, element: waiting.element, action: waiting.action })
            .collect(),
    }))
}

#[derive(Serialize, ToSchema)]
pub struct CrossingHistory {
    closures: Vec<RoadClosure>,
}

#[derive(Serialize, ToSchema)]
pub struct RoadClosure {
    warning_at: Timestamp,
    /// Null if it opened again before it had closed.
    closed_at: Option<Timestamp>,
    /// Null while it lasts.
    ended_at: Option<Timestamp>,
    duration_s: i64,
    by_hand: bool,
}

/// The times at which a crossing stopped the road on one day.
#[utoipa::path(get, path = "/lines/{line}/crossings/{position_m}/history", tag = "field", params(LinePath, ("position_m" = u32, Path), DateQuery), responses((status = 200, body = CrossingHistory, description = "Oldest first.")))]
pub async fn get_history(
    State(app): State<Shared>,
    _: Caller,
    desk: Desk,
    Path(path): Path<(String, Position)>,
    Query(query): Query<DateQuery>,
) -> Result<Json<CrossingHistory>, Problem> {
    let records = DayRecords::read(&app, &desk, query.date).await?;
    let element = records.line.crossing(path.1).ok_or_else(|| Problem::not_found(path.1.metres()))?.element();
    let closures = crossings::road_closures(&records.entries, &element, records.day).into_iter().map(|closure| {
        let crossings::RoadClosure { warning_at, closed_at, ended_at, by_hand } = closure;
        RoadClosure {
            warning_at,
            closed_at,
            ended_at,
            duration_s: closure.duration(records.scene.now).as_secs(),
            by_hand,
        }
    });
    Ok(Json(CrossingHistory { closures: closures.collect() }))
}

#[derive(Serialize, ToSchema)]
pub struct FaultLog {
    faults: Vec<LoggedFault>,
}

#[derive(Serialize, ToSchema)]
pub struct LoggedFault {
    #[serde(flatten)]
    cause: AlarmCause,
    message: String,
    from: Timestamp,
    /// Null while it lasts.
    until: Option<Timestamp>,
    acknowledged_by: Option<String>,
    acknowledged_at: Option<Timestamp>,
}

/// The faults of equipment that lasted into a period.
#[utoipa::path(get, path = "/lines/{line}/faults", tag = "field", params(LinePath, PeriodQuery), responses((status = 200, body = FaultLog, description = "Oldest first.")))]
pub async fn list_faults(
    State(app): State<Shared>,
    _: Caller,
    Language(lang): Language,
    desk: Desk,
    Query(query): Query<PeriodQuery>,
) -> Result<Json<FaultLog>, Problem> {
    let (line, [first, last]) = (desk.scene().line, desk.period(query.from, query.to)?);
    let faults = crossings::fault_log(&app.store.fault_entries(&desk.id).await?, first.from, last.until)
        .into_iter()
        .map(|fault| {
            let (acknowledged_by, acknowledged_at) = fault.acknowledged.unzip();
            let message = Words { lang, line: &line }.alarm(&fault.cause);
            LoggedFault {
                cause: fault.cause,
                message,
                from: fault.from,
                until: fault.until,
                acknowledged_by,
                acknowledged_at,
            }
        });
    Ok(Json(FaultLog { faults: faults.collect() }))
}
