//! The reliéf as it stood at a past moment, with the journal beside it.

use askama::Template;
use dirigent_rules::Entry;

use super::{DayPicker, Frame, books::is_notable};
use crate::{Lang, Scene, Seat, Words, graph::Day, relief::Relief};

const SHOWN_ENTRIES: usize = 10;

#[derive(Template)]
#[template(path = "replay.html")]
pub struct Replay<'a> {
    scene: &'a Scene,
    words: Words<'a>,
    relief: Relief,
    /// Newest first.
    entries: Vec<&'a Entry>,
}

impl<'a> Replay<'a> {
    pub fn new(scene: &'a Scene, lang: Lang) -> Self {
        let words = Words { lang, line: &scene.line };
        let entries = scene.recent.iter().rev().map(|entry| &**entry).filter(|entry| is_notable(&entry.event));
        Self {
            scene,
            words,
            relief: Relief::of(scene, words, Seat::Observer),
            entries: entries.take(SHOWN_ENTRIES).collect(),
        }
    }

    fn second(&self, time: &jiff::Timestamp) -> String {
        self.words.clock_with_seconds(*time)
    }
}

#[derive(Template)]
#[template(path = "pages/replay.html")]
pub struct ReplayPage<'a> {
    pub frame: Frame,
    pub days: DayPicker,
    pub day: Day,
    /// The slider's end: that of the day, or the present.
    pub last_s: i64,
    pub replay: Replay<'a>,
}
