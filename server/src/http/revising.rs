//! A line file on its way from an admin to a desk.

use std::sync::Arc;

use axum::body::Body;
use dirigent_rules::{Line, line::LineFile, toml_file::MAX_FILE_BYTES};
use dirigent_web::{Lang, Scene};
use jiff::civil::Date;
use serde::Deserialize;
use serde_json::json;
use utoipa::IntoParams;

use super::{App, Problem, SILENCE_LIMIT, auth::Admin};
use crate::{accounts::Act, desk::Desk, secret};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct RevisionQuery {
    /// Today or later. It takes the place of the file's own date.
    valid_from: Date,
    /// Only reports, and changes nothing.
    #[serde(default)]
    #[param(required = false)]
    pub dry_run: bool,
}

impl RevisionQuery {
    /// The line as it will be.
    pub async fn carry_out(
        &self,
        (app, admin, lang, desk): (&App, &Admin, Lang, &Desk),
        body: Body,
    ) -> Result<Arc<Line>, Problem> {
        let (&Self { valid_from, dry_run }, scene) = (self, desk.scene());
        let bytes = tokio::time::timeout(SILENCE_LIMIT, axum::body::to_bytes(body, MAX_FILE_BYTES))
            .await
            .map_err(Problem::malformed)?;
        let bytes = bytes
            .map_err(|_| Problem::bad_file(lang.with("problem-line-file-too-large", MAX_FILE_BYTES >> 20), true))?;
        let read =
            tokio::task::spawn_blocking(move || LineFile::parse_upload(&bytes)).await.map_err(Problem::internal)?;
        let file = read.map_err(|error| Problem::bad_file(lang.line_file_error(&error), false))?;
        let (last, today) = (file.latest(), scene.line.date_at(scene.now));
        if last.id != *desk.original() {
            return Err(Problem::bad_file(lang.with("problem-other-line", &last.id), false));
        } else if last.time_zone != scene.line.time_zone {
            return Err(Problem::bad_file(lang.t("problem-other-zone"), false));
        } else if valid_from < today || desk.day(Some(valid_from)).is_err() {
            return Err(Problem::invalid_as("valid_from", "flaw-out-of-range", format!("{today} – 2899-12-31")));
        } else if !Arc::ptr_eq(file.revision_on(valid_from), last) {
            return Err(Problem::invalid_as("valid_from", "problem-later-amendment", last.valid_from));
        }
        if !dry_run {
            let hash = secret::sha256_hex(file.source());
            app.store.keep_line_file(&hash, file.source()).await?;
            app.schedule(admin, lang, desk, valid_from, Some(hash)).await?;
        }
        Ok(desk.revisions.adopt(&file, valid_from))
    }
}

impl App {
    /// With no file, withdraws that day's.
    pub(super) async fn schedule(
        &self,
        Admin(caller): &Admin,
        lang: Lang,
        desk: &Desk,
        valid_from: Date,
        file: Option<String>,
    ) -> Result<(), Problem> {
        let act = if file.is_some() { Act::RevisionScheduled } else { Act::RevisionWithdrawn };
        let detail = json!({ "valid_from": valid_from, "file": file });
        desk.upload(caller.name(), valid_from, file).await?.into_taken(lang, &desk.scene().line)?;
        Ok(caller.doer().did(&self.store.pool, act, Some(desk.id.as_str()), detail).await?)
    }

    /// Each with whether it was uploaded.
    pub(super) async fn coming_revisions(&self, desk: &Desk, scene: &Scene) -> Result<Vec<(Arc<Line>, bool)>, Problem> {
        let mut coming = Vec::new();
        for revision in desk.revisions.coming(&scene.state, scene.line.date_at(scene.now)) {
            let is_upload = scene.state.uploads.get(&revision.valid_from) == Some(&revision.file);
            coming.push((desk.revisions.resolve(&self.store, &revision).await?, is_upload));
        }
        Ok(coming)
    }
}
