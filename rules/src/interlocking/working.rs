//! A route's life after it is set: proving, clearing, dropping and releasing, and the commands to the field.

use jiff::{SignedDuration, Timestamp};

use super::{
    conditions,
    route::{Phase, Route, RouteChange, RouteKind},
};
use crate::{
    ElementId, Event, Finding, Reason, State,
    alarm::AlarmCode,
    crossing::{CrossingPosition, Health},
    decide::later,
    field::FieldAction,
    line::Station,
    signal::Aspect,
};

impl Route {
    fn excuses(&self, element: &ElementId) -> bool {
        self.excused.iter().any(|finding| finding.element.as_ref() == Some(element) && finding.reason != Reason::Closed)
    }

    /// Whether a step was already taken to be occupied, so that its occupancy says nothing of the train.
    fn is_blind_at(&self, step: &ElementId) -> bool {
        self.excused.iter().any(|finding| {
            finding.element.as_ref() == Some(step)
                && matches!(finding.reason, Reason::ZoneOccupied | Reason::ZoneUnknown)
        })
    }
}

/// Follows each movement through its route, and runs the timers.
pub(super) fn follow(station: Station<'_>, state: &State, now: Timestamp) -> Vec<Event> {
    let (signalling, mut events) = (&state.signalling, Vec::new());
    for route in signalling.routes.values() {
        // A train that is to run through approaches its exit signal from in front of the entry signal.
        let is_run_into = signalling
            .route_over(&route.plan.approach)
            .is_some_and(|before| before.plan.direction == route.plan.direction && before.is_approached);
        if !route.is_approached && (is_run_into || !signalling.is_free(&route.plan.approach)) {
            events.push(route.changed(RouteChange::Approached));
        }
        // Steps count in order only, so that a false occupancy further on is not taken for the train.
        let mut entered = route.entered.clone();
        for step in route.plan.steps.iter().filter(|step| !route.entered.contains(step) && !route.is_blind_at(step)) {
            if !signalling.is_occupied(step) {
                break;
            }
            entered.push(step.clone());
            events.push(route.changed(RouteChange::Entered { element: step.clone() }));
        }
        // The block cannot follow a movement that a call-on has let out against its direction.
        let wrong_way = route.plan.section.iter().filter(|section| {
            entered != route.entered
                && signalling.directions.get(*section) != Some(&route.plan.direction)
                && !signalling.block_faults.contains(*section)
        });
        events.extend(wrong_way.map(|section| Event::BlockFaultSet { element: section.clone(), faulty: true }));
        let is_due = route.release.is_some_and(|release| {
            let is_at_stop = state.signal_indication(&route.plan.from).aspect == Aspect::Stop;
            now >= release.at && entered == route.entered && (release.is_emergency || is_at_stop)
        });
        let elements = if is_due { route.locked.clone() } else { left_behind(station, state, route, &entered) };
        events.extend((!elements.is_empty()).then(|| route.changed(RouteChange::Released { elements })));
    }
    events
}

/// A step is released once it has been occupied and freed with the next one occupied, and all before it are released.
fn left_behind(station: Station<'_>, state: &State, route: &Route, entered: &[ElementId]) -> Vec<ElementId> {
    let (signalling, plan) = (&state.signalling, &route.plan);
    let is_on_line = || station.line_zones(plan.direction).iter().any(|zone| signalling.is_occupied(&zone.element));
    let is_left = |(index, step): &(usize, &ElementId)| match route.locked.get(index + 1) {
        _ if !entered.contains(step) => false,
        Some(next) => signalling.is_free(step) && (entered.contains(next) || route.is_blind_at(next)),
        None => plan.section.is_none() || (signalling.is_free(step) && is_on_line()),
    };
    route.locked.iter().enumerate().take_while(is_left).map(|(_, step)| step.clone()).collect()
}

pub(super) fn lying_wrong<'a>(state: &'a State, route: &'a Route) -> impl Iterator<Item = Finding> {
    let wrong = route.plan.points.iter().filter(|setting| {
        let lie = state.signalling.detection(&setting.element).lie;
        lie.is_some_and(|lie| lie != setting.lie) && !state.sent_commands.contains_key(&setting.element)
    });
    wrong.map(|setting| Reason::PointsLieWrong.at(setting.element.clone()))
}

/// What the route has asked for and does not have yet.
fn awaited(state: &State, route: &Route) -> Vec<Finding> {
    let points = route
        .plan
        .points
        .iter()
        .map(|setting| &setting.element)
        .filter(|points| state.sent_commands.contains_key(*points));
    let open = route.plan.closes.iter().map(|(crossing, _)| crossing).filter(|crossing| {
        let shown = state.crossings.get(*crossing).map(|known| known.indication).unwrap_or_default();
        !(route.excuses(crossing) || shown.held_by_route && shown.position == CrossingPosition::Closed)
    });
    let opening = route.plan.crossings().filter(|crossing| {
        let action = state.sent_commands.get(*crossing).map(|sent| sent.action);
        !route.excuses(crossing)
            && matches!(action, Some(FieldAction::ReleaseHold | FieldAction::EmergencyOpen | FieldAction::QuietOn))
    });
    points
        .map(|points| Reason::PointsNotDetected.at(points.clone()))
        .chain(open.chain(opening).map(|crossing| Reason::CrossingNotClosed.at(crossing.clone())))
        .collect()
}

/// Conditions are watched for as long as the signal is clear. A signal that has dropped never clears by itself.
pub(super) fn prove(station: Station<'_>, state: &State, now: Timestamp) -> Vec<Event> {
    let mut events = Vec::new();
    for route in state.signalling.routes.values().filter(|route| matches!(route.phase, Phase::Setting | Phase::Clear)) {
        let (signal, (aspect, action)) = (&route.plan.from, route.kind.shown());
        let mut causes = conditions::unmet(station, state, &route.plan, route.kind);
        causes.retain(|cause| !route.excused.contains(cause));
        causes.extend(lying_wrong(state, route));
        let (awaited, is_clear) = (awaited(state, route), route.phase == Phase::Clear);
        if is_clear {
            let is_shown = state.signal_indication(signal).aspect == aspect || state.sent_commands.contains_key(signal);
            causes.extend(awaited.iter().filter(|_| causes.is_empty()).cloned().collect::<Vec<_>>());
            causes.extend((!is_shown && causes.is_empty()).then(|| Reason::SignalNotReady.at(signal.clone())));
        }
        if !causes.is_empty() || (is_clear && route.call_on_until.is_some_and(|until| now >= until)) {
            events.push(route.changed(RouteChange::Stopped { causes }));
            // Also where it is shown at stop already, since that indication may be what has failed.
            let stop = Event::FieldCommandSent { element: signal.clone(), action: FieldAction::StopSignal };
            events.extend((is_clear && state.signal_indication(signal).aspect == Aspect::Stop).then_some(stop));
        } else if !is_clear && awaited.is_empty() {
            let lit_for = SignedDuration::from_secs(station.plan.call_on_s.into());
            events.push(route.changed(RouteChange::Cleared {
                call_on_until: (route.kind == RouteKind::Emergency).then(|| later(now, lit_for)),
            }));
            events.push(Event::FieldCommandSent { element: signal.clone(), action });
        }
    }
    events
}

/// Returns to stop every signal that no route lets be clear, and holds closed just the crossings that routes need.
pub(super) fn command_field(station: Station<'_>, state: &State, _now: Timestamp) -> Vec<Event> {
    let routes = || state.signalling.routes.values();
    let stops = station.signals().map(|signal| signal.element()).filter(|signal| {
        let is_permitted = routes().any(|route| route.plan.from == *signal && route.phase == Phase::Clear);
        // One whose inputs cannot be believed still has its link.
        let shown = state.signal_indication(signal);
        let shows_more = shown.aspect != Aspect::Stop && (shown.aspect != Aspect::Unknown || shown.failed);
        !is_permitted
            && state.sent_commands.get(signal).map_or(shows_more, |sent| sent.action != FieldAction::StopSignal)
    });
    let holds = station.line.lit_crossings().filter(|(_, pzs)| pzs.closed_by_routes).filter_map(|(crossing, _)| {
        let (element, shown) = (crossing.element(), state.crossing_indication(crossing)?);
        let is_wanted = routes()
            .any(|route| route.plan.closes.iter().any(|(own, step)| *own == element && route.locked.contains(step)));
        // One that did not obey is asked again once the dispatcher has seen the alarm.
        let has_ignored = state.alarms.values().any(|alarm| {
            alarm.cause.code == AlarmCode::CommandUnconfirmed && alarm.cause.element.as_ref() == Some(&element)
        });
        let can_ask = shown.health != Health::Unknown
            && !shown.unreliable
            && !has_ignored
            && !state.sent_commands.contains_key(&element);
        (can_ask && shown.held_by_route != is_wanted)
            .then_some((element, if is_wanted { FieldAction::HoldClosed } else { FieldAction::ReleaseHold }))
    });
    let commands = stops.map(|signal| (signal, FieldAction::StopSignal)).chain(holds);
    commands.map(|(element, action)| Event::FieldCommandSent { element, action }).collect()
}
