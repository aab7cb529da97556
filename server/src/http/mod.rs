//! HTTP: the REST API under `/api/v1`, and the console everywhere else.

mod api;
mod assets;
mod auth;
mod console;
mod day;
mod extract;
mod guard;
mod problem;
mod socket;
mod upload;

use std::sync::Arc;

use axum::{
    Router,
    extract::{DefaultBodyLimit, State},
    http::Uri,
    middleware,
    response::IntoResponse,
    routing::get,
};
use dirigent_web::pages::Mode;
use problem::Problem;
use tower_http::{catch_panic::CatchPanicLayer, compression::CompressionLayer};

use crate::{clock::Clock, desk::Desk, secret::Signer, store::Store};

const MAX_BODY_BYTES: usize = 64 * 1024;

pub struct App {
    pub mode: Mode,
    pub store: Store,
    pub signer: Signer,
    pub clock: Arc<Clock>,
    pub desks: Vec<Desk>,
    /// Set while there may be no account yet.
    pub set_up_token: Option<String>,
}

type Shared = Arc<App>;

pub fn router(app: Shared) -> Router {
    Router::new()
        .route("/healthz", get(async || "ok"))
        .route("/readyz", get(ready))
        .route("/static/{*path}", get(assets::serve))
        .merge(api::router(app.mode))
        .merge(console::router(app.mode))
        .fallback(async |uri: Uri| Problem::not_found(uri.path()))
        .layer(DefaultBodyLimit::max(MAX_BODY_BYTES))
        .layer(CatchPanicLayer::custom(|_| Problem::internal("a handler panicked").into_response()))
        .layer(middleware::from_fn(guard::same_origin))
        .layer(middleware::from_fn_with_state(app.clone(), problem::present))
        .layer(middleware::map_response(guard::security_headers))
        .layer(CompressionLayer::new())
        .with_state(app)
}

async fn ready(State(app): State<Shared>) -> Result<&'static str, Problem> {
    if app.store.ping().await { Ok("ready") } else { Err(Problem::unavailable()) }
}
