//! Buttons and menu items. What is possible is found by asking the rules, never worked out here.

use std::fmt::Display;

use dirigent_rules::{
    Actor, Command, Draft, Finding, Input, Outcome, Reason, Refusal, TrainNumber, decide,
    keys::{self, IssueKeys, KeyLocation},
    line::Element,
    order,
    station::{Standing, StationCall},
};

use super::address;
use crate::{Scene, Words};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Effect {
    /// Commands as JSON, sent one after another until one is not taken.
    Send(String),
    /// Opens a form or menu.
    Open(String),
    Link(String),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Action {
    pub label: String,
    /// JOP's own name for it.
    pub abbreviation: &'static str,
    pub effect: Effect,
    pub tone: &'static str,
    /// Why it is not possible now.
    pub reasons: Vec<String>,
    pub obstacles: Vec<Finding>,
}

impl Action {
    pub fn new(label: String, effect: Effect) -> Self {
        Self { label, abbreviation: "", effect, tone: "", reasons: Vec::new(), obstacles: Vec::new() }
    }

    /// With no look at whether the commands would be taken.
    pub fn send(label: String, commands: &[Command]) -> Self {
        Self::new(label, Effect::Send(serde_json::to_string(commands).unwrap_or_default()))
    }

    pub fn jop(self, abbreviation: &'static str) -> Self {
        Self { abbreviation, ..self }
    }

    pub fn tone(self, tone: &'static str) -> Self {
        Self { tone, ..self }
    }

    pub fn is_possible(&self) -> bool {
        self.reasons.is_empty()
    }
}

/// Makes the actions of whoever has the duty.
#[derive(Clone, Copy)]
pub(crate) struct Offers<'a> {
    pub scene: &'a Scene,
    pub words: Words<'a>,
}

impl Offers<'_> {
    /// Tries the commands and keeps nothing. What would follow from the last one is not worked out.
    pub fn rehearse(self, commands: &[Command]) -> Result<(), Refusal> {
        let scene = self.scene;
        let actor = Actor::Person(scene.state.duty.as_ref().map(|duty| duty.dispatcher.clone()).unwrap_or_default());
        let input = |command: &Command| Input::Command(actor.clone(), command.clone());
        let Some((last, earlier)) = commands.split_last() else { return Ok(()) };
        let mut draft = None;
        for command in earlier {
            let draft = draft.get_or_insert_with(|| Draft::new(scene.line.clone(), (*scene.state).clone(), scene.now));
            if let Outcome::Refused(refusal) = draft.submit_confirmed(&input(command)) {
                return Err(refusal);
            }
        }
        let state = draft.as_ref().map_or(&*scene.state, |draft| &draft.state);
        decide(&scene.line, state, &input(last), scene.now).map(drop)
    }

    pub fn send_all(self, label: String, commands: &[Command]) -> Action {
        let action = Action::send(label, commands);
        match self.rehearse(commands) {
            Ok(()) => action,
            Err(Refusal::Invalid(invalid)) => Action { reasons: vec![self.words.flaw(&invalid)], ..action },
            Err(Refusal::Obstacles(obstacles)) => Action {
                reasons: obstacles.iter().map(|obstacle| self.words.finding(obstacle)).collect(),
                obstacles,
                ..action
            },
        }
    }

    pub fn send(self, label_id: &str, command: Command) -> Action {
        self.send_all(self.words.t(label_id), &[command])
    }

    pub fn form(self, command: &str, values: &[(&str, &dyn Display)]) -> Action {
        let label = format!("{}…", self.words.t(&super::form::title_id(command)));
        Action::new(label, Effect::Open(address::form(self.words.line, command, values)))
    }

    /// The steps that would settle these findings, ready filled.
    pub fn remedies(self, findings: &[Finding]) -> Vec<Action> {
        let mut trains: Vec<&TrainNumber> =
            findings.iter().filter(|found| found.remedy.is_some()).filter_map(|found| found.train.as_ref()).collect();
        trains.sort();
        trains.dedup();
        let orders = trains.into_iter().map(|train| {
            let items = findings
                .iter()
                .filter(|found| found.train.as_ref() == Some(train))
                .filter_map(|found| found.remedy.as_ref());
            let orders = order::proposed(train, items);
            let forms: Vec<_> = orders.iter().map(|order| self.words.lang.named("order-form", order.form)).collect();
            let commands: Vec<_> = orders.into_iter().map(Command::IssueOrder).collect();
            Action::send(self.words.lang.with("do-write-order", forms.join(" + ")), &commands).tone("caution")
        });
        orders.chain(findings.iter().filter_map(|found| self.acceptance(found))).collect()
    }

    fn acceptance(self, finding: &Finding) -> Option<Action> {
        let element = finding.element.as_ref().filter(|_| finding.reason == Reason::NotAccepted)?;
        let Element::Place(station) = self.scene.line.element(element)? else { return None };
        let train = self.scene.state.trains.get(finding.train.as_ref()?)?;
        let call = StationCall { train: train.number.clone(), station: station.id.clone() };
        Some(
            match train.stations.get(&station.id) {
                Some(Standing::Offered) => {
                    Action::send(self.words.t("do-accepted"), &[Command::RecordAcceptance(call)])
                }
                _ => Action::send(self.words.t("do-offer"), &[Command::RecordOffer(call)]),
            }
            .tone("caution"),
        )
    }

    /// The key sets that lie where the train stands, ordinary ones before spares.
    pub fn keys_at_hand(self, train: &TrainNumber) -> Vec<IssueKeys> {
        let (line, state) = (&self.scene.line, &self.scene.state);
        let here =
            state.trains.get(train).filter(|train| !train.is_under_way).map(|train| KeyLocation::At(train.at.clone()));
        let mut sets: Vec<_> =
            line.key_sets.iter().filter(|set| here.is_some() && state.key_location(set) == here).collect();
        sets.sort_by_key(|set| (keys::is_siding_key(line, &set.name), set.spare));
        sets.into_iter().map(|set| IssueKeys { set: set.name.clone(), train: train.clone() }).collect()
    }
}
