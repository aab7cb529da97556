//! The field is outside: the desk sends commands, and believes only the indications that come back.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    CrossingAction, ElementId, Event, Flaw, Invalid, Line, PlaceId, Reason, State,
    alarm::{self, AlarmCause, AlarmCode},
    crossing::{CrossingIndication, CrossingPosition, Health},
    decide::{Case, later},
    interlocking::{self, Detection, Occupancy},
    label,
    line::{Element, Lie, PlaceKind, Points},
    signal::{Aspect, SignalIndication},
};

/// How long the field has to confirm a command.
const CONFIRMATION_LIMIT: SignedDuration = SignedDuration::from_secs(10);

#[derive(Clone, Debug, PartialEq)]
pub enum Indication {
    Crossing(ElementId, CrossingIndication),
    Signal(ElementId, SignalIndication),
    /// None when it is not known.
    Lighting(PlaceId, Option<bool>),
    Detection(ElementId, Detection),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum FieldAction {
    Close,
    CancelClose,
    EmergencyOpen,
    CancelEmergencyOpen,
    QuietOn,
    QuietOff,
    ResetAxleCounter,
    ClearSignal,
    StopSignal,
    LightsOn,
    LightsOff,
    ShowProceed,
    ShowShunt,
    ShowCallOn,
    ThrowNormal,
    ThrowReverse,
    /// Of a crossing, for a route.
    HoldClosed,
    ReleaseHold,
}

impl From<CrossingAction> for FieldAction {
    fn from(action: CrossingAction) -> Self {
        match action {
            CrossingAction::Close => Self::Close,
            CrossingAction::CancelClose => Self::CancelClose,
            CrossingAction::EmergencyOpen => Self::EmergencyOpen,
            CrossingAction::CancelEmergencyOpen => Self::CancelEmergencyOpen,
            CrossingAction::QuietOn => Self::QuietOn,
            CrossingAction::QuietOff => Self::QuietOff,
            CrossingAction::ResetAxleCounter => Self::ResetAxleCounter,
        }
    }
}

/// A command that the field has not yet confirmed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SentCommand {
    pub action: FieldAction,
    pub sent_at: Timestamp,
}

impl SentCommand {
    pub fn expires_at(self) -> Timestamp {
        later(self.sent_at, CONFIRMATION_LIMIT)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SetLighting {
    pub at: PlaceId,
    pub on: bool,
}

pub(crate) fn set_lighting(case: &mut Case<'_>, SetLighting { at, on }: &SetLighting) -> Result<(), Invalid> {
    let place = case.place("at", at)?;
    if place.remote_lighting {
        case.note_if(!case.state.lighting.contains_key(at), Reason::LinkDown.at(place.element()));
    } else {
        case.note(Reason::NotSupported.at(place.element()).article(&case.line.articles.lighting));
    }
    label::show(case, [place.element()]);
    let action = if *on { FieldAction::LightsOn } else { FieldAction::LightsOff };
    case.emit(Event::FieldCommandSent { element: place.element(), action });
    Ok(())
}

impl Indication {
    /// What an element that has an indication at the desk shows when nothing is heard from it.
    pub fn unknown(element: Element<'_>) -> Option<Self> {
        match element {
            Element::Crossing(crossing) if crossing.is_supervised_at_desk() => {
                Some(Self::Crossing(element.id(), Default::default()))
            }
            Element::Signal(signal) if signal.is_indicated() => Some(Self::Signal(element.id(), Default::default())),
            Element::Zone(..) | Element::Points(_, Points { motor: Some(_), .. }) => {
                Some(Self::Detection(element.id(), Default::default()))
            }
            Element::Track(place, _) if place.kind == PlaceKind::Signalled => {
                Some(Self::Detection(element.id(), Default::default()))
            }
            Element::Place(place) if place.remote_lighting => Some(Self::Lighting(place.id.clone(), None)),
            _ => None,
        }
    }

    pub fn element(&self) -> ElementId {
        match self {
            Self::Crossing(element, _) | Self::Signal(element, _) | Self::Detection(element, _) => element.clone(),
            Self::Lighting(place, _) => ElementId::place(place),
        }
    }

    /// What the same element shows when its inputs cannot be believed.
    pub fn into_unreliable(self) -> Self {
        match self {
            Self::Crossing(element, _) => Self::Crossing(element, CrossingIndication::UNRELIABLE),
            Self::Signal(element, _) => Self::Signal(element, SignalIndication { failed: true, ..Default::default() }),
            Self::Lighting(place, _) => Self::Lighting(place, None),
            Self::Detection(element, _) => Self::Detection(element, Detection::default()),
        }
    }

    /// A vehicle occupies the next zone before it frees the last, a signal drops only behind it, and a crossing's link is
    /// lost before its signals' and comes back after.
    pub(crate) fn turn(&self) -> u8 {
        match self {
            Self::Detection(_, detection) if detection.occupancy == Occupancy::Occupied => 0,
            Self::Crossing(_, shown) if shown.health == Health::Unknown => 1,
            Self::Detection(..) => 2,
            Self::Signal(..) | Self::Lighting(..) => 3,
            Self::Crossing(..) => 4,
        }
    }

    /// Only changes are journalled.
    pub fn is_news(&self, state: &State) -> bool {
        match self {
            Self::Crossing(element, indication) => {
                !state.supervised_by_hand.contains(element)
                    && state.crossings.get(element).map(|known| &known.indication) != Some(indication)
            }
            Self::Signal(element, indication) => state.signals.get(element) != Some(indication),
            Self::Lighting(at, on) => state.lighting.get(at) != on.as_ref(),
            Self::Detection(element, detection) => state.signalling.detection.get(element) != Some(detection),
        }
    }
}

pub(crate) fn indicate(case: &mut Case<'_>, indication: &Indication) -> Result<(), Invalid> {
    let event = match indication.clone() {
        Indication::Crossing(element, indication) => match case.element("element", &element)? {
            Element::Crossing(crossing) if crossing.is_supervised_at_desk() => {
                Event::CrossingIndicated { element, indication }
            }
            _ => return Err(Flaw::WrongKindOfElement.of("element", element)),
        },
        Indication::Signal(element, indication) => match case.element("element", &element)? {
            Element::Signal(_) => {
                interlocking::commands::restart_cancellation(case, &element, indication.aspect);
                Event::SignalIndicated { element, indication }
            }
            _ => return Err(Flaw::WrongKindOfElement.of("element", element)),
        },
        Indication::Lighting(at, on) => Event::LightingIndicated { at: case.place("at", &at)?.id.clone(), on },
        Indication::Detection(element, detection) => {
            let Some(Indication::Detection(..)) = Indication::unknown(case.element("element", &element)?) else {
                return Err(Flaw::WrongKindOfElement.of("element", element));
            };
            if indication.is_news(case.state) {
                interlocking::indicate(case, &element, detection);
            }
            return Ok(());
        }
    };
    if indication.is_news(case.state) {
        case.emit(event);
    }
    Ok(())
}

fn is_confirmed(line: &Line, state: &State, element: &ElementId, action: FieldAction) -> bool {
    let crossing = state
        .crossings
        .get(element)
        .map(|known| known.indication)
        .filter(|known| known.position != CrossingPosition::Unknown);
    let shows = |flag: fn(CrossingIndication) -> bool| crossing.is_some_and(flag);
    let signal = state.signal_indication(element);
    let lighting = match line.element(element) {
        Some(Element::Place(place)) => state.lighting.get(&place.id).copied(),
        _ => None,
    };
    match action {
        FieldAction::Close => shows(|crossing| crossing.closed_by_hand),
        FieldAction::CancelClose => shows(|crossing| !crossing.closed_by_hand),
        FieldAction::EmergencyOpen => shows(|crossing| crossing.emergency_open),
        FieldAction::CancelEmergencyOpen => shows(|crossing| !crossing.emergency_open),
        FieldAction::QuietOn => shows(|crossing| crossing.quiet),
        FieldAction::QuietOff => shows(|crossing| !crossing.quiet),
        FieldAction::ResetAxleCounter => shows(|crossing| crossing.closed_by_hand || !crossing.is_warning_road_users()),
        FieldAction::ClearSignal => signal.clearing || signal.aspect == Aspect::Proceed,
        FieldAction::StopSignal => signal.is_at_rest(),
        FieldAction::LightsOn => lighting == Some(true),
        FieldAction::LightsOff => lighting == Some(false),
        FieldAction::ShowProceed => signal.aspect == Aspect::Proceed,
        FieldAction::ShowShunt => signal.aspect == Aspect::Shunt,
        FieldAction::ShowCallOn => signal.aspect == Aspect::CallOn,
        FieldAction::ThrowNormal => state.signalling.detection(element).lie == Some(Lie::Normal),
        FieldAction::ThrowReverse => state.signalling.detection(element).lie == Some(Lie::Reverse),
        FieldAction::HoldClosed => shows(|crossing| crossing.held_by_route),
        FieldAction::ReleaseHold => shows(|crossing| !crossing.held_by_route),
    }
}

pub(crate) fn watch(line: &Line, state: &State, now: Timestamp) -> Vec<Event> {
    let mut events = Vec::new();
    let mut expired = Vec::new();
    for (element, sent) in &state.sent_commands {
        let (element, action) = (element.clone(), sent.action);
        if is_confirmed(line, state, &element, action) {
            events.push(Event::FieldCommandConfirmed { element, action });
        } else if now >= sent.expires_at() {
            expired.push((AlarmCause::of_element(AlarmCode::CommandUnconfirmed, &element), Vec::new()));
            events.push(Event::FieldCommandExpired { element, action });
        }
    }
    events.extend(alarm::raise_all(state, expired));
    events
}

pub(crate) fn deadlines(state: &State) -> impl Iterator<Item = Timestamp> {
    state.sent_commands.values().map(|sent| sent.expires_at())
}
