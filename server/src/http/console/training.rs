//! The instructor's page.

use axum::response::Redirect;
use dirigent_web::{Words, pages::TrainingPage};
use serde::Deserialize;

use super::{Page, Visit, html};
use crate::{
    desk::{Answer, Desk},
    http::{
        Problem,
        auth::{Admin, FormCaller},
        extract::Form,
    },
};

#[derive(Deserialize)]
pub struct Pressed {
    csrf: Option<String>,
    advance_s: Option<u32>,
    /// As JSON.
    instruction: Option<String>,
}

pub async fn page(visit: Visit, Admin(caller): Admin, desk: Desk) -> Page {
    html(&TrainingPage { frame: visit.frame(Some(&caller), Some(&desk)), scene: &desk.scene() })
}

pub async fn instruct(
    visit: Visit,
    caller: FormCaller,
    desk: Desk,
    Form(pressed): Form<Pressed>,
) -> Result<Redirect, Problem> {
    let Admin(caller) = caller.with_token(&visit.app, pressed.csrf.as_deref())?.into_admin()?;
    if let Some(advance_s) = pressed.advance_s {
        visit.app.advance_clock(advance_s).await?;
    }
    if let Some(json) = pressed.instruction {
        let instruction = serde_json::from_str(&json).map_err(|error| Problem::invalid("instruction", error))?;
        if let Answer::Invalid(invalid) = desk.instruct(&caller.account.name, instruction).await? {
            return Err(Problem::invalid(
                &invalid.field,
                Words { lang: visit.lang, line: &desk.scene().line }.flaw(&invalid),
            ));
        }
    }
    Ok(Redirect::to(&format!("/lines/{}/training", desk.id)))
}
