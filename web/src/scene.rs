//! What a live view is drawn from.

use std::sync::Arc;

use askama::Template;
use dirigent_rules::{Entry, Line, State, TrainNumber, timetable::Run};
use jiff::Timestamp;

/// A line at one moment.
#[derive(Clone, Debug)]
pub struct Scene {
    pub line: Arc<Line>,
    pub state: Arc<State>,
    pub now: Timestamp,
    /// The last hours of the journal, oldest first.
    pub recent: Arc<[Arc<Entry>]>,
    /// Invented runs, while simulated drivers are at work.
    pub timetable: Option<Arc<[Run]>>,
}

/// What a viewer may do. Everyone in the same seat sees the same markup, so it is rendered once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Seat {
    OnDuty,
    /// May take the duty.
    OffDuty,
    Observer,
}

/// One element of a live page, which replaces the element with the same id.
#[derive(Clone, Debug, PartialEq)]
pub struct Fragment {
    pub id: String,
    pub html: String,
}

impl Fragment {
    pub(crate) fn new(id: impl Into<String>, template: &impl Template) -> Self {
        Self { id: id.into(), html: render(template) }
    }
}

/// A template fails only if a `Display` does, and none of ours can.
pub(crate) fn render(template: &impl Template) -> String {
    template.render().unwrap_or_default()
}

impl Scene {
    /// The booked run of this number that is nearest in time.
    pub(crate) fn run_of(&self, train: &TrainNumber) -> Option<&Run> {
        let runs = self.timetable.iter().flat_map(|runs| runs.iter()).filter(|run| run.train == *train);
        runs.min_by_key(|run| run.stops.first().map(|first| self.now.duration_since(first.departure).abs()))
    }
}
