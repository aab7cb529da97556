//! Menus, forms and the typed line. All end in the same commands as the API's.

use std::collections::BTreeMap;

use axum::{
    extract::Path,
    http::StatusCode,
    response::{Html, IntoResponse, Response},
};
use dirigent_rules::{Command, ElementId, TrainNumber};
use dirigent_web::{
    Lang, Words,
    console::{
        Menu,
        answer::{self, Answer as Dialog},
        command_line::{self, Preview},
        completion::Completions,
        form::{self, FieldError},
    },
};
use serde::Deserialize;

use super::{Page, html};
use crate::{
    desk::{Answer, Desk, Submission},
    http::{
        Problem,
        auth::Caller,
        extract::{Form, Language, Query, read_tagged},
    },
};

const MAX_COMMANDS: usize = 20;

#[derive(Deserialize)]
pub struct Subject {
    element: Option<ElementId>,
    train: Option<TrainNumber>,
}

#[derive(Deserialize)]
pub struct Sent {
    /// A JSON list.
    commands: String,
    confirm: Option<String>,
    /// What was typed to confirm a risky command.
    typed: Option<String>,
}

#[derive(Deserialize)]
pub struct TypedLine {
    #[serde(default)]
    line: String,
}

pub async fn menu(caller: Caller, Language(lang): Language, desk: Desk, Query(subject): Query<Subject>) -> Page {
    caller.require_dispatcher()?;
    let scene = desk.scene();
    let words = Words { lang, line: &scene.line };
    match (subject.element, subject.train) {
        (Some(element), _) => {
            html(&Menu::of_element(&scene, words, &element).ok_or_else(|| Problem::not_found(element))?)
        }
        (None, Some(train)) => html(&Menu::of_train(&scene, words, &train).ok_or_else(|| Problem::not_found(train))?),
        (None, None) => Err(Problem::required("element")),
    }
}

pub async fn form(
    caller: Caller,
    Language(lang): Language,
    desk: Desk,
    Path((_, command)): Path<(String, String)>,
    Query(given): Query<BTreeMap<String, String>>,
) -> Page {
    caller.require_dispatcher()?;
    let scene = desk.scene();
    html(
        &form::Form::new(&scene, Words { lang, line: &scene.line }, &command, &given)
            .ok_or_else(|| Problem::not_found(&command))?,
    )
}

pub async fn preview(caller: Caller, Language(lang): Language, desk: Desk, Query(typed): Query<TypedLine>) -> Page {
    caller.require_dispatcher()?;
    let scene = desk.scene();
    let words = Words { lang, line: &scene.line };
    Ok(Html(html(&Completions::of(&scene, words, &typed.line))?.0 + &html(&Preview::of(&scene, words, &typed.line))?.0))
}

pub async fn send(
    caller: Caller,
    Language(lang): Language,
    desk: Desk,
    Form(sent): Form<Sent>,
) -> Result<Response, Problem> {
    caller.require_dispatcher()?;
    let commands: Vec<Command> =
        serde_json::from_str(&sent.commands).map_err(|error| Problem::invalid("commands", error))?;
    let has_typed_word = sent.typed.as_deref() == Some(answer::RISK_WORD);
    submit(&caller, lang, &desk, &commands, sent.confirm.map(|token| (token, has_typed_word))).await
}

pub async fn send_form(
    caller: Caller,
    Language(lang): Language,
    desk: Desk,
    Path((_, command)): Path<(String, String)>,
    Form(typed): Form<BTreeMap<String, String>>,
) -> Result<Response, Problem> {
    caller.require_dispatcher()?;
    let scene = desk.scene();
    let read = form::read(Words { lang, line: &scene.line }, scene.now, &command, &typed)
        .ok_or_else(|| Problem::not_found(&command))?;
    let command = read.and_then(|object| {
        read_tagged(object, |name, fields| Command::read_fields(name, fields)).map_err(|problem| FieldError {
            field: problem.field().unwrap_or_default().to_owned(),
            message: lang.t("typed-bad-value"),
        })
    });
    match command {
        Ok(command) => submit(&caller, lang, &desk, &[command], None).await,
        Err(error) => shown(StatusCode::UNPROCESSABLE_ENTITY, &Dialog::bad_field(lang, &error)),
    }
}

pub async fn send_typed(
    caller: Caller,
    Language(lang): Language,
    desk: Desk,
    Form(typed): Form<TypedLine>,
) -> Result<Response, Problem> {
    caller.require_dispatcher()?;
    let scene = desk.scene();
    match command_line::parse(&scene, Words { lang, line: &scene.line }, &typed.line) {
        Ok(commands) => submit(&caller, lang, &desk, &commands, None).await,
        Err(cause) => shown(StatusCode::UNPROCESSABLE_ENTITY, &Dialog::problem(lang, lang.t("answer-invalid"), cause)),
    }
}

fn shown(status: StatusCode, dialog: &Dialog) -> Result<Response, Problem> {
    Ok((status, html(dialog)?).into_response())
}

/// Sends the commands in turn and stops at the first that is not taken, so a report stands even if the consent after it is refused.
/// `confirmation` is a token for the first command, and whether the word for a risky one was typed.
async fn submit(
    caller: &Caller,
    lang: Lang,
    desk: &Desk,
    commands: &[Command],
    mut confirmation: Option<(String, bool)>,
) -> Result<Response, Problem> {
    if commands.len() > MAX_COMMANDS {
        return Err(Problem::invalid_as("commands", "flaw-out-of-range", format!("1–{MAX_COMMANDS}")));
    }
    for (index, command) in commands.iter().enumerate() {
        let submission = Submission::new(caller.actor(), command.clone());
        let mut answer = desk.submit(submission.clone()).await?;
        if let (Answer::Unconfirmed { warnings, .. }, Some((token, has_typed_word))) = (&answer, confirmation.take())
            && (has_typed_word || !answer::is_risky(warnings))
        {
            answer = desk.submit(Submission { confirm: Some(token), ..submission }).await?;
        }
        let scene = desk.scene();
        let words = Words { lang, line: &scene.line };
        match answer {
            Answer::Taken { .. } | Answer::KeyReused => {}
            Answer::Refused(obstacles) => {
                return shown(StatusCode::CONFLICT, &Dialog::refused(&scene, words, &obstacles));
            }
            Answer::Unconfirmed { warnings, token } => {
                return shown(
                    StatusCode::PRECONDITION_REQUIRED,
                    &Dialog::queried(&scene, words, &warnings, &commands[index..], token),
                );
            }
            Answer::Invalid(invalid) => {
                let error = FieldError { message: words.flaw(&invalid), field: invalid.field };
                return shown(StatusCode::UNPROCESSABLE_ENTITY, &Dialog::bad_field(lang, &error));
            }
        }
    }
    Ok(StatusCode::NO_CONTENT.into_response())
}
