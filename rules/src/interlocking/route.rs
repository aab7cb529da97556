//! Routes: those that the track plan allows, which are the locking table, and those that are set.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Direction, ElementId, Finding, Position,
    field::FieldAction,
    line::{Lie, Signal, SignalKind, Span, Station, Track},
    signal::Aspect,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum RouteKind {
    #[default]
    Train,
    Shunt,
    /// A train route whose conditions are not all met, with the call-on signal.
    Emergency,
}

impl RouteKind {
    pub fn aspect(self) -> Aspect {
        self.shown().0
    }

    pub(super) fn shown(self) -> (Aspect, FieldAction) {
        match self {
            Self::Train => (Aspect::Proceed, FieldAction::ShowProceed),
            Self::Shunt => (Aspect::Shunt, FieldAction::ShowShunt),
            Self::Emergency => (Aspect::CallOn, FieldAction::ShowCallOn),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PointsSetting {
    pub element: ElementId,
    pub lie: Lie,
}

/// One row of the locking table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct RoutePlan {
    pub from: ElementId,
    /// A track, or the next place. A shunting route toward a place ends in the záhlaví.
    pub to: ElementId,
    pub is_shunt: bool,
    pub direction: Direction,
    /// What lies in front of the signal.
    pub approach: ElementId,
    /// The zones, points and track that it locks, in running order.
    pub steps: Vec<ElementId>,
    pub points: Vec<PointsSetting>,
    /// The open line that a departure leads onto.
    pub section: Option<ElementId>,
    /// The crossings that it closes, each with the step whose release lets it open.
    pub closes: Vec<(ElementId, ElementId)>,
    /// The crossings on the open line that must be ready.
    pub proves: Vec<ElementId>,
}

impl RoutePlan {
    pub fn excludes(&self, other: &Self) -> bool {
        self.steps.iter().any(|step| other.steps.contains(step))
    }

    pub fn crossings(&self) -> impl Iterator<Item = &ElementId> {
        let closed = self.closes.iter().map(|(crossing, _)| crossing);
        closed.clone().filter(|crossing| !self.proves.contains(crossing)).chain(&self.proves)
    }
}

/// Every route of the station: entries, departures, and shunting in and out.
pub fn plans(station: Station<'_>) -> Vec<RoutePlan> {
    station.signals().flat_map(|signal| plans_from(station, signal)).collect()
}

pub(super) fn plans_from(station: Station<'_>, signal: &Signal) -> Vec<RoutePlan> {
    let tracks = station.place.tracks.iter().filter(|track| signal.track.as_ref().is_none_or(|own| *own == track.name));
    let kinds = [(false, signal.kind != SignalKind::Shunting), (true, signal.kind != SignalKind::Entry)];
    let of_track = |track| {
        let kinds = kinds.into_iter().filter(|(_, exists)| *exists);
        kinds.filter_map(move |(is_shunt, _)| plan(station, signal, track, is_shunt))
    };
    tracks.flat_map(of_track).collect()
}

fn plan(station: Station<'_>, signal: &Signal, track: &Track, is_shunt: bool) -> Option<RoutePlan> {
    let is_outward = signal.kind == SignalKind::Exit;
    let side = if is_outward { signal.direction } else { signal.direction.opposite() };
    let (way, section) = (station.way(side, &track.name)?, station.section(side)?);
    // From the open line inward. The signal stands between the first two of what is left.
    let outer = station.zones(side).into_iter().take(2).rev();
    let mut spans: Vec<_> = outer.chain(station.throat(side, &track.name)).chain(station.track_span(track)).collect();
    if signal.kind != SignalKind::Entry {
        spans.remove(0);
    }
    if is_outward {
        spans.reverse();
    }
    let (approach, steps) = spans.split_first()?;
    let is_departure = is_outward && !is_shunt;
    let step_at = |position: Position| steps.iter().find(|step| position.is_between(step.ends[0], step.ends[1]));
    let lit = || station.line.lit_crossings().filter(|(crossing, _)| crossing.is_supervised_at_desk());
    let is_ahead = |position: Position| is_departure && section.contains(position);
    let closes = lit().filter(|(_, pzs)| pzs.closed_by_routes).filter_map(|(crossing, _)| {
        let step = step_at(crossing.position_m).or(steps.last().filter(|_| is_ahead(crossing.position_m)))?;
        Some((crossing.element(), step.element.clone()))
    });
    let proves = lit().filter(|(crossing, _)| is_ahead(crossing.position_m)).map(|(crossing, _)| crossing.element());
    Some(RoutePlan {
        from: signal.element(),
        to: if is_outward { section.end(side).element() } else { station.place.track_element(track) },
        is_shunt,
        direction: signal.direction,
        approach: approach.element.clone(),
        steps: steps.iter().map(|Span { element, .. }| element.clone()).collect(),
        points: way
            .into_iter()
            .map(|(points, lie)| PointsSetting { element: station.points_element(points), lie })
            .collect(),
        section: is_departure.then(|| section.element()),
        closes: closes.collect(),
        proves: proves.collect(),
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Phase {
    /// Its points are moving or its crossings closing.
    Setting,
    Clear,
    /// Its signal is at stop and stays so until the dispatcher clears it again.
    Stopped,
    /// A movement has entered it.
    Used,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Release {
    pub at: Timestamp,
    pub is_emergency: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Route {
    pub number: u32,
    pub kind: RouteKind,
    pub plan: RoutePlan,
    pub phase: Phase,
    /// The steps that have not been released.
    pub locked: Vec<ElementId>,
    /// The steps that the movement has reached.
    pub entered: Vec<ElementId>,
    /// Its approach has been occupied or unknown since it was set.
    pub is_approached: bool,
    /// The unmet conditions that the dispatcher has confirmed.
    pub excused: Vec<Finding>,
    /// Why its signal went to stop by itself.
    pub dropped_for: Vec<Finding>,
    pub call_on_until: Option<Timestamp>,
    /// A cancellation or emergency release whose time is running.
    pub release: Option<Release>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum RouteChange {
    Approached,
    Cleared {
        call_on_until: Option<Timestamp>,
    },
    /// With no `causes`, by the dispatcher or by the call-on's time.
    Stopped {
        causes: Vec<Finding>,
    },
    Renewed {
        excused: Vec<Finding>,
    },
    /// It stops any timer that is running.
    Entered {
        element: ElementId,
    },
    ReleaseStarted(Release),
    /// The route ends with its last step.
    Released {
        elements: Vec<ElementId>,
    },
}
