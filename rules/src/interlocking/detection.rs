//! What follows from the moment at which a zone becomes occupied or free: VNPN, block faults and train numbers.

use super::{
    Detection, Occupancy, describer,
    route::{self, Phase},
};
use crate::{
    Direction, ElementId, Event, State,
    alarm::{self, AlarmCause, AlarmCode},
    decide::Case,
    line::{Element, SignalKind, Station},
};

/// `case.state` is as it was before the change.
pub(crate) fn indicate(case: &mut Case<'_>, element: &ElementId, detection: Detection) {
    case.emit(Event::DetectionIndicated { element: element.clone(), detection });
    let (state, Some(station)) = (case.state, case.line.station()) else { return };
    let events = match (state.signalling.last_occupied.contains(element), detection.occupancy) {
        (false, Occupancy::Occupied) => [
            passed_at_danger(station, state, element),
            voided_reports(station, state, element),
            describer::on_occupied(station, state, element),
        ]
        .concat(),
        (true, Occupancy::Free) => {
            [block_fault(station, state, element), describer::on_freed(station, state, element)].concat()
        }
        _ => Vec::new(),
    };
    events.into_iter().for_each(|event| case.emit(event));
}

/// VNPN: something has come from in front of an entry or exit signal, with no route that let it.
fn passed_at_danger(station: Station<'_>, state: &State, element: &ElementId) -> Vec<Event> {
    let signalling = &state.signalling;
    if signalling.route_over(element).is_some_and(|route| {
        route.phase == Phase::Clear || route.plan.steps.first() != Some(element) || route.phase == Phase::Used
    }) {
        return Vec::new();
    }
    let plans = route::plans(station);
    let behind: Vec<_> = plans.iter().filter(|plan| !plan.is_shunt && plan.steps.first() == Some(element)).collect();
    let is_from_beyond = behind.iter().any(|plan| plan.steps.get(1).is_some_and(|next| signalling.is_occupied(next)));
    let suspects = behind.into_iter().filter(|plan| !is_from_beyond && signalling.is_occupied(&plan.approach));
    // Of two trains that stand at signals before the same points, it is the one that they lie for.
    let lies_for = |plan: &&route::RoutePlan| {
        plan.points.iter().any(|own| own.element == *element && signalling.detection(element).lie == Some(own.lie))
    };
    let Some(plan) = suspects.max_by_key(lies_for) else { return Vec::new() };
    let is_entry =
        matches!(station.line.element(&plan.from), Some(Element::Signal(signal)) if signal.kind == SignalKind::Entry);
    let line = station.section(plan.direction.opposite()).map(|section| section.element());
    let near = state.trains_holding(line.as_ref().filter(|_| is_entry).unwrap_or(&plan.approach));
    let others = state
        .trains
        .values()
        .filter(|train| train.is_under_way || train.at == station.place.id)
        .map(|train| &train.number);
    let cause = AlarmCause::of_element(AlarmCode::SignalPassedAtDanger, &plan.from);
    alarm::raise_all(state, [(cause, near.iter().chain(others).collect())])
}

/// A driver's report speaks only of the movement that was there when it was made.
fn voided_reports(station: Station<'_>, state: &State, element: &ElementId) -> Vec<Event> {
    let signalling = &state.signalling;
    let voided = signalling.reported_clear.iter().filter(|crossing| {
        let Some(Element::Crossing(crossing)) = station.line.element(crossing) else { return true };
        let side = station.side_of(crossing.position_m);
        let zones = station.line_zones(side);
        let section = station.section(side).map(|section| section.element());
        let direction = section.and_then(|section| super::crossings::one_way(state, &section));
        let is_onward = |ends: [_; 2]| {
            direction.is_some_and(|direction| {
                ends.iter().all(|end: &crate::Position| end.is_beyond(crossing.position_m, direction))
            })
        };
        match zones.iter().find(|zone| zone.element == *element) {
            Some(zone) => !is_onward(zone.ends),
            None => station.place.contains(crossing.position_m),
        }
    });
    voided.map(|crossing| Event::CrossingReportVoided { element: crossing.clone() }).collect()
}

/// The line has become free, and nothing was seen to leave it at either end.
fn block_fault(station: Station<'_>, state: &State, element: &ElementId) -> Vec<Event> {
    let was_occupied = |element: &ElementId| state.signalling.last_occupied.contains(element);
    let fault = |side: Direction| {
        let zones = station.zones(side);
        let index = zones.iter().position(|zone| zone.element == *element).filter(|index| *index > 0)?;
        let is_last = zones.iter().skip(1).all(|zone| zone.element == *element || !was_occupied(&zone.element));
        let has_left = index + 1 == zones.len() || (index == 1 && state.signalling.is_occupied(&zones[0].element));
        let section = station.section(side)?.element();
        (is_last && !has_left && !state.signalling.block_faults.contains(&section))
            .then_some(Event::BlockFaultSet { element: section, faulty: true })
    };
    Direction::BOTH.into_iter().filter_map(fault).collect()
}
