//! Commands made from the API's own schema, so that a new command is tried too. Their values are often extreme.

use std::sync::LazyLock;

use dirigent_rules::Line;
use fastrand::Rng;
use jiff::SignedDuration;
use serde_json::{Value, json};

use super::{one_of, pick};
use crate::fixture::{LINES, NOW};

static SCHEMAS: LazyLock<Value> = LazyLock::new(|| {
    serde_json::from_str::<Value>(include_str!("../../../../docs/openapi.json")).unwrap()["components"]["schemas"]
        .take()
});

const EDGE_INSTANTS: &str = "-009999-01-02T01:59:59Z|9999-12-30T22:00:00.999999999Z|9999-12-30T21:59:00Z|\
    0000-01-01T00:00:00Z|1969-12-31T23:59:59.5Z|2026-03-02T07:00:00.000000001Z|2026-03-04T07:00:00Z|2026-02-28T07:00:00Z";

const DATES: &str = "2026-03-02|2026-03-02|2026-03-01|1900-01-01|2899-12-31|9999-12-31|-009999-01-01";

/// Two trains on their way, and then anything.
pub fn shift(random: &mut Rng) -> Vec<u8> {
    let index = random.usize(..LINES.len());
    let line = &LINES[index];
    let first = random.usize(..line.places.len() - 2);
    let [low, middle, high] = [0, 1, 2].map(|step| &line.places[first + step].id);
    let mut steps = vec![
        json!(index),
        json!({ "type": "add_train", "train": "1", "at": low }),
        json!({ "type": "add_train", "train": "2", "at": high }),
        json!({ "type": "record_acceptance", "train": "1", "station": middle }),
        json!({ "type": "grant_consent", "train": "1", "to": middle }),
    ];
    let mut maker = Maker { random, line, first };
    for _ in 0..20 {
        let waits = maker.random.u8(..12) == 0;
        steps.push(if waits { json!(maker.random.u8(..90)) } else { maker.value(&SCHEMAS["Command"]) });
    }
    steps.iter().map(|step| format!("{step}\n")).collect::<String>().into()
}

struct Maker<'a> {
    random: &'a mut Rng,
    line: &'a Line,
    /// Commands keep to three places from this one, so that they bear on one another.
    first: usize,
}

impl Maker<'_> {
    fn value(&mut self, schema: &Value) -> Value {
        if let Some(name) = schema["$ref"].as_str().and_then(|path| path.rsplit('/').next()) {
            return self.named(name).unwrap_or_else(|| self.value(&SCHEMAS[name]));
        }
        if let Some(values) = schema["enum"].as_array() {
            return pick(self.random, values).clone();
        }
        if let Some(choices) = schema["oneOf"].as_array() {
            let choice = pick(self.random, choices);
            return self.value(choice);
        }
        match (schema["type"].as_str().or(schema["type"][0].as_str()), schema["format"].as_str()) {
            (Some("object"), _) => self.object(schema),
            (Some("array"), _) => (0..self.random.u8(1..3)).map(|_| self.value(&schema["items"])).collect(),
            (Some("boolean"), _) => self.random.bool().into(),
            (Some("integer"), _) => {
                (*pick(self.random, &[0, 1, 1, 2, 90, 1440, i32::MAX as u64, u32::MAX.into(), u64::MAX])).into()
            }
            (_, Some("date")) => one_of(self.random, DATES).into(),
            (_, Some("date-time")) if self.random.bool() => one_of(self.random, EDGE_INSTANTS).into(),
            (_, Some("date-time")) => json!(NOW + SignedDuration::from_mins(self.random.i64(-30..120))),
            _ => Value::Null,
        }
    }

    fn object(&mut self, schema: &Value) -> Value {
        let is_required = |key: &str| schema["required"].as_array().is_some_and(|keys| keys.contains(&key.into()));
        let fields = schema["properties"].as_object().into_iter().flatten().filter(|(key, _)| *key != "confirm");
        let mut given = |(key, field): (&String, &Value)| {
            (is_required(key) || self.random.bool()).then(|| (key.clone(), self.value(field)))
        };
        Value::Object(fields.filter_map(&mut given).collect())
    }

    fn named(&mut self, name: &str) -> Option<Value> {
        let (place, random) = (&self.line.places[self.first + self.random.usize(..3)], &mut *self.random);
        Some(match name {
            "TrainNumber" => one_of(random, "1|1|1|2|2|3|999999999999").into(),
            "PlaceId" => json!(place.id),
            "Name" => match random.choice(&self.line.key_sets).filter(|_| random.u8(..3) == 0) {
                Some(set) => json!(set.name),
                None => one_of(random, "1|2|3").into(),
            },
            "ElementId" => {
                let kind = one_of(random, "section|track|signal|crossing|points|");
                let ids = self.line.elements().map(|element| element.id());
                json!(random.choice(ids.filter(|id| id.as_str().starts_with(kind)).collect::<Vec<_>>()))
            }
            "Position" => {
                let near_m = place.position_m.metres() + random.i32(-2000..2000);
                (*pick(random, &[0, 1_000_000, near_m, near_m, near_m])).into()
            }
            "Text" => one_of(random, "výluka|<b>{$x}&|a\nb").repeat(*pick(random, &[1, 1, 50])).into(),
            "WallTime" => one_of(random, "0:00|8:05|8:20|24:00|71:59:59").into(),
            "Days" => one_of(random, "1-7|X|+|9999-12-31:111").into(),
            _ => return None,
        })
    }
}
