//! What every request and response passes through.

use std::time::Instant;

use axum::{
    extract::{Request, State},
    http::{HeaderMap, HeaderName, HeaderValue, header},
    middleware::Next,
    response::{IntoResponse, Response},
};

use super::{Problem, Shared, client::Peer, present::Asker};
use crate::metrics::METRICS;

/// Nothing inline, nothing evaluated, and nothing from another host.
const POLICY: &str = "default-src 'self'; script-src 'self'; style-src 'self'; object-src 'none'; frame-src 'none'; \
                      base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

pub fn text(headers: &HeaderMap, name: impl header::AsHeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok()
}

/// One layer and not three, as each layer copies all those inside it for every request.
pub async fn pass(State(app): State<Shared>, request: Request, next: Next) -> Response {
    let (asker, started) = (Asker::of(&request), Instant::now());
    let peer = request.extensions().get::<Peer>();
    let is_tls = peer.is_some_and(|peer| peer.is_tls);
    let mut response = match peer {
        Some(Peer { slot: None, .. }) => Problem::too_many_connections().into_response(),
        _ if is_cross_site(&request) => Problem::cross_site().into_response(),
        _ => next.run(request).await,
    };
    let status = response.status().as_u16();
    if status >= 400 {
        response = Box::pin(asker.present(&app, response)).await;
    }
    METRICS.responses.get_or_create(&[("status", status)]).inc();
    // Without the query, which can hold the set-up link's token.
    tracing::debug!(method = %asker.method, path = asker.uri.path(), status, ms = started.elapsed().as_millis(), "request");
    add_defaults(response.headers_mut(), is_tls);
    response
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

/// Unless a handler has set them otherwise.
fn add_defaults(headers: &mut HeaderMap, is_tls: bool) {
    let defaults: [(HeaderName, &str); 4] = [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    for (name, value) in
        defaults.into_iter().chain(is_tls.then_some((header::STRICT_TRANSPORT_SECURITY, "max-age=31536000")))
    {
        headers.entry(name).or_insert(HeaderValue::from_static(value));
    }
}
