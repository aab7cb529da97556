//! A signalled station's points, signals and axle counters. They only obey and report: the logic is in the rules.

use std::collections::BTreeMap;

use dirigent_rules::{
    Direction, ElementId, Name, Position, State,
    field::{FieldAction, Indication},
    interlocking::{Detection, Occupancy},
    line::{Lie, Span, Station},
    signal::{Aspect, SignalIndication},
};
use jiff::{SignedDuration, Timestamp};

use crate::{Fault, crossing::VEHICLE_REACH_M};

const THROWING_TIME: SignedDuration = SignedDuration::from_secs(4);

/// The way from one neighbour to the other over one track.
#[derive(Clone, Debug)]
struct Lane {
    track: Name,
    spans: Vec<Span>,
    /// By side, as in [`Direction::BOTH`]; none where the track has no points.
    ways: [Option<Vec<(ElementId, Lie)>>; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Yard {
    lanes: Vec<Lane>,
    middle: Position,
    /// The first points of each side.
    toes: [Position; 2],
    /// The zones of each section, which fail together with it.
    sections: BTreeMap<ElementId, Vec<ElementId>>,
    /// Where each lies or is going, and when it gets there.
    points: BTreeMap<ElementId, (Lie, Timestamp)>,
    aspects: BTreeMap<ElementId, Aspect>,
    faults: BTreeMap<ElementId, Fault>,
    /// With its lane.
    vehicles: BTreeMap<String, (Position, usize)>,
}

impl Yard {
    /// As the journal last saw it. Its vehicles are gone, as all simulated ones are after a restart.
    pub fn resume(station: Station<'_>, state: &State) -> Self {
        let lanes = station.place.tracks.iter().map(|track| Lane {
            track: track.name.clone(),
            spans: station.lane(track),
            ways: Direction::BOTH.map(|side| {
                Some(
                    station
                        .way(side, &track.name)?
                        .into_iter()
                        .map(|(points, lie)| (station.points_element(points), lie))
                        .collect(),
                )
            }),
        });
        let lie = |element: &ElementId| state.signalling.detection(element).lie.unwrap_or(Lie::Normal);
        let points = station.motors().map(|(points, _)| station.points_element(points));
        let aspect = |element: &ElementId| {
            Some(state.signal_indication(element).aspect).filter(|shown| *shown != Aspect::Unknown)
        };
        let zones = |side| {
            Some((
                station.section(side)?.element(),
                station.line_zones(side).into_iter().map(|zone| zone.element).collect(),
            ))
        };
        Self {
            lanes: lanes.collect(),
            middle: station.place.position_m,
            toes: Direction::BOTH
                .map(|side| station.first_points(side).map_or(station.place.position_m, |(_, motor)| motor.position_m)),
            sections: Direction::BOTH.into_iter().filter_map(zones).collect(),
            points: points.map(|element| (element.clone(), (lie(&element), Timestamp::MIN))).collect(),
            aspects: station
                .signals()
                .map(|signal| (signal.element(), aspect(&signal.element()).unwrap_or(Aspect::Stop)))
                .collect(),
            faults: BTreeMap::new(),
            vehicles: BTreeMap::new(),
        }
    }

    pub fn keep_vehicles_of(&mut self, before: &Self) {
        let kept = before.vehicles.iter().filter(|(_, (_, lane))| *lane < self.lanes.len());
        self.vehicles = kept.map(|(name, whereabouts)| (name.clone(), *whereabouts)).collect();
    }

    fn fault(&self, element: &ElementId) -> Fault {
        self.faults.get(element).copied().unwrap_or(Fault::None)
    }

    /// Failed points lose their end position, a failed counter shows occupied, and a section loses all its detection.
    pub fn set_fault(&mut self, element: &ElementId, fault: Fault) -> bool {
        let is_own = self.aspects.contains_key(element)
            || self.lanes.iter().flat_map(|lane| &lane.spans).any(|span| span.element == *element);
        match (fault, self.sections.get(element)) {
            (Fault::Emergency | Fault::DeadTreadle | Fault::Miscount, _) => return false,
            (_, Some(zones)) => {
                let lost = if fault == Fault::None { fault } else { Fault::LinkDown };
                self.faults.extend(zones.iter().map(|zone| (zone.clone(), lost)));
            }
            _ if is_own => _ = self.faults.insert(element.clone(), fault),
            _ => return false,
        }
        self.aspects
            .get_mut(element)
            .filter(|_| fault == Fault::Failed)
            .into_iter()
            .for_each(|aspect| *aspect = Aspect::Stop);
        true
    }

    pub fn command(&mut self, element: &ElementId, action: FieldAction, now: Timestamp) {
        let fault = self.fault(element);
        match (self.points.get_mut(element), self.aspects.get_mut(element), action) {
            _ if fault == Fault::LinkDown => {}
            (Some(points), _, FieldAction::ThrowNormal | FieldAction::ThrowReverse) => {
                let lie = if action == FieldAction::ThrowNormal { Lie::Normal } else { Lie::Reverse };
                if points.0 != lie {
                    *points = (lie, now.checked_add(THROWING_TIME).unwrap_or(now));
                }
            }
            (_, Some(aspect), FieldAction::StopSignal) => *aspect = Aspect::Stop,
            _ if fault == Fault::Failed => {}
            (_, Some(aspect), FieldAction::ShowProceed) => *aspect = Aspect::Proceed,
            (_, Some(aspect), FieldAction::ShowShunt) => *aspect = Aspect::Shunt,
            (_, Some(aspect), FieldAction::ShowCallOn) => *aspect = Aspect::CallOn,
            _ => {}
        }
    }

    /// A vehicle keeps its lane between the first points of the two sides, and outside them takes the one that they lie for.
    pub fn detect(&mut self, vehicle: &str, middle: Option<Position>) {
        let Some(middle) = middle else {
            self.vehicles.remove(vehicle);
            return;
        };
        let side = usize::from(Direction::between(self.middle, middle) == Direction::Down);
        let lies_right = |way: &Vec<(ElementId, Lie)>| {
            way.iter().all(|(points, lie)| self.points.get(points).is_some_and(|(own, _)| own == lie))
        };
        let set = self.lanes.iter().position(|lane| lane.ways[side].as_ref().is_some_and(lies_right));
        let kept =
            self.vehicles.get(vehicle).filter(|_| middle.is_between(self.toes[0], self.toes[1])).map(|(_, lane)| *lane);
        self.vehicles.insert(vehicle.to_owned(), (middle, kept.or(set).unwrap_or(0)));
    }

    pub fn put(&mut self, vehicle: &str, track: &Name, middle: Position) {
        let lane = self.lanes.iter().position(|lane| lane.track == *track);
        self.vehicles.extend(lane.map(|lane| (vehicle.to_owned(), (middle, lane))));
    }

    pub fn track_of(&self, vehicle: &str) -> Option<&Name> {
        Some(&self.lanes.get(self.vehicles.get(vehicle)?.1)?.track)
    }

    pub fn timers(&self) -> impl Iterator<Item = Timestamp> {
        self.points.values().map(|(_, arrives_at)| *arrives_at)
    }

    pub fn signals(&self) -> impl Iterator<Item = (&ElementId, SignalIndication)> {
        self.aspects.iter().map(|(element, aspect)| match self.fault(element) {
            Fault::LinkDown => (element, SignalIndication::default()),
            fault => (element, SignalIndication { aspect: *aspect, clearing: false, failed: fault == Fault::Failed }),
        })
    }

    pub fn aspect(&self, signal: &ElementId) -> Option<Aspect> {
        self.aspects.get(signal).copied()
    }

    pub fn detection(&self, now: Timestamp) -> BTreeMap<&ElementId, Detection> {
        let mut all = BTreeMap::new();
        for (index, span) in
            self.lanes.iter().enumerate().flat_map(|(index, lane)| lane.spans.iter().map(move |span| (index, span)))
        {
            let (fault, points) = (self.fault(&span.element), self.points.get(&span.element));
            let lie = points.filter(|(_, arrives_at)| *arrives_at <= now && fault == Fault::None).map(|(lie, _)| *lie);
            let reach = [
                span.ends[0].shifted(Direction::Down, VEHICLE_REACH_M),
                span.ends[1].shifted(Direction::Up, VEHICLE_REACH_M),
            ];
            let is_on_it =
                self.vehicles.values().any(|(middle, lane)| *lane == index && middle.is_between(reach[0], reach[1]));
            let shown = all.entry(&span.element).or_insert(Detection { occupancy: Occupancy::Free, lie });
            if fault == Fault::LinkDown {
                shown.occupancy = Occupancy::Unknown;
            } else if is_on_it || (fault == Fault::Failed && points.is_none()) {
                shown.occupancy = Occupancy::Occupied;
            }
        }
        all
    }

    pub fn read(&self, now: Timestamp) -> impl Iterator<Item = Indication> {
        let detection =
            self.detection(now).into_iter().map(|(element, shown)| Indication::Detection(element.clone(), shown));
        detection.chain(self.signals().map(|(element, shown)| Indication::Signal(element.clone(), shown)))
    }
}
