//! Crossings on a signalled line: who may yet run over one, and each section's součtová hláska.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::holders;
use crate::{
    CrossingAction, Direction, ElementId, Event, Flaw, Invalid, Line, Position, State, Text,
    crossing::Health,
    decide::Case,
    line::{Crossing, Element, Section, Station},
    train::Train,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ReportCrossingClear {
    pub element: ElementId,
    /// The surname of the driver who reports it.
    pub driver: Text,
}

/// One indication for all the crossings of a section.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, ToSchema)]
pub struct Summary {
    /// The worst of them.
    pub health: Health,
    pub annulment: bool,
    pub warning: bool,
    pub quiet: bool,
}

/// The crossings under a section's součtová hláska.
pub fn group<'a>(line: &'a Line, section: Section<'a>) -> impl Iterator<Item = &'a Crossing> {
    let own =
        line.lit_crossings().filter(move |(crossing, pzs)| pzs.quiet_in_group && section.contains(crossing.position_m));
    own.map(|(crossing, _)| crossing)
}

pub fn summary(line: &Line, state: &State, section: Section<'_>) -> Option<Summary> {
    let rank = |health: &Health| {
        [Health::Ok, Health::Emergency, Health::Unknown, Health::Failed].iter().position(|own| own == health)
    };
    let shown: Vec<_> = group(line, section).filter_map(|crossing| state.crossing_indication(crossing)).collect();
    Some(Summary {
        health: group(line, section).map(|crossing| state.crossing_health(crossing)).max_by_key(rank)?,
        annulment: shown.iter().any(|shown| shown.annulment),
        warning: shown.iter().any(|shown| shown.is_warning_road_users()),
        quiet: shown.iter().any(|shown| shown.quiet),
    })
}

pub(crate) fn is_group_action(action: CrossingAction) -> bool {
    matches!(action, CrossingAction::QuietOn | CrossingAction::QuietOff)
}

/// A section, and all that lies on it.
pub(super) fn elements_on(station: Station<'_>, section: &ElementId) -> Vec<ElementId> {
    let Some((side, own)) = station.side_of_section(section).and_then(|side| Some((side, station.section(side)?)))
    else {
        return Vec::new();
    };
    let zones = station.line_zones(side);
    let lies_on_it = |element: &Element<'_>| match *element {
        Element::Halt(halt) => own.contains(halt.position_m),
        Element::Signal(signal) => own.contains(signal.position_m),
        Element::Crossing(crossing) => own.contains(crossing.position_m),
        Element::Zone(_, zone) => zones.iter().any(|span| span.ends == zone.ends_m),
        other => other == Element::Section(own),
    };
    station.line.elements().filter(lies_on_it).map(Element::id).collect()
}

fn has_pmd(state: &State, section: &ElementId) -> bool {
    holders(state, section).iter().any(|train| train.consent.is_some())
}

/// The way in which whatever is on a section is sure to run. A PMD can come back over all that it has passed.
pub(super) fn one_way(state: &State, section: &ElementId) -> Option<Direction> {
    let is_followed = !has_pmd(state, section) && !state.signalling.block_faults.contains(section);
    state.signalling.directions.get(section).copied().filter(|_| is_followed)
}

/// The movements that may yet run over a position; none in place of one whose number is not known.
pub(crate) fn movements_over<'a>(station: Station<'_>, state: &'a State, position: Position) -> Vec<Option<&'a Train>> {
    let (signalling, side, crossing) = (&state.signalling, station.side_of(position), ElementId::crossing(position));
    let named =
        |trains: Vec<&'a Train>| if trains.is_empty() { vec![None] } else { trains.into_iter().map(Some).collect() };
    let Some(section) = station.section(side) else { return Vec::new() };
    let (mut found, line) = (Vec::new(), section.element());
    for route in signalling.routes.values() {
        let closes_it = route.plan.closes.iter().any(|(own, step)| *own == crossing && route.locked.contains(step));
        if closes_it || (route.plan.section.as_ref() == Some(&line) && section.contains(position)) {
            let at_signal = holders(state, &route.plan.approach);
            found.extend(named(if at_signal.is_empty() { holders(state, &line) } else { at_signal }));
        }
    }
    let is_under_it = |ends: [Position; 2]| position.is_between(ends[0], ends[1]);
    if !section.contains(position) {
        let spans = station.place.tracks.iter().flat_map(|track| station.lane(track));
        let is_in_use = spans.filter(|span| is_under_it(span.ends)).any(|span| !signalling.is_free(&span.element));
        found.extend((is_in_use && found.is_empty() && !signalling.reported_clear.contains(&crossing)).then_some(None));
        return found;
    }
    let (has_pmd, direction) = (has_pmd(state, &line), one_way(state, &line));
    let is_before_it = |ends: [Position; 2]| {
        is_under_it(ends) || direction.is_none_or(|direction| position.is_beyond(ends[0], direction))
    };
    let is_coming =
        station.line_zones(side).iter().any(|zone| !signalling.is_free(&zone.element) && is_before_it(zone.ends));
    if (is_coming || has_pmd || signalling.block_faults.contains(&line))
        && !signalling.reported_clear.contains(&crossing)
    {
        found.extend(named(holders(state, &line)));
    }
    found.dedup();
    found
}

/// It holds until something else comes onto that part of the line.
pub(crate) fn report_clear(
    case: &mut Case<'_>,
    ReportCrossingClear { element, driver }: &ReportCrossingClear,
) -> Result<(), Invalid> {
    let Element::Crossing(_) = case.element("element", element)? else {
        return Err(Flaw::WrongKindOfElement.of("element", element));
    };
    case.require_station();
    case.emit(Event::CrossingReportedClear { element: element.clone(), driver: driver.clone() });
    Ok(())
}
