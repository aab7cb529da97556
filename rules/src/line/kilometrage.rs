//! The km on the posts, where they are not simply the position: they may fall, jump or start again along a line.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Line,
    validate::{Checked, Fault, require},
};
use crate::{Direction, Position};

const MAX_STRETCHES: usize = 50;
const MAX_MARK_LETTERS: usize = 3;

/// From here on, until the next stretch, the posts count anew.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Stretch {
    /// Its start, as a position.
    pub from_m: Position,
    /// What the posts read there, in metres.
    pub posted_m: Position,
    #[serde(default)]
    pub falling: bool,
    /// One to three letters, written after each of its km. Stretches that have a km in common need them.
    pub mark: Option<String>,
}

impl Stretch {
    fn direction(&self) -> Direction {
        if self.falling { Direction::Down } else { Direction::Up }
    }

    fn posted(&self, position: Position) -> Position {
        self.posted_m.shifted(self.direction(), position.metres() - self.from_m.metres())
    }
}

impl Line {
    /// What the posts read at a position, and the mark that goes with it.
    pub fn posted(&self, position: Position) -> (Position, Option<&str>) {
        let stretch = self.kilometrage.iter().rfind(|stretch| stretch.from_m <= position).or(self.kilometrage.first());
        stretch.map_or((position, None), |stretch| (stretch.posted(position), stretch.mark.as_deref()))
    }

    /// Every position at which the posts read `posted`; with a `mark`, only in that stretch.
    pub fn positions_posted(&self, posted: Position, mark: Option<&str>) -> Vec<Position> {
        if self.kilometrage.is_empty() {
            return mark.is_none().then_some(posted).into_iter().collect();
        }
        let is_meant = |own: &Option<String>| {
            mark.is_none_or(|mark| own.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(mark)))
        };
        let found = self.stretches().filter(|(stretch, _)| is_meant(&stretch.mark)).filter_map(|(stretch, end)| {
            let position = stretch.from_m.shifted(Direction::Up, posted.distance_m(stretch.posted_m));
            (position <= end && stretch.posted(position) == posted).then_some(position)
        });
        let mut found: Vec<_> = found.collect();
        found.dedup();
        found
    }

    /// Each with its end.
    fn stretches(&self) -> impl Iterator<Item = (&Stretch, Position)> {
        let end = self.places.last().map(|last| last.edge(Direction::Up));
        self.kilometrage.iter().zip(self.kilometrage.iter().skip(1).map(|next| next.from_m).chain(end))
    }
}

pub(super) fn check(line: &Line) -> Checked {
    require!(
        line.kilometrage.len() <= MAX_STRETCHES,
        "kilometrage",
        "a line has at most {MAX_STRETCHES} stretches",
        "trať smí mít nejvýše {MAX_STRETCHES} úseků kilometráže"
    );
    let range = |(stretch, end): (&Stretch, Position)| {
        let ends = [stretch.posted_m, stretch.posted(end)];
        (ends[0].min(ends[1]), ends[0].max(ends[1]))
    };
    for (index, own @ (stretch, end)) in line.stretches().enumerate() {
        require!(
            index > 0 || stretch.from_m.metres() == 0,
            "kilometrage.0.from_m",
            "the first stretch starts at 0",
            "první úsek kilometráže musí začínat v poloze 0"
        );
        require!(
            stretch.from_m < end,
            "kilometrage.{index}.from_m",
            "list the stretches in order, each on the line",
            "úseky kilometráže musí jít po sobě a ležet na trati"
        );
        let is_mark = |mark: &String| {
            (1..=MAX_MARK_LETTERS).contains(&mark.len()) && mark.bytes().all(|byte| byte.is_ascii_alphabetic())
        };
        require!(
            stretch.mark.iter().all(is_mark),
            "kilometrage.{index}.mark",
            "a mark is 1 to 3 letters from A to Z",
            "značku úseku tvoří 1 až 3 písmena od A do Z"
        );
        // A station at km 0 reaches past it.
        let last = line.places.last().map_or(end, |last| end.min(last.position_m).max(stretch.from_m));
        let fits = stretch.posted(last).distance_m(stretch.posted_m) == last.distance_m(stretch.from_m);
        require!(
            fits,
            "kilometrage.{index}.posted_m",
            "the km of this stretch would fall below 0, or rise above 1000",
            "kilometráž tohoto úseku by klesla pod km 0, nebo přesáhla km 1000"
        );
        for earlier @ (other, _) in line.stretches().take(index) {
            let is_apart = range(own).1 <= range(earlier).0 || range(earlier).1 <= range(own).0;
            let marks = stretch.mark.as_ref().zip(other.mark.as_ref());
            require!(
                is_apart || marks.is_some_and(|(own, other)| !own.eq_ignore_ascii_case(other)),
                "kilometrage.{index}",
                "this stretch and an earlier one have km in common, so give each a mark of its own",
                "tento úsek má společné km s některým předchozím, proto dejte každému vlastní značku"
            );
        }
    }
    Ok(())
}
