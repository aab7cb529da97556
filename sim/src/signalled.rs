//! Traffic on a signalled line: drivers who obey signals, and the automatic dispatcher who sets their routes.

use dirigent_rules::{
    Command, Direction, Draft, ElementId, Input, Outcome, Position, Reason, Refusal, State, TrainNumber,
    call::Call,
    interlocking::{
        block::SetLineDirection,
        commands::SetRoute,
        route::{Phase, RouteKind},
    },
    line::{SignalKind, Station},
    signal::Aspect,
    timetable::Run,
    train::{AddTrain, EndTrain, Train},
};
use jiff::{SignedDuration, Timestamp};

use crate::{
    dispatcher::{self, send},
    driver::{PATIENCE, SIGNAL_STANDOFF_M, vehicle_of},
    exercise::after,
    field::Field,
    timetable::{HALT_CALL_S, SPEED_M_PER_S},
};

/// A route is set this long before its train is due to leave, so that its crossings have closed by then.
const ROUTE_AHEAD: SignedDuration = SignedDuration::from_secs(45);

/// And for an entry, when the train is this near.
const ENTRY_AHEAD_M: i32 = 2200;

#[derive(Clone, Debug)]
pub(crate) struct SignalDriver {
    pub run: Run,
    was_entered: bool,
    waits_until: Timestamp,
}

fn is_line_open(station: Station<'_>, state: &State, direction: Direction) -> bool {
    let side = direction.opposite();
    let section = station.section(side).map(|section| section.element());
    section.is_some_and(|section| {
        state.signalling.directions.get(&section) == Some(&direction)
            && !state.signalling.block_faults.contains(&section)
    }) && station.line_zones(side).iter().all(|zone| state.signalling.is_free(&zone.element))
}

impl SignalDriver {
    pub fn new(run: Run, now: Timestamp) -> Self {
        Self { run, was_entered: false, waits_until: now }
    }

    pub fn hold(&mut self, delay_min: u8, now: Timestamp) {
        self.waits_until = after(now.max(self.run.start()).max(self.waits_until), delay_min.into());
    }

    /// Acts for one second. Returns whether the driver is still at work.
    pub fn step(&mut self, draft: &mut Draft, field: &mut Field) -> bool {
        let (line, now, vehicle) = (draft.line.clone(), draft.now, vehicle_of(&self.run.train));
        let Some((station, direction)) = line.station().zip(self.run.direction(&line)) else { return false };
        let Some(train) = draft.state.trains.get(&self.run.train).cloned() else {
            let call = self.run.stops.first().map(|first| Call::Standing {
                at: first.at.clone(),
                toward: self.run.stops.get(1).map(|next| next.at.clone()),
            });
            let keeps_calling = !self.was_entered && now.duration_since(self.run.start()) < PATIENCE;
            if let Some(call) = call.filter(|_| keeps_calling && !draft.state.calls.contains_key(&self.run.train)) {
                draft.submit_confirmed(&Input::Call(self.run.train.clone(), call));
            }
            return keeps_calling;
        };
        if !std::mem::replace(&mut self.was_entered, true) {
            draft.submit_confirmed(&Input::HangUp(train.number.clone()));
        }
        match field.position_of(&vehicle) {
            _ if now < self.waits_until || draft.state.danger.is_some() => true,
            Some(here) => self.drive(station, field, (here, direction), now),
            None => {
                self.appear(station, &draft.state, field, (&train, direction), now);
                true
            }
        }
    }

    /// On its track in the station, or on the line as soon as the neighbour may send it.
    fn appear(
        &self,
        station: Station<'_>,
        state: &State,
        field: &mut Field,
        (train, direction): (&Train, Direction),
        now: Timestamp,
    ) {
        let vehicle = vehicle_of(&train.number);
        let Some(place) = station.line.place(&train.at) else { return };
        let is_due = self.run.stop_at(&train.at).is_some_and(|stop| now >= stop.departure);
        match train.track.as_ref().and_then(|track| place.track(track)) {
            Some(track) => station
                .track_span(track)
                .into_iter()
                .for_each(|span| field.put_on_track(&vehicle, &track.name, middle(span.ends), now)),
            None if is_due && is_line_open(station, state, direction) => {
                field.run(&vehicle, place.edge(direction), now)
            }
            None => {}
        }
    }

    fn drive(
        &mut self,
        station: Station<'_>,
        field: &mut Field,
        (here, direction): (Position, Direction),
        now: Timestamp,
    ) -> bool {
        let (line, vehicle, next) = (station.line, vehicle_of(&self.run.train), here.shifted(direction, SPEED_M_PER_S));
        let is_reached = |mark: Position| mark.is_beyond(here, direction) && !mark.is_beyond(next, direction);
        let track = field.track_of(&vehicle).and_then(|name| station.place.track(name));
        let platform = track.and_then(|track| station.track_span(track)).map(|span| middle(span.ends));
        let ends_here = self.run.stop_after(&station.place.id).is_none();
        let is_early = self.run.stop_at(&station.place.id).is_some_and(|stop| now < stop.departure);
        let mut faced = station.signals().filter(|signal| {
            let is_on_way = signal.track.as_ref().is_none_or(|own| track.is_some_and(|track| track.name == *own));
            signal.direction == direction && signal.kind != SignalKind::Shunting && is_on_way
        });
        let is_held = faced.any(|signal| {
            is_reached(signal.position_m.shifted(direction.opposite(), SIGNAL_STANDOFF_M))
                && !matches!(field.aspect(&signal.element()), Some(Aspect::Proceed | Aspect::CallOn))
        });
        if is_held || (platform == Some(here) && (ends_here || is_early)) {
            return true;
        }
        let call =
            platform.into_iter().chain(line.halts.iter().map(|halt| halt.position_m)).find(|mark| is_reached(*mark));
        field.run(&vehicle, call.unwrap_or(next), now);
        if call.is_some() {
            self.waits_until = now.checked_add(SignedDuration::from_secs(HALT_CALL_S.into())).unwrap_or(now);
        }
        !station.section(direction).is_some_and(|section| is_reached(section.end(direction).position_m))
    }
}

fn middle([low, high]: [Position; 2]) -> Position {
    low.shifted(Direction::Up, low.distance_m(high) / 2)
}

/// A route that only a crossing bars is set as an emergency route.
fn set_route(draft: &mut Draft, from: &ElementId, to: ElementId) -> bool {
    let command = |kind| Command::SetRoute(SetRoute { from: from.clone(), to: to.clone(), kind: Some(kind) });
    match draft.submit_confirmed(&dispatcher::input(command(RouteKind::Train))) {
        Outcome::Refused(Refusal::Obstacles(found))
            if found.iter().all(|each| each.reason == Reason::CrossingNotReady) =>
        {
            send(draft, command(RouteKind::Emergency))
        }
        outcome => outcome == Outcome::Taken,
    }
}

/// Departures come first, since they make room.
pub(crate) fn dispatch(draft: &mut Draft, drivers: &[SignalDriver]) {
    let line = draft.line.clone();
    let Some(station) = line.station() else { return };
    for (train, waiting) in draft.state.calls.clone() {
        if let Call::Standing { at, .. } = waiting.call {
            send(draft, Command::AddTrain(AddTrain::new(train, at)));
        }
    }
    let stopped =
        draft.state.signalling.routes.values().filter(|route| route.phase == Phase::Stopped && route.release.is_none());
    for from in stopped.map(|route| route.plan.from.clone()).collect::<Vec<_>>() {
        send(draft, Command::CancelRoute(dirigent_rules::interlocking::commands::RouteRef { from, route: None }));
    }
    let mut runs: Vec<_> = drivers
        .iter()
        .filter_map(|driver| Some((draft.state.trains.get(&driver.run.train)?.clone(), &driver.run)))
        .collect();
    runs.sort_by_key(|(train, _)| train.at != station.place.id);
    for (train, run) in runs {
        _ = work_train(draft, station, &train, run);
    }
}

fn work_train(draft: &mut Draft, station: Station<'_>, train: &Train, run: &Run) -> Option<()> {
    let (direction, own) = (run.direction(station.line)?, &station.place.id);
    let until_due = run.stop_at(&train.at)?.departure.duration_since(draft.now);
    let Some(next) = run.stop_after(&train.at).map(|next| next.at.clone()) else {
        return train.stands_at(own).then(|| end(draft, &train.number));
    };
    let turn_line = |draft: &mut Draft| {
        send(draft, Command::SetLineDirection(SetLineDirection { from: train.at.clone(), to: next.clone() }))
    };
    if train.stands_at(own) {
        let signal = station.exit_signal(train.track.as_ref()?, direction)?.element();
        let is_waiting = until_due <= ROUTE_AHEAD && draft.state.signalling.route_from(&signal).is_none();
        _ = is_waiting && turn_line(draft) && set_route(draft, &signal, ElementId::place(&next));
    } else if !train.is_under_way {
        // One track is always left for a train from the other side.
        let ahead = draft.state.trains.values().filter(|other| {
            other.direction == Some(direction) && (other.stands_at(own) || (other.is_under_way && other.at == train.at))
        });
        _ = until_due <= SignedDuration::ZERO
            && ahead.count() + 1 < station.place.tracks.len().max(2)
            && turn_line(draft);
    } else if train.at != *own {
        let signal = station.inward_signal(SignalKind::Entry, direction.opposite())?;
        let is_near = train.position_m.is_some_and(|seen| seen.distance_m(signal.position_m) <= ENTRY_AHEAD_M)
            || draft.state.signalling.is_occupied(&station.line_zones(direction.opposite()).first()?.element);
        let booked = run.stop_at(own).and_then(|stop| station.place.track(stop.track.as_ref()?));
        let mut tracks = booked
            .into_iter()
            .chain(&station.place.tracks)
            .filter(|track| station.exit_signal(&track.name, direction).is_some());
        let is_waiting = is_near && draft.state.signalling.route_from(&signal.element()).is_none();
        _ = is_waiting && tracks.any(|track| set_route(draft, &signal.element(), station.place.track_element(track)));
    }
    Some(())
}

fn end(draft: &mut Draft, train: &TrainNumber) {
    let has_stood =
        draft.state.trains.get(train).is_some_and(|train| draft.now.duration_since(train.since) >= ROUTE_AHEAD);
    _ = has_stood
        && send(draft, Command::EndTrain(EndTrain { train: train.clone(), stabled_on: None, to_branch: None }));
}
