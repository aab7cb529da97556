//! Errors. A handler says what went wrong; [`present`](super::present) words it as JSON, a dialog or a page, in the caller's language.

use std::{fmt::Display, time::Duration};

use axum::{
    Json,
    http::{HeaderName, HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use dirigent_rules::Invalid;
use dirigent_web::{Lang, Words};
use serde::Serialize;
use utoipa::ToSchema;

use super::{MAX_BODY_BYTES, disk};
use crate::{
    accounts::{Denied, NotSaved},
    desk::Failure,
};

pub const PROBLEM_JSON: &str = "application/problem+json";

/// Longer values are cut, so that an error never echoes a whole request.
const MAX_ECHO_CHARS: usize = 600;

#[derive(Clone, Debug)]
pub struct Problem {
    status: StatusCode,
    code: &'static str,
    /// A message's id and its `$value`; with no id, the value is the whole text.
    message: (Option<&'static str>, String),
    field: Option<String>,
    retry_after_s: Option<u64>,
}

/// An error, after RFC 9457.
#[derive(Serialize, ToSchema)]
#[schema(as = Problem)]
pub struct ProblemBody {
    pub title: String,
    pub status: u16,
    /// Stable.
    pub code: &'static str,
    /// In Czech, or in English with `Accept-Language: en`.
    pub detail: String,
    /// The field that is wrong.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field: Option<String>,
}

impl ProblemBody {
    pub fn new(status: StatusCode, code: &'static str, detail: String) -> Self {
        Self {
            title: status.canonical_reason().unwrap_or_default().to_owned(),
            status: status.as_u16(),
            code,
            detail,
            field: None,
        }
    }
}

pub fn problem_json(status: StatusCode, body: impl Serialize) -> Response {
    (status, [(header::CONTENT_TYPE, PROBLEM_JSON)], Json(body)).into_response()
}

fn cut(value: impl Display) -> String {
    value.to_string().chars().take(MAX_ECHO_CHARS).collect()
}

impl Problem {
    fn new(status: StatusCode, code: &'static str, message_id: &'static str, value: impl Display) -> Self {
        Self { status, code, message: (Some(message_id), cut(value)), field: None, retry_after_s: None }
    }

    pub fn malformed(cause: impl Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, "malformed", "problem-malformed", cause)
    }

    /// `cause` is already worded.
    pub fn invalid(field: impl Display, cause: impl Display) -> Self {
        Self {
            status: StatusCode::UNPROCESSABLE_ENTITY,
            code: "invalid",
            message: (None, cut(cause)),
            field: Some(cut(field)),
            retry_after_s: None,
        }
    }

    pub fn invalid_as(field: &str, message_id: &'static str, value: impl Display) -> Self {
        Self { message: (Some(message_id), cut(value)), ..Self::invalid(field, "") }
    }

    pub fn required(field: &str) -> Self {
        Self::invalid_as(field, "flaw-required", "")
    }

    pub fn flawed(words: Words<'_>, invalid: &Invalid) -> Self {
        Self::invalid(&invalid.field, words.flaw(invalid))
    }

    /// `cause` is already worded.
    pub fn bad_file(cause: String, is_too_large: bool) -> Self {
        let (status, code) = match is_too_large {
            true => (StatusCode::PAYLOAD_TOO_LARGE, "too_large"),
            false => (StatusCode::UNPROCESSABLE_ENTITY, "bad_file"),
        };
        Self { status, code, message: (None, cut(cause)), field: None, retry_after_s: None }
    }

    pub fn unauthorised() -> Self {
        Self::new(StatusCode::UNAUTHORIZED, "unauthorised", "problem-unauthorised", "")
    }

    pub fn wrong_password() -> Self {
        Self::new(StatusCode::UNAUTHORIZED, "wrong_password", "problem-wrong-password", "")
    }

    pub fn is_wrong_password(&self) -> bool {
        self.code == "wrong_password"
    }

    fn wait(status: StatusCode, code: &'static str, message_id: &'static str, wait: Duration) -> Self {
        let seconds = wait.as_secs() + 1;
        Self { retry_after_s: Some(seconds), ..Self::new(status, code, message_id, seconds) }
    }

    pub fn too_fast(wait: Duration) -> Self {
        Self::wait(StatusCode::TOO_MANY_REQUESTS, "too_many_requests", "problem-too-fast", wait)
    }

    pub fn too_many_connections() -> Self {
        Self::wait(
            StatusCode::SERVICE_UNAVAILABLE,
            "too_many_connections",
            "problem-too-many-connections",
            Duration::ZERO,
        )
    }

    pub fn forbidden() -> Self {
        Self::new(StatusCode::FORBIDDEN, "forbidden", "problem-forbidden", "")
    }

    pub fn cross_site() -> Self {
        Self::new(StatusCode::FORBIDDEN, "cross_site", "problem-cross-site", "")
    }

    pub fn not_found(what: impl Display) -> Self {
        Self::new(StatusCode::NOT_FOUND, "not_found", "problem-not-found", what)
    }

    pub fn unavailable() -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "database_down", "problem-unavailable", "")
    }

    pub(super) fn disk_full() -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "disk_full", "problem-disk-full", "")
    }

    pub(super) fn stale(lines: usize) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "line_stale", "problem-lines-stale", lines)
    }

    pub fn internal(cause: impl Display) -> Self {
        tracing::error!("{cause:#}");
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "internal", "problem-internal", "")
    }

    /// For what axum refused before any handler ran.
    pub fn from_rejection(status: StatusCode, text: &str) -> Self {
        match status {
            StatusCode::PAYLOAD_TOO_LARGE => Self::new(status, "too_large", "problem-too-large", MAX_BODY_BYTES),
            StatusCode::METHOD_NOT_ALLOWED => Self::new(status, "method_not_allowed", "problem-method", ""),
            StatusCode::REQUEST_TIMEOUT => Self::new(status, "too_slow", "problem-too-slow", ""),
            StatusCode::NOT_FOUND => Self::not_found(text),
            _ => Self { status, ..Self::malformed(text) },
        }
    }

    pub fn status(&self) -> StatusCode {
        self.status
    }

    pub fn retry_after(&self) -> Option<[(HeaderName, HeaderValue); 1]> {
        self.retry_after_s.map(|seconds| [(header::RETRY_AFTER, seconds.into())])
    }

    pub fn field(&self) -> Option<&str> {
        self.field.as_deref()
    }

    /// Without the field's name.
    pub fn cause(&self, lang: Lang) -> String {
        let (id, value) = &self.message;
        id.map_or_else(|| value.clone(), |id| lang.with(id, value))
    }

    pub fn body(&self, lang: Lang) -> ProblemBody {
        ProblemBody { field: self.field.clone(), ..ProblemBody::new(self.status, self.code, self.detail(lang)) }
    }

    pub fn detail(&self, lang: Lang) -> String {
        self.field.as_ref().map_or_else(|| self.cause(lang), |field| format!("{field}: {}", self.cause(lang)))
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        (self.status, axum::Extension(self)).into_response()
    }
}

impl From<sqlx::Error> for Problem {
    fn from(error: sqlx::Error) -> Self {
        use sqlx::Error::*;
        if matches!(error, Decode(_) | Encode(_) | ColumnDecode { .. } | RowNotFound) {
            return Self::internal(error);
        }
        tracing::warn!(%error, "the database failed a request");
        if !disk::is_cause_of(&error) {
            return Self::unavailable();
        }
        disk::note_full();
        Self::disk_full()
    }
}

impl From<Failure> for Problem {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Database(error) => error.into(),
            Failure::Busy => Self::wait(StatusCode::TOO_MANY_REQUESTS, "busy", "problem-busy", Duration::ZERO),
            Failure::NotLeading => Self::new(StatusCode::SERVICE_UNAVAILABLE, "not_leading", "problem-not-leading", ""),
        }
    }
}

impl From<anyhow::Error> for Problem {
    fn from(error: anyhow::Error) -> Self {
        error.downcast::<sqlx::Error>().map_or_else(Self::internal, Self::from)
    }
}

impl From<askama::Error> for Problem {
    fn from(error: askama::Error) -> Self {
        Self::internal(error)
    }
}

impl From<NotSaved> for Problem {
    fn from(error: NotSaved) -> Self {
        match error {
            NotSaved::BadName => Self::invalid_as("name", "problem-bad-name", ""),
            NotSaved::BadPassword => Self::invalid_as("password", "problem-bad-password", ""),
            NotSaved::NameTaken(name) => Self {
                status: StatusCode::CONFLICT,
                code: "name_taken",
                ..Self::invalid_as("name", "problem-name-taken", name)
            },
            NotSaved::NoSuchAccount(name) => Self::not_found(name),
            NotSaved::UnknownLine(line) => Self::invalid_as("lines", "problem-unknown-line", line),
            NotSaved::AdminWithLines => Self::invalid_as("lines", "problem-admin-with-lines", ""),
            NotSaved::LastAdmin => Self::new(StatusCode::CONFLICT, "last_admin", "problem-last-admin", ""),
            NotSaved::Failed(error) => error.into(),
        }
    }
}

impl From<Denied> for Problem {
    fn from(denied: Denied) -> Self {
        match denied {
            Denied::Wrong => Self::wrong_password(),
            Denied::Throttled(wait) => {
                Self::wait(StatusCode::TOO_MANY_REQUESTS, "throttled", "problem-throttled", wait)
            }
            Denied::Failed(error) => error.into(),
        }
    }
}
