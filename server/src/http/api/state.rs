use std::collections::BTreeMap;

use axum::{Json, extract};
use dirigent_rules::{
    Direction, ElementId, Name, State, TrainNumber,
    alarm::Alarm,
    crossing::{CrossingPosition, Health},
    danger::Danger,
    duty::Duty,
    field::{FieldAction, Indication},
    interlocking::{
        Occupancy,
        crossings::{self, Summary},
    },
    line::{Crossing, Element, Lie},
    signal::Aspect,
    train::Train,
};
use dirigent_web::Words;
use jiff::{Timestamp, civil::Date};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::LinePath;
use crate::{
    desk::Desk,
    http::{
        Problem, Shared,
        auth::Caller,
        extract::{Language, Query},
    },
};

#[derive(Serialize, ToSchema)]
pub struct LineState {
    /// The last entry of the journal that this includes.
    seq: u64,
    now: Timestamp,
    /// The first day of the revision that the line is worked on.
    revision: Date,
    duty: Option<Duty>,
    danger: Option<Danger>,
    trains: Vec<TrainState>,
    elements: BTreeMap<ElementId, ElementState>,
    /// Those whose cause lasts, or that are unacknowledged.
    alarms: Vec<AlarmState>,
}

#[derive(Serialize, ToSchema)]
pub struct TrainState {
    #[serde(flatten)]
    train: Train,
    holds: Vec<ElementId>,
    keys: Vec<Name>,
    /// The numbers of its open orders.
    orders: Vec<u32>,
}

#[derive(Serialize, ToSchema)]
pub struct AlarmState {
    #[serde(flatten)]
    alarm: Alarm,
    message: String,
}

#[derive(Serialize, ToSchema)]
pub struct ElementState {
    #[serde(flatten)]
    own: OwnState,
    #[serde(flatten)]
    signalled: SignalledState,
    /// The numbers of its labels.
    labels: Vec<u32>,
    /// A command that the field has not yet confirmed.
    #[serde(skip_serializing_if = "Option::is_none")]
    sent: Option<FieldAction>,
}

/// On a signalled line, those that apply.
#[derive(Default, Serialize, ToSchema)]
pub struct SignalledState {
    /// Of a zone, a track or points.
    #[serde(skip_serializing_if = "Option::is_none")]
    occupancy: Option<Occupancy>,
    /// Of points that have an end position.
    #[serde(skip_serializing_if = "Option::is_none")]
    lie: Option<Lie>,
    /// The number of the route that locks it, or that starts at it.
    #[serde(skip_serializing_if = "Option::is_none")]
    route: Option<u32>,
    /// Points under an emergency lock, or a signal held at stop.
    #[serde(skip_serializing_if = "Option::is_none")]
    held: Option<bool>,
    /// Of a section, once it has been set.
    #[serde(skip_serializing_if = "Option::is_none")]
    direction: Option<Direction>,
    #[serde(skip_serializing_if = "Option::is_none")]
    block_fault: Option<bool>,
    /// A section's součtová hláska.
    #[serde(skip_serializing_if = "Option::is_none")]
    crossings: Option<Summary>,
}

impl SignalledState {
    fn of(state: &State, words: Words<'_>, element: Element<'_>) -> Self {
        let (signalling, id) = (&state.signalling, &element.id());
        let detection =
            matches!(Indication::unknown(element), Some(Indication::Detection(..))).then(|| signalling.detection(id));
        let section = if let Element::Section(section) = element { Some(section) } else { None };
        Self {
            occupancy: detection.map(|detection| detection.occupancy),
            lie: detection.and_then(|detection| detection.lie),
            route: signalling.route_over(id).or_else(|| signalling.route_from(id)).map(|route| route.number),
            held: matches!(element, Element::Points(..) | Element::Signal(_)).then(|| signalling.held.contains(id)),
            direction: signalling.directions.get(id).copied(),
            block_fault: section.map(|_| signalling.block_faults.contains(id)),
            crossings: section.and_then(|section| crossings::summary(words.line, state, section)),
        }
    }
}

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum OwnState {
    /// A section or track.
    Held {
        /// A train's number, or `closure`. For stabled vehicles, the train that left them.
        holder: Option<String>,
        /// More than one means an entry by order, a shared closure, or an alarm.
        trains: Vec<TrainNumber>,
        stabled: bool,
    },
    Crossing(CrossingState),
    Signal {
        /// Null for a signal that has no indication at this desk.
        aspect: Option<Aspect>,
        failed: bool,
    },
    /// A place whose lighting is remote-controlled.
    Lit {
        /// Null while it is not known.
        lighting: Option<bool>,
    },
    Plain {},
}

#[derive(Serialize, ToSchema)]
pub struct CrossingState {
    /// Null for a crossing that has no indication at this desk.
    position: Option<CrossingPosition>,
    health: Health,
    /// If not, a train needs an Op.
    working: bool,
    closed_by_hand: bool,
    emergency_open: bool,
    quiet: bool,
    annulment: bool,
    /// Its inputs disagree or chatter.
    unreliable: bool,
    fault_reported: bool,
}

impl TrainState {
    pub fn of(state: &State, train: &Train) -> Self {
        Self {
            train: train.clone(),
            holds: state.held_by(&train.number).cloned().collect(),
            keys: state.keys_with(&train.number).cloned().collect(),
            orders: state.orders_of(&train.number).map(|order| order.number).collect(),
        }
    }
}

impl AlarmState {
    pub fn all(state: &State, words: Words<'_>) -> Vec<Self> {
        state.alarms.values().map(|alarm| Self { alarm: alarm.clone(), message: words.alarm(&alarm.cause) }).collect()
    }
}

impl CrossingState {
    pub fn of(state: &State, words: Words<'_>, crossing: &Crossing) -> Self {
        let (element, shown) = (crossing.element(), state.crossing_indication(crossing));
        let flags = shown.unwrap_or_default();
        Self {
            position: shown.map(|shown| shown.position),
            health: state.crossing_health(crossing),
            working: state.crossing_works(words.line, &element),
            closed_by_hand: flags.closed_by_hand,
            emergency_open: flags.emergency_open,
            quiet: flags.quiet,
            annulment: flags.annulment,
            unreliable: flags.unreliable,
            fault_reported: state.reported_faults.contains(&element),
        }
    }
}

fn element_state(state: &State, words: Words<'_>, element: Element<'_>) -> (ElementId, ElementState) {
    let id = element.id();
    let own = match element {
        Element::Section(_) | Element::Track(..) => OwnState::Held {
            holder: state.holder(&id).map(str::to_owned),
            trains: state.trains_holding(&id).to_vec(),
            stabled: state.stabled.contains_key(&id),
        },
        Element::Crossing(crossing) => OwnState::Crossing(CrossingState::of(state, words, crossing)),
        Element::Signal(signal) => OwnState::Signal {
            aspect: (signal.is_indicated() && !state.is_signal_by_hand(signal))
                .then(|| state.signal_indication(&id).aspect),
            failed: state.signal_has_failed(&id),
        },
        Element::Place(place) if place.remote_lighting => {
            OwnState::Lit { lighting: state.lighting.get(&place.id).copied() }
        }
        _ => OwnState::Plain {},
    };
    let (labels, sent) =
        (state.labels_on(&id).map(|label| label.id).collect(), state.sent_commands.get(&id).map(|sent| sent.action));
    (
        id,
        ElementState {
            signalled: words.line.station().map(|_| SignalledState::of(state, words, element)).unwrap_or_default(),
            own,
            labels,
            sent,
        },
    )
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct MomentQuery {
    /// A past instant, for the state as it was known then.
    at: Option<Timestamp>,
}

/// The whole state of the line.
#[utoipa::path(get, path = "/lines/{line}/state", tag = "state", params(LinePath, MomentQuery), responses((status = 200, body = LineState, description = "As last committed.")))]
pub async fn get_state(
    extract::State(app): extract::State<Shared>,
    _: Caller,
    Language(lang): Language,
    desk: Desk,
    Query(query): Query<MomentQuery>,
) -> Result<Json<LineState>, Problem> {
    let scene = desk.scene_at(&app, query.at.unwrap_or(Timestamp::MAX)).await?;
    let (state, words) = (&scene.state, Words { lang, line: &scene.line });
    Ok(Json(LineState {
        seq: state.seq,
        now: scene.now,
        revision: scene.line.valid_from,
        duty: state.duty.clone(),
        danger: state.danger.clone(),
        trains: state.trains.values().map(|train| TrainState::of(state, train)).collect(),
        elements: scene.line.elements().map(|element| element_state(state, words, element)).collect(),
        alarms: AlarmState::all(state, words),
    }))
}
