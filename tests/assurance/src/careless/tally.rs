//! What a run did, to show that it was not all refused.

use std::{
    collections::BTreeMap,
    fmt::{self, Display},
};

use dirigent_rules::{Input, Outcome, Refusal, field::Indication};

#[derive(Default)]
pub struct Tally {
    /// By kind: how many were sent, and how many taken.
    pub inputs: BTreeMap<&'static str, [u64; 2]>,
    pub obstacles: BTreeMap<&'static str, u64>,
    pub events: BTreeMap<String, u64>,
    pub restarts: u64,
}

impl Tally {
    pub fn count_input(&mut self, input: &Input, outcome: &Outcome) {
        let kind = match input {
            Input::Command(_, command) => command.type_name(),
            Input::Indication(Indication::Crossing(..)) => "(crossing)",
            Input::Indication(Indication::Signal(..)) => "(signal)",
            Input::Indication(Indication::Detection(..)) => "(detection)",
            Input::Indication(Indication::Lighting(..)) => "(lighting)",
            _ => "(time)",
        };
        let [sent, taken] = self.inputs.entry(kind).or_default();
        *sent += 1;
        *taken += u64::from(*outcome == Outcome::Taken);
        if let Outcome::Refused(Refusal::Obstacles(obstacles)) = outcome {
            obstacles.iter().for_each(|found| *self.obstacles.entry(found.reason.code()).or_default() += 1);
        }
    }

    /// A field command counts by its action, and an alarm by its code.
    pub fn count_event(&mut self, entry: &serde_json::Value) {
        let kind = match entry["type"].as_str() {
            Some("field_command_sent") => &entry["action"],
            Some("alarm_raised") => &entry["cause"]["code"],
            _ => &entry["type"],
        };
        *self.events.entry(kind.as_str().unwrap().to_owned()).or_default() += 1;
    }

    pub fn sent(&self) -> u64 {
        self.inputs.values().map(|[sent, _]| sent).sum()
    }

    pub fn taken(&self) -> u64 {
        self.inputs.values().map(|[_, taken]| taken).sum()
    }
}

impl Display for Tally {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "{:<28}{:>10}{:>10}", "Input", "sent", "taken")?;
        for (kind, [sent, taken]) in &self.inputs {
            writeln!(formatter, "{kind:<28}{sent:>10}{taken:>10}")?;
        }
        writeln!(
            formatter,
            "\nObstacles: {:?}\n\nEvents, field commands and alarms: {:?}\n",
            self.obstacles, self.events
        )?;
        let (sent, taken, entries) = (self.sent(), self.taken(), self.events.values().sum::<u64>());
        write!(formatter, "{sent} inputs, {taken} taken, {entries} entries, {} restarts", self.restarts)
    }
}
