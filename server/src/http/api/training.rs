//! The instructor's routes. Live service does not have them.

use axum::{Json, extract::State, response::Response};
use dirigent_sim::{FieldView, Instruction};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use utoipa::ToSchema;

use super::{
    LinePath,
    commands::{Taken, respond},
};
use crate::{
    desk::Desk,
    http::{
        Problem, Shared,
        auth::Admin,
        extract::{Body, Language, read_tagged},
    },
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Advance {
    /// Up to ten years, or one day while simulated drivers run.
    advance_s: Option<u32>,
    /// Seconds in a second, up to 60; 0 pauses.
    speed: Option<u8>,
}

#[derive(Serialize, ToSchema)]
pub struct Now {
    now: Timestamp,
    speed: u8,
}

/// Moves the clock on, or sets its speed. Admin only.
#[utoipa::path(post, path = "/training/clock", tag = "training", request_body = Advance, responses((status = 200, body = Now, description = "Timers and the simulation have caught up.")))]
pub async fn advance_clock(
    State(app): State<Shared>,
    admin: Admin,
    Body(advance): Body<Advance>,
) -> Result<Json<Now>, Problem> {
    let advance_s = advance.advance_s.or(advance.speed.map(|_| 0));
    let advance_s = advance_s.ok_or_else(|| Problem::required("advance_s"))?;
    app.adjust_clock(&admin, advance_s, advance.speed).await?;
    Ok(Json(Now { now: app.clock.now(), speed: app.clock.speed() }))
}

/// Gives an instructor's command. Admin only.
#[utoipa::path(post, path = "/lines/{line}/training", tag = "training", params(LinePath), request_body = Instruction, responses((status = 200, body = Taken, description = "Its effects show in the state.")))]
pub async fn instruct(
    State(app): State<Shared>,
    admin: Admin,
    Language(lang): Language,
    desk: Desk,
    Body(object): Body<Map<String, Value>>,
) -> Result<Response, Problem> {
    let instruction = read_tagged(object, |name, fields| Instruction::read_fields(name, fields))?;
    respond(&desk, lang, app.instruct(&admin, &desk, instruction).await?)
}

/// What the simulated field is really doing, including all that the desk cannot see. Admin only.
#[utoipa::path(get, path = "/lines/{line}/training", tag = "training", params(LinePath), responses((status = 200, body = FieldView, description = "Every crossing, signal and vehicle.")))]
pub async fn get_field(_: Admin, desk: Desk) -> Result<Json<FieldView>, Problem> {
    Ok(Json(desk.simulated_field().await?))
}
