//! Třebívlice as a train meets it, written out from the track plan.

use dirigent_rules::{Direction, line::Lie};

use crate::field::Field;

pub const LINE_FILE: &str = include_str!("../../../lines/trebivlice.toml");

macro_rules! zones {
    ($($name:literal)*) => { [$(concat!("zone.Tv.", $name)),*] };
}

/// The open line on the lower and on the upper side, each by rising km.
const OPEN_LINE: [[&str; 7]; 2] =
    [zones!("T1" "T2" "T3" "T4" "T5" "T6" "T7"), zones!("T8" "T9" "T10" "T11" "T12" "T13" "T14")];

/// Two neighbouring elements, lower km first, with the points that must lie so for a train to pass between them.
type Joint = (&'static str, &'static str, Option<(&'static str, Lie)>);

const JOINTS: [Joint; 12] = [
    ("zone.Tv.T7", "zone.Tv.LK", None),
    ("zone.Tv.LK", "points.Tv.1", None),
    ("points.Tv.1", "points.Tv.2", Some(("points.Tv.1", Lie::Normal))),
    ("points.Tv.1", "track.Tv.3", Some(("points.Tv.1", Lie::Reverse))),
    ("points.Tv.2", "track.Tv.1", Some(("points.Tv.2", Lie::Normal))),
    ("points.Tv.2", "track.Tv.2", Some(("points.Tv.2", Lie::Reverse))),
    ("track.Tv.1", "points.Tv.3", Some(("points.Tv.3", Lie::Normal))),
    ("track.Tv.3", "points.Tv.3", Some(("points.Tv.3", Lie::Reverse))),
    ("points.Tv.3", "points.Tv.4", Some(("points.Tv.4", Lie::Normal))),
    ("track.Tv.2", "points.Tv.4", Some(("points.Tv.4", Lie::Reverse))),
    ("points.Tv.4", "zone.Tv.SK", None),
    ("zone.Tv.SK", "zone.Tv.T8", None),
];

/// The zones before the station and those after it, in running order.
pub fn open_line(direction: Direction) -> [[&'static str; 7]; 2] {
    let [mut low, mut high] = OPEN_LINE;
    if direction == Direction::Down {
        low.reverse();
        high.reverse();
    }
    direction.pick([low, high], [high, low])
}

/// None at the end of the line, and where the points do not lead on.
pub fn element_after(here: &str, direction: Direction, field: &Field) -> Option<&'static str> {
    let plain = OPEN_LINE.iter().flat_map(|zones| zones.windows(2)).map(|pair| (pair[0], pair[1], None));
    plain.chain(JOINTS).find_map(|(low, high, needs)| {
        let (from, to) = direction.pick((low, high), (high, low));
        (from == here && needs.is_none_or(|(points, lie)| field.lie(points) == Some(lie))).then_some(to)
    })
}

/// The entry or exit signal at the end of an element.
pub fn signal_after(here: &str, direction: Direction) -> Option<String> {
    let track = here.strip_prefix("track.Tv.").or((here == open_line(direction)[0][6]).then_some(""))?;
    Some(format!("signal.Tv.{}{track}", direction.pick('L', 'S')))
}
