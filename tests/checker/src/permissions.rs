//! What the dispatcher may permit, judged at the moment at which it is permitted.

use serde_json::Value;

use crate::{
    Verdict,
    desk::Desk,
    line::{Line, sections_between},
    orders::Subject,
    text,
    trains::{Consent, Trains},
};

impl Trains {
    pub fn check_permission(&self, line: &Line, desk: &Desk, kind: &str, entry: &Value) -> Verdict {
        let (number, element) = (text(&entry["train"]), text(&entry["element"]));
        if ["consent_granted", "shunting_granted"].contains(&kind) {
            let train = &self.all[number];
            require!(!desk.is_danger, "a permission during danger");
            require!(!train.has_left && !train.is_lost && train.consent.is_none(), "a permission for a moving train");
        }
        match kind {
            "consent_granted" => self.check_consent(line, desk, number, &Consent::read(line, &entry["consent"])),
            "shunting_granted" => self.check_shunting(line, desk, number, &entry["beyond"]),
            "closure_started" if line.interlocking.is_none() && !desk.closed.contains(element) => {
                for train in self.all.values() {
                    let mut claimed = train.sections().map(|section| &line.sections[section]).chain(train.tracks());
                    require!(claimed.all(|own| own != element), "{element} closed under a train");
                }
                Ok(())
            }
            "field_command_sent" if ["emergency_open", "quiet_on"].contains(&text(&entry["action"])) => {
                for (number, train) in self.all.iter().filter(|_| line.interlocking.is_none()) {
                    let is_unwarned = train.is_sure_to_cross(line, element) && !self.orders.has_op(number, element);
                    require!(!is_unwarned, "{element} opened in front of {number}");
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn check_section(&self, line: &Line, desk: &Desk, number: &str, section: usize, is_pmd: bool) -> Verdict {
        let element = &line.sections[section];
        let is_closed = desk.closed.contains(element);
        require!(is_pmd || !is_closed, "{element} given twice: it is closed");
        for (other, train) in self.others(number).filter(|(_, train)| train.sections().any(|own| own == section)) {
            require!(is_closed && train.is_work_vehicle(), "{element} given twice: {other} has it");
        }
        Ok(())
    }

    fn check_consent(&self, line: &Line, desk: &Desk, number: &str, consent: &Consent) -> Verdict {
        let train = &self.all[number];
        let far = consent.far_place(train.at);
        for section in sections_between(train.at, far) {
            self.check_section(line, desk, number, section, consent.is_pmd)?;
        }
        for crossing in desk.broken_crossings() {
            let is_on_way = consent.leads_over(line, train.at, crate::line::position_of(crossing).unwrap());
            require!(!is_on_way || self.orders.has_op(number, crossing), "no Op for {crossing}");
        }
        // In a signalled station the routes keep trains apart, and a number proves nothing.
        if line.interlocking.is_some() {
            return Ok(());
        }
        require!(!train.is_shunting, "a consent for a train that shunts");
        let places = if consent.turn_at_m.is_some() { 1 } else { far.abs_diff(train.at) };
        require!(consent.entries.len() == places, "a place on the way has no entry");
        self.check_meets(line, number, train.at)?;
        for (index, (at, track)) in consent.entries.iter().enumerate() {
            let (place, passes) = (&line.places[*at], index + 1 < places);
            if passes {
                require!(place.kind == "d3", "a consent past the station {}", place.id);
                self.check_meets(line, number, *at)?;
            }
            let needs_acceptance = place.kind == "adjacent" && consent.turn_at_m.is_none();
            require!(!needs_acceptance || self.is_accepted(number, *at), "{} has not accepted the train", place.id);
            if place.kind == "d3" {
                let is_shunted = self.all.values().any(|other| other.is_shunting && other.at == *at);
                require!(!is_shunted, "sent into shunting at {}", place.id);
                let track = track.as_ref().ok_or_else(|| format!("no track at {}", place.id))?;
                self.check_track(desk, number, track, passes)?;
            }
        }
        Ok(())
    }

    fn check_track(&self, desk: &Desk, number: &str, element: &String, passes: bool) -> Verdict {
        let is_own = self.all[number].track.as_ref() == Some(element);
        let is_ordered = !passes
            && self.orders.in_force(number).any(|subject| {
                matches!(subject, Subject::EntryTrack { at, track } if *element == format!("track.{at}.{track}"))
            });
        require!(is_own || !desk.closed.contains(element), "{element} given twice: it is closed");
        require!(is_own || is_ordered || !desk.stabled.contains(element), "{element} given twice: vehicles are on it");
        for (other, train) in self.others(number).filter(|(_, train)| train.tracks().any(|own| own == element)) {
            let stands_still = !train.has_left && !train.is_lost && train.consent.is_none();
            require!(is_ordered && stands_still, "{element} given twice: {other} has it");
        }
        Ok(())
    }

    fn check_meets(&self, line: &Line, number: &str, place: usize) -> Verdict {
        for subject in self.orders.in_force(number) {
            let Subject::Meet { with, at } = subject else { continue };
            let has_come = self.all.get(with).is_some_and(|other| other.at == place);
            require!(*at != line.places[place].id || has_come, "let go from {at} before its meet with {with}");
        }
        Ok(())
    }

    fn check_shunting(&self, line: &Line, desk: &Desk, number: &str, beyond: &Value) -> Verdict {
        let at = self.all[number].at;
        for (other, train) in self.others(number).filter(|_| line.places[at].kind == "d3") {
            require!(!train.is_bound_for(at), "shunting in the way of {other}");
            require!(!(train.is_shunting && train.at == at), "shunting beside {other}");
        }
        let mut sections = sections_between(at, if beyond.is_string() { line.index(beyond) } else { at });
        sections.try_for_each(|section| self.check_section(line, desk, number, section, false))
    }
}
