//! What a desk's viewers need of the journal itself, beside its state.

use std::{collections::VecDeque, sync::Arc};

use dirigent_rules::Entry;
use dirigent_web::{Scene, graph::sheet};
use jiff::SignedDuration;

use super::moment::Tailed;

/// The console's graph looks back this far, but over no more entries than this.
pub(super) const DRAWN_FOR: SignedDuration = SignedDuration::from_hours(4);
const MAX_DRAWN: usize = 1500;

/// For the console's last lines of the journal.
const TOLD: usize = 16;

/// A stream that is further behind reads the database.
const TAIL: usize = 32;

#[derive(Clone, Default)]
pub(super) struct Recent {
    /// Older than all that is `told`.
    drawn: VecDeque<Arc<Entry>>,
    told: VecDeque<Arc<Entry>>,
    tail: VecDeque<Arc<Tailed>>,
}

impl Recent {
    pub fn add(&mut self, entries: impl IntoIterator<Item = Entry>) {
        for entry in entries.into_iter().map(Arc::new) {
            let is_old = |oldest: &Arc<Entry>| entry.recorded_at.duration_since(oldest.recorded_at) > DRAWN_FOR;
            while self.drawn.len() > MAX_DRAWN || self.drawn.front().is_some_and(is_old) {
                self.drawn.pop_front();
            }
            self.told.extend(Scene::tells(&entry).then(|| entry.clone()));
            let untold = self.told.drain(..self.told.len().saturating_sub(TOLD));
            self.drawn.extend(untold.filter(|entry| sheet::draws(&entry.event)));
            self.tail.push_back(Tailed::new(entry));
            self.tail.drain(..self.tail.len().saturating_sub(TAIL));
        }
    }

    pub fn entries(&self) -> Arc<[Arc<Entry>]> {
        self.drawn.iter().chain(&self.told).cloned().collect()
    }

    pub fn tail(&self) -> Vec<Arc<Tailed>> {
        self.tail.iter().cloned().collect()
    }
}
