//! The one guard that every input passes.

use std::{collections::BTreeSet, sync::Arc};

use jiff::{SignedDuration, Timestamp, civil::Date};

use crate::{
    Command, ElementId, Event, Finding, Flaw, Invalid, Name, PlaceId, Reason, Revision, State, TrainNumber,
    call::Call,
    field::{self, Indication},
    line::{Element, Line, Place, Track},
    timetable::{self, Timetable},
    train::Train,
};

/// How far ahead a time limit, and how far back a late entry, may lie.
const TIME_RANGE: SignedDuration = SignedDuration::from_hours(48);

/// The most trains, labels, open orders or planned closures that one line keeps at a time.
const MAX_OPEN_ITEMS: usize = 500;

/// Who sends a command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Actor {
    /// Someone who may hold the duty.
    Person(String),
    /// Another system, such as a GPS feed. It only reports positions, and nobody can be asked to confirm them.
    Integration(String),
}

impl Actor {
    pub fn name(&self) -> &str {
        let (Self::Person(name) | Self::Integration(name)) = self;
        name
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    Command(Actor, Command),
    Indication(Indication),
    Call(TrainNumber, Call),
    /// A simulated driver gives up a call.
    HangUp(TrainNumber),
    /// A simulated caller says that an element is faulty, or is mended.
    FaultCall(ElementId, bool),
    Revision(Revision),
    /// This account has uploaded a line file for a day, or with none withdraws it.
    Upload(String, Date, Option<String>),
    /// The crossings whose faults are reported by telephone from now on.
    SuperviseByHand(BTreeSet<ElementId>),
    /// A new exercise, started by this account.
    Reset(String),
    /// A timetable, imported by this account.
    Import(String, Arc<Timetable>),
    /// Only time has passed.
    Tick,
}

/// What an input does, provided that its warnings are confirmed.
#[derive(Clone, Debug, PartialEq)]
pub struct Decision {
    pub events: Vec<Event>,
    pub warnings: Vec<Finding>,
    /// Earlier than now for a late entry.
    pub happened_at: Timestamp,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Refusal {
    Invalid(Invalid),
    /// All that is in the way.
    Obstacles(Vec<Finding>),
}

pub fn decide(line: &Line, state: &State, input: &Input, now: Timestamp) -> Result<Decision, Refusal> {
    let mut case = Case { line, state, now, actor: "", events: Vec::new(), findings: Vec::new(), happened_at: now };
    match input {
        Input::Command(actor, command) => {
            case.actor = actor.name();
            let is_feed = matches!((actor, command), (Actor::Integration(_), Command::ReportPosition(_)));
            let needs_duty = !is_feed && !matches!((actor, command), (Actor::Person(_), Command::TakeDuty(_)));
            if needs_duty {
                case.require_duty();
            }
            // Someone off duty is told so first, whatever else is wrong.
            let is_off_duty = !case.findings.is_empty();
            if line.interlocking.is_some() && command.is_for_d3() {
                case.note(Reason::WorkedByRoutes.found());
            } else if let Err(invalid) = command.decide(&mut case)
                && !is_off_duty
            {
                return Err(Refusal::Invalid(invalid));
            }
            if is_feed {
                case.findings.retain(|finding| !finding.reason.is_warning());
            }
        }
        Input::Indication(indication) => field::indicate(&mut case, indication).map_err(Refusal::Invalid)?,
        Input::Call(train, call) => case.emit(Event::CallReceived { train: train.clone(), call: call.clone() }),
        Input::HangUp(train) if state.calls.contains_key(train) => case.emit(Event::CallEnded { train: train.clone() }),
        Input::FaultCall(element, faulty) if state.called_faults.contains(element) != *faulty => {
            case.emit(Event::FaultCalled { element: element.clone(), faulty: *faulty });
        }
        Input::Revision(revision) if state.revision.as_ref() != Some(revision) => {
            case.emit(Event::RevisionApplied { valid_from: revision.valid_from, file: revision.file.clone() });
        }
        Input::SuperviseByHand(by_hand) if state.supervised_by_hand != *by_hand => {
            case.emit(Event::SupervisionSet { by_hand: by_hand.iter().cloned().collect() });
        }
        Input::Upload(_, valid_from, file) => schedule(&mut case, *valid_from, file).map_err(Refusal::Invalid)?,
        Input::Import(_, imported) => timetable::import(&mut case, imported).map_err(Refusal::Invalid)?,
        Input::Reset(_) => case.emit(Event::ExerciseReset),
        Input::HangUp(_) | Input::FaultCall(..) | Input::Revision(_) | Input::SuperviseByHand(_) | Input::Tick => {}
    }
    let (warnings, obstacles): (Vec<_>, Vec<_>) =
        case.findings.into_iter().partition(|found| found.reason.is_warning());
    if obstacles.is_empty() {
        Ok(Decision { events: case.events, warnings, happened_at: case.happened_at })
    } else {
        Err(Refusal::Obstacles(obstacles))
    }
}

/// The past keeps its plans, and a revision that has taken effect is only ever followed by another.
fn schedule(case: &mut Case<'_>, valid_from: Date, file: &Option<String>) -> Result<(), Invalid> {
    let (today, uploaded) = (case.line.date_at(case.now), case.state.uploads.get(&valid_from));
    let has_had_its_turn = |revision: &Revision| {
        revision.valid_from > valid_from || (revision.valid_from == valid_from && Some(&revision.file) == uploaded)
    };
    match file {
        Some(_) if valid_from < today || valid_from.year() >= 2900 => {
            return Err(Flaw::OutOfRange.of("valid_from", format!("{today} – 2899-12-31")));
        }
        None if uploaded.is_none() || case.state.revision.as_ref().is_some_and(has_had_its_turn) => {
            return Err(Flaw::UnknownNumber.of("valid_from", valid_from));
        }
        _ => case.emit(Event::RevisionScheduled { valid_from, file: file.clone() }),
    }
    Ok(())
}

/// One input being decided. A rule notes every finding and emits its events regardless; an obstacle discards them.
pub(crate) struct Case<'a> {
    pub line: &'a Line,
    pub state: &'a State,
    pub now: Timestamp,
    pub actor: &'a str,
    events: Vec<Event>,
    findings: Vec<Finding>,
    happened_at: Timestamp,
}

impl<'a> Case<'a> {
    pub fn emit(&mut self, event: Event) {
        self.events.push(event);
    }

    pub fn note(&mut self, finding: Finding) {
        if !self.findings.contains(&finding) {
            self.findings.push(finding);
        }
    }

    pub fn note_if(&mut self, condition: bool, finding: Finding) {
        if condition {
            self.note(finding);
        }
    }

    fn require_duty(&mut self) {
        match &self.state.duty {
            None => self.note(Reason::NobodyOnDuty.found()),
            Some(duty) if duty.dispatcher != self.actor => {
                self.note(Reason::AnotherOnDuty.found().person(&duty.dispatcher));
            }
            Some(_) => {}
        }
    }

    pub fn require_room(&mut self, open_items: usize) {
        self.note_if(open_items >= MAX_OPEN_ITEMS, Reason::LimitReached.found().number(MAX_OPEN_ITEMS as u64));
    }

    pub fn train(&self, number: &TrainNumber) -> Result<&'a Train, Invalid> {
        self.state.trains.get(number).ok_or_else(|| Flaw::UnknownTrain.of("train", number))
    }

    /// A train with the place where it was last reported.
    pub fn train_and_place(&self, number: &TrainNumber) -> Result<(&'a Train, &'a Place), Invalid> {
        let train = self.train(number)?;
        Ok((train, self.place("train", &train.at)?))
    }

    pub fn place(&self, field: &str, id: &PlaceId) -> Result<&'a Place, Invalid> {
        self.line.place(id).ok_or_else(|| Flaw::UnknownPlace.of(field, id))
    }

    pub fn neighbour(&self, field: &str, of: &Place, id: &PlaceId) -> Result<&'a Place, Invalid> {
        let place = self.place(field, id)?;
        let is_next = self.line.places_on_way(of, place).len() == 1;
        if is_next { Ok(place) } else { Err(Flaw::NotANeighbour.of(field, id)) }
    }

    pub fn track(&self, field: &str, place: &'a Place, name: Option<&Name>) -> Result<Option<&'a Track>, Invalid> {
        name.map(|name| place.track(name).ok_or_else(|| Flaw::UnknownTrack.of(field, name))).transpose()
    }

    pub fn element(&self, field: &str, id: &ElementId) -> Result<Element<'a>, Invalid> {
        self.line.element(id).ok_or_else(|| Flaw::UnknownElement.of(field, id))
    }

    pub fn time_limit(&self, field: &str, until: Timestamp) -> Result<Timestamp, Invalid> {
        match until.duration_since(self.now) {
            ahead if ahead <= SignedDuration::ZERO => Err(Flaw::InThePast.of(field, until)),
            ahead if ahead > TIME_RANGE => Err(Flaw::TooFarAhead.of(field, until)),
            _ => Ok(until),
        }
    }

    /// Dates the events at a time that the journal already has, however long ago.
    pub fn date_as_of(&mut self, time: Timestamp) {
        self.happened_at = time;
    }

    /// Dates the events at `time`, for an entry that is written afterwards.
    pub fn date_back(&mut self, time: Option<Timestamp>) -> Result<Timestamp, Invalid> {
        let time = time.unwrap_or(self.now);
        match self.now.duration_since(time) {
            ago if ago.is_negative() => return Err(Flaw::InTheFuture.of("time", time)),
            ago if ago > TIME_RANGE => return Err(Flaw::TooLongAgo.of("time", time)),
            _ => self.happened_at = time,
        }
        Ok(time)
    }
}

/// Adds without a panic at the end of time.
pub(crate) fn later(time: Timestamp, by: SignedDuration) -> Timestamp {
    time.checked_add(by).unwrap_or(Timestamp::MAX)
}
