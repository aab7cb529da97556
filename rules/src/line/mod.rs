//! The line as its regulation describes it. A line is data: see `docs/line-files.md`.

mod amendment;
pub mod changes;
mod crossing;
mod element;
mod file;
mod kilometrage;
mod local_rules;
pub mod phrases;
mod place;
mod station;
mod validate;
mod validate_station;

pub use crossing::{Crossing, Pzs, Signal, SignalKind, Supervision, TurningNeed, TurningRule};
pub use element::{Element, Section};
pub use file::LineFile;
use jiff::{SignedDuration, Timestamp, civil::Date, tz::TimeZone};
pub use kilometrage::Stretch;
pub use local_rules::{Articles, KeySet, LengthLimit, LocalRules, LongTrainRules, VehicleRule};
pub use phrases::{Phrases, StationPhrases};
pub use place::*;
use serde::{Deserialize, Serialize};
pub use station::{Interlocking, Leg, Lie, Motor, Span, Station, Zone};
use utoipa::ToSchema;

use crate::{Direction, LineId, Name, PlaceId, Position};

/// One revision of a line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Line {
    pub id: LineId,
    pub name: String,
    /// The document that the articles refer to.
    pub regulation: String,
    /// The first day of this revision.
    pub valid_from: Date,
    #[serde(with = "jiff::fmt::serde::tz::required")]
    #[schema(value_type = String, example = "Europe/Prague")]
    pub time_zone: TimeZone,
    #[serde(default)]
    pub articles: Articles,
    #[serde(default)]
    pub rules: LocalRules,
    #[serde(default)]
    pub long_trains: LongTrainRules,
    #[serde(default)]
    pub phrases: Phrases,
    /// Only where the km on the posts are not the positions.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    pub kilometrage: Vec<Stretch>,
    /// By rising position.
    pub places: Vec<Place>,
    #[serde(default)]
    pub halts: Vec<Halt>,
    #[serde(default)]
    pub sidings: Vec<Siding>,
    #[serde(default)]
    pub signals: Vec<Signal>,
    #[serde(default)]
    pub crossings: Vec<Crossing>,
    #[serde(default)]
    pub key_sets: Vec<KeySet>,
    #[serde(default)]
    pub vehicles: Vec<VehicleRule>,
    /// Present where the line is a signalled station between its two neighbours.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interlocking: Option<Interlocking>,
}

/// A remark in both languages.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Note {
    pub cs: String,
    pub en: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub article: Option<String>,
}

fn yes() -> bool {
    true
}

impl Line {
    pub fn place(&self, id: &PlaceId) -> Option<&Place> {
        self.places.iter().find(|place| place.id == *id)
    }

    /// Of a place or halt.
    pub fn position_of(&self, id: &PlaceId) -> Option<Position> {
        let halt = || self.halts.iter().find(|halt| halt.id == *id).map(|halt| halt.position_m);
        self.place(id).map(|place| place.position_m).or_else(halt)
    }

    pub fn place_containing(&self, position: Position) -> Option<&Place> {
        self.places.iter().find(|place| place.contains(position))
    }

    /// The places after `place` in `direction`, nearest first.
    pub fn places_beyond<'a>(&'a self, place: &Place, direction: Direction) -> Vec<&'a Place> {
        let beyond = self.places.iter().filter(|other| other.position_m.is_beyond(place.position_m, direction));
        direction.pick(beyond.clone().collect(), beyond.rev().collect())
    }

    pub fn next_place(&self, place: &Place, direction: Direction) -> Option<&Place> {
        self.section_from(place, direction).map(|section| section.end(direction))
    }

    /// The places that a train enters on its way, `to` last.
    pub fn places_on_way(&self, from: &Place, to: &Place) -> Vec<&Place> {
        let mut places = self.places_beyond(from, Direction::between(from.position_m, to.position_m));
        places.retain(|place| place.position_m.is_between(from.position_m, to.position_m));
        places
    }

    pub fn sections(&self) -> impl Iterator<Item = Section<'_>> {
        self.places.iter().zip(self.places.iter().skip(1)).map(|(low, high)| Section { low, high })
    }

    pub fn section_from(&self, place: &Place, direction: Direction) -> Option<Section<'_>> {
        self.sections().find(|section| section.end(direction.opposite()).id == place.id)
    }

    /// The sections with any part between two positions, by rising km.
    pub fn sections_between(&self, one: Position, other: Position) -> impl Iterator<Item = Section<'_>> {
        let (low, high) = (one.min(other), one.max(other));
        self.sections()
            .filter(move |section| low < section.high.edge(Direction::Down) && section.low.edge(Direction::Up) < high)
    }

    pub fn crossing(&self, position: Position) -> Option<&Crossing> {
        self.crossings.iter().find(|crossing| crossing.position_m == position)
    }

    /// The crossings that have warning lights.
    pub fn lit_crossings(&self) -> impl Iterator<Item = (&Crossing, &Pzs)> {
        self.crossings.iter().filter_map(|crossing| Some((crossing, crossing.pzs.as_ref()?)))
    }

    pub fn covering_signals(&self) -> impl Iterator<Item = &Signal> {
        self.signals.iter().filter(|signal| signal.kind == SignalKind::Covering)
    }

    pub fn siding(&self, id: &PlaceId) -> Option<&Siding> {
        self.sidings.iter().find(|siding| siding.id == *id)
    }

    pub fn key_set(&self, name: &Name) -> Option<&KeySet> {
        self.key_sets.iter().find(|set| set.name == *name)
    }

    /// Whether `position` lies on the line or in one of its end stations.
    pub fn contains(&self, position: Position) -> bool {
        self.places
            .first()
            .zip(self.places.last())
            .is_some_and(|(first, last)| position.is_between(first.edge(Direction::Down), last.edge(Direction::Up)))
    }

    /// How long a train is expected to take over `distance_m`.
    pub fn running_time(&self, distance_m: i32) -> SignedDuration {
        SignedDuration::from_secs(i64::from(distance_m) * 36 / (i64::from(self.rules.planning_speed_kmh.max(1)) * 10))
    }

    pub fn date_at(&self, instant: Timestamp) -> Date {
        self.time_zone.to_datetime(instant).date()
    }
}
