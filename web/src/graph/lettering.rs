//! The graph's labels, which are moved or left out rather than written over one another.

use std::cell::RefCell;

use dirigent_rules::TrainNumber;
use jiff::SignedDuration;

use super::{
    draw::Canvas,
    sheet::{Point, Stroke, StrokeKind},
};
use crate::svg::{Group, Shape, clipped};

pub(super) const NUMBERED_EVERY: SignedDuration = SignedDuration::from_mins(40);

const LINE_HEIGHT: f64 = 12.0;
const NOTE_CHARS: usize = 40;

/// Left, right and baseline of each label, in pixels.
pub(super) type Lettered = RefCell<Vec<(f64, f64, f64)>>;

impl Canvas<'_> {
    pub fn label(
        &self,
        class: &'static str,
        (x, y): (f64, f64),
        nudge: [i32; 2],
        text: &str,
        char_width: f64,
    ) -> Option<Shape> {
        let (left, baseline) = (x * self.size.0 + f64::from(nudge[0]), y * self.size.1 + f64::from(nudge[1]));
        let right = left + text.chars().count() as f64 * char_width;
        let mut taken = self.lettered.borrow_mut();
        let is_clear =
            |other: &(f64, f64, f64)| right <= other.0 || other.1 <= left || (other.2 - baseline).abs() >= LINE_HEIGHT;
        let is_inside = left >= 0.0 && right <= self.size.0 + LINE_HEIGHT && baseline <= self.size.1 + LINE_HEIGHT;
        (is_inside && taken.iter().all(is_clear)).then(|| {
            taken.push((left, right, baseline));
            Self::text(class, x, y, nudge, text)
        })
    }

    /// The last digit of the minute, in the acute angle between the run and its place's line.
    pub fn minutes(&self, stroke: &Stroke) -> Vec<Shape> {
        let (line, descends) = (self.words.line, stroke.to.position > stroke.from.position);
        let departure = (stroke.from, [7, if descends { 11 } else { -3 }]);
        let arrival = (stroke.to, [-13, if descends { -3 } else { 11 }]);
        let reported = [departure, arrival].into_iter().skip(usize::from(stroke.kind == StrokeKind::Presumed));
        let at_places = reported.filter(|(point, _)| {
            stroke.from.position != stroke.to.position
                && self.shows(point.time)
                && line.places.iter().any(|place| place.position_m == point.position)
        });
        let digit = |(point, nudge): (Point, [i32; 2])| {
            let clock = self.words.clock(point.time);
            self.label("minute", (self.x(point.time), self.y(point.position)), nudge, &clock[clock.len() - 1..], 6.5)
        };
        at_places.filter_map(digit).collect()
    }

    /// Clear of all lines where that can be done, and otherwise wherever no other label is.
    pub fn train_numbers(&self, strokes: &[Stroke]) -> Vec<Shape> {
        let is_shown = |stroke: &&Stroke| self.shows(stroke.from.time) || self.shows(stroke.to.time);
        let moving: Vec<_> =
            strokes.iter().filter(is_shown).filter(|stroke| stroke.from.position != stroke.to.position).collect();
        let (mut numbered, mut shapes) = (Vec::<&Stroke>::new(), Vec::new());
        for avoided in [&moving[..], &[]] {
            for stroke in &moving {
                let is_near = |known: &&Stroke| {
                    known.train == stroke.train
                        && stroke.from.time.duration_since(known.from.time).abs() < NUMBERED_EVERY
                };
                if !numbered.iter().any(is_near)
                    && let Some(number) = self.number("train-number", &stroke.train, [stroke.from, stroke.to], avoided)
                {
                    shapes.push(number);
                    numbered.push(stroke);
                }
            }
        }
        shapes
    }

    /// Whether a stroke runs through a line of text, given as left, right and middle in pixels.
    fn strikes(&self, stroke: &Stroke, [left, right, middle]: [f64; 3]) -> bool {
        let [(x1, y1), (x2, y2)] =
            [stroke.from, stroke.to].map(|end| (self.x(end.time) * self.size.0, self.y(end.position) * self.size.1));
        let x = x1 + (x2 - x1) * ((middle - y1) / (y2 - y1));
        (y1.min(y2)..=y1.max(y2)).contains(&middle) && (left - 3.0..right + 3.0).contains(&x)
    }

    /// Beside a leg, as near its middle as there is room.
    pub fn number(
        &self,
        class: &'static str,
        train: &TrainNumber,
        [from, to]: [Point; 2],
        avoided: &[&Stroke],
    ) -> Option<Shape> {
        let width = 9 * train.as_str().len() as i32;
        let mut spots = [0.5, 0.35, 0.65].into_iter().flat_map(|share| [(share, 8), (share, -8 - width)]);
        spots.find_map(|(share, nudge)| {
            let along = |from: f64, to: f64| from + (to - from) * share;
            let at = (along(self.x(from.time), self.x(to.time)), along(self.y(from.position), self.y(to.position)));
            let left = at.0 * self.size.0 + f64::from(nudge);
            let is_struck =
                avoided.iter().any(|stroke| self.strikes(stroke, [left, left + f64::from(width), at.1 * self.size.1]));
            ((0.0..=1.0).contains(&at.0) && !is_struck)
                .then(|| self.label(class, at, [nudge, 4], train.as_str(), 9.0))?
        })
    }

    /// Its mark is always there, and as much of its text as fits.
    pub fn note(&self, point: Point, text: &str) -> Group {
        let at = (self.x(point.time), self.y(point.position));
        let words = [NOTE_CHARS, NOTE_CHARS / 2, NOTE_CHARS / 4].into_iter().find_map(|length| {
            let text = clipped(text, length);
            let before = -8 - 7 * text.chars().count() as i32;
            [[8, 4], [before, 4], [8, -10], [8, 18]]
                .into_iter()
                .find_map(|nudge| self.label("note", at, nudge, &text, 7.0))
        });
        let shapes: Vec<_> = [Self::text("note-mark", at.0, at.1, [0, 4], "◆")].into_iter().chain(words).collect();
        Group { title: Some(format!("{} {text}", self.words.clock(point.time))), ..shapes.into() }
    }
}
