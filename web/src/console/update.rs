//! What has changed on a live page. No markup is kept, as a server may have hundreds of watched lines.

use std::sync::Arc;

use super::drawing::{Drawing, layout};
use crate::{
    Fragment, Lang, Seat,
    pages::paper,
    patch::{Outline, Step},
    relief::Kept,
};

/// Which parts a page has, and for whom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct View {
    pub seat: Seat,
    /// Only what the page of all lines shows.
    pub is_overview: bool,
}

/// What a page has been sent.
pub struct Shown {
    /// As [`super::Panels::layout`].
    pub layout: String,
    drawn_for: (Lang, Seat),
    relief: Kept,
    parts: Vec<Arc<Part>>,
}

struct Part {
    id: String,
    outline: Outline,
}

pub struct Change {
    fragment: Fragment,
    old: Option<Arc<Part>>,
    new: Arc<Part>,
    cuts: Vec<usize>,
}

impl Change {
    pub fn fragment(&self) -> &Fragment {
        &self.fragment
    }

    /// None if the page has no earlier markup for it.
    pub fn patch(&self) -> Option<Vec<Step<'_>>> {
        Some(self.old.as_ref()?.outline.steps_to(&self.new.outline, &self.fragment.html, &self.cuts))
    }
}

impl Drawing<'_> {
    /// What a page that shows `before` has to be sent, and what it then shows. `head` is for the paper sheet.
    pub fn update(&self, View { seat, is_overview }: View, head: &str, before: Option<&Shown>) -> (Shown, Vec<Change>) {
        let (scene, lang) = (self.offers.scene, self.offers.words.lang);
        let alike = before.filter(|before| before.drawn_for == (lang, seat));
        let (relief, mut drawn) = self.relief.after(alike.map(|before| &before.relief), seat);
        drawn.extend(self.status(seat).map(Some));
        if !is_overview {
            let (graph, panels) = self.details(seat);
            let paper = (seat != Seat::Observer).then(|| paper::sheet(scene, lang, head));
            drawn.extend(graph.into_iter().chain(panels).chain(paper).map(Some));
        }
        let (mut parts, mut changes) = (Vec::with_capacity(drawn.len()), Vec::new());
        for (index, fragment) in drawn.into_iter().enumerate() {
            let old = before.and_then(|before| before.parts.get(index));
            let is_new = |new: &Fragment| old.is_none_or(|old| old.id != new.id || !old.outline.is_of(&new.html));
            let Some(fragment) = fragment.filter(is_new) else {
                parts.extend(old.cloned());
                continue;
            };
            let (outline, cuts) = Outline::of(&fragment.html);
            let new = Arc::new(Part { id: fragment.id.clone(), outline });
            parts.push(new.clone());
            changes.push(Change { old: old.filter(|old| old.id == new.id).cloned(), new, fragment, cuts });
        }
        (Shown { layout: layout(scene), drawn_for: (lang, seat), relief, parts }, changes)
    }
}
