//! What every request and response passes through.

use std::time::Instant;

use axum::{
    extract::Request,
    http::{HeaderMap, HeaderName, HeaderValue, header},
    middleware::Next,
    response::Response,
};

use super::{Problem, client::Peer};
use crate::metrics::METRICS;

/// Nothing inline, nothing evaluated, and nothing from another host.
const POLICY: &str = "default-src 'self'; script-src 'self'; style-src 'self'; object-src 'none'; frame-src 'none'; \
                      base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

pub fn text(headers: &HeaderMap, name: impl header::AsHeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok()
}

pub async fn admit(request: Request, next: Next) -> Result<Response, Problem> {
    if request.extensions().get::<Peer>().is_some_and(|peer| peer.slot.is_none()) {
        return Err(Problem::too_many_connections());
    }
    if is_cross_site(&request) { Err(Problem::cross_site()) } else { Ok(next.run(request).await) }
}

/// A browser names the page that a change or a websocket comes from. Other clients send no `Origin`, and no cookie by themselves.
fn is_cross_site(request: &Request) -> bool {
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
    is_guarded && is_foreign
}

/// Counts and logs the answer, and adds the headers that a handler has not set otherwise.
pub async fn see_off(request: Request, next: Next) -> Response {
    let is_tls = request.extensions().get::<Peer>().is_some_and(|peer| peer.is_tls);
    let (method, uri, started) = (request.method().clone(), request.uri().clone(), Instant::now());
    let mut response = next.run(request).await;
    let status = response.status().as_u16();
    METRICS.responses.get_or_create(&[("status", status)]).inc();
    // Without the query, which can hold the set-up link's token.
    tracing::debug!(%method, path = uri.path(), status, ms = started.elapsed().as_millis(), "request");
    let defaults: [(HeaderName, &str); 4] = [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    for (name, value) in
        defaults.into_iter().chain(is_tls.then_some((header::STRICT_TRANSPORT_SECURITY, "max-age=31536000")))
    {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}
