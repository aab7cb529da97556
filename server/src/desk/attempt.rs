//! A draft with its simulation. Both are kept, or neither.

use std::{sync::Arc, time::Instant};

use dirigent_rules::{Draft, Input, Line, Revision};
use dirigent_sim::Simulation;
use jiff::Timestamp;

use super::Answer;
use crate::field::Board;

pub(super) struct Attempt {
    pub draft: Draft,
    pub simulation: Option<Simulation>,
}

impl Attempt {
    pub fn run_until(&mut self, time: Timestamp) {
        match &mut self.simulation {
            Some(simulation) => simulation.run_until(&mut self.draft, time),
            None => {
                self.draft.now = self.draft.now.max(time);
                self.draft.submit_confirmed(&Input::Tick);
            }
        }
    }

    /// Puts the revision that is due at `time` into force, at its midnight if that lies ahead, unless it has to wait.
    pub fn revise(&mut self, revision: Revision, line: &Arc<Line>, time: Timestamp) {
        let first_day = line.valid_from.to_zoned(line.time_zone.clone()).map(|midnight| midnight.timestamp());
        if let Some(midnight) = first_day.ok().filter(|midnight| self.draft.now < *midnight && *midnight <= time) {
            self.run_until(midnight);
        }
        if !self.draft.state.hindrances(&self.draft.line, line).is_empty() {
            return;
        }
        self.draft.line = line.clone();
        self.draft.submit_confirmed(&Input::Revision(revision));
        self.simulation.iter_mut().for_each(|simulation| simulation.change_line(line, &self.draft.state));
    }

    pub fn read_field(&mut self, board: &Board, time: Timestamp, read_at: Instant) {
        let draft = &mut self.draft;
        draft.now = draft.now.max(time);
        let by_hand = board.supervised_by_hand(&draft.line);
        if by_hand != draft.state.supervised_by_hand {
            draft.submit_confirmed(&Input::SuperviseByHand(by_hand));
        }
        draft.indicate(board.read(&draft.line, &draft.state, read_at));
    }

    /// Runs `work`, lets the field react, and answers with all that was recorded.
    pub fn answer(&mut self, work: impl FnOnce(&mut Self) -> Option<Answer>) -> Answer {
        let start = self.draft.entries.len();
        work(self).unwrap_or_else(|| {
            self.simulation.iter_mut().for_each(|simulation| simulation.react(&mut self.draft));
            Answer::Taken { seq: self.draft.state.seq, entries: self.draft.entries[start..].to_vec() }
        })
    }
}
