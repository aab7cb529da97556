//! Judges a journal by its JSON alone. It shares no code with the rules, and ignores the `holds` that they record.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use crate::exercise::lazne;

/// What a train must at the least be taken to occupy.
#[derive(Clone, Default)]
struct Claim {
    /// Each by the index of its lower place.
    sections: BTreeSet<usize>,
    tracks: BTreeSet<(String, String)>,
    is_shunting_at: Option<String>,
}

#[derive(Default)]
struct Checker {
    places: Vec<(String, i64)>,
    claims: BTreeMap<String, Claim>,
    before_arrival: BTreeMap<String, Claim>,
    closed: BTreeSet<String>,
    failed_m: BTreeSet<i64>,
    /// Train, form, items, and whether it was read back.
    orders: BTreeMap<u64, (String, String, Vec<Value>, bool)>,
    last_order: u64,
    is_danger: bool,
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().to_owned()
}

macro_rules! require {
    ($condition:expr, $($why:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($why)+));
        }
    };
}

pub fn check(line: &Value, journal: &[Value]) -> Result<(), String> {
    let places = line["places"]
        .as_array()
        .unwrap()
        .iter()
        .map(|place| (text(&place["id"]), place["position_m"].as_i64().unwrap()));
    let mut checker = Checker { places: places.collect(), ..Checker::default() };
    for (entry, seq) in journal.iter().zip(1..) {
        require!(entry["seq"] == seq, "a gap before {entry}");
        checker.read(entry).map_err(|why| format!("{why}: {entry}"))?;
    }
    Ok(())
}

impl Checker {
    fn index(&self, place: &Value) -> usize {
        self.places.iter().position(|(id, _)| place == id).unwrap()
    }

    fn between(&self, one: &Value, other: &Value) -> BTreeSet<usize> {
        let (one, other) = (self.index(one), self.index(other));
        (one.min(other)..one.max(other)).collect()
    }

    fn section_name(&self, section: usize) -> String {
        format!("section.{}-{}", self.places[section].0, self.places[section + 1].0)
    }

    fn has_read_back(&self, train: &str, form: Option<&str>, item: &Value) -> bool {
        self.orders.values().any(|order| {
            order.0 == train && order.3 && form.is_none_or(|form| order.1 == form) && order.2.contains(item)
        })
    }

    fn give_sections(&mut self, train: &str, sections: BTreeSet<usize>, is_pmd: bool) -> Result<(), String> {
        require!(!self.is_danger, "a permission during danger");
        for section in &sections {
            let is_closed = self.closed.contains(&self.section_name(*section));
            let rival = self.claims.iter().find(|(other, claim)| *other != train && claim.sections.contains(section));
            require!(if is_closed { is_pmd } else { rival.is_none() }, "{} given twice", self.section_name(*section));
        }
        self.claims.get_mut(train).unwrap().sections.extend(sections);
        Ok(())
    }

    fn consent(&mut self, train: &str, consent: &Value) -> Result<(), String> {
        let from = self.index(&consent["from"]);
        let turn_m = consent["turn_at_m"].as_i64();
        let sections = match turn_m {
            Some(_) => BTreeSet::from([if consent["direction"] == "up" { from } else { from - 1 }]),
            None => self.between(&consent["from"], &consent["to"]),
        };
        self.give_sections(train, sections, !consent["pmd"].is_null())?;
        let ends = [self.places[from].1, turn_m.unwrap_or(self.places[self.index(&consent["to"])].1)];
        for position in
            self.failed_m.iter().filter(|position| (ends[0].min(ends[1])..=ends[0].max(ends[1])).contains(position))
        {
            let caution = json!({ "kind": "crossing_caution", "element": format!("crossing.{position}") });
            require!(self.has_read_back(train, Some("op"), &caution), "no Op for {position}");
        }
        for entry in consent["entries"].as_array().unwrap().iter().filter(|entry| !entry["track"].is_null()) {
            let (at, track) = (text(&entry["at"]), text(&entry["track"]));
            require!(
                self.claims.values().all(|claim| claim.is_shunting_at.as_ref() != Some(&at)),
                "sent into shunting at {at}"
            );
            let is_own = self.claims[train].tracks.contains(&(at.clone(), track.clone()));
            require!(is_own || !self.closed.contains(&format!("track.{at}.{track}")), "sent onto a closed track");
            let is_ordered =
                self.has_read_back(train, None, &json!({ "kind": "entry_track", "at": at, "track": track }));
            let is_taken = self
                .claims
                .iter()
                .any(|(other, claim)| other != train && claim.tracks.contains(&(at.clone(), track.clone())));
            require!(is_ordered || !is_taken, "track {track} at {at} given twice");
            self.claims.get_mut(train).unwrap().tracks.insert((at, track));
        }
        Ok(())
    }

    fn stand(&mut self, train: &str, entry: &Value) {
        let track = entry["track"].as_str().map(|track| (text(&entry["at"]), track.to_owned()));
        self.claims.insert(train.to_owned(), Claim { tracks: track.into_iter().collect(), ..Claim::default() });
    }

    fn read(&mut self, entry: &Value) -> Result<(), String> {
        let (train, element) = (text(&entry["train"]), text(&entry["element"]));
        match entry["type"].as_str().unwrap() {
            "train_added" | "shunting_ended" => self.stand(&train, entry),
            "train_ended" => drop(self.claims.remove(&train)),
            "train_renumbered" => {
                for claims in [&mut self.claims, &mut self.before_arrival] {
                    let claim = claims.remove(&train).unwrap_or_default();
                    claims.insert(text(&entry["number"]), claim);
                }
                self.orders
                    .values_mut()
                    .filter(|order| order.0 == train)
                    .for_each(|order| order.0 = text(&entry["number"]));
            }
            "consent_granted" => self.consent(&train, &entry["consent"])?,
            "consent_withdrawn" => drop(self.claims.insert(train, Claim::default())),
            "departure_reported" => {
                let sections = if entry["toward"].is_null() {
                    BTreeSet::new()
                } else {
                    self.between(&entry["from"], &entry["toward"])
                };
                let claim = self.claims.get_mut(&train).unwrap();
                claim.tracks.retain(|(at, _)| entry["from"] != *at);
                claim.sections.extend(sections);
            }
            "arrival_reported" => {
                let (before, at) = (self.claims[&train].clone(), self.index(&entry["at"]));
                self.stand(&train, entry);
                if entry["has_gone_on"] == true {
                    self.claims.get_mut(&train).unwrap().tracks.clear();
                }
                if entry["consent_goes_on"] == true && entry["outside_consent"] == false {
                    let next = if entry["direction"] == "up" { at } else { at.wrapping_sub(1) };
                    self.claims.get_mut(&train).unwrap().sections.extend(before.sections.get(&next));
                }
                self.before_arrival.insert(train, before);
            }
            "arrival_revoked" => drop(self.claims.insert(train.clone(), self.before_arrival[&train].clone())),
            "shunting_granted" => {
                let sections = if entry["beyond"].is_null() {
                    BTreeSet::new()
                } else {
                    self.between(&entry["at"], &entry["beyond"])
                };
                self.give_sections(&train, sections, false)?;
                self.claims.get_mut(&train).unwrap().is_shunting_at = Some(text(&entry["at"]));
            }
            "closure_started" if self.closed.insert(element.clone()) => {
                let is_held = self
                    .claims
                    .values()
                    .flat_map(|claim| &claim.sections)
                    .any(|section| self.section_name(*section) == element);
                require!(!is_held, "closed under a train");
            }
            "closure_ended" => drop(self.closed.remove(&element)),
            "crossing_indicated" => {
                let (shown, position) = (&entry["indication"], element["crossing.".len()..].parse().unwrap());
                let has_failed = shown["health"] == "failed"
                    || shown["health"] == "unknown"
                    || shown["emergency_open"] == true
                    || shown["quiet"] == true;
                _ = if has_failed { self.failed_m.insert(position) } else { self.failed_m.remove(&position) };
            }
            "order_issued" => {
                self.last_order += 1;
                require!(entry["order"] == self.last_order, "a gap in the orders");
                self.orders.insert(
                    self.last_order,
                    (train, text(&entry["form"]), entry["items"].as_array().unwrap().clone(), false),
                );
            }
            "order_read_back" => self.orders.get_mut(&entry["order"].as_u64().unwrap()).unwrap().3 = true,
            "order_cancelled" => drop(self.orders.remove(&entry["order"].as_u64().unwrap())),
            "danger_declared" | "danger_ended" => self.is_danger = entry["type"] == "danger_declared",
            _ => {}
        }
        Ok(())
    }
}

#[test]
fn the_checker_catches_a_journal_with_a_step_left_out() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Pou; add_train train=2 at=Bec; start_closure element=section.Pou-Bec reason=x; end_closure element=section.Pou-Bec");
    desk.runs("1", "Bec")
        .instructs("set_fault element=crossing.27692 fault=failed")
        .orders("2", "op", "crossing_caution element=crossing.27692")
        .runs("2", "Pou");
    let line = serde_json::to_value(&desk.draft.line).unwrap();
    assert_eq!(check(&line, &desk.journal()), Ok(()));
    for (left_out, complaint) in
        [("arrival_reported", "given twice"), ("closure_ended", "given twice"), ("order_read_back", "no Op")]
    {
        let mut journal = desk.journal();
        journal.iter_mut().find(|entry| entry["type"] == left_out).unwrap()["type"] = "note_added".into();
        assert!(check(&line, &journal).unwrap_err().contains(complaint), "{left_out}");
    }
}
