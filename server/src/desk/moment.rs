//! A committed state, with its markup rendered once for all who look at it.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError},
};

use dirigent_web::{Lang, Scene, Seat, console::Panels};

pub struct Moment {
    pub scene: Scene,
    panels: Mutex<HashMap<(Lang, Seat), Arc<Panels>>>,
}

impl Moment {
    pub(super) fn new(scene: Scene) -> Arc<Self> {
        Arc::new(Self { scene, panels: Mutex::default() })
    }

    pub fn panels(&self, lang: Lang, seat: Seat) -> Arc<Panels> {
        let mut rendered = self.panels.lock().unwrap_or_else(PoisonError::into_inner);
        rendered.entry((lang, seat)).or_insert_with(|| Arc::new(Panels::of(&self.scene, lang, seat))).clone()
    }
}
