//! What the desk knows besides its trains and routes: the duty, the field, closures, keys and alarms.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::{Unhashed, Verdict, list, text};

#[derive(Clone, Copy, Default, Hash)]
pub struct Crossing {
    pub works: bool,
    pub has_failed: bool,
    pub is_held_closed: bool,
    pub is_annulled: bool,
}

#[derive(Clone, Default, Hash)]
pub struct Desk {
    dispatcher: Option<String>,
    pub is_danger: bool,
    pub closed: BTreeSet<String>,
    pub stabled: BTreeSet<String>,
    pub reported_faults: BTreeSet<String>,
    pub crossings: BTreeMap<String, Crossing>,
    /// Only those that are not at stop.
    pub aspects: BTreeMap<String, String>,
    pub failed_signals: BTreeSet<String>,
    /// Covering signals that were told to clear, and have neither dropped nor been told to since.
    pub cleared: BTreeSet<String>,
    pub free: BTreeSet<String>,
    pub occupied: BTreeSet<String>,
    pub lies: BTreeMap<String, String>,
    /// The command that each element has yet to confirm.
    pub pending: BTreeMap<String, String>,
    keys_out: BTreeSet<String>,
    /// The code and the train or element of each alarm whose cause lasts.
    alarms: BTreeSet<(String, String)>,
    /// The warnings of the command that is being read.
    pub confirmed: Unhashed<Vec<Value>>,
}

pub fn set(members: &mut BTreeSet<String>, element: &str, is_member: bool) {
    _ = if is_member { members.insert(element.to_owned()) } else { members.remove(element) };
}

fn note(values: &mut BTreeMap<String, String>, element: &str, value: Option<&str>) {
    _ = match value {
        Some(value) => values.insert(element.to_owned(), value.to_owned()),
        None => values.remove(element),
    };
}

impl Desk {
    pub fn has_alarm(&self, codes: &[&str], subject: &str) -> bool {
        self.alarms.iter().any(|(code, own)| own == subject && codes.contains(&code.as_str()))
    }

    pub fn is_pending(&self, element: &str, actions: &[&str]) -> bool {
        self.pending.get(element).is_some_and(|action| actions.contains(&action.as_str()))
    }

    /// The crossings that are known not to work.
    pub fn broken_crossings(&self) -> impl Iterator<Item = &String> {
        let indicated = self.crossings.iter().filter(|(_, shown)| !shown.works).map(|(element, _)| element);
        indicated.chain(self.reported_faults.iter().filter(|element| element.starts_with("crossing.")))
    }

    /// The elements of the unmet conditions that the dispatcher has just confirmed.
    pub fn excused(&self) -> BTreeSet<String> {
        let unmet = self.confirmed.0.iter().filter(|warning| warning["reason"] == "unmet");
        unmet.map(|warning| text(&warning["element"]).to_owned()).collect()
    }

    pub fn read(&mut self, kind: &str, entry: &Value) -> Verdict {
        let (element, shown) = (text(&entry["element"]), &entry["indication"]);
        match entry["by"].as_str() {
            None => self.confirmed.0.clear(),
            Some(_) if ["duty_taken", "warnings_confirmed", "position_reported"].contains(&kind) => {}
            by => {
                require!(by == self.dispatcher.as_deref(), "a command from someone off duty");
            }
        }
        match kind {
            "duty_taken" => self.dispatcher = Some(text(&entry["dispatcher"]).to_owned()),
            "duty_left" => self.dispatcher = None,
            "warnings_confirmed" => self.confirmed.0 = list(&entry["warnings"]).to_vec(),
            "danger_declared" | "danger_ended" => self.is_danger = kind == "danger_declared",
            "closure_started" | "closure_ended" => set(&mut self.closed, element, kind == "closure_started"),
            "fault_reported" | "fault_cleared" => set(&mut self.reported_faults, element, kind == "fault_reported"),
            "train_ended" | "train_added" => {
                let track = &entry[if kind == "train_ended" { "stabled_on" } else { "track" }];
                let element = format!("track.{}.{}", text(&entry["at"]), text(track));
                set(&mut self.stabled, &element, kind == "train_ended" && track.is_string());
            }
            "vehicles_removed" => set(&mut self.stabled, element, false),
            "keys_issued" => {
                require!(self.keys_out.insert(text(&entry["set"]).to_owned()), "a key set given twice");
            }
            "keys_returned" => set(&mut self.keys_out, text(&entry["set"]), false),
            "alarm_raised" | "alarm_ended" => {
                let cause = &entry["cause"];
                let subject = cause["train"].as_str().unwrap_or(text(&cause["element"]));
                let alarm = (text(&cause["code"]).to_owned(), subject.to_owned());
                _ = if kind == "alarm_raised" { self.alarms.insert(alarm) } else { self.alarms.remove(&alarm) };
            }
            "crossing_indicated" => {
                let crossing = Crossing {
                    works: ["ok", "emergency"].contains(&text(&shown["health"]))
                        && shown["position"] != "unknown"
                        && shown["emergency_open"] == false
                        && shown["quiet"] == false,
                    has_failed: shown["health"] == "failed",
                    is_held_closed: shown["position"] == "closed" && shown["held_by_route"] == true,
                    is_annulled: shown["annulment"] == true,
                };
                self.crossings.insert(element.to_owned(), crossing);
            }
            "signal_indicated" => {
                note(&mut self.aspects, element, shown["aspect"].as_str().filter(|aspect| *aspect != "stop"));
                set(&mut self.failed_signals, element, shown["failed"] == true);
                if shown["aspect"] == "stop" && shown["clearing"] == false && !self.pending.contains_key(element) {
                    self.cleared.remove(element);
                }
            }
            "detection_indicated" => {
                let detection = &entry["detection"];
                set(&mut self.free, element, detection["occupancy"] == "free");
                set(&mut self.occupied, element, detection["occupancy"] == "occupied");
                note(&mut self.lies, element, detection["lie"].as_str());
            }
            "field_command_sent" => {
                note(&mut self.pending, element, entry["action"].as_str());
                set(&mut self.cleared, element, entry["action"] == "clear_signal");
            }
            "field_command_confirmed" | "field_command_expired" => note(&mut self.pending, element, None),
            _ => {}
        }
        Ok(())
    }
}
