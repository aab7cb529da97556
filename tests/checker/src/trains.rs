//! What each train must at the least be taken to occupy, from its permissions and its reports.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::{
    Unhashed, Verdict,
    desk::Desk,
    line::{Line, lies_between, position_of, sections_between},
    list,
    orders::Orders,
    text,
};

#[derive(Clone, Hash)]
pub struct Consent {
    pub is_up: bool,
    pub is_pmd: bool,
    pub turn_at_m: Option<i64>,
    /// The places that it has yet to enter, each with its track.
    pub entries: Vec<(usize, Option<String>)>,
}

#[derive(Clone, Default, Hash)]
pub struct Train {
    pub at: usize,
    pub track: Option<String>,
    pub has_left: bool,
    /// A report has put it somewhere since its last arrival, so it may be past a crossing or have turned.
    pub was_seen: bool,
    pub consent: Option<Consent>,
    pub is_shunting: bool,
    pub is_lost: bool,
    /// Those that it shunts on or was reported on, besides those of its consent.
    pub other_sections: BTreeSet<usize>,
}

#[derive(Clone, Default, Hash)]
pub struct Trains {
    pub all: BTreeMap<String, Train>,
    pub orders: Orders,
    accepted: BTreeSet<(String, usize)>,
    before_arrival: Unhashed<BTreeMap<String, Train>>,
}

fn track(entry: &Value) -> Option<String> {
    entry["track"].as_str().map(|track| format!("track.{}.{track}", text(&entry["at"])))
}

impl Consent {
    pub fn read(line: &Line, consent: &Value) -> Self {
        Self {
            is_up: consent["direction"] == "up",
            is_pmd: !consent["pmd"].is_null(),
            turn_at_m: consent["turn_at_m"].as_i64(),
            entries: list(&consent["entries"]).iter().map(|entry| (line.index(&entry["at"]), track(entry))).collect(),
        }
    }

    /// The last place of a run from `at`; for one that turns, the place that it heads for.
    pub fn far_place(&self, at: usize) -> usize {
        match self.turn_at_m {
            Some(_) if self.is_up => at + 1,
            Some(_) => at - 1,
            None => self.entries.last().map_or(at, |(place, _)| *place),
        }
    }

    pub fn leads_over(&self, line: &Line, at: usize, position_m: i64) -> bool {
        let limit_m = self.turn_at_m.unwrap_or(line.places[self.far_place(at)].position_m);
        lies_between(position_m, line.places[at].position_m, limit_m)
    }
}

impl Train {
    pub fn sections(&self) -> impl Iterator<Item = usize> {
        let ahead = self.consent.iter().flat_map(|consent| sections_between(self.at, consent.far_place(self.at)));
        ahead.chain(self.other_sections.iter().copied())
    }

    pub fn tracks(&self) -> impl Iterator<Item = &String> {
        let ahead = self.consent.iter().flat_map(|consent| &consent.entries).filter_map(|(_, track)| track.as_ref());
        ahead.chain(&self.track)
    }

    pub fn is_bound_for(&self, place: usize) -> bool {
        self.consent.iter().flat_map(|consent| &consent.entries).any(|(at, _)| *at == place)
    }

    pub fn is_sure_to_cross(&self, line: &Line, crossing: &str) -> bool {
        let leads_over = |consent: &Consent| consent.leads_over(line, self.at, position_of(crossing).unwrap());
        !self.was_seen && self.consent.as_ref().is_some_and(leads_over)
    }

    pub fn is_work_vehicle(&self) -> bool {
        self.consent.as_ref().is_some_and(|consent| consent.is_pmd)
    }

    fn arrive(&mut self, at: usize, entry: &Value) {
        let has_not_moved = at == self.at && !self.has_left && !self.is_bound_for(at);
        if !has_not_moved {
            let ahead = self.consent.take().and_then(|mut consent| {
                consent.entries.drain(..=consent.entries.iter().position(|(place, _)| *place == at)?);
                (!consent.entries.is_empty()).then_some(consent)
            });
            *self = Self { at, consent: ahead, is_lost: self.is_lost, ..Self::default() };
        }
        self.has_left = entry["has_gone_on"] == true;
        self.was_seen = self.has_left;
        self.track = track(entry).filter(|_| !self.has_left);
    }
}

impl Trains {
    pub fn others<'a>(&'a self, number: &'a str) -> impl Iterator<Item = (&'a String, &'a Train)> {
        self.all.iter().filter(move |(other, _)| *other != number)
    }

    pub fn is_accepted(&self, number: &str, place: usize) -> bool {
        self.accepted.contains(&(number.to_owned(), place))
    }

    pub fn read(&mut self, line: &Line, desk: &Desk, kind: &str, entry: &Value) -> Verdict {
        self.check_permission(line, desk, kind, entry)?;
        self.orders.read(kind, entry)?;
        let number = text(&entry["train"]);
        match kind {
            "train_added" => {
                let train = Train { at: line.index(&entry["at"]), track: track(entry), ..Train::default() };
                require!(self.all.insert(number.to_owned(), train).is_none(), "a train number given twice");
            }
            "train_ended" => {
                self.all.remove(number);
                self.accepted.retain(|(own, _)| own != number);
            }
            "train_renumbered" => self.renumber(number, text(&entry["number"]))?,
            "train_accepted" => _ = self.accepted.insert((number.to_owned(), line.index(&entry["station"]))),
            "train_refused" => _ = self.accepted.remove(&(number.to_owned(), line.index(&entry["station"]))),
            _ => self.follow(line, kind, number, entry),
        }
        Ok(())
    }

    fn renumber(&mut self, old: &str, new: &str) -> Verdict {
        require!(!self.all.contains_key(new), "a train number given twice");
        for trains in [&mut self.all, &mut self.before_arrival.0] {
            let train = trains.remove(old);
            trains.extend(train.map(|train| (new.to_owned(), train)));
        }
        let renamed = |(own, place): &(String, usize)| (if own == old { new } else { own }.to_owned(), *place);
        self.accepted = self.accepted.iter().map(renamed).collect();
        Ok(())
    }

    fn follow(&mut self, line: &Line, kind: &str, number: &str, entry: &Value) {
        let Some(train) = self.all.get_mut(number) else { return };
        match kind {
            "consent_granted" => train.consent = Some(Consent::read(line, &entry["consent"])),
            "consent_withdrawn" => train.consent = None,
            "departure_reported" => {
                (train.has_left, train.track) = (true, None);
                train.was_seen |= entry["outside_consent"] == true;
                if entry["toward"].is_string() && entry["outside_consent"] == true {
                    train.other_sections.extend(sections_between(train.at, line.index(&entry["toward"])));
                }
            }
            "position_reported" => {
                train.has_left |= entry["under_way"] == true;
                train.was_seen = true;
                // A shunter out of contact still counts as in its place, and its next call from there settles that.
                if train.has_left || !(train.is_lost && train.is_shunting) {
                    train.other_sections.extend(line.section_at(entry["position_m"].as_i64().unwrap()));
                }
            }
            "turn_reported" => (train.has_left, train.was_seen) = (true, true),
            "arrival_reported" => {
                self.before_arrival.0.insert(number.to_owned(), train.clone());
                let (from, at) = (train.at, line.index(&entry["at"]));
                if from != at {
                    let ends_m = [from, at].map(|place| line.places[place].position_m);
                    self.orders.use_up(number, ends_m, text(&entry["at"]));
                }
                train.arrive(at, entry);
            }
            "arrival_revoked" => {
                let before = self.before_arrival.0[number].clone();
                *train =
                    Train { is_lost: train.is_lost, has_left: before.has_left || before.consent.is_some(), ..before };
            }
            "contact_lost" | "contact_restored" => train.is_lost = kind == "contact_lost",
            "shunting_granted" => {
                train.is_shunting = true;
                if entry["beyond"].is_string() {
                    train.other_sections.extend(sections_between(train.at, line.index(&entry["beyond"])));
                }
            }
            "shunting_ended" => *train = Train { at: train.at, track: track(entry), ..Train::default() },
            _ => {}
        }
    }

    pub fn check_held(&self, line: &Line, holds: &Value) -> Verdict {
        for (number, train) in &self.all {
            for element in train.sections().map(|section| &line.sections[section]).chain(train.tracks()) {
                require!(list(&holds[element]).iter().any(|holder| holder == number), "{number} has lost {element}");
            }
        }
        for (element, holders) in holds.as_object().unwrap() {
            require!(
                list(holders).iter().all(|holder| self.all.contains_key(text(holder))),
                "{element} is never freed"
            );
        }
        Ok(())
    }

    /// A report cannot be refused, so it can put a train in danger. That must never be silent.
    pub fn check_alarmed(&self, line: &Line, desk: &Desk) -> Verdict {
        let is_alarmed = |number: &str| desk.has_alarm(&["unauthorised_movement", "contact_lost"], number);
        for (number, train) in &self.all {
            require!(!train.is_lost || is_alarmed(number), "no alarm for {number}, which is out of contact");
            for section in train.sections().filter(|_| !is_alarmed(number)) {
                let element = &line.sections[section];
                let is_alone =
                    self.others(number).all(|(other, it)| is_alarmed(other) || it.sections().all(|own| own != section));
                let is_safe = if desk.closed.contains(element) { train.is_work_vehicle() } else { is_alone };
                require!(is_safe, "no alarm for {number} in {element}");
            }
            for crossing in desk.broken_crossings().filter(|crossing| train.is_sure_to_cross(line, crossing)) {
                let is_known = desk.has_alarm(&["crossing_failed", "link_down"], crossing);
                require!(is_known || self.orders.has_op(number, crossing), "no alarm for {number} at {crossing}");
            }
        }
        Ok(())
    }
}
