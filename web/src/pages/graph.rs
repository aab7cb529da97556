//! The page of a day's graph, and the entries behind one of its lines.

use askama::Template;
use dirigent_rules::{Entry, Event, Line, TrainNumber};
use jiff::Timestamp;

use super::{
    DayPicker, Frame,
    books::{Reading, corrected_seq, is_notable},
};
use crate::{Seat, Words, console::address, graph::screen::DayView};

#[derive(Template)]
#[template(path = "pages/graph.html")]
pub struct GraphPage<'a> {
    frame: Frame,
    line: &'a Line,
    seat: Seat,
    now: Timestamp,
    days: DayPicker,
    view: DayView<'a>,
}

impl<'a> GraphPage<'a> {
    pub fn new(frame: Frame, reading: &Reading<'a>, zoom: usize) -> Self {
        let Reading { scene, words, seat, day, entries, .. } = *reading;
        let view = DayView::of_records(scene, words, day, entries, zoom);
        Self { frame, line: words.line, seat, now: scene.now, days: reading.days(), view }
    }
}

#[derive(Template)]
#[template(path = "run_entries.html")]
pub struct RunEntries<'a> {
    words: Words<'a>,
    train: &'a TrainNumber,
    entries: Vec<&'a Entry>,
}

impl<'a> RunEntries<'a> {
    /// Those of the run that was under way at `at`. A number can have several runs in a day.
    pub fn new(reading: &Reading<'a>, train: &'a TrainNumber, at: Timestamp) -> Self {
        let names_it = |entry: &&Entry| {
            let event = serde_json::to_value(&entry.event).unwrap_or_default();
            is_notable(&entry.event) && ["train", "with", "number"].iter().any(|field| event[field] == train.as_str())
        };
        let own: Vec<_> = reading.entries.iter().filter(names_it).collect();
        let runs = own.split_inclusive(|entry| matches!(entry.event, Event::TrainEnded { .. }));
        let distance = |run: &&[&Entry]| run.iter().map(|entry| entry.time.duration_since(at).abs()).min();
        let run = runs.min_by_key(distance).unwrap_or_default();
        let is_in_run = |seq: u64| run.iter().any(|entry| entry.seq == seq);
        let entries =
            reading.entries.iter().filter(|entry| is_in_run(entry.seq) || corrected_seq(entry).is_some_and(is_in_run));
        Self { words: reading.words, train, entries: entries.collect() }
    }

    fn address(&self, entry: &Entry) -> String {
        let line = self.words.line;
        address::page(line, format!("journal?date={}#entry-{}", line.date_at(entry.time), entry.seq))
    }
}
