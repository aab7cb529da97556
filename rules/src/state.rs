//! The state of a line: a fold of its journal.

use std::collections::{BTreeMap, BTreeSet};

use jiff::{Timestamp, civil::Date};
use serde::{Deserialize, Serialize};

use crate::{
    CLOSURE_HOLDER, ElementId, Holds, Name, PlaceId, TrainNumber,
    alarm::Alarm,
    arrival::RevocableArrival,
    call::WaitingCall,
    closure::{Closure, PlannedClosure},
    crossing::CrossingState,
    danger::Danger,
    duty::Duty,
    field::SentCommand,
    interlocking::Signalling,
    keys::KeyLocation,
    label::Label,
    line::{Line, Place, Track},
    order::Order,
    signal::SignalIndication,
    timetable::{
        Timetables,
        booking::{Booking, Progress},
    },
    train::Train,
};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct State {
    pub seq: u64,
    /// When the last entry was written.
    pub recorded_at: Option<Timestamp>,
    pub revision: Option<Revision>,
    /// The line files that admins have uploaded, by the first day of each.
    #[serde(default)]
    pub uploads: BTreeMap<Date, String>,
    pub counters: Counters,
    pub duty: Option<Duty>,
    pub trains: BTreeMap<TrainNumber, Train>,
    /// The trains that hold each section and track, first comer first.
    /// More than one means an entry by order, a shared closure, or an alarm.
    pub holds: BTreeMap<ElementId, Vec<TrainNumber>>,
    /// Tracks with stabled vehicles, and the trains that left them.
    pub stabled: BTreeMap<ElementId, TrainNumber>,
    pub revocable_arrivals: BTreeMap<TrainNumber, RevocableArrival>,
    pub calls: BTreeMap<TrainNumber, WaitingCall>,
    /// What simulated callers say is faulty.
    pub called_faults: BTreeSet<ElementId>,
    /// The orders that still have something to say.
    pub orders: BTreeMap<u32, Order>,
    pub closures: BTreeMap<ElementId, Closure>,
    pub planned_closures: BTreeMap<u32, PlannedClosure>,
    /// Key sets that have moved since the line began.
    pub keys: BTreeMap<Name, KeyLocation>,
    pub labels: BTreeMap<u32, Label>,
    pub crossings: BTreeMap<ElementId, CrossingState>,
    pub signals: BTreeMap<ElementId, SignalIndication>,
    pub lighting: BTreeMap<PlaceId, bool>,
    pub supervised_by_hand: BTreeSet<ElementId>,
    pub reported_faults: BTreeSet<ElementId>,
    pub sent_commands: BTreeMap<ElementId, SentCommand>,
    /// Covering signals that the desk has asked to clear and that have not dropped since.
    pub cleared_from_desk: BTreeSet<ElementId>,
    pub alarms: BTreeMap<u32, Alarm>,
    pub danger: Option<Danger>,
    pub signalling: Signalling,
    pub timetables: Timetables,
    /// Of the trains on the line.
    pub bookings: BTreeMap<TrainNumber, Booking>,
    /// Of the booked runs of the last day that have left a place.
    pub progress: Vec<Progress>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Revision {
    pub valid_from: Date,
    /// The SHA-256 of the line file.
    pub file: String,
}

/// The last number used in each series.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Counters {
    pub consent: u32,
    pub pmd: u32,
    pub order: u32,
    pub label: u32,
    pub alarm: u32,
    pub closure_plan: u32,
    pub route: u32,
}

impl State {
    pub fn trains_holding(&self, element: &ElementId) -> &[TrainNumber] {
        self.holds.get(element).map_or(&[], Vec::as_slice)
    }

    /// In the order in which they took it.
    pub(crate) fn holders<'a>(&'a self, element: &ElementId) -> impl Iterator<Item = &'a Train> + use<'a> {
        self.trains_holding(element).iter().filter_map(|number| self.trains.get(number))
    }

    pub fn held_by<'a>(&'a self, train: &'a TrainNumber) -> impl Iterator<Item = &'a ElementId> {
        self.holds.iter().filter(|(_, trains)| trains.contains(train)).map(|(element, _)| element)
    }

    pub fn track_held_in<'a>(&self, place: &'a Place, train: &TrainNumber) -> Option<&'a Track> {
        place.tracks.iter().find(|track| self.trains_holding(&place.track_element(track)).contains(train))
    }

    /// A train's number, or `closure`.
    pub fn holder(&self, element: &ElementId) -> Option<&str> {
        if self.closures.contains_key(element) {
            return Some(CLOSURE_HOLDER);
        }
        self.trains_holding(element).first().or_else(|| self.stabled.get(element)).map(TrainNumber::as_str)
    }

    /// The change after which `train` holds exactly `wanted`.
    pub(crate) fn holds_to_become(&self, train: &TrainNumber, wanted: impl IntoIterator<Item = ElementId>) -> Holds {
        let wanted: Vec<_> = wanted.into_iter().collect();
        let freed = self.held_by(train).filter(|held| !wanted.contains(held)).cloned().collect();
        Holds { freed, ..self.holds_to_add(train, wanted) }
    }

    pub(crate) fn holds_to_add(&self, train: &TrainNumber, more: impl IntoIterator<Item = ElementId>) -> Holds {
        let mut taken = Vec::new();
        for element in more {
            if !self.trains_holding(&element).contains(train) && !taken.contains(&element) {
                taken.push(element);
            }
        }
        Holds { taken, freed: Vec::new() }
    }

    /// The elements in use that `line` does not have. Such a revision must wait.
    pub fn missing_from(&self, line: &Line) -> Vec<ElementId> {
        let places = self.trains.values().flat_map(|train| {
            let ahead = train.consent.iter().flat_map(|consent| consent.entries.iter().map(|entry| &entry.at));
            ahead.chain([&train.at]).map(ElementId::place)
        });
        let others = self.holds.keys().chain(self.stabled.keys()).chain(self.closures.keys());
        let others = others.chain(&self.reported_faults).chain(self.labels.values().map(|label| &label.element));
        let routes = self.signalling.routes.values().flat_map(|route| route.locked.iter().chain([&route.plan.from]));
        places
            .chain(others.chain(routes).chain(&self.signalling.held).cloned())
            .filter(|element| line.element(element).is_none())
            .collect()
    }

    /// The trains that stand in a place, or that hold one of its tracks or have a consent into it.
    pub fn trains_in_or_bound_for<'a>(&'a self, place: &'a Place) -> impl Iterator<Item = &'a Train> {
        self.trains.values().filter(|train| {
            train.stands_at(&place.id)
                || train.is_bound_for(&place.id)
                || self.track_held_in(place, &train.number).is_some()
        })
    }
}
