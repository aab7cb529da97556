//! What a console shows at one moment, and the messages that bring a page to it.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, PoisonError, Weak},
};

use axum::extract::ws::{Message, Utf8Bytes};
use dirigent_web::{
    Lang,
    console::{Change, Drawing, Shown, View},
    patch::Step,
};
use jiff::Timestamp;
use serde::Serialize;

use super::{Moment, packing::pack};

const MAX_STEPS: usize = 8;

/// All viewers with the same look share one rendering.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Look {
    pub lang: Lang,
    pub view: View,
    pub takes_patches: bool,
}

pub type Messages = Arc<[Message]>;

pub struct Picture {
    look: Look,
    pub shown: Shown,
    /// Earlier pictures, each with the messages that lead from it to this one.
    steps: Mutex<Vec<(Weak<Self>, Messages)>>,
}

#[derive(Default, Serialize)]
pub struct Update<'a> {
    pub seq: u64,
    pub now: Timestamp,
    pub ready: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub reload: bool,
    /// Of a simulated clock, when it has changed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub speed: Option<u8>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub fragments: BTreeMap<&'a str, &'a str>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub patches: BTreeMap<&'a str, Vec<Step<'a>>>,
}

pub fn json(message: &impl Serialize) -> Utf8Bytes {
    let mut text = Vec::with_capacity(4096);
    _ = serde_json::to_writer(&mut text, message);
    // Copied, as it is kept and should fit exactly.
    str::from_utf8(&text).unwrap_or_default().into()
}

impl Look {
    fn messages(self, changes: &[Change], seq: u64, now: Timestamp, ready: bool) -> Messages {
        let mut update = Update { seq, now, ready, ..Update::default() };
        for change in changes {
            match self.takes_patches.then(|| change.patch()).flatten() {
                Some(steps) => _ = update.patches.insert(&change.fragment().id, steps),
                None => _ = update.fragments.insert(&change.fragment().id, &change.fragment().html),
            }
        }
        if self.takes_patches { pack(json(&update), seq).into() } else { [Message::Text(json(&update))].into() }
    }
}

impl Picture {
    /// Draws only what can have changed since `before`.
    pub(super) fn new(moment: &Moment, drawing: &Drawing<'_>, look: Look, before: Option<&Arc<Self>>) -> Self {
        let (shown, changes) = drawing.update(look.view, &moment.printed_head(), before.map(|before| &before.shown));
        let step = |before| (Arc::downgrade(before), look.messages(&changes, moment.head.seq, moment.scene.now, true));
        Self { look, shown, steps: Mutex::new(before.map(step).into_iter().collect()) }
    }

    /// Made once for all who show that picture. `moment` is this picture's own.
    pub fn step_from(&self, moment: &Moment, shown: &Arc<Self>, now: Timestamp) -> Messages {
        let mut steps = self.steps.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, messages)) = steps.iter().find(|(before, _)| before.as_ptr() == Arc::as_ptr(shown)) {
            return messages.clone();
        }
        let messages = self.draw_again(moment, Some(shown), now, true);
        steps.truncate(MAX_STEPS - 1);
        steps.push((Arc::downgrade(shown), messages.clone()));
        messages
    }

    /// For a viewer that is new or has fallen behind, as a picture keeps no markup.
    pub fn draw_again(&self, moment: &Moment, shown: Option<&Self>, now: Timestamp, ready: bool) -> Messages {
        let (Look { lang, view, .. }, before) = (self.look, shown.map(|shown| &shown.shown));
        let (_, changes) = moment.draw(lang, |drawing| drawing.update(view, &moment.printed_head(), before));
        self.look.messages(&changes, moment.head.seq, now, ready)
    }
}
