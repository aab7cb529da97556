//! One level crossing with its signals, as its own relays work it.

use std::collections::BTreeMap;

use dirigent_rules::{
    Direction, ElementId, Line, Position,
    crossing::{CrossingIndication, CrossingPosition, Health},
    field::FieldAction,
    line::{Crossing, Pzs, Signal, SignalKind},
    signal::{Aspect, SignalIndication},
};
use jiff::{SignedDuration, Timestamp};

use crate::{Button, Fault};

const BARRIER_TRAVEL: SignedDuration = SignedDuration::from_secs(10);

/// Half the length of a simulated vehicle.
pub(crate) const VEHICLE_REACH_M: i32 = 12;

/// A vehicle inside the control zone.
#[derive(Clone, Copy, Debug)]
struct Passage {
    /// The way it must run to get over the crossing.
    heading: Direction,
    is_on_crossing: bool,
    /// When it left the crossing for the far approach, which is then annulled.
    annulled_at: Option<Timestamp>,
    /// It starts no warning: the treadle missed it, or the warning that it started ran out of time.
    is_unnoticed: bool,
    /// It came with the warning switched off, so its far approach is not annulled.
    came_unannounced: bool,
    /// It has run out as far as the treadle, which takes it for a new train if it comes back.
    has_reached_treadle: bool,
}

#[derive(Clone, Debug)]
struct DependentSignal {
    plan: Signal,
    /// When it was asked to clear for a train.
    asked_at: Option<Timestamp>,
    is_asked_to_shunt: bool,
    /// It was put back to stop in front of a train, whose warning goes on.
    is_pulled: bool,
    fault: Fault,
    points_lie_right: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Automaton {
    pub element: ElementId,
    position: Position,
    pub pzs: Pzs,
    signals: Vec<DependentSignal>,
    passages: BTreeMap<String, Passage>,
    fault: Fault,
    closed_by_hand: bool,
    held_by_route: bool,
    emergency_open: bool,
    quiet: bool,
    /// VP: one approach starts no warning.
    is_cut_out: bool,
    warning_since: Option<Timestamp>,
    barriers_up_at: Option<Timestamp>,
}

fn seconds(count: u32) -> SignedDuration {
    SignedDuration::from_secs(count.into())
}

/// Within a signalled station routes start the warning, so a train that stands on a track does not.
fn own_zone(line: &Line, crossing: &Crossing, pzs: &Pzs) -> [Position; 2] {
    let (position, [low, high]) = (crossing.position_m, pzs.control_m);
    let head = line.station().and_then(|station| Some((station, station.head(station.side_of(position))?.ends)));
    match head {
        Some((station, _)) if station.place.contains(position) => [position; 2],
        Some((_, ends)) if position < ends[0] => [low, high.min(ends[1])],
        Some((_, ends)) => [low.max(ends[0]), high],
        None => pzs.control_m,
    }
}

impl Automaton {
    pub fn new(line: &Line, crossing: &Crossing, pzs: &Pzs) -> Self {
        let signals = line.signals.iter().filter(|signal| signal.covers_m == Some(crossing.position_m));
        let at_rest = |plan: &Signal| DependentSignal {
            plan: plan.clone(),
            asked_at: None,
            is_asked_to_shunt: false,
            is_pulled: false,
            fault: Fault::None,
            points_lie_right: true,
        };
        Self {
            element: crossing.element(),
            position: crossing.position_m,
            pzs: Pzs { control_m: own_zone(line, crossing, pzs), ..pzs.clone() },
            signals: signals.map(at_rest).collect(),
            passages: BTreeMap::new(),
            fault: Fault::None,
            closed_by_hand: false,
            held_by_route: false,
            emergency_open: false,
            quiet: false,
            is_cut_out: false,
            warning_since: None,
            barriers_up_at: None,
        }
    }

    /// Takes up where the journal left the crossing, as real equipment would outlast a restart of the server.
    pub fn resume(&mut self, last: CrossingIndication, warning_since: Option<Timestamp>) {
        self.fault = match last.health {
            Health::Failed if last.quiet && self.pzs.quiet_shows_failed => Fault::None,
            Health::Ok => Fault::None,
            Health::Emergency => Fault::Emergency,
            Health::Failed => Fault::Failed,
            Health::Unknown => Fault::LinkDown,
        };
        (self.closed_by_hand, self.emergency_open, self.quiet) = (last.closed_by_hand, last.emergency_open, last.quiet);
        self.held_by_route = last.held_by_route;
        self.warning_since = warning_since.filter(|_| last.closed_by_hand || last.held_by_route);
    }

    fn signal(&mut self, element: &ElementId) -> Option<&mut DependentSignal> {
        self.signals.iter_mut().find(|signal| signal.plan.element() == *element)
    }

    /// Returns whether the element is a part of this crossing that can have such a fault.
    pub fn set_fault(&mut self, element: &ElementId, fault: Fault) -> bool {
        if let Some(signal) =
            self.signal(element).filter(|_| matches!(fault, Fault::None | Fault::Failed | Fault::LinkDown))
        {
            signal.fault = fault;
            return true;
        }
        let is_possible = match fault {
            Fault::Miscount => self.pzs.axle_counters,
            Fault::DeadTreadle => self.signals.iter().any(|signal| signal.plan.automatic),
            _ => true,
        };
        if *element == self.element && is_possible {
            self.fault = fault;
        }
        *element == self.element && is_possible
    }

    /// Tells the signals that depend on spring points how those lie.
    pub fn follow_points(&mut self, lie_right: impl Fn(&ElementId) -> bool) {
        for signal in &mut self.signals {
            let points = signal.plan.needs_points.as_ref().map(|name| ElementId::points(&signal.plan.at, name));
            signal.points_lie_right = points.as_ref().is_none_or(&lie_right);
        }
    }

    pub fn command(&mut self, element: &ElementId, action: FieldAction, now: Timestamp) {
        if self.fault == Fault::LinkDown {
            return;
        }
        if *element == self.element {
            match action {
                FieldAction::Close | FieldAction::CancelClose => self.closed_by_hand = action == FieldAction::Close,
                FieldAction::HoldClosed | FieldAction::ReleaseHold => {
                    self.held_by_route = action == FieldAction::HoldClosed
                }
                FieldAction::EmergencyOpen => self.emergency_open = true,
                FieldAction::CancelEmergencyOpen => self.emergency_open = false,
                FieldAction::QuietOn | FieldAction::QuietOff => self.quiet = action == FieldAction::QuietOn,
                // The counter lets itself be reset only if the last axle that it saw was on its way out.
                FieldAction::ResetAxleCounter if self.fault == Fault::Miscount && self.passages.is_empty() => {
                    self.fault = Fault::None
                }
                _ => {}
            }
        }
        let is_linked = self.signal(element).is_some_and(|signal| signal.fault != Fault::LinkDown);
        match action {
            FieldAction::ClearSignal if is_linked => drop(self.press(element, Button::Train, now)),
            FieldAction::StopSignal if is_linked => drop(self.press(element, Button::Release, now)),
            _ => {}
        }
    }

    /// A driver works a button on the spot. Returns whether the element has that button.
    pub fn press(&mut self, element: &ElementId, button: Button, now: Timestamp) -> bool {
        if *element == self.element {
            match button {
                Button::Close => self.closed_by_hand = true,
                Button::CutOut if self.pzs.shunting_cut_out.is_some() => self.is_cut_out |= self.passages.is_empty(),
                Button::Release => {
                    (self.closed_by_hand, self.is_cut_out) = (false, false);
                    self.signals.iter_mut().for_each(|signal| signal.is_asked_to_shunt = false);
                }
                _ => return false,
            }
            return true;
        }
        let coming: Vec<_> = self
            .passages
            .values()
            .filter(|passage| passage.annulled_at.is_none())
            .map(|passage| passage.heading)
            .collect();
        let Some(signal) = self.signal(element).filter(|signal| signal.plan.kind != SignalKind::CrossingIndicator)
        else {
            return false;
        };
        match button {
            Button::Train if signal.plan.kind == SignalKind::Covering => {
                (signal.asked_at, signal.is_pulled) = (signal.asked_at.or(Some(now)), false)
            }
            Button::Shunt if signal.plan.shunt_aspect => signal.is_asked_to_shunt = true,
            Button::Release => {
                signal.is_pulled = signal.plan.time_limit_s.is_some() && coming.contains(&signal.plan.direction);
                (signal.asked_at, signal.is_asked_to_shunt) = (signal.asked_at.filter(|_| signal.is_pulled), false);
            }
            _ => return false,
        }
        true
    }

    /// Whether a signal is still at stop but will clear by itself.
    pub fn is_about_to_clear(&self, element: &ElementId, now: Timestamp) -> bool {
        let mut own = self.signals.iter().filter(|signal| signal.plan.element() == *element);
        own.any(|signal| {
            signal.asked_at.is_some() && self.can_clear(signal) && self.aspect(signal, now) == Aspect::Stop
        })
    }

    /// Follows a vehicle whose middle is now at `middle`; none when it is gone.
    pub fn detect(&mut self, vehicle: &str, middle: Option<Position>, now: Timestamp) {
        let [low, high] = self.pzs.control_m;
        let zone = (low.shifted(Direction::Down, VEHICLE_REACH_M), high.shifted(Direction::Up, VEHICLE_REACH_M));
        let Some(middle) = middle.filter(|middle| middle.is_between(zone.0, zone.1)) else {
            // One run through the whole zone puts a counter right again.
            let has_run_through = self.passages.remove(vehicle).is_some_and(|passage| passage.annulled_at.is_some());
            if has_run_through && self.fault == Fault::Miscount {
                self.fault = Fault::None;
            }
            return;
        };
        let heading = Direction::between(middle, self.position);
        let has_treadle = self.signals.iter().any(|signal| signal.plan.automatic && signal.plan.direction == heading);
        let is_on_treadle = has_treadle && middle.distance_m(heading.pick(low, high)) <= VEHICLE_REACH_M;
        match self.passages.get_mut(vehicle).filter(|passage| passage.annulled_at.is_some()) {
            Some(passage) if is_on_treadle => passage.has_reached_treadle = true,
            Some(passage) if passage.has_reached_treadle => drop(self.passages.remove(vehicle)),
            _ => {}
        }
        let is_new = !self.passages.contains_key(vehicle);
        let is_unnoticed = has_treadle && self.fault == Fault::DeadTreadle;
        let fresh = Passage {
            heading,
            is_on_crossing: false,
            annulled_at: None,
            is_unnoticed,
            came_unannounced: false,
            has_reached_treadle: false,
        };
        let passage = self.passages.entry(vehicle.to_owned()).or_insert(fresh);
        // Detection at a signal a few metres from the road must not count as the road itself.
        passage.is_on_crossing = middle.distance_m(self.position) < VEHICLE_REACH_M / 2;
        if self.is_cut_out && (passage.is_on_crossing || Some(heading) != self.pzs.shunting_cut_out) {
            (self.is_cut_out, passage.came_unannounced) = (false, passage.is_on_crossing);
        }
        if passage.is_on_crossing {
            if passage.annulled_at.take().is_some() {
                passage.heading = passage.heading.opposite();
            }
        } else if heading != passage.heading && !passage.came_unannounced {
            passage.annulled_at.get_or_insert(now);
        }
        for signal in self.signals.iter_mut().filter(|signal| signal.plan.direction == passage.heading) {
            if passage.is_on_crossing {
                signal.asked_at = None;
            } else if is_new && signal.plan.automatic && !passage.is_unnoticed {
                (signal.asked_at, signal.is_pulled) = (Some(now), false);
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
                waiting.for_each(|passage| passage.is_unnoticed = true);
            }
        }
        let annulment_limit = seconds(self.pzs.annulment_limit_s);
        for passage in self.passages.values_mut() {
            // A vehicle that stays in the far approach might be coming back.
            if passage.annulled_at.is_some_and(|since| now.duration_since(since) >= annulment_limit) {
                *passage =
                    Passage { heading: passage.heading.opposite(), annulled_at: None, is_unnoticed: false, ..*passage };
            }
        }
        match (self.is_warning_wanted(), self.warning_since) {
            (true, None) => (self.warning_since, self.barriers_up_at) = (Some(now), None),
            (false, Some(_)) => {
                let barriers_were_moving =
                    self.pzs.has_barriers() && self.has_warned_for(seconds(self.pzs.pre_ringing_s), now);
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
            let is_button =
                |plan: &Signal| plan.kind == SignalKind::Covering && plan.direction == heading && !plan.automatic;
            let is_cut_out = self.is_cut_out && self.pzs.shunting_cut_out == Some(heading);
            !is_cut_out && !self.signals.iter().any(|signal| is_button(&signal.plan))
        };
        let by_train = self.passages.values().any(|passage| {
            passage.is_on_crossing
                || (passage.annulled_at.is_none() && !passage.is_unnoticed && starts_by_itself(passage.heading))
        });
        let by_signal = self.signals.iter().any(|signal| signal.asked_at.is_some() || signal.is_asked_to_shunt);
        let is_automatic =
            !self.quiet && (by_train || by_signal || self.held_by_route || self.fault == Fault::Miscount);
        !self.emergency_open && self.fault != Fault::Failed && (self.closed_by_hand || is_automatic)
    }

    fn has_warned_for(&self, time: SignedDuration, now: Timestamp) -> bool {
        self.warning_since.is_some_and(|since| now.duration_since(since) >= time)
    }

    fn closing_time(&self) -> SignedDuration {
        seconds(self.pzs.pre_ringing_s) + if self.pzs.has_barriers() { BARRIER_TRAVEL } else { SignedDuration::ZERO }
    }

    fn can_clear(&self, signal: &DependentSignal) -> bool {
        signal.fault != Fault::Failed
            && !(signal.is_pulled && signal.asked_at.is_some())
            && signal.points_lie_right
            && self.fault != Fault::Failed
            && !self.emergency_open
            && !self.quiet
    }

    /// A přejezdník's proceed is "crossing closed", which it shows as soon as the lights warn.
    fn aspect(&self, signal: &DependentSignal, now: Timestamp) -> Aspect {
        match signal {
            _ if !self.can_clear(signal) => Aspect::Stop,
            _ if signal.plan.kind == SignalKind::CrossingIndicator && self.warning_since.is_some() => Aspect::Proceed,
            _ if !self.has_warned_for(self.closing_time(), now) => Aspect::Stop,
            DependentSignal { asked_at: Some(_), .. } => Aspect::Proceed,
            DependentSignal { is_asked_to_shunt: true, .. } => Aspect::Shunt,
            _ => Aspect::Stop,
        }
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

    pub fn has_failed(&self) -> bool {
        self.fault == Fault::Failed
    }

    pub fn is_crossed(&self) -> bool {
        self.passages.values().any(|passage| passage.is_on_crossing || passage.annulled_at.is_some())
    }

    pub fn indication(&self, now: Timestamp) -> CrossingIndication {
        let health = match self.fault {
            Fault::LinkDown => return CrossingIndication::default(),
            Fault::Failed => Health::Failed,
            _ if self.quiet && self.pzs.quiet_shows_failed => Health::Failed,
            Fault::Emergency => Health::Emergency,
            Fault::None | Fault::Miscount | Fault::DeadTreadle => Health::Ok,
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
            annulment: self.pzs.control_m[0] < self.position
                && self.passages.values().any(|passage| passage.annulled_at.is_some()),
            held_by_route: self.held_by_route,
            unreliable: false,
        }
    }

    pub fn signal_indications(&self, now: Timestamp) -> impl Iterator<Item = (&Signal, SignalIndication)> {
        self.signals.iter().map(move |signal| {
            let aspect = self.aspect(signal, now);
            let clearing = aspect == Aspect::Stop
                && ((signal.asked_at.is_some() && !signal.is_pulled) || signal.is_asked_to_shunt);
            let indication = SignalIndication { aspect, clearing, failed: signal.fault == Fault::Failed };
            let is_cut_off = self.fault == Fault::LinkDown || signal.fault == Fault::LinkDown;
            (&signal.plan, if is_cut_off { SignalIndication::default() } else { indication })
        })
    }
}
