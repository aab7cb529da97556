//! Folds the interlocking's events.

use std::collections::BTreeSet;

use super::{
    Occupancy,
    route::{Phase, Route, RouteChange},
};
use crate::{ElementId, Entry, Event, State};

fn set(members: &mut BTreeSet<ElementId>, element: &ElementId, is_member: bool) {
    _ = if is_member { members.insert(element.clone()) } else { members.remove(element) };
}

impl State {
    pub(crate) fn apply_to_signalling(&mut self, entry: &Entry) {
        let signalling = &mut self.signalling;
        match &entry.event {
            Event::DetectionIndicated { element, detection } => {
                signalling.detection.insert(element.clone(), *detection);
                if detection.occupancy != Occupancy::Unknown {
                    set(&mut signalling.last_occupied, element, detection.occupancy == Occupancy::Occupied);
                }
            }
            Event::RouteSet { route } => {
                self.counters.route = route.number;
                signalling.routes.insert(route.number, (**route).clone());
            }
            Event::RouteChanged { route, change, .. } => {
                signalling.routes.entry(*route).and_modify(|route| route.apply(change));
                signalling.routes.retain(|_, route| !route.locked.is_empty());
            }
            Event::HoldSet { element, held } => set(&mut signalling.held, element, *held),
            Event::LineDirectionSet { element, direction, .. } => {
                _ = signalling.directions.insert(element.clone(), *direction)
            }
            Event::BlockFaultSet { element, faulty } => set(&mut signalling.block_faults, element, *faulty),
            Event::CrossingReportedClear { element, .. } => set(&mut signalling.reported_clear, element, true),
            Event::CrossingReportVoided { element } => set(&mut signalling.reported_clear, element, false),
            Event::RouteQueued(route) => signalling.queue.waiting.push(route.clone()),
            Event::QueuedRouteRemoved { index, .. } if *index < signalling.queue.waiting.len() => {
                signalling.queue.waiting.remove(*index);
                // The routes behind a dropped one were meant to follow it, so an emptied queue alone forgets its stop.
                if signalling.queue.waiting.is_empty() {
                    signalling.queue.stopped_for.clear();
                }
            }
            Event::QueueStopped { causes } => signalling.queue.stopped_for = causes.clone(),
            _ => {}
        }
    }
}

impl Route {
    fn apply(&mut self, change: &RouteChange) {
        match change {
            RouteChange::Approached => self.is_approached = true,
            RouteChange::Cleared { call_on_until } => (self.phase, self.call_on_until) = (Phase::Clear, *call_on_until),
            RouteChange::Stopped { causes } => (self.phase, self.dropped_for) = (Phase::Stopped, causes.clone()),
            RouteChange::Renewed { excused } => {
                (self.phase, self.excused, self.dropped_for) = (Phase::Setting, excused.clone(), Vec::new())
            }
            RouteChange::Entered { element } => {
                self.entered.push(element.clone());
                (self.phase, self.release, self.dropped_for) = (Phase::Used, None, Vec::new());
            }
            RouteChange::ReleaseStarted(release) => {
                (self.release, self.dropped_for) = (Some(*release), Vec::new());
                if self.phase != Phase::Used {
                    self.phase = Phase::Stopped;
                }
            }
            RouteChange::Released { elements } => self.locked.retain(|step| !elements.contains(step)),
        }
    }
}
