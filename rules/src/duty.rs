//! One dispatcher has a line at a time. Taking the duty is the handover.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{ElementId, Event, Finding, Invalid, Nothing, Reason, State, decide::Case, keys::KeyLocation};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Duty {
    pub dispatcher: String,
    pub since: Timestamp,
}

pub(crate) fn take(case: &mut Case<'_>, _: &Nothing) -> Result<(), Invalid> {
    let taken_from = case.state.duty.as_ref().map(|duty| duty.dispatcher.clone());
    match &taken_from {
        Some(holder) if holder == case.actor => return Ok(()),
        Some(holder) => case.note(Reason::DutyTakeover.found().person(holder)),
        None => {}
    }
    for item in open_items(case.state) {
        case.note(item);
    }
    case.emit(Event::DutyTaken { dispatcher: case.actor.to_owned(), taken_from });
    Ok(())
}

pub(crate) fn leave(case: &mut Case<'_>, _: &Nothing) -> Result<(), Invalid> {
    case.emit(Event::DutyLeft { dispatcher: case.actor.to_owned() });
    Ok(())
}

/// All that an incoming dispatcher must know of.
pub fn open_items(state: &State) -> Vec<Finding> {
    let mut items: Vec<_> = state.danger.iter().map(|danger| Reason::OpenDanger.found().time(danger.since)).collect();
    for train in state.trains.values() {
        let (number, place) = (&train.number, ElementId::place(&train.at));
        items.push(
            match (&train.consent, &train.shunting) {
                (Some(consent), _) => Reason::OpenConsent.at(ElementId::place(&consent.to)).number(consent.number),
                (None, Some(shunting)) => Reason::OpenShunting.at(place).time(shunting.until),
                (None, None) => Reason::OpenTrain.at(place),
            }
            .train(number),
        );
    }
    items.extend(state.orders.values().map(|order| Reason::OpenOrder.about(&order.train).number(order.number)));
    items.extend(state.stabled.iter().map(|(track, train)| Reason::OpenVehicles.at(track.clone()).train(train)));
    items.extend(state.closures.values().map(|closure| closure.as_finding(Reason::OpenClosure)));
    for plan in state.planned_closures.values() {
        items.push(Reason::OpenPlannedClosure.at(plan.element.clone()).text(&plan.reason).time(plan.from));
    }
    items.extend(state.labels.values().map(|label| label.as_finding(Reason::OpenLabel)));
    for (set, location) in &state.keys {
        if let KeyLocation::With(train) = location {
            items.push(Reason::OpenKeys.about(train).text(set));
        }
    }
    let not_working = state.crossings.iter().filter(|(_, crossing)| !crossing.indication.is_working());
    let failed_signals = state.signals.iter().filter(|(_, signal)| signal.failed);
    let faults = not_working.map(|(element, _)| element).chain(failed_signals.map(|(element, _)| element));
    let reported_only = state.reported_faults.iter().filter(|reported| faults.clone().all(|shown| shown != *reported));
    items.extend(faults.clone().chain(reported_only).map(|element| Reason::OpenFault.at(element.clone())));
    items.extend(state.signalling.open_items());
    if !state.alarms.is_empty() {
        items.push(Reason::OpenAlarms.found().number(state.alarms.len() as u64));
    }
    items
}
