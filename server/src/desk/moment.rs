//! A committed state, with its markup rendered once for all who look at it.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError},
};

use dirigent_web::{Lang, Scene, Seat, console::Panels};

use crate::store::chain::Head;

pub struct Moment {
    pub scene: Scene,
    pub head: Head,
    /// How often the database has been found to have lost entries that had been shown.
    pub rewinds: u32,
    panels: Mutex<HashMap<(Lang, Seat), Arc<Panels>>>,
}

impl Moment {
    pub(super) fn new(scene: Scene, head: Head, rewinds: u32) -> Arc<Self> {
        Arc::new(Self { scene, head, rewinds, panels: Mutex::default() })
    }

    /// As printed sheets carry it.
    pub fn printed_head(&self) -> String {
        self.head.printed(self.scene.line.id.as_str()).to_string()
    }

    pub fn panels(&self, lang: Lang, seat: Seat) -> Arc<Panels> {
        let render = || {
            let panels = Panels::of(&self.scene, lang, seat);
            Arc::new(if seat != Seat::Observer {
                panels.with_paper(&self.scene, lang, &self.printed_head())
            } else {
                panels
            })
        };
        self.panels.lock().unwrap_or_else(PoisonError::into_inner).entry((lang, seat)).or_insert_with(render).clone()
    }
}
