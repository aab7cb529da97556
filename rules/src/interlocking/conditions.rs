//! What must hold for a route's signal to be clear. One list serves the command, the watcher and the call-on's warning.

use super::{
    Occupancy,
    route::{RouteKind, RoutePlan},
};
use crate::{
    ElementId, Finding, Reason, State,
    line::{Element, Station},
    signal::Aspect,
};

/// Lost detection is never taken as clear.
pub(super) fn not_free(state: &State, element: &ElementId) -> Option<Finding> {
    match state.signalling.detection(element).occupancy {
        Occupancy::Free => None,
        Occupancy::Occupied => Some(Reason::ZoneOccupied.at(element.clone())),
        Occupancy::Unknown => Some(Reason::ZoneUnknown.at(element.clone())),
    }
}

/// Everything that the route runs over or depends on.
pub(super) fn touched(station: Station<'_>, plan: &RoutePlan) -> Vec<ElementId> {
    let on_line = plan.section.iter().flat_map(|section| super::crossings::elements_on(station, section));
    let own = [&plan.from, &plan.to].into_iter().chain(&plan.steps).chain(&plan.section).chain(plan.crossings());
    own.cloned().chain([station.place.element()]).chain(on_line).collect()
}

/// All but the lie of the points and the closing of the crossings, which setting the route brings about.
pub(super) fn unmet(station: Station<'_>, state: &State, plan: &RoutePlan, kind: RouteKind) -> Vec<Finding> {
    let (line, signalling) = (station.line, &state.signalling);
    let mut found: Vec<_> = state.danger.iter().map(|_| Reason::DangerDeclared.found()).collect();
    let mut note_if = |condition: bool, finding: Finding| found.extend(condition.then_some(finding));
    note_if(signalling.held.contains(&plan.from), Reason::SignalHeld.at(plan.from.clone()));
    let is_dark = state.signal_has_failed(&plan.from) || state.signal_indication(&plan.from).aspect == Aspect::Unknown;
    note_if(is_dark, Reason::SignalNotReady.at(plan.from.clone()));
    for points in plan.points.iter().map(|setting| &setting.element) {
        let is_lost = signalling.detection(points).lie.is_none() && !state.sent_commands.contains_key(points);
        note_if(is_lost, Reason::PointsNotDetected.at(points.clone()));
    }
    for element in plan.crossings() {
        let Some(Element::Crossing(crossing)) = line.element(element) else { continue };
        let (shown, article) = (state.crossing_indication(crossing), crossing.pzs.as_ref().map(|pzs| &pzs.article));
        // One that is supervised by telephone can be taken to work, but cannot be closed.
        let can_close = shown.is_some() || plan.closes.iter().all(|(closed, _)| closed != element);
        note_if(
            !state.crossing_works(line, element) || !can_close,
            Reason::CrossingNotReady.at(element.clone()).article(article),
        );
        let is_annulled = plan.proves.contains(element) && shown.is_some_and(|shown| shown.annulment);
        note_if(is_annulled, Reason::CrossingAnnulled.at(element.clone()).article(article));
    }
    // Shunting may end behind vehicles.
    let must_be_free = plan.steps.len() - usize::from(kind == RouteKind::Shunt);
    found.extend(plan.steps.iter().take(must_be_free).filter_map(|step| not_free(state, step)));
    found.extend(plan.section.iter().flat_map(|section| super::block::unmet(station, state, section, plan.direction)));
    if !state.closures.is_empty() {
        let closures = touched(station, plan).into_iter().filter_map(|element| state.closures.get(&element));
        found.extend(closures.map(|closure| closure.as_finding(Reason::Closed)));
    }
    found
}

/// An emergency route can pass over most conditions, and shunting over a closure, where the work is.
pub(super) fn can_be_excused(finding: &Finding, kind: RouteKind) -> bool {
    match kind {
        RouteKind::Train => false,
        RouteKind::Shunt => finding.reason == Reason::Closed,
        RouteKind::Emergency => !matches!(finding.reason, Reason::DangerDeclared | Reason::SignalHeld),
    }
}
