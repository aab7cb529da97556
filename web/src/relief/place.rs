//! A place with its tracks, or a staffed station as a box with the trains in it.

use dirigent_rules::{
    Direction, ElementId,
    line::{Element, Place, Track, TrackKind},
    train::Train,
};

use super::{
    Painter,
    layout::{self, LEG, Slot, TRACK_GAP},
};
use crate::{
    svg::{Group, Shape},
    text::shown_name,
};

const TAIL: f32 = 2.0 * LEG;
const STATION_BOX_TRAINS: usize = 3;

impl Painter<'_> {
    pub(super) fn place(&self, slot: &Slot<'_>, place: &Place) -> Vec<Group> {
        let mut groups = vec![self.title(slot, place)];
        if place.is_staffed() {
            groups.extend(self.station(slot, place));
            return groups;
        }
        let board = |x: f32| {
            let y = slot.y + 9.0;
            Shape::strokes(
                "board",
                &[&[(x - 3.0, y), (x + 3.0, y), (x + 6.0, y + 10.0), (x - 6.0, y + 10.0), (x - 3.0, y)]],
            )
        };
        groups.push(vec![board(slot.left + 6.0), board(slot.right - 6.0)].into());
        groups.extend(place.tracks.iter().map(|track| self.track(slot, place, track)));
        for track in &place.tracks {
            groups.extend(self.trains_on(slot, place, track));
        }
        groups
    }

    fn title(&self, slot: &Slot<'_>, place: &Place) -> Group {
        let (element, name) = (place.element(), shown_name(place));
        let lamp = match self.state.lighting.get(&place.id) {
            _ if !place.remote_lighting => None,
            Some(true) => Some(("lamp on", "☀")),
            Some(false) => Some(("lamp", "☼")),
            None => Some(("lamp unknown", "☼")),
        };
        let (width, lamp_width) = (layout::text_width(name, 16.0), if lamp.is_some() { 22.0 } else { 0.0 });
        let x = f32::midpoint(slot.left, slot.right) - lamp_width / 2.0;
        // Points, derailers and lesser signals are not drawn one by one, so their labels show on the name.
        let has_labelled_part = self.state.labels.values().any(|label| match self.words.line.element(&label.element) {
            Some(Element::Points(site, _) | Element::Derailer(site, _)) => *site == place.id,
            Some(Element::Signal(signal)) => signal.at == place.id && !signal.is_indicated(),
            _ => false,
        });
        let backdrop = if has_labelled_part { "area labelled" } else { self.backdrop(&element) };
        let mut shapes = vec![
            Shape::rect(backdrop, x - width / 2.0, slot.title_y - 17.0, width + lamp_width, 24.0),
            Shape::text("name", x, slot.title_y, name),
        ];
        shapes.extend(lamp.map(|(class, glyph)| Shape::text(class, x + width / 2.0 + 15.0, slot.title_y, glyph)));
        self.element(&element, "place", shapes)
    }

    fn station(&self, slot: &Slot<'_>, place: &Place) -> Vec<Group> {
        let ((left, right), y) = (slot.body, slot.y);
        let ends = Shape::strokes("rail", &[&[(slot.left, y), (left, y)], &[(right, y), (slot.right, y)]]);
        let mut frame = vec![ends, Shape::rect("station", left, y - 41.0, right - left, 82.0)];
        let trains: Vec<_> = self.state.trains.values().filter(|train| train.stands_at(&place.id)).collect();
        let shown = trains.len().min(STATION_BOX_TRAINS);
        if trains.len() > shown {
            frame.push(Shape::text("small", slot.middle(), y + 57.0, format!("+{}", trains.len() - shown)));
        }
        let mut groups = vec![self.element(&place.element(), "free", frame)];
        for (row, train) in trains.into_iter().take(shown).enumerate() {
            let box_y = y + 26.0 * (row as f32 - (shown - 1) as f32 / 2.0);
            groups.push(self.train(train, look(train, place), slot.middle(), box_y));
        }
        groups
    }

    /// The straight part of a track: its left end, right end and height.
    fn straight(slot: &Slot<'_>, place: &Place, track: &Track) -> (f32, f32, f32) {
        let level = layout::level(place, track);
        let has_tail = |side| {
            place
                .tracks
                .iter()
                .any(|tail| layout::tail_side(place, tail) == Some(side) && layout::level(place, tail) == level)
        };
        let inset = |side| (LEG * level.abs() as f32).max(if has_tail(side) { TAIL } else { 0.0 });
        let (left, right) = (slot.body.0 + inset(Direction::Down), slot.body.1 - inset(Direction::Up));
        let y = slot.y + TRACK_GAP * level as f32;
        match layout::tail_side(place, track) {
            Some(Direction::Up) => (right, right + TAIL - 6.0, y),
            Some(Direction::Down) => (left - TAIL + 6.0, left, y),
            None => (left, right, y),
        }
    }

    fn track(&self, slot: &Slot<'_>, place: &Place, track: &Track) -> Group {
        let element = place.track_element(track);
        let (left, right, y) = Self::straight(slot, place, track);
        let (level, tail_side) = (layout::level(place, track), layout::tail_side(place, track));
        let looks: Vec<_> = self.holders(&element).into_iter().map(|train| look(train, place)).collect();
        let stabled = self.state.stabled.contains_key(&element).then_some("occupied");
        let look =
            ["lost", "shunting", "occupied", "consent"].into_iter().find(|look| looks.contains(look)).or(stabled);

        let rail = if track.kind == TrackKind::Running { "rail" } else { "rail goods" };
        let mut shapes = vec![Shape::rect(self.backdrop(&element), left, y - 10.0, right - left, 20.0)];
        if level == 0 && tail_side.is_none() {
            shapes.push(Shape::strokes(rail, &[&[(slot.left, y), (slot.right, y)]]));
        } else {
            shapes.push(Shape::strokes(rail, &[&[(left, y), (right, y)]]));
            for (side, x, end) in [(Direction::Down, left, &track.low_end), (Direction::Up, right, &track.high_end)] {
                if end.is_none() && tail_side != Some(side.opposite()) {
                    shapes.push(Shape::strokes("buffer", &[&[(x, y - 6.0), (x, y + 6.0)]]));
                } else if tail_side.is_none() {
                    // The unused leg of points has a gap.
                    let is_normal = place.entry_track(side.opposite()) == Some(track);
                    let reach = if is_normal || look == Some("consent") { 1.0 } else { 0.72 };
                    let foot = (x + LEG * side.sign() as f32 * reach, y - TRACK_GAP * level.signum() as f32 * reach);
                    shapes.push(Shape::strokes(rail, &[&[(x, y), foot]]));
                }
            }
        }
        let mark = self.track_mark(&element);
        if tail_side.is_some() {
            let name_y = if level < 0 { y - 10.0 } else { y + 20.0 };
            shapes.push(Shape::text("tail-name", f32::midpoint(left, right), name_y, format!("{}{mark}", track.name)));
        } else {
            let name_x = slot.body.0 + TAIL.max(left - slot.body.0) + 9.0;
            shapes.push(Shape::rect("mask", name_x - 7.0, y - 8.0, 14.0, 16.0));
            shapes.push(Shape::text("track-name", name_x, y + 5.0, track.name.as_str()));
            if looks.is_empty() && !mark.is_empty() {
                let stabled = self.state.stabled.get(&element).map(|train| format!(" {train}")).unwrap_or_default();
                let text = format!("{mark}{stabled}");
                let width = layout::text_width(&text, 14.0) + 12.0;
                shapes.push(Shape::rect("mask", slot.middle() + 10.0 - width / 2.0, y - 9.0, width, 18.0));
                shapes.push(Shape::text("track-name", slot.middle() + 10.0, y + 5.0, text));
            }
        }
        self.element(&element, look.unwrap_or("free"), shapes)
    }

    fn track_mark(&self, track: &ElementId) -> String {
        let marks = [
            (self.state.closures.contains_key(track), '✕'),
            (self.state.labels_on(track).next().is_some(), '⚑'),
            (self.state.stabled.contains_key(track), '■'),
        ];
        marks.into_iter().filter_map(|(is_set, mark)| is_set.then_some(mark)).collect()
    }

    /// The first train stands on the track; any other, and one on a short tail, under the place.
    fn trains_on(&self, slot: &Slot<'_>, place: &Place, track: &Track) -> Vec<Group> {
        let (_, _, y) = Self::straight(slot, place, track);
        let lowest = place.tracks.iter().map(|track| layout::level(place, track)).max().unwrap_or(0);
        let under_y = slot.y + TRACK_GAP * lowest as f32 + 27.0;
        let spots = [y, under_y].into_iter().skip(usize::from(layout::tail_side(place, track).is_some()));
        let holders = self.holders(&place.track_element(track));
        holders
            .into_iter()
            .zip(spots)
            .map(|(train, y)| self.train(train, look(train, place), slot.middle() + 14.0, y))
            .collect()
    }
}

fn look(train: &Train, place: &Place) -> &'static str {
    match train {
        Train { is_out_of_contact: true, .. } => "lost",
        Train { shunting: Some(_), .. } => "shunting",
        _ if train.stands_at(&place.id) || !train.is_bound_for(&place.id) => "occupied",
        _ => "consent",
    }
}
