//! What a live view is drawn from.

use std::sync::Arc;

use askama::Template;
use dirigent_rules::{
    Entry, Line, State, TrainNumber,
    forecast::{self, Advice, Forecast},
    timetable::{Run, findings::Conflict},
};
use jiff::{SignedDuration, Timestamp};

use crate::pages::books::is_notable;

/// Covers the console's graph and the forecast.
const PLAN_REACH: SignedDuration = SignedDuration::from_hours(3);

/// A line at one moment.
#[derive(Clone, Debug)]
pub struct Scene {
    pub line: Arc<Line>,
    pub state: Arc<State>,
    pub now: Timestamp,
    /// Oldest first: the last entries that [`Self::tells`] of, and any others that the graph is to draw.
    pub recent: Arc<[Arc<Entry>]>,
    /// Simulated drivers are at work.
    pub has_traffic: bool,
    /// What they run on a line that has no timetable.
    pub invented_runs: Option<Arc<[Run]>>,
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

/// What lies ahead of a scene.
pub struct Outlook {
    /// The booked runs around the present.
    pub plan: Vec<Run>,
    /// The trains as they are now expected to run.
    pub runs: Vec<Run>,
    pub conflicts: Vec<Conflict>,
    pub advice: Vec<Advice>,
}

impl Scene {
    /// With no journal at hand and nothing simulated.
    pub fn of(line: Arc<Line>, state: Arc<State>, now: Timestamp) -> Self {
        Self { line, state, now, recent: Arc::new([]), has_traffic: false, invented_runs: None }
    }

    /// Whether the console may quote an entry, rather than only show its effect.
    pub fn tells(entry: &Entry) -> bool {
        entry.by.is_some() || is_notable(&entry.event)
    }

    /// The booked runs that are on the line at any time in between, or the invented ones.
    pub fn plan(&self, from: Timestamp, until: Timestamp) -> Vec<Run> {
        match &self.invented_runs {
            Some(runs) => runs.iter().filter(|run| run.overlaps(from, until)).cloned().collect(),
            None => self.state.timetables.runs_between(&self.line, from, until),
        }
    }

    pub fn outlook(&self) -> Outlook {
        let [from, until] = [-PLAN_REACH, PLAN_REACH].map(|reach| self.now.checked_add(reach).unwrap_or(self.now));
        let plan = self.plan(from, until);
        let forecast = Forecast::new(&self.line, &self.state, &plan, self.now);
        let runs = forecast.runs();
        Outlook { conflicts: forecast.conflicts(&runs), advice: forecast::advise(&forecast), runs, plan }
    }

    pub(crate) fn run_of(&self, train: &TrainNumber) -> Option<&Run> {
        forecast::run_of(&self.state, self.invented_runs.as_deref().unwrap_or_default(), train, self.now)
    }
}
