//! The route logic of a signalled station with automatic block. `docs/interlocking.md` describes it.
//!
//! Like the rest of the rules it believes only indications. Commands lock a route; the watchers then throw, prove,
//! clear, drop and release it.

mod apply;
pub mod block;
pub mod commands;
mod conditions;
pub mod crossings;
pub mod describer;
mod detection;
pub mod queue;
pub mod route;
mod working;

use std::collections::{BTreeMap, BTreeSet};

pub(crate) use detection::indicate;
use jiff::Timestamp;
use queue::Queue;
use route::{Phase, Route};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Direction, ElementId, Event, Finding, Line, Reason, State,
    decide::Case,
    line::{Lie, Station},
    train::Train,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Occupancy {
    Free,
    Occupied,
    #[default]
    Unknown,
}

/// Of a zone, a track or a set of points. The default says nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct Detection {
    pub occupancy: Occupancy,
    /// Of points that are detected in an end position.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lie: Option<Lie>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Signalling {
    pub detection: BTreeMap<ElementId, Detection>,
    /// Whatever was occupied when it was last known, so that a train is not lost with the link.
    pub last_occupied: BTreeSet<ElementId>,
    pub routes: BTreeMap<u32, Route>,
    /// The way in which trains may run, by section.
    pub directions: BTreeMap<ElementId, Direction>,
    pub block_faults: BTreeSet<ElementId>,
    /// Points under an emergency lock, and signals held at stop.
    pub held: BTreeSet<ElementId>,
    /// Crossings that the driver of the movement now on the line has reported behind it.
    pub reported_clear: BTreeSet<ElementId>,
    pub queue: Queue,
}

impl Signalling {
    pub fn detection(&self, element: &ElementId) -> Detection {
        self.detection.get(element).copied().unwrap_or_default()
    }

    pub fn is_free(&self, element: &ElementId) -> bool {
        self.detection(element).occupancy == Occupancy::Free
    }

    pub fn is_occupied(&self, element: &ElementId) -> bool {
        self.detection(element).occupancy == Occupancy::Occupied
    }

    pub fn route_over(&self, element: &ElementId) -> Option<&Route> {
        self.routes.values().find(|route| route.locked.contains(element))
    }

    /// The newest. An older one may still have its far end locked.
    pub fn route_from(&self, signal: &ElementId) -> Option<&Route> {
        self.routes.values().rfind(|route| route.plan.from == *signal)
    }

    /// A route that is not yet released onto this section.
    pub fn departure_onto(&self, section: &ElementId) -> Option<&Route> {
        self.routes.values().find(|route| route.plan.section.as_ref() == Some(section))
    }

    pub(crate) fn deadlines(&self) -> impl Iterator<Item = Timestamp> {
        self.routes
            .values()
            .flat_map(|route| {
                [route.release.map(|release| release.at), route.call_on_until.filter(|_| route.phase == Phase::Clear)]
            })
            .flatten()
    }

    pub(crate) fn open_items(&self) -> impl Iterator<Item = Finding> {
        let routes = self.routes.values().map(|route| Reason::OpenRoute.at(route.plan.from.clone()));
        let held = self.held.iter().map(|element| Reason::OpenHold.at(element.clone()));
        let queued = self.queue.waiting.iter().map(|queued| Reason::OpenQueuedRoute.at(queued.from.clone()));
        routes
            .chain(held)
            .chain(queued)
            .chain(self.block_faults.iter().map(|section| Reason::OpenFault.at(section.clone())))
    }
}

impl<'a> Case<'a> {
    /// None on a D3 line, where the command is then refused.
    fn require_station(&mut self) -> Option<Station<'a>> {
        let station = self.line.station();
        self.note_if(station.is_none(), Reason::NoInterlocking.found());
        station
    }
}

fn holders<'a>(state: &'a State, element: &ElementId) -> Vec<&'a Train> {
    state.holders(element).collect()
}

pub(crate) type Watcher = fn(Station<'_>, &State, Timestamp) -> Vec<Event>;

/// In this order, so that what one frees the next can use, and the field hears of it last.
pub(crate) const WATCHERS: [Watcher; 5] =
    [working::follow, queue::watch, working::prove, working::command_field, describer::watch];

pub(crate) fn deadlines<'a>(line: &'a Line, state: &'a State) -> impl Iterator<Item = Timestamp> {
    state
        .signalling
        .deadlines()
        .chain(line.station().into_iter().flat_map(|station| describer::deadlines(station, state)))
}

/// A closure cannot start under a route, or on open line that is occupied.
pub(crate) fn require_unused(case: &mut Case<'_>, element: &ElementId) {
    let Some(station) = case.line.station() else { return };
    for route in case.state.signalling.routes.values() {
        let is_released = route.plan.steps.contains(element) && !route.locked.contains(element);
        let is_under_it = !is_released && conditions::touched(station, &route.plan).contains(element);
        case.note_if(is_under_it, Reason::RouteConflict.at(route.plan.from.clone()));
    }
    let zones = station.side_of_section(element).map(|side| station.line_zones(side)).unwrap_or_default();
    let occupied = zones.iter().filter(|zone| case.state.signalling.is_occupied(&zone.element));
    occupied.for_each(|zone| case.note(Reason::ZoneOccupied.at(zone.element.clone())));
}
