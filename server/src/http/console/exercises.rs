//! A line's exercise with its debrief, and the instructor's page of the whole class.

use axum::response::Redirect;
use dirigent_web::{
    Words,
    graph::screen::DayView,
    pages::exercise::{ClassPage, CopyRow, ExercisePage},
};
use serde::Deserialize;

use super::{Page, Visit, html};
use crate::{
    accounts::Role,
    desk::Desk,
    http::{
        Problem,
        auth::{Admin, Caller, FormCaller},
        copying,
        extract::{Form, Query},
    },
};

#[derive(Deserialize)]
pub struct RunQuery {
    run: Option<u64>,
}

#[derive(Deserialize)]
pub struct Pressed {
    csrf: Option<String>,
    exercise: Option<String>,
    trainee: Option<String>,
    line: Option<String>,
    advance_s: Option<u32>,
    speed: Option<u8>,
    #[serde(default)]
    skip_to_call: bool,
    #[serde(default)]
    close: bool,
}

pub async fn page(visit: Visit, caller: Caller, desk: Desk, Query(query): Query<RunQuery>) -> Page {
    let (app, scene) = (&visit.app, desk.scene());
    let (found, runs) = (app.debrief(&desk, query.run).await?, app.store.exercise_runs(&desk.id, None).await?);
    let (words, number) = (Words { lang: visit.lang, line: &scene.line }, found.as_ref().map(|(run, ..)| run.seq));
    let shown = found
        .and_then(|(run, debrief, entries)| Some((debrief, DayView::of_exercise(words, run.started_at, &entries)?)));
    html(&ExercisePage {
        frame: visit.frame(Some(&caller), Some(&desk)),
        words,
        shown,
        earlier: runs
            .into_iter()
            .filter(|run| Some(run.seq) != number)
            .map(|run| (run.seq, run.exercise.title, run.started_at))
            .collect(),
        exercises: app.exercises_for(&desk).collect(),
        elsewhere: app.exercises.values().filter(|exercise| exercise.line != *desk.original()).collect(),
        may_start: app.may_start_exercise(&caller, &desk),
    })
}

pub async fn start(
    visit: Visit,
    caller: FormCaller,
    desk: Desk,
    Form(pressed): Form<Pressed>,
) -> Result<Redirect, Problem> {
    let caller = caller.with_token(&visit.app, pressed.csrf.as_deref())?;
    if pressed.skip_to_call {
        visit.app.skip_to_call(&caller, &desk).await?;
        return Ok(Redirect::to(&format!("/lines/{}", desk.id)));
    }
    let answer = visit.app.start_exercise(&caller, &desk, &pressed.exercise.unwrap_or_default()).await?;
    answer.into_taken(visit.lang, &desk.scene().line)?;
    Ok(Redirect::to(&format!("/lines/{}/exercise", desk.id)))
}

pub async fn class(visit: Visit, Admin(caller): Admin) -> Page {
    let (app, mut copies) = (&visit.app, Vec::new());
    for (desk, copy) in app.desks.copies() {
        let debrief = app.debrief(&desk, None).await?.map(|(_, debrief, _)| debrief);
        copies.push(CopyRow { id: copy.id, original: copy.original, trainee: copy.trainee, debrief });
    }
    let trainees =
        app.store.accounts().await?.into_iter().filter(|account| account.role == Role::Dispatcher && !account.disabled);
    html(&ClassPage {
        frame: visit.frame(Some(&caller), None),
        now: app.clock.now(),
        speed: app.clock.speed(),
        trainees: trainees.map(|account| account.name).collect(),
        originals: app.desks.iter().filter(|desk| desk.copy().is_none()).map(|desk| desk.id.clone()).collect(),
        exercises: app
            .exercises
            .iter()
            .filter(|(_, exercise)| copies.iter().any(|copy| copy.original == exercise.line))
            .collect(),
        copies,
    })
}

pub async fn lead_class(visit: Visit, caller: FormCaller, Form(pressed): Form<Pressed>) -> Result<Redirect, Problem> {
    let (app, admin) = (&visit.app, caller.with_token(&visit.app, pressed.csrf.as_deref())?.into_admin()?);
    if pressed.advance_s.is_some() || pressed.speed.is_some() {
        app.adjust_clock(&admin, pressed.advance_s.unwrap_or(0), pressed.speed).await?;
    }
    if let Some(id) = pressed.exercise {
        let exercise = app.exercises.get(&id).ok_or_else(|| Problem::not_found(&id))?;
        for (desk, _) in app.desks.copies().into_iter().filter(|(_, copy)| copy.original == exercise.line) {
            app.start_exercise(&admin.0, &desk, &id).await?.into_taken(visit.lang, &desk.scene().line)?;
        }
    }
    if let Some((trainee, line)) = pressed.trainee.zip(pressed.line) {
        let original = app.desks.get(&line).ok_or_else(|| Problem::not_found(&line))?;
        match pressed.close {
            true => copying::close(app.clone(), admin, original, trainee).await?,
            false => drop(copying::open(app.clone(), admin, original, trainee).await?),
        }
    }
    Ok(Redirect::to("/training"))
}
