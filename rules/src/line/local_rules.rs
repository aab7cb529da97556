//! The rules in which one line's regulation differs from another's.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Note;
use crate::{Name, PlaceId};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields, default)]
pub struct LocalRules {
    /// Whether a consent may ever pass a place.
    pub waivers: bool,
    /// Whether an order about a crossing ahead lifts a place's reporting duty.
    pub crossing_order_lifts_reporting: bool,
    /// The mark before an order's number.
    pub order_series: Option<String>,
    /// The speed, stops included, from which an arrival is expected.
    pub planning_speed_kmh: u32,
    /// How long after the expected arrival a train is overdue.
    pub overdue_after_s: u32,
    /// Cautions for shunting anywhere on the line.
    pub shunting_notes: Vec<Note>,
    /// What else a dispatcher should know of the line, shown above the places' cards.
    pub notes: Vec<Note>,
}

impl Default for LocalRules {
    fn default() -> Self {
        Self {
            waivers: true,
            crossing_order_lifts_reporting: false,
            order_series: None,
            planning_speed_kmh: 40,
            overdue_after_s: 600,
            shunting_notes: Vec::new(),
            notes: Vec::new(),
        }
    }
}

/// The article that a refusal cites, by subject.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Articles {
    pub stations: Option<String>,
    pub meets: Option<String>,
    pub sections: Option<String>,
    pub track_plan: Option<String>,
    pub keys: Option<String>,
    pub orders: Option<String>,
    pub reporting: Option<String>,
    pub stabling: Option<String>,
    pub entry_tracks: Option<String>,
    pub special_entries: Option<String>,
    pub long_trains: Option<String>,
    pub shunting: Option<String>,
    pub lighting: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields, default)]
pub struct LongTrainRules {
    /// A train above this length is long, marked or not.
    pub above_m: Option<u32>,
    /// Stretches that take one long train at a time.
    pub one_within: Vec<[PlaceId; 2]>,
    /// Stretches in which nothing may follow a long train until it has reached the end.
    pub none_following_within: Vec<[PlaceId; 2]>,
    /// The only unstaffed places where a long train may be met; with no list, all.
    pub meets_at: Option<Vec<PlaceId>>,
    pub overtaking_forbidden: bool,
    pub length_limits: Vec<LengthLimit>,
}

/// The longest train that may run `from` one place `to` another, in that direction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct LengthLimit {
    pub from: PlaceId,
    pub to: PlaceId,
    pub max_m: u32,
    /// The limit for a train that does not stop in between.
    pub non_stop_max_m: Option<u32>,
}

/// A class of vehicle that may use only some tracks of the places listed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct VehicleRule {
    pub class: String,
    pub article: String,
    pub tracks: BTreeMap<PlaceId, Vec<Name>>,
}

impl VehicleRule {
    /// Case and spacing do not make another class.
    pub fn is_for(&self, class: &str) -> bool {
        let plain = |text: &str| text.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
        plain(&self.class) == plain(class)
    }
}

/// A souprava hlavních klíčů, or a siding's own key.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct KeySet {
    pub name: Name,
    /// Where it is kept; none for a set whose home is on another line.
    pub home: Option<PlaceId>,
    #[serde(default)]
    pub spare: bool,
    pub note: Option<Note>,
}
