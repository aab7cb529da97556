//! Whatever a careless dispatcher brings about can be put in words, and drawn.

use dirigent_assurance::careless::Dispatcher;
use dirigent_web::{Lang, Seat, console::Panels};

use crate::exercise::{Exercise, LINES, START};

#[test]
fn every_outcome_has_its_words_and_every_state_its_panels() {
    for (id, seed) in LINES.into_iter().chain(["trebivlice"]).flat_map(|id| [0, 1, 2].map(|seed| (id, seed))) {
        let mut desk = Exercise::at(id, START);
        let mut dispatcher = Dispatcher::new(&desk.draft.line, seed);
        for step in 0..600 {
            // This checks the words of the outcome.
            desk.submit(&dispatcher.any_command(&desk.draft.line, desk.state()), true);
            desk.wait(10);
            if step % 100 == 99 {
                let panels = Panels::of(&desk.scene(), Lang::ALL[step / 100 % 2], Seat::OnDuty);
                assert!(panels.all().all(|part| part.html.contains(&part.id)));
            }
        }
        desk.assert_sound_and_replayable(&crate::exercise::source(id));
    }
}
