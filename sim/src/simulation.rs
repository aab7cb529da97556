//! Keeps the simulated world in step with a line's draft.

use std::sync::Arc;

use dirigent_rules::{Draft, Event, Flaw, Input, Invalid, Line, State, timetable::Run};
use jiff::{SignedDuration, Timestamp};

use crate::{Instruction, MoveVehicle, SetFault, dispatcher, field::Field, traffic::Traffic};

const SECOND: SignedDuration = SignedDuration::from_secs(1);
const MAX_VEHICLES: usize = 100;

/// Clone it with the draft, and keep the clone only if the draft is committed.
#[derive(Clone, Debug)]
pub struct Simulation {
    field: Field,
    /// Simulated trains, and when they next act.
    traffic: Option<(Traffic, Timestamp)>,
    /// The last entry whose field command has been carried out.
    obeyed_seq: u64,
}

impl Simulation {
    pub fn new(line: &Line, state: &State) -> Self {
        Self { field: Field::resume(line, state), traffic: None, obeyed_seq: state.seq }
    }

    /// Rebuilds the field for another revision of the line, or for entries that it has missed. The drivers go on.
    pub fn change_line(&mut self, line: &Line, state: &State) {
        self.field = self.field.moved_to(line, state);
        self.obeyed_seq = state.seq;
    }

    /// The invented timetable around today, while drivers are running it.
    pub fn timetable(&self) -> Option<Arc<[Run]>> {
        self.traffic.as_ref().map(|(traffic, _)| traffic.runs.clone())
    }

    /// Carries out the draft's new field commands and reports what the field then shows, until both are at rest.
    pub fn react(&mut self, draft: &mut Draft) {
        loop {
            let unseen = draft.entries.iter().rev().take_while(|entry| entry.seq > self.obeyed_seq).count();
            for entry in &draft.entries[draft.entries.len() - unseen..] {
                if let Event::FieldCommandSent { element, action } = &entry.event {
                    self.field.command(element, *action, draft.now);
                }
            }
            self.obeyed_seq = draft.state.seq;
            for indication in self.field.read(draft.now) {
                if indication.is_news(&draft.state) {
                    draft.submit_confirmed(&Input::Indication(indication));
                }
            }
            if draft.state.seq == self.obeyed_seq {
                return;
            }
        }
    }

    /// Lets time pass, stopping at each timer, so that every entry bears the time at which it was due.
    pub fn run_until(&mut self, draft: &mut Draft, until: Timestamp) {
        loop {
            if let Some((traffic, due)) = self.traffic.as_mut().filter(|(_, due)| *due <= draft.now) {
                *due = draft.now.checked_add(SECOND).unwrap_or(Timestamp::MAX);
                traffic.step(draft, &mut self.field);
            }
            self.react(draft);
            draft.submit_confirmed(&Input::Tick);
            if draft.now >= until {
                return self.react(draft);
            }
            let timers =
                [self.traffic.as_ref().map(|(_, due)| *due), self.field.next_timer(draft.now), draft.next_deadline()];
            draft.now = timers.into_iter().flatten().fold(until, Timestamp::min);
        }
    }

    pub fn instruct(&mut self, draft: &mut Draft, instructor: &str, instruction: &Instruction) -> Result<(), Invalid> {
        match instruction {
            Instruction::Reset(_) => {
                draft.submit_confirmed(&Input::Reset(instructor.to_owned()));
                *self = Self::new(&draft.line, &draft.state);
            }
            Instruction::SetFault(SetFault { element, fault }) => {
                draft.line.element(element).ok_or_else(|| Flaw::UnknownElement.of("element", element))?;
                if !self.field.set_fault(element, *fault) {
                    return Err(Flaw::WrongKindOfElement.of("element", element));
                }
            }
            Instruction::MoveVehicle(MoveVehicle { vehicle, to_m }) => {
                if !draft.line.contains(*to_m) {
                    return Err(Flaw::OffTheLine.of("to_m", to_m.metres()));
                }
                if self.field.position_of(vehicle.as_str()).is_none() && self.field.vehicle_count() >= MAX_VEHICLES {
                    return Err(Flaw::OutOfRange.of("vehicle", format!("1–{MAX_VEHICLES}")));
                }
                while !self.field.nudge(vehicle.as_str(), *to_m, draft.now) {
                    self.react(draft);
                }
            }
            Instruction::StartTraffic(start) => {
                self.stop_traffic(draft);
                let has_dispatcher = start.automatic_dispatcher.unwrap_or(false);
                if has_dispatcher {
                    dispatcher::take_over(draft);
                }
                self.traffic = Some((Traffic::start(draft, has_dispatcher, start.seed.unwrap_or(0).into()), draft.now));
            }
            Instruction::StopTraffic(_) => self.stop_traffic(draft),
        }
        self.run_until(draft, draft.now);
        Ok(())
    }

    fn stop_traffic(&mut self, draft: &mut Draft) {
        if let Some((traffic, _)) = self.traffic.take() {
            traffic.stop(draft, &mut self.field);
        }
        // Calls can also be left from before a restart.
        for train in draft.state.calls.keys().cloned().collect::<Vec<_>>() {
            draft.submit_confirmed(&Input::HangUp(train));
        }
    }
}
