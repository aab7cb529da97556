//! Exercises, and trainees' copies of lines. Live service does not have them.

use axum::{Json, extract::State, http::StatusCode, response::Response};
use dirigent_rules::line::Note;
use dirigent_sim::Debrief;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::{
    LinePath,
    commands::{Taken, respond},
};
use crate::{
    desk::Desk,
    http::{
        Problem, Shared,
        auth::{Admin, Caller},
        copying,
        extract::{Body, Language, Query},
    },
    store::training::LineCopy,
};

#[derive(Serialize, ToSchema)]
pub struct ExerciseList {
    exercises: Vec<ExerciseSummary>,
    /// The last 20, newest first.
    runs: Vec<RunSummary>,
}

#[derive(Serialize, ToSchema)]
pub struct ExerciseSummary {
    id: String,
    title: Note,
    brief: Note,
}

#[derive(Serialize, ToSchema)]
pub struct RunSummary {
    /// The `seq` of the reset that began it.
    run: u64,
    title: Note,
    started_at: Timestamp,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ExerciseChoice {
    exercise: String,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct RunQuery {
    /// By default the last.
    run: Option<u64>,
}

#[derive(Deserialize, ToSchema, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Trainee {
    /// A dispatcher's account.
    trainee: String,
}

#[derive(Serialize, ToSchema)]
pub struct LineCopies {
    copies: Vec<LineCopy>,
}

/// The exercises for a line, and its runs of them.
#[utoipa::path(get, path = "/lines/{line}/exercises", tag = "training", params(LinePath), responses((status = 200, body = ExerciseList, description = "A copy has its original's exercises.")))]
pub async fn list_exercises(State(app): State<Shared>, _: Caller, desk: Desk) -> Result<Json<ExerciseList>, Problem> {
    let exercises = app.exercises_for(&desk).map(|(id, each)| ExerciseSummary {
        id: id.clone(),
        title: each.title.clone(),
        brief: each.brief.clone(),
    });
    let exercises = exercises.collect();
    let runs = app.store.exercise_runs(&desk.id, None).await?.into_iter();
    let runs = runs.map(|run| RunSummary { run: run.seq, title: run.exercise.title, started_at: run.started_at });
    Ok(Json(ExerciseList { exercises, runs: runs.collect() }))
}

/// Clears the line and starts an exercise. For an admin, or a trainee on their own copy.
#[utoipa::path(post, path = "/lines/{line}/exercises", tag = "training", params(LinePath), request_body = ExerciseChoice, responses((status = 200, body = Taken, description = "Its drivers call from now on.")))]
pub async fn start_exercise(
    State(app): State<Shared>,
    caller: Caller,
    Language(lang): Language,
    desk: Desk,
    Body(choice): Body<ExerciseChoice>,
) -> Result<Response, Problem> {
    respond(&desk, lang, app.start_exercise(&caller, &desk, &choice.exercise).await?)
}

/// How a run of an exercise has gone so far.
#[utoipa::path(get, path = "/lines/{line}/debrief", tag = "training", params(LinePath, RunQuery), responses((status = 200, body = Debrief, description = "Its goals, refusals, alarms and delays.")))]
pub async fn get_debrief(
    State(app): State<Shared>,
    _: Caller,
    desk: Desk,
    Query(query): Query<RunQuery>,
) -> Result<Json<Debrief>, Problem> {
    let (_, debrief, _) = app.debrief(&desk, query.run).await?.ok_or_else(|| Problem::not_found("run"))?;
    Ok(Json(debrief))
}

/// The trainees' copies of a line. Admin only.
#[utoipa::path(get, path = "/lines/{line}/copies", tag = "training", params(LinePath), responses((status = 200, body = LineCopies, description = "Each is a line of its own.")))]
pub async fn list_copies(State(app): State<Shared>, _: Admin, desk: Desk) -> Json<LineCopies> {
    let copies = app.desks.copies().into_iter().map(|(_, copy)| copy);
    Json(LineCopies { copies: copies.filter(|copy| copy.original == *desk.original()).collect() })
}

/// Gives a trainee a copy of a line. Admin only.
#[utoipa::path(post, path = "/lines/{line}/copies", tag = "training", params(LinePath), request_body = Trainee, responses((status = 200, body = LineCopy, description = "The new copy, or the one that the trainee has.")))]
pub async fn copy_line(
    State(app): State<Shared>,
    admin: Admin,
    desk: Desk,
    Body(wanted): Body<Trainee>,
) -> Result<Json<Option<LineCopy>>, Problem> {
    Ok(Json(copying::open(app, admin, desk, wanted.trainee).await?.copy().cloned()))
}

/// Closes a trainee's copy of a line. Admin only.
#[utoipa::path(delete, path = "/lines/{line}/copies", tag = "training", params(LinePath, Trainee), responses((status = 204, description = "Its journal and debriefs are kept, and come back if the trainee is given the line again.")))]
pub async fn close_copy(
    State(app): State<Shared>,
    admin: Admin,
    desk: Desk,
    Query(wanted): Query<Trainee>,
) -> Result<StatusCode, Problem> {
    copying::close(app, admin, desk, wanted.trainee).await.map(|()| StatusCode::NO_CONTENT)
}
