//! What a desk's viewers need of the journal itself, beside its state. It is cheap to copy, as each commit makes a copy.

use std::{
    collections::VecDeque,
    sync::{Arc, OnceLock},
};

use axum::extract::ws::Utf8Bytes;
use dirigent_rules::Entry;
use dirigent_web::{Scene, graph::sheet};
use jiff::SignedDuration;

use super::json;

/// The console's graph looks back this far, but over no more bundles than this.
pub(super) const DRAWN_FOR: SignedDuration = SignedDuration::from_hours(4);
const MAX_BUNDLES: usize = 96;
const BUNDLE: usize = 16;

/// For the console's last lines of the journal.
const TOLD: usize = 12;

/// A stream that is further behind reads the database.
const TAIL: usize = 24;

#[derive(Clone, Default)]
pub struct Recent {
    /// Oldest first, these three follow one another.
    bundles: Arc<VecDeque<Arc<[Arc<Entry>]>>>,
    drawn: Vec<Arc<Entry>>,
    told: VecDeque<Arc<Entry>>,
    /// The journal's last entries, with none left out.
    pub tail: VecDeque<Arc<Tailed>>,
}

pub struct Tailed {
    pub entry: Arc<Entry>,
    text: OnceLock<Utf8Bytes>,
}

impl Tailed {
    pub fn text(&self) -> Utf8Bytes {
        self.text.get_or_init(|| json(&self.entry)).clone()
    }
}

impl Recent {
    pub(super) fn add(&mut self, entries: impl IntoIterator<Item = Entry>) {
        for entry in entries.into_iter().map(Arc::new) {
            self.told.extend(Scene::tells(&entry).then(|| entry.clone()));
            let untold = self.told.drain(..self.told.len().saturating_sub(TOLD));
            self.drawn.extend(untold.filter(|entry| sheet::draws(&entry.event)));
            if self.drawn.len() >= BUNDLE {
                let bundles = Arc::make_mut(&mut self.bundles);
                bundles.push_back(std::mem::take(&mut self.drawn).into());
                let is_old = |old: &Arc<Entry>| entry.recorded_at.duration_since(old.recorded_at) > DRAWN_FOR;
                while bundles.len() > MAX_BUNDLES || bundles.front().is_some_and(|oldest| oldest.iter().all(is_old)) {
                    bundles.pop_front();
                }
            }
            self.tail.drain(..self.tail.len().saturating_sub(TAIL - 1));
            self.tail.push_back(Arc::new(Tailed { entry, text: OnceLock::new() }));
        }
    }

    /// For a [`Scene`].
    pub fn entries(&self) -> Arc<[Arc<Entry>]> {
        self.bundles.iter().flat_map(|bundle| bundle.iter()).chain(&self.drawn).chain(&self.told).cloned().collect()
    }
}
