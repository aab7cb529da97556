//! Commands as JSON, from the API to the journal and the screen.

use dirigent_rules::{Command, Outcome, Refusal, State};
use dirigent_web::{Lang, Seat, Words, console::Panels};
use serde_json::{Map, Value};

use super::assert_survives_json;
use crate::fixture::{Desk, LINES};

const MAX_STEPS: usize = 60;

/// The first byte picks the line. Each further row is a command, or a number of minutes to wait.
/// It counts as accepted if a quarter of the rows are commands that are taken.
pub fn commands(input: &[u8]) -> bool {
    let line = &LINES[usize::from(input.first().map_or(0, |byte| byte.wrapping_sub(b'0'))) % LINES.len()];
    let (text, mut desk, mut taken) = (String::from_utf8_lossy(input), Desk::on(line), 0);
    let steps: Vec<_> = text.lines().skip(1).take(MAX_STEPS).collect();
    for step in &steps {
        match step.parse() {
            Ok(minutes) => desk.wait(minutes),
            Err(_) => taken += usize::from(read(step).is_some_and(|command| is_taken(&mut desk, command))),
        }
    }
    let mut replayed = State::default();
    for entry in &desk.draft.entries {
        assert_survives_json(entry);
        assert!(!Words { lang: Lang::En, line }.event(&entry.event).is_empty());
        replayed.apply(entry);
    }
    assert_eq!(replayed, desk.draft.state);
    assert_survives_json(&replayed);
    assert!(Panels::of(&desk.scene(), Lang::Cs, Seat::OnDuty).all().all(|fragment| !fragment.html.is_empty()));
    4 * taken > steps.len()
}

/// As the API does.
fn read(json: &str) -> Option<Command> {
    let mut fields: Map<String, Value> = serde_json::from_str(json).ok()?;
    let name = fields.remove("type")?;
    Command::read_fields(name.as_str()?, Value::Object(fields))?.ok().inspect(assert_survives_json)
}

fn is_taken(desk: &mut Desk, command: Command) -> bool {
    let before = desk.draft.state.clone();
    let Outcome::Refused(refusal) = desk.submit(command) else { return true };
    assert_eq!(desk.draft.state, before);
    let words = Words { lang: Lang::Cs, line: &desk.draft.line };
    let causes = match refusal {
        Refusal::Invalid(invalid) => vec![words.flaw(&invalid)],
        Refusal::Obstacles(obstacles) => obstacles.iter().map(|obstacle| words.finding(obstacle)).collect(),
    };
    assert!(!causes.is_empty() && causes.iter().all(|cause| !cause.is_empty()));
    false
}
