//! A console's markup at one moment, and the message that brings a page from one picture to another.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, PoisonError, Weak},
};

use axum::extract::ws::{Message, Utf8Bytes};
use dirigent_web::{
    Fragment, Lang, Scene, Seat,
    console::Panels,
    patch::{self, Step},
};
use jiff::Timestamp;
use serde::Serialize;

use super::packing::pack;

const MAX_STEPS: usize = 8;

/// All viewers with the same look share one rendering.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Look {
    pub lang: Lang,
    pub seat: Seat,
    /// Only what the page of all lines shows.
    pub is_overview: bool,
    pub takes_patches: bool,
}

type Messages = Arc<[Message]>;

pub struct Picture {
    look: Look,
    scene: Scene,
    pub panels: Panels,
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

impl Picture {
    /// Draws only what can have changed since `before`.
    pub(super) fn new(scene: &Scene, head: &str, look: Look, before: Option<&Arc<Self>>) -> Self {
        let panels = Panels::after(before.map(|before| (&before.scene, &before.panels)), scene, look.lang, look.seat);
        let panels = if look.seat == Seat::Observer { panels } else { panels.with_paper(scene, look.lang, head) };
        let picture = Self {
            look,
            scene: Scene { recent: Default::default(), ..scene.clone() },
            panels,
            steps: Mutex::default(),
        };
        before.iter().for_each(|before| _ = picture.step_from(before, scene.now));
        picture
    }

    fn parts(&self) -> Vec<&Fragment> {
        if self.look.is_overview { self.panels.overview().collect() } else { self.panels.all().collect() }
    }

    /// Made once for all who show that picture.
    pub fn step_from(&self, shown: &Arc<Self>, now: Timestamp) -> Messages {
        let mut steps = self.steps.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, messages)) = steps.iter().find(|(before, _)| before.as_ptr() == Arc::as_ptr(shown)) {
            return messages.clone();
        }
        let messages = self.messages(Some(shown), now, true);
        steps.truncate(MAX_STEPS - 1);
        steps.push((Arc::downgrade(shown), messages.clone()));
        messages
    }

    pub fn messages(&self, shown: Option<&Self>, now: Timestamp, ready: bool) -> Messages {
        let (seq, before) = (self.scene.state.seq, shown.map(Self::parts).unwrap_or_default());
        let mut update = Update { seq, now, ready, ..Update::default() };
        for (index, part) in self.parts().into_iter().enumerate() {
            match before.get(index).filter(|old| old.id == part.id) {
                Some(old) if old.html == part.html => {}
                Some(old) if self.look.takes_patches => {
                    _ = update.patches.insert(&part.id, patch::between(&old.html, &part.html))
                }
                _ => _ = update.fragments.insert(&part.id, &part.html),
            }
        }
        if self.look.takes_patches { pack(json(&update), seq).into() } else { [Message::Text(json(&update))].into() }
    }
}
