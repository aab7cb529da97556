//! Where on the line something lies, and which way it faces.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Whole metres along the line's kilometrage, from 0 to 1,000,000.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "i64")]
pub struct Position(i32);

impl Position {
    const MAX_M: i32 = 1_000_000;

    /// In English and in Czech.
    pub(crate) const REFUSAL: (&str, &str) =
        ("expected a position in whole metres, from 0 to 1000000", "poloha se udává v celých metrech od 0 do 1000000");

    pub fn metres(self) -> i32 {
        self.0
    }

    /// The position `distance_m` further in `direction`; it stops at the ends of the range.
    pub fn shifted(self, direction: Direction, distance_m: i32) -> Self {
        Self(self.0.saturating_add(direction.sign().saturating_mul(distance_m)).clamp(0, Self::MAX_M))
    }

    pub fn distance_m(self, other: Self) -> i32 {
        (self.0 - other.0).abs()
    }

    /// Whether one who travels in `direction` and is here has left `mark` behind.
    pub fn is_beyond(self, mark: Self, direction: Direction) -> bool {
        (self.0 - mark.0) * direction.sign() > 0
    }

    /// Whether this lies between two positions given in either order, ends included.
    pub fn is_between(self, one: Self, other: Self) -> bool {
        (one.min(other)..=one.max(other)).contains(&self)
    }
}

impl TryFrom<i64> for Position {
    type Error = &'static str;

    fn try_from(metres: i64) -> Result<Self, Self::Error> {
        let in_range = i32::try_from(metres).ok().filter(|metres| (0..=Self::MAX_M).contains(metres));
        in_range.map(Self).ok_or(Self::REFUSAL.0)
    }
}

/// `up` is toward rising km.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Direction {
    Up,
    Down,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::Up, Self::Down];

    pub fn between(from: Position, to: Position) -> Self {
        if to < from { Self::Down } else { Self::Up }
    }

    pub fn opposite(self) -> Self {
        self.pick(Self::Down, Self::Up)
    }

    pub fn sign(self) -> i32 {
        self.pick(1, -1)
    }

    pub fn pick<T>(self, up: T, down: T) -> T {
        match self {
            Self::Up => up,
            Self::Down => down,
        }
    }
}
