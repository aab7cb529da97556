//! Keeps the simulated world in step with a line's draft.

use std::{collections::BTreeMap, sync::Arc};

use dirigent_rules::{
    Direction, Draft, ElementId, Event, Flaw, Input, Invalid, Line, Nothing, Position, State, field::FieldAction,
    timetable::Run,
};
use jiff::{SignedDuration, Timestamp};

use crate::{
    AUTOMATIC_DISPATCHER, Exercise, FieldView, Instruction, MoveVehicle, PressButton, SetFault, dispatcher,
    exercise::after, field::Field, timetable::SPEED_M_PER_S, traffic::Traffic,
};

const SECOND: SignedDuration = SignedDuration::from_secs(1);
const MAX_VEHICLES: usize = 100;

/// Clone it with the draft, and keep the clone only if the draft is committed.
#[derive(Clone, Debug)]
pub struct Simulation {
    field: Field,
    /// Simulated trains, and when they next act.
    traffic: Option<(Traffic, Timestamp)>,
    /// The instructor's running vehicles, with where each is going and when it next moves.
    driven: BTreeMap<String, (Position, Timestamp)>,
    /// What the running exercise is still to do, and when. None outside an exercise.
    script: Option<Vec<(Timestamp, Instruction)>>,
    /// The last entry whose field command has been carried out.
    obeyed_seq: u64,
    /// Its commands come over a wire, and not from its own draft.
    is_wired: bool,
}

impl Simulation {
    pub fn new(line: &Line, state: &State) -> Self {
        Self {
            field: Field::resume(line, state),
            traffic: None,
            driven: BTreeMap::new(),
            script: None,
            obeyed_seq: state.seq,
            is_wired: false,
        }
    }

    /// For a desk in another process, whose interlocking alone must work the signals and crossings.
    pub fn field_alone(line: &Line) -> Self {
        Self { is_wired: true, ..Self::new(line, &State::default()) }
    }

    /// Rebuilds the field for another revision of the line, or for entries that it has missed. The drivers go on.
    pub fn change_line(&mut self, line: &Line, state: &State) {
        self.field = self.field.moved_to(line, state);
        self.obeyed_seq = state.seq;
    }

    /// The invented timetable around today, while drivers are running it.
    pub fn invented_runs(&self) -> Option<Arc<[Run]>> {
        self.traffic.as_ref().filter(|(traffic, _)| traffic.edition == 0).map(|(traffic, _)| traffic.runs.clone())
    }

    pub fn has_traffic(&self) -> bool {
        self.traffic.is_some()
    }

    /// Carries out the draft's new field commands and reports what the field then shows, until both are at rest.
    pub fn react(&mut self, draft: &mut Draft) {
        loop {
            let unseen = draft.entries.iter().rev().take_while(|entry| entry.seq > self.obeyed_seq).count();
            for entry in &draft.entries[draft.entries.len() - unseen..] {
                if let (Event::FieldCommandSent { element, action }, false) = (&entry.event, self.is_wired) {
                    self.field.command(element, *action, draft.now);
                }
            }
            self.obeyed_seq = draft.state.seq;
            draft.indicate(self.field.read(draft.now));
            let to_call_in = self.field.faults_to_call_in();
            let news: Vec<_> = to_call_in
                .symmetric_difference(&draft.state.called_faults.iter().collect())
                .map(|element| (*element).clone())
                .collect();
            for element in news {
                let is_faulty = to_call_in.contains(&element);
                draft.submit_confirmed(&Input::FaultCall(element, is_faulty));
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
            let due: Vec<_> =
                self.script.iter_mut().flat_map(|script| script.extract_if(.., |(due, _)| *due <= draft.now)).collect();
            for (_, instruction) in due {
                // The trainee may have ended the train that it is about.
                _ = self.carry_out(draft, AUTOMATIC_DISPATCHER, &instruction);
            }
            self.drive_vehicles(draft.now);
            self.react(draft);
            draft.submit_confirmed(&Input::Tick);
            if draft.now >= until {
                return self.react(draft);
            }
            let timers =
                [self.traffic.as_ref().map(|(_, due)| *due), self.field.next_timer(draft.now), draft.next_deadline()];
            let moves = self.driven.values().map(|(_, due)| *due);
            draft.now = timers.into_iter().flatten().chain(moves).fold(until, Timestamp::min);
        }
    }

    fn drive_vehicles(&mut self, now: Timestamp) {
        self.driven.retain(|vehicle, (goal, due)| {
            let here = self.field.position_of(vehicle).unwrap_or(*goal);
            if *due <= now {
                *due = now.checked_add(SECOND).unwrap_or(Timestamp::MAX);
                self.field.run(
                    vehicle,
                    here.shifted(Direction::between(here, *goal), here.distance_m(*goal).min(SPEED_M_PER_S)),
                    now,
                );
            }
            here != *goal
        });
    }

    /// A command that has come over a wire, rather than through the draft's journal.
    pub fn obey(&mut self, draft: &mut Draft, element: &ElementId, action: FieldAction) {
        self.field.command(element, action, draft.now);
        self.react(draft);
    }

    pub fn view(&self, now: Timestamp) -> FieldView {
        self.field.view(now)
    }

    fn check_vehicle(&self, line: &Line, MoveVehicle { vehicle, to_m }: &MoveVehicle) -> Result<(), Invalid> {
        if !line.contains(*to_m) {
            return Err(Flaw::OffTheLine.of("to_m", to_m.metres()));
        }
        let is_one_too_many =
            self.field.position_of(vehicle.as_str()).is_none() && self.field.vehicle_count() >= MAX_VEHICLES;
        if is_one_too_many { Err(Flaw::OutOfRange.of("vehicle", format!("1–{MAX_VEHICLES}"))) } else { Ok(()) }
    }

    pub fn instruct(&mut self, draft: &mut Draft, instructor: &str, instruction: &Instruction) -> Result<(), Invalid> {
        self.carry_out(draft, instructor, instruction)?;
        self.run_until(draft, draft.now);
        Ok(())
    }

    pub fn is_in_exercise(&self) -> bool {
        self.script.is_some()
    }

    /// Clears the line and starts the drivers. The automatic dispatcher can work all but the exercise's own point.
    pub fn start_exercise(
        &mut self,
        draft: &mut Draft,
        instructor: &str,
        exercise: &Exercise,
        has_dispatcher: bool,
    ) -> Result<(), Invalid> {
        let (timetable, start) = (Arc::new(exercise.timetable(&draft.line, draft.now)?), draft.now);
        self.carry_out(draft, instructor, &Instruction::Reset(Nothing {}))?;
        draft.submit_confirmed(&Input::Import(instructor.to_owned(), timetable));
        let mut traffic = Traffic::start(draft, has_dispatcher, 0);
        for vehicle in &exercise.vehicles {
            traffic.hire_for_work(draft, vehicle.train.clone(), vehicle.at.clone());
        }
        self.traffic = Some((traffic, start));
        let cued_from = exercise.start(&draft.line, start);
        self.script = Some(
            exercise.script.iter().map(|cue| (after(cued_from, cue.after_min), cue.instruction.clone())).collect(),
        );
        self.run_until(draft, start);
        Ok(())
    }

    fn carry_out(&mut self, draft: &mut Draft, instructor: &str, instruction: &Instruction) -> Result<(), Invalid> {
        match instruction {
            Instruction::HoldTrain(hold) => {
                if !self.traffic.as_mut().is_some_and(|(traffic, _)| traffic.hold(draft, hold)) {
                    return Err(Flaw::UnknownTrain.of("train", &hold.train));
                }
            }
            Instruction::SetContact(contact) => {
                if !self.traffic.as_mut().is_some_and(|(traffic, _)| traffic.set_contact(draft, contact)) {
                    return Err(Flaw::UnknownTrain.of("train", &contact.train));
                }
            }
            Instruction::Reset(_) => {
                draft.submit_confirmed(&Input::Reset(instructor.to_owned()));
                *self = Self { is_wired: self.is_wired, ..Self::new(&draft.line, &draft.state) };
            }
            Instruction::SetFault(SetFault { element, fault }) => {
                draft.line.element(element).ok_or_else(|| Flaw::UnknownElement.of("element", element))?;
                if !self.field.set_fault(element, *fault) {
                    return Err(Flaw::WrongKindOfElement.of("element", element));
                }
            }
            Instruction::MoveVehicle(order) => {
                self.check_vehicle(&draft.line, order)?;
                self.driven.remove(order.vehicle.as_str());
                while !self.field.nudge(order.vehicle.as_str(), order.to_m, draft.now) {
                    self.react(draft);
                }
            }
            Instruction::DriveVehicle(order) => {
                self.check_vehicle(&draft.line, order)?;
                self.driven.insert(order.vehicle.to_string(), (order.to_m, draft.now));
            }
            Instruction::PressButton(PressButton { element, button }) => {
                draft.line.element(element).ok_or_else(|| Flaw::UnknownElement.of("element", element))?;
                if !self.field.press(element, *button, draft.now) {
                    return Err(Flaw::WrongKindOfElement.of("element", element));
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
