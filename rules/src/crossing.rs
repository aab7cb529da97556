//! Level crossings as the desk sees them. Unknown is not clear.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    ElementId, ElementRef, Event, Flaw, Invalid, Line, Position, Reason, State,
    consent::Movement,
    decide::Case,
    field::FieldAction,
    interlocking::crossings,
    label,
    line::{Crossing, Element, Signal},
    order::OrderItem,
    train::Train,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum CrossingAction {
    Close,
    CancelClose,
    EmergencyOpen,
    CancelEmergencyOpen,
    QuietOn,
    QuietOff,
    ResetAxleCounter,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum CrossingPosition {
    Open,
    Warning,
    /// Without barriers: the pre-ringing time has run.
    Closed,
    #[default]
    Unknown,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Health {
    Ok,
    /// Nouzový stav: a fault that cannot endanger road users.
    Emergency,
    /// Poruchový stav.
    Failed,
    #[default]
    Unknown,
}

/// The default is a crossing that says nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct CrossingIndication {
    pub position: CrossingPosition,
    pub health: Health,
    pub closed_by_hand: bool,
    pub emergency_open: bool,
    /// Dopravní klid.
    pub quiet: bool,
    pub annulment: bool,
    /// A route keeps it closed.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub held_by_route: bool,
    /// Its inputs contradict each other or will not keep still, so it counts as failed.
    pub unreliable: bool,
}

impl CrossingIndication {
    pub const UNRELIABLE: Self = Self {
        position: CrossingPosition::Unknown,
        health: Health::Failed,
        closed_by_hand: false,
        emergency_open: false,
        quiet: false,
        annulment: false,
        held_by_route: false,
        unreliable: true,
    };

    pub fn is_working(self) -> bool {
        matches!(self.health, Health::Ok | Health::Emergency)
            && self.position != CrossingPosition::Unknown
            && !self.emergency_open
            && !self.quiet
    }

    pub fn is_warning_road_users(self) -> bool {
        matches!(self.position, CrossingPosition::Warning | CrossingPosition::Closed)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CrossingState {
    pub indication: CrossingIndication,
    pub warning_since: Option<Timestamp>,
}

impl CrossingState {
    pub(crate) fn after(before: Option<&Self>, indication: CrossingIndication, time: Timestamp) -> Self {
        let since = before.and_then(|before| before.warning_since).unwrap_or(time);
        Self { indication, warning_since: indication.is_warning_road_users().then_some(since) }
    }
}

impl State {
    /// None for a crossing that has no indication at this desk, which is not the same as unknown.
    pub fn crossing_indication(&self, crossing: &Crossing) -> Option<CrossingIndication> {
        let element = crossing.element();
        (crossing.is_supervised_at_desk() && !self.supervised_by_hand.contains(&element))
            .then(|| self.crossings.get(&element).map(|state| state.indication).unwrap_or_default())
    }

    pub fn crossing_health(&self, crossing: &Crossing) -> Health {
        if self.reported_faults.contains(&crossing.element()) {
            return Health::Failed;
        }
        self.crossing_indication(crossing).map_or(Health::Ok, |indication| indication.health)
    }

    pub fn crossing_works(&self, line: &Line, element: &ElementId) -> bool {
        let Some(Element::Crossing(crossing)) = line.element(element) else { return false };
        !self.reported_faults.contains(element)
            && self.crossing_indication(crossing).is_none_or(CrossingIndication::is_working)
    }

    /// The movements that may yet run over `position`.
    pub fn trains_approaching<'a>(&'a self, line: &'a Line, position: Position) -> impl Iterator<Item = &'a Train> {
        let detected = line.station().map(|station| crossings::movements_over(station, self, position));
        self.trains.values().filter(move |train| match &detected {
            Some(movements) => movements.contains(&Some(train)),
            None => self.may_run_over(line, train, position),
        })
    }

    fn may_run_over(&self, line: &Line, train: &Train, position: Position) -> bool {
        let Some(place) = line.place(&train.at) else { return false };
        let holds_its_section = || {
            let mut sections = line.sections().filter(|section| section.leads_over(position));
            sections.any(|section| self.trains_holding(&section.element()).contains(&train.number))
        };
        if train.is_astray || train.is_out_of_contact || train.shunting.is_some() {
            return holds_its_section() || (train.shunting.is_some() && place.contains(position));
        }
        self.has_consent_over(line, train, position)
    }

    /// Whether the rest of the train's consent leads over `position`.
    pub(crate) fn has_consent_over(&self, line: &Line, train: &Train, position: Position) -> bool {
        let Some((consent, place)) = train.consent.as_ref().zip(line.place(&train.at)) else { return false };
        // A movement that turns comes back over all that it has passed.
        let front = train.position_m.filter(|_| train.is_under_way && consent.turn_at_m.is_none());
        let rear = front.map(|front| train.rear(front, consent.direction));
        let is_past = rear.is_some_and(|rear| rear.is_beyond(position, consent.direction));
        !is_past && self.furthest_allowed(line, train).is_some_and(|limit| position.is_between(place.position_m, limit))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct OperateCrossing {
    pub element: ElementId,
    pub action: CrossingAction,
}

pub(crate) fn operate(
    case: &mut Case<'_>,
    &OperateCrossing { ref element, action }: &OperateCrossing,
) -> Result<(), Invalid> {
    match case.element("element", element)? {
        Element::Crossing(crossing)
            if crossing.pzs.as_ref().is_some_and(|pzs| pzs.quiet_in_group) && crossings::is_group_action(action) =>
        {
            case.note(Reason::QuietOnlyInGroup.at(element.clone()));
        }
        Element::Crossing(crossing) => operate_one(case, crossing, action),
        Element::Section(section) => {
            let group: Vec<_> =
                crossings::group(case.line, section).filter(|_| crossings::is_group_action(action)).collect();
            case.note_if(group.is_empty(), Reason::NotSupported.at(element.clone()));
            label::show(case, [element.clone()]);
            group.into_iter().for_each(|crossing| operate_one(case, crossing, action));
        }
        _ => return Err(Flaw::WrongKindOfElement.of("element", element)),
    }
    Ok(())
}

impl CrossingAction {
    /// Whether it makes the confirmation of `earlier` needless, by repeating it or taking it back.
    fn supersedes(self, earlier: FieldAction) -> bool {
        use CrossingAction::*;
        let pairs =
            [[Close, CancelClose], [EmergencyOpen, CancelEmergencyOpen], [QuietOn, QuietOff], [ResetAxleCounter; 2]];
        pairs.iter().any(|pair| pair.contains(&self) && pair.map(FieldAction::from).contains(&earlier))
    }
}

fn operate_one(case: &mut Case<'_>, crossing: &Crossing, action: CrossingAction) {
    let (line, state, element) = (case.line, case.state, &crossing.element());
    let article = crossing.pzs.as_ref().map(|pzs| &pzs.article);
    let has_command = crossing.pzs.as_ref().is_some_and(|pzs| pzs.commands.contains(&action));
    let Some(indication) = state.crossing_indication(crossing).filter(|_| has_command) else {
        return case.note(Reason::NotSupported.at(element.clone()).article(article));
    };
    case.note_if(indication.health == Health::Unknown, Reason::LinkDown.at(element.clone()));
    let is_busy = state.sent_commands.get(element).is_some_and(|sent| !action.supersedes(sent.action));
    case.note_if(is_busy && indication.health != Health::Unknown, Reason::CommandPending.at(element.clone()));
    let risk = match action {
        CrossingAction::EmergencyOpen | CrossingAction::QuietOn => Some(Reason::RoadUnprotected),
        CrossingAction::ResetAxleCounter => Some(Reason::CountersReset),
        _ => None,
    };
    if let Some(risk) = risk {
        case.note(risk.at(element.clone()).article(article));
        let is_in_use = line
            .station()
            .is_some_and(|station| crossings::movements_over(station, state, crossing.position_m).contains(&None));
        case.note_if(is_in_use, Reason::CrossingInUnnamedUse.at(element.clone()).article(article));
        for train in state.trains_approaching(line, crossing.position_m) {
            let finding = if state.has_op(&train.number, element) {
                Reason::TrainOnlyCautioned.at(element.clone())
            } else {
                Reason::CrossingInUse
                    .at(element.clone())
                    .remedy(OrderItem::CrossingCaution { element: element.clone() })
            };
            case.note(finding.train(&train.number));
        }
    }
    label::show(case, [element.clone()]);
    case.emit(Event::FieldCommandSent { element: element.clone(), action: FieldAction::from(action) });
}

fn can_fail(case: &Case<'_>, element: &ElementId) -> Result<(), Invalid> {
    match case.element("element", element)? {
        Element::Crossing(_) => Ok(()),
        Element::Signal(signal) if signal.is_indicated() => Ok(()),
        _ => Err(Flaw::WrongKindOfElement.of("element", element)),
    }
}

pub(crate) fn report_fault(case: &mut Case<'_>, ElementRef { element }: &ElementRef) -> Result<(), Invalid> {
    can_fail(case, element)?;
    case.emit(Event::FaultReported { element: element.clone() });
    Ok(())
}

pub(crate) fn clear_fault(case: &mut Case<'_>, ElementRef { element }: &ElementRef) -> Result<(), Invalid> {
    can_fail(case, element)?;
    case.note_if(!case.state.reported_faults.contains(element), Reason::NoFaultReported.at(element.clone()));
    label::show(case, [element.clone()]);
    case.emit(Event::FaultCleared { element: element.clone() });
    Ok(())
}

/// A crossing that is not working needs an Op. A failed covering signal needs a PvD3 as well.
pub(crate) fn require_orders(case: &mut Case<'_>, movement: &Movement<'_>) {
    let (line, state, train) = (case.line, case.state, &movement.train.number);
    // An order to clear a crossing can take the movement past its turning point.
    let turning_in = movement.sections.iter().filter(|_| movement.turn_at.is_some());
    let limits: Vec<_> =
        turning_in.flat_map(|section| state.clearing_limits(train, *section)).chain([movement.limit]).collect();
    let is_on_way =
        |position: Position| limits.iter().any(|limit| position.is_between(movement.from.position_m, *limit));
    for crossing in line.crossings.iter().filter(|crossing| is_on_way(crossing.position_m)) {
        let (element, article) = (crossing.element(), crossing.pzs.as_ref().map(|pzs| &pzs.article));
        let faces_it = |signal: &&Signal| {
            signal.covers_m == Some(crossing.position_m)
                && (signal.direction == movement.direction || movement.turn_at.is_some())
        };
        let crossing_works = state.crossing_works(line, &element);
        let mut needs_op = !crossing_works;
        for signal in line.covering_signals().filter(faces_it) {
            let item = OrderItem::SignalNotWorked { element: signal.element() };
            let is_told = state.orders_in_force(train).any(|(_, held)| *held == item);
            let has_failed = state.signal_has_failed(&signal.element());
            needs_op |= has_failed;
            // Behind a crossing that has failed the signal merely stays at stop, and holds the train until the PvD3.
            let cannot_clear = !crossing_works && state.crossing_health(crossing) != Health::Unknown;
            let reason = if has_failed { Reason::SignalNotWorking } else { Reason::SignalWillStayAtStop };
            let finding = reason.at(signal.element()).train(train).article(article).remedy(item);
            case.note_if((has_failed || cannot_clear) && !is_told, finding);
        }
        let finding = Reason::CrossingNotWorking.at(element.clone()).train(train).article(article);
        case.note_if(
            needs_op && !state.has_op(train, &element),
            finding.remedy(OrderItem::CrossingCaution { element }),
        );
    }
}
