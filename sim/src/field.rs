//! All the simulated equipment of a line, and the vehicles that run over it.

use std::collections::BTreeMap;

use dirigent_rules::{
    Direction, ElementId, Line, PlaceId, Position, State,
    field::{FieldAction, Indication},
};
use jiff::Timestamp;

use crate::{Fault, crossing::Automaton};

/// Shorter than the stretch on which a vehicle counts as on the road, so that none jumps a crossing.
const DETECTION_STEP_M: i32 = 5;

#[derive(Clone, Debug)]
pub(crate) struct Field {
    /// Only those with an indication at the desk: no other can be seen from it.
    crossings: Vec<Automaton>,
    lighting: BTreeMap<PlaceId, bool>,
    vehicles: BTreeMap<String, Position>,
}

impl Field {
    /// The field as the journal last saw it.
    pub fn resume(line: &Line, state: &State) -> Self {
        let supervised = line.lit_crossings().filter(|(crossing, _)| crossing.is_supervised_at_desk());
        let mut crossings: Vec<_> = supervised.map(|(crossing, pzs)| Automaton::new(line, crossing, pzs)).collect();
        for crossing in &mut crossings {
            if let Some(last) = state.crossings.get(&crossing.element) {
                crossing.resume(last.indication, last.warning_since);
            }
            for (signal, _) in state.signals.iter().filter(|(_, indication)| indication.failed) {
                crossing.set_fault(signal, Fault::Failed);
            }
        }
        let lit = line.places.iter().filter(|place| place.remote_lighting);
        let lighting = lit.map(|place| (place.id.clone(), state.lighting.get(&place.id) == Some(&true))).collect();
        Self { crossings, lighting, vehicles: BTreeMap::new() }
    }

    pub fn moved_to(&self, line: &Line, state: &State) -> Self {
        Self { vehicles: self.vehicles.clone(), ..Self::resume(line, state) }
    }

    /// Returns whether the element is simulated.
    pub fn set_fault(&mut self, element: &ElementId, fault: Fault) -> bool {
        self.crossings.iter_mut().any(|crossing| crossing.set_fault(element, fault))
    }

    pub fn command(&mut self, element: &ElementId, action: FieldAction, now: Timestamp) {
        for crossing in &mut self.crossings {
            crossing.command(element, action, now);
        }
        if let Some((_, on)) = self.lighting.iter_mut().find(|(place, _)| ElementId::place(place) == *element) {
            *on = action == FieldAction::LightsOn;
        }
    }

    /// A driver presses a covering signal's button. Returns whether the train has to wait for it.
    pub fn press(&mut self, signal: &ElementId, now: Timestamp) -> bool {
        self.crossings.iter_mut().any(|crossing| crossing.press(signal, now))
    }

    pub fn vehicle_count(&self) -> usize {
        self.vehicles.len()
    }

    pub fn position_of(&self, vehicle: &str) -> Option<Position> {
        self.vehicles.get(vehicle).copied()
    }

    /// Puts a new vehicle down, or moves a known one a few metres toward `to`. Returns whether it is there.
    pub fn nudge(&mut self, vehicle: &str, to: Position, now: Timestamp) -> bool {
        let next = self
            .position_of(vehicle)
            .map_or(to, |from| from.shifted(Direction::between(from, to), from.distance_m(to).min(DETECTION_STEP_M)));
        self.vehicles.insert(vehicle.to_owned(), next);
        for crossing in &mut self.crossings {
            crossing.detect(vehicle, Some(next), now);
        }
        next == to
    }

    pub fn run(&mut self, vehicle: &str, to: Position, now: Timestamp) {
        while !self.nudge(vehicle, to, now) {}
    }

    pub fn remove(&mut self, vehicle: &str, now: Timestamp) {
        self.vehicles.remove(vehicle);
        for crossing in &mut self.crossings {
            crossing.detect(vehicle, None, now);
        }
    }

    pub fn next_timer(&self, now: Timestamp) -> Option<Timestamp> {
        self.crossings.iter().flat_map(Automaton::timers).filter(|timer| *timer > now).min()
    }

    /// Lets the relays settle, and reads everything.
    pub fn read(&mut self, now: Timestamp) -> Vec<Indication> {
        let mut indications = Vec::new();
        for crossing in &mut self.crossings {
            crossing.settle(now);
            indications.push(Indication::Crossing(crossing.element.clone(), crossing.indication(now)));
            indications
                .extend(crossing.signal_indications(now).map(|(signal, shown)| Indication::Signal(signal, shown)));
        }
        indications.extend(self.lighting.iter().map(|(place, on)| Indication::Lighting(place.clone(), Some(*on))));
        indications
    }
}
