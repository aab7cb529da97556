//! What a desk's viewers need of the journal itself, beside its state. It is cheap to copy, as each commit makes a copy.

use std::{
    collections::VecDeque,
    sync::{Arc, OnceLock},
};

use axum::extract::ws::Utf8Bytes;
use dirigent_rules::Entry;
use dirigent_web::{Scene, graph::Mark};
use jiff::{SignedDuration, Timestamp};

use super::json;

/// The console's graph looks back this far, but over no more bundles than this.
pub(super) const DRAWN_FOR: SignedDuration = SignedDuration::from_hours(4);
const MAX_BUNDLES: usize = 96;
const BUNDLE: usize = 16;

/// For the console's last lines of the journal.
const TOLD: usize = 16;

/// A stream that is further behind reads the database.
const TAIL: usize = 24;

#[derive(Clone, Default)]
pub struct Recent {
    /// Oldest first, these three follow one another. Each bundle has the time at which it was filled.
    bundles: Arc<VecDeque<(Timestamp, Arc<[Mark]>)>>,
    drawn: Vec<Mark>,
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
            if self.told.len() > TOLD
                && let Some(untold) = self.told.pop_front()
            {
                self.draw(&untold);
            }
            self.tail.drain(..self.tail.len().saturating_sub(TAIL - 1));
            self.tail.push_back(Arc::new(Tailed { entry, text: OnceLock::new() }));
        }
    }

    fn draw(&mut self, entry: &Entry) {
        self.drawn.extend(Mark::of(entry));
        if self.drawn.len() < BUNDLE {
            return;
        }
        let bundles = Arc::make_mut(&mut self.bundles);
        bundles.push_back((entry.recorded_at, std::mem::take(&mut self.drawn).into()));
        let is_old = |(filled_at, _): &(Timestamp, _)| entry.recorded_at.duration_since(*filled_at) > DRAWN_FOR;
        while bundles.len() > MAX_BUNDLES || bundles.front().is_some_and(is_old) {
            bundles.pop_front();
        }
    }

    /// For a [`Scene`].
    pub fn entries(&self) -> Arc<[Arc<Entry>]> {
        self.told.iter().cloned().collect()
    }

    /// What the graph draws of the entries before those.
    pub fn marks(&self) -> Vec<&Mark> {
        self.bundles.iter().flat_map(|(_, bundle)| bundle.iter()).chain(&self.drawn).collect()
    }
}
