//! A line with its simulated field and a dispatcher on duty. Every step also renders its words in both languages.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex},
};

use dirigent_assurance::shorthand;
use dirigent_rules::{
    Actor, Command, Draft, ElementId, Finding, Input, Line, Outcome, Refusal, State, alarm::Alarm, line::LineFile,
    order,
};
use dirigent_sim::Simulation;
use dirigent_web::{Lang, Scene, Words};
use jiff::{SignedDuration, Timestamp};
use serde_json::Value;

pub const LINES: [&str; 3] = ["marianske-lazne", "nejdek", "strakonice"];
pub const START: &str = "2026-03-02T08:00:00+01:00";

pub fn source(id: &str) -> String {
    std::fs::read_to_string(format!("{}/../../lines/{id}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Parsed once, since that takes longer than most tests.
pub fn file(id: &str) -> LineFile {
    static PARSED: Mutex<BTreeMap<String, LineFile>> = Mutex::new(BTreeMap::new());
    let parse = || LineFile::parse(id, source(id).as_bytes()).unwrap();
    PARSED.lock().unwrap().entry(id.to_owned()).or_insert_with(parse).clone()
}

#[derive(Clone)]
pub struct Exercise {
    pub draft: Draft,
    pub simulation: Simulation,
    pub actor: Actor,
}

pub fn lazne() -> Exercise {
    Exercise::at("marianske-lazne", START)
}

pub fn nejdek() -> Exercise {
    Exercise::at("nejdek", START)
}

pub fn strakonice() -> Exercise {
    Exercise::at("strakonice", START)
}

impl Exercise {
    pub fn at(id: &str, start: &str) -> Self {
        let now = start.parse().unwrap();
        Self::on(file(id).revision_at(now).clone(), now)
    }

    pub fn on(line: Arc<Line>, now: Timestamp) -> Self {
        let simulation = Simulation::new(&line, &State::default());
        let mut exercise =
            Self { draft: Draft::new(line, State::default(), now), simulation, actor: Actor::Person("jana".into()) };
        exercise.wait(0).does("take_duty");
        exercise
    }

    pub fn state(&self) -> &State {
        &self.draft.state
    }

    pub fn words(&self, lang: Lang) -> Words<'_> {
        Words { lang, line: &self.draft.line }
    }

    pub fn scene(&self) -> Scene {
        Scene {
            line: self.draft.line.clone(),
            state: Arc::new(self.draft.state.clone()),
            now: self.draft.now,
            recent: self.draft.entries.iter().cloned().map(Arc::new).collect(),
            has_traffic: self.simulation.has_traffic(),
            invented_runs: self.simulation.invented_runs(),
        }
    }

    pub fn by(&mut self, name: &str) -> &mut Self {
        self.actor = Actor::Person(name.into());
        self
    }

    /// A time written with a sign is so many minutes from now.
    pub fn command(&self, text: &str) -> Command {
        dirigent_assurance::command_at(text, self.draft.now)
    }

    pub fn submit(&mut self, text: &str, confirm: bool) -> Outcome {
        let seen = self.draft.entries.len();
        let outcome = self.draft.submit(&Input::Command(self.actor.clone(), self.command(text)), |_| confirm);
        self.simulation.react(&mut self.draft);
        for words in Lang::ALL.map(|lang| self.words(lang)) {
            let texts: Vec<_> = match &outcome {
                Outcome::Taken => self.draft.entries[seen..].iter().map(|entry| words.event(&entry.event)).collect(),
                Outcome::Unconfirmed(found) | Outcome::Refused(Refusal::Obstacles(found)) => {
                    found.iter().map(|each| words.finding(each)).collect()
                }
                Outcome::Refused(Refusal::Invalid(invalid)) => vec![words.flaw(invalid)],
            };
            // A gap is an argument that the message wants and the rule did not give.
            for text in texts {
                assert!(
                    !text.starts_with([':', ' '])
                        && !["  ", " .", " :", "()", " ,"].iter().any(|gap| text.contains(gap)),
                    "{text}"
                );
            }
        }
        outcome
    }

    /// Each of the commands, separated by semicolons, is taken once its warnings are confirmed.
    #[track_caller]
    pub fn does(&mut self, commands: &str) -> &mut Self {
        for text in commands.split(';') {
            assert_eq!(self.submit(text, true), Outcome::Taken, "{text}");
        }
        self
    }

    #[track_caller]
    pub fn obstacles(&mut self, text: &str) -> Vec<Finding> {
        let before = self.draft.state.clone();
        let Outcome::Refused(Refusal::Obstacles(obstacles)) = self.submit(text, true) else {
            panic!("not refused: {text}")
        };
        assert_eq!(self.draft.state, before);
        obstacles
    }

    /// `codes` are all that are in the way, separated by spaces.
    #[track_caller]
    pub fn refuses(&mut self, text: &str, codes: &str) -> &mut Self {
        assert_eq!(codes_of(&self.obstacles(text)), sorted(codes.split_whitespace()), "{text}");
        self
    }

    /// The command has exactly these warnings, apart from the reminder about keys, and is then confirmed.
    #[track_caller]
    pub fn warns(&mut self, text: &str, codes: &str) -> &mut Self {
        let mut found = match self.clone().submit(text, false) {
            Outcome::Unconfirmed(warnings) => codes_of(&warnings),
            Outcome::Taken => Vec::new(),
            refused => panic!("{text}: {refused:?}"),
        };
        found.retain(|code| *code != "no_keys" || codes.contains("no_keys"));
        assert_eq!(found, sorted(codes.split_whitespace()), "{text}");
        self.does(text)
    }

    #[track_caller]
    pub fn rejects(&mut self, text: &str, field: &str) -> &mut Self {
        match self.submit(text, true) {
            Outcome::Refused(Refusal::Invalid(invalid)) => assert_eq!(invalid.field, field, "{text}"),
            other => panic!("{text}: {other:?}"),
        }
        self
    }

    /// Consent, departure and arrival, for each of the places in turn.
    #[track_caller]
    pub fn runs(&mut self, train: &str, places: &str) -> &mut Self {
        for place in places.split(' ') {
            self.does(&format!("grant_consent train={train} to={place}; report_departure train={train}"));
            self.wait(60).does(&format!("report_arrival train={train} at={place}"));
        }
        self
    }

    #[track_caller]
    pub fn writes(&mut self, train: &str, form: &str, item: &str) -> &mut Self {
        let mut item = shorthand::json(item);
        let kind = item.as_object_mut().unwrap().remove("type").unwrap();
        item["kind"] = kind;
        self.does(&format!("issue_order train={train} form={form} items=[{item}]"))
    }

    #[track_caller]
    pub fn orders(&mut self, train: &str, form: &str, item: &str) -> &mut Self {
        self.writes(train, form, item).does(&format!("confirm_read_back train={train}"))
    }

    /// Issues the orders that the obstacles propose, and has each read back.
    #[track_caller]
    pub fn remedies(&mut self, train: &str, obstacles: &[Finding]) -> &mut Self {
        let remedies = obstacles.iter().filter_map(|obstacle| obstacle.remedy.as_ref());
        for order in order::proposed(&train.parse().unwrap(), remedies) {
            let (form, items) = (name(order.form), serde_json::to_string(&order.items).unwrap());
            self.does(&format!("issue_order train={train} form={form} items={items}; confirm_read_back train={train}"));
        }
        self
    }

    pub fn wait(&mut self, seconds: i64) -> &mut Self {
        let until = self.draft.now + SignedDuration::from_secs(seconds);
        self.simulation.run_until(&mut self.draft, until);
        self
    }

    #[track_caller]
    pub fn instructs(&mut self, text: &str) -> &mut Self {
        let instruction = serde_json::from_value(shorthand::json(text)).unwrap();
        self.simulation.instruct(&mut self.draft, "admin", &instruction).unwrap();
        self
    }

    /// Each `element=holder`, with `-` for nobody.
    #[track_caller]
    pub fn holders(&mut self, expected: &str) -> &mut Self {
        for (element, holder) in expected.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
            let element: ElementId = element.parse().unwrap();
            assert!(self.draft.line.element(&element).is_some(), "no {element}");
            assert_eq!(self.state().holder(&element).unwrap_or("-"), holder, "{element}");
        }
        self
    }

    pub fn alarm(&self, code: &str) -> Option<&Alarm> {
        self.state().alarms.values().find(|alarm| name(alarm.cause.code) == code)
    }

    /// The codes of all alarms whose cause lasts.
    #[track_caller]
    pub fn alarms(&mut self, codes: &str) -> &mut Self {
        let lasting: Vec<_> =
            self.state().alarms.values().filter(|alarm| alarm.lasts).map(|alarm| name(alarm.cause.code)).collect();
        assert_eq!(sorted(lasting.iter().map(String::as_str)), sorted(codes.split_whitespace()));
        self
    }

    #[track_caller]
    pub fn alarm_names(&mut self, code: &str, trains: &str) -> &mut Self {
        let named =
            self.alarm(code).unwrap_or_else(|| panic!("no alarm {code}")).trains.iter().map(|call| call.train.as_str());
        assert_eq!(sorted(named), sorted(trains.split_whitespace()));
        self
    }

    pub fn journal(&self) -> Vec<Value> {
        self.draft.entries.iter().map(|entry| serde_json::to_value(entry).unwrap()).collect()
    }

    pub fn last(&self, event_type: &str) -> Value {
        self.journal().into_iter().rfind(|entry| entry["type"] == event_type).unwrap()
    }
}

pub fn name(value: impl serde::Serialize) -> String {
    serde_json::to_value(value).unwrap().as_str().unwrap().to_owned()
}

fn sorted<'a>(words: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut words: Vec<_> = words.collect();
    words.sort_unstable();
    words.dedup();
    words
}

fn codes_of(findings: &[Finding]) -> Vec<&'static str> {
    sorted(findings.iter().map(|finding| finding.reason.code()))
}
