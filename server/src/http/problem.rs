//! Errors. A handler says what went wrong; [`present`] words it as JSON, a dialog or a page, in the caller's language.

use std::fmt::Display;

use askama::Template;
use axum::{
    Json,
    body::to_bytes,
    extract::{Request, State},
    http::{HeaderValue, Method, StatusCode, header},
    middleware::Next,
    response::{Html, IntoResponse, Redirect, Response},
};
use dirigent_rules::Invalid;
use dirigent_web::{
    Lang, Words,
    console::answer::Answer,
    pages::{Frame, ProblemPage},
};
use serde::Serialize;
use utoipa::ToSchema;

use super::{MAX_BODY_BYTES, Shared, extract::Language};
use crate::{accounts::NotCreated, desk::Failure};

const PROBLEM_JSON: &str = "application/problem+json";

/// Longer values are cut, so that an error never echoes a whole request.
const MAX_ECHO_CHARS: usize = 600;

#[derive(Clone, Debug)]
pub struct Problem {
    status: StatusCode,
    code: &'static str,
    /// A message's id and its `$value`; with no id, the value is the whole text.
    message: (Option<&'static str>, String),
    field: Option<String>,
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
        Self { status, code, message: (Some(message_id), cut(value)), field: None }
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
        }
    }

    pub fn invalid_as(field: &str, message_id: &'static str, value: impl Display) -> Self {
        Self { message: (Some(message_id), cut(value)), ..Self::invalid(field, "") }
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
        Self { status, code, message: (None, cut(cause)), field: None }
    }

    pub fn unauthorised() -> Self {
        Self::new(StatusCode::UNAUTHORIZED, "unauthorised", "problem-unauthorised", "")
    }

    pub fn wrong_password() -> Self {
        Self::new(StatusCode::UNAUTHORIZED, "wrong_password", "problem-wrong-password", "")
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

    pub fn internal(cause: impl Display) -> Self {
        tracing::error!("{cause:#}");
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "internal", "problem-internal", "")
    }

    /// For what axum refused before any handler ran.
    fn from_rejection(status: StatusCode, text: &str) -> Self {
        match status {
            StatusCode::PAYLOAD_TOO_LARGE => Self::new(status, "too_large", "problem-too-large", MAX_BODY_BYTES),
            StatusCode::METHOD_NOT_ALLOWED => Self::new(status, "method_not_allowed", "problem-method", ""),
            StatusCode::NOT_FOUND => Self::not_found(text),
            _ => Self { status, ..Self::malformed(text) },
        }
    }

    pub fn status(&self) -> StatusCode {
        self.status
    }

    pub fn field(&self) -> Option<&str> {
        self.field.as_deref()
    }

    /// Without the field's name.
    pub fn cause(&self, lang: Lang) -> String {
        let (id, value) = &self.message;
        id.map_or_else(|| value.clone(), |id| lang.with(id, value))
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
        Self::unavailable()
    }
}

impl From<Failure> for Problem {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Database(error) => error.into(),
            Failure::Busy => Self::new(StatusCode::TOO_MANY_REQUESTS, "busy", "problem-busy", ""),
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

impl From<NotCreated> for Problem {
    fn from(error: NotCreated) -> Self {
        match error {
            NotCreated::BadName => Self::invalid_as("name", "problem-bad-name", ""),
            NotCreated::BadPassword => Self::invalid_as("password", "problem-bad-password", ""),
            NotCreated::NameTaken(name) => Self {
                status: StatusCode::CONFLICT,
                code: "name_taken",
                ..Self::invalid_as("name", "problem-name-taken", name)
            },
            NotCreated::Failed(error) => error.into(),
        }
    }
}

pub async fn present(State(app): State<Shared>, request: Request, next: Next) -> Response {
    let (Language(lang), address) = (Language::of(request.uri(), request.headers()), request.uri().to_string());
    let is_for_program = address.starts_with("/api/")
        || address.starts_with("/readyz")
        || request.headers().contains_key(header::UPGRADE);
    let is_for_dialog = request.headers().contains_key("hx-request");
    let can_come_back = request.method() == Method::GET;

    let mut response = next.run(request).await;
    let is_worded = response
        .headers()
        .get(header::CONTENT_TYPE)
        .is_some_and(|kind| *kind == PROBLEM_JSON || kind.as_bytes().starts_with(b"text/html"));
    let (status, allowed) = (response.status(), response.headers().get(header::ALLOW).cloned());
    let problem = match response.extensions_mut().remove::<Problem>() {
        Some(problem) => problem,
        None if is_worded || !status.is_client_error() => return response,
        None => {
            let body = to_bytes(response.into_body(), MAX_BODY_BYTES).await.unwrap_or_default();
            Problem::from_rejection(status, &String::from_utf8_lossy(&body))
        }
    };

    let (title, detail) = (lang.t("problem-title"), problem.detail(lang));
    let mut response = if is_for_program {
        problem_json(status, ProblemBody { field: problem.field, ..ProblemBody::new(status, problem.code, detail) })
    } else if is_for_dialog {
        (status, Html(Answer::problem(lang, title, detail).render().unwrap_or_default())).into_response()
    } else if status == StatusCode::UNAUTHORIZED {
        let next =
            serde_urlencoded::to_string([("next", if can_come_back { &address } else { "/" })]).unwrap_or_default();
        return Redirect::to(&format!("/login?{next}")).into_response();
    } else {
        let frame = Frame { lang, mode: app.mode, viewer: None, address, lines: Vec::new(), line: None };
        (status, Html(ProblemPage { frame, title, detail }.render().unwrap_or_default())).into_response()
    };
    response.headers_mut().extend(allowed.map(|methods| (header::ALLOW, methods)));
    if status == StatusCode::UNAUTHORIZED {
        response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
    }
    response
}
