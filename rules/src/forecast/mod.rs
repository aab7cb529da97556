//! What will happen if every train goes on from where it is, and what could be done about a late one.

mod advice;
pub mod schedule;

pub use advice::{Advice, Choice, advise};
use jiff::{SignedDuration, Timestamp};
use schedule::{Leg, Mark, Path, Problem, Times, Wait};

use crate::{
    Line, PlaceId, State, TrainNumber, deadlock,
    decide::later,
    meet::{self, Manner},
    timetable::{
        Run, Stop,
        findings::{self, Conflict},
    },
    train::Train,
};

/// Booked trains that start within this time are projected too.
pub const HORIZON: SignedDuration = SignedDuration::from_mins(90);

/// A booked train that nobody has entered this long after its start is no longer counted on.
pub const GIVEN_UP_AFTER: SignedDuration = SignedDuration::from_mins(60);

/// A late train's stop is cut to this.
const SHORTEST_STOP_S: i64 = 30;

/// A meet that binds two of the forecast's trains. The first waits for the second, and in a meet both do.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Binding {
    trains: [usize; 2],
    place: usize,
    manner: Manner,
}

/// The trains to project. Times are in seconds from `now`, and places are indices into the line's.
pub struct Forecast<'a> {
    line: &'a Line,
    state: &'a State,
    now: Timestamp,
    trains: Vec<TrainNumber>,
    problem: Problem,
    bindings: Vec<Binding>,
}

/// The run that a train on the line keeps to: its booking, or else the nearest of its number in `plan`.
pub fn run_of<'a>(state: &'a State, plan: &'a [Run], train: &TrainNumber, now: Timestamp) -> Option<&'a Run> {
    let unbound = plan.iter().filter(|run| run.train == *train && state.timetables.edition == 0);
    let nearest = || unbound.min_by_key(|run| now.duration_since(run.start()).abs());
    state.booking(train).map(|booking| &booking.run).or_else(nearest)
}

impl<'a> Forecast<'a> {
    /// `plan` holds the booked runs around `now`.
    pub fn new(line: &'a Line, state: &'a State, plan: &[Run], now: Timestamp) -> Self {
        let problem = Problem { paths: Vec::new(), capacities: Vec::new() };
        let mut forecast = Self { line, state, now, trains: Vec::new(), problem, bindings: Vec::new() };
        for train in state.trains.values() {
            let path = forecast.path_of(train, run_of(state, plan, &train.number, now));
            forecast.add(&train.number, path);
        }
        // Without an imported timetable nothing records that a run has begun, so only those still to come count.
        let earliest = if state.timetables.edition == 0 { now } else { later(now, -GIVEN_UP_AFTER) };
        let is_coming = |run: &&Run| (earliest..later(now, HORIZON)).contains(&run.start()) && !state.has_begun(run);
        let coming: Vec<_> =
            plan.iter().filter(is_coming).filter(|run| !state.trains.contains_key(&run.train)).collect();
        for run in &coming {
            let first = run.stops.first().and_then(|first| deadlock::index_of(line, &first.at));
            let path = first.map(|from| Path { from, is_there: false, legs: forecast.booked_legs(&run.stops) });
            forecast.add(&run.train, path);
        }
        forecast.problem.capacities = deadlock::capacities(line, |place, track| {
            let element = place.track_element(track);
            let is_parked = |holder: &TrainNumber| !forecast.trains.contains(holder);
            let is_barred = state.closures.contains_key(&element) || state.stabled.contains_key(&element);
            !is_barred && !state.trains_holding(&element).iter().any(is_parked)
        });
        forecast.bind_meets(&coming);
        forecast
    }

    fn add(&mut self, train: &TrainNumber, path: Option<Path>) {
        if let Some(path) = path.filter(|path| !path.legs.is_empty() && !self.trains.contains(train)) {
            self.trains.push(train.clone());
            self.problem.paths.push(path);
        }
    }

    fn seconds(&self, time: Timestamp) -> i64 {
        time.duration_since(self.now).as_secs()
    }

    /// When a closure, a PMD or shunting lets a train into the section; none if nobody knows.
    fn opens_at(&self, from: &PlaceId, to: &PlaceId) -> Option<i64> {
        let (from, to) = (self.line.place(from)?.position_m, self.line.place(to)?.position_m);
        let section = self.line.sections_between(from, to).next()?.element();
        let limits = self.state.holders(&section).filter_map(|train| {
            let turning = train.consent.as_ref().filter(|consent| consent.turn_at_m.is_some());
            turning.map(|consent| consent.due).or(train.shunting.as_ref().map(|shunting| shunting.until))
        });
        let closed_until = self.state.closures.get(&section).map_or(Some(self.now), |closure| closure.until)?;
        Some(self.seconds(limits.fold(closed_until, Timestamp::max)).max(0))
    }

    fn booked_legs(&self, stops: &[Stop]) -> Vec<Leg> {
        let leg = |pair: &[Stop]| {
            let [here, next] = pair else { return None };
            Some(Leg {
                to: deadlock::index_of(self.line, &next.at)?,
                stop_s: here.departure.duration_since(here.arrival).as_secs().min(SHORTEST_STOP_S),
                earliest_s: self.seconds(here.departure).max(self.opens_at(&here.at, &next.at)?),
                running_s: next.arrival.duration_since(here.departure).as_secs().max(1),
                due_s: Some(self.seconds(next.arrival)),
                is_granted: false,
            })
        };
        stops.windows(2).map_while(leg).collect()
    }

    /// To the end of its consent, and on by its timetable.
    fn path_of(&self, train: &Train, run: Option<&Run>) -> Option<Path> {
        let (line, here) = (self.line, self.line.place(&train.at)?);
        if train.is_astray || train.comes_back() {
            return None;
        }
        let (mut legs, mut at) = (Vec::new(), here);
        for next in train
            .consent
            .iter()
            .filter_map(|consent| line.place(&consent.to))
            .flat_map(|to| line.places_on_way(here, to))
        {
            let booked = run.and_then(|run| run.stop_at(&at.id).zip(run.stop_after(&at.id)));
            let booked = booked.filter(|(_, after)| after.at == next.id);
            let planned = line.running_time(at.position_m.distance_m(next.position_m));
            let running = booked.map_or(planned, |(from, to)| to.arrival.duration_since(from.departure));
            legs.push(Leg {
                to: deadlock::index_of(line, &next.id)?,
                stop_s: 0,
                earliest_s: booked.map_or(0, |(from, _)| self.seconds(from.departure).max(0)),
                running_s: running.as_secs().max(1),
                due_s: booked.map(|(_, to)| self.seconds(to.arrival)),
                is_granted: true,
            });
            at = next;
        }
        let keeps_course =
            |run: &&Run| train.consent.as_ref().is_none_or(|consent| run.direction(line) == Some(consent.direction));
        let rest = run.filter(keeps_course).and_then(|run| run.stops.get(run.index_of(&at.id)?..));
        legs.extend(self.booked_legs(rest.unwrap_or_default()));
        let first = legs.first_mut()?;
        // An arrival tells more than a delay that was reported before it.
        let reported = train.delay.as_ref().filter(|delay| delay.seq > train.since_seq).zip(first.due_s);
        let arrives_s = reported.map_or(0, |(delay, due_s)| (due_s + i64::from(delay.delay_min) * 60).max(0));
        if train.is_under_way {
            first.earliest_s = self.seconds(train.since);
            first.running_s = first.running_s.max(arrives_s - first.earliest_s);
        } else {
            first.earliest_s = first.earliest_s.max(arrives_s - first.running_s);
        }
        Some(Path { from: deadlock::index_of(line, &train.at)?, is_there: true, legs })
    }

    fn bind_meets(&mut self, coming: &[&Run]) {
        let state = self.state;
        let mut meets: Vec<_> =
            meet::open(state).map(|meet| (meet.train, meet.with.clone(), meet.at.clone(), meet.manner)).collect();
        for (train, booking) in state.trains.keys().filter_map(|train| Some((train, state.booking(train)?))) {
            meets
                .extend(booking.open_meets(state).map(|meet| (train, meet.with.clone(), meet.at.clone(), meet.manner)));
        }
        let all: Vec<_> = coming.iter().map(|run| (*run).clone()).filter(|_| state.timetables.edition > 0).collect();
        for run in &all {
            let booked = findings::meets_of(self.line, run, &all).into_iter();
            meets.extend(booked.map(|meet| (&run.train, meet.with, meet.at, meet.manner)));
        }
        for (train, with, at, manner) in meets {
            let index = |number: &TrainNumber| self.trains.iter().position(|known| known == number);
            let Some(((own, other), place)) = index(train).zip(index(&with)).zip(deadlock::index_of(self.line, &at))
            else {
                continue;
            };
            let binding = match manner.waits() {
                true => Binding { trains: [own, other], place, manner },
                false => Binding { trains: [other, own], place, manner: manner.for_other_train() },
            };
            // Orders come first, and so win over the timetable.
            if self.bindings.iter().all(|known| known.trains != [own, other] && known.trains != [other, own]) {
                self.bindings.push(binding);
            }
        }
    }

    fn waits(&self, bindings: &[Binding]) -> Vec<Wait> {
        let wait = |train: usize, other: usize, binding: &Binding| {
            let (own, theirs) = (&self.problem.paths[train], &self.problem.paths[other]);
            let leg =
                own.stop_index(binding.place).filter(|leg| own.legs.get(*leg).is_some_and(|leg| !leg.is_granted))?;
            let stop = theirs.stop_index(binding.place)?;
            let mark = match binding.manner {
                Manner::Overtaken => Some(Mark::Departure(stop)).filter(|_| stop < theirs.legs.len())?,
                _ => Mark::Arrival(stop.checked_sub(1)?),
            };
            Some(Wait { train, leg, other, mark })
        };
        let both_ways = bindings.iter().flat_map(|binding| {
            let [one, other] = binding.trains;
            [wait(one, other, binding), wait(other, one, binding).filter(|_| binding.manner == Manner::Meet)]
        });
        both_ways.flatten().collect()
    }

    /// Each train from where it is, waiting only for its meets. Meets that can never all be kept are left out.
    pub fn runs(&self) -> Vec<Run> {
        let times = self.problem.project(&self.waits(&self.bindings)).or_else(|| self.problem.project(&[]));
        let instant = |second| later(self.now, SignedDuration::from_secs(second));
        let run = |((train, path), legs): ((&TrainNumber, &Path), Vec<[i64; 2]>)| {
            let places = [path.from].into_iter().chain(path.legs.iter().map(|leg| leg.to));
            let stops = places.enumerate().map(|(index, place)| {
                let departure = legs.get(index).map_or_else(|| legs[index - 1][1], |leg| leg[0]);
                let stands_from = if path.is_there { departure.min(0) } else { departure };
                let arrival = index.checked_sub(1).map_or(stands_from, |before| legs[before][1]);
                Stop::new(self.line.places[place].id.clone(), instant(arrival), instant(departure))
            });
            Run::new(train.clone(), stops.collect())
        };
        let times: Times = times.unwrap_or_default();
        self.trains.iter().zip(&self.problem.paths).zip(times).map(run).collect()
    }

    /// Those of `runs` that are worth a dispatcher's look: a few seconds' overlap in a section settles itself.
    pub fn conflicts(&self, runs: &[Run]) -> Vec<Conflict> {
        let mut found = findings::conflicts(self.line, runs);
        found.retain(|conflict| {
            conflict.until >= self.now
                && (!conflict.element.is_section() || conflict.until.duration_since(conflict.from).as_mins() >= 1)
        });
        found
    }
}
