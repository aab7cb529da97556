//! Places and what lies in them.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Note, StationPhrases};
use crate::{Direction, ElementId, Name, PlaceId, Position};

/// How far a staffed station is taken to reach where its entry signal's km is not given.
const STATION_REACH_M: i32 = 300;

/// A dopravna: where sections end.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Place {
    pub id: PlaceId,
    pub name: String,
    /// Shown where the full name is too long.
    pub short_name: Option<String>,
    /// The abbreviation for the books, where it differs from `id`.
    pub abbreviation: Option<String>,
    pub forms: CaseForms,
    pub sr70: Option<String>,
    pub kind: PlaceKind,
    pub position_m: Position,
    #[serde(default)]
    pub boundary: Boundary,
    pub article: String,
    /// Whether trains may meet, overtake and catch up here.
    #[serde(default = "super::yes")]
    pub meets: bool,
    pub entry_tracks: Option<EntryTracks>,
    /// Directions in which a consent may not pass this place.
    #[serde(default)]
    pub reporting_required: Vec<Direction>,
    #[serde(default)]
    pub remote_lighting: bool,
    pub call_sign: Option<String>,
    pub replacement_bus: Option<Note>,
    #[serde(default)]
    pub equipment: Vec<Note>,
    #[serde(default)]
    pub shunting: ShuntingRules,
    pub branch: Option<Branch>,
    pub foreign_entry: Option<ForeignEntry>,
    /// Present for a station that is called in another language; such a station has a book of its own.
    pub phrases: Option<StationPhrases>,
    #[serde(default)]
    pub tracks: Vec<Track>,
    #[serde(default)]
    pub points: Vec<Points>,
    #[serde(default)]
    pub derailers: Vec<Points>,
}

/// The name in the Czech cases that phrases need, each with its preposition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct CaseForms {
    pub from: String,
    pub to: String,
    pub at: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum PlaceKind {
    /// Unstaffed: the dispatcher allots its tracks.
    D3,
    /// Staffed: its výpravčí must accept each train.
    Adjacent,
    /// Staffed by the dispatcher.
    Dispatching,
    /// Worked by the dispatcher through its interlocking.
    Signalled,
}

/// The boundary boards of a place, or the entry signals of a station.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Boundary {
    pub low_m: Option<Position>,
    pub high_m: Option<Position>,
}

/// The track that the points normally lead to, by the train's direction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct EntryTracks {
    pub up: Name,
    pub down: Name,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ShuntingRules {
    /// Places that may not be shunted at the same time as this one.
    #[serde(default)]
    pub excludes: Vec<PlaceId>,
    /// The longest train that may shunt here.
    pub max_length_m: Option<u32>,
    /// Gradients and other cautions, shown with the consent.
    #[serde(default)]
    pub notes: Vec<Note>,
}

/// Another line, by which trains join or leave.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Branch {
    pub name: String,
    /// The boundary board, in the branch's own kilometrage.
    pub boundary_m: Option<Position>,
    pub article: String,
}

/// The only track, wholly free, that a foreign driver coming `from` a station may enter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ForeignEntry {
    pub from: PlaceId,
    pub track: Name,
    pub article: String,
    /// Shown with a foreign driver's consent into or out of the place.
    pub note: Option<Note>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Track {
    pub name: Name,
    pub kind: TrackKind,
    pub length_m: Option<u32>,
    /// The points or derailer at the lower-km end. With none, a side track ends there at a buffer stop.
    pub low_end: Option<Name>,
    pub high_end: Option<Name>,
    /// Points and derailers to unlock when this is not the normal entry track.
    #[serde(default)]
    pub unlock: Vec<Name>,
    /// A goods track that may take a meet with no order.
    #[serde(default)]
    pub for_meets: bool,
    pub platform_m: Option<u32>,
    pub note: Option<Note>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum TrackKind {
    Running,
    Goods,
    Stub,
}

/// A set of points, or a derailer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Points {
    pub name: Name,
    /// The track that the points normally lead to, or that the derailer lies on.
    pub normal_track: Option<Name>,
    pub lock: Lock,
    /// The points or derailer that the lock depends on.
    pub locked_with: Option<Name>,
    /// The key of a set that opens the lock, or starts its chain.
    pub key: Option<String>,
    #[serde(default)]
    pub key_types: Vec<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub motor: Option<super::Motor>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Lock {
    None,
    Simple,
    BothWays,
    Control,
    Spring,
    /// By its point machine.
    Motor,
}

/// A zastávka: trains call here, but no section ends.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Halt {
    pub id: PlaceId,
    pub name: String,
    pub short_name: Option<String>,
    pub sr70: Option<String>,
    pub position_m: Position,
    /// None for a halt that is newer than the regulation.
    pub article: Option<String>,
    pub platform_m: Option<u32>,
    pub call_sign: Option<String>,
    pub replacement_bus: Option<Note>,
}

/// A vlečka that leaves the open line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Siding {
    pub id: PlaceId,
    pub name: String,
    pub position_m: Position,
    pub article: String,
    #[serde(default = "super::yes")]
    pub in_use: bool,
    /// The key, from the line's key sets, that a PMD must hold; with none, any set opens it.
    pub key: Option<Name>,
    /// A crossing that the siding's own procedure works, so that turning here needs no order about it.
    pub works_crossing_m: Option<Position>,
    #[serde(default)]
    pub notes: Vec<Note>,
    #[serde(default)]
    pub points: Vec<Points>,
}

impl Place {
    pub fn element(&self) -> ElementId {
        ElementId::place(&self.id)
    }

    pub fn short_name(&self) -> &str {
        self.short_name.as_deref().unwrap_or(&self.name)
    }

    /// How many trains it takes with no order.
    pub fn capacity(&self) -> usize {
        if self.tracks.is_empty() {
            usize::MAX
        } else {
            self.tracks.iter().filter(|track| !track.needs_order()).count()
        }
    }

    /// Whether somebody other than the drivers works its points: any place but a D3 one.
    pub fn is_staffed(&self) -> bool {
        self.kind != PlaceKind::D3
    }

    /// Where one who leaves in `direction` reaches the open line.
    pub fn edge(&self, direction: Direction) -> Position {
        let given = direction.pick(self.boundary.high_m, self.boundary.low_m);
        given.unwrap_or_else(|| self.position_m.shifted(direction, STATION_REACH_M))
    }

    pub fn contains(&self, position: Position) -> bool {
        position.is_between(self.edge(Direction::Down), self.edge(Direction::Up))
    }

    pub fn track(&self, name: &Name) -> Option<&Track> {
        self.tracks.iter().find(|track| track.name == *name)
    }

    pub fn track_element(&self, track: &Track) -> ElementId {
        ElementId::track(&self.id, &track.name)
    }

    pub fn entry_track(&self, direction: Direction) -> Option<&Track> {
        self.entry_tracks.as_ref().and_then(|tracks| self.track(direction.pick(&tracks.up, &tracks.down)))
    }

    /// Points or a derailer.
    pub fn lock(&self, name: &Name) -> Option<&Points> {
        self.points.iter().chain(&self.derailers).find(|points| points.name == *name)
    }

    /// What a driver must unlock to enter `track` in `direction` and leave it again.
    pub fn locks_for(&self, track: &Track, direction: Direction) -> Vec<&Points> {
        if self.entry_track(direction).is_some_and(|normal| normal.name == track.name) {
            return Vec::new();
        }
        track.unlock.iter().filter_map(|name| self.lock(name)).collect()
    }
}

impl Track {
    pub fn needs_order(&self) -> bool {
        self.kind != TrackKind::Running && !self.for_meets
    }

    /// Whether a train can run in at one end and out at the other.
    pub fn is_through(&self) -> bool {
        self.kind == TrackKind::Running || (self.low_end.is_some() && self.high_end.is_some())
    }
}

impl Halt {
    pub fn short_name(&self) -> &str {
        self.short_name.as_deref().unwrap_or(&self.name)
    }
}
