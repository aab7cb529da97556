//! The automatic dispatcher. It has no power of its own: it sends the commands that a person would.

use dirigent_rules::{
    Actor, Command, Draft, ElementRef, Finding, Input, Nothing, Outcome, PlaceId, Reason, Refusal, TrainNumber,
    alarm::AcknowledgeAlarm,
    arrival::ReportArrival,
    call::Call,
    consent::GrantConsent,
    deadlock, decide,
    keys::{self, IssueKeys, KeyLocation, ReturnKeys},
    line::PlaceKind,
    order::{self, ConfirmReadBack},
    report::ReportDeparture,
    station::StationCall,
    train::{AddTrain, EndTrain},
};
use jiff::SignedDuration;

use crate::{driver::Driver, signal_dispatcher, signal_driver::SignalDriver};

/// The account name in the journal. No real account may bear it.
pub const AUTOMATIC_DISPATCHER: &str = "automat";

/// Calls ring this long, so that a visitor sees them.
const ANSWERS_AFTER: SignedDuration = SignedDuration::from_secs(15);

/// A consent is not given long before it is needed, where it would hold the section for nothing.
const CONSENT_AHEAD: SignedDuration = SignedDuration::from_secs(75);

pub(crate) fn input(command: Command) -> Input {
    Input::Command(Actor::Person(AUTOMATIC_DISPATCHER.to_owned()), command)
}

pub(crate) fn send(draft: &mut Draft, command: Command) -> bool {
    draft.submit_confirmed(&input(command)) == Outcome::Taken
}

/// Whoever had the duty when the traffic starts gives way, or an abandoned line would stand still.
pub(crate) fn take_over(draft: &mut Draft) {
    send(draft, Command::TakeDuty(Nothing {}));
}

pub(crate) fn work(draft: &mut Draft, drivers: &[Driver], signal_drivers: &[SignalDriver]) {
    match &draft.state.duty {
        Some(duty) if duty.dispatcher != AUTOMATIC_DISPATCHER => return,
        Some(_) => {}
        None => take_over(draft),
    }
    let has_rung = |since| draft.now.duration_since(since) >= ANSWERS_AFTER;
    let alarms = draft.state.alarms.values().filter(|alarm| !alarm.acknowledged && has_rung(alarm.raised_at));
    let alarms: Vec<_> = alarms.map(|alarm| alarm.number).collect();
    let mut calls: Vec<_> =
        draft.state.calls.clone().into_iter().filter(|(_, waiting)| has_rung(waiting.since)).collect();
    calls.sort_by_key(|(_, waiting)| waiting.since);
    for alarm in alarms {
        send(draft, Command::AcknowledgeAlarm(AcknowledgeAlarm { alarm }));
    }
    let (called, entered) = (draft.state.called_faults.clone(), draft.state.reported_faults.clone());
    for element in called.difference(&entered).cloned() {
        send(draft, Command::ReportCrossingFault(ElementRef { element }));
    }
    for element in entered.difference(&called).cloned() {
        send(draft, Command::ClearCrossingFault(ElementRef { element }));
    }
    signal_dispatcher::dispatch(draft, signal_drivers);
    for (train, waiting) in calls {
        let Some(driver) = drivers.iter().find(|driver| *driver.train() == train) else { continue };
        match waiting.call {
            Call::Left { .. } => {
                // The entry is made for the time of the call.
                send(
                    draft,
                    Command::ReportDeparture(ReportDeparture { train, toward: None, time: Some(waiting.since) }),
                );
            }
            Call::Standing { at, toward } => {
                record_arrival(draft, &train, &at);
                match toward {
                    Some(next) => send_on(draft, drivers, driver, &at, &next),
                    None => finish(draft, &train, &at),
                }
            }
        }
    }
}

fn record_arrival(draft: &mut Draft, train: &TrainNumber, at: &PlaceId) {
    match draft.state.trains.get(train) {
        None => drop(send(draft, Command::AddTrain(AddTrain::new(train.clone(), at.clone())))),
        Some(known) if known.stands_at(at) && !known.is_bound_for(at) => {}
        Some(_) => {
            send(
                draft,
                Command::ReportArrival(ReportArrival { train: train.clone(), at: at.clone(), track: None, time: None }),
            );
        }
    }
    if let Some(station) = draft.state.trains.get(train).and_then(|train| train.owes_clearance_to.clone()) {
        send(draft, Command::RecordClearance(StationCall { train: train.clone(), station }));
    }
}

fn finish(draft: &mut Draft, train: &TrainNumber, at: &PlaceId) {
    for set in draft.state.keys_with(train).cloned().collect::<Vec<_>>() {
        send(draft, Command::ReturnKeys(ReturnKeys { set, at: at.clone() }));
    }
    send(draft, Command::EndTrain(EndTrain { train: train.clone(), stabled_on: None, to_branch: None }));
}

fn send_on(draft: &mut Draft, drivers: &[Driver], driver: &Driver, at: &PlaceId, next: &PlaceId) {
    let train = driver.train();
    let is_early = driver.run.stop_at(at).is_some_and(|stop| stop.departure.duration_since(draft.now) > CONSENT_AHEAD);
    if is_early || !leaves_a_way_out(draft, drivers, train, next) {
        return;
    }
    let consent = Command::GrantConsent(GrantConsent::new(train.clone(), next.clone()));
    let findings = match decide(&draft.line, &draft.state, &input(consent.clone()), draft.now) {
        Ok(decision) => decision.warnings,
        Err(Refusal::Obstacles(obstacles)) => {
            let can_be_settled = |obstacle: &Finding| {
                obstacle.reason == Reason::NotAccepted
                    || (obstacle.remedy.is_some() && obstacle.reason != Reason::OccupiedTrack)
            };
            if !obstacles.iter().all(can_be_settled) {
                return;
            }
            obstacles
        }
        Err(Refusal::Invalid(_)) => return,
    };
    for order in order::proposed(train, findings.iter().filter_map(|finding| finding.remedy.as_ref())) {
        send(draft, Command::IssueOrder(order));
        send(draft, Command::ConfirmReadBack(ConfirmReadBack::all(train.clone())));
    }
    for station in [at, next] {
        if draft.line.place(station).is_some_and(|place| place.kind == PlaceKind::Adjacent) {
            let call = StationCall { train: train.clone(), station: station.clone() };
            send(draft, Command::RecordOffer(call.clone()));
            send(draft, Command::RecordAcceptance(call));
        }
    }
    hand_out_keys(draft, train, at);
    if send(draft, consent) {
        send(draft, Command::ConfirmReadBack(ConfirmReadBack::all(train.clone())));
    }
}

fn hand_out_keys(draft: &mut Draft, train: &TrainNumber, at: &PlaceId) {
    let (line, state) = (&draft.line, &draft.state);
    let here = Some(KeyLocation::At(at.clone()));
    let set = line.key_sets.iter().find(|set| state.key_location(set) == here && !keys::is_siding_key(line, &set.name));
    if let Some(set) = set.filter(|_| !state.has_key_set(line, train)).map(|set| set.name.clone()) {
        send(draft, Command::IssueKeys(IssueKeys { set, train: train.clone() }));
    }
}

/// Whether every simulated train could still finish if `mover` went on to `next`.
fn leaves_a_way_out(draft: &Draft, drivers: &[Driver], mover: &TrainNumber, next: &PlaceId) -> bool {
    let (line, state) = (&draft.line, &draft.state);
    // Closures and other people's trains are taken to go away in the end; stabled vehicles are not.
    let capacities =
        deadlock::capacities(line, |place, track| !state.stabled.contains_key(&place.track_element(track)));
    let journeys = drivers.iter().filter_map(|driver| {
        let train = state.trains.get(driver.train())?;
        let at =
            if train.number == *mover { next } else { train.consent.as_ref().map_or(&train.at, |consent| &consent.to) };
        deadlock::index_of(line, at).zip(deadlock::index_of(line, driver.goal()?))
    });
    deadlock::has_way_out(&capacities, journeys.collect())
}
