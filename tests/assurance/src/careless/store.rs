//! The journal and the snapshot as text, as a database would keep them.

use dirigent_rules::{Entry, State};

pub struct Store {
    snapshot: String,
    since_snapshot: Vec<String>,
    /// The fold of every stored entry from the first, kept up as they come.
    replayed: State,
}

impl Store {
    pub fn new() -> Self {
        let replayed = State::default();
        Self { snapshot: serde_json::to_string(&replayed).unwrap(), since_snapshot: Vec::new(), replayed }
    }

    /// Returns the text that is stored.
    pub fn append(&mut self, entry: &Entry) -> &str {
        let text = serde_json::to_string(entry).unwrap();
        self.replayed.apply(&serde_json::from_str(&text).unwrap());
        self.since_snapshot.push_mut(text)
    }

    pub fn take_snapshot(&mut self, state: &State) {
        self.snapshot = serde_json::to_string(state).unwrap();
        self.since_snapshot.clear();
    }

    /// The state after a restart, which must be the `live` one, both from the whole journal and from the snapshot.
    pub fn load(&self, live: &State) -> Result<State, String> {
        let mut loaded: State = serde_json::from_str(&self.snapshot).unwrap();
        self.since_snapshot.iter().for_each(|text| loaded.apply(&serde_json::from_str(text).unwrap()));
        match [&self.replayed, &loaded].map(|rebuilt| rebuilt == live) {
            [false, _] => Err("the journal folds to another state".to_owned()),
            [_, false] => Err("the snapshot and the entries after it fold to another state".to_owned()),
            _ => Ok(loaded),
        }
    }
}

#[test]
fn a_restart_notices_what_the_journal_or_the_snapshot_has_lost() {
    let now = jiff::Timestamp::UNIX_EPOCH;
    let entry = Entry {
        seq: 1,
        time: now,
        recorded_at: now,
        by: None,
        event: dirigent_rules::Event::DangerDeclared { text: None },
    };
    let (mut store, mut live) = (Store::new(), State::default());
    live.apply(&entry);
    assert!(store.load(&live).unwrap_err().starts_with("the journal"));
    store.append(&entry);
    assert_eq!(store.load(&live), Ok(live.clone()));
    store.take_snapshot(&State { danger: None, ..live.clone() });
    assert!(store.load(&live).unwrap_err().starts_with("the snapshot"));
}
