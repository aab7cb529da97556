//! All the simulated equipment of a line, and the vehicles that run over it.

use std::collections::{BTreeMap, BTreeSet};

use dirigent_rules::{
    Direction, ElementId, Line, Name, PlaceId, Position, State,
    crossing::CrossingIndication,
    field::{FieldAction, Indication},
    interlocking::Detection,
    line::{SignalKind, Supervision},
    signal::{Aspect, SignalIndication},
};
use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{Button, Fault, crossing::Automaton, spring_points::SpringPoints, station::Yard};

/// Shorter than the stretch on which a vehicle counts as on the road, so that none jumps a crossing.
const DETECTION_STEP_M: i32 = 5;

#[derive(Clone, Debug)]
pub(crate) struct Field {
    crossings: Vec<Automaton>,
    spring_points: Vec<SpringPoints>,
    yard: Option<Yard>,
    lighting: BTreeMap<PlaceId, bool>,
    vehicles: BTreeMap<String, Position>,
    /// Failed crossings that only a driver can notice, and that one has run over.
    found_failed: BTreeSet<ElementId>,
}

/// What the field is really doing, including all that the desk cannot see.
#[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
pub struct FieldView {
    pub crossings: BTreeMap<ElementId, CrossingIndication>,
    /// For a přejezdník, `proceed` is "crossing closed"; for spring points, "lying right".
    pub signals: BTreeMap<ElementId, SignalIndication>,
    /// Of a signalled line's zones, tracks and points.
    pub detection: BTreeMap<ElementId, Detection>,
    pub vehicles: BTreeMap<String, Position>,
}

impl Field {
    /// The field as the journal last saw it.
    pub fn resume(line: &Line, state: &State) -> Self {
        let mut crossings: Vec<_> =
            line.lit_crossings().map(|(crossing, pzs)| Automaton::new(line, crossing, pzs)).collect();
        for crossing in &mut crossings {
            if let Some(last) = state.crossings.get(&crossing.element) {
                crossing.resume(last.indication, last.warning_since);
            }
        }
        let lit = line.places.iter().filter(|place| place.remote_lighting);
        let mut field = Self {
            crossings,
            spring_points: line.signals.iter().filter_map(SpringPoints::behind).collect(),
            yard: line.station().map(|station| Yard::resume(station, state)),
            lighting: lit.map(|place| (place.id.clone(), state.lighting.get(&place.id) == Some(&true))).collect(),
            vehicles: BTreeMap::new(),
            found_failed: state.called_faults.clone(),
        };
        let failed_signals = state.signals.iter().filter(|(_, indication)| indication.failed).map(|(signal, _)| signal);
        for element in failed_signals.chain(&state.called_faults) {
            field.set_fault(element, Fault::Failed);
        }
        field.spring_points.iter_mut().for_each(|points| points.is_found_faulty = points.has_failed);
        field
    }

    pub fn moved_to(&self, line: &Line, state: &State) -> Self {
        let mut moved = Self { vehicles: self.vehicles.clone(), ..Self::resume(line, state) };
        moved.yard.iter_mut().zip(&self.yard).for_each(|(yard, before)| yard.keep_vehicles_of(before));
        moved
    }

    /// Returns whether the element is simulated and can have such a fault.
    pub fn set_fault(&mut self, element: &ElementId, fault: Fault) -> bool {
        let is_own = |points: &&mut SpringPoints| {
            points.element == *element
                || (points.signal.kind == SignalKind::SpringPoints && points.signal.element() == *element)
        };
        match self.spring_points.iter_mut().find(is_own) {
            Some(points) if matches!(fault, Fault::None | Fault::Failed) => {
                points.has_failed = fault == Fault::Failed;
                points.is_found_faulty &= points.has_failed;
                true
            }
            Some(_) => false,
            None if self.yard.as_mut().is_some_and(|yard| yard.set_fault(element, fault)) => true,
            None => self.crossings.iter_mut().any(|crossing| crossing.set_fault(element, fault)),
        }
    }

    pub fn command(&mut self, element: &ElementId, action: FieldAction, now: Timestamp) {
        for crossing in &mut self.crossings {
            crossing.command(element, action, now);
        }
        self.yard.iter_mut().for_each(|yard| yard.command(element, action, now));
        if let Some((_, on)) = self.lighting.iter_mut().find(|(place, _)| ElementId::place(place) == *element) {
            *on = action == FieldAction::LightsOn;
        }
    }

    /// Returns whether the element has that button.
    pub fn press(&mut self, element: &ElementId, button: Button, now: Timestamp) -> bool {
        self.crossings.iter_mut().any(|crossing| crossing.press(element, button, now))
    }

    pub fn is_about_to_clear(&self, signal: &ElementId, now: Timestamp) -> bool {
        self.crossings.iter().any(|crossing| crossing.is_about_to_clear(signal, now))
    }

    /// A driver looks at the signal of spring points. Returns whether the points must be locked by hand.
    pub fn finds_points_dark(&mut self, signal: &ElementId) -> bool {
        let dark = self.spring_points.iter_mut().find(|points| points.has_failed && points.signal.element() == *signal);
        dark.map(|points| points.is_found_faulty = true).is_some()
    }

    pub fn aspect(&self, signal: &ElementId) -> Option<Aspect> {
        self.yard.as_ref()?.aspect(signal)
    }

    /// The track of a signalled station that the vehicle is on, or that the points lead it to.
    pub fn track_of(&self, vehicle: &str) -> Option<&Name> {
        self.yard.as_ref()?.track_of(vehicle)
    }

    pub fn put_on_track(&mut self, vehicle: &str, track: &Name, position: Position, now: Timestamp) {
        self.yard.iter_mut().for_each(|yard| yard.put(vehicle, track, position));
        self.run(vehicle, position, now);
    }

    pub fn vehicle_count(&self) -> usize {
        self.vehicles.len()
    }

    pub fn position_of(&self, vehicle: &str) -> Option<Position> {
        self.vehicles.get(vehicle).copied()
    }

    /// Puts a new vehicle down, or moves a known one a few metres toward `to`. Returns whether it is there.
    pub fn nudge(&mut self, vehicle: &str, to: Position, now: Timestamp) -> bool {
        let from = self.position_of(vehicle).unwrap_or(to);
        let next = from.shifted(Direction::between(from, to), from.distance_m(to).min(DETECTION_STEP_M));
        self.vehicles.insert(vehicle.to_owned(), next);
        self.yard.iter_mut().for_each(|yard| yard.detect(vehicle, Some(next)));
        self.spring_points.iter_mut().for_each(|points| points.detect(from, next, now));
        for crossing in &mut self.crossings {
            crossing.detect(vehicle, Some(next), now);
            if crossing.has_failed() && crossing.is_crossed() {
                self.found_failed.insert(crossing.element.clone());
            }
        }
        next == to
    }

    pub fn run(&mut self, vehicle: &str, to: Position, now: Timestamp) {
        while !self.nudge(vehicle, to, now) {}
    }

    pub fn remove(&mut self, vehicle: &str, now: Timestamp) {
        self.vehicles.remove(vehicle);
        self.yard.iter_mut().for_each(|yard| yard.detect(vehicle, None));
        for crossing in &mut self.crossings {
            crossing.detect(vehicle, None, now);
        }
    }

    pub fn next_timer(&self, now: Timestamp) -> Option<Timestamp> {
        let points =
            self.spring_points.iter().filter_map(SpringPoints::timer).chain(self.yard.iter().flat_map(Yard::timers));
        self.crossings.iter().flat_map(Automaton::timers).chain(points).filter(|timer| *timer > now).min()
    }

    /// Lets the relays settle, and reads all that is wired to the desk.
    pub fn read(&mut self, now: Timestamp) -> Vec<Indication> {
        let mut indications = Vec::new();
        for crossing in &mut self.crossings {
            crossing.follow_points(|wanted| {
                self.spring_points.iter().all(|points| points.element != *wanted || points.lie_right(now))
            });
            crossing.settle(now);
            if !crossing.has_failed() {
                self.found_failed.remove(&crossing.element);
            }
            if crossing.pzs.supervision == Supervision::Desk {
                indications.push(Indication::Crossing(crossing.element.clone(), crossing.indication(now)));
                let covering =
                    crossing.signal_indications(now).filter(|(signal, _)| signal.kind == SignalKind::Covering);
                indications.extend(covering.map(|(signal, shown)| Indication::Signal(signal.element(), shown)));
            }
        }
        indications.extend(self.lighting.iter().map(|(place, on)| Indication::Lighting(place.clone(), Some(*on))));
        indications.extend(self.yard.iter().flat_map(|yard| yard.read(now)));
        indications
    }

    /// The faults that reach the desk only by telephone: at once from a station, and from a driver who has met them.
    pub fn faults_to_call_in(&self) -> BTreeSet<&ElementId> {
        let is_known = |crossing: &&Automaton| match crossing.pzs.supervision {
            Supervision::Desk => false,
            Supervision::Station => crossing.has_failed(),
            Supervision::Driver => self.found_failed.contains(&crossing.element),
        };
        let points = self.spring_points.iter().filter(|points| points.is_found_faulty).map(|points| &points.element);
        self.crossings.iter().filter(is_known).map(|crossing| &crossing.element).chain(points).collect()
    }

    pub fn view(&self, now: Timestamp) -> FieldView {
        let of_crossings = self.crossings.iter().flat_map(|crossing| crossing.signal_indications(now));
        let of_points =
            self.spring_points.iter().filter(|points| points.signal.kind == SignalKind::SpringPoints).map(|points| {
                let aspect = if points.lie_right(now) { Aspect::Proceed } else { Aspect::Stop };
                (&points.signal, SignalIndication { aspect, clearing: false, failed: points.has_failed })
            });
        FieldView {
            crossings: self
                .crossings
                .iter()
                .map(|crossing| (crossing.element.clone(), crossing.indication(now)))
                .collect(),
            signals: of_crossings
                .chain(of_points)
                .map(|(signal, shown)| (signal.element(), shown))
                .chain(self.yard.iter().flat_map(Yard::signals).map(|(signal, shown)| (signal.clone(), shown)))
                .collect(),
            detection: self
                .yard
                .iter()
                .flat_map(|yard| yard.detection(now))
                .map(|(element, shown)| (element.clone(), shown))
                .collect(),
            vehicles: self.vehicles.clone(),
        }
    }
}
