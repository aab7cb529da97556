//! An exercise with the simulated field left out, so that a test says what the field shows, and when.

use dirigent_rules::{Input, Outcome, field::Indication};
use jiff::SignedDuration;
use serde_json::Value;

use crate::exercise::Exercise;

impl Exercise {
    #[track_caller]
    pub fn gets(&mut self, input: Input) -> &mut Self {
        assert_eq!(self.draft.submit_confirmed(&input), Outcome::Taken, "{input:?}");
        self
    }

    /// Like `does`, but the field does not get to answer.
    #[track_caller]
    pub fn sends(&mut self, commands: &str) -> &mut Self {
        for text in commands.split(';') {
            self.gets(Input::Command(self.actor.clone(), self.command(text)));
        }
        self
    }

    /// An element and the fields of its indication, in shorthand. A field that is left out is unknown or false.
    pub fn indication(text: &str) -> Indication {
        let mut fields = dirigent_assurance::shorthand::json(text);
        let element = fields.as_object_mut().unwrap().remove("type").unwrap();
        let (kind, id) = (text.split('.').next().unwrap(), serde_json::from_value(element).unwrap());
        match kind {
            "crossing" => Indication::Crossing(id, serde_json::from_value(fields).unwrap()),
            "signal" => Indication::Signal(id, serde_json::from_value(fields).unwrap()),
            _ => Indication::Detection(id, serde_json::from_value(fields).unwrap()),
        }
    }

    /// Indications, separated by semicolons, one after the other.
    #[track_caller]
    pub fn sees(&mut self, indications: &str) -> &mut Self {
        for text in indications.split(';') {
            self.gets(Input::Indication(Self::indication(text.trim())));
        }
        self
    }

    /// Time passes, and the field says nothing.
    pub fn idles(&mut self, seconds: i64) -> &mut Self {
        self.draft.now += SignedDuration::from_secs(seconds);
        self.gets(Input::Tick)
    }

    /// What the field has yet to confirm of this element, or `-`.
    #[track_caller]
    pub fn awaits(&mut self, element: &str, action: &str) -> &mut Self {
        let sent = self.state().sent_commands.get(element).map(|sent| crate::exercise::name(sent.action));
        assert_eq!(sent.as_deref().unwrap_or("-"), action, "{element}");
        self
    }

    pub fn train(&self, number: &str) -> Value {
        serde_json::to_value(&self.state().trains[number]).unwrap()
    }

    pub fn count(&self, event_type: &str) -> usize {
        self.journal().iter().filter(|entry| entry["type"] == event_type).count()
    }

    /// The exact reasons, where several share a code, of all that the command would be refused or queried for.
    #[track_caller]
    pub fn finds(&mut self, text: &str, reasons: &str) -> &mut Self {
        let input = Input::Command(self.actor.clone(), self.command(text));
        let found = match dirigent_rules::decide(&self.draft.line, self.state(), &input, self.draft.now) {
            Ok(decision) => decision.warnings,
            Err(dirigent_rules::Refusal::Obstacles(obstacles)) => obstacles,
            Err(invalid) => panic!("{text}: {invalid:?}"),
        };
        let mut found: Vec<_> = found.iter().map(|finding| crate::exercise::name(finding.reason)).collect();
        found.retain(|reason| reason != "no_keys");
        found.sort();
        found.dedup();
        assert_eq!(found.join(" "), reasons, "{text}");
        self
    }
}
