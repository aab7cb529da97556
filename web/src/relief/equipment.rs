//! Crossings, signals, halts and sidings.

use dirigent_rules::{
    Direction, ElementId,
    crossing::{CrossingPosition, Health},
    interlocking::route::Phase,
    line::{Crossing, Signal, SignalKind},
};

use super::{
    Painter,
    layout::{Feature, Slot, Subject},
};
use crate::{
    svg::{Group, Shape},
    text::code_of,
};

impl Painter<'_> {
    pub(super) fn equipment(&self, slot: &Slot<'_>) -> Vec<Group> {
        let y = slot.y;
        let features = slot.features.iter().map(|&(feature, x)| match feature {
            Feature::Pzs(crossing, _) => self.pzs(crossing, x, y),
            Feature::Signal(signal) => self.signal(signal, x, y),
            Feature::Halt(halt) => {
                let element = ElementId::halt(&halt.id);
                let shapes = vec![
                    Shape::rect(self.backdrop(&element), x - 16.0, y - 18.0, 32.0, 11.0),
                    Shape::rect("platform", x - 12.0, y - 15.0, 24.0, 5.0),
                    Shape::text("small", x, y - 22.0, halt.short_name()),
                ];
                self.element(&element, "halt", shapes)
            }
            Feature::Siding(siding) => {
                let spur = Shape::strokes("rail goods", &[&[(x - 14.0, y), (x - 4.0, y + 15.0), (x + 18.0, y + 15.0)]]);
                let shapes = vec![spur, Shape::text("small", x, y + 34.0, &siding.name)];
                match siding.points.first().map(|points| ElementId::points(&siding.id, &points.name)) {
                    Some(points) => {
                        let area = Shape::rect(self.backdrop(&points), x - 14.0, y + 6.0, 34.0, 14.0);
                        self.element(&points, "free", [vec![area], shapes].concat())
                    }
                    None => Group { class: "free".into(), ..shapes.into() },
                }
            }
        });
        self.cross_signs(slot).into_iter().chain(features).collect()
    }

    /// A layer that is off until asked for, except where there is something to say.
    fn cross_signs(&self, slot: &Slot<'_>) -> Vec<Group> {
        let (ends, is_place) = match slot.subject {
            Subject::Place(place) => ([place.edge(Direction::Down), place.edge(Direction::Up)], true),
            Subject::Section(section) => ([section.low.edge(Direction::Up), section.high.edge(Direction::Down)], false),
        };
        let is_inside = |crossing: &&Crossing| {
            crossing.position_m.is_between(ends[0], ends[1]) && (is_place || !ends.contains(&crossing.position_m))
        };
        let plain = self.words.line.crossings.iter().filter(|crossing| crossing.pzs.is_none()).filter(is_inside);
        let draw = |crossing: &Crossing| {
            let (element, y) = (crossing.element(), slot.y);
            let x = match slot.subject {
                Subject::Place(place) if crossing.position_m < place.position_m => slot.body.0 - 3.0,
                Subject::Place(_) => slot.body.1 + 3.0,
                Subject::Section(_) => slot.x_of(crossing.position_m, ends),
            };
            let backdrop = self.backdrop(&element);
            let class = match self.state.reported_faults.contains(&element) {
                true => "cross-sign failed",
                false if backdrop == "area" => "cross-sign optional",
                false => "cross-sign",
            };
            let cross = Shape::strokes(
                "cross",
                &[&[(x - 4.0, y - 7.0), (x + 4.0, y + 7.0)], &[(x + 4.0, y - 7.0), (x - 4.0, y + 7.0)]],
            );
            self.element(&element, class, vec![Shape::rect(backdrop, x - 5.0, y - 11.0, 10.0, 22.0), cross])
        };
        plain.map(draw).collect()
    }

    /// Open, the road interrupts the track; closed, the track interrupts the road.
    pub(super) fn pzs(&self, crossing: &Crossing, x: f32, y: f32) -> Group {
        let (element, shown) = (crossing.element(), self.state.crossing_indication(crossing));
        let health = self.state.crossing_health(crossing);
        let flags = shown
            .iter()
            .flat_map(|shown| [(shown.closed_by_hand, "by-hand"), (shown.emergency_open, "emergency-open")]);
        let classes = flags.filter(|(is_set, _)| *is_set).map(|(_, class)| class.to_owned());
        let position = shown.map_or_else(|| "unsupervised".to_owned(), |shown| code_of(shown.position));
        let class: Vec<_> =
            ["pzs".to_owned(), position, format!("health-{}", code_of(health))].into_iter().chain(classes).collect();

        let kerbs = |class, from: f32, to: f32| {
            Shape::strokes(
                class,
                &[&[(x - 5.0, y + from), (x - 5.0, y + to)], &[(x + 5.0, y + from), (x + 5.0, y + to)]],
            )
        };
        let backdrop = if health == Health::Failed { "area failed" } else { self.backdrop(&element) };
        let mut shapes = vec![
            Shape::rect(backdrop, x - 12.0, y - 20.0, 24.0, 40.0),
            kerbs("road", -18.0, -8.0),
            kerbs("road", 8.0, 18.0),
        ];
        if shown.is_none_or(|shown| shown.position != CrossingPosition::Closed) {
            shapes.extend([Shape::rect("mask through", x - 5.0, y - 4.0, 10.0, 8.0), kerbs("road through", -8.0, 8.0)]);
        }
        shapes.push(Shape::text("km", x, y + 35.0, self.words.km(crossing.position_m)));
        let marks = [
            (health == Health::Failed, "POR"),
            (health == Health::Unknown, "?"),
            (self.state.sent_commands.contains_key(&element), "…"),
            (shown.is_some_and(|shown| shown.emergency_open), "NOT"),
            (
                shown.is_some_and(|shown| shown.quiet),
                if self.words.line.station().is_some_and(|station| station.place.contains(crossing.position_m)) {
                    "VOP"
                } else {
                    "DK"
                },
            ),
            (shown.is_some_and(|shown| shown.closed_by_hand), "UZ"),
            (health == Health::Emergency, "NS"),
            (shown.is_some_and(|shown| shown.annulment), "AN"),
            (self.state.labels_on(&element).next().is_some(), "⚑"),
        ];
        let marks: Vec<_> = marks.into_iter().filter_map(|(is_set, mark)| is_set.then_some(mark)).take(2).collect();
        shapes.extend((!marks.is_empty()).then(|| Shape::text("mark", x, y - 24.0, marks.join(" "))));
        self.element(&element, &class.join(" "), shapes)
    }

    pub(super) fn signal(&self, signal: &Signal, x: f32, y: f32) -> Group {
        let (element, reach) = (signal.element(), 8.0 * signal.direction.sign() as f32);
        let shown = self.state.signal_indication(&element);
        let aspect =
            if self.state.is_signal_by_hand(signal) { "unsupervised".to_owned() } else { code_of(shown.aspect) };
        let has_failed = self.state.signal_has_failed(&element);
        let is_setting = self.state.signalling.route_from(&element).is_some_and(|route| route.phase == Phase::Setting);
        let class = format!("signal aspect-{aspect}{}", if shown.clearing || is_setting { " clearing" } else { "" });
        let corners = [(x - reach, y - 9.0), (x + reach, y), (x - reach, y + 9.0), (x - reach, y - 9.0)];
        let (head, corners) =
            if signal.kind == SignalKind::Shunting { ("chevron", &corners[..3]) } else { ("head", &corners[..]) };
        let held = if self.state.signalling.held.contains(&element) { " ZAM" } else { "" };
        let mut shapes = vec![
            Shape::rect(
                if has_failed { "area failed" } else { self.backdrop(&element) },
                x - 11.0,
                y - 12.0,
                22.0,
                24.0,
            ),
            Shape::strokes(head, &[corners]),
            Shape::text("signal-name", x, y - 15.0, format!("{}{held}", signal.name)),
        ];
        if ["proceed", "shunt", "call_on"].contains(&aspect.as_str()) {
            shapes.push(Shape::strokes("beam", &[&[(x - 8.0, y + 15.0), (x + 8.0, y + 15.0)]]));
        }
        self.element(&element, &class, shapes)
    }
}
