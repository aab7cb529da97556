//! Three movements on the line A – B – C: train 1 from A to C, train 2 from C to A, and 3, which shunts in B or
//! goes out from there as a PMD.

use dirigent_checker::Verdict;
use dirigent_rules::{
    Direction, Event, Input, Outcome,
    crossing::{CrossingIndication, CrossingPosition, Health},
    decide,
    field::{FieldAction, Indication},
    signal::{Aspect, SignalIndication},
    train::Train,
};
use jiff::SignedDuration;

use super::{explorer::Model, fingerprint::fingerprint};
use crate::bench::{Bench, Bug, DISPATCHER, command};

const CROSSING: &str = "crossing.2000";
const SIGNAL: &str = "signal.B.Lk";

/// What may go wrong, or happen out of the ordinary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mishap {
    /// A departure with no consent, or a turn with none.
    Runaway,
    /// An arrival at any place and track, whatever the consent says.
    WrongArrival,
    RevokedArrival,
    LostContact,
    CrossingFault,
    Closure,
    Danger,
    /// An order to enter an occupied track.
    OrderedEntry,
    /// Every time limit runs out.
    Delay,
}

impl Mishap {
    pub const ALL: [Self; 9] = {
        use Mishap::*;
        [Runaway, WrongArrival, RevokedArrival, LostContact, CrossingFault, Closure, Danger, OrderedEntry, Delay]
    };
}

#[derive(Clone, Debug)]
pub enum Action {
    /// Separated by semicolons.
    Commands(String),
    Crossing(Health),
    Wait,
}

#[derive(Clone, Debug)]
pub struct Step(Action, Option<Mishap>);

#[derive(Clone)]
pub struct D3 {
    bench: Bench,
    mishaps: &'static [Mishap],
    mishaps_left: u8,
}

impl D3 {
    /// On any one path, at most `count` of `mishaps` happen.
    pub fn new(mishaps: &'static [Mishap], count: u8, bug: Option<Bug>) -> Self {
        let mut model = Self { bench: Bench::new(include_str!("d3.toml"), bug), mishaps, mishaps_left: count };
        model.show_signal(Aspect::Stop).unwrap();
        model.show_crossing(Health::Ok).unwrap();
        let start = "take_duty; add_train train=1 at=A; add_train train=2 at=C; add_train train=3 at=B track=2";
        model.after(&Step(Action::Commands(start.to_owned()), None)).unwrap().unwrap()
    }

    /// The signal obeys at once.
    fn submit(&mut self, input: &Input) -> Result<bool, String> {
        let is_taken = self.bench.submit(input) == Outcome::Taken;
        let asked = self.bench.draft.entries.iter().rev().find_map(|entry| match entry.event {
            Event::FieldCommandSent { action: FieldAction::ClearSignal, .. } => Some(Aspect::Proceed),
            Event::FieldCommandSent { action: FieldAction::StopSignal, .. } => Some(Aspect::Stop),
            _ => None,
        });
        self.bench.judge()?;
        asked.map_or(Ok(()), |aspect| self.show_signal(aspect))?;
        Ok(is_taken)
    }

    fn show_signal(&mut self, aspect: Aspect) -> Verdict {
        let shown = SignalIndication { aspect, ..Default::default() };
        self.submit(&Input::Indication(Indication::Signal(SIGNAL.parse().unwrap(), shown))).map(drop)
    }

    fn show_crossing(&mut self, health: Health) -> Verdict {
        let shown = CrossingIndication { health, position: CrossingPosition::Open, ..Default::default() };
        self.submit(&Input::Indication(Indication::Crossing(CROSSING.parse().unwrap(), shown))).map(drop)
    }

    fn is_crossing_working(&self) -> bool {
        self.bench.state().crossings.values().all(|crossing| crossing.indication.is_working())
    }

    /// Permissions are asked for whatever the train is doing, so that the rules have to refuse them.
    fn permissions(&self, train: &Train) -> Vec<String> {
        let state = self.bench.state();
        let mut asked: Vec<String> = match train.number.as_str() {
            "1" if train.at.as_str() == "A" => ["to=B", "to=B track=2", "to=C"].as_slice(),
            "1" => &["to=C"],
            "2" if train.at.as_str() == "C" => &["to=B", "to=B track=2", "to=A"],
            "2" => &["to=A"],
            _ => &[],
        }
        .iter()
        .map(|goal| format!("grant_consent {goal}"))
        .collect();
        if train.number.as_str() == "3" {
            let into_closure = state.closures.contains_key("section.A-B");
            asked.push(format!("grant_pmd toward=A turn_at_m=1000 until=+30 into_closure={into_closure}"));
            asked.extend(["grant_shunting until=+30", "grant_shunting until=+30 beyond=C"].map(String::from));
        } else if !self.is_crossing_working() {
            // With the crossing mended no order is needed, so this keeps the number of orders small.
            asked.extend(state.orders_of(&train.number).next().is_none().then(|| {
                format!(r#"issue_order form=op items=[{{"kind":"crossing_caution","element":"{CROSSING}"}}]"#)
            }));
        }
        asked.extend(["withdraw_consent", "end_shunting", "end_train"].map(String::from));
        asked.extend(state.orders_of(&train.number).any(|order| !order.read_back).then(|| "confirm_read_back".into()));
        asked
    }

    /// What a driver reports who keeps to the consent, or who is found again.
    fn reports(train: &Train) -> Vec<String> {
        let mut reports = Vec::new();
        if let Some(consent) = &train.consent {
            reports.extend((!train.is_under_way).then(|| "report_departure".to_owned()));
            reports.extend(consent.entries.iter().map(|entry| format!("report_arrival at={}", entry.at)));
        }
        if train.is_astray || train.is_out_of_contact {
            reports.extend(["A", "B", "C"].map(|place| format!("report_arrival at={place}")));
        }
        reports
    }

    fn mishaps_of(&self, train: &Train, mishap: Mishap) -> Vec<String> {
        let line = &self.bench.draft.line;
        match mishap {
            Mishap::Runaway => {
                let sides =
                    Direction::BOTH.into_iter().filter_map(|side| line.next_place(line.place(&train.at)?, side));
                sides.map(|next| format!("report_departure toward={}", next.id)).chain(["report_turn".into()]).collect()
            }
            Mishap::WrongArrival => {
                ["A", "B track=1", "B track=2", "C"].map(|place| format!("report_arrival at={place}")).into()
            }
            Mishap::RevokedArrival => vec!["revoke_arrival".to_owned()],
            Mishap::LostContact => vec!["lose_contact".to_owned()],
            Mishap::OrderedEntry if train.number.as_str() != "3" => {
                vec![r#"issue_order form=pvd3 items=[{"kind":"entry_track","at":"B","track":"2"}]"#.to_owned()]
            }
            _ => Vec::new(),
        }
    }
}

impl Model for D3 {
    type Step = Step;

    fn steps(&self) -> Vec<Step> {
        let state = self.bench.state();
        let said = |text: &str| Action::Commands(text.to_owned());
        let of = |train: &Train, text: String| Action::Commands(format!("{text} train={}", train.number));
        let mut usual = Vec::new();
        for train in state.trains.values() {
            usual.extend(
                [self.permissions(train), Self::reports(train)].concat().into_iter().map(|text| of(train, text)),
            );
        }
        usual.push(said(&format!("clear_signal element={SIGNAL}")));
        usual.extend(state.closures.keys().map(|element| said(&format!("end_closure element={element}"))));
        usual.extend(state.danger.iter().map(|_| said("end_danger")));
        usual.extend((!self.is_crossing_working()).then_some(Action::Crossing(Health::Ok)));

        let mut steps: Vec<_> = usual.into_iter().map(|action| Step(action, None)).collect();
        for &mishap in self.mishaps.iter().filter(|_| self.mishaps_left > 0) {
            let mut actions = match mishap {
                Mishap::CrossingFault => vec![Action::Crossing(Health::Failed)],
                Mishap::Closure => ["section.A-B", "section.B-C", "track.B.1"]
                    .map(|element| said(&format!("start_closure element={element} reason=x")))
                    .into(),
                Mishap::Danger => vec![said("declare_danger")],
                Mishap::Delay => vec![Action::Wait],
                _ => Vec::new(),
            };
            for train in state.trains.values() {
                actions.extend(self.mishaps_of(train, mishap).into_iter().map(|text| of(train, text)));
            }
            steps.extend(actions.into_iter().map(|action| Step(action, Some(mishap))));
        }
        steps
    }

    fn after(&self, Step(action, mishap): &Step) -> Result<Option<Self>, String> {
        let draft = &self.bench.draft;
        let inputs: Vec<_> = match action {
            Action::Commands(texts) => texts.split(';').map(|text| command(text, DISPATCHER, draft.now)).collect(),
            _ => vec![Input::Tick],
        };
        // Most steps are refused, and need no copy of the state.
        if !self.bench.has_bug() && decide(&draft.line, &draft.state, &inputs[0], draft.now).is_err() {
            return Ok(None);
        }
        let mut next = self.clone();
        next.mishaps_left -= u8::from(mishap.is_some());
        match action {
            Action::Crossing(health) => next.show_crossing(*health)?,
            Action::Wait => next.bench.draft.now += SignedDuration::from_hours(1),
            Action::Commands(_) => {}
        }
        for input in &inputs {
            if !next.submit(input)? {
                return Ok(None);
            }
        }
        Ok(Some(next))
    }

    fn fingerprint(&self) -> u128 {
        let may_revoke = self.mishaps_left > 0 && self.mishaps.contains(&Mishap::RevokedArrival);
        fingerprint(&self.bench, self.mishaps_left, may_revoke)
    }

    fn is_goal(&self) -> bool {
        let state = self.bench.state();
        state.trains.is_empty()
            && state.holds.is_empty()
            && state.closures.is_empty()
            && state.danger.is_none()
            && state.cleared_from_desk.is_empty()
            && state.alarms.values().all(|alarm| !alarm.lasts)
    }

    fn is_mishap(Step(_, mishap): &Step) -> bool {
        mishap.is_some()
    }
}
