//! The equipment of a line, with no more detail than the desk can see. It has no clock: what moves stays moving until
//! it is told to settle.

use std::collections::{BTreeMap, BTreeSet};

use dirigent_rules::{
    ElementId, Line,
    crossing::{CrossingIndication, CrossingPosition, Health},
    field::{FieldAction, Indication},
    interlocking::{Detection, Occupancy},
    line::Lie,
    signal::{Aspect, SignalIndication},
};

#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub enum Fault {
    /// Points lose their end position, a counter shows occupied, and a signal or crossing says that it has failed.
    Failed,
    LinkDown,
    /// Its inputs cannot be believed, though it still obeys.
    Unreliable,
    /// Of a crossing.
    Annulled,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Switch {
    Reverse,
    HeldByRoute,
    ClosedByHand,
    EmergencyOpen,
    Quiet,
}

#[derive(Clone, Default, Hash)]
pub struct Field {
    switched_on: BTreeSet<(String, Switch)>,
    /// Points on their way, and crossings that have begun to close.
    moving: BTreeSet<String>,
    /// The signals that are not at stop.
    lit: BTreeMap<String, Aspect>,
    /// What each of two trains is on, rear first.
    pub trains: [Vec<&'static str>; 2],
    pub faults: BTreeMap<String, Fault>,
}

impl Field {
    /// A signal goes to stop when it fails or loses its link.
    pub fn fail(&mut self, element: &str, fault: Fault) {
        self.faults.insert(element.to_owned(), fault);
        self.lit.remove(element);
    }

    pub fn is_moving(&self) -> bool {
        !self.moving.is_empty()
    }

    /// Returns all that was moving.
    pub fn settle(&mut self) -> BTreeSet<String> {
        std::mem::take(&mut self.moving)
    }

    pub fn aspect(&self, signal: &str) -> Aspect {
        self.lit.get(signal).copied().unwrap_or(Aspect::Stop)
    }

    fn is_on(&self, element: &str, switch: Switch) -> bool {
        self.switched_on.iter().any(|own| own.1 == switch && own.0 == element)
    }

    /// None while they move.
    pub fn lie(&self, points: &str) -> Option<Lie> {
        let lie = if self.is_on(points, Switch::Reverse) { Lie::Reverse } else { Lie::Normal };
        (!self.moving.contains(points)).then_some(lie)
    }

    pub fn is_under_train(&self, element: &str) -> bool {
        self.trains.iter().any(|train| train.contains(&element))
    }

    fn switch(&mut self, element: &str, switch: Switch, is_on: bool) {
        let key = (element.to_owned(), switch);
        let has_changed = if is_on { self.switched_on.insert(key) } else { self.switched_on.remove(&key) };
        match switch {
            Switch::HeldByRoute if !is_on => _ = self.moving.remove(element),
            Switch::HeldByRoute | Switch::Reverse if has_changed => _ = self.moving.insert(element.to_owned()),
            _ => {}
        }
    }

    pub fn obey(&mut self, element: &str, action: FieldAction) {
        use FieldAction::*;
        match (action, self.faults.get(element)) {
            (_, Some(Fault::LinkDown)) => {}
            (ThrowNormal | ThrowReverse, _) => self.switch(element, Switch::Reverse, action == ThrowReverse),
            (HoldClosed | ReleaseHold, _) => self.switch(element, Switch::HeldByRoute, action == HoldClosed),
            (Close | CancelClose, _) => self.switch(element, Switch::ClosedByHand, action == Close),
            (EmergencyOpen | CancelEmergencyOpen, _) => {
                self.switch(element, Switch::EmergencyOpen, action == EmergencyOpen)
            }
            (QuietOn | QuietOff, _) => self.switch(element, Switch::Quiet, action == QuietOn),
            (StopSignal, _) => _ = self.lit.remove(element),
            (ShowProceed | ClearSignal, None) => _ = self.lit.insert(element.to_owned(), Aspect::Proceed),
            (ShowShunt, None) => _ = self.lit.insert(element.to_owned(), Aspect::Shunt),
            (ShowCallOn, None) => _ = self.lit.insert(element.to_owned(), Aspect::CallOn),
            _ => {}
        }
    }

    fn crossing(&self, element: &str, fault: Option<Fault>) -> CrossingIndication {
        let [held_by_route, closed_by_hand, emergency_open, quiet] =
            [Switch::HeldByRoute, Switch::ClosedByHand, Switch::EmergencyOpen, Switch::Quiet]
                .map(|own| self.is_on(element, own));
        let position = match (held_by_route || closed_by_hand) && !emergency_open && !quiet {
            false => CrossingPosition::Open,
            true if self.moving.contains(element) => CrossingPosition::Warning,
            true => CrossingPosition::Closed,
        };
        let health = if fault == Some(Fault::Failed) { Health::Failed } else { Health::Ok };
        let (annulment, unreliable) = (fault == Some(Fault::Annulled), false);
        CrossingIndication {
            position,
            health,
            closed_by_hand,
            emergency_open,
            quiet,
            annulment,
            held_by_route,
            unreliable,
        }
    }

    /// None for an element that has no indication at the desk.
    pub fn indication(&self, line: &Line, element: &str) -> Option<Indication> {
        let unknown = Indication::unknown(line.element(&element.parse::<ElementId>().ok()?)?)?;
        let fault = self.faults.get(element).copied();
        let failed = fault == Some(Fault::Failed);
        Some(match unknown {
            _ if fault == Some(Fault::LinkDown) => unknown,
            _ if fault == Some(Fault::Unreliable) => unknown.into_unreliable(),
            Indication::Crossing(id, _) => Indication::Crossing(id, self.crossing(element, fault)),
            Indication::Signal(id, _) => {
                Indication::Signal(id, SignalIndication { aspect: self.aspect(element), clearing: false, failed })
            }
            Indication::Lighting(place, _) => Indication::Lighting(place, Some(false)),
            Indication::Detection(id, _) => {
                let is_points = element.starts_with("points.");
                let is_occupied = self.is_under_train(element) || (failed && !is_points);
                let occupancy = if is_occupied { Occupancy::Occupied } else { Occupancy::Free };
                Indication::Detection(
                    id,
                    Detection { occupancy, lie: self.lie(element).filter(|_| is_points && !failed) },
                )
            }
        })
    }
}
