//! A state of the line, drawn once for all who look at it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use dirigent_web::{
    Lang, Scene, Seat,
    console::{Drawing, Panels},
};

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

    pub(super) fn draw<T>(&self, lang: Lang, work: impl FnOnce(&Drawing<'_>) -> T) -> T {
        let scene = Scene { recent: self.recent.entries(), ..self.scene.clone() };
        work(&Drawing::new(&scene, self.recent.marks(), lang))
    }

    /// For a page that is being loaded.
    pub fn panels(&self, lang: Lang, seat: Seat) -> Panels {
        let panels = self.draw(lang, |drawing| drawing.panels(seat));
        if seat == Seat::Observer { panels } else { panels.with_paper(&self.scene, lang, &self.printed_head()) }
    }

    /// The looks that viewers had at the moment before.
    pub(super) fn watched_looks(&self) -> Vec<Look> {
        self.gallery().iter().map(|frame| frame.look).collect()
    }

    /// The other watched looks in its language are drawn with it, as they share most of the work.
    pub fn picture(&self, look: Look) -> Arc<Picture> {
        let mut frames = self.gallery();
        let index = frames.iter().position(|frame| frame.look == look).unwrap_or_else(|| {
            frames.push(Frame { look, before: Weak::new(), picture: None });
            frames.len() - 1
        });
        if let Some(picture) = &frames[index].picture {
            return picture.clone();
        }
        self.draw(look.lang, |drawing| {
            let fill = |Frame { look, before, picture }: &mut Frame| {
                let draw = || Arc::new(Picture::new(self, drawing, *look, before.upgrade().as_ref()));
                picture.get_or_insert_with(draw).clone()
            };
            frames.iter_mut().filter(|frame| frame.look.lang == look.lang).for_each(|frame| _ = fill(frame));
            fill(&mut frames[index])
        })
    }
}
