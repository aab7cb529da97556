//! Where everything stands on the reliéf. It follows from the line file alone, so nothing moves with the traffic.

use dirigent_rules::{
    Direction, Line, Position,
    line::{Crossing, Halt, Place, PlaceKind, Section, Siding, Signal, Track},
};

use crate::text::shown_name;

pub const WIDTH: f32 = 1920.0;
const MARGIN: f32 = 16.0;
pub(super) const TRACK_GAP: f32 = 28.0;
/// The run of a slanting leg from one track to the next.
pub(super) const LEG: f32 = 16.0;
pub(super) const BOARD_ROOM: f32 = 13.0;
/// A track has room for its number and a train's.
const TRACK_CORE: f32 = 108.0;
const STATION_WIDTH: f32 = 112.0;
const SECTION_WIDTH: f32 = 104.0;

/// The width of a text, generously: the font is the viewer's.
pub(super) fn text_width(text: &str, font_size: f32) -> f32 {
    text.chars().count() as f32 * font_size * 0.6
}

/// Something that is drawn on the through line and needs room there.
#[derive(Clone, Copy)]
pub(super) enum Feature<'a> {
    Halt(&'a Halt),
    /// With the length of the mark after its km.
    Pzs(&'a Crossing, usize),
    Signal(&'a Signal),
    Siding(&'a Siding),
}

impl Feature<'_> {
    pub fn position(self) -> Position {
        match self {
            Self::Halt(halt) => halt.position_m,
            Self::Pzs(crossing, _) => crossing.position_m,
            Self::Signal(signal) => signal.position_m,
            Self::Siding(siding) => siding.position_m,
        }
    }

    fn width(self) -> f32 {
        match self {
            Self::Halt(halt) => text_width(halt.short_name(), 13.0) + 6.0,
            Self::Pzs(_, mark) => 54.0 + 10.0 * mark as f32,
            Self::Signal(_) => 24.0,
            Self::Siding(siding) => text_width(&siding.name, 13.0) + 6.0,
        }
    }
}

fn features(line: &Line, is_inside: impl Fn(Position) -> bool) -> Vec<Feature<'_>> {
    let mut features: Vec<_> = (line.halts.iter().map(Feature::Halt))
        .chain(line.lit_crossings().filter(|(crossing, _)| is_inside(crossing.position_m)).map(|(crossing, _)| {
            Feature::Pzs(crossing, line.posted(crossing.position_m).1.map_or(0, |mark| mark.len() + 1))
        }))
        .chain(line.covering_signals().map(Feature::Signal))
        .chain(line.sidings.iter().filter(|siding| siding.in_use).map(Feature::Siding))
        .filter(|feature| is_inside(feature.position()))
        .collect();
    features.sort_by_key(|feature| feature.position());
    features
}

fn width_of(features: &[Feature<'_>]) -> f32 {
    features.iter().map(|feature| feature.width()).sum()
}

/// Shares out the room between `left` and `right`, and gives each feature's middle.
fn spread<'a>(features: &[Feature<'a>], left: f32, right: f32) -> Vec<(Feature<'a>, f32)> {
    let gap = (right - left - width_of(features)) / (features.len() + 1) as f32;
    let mut x = left;
    let place = |feature: &Feature<'a>| {
        x += gap + feature.width();
        (*feature, x - feature.width() / 2.0)
    };
    features.iter().map(place).collect()
}

/// A track's row, by the Czech rule: odd numbers lie left of track 1 seen toward rising km, so above it.
pub(super) fn level(place: &Place, track: &Track) -> i32 {
    let number = |track: &Track| {
        track.name.as_str().trim_end_matches(|letter: char| letter.is_ascii_alphabetic()).parse::<u8>().ok()
    };
    let main = place.tracks.iter().filter_map(number).min();
    let others = place.tracks.iter().filter_map(number).filter(|other| Some(*other) != main);
    let rank = |own: u8| {
        let mut nearer: Vec<_> = others.clone().filter(|other| other % 2 == own % 2 && *other <= own).collect();
        nearer.sort_unstable();
        nearer.dedup();
        nearer.len() as i32
    };
    match number(track) {
        own if own == main && (own.is_some() || place.tracks.first() == Some(track)) => 0,
        Some(own) if own % 2 == 1 => -rank(own),
        Some(own) => rank(own),
        // Names that are not numbers go below all the others.
        None => {
            let before =
                place.tracks.iter().take_while(|other| *other != track).filter(|other| number(other).is_none());
            rank(u8::MAX - 1) + before.count() as i32 + i32::from(main.is_some())
        }
    }
}

/// Whether a track such as `2a` only carries on from its parent, at that end of it.
pub(super) fn tail_side(place: &Place, track: &Track) -> Option<Direction> {
    let parent = track.name.as_str().trim_end_matches(char::is_alphabetic);
    let has_parent = parent != track.name.as_str() && place.tracks.iter().any(|other| other.name.as_str() == parent);
    has_parent.then(|| if track.low_end.is_some() { Direction::Up } else { Direction::Down })
}

fn depth(place: &Place) -> i32 {
    place.tracks.iter().map(|track| level(place, track).abs()).max().unwrap_or(0)
}

/// The features of a place that lie toward one of its ends. Those of a staffed station are drawn outside its box.
fn end_features<'a>(line: &'a Line, place: &'a Place, side: Direction) -> Vec<Feature<'a>> {
    // A signalled station has a drawing of its own.
    features(line, |position| {
        place.kind != PlaceKind::Signalled
            && place.contains(position)
            && Direction::between(place.position_m, position) == side
    })
}

fn place_width(line: &Line, place: &Place) -> f32 {
    let ends: f32 = Direction::BOTH.into_iter().map(|side| width_of(&end_features(line, place, side))).sum();
    let tails = place.tracks.iter().any(|track| tail_side(place, track).is_some());
    let legs = 2.0 * LEG * depth(place).max(if tails { 2 } else { 0 }) as f32;
    let body = if place.is_staffed() { STATION_WIDTH } else { TRACK_CORE + legs + 2.0 * BOARD_ROOM };
    (body + ends).max(text_width(shown_name(place), 16.0) + if place.remote_lighting { 22.0 } else { 0.0 })
}

fn section_width(line: &Line, section: Section<'_>) -> f32 {
    (width_of(&features(line, |position| section.contains(position))) + 8.0).max(SECTION_WIDTH)
}

pub(super) enum Subject<'a> {
    Place(&'a Place),
    Section(Section<'a>),
}

/// One place or section in one row.
pub(super) struct Slot<'a> {
    pub subject: Subject<'a>,
    pub left: f32,
    pub right: f32,
    /// The through line.
    pub y: f32,
    /// The row's titles.
    pub title_y: f32,
    /// The part of a place that its tracks take up.
    pub body: (f32, f32),
    pub features: Vec<(Feature<'a>, f32)>,
}

impl Slot<'_> {
    pub fn middle(&self) -> f32 {
        f32::midpoint(self.body.0, self.body.1)
    }

    /// Where a position between the slot's ends falls, keeping its order among the features.
    pub fn x_of(&self, position: Position, ends: [Position; 2]) -> f32 {
        let inner = self.features.iter().map(|(feature, x)| (feature.position(), *x));
        let anchors: Vec<_> = [(ends[0], self.left)].into_iter().chain(inner).chain([(ends[1], self.right)]).collect();
        let around = anchors.windows(2).find(|pair| position <= pair[1].0);
        around.map_or(self.right, |pair| {
            let share = position.distance_m(pair[0].0) as f32 / pair[1].0.distance_m(pair[0].0).max(1) as f32;
            pair[0].1 + share * (pair[1].1 - pair[0].1)
        })
    }
}

/// The room of a slot, which can be kept from one drawing to the next.
#[derive(Clone, Copy)]
pub(super) struct Room {
    /// The index of the place, or of the one below the section.
    place: usize,
    is_section: bool,
    left: f32,
    right: f32,
    y: f32,
    title_y: f32,
}

impl Room {
    /// `line` is the one that was laid out.
    pub fn slot<'a>(&self, line: &'a Line) -> Slot<'a> {
        let (Self { left, right, y, title_y, .. }, place) = (*self, &line.places[self.place]);
        if self.is_section {
            let section = Section { low: place, high: &line.places[self.place + 1] };
            let features = spread(&features(line, |position| section.contains(position)), left, right);
            return Slot { subject: Subject::Section(section), left, right, y, title_y, body: (left, right), features };
        }
        let [high, low] = Direction::BOTH.map(|side| end_features(line, place, side));
        let board_room = if place.is_staffed() { 0.0 } else { BOARD_ROOM };
        let body = (left + board_room + width_of(&low), right - board_room - width_of(&high));
        let features = [spread(&low, left + board_room, body.0), spread(&high, body.1, right - board_room)].concat();
        Slot { subject: Subject::Place(place), left, right, y, title_y, body, features }
    }
}

pub(super) struct Layout {
    pub rooms: Vec<Room>,
    pub width: f32,
    pub height: f32,
}

impl Layout {
    pub fn of(line: &Line) -> Self {
        let places: Vec<_> = line.places.iter().map(|place| place_width(line, place)).collect();
        let sections: Vec<_> = line.sections().map(|section| section_width(line, section)).collect();
        let row_width = |first: usize, last: usize| {
            places[first..=last].iter().sum::<f32>() + sections[first..last].iter().sum::<f32>()
        };
        let rows = rows(line, row_width);
        // One section with its two places may be too wide by itself; the whole drawing then shrinks.
        let room = rows.iter().map(|&(first, last)| row_width(first, last)).fold(WIDTH - 2.0 * MARGIN, f32::max);
        let mut layout = Self { rooms: Vec::new(), width: room + 2.0 * MARGIN, height: 0.0 };
        for (first, last) in rows {
            layout.add_row(line, [&places[first..=last], &sections[first..last]], first, room - row_width(first, last));
        }
        layout
    }

    fn add_row(&mut self, line: &Line, [place_widths, section_widths]: [&[f32]; 2], first: usize, slack: f32) {
        let last = first + section_widths.len();
        let places = &line.places[first..=last];
        let levels = || {
            places
                .iter()
                .filter(|place| !place.is_staffed())
                .flat_map(|place| place.tracks.iter().map(|track| level(place, track)))
        };
        let above = (TRACK_GAP * -levels().min().unwrap_or(0) as f32).max(TRACK_GAP + 14.0);
        let below = (TRACK_GAP * levels().max().unwrap_or(0) as f32).max(TRACK_GAP + 10.0);
        let (title_y, y) = (self.height + 26.0, self.height + 46.0 + above);
        self.height = y + below + 32.0;
        let section_share = if places.iter().all(Place::is_staffed) { 1.0 } else { 0.6 };
        let section_slack = slack * section_share / (last - first) as f32;
        let place_slack = slack * 0.4 / places.iter().filter(|place| !place.is_staffed()).count().max(1) as f32;
        let mut left = MARGIN;
        for (index, place) in places.iter().enumerate() {
            let right = left + place_widths[index] + if place.is_staffed() { 0.0 } else { place_slack };
            let room = Room { place: first + index, is_section: false, left, right, y, title_y };
            self.rooms.push(room);
            let Some(section_width) = section_widths.get(index) else { break };
            left = right + section_width + section_slack;
            self.rooms.push(Room { is_section: true, left: right, right: left, ..room });
        }
    }
}

/// The first and last place of each row; a row starts with the place that ended the one before.
/// As few rows as fit, then breaks at staffed stations, then rows of even width.
fn rows(line: &Line, row_width: impl Fn(usize, usize) -> f32) -> Vec<(usize, usize)> {
    let room = WIDTH - 2.0 * MARGIN;
    let mut best: Vec<(f32, Vec<(usize, usize)>)> = vec![(0.0, Vec::new())];
    for last in 1..line.places.len() {
        let starts = (0..last).rev().take_while(|&first| first + 1 == last || row_width(first, last) <= room);
        let costs = starts.map(|first| {
            let unevenness = (1.0 - row_width(first, last) / room).powi(2);
            (first, best[first].0 + 100.0 + unevenness + if line.places[last].is_staffed() { 0.0 } else { 0.2 })
        });
        let (first, cost) = costs.min_by(|one, other| one.1.total_cmp(&other.1)).unwrap_or((0, 0.0));
        best.push((cost, [best[first].1.as_slice(), &[(first, last)]].concat()));
    }
    best.pop().map(|(_, rows)| rows).unwrap_or_default()
}
