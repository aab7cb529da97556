//! The real rules with the checker looking on, and the means to seed a bug from outside them.

use dirigent_checker::{Checker, Verdict};
use dirigent_rules::{
    Actor, Command, Draft, ElementId, Entry, Event, Input, Outcome, State, field::FieldAction, line::LineFile,
};
use jiff::{SignedDuration, Timestamp};

use crate::shorthand;

const START: &str = "2026-03-02T08:00:00+01:00";
pub const DISPATCHER: &str = "jana";

#[derive(Clone, Copy)]
pub enum Bug {
    /// The rules decide on a state with something missing, so they overlook an obstacle.
    Overlooks(fn(&mut State)),
    /// The rules' events are changed before they are folded, or dropped where this returns false.
    Garbles(fn(&mut Event) -> bool),
}

#[derive(Clone)]
pub struct Bench {
    pub draft: Draft,
    pub checker: Checker,
    bug: Option<Bug>,
}

/// A command in shorthand. A time written with a sign is so many minutes from `now`.
pub fn command_at(text: &str, now: Timestamp) -> Command {
    let mut json = shorthand::json(text);
    for key in ["until", "time", "from"] {
        if let Some(minutes) =
            json[key].as_str().filter(|text| text.starts_with(['+', '-'])).and_then(|text| text.parse().ok())
        {
            json[key] = (now + SignedDuration::from_mins(minutes)).to_string().into();
        }
    }
    serde_json::from_value(json).unwrap_or_else(|error| panic!("{text}: {error}"))
}

pub fn command(text: &str, by: &str, now: Timestamp) -> Input {
    Input::Command(Actor::Person(by.to_owned()), command_at(text, now))
}

impl Bench {
    pub fn new(line_toml: &str, bug: Option<Bug>) -> Self {
        let now = START.parse().unwrap();
        let line = LineFile::parse("line", line_toml.as_bytes()).unwrap().revision_at(now).clone();
        Self { draft: Draft::new(line, State::default(), now), checker: Checker::new(line_toml), bug }
    }

    pub fn state(&self) -> &State {
        &self.draft.state
    }

    pub fn has_bug(&self) -> bool {
        self.bug.is_some()
    }

    /// Confirms every warning.
    pub fn submit(&mut self, input: &Input) -> Outcome {
        let Some(bug) = self.bug else { return self.draft.submit_confirmed(input) };
        let mut faulty = Draft::new(self.draft.line.clone(), self.state().clone(), self.draft.now);
        if let Bug::Overlooks(hide) = bug {
            hide(&mut faulty.state);
        }
        let outcome = faulty.submit_confirmed(input);
        for mut entry in faulty.entries {
            if !matches!(bug, Bug::Garbles(garble) if !garble(&mut entry.event)) {
                let entry = Entry { seq: self.state().seq + 1, ..entry };
                self.draft.state.apply(&entry);
                self.draft.entries.push(entry);
            }
        }
        outcome
    }

    /// Those of the entries that have not been judged yet.
    pub fn field_commands(&self) -> Vec<(ElementId, FieldAction)> {
        let sent = self.draft.entries.iter().filter_map(|entry| match &entry.event {
            Event::FieldCommandSent { element, action } => Some((element.clone(), *action)),
            _ => None,
        });
        sent.collect()
    }

    /// Hands the new entries, and then the state, to the checker.
    pub fn judge(&mut self) -> Verdict {
        for entry in self.draft.entries.drain(..) {
            self.checker.read(&serde_json::to_value(entry).unwrap())?;
        }
        self.checker.advance_to(self.draft.now.as_second())?;
        self.checker.check_state(&serde_json::to_value(&self.draft.state.holds).unwrap())
    }
}
