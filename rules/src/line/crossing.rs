//! Level crossings, and the signals on the line.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Note;
use crate::{CrossingAction, Direction, ElementId, Name, PlaceId, Position};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Crossing {
    pub position_m: Position,
    /// The class and number of the road.
    pub road: String,
    /// Where the regulation lists it, if not in the line's article on the track plan.
    pub article: Option<String>,
    /// A hand-worked barrier, kept locked (PZM).
    #[serde(default)]
    pub locked_barrier: bool,
    /// The warning lights. With none, the crossing has a cross sign only.
    pub pzs: Option<Pzs>,
    pub note: Option<Note>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Pzs {
    /// Such as `3ZBI`; Z means barriers.
    #[serde(rename = "type")]
    pub class: String,
    pub supervision: Supervision,
    pub article: String,
    /// What the desk can tell it to do.
    #[serde(default)]
    pub commands: Vec<CrossingAction>,
    /// The lower and upper end of the control zone.
    pub control_m: [Position; 2],
    #[serde(default = "default_pre_ringing_s")]
    pub pre_ringing_s: u32,
    /// How long a train may stay in the far approach before the warning starts again.
    #[serde(default = "default_annulment_limit_s")]
    pub annulment_limit_s: u32,
    /// It counts axles, and a miscount keeps it warning.
    #[serde(default)]
    pub axle_counters: bool,
    /// Traffic quiet lights the same lamp as a failure.
    #[serde(default)]
    pub quiet_shows_failed: bool,
    /// The approach whose warning a driver can switch off for shunting (VP), by the direction toward the crossing.
    pub shunting_cut_out: Option<Direction>,
    /// Routes close it, as they do those in and next to a signalled station.
    #[serde(default)]
    pub closed_by_routes: bool,
    /// Its traffic quiet is switched only together with the rest of its section, from the součtová hláska.
    #[serde(default)]
    pub quiet_in_group: bool,
    #[serde(default)]
    pub turning: Vec<TurningRule>,
}

fn default_pre_ringing_s() -> u32 {
    30
}

fn default_annulment_limit_s() -> u32 {
    300
}

/// Who sees whether a crossing works.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Supervision {
    Desk,
    /// Another station's výpravčí.
    Station,
    /// Only drivers, by a přejezdník.
    Driver,
}

/// What it takes to turn back near a crossing, for a movement that set out in `direction`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TurningRule {
    pub direction: Direction,
    /// Turning up to here is free.
    pub free_to_m: Position,
    /// The whole movement must be past this for the crossing to work on the way back.
    pub clear_m: Position,
    /// Reaching `clear_m` is enough.
    #[serde(default)]
    pub reaching_suffices: bool,
    pub needs: TurningNeed,
    pub article: String,
    /// The regulation's figure is doubtful, and the dispatcher is told so.
    #[serde(default)]
    pub doubtful: bool,
    /// A movement that has run past `free_to_m` may not come back sooner than this.
    pub least_return_s: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum TurningNeed {
    /// Short of `clear_m`, an order that the crossing will not work.
    CautionOrder,
    /// Anywhere past `free_to_m`, a PvD3 to run on to `clear_m`.
    ClearToOrder,
    /// Short of `clear_m`, turning is forbidden.
    RunOn,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Signal {
    /// The place or halt that it belongs to.
    pub at: PlaceId,
    pub name: Name,
    pub kind: SignalKind,
    pub position_m: Position,
    /// The direction of the trains that it faces.
    pub direction: Direction,
    pub article: String,
    /// The crossing that it depends on.
    pub covers_m: Option<Position>,
    /// Whether the dispatcher can work it.
    #[serde(default)]
    pub remote: bool,
    /// Whether an approaching train clears it by itself.
    #[serde(default)]
    pub automatic: bool,
    /// Whether a driver's button gives it the shunt aspect.
    #[serde(default)]
    pub shunt_aspect: bool,
    /// After this the signal drops and the warning ends, if no train has come.
    pub time_limit_s: Option<u32>,
    /// Spring points that must lie in their preferred position.
    pub needs_points: Option<Name>,
    /// The track that an exit signal stands at.
    pub track: Option<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum SignalKind {
    Covering,
    Distant,
    /// Shows that spring points lie right.
    SpringPoints,
    /// A přejezdník.
    CrossingIndicator,
    Shunting,
    Entry,
    Exit,
}

impl Crossing {
    pub fn element(&self) -> ElementId {
        ElementId::crossing(self.position_m)
    }

    pub fn is_supervised_at_desk(&self) -> bool {
        self.pzs.as_ref().is_some_and(|pzs| pzs.supervision == Supervision::Desk)
    }
}

impl Pzs {
    pub fn has_barriers(&self) -> bool {
        self.class.contains('Z')
    }
}

impl Signal {
    /// Whether routes work it.
    pub fn is_interlocked(&self) -> bool {
        matches!(self.kind, SignalKind::Entry | SignalKind::Exit) || (self.kind == SignalKind::Shunting && self.remote)
    }

    /// Whether the desk sees its aspect.
    pub fn is_indicated(&self) -> bool {
        self.kind == SignalKind::Covering || self.is_interlocked()
    }

    pub fn element(&self) -> ElementId {
        ElementId::signal(&self.at, &self.name)
    }
}
