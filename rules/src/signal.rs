//! Covering signals. The desk clears one only for a movement that holds a consent past it.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    ElementId, ElementRef, Event, Flaw, Invalid, Line, Reason, State,
    crossing::Health,
    decide::Case,
    field::FieldAction,
    interlocking, label,
    line::{Element, Signal},
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Aspect {
    Stop,
    Proceed,
    Shunt,
    CallOn,
    #[default]
    Unknown,
}

/// The default is a signal that says nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct SignalIndication {
    pub aspect: Aspect,
    /// It has been asked to clear, and waits for its crossing.
    pub clearing: bool,
    pub failed: bool,
}

impl SignalIndication {
    pub fn is_at_rest(self) -> bool {
        self.aspect == Aspect::Stop && !self.clearing
    }
}

impl State {
    pub fn signal_indication(&self, element: &ElementId) -> SignalIndication {
        self.signals.get(element).copied().unwrap_or_default()
    }

    pub fn signal_has_failed(&self, element: &ElementId) -> bool {
        self.signal_indication(element).failed || self.reported_faults.contains(element)
    }

    /// Whether its crossing, and so the signal too, has no wiring to the desk.
    pub fn is_signal_by_hand(&self, signal: &Signal) -> bool {
        signal.covers_m.is_some_and(|crossing| self.supervised_by_hand.contains(&ElementId::crossing(crossing)))
    }

    fn has_consent_past(&self, line: &Line, signal: &Signal) -> bool {
        let mark = signal.covers_m.unwrap_or(signal.position_m);
        self.trains.values().filter(|train| self.has_consent_over(line, train, mark)).any(|train| {
            train
                .consent
                .as_ref()
                .is_some_and(|consent| consent.direction == signal.direction || consent.turn_at_m.is_some())
        })
    }

    /// A fault of the signal or its crossing that only the desk knows of. The relays see to those that they detect.
    fn reported_fault_at(&self, signal: &Signal) -> Option<ElementId> {
        let mut parts = signal.covers_m.map(ElementId::crossing).into_iter().chain([signal.element()]);
        parts.find(|part| self.reported_faults.contains(part))
    }
}

fn is_interlocked(case: &Case<'_>, element: &ElementId) -> bool {
    matches!(case.line.element(element), Some(Element::Signal(signal)) if signal.is_interlocked())
}

/// The signal, if the desk can work it now.
fn workable<'a>(case: &mut Case<'a>, element: &ElementId) -> Result<Option<&'a Signal>, Invalid> {
    let Element::Signal(signal) = case.element("element", element)? else {
        return Err(Flaw::WrongKindOfElement.of("element", element));
    };
    if !signal.remote || case.state.is_signal_by_hand(signal) {
        case.note(Reason::NotSupported.at(element.clone()).article(&signal.article));
        return Ok(None);
    }
    // A signal whose inputs cannot be believed still has its link, and can be sent to stop.
    let shown = case.state.signal_indication(element);
    case.note_if(shown.aspect == Aspect::Unknown && !shown.failed, Reason::LinkDown.at(element.clone()));
    Ok(Some(signal))
}

pub(crate) fn clear(case: &mut Case<'_>, ElementRef { element }: &ElementRef) -> Result<(), Invalid> {
    if is_interlocked(case, element) {
        return interlocking::commands::renew(case, element);
    }
    let Some(signal) = workable(case, element)? else { return Ok(()) };
    let is_unreliable =
        case.state.signal_indication(element) == SignalIndication { failed: true, ..Default::default() };
    case.note_if(is_unreliable, Reason::LinkDown.at(element.clone()));
    case.note_if(case.state.danger.is_some(), Reason::DangerDeclared.found());
    let finding = Reason::NoConsentForSignal.at(element.clone()).article(&signal.article);
    case.note_if(!case.state.has_consent_past(case.line, signal), finding);
    if let Some(failed) = case.state.reported_fault_at(signal) {
        case.note(Reason::FaultWasReported.at(failed));
    }
    label::show(case, signal.covers_m.map(ElementId::crossing).into_iter().chain([element.clone()]));
    case.emit(Event::FieldCommandSent { element: element.clone(), action: FieldAction::ClearSignal });
    Ok(())
}

/// Shows no label: nothing may delay a signal going to stop.
pub(crate) fn stop(case: &mut Case<'_>, ElementRef { element }: &ElementRef) -> Result<(), Invalid> {
    if is_interlocked(case, element) {
        interlocking::commands::stop(case, element);
        return Ok(());
    }
    workable(case, element)?;
    case.emit(Event::FieldCommandSent { element: element.clone(), action: FieldAction::StopSignal });
    Ok(())
}

/// A signal cleared from the desk drops when its consent goes, its crossing fails, or danger is declared.
/// It is asked until it shows stop, so also after its link comes back.
pub(crate) fn watch(line: &Line, state: &State, _now: Timestamp) -> Vec<Event> {
    let has_lost_its_ground = |element: &&ElementId| match line.element(element) {
        Some(Element::Signal(signal)) => {
            let crossing = signal.covers_m.and_then(|position| line.crossing(position));
            let has_failed = crossing.is_some_and(|crossing| state.crossing_health(crossing) == Health::Failed);
            has_failed
                || state.danger.is_some()
                || !state.has_consent_past(line, signal)
                || state.reported_fault_at(signal).is_some()
        }
        _ => true,
    };
    let can_be_asked = |element: &&ElementId| {
        let shown = state.signal_indication(element);
        state
            .sent_commands
            .get(*element)
            .map_or(shown.aspect != Aspect::Unknown || shown.failed, |sent| sent.action != FieldAction::StopSignal)
    };
    let dropped = state.cleared_from_desk.iter().filter(can_be_asked).filter(has_lost_its_ground);
    dropped
        .map(|element| Event::FieldCommandSent { element: element.clone(), action: FieldAction::StopSignal })
        .collect()
}
