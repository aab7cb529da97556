//! Entries that have been decided and not yet committed.

use std::sync::Arc;

use jiff::Timestamp;

use crate::{
    Entry, Event, Finding, Input, Line, Refusal, State, alarm, contact, decide,
    field::{self, Indication},
    interlocking, meet, signal,
    timetable::booking,
};

/// A working copy of a line. The caller commits `entries` and keeps `state`, or drops both.
#[derive(Clone, Debug)]
pub struct Draft {
    pub line: Arc<Line>,
    pub state: State,
    pub now: Timestamp,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    Taken,
    Unconfirmed(Vec<Finding>),
    Refused(Refusal),
}

impl Draft {
    pub fn new(line: Arc<Line>, state: State, now: Timestamp) -> Self {
        Self { line, state, now, entries: Vec::new() }
    }

    /// Decides an input and, unless it is refused or `confirms` declines its warnings, records it and its consequences.
    pub fn submit(&mut self, input: &Input, confirms: impl FnOnce(&[Finding]) -> bool) -> Outcome {
        let decision = match decide(&self.line, &self.state, input, self.now) {
            Ok(decision) => decision,
            Err(refusal) => return Outcome::Refused(refusal),
        };
        let by = match input {
            Input::Command(actor, _) => Some(actor.name()),
            Input::Reset(account) | Input::Import(account, _) | Input::Upload(account, ..) => Some(account.as_str()),
            _ => None,
        };
        if !decision.warnings.is_empty() {
            if !confirms(&decision.warnings) {
                return Outcome::Unconfirmed(decision.warnings);
            }
            self.record(Event::WarningsConfirmed { warnings: decision.warnings }, self.now, by);
        }
        for event in decision.events {
            self.record(event, decision.happened_at, by);
        }
        self.watch();
        Outcome::Taken
    }

    /// Submits an input with all its warnings confirmed.
    pub fn submit_confirmed(&mut self, input: &Input) -> Outcome {
        self.submit(input, |_| true)
    }

    /// Conditions are watched, not just checked. Alarms come last, as the other watchers can cause them.
    fn watch(&mut self) {
        let line = self.line.clone();
        for watcher in [booking::watch, meet::watch, contact::watch, signal::watch, field::watch] {
            self.record_all(watcher(&line, &self.state, self.now));
        }
        for (station, watcher) in
            line.station().into_iter().flat_map(|station| interlocking::WATCHERS.map(|watcher| (station, watcher)))
        {
            self.record_all(watcher(station, &self.state, self.now));
        }
        self.record_all(alarm::watch(&line, &self.state, self.now));
    }

    fn record_all(&mut self, events: Vec<Event>) {
        events.into_iter().for_each(|event| self.record(event, self.now, None));
    }

    /// Takes in one reading of the field. Its parts are simultaneous, so they go in the order that shows no false gap.
    pub fn indicate(&mut self, mut indications: Vec<Indication>) {
        indications.retain(|indication| indication.is_news(&self.state));
        indications.sort_by_key(Indication::turn);
        for indication in indications {
            self.submit_confirmed(&Input::Indication(indication));
        }
    }

    /// The next instant at which an [`Input::Tick`] would do something.
    pub fn next_deadline(&self) -> Option<Timestamp> {
        let deadlines = alarm::deadlines(&self.state)
            .chain(field::deadlines(&self.state))
            .chain(interlocking::deadlines(&self.line, &self.state));
        deadlines.filter(|deadline| *deadline > self.now).min()
    }

    fn record(&mut self, event: Event, time: Timestamp, by: Option<&str>) {
        let entry = Entry { seq: self.state.seq + 1, time, recorded_at: self.now, by: by.map(str::to_owned), event };
        self.state.apply(&entry);
        self.entries.push(entry);
    }
}
