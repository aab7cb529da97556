//! A signalled station: its detection zones, and the ways through its points.
//!
//! Each end of the station is a tree. The line comes to one set of points, and each leg leads to more points or a track.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Line, Place, PlaceKind, Points, Section, Signal, SignalKind, Track};
use crate::{Direction, ElementId, Name, Position};

/// The zone of a set of points starts this far before them.
const POINTS_LEAD_M: i32 = 15;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Interlocking {
    /// Cited by refusals of routes.
    pub article: String,
    /// Cited by refusals for the line's direction and block.
    pub block_article: String,
    /// How long a cancelled route stays locked if its approach was never occupied.
    pub cancel_unapproached_s: u32,
    pub cancel_train_s: u32,
    pub cancel_shunt_s: u32,
    pub emergency_release_s: u32,
    /// How long a call-on signal stays lit.
    pub call_on_s: u32,
    /// Shunting must end this long before a train is expected.
    pub shunting_margin_s: u32,
    /// The axle-counter zones of plain line, by rising km and with no gaps: the open line, and each záhlaví.
    /// Every track and set of points is a zone by itself.
    pub zones: Vec<Zone>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Zone {
    pub name: Name,
    pub ends_m: [Position; 2],
}

/// What a leg of points leads to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = PointsLeg)]
pub enum Leg {
    Track(Name),
    Points(Name),
}

/// Points that the interlocking throws.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Motor {
    pub position_m: Position,
    pub normal: Leg,
    pub reverse: Leg,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Lie {
    Normal,
    Reverse,
}

impl Motor {
    pub fn leg(&self, lie: Lie) -> &Leg {
        match lie {
            Lie::Normal => &self.normal,
            Lie::Reverse => &self.reverse,
        }
    }
}

/// A zone, a track or a set of points, with the stretch over which it detects.
#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    pub element: ElementId,
    pub ends: [Position; 2],
}

/// A `side` is an end of the station: `Up` is the one toward rising km.
#[derive(Clone, Copy)]
pub struct Station<'a> {
    pub line: &'a Line,
    pub place: &'a Place,
    pub plan: &'a Interlocking,
}

impl Line {
    pub fn station(&self) -> Option<Station<'_>> {
        let place = self.places.iter().find(|place| place.kind == PlaceKind::Signalled)?;
        Some(Station { line: self, place, plan: self.interlocking.as_ref()? })
    }
}

impl<'a> Station<'a> {
    pub fn side_of(self, position: Position) -> Direction {
        Direction::between(self.place.position_m, position)
    }

    pub fn section(self, side: Direction) -> Option<Section<'a>> {
        self.line.section_from(self.place, side)
    }

    pub fn side_of_section(self, section: &ElementId) -> Option<Direction> {
        Direction::BOTH.into_iter().find(|side| self.section(*side).is_some_and(|own| own.element() == *section))
    }

    pub fn signals(self) -> impl Iterator<Item = &'a Signal> {
        self.line.signals.iter().filter(|signal| signal.is_interlocked())
    }

    /// The entry or shunting signal that leads in from that side.
    pub fn inward_signal(self, kind: SignalKind, side: Direction) -> Option<&'a Signal> {
        self.signals().find(|signal| signal.kind == kind && signal.direction == side.opposite())
    }

    pub fn exit_signal(self, track: &Name, side: Direction) -> Option<&'a Signal> {
        self.signals().find(|signal| signal.track.as_ref() == Some(track) && signal.direction == side)
    }

    pub fn span(self, zone: &Zone) -> Span {
        Span { element: ElementId::zone(&self.place.id, &zone.name), ends: zone.ends_m }
    }

    /// From the station outward: the záhlaví, and then the open line.
    pub fn zones(self, side: Direction) -> Vec<Span> {
        let zones =
            self.plan.zones.iter().filter(|zone| self.side_of(zone.ends_m[0]) == side).map(|zone| self.span(zone));
        side.pick(zones.clone().collect(), zones.rev().collect())
    }

    pub fn head(self, side: Direction) -> Option<Span> {
        self.zones(side).into_iter().next()
    }

    pub fn line_zones(self, side: Direction) -> Vec<Span> {
        self.zones(side).into_iter().skip(1).collect()
    }

    pub fn motors(self) -> impl Iterator<Item = (&'a Points, &'a Motor)> {
        self.place.points.iter().filter_map(|points| Some((points, points.motor.as_ref()?)))
    }

    pub fn motor(self, name: &Name) -> Option<(&'a Points, &'a Motor)> {
        self.motors().find(|(points, _)| points.name == *name)
    }

    /// The points that the line comes to.
    pub fn first_points(self, side: Direction) -> Option<(&'a Points, &'a Motor)> {
        let own = self.motors().filter(|(_, motor)| self.side_of(motor.position_m) == side);
        own.max_by_key(|(_, motor)| motor.position_m.distance_m(self.place.position_m))
    }

    /// The points from the line to a track, and how they must lie; none if the track cannot be reached from that side.
    pub fn way(self, side: Direction, track: &Name) -> Option<Vec<(&'a Points, Lie)>> {
        self.way_from(self.first_points(side)?, track)
    }

    /// It ends, since a line file's legs must lead inward.
    fn way_from(self, (points, motor): (&'a Points, &'a Motor), track: &Name) -> Option<Vec<(&'a Points, Lie)>> {
        [Lie::Normal, Lie::Reverse].into_iter().find_map(|lie| {
            let rest = match motor.leg(lie) {
                Leg::Track(name) => (name == track).then(Vec::new)?,
                Leg::Points(name) => self.way_from(self.motor(name)?, track)?,
            };
            Some([vec![(points, lie)], rest].concat())
        })
    }

    pub fn points_element(self, points: &Points) -> ElementId {
        ElementId::points(&self.place.id, &points.name)
    }

    /// The zones of the points from the záhlaví to a track's exit signal.
    pub fn throat(self, side: Direction, track: &Name) -> Vec<Span> {
        let (way, signal) = (self.way(side, track).unwrap_or_default(), self.exit_signal(track, side));
        let start = self.head(side).map(|head| side.pick(head.ends[0], head.ends[1]));
        let inner = way
            .iter()
            .skip(1)
            .filter_map(|(points, _)| Some(points.motor.as_ref()?.position_m.shifted(side, POINTS_LEAD_M)));
        let bounds: Vec<_> = start.into_iter().chain(inner).chain(signal.map(|signal| signal.position_m)).collect();
        let span = |((points, _), ends): (&(&Points, Lie), &[Position])| Span {
            element: self.points_element(points),
            ends: [ends[0].min(ends[1]), ends[0].max(ends[1])],
        };
        way.iter().zip(bounds.windows(2)).map(span).collect()
    }

    /// Between its exit signals. A stub track runs for its length from its only one.
    pub fn track_span(self, track: &Track) -> Option<Span> {
        let [high, low] =
            Direction::BOTH.map(|side| self.exit_signal(&track.name, side).map(|signal| signal.position_m));
        let length_m = i32::try_from(track.length_m?).ok()?;
        let ends = [
            low.or(high.map(|end| end.shifted(Direction::Down, length_m)))?,
            high.or(low.map(|end| end.shifted(Direction::Up, length_m)))?,
        ];
        Some(Span { element: self.place.track_element(track), ends })
    }

    /// All that a vehicle passes from one neighbour to the other by way of `track`, by rising km.
    pub fn lane(self, track: &Track) -> Vec<Span> {
        let throats = Direction::BOTH.into_iter().flat_map(|side| self.throat(side, &track.name));
        let mut spans: Vec<_> =
            self.plan.zones.iter().map(|zone| self.span(zone)).chain(throats).chain(self.track_span(track)).collect();
        spans.sort_by_key(|span| span.ends);
        spans
    }
}
