use std::sync::Arc;

use axum::{Json, extract::State};
use dirigent_rules::{Line, LineId, PlaceId};
use dirigent_web::Scene;
use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::LinePath;
use crate::{
    desk::Desk,
    http::{Problem, Shared, auth::Caller, extract::Query},
};

#[derive(Serialize, ToSchema)]
pub struct Lines {
    lines: Vec<LineSummary>,
}

#[derive(Serialize, ToSchema)]
pub struct LineSummary {
    id: LineId,
    name: String,
    /// By rising km.
    places: Vec<PlaceId>,
    /// The first day of each revision.
    revisions: Vec<Date>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct DateQuery {
    /// A day in the line's time zone; by default today.
    pub date: Option<Date>,
}

/// Lists the lines.
#[utoipa::path(get, path = "/lines", tag = "lines", responses((status = 200, body = Lines, description = "Every line that is open to the caller.")))]
pub async fn list_lines(State(app): State<Shared>, caller: Caller) -> Json<Lines> {
    let summary = |desk: Desk| {
        let Scene { line, state, .. } = desk.scene();
        LineSummary {
            id: line.id.clone(),
            name: line.name.clone(),
            places: line.places.iter().map(|place| place.id.clone()).collect(),
            revisions: desk.revisions.first_days(&state).into_iter().collect(),
        }
    };
    Json(Lines { lines: caller.desks(&app).map(summary).collect() })
}

/// The infrastructure, as it is worked now or on a given day.
#[utoipa::path(get, path = "/lines/{line}", tag = "lines", params(LinePath, DateQuery), responses((status = 200, body = Line, description = "One revision.")))]
pub async fn get_line(
    State(app): State<Shared>,
    _: Caller,
    desk: Desk,
    Query(query): Query<DateQuery>,
) -> Result<Json<Arc<Line>>, Problem> {
    let (scene, day) = (desk.scene(), desk.day(query.date)?);
    Ok(Json(match day {
        _ if day.contains(scene.now) => scene.line,
        _ if day.from > scene.now => {
            desk.revisions.resolve(&app.store, &desk.revisions.due_on(&scene.state, day.date)).await?
        }
        _ => desk.revisions.worked_before(&app.store, day.until).await?,
    }))
}
