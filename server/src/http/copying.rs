//! Opening and closing trainees' copies of lines. Each has several steps, and runs to its end even if the client hangs up.

use serde_json::json;

use super::{Problem, Shared, auth::Admin};
use crate::{
    accounts::{Act, Role},
    desk::{Desk, MAX_COPIES},
};

pub(super) async fn open(app: Shared, Admin(caller): Admin, original: Desk, trainee: String) -> Result<Desk, Problem> {
    caller.require_whole_reach()?;
    let account =
        app.store.account(&trainee).await?.filter(|account| account.role == Role::Dispatcher && !account.disabled);
    account.ok_or_else(|| Problem::invalid_as("trainee", "problem-not-a-trainee", &trainee))?;
    let work = async move {
        let copy = app.desks.copy_for(&original, &trainee).await.map_err(Problem::internal)?;
        let (desk, is_new) =
            copy.ok_or_else(|| Problem::invalid_as("trainee", "problem-too-many-copies", MAX_COPIES))?;
        if is_new {
            bring_up(&desk, &original, caller.name()).await?;
            let detail = json!({ "original": original.id, "trainee": trainee });
            caller.doer().did(&app.store.pool, Act::LineCopied, Some(desk.id.as_str()), detail).await?;
        }
        Ok(desk)
    };
    tokio::spawn(work).await.map_err(Problem::internal)?
}

/// Gives a copy the original's present revision and its imported timetables, unless it has them.
async fn bring_up(copy: &Desk, original: &Desk, admin: &str) -> Result<(), Problem> {
    let (scene, own) = (original.scene(), copy.scene().state);
    if let Some(revision) = scene.state.revision.clone().filter(|revision| Some(revision) != own.revision.as_ref()) {
        copy.upload(admin, scene.line.date_at(scene.now), Some(revision.file)).await?;
    }
    let imports = &scene.state.timetables.imports;
    if !own.timetables.imports.ends_with(imports) {
        for timetable in imports {
            copy.import(admin, timetable.clone()).await?;
        }
    }
    Ok(())
}

pub(super) async fn close(app: Shared, Admin(caller): Admin, original: Desk, trainee: String) -> Result<(), Problem> {
    caller.require_whole_reach()?;
    let work = async move {
        let desk = app.desks.close_copy(&original, &trainee).await?.ok_or_else(|| Problem::not_found(&trainee))?;
        let detail = json!({ "original": desk.original(), "trainee": trainee });
        Ok(caller.doer().did(&app.store.pool, Act::CopyClosed, Some(desk.id.as_str()), detail).await?)
    };
    tokio::spawn(work).await.map_err(Problem::internal)?
}
