//! The dispatcher's commands for routes, points and signals.

use jiff::SignedDuration;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    conditions::{self, not_free},
    describer,
    route::{self, Phase, Release, Route, RouteChange, RouteKind, RoutePlan},
};
use crate::{
    ElementId, Event, Finding, Flaw, Invalid, Reason,
    decide::{Case, later},
    field::FieldAction,
    label,
    line::{Element, Lie, Station},
    signal::Aspect,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SetRoute {
    /// A signal.
    pub from: ElementId,
    /// A track, or the next place.
    pub to: ElementId,
    /// By default `train`, or `shunt` from a shunting signal.
    pub kind: Option<RouteKind>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct RouteRef {
    /// The route's signal.
    pub from: ElementId,
    /// The route's number, where an older one from the same signal is meant.
    pub route: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ThrowPoints {
    pub element: ElementId,
    pub position: Lie,
    /// Although they are not detected free.
    pub emergency: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SetHold {
    /// Points, to be locked as they lie, or a signal, to be held at stop.
    pub element: ElementId,
    pub held: bool,
}

impl SetRoute {
    pub(super) fn look_up(&self, case: &Case<'_>, station: Station<'_>) -> Result<(RoutePlan, RouteKind), Invalid> {
        let from_here = match case.element("from", &self.from)? {
            Element::Signal(signal) if signal.is_interlocked() => route::plans_from(station, signal),
            _ => Vec::new(),
        };
        case.element("to", &self.to)?;
        let first = from_here.first().ok_or_else(|| Flaw::WrongKindOfElement.of("from", &self.from))?;
        let kind = self.kind.unwrap_or(if first.is_shunt { RouteKind::Shunt } else { RouteKind::Train });
        let ends_there =
            |plan: &RoutePlan| plan.to == self.to || (plan.is_shunt && plan.steps.last() == Some(&self.to));
        let plan = from_here.into_iter().find(|plan| ends_there(plan) && plan.is_shunt == (kind == RouteKind::Shunt));
        Ok((plan.ok_or_else(|| Flaw::NoSuchRoute.of("to", &self.to))?, kind))
    }
}

impl Route {
    pub(super) fn changed(&self, change: RouteChange) -> Event {
        Event::RouteChanged { route: self.number, from: self.plan.from.clone(), to: self.plan.to.clone(), change }
    }
}

fn throwing(lie: Lie) -> FieldAction {
    match lie {
        Lie::Normal => FieldAction::ThrowNormal,
        Lie::Reverse => FieldAction::ThrowReverse,
    }
}

/// Turns an obstacle into a warning that names it.
fn passed_over(obstacle: Finding) -> Finding {
    Finding { reason: Reason::Unmet, unmet: Some(obstacle.reason), ..obstacle }
}

/// Notes what stands against clearing the signal, and returns what the dispatcher is asked to excuse.
fn check_conditions(case: &mut Case<'_>, station: Station<'_>, plan: &RoutePlan, kind: RouteKind) -> Vec<Finding> {
    let unmet = conditions::unmet(station, case.state, plan, kind);
    let (excused, obstacles): (Vec<_>, Vec<_>) =
        unmet.into_iter().partition(|finding| conditions::can_be_excused(finding, kind));
    let warnings = excused.iter().cloned().map(passed_over);
    obstacles.into_iter().chain(warnings).for_each(|finding| case.note(finding));
    case.note_if(kind == RouteKind::Emergency, Reason::CallOn.at(plan.from.clone()));
    let touched = conditions::touched(station, plan);
    let reported = touched
        .iter()
        .filter(|element| case.state.reported_faults.contains(*element) && plan.crossings().all(|own| own != *element));
    for element in reported.filter(|element| **element != plan.from) {
        case.note(Reason::FaultAhead.at(element.clone()));
    }
    label::show(case, touched);
    excused
}

pub(crate) fn set_route(case: &mut Case<'_>, command: &SetRoute) -> Result<(), Invalid> {
    let Some(station) = case.require_station() else { return Ok(()) };
    let (plan, kind) = command.look_up(case, station)?;
    let (state, signalling) = (case.state, &case.state.signalling);
    for other in plan.steps.iter().filter_map(|step| signalling.route_over(step)) {
        case.note(Reason::RouteConflict.at(other.plan.from.clone()).article(&station.plan.article));
    }
    let excused = check_conditions(case, station, &plan, kind);
    if kind == RouteKind::Shunt {
        describer::warn_of_arrivals(case, station, &plan);
    } else {
        describer::warn_of_length(case, station, &plan);
    }
    let mut throws = Vec::new();
    for setting in &plan.points {
        let (element, action) = (&setting.element, throwing(setting.lie));
        let lie = signalling.detection(element).lie;
        let lies_right =
            state.sent_commands.get(element).map_or(lie == Some(setting.lie), |sent| sent.action == action);
        // Undetected points that the dispatcher vouches for have been clamped by hand, and must not be moved.
        let is_vouched_for = excused.contains(&Reason::PointsNotDetected.at(element.clone()));
        if !lies_right && !is_vouched_for {
            case.note_if(signalling.held.contains(element), Reason::PointsHeld.at(element.clone()));
            not_free(state, element).into_iter().for_each(|finding| case.note(finding));
            throws.push(Event::FieldCommandSent { element: element.clone(), action });
        }
    }
    if signalling
        .queue
        .waiting
        .first()
        .is_some_and(|next| next.look_up(case, station).is_ok_and(|(own, _)| own == plan))
    {
        case.emit(Event::QueuedRouteRemoved { index: 0, from: plan.from.clone() });
        // The dispatcher has dealt with whatever stopped the queue.
        if !signalling.queue.stopped_for.is_empty() {
            case.emit(Event::QueueStopped { causes: Vec::new() });
        }
    }
    let route = Route {
        number: state.counters.route + 1,
        kind,
        phase: Phase::Setting,
        locked: plan.steps.clone(),
        entered: Vec::new(),
        is_approached: !signalling.is_free(&plan.approach),
        excused,
        dropped_for: Vec::new(),
        call_on_until: None,
        release: None,
        plan,
    };
    case.emit(Event::RouteSet { route: Box::new(route) });
    throws.into_iter().for_each(|throw| case.emit(throw));
    Ok(())
}

fn route_of<'a>(
    case: &mut Case<'a>,
    field: &str,
    from: &ElementId,
    number: Option<u32>,
) -> Result<Option<(Station<'a>, &'a Route)>, Invalid> {
    let Element::Signal(_) = case.element(field, from)? else { return Err(Flaw::WrongKindOfElement.of(field, from)) };
    let mut routes = case.state.signalling.routes.values();
    let route = routes.rfind(|route| route.plan.from == *from && number.is_none_or(|number| number == route.number));
    let Some(station) = case.require_station() else { return Ok(None) };
    case.note_if(route.is_none(), Reason::NoRoute.at(from.clone()));
    Ok(route.map(|route| (station, route)))
}

fn start_release(case: &mut Case<'_>, route: &Route, after_s: u32, is_emergency: bool) {
    let at = later(case.now, SignedDuration::from_secs(after_s.into()));
    case.emit(route.changed(RouteChange::ReleaseStarted(Release { at, is_emergency })));
}

/// RC. It shows no label: nothing may delay a signal going to stop.
pub(crate) fn cancel_route(case: &mut Case<'_>, command: &RouteRef) -> Result<(), Invalid> {
    let Some((station, route)) = route_of(case, "from", &command.from, command.route)? else { return Ok(()) };
    case.note_if(route.phase == Phase::Used, Reason::RouteEntered.at(command.from.clone()));
    case.note_if(route.release.is_some(), Reason::RouteBeingReleased.at(command.from.clone()));
    start_release(case, route, cancellation_s(station, route), false);
    Ok(())
}

fn cancellation_s(station: Station<'_>, route: &Route) -> u32 {
    match route.kind {
        _ if !route.is_approached => station.plan.cancel_unapproached_s,
        RouteKind::Shunt => station.plan.cancel_shunt_s,
        RouteKind::Train | RouteKind::Emergency => station.plan.cancel_train_s,
    }
}

/// A driver gets the whole time from the moment at which the signal is seen to go to stop.
pub(crate) fn restart_cancellation(case: &mut Case<'_>, signal: &ElementId, shown: Aspect) {
    let (state, Some(station)) = (case.state, case.line.station()) else { return };
    let has_dropped = shown == Aspect::Stop && state.signal_indication(signal).aspect != Aspect::Stop;
    let is_cancelled = |route: &&Route| route.release.is_some_and(|release| !release.is_emergency);
    let Some(route) = state.signalling.route_from(signal).filter(|_| has_dropped).filter(is_cancelled) else { return };
    let after_s = cancellation_s(station, route);
    if route.release.is_some_and(|release| release.at < later(case.now, SignedDuration::from_secs(after_s.into()))) {
        start_release(case, route, after_s, false);
    }
}

/// NUZ. It needs no detection and no signal, so no lock is ever without a way out.
pub(crate) fn release_route(case: &mut Case<'_>, command: &RouteRef) -> Result<(), Invalid> {
    let Some((station, route)) = route_of(case, "from", &command.from, command.route)? else { return Ok(()) };
    case.note_if(
        route.release.is_some_and(|release| release.is_emergency),
        Reason::RouteBeingReleased.at(command.from.clone()),
    );
    case.note(Reason::EmergencyRelease.at(command.from.clone()).number(station.plan.emergency_release_s));
    for finding in route.locked.iter().filter_map(|step| not_free(case.state, step)) {
        case.note(passed_over(finding));
    }
    label::show(case, route.locked.iter().cloned());
    start_release(case, route, station.plan.emergency_release_s, true);
    Ok(())
}

/// DN. The route is checked and confirmed as if it were new.
pub(crate) fn renew(case: &mut Case<'_>, signal: &ElementId) -> Result<(), Invalid> {
    let Some((station, route)) = route_of(case, "element", signal, None)? else { return Ok(()) };
    case.note_if(route.phase == Phase::Used, Reason::RouteEntered.at(signal.clone()));
    case.note_if(route.release.is_some(), Reason::RouteBeingReleased.at(signal.clone()));
    case.note_if(matches!(route.phase, Phase::Setting | Phase::Clear), Reason::SignalNotAtStop.at(signal.clone()));
    let excused = check_conditions(case, station, &route.plan, route.kind);
    super::working::lying_wrong(case.state, route).for_each(|finding| case.note(finding));
    case.emit(route.changed(RouteChange::Renewed { excused }));
    Ok(())
}

/// STUJ. The route stays locked.
pub(crate) fn stop(case: &mut Case<'_>, signal: &ElementId) {
    let route =
        case.state.signalling.route_from(signal).filter(|route| matches!(route.phase, Phase::Setting | Phase::Clear));
    route.into_iter().for_each(|route| case.emit(route.changed(RouteChange::Stopped { causes: Vec::new() })));
    case.emit(Event::FieldCommandSent { element: signal.clone(), action: FieldAction::StopSignal });
}

pub(crate) fn throw_points(
    case: &mut Case<'_>,
    ThrowPoints { element, position, emergency }: &ThrowPoints,
) -> Result<(), Invalid> {
    let Element::Points(_, points) = case.element("element", element)? else {
        return Err(Flaw::WrongKindOfElement.of("element", element));
    };
    case.note_if(points.motor.is_none(), Reason::NotSupported.at(element.clone()));
    let signalling = &case.state.signalling;
    case.note_if(signalling.route_over(element).is_some(), Reason::PointsInRoute.at(element.clone()));
    case.note_if(signalling.held.contains(element), Reason::PointsHeld.at(element.clone()));
    match not_free(case.state, element).filter(|_| points.motor.is_some()) {
        Some(finding) if *emergency == Some(true) => case.note(passed_over(finding)),
        Some(finding) => case.note(finding),
        None => {}
    }
    if let Some(closure) = case.state.closures.get(element) {
        case.note(passed_over(closure.as_finding(Reason::Closed)));
    }
    label::show(case, [element.clone()]);
    case.emit(Event::FieldCommandSent { element: element.clone(), action: throwing(*position) });
    Ok(())
}

/// ZAV and ZAM. Putting one on is never delayed, and taking it off is confirmed.
pub(crate) fn set_hold(case: &mut Case<'_>, SetHold { element, held }: &SetHold) -> Result<(), Invalid> {
    let is_worked = match case.element("element", element)? {
        Element::Points(_, points) => points.motor.is_some(),
        Element::Signal(signal) => signal.is_interlocked(),
        _ => return Err(Flaw::WrongKindOfElement.of("element", element)),
    };
    case.note_if(!is_worked, Reason::NotSupported.at(element.clone()));
    if !held {
        let is_held = case.state.signalling.held.contains(element);
        case.note(if is_held { Reason::HoldLifted } else { Reason::NotHeld }.at(element.clone()));
        label::show(case, [element.clone()]);
    }
    case.emit(Event::HoldSet { element: element.clone(), held: *held });
    Ok(())
}
