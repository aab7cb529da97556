//! Alarms. One stays listed while its cause lasts or nobody has acknowledged it. Time frees nothing: it alarms.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Direction, ElementId, Event, Flaw, Invalid, Line, State, Text, TrainNumber, closure,
    crossing::{CrossingIndication, CrossingPosition, Health},
    decide::{Case, later},
    interlocking::Occupancy,
    line::{Element, Signal},
    order::OrderItem,
    signal::Aspect,
    train::Train,
};

/// Road users start to drive round a crossing that warns for longer.
const LONGEST_WARNING: SignedDuration = SignedDuration::from_mins(10);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum AlarmCode {
    Danger,
    UnauthorisedMovement,
    ContactLost,
    Overdue,
    CrossingFailed,
    /// Nouzový stav: call maintenance.
    CrossingEmergency,
    ClosedTooLong,
    SignalFailed,
    LinkDown,
    CommandUnconfirmed,
    /// VNPN.
    SignalPassedAtDanger,
    /// A route's signal went to stop because a condition failed.
    SignalDropped,
    PointsNotDetected,
    BlockFault,
    QueueStopped,
}

impl AlarmCode {
    /// Whether it is about equipment, and so belongs in the fault log.
    pub fn is_fault(self) -> bool {
        !matches!(
            self,
            Self::Danger
                | Self::UnauthorisedMovement
                | Self::ContactLost
                | Self::Overdue
                | Self::SignalPassedAtDanger
                | Self::SignalDropped
                | Self::QueueStopped
        )
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct AlarmCause {
    pub code: AlarmCode,
    pub element: Option<ElementId>,
    pub train: Option<TrainNumber>,
}

impl AlarmCause {
    pub(crate) fn of_train(code: AlarmCode, train: &TrainNumber) -> Self {
        Self { code, element: None, train: Some(train.clone()) }
    }

    pub(crate) fn of_element(code: AlarmCode, element: &ElementId) -> Self {
        Self { code, element: Some(element.clone()), train: None }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct TrainToCall {
    pub train: TrainNumber,
    pub driver_phone: Option<Text>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Alarm {
    #[serde(rename = "alarm")]
    pub number: u32,
    #[serde(flatten)]
    pub cause: AlarmCause,
    /// The trains in danger.
    pub trains: Vec<TrainToCall>,
    pub raised_at: Timestamp,
    pub lasts: bool,
    pub acknowledged: bool,
}

impl Alarm {
    pub(crate) fn raised(number: u32, cause: AlarmCause, trains: Vec<TrainToCall>, raised_at: Timestamp) -> Self {
        Self { number, cause, trains, raised_at, lasts: true, acknowledged: false }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct AcknowledgeAlarm {
    /// An alarm's number.
    pub alarm: u32,
}

pub(crate) fn acknowledge(case: &mut Case<'_>, &AcknowledgeAlarm { alarm }: &AcknowledgeAlarm) -> Result<(), Invalid> {
    let listed = case.state.alarms.get(&alarm).ok_or_else(|| Flaw::UnknownNumber.of("alarm", alarm))?;
    if !listed.acknowledged {
        case.emit(Event::AlarmAcknowledged { alarm, cause: listed.cause.clone() });
    }
    Ok(())
}

/// A cause, with the trains that it endangers.
type Trouble<'a> = (AlarmCause, Vec<&'a TrainNumber>);

/// A cause that is still listed keeps its number.
pub(crate) fn raise_all<'a>(state: &State, troubles: impl IntoIterator<Item = Trouble<'a>>) -> Vec<Event> {
    let mut last_number = state.counters.alarm;
    let event = |(cause, endangered): Trouble<'_>| {
        let alarm = listed(state, &cause).map_or_else(
            || {
                last_number += 1;
                last_number
            },
            |alarm| alarm.number,
        );
        Event::AlarmRaised { alarm, cause, trains: to_call(state, endangered) }
    };
    troubles.into_iter().map(event).collect()
}

pub(crate) fn raise(case: &mut Case<'_>, cause: AlarmCause, endangered: Vec<&TrainNumber>) {
    for event in raise_all(case.state, [(cause, endangered)]) {
        case.emit(event);
    }
}

fn listed<'a>(state: &'a State, cause: &AlarmCause) -> Option<&'a Alarm> {
    state.alarms.values().find(|alarm| alarm.cause == *cause)
}

fn to_call<'a>(state: &State, trains: impl IntoIterator<Item = &'a TrainNumber>) -> Vec<TrainToCall> {
    let mut calls: Vec<TrainToCall> = Vec::new();
    for train in trains {
        if calls.iter().all(|call| call.train != *train) {
            let driver_phone = state.trains.get(train).and_then(|train| train.particulars.driver_phone.clone());
            calls.push(TrainToCall { train: train.clone(), driver_phone });
        }
    }
    calls
}

/// Raises what is new or has grown, and ends what has gone.
pub(crate) fn watch(line: &Line, state: &State, now: Timestamp) -> Vec<Event> {
    let troubles: Vec<_> = in_traffic(line, state, now)
        .into_iter()
        .chain(in_field(line, state, now))
        .chain(in_station(line, state))
        .collect();
    let has_gone = |alarm: &&Alarm| alarm.lasts && troubles.iter().all(|(cause, _)| *cause != alarm.cause);
    let ended = state.alarms.values().filter(has_gone);
    let mut events: Vec<_> =
        ended.map(|alarm| Event::AlarmEnded { alarm: alarm.number, cause: alarm.cause.clone() }).collect();
    let is_news = |(cause, endangered): &Trouble<'_>| {
        listed(state, cause).is_none_or(|alarm| {
            !alarm.lasts || endangered.iter().any(|train| alarm.trains.iter().all(|named| named.train != **train))
        })
    };
    events.extend(raise_all(state, troubles.into_iter().filter(is_news)));
    events
}

pub(crate) fn deadlines(state: &State) -> impl Iterator<Item = Timestamp> {
    let warnings = state.crossings.values().filter_map(|crossing| crossing.warning_since);
    let closures = state.closures.values().filter_map(|closure| closure.until);
    state
        .trains
        .values()
        .filter_map(time_limit)
        .chain(closures)
        .chain(warnings.map(|since| later(since, LONGEST_WARNING)))
}

fn time_limit(train: &Train) -> Option<Timestamp> {
    train.consent.as_ref().map(|consent| consent.due).or(train.shunting.as_ref().map(|shunting| shunting.until))
}

fn in_traffic<'a>(line: &'a Line, state: &'a State, now: Timestamp) -> Vec<Trouble<'a>> {
    let mut troubles = Vec::new();
    if state.danger.is_some() {
        let moving = state.trains.values().filter(|train| train.may_be_moving()).map(|train| &train.number);
        troubles.push((AlarmCause { code: AlarmCode::Danger, element: None, train: None }, moving.collect()));
    }
    for train in state.trains.values() {
        let number = &train.number;
        if time_limit(train).is_some_and(|limit| now >= limit) {
            troubles.push((AlarmCause::of_train(AlarmCode::Overdue, number), vec![number]));
        }
        if train.is_out_of_contact {
            troubles.push((AlarmCause::of_train(AlarmCode::ContactLost, number), in_the_way(line, state, train)));
        }
        if train.is_astray || intrudes(state, train) {
            troubles
                .push((AlarmCause::of_train(AlarmCode::UnauthorisedMovement, number), in_the_way(line, state, train)));
        }
    }
    for closure in state.closures.values().filter(|closure| closure.until.is_some_and(|until| now >= until)) {
        troubles.push((AlarmCause::of_element(AlarmCode::Overdue, &closure.element), Vec::new()));
    }
    troubles
}

/// Whether a train is on something that another had first, as after a wrong arrival report was taken back.
fn intrudes(state: &State, train: &Train) -> bool {
    let is_sent_in_unwarned = |other: &Train, track: &ElementId| {
        let entries = other.consent.iter().flat_map(|consent| &consent.entries);
        entries.filter(|entry| entry.track_element().as_ref() == Some(track)).any(|entry| {
            let is_about_it = |item: &OrderItem| matches!(item, OrderItem::EntryTrack { at, .. } if *at == entry.at);
            !state.orders_in_force(&other.number).any(|(_, item)| is_about_it(item))
        })
    };
    !train.is_out_of_contact
        && state.held_by(&train.number).any(|held| {
            let came_later = state.holders(held).find(|holder| !holder.is_out_of_contact) != Some(train);
            match held.is_section() {
                true if state.closures.contains_key(held) => !closure::is_work_vehicle(train),
                true => came_later,
                false => came_later && state.holders(held).any(|holder| is_sent_in_unwarned(holder, held)),
            }
        })
}

/// The train itself, those that share anything with it, and those at or bound for the ends of its sections.
fn in_the_way<'a>(line: &'a Line, state: &'a State, train: &'a Train) -> Vec<&'a TrainNumber> {
    let mut endangered = vec![&train.number];
    for held in state.held_by(&train.number) {
        endangered.extend(state.trains_holding(held));
        let Some(Element::Section(section)) = line.element(held) else { continue };
        let ends = Direction::BOTH.into_iter().filter(|side| train.direction.is_none_or(|known| known == *side));
        for end in ends.map(|side| section.end(side)).filter(|end| !end.is_staffed() && end.id != train.at) {
            endangered.extend(state.trains_in_or_bound_for(end).map(|other| &other.number));
        }
    }
    endangered
}

fn in_field<'a>(line: &'a Line, state: &'a State, now: Timestamp) -> Vec<Trouble<'a>> {
    let mut troubles = Vec::new();
    // This runs after every input, so only the elements that show something are looked up.
    let at_rest = CrossingIndication { position: CrossingPosition::Open, health: Health::Ok, ..Default::default() };
    let crossings = state.crossings.iter().map(|(element, known)| (element, known.indication == at_rest));
    let signals = state.signals.iter().map(|(element, shown)| (element, !shown.failed && shown.is_at_rest()));
    let indicated = crossings.chain(signals).filter_map(|(element, is_at_rest)| {
        (!is_at_rest || state.reported_faults.contains(element)).then_some(element)
    });
    let reported_only = state
        .reported_faults
        .iter()
        .filter(|element| !state.crossings.contains_key(*element) && !state.signals.contains_key(*element));
    for element in indicated.chain(reported_only) {
        let known = state.crossings.get(element);
        match line.element(element) {
            Some(Element::Crossing(crossing)) => {
                let approaching = (!state.crossing_works(line, element))
                    .then(|| state.trains_approaching(line, crossing.position_m).map(|train| &train.number));
                let unwarned: Vec<_> =
                    approaching.into_iter().flatten().filter(|train| !state.has_op(train, element)).collect();
                let is_unprotected = !unwarned.is_empty();
                let trouble = match state.crossing_health(crossing) {
                    Health::Unknown => Some((AlarmCode::LinkDown, unwarned)),
                    Health::Failed => Some((AlarmCode::CrossingFailed, unwarned)),
                    // Opened or switched off on purpose, but a train that does not know is on its way.
                    _ if is_unprotected => Some((AlarmCode::CrossingFailed, unwarned)),
                    Health::Emergency => Some((AlarmCode::CrossingEmergency, Vec::new())),
                    Health::Ok => None,
                };
                troubles.extend(trouble.map(|(code, trains)| (AlarmCause::of_element(code, element), trains)));
                if known.and_then(|known| known.warning_since).is_some_and(|since| now >= later(since, LONGEST_WARNING))
                {
                    troubles.push((AlarmCause::of_element(AlarmCode::ClosedTooLong, element), Vec::new()));
                }
            }
            Some(Element::Signal(signal)) if state.signal_has_failed(element) => {
                troubles.push((AlarmCause::of_element(AlarmCode::SignalFailed, element), facing(line, state, signal)));
            }
            Some(Element::Signal(signal)) if state.signal_indication(element).aspect == Aspect::Unknown => {
                // One alarm is enough for a crossing and the signals that are cut off with it.
                let crossing = signal.covers_m.and_then(|position| line.crossing(position));
                let is_alone = crossing.is_none_or(|crossing| state.crossing_health(crossing) != Health::Unknown);
                if is_alone && !state.is_signal_by_hand(signal) {
                    troubles.push((AlarmCause::of_element(AlarmCode::LinkDown, element), facing(line, state, signal)));
                }
            }
            _ => {}
        }
    }
    troubles
}

/// The movements that will come to a signal and have no order about it. One that turns faces both ways.
fn facing<'a>(line: &'a Line, state: &'a State, signal: &Signal) -> Vec<&'a TrainNumber> {
    let item = OrderItem::SignalNotWorked { element: signal.element() };
    let unwarned = state.trains_approaching(line, signal.covers_m.unwrap_or(signal.position_m)).filter(|train| {
        (train.comes_back() || train.direction == Some(signal.direction))
            && state.orders_in_force(&train.number).all(|(_, held)| *held != item)
    });
    unwarned.map(|train| &train.number).collect()
}

fn in_station<'a>(line: &Line, state: &'a State) -> Vec<Trouble<'a>> {
    let (signalling, of) = (&state.signalling, |code, element| (AlarmCause::of_element(code, element), Vec::new()));
    let lost = signalling.detection.iter().filter_map(|(element, detection)| {
        let has_no_lie = element.as_str().starts_with("points.") && detection.lie.is_none();
        let code = match detection.occupancy {
            Occupancy::Unknown => AlarmCode::LinkDown,
            _ if has_no_lie && !state.sent_commands.contains_key(element) => AlarmCode::PointsNotDetected,
            _ => return None,
        };
        line.element(element).map(|_| of(code, element))
    });
    let dropped = signalling.routes.values().filter(|route| !route.dropped_for.is_empty()).map(|route| {
        let line_behind = line
            .station()
            .and_then(|station| station.section(route.plan.direction.opposite()))
            .filter(|_| !route.plan.approach.is_track());
        let near =
            state.trains_holding(&line_behind.map_or_else(|| route.plan.approach.clone(), |section| section.element()));
        (AlarmCause::of_element(AlarmCode::SignalDropped, &route.plan.from), near.iter().collect())
    });
    let stopped = signalling.queue.waiting.first().filter(|_| !signalling.queue.stopped_for.is_empty());
    let faults = signalling.block_faults.iter().map(|section| of(AlarmCode::BlockFault, section));
    lost.chain(dropped).chain(faults).chain(stopped.map(|next| of(AlarmCode::QueueStopped, &next.from))).collect()
}
