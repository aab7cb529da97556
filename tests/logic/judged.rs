//! Hands an exercise's journal to the independent checker.

use dirigent_checker::Checker;
use dirigent_rules::State;

use crate::exercise::Exercise;

impl Exercise {
    #[track_caller]
    pub fn assert_sound_and_replayable(&self, line_toml: &str) {
        let (mut checker, mut replayed) = (Checker::new(line_toml), State::default());
        for entry in self.journal() {
            assert_eq!(checker.read(&entry), Ok(()));
            replayed.apply(&serde_json::from_value(entry).unwrap());
        }
        assert_eq!(checker.check_state(&serde_json::to_value(&replayed.holds).unwrap()), Ok(()));
        assert_eq!(replayed, *self.state());
        assert_eq!(serde_json::from_str::<State>(&serde_json::to_string(&replayed).unwrap()).unwrap(), replayed);
    }
}
