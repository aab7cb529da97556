//! What routes have locked, and when they may let go of it.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::{
    Unhashed, Verdict,
    desk::{Desk, set},
    line::Line,
    list, text,
};

/// Longer than any timer. Ages stop here, so that there are only so many states.
const LONG_AGO_S: i64 = 600;

#[derive(Clone, Hash)]
pub struct Route {
    number: Unhashed<u64>,
    /// Of the locking table.
    pub row: usize,
    pub kind: String,
    pub locked: Vec<String>,
    /// The steps that have been occupied since it was set.
    reached: BTreeSet<String>,
    is_approached: bool,
    pub excused: BTreeSet<String>,
    /// It has been set or renewed, and its signal has not been told to clear since.
    may_clear: bool,
    pub called_on_for_s: Option<i64>,
    /// Whether it is an emergency release, and for how long it has run.
    pub release: Option<(bool, i64)>,
}

#[derive(Clone, Default, Hash)]
pub struct Routes {
    pub all: Vec<Route>,
    pub directions: BTreeMap<String, String>,
    pub block_faults: BTreeSet<String>,
    pub held: BTreeSet<String>,
}

impl Routes {
    pub fn pass_time(&mut self, seconds: i64) {
        for route in &mut self.all {
            for age_s in route.called_on_for_s.iter_mut().chain(route.release.iter_mut().map(|(_, age_s)| age_s)) {
                *age_s = LONG_AGO_S.min(*age_s + seconds);
            }
        }
    }

    pub fn read(&mut self, line: &Line, desk: &Desk, kind: &str, entry: &Value) -> Verdict {
        let element = text(&entry["element"]);
        match kind {
            "route_set" => self.lock(line, desk, &entry["route"])?,
            "route_changed" => self.change(line, desk, entry)?,
            "field_command_sent" => self.check_command(line, desk, element, text(&entry["action"]))?,
            "hold_set" => set(&mut self.held, element, entry["held"] == true),
            "block_fault_set" => set(&mut self.block_faults, element, entry["faulty"] == true),
            "line_direction_set" => {
                let onto_it =
                    |row: &usize| line.locking_table[*row].section.is_some_and(|own| line.sections[own] == element);
                let departure = &line.locking_table[(0..line.locking_table.len()).find(onto_it).unwrap()];
                let is_clear = departure.line_zones.iter().all(|zone| desk.free.contains(zone))
                    && !self.block_faults.contains(element)
                    && !self.all.iter().any(|route| onto_it(&route.row));
                require!(is_clear, "{element} turned while in use");
                self.directions.insert(element.to_owned(), text(&entry["direction"]).to_owned());
            }
            "detection_indicated" => {
                let occupancy = &entry["detection"]["occupancy"];
                for route in &mut self.all {
                    let row = &line.locking_table[route.row];
                    // Whoever comes once a cancelled route's signal is at stop has been promised nothing.
                    let has_promised = route.release.is_none() || desk.aspects.contains_key(&row.signal);
                    route.is_approached |= has_promised && row.approach == element && occupancy != "free";
                    if occupancy == "occupied" && route.locked.iter().any(|step| step == element) {
                        route.reached.insert(element.to_owned());
                    }
                }
            }
            "signal_indicated" if entry["indication"]["aspect"] == "stop" && desk.aspects.contains_key(element) => {
                // A driver gets the whole time of a cancellation from here.
                let own = self.all.iter_mut().rfind(|route| line.locking_table[route.row].signal == element);
                if let Some(Route { release: Some((false, age_s)), .. }) = own {
                    *age_s = 0;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn lock(&mut self, line: &Line, desk: &Desk, route: &Value) -> Verdict {
        let (plan, kind) = (&route["plan"], text(&route["kind"]));
        let mut rows = line.locking_table.iter();
        let index = rows
            .position(|row| plan["from"] == row.signal && plan["to"] == row.to && row.is_shunt == (kind == "shunt"));
        let index = index.ok_or("a route that the track plan does not have")?;
        let row = &line.locking_table[index];
        require!(list(&route["locked"]) == row.steps, "the route should lock {:?}", row.steps);
        for step in &row.steps {
            require!(self.all.iter().all(|other| !other.locked.contains(step)), "{step} given twice");
        }
        self.all.push(Route {
            number: Unhashed(route["number"].as_u64().unwrap()),
            row: index,
            kind: kind.to_owned(),
            locked: row.steps.clone(),
            reached: row.steps.iter().filter(|step| desk.occupied.contains(*step)).cloned().collect(),
            is_approached: !desk.free.contains(&row.approach),
            excused: desk.excused(),
            may_clear: true,
            called_on_for_s: None,
            release: None,
        });
        // Routes from different signals have no order, and sorting them makes equal states hash alike.
        self.all.sort_by_key(|route| &line.locking_table[route.row].signal);
        Ok(())
    }

    fn change(&mut self, line: &Line, desk: &Desk, entry: &Value) -> Verdict {
        let change = &entry["change"];
        let route = self.all.iter_mut().find(|route| entry["route"] == route.number.0).ok_or("no such route")?;
        match text(&change["kind"]) {
            "renewed" => (route.excused, route.may_clear) = (desk.excused(), true),
            "release_started" if entry["by"].is_string() => route.release = Some((change["is_emergency"] == true, 0)),
            "entered" => route.release = None,
            "released" => {
                for step in list(&change["elements"]).iter().map(text) {
                    require!(route.locked.first().is_some_and(|first| first == step), "{step} released out of turn");
                    require!(
                        route.has_timed_out(line, desk) || route.has_left(line, desk),
                        "{step} released too early"
                    );
                    route.locked.remove(0);
                }
                self.all.retain(|route| !route.locked.is_empty());
            }
            _ => {}
        }
        Ok(())
    }

    fn check_command(&mut self, line: &Line, desk: &Desk, element: &str, action: &str) -> Verdict {
        if let Some(lie) = action.strip_prefix("throw_") {
            require!(!self.held.contains(element), "{element} thrown under their lock");
            require!(
                desk.free.contains(element) || desk.excused().contains(element),
                "{element} thrown under a vehicle"
            );
            for route in self.all.iter().filter(|route| route.locked.iter().any(|step| step == element)) {
                let is_wanted = line.locking_table[route.row].points.iter().any(|own| own.0 == element && own.1 == lie);
                require!(is_wanted && route.may_clear, "{element} given twice: thrown under a route");
            }
        } else if action.starts_with("show_") {
            let route = self.all.iter_mut().rfind(|route| line.locking_table[route.row].signal == element);
            let route = route.filter(|route| route.may_clear).ok_or_else(|| format!("{element} cleared by itself"))?;
            (route.may_clear, route.called_on_for_s) = (false, (action == "show_call_on").then_some(0));
        } else if action == "release_hold" {
            for (route, row) in self.all.iter().map(|route| (route, &line.locking_table[route.row])) {
                let is_needed = route.locked == row.steps && row.closed_crossings.iter().any(|own| own == element);
                require!(!is_needed, "{element} opened under a route");
            }
        }
        Ok(())
    }
}

impl Route {
    fn has_timed_out(&self, line: &Line, desk: &Desk) -> bool {
        let Some(((is_emergency, age_s), times)) = self.release.zip(line.interlocking.as_ref()) else { return false };
        let due_s = match self.kind.as_str() {
            _ if is_emergency => times.emergency_release_s,
            _ if !self.is_approached => times.cancel_unapproached_s,
            "shunt" => times.cancel_shunt_s,
            _ => times.cancel_train_s,
        };
        age_s >= due_s && (is_emergency || !desk.aspects.contains_key(&line.locking_table[self.row].signal))
    }

    /// Whether the movement has passed the first step that is still locked, or ended on it.
    fn has_left(&self, line: &Line, desk: &Desk) -> bool {
        let (step, row) = (&self.locked[0], &line.locking_table[self.row]);
        let has_gone_on = match self.locked.get(1) {
            Some(next) => self.reached.contains(next) || self.excused.contains(next),
            None if row.section.is_none() => return self.reached.contains(step),
            None => row.line_zones.iter().any(|zone| desk.occupied.contains(zone)),
        };
        self.reached.contains(step) && desk.free.contains(step) && has_gone_on
    }
}
