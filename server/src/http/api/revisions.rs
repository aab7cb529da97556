//! A line's file, and the revisions that are to come.

use axum::{
    Json,
    body::Body,
    extract::State,
    http::{StatusCode, header},
    response::IntoResponse,
};
use dirigent_rules::{
    Line,
    line::changes::{self, Change, Hindrances},
};
use dirigent_web::Scene;
use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::{LinePath, attachment};
use crate::{
    desk::Desk,
    http::{
        Problem, Shared,
        auth::{Admin, Caller},
        extract::{Language, Query},
        revising::RevisionQuery,
    },
};

#[derive(Serialize, ToSchema)]
pub struct ComingRevision {
    valid_from: Date,
    /// Otherwise it is in the server's own line file.
    uploaded: bool,
    /// Against the revision in force.
    changes: Vec<Change>,
    /// As things stand now.
    waits_for: Hindrances,
}

impl ComingRevision {
    fn new(scene: &Scene, revised: &Line, uploaded: bool) -> Self {
        let (changes, waits_for) =
            (changes::between(&scene.line, revised), scene.state.hindrances(&scene.line, revised));
        Self { valid_from: revised.valid_from, uploaded, changes, waits_for }
    }
}

#[derive(Serialize, ToSchema)]
pub struct ComingRevisions {
    revisions: Vec<ComingRevision>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct FirstDay {
    valid_from: Date,
}

/// The line file that is in force.
#[utoipa::path(get, path = "/lines/{line}/file", tag = "lines", params(LinePath), responses((status = 200, body = String, content_type = "application/toml", description = "As it was written, with its comments.")))]
pub async fn get_file(State(app): State<Shared>, _: Caller, desk: Desk) -> Result<impl IntoResponse, Problem> {
    let revision = desk.scene().state.revision.clone().ok_or_else(Problem::unavailable)?;
    let name = attachment("line", &desk, revision.valid_from, "toml");
    Ok(([(header::CONTENT_TYPE, "application/toml")], name, app.store.line_file(&revision.file).await?))
}

/// The revisions that have not taken effect.
#[utoipa::path(get, path = "/lines/{line}/revisions", tag = "lines", params(LinePath), responses((status = 200, body = ComingRevisions, description = "In order; the first may be overdue.")))]
pub async fn list_revisions(
    State(app): State<Shared>,
    _: Caller,
    desk: Desk,
) -> Result<Json<ComingRevisions>, Problem> {
    let scene = desk.scene();
    let coming = app.coming_revisions(&desk, &scene).await?;
    Ok(Json(ComingRevisions {
        revisions: coming.iter().map(|(line, uploaded)| ComingRevision::new(&scene, line, *uploaded)).collect(),
    }))
}

/// Uploads a revision. Admin only.
///
/// The body is the whole line file. It takes effect on its day, as soon as no movement that it affects is under way.
#[utoipa::path(post, path = "/lines/{line}/revisions", tag = "lines", params(LinePath, RevisionQuery), request_body(content = String, content_type = "application/toml"), responses((status = 200, body = ComingRevision, description = "What it changes.")))]
pub async fn upload_revision(
    State(app): State<Shared>,
    admin: Admin,
    Language(lang): Language,
    desk: Desk,
    Query(query): Query<RevisionQuery>,
    body: Body,
) -> Result<Json<ComingRevision>, Problem> {
    let before = desk.scene();
    let revised = query.carry_out((&app, &admin, lang, &desk), body).await?;
    Ok(Json(ComingRevision::new(&before, &revised, true)))
}

/// Withdraws an upload that has not taken effect. Admin only.
#[utoipa::path(delete, path = "/lines/{line}/revisions", tag = "lines", params(LinePath, FirstDay), responses((status = 204, description = "The journal keeps the record of it.")))]
pub async fn withdraw_revision(
    State(app): State<Shared>,
    admin: Admin,
    Language(lang): Language,
    desk: Desk,
    Query(day): Query<FirstDay>,
) -> Result<StatusCode, Problem> {
    app.schedule(&admin, lang, &desk, day.valid_from, None).await.map(|()| StatusCode::NO_CONTENT)
}
