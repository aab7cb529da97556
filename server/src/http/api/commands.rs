use axum::{
    Json,
    http::{HeaderMap, StatusCode},
    response::{IntoResponse, Response},
};
use dirigent_rules::{Command, Entry, Finding};
use dirigent_web::{Lang, Words};
use serde::Serialize;
use serde_json::{Map, Value};
use utoipa::ToSchema;

use super::LinePath;
use crate::{
    accounts::Role,
    desk::{Answer, Desk, Submission},
    http::{
        Problem,
        auth::Caller,
        extract::{Body, Language, read_tagged},
        problem::{ProblemBody, problem_json},
    },
};

const KEY_HEADER: &str = "Idempotency-Key";
const MAX_KEY_BYTES: usize = 200;

#[derive(Serialize, ToSchema)]
pub struct Taken {
    /// The journal's last entry.
    seq: u64,
    /// What the command recorded, with its consequences.
    events: Vec<Entry>,
}

/// An obstacle or a warning.
#[derive(Serialize, ToSchema)]
pub struct WordedFinding {
    /// Stable. `reason` is finer.
    code: &'static str,
    message: String,
    #[serde(flatten)]
    finding: Finding,
}

#[derive(Serialize, ToSchema)]
struct Refused {
    #[serde(flatten)]
    problem: ProblemBody,
    /// All that is in the way.
    obstacles: Vec<WordedFinding>,
}

#[derive(Serialize, ToSchema)]
struct Unconfirmed {
    #[serde(flatten)]
    problem: ProblemBody,
    warnings: Vec<WordedFinding>,
    /// Send the same command again with this as `confirm`. It fits only this account, command and list of warnings.
    confirm: String,
}

impl WordedFinding {
    pub fn all(words: Words<'_>, findings: Vec<Finding>) -> Vec<Self> {
        findings
            .into_iter()
            .map(|finding| Self { code: finding.reason.code(), message: words.finding(&finding), finding })
            .collect()
    }
}

/// Makes any change to a line.
///
/// Every command but `take_duty` needs the line's duty. An integration account may send only `report_position`,
/// and needs no duty for it.
#[utoipa::path(
    post,
    path = "/lines/{line}/commands",
    tag = "commands",
    params(LinePath, ("Idempotency-Key" = Option<String>, Header, description = "A repeat within a week gets the first 200 or 409 again.")),
    request_body = Command,
    responses(
        (status = 200, body = Taken, description = "Committed."),
        (status = 409, body = Refused, content_type = "application/problem+json", description = "Refused."),
        (status = 428, body = Unconfirmed, content_type = "application/problem+json", description = "It has warnings."),
    ),
)]
pub async fn send_command(
    caller: Caller,
    Language(lang): Language,
    desk: Desk,
    headers: HeaderMap,
    Body(mut object): Body<Map<String, Value>>,
) -> Result<Response, Problem> {
    if caller.role != Role::Integration {
        caller.require_dispatcher()?;
    }
    let confirm = match object.remove("confirm") {
        None | Some(Value::Null) => None,
        Some(Value::String(token)) => Some(token),
        Some(_) => return Err(Problem::invalid("confirm", "expected a string")),
    };
    let command = read_tagged(object, |name, fields| Command::read_fields(name, fields))?;
    caller.require_right_to(&command)?;
    let key = headers.get(KEY_HEADER).map(|key| {
        let key = key.to_str().ok().filter(|key| (1..=MAX_KEY_BYTES).contains(&key.len()));
        key.map(str::to_owned).ok_or_else(|| Problem::invalid_as(KEY_HEADER, "problem-bad-key", ""))
    });
    let submission =
        Submission { confirm, idempotency_key: key.transpose()?, ..Submission::new(caller.actor(), command) };
    respond(&desk, lang, desk.submit(submission).await?)
}

pub fn respond(desk: &Desk, lang: Lang, answer: Answer) -> Result<Response, Problem> {
    let line = desk.scene().line;
    let words = Words { lang, line: &line };
    match answer {
        Answer::Taken { seq, entries } => Ok(Json(Taken { seq, events: entries }).into_response()),
        Answer::Refused(obstacles) => {
            let problem = ProblemBody::new(StatusCode::CONFLICT, "refused", lang.t("problem-refused"));
            Ok(problem_json(StatusCode::CONFLICT, Refused { problem, obstacles: WordedFinding::all(words, obstacles) }))
        }
        Answer::Unconfirmed { warnings, token } => {
            let status = StatusCode::PRECONDITION_REQUIRED;
            let problem = ProblemBody::new(status, "unconfirmed", lang.t("problem-unconfirmed"));
            Ok(problem_json(
                status,
                Unconfirmed { problem, warnings: WordedFinding::all(words, warnings), confirm: token },
            ))
        }
        Answer::Invalid(invalid) => Err(Problem::flawed(words, &invalid)),
        Answer::KeyReused => Err(Problem::invalid_as(KEY_HEADER, "problem-key-reused", "")),
    }
}
