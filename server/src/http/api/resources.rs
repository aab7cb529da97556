//! Parts of the state, each on its own.

use axum::{
    Json,
    extract::{Path, State},
};
use dirigent_rules::{
    ElementId, Name, PlaceId, TrainNumber,
    closure::{Closure, PlannedClosure},
    consent::Consent,
    duty::{self, Duty},
    keys::KeyLocation,
    label::Label,
    order::Order,
};
use dirigent_web::Words;
use serde::Serialize;
use utoipa::ToSchema;

use super::{
    LinePath,
    commands::WordedFinding,
    events::Events,
    state::{AlarmState, CrossingState, TrainState},
};
use crate::{
    desk::Desk,
    http::{Problem, Shared, auth::Caller, extract::Language},
};

macro_rules! lists {
    ($($name:ident { $($field:ident: $item:ty),+ })*) => {$(
        #[derive(Serialize, ToSchema)]
        pub struct $name {
            $($field: Vec<$item>),+
        }
    )*};
}

lists! {
    Trains { trains: TrainState }
    Consents { consents: TrainConsent }
    Crossings { crossings: NamedCrossing }
    Labels { labels: Label }
    Orders { orders: Order }
    Closures { closures: Closure, planned: PlannedClosure }
    Alarms { alarms: AlarmState }
    Keys { keys: KeySetState }
}

#[derive(Serialize, ToSchema)]
pub struct TrainConsent {
    train: TrainNumber,
    #[serde(flatten)]
    consent: Consent,
}

#[derive(Serialize, ToSchema)]
pub struct NamedCrossing {
    element: ElementId,
    #[serde(flatten)]
    state: CrossingState,
}

/// With neither `at` nor `train`, the set is off the line.
#[derive(Serialize, ToSchema)]
pub struct KeySetState {
    set: Name,
    at: Option<PlaceId>,
    train: Option<TrainNumber>,
}

#[derive(Serialize, ToSchema)]
pub struct Handover {
    duty: Option<Duty>,
    open: Vec<WordedFinding>,
    /// The journal's last entry and its hash, as printed sheets carry it and `dirigent verify --head` takes it.
    head: String,
}

/// The trains on the line.
#[utoipa::path(get, path = "/lines/{line}/trains", tag = "state", params(LinePath), responses((status = 200, body = Trains, description = "By number.")))]
pub async fn list_trains(_: Caller, desk: Desk) -> Json<Trains> {
    let state = desk.scene().state;
    Json(Trains { trains: state.trains.values().map(|train| TrainState::of(&state, train)).collect() })
}

/// One train.
#[utoipa::path(get, path = "/lines/{line}/trains/{train}", tag = "state", params(LinePath, ("train" = String, Path)), responses((status = 200, body = TrainState, description = "The train.")))]
pub async fn get_train(_: Caller, desk: Desk, Path(path): Path<(String, String)>) -> Result<Json<TrainState>, Problem> {
    let (state, (_, number)) = (desk.scene().state, path);
    state
        .trains
        .get(number.as_str())
        .map(|train| Json(TrainState::of(&state, train)))
        .ok_or_else(|| Problem::not_found(number))
}

/// The consents in force, PMD included.
#[utoipa::path(get, path = "/lines/{line}/consents", tag = "state", params(LinePath), responses((status = 200, body = Consents, description = "By train.")))]
pub async fn list_consents(_: Caller, desk: Desk) -> Json<Consents> {
    let state = desk.scene().state;
    let consents = state
        .trains
        .values()
        .filter_map(|train| Some(TrainConsent { train: train.number.clone(), consent: train.consent.clone()? }));
    Json(Consents { consents: consents.collect() })
}

/// Every crossing's position and health.
#[utoipa::path(get, path = "/lines/{line}/crossings", tag = "state", params(LinePath), responses((status = 200, body = Crossings, description = "By rising km.")))]
pub async fn list_crossings(_: Caller, Language(lang): Language, desk: Desk) -> Json<Crossings> {
    let scene = desk.scene();
    let words = Words { lang, line: &scene.line };
    let crossings = scene.line.crossings.iter().map(|crossing| NamedCrossing {
        element: crossing.element(),
        state: CrossingState::of(&scene.state, words, crossing),
    });
    Json(Crossings { crossings: crossings.collect() })
}

/// The varovné štítky.
#[utoipa::path(get, path = "/lines/{line}/labels", tag = "state", params(LinePath), responses((status = 200, body = Labels, description = "Oldest first.")))]
pub async fn list_labels(_: Caller, desk: Desk) -> Json<Labels> {
    Json(Labels { labels: desk.scene().state.labels.values().cloned().collect() })
}

/// The orders that have been neither used up nor cancelled.
#[utoipa::path(get, path = "/lines/{line}/orders", tag = "state", params(LinePath), responses((status = 200, body = Orders, description = "By number.")))]
pub async fn list_orders(_: Caller, desk: Desk) -> Json<Orders> {
    Json(Orders { orders: desk.scene().state.orders.values().cloned().collect() })
}

/// Any order ever written: its issue, read-back and cancellation.
#[utoipa::path(get, path = "/lines/{line}/orders/{order}", tag = "state", params(LinePath, ("order" = u32, Path)), responses((status = 200, body = Events, description = "Oldest first.")))]
pub async fn get_order(
    State(app): State<Shared>,
    _: Caller,
    desk: Desk,
    Path(path): Path<(String, u32)>,
) -> Result<Json<Events>, Problem> {
    let events = app.store.entries_of_order(&desk.id, path.1).await?;
    if events.is_empty() { Err(Problem::not_found(path.1)) } else { Ok(Json(Events { events })) }
}

/// The closures in force, and those planned.
#[utoipa::path(get, path = "/lines/{line}/closures", tag = "state", params(LinePath), responses((status = 200, body = Closures, description = "Both kinds.")))]
pub async fn list_closures(_: Caller, desk: Desk) -> Json<Closures> {
    let state = desk.scene().state;
    Json(Closures {
        closures: state.closures.values().cloned().collect(),
        planned: state.planned_closures.values().cloned().collect(),
    })
}

/// The alarms whose cause lasts, or that are unacknowledged.
#[utoipa::path(get, path = "/lines/{line}/alarms", tag = "state", params(LinePath), responses((status = 200, body = Alarms, description = "By number.")))]
pub async fn list_alarms(_: Caller, Language(lang): Language, desk: Desk) -> Json<Alarms> {
    let scene = desk.scene();
    Json(Alarms { alarms: AlarmState::all(&scene.state, Words { lang, line: &scene.line }) })
}

/// Where each key set is.
#[utoipa::path(get, path = "/lines/{line}/keys", tag = "state", params(LinePath), responses((status = 200, body = Keys, description = "As in the line file.")))]
pub async fn list_keys(_: Caller, desk: Desk) -> Json<Keys> {
    let scene = desk.scene();
    let keys = scene.line.key_sets.iter().map(|set| {
        let (at, train) = match scene.state.key_location(set) {
            Some(KeyLocation::At(place)) => (Some(place), None),
            Some(KeyLocation::With(train)) => (None, Some(train)),
            None => (None, None),
        };
        KeySetState { set: set.name.clone(), at, train }
    });
    Json(Keys { keys: keys.collect() })
}

/// All that is open, which `take_duty` asks the incoming dispatcher to accept.
#[utoipa::path(get, path = "/lines/{line}/handover", tag = "state", params(LinePath), responses((status = 200, body = Handover, description = "The list.")))]
pub async fn get_handover(_: Caller, Language(lang): Language, desk: Desk) -> Json<Handover> {
    let moment = desk.moment();
    let scene = &moment.scene;
    Json(Handover {
        head: moment.printed_head(),
        duty: scene.state.duty.clone(),
        open: WordedFinding::all(Words { lang, line: &scene.line }, duty::open_items(&scene.state)),
    })
}
