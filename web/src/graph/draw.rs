//! Turns a sheet into layers of shapes: time to the right, km downward.

use dirigent_rules::{
    Position,
    line::{Element, Place},
    timetable::{Run, findings::Conflict},
};
use jiff::Timestamp;

use super::{
    lettering::{Lettered, NUMBERED_EVERY},
    sheet::{Band, BandKind, Point, Sheet, Stroke, StrokeKind},
};
use crate::{
    Words,
    console::address,
    svg::{Figure, Group, Length::Share, Shape, TARGET, clipped},
    text::shown_name,
};

pub(super) const GRID_S: i64 = 600;

const NAME_HEIGHT: f64 = 13.0;
const NAME_CHARS: usize = 16;

pub(super) struct Canvas<'a> {
    pub words: Words<'a>,
    pub from: Timestamp,
    pub until: Timestamp,
    /// The plot's smallest size in pixels, by which labels are kept apart.
    pub size: (f64, f64),
    pub lettered: Lettered,
}

impl<'a> Canvas<'a> {
    pub fn new(words: Words<'a>, [from, until]: [Timestamp; 2], size: (f64, f64)) -> Self {
        Self { words, from, until, size, lettered: Lettered::default() }
    }

    /// From the bottom up. The actual runs are drawn first, so their labels get the first choice of room.
    pub fn layers(&self, sheet: &Sheet, plan: &[Run]) -> [(&'static str, Vec<Group>); 4] {
        let actual = self.actual(sheet);
        [("bands", self.bands(sheet)), ("grid", self.grid()), ("plan", self.plan(plan, sheet)), ("actual", actual)]
    }

    pub fn x(&self, time: Timestamp) -> f64 {
        let (from, until) = (self.from.as_millisecond(), self.until.as_millisecond());
        (time.as_millisecond() - from) as f64 / (until - from) as f64
    }

    pub fn y(&self, position: Position) -> f64 {
        let places = &self.words.line.places;
        let Some((first, last)) = places.first().zip(places.last()) else { return 0.0 };
        f64::from(position.metres() - first.position_m.metres())
            / f64::from(last.position_m.distance_m(first.position_m))
    }

    pub fn shows(&self, time: Timestamp) -> bool {
        (self.from..=self.until).contains(&time)
    }

    /// The part of a stroke that is inside the window.
    fn line(&self, class: &'static str, from: Point, to: Point) -> Option<Shape> {
        let (start, end) = if from.time <= to.time { (from, to) } else { (to, from) };
        let (x1, y1, x2, y2) = (self.x(start.time), self.y(start.position), self.x(end.time), self.y(end.position));
        let y_at = |x: f64, own: f64| if x2 > x1 { y1 + (y2 - y1) * (x - x1) / (x2 - x1) } else { own };
        let (left, right) = (x1.max(0.0), x2.min(1.0));
        (left <= right)
            .then(|| Shape::new(class, Figure::Line([left, y_at(left, y1), right, y_at(right, y2)].map(Share))))
    }

    pub fn text(class: &'static str, x: f64, y: f64, nudge: [i32; 2], text: impl Into<String>) -> Shape {
        Shape::new(class, Figure::Text([Share(x), Share(y)], nudge, text.into()))
    }

    pub fn grid(&self) -> Vec<Group> {
        let line = self.words.line;
        let mut shapes = Vec::new();
        let minute_width = self.size.0 * 60.0 / self.until.duration_since(self.from).as_secs_f64();
        let named_every_min =
            [10, 30, 60].into_iter().find(|step| f64::from(*step) * minute_width >= 48.0).unwrap_or(120);
        // Stepping by instants, not by the clock, gives the 23- and 25-hour days their true length.
        let first_s = (self.from.as_second() + GRID_S - 1).div_euclid(GRID_S) * GRID_S;
        for time in (first_s..=self.until.as_second()).step_by(GRID_S as usize).flat_map(Timestamp::from_second) {
            let (x, shown) = (self.x(time), line.time_zone.to_datetime(time));
            let minute = shown.minute();
            let class = match minute {
                0 => "hour",
                30 => "half-hour",
                _ => "ten",
            };
            shapes.push(Shape::new(class, Figure::Line([x, 0.0, x, 1.0].map(Share))));
            let is_named = (i32::from(shown.hour()) * 60 + i32::from(minute)) % named_every_min == 0;
            shapes.extend(is_named.then(|| Self::text("time", x, 1.0, [0, 24], self.words.clock(time))));
        }
        for place in &line.places {
            let y = self.y(place.position_m);
            shapes.push(Shape::new(
                if place.is_staffed() { "hour" } else { "half-hour" },
                Figure::Line([0.0, y, 1.0, y].map(Share)),
            ));
        }
        vec![shapes.into()]
    }

    /// The ends and the staffed stations first. A name that would touch one of those before it is left out.
    pub fn place_names(&self) -> Vec<Group> {
        let mut places: Vec<_> = self.words.line.places.iter().map(|place| (place, self.y(place.position_m))).collect();
        places.sort_by_key(|(place, y)| (*y > 0.0 && *y < 1.0, !place.is_staffed()));
        let mut named: Vec<(&Place, f64)> = Vec::new();
        for (place, y) in places {
            if named.iter().all(|(_, other)| (y - other).abs() * self.size.1 >= NAME_HEIGHT) {
                named.push((place, y));
            }
        }
        named.sort_by_key(|(place, _)| place.position_m);
        let name = |(place, y)| Self::text("place", 0.0, y, [-8, 4], abridged(shown_name(place)));
        vec![named.into_iter().map(name).collect::<Vec<_>>().into()]
    }

    pub fn points(&self, run: &Run) -> Vec<Point> {
        run.points(self.words.line).into_iter().map(|(time, position)| Point { time, position }).collect()
    }

    /// A run that is drawn as it really ran is numbered there instead.
    pub fn plan(&self, runs: &[Run], sheet: &Sheet) -> Vec<Group> {
        let draw = |run: &Run| {
            let points = self.points(run);
            let mut shapes = self.path("plan", &points);
            let is_its_stroke = |stroke: &Stroke| {
                stroke.train == run.train
                    && stroke.from.position != stroke.to.position
                    && run.start().duration_since(stroke.to.time) < NUMBERED_EVERY
                    && stroke.from.time.duration_since(run.end()) < NUMBERED_EVERY
            };
            if !sheet.strokes.iter().any(is_its_stroke) {
                let mut legs = points.windows(2).filter(|leg| leg[0].position != leg[1].position);
                shapes.extend(legs.find_map(|leg| self.number("plan-number", &run.train, [leg[0], leg[1]], &[])));
            }
            shapes.into()
        };
        runs.iter().filter(|run| run.overlaps(self.from, self.until)).map(draw).collect()
    }

    /// A box around each, at least a few minutes wide.
    pub fn conflicts(&self, conflicts: &[Conflict]) -> Vec<Group> {
        let draw = |conflict: &Conflict| {
            let (low, high, id) = match self.words.line.element(&conflict.element)? {
                Element::Section(section) => (section.low, section.high, "graph-conflict"),
                Element::Track(place, _) => (place, place, "graph-conflict"),
                Element::Place(place) => (place, place, "graph-overfull"),
                _ => return None,
            };
            let (margin_x, margin_y) = (7.0 / self.size.0, if low == high { 7.0 / self.size.1 } else { 0.0 });
            let (left, right) =
                ((self.x(conflict.from) - margin_x).max(0.0), (self.x(conflict.until) + margin_x).min(1.0));
            let (top, bottom) = (self.y(low.position_m) - margin_y, self.y(high.position_m) + margin_y);
            let area = Shape::new("conflict", Figure::Rect([left, top, right - left, bottom - top].map(Share)));
            let title = format!(
                "{}: {}",
                self.words.t(id),
                self.words.conflict(&conflict.trains, &conflict.element, conflict.from)
            );
            (left < right).then(|| Group { title: Some(title), ..vec![area].into() })
        };
        conflicts.iter().filter_map(draw).collect()
    }

    pub fn path(&self, class: &'static str, points: &[Point]) -> Vec<Shape> {
        points
            .windows(2)
            .filter(|pair| pair[0] != pair[1])
            .filter_map(|pair| self.line(class, pair[0], pair[1]))
            .collect()
    }

    pub fn bands(&self, sheet: &Sheet) -> Vec<Group> {
        let mut captions = Vec::new();
        let draw = |band: &Band| {
            let (left, right) = (self.x(band.from).max(0.0), self.x(band.until).min(1.0));
            let (top, bottom) = (self.y(band.ends[0].min(band.ends[1])), self.y(band.ends[0].max(band.ends[1])));
            let area = |class| Shape::new(class, Figure::Rect([left, top, right - left, bottom - top].map(Share)));
            let stroke = |class, from_y, to_y| Shape::new(class, Figure::Line([left, from_y, right, to_y].map(Share)));
            let caption = |class, y, nudge, text: &str| {
                let text = clipped(text, (((right - left) * self.size.0 / 7.0) as usize).max(14));
                let centred = -(text.chars().count() as i32) * 7 / 2;
                self.label(class, (f64::midpoint(left, right), y), [centred, nudge], &text, 7.0)
            };
            let (shapes, caption) = match band.kind {
                BandKind::Consent => (vec![area("consent")], None),
                BandKind::Shunting => (
                    vec![stroke("shunting", top, top)],
                    caption("caption shunting-caption", top, 23, &self.words.t("graph-shunting")),
                ),
                BandKind::TrackClosure => {
                    (vec![stroke("track-closure", top, top)], caption("caption", top, -15, &band.label))
                }
                BandKind::Closure => (
                    vec![area("closure"), stroke("closure-cross", top, bottom), stroke("closure-cross", bottom, top)],
                    caption("caption", f64::midpoint(top, bottom), 4, &band.label),
                ),
            };
            captions.extend(caption);
            Group { title: Some(self.words.lasting(&band.label, band.from, band.until)), ..shapes.into() }
        };
        let shown = sheet
            .bands
            .iter()
            .filter(|band| band.from < band.until && band.from < self.until && self.from < band.until);
        let mut groups: Vec<_> = shown.map(draw).collect();
        groups.push(captions.into());
        groups
    }

    pub fn actual(&self, sheet: &Sheet) -> Vec<Group> {
        let (mut groups, mut marks) = (Vec::new(), Vec::new());
        for stroke in &sheet.strokes {
            let class = match stroke.kind {
                StrokeKind::Run | StrokeKind::Standing => "run",
                StrokeKind::Presumed => "run presumed",
                StrokeKind::Pmd => "run pmd",
                StrokeKind::OutsideConsent => "run outside",
            };
            let Some(shape) = self.line(class, stroke.from, stroke.to) else { continue };
            let title = self.words.lasting(stroke.train.as_str(), stroke.from.time, stroke.to.time);
            let menu = address::run_entries(self.words.line, &stroke.train, stroke.from.time);
            let shapes = vec![Shape::new(TARGET, shape.figure.clone()), shape];
            groups.push(Group { title: Some(title), menu: Some(menu), ..shapes.into() });
            marks.extend(self.minutes(stroke));
        }
        for point in sheet.corrected.iter().filter(|point| self.shows(point.time)) {
            marks.push(Self::text("correction", self.x(point.time), self.y(point.position), [0, 5], "✱"));
        }
        marks.extend(self.train_numbers(&sheet.strokes));
        for (time, dispatcher) in sheet.handovers.iter().filter(|(time, _)| self.shows(*time)) {
            let (x, name) = (self.x(*time), clipped(dispatcher, 16));
            marks.push(Shape::new("handover", Figure::Line([x, 0.0, x, 1.0].map(Share))));
            marks.extend(
                [-6, -19].into_iter().find_map(|rise| self.label("handover-name", (x, 0.0), [3, rise], &name, 7.0)),
            );
        }
        groups.extend(
            sheet.notes.iter().filter(|(point, _)| self.shows(point.time)).map(|(point, text)| self.note(*point, text)),
        );
        groups.push(marks.into());
        groups
    }

    pub fn now_line(&self, now: Timestamp) -> Shape {
        Shape::new("now", Figure::Line([self.x(now), 0.0, self.x(now), 1.0].map(Share)))
    }
}

/// Neighbours often differ only in their last word, so a long name loses its middle.
fn abridged(name: &str) -> String {
    match name.chars().count() {
        ..=NAME_CHARS => name.to_owned(),
        count => clipped(name, NAME_CHARS / 2).chars().chain(name.chars().skip(count + 1 - NAME_CHARS / 2)).collect(),
    }
}
