//! Co je na řadě: each train's next expected call, with its one button.

use dirigent_rules::{
    Command, Direction, ElementId, ElementRef, PlaceId, Reason, TrainNumber,
    call::Call,
    closure::{PlannedClosure, StartClosure},
    consent::Consent,
    line::{Element, Place, PlaceKind, phrases::fill},
    order::ConfirmReadBack,
    shunting::EndShunting,
    train::{AddTrain, EndTrain, Train},
};

use super::{
    action::{Action, Offers},
    address, describe,
};
use crate::{Lang, Outlook, Words};

pub(super) struct Row {
    /// Stays the same while the row does, so that an update never moves a button to another train.
    pub key: String,
    pub name: String,
    pub menu: Option<String>,
    pub text: String,
    /// What the driver on the telephone is saying.
    pub call: Option<String>,
    /// The first is the main one.
    pub actions: Vec<Action>,
}

pub(super) type Step = (String, Vec<Action>);

impl Offers<'_> {
    /// By number, not by urgency: rows must not change places under the pointer.
    pub(super) fn next_rows(self, outlook: &Outlook) -> Vec<Row> {
        let state = &self.scene.state;
        let unentered = state.calls.iter().filter(|(train, _)| !state.trains.contains_key(*train));
        let unentered = unentered.filter_map(|(train, waiting)| match &waiting.call {
            Call::Standing { at, .. } => Some(self.row(train, self.unentered(train, at))),
            Call::Left { .. } => None,
        });
        let plans =
            state.planned_closures.values().filter(|plan| plan.is_due(self.scene.now)).map(|plan| self.planned(plan));
        let mut trains: Vec<_> = state.trains.values().collect();
        trains.sort_by_key(|train| train.number.as_str().len());
        trains
            .into_iter()
            .map(|train| self.row(&train.number, self.step(train, outlook)))
            .chain(unentered)
            .chain(self.due_rows(outlook))
            .chain(outlook.advice.iter().flat_map(|advice| self.advice_rows(advice)))
            .chain(self.route_rows())
            .chain(plans)
            .chain(state.called_faults.iter().filter_map(|element| self.called_fault(element)))
            .collect()
    }

    pub(super) fn row(self, train: &TrainNumber, (text, actions): Step) -> Row {
        let menu = self.scene.state.trains.contains_key(train).then(|| address::train_menu(self.words.line, train));
        Row {
            key: format!("train-{train}"),
            name: train.to_string(),
            menu,
            text,
            call: self.spoken_call(train),
            actions,
        }
    }

    fn spoken_call(self, train: &TrainNumber) -> Option<String> {
        let (line, phrases) = (self.words.line, &self.words.line.phrases);
        let (template, here, there) = match &self.scene.state.calls.get(train)?.call {
            Call::Standing { at, toward: Some(toward) } => (&phrases.driver_asks, at, toward),
            Call::Standing { at, toward: None } => (&phrases.driver_arrived, at, at),
            Call::Left { from } => (&phrases.driver_left, from, from),
        };
        let (here, there) = (&line.place(here)?.forms, &line.place(there)?.forms);
        Some(fill(template, &[("train", train.as_str()), ("at", &here.at), ("from", &here.from), ("to", &there.to)]))
    }

    fn unentered(self, train: &TrainNumber, at: &PlaceId) -> Step {
        let entry = self.send("do-enter-train", Command::AddTrain(AddTrain::new(train.clone(), at.clone())));
        (self.words.message("next-new-train").at(at).done(), vec![entry])
    }

    /// Until the dispatcher has entered it: as a fault for a crossing, and as a label for points.
    fn called_fault(self, element: &ElementId) -> Option<Row> {
        let state = &self.scene.state;
        let (name, action) = match self.words.line.element(element)? {
            Element::Crossing(_) if !state.reported_faults.contains(element) => {
                ("PZS", self.send("do-record", Command::ReportCrossingFault(ElementRef { element: element.clone() })))
            }
            Element::Points(..) if state.labels_on(element).next().is_none() => {
                ("STIT", self.form("place_label", &[("element", element)]))
            }
            _ => return None,
        };
        let czech = Words { lang: Lang::Cs, ..self.words };
        Some(Row {
            key: format!("fault-{element}"),
            name: name.to_owned(),
            menu: Some(address::element_menu(self.words.line, element)),
            text: self.words.message("next-fault").element(element).done(),
            call: Some(czech.message("alarm-signal-failed").element(element).sentence()),
            actions: vec![action.tone("caution")],
        })
    }

    fn planned(self, plan: &PlannedClosure) -> Row {
        let start = StartClosure { element: plan.element.clone(), reason: plan.reason.clone(), until: None };
        Row {
            key: format!("plan-{}", plan.plan),
            name: "VYL".to_owned(),
            menu: Some(address::element_menu(self.words.line, &plan.element)),
            text: self.words.message("next-closure").element(&plan.element).time(plan.from).done(),
            call: None,
            actions: vec![self.send("do-start", Command::StartClosure(start)).tone("caution")],
        }
    }

    fn step(self, train: &Train, outlook: &Outlook) -> Step {
        let (words, state, number) = (self.words, &self.scene.state, &train.number);
        let called_from = state.calls.get(number).and_then(|waiting| match &waiting.call {
            Call::Standing { at, .. } if !train.stands_at(at) || train.is_bound_for(at) => Some(at),
            _ => None,
        });
        if let Some(at) = called_from {
            return (
                words.message("next-has-arrived").to(at).at(at).done(),
                vec![self.arrival(words.t("do-arrival"), train, at)],
            );
        }
        if train.is_out_of_contact || train.is_astray {
            let trouble = words.t(if train.is_astray { "train-astray" } else { "train-out-of-contact" });
            let arrival = Action {
                label: format!("{}…", words.t("do-arrival")),
                ..self.form("report_arrival", &[("train", number)])
            };
            return (format!("{trouble} · {}", describe::whereabouts(words, train)), vec![arrival.tone("caution")]);
        }
        if let Some(order) = state.orders_of(number).find(|order| !order.read_back) {
            let read_back = ConfirmReadBack { order: Some(order.number), ..ConfirmReadBack::all(number.clone()) };
            let text = words.lang.with("next-dictate", words.name_of_order(order));
            return (text, vec![self.send("do-read-back-short", Command::ConfirmReadBack(read_back)).tone("caution")]);
        }
        if let Some(station) = words.line.station() {
            return self.signalled_step(station, train);
        }
        let (text, mut actions) = match (&train.consent, &train.shunting) {
            (Some(consent), _) => self.with_consent(train, consent, outlook),
            (None, Some(shunting)) => {
                let end = self
                    .send("do-end-shunting", Command::EndShunting(EndShunting { train: number.clone(), track: None }));
                (words.message("next-shunting").at(&train.at).time(shunting.until).done(), vec![end])
            }
            (None, None) => {
                self.meet_to_order(train).or_else(|| self.run_to_halt(train)).unwrap_or_else(|| self.standing(train))
            }
        };
        actions.extend(self.clearance(train).map(|clearance| clearance.tone("minor")));
        (text, actions)
    }

    fn with_consent(self, train: &Train, consent: &Consent, outlook: &Outlook) -> Step {
        let words = self.words;
        let arrival = self.arrival(words.t("do-arrival"), train, &consent.to);
        if !train.is_under_way {
            let text = words.message("next-departure").arg("goal", words.goal(consent)).done();
            return (text, vec![self.departure(train), arrival.tone("minor")]);
        }
        let limit = (consent.pmd.is_some() || consent.turn_at_m.is_some()).then_some(consent.due);
        let forecast = outlook.runs.iter().find(|run| run.train == train.number);
        let expected = limit.or_else(|| Some(forecast?.stop_at(&consent.to)?.arrival));
        let text = words
            .message("next-arrival")
            .to(&consent.to)
            .at(&consent.to)
            .optional("time", expected.map(|time| words.clock(time)));
        let turn = (consent.turn_at_m.is_some() && !consent.has_turned)
            .then(|| self.form("report_turn", &[("train", &train.number)]));
        (text.done(), [arrival].into_iter().chain(turn.map(|turn| turn.tone("minor"))).collect())
    }

    /// Where a standing train may be expected to go: nowhere if its run ends here, and both ways if nobody knows.
    fn onward(&self, train: &Train) -> Vec<&Place> {
        let line = self.words.line;
        if let Some(Call::Standing { toward, .. }) =
            self.scene.state.calls.get(&train.number).map(|waiting| &waiting.call)
        {
            return toward.iter().filter_map(|toward| line.place(toward)).collect();
        }
        if let Some(run) = self
            .scene
            .state
            .booking(&train.number)
            .map(|booking| &booking.run)
            .filter(|run| run.stop_at(&train.at).is_some())
        {
            return run.stop_after(&train.at).and_then(|next| line.place(&next.at)).into_iter().collect();
        }
        let sides = Direction::BOTH.into_iter().filter(|side| train.direction.is_none_or(|known| known == *side));
        sides.filter_map(|side| line.next_place(line.place(&train.at)?, side)).collect()
    }

    fn standing(self, train: &Train) -> Step {
        let (words, number) = (self.words, &train.number);
        let next = match self.onward(train)[..] {
            [] => return (words.message("next-end").at(&train.at).done(), vec![self.end(train)]),
            [next] => next,
            ref both => {
                let consents = both
                    .iter()
                    .map(|next| Action { label: format!("→ {}", next.short_name()), ..self.consent(train, next) });
                // Left possible, so that a click shows all that is in the way.
                return (
                    describe::whereabouts(words, train),
                    consents.map(|consent| Action { reasons: Vec::new(), ..consent }).collect(),
                );
            }
        };
        let consent = Action { label: words.t("do-consent"), ..self.consent(train, next) };
        let booked =
            self.scene.run_of(number).and_then(|run| run.stop_at(&train.at)).map(|stop| words.clock(stop.departure));
        let Some(obstacle) = consent
            .obstacles
            .iter()
            .find(|obstacle| obstacle.reason != Reason::NotAccepted)
            .or(consent.obstacles.first())
        else {
            return (
                words.message("next-consent").from(&train.at).to(&next.id).optional("time", booked).done(),
                vec![consent],
            );
        };
        let text = words.message("next-waits").to(&next.id).arg("text", words.finding(obstacle)).done();
        let remedy = self.remedies(&consent.obstacles).into_iter().next();
        (text, vec![remedy.unwrap_or(consent)])
    }

    /// At a station the keys go back with the same click.
    fn end(self, train: &Train) -> Action {
        let is_at_station = self.words.line.place(&train.at).is_some_and(|place| place.kind != PlaceKind::D3);
        if !is_at_station {
            return self.form("end_train", &[("train", &train.number)]);
        }
        let mut commands: Vec<_> = self.key_returns(train).into_iter().map(Command::ReturnKeys).collect();
        let label = self.words.t(if commands.is_empty() { "do-end" } else { "do-end-with-keys" });
        commands.push(Command::EndTrain(EndTrain { train: train.number.clone(), stabled_on: None, to_branch: None }));
        self.send_all(label, &commands)
    }
}
