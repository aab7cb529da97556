//! Turns a sheet into layers of shapes: time to the right, km downward.

use dirigent_rules::{Position, TrainNumber, timetable::Run};
use jiff::{SignedDuration, Timestamp};

use super::sheet::{Band, BandKind, Point, Sheet, Stroke, StrokeKind};
use crate::{
    Words,
    svg::{Figure, Group, Length::Share, Shape, clipped},
    text::shown_name,
};

pub(super) const GRID_S: i64 = 600;

pub(super) struct Canvas<'a> {
    pub words: Words<'a>,
    pub from: Timestamp,
    pub until: Timestamp,
    /// The plot's usual size in pixels, by which labels are kept apart.
    pub size: (f64, f64),
}

impl Canvas<'_> {
    fn x(&self, time: Timestamp) -> f64 {
        time.duration_since(self.from).as_secs_f64() / self.until.duration_since(self.from).as_secs_f64()
    }

    fn y(&self, position: Position) -> f64 {
        let places = &self.words.line.places;
        let Some((first, last)) = places.first().zip(places.last()) else { return 0.0 };
        f64::from(position.metres() - first.position_m.metres())
            / f64::from(last.position_m.distance_m(first.position_m))
    }

    fn shows(&self, time: Timestamp) -> bool {
        (self.from..=self.until).contains(&time)
    }

    /// The part of a stroke that is inside the window.
    fn line(&self, class: &str, from: Point, to: Point) -> Option<Shape> {
        let (start, end) = if from.time <= to.time { (from, to) } else { (to, from) };
        let (x1, y1, x2, y2) = (self.x(start.time), self.y(start.position), self.x(end.time), self.y(end.position));
        let y_at = |x: f64, own: f64| if x2 > x1 { y1 + (y2 - y1) * (x - x1) / (x2 - x1) } else { own };
        let (left, right) = (x1.max(0.0), x2.min(1.0));
        (left <= right)
            .then(|| Shape::new(class, Figure::Line([left, y_at(left, y1), right, y_at(right, y2)].map(Share))))
    }

    fn text(class: &str, x: f64, y: f64, nudge: [i32; 2], text: impl Into<String>) -> Shape {
        Shape::new(class, Figure::Text([Share(x), Share(y)], nudge, text.into()))
    }

    pub fn grid(&self) -> Vec<Group> {
        let line = self.words.line;
        let mut shapes = Vec::new();
        // Stepping by instants, not by the clock, gives the 23- and 25-hour days their true length.
        let first_s = (self.from.as_second() + GRID_S - 1).div_euclid(GRID_S) * GRID_S;
        for time in (first_s..=self.until.as_second()).step_by(GRID_S as usize).flat_map(Timestamp::from_second) {
            let (x, minute) = (self.x(time), line.time_zone.to_datetime(time).minute());
            let class = match minute {
                0 => "hour",
                30 => "half-hour",
                _ => "ten",
            };
            shapes.push(Shape::new(class, Figure::Line([x, 0.0, x, 1.0].map(Share))));
            shapes.extend((minute % 30 == 0).then(|| Self::text("time", x, 1.0, [0, 24], self.words.clock(time))));
        }
        for place in &line.places {
            let y = self.y(place.position_m);
            shapes.push(Shape::new(
                if place.is_staffed() { "hour" } else { "half-hour" },
                Figure::Line([0.0, y, 1.0, y].map(Share)),
            ));
            shapes.push(Self::text("place", 0.0, y, [-8, 4], shown_name(place)));
        }
        vec![shapes.into()]
    }

    pub fn plan(&self, runs: &[Run], is_drawn: impl Fn(&TrainNumber) -> bool) -> Vec<Group> {
        let path = |run: &Run| -> Vec<Point> {
            let stops = run.stops.iter().filter_map(|stop| Some((stop, self.words.line.place(&stop.at)?.position_m)));
            stops
                .flat_map(|(stop, position)| [stop.arrival, stop.departure].map(|time| Point { time, position }))
                .collect()
        };
        let draw = |run: &Run| {
            let points = path(run);
            let mut shapes = self.path("plan", &points);
            if let Some([from, to]) = points.get(1..3).filter(|_| !is_drawn(&run.train)) {
                let (x, y) = (
                    f64::midpoint(self.x(from.time), self.x(to.time)),
                    f64::midpoint(self.y(from.position), self.y(to.position)),
                );
                shapes.extend(
                    (0.0..0.96).contains(&x).then(|| Self::text("plan-number", x, y, [8, 4], run.train.as_str())),
                );
            }
            shapes.into()
        };
        runs.iter().filter(|run| run.overlaps(self.from, self.until)).map(draw).collect()
    }

    pub fn path(&self, class: &str, points: &[Point]) -> Vec<Shape> {
        points
            .windows(2)
            .filter(|pair| pair[0] != pair[1])
            .filter_map(|pair| self.line(class, pair[0], pair[1]))
            .collect()
    }

    pub fn bands(&self, sheet: &Sheet) -> Vec<Group> {
        let draw = |band: &Band| {
            let (left, right) = (self.x(band.from).max(0.0), self.x(band.until).min(1.0));
            let (top, bottom) = (self.y(band.ends[0].min(band.ends[1])), self.y(band.ends[0].max(band.ends[1])));
            let area = |class| Shape::new(class, Figure::Rect([left, top, right - left, bottom - top].map(Share)));
            let stroke = |class, from_y, to_y| Shape::new(class, Figure::Line([left, from_y, right, to_y].map(Share)));
            let caption = |class, y, nudge, text: &str| {
                Self::text(
                    class,
                    f64::midpoint(left, right),
                    y,
                    [0, nudge],
                    clipped(text, (((right - left) * self.size.0 / 7.0) as usize).max(7)),
                )
            };
            let shapes = match band.kind {
                BandKind::Consent => vec![area("consent")],
                BandKind::Shunting => vec![
                    stroke("shunting", top, top),
                    caption("caption shunting-caption", top, 17, &self.words.t("graph-shunting")),
                ],
                BandKind::TrackClosure => {
                    vec![stroke("track-closure", top, top), caption("caption", top, -7, &band.label)]
                }
                BandKind::Closure => vec![
                    area("closure"),
                    stroke("closure-cross", top, bottom),
                    stroke("closure-cross", bottom, top),
                    caption("caption", f64::midpoint(top, bottom), 4, &band.label),
                ],
            };
            let title = format!("{} {}–{}", band.label, self.words.clock(band.from), self.words.clock(band.until));
            Group { title: Some(title), ..shapes.into() }
        };
        sheet
            .bands
            .iter()
            .filter(|band| band.from < band.until && band.from < self.until && self.from < band.until)
            .map(draw)
            .collect()
    }

    pub fn actual(&self, sheet: &Sheet) -> Vec<Group> {
        let mut lettering = Lettering { canvas: self, taken: Vec::new(), shapes: Vec::new() };
        let mut groups = Vec::new();
        for stroke in &sheet.strokes {
            let class = match stroke.kind {
                StrokeKind::Run | StrokeKind::Standing => "run",
                StrokeKind::Presumed => "run presumed",
                StrokeKind::Pmd => "run pmd",
                StrokeKind::OutsideConsent => "run outside",
            };
            let Some(shape) = self.line(class, stroke.from, stroke.to) else { continue };
            let title =
                format!("{} {}–{}", stroke.train, self.words.clock(stroke.from.time), self.words.clock(stroke.to.time));
            groups.push(Group { title: Some(title), ..vec![shape].into() });
            lettering.minutes(stroke);
        }
        let mut numbered: Vec<&Stroke> = Vec::new();
        for stroke in sheet
            .strokes
            .iter()
            .filter(|stroke| stroke.from.position != stroke.to.position && self.shows(stroke.from.time))
        {
            let is_near = |known: &&Stroke| {
                known.train == stroke.train
                    && stroke.from.time.duration_since(known.from.time) < SignedDuration::from_mins(40)
            };
            if !numbered.iter().any(is_near) && lettering.number(stroke) {
                numbered.push(stroke);
            }
        }
        for point in sheet.corrected.iter().filter(|point| self.shows(point.time)) {
            lettering.shapes.push(Self::text("correction", self.x(point.time), self.y(point.position), [0, 5], "✱"));
        }
        for (time, dispatcher) in sheet.handovers.iter().filter(|(time, _)| self.shows(*time)) {
            let x = self.x(*time);
            lettering.shapes.push(Shape::new("handover", Figure::Line([x, 0.0, x, 1.0].map(Share))));
            lettering.put("handover-name", x, 0.0, [3, -6], &clipped(dispatcher, 16), 7.0);
        }
        groups.push(lettering.shapes.into());
        groups
    }

    pub fn now_line(&self, now: Timestamp) -> Shape {
        Shape::new("now", Figure::Line([self.x(now), 0.0, self.x(now), 1.0].map(Share)))
    }
}

/// Texts that are left out rather than written over one another.
struct Lettering<'a> {
    canvas: &'a Canvas<'a>,
    /// Left, right and baseline in pixels.
    taken: Vec<(f64, f64, f64)>,
    shapes: Vec<Shape>,
}

impl Lettering<'_> {
    fn put(&mut self, class: &str, x: f64, y: f64, nudge: [i32; 2], text: &str, char_width: f64) -> bool {
        let (left, baseline) =
            (x * self.canvas.size.0 + f64::from(nudge[0]), y * self.canvas.size.1 + f64::from(nudge[1]));
        let right = left + text.chars().count() as f64 * char_width;
        let is_free =
            self.taken.iter().all(|other| right <= other.0 || other.1 <= left || (other.2 - baseline).abs() >= 11.0);
        let is_free = is_free && left >= 0.0;
        if is_free {
            self.taken.push((left, right, baseline));
            self.shapes.push(Canvas::text(class, x, y, nudge, text));
        }
        is_free
    }

    /// The last digit of the minute, in the acute angle between the run and its place's line.
    fn minutes(&mut self, stroke: &Stroke) {
        let (canvas, descends) = (self.canvas, stroke.to.position > stroke.from.position);
        if stroke.from.position == stroke.to.position {
            return;
        }
        let departure = (stroke.from, [7, if descends { 11 } else { -3 }]);
        let arrival = (stroke.to, [-13, if descends { -3 } else { 11 }]);
        for (point, nudge) in [departure, arrival].into_iter().skip(usize::from(stroke.kind == StrokeKind::Presumed)) {
            let line = canvas.words.line;
            if canvas.shows(point.time) && line.places.iter().any(|place| place.position_m == point.position) {
                let digit = (line.time_zone.to_datetime(point.time).minute() % 10).to_string();
                self.put("minute", canvas.x(point.time), canvas.y(point.position), nudge, &digit, 6.0);
            }
        }
    }

    /// Beside the run, as near its middle as there is room.
    fn number(&mut self, stroke: &Stroke) -> bool {
        let (canvas, text) = (self.canvas, stroke.train.as_str());
        let width = 8 * text.len() as i32;
        let spots =
            [10, 24].into_iter().flat_map(|gap| [0.5, 0.35, 0.65].map(|share| [(share, gap), (share, -gap - width)]));
        spots.flatten().any(|(share, nudge)| {
            let along = |from: f64, to: f64| from + (to - from) * share;
            let x = along(canvas.x(stroke.from.time), canvas.x(stroke.to.time));
            let y = along(canvas.y(stroke.from.position), canvas.y(stroke.to.position));
            x <= 1.0 && self.put("train-number", x, y, [nudge, 4], text, 8.0)
        })
    }
}
