//! The lines and the moment that the checks work on.

use std::sync::{Arc, LazyLock};

use dirigent_rules::{Actor, Command, Draft, Input, Line, Outcome, State, line::LineFile};
use dirigent_sim::Simulation;
use dirigent_web::Scene;
use jiff::{SignedDuration, Timestamp};

pub const D3_SOURCES: [&str; 3] = [
    include_str!("../../../lines/marianske-lazne.toml"),
    include_str!("../../../lines/nejdek.toml"),
    include_str!("../../../lines/strakonice.toml"),
];

pub const STATION_SOURCES: [&str; 2] =
    [include_str!("../../../lines/trebivlice.toml"), include_str!("../../logic/interlocking/borek.toml")];

/// 2026-03-02, 8:00 in Prague.
pub const NOW: Timestamp = Timestamp::constant(1_772_434_800, 0);

pub static LINES: LazyLock<Vec<Arc<Line>>> =
    LazyLock::new(|| D3_SOURCES.into_iter().chain(STATION_SOURCES).map(line).collect());

pub fn line(source: &str) -> Arc<Line> {
    LineFile::parse("line.toml", source.as_bytes()).unwrap().latest().clone()
}

pub fn lazne() -> &'static Arc<Line> {
    &LINES[0]
}

/// The line in `docs/line-files.md`.
pub fn example_source() -> &'static str {
    include_str!("../../../docs/line-files.md").split("```").nth(1).unwrap().strip_prefix("toml").unwrap()
}

/// A line with its simulated field and a dispatcher on duty.
pub struct Desk {
    pub draft: Draft,
    simulation: Simulation,
}

impl Desk {
    pub fn on(line: &Arc<Line>) -> Self {
        let simulation = Simulation::new(line, &State::default());
        let mut desk = Self { draft: Draft::new(line.clone(), State::default(), NOW), simulation };
        desk.wait(0);
        desk.does(r#"{"type": "take_duty"}"#);
        desk
    }

    pub fn submit(&mut self, command: Command) -> Outcome {
        let outcome = self.draft.submit_confirmed(&Input::Command(Actor::Person("jana".into()), command));
        self.simulation.react(&mut self.draft);
        outcome
    }

    #[track_caller]
    pub fn does(&mut self, json: &str) {
        assert_eq!(self.submit(serde_json::from_str(json).unwrap()), Outcome::Taken, "{json}");
    }

    pub fn wait(&mut self, minutes: u8) {
        let until = self.draft.now + SignedDuration::from_mins(minutes.into());
        self.simulation.run_until(&mut self.draft, until);
    }

    pub fn scene(&self) -> Scene {
        Scene {
            recent: self.draft.entries.iter().cloned().map(Arc::new).collect(),
            ..Scene::of(self.draft.line.clone(), Arc::new(self.draft.state.clone()), self.draft.now)
        }
    }
}
