//! The instructor's routes. Live service does not have them.

use axum::{Json, extract::State, response::Response};
use dirigent_sim::{FieldView, Instruction};
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use utoipa::ToSchema;

use super::{
    LinePath,
    commands::{Taken, respond},
};
use crate::{
    accounts::Act,
    clock,
    desk::{Answer, Desk},
    http::{
        App, Problem, Shared,
        auth::Admin,
        extract::{Body, Language, read_tagged},
    },
};

const DAY_S: u32 = 24 * 3600;

/// Simulated drivers act second by second, so less can be skipped at once while they run.
const MAX_ADVANCE_WITH_TRAFFIC_S: u32 = DAY_S;
const MAX_ADVANCE_S: u32 = 3660 * DAY_S;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Advance {
    /// Up to ten years, or one day while simulated drivers run.
    advance_s: u32,
}

#[derive(Serialize, ToSchema)]
pub struct Now {
    now: Timestamp,
}

impl App {
    /// Returns once every line has caught up.
    pub(in crate::http) async fn advance_clock(&self, Admin(caller): &Admin, advance_s: u32) -> Result<(), Problem> {
        // Every line shares the clock.
        caller.require_whole_reach()?;
        let has_traffic = self.desks.iter().any(|desk| desk.scene().has_traffic);
        let limit_s = if has_traffic { MAX_ADVANCE_WITH_TRAFFIC_S } else { MAX_ADVANCE_S };
        let advance = SignedDuration::from_secs(advance_s.into());
        if advance_s > limit_s || !self.clock.now().checked_add(advance).is_ok_and(clock::is_in_range) {
            return Err(Problem::invalid_as("advance_s", "flaw-out-of-range", format!("0–{limit_s}")));
        }
        caller.doer().did(&self.store.pool, Act::ClockAdvanced, None, json!({ "advance_s": advance_s })).await?;
        self.clock.advance(advance);
        self.peers.announce_clock(self.clock.now());
        for desk in &self.desks {
            desk.catch_up().await?;
        }
        Ok(())
    }

    pub(in crate::http) async fn instruct(
        &self,
        Admin(caller): &Admin,
        desk: &Desk,
        instruction: Instruction,
    ) -> Result<Answer, Problem> {
        let (detail, answer) = (json!(instruction), desk.instruct(caller.name(), instruction).await?);
        if let Answer::Taken { .. } = answer {
            caller.doer().did(&self.store.pool, Act::Instructed, Some(desk.id.as_str()), detail).await?;
        }
        Ok(answer)
    }
}

/// Moves the clock on. Admin only.
#[utoipa::path(post, path = "/training/clock", tag = "training", request_body = Advance, responses((status = 200, body = Now, description = "Timers and the simulation have caught up.")))]
pub async fn advance_clock(
    State(app): State<Shared>,
    admin: Admin,
    Body(advance): Body<Advance>,
) -> Result<Json<Now>, Problem> {
    app.advance_clock(&admin, advance.advance_s).await?;
    Ok(Json(Now { now: app.clock.now() }))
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
