//! A simulated driver: calls the dispatcher, waits for the consent, and moves a vehicle over the field.

use dirigent_rules::{
    Direction, Draft, Input, Line, PlaceId, Position, TrainNumber, call::Call, consent::Consent, timetable::Run,
    train::Train,
};
use jiff::{SignedDuration, Timestamp};

use crate::{
    Button,
    exercise::after,
    field::Field,
    timetable::{HALT_CALL_S, SPEED_M_PER_S},
};

/// How long a driver waits for the read-back to be recorded before leaving all the same.
const READ_BACK_WAIT: SignedDuration = SignedDuration::from_secs(40);

/// How long a driver whose train nobody enters goes on calling.
pub(crate) const PATIENCE: SignedDuration = SignedDuration::from_mins(45);

/// How long it takes to lock failed spring points by hand.
const LOCKING_POINTS_S: i32 = 180;

/// A driver stops this far before a covering signal.
pub(crate) const SIGNAL_STANDOFF_M: i32 = 20;

#[derive(Clone, Debug)]
pub(crate) struct Driver {
    pub run: Run,
    /// Where it stands, or what it last left.
    at: PlaceId,
    leg: Option<Leg>,
    /// The consent that it has run to its end, which does not let it go again.
    used_consent: Option<u32>,
    was_entered: bool,
    waits_until: Timestamp,
    /// By the instructor. It asks for no consent meanwhile.
    held_until: Timestamp,
    is_cut_off: bool,
    /// Then it calls as soon as it can. Otherwise a dispatcher who declares it out of contact is taken at their word.
    was_cut_off: bool,
}

#[derive(Clone, Debug)]
struct Leg {
    consent: u32,
    /// The turning point, if any, and then the end.
    targets: Vec<Position>,
    end: PlaceId,
}

/// No instructor's vehicle can have a space in its name.
pub(crate) fn vehicle_of(train: &TrainNumber) -> String {
    format!("train {train}")
}

impl Driver {
    pub fn new(run: Run, at: PlaceId, now: Timestamp) -> Self {
        Self {
            run,
            at,
            leg: None,
            used_consent: None,
            was_entered: false,
            waits_until: now,
            held_until: now,
            is_cut_off: false,
            was_cut_off: false,
        }
    }

    pub fn hold(&mut self, delay_min: u8, now: Timestamp) {
        let due = self.run.stop_at(&self.at).filter(|_| self.leg.is_none()).map_or(now, |stop| stop.departure);
        self.held_until = after(now.max(due).max(self.held_until), delay_min.into());
        self.waits_until = self.held_until;
    }

    pub fn set_cut_off(&mut self, is_cut_off: bool) {
        (self.is_cut_off, self.was_cut_off) = (is_cut_off, true);
    }

    pub fn train(&self) -> &TrainNumber {
        &self.run.train
    }

    pub fn goal(&self) -> Option<&PlaceId> {
        self.run.stops.last().map(|stop| &stop.at)
    }

    fn vehicle(&self) -> String {
        vehicle_of(self.train())
    }

    /// Acts for one second. Returns whether the driver is still at work.
    pub fn step(&mut self, draft: &mut Draft, field: &mut Field, random: &mut fastrand::Rng) -> bool {
        let line = draft.line.clone();
        let Some(train) = draft.state.trains.get(self.train()).cloned() else {
            let is_waiting =
                self.run.stops.first().is_some_and(|first| draft.now.duration_since(first.departure) < PATIENCE);
            let keeps_calling = !self.was_entered && is_waiting;
            if keeps_calling {
                self.call_from_place(draft);
            }
            return keeps_calling;
        };
        let consent_number = train.consent.as_ref().map(|consent| consent.number);
        // The dispatcher's record wins: an arrival entered early, or a consent withdrawn, puts the train there.
        let expected = self.leg.as_ref().map(|leg| leg.consent).or(self.used_consent);
        let is_overruled = !train.is_under_way && (expected.is_none() || expected != consent_number);
        if !self.was_entered || (is_overruled && (self.leg.is_some() || self.at != train.at)) {
            self.stand_at(&line, field, &train.at, draft.now);
        }
        self.was_entered = true;
        if self.leg.is_some() {
            self.drive(draft, field, random);
        } else if let Some(consent) = train.consent.as_ref().filter(|consent| Some(consent.number) != self.used_consent)
        {
            self.start(draft, &train, consent);
        } else if train.shunting.is_none()
            && draft.now >= self.held_until
            && (!train.is_out_of_contact || self.was_cut_off)
        {
            self.call_from_place(draft);
        }
        true
    }

    fn stand_at(&mut self, line: &Line, field: &mut Field, place: &PlaceId, now: Timestamp) {
        (self.at, self.leg) = (place.clone(), None);
        if let Some(place) = line.place(place) {
            field.run(&self.vehicle(), place.position_m, now);
        }
    }

    fn call_from_place(&self, draft: &mut Draft) {
        let line = &draft.line;
        let ends = line.place(&self.at).zip(self.goal().and_then(|goal| line.place(goal)));
        let toward = ends.and_then(|(at, goal)| line.places_on_way(at, goal).first().map(|next| next.id.clone()));
        self.call(draft, Call::Standing { at: self.at.clone(), toward });
    }

    fn call(&self, draft: &mut Draft, call: Call) {
        if !self.is_cut_off && draft.state.calls.get(self.train()).is_none_or(|waiting| waiting.call != call) {
            draft.submit_confirmed(&Input::Call(self.train().clone(), call));
        }
    }

    fn start(&mut self, draft: &mut Draft, train: &Train, consent: &Consent) {
        let now = draft.now;
        let is_due = consent.pmd.is_some() || self.run.stop_at(&self.at).is_none_or(|stop| now >= stop.departure);
        let is_understood = consent.read_back || now.duration_since(consent.granted_at) >= READ_BACK_WAIT;
        let may_go = is_due && is_understood && now >= self.waits_until && draft.state.danger.is_none();
        let Some(end) = draft.line.place(&consent.to).filter(|_| may_go || train.is_under_way) else { return };
        let targets = consent.turn_at_m.into_iter().chain([end.position_m]).collect();
        self.leg = Some(Leg { consent: consent.number, targets, end: end.id.clone() });
        if !train.is_under_way && !train.is_out_of_contact {
            self.call(draft, Call::Left { from: self.at.clone() });
        }
    }

    fn drive(&mut self, draft: &mut Draft, field: &mut Field, random: &mut fastrand::Rng) {
        let (line, now, vehicle) = (&draft.line, draft.now, self.vehicle());
        let Some((leg, here)) = self.leg.as_mut().zip(field.position_of(&vehicle)) else { return };
        let Some(&target) = leg.targets.first().filter(|_| now >= self.waits_until && draft.state.danger.is_none())
        else {
            return;
        };
        let direction = Direction::between(here, target);
        let next = here.shifted(direction, here.distance_m(target).min(SPEED_M_PER_S));
        let is_reached = |mark: Position| mark.is_beyond(here, direction) && !mark.is_beyond(next, direction);
        let mut must_lock_points = false;
        for signal in line.signals.iter().filter(|signal| signal.direction == direction) {
            if is_reached(signal.position_m.shifted(direction.opposite(), SIGNAL_STANDOFF_M)) {
                let signal = signal.element();
                if field.press(&signal, Button::Train, now) && field.is_about_to_clear(&signal, now) {
                    return;
                }
                must_lock_points |= field.finds_points_dark(&signal);
            }
        }
        field.run(&vehicle, next, now);
        let mut pause =
            |seconds: i32| self.waits_until = now.checked_add(SignedDuration::from_secs(seconds.into())).unwrap_or(now);
        if line.halts.iter().any(|halt| is_reached(halt.position_m)) {
            // Now and then a pram or a bicycle holds the train up.
            pause(if random.u8(..12) == 0 { random.i32(HALT_CALL_S..180) } else { HALT_CALL_S });
        }
        if must_lock_points {
            pause(LOCKING_POINTS_S);
        }
        if next == target {
            leg.targets.remove(0);
            pause(HALT_CALL_S);
            if leg.targets.is_empty() {
                (self.at, self.used_consent) = (leg.end.clone(), Some(leg.consent));
                self.leg = None;
            }
        }
    }
}
