//! The page of a line's revisions.

use axum::{
    body::Body,
    http::StatusCode,
    response::{IntoResponse, Redirect, Response},
};
use dirigent_web::{
    Words,
    pages::revisions::{RevisionReport, RevisionsPage},
};
use jiff::civil::Date;
use serde::Deserialize;

use super::{Page, Visit, html};
use crate::{
    accounts::Role,
    desk::Desk,
    http::{
        Problem,
        auth::{Admin, Caller, FormCaller},
        extract::{Form, Query},
        revising::RevisionQuery,
    },
};

#[derive(Deserialize)]
pub struct Withdrawal {
    csrf: Option<String>,
    valid_from: Option<Date>,
}

pub async fn page(visit: Visit, caller: Caller, desk: Desk) -> Page {
    let scene = desk.scene();
    let coming = visit.app.coming_revisions(&desk, &scene).await?.into_iter();
    html(&RevisionsPage {
        frame: visit.frame(Some(&caller), Some(&desk)),
        words: Words { lang: visit.lang, line: &scene.line },
        today: scene.line.date_at(scene.now),
        coming: coming.map(|(line, is_upload)| RevisionReport::new(&scene, visit.lang, line, is_upload)).collect(),
        may_upload: caller.role == Role::Admin,
    })
}

pub async fn upload(
    visit: Visit,
    admin: Admin,
    desk: Desk,
    Query(query): Query<RevisionQuery>,
    body: Body,
) -> Result<Response, Problem> {
    let revised = query.carry_out((&visit.app, &admin, visit.lang, &desk), body).await?;
    if !query.dry_run {
        return Ok(StatusCode::NO_CONTENT.into_response());
    }
    let scene = desk.scene();
    Ok(html(&RevisionReport::new(&scene, visit.lang, revised, true).into_preview(&scene))?.into_response())
}

pub async fn withdraw(
    visit: Visit,
    caller: FormCaller,
    desk: Desk,
    Form(sent): Form<Withdrawal>,
) -> Result<Redirect, Problem> {
    let admin = caller.with_token(&visit.app, sent.csrf.as_deref())?.into_admin()?;
    let valid_from = sent.valid_from.ok_or_else(|| Problem::required("valid_from"))?;
    visit.app.schedule(&admin, visit.lang, &desk, valid_from, None).await?;
    Ok(Redirect::to(&format!("/lines/{}/revisions", desk.id)))
}
