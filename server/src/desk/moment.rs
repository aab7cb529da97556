//! A state of the line, with its markup rendered once for all who look at it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use dirigent_web::Scene;

use super::{
    picture::{Look, Picture},
    recent::Recent,
};
use crate::store::chain::Head;

pub struct Moment {
    /// Without its entries, which only a picture needs.
    pub scene: Scene,
    pub head: Head,
    /// How often the database has been found to have lost entries that had been shown.
    pub rewinds: u32,
    pub recent: Arc<Recent>,
    gallery: Mutex<Vec<Frame>>,
}

struct Frame {
    look: Look,
    /// The last picture of an earlier moment, for as long as a viewer shows it.
    before: Weak<Picture>,
    picture: Option<Arc<Picture>>,
}

impl Moment {
    pub(super) fn new(scene: Scene, head: Head, rewinds: u32, recent: Arc<Recent>, before: Option<&Self>) -> Arc<Self> {
        let frames = before.map(Self::gallery);
        let watched = frames.iter().flat_map(|frames| frames.iter()).filter_map(|frame| {
            let before = frame.picture.as_ref().map_or_else(|| frame.before.clone(), Arc::downgrade);
            let viewers = before.strong_count() - usize::from(frame.picture.is_some());
            (viewers > 0).then_some(Frame { look: frame.look, before, picture: None })
        });
        Arc::new(Self { scene, head, rewinds, recent, gallery: Mutex::new(watched.collect()) })
    }

    fn gallery(&self) -> MutexGuard<'_, Vec<Frame>> {
        self.gallery.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// As printed sheets carry it.
    pub fn printed_head(&self) -> String {
        self.head.printed(self.scene.line.id.as_str()).to_string()
    }

    /// The looks that viewers had at the moment before.
    pub(super) fn watched_looks(&self) -> Vec<Look> {
        self.gallery().iter().map(|frame| frame.look).collect()
    }

    pub fn picture(&self, look: Look) -> Arc<Picture> {
        let mut frames = self.gallery();
        let index = frames.iter().position(|frame| frame.look == look).unwrap_or_else(|| {
            frames.push(Frame { look, before: Weak::new(), picture: None });
            frames.len() - 1
        });
        let Frame { before, picture, .. } = &mut frames[index];
        let draw = || {
            Arc::new(Picture::new(
                &Scene { recent: self.recent.entries(), ..self.scene.clone() },
                &self.printed_head(),
                look,
                before.upgrade().as_ref(),
            ))
        };
        picture.get_or_insert_with(draw).clone()
    }
}
