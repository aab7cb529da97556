//! How two revisions of a line differ, and which movements that bears on.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::{Element, Line, Place};
use crate::{Direction, ElementId, Position, State, TrainNumber};

/// Parts of a line that no movement depends on.
const ONLY_WORDS: [&str; 5] = ["name", "regulation", "articles", "phrases", "key_sets"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ChangeKind {
    Added,
    Removed,
    Changed,
}

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[schema(as = LineChange)]
pub struct Change {
    /// An element's id, `siding.CODE`, or a key of the line file.
    pub subject: String,
    pub kind: ChangeKind,
    /// Of something that is changed.
    pub fields: Vec<FieldChange>,
    /// None for the whole line.
    #[serde(skip)]
    reach: Option<[Position; 2]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct FieldChange {
    /// Such as `tracks.2.length_m`, where an item of a list goes by its name.
    pub path: String,
    /// Null where there is none.
    pub from: Value,
    pub to: Value,
}

fn extent(place: &Place) -> [Position; 2] {
    [place.edge(Direction::Down), place.edge(Direction::Up)]
}

fn parts(line: &Line) -> BTreeMap<String, (Value, Option<[Position; 2]>)> {
    let part = |id: ElementId, value, reach| (id.to_string(), (value, Some(reach)));
    let places = line.places.iter().map(|place| part(place.element(), json!(place), extent(place)));
    let halts = line.halts.iter().map(|halt| part(ElementId::halt(&halt.id), json!(halt), [halt.position_m; 2]));
    let signals = line.signals.iter().map(|signal| part(signal.element(), json!(signal), [signal.position_m; 2]));
    let crossings = line.crossings.iter().map(|crossing| {
        part(
            crossing.element(),
            json!(crossing),
            crossing.pzs.as_ref().map_or([crossing.position_m; 2], |pzs| pzs.control_m),
        )
    });
    let sidings = line
        .sidings
        .iter()
        .map(|siding| (format!("siding.{}", siding.id), (json!(siding), Some([siding.position_m; 2]))));
    let is_listed = |key: &str| ["valid_from", "places", "halts", "signals", "crossings", "sidings"].contains(&key);
    let rest = json!(line).as_object().cloned().unwrap_or_default().into_iter().filter(|(key, _)| !is_listed(key));
    places
        .chain(halts)
        .chain(signals)
        .chain(crossings)
        .chain(sidings)
        .chain(rest.map(|(key, value)| (key, (value, None))))
        .collect()
}

/// An object's fields, or a list's items if each has a name.
fn named(value: &Value) -> Option<BTreeMap<&str, &Value>> {
    match value {
        Value::Object(fields) => Some(fields.iter().map(|(name, field)| (name.as_str(), field)).collect()),
        Value::Array(items) => {
            let by_name: BTreeMap<_, _> =
                items.iter().filter_map(|item| Some((item["name"].as_str()?, item))).collect();
            (by_name.len() == items.len()).then_some(by_name)
        }
        _ => None,
    }
}

fn compare(path: &str, from: &Value, to: &Value, found: &mut Vec<FieldChange>) {
    let before = found.len();
    if let Some((old, new)) = named(from).zip(named(to)) {
        for name in old.keys().chain(new.keys()).collect::<BTreeSet<_>>() {
            let [from, to] = [&old, &new].map(|fields| fields.get(name).copied().unwrap_or(&Value::Null));
            compare(format!("{path}.{name}").trim_start_matches('.'), from, to, found);
        }
    }
    if from != to && found.len() == before {
        found.push(FieldChange { path: path.to_owned(), from: from.clone(), to: to.clone() });
    }
}

/// Those of the whole line first, and then along it.
pub fn between(old: &Line, new: &Line) -> Vec<Change> {
    let (old, new) = (parts(old), parts(new));
    let change = |subject: &String| {
        let (mut fields, versions) = (Vec::new(), [old.get(subject), new.get(subject)]);
        let kind = match versions {
            [Some((from, _)), Some((to, _))] => {
                compare("", from, to, &mut fields);
                Some(ChangeKind::Changed).filter(|_| !fields.is_empty())?
            }
            [None, _] => ChangeKind::Added,
            [_, None] => ChangeKind::Removed,
        };
        let ends = versions.into_iter().flatten().filter_map(|(_, reach)| *reach).flatten();
        Some(Change {
            subject: subject.clone(),
            kind,
            fields,
            reach: ends.clone().min().zip(ends.max()).map(Into::into),
        })
    };
    let mut changes: Vec<_> =
        old.keys().chain(new.keys()).collect::<BTreeSet<_>>().into_iter().filter_map(change).collect();
    changes.sort_by_key(|change| change.reach);
    changes
}

/// What a revision has to wait for.
#[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
pub struct Hindrances {
    /// Movements on a part of the line that it changes, counting the places at both ends of their sections.
    pub trains: Vec<TrainNumber>,
    /// Elements in use that it lacks, and the signals of routes through a station that it changes.
    pub elements: Vec<ElementId>,
}

impl Hindrances {
    pub fn is_empty(&self) -> bool {
        self.trains.is_empty() && self.elements.is_empty()
    }
}

impl State {
    /// `line` is the revision in force.
    pub fn hindrances(&self, line: &Line, revised: &Line) -> Hindrances {
        let changes = between(line, revised);
        let is_changed = |[low, high]: [Position; 2]| {
            changes.iter().any(|change| match change.reach {
                Some([from, to]) => from <= high && low <= to,
                None => !ONLY_WORDS.contains(&change.subject.as_str()),
            })
        };
        let is_affected = |element: &ElementId| match line.element(element) {
            Some(Element::Section(section)) => is_changed([extent(section.low)[0], extent(section.high)[1]]),
            Some(Element::Track(place, _) | Element::Place(place)) => is_changed(extent(place)),
            _ => false,
        };
        let trains = self.trains.values().filter(|train| {
            train.may_be_moving() && self.held_by(&train.number).chain([&ElementId::place(&train.at)]).any(is_affected)
        });
        let routes =
            self.signalling.routes.values().filter(|_| line.sections().any(|section| is_affected(&section.element())));
        let elements: BTreeSet<_> =
            self.missing_from(revised).into_iter().chain(routes.map(|route| route.plan.from.clone())).collect();
        Hindrances {
            trains: trains.map(|train| train.number.clone()).collect(),
            elements: elements.into_iter().collect(),
        }
    }
}
