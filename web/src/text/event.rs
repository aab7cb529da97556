//! The journal as readable text.

use dirigent_rules::{Event, TrainNumber, call::Call, consent::Consent, timetable::edit::Change, train::Particulars};

use super::{Message, Words, listed, typed::word_for};

impl<'a> Words<'a> {
    pub fn event(self, event: &Event) -> String {
        let about = |id, train| self.message(id).train(train);
        let with_station =
            |id, train, station, incoming: &bool| about(id, train).station(station).flag("incoming", *incoming);
        let on = |id, element| self.message(id).element(element);
        let sent = |id, element, action| on(id, element).arg("action", self.lang.named("field-action", action));
        let alarm = |id, cause| self.message(id).arg("alarm", self.alarm(cause));
        match event {
            Event::RevisionApplied { valid_from, .. } => {
                self.message("event-revision-applied").arg("date", self.lang.date(*valid_from))
            }
            Event::RevisionScheduled { valid_from, file } => {
                let id = if file.is_some() { "event-revision-scheduled" } else { "event-revision-withdrawn" };
                self.message(id).arg("date", self.lang.date(*valid_from))
            }
            Event::SupervisionSet { by_hand } => {
                let names = listed(by_hand.iter().map(|element| self.element(element)));
                self.message("event-supervision-set").optional("list", (!by_hand.is_empty()).then_some(names))
            }
            Event::ExerciseReset => self.message("event-exercise-reset"),
            Event::WarningsConfirmed { warnings } => {
                let warnings: Vec<_> = warnings.iter().map(|warning| self.finding(warning)).collect();
                self.message("event-warnings-confirmed").arg("list", warnings.join(" "))
            }
            Event::DutyTaken { dispatcher, taken_from } => {
                self.message("event-duty-taken").arg("person", dispatcher).optional("from", taken_from.as_ref())
            }
            Event::DutyLeft { dispatcher } => self.message("event-duty-left").arg("person", dispatcher),
            Event::TrainAdded { train, at, track, particulars, from_branch } => about("event-train-added", train)
                .at(at)
                .optional("track", track.as_ref())
                .optional("particulars", self.particulars(particulars))
                .flag("branch", *from_branch),
            Event::TrainAmended { train, particulars } => {
                about("event-train-amended", train).optional("particulars", self.particulars(particulars))
            }
            Event::TrainRenumbered { train, number } => about("event-train-renumbered", train).arg("number", number),
            Event::TrainEnded { train, at, stabled_on, to_branch } => about("event-train-ended", train)
                .at(at)
                .optional("track", stabled_on.as_ref())
                .flag("branch", *to_branch),
            Event::VehiclesRemoved { element } => on("event-vehicles-removed", element),
            Event::DelayReported { train, delay_min, reason } => {
                about("event-delay-reported", train).arg("minutes", delay_min).arg("text", reason)
            }
            Event::CallReceived { train, call: Call::Standing { at, .. } } => {
                about("event-call-standing", train).from(at)
            }
            Event::CallReceived { train, call: Call::Left { from } } => about("event-call-left", train).from(from),
            Event::FaultCalled { element, faulty } => on("event-fault-called", element).flag("faulty", *faulty),
            Event::CallEnded { train } => about("event-call-ended", train),
            Event::TrainOffered { train, station, incoming } => {
                with_station("event-train-offered", train, station, incoming)
            }
            Event::TrainAccepted { train, station, incoming } => {
                with_station("event-train-accepted", train, station, incoming)
            }
            Event::TrainRefused { train, station, incoming, reason } => {
                with_station("event-train-refused", train, station, incoming).arg("text", reason)
            }
            Event::ClearanceGiven { train, station, at } => {
                about("event-clearance-given", train).station(station).at(at)
            }
            Event::ConsentGranted { train, consent, .. } => self.consent(train, consent),
            Event::ConsentReadBack { train, number } => about("event-consent-read-back", train).arg("number", number),
            Event::ConsentWithdrawn { train, number, .. } => {
                about("event-consent-withdrawn", train).arg("number", number)
            }
            Event::LimitExtended { train, until } => about("event-limit-extended", train).time(*until),
            Event::DepartureReported { train, from, outside_consent, .. } => {
                about("event-departure-reported", train).from(from).flag("outside", *outside_consent)
            }
            Event::ArrivalReported(arrival) => about("event-arrival-reported", &arrival.train)
                .at(&arrival.at)
                .optional("track", arrival.track.as_ref())
                .flag("outside", arrival.outside_consent),
            Event::ArrivalRevoked { train, at, entry, .. } => {
                about("event-arrival-revoked", train).to(at).arg("number", entry)
            }
            Event::PositionReported { train, position_m, outside_consent, .. } => {
                about("event-position-reported", train).km(*position_m).flag("outside", *outside_consent)
            }
            Event::TurnReported { train, position_m, outside_consent, .. } => {
                about("event-turn-reported", train).km(*position_m).flag("outside", *outside_consent)
            }
            Event::ArrivalRepeated { train, at } => about("event-arrival-repeated", train).at(at),
            Event::ContactLost { train, holds } => {
                let held = listed(holds.taken.iter().map(|element| self.element(element)));
                about("event-contact-lost", train).optional("list", (!held.is_empty()).then_some(held))
            }
            Event::ContactRestored { train, .. } => about("event-contact-restored", train),
            Event::ShuntingGranted { train, at, until, beyond, .. } => about("event-shunting-granted", train)
                .at(at)
                .time(*until)
                .optional("to", beyond.as_ref().map(|to| self.to(to))),
            Event::ShuntingReadBack { train } => about("event-shunting-read-back", train),
            Event::ShuntingEnded { train, at, track, .. } => {
                about("event-shunting-ended", train).at(at).optional("track", track.as_ref())
            }
            Event::ClosurePlanned { element, reason, from, until, .. } => on("event-closure-planned", element)
                .arg("text", reason)
                .arg("from", self.date_and_clock(*from))
                .arg("until", self.date_and_clock(*until)),
            Event::PlannedClosureCancelled { element, .. } => on("event-planned-closure-cancelled", element),
            Event::ClosureStarted { element, reason, until, .. } => on("event-closure-started", element)
                .arg("text", reason)
                .optional("until", until.map(|until| self.date_and_clock(until))),
            Event::ClosureEnded { element } => on("event-closure-ended", element),
            Event::OrderIssued { order, series, train, form, items } => {
                let items: Vec<_> = items.iter().map(|item| self.order_item(item)).collect();
                about("event-order-issued", train)
                    .arg("order", self.order_name(*form, series.as_ref(), *order))
                    .arg("list", items.join(" "))
            }
            Event::OrderReadBack { order, train, .. } => about("event-order-read-back", train).arg("number", order),
            Event::OrderCancelled { order, train, reason } => {
                about("event-order-cancelled", train).arg("number", order).optional("text", reason.as_ref())
            }
            Event::MeetCompleted { train, with, at, .. } => {
                about("event-meet-completed", train).arg("other", with).at(at)
            }
            Event::KeysIssued { set, train, at } => about("event-keys-issued", train).arg("set", set).at(at),
            Event::KeysReturned { set, train, at } => {
                self.message("event-keys-returned").arg("set", set).at(at).optional("train", train.as_ref())
            }
            Event::LabelPlaced { element, text, .. } => on("event-label-placed", element).arg("text", text),
            Event::LabelRemoved { element, text, .. } => on("event-label-removed", element).arg("text", text),
            Event::FieldCommandSent { element, action } => sent("event-field-command-sent", element, action),
            Event::FieldCommandConfirmed { element, action } => sent("event-field-command-confirmed", element, action),
            Event::FieldCommandExpired { element, action } => sent("event-field-command-expired", element, action),
            Event::CrossingIndicated { element, indication } => {
                on("event-indicated", element).arg("text", self.crossing_indication(*indication))
            }
            Event::SignalIndicated { element, indication } => {
                on("event-indicated", element).arg("text", self.signal_indication(*indication))
            }
            Event::LightingIndicated { at, on } => {
                self.message("event-lighting-indicated").at(at).arg("text", self.lighting(*on))
            }
            Event::FaultReported { element } => on("event-fault-reported", element),
            Event::FaultCleared { element } => on("event-fault-cleared", element),
            Event::AlarmRaised { cause, trains, .. } => {
                alarm("event-alarm-raised", cause).optional("call", self.trains_to_call(trains))
            }
            Event::AlarmEnded { cause, .. } => alarm("event-alarm-ended", cause),
            Event::AlarmAcknowledged { cause, .. } => alarm("event-alarm-acknowledged", cause),
            Event::DangerDeclared { text } => self.message("event-danger-declared").optional("text", text.as_ref()),
            Event::DangerEnded => self.message("event-danger-ended"),
            Event::RouteSet { route } => self
                .message("event-route-set")
                .arg("kind", self.lang.named("route-kind", route.kind))
                .arg("name", word_for(&route.plan.from))
                .arg("goal", self.route_goal(&route.plan.to)),
            Event::RouteChanged { from, to, change, .. } => self.route_change(from, to, change),
            Event::RouteQueued(route) => on("event-route-queued", &route.from).arg("goal", self.route_goal(&route.to)),
            Event::QueuedRouteRemoved { from, .. } => on("event-queued-route-removed", from),
            Event::QueueStopped { causes } => {
                self.message("event-queue-stopped").optional("list", self.findings(causes))
            }
            Event::HoldSet { element, held } => on("event-hold-set", element).flag("held", *held),
            Event::LineDirectionSet { element, toward, .. } => on("event-line-direction-set", element).to(toward),
            Event::BlockFaultSet { element, faulty } => on("event-block-fault-set", element).flag("faulty", *faulty),
            Event::CrossingReportedClear { element, driver } => {
                on("event-crossing-reported-clear", element).arg("person", driver)
            }
            Event::CrossingReportVoided { element } => on("event-crossing-report-voided", element),
            Event::TrainMoved { train, track, .. } => about("event-train-moved", train).arg("track", track),
            Event::DetectionIndicated { element, detection } => {
                on("event-detection-indicated", element).arg("text", self.detection(element, *detection))
            }
            Event::TimetableImported { timetable } => self
                .message("event-timetable-imported")
                .arg("period", self.lang.period(timetable.valid_from, timetable.valid_to))
                .arg("count", timetable.services.len()),
            Event::TimetableEdited(edit) => {
                let id = match edit.change {
                    Change::Book(_) => "event-train-timed",
                    Change::Cancel => "event-train-cancelled",
                    Change::Restore => "event-train-restored",
                };
                about(id, &edit.train).arg("period", self.lang.period(edit.date, edit.until))
            }
            Event::TrainBooked { train, booking } => about("event-train-booked", train)
                .optional("time", booking.as_ref().map(|booking| self.clock(booking.run.start()))),
            Event::NoteAdded { text, train, .. } => {
                self.message("event-note-added").arg("text", text).optional("train", train.as_ref())
            }
            Event::EntryCorrected { entry, text, corrected_time } => self
                .message("event-entry-corrected")
                .arg("number", entry)
                .arg("text", text)
                .optional("time", corrected_time.map(|time| self.date_and_clock(time))),
        }
        .sentence()
    }

    pub(crate) fn consent(self, train: &TrainNumber, consent: &Consent) -> Message<'a> {
        self.message("event-consent-granted")
            .arg("number", consent.number)
            .train(train)
            .from(&consent.from)
            .arg("goal", self.goal(consent))
            .optional("track", consent.entries.last().and_then(|entry| entry.track.as_ref()))
            .optional("pmd", consent.pmd)
            .time(consent.due)
    }

    /// Where a consent leads, with its preposition.
    pub(crate) fn goal(self, consent: &Consent) -> String {
        match consent.turn_at_m {
            Some(turn_at) => {
                let siding = consent.siding.as_ref().map(|siding| self.site(siding));
                self.message("goal-and-back").km(turn_at).optional("siding", siding).done()
            }
            None => self.to(&consent.to),
        }
    }

    pub(crate) fn lighting(self, on: Option<bool>) -> String {
        self.t(on.map_or("indication-lost", |on| if on { "lighting-on" } else { "lighting-off" }))
    }

    pub(crate) fn particulars(self, particulars: &Particulars) -> Option<String> {
        let parts = [
            particulars.length_m.map(|length_m| format!("{length_m}\u{a0}m")),
            particulars.long.then(|| self.t("particular-long")),
            particulars.foreign_driver.then(|| self.t("particular-foreign-driver")),
            particulars.vehicle.as_ref().map(ToString::to_string),
            particulars.driver_phone.as_ref().map(|phone| format!("☎\u{a0}{phone}")),
        ];
        Some(listed(parts.into_iter().flatten())).filter(|text| !text.is_empty())
    }
}
