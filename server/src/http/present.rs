//! Words every error for whoever asked: as JSON, a dialog, a page, or the way to the sign-in.

use askama::Template;
use axum::{
    body::to_bytes,
    extract::{Request, State},
    http::{HeaderValue, Method, StatusCode, header},
    middleware::Next,
    response::{Html, IntoResponse, Redirect, Response},
};
use dirigent_web::{
    console::answer::Answer,
    pages::{Frame, ProblemPage},
};

use super::{
    MAX_BODY_BYTES, Problem, Shared, assets,
    extract::Language,
    problem::{PROBLEM_JSON, problem_json},
};

pub async fn present(State(app): State<Shared>, request: Request, next: Next) -> Response {
    let (Language(lang), address) = (Language::of(request.uri(), request.headers()), request.uri().to_string());
    let is_for_program = address.starts_with("/api/")
        || ["/readyz", "/metrics"].contains(&request.uri().path())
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
