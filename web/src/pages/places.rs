//! Each place's card: what the regulation says of it.

use askama::Template;
use dirigent_rules::{
    Direction,
    line::{Place, Points, Track},
};

use super::Frame;
use crate::{Words, console::describe, text::listed};

#[derive(Template)]
#[template(path = "pages/places.html")]
pub struct PlacesPage<'a> {
    pub frame: Frame,
    pub words: Words<'a>,
}

impl PlacesPage<'_> {
    fn toward(&self, place: &Place, direction: Direction) -> String {
        self.words.line.next_place(place, direction).map(|next| self.words.to(&next.id)).unwrap_or_default()
    }

    /// Headings with their values.
    fn facts(&self, place: &Place) -> Vec<(String, String)> {
        let lang = self.words.lang;
        let boundary = [place.boundary.low_m, place.boundary.high_m]
            .into_iter()
            .flatten()
            .map(|position| format!("km {}", self.words.km(position)));
        let entries = Direction::BOTH
            .into_iter()
            .filter_map(|side| Some(format!("{} {}", place.entry_track(side)?.name, self.toward(place, side))));
        let facts = [
            ("card-boundary", boundary.collect::<Vec<_>>().join(" – ")),
            ("card-call-sign", place.call_sign.clone().unwrap_or_default()),
            ("card-entry-tracks", listed(entries)),
            ("card-reporting", listed(place.reporting_required.iter().map(|side| self.toward(place, *side)))),
            ("card-branch", place.branch.iter().map(|branch| branch.name.as_str()).collect()),
            ("card-bus", place.replacement_bus.iter().map(|note| lang.note(note)).collect()),
        ];
        let notes = place.equipment.iter().map(|note| ("card-equipment", lang.note(note)));
        let notes = notes.chain(place.shunting.notes.iter().map(|note| ("card-shunting", lang.note(note))));
        facts
            .into_iter()
            .chain(notes)
            .filter(|(_, value)| !value.is_empty())
            .map(|(id, value)| (lang.t(id), value))
            .collect()
    }

    fn keys_for(&self, place: &Place, track: &Track) -> String {
        let mut keys: Vec<_> = track.unlock.iter().filter_map(|name| place.lock(name)?.key.as_ref()).collect();
        keys.dedup();
        listed(keys)
    }

    fn lock(&self, points: &Points) -> String {
        describe::lock(self.words, points)
    }
}
