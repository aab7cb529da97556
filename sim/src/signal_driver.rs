//! A simulated driver on a signalled line, who obeys signals and needs no consent.

use dirigent_rules::{
    Direction, Draft, Input, Position, State,
    call::Call,
    line::{SignalKind, Station},
    signal::Aspect,
    timetable::Run,
    train::Train,
};
use jiff::{SignedDuration, Timestamp};

use crate::{
    driver::{PATIENCE, SIGNAL_STANDOFF_M, vehicle_of},
    exercise::after,
    field::Field,
    timetable::{HALT_CALL_S, SPEED_M_PER_S},
};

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
