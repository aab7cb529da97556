//! Folds events into the state. Nothing here decides, and nothing looks at the line.

use jiff::Timestamp;

use crate::{
    ElementId, Entry, Event, Holds, Reason, Revision, State, TrainNumber,
    alarm::Alarm,
    arrival::{Arrival, RevocableArrival},
    call::{Call, WaitingCall},
    closure::{Closure, PlannedClosure},
    crossing::CrossingState,
    danger::Danger,
    duty::Duty,
    field::{FieldAction, SentCommand},
    keys::KeyLocation,
    label::Label,
    order::{ItemRef, Order},
    shunting::Shunting,
    station::Standing,
    train::{Delay, Train},
};

impl State {
    pub fn apply(&mut self, entry: &Entry) {
        self.seq = entry.seq;
        self.recorded_at = Some(entry.recorded_at);
        self.apply_to_timetable(entry);
        self.apply_to_desk(entry);
        self.apply_to_trains(entry);
        self.apply_to_movements(entry);
        self.apply_to_books(entry);
        self.apply_to_field(entry);
        self.apply_to_signalling(entry);
    }

    fn apply_to_desk(&mut self, entry: &Entry) {
        let time = entry.time;
        match &entry.event {
            Event::RevisionApplied { valid_from, file } => {
                self.revision = Some(Revision { valid_from: *valid_from, file: file.clone() });
            }
            Event::RevisionScheduled { valid_from, file: Some(file) } => {
                _ = self.uploads.insert(*valid_from, file.clone())
            }
            Event::RevisionScheduled { valid_from, file: None } => _ = self.uploads.remove(valid_from),
            Event::ExerciseReset => {
                let Self { seq, recorded_at, revision, uploads, counters, supervised_by_hand, .. } =
                    std::mem::take(self);
                *self = Self { seq, recorded_at, revision, uploads, counters, supervised_by_hand, ..Self::default() };
            }
            Event::WarningsConfirmed { warnings } => {
                let about_keys = warnings.iter().filter(|warning| warning.reason == Reason::NoKeys);
                for train in about_keys.filter_map(|warning| warning.train.as_ref()) {
                    self.change(train, |train| train.warned_of_keys = true);
                }
            }
            Event::DutyTaken { dispatcher, .. } => {
                self.duty = Some(Duty { dispatcher: dispatcher.clone(), since: time })
            }
            Event::DutyLeft { .. } => self.duty = None,
            Event::CallReceived { train, call } => {
                self.calls.insert(train.clone(), WaitingCall { call: call.clone(), since: time });
            }
            Event::FaultCalled { element, faulty: true } => drop(self.called_faults.insert(element.clone())),
            Event::FaultCalled { element, faulty: false } => drop(self.called_faults.remove(element)),
            Event::CallEnded { train } => drop(self.calls.remove(train)),
            Event::AlarmRaised { alarm, cause, trains } => {
                self.counters.alarm = self.counters.alarm.max(*alarm);
                self.alarms.insert(*alarm, Alarm::raised(*alarm, cause.clone(), trains.clone(), time));
            }
            Event::AlarmEnded { alarm, .. } => self.change_alarm(*alarm, |alarm| alarm.lasts = false),
            Event::AlarmAcknowledged { alarm, .. } => self.change_alarm(*alarm, |alarm| alarm.acknowledged = true),
            Event::DangerDeclared { text } => self.danger = Some(Danger { since: time, text: text.clone() }),
            Event::DangerEnded => self.danger = None,
            _ => {}
        }
    }

    fn apply_to_trains(&mut self, entry: &Entry) {
        match &entry.event {
            Event::TrainAdded { train, at, track, particulars, .. } => {
                let added = Train::new(train.clone(), at.clone(), track.clone(), particulars.clone(), entry);
                self.trains.insert(train.clone(), added);
                if let Some(track) = track {
                    let track = ElementId::track(at, track);
                    self.stabled.remove(&track);
                    self.hold(train, &Holds { taken: vec![track], freed: Vec::new() });
                }
            }
            Event::TrainAmended { train, particulars } => {
                self.change(train, |train| train.particulars = particulars.clone());
            }
            Event::TrainRenumbered { train, number } => self.renumber(train, number),
            Event::TrainEnded { train, at, stabled_on, .. } => {
                let freed = self.held_by(train).cloned().collect();
                self.hold(train, &Holds { taken: Vec::new(), freed });
                self.trains.remove(train);
                self.calls.remove(train);
                self.revocable_arrivals.remove(train);
                self.orders.retain(|_, order| order.train != *train);
                if let Some(track) = stabled_on {
                    self.stabled.insert(ElementId::track(at, track), train.clone());
                }
            }
            Event::VehiclesRemoved { element } => drop(self.stabled.remove(element)),
            Event::DelayReported { train, delay_min, reason } => self.change(train, |train| {
                train.delay =
                    (*delay_min > 0).then(|| Delay { delay_min: *delay_min, reason: reason.clone(), seq: entry.seq });
            }),
            Event::TrainOffered { train, station, .. } => self.change(train, |train| {
                let standing = train.stations.entry(station.clone()).or_insert(Standing::Offered);
                if *standing == Standing::Refused {
                    *standing = Standing::Offered;
                }
            }),
            Event::TrainAccepted { train, station, incoming: false } => {
                self.change(train, |train| _ = train.stations.insert(station.clone(), Standing::Accepted));
            }
            Event::TrainAccepted { train, station, incoming: true } => {
                self.change(train, |train| _ = train.stations.remove(station));
            }
            Event::TrainRefused { train, station, .. } => {
                self.change(train, |train| _ = train.stations.insert(station.clone(), Standing::Refused));
            }
            Event::ClearanceGiven { train, .. } => self.change(train, |train| train.owes_clearance_to = None),
            _ => {}
        }
    }

    fn apply_to_movements(&mut self, entry: &Entry) {
        let time = entry.time;
        match &entry.event {
            Event::ConsentGranted { train, consent, holds } => {
                self.counters.consent = consent.number;
                self.counters.pmd = consent.pmd.unwrap_or(self.counters.pmd);
                self.calls.remove(train);
                self.moved(train, holds, |train| {
                    (train.direction, train.position_m) = (Some(consent.direction), None);
                    train.stations.remove(&consent.from);
                    train.consent = Some(consent.clone());
                });
            }
            Event::ConsentReadBack { train, .. } => {
                self.change(train, |train| train.consent.iter_mut().for_each(|consent| consent.read_back = true));
            }
            Event::ConsentWithdrawn { train, holds, .. } => self.moved(train, holds, |train| train.consent = None),
            Event::LimitExtended { train, until } => self.change(train, |train| {
                train.consent.iter_mut().for_each(|consent| consent.due = *until);
                train.shunting.iter_mut().for_each(|shunting| shunting.until = *until);
            }),
            Event::DepartureReported { train, direction, due, outside_consent, holds, .. } => {
                self.calls.retain(|caller, waiting| caller != train || !matches!(waiting.call, Call::Left { .. }));
                self.revocable_arrivals.remove(train);
                self.moved(train, holds, |train| {
                    train.set_off(time);
                    train.direction = *direction;
                    train.is_astray |= outside_consent;
                    if let Some((consent, due)) = train.consent.as_mut().zip(*due) {
                        consent.due = due;
                    }
                });
            }
            Event::ArrivalReported(arrival) => self.arrive(arrival, entry),
            Event::ArrivalRevoked { train, holds, .. } => {
                let before = self.revocable_arrivals.remove(train);
                self.moved(train, holds, |train| before.iter().for_each(|before| train.go_back_to(&before.train)));
                for order in before.into_iter().flat_map(|before| before.orders) {
                    self.orders.insert(order.number, order);
                }
            }
            Event::PositionReported { train, position_m, direction, under_way, outside_consent, holds } => {
                if *under_way {
                    self.revocable_arrivals.remove(train);
                }
                self.moved(train, holds, |train| {
                    if *under_way {
                        train.set_off(time);
                    }
                    train.position_m = Some(*position_m);
                    train.direction = *direction;
                    train.is_astray |= outside_consent;
                });
            }
            Event::TurnReported { train, position_m, direction, outside_consent, holds } => {
                self.revocable_arrivals.remove(train);
                self.moved(train, holds, |train| {
                    train.set_off(time);
                    (train.position_m, train.direction) = (Some(*position_m), Some(*direction));
                    train.is_astray |= outside_consent;
                    train.consent.iter_mut().for_each(|consent| consent.has_turned = true);
                });
            }
            Event::TrainMoved { train, track, holds } => {
                self.moved(train, holds, |train| train.track = Some(track.clone()))
            }
            Event::ContactLost { train, holds } => self.moved(train, holds, |train| train.is_out_of_contact = true),
            Event::ContactRestored { train, holds } => {
                self.moved(train, holds, |train| train.is_out_of_contact = false)
            }
            Event::ShuntingGranted { train, until, beyond, holds, .. } => {
                self.revocable_arrivals.remove(train);
                self.moved(train, holds, |train| {
                    let since = train.shunting.as_ref().map_or(time, |shunting| shunting.since);
                    train.shunting = Some(Shunting { since, until: *until, beyond: beyond.clone(), read_back: false });
                });
            }
            Event::ShuntingReadBack { train } => {
                self.change(train, |train| train.shunting.iter_mut().for_each(|shunting| shunting.read_back = true));
            }
            Event::ShuntingEnded { train, track, holds, .. } => self.moved(train, holds, |train| {
                (train.shunting, train.position_m) = (None, None);
                train.track = track.clone();
            }),
            _ => {}
        }
    }

    fn apply_to_books(&mut self, entry: &Entry) {
        let (time, author) = (entry.time, || entry.by.clone().unwrap_or_default());
        match &entry.event {
            Event::ClosurePlanned { plan, element, reason, from, until } => {
                self.counters.closure_plan = *plan;
                let (element, reason) = (element.clone(), reason.clone());
                let planned = PlannedClosure { plan: *plan, element, reason, from: *from, until: *until };
                self.planned_closures.insert(*plan, planned);
            }
            Event::PlannedClosureCancelled { plan, .. } => drop(self.planned_closures.remove(plan)),
            Event::ClosureStarted { element, reason, until, plan } => {
                self.planned_closures.retain(|number, _| Some(*number) != *plan);
                let since = self.closures.get(element).map_or(time, |closure| closure.since);
                let closure = Closure { element: element.clone(), reason: reason.clone(), since, until: *until };
                self.closures.insert(element.clone(), closure);
            }
            Event::ClosureEnded { element } => drop(self.closures.remove(element)),
            Event::OrderIssued { order, series, train, form, items } => {
                self.counters.order = *order;
                let issued = Order {
                    number: *order,
                    series: series.clone(),
                    train: train.clone(),
                    form: *form,
                    items: items.clone(),
                    issued_at: time,
                    read_back: false,
                    spent: Vec::new(),
                };
                self.orders.insert(*order, issued);
            }
            Event::OrderReadBack { order, replaced, .. } => {
                self.orders.entry(*order).and_modify(|order| order.read_back = true);
                self.spend(replaced);
            }
            Event::OrderCancelled { order, .. } => {
                self.orders.remove(order);
                for arrival in self.revocable_arrivals.values_mut() {
                    arrival.orders.retain(|kept| kept.number != *order);
                }
            }
            Event::MeetCompleted { train, with, spent, .. } => {
                // If either arrival is taken back, the meet has not happened.
                for train in [train, with] {
                    self.keep_for_revocation(train, spent);
                }
                self.spend(spent);
            }
            Event::KeysIssued { set, train, .. } => {
                drop(self.keys.insert(set.clone(), KeyLocation::With(train.clone())))
            }
            Event::KeysReturned { set, at, .. } => drop(self.keys.insert(set.clone(), KeyLocation::At(at.clone()))),
            Event::LabelPlaced { label, element, text } => {
                self.counters.label = *label;
                let (element, text) = (element.clone(), text.clone());
                self.labels.insert(*label, Label { id: *label, element, text, author: author(), placed_at: time });
            }
            Event::LabelRemoved { label, .. } => drop(self.labels.remove(label)),
            _ => {}
        }
    }

    fn apply_to_field(&mut self, entry: &Entry) {
        match &entry.event {
            Event::SupervisionSet { by_hand } => {
                self.supervised_by_hand = by_hand.iter().cloned().collect();
                self.crossings.retain(|element, _| !by_hand.contains(element));
            }
            Event::FieldCommandSent { element, action } => {
                self.sent_commands.insert(element.clone(), SentCommand { action: *action, sent_at: entry.time });
                self.cleared_from_desk.extend((*action == FieldAction::ClearSignal).then(|| element.clone()));
            }
            Event::FieldCommandConfirmed { element, action } => {
                self.sent_commands.remove(element);
                self.cleared_from_desk.retain(|signal| signal != element || *action != FieldAction::StopSignal);
            }
            Event::FieldCommandExpired { element, .. } => drop(self.sent_commands.remove(element)),
            Event::CrossingIndicated { element, indication } => {
                let state = CrossingState::after(self.crossings.get(element), *indication, entry.time);
                self.crossings.insert(element.clone(), state);
            }
            Event::SignalIndicated { element, indication } => {
                if indication.is_at_rest() && !self.sent_commands.contains_key(element) {
                    self.cleared_from_desk.remove(element);
                }
                self.signals.insert(element.clone(), *indication);
            }
            Event::LightingIndicated { at, on: Some(on) } => drop(self.lighting.insert(at.clone(), *on)),
            Event::LightingIndicated { at, on: None } => drop(self.lighting.remove(at)),
            Event::FaultReported { element } => drop(self.reported_faults.insert(element.clone())),
            Event::FaultCleared { element } => drop(self.reported_faults.remove(element)),
            _ => {}
        }
    }

    fn change(&mut self, train: &TrainNumber, change: impl FnOnce(&mut Train)) {
        if let Some(train) = self.trains.get_mut(train) {
            change(train);
        }
    }

    fn change_alarm(&mut self, number: u32, change: impl FnOnce(&mut Alarm)) {
        self.alarms.entry(number).and_modify(change);
        self.alarms.retain(|_, alarm| alarm.lasts || !alarm.acknowledged);
    }

    fn moved(&mut self, train: &TrainNumber, holds: &Holds, change: impl FnOnce(&mut Train)) {
        self.hold(train, holds);
        self.change(train, change);
    }

    fn hold(&mut self, train: &TrainNumber, holds: &Holds) {
        for element in &holds.freed {
            self.holds.entry(element.clone()).or_default().retain(|holder| holder != train);
        }
        for element in &holds.taken {
            let holders = self.holds.entry(element.clone()).or_default();
            if !holders.contains(train) {
                holders.push(train.clone());
            }
        }
        self.holds.retain(|_, holders| !holders.is_empty());
    }

    fn arrive(&mut self, arrival: &Arrival, entry: &Entry) {
        let number = &arrival.train;
        let Some(before) = self.trains.get(number).cloned() else { return };
        let held = self.held_by(number).cloned().collect();
        let revocable = RevocableArrival { entry: entry.seq, train: before, held, orders: Vec::new() };
        self.revocable_arrivals.insert(number.clone(), revocable);
        self.keep_for_revocation(number, &arrival.spent);
        self.spend(&arrival.spent);
        // A call from this place also asks for the next consent, so it waits on.
        let is_from_here = |call: &Call| matches!(call, Call::Standing { at, .. } if *at == arrival.at);
        self.calls.retain(|caller, waiting| caller != number || is_from_here(&waiting.call));
        self.moved(number, &arrival.holds, |train| train.arrive(arrival, entry));
    }

    fn keep_for_revocation(&mut self, train: &TrainNumber, spent: &[ItemRef]) {
        let Some(arrival) = self.revocable_arrivals.get_mut(train) else { return };
        for order in spent.iter().filter_map(|item| self.orders.get(&item.order)) {
            if arrival.orders.iter().all(|kept| kept.number != order.number) {
                arrival.orders.push(order.clone());
            }
        }
    }

    fn spend(&mut self, items: &[ItemRef]) {
        for item in items {
            self.orders.entry(item.order).and_modify(|order| order.spent.push(item.item));
        }
        self.orders.retain(|_, order| order.open_items().next().is_some());
    }

    fn renumber(&mut self, old: &TrainNumber, new: &TrainNumber) {
        let Some(mut train) = self.trains.remove(old) else { return };
        train.number = new.clone();
        self.trains.insert(new.clone(), train);
        self.calls.remove(old);
        if let Some(arrival) = self.revocable_arrivals.remove(old) {
            self.revocable_arrivals.insert(new.clone(), arrival);
        }
        let kept_orders = self.revocable_arrivals.values_mut().flat_map(|arrival| &mut arrival.orders);
        let in_orders = self.orders.values_mut().chain(kept_orders).flat_map(Order::train_numbers_mut);
        let in_keys = self.keys.values_mut().filter_map(KeyLocation::train_mut);
        for number in self.holds.values_mut().flatten().chain(in_orders).chain(in_keys).filter(|number| *number == old)
        {
            *number = new.clone();
        }
    }
}

impl Train {
    fn set_off(&mut self, time: Timestamp) {
        self.moved_at = self.moved_at.max(Some(time));
        if !self.is_under_way {
            self.is_under_way = true;
            self.since = time;
        }
    }

    fn arrive(&mut self, arrival: &Arrival, entry: &Entry) {
        self.at = arrival.at.clone();
        self.track = arrival.track.clone();
        self.direction = arrival.direction;
        (self.since, self.since_seq) = (entry.time, entry.seq);
        if !arrival.has_gone_on {
            (self.is_under_way, self.is_astray, self.position_m, self.moved_at) = (false, false, None, None);
        }
        self.passed = arrival.passed.clone();
        self.stations.remove(&arrival.at);
        self.owes_clearance_to = arrival.clearance_due_to.clone();
        self.shunting = self.shunting.take().filter(|_| arrival.shunting_goes_on);
        self.consent = self.consent.take().filter(|_| arrival.consent_goes_on);
        if let Some(consent) = &mut self.consent {
            consent.entries.retain(|ahead| ahead.at != arrival.at && !arrival.passed.contains(&ahead.at));
        }
    }

    /// Puts the train where it was, and keeps what has been learnt about it since.
    fn go_back_to(&mut self, before: &Self) {
        *self = Self {
            number: self.number.clone(),
            particulars: self.particulars.clone(),
            delay: self.delay.take(),
            warned_of_keys: self.warned_of_keys,
            timetable_edition: self.timetable_edition,
            is_out_of_contact: self.is_out_of_contact,
            // Whoever was thought to have arrived has at least set off.
            is_under_way: before.is_under_way || before.consent.is_some(),
            ..before.clone()
        };
    }
}
