//! A signalled station's routes.

use axum::Json;
use dirigent_rules::interlocking::{
    queue::Queue,
    route::{self, Route, RoutePlan},
};
use serde::Serialize;
use utoipa::ToSchema;

use super::LinePath;
use crate::{desk::Desk, http::auth::Caller};

#[derive(Serialize, ToSchema)]
pub struct Routes {
    /// Those that are set.
    routes: Vec<Route>,
    queue: Queue,
    /// Every route that the track plan allows. Two exclude each other if they share a step.
    locking_table: Vec<RoutePlan>,
}

/// The routes that are set or queued, and the locking table.
#[utoipa::path(get, path = "/lines/{line}/routes", tag = "state", params(LinePath), responses((status = 200, body = Routes, description = "All are empty on a D3 line.")))]
pub async fn list_routes(_: Caller, desk: Desk) -> Json<Routes> {
    let scene = desk.scene();
    let (signalling, locking_table) =
        (&scene.state.signalling, scene.line.station().map(route::plans).unwrap_or_default());
    Json(Routes {
        routes: signalling.routes.values().cloned().collect(),
        queue: signalling.queue.clone(),
        locking_table,
    })
}
