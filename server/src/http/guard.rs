//! What every request and response passes through, against other sites.

use axum::{
    extract::Request,
    http::{HeaderMap, HeaderName, HeaderValue, header},
    middleware::Next,
    response::Response,
};

use super::Problem;

const POLICY: &str =
    "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

pub fn text(headers: &HeaderMap, name: impl header::AsHeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok()
}

/// A browser names the page that a change or a websocket comes from. Other clients send no `Origin`, and no cookie by themselves.
pub async fn same_origin(request: Request, next: Next) -> Result<Response, Problem> {
    let headers = request.headers();
    let is_guarded = !request.method().is_safe() || headers.contains_key(header::UPGRADE);
    let host = text(headers, "x-forwarded-host").or(text(headers, header::HOST));
    let is_own = |origin: &HeaderValue| {
        let authority =
            origin.to_str().ok().and_then(|origin| origin.split_once("://")).map(|(_, authority)| authority);
        authority.zip(host).is_some_and(|(authority, host)| authority.eq_ignore_ascii_case(host))
    };
    let is_foreign = headers.get(header::ORIGIN).is_some_and(|origin| !is_own(origin))
        || text(headers, "sec-fetch-site") == Some("cross-site");
    if is_guarded && is_foreign { Err(Problem::cross_site()) } else { Ok(next.run(request).await) }
}

/// Defaults, which a handler may have set otherwise.
pub async fn security_headers(mut response: Response) -> Response {
    let defaults: [(HeaderName, &str); 4] = [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    for (name, value) in defaults {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}
