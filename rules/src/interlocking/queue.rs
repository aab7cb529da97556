//! Zásobník: routes that are set in turn, each as soon as the movements before it have made room.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{commands::SetRoute, route::RouteKind};
use crate::{
    Actor, Command, Event, Finding, Flaw, Input, Invalid, Nothing, Reason, Refusal, State, decide, decide::Case,
    line::Station,
};

const MAX_QUEUED: usize = 20;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = RouteQueue)]
pub struct Queue {
    pub waiting: Vec<SetRoute>,
    /// Why the first could not be set. While there is any, nothing more is set.
    pub stopped_for: Vec<Finding>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct DropQueuedRoute {
    /// Its place in the queue, from 0.
    pub index: usize,
}

pub(crate) fn add(case: &mut Case<'_>, command: &SetRoute) -> Result<(), Invalid> {
    let Some(station) = case.require_station() else { return Ok(()) };
    let (_, kind) = command.look_up(case, station)?;
    case.note_if(kind == RouteKind::Emergency, Reason::NotSupported.at(command.from.clone()));
    case.note_if(
        case.state.signalling.queue.waiting.len() >= MAX_QUEUED,
        Reason::LimitReached.found().number(MAX_QUEUED as u64),
    );
    case.emit(Event::RouteQueued(SetRoute { kind: Some(kind), ..command.clone() }));
    Ok(())
}

pub(crate) fn drop_route(case: &mut Case<'_>, &DropQueuedRoute { index }: &DropQueuedRoute) -> Result<(), Invalid> {
    let queued =
        case.state.signalling.queue.waiting.get(index).ok_or_else(|| Flaw::UnknownNumber.of("index", index))?;
    case.emit(Event::QueuedRouteRemoved { index, from: queued.from.clone() });
    Ok(())
}

pub(crate) fn resume(case: &mut Case<'_>, _: &Nothing) -> Result<(), Invalid> {
    case.require_station();
    case.emit(Event::QueueStopped { causes: Vec::new() });
    Ok(())
}

/// It waits for other routes and for vehicles. Any other obstacle, and any warning, stops it for the dispatcher to see.
pub(super) fn watch(station: Station<'_>, state: &State, now: Timestamp) -> Vec<Event> {
    let queue = &state.signalling.queue;
    let Some((next, duty)) = queue.waiting.first().filter(|_| queue.stopped_for.is_empty()).zip(state.duty.as_ref())
    else {
        return Vec::new();
    };
    let input = Input::Command(Actor::Person(duty.dispatcher.clone()), Command::SetRoute(next.clone()));
    let mut causes = match decide(station.line, state, &input, now) {
        Ok(decision) if decision.warnings.is_empty() => return decision.events,
        Ok(decision) => decision.warnings,
        Err(Refusal::Obstacles(obstacles)) => obstacles,
        Err(Refusal::Invalid(_)) => vec![Reason::NoRoute.at(next.from.clone())],
    };
    causes.retain(|cause| {
        !matches!(cause.reason, Reason::RouteConflict | Reason::ZoneOccupied | Reason::CrossingAnnulled)
    });
    (!causes.is_empty()).then_some(Event::QueueStopped { causes }).into_iter().collect()
}
