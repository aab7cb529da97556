//! A signalled station at full width, and the block on its open line.

use dirigent_rules::{
    Direction, ElementId, Position,
    interlocking::{Occupancy, crossings, route::RouteKind},
    line::{Leg, Lie, Motor, Points, Section, SignalKind, Station},
};

use super::{
    Painter,
    layout::{self, Slot},
};
use crate::{
    svg::{Group, Shape},
    text::code_of,
};

const TRACK_GAP: f32 = 62.0;
const MARGIN: f32 = 62.0;

/// From the edge of the drawing.
const ENTRY_X: f32 = 150.0;
const THROAT_X: f32 = 330.0;
const FIRST_POINTS_X: f32 = 470.0;
const EXIT_X: f32 = 750.0;

/// How much of an unused leg is left out.
const LEG_GAP: f32 = 0.45;

pub(super) struct Plan<'a> {
    station: Station<'a>,
    width: f32,
    /// Of the track in the row of the main line.
    y: f32,
    pub bottom: f32,
}

impl<'a> Plan<'a> {
    pub fn new(station: Station<'a>, width: f32, top: f32) -> Self {
        let levels = || station.place.tracks.iter().map(|track| layout::level(station.place, track));
        let y = top + MARGIN - TRACK_GAP * levels().min().unwrap_or(0) as f32;
        Self { station, width, y, bottom: y + TRACK_GAP * levels().max().unwrap_or(0) as f32 + MARGIN - 14.0 }
    }

    fn x(&self, side: Direction, from_edge: f32) -> f32 {
        side.pick(self.width - from_edge, from_edge)
    }

    /// Points stand in the row of the track that their normal legs lead to.
    fn y(&self, leg: &Leg) -> f32 {
        let place = self.station.place;
        match leg {
            Leg::Track(name) => {
                self.y + TRACK_GAP * place.track(name).map_or(0, |track| layout::level(place, track)) as f32
            }
            Leg::Points(name) => self.station.motor(name).map_or(self.y, |(_, motor)| self.y(&motor.normal)),
        }
    }

    fn step(&self, side: Direction) -> f32 {
        let depths =
            self.station.place.tracks.iter().filter_map(|track| Some(self.station.way(side, &track.name)?.len()));
        (EXIT_X - FIRST_POINTS_X - 30.0) / depths.max().unwrap_or(1).max(2) as f32
    }
}

impl Painter<'_> {
    /// What a zone, a track or points show, by JOP's colours.
    fn zone_look(&self, element: &ElementId) -> &'static str {
        let signalling = &self.state.signalling;
        match (signalling.detection(element).occupancy, signalling.route_over(element)) {
            (Occupancy::Unknown, _) => "lost",
            (Occupancy::Occupied, _) => "occupied",
            (_, Some(route)) if route.kind == RouteKind::Shunt => "shunting",
            (_, Some(route)) if route.kind == RouteKind::Emergency => "held",
            (_, Some(_)) => "consent",
            _ if signalling.held.contains(element) => "held",
            _ => "free",
        }
    }

    fn stretch(&self, element: &ElementId, [from, to]: [f32; 2], y: f32) -> Group {
        let (left, right) = (from.min(to) + 2.0, from.max(to) - 2.0);
        let shapes = vec![
            Shape::rect(self.backdrop(element), left, y - 10.0, (right - left).max(0.0), 20.0),
            Shape::strokes("rail", &[&[(left, y), (right, y)]]),
        ];
        self.element(element, self.zone_look(element), shapes)
    }

    /// The zones, the line's direction, the součtová hláska and the train's number.
    pub(super) fn block(&self, slot: &Slot<'_>, station: Station<'_>, section: Section<'_>) -> Vec<Group> {
        let (element, y, signalling) = (section.element(), slot.y, &self.state.signalling);
        let (ends, side) = (
            [section.low.edge(Direction::Up), section.high.edge(Direction::Down)],
            station.side_of_section(&element).unwrap_or(Direction::Up),
        );
        let zones = station.line_zones(side);
        let mut groups: Vec<_> = zones
            .iter()
            .map(|zone| self.stretch(&zone.element, zone.ends.map(|end| slot.x_of(end, ends)), y))
            .collect();

        let (x, top) = (side.pick(slot.left + 20.0, slot.right - 150.0), y - 66.0);
        let is_locked = signalling.departure_onto(&element).is_some()
            || zones.iter().any(|zone| !signalling.is_free(&zone.element));
        let has_fault = signalling.block_faults.contains(&element);
        let arrow = signalling.directions.get(&element).map_or("◁ ▷", |direction| direction.pick("━━▶", "◀━━"));
        let mut shapes = vec![
            Shape::rect(if has_fault { "area failed" } else { self.backdrop(&element) }, x, top, 130.0, 26.0),
            Shape::rect("frame", x, top, 130.0, 26.0),
            Shape::text(
                if is_locked { "direction locked" } else { "direction" },
                x + 30.0,
                top + 19.0,
                if has_fault { "BLOK" } else { arrow },
            ),
        ];
        if let Some(summary) = crossings::summary(self.words.line, self.state, section) {
            let health = format!("health-{}", code_of(summary.health));
            let cells = [
                (if summary.quiet { "DK" } else { "P" }, if summary.quiet { "lit" } else { &health }),
                ("A", if summary.annulment { "lit" } else { "" }),
                ("U", if summary.warning { "lit" } else { "" }),
            ];
            for ((letter, look), left) in cells.into_iter().zip([62.0, 84.0, 106.0].map(|offset| x + offset)) {
                shapes.extend([
                    Shape::rect(format!("cell {look}"), left, top + 4.0, 20.0, 18.0),
                    Shape::text(format!("cell-name {look}"), left + 10.0, top + 18.0, letter),
                ]);
            }
        }
        shapes.extend(self.note(slot, &element, y + 56.0));
        groups.push(self.element(&element, "free", shapes));
        for (train, box_y) in self.holders(&element).into_iter().zip([y - 54.0, y + 62.0]) {
            groups.push(self.train(
                train,
                if train.is_under_way { "occupied" } else { "consent" },
                slot.middle(),
                box_y,
            ));
        }
        groups
    }

    pub(super) fn signalled_station(&self, plan: &Plan<'_>) -> Vec<Group> {
        let (station, mut groups) = (plan.station, Vec::new());
        for track in &station.place.tracks {
            let (element, y) = (station.place.track_element(track), plan.y(&Leg::Track(track.name.clone())));
            let mut drawn = self.stretch(&element, Direction::BOTH.map(|side| plan.x(side, EXIT_X)), y);
            let name_x = EXIT_X + 62.0;
            drawn.shapes.extend([
                Shape::rect("mask", name_x - 11.0, y - 9.0, 22.0, 18.0),
                Shape::text("track-name", name_x, y + 5.0, track.name.as_str()),
            ]);
            for side in Direction::BOTH.into_iter().filter(|side| station.exit_signal(&track.name, *side).is_none()) {
                drawn.shapes.push(Shape::strokes(
                    "buffer",
                    &[&[(plan.x(side, EXIT_X), y - 8.0), (plan.x(side, EXIT_X), y + 8.0)]],
                ));
            }
            groups.push(drawn);
            let trains = self.holders(&element).into_iter().zip([0.0, 110.0]);
            groups.extend(trains.map(|(train, shift)| self.train(train, "occupied", plan.width / 2.0 + shift, y)));
        }
        groups.extend(Direction::BOTH.into_iter().flat_map(|side| self.station_end(plan, side).unwrap_or_default()));
        groups
    }

    fn station_end(&self, plan: &Plan<'_>, side: Direction) -> Option<Vec<Group>> {
        let station = plan.station;
        let (first, head, neighbour) =
            (station.first_points(side)?, station.head(side)?, station.section(side)?.end(side));
        let (x, y) = (|from_edge| plan.x(side, from_edge), plan.y(&first.1.normal));
        let approach = station.line_zones(side).into_iter().next()?.element;
        let mut groups = vec![
            self.stretch(&approach, [x(16.0), x(ENTRY_X)], y),
            self.stretch(&head.element, [x(ENTRY_X), x(THROAT_X)], y),
        ];
        let name = side.pick(format!("{} ▶", neighbour.short_name()), format!("◀ {}", neighbour.short_name()));
        let goal = vec![
            Shape::rect("area", x(78.0) - 66.0, y + 16.0, 132.0, 26.0),
            Shape::text("name", x(78.0), y + 35.0, name),
        ];
        groups.push(self.element(&neighbour.element(), "place", goal));
        self.points(plan, side, first, [THROAT_X, FIRST_POINTS_X], &mut groups);

        let is_here = |position: Position| station.place.contains(position) && station.side_of(position) == side;
        let mut lit: Vec<_> = self
            .words
            .line
            .lit_crossings()
            .map(|(crossing, _)| crossing)
            .filter(|crossing| is_here(crossing.position_m))
            .collect();
        lit.sort_by_key(|crossing| crossing.position_m.distance_m(station.place.position_m));
        let mut next_x = [THROAT_X + 80.0, THROAT_X - 60.0];
        for crossing in lit {
            let spot = &mut next_x[usize::from(crossing.position_m.is_between(head.ends[0], head.ends[1]))];
            groups.push(self.pzs(crossing, x(*spot), y));
            *spot -= 54.0;
        }
        for signal in station.signals() {
            let spot = match (signal.kind, &signal.track) {
                (_, Some(track)) if signal.direction == side => (x(EXIT_X + 13.0), plan.y(&Leg::Track(track.clone()))),
                (SignalKind::Entry, _) if signal.direction != side => (x(ENTRY_X - 13.0), y),
                (SignalKind::Shunting, _) if signal.direction != side => (x(THROAT_X - 13.0), y),
                _ => continue,
            };
            groups.push(self.signal(signal, spot.0, spot.1));
        }
        Some(groups)
    }

    /// From where its zone starts, through its toe, to the start of what each leg leads to.
    fn points(
        &self,
        plan: &Plan<'_>,
        side: Direction,
        (points, motor): (&Points, &Motor),
        [start, toe]: [f32; 2],
        groups: &mut Vec<Group>,
    ) {
        let (element, x, y, step) = (
            plan.station.points_element(points),
            |from_edge| plan.x(side, from_edge),
            plan.y(&motor.normal),
            plan.step(side),
        );
        let (lie, signalling) = (self.state.signalling.detection(&element).lie, &self.state.signalling);
        let backdrop = if lie.is_none() { "area undetected" } else { self.backdrop(&element) };
        let rises = plan.y(&motor.reverse) < y;
        let mut shapes = vec![
            Shape::rect(backdrop, x(toe + 12.0) - 24.0, y - 16.0, 48.0, 32.0),
            Shape::strokes("rail", &[&[(x(start + 2.0), y), (x(toe), y)]]),
            Shape::text(
                "track-name",
                x(toe + 6.0),
                if rises { y + 32.0 } else { y - 21.0 },
                format!("{}{}", points.name, if signalling.held.contains(&element) { " ZAV" } else { "" }),
            ),
        ];
        for own in [Lie::Normal, Lie::Reverse] {
            let (leg, slant) = (motor.leg(own), (step * 0.45).min(48.0));
            let next = if let Leg::Points(name) = leg { plan.station.motor(name) } else { None };
            let (end, leg_y) = (if next.is_some() { toe + step - 24.0 } else { EXIT_X }, plan.y(leg));
            let (gap, class) = if lie == Some(own) { (0.0, "rail") } else { (LEG_GAP, "rail unused") };
            shapes.push(Shape::strokes(
                class,
                &[&[(x(toe + slant * gap), y + (leg_y - y) * gap), (x(toe + slant), leg_y), (x(end - 2.0), leg_y)]],
            ));
            next.into_iter().for_each(|next| self.points(plan, side, next, [end, toe + step], groups));
        }
        groups.push(self.element(&element, self.zone_look(&element), shapes));
    }
}
