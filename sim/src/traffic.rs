//! The simulated trains of a line: who is booked, and who is at work.

use std::sync::Arc;

use dirigent_rules::{
    Direction, Draft, Input, Line, PlaceId, TrainNumber,
    line::Section,
    timetable::{Run, Stop},
};
use jiff::{SignedDuration, Timestamp, civil::Date};

use crate::{
    HoldTrain, SetContact, dispatcher,
    dispatcher::AUTOMATIC_DISPATCHER,
    driver::{Driver, vehicle_of},
    field::Field,
    signal_driver::SignalDriver,
    timetable,
};

/// How long before its departure a train first calls.
const REPORTS_BEFORE: SignedDuration = SignedDuration::from_mins(3);

const FIRST_GOODS_NUMBER: u32 = 87001;

#[derive(Clone, Debug)]
pub(crate) struct Traffic {
    /// The runs of yesterday, today and tomorrow.
    pub runs: Arc<[Run]>,
    today: Date,
    /// That of the line's timetable, from which `runs` were taken; 0 if they are invented.
    pub edition: u64,
    drivers: Vec<Driver>,
    /// In their place on a signalled line.
    signal_drivers: Vec<SignalDriver>,
    /// Runs that are due while their number is still in use.
    waiting: Vec<Run>,
    /// Trains that were to report by this time have done so.
    reported_to: Timestamp,
    has_dispatcher: bool,
    visitor_has_duty: bool,
    random: fastrand::Rng,
}

/// Those of the line's timetable, or invented ones if it has none. No driver turns on the open line.
fn runs_around(Draft { line, state, now, .. }: &Draft, today: Date) -> Arc<[Run]> {
    if state.timetables.edition > 0 {
        let [from, until] =
            [-24, 48].map(|hours| now.saturating_add(SignedDuration::from_hours(hours)).unwrap_or(*now));
        return state
            .timetables
            .runs_between(line, from, until)
            .into_iter()
            .filter(|run| run.stops.len() > 1)
            .collect();
    }
    let dates = [today.yesterday().ok(), Some(today), today.tomorrow().ok()];
    dates.into_iter().flatten().flat_map(|date| timetable::invent(line, date)).collect()
}

/// A run over the whole line that waits for no time.
fn unbooked(line: &Line, train: TrainNumber, direction: Direction, now: Timestamp) -> Run {
    let stops = line.places.iter().map(|place| Stop::new(place.id.clone(), now, now));
    Run::new(train, direction.pick(stops.clone().collect(), stops.rev().collect()))
}

fn dismiss(train: &TrainNumber, draft: &mut Draft, field: &mut Field) {
    field.remove(&vehicle_of(train), draft.now);
    draft.submit_confirmed(&Input::HangUp(train.clone()));
}

impl Traffic {
    /// Trains that are already on their way get drivers too.
    pub fn start(draft: &Draft, has_dispatcher: bool, seed: u64) -> Self {
        let (today, now) = (draft.line.date_at(draft.now), draft.now);
        let runs = runs_around(draft, today);
        let drivers = draft.state.trains.values().filter_map(|train| {
            let booked = runs.iter().filter(|run| run.train == train.number);
            let run = booked.min_by_key(|run| run.stops.first().map(|first| now.duration_since(first.departure).abs()));
            let run =
                run.cloned().or_else(|| Some(unbooked(&draft.line, train.number.clone(), train.direction?, now)))?;
            Some((run, train))
        });
        let (on_line, random): (Vec<_>, _) = (drivers.collect(), fastrand::Rng::with_seed(seed));
        let (reported_to, edition) = (now.checked_sub(REPORTS_BEFORE).unwrap_or(now), draft.state.timetables.edition);
        let (drivers, signal_drivers, waiting) = Default::default();
        let mut traffic = Self {
            runs,
            today,
            edition,
            drivers,
            signal_drivers,
            waiting,
            reported_to,
            has_dispatcher,
            visitor_has_duty: false,
            random,
        };
        on_line.into_iter().for_each(|(run, train)| traffic.hire(draft, run, train.at.clone()));
        traffic
    }

    fn hire(&mut self, draft: &Draft, run: Run, at: PlaceId) {
        match draft.line.interlocking {
            Some(_) => self.signal_drivers.push(SignalDriver::new(run, draft.now)),
            None => self.drivers.push(Driver::new(run, at, draft.now)),
        }
    }

    /// A vehicle with no timetable, whose driver stays until the dispatcher ends it.
    pub fn hire_for_work(&mut self, draft: &Draft, train: TrainNumber, at: PlaceId) {
        self.hire(draft, Run::new(train, vec![Stop::new(at.clone(), draft.now, draft.now)]), at);
    }

    /// Whether there is such a driver.
    pub fn hold(&mut self, draft: &mut Draft, HoldTrain { train, delay_min }: &HoldTrain) -> bool {
        let now = draft.now;
        self.drivers
            .iter_mut()
            .filter(|driver| driver.train() == train)
            .for_each(|driver| driver.hold(*delay_min, now));
        self.signal_drivers
            .iter_mut()
            .filter(|driver| driver.run.train == *train)
            .for_each(|driver| driver.hold(*delay_min, now));
        // One that only asks for a consent does not want it yet.
        if draft.state.trains.get(train).is_some_and(|known| known.consent.is_none()) {
            draft.submit_confirmed(&Input::HangUp(train.clone()));
        }
        self.at_work().any(|at_work| at_work == train)
    }

    /// Whether there is such a driver, and one who works by calls.
    pub fn set_contact(&mut self, draft: &mut Draft, SetContact { train, lost }: &SetContact) -> bool {
        let Some(driver) = self.drivers.iter_mut().find(|driver| driver.train() == train) else { return false };
        driver.set_cut_off(*lost);
        draft.submit_confirmed(&Input::HangUp(train.clone()));
        true
    }

    fn at_work(&self) -> impl Iterator<Item = &TrainNumber> {
        self.drivers.iter().map(Driver::train).chain(self.signal_drivers.iter().map(|driver| &driver.run.train))
    }

    pub fn stop(self, draft: &mut Draft, field: &mut Field) {
        self.at_work().for_each(|train| dismiss(train, draft, field));
    }

    /// Acts for one second.
    pub fn step(&mut self, draft: &mut Draft, field: &mut Field) {
        let (today, now) = (draft.line.date_at(draft.now), draft.now);
        let edition = draft.state.timetables.edition;
        if (today, edition) != (self.today, self.edition) {
            (self.today, self.edition, self.runs) = (today, edition, runs_around(draft, today));
        }
        for (run, first) in self.runs.iter().filter_map(|run| Some((run, run.stops.first()?))) {
            let is_due = |by: Timestamp| first.departure.duration_since(by) <= REPORTS_BEFORE;
            if is_due(now) && !is_due(self.reported_to) {
                self.waiting.push(run.clone());
            }
        }
        self.reported_to = now;
        for run in std::mem::take(&mut self.waiting) {
            match run.stops.first().filter(|_| self.at_work().all(|train| *train != run.train)) {
                Some(first) => self.hire(draft, run.clone(), first.at.clone()),
                None if self.edition > 0 && now < run.end() => self.waiting.push(run),
                None => {}
            }
        }
        self.greet_visitor(draft);
        self.drivers.retain_mut(|driver| {
            let is_at_work = driver.step(draft, field, &mut self.random);
            if !is_at_work {
                dismiss(driver.train(), draft, field);
            }
            is_at_work
        });
        self.signal_drivers.retain_mut(|driver| {
            let is_at_work = driver.step(draft, field);
            if !is_at_work {
                dismiss(&driver.run.train, draft, field);
            }
            is_at_work
        });
        if self.has_dispatcher {
            dispatcher::work(draft, &self.drivers, &self.signal_drivers);
        }
    }

    /// Someone who takes over from the automatic dispatcher at a quiet moment gets a goods train to send off.
    fn greet_visitor(&mut self, draft: &Draft) {
        let visitor_has_duty = draft.state.duty.as_ref().is_some_and(|duty| duty.dispatcher != AUTOMATIC_DISPATCHER);
        let has_just_come = visitor_has_duty && !self.visitor_has_duty;
        self.visitor_has_duty = visitor_has_duty;
        if !has_just_come || !self.has_dispatcher || !draft.state.calls.is_empty() {
            return;
        }
        let (line, now) = (&draft.line, draft.now);
        let is_free = |section: Section<'_>| draft.state.holder(&section.element()).is_none();
        let direction = if line.sections().next().is_some_and(is_free) { Direction::Up } else { Direction::Down };
        let numbers = (FIRST_GOODS_NUMBER..).map_while(|number| number.to_string().parse::<TrainNumber>().ok());
        let mut unused = numbers
            .filter(|number| !draft.state.trains.contains_key(number) && self.at_work().all(|train| train != number));
        let run = unused.next().map(|number| unbooked(line, number, direction, now));
        if let Some((first, run)) = run.and_then(|run| Some((run.stops.first()?.at.clone(), run))) {
            self.hire(draft, run, first);
        }
    }
}
