//! The automatic block: one movement on the open line, in the direction that is set.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::conditions::not_free;
use crate::{
    Direction, ElementId, ElementRef, Event, Finding, Flaw, Invalid, PlaceId, Reason, State, TrainNumber,
    consent::Movement, decide::Case, label, line::Station,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SetLineDirection {
    pub from: PlaceId,
    pub to: PlaceId,
}

/// All that keeps the line from being clear, but for the PMD that asks.
fn not_clear(station: Station<'_>, state: &State, section: &ElementId, asking: Option<&TrainNumber>) -> Vec<Finding> {
    let zones = station.side_of_section(section).map(|side| station.line_zones(side)).unwrap_or_default();
    let mut found: Vec<_> = zones.iter().filter_map(|zone| not_free(state, &zone.element)).collect();
    found.extend(state.signalling.block_faults.contains(section).then(|| Reason::BlockFault.at(section.clone())));
    let has_permission = |holder: &&TrainNumber| state.trains.get(*holder).is_some_and(|train| train.consent.is_some());
    let pmds = state.trains_holding(section).iter().filter(|holder| Some(*holder) != asking).filter(has_permission);
    found.extend(pmds.map(|pmd| Reason::Held.at(section.clone()).train(pmd)));
    found.into_iter().map(|finding| finding.article(&station.plan.block_article)).collect()
}

fn wrong_direction(station: Station<'_>, state: &State, section: &ElementId, direction: Direction) -> Option<Finding> {
    let is_wrong = state.signalling.directions.get(section) != Some(&direction);
    is_wrong.then(|| Reason::WrongLineDirection.at(section.clone()).article(&station.plan.block_article))
}

pub(super) fn unmet(station: Station<'_>, state: &State, section: &ElementId, direction: Direction) -> Vec<Finding> {
    not_clear(station, state, section, None)
        .into_iter()
        .chain(wrong_direction(station, state, section, direction))
        .collect()
}

pub(crate) fn set_direction(case: &mut Case<'_>, command: &SetLineDirection) -> Result<(), Invalid> {
    let from = case.place("from", &command.from)?;
    let to = case.neighbour("to", from, &command.to)?;
    let direction = Direction::between(from.position_m, to.position_m);
    let Some((station, section)) = case.require_station().zip(case.line.section_from(from, direction)) else {
        return Ok(());
    };
    let (section, signalling) = (section.element(), &case.state.signalling);
    if signalling.directions.get(&section) == Some(&direction) {
        return Ok(());
    }
    not_clear(station, case.state, &section, None).into_iter().for_each(|finding| case.note(finding));
    if let Some(route) = signalling.departure_onto(&section) {
        case.note(Reason::DepartureSet.at(route.plan.from.clone()).article(&station.plan.block_article));
    }
    let on_line = super::crossings::elements_on(station, &section);
    // The direction is all that lets the neighbour send a train.
    if to.id == station.place.id {
        case.note_if(case.state.danger.is_some(), Reason::DangerDeclared.found());
        let closed = case.state.closures.values().filter(|closure| on_line.contains(&closure.element));
        closed.for_each(|closure| case.note(closure.as_finding(Reason::Closed)));
    }
    label::show(case, on_line);
    case.emit(Event::LineDirectionSet { element: section, direction, toward: to.id.clone() });
    Ok(())
}

pub(crate) fn reset(case: &mut Case<'_>, ElementRef { element }: &ElementRef) -> Result<(), Invalid> {
    case.element("element", element)?;
    let Some(station) = case.require_station() else { return Ok(()) };
    let side = station.side_of_section(element).ok_or_else(|| Flaw::WrongKindOfElement.of("element", element))?;
    let has_fault = case.state.signalling.block_faults.contains(element);
    case.note(if has_fault { Reason::BlockReset } else { Reason::NoFaultReported }.at(element.clone()));
    station
        .line_zones(side)
        .iter()
        .filter_map(|zone| not_free(case.state, &zone.element))
        .for_each(|finding| case.note(finding));
    label::show(case, [element.clone()]);
    case.emit(Event::BlockFaultSet { element: element.clone(), faulty: false });
    Ok(())
}

/// A PMD leaves the station on its permission rather than on a signal, so the block is checked here.
pub(crate) fn check_pmd(case: &mut Case<'_>, station: Station<'_>, movement: &Movement<'_>) {
    case.note_if(movement.from.id != station.place.id, Reason::NotSupported.at(movement.from.element()));
    for section in movement.sections.iter().map(|section| section.element()) {
        let is_shared = case.state.closures.contains_key(&section) && !case.state.trains_holding(&section).is_empty();
        let mut found = not_clear(station, case.state, &section, Some(&movement.train.number));
        found
            .retain(|finding| finding.reason != Reason::Held && !(is_shared && finding.reason == Reason::ZoneOccupied));
        found.extend(wrong_direction(station, case.state, &section, movement.direction));
        found.extend(
            case.state
                .signalling
                .departure_onto(&section)
                .map(|route| Reason::DepartureSet.at(route.plan.from.clone())),
        );
        found.into_iter().for_each(|finding| case.note(finding));
    }
    let passed =
        case.line.lit_crossings().flat_map(|(crossing, pzs)| pzs.turning.iter().map(move |rule| (crossing, rule)));
    let passed = passed.filter(|(crossing, rule)| {
        let is_in_section = movement.sections.iter().any(|section| section.contains(crossing.position_m));
        is_in_section
            && rule.direction == movement.direction
            && movement.turn_at.is_some_and(|turn_at| turn_at.is_beyond(rule.free_to_m, rule.direction))
    });
    if let Some((seconds, crossing, rule)) = passed
        .filter_map(|(crossing, rule)| Some((rule.least_return_s?, crossing, rule)))
        .max_by_key(|(seconds, ..)| *seconds)
    {
        case.note(Reason::LeastReturnTime.at(crossing.element()).number(seconds).article(&rule.article));
    }
}
