//! One level crossing with its covering signals, as its own relays work it.

use std::collections::BTreeMap;

use dirigent_rules::{
    Direction, ElementId, Line, Position,
    crossing::{CrossingIndication, CrossingPosition, Health},
    field::FieldAction,
    line::{Crossing, Pzs, Signal},
    signal::{Aspect, SignalIndication},
};
use jiff::{SignedDuration, Timestamp};

use crate::Fault;

const BARRIER_TRAVEL: SignedDuration = SignedDuration::from_secs(10);

/// Half the length of a simulated vehicle.
const VEHICLE_REACH_M: i32 = 12;

/// A vehicle inside the control zone.
#[derive(Clone, Copy, Debug)]
struct Passage {
    /// The way it must run to get over the crossing.
    heading: Direction,
    is_on_crossing: bool,
    /// When it left the crossing for the far approach, which is then annulled.
    annulled_at: Option<Timestamp>,
    /// The warning that it started has run out of time.
    is_timed_out: bool,
}

#[derive(Clone, Debug)]
struct CoveringSignal {
    plan: Signal,
    asked_at: Option<Timestamp>,
    fault: Fault,
    points_have_failed: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Automaton {
    pub element: ElementId,
    position: Position,
    pzs: Pzs,
    signals: Vec<CoveringSignal>,
    passages: BTreeMap<String, Passage>,
    fault: Fault,
    closed_by_hand: bool,
    emergency_open: bool,
    quiet: bool,
    warning_since: Option<Timestamp>,
    barriers_up_at: Option<Timestamp>,
}

fn seconds(count: u32) -> SignedDuration {
    SignedDuration::from_secs(count.into())
}

impl Automaton {
    pub fn new(line: &Line, crossing: &Crossing, pzs: &Pzs) -> Self {
        let signals = line.covering_signals().filter(|signal| signal.covers_m == Some(crossing.position_m));
        let at_rest = |plan: &Signal| CoveringSignal {
            plan: plan.clone(),
            asked_at: None,
            fault: Fault::None,
            points_have_failed: false,
        };
        Self {
            element: crossing.element(),
            position: crossing.position_m,
            pzs: pzs.clone(),
            signals: signals.map(at_rest).collect(),
            passages: BTreeMap::new(),
            fault: Fault::None,
            closed_by_hand: false,
            emergency_open: false,
            quiet: false,
            warning_since: None,
            barriers_up_at: None,
        }
    }

    /// Takes up where the journal left the crossing, as real equipment would outlast a restart of the server.
    pub fn resume(&mut self, last: CrossingIndication, warning_since: Option<Timestamp>) {
        self.fault = match last.health {
            Health::Ok => Fault::None,
            Health::Emergency => Fault::Emergency,
            Health::Failed => Fault::Failed,
            Health::Unknown => Fault::LinkDown,
        };
        (self.closed_by_hand, self.emergency_open, self.quiet) = (last.closed_by_hand, last.emergency_open, last.quiet);
        self.warning_since = warning_since.filter(|_| last.closed_by_hand);
    }

    /// Returns whether the element is a part of this crossing.
    pub fn set_fault(&mut self, element: &ElementId, fault: Fault) -> bool {
        let mut is_own = *element == self.element;
        if is_own {
            self.fault = fault;
        }
        for signal in &mut self.signals {
            if signal.plan.element() == *element {
                (signal.fault, is_own) = (fault, true);
            }
            if signal
                .plan
                .needs_points
                .as_ref()
                .is_some_and(|name| ElementId::points(&signal.plan.at, name) == *element)
            {
                (signal.points_have_failed, is_own) = (fault != Fault::None, true);
            }
        }
        is_own
    }

    pub fn command(&mut self, element: &ElementId, action: FieldAction, now: Timestamp) {
        if self.fault == Fault::LinkDown {
            return;
        }
        if *element == self.element {
            match action {
                FieldAction::Close | FieldAction::CancelClose => self.closed_by_hand = action == FieldAction::Close,
                FieldAction::EmergencyOpen => self.emergency_open = true,
                FieldAction::CancelEmergencyOpen => self.emergency_open = false,
                FieldAction::QuietOn | FieldAction::QuietOff => self.quiet = action == FieldAction::QuietOn,
                _ => {}
            }
        }
        let reachable =
            |signal: &&mut CoveringSignal| signal.plan.element() == *element && signal.fault != Fault::LinkDown;
        for signal in self.signals.iter_mut().filter(reachable) {
            match action {
                FieldAction::ClearSignal => signal.asked_at = signal.asked_at.or(Some(now)),
                FieldAction::StopSignal => signal.asked_at = None,
                _ => {}
            }
        }
    }

    /// A driver presses the signal's own button. Returns whether the train has to wait for it.
    pub fn press(&mut self, element: &ElementId, now: Timestamp) -> bool {
        let Some(index) = self.signals.iter().position(|signal| signal.plan.element() == *element) else {
            return false;
        };
        self.signals[index].asked_at.get_or_insert(now);
        let signal = &self.signals[index];
        self.can_clear(signal) && self.aspect(signal, now) != Aspect::Proceed
    }

    /// Follows a vehicle whose middle is now at `middle`; none when it is gone.
    pub fn detect(&mut self, vehicle: &str, middle: Option<Position>, now: Timestamp) {
        let [low, high] = self.pzs.control_m;
        let zone = (low.shifted(Direction::Down, VEHICLE_REACH_M), high.shifted(Direction::Up, VEHICLE_REACH_M));
        let Some(middle) = middle.filter(|middle| middle.is_between(zone.0, zone.1)) else {
            self.passages.remove(vehicle);
            return;
        };
        let heading = Direction::between(middle, self.position);
        let is_new = !self.passages.contains_key(vehicle);
        let fresh = Passage { heading, is_on_crossing: false, annulled_at: None, is_timed_out: false };
        let passage = self.passages.entry(vehicle.to_owned()).or_insert(fresh);
        // Detection at a signal a few metres from the road must not count as the road itself.
        passage.is_on_crossing = middle.distance_m(self.position) < VEHICLE_REACH_M / 2;
        if passage.is_on_crossing {
            if passage.annulled_at.take().is_some() {
                passage.heading = passage.heading.opposite();
            }
        } else if heading != passage.heading {
            passage.annulled_at.get_or_insert(now);
        }
        for signal in self.signals.iter_mut().filter(|signal| signal.plan.direction == passage.heading) {
            if passage.is_on_crossing {
                signal.asked_at = None;
            } else if is_new && signal.plan.automatic {
                signal.asked_at = Some(now);
            }
        }
    }

    /// Runs the timers, and starts or ends the warning.
    pub fn settle(&mut self, now: Timestamp) {
        for signal in &mut self.signals {
            let limit = signal.plan.time_limit_s.map(seconds);
            if signal.asked_at.zip(limit).is_some_and(|(asked_at, limit)| now.duration_since(asked_at) >= limit) {
                signal.asked_at = None;
                let waiting = self.passages.values_mut().filter(|passage| passage.heading == signal.plan.direction);
                waiting.for_each(|passage| passage.is_timed_out = true);
            }
        }
        let annulment_limit = seconds(self.pzs.annulment_limit_s);
        for passage in self.passages.values_mut() {
            // A vehicle that stays in the far approach might be coming back.
            if passage.annulled_at.is_some_and(|since| now.duration_since(since) >= annulment_limit) {
                *passage =
                    Passage { heading: passage.heading.opposite(), annulled_at: None, is_timed_out: false, ..*passage };
            }
        }
        match (self.is_warning_wanted(), self.warning_since) {
            (true, None) => (self.warning_since, self.barriers_up_at) = (Some(now), None),
            (false, Some(_)) => {
                let barriers_were_moving = self.pzs.has_barriers() && self.has_pre_rung(now);
                self.barriers_up_at = now.checked_add(BARRIER_TRAVEL).ok().filter(|_| barriers_were_moving);
                self.warning_since = None;
            }
            _ => {}
        }
        self.barriers_up_at = self.barriers_up_at.filter(|up_at| *up_at > now);
    }

    fn is_warning_wanted(&self) -> bool {
        // Where a button starts the warning, a train on that side does not.
        let starts_by_itself = |heading: Direction| {
            self.signals.iter().all(|signal| signal.plan.direction != heading || signal.plan.automatic)
        };
        let by_train = self.passages.values().any(|passage| {
            passage.is_on_crossing
                || (passage.annulled_at.is_none() && !passage.is_timed_out && starts_by_itself(passage.heading))
        });
        let by_signal = self.signals.iter().any(|signal| signal.asked_at.is_some());
        !self.emergency_open
            && self.fault != Fault::Failed
            && (self.closed_by_hand || (!self.quiet && (by_train || by_signal)))
    }

    fn has_warned_for(&self, time: SignedDuration, now: Timestamp) -> bool {
        self.warning_since.is_some_and(|since| now.duration_since(since) >= time)
    }

    fn has_pre_rung(&self, now: Timestamp) -> bool {
        self.has_warned_for(seconds(self.pzs.pre_ringing_s), now)
    }

    fn closing_time(&self) -> SignedDuration {
        seconds(self.pzs.pre_ringing_s) + if self.pzs.has_barriers() { BARRIER_TRAVEL } else { SignedDuration::ZERO }
    }

    fn can_clear(&self, signal: &CoveringSignal) -> bool {
        let is_sound = signal.fault != Fault::Failed && !signal.points_have_failed;
        is_sound && self.fault != Fault::Failed && !self.emergency_open && !self.quiet
    }

    fn aspect(&self, signal: &CoveringSignal, now: Timestamp) -> Aspect {
        let is_clear =
            signal.asked_at.is_some() && self.can_clear(signal) && self.has_warned_for(self.closing_time(), now);
        if is_clear { Aspect::Proceed } else { Aspect::Stop }
    }

    /// The instants at which something changes with no vehicle moving.
    pub fn timers(&self) -> impl Iterator<Item = Timestamp> {
        let closing = self.warning_since.map(|since| (since, self.closing_time()));
        let limits =
            self.signals.iter().filter_map(|signal| signal.asked_at.zip(signal.plan.time_limit_s.map(seconds)));
        let annulments = self.passages.values().filter_map(|passage| passage.annulled_at);
        let annulments = annulments.map(|since| (since, seconds(self.pzs.annulment_limit_s)));
        let running = closing.into_iter().chain(limits).chain(annulments);
        running.filter_map(|(since, length)| since.checked_add(length).ok()).chain(self.barriers_up_at)
    }

    pub fn indication(&self, now: Timestamp) -> CrossingIndication {
        let health = match self.fault {
            Fault::LinkDown => return CrossingIndication::default(),
            Fault::Failed => Health::Failed,
            Fault::Emergency => Health::Emergency,
            Fault::None => Health::Ok,
        };
        let position = if self.has_warned_for(self.closing_time(), now) {
            CrossingPosition::Closed
        } else if self.warning_since.is_some() || self.barriers_up_at.is_some() {
            CrossingPosition::Warning
        } else {
            CrossingPosition::Open
        };
        CrossingIndication {
            position,
            health,
            closed_by_hand: self.closed_by_hand,
            emergency_open: self.emergency_open,
            quiet: self.quiet,
            annulment: self.passages.values().any(|passage| passage.annulled_at.is_some()),
        }
    }

    pub fn signal_indications(&self, now: Timestamp) -> impl Iterator<Item = (ElementId, SignalIndication)> {
        self.signals.iter().map(move |signal| {
            let aspect = self.aspect(signal, now);
            let indication = SignalIndication {
                aspect,
                clearing: signal.asked_at.is_some() && aspect == Aspect::Stop,
                failed: signal.fault == Fault::Failed || signal.points_have_failed,
            };
            let is_cut_off = self.fault == Fault::LinkDown || signal.fault == Fault::LinkDown;
            (signal.plan.element(), if is_cut_off { SignalIndication::default() } else { indication })
        })
    }
}
