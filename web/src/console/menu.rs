//! What can be done with an element or a train.

use std::fmt::Display;

use askama::Template;
use dirigent_rules::{
    Command, CrossingAction, Direction, ElementId, ElementRef, PlaceId, TrainNumber, TrainRef,
    arrival::ReportArrival,
    closure::PlanRef,
    consent::GrantConsent,
    crossing::OperateCrossing,
    field::SetLighting,
    keys::ReturnKeys,
    label::RemoveLabel,
    line::{Crossing, Element, Place, PlaceKind, SignalKind},
    order::ConfirmReadBack,
    report::ReportDeparture,
    station::StationCall,
    train::Train,
};

use super::{
    action::{Action, Effect, Offers},
    address, describe,
};
use crate::{Scene, Words, svg::clipped, text::capitalised};

#[derive(Template)]
#[template(path = "menu.html")]
pub struct Menu<'a> {
    words: Words<'a>,
    title: String,
    facts: Vec<String>,
    groups: Vec<Vec<Action>>,
    /// Links to the menus of a place's parts.
    parts: Vec<Action>,
}

impl<'a> Menu<'a> {
    pub fn of_element(scene: &'a Scene, words: Words<'a>, id: &ElementId) -> Option<Self> {
        let (offers, element) = (Offers { scene, words }, scene.line.element(id)?);
        let station = scene.line.station();
        let mut groups = match (station, element) {
            (Some(station), Element::Signal(signal)) if signal.is_interlocked() => offers.for_route_signal(station, id),
            (Some(_), Element::Points(..)) => vec![offers.for_points(id)],
            (Some(_), Element::Section(section)) => vec![offers.for_block(section)],
            _ => Vec::new(),
        };
        let mut own = match element {
            Element::Crossing(crossing) => offers.for_crossing(crossing),
            Element::Signal(signal) if signal.kind == SignalKind::Covering => offers.for_signal(id),
            Element::Place(place) => offers.for_place(place),
            Element::Section(_) | Element::Track(..) => offers.for_closable(id, element),
            _ => Vec::new(),
        };
        if station.is_some() && !matches!(element, Element::Place(_) | Element::Section(_) | Element::Track(..)) {
            own.extend(
                matches!(element, Element::Crossing(_))
                    .then(|| offers.form("report_crossing_clear", &[("element", id)])),
            );
            own.extend(offers.for_closable(id, element));
        }
        groups.extend([own, offers.for_labels(id)]);
        let (title, facts) = (words.element_title(id), describe::element(scene, words, id));
        Some(Self { words, title, facts, groups, parts: offers.parts_of(element) })
    }

    pub fn of_train(scene: &'a Scene, words: Words<'a>, number: &TrainNumber) -> Option<Self> {
        let (offers, train) = (Offers { scene, words }, scene.state.trains.get(number)?);
        let mut groups = match scene.line.station() {
            Some(station) => offers.for_signalled_train(station, train),
            None => vec![offers.permissions(train), offers.reports(train)],
        };
        groups.extend([offers.paperwork(train), offers.records(train)]);
        let title = words.lang.with("train-title", number);
        Some(Self { words, title, facts: describe::train(scene, words, train), groups, parts: Vec::new() })
    }
}

fn abbreviation(action: CrossingAction) -> &'static str {
    match action {
        CrossingAction::Close => "UZ",
        CrossingAction::CancelClose => "ZUZ",
        CrossingAction::EmergencyOpen => "NOT>",
        CrossingAction::CancelEmergencyOpen => "NOT<",
        CrossingAction::QuietOn => "DK>",
        CrossingAction::QuietOff => "DK<",
        CrossingAction::ResetAxleCounter => "RPN",
    }
}

impl Offers<'_> {
    fn for_crossing(self, crossing: &Crossing) -> Vec<Action> {
        let element = crossing.element();
        let is_wired = self.scene.state.crossing_indication(crossing).is_some();
        let is_in_station =
            self.words.line.station().is_some_and(|station| station.place.contains(crossing.position_m));
        let own = crossing
            .pzs
            .iter()
            .filter(|_| is_wired)
            .flat_map(|pzs| pzs.commands.iter().map(move |action| (pzs, *action)));
        let commands = own.filter_map(|(pzs, action)| {
            let (label, abbreviation) = match action {
                CrossingAction::QuietOn | CrossingAction::QuietOff if pzs.quiet_in_group => return None,
                CrossingAction::QuietOn if is_in_station => (self.words.t("do-vop-on"), "VOP>"),
                CrossingAction::QuietOff if is_in_station => (self.words.t("do-vop-off"), "VOP<"),
                _ => (capitalised(&self.words.lang.named("field-action", action)), abbreviation(action)),
            };
            let command = Command::OperateCrossing(OperateCrossing { element: element.clone(), action });
            Some(self.send_all(label, &[command]).jop(abbreviation))
        });
        let history = address::page(self.words.line, format!("crossings?element={element}"));
        let history = is_wired.then(|| Action::new(self.words.t("do-history"), Effect::Link(history)));
        commands.chain([self.fault(&element)]).chain(history).collect()
    }

    fn fault(self, element: &ElementId) -> Action {
        let subject = ElementRef { element: element.clone() };
        match self.scene.state.reported_faults.contains(element) {
            true => self.send("do-clear-fault", Command::ClearCrossingFault(subject)),
            false => self.send("do-report-fault", Command::ReportCrossingFault(subject)),
        }
    }

    fn for_signal(self, element: &ElementId) -> Vec<Action> {
        let subject = || ElementRef { element: element.clone() };
        vec![
            self.send("do-clear-signal", Command::ClearSignal(subject())).jop("VOL"),
            self.send("do-stop-signal", Command::StopSignal(subject())).jop("STUJ"),
            self.fault(element),
        ]
    }

    fn for_place(self, place: &Place) -> Vec<Action> {
        let mut actions = vec![self.form("add_train", &[("at", &place.id)])];
        if place.remote_lighting {
            let on = self.scene.state.lighting.get(&place.id) != Some(&true);
            let label = if on { "do-lights-on" } else { "do-lights-off" };
            actions.push(self.send(label, Command::SetLighting(SetLighting { at: place.id.clone(), on })).jop("OSV"));
        }
        let card = address::page(self.words.line, format!("places#{}", place.id));
        actions.push(Action::new(self.words.t("do-place-card"), Effect::Link(card)));
        actions
    }

    fn for_closable(self, id: &ElementId, element: Element<'_>) -> Vec<Action> {
        let (state, subject) = (&self.scene.state, || ElementRef { element: id.clone() });
        let mut actions: Vec<_> = state.trains_holding(id).iter().map(|train| self.train_menu(train)).collect();
        if let Element::Track(place, track) = element {
            actions.extend(
                actions.is_empty().then(|| self.form("add_train", &[("at", &place.id), ("track", &track.name)])),
            );
        }
        actions.extend(
            state.stabled.contains_key(id).then(|| self.send("do-remove-vehicles", Command::RemoveVehicles(subject()))),
        );
        if state.closures.contains_key(id) {
            actions.push(self.send("do-end-closure", Command::EndClosure(subject())).jop("VYL<"));
            actions.push(Action {
                label: self.words.t("do-extend-closure"),
                ..self.form("start_closure", &[("element", id)])
            });
        } else {
            actions.push(self.form("start_closure", &[("element", id)]).jop("VYL"));
        }
        actions.push(self.form("plan_closure", &[("element", id)]));
        for plan in state.planned_closures.values().filter(|plan| plan.element == *id) {
            let label = self.words.lang.with("do-cancel-plan", self.words.date_and_clock(plan.from));
            actions.push(self.send_all(label, &[Command::CancelPlannedClosure(PlanRef { plan: plan.plan })]));
        }
        actions
    }

    fn for_labels(self, element: &ElementId) -> Vec<Action> {
        let removals = self.scene.state.labels_on(element).map(|label| {
            let command = Command::RemoveLabel(RemoveLabel { element: element.clone(), label: Some(label.id) });
            self.send_all(self.words.lang.with("do-remove-label", clipped(label.text.as_str(), 30)), &[command])
                .jop("STIT<")
        });
        [self.form("place_label", &[("element", element)]).jop("STIT")].into_iter().chain(removals).collect()
    }

    /// The parts that are too small to click on the reliéf.
    fn parts_of(self, whole: Element<'_>) -> Vec<Action> {
        let line = self.words.line;
        let part = |element: Element<'_>| {
            let name = match (whole, element) {
                (Element::Place(place), Element::Points(site, points) | Element::Derailer(site, points))
                    if *site == place.id =>
                {
                    points.name.to_string()
                }
                (Element::Place(place), Element::Signal(signal)) if signal.at == place.id => signal.name.to_string(),
                (Element::Place(place), Element::Crossing(crossing)) if place.contains(crossing.position_m) => {
                    self.words.km(crossing.position_m)
                }
                (Element::Section(section), Element::Crossing(crossing)) if section.contains(crossing.position_m) => {
                    self.words.km(crossing.position_m)
                }
                (Element::Section(section), Element::Points(site, points))
                    if section.contains(line.siding(site)?.position_m) =>
                {
                    points.name.to_string()
                }
                (Element::Halt(halt), Element::Signal(signal)) if signal.at == halt.id => signal.name.to_string(),
                _ => return None,
            };
            let id = element.id();
            let tone = if self.scene.state.labels_on(&id).next().is_some() { "labelled" } else { "" };
            Some(Action::new(name, Effect::Open(address::element_menu(line, &id))).tone(tone))
        };
        line.elements().filter_map(part).collect()
    }

    pub(super) fn train_menu(self, train: &TrainNumber) -> Action {
        let label = format!("{}…", self.words.lang.with("train-title", train));
        Action::new(label, Effect::Open(address::train_menu(self.words.line, train)))
    }

    fn neighbours(&self, train: &Train) -> Vec<&Place> {
        let (line, ahead) = (self.words.line, train.direction.unwrap_or(Direction::Up));
        let place = line.place(&train.at);
        [ahead, ahead.opposite()].into_iter().filter_map(|side| line.next_place(place?, side)).collect()
    }

    pub(super) fn consent(self, train: &Train, to: &Place) -> Action {
        let label = self.words.message("do-consent-to").to(&to.id).done();
        self.send_all(label, &[Command::GrantConsent(GrantConsent::new(train.number.clone(), to.id.clone()))])
    }

    pub(super) fn withdrawal(self, train: &Train) -> Action {
        self.send("do-withdraw", Command::WithdrawConsent(TrainRef { train: train.number.clone() }))
    }

    fn permissions(self, train: &Train) -> Vec<Action> {
        let subject: &[(&str, &dyn Display)] = &[("train", &train.number)];
        let mut actions = Vec::new();
        if train.consent.is_some() {
            actions.push(self.withdrawal(train));
        } else if !train.is_under_way {
            for neighbour in self.neighbours(train).into_iter().filter(|_| train.shunting.is_none()) {
                let consent = self.consent(train, neighbour);
                let remedies = self.remedies(&consent.obstacles);
                actions.extend([consent].into_iter().chain(remedies));
            }
            let forms = if train.shunting.is_some() {
                &["end_shunting", "grant_shunting"][..]
            } else {
                &["grant_consent", "grant_shunting", "grant_pmd"]
            };
            actions.extend(forms.iter().map(|command| self.form(command, subject)));
        }
        actions
            .extend((train.consent.is_some() || train.shunting.is_some()).then(|| self.form("extend_limit", subject)));
        actions
    }

    pub(super) fn departure(self, train: &Train) -> Action {
        self.send(
            "do-departure",
            Command::ReportDeparture(ReportDeparture { train: train.number.clone(), toward: None, time: None }),
        )
    }

    pub(super) fn arrival(self, label: String, train: &Train, at: &PlaceId) -> Action {
        let report = ReportArrival { train: train.number.clone(), at: at.clone(), track: None, time: None };
        self.send_all(label, &[Command::ReportArrival(report)])
    }

    fn reports(self, train: &Train) -> Vec<Action> {
        let (number, mut actions) = (&train.number, Vec::new());
        let form = |command| self.form(command, &[("train", number)]);
        if let Some(consent) = &train.consent {
            actions.extend((!train.is_under_way).then(|| self.departure(train)));
            actions.extend(
                (!consent.has_turned && (consent.turn_at_m.is_some() || train.is_under_way))
                    .then(|| form("report_turn")),
            );
            for entry in &consent.entries {
                actions.push(self.arrival(
                    self.words.message("do-arrival-at").to(&entry.at).at(&entry.at).done(),
                    train,
                    &entry.at,
                ));
            }
        }
        actions.extend(["report_arrival", "report_departure", "report_position", "report_delay"].map(form));
        if !train.is_out_of_contact {
            actions.push(self.send("do-lose-contact", Command::LoseContact(TrainRef { train: number.clone() })));
        }
        actions
    }

    fn paperwork(self, train: &Train) -> Vec<Action> {
        let (number, state, words) = (&train.number, &self.scene.state, self.words);
        let read_back = self.send("do-read-back", Command::ConfirmReadBack(ConfirmReadBack::all(number.clone())));
        let mut actions: Vec<_> = Some(read_back).filter(Action::is_possible).into_iter().collect();
        actions.extend(
            ["issue_order", "arrange_meet"]
                .into_iter()
                .take(if words.line.interlocking.is_some() { 1 } else { 2 })
                .map(|command| self.form(command, &[("train", number)])),
        );
        for order in state.orders_of(number) {
            let label = words.lang.with("do-cancel-order", words.name_of_order(order));
            actions.push(Action { label, ..self.form("cancel_order", &[("order", &order.number)]) });
        }
        let nearby = self.neighbours(train).into_iter().chain(words.line.place(&train.at));
        let bound_for = train.consent.iter().filter_map(|consent| words.line.place(&consent.to));
        let beyond_consent = bound_for.filter_map(|end| words.line.next_place(end, train.direction?));
        let mut stations: Vec<_> =
            nearby.chain(beyond_consent).filter(|place| place.kind == PlaceKind::Adjacent).collect();
        stations.dedup();
        for station in stations {
            let call = || StationCall { train: number.clone(), station: station.id.clone() };
            let label = |id| words.message(id).station(&station.id).done();
            actions.push(self.send_all(label("do-offer-with"), &[Command::RecordOffer(call())]));
            actions.push(self.send_all(label("do-acceptance-with"), &[Command::RecordAcceptance(call())]));
            let refusal = self.form("record_refusal", &[("train", number), ("station", &station.id)]);
            actions.push(Action { label: label("do-refusal-with"), ..refusal });
        }
        actions.extend(self.clearance(train));
        actions
    }

    pub(super) fn clearance(self, train: &Train) -> Option<Action> {
        let call = StationCall { train: train.number.clone(), station: train.owes_clearance_to.clone()? };
        Some(self.send("do-clearance", Command::RecordClearance(call)))
    }

    pub(super) fn key_returns(self, train: &Train) -> Vec<ReturnKeys> {
        self.scene
            .state
            .keys_with(&train.number)
            .map(|set| ReturnKeys { set: set.clone(), at: train.at.clone() })
            .collect()
    }

    fn records(self, train: &Train) -> Vec<Action> {
        let (number, lang) = (&train.number, self.words.lang);
        let form = |command| self.form(command, &[("train", number)]);
        let mut actions: Vec<_> =
            (!self.keys_at_hand(number).is_empty()).then(|| form("issue_keys")).into_iter().collect();
        for keys in self.key_returns(train).into_iter().filter(|_| !train.is_under_way) {
            actions.push(self.send_all(lang.with("do-return-keys", &keys.set), &[Command::ReturnKeys(keys)]));
        }
        actions.extend(["amend_train", "renumber_train"].map(form));
        if self.scene.state.revocable_arrivals.contains_key(number) {
            actions.push(self.send("do-revoke-arrival", Command::RevokeArrival(TrainRef { train: number.clone() })));
        }
        actions.extend((!train.may_be_moving()).then(|| form("end_train")));
        actions
    }
}
