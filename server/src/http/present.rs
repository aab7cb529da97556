//! Words every error for whoever asked: as JSON, a dialog, a page, or the way to the sign-in.

use askama::Template;
use axum::{
    body::to_bytes,
    extract::Request,
    http::{HeaderValue, Method, StatusCode, Uri, header},
    response::{Html, IntoResponse, Redirect, Response},
};
use dirigent_web::{
    Lang,
    console::answer::Answer,
    pages::{Frame, ProblemPage},
};

use super::{
    App, MAX_BODY_BYTES, Problem, assets,
    extract::Language,
    problem::{PROBLEM_JSON, problem_json},
};

/// What has to be kept of a request to word its error.
pub struct Asker {
    pub method: Method,
    pub uri: Uri,
    lang: Lang,
    is_socket: bool,
    is_for_dialog: bool,
}

impl Asker {
    pub fn of(request: &Request) -> Self {
        let (uri, headers) = (request.uri().clone(), request.headers());
        let (Language(lang), method) = (Language::of(&uri, headers), request.method().clone());
        Self {
            method,
            uri,
            lang,
            is_socket: headers.contains_key(header::UPGRADE),
            is_for_dialog: headers.contains_key("hx-request"),
        }
    }

    pub async fn present(&self, app: &App, mut response: Response) -> Response {
        let (&Self { lang, is_for_dialog, .. }, address, path) = (self, self.uri.to_string(), self.uri.path());
        let is_for_program = path.starts_with("/api/") || ["/readyz", "/metrics"].contains(&path) || self.is_socket;
        let can_come_back = self.method == Method::GET;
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
            problem_json(status, problem.body(lang))
        } else if is_for_dialog {
            (status, Html(Answer::problem(lang, title, detail).render().unwrap_or_default())).into_response()
        } else if status == StatusCode::UNAUTHORIZED {
            let next =
                serde_urlencoded::to_string([("next", if can_come_back { &address } else { "/" })]).unwrap_or_default();
            return Redirect::to(&format!("/login?{next}")).into_response();
        } else {
            let frame = Frame {
                lang,
                mode: app.mode,
                viewer: None,
                address,
                lines: Vec::new(),
                line: None,
                head: None,
                assets: assets::edition(),
            };
            (status, Html(ProblemPage { frame, title, detail }.render().unwrap_or_default())).into_response()
        };
        response.headers_mut().extend(allowed.map(|methods| (header::ALLOW, methods)));
        response.headers_mut().extend(problem.retry_after().into_iter().flatten());
        if status == StatusCode::UNAUTHORIZED {
            response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        response
    }
}
