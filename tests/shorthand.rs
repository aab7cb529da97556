//! Commands written short: `grant_consent train=7100 to=Tep`.

use serde_json::{Map, Value};

const NUMBERS: [&str; 9] = ["index", "route", "order", "consent", "label", "alarm", "plan", "entry", "seed"];

/// A value in braces or brackets is JSON, and `_` in a text is a space.
pub fn json(text: &str) -> Value {
    let mut words = text.split_whitespace();
    let mut object = Map::from_iter([("type".to_owned(), words.next().unwrap().into())]);
    for (key, value) in words.map(|word| word.split_once('=').unwrap()) {
        let is_json = NUMBERS.contains(&key)
            || ["_m", "_min"].iter().any(|unit| key.ends_with(unit))
            || ["true", "false"].contains(&value)
            || value.starts_with(['{', '[']);
        let value = match key {
            _ if is_json => serde_json::from_str(value).unwrap(),
            "text" | "reason" | "vehicle" => value.replace('_', " ").into(),
            _ => value.into(),
        };
        object.insert(key.to_owned(), value);
    }
    object.into()
}
