//! HTTP: the REST API under `/api/v1`, and the console everywhere else.

mod api;
mod aside;
mod assets;
mod auth;
mod client;
mod console;
mod copying;
mod day;
mod disk;
mod extract;
mod gate;
mod guard;
mod instructing;
mod listener;
mod monitoring;
mod present;
mod problem;
mod revising;
mod sign_in;
mod socket;
mod tls;
mod upload;

use std::{net::IpAddr, sync::Arc, time::Duration};

use axum::{Router, extract::DefaultBodyLimit, http::Uri, middleware, response::IntoResponse, routing::get};
use dirigent_web::pages::Mode;
pub use listener::serve;
pub use problem::Problem;
pub use tls::TlsFiles;
use tokio::sync::watch;
use tower_http::{
    catch_panic::CatchPanicLayer,
    compression::{CompressionLayer, DefaultPredicate, Predicate, predicate::SizeAbove},
};

use crate::{
    accounts::Door,
    clock::Clock,
    desk::Hall,
    exercises::Exercises,
    pace::Pace,
    secret::Signer,
    store::{Store, peers::Peers},
};

const MAX_BODY_BYTES: usize = 64 * 1024;

/// Compressing less than this only costs time.
const ONE_PACKET_BYTES: u64 = 1400;

/// How long a client may take over a request's head or its body, or fall silent in an upload or between requests.
const SILENCE_LIMIT: Duration = Duration::from_secs(30);

pub struct App {
    pub mode: Mode,
    pub store: Store,
    pub signer: Signer,
    pub clock: Arc<Clock>,
    pub peers: Peers,
    pub desks: Hall,
    pub exercises: Exercises,
    /// Set while there may be no account yet.
    pub set_up_token: Option<String>,
    pub door: Door,
    /// For each sign-in's requests.
    pub pace: Option<Pace<i64>>,
    /// Those whose `X-Forwarded-For` is believed.
    pub proxies: Vec<IpAddr>,
    pub is_stopping: watch::Sender<bool>,
}

type Shared = Arc<App>;

fn router(app: Shared) -> Router {
    Router::new()
        .route("/healthz", get(async || "ok"))
        .route("/readyz", get(monitoring::ready))
        .route("/metrics", get(monitoring::metrics))
        .route("/static/{*path}", get(assets::serve))
        .merge(api::router(app.mode))
        .merge(console::router(app.mode))
        .fallback(async |uri: Uri| Problem::not_found(uri.path()))
        .layer(
            tower::ServiceBuilder::new()
                .layer(
                    CompressionLayer::new()
                        .compress_when(DefaultPredicate::new().and(SizeAbove::new(ONE_PACKET_BYTES))),
                )
                .layer(middleware::from_fn_with_state(app.clone(), guard::pass))
                .layer(CatchPanicLayer::custom(|_| Problem::internal("a handler panicked").into_response()))
                .layer(DefaultBodyLimit::max(MAX_BODY_BYTES)),
        )
        .with_state(app)
}
