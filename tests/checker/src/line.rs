//! The little that the checker needs of a line file. Amendments are not read: the bundled ones change none of it.

use std::ops::Range;

use serde::Deserialize;
use serde_json::Value;

use crate::locking_table::{self, Row};

#[derive(Deserialize)]
pub struct Line {
    pub places: Vec<Place>,
    #[serde(default)]
    pub signals: Vec<Signal>,
    #[serde(default)]
    pub crossings: Vec<Crossing>,
    pub interlocking: Option<Interlocking>,
    /// Section `n` lies between places `n` and `n + 1`.
    #[serde(skip)]
    pub sections: Vec<String>,
    #[serde(skip)]
    pub locking_table: Vec<Row>,
}

#[derive(Deserialize)]
pub struct Place {
    pub id: String,
    pub kind: String,
    pub position_m: i64,
    #[serde(default)]
    pub boundary: Boundary,
    #[serde(default)]
    pub tracks: Vec<Track>,
    #[serde(default)]
    pub points: Vec<Points>,
}

#[derive(Default, Deserialize)]
pub struct Boundary {
    pub low_m: Option<i64>,
    pub high_m: Option<i64>,
}

#[derive(Deserialize)]
pub struct Track {
    pub name: String,
}

#[derive(Deserialize)]
pub struct Points {
    pub name: String,
    pub motor: Option<Value>,
}

#[derive(Deserialize)]
pub struct Signal {
    pub at: String,
    pub name: String,
    pub kind: String,
    pub position_m: i64,
    pub direction: String,
    pub covers_m: Option<i64>,
    pub track: Option<String>,
}

#[derive(Deserialize)]
pub struct Crossing {
    pub position_m: i64,
    #[serde(default)]
    pub pzs: Value,
}

#[derive(Deserialize)]
pub struct Interlocking {
    pub cancel_unapproached_s: i64,
    pub cancel_train_s: i64,
    pub cancel_shunt_s: i64,
    pub emergency_release_s: i64,
    pub call_on_s: i64,
    pub zones: Vec<Zone>,
}

#[derive(Deserialize)]
pub struct Zone {
    pub name: String,
    pub ends_m: [i64; 2],
}

impl Line {
    pub fn read(toml: &str) -> Self {
        let mut line: Self = toml::from_str(toml).unwrap();
        line.sections = line.places.windows(2).map(|ends| format!("section.{}-{}", ends[0].id, ends[1].id)).collect();
        line.locking_table = locking_table::derive(&line);
        line
    }

    pub fn index(&self, place: &Value) -> usize {
        self.places.iter().position(|own| *place == own.id).unwrap()
    }

    /// The section that has `position_m` on its open line.
    pub fn section_at(&self, position_m: i64) -> Option<usize> {
        let reach_m = 300;
        self.places.windows(2).position(|ends| {
            ends[0].boundary.high_m.unwrap_or(ends[0].position_m + reach_m) < position_m
                && position_m < ends[1].boundary.low_m.unwrap_or(ends[1].position_m - reach_m)
        })
    }
}

pub fn sections_between(one: usize, other: usize) -> Range<usize> {
    one.min(other)..one.max(other)
}

pub fn lies_between(position_m: i64, one_m: i64, other_m: i64) -> bool {
    (one_m.min(other_m)..=one_m.max(other_m)).contains(&position_m)
}

pub fn position_of(crossing: &str) -> Option<i64> {
    crossing.strip_prefix("crossing.")?.parse().ok()
}
