//! One function for each parser. It takes any bytes, and tells whether they were accepted.

pub mod commands;
pub mod days;
pub mod line_file;
pub mod timetable;
pub mod typed;

use std::fmt::Debug;

use serde::{Serialize, de::DeserializeOwned};

/// What the journal stores must load again as it was.
#[track_caller]
fn assert_survives_json<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) {
    let json = serde_json::to_string(value).unwrap();
    assert_eq!(&serde_json::from_str::<T>(&json).unwrap(), value);
}
