//! A line's exercise with its debrief, and the instructor's page of the whole class.

use askama::Template;
use dirigent_rules::{LineId, line::Note};
use dirigent_sim::{Debrief, Exercise};
use jiff::Timestamp;

use super::Frame;
use crate::{Lang, Words, graph::screen::DayView};

/// An alarm that waits longer than this is marked.
const SLOW_ANSWER_S: i64 = 60;

fn score(lang: &Lang, debrief: &Debrief) -> String {
    let reached = debrief.goals.iter().filter(|goal| goal.reached_at.is_some()).count();
    lang.with("debrief-score", format!("{reached} / {}", debrief.goals.len()))
}

/// Each with its caption's message, and whether it is worth a word.
fn figures(debrief: &Debrief, lang: &Lang) -> [(String, &'static str, bool); 3] {
    let caused_min: i64 = debrief.trains.iter().map(|train| train.caused_min).sum();
    let slowest_s = debrief.alarms.iter().filter_map(|alarm| alarm.answered_s).max();
    let slowest = match debrief.alarms.iter().any(|alarm| alarm.answered_s.is_none()) {
        true => lang.t("debrief-unanswered"),
        false => slowest_s.map_or("–".to_owned(), |seconds| format!("{seconds} s")),
    };
    let is_slow = debrief.alarms.iter().any(|alarm| alarm.answered_s.is_none_or(|seconds| seconds > SLOW_ANSWER_S));
    [
        (format!("{caused_min} min"), "debrief-caused-all", caused_min > 0),
        (slowest, "debrief-slowest", is_slow),
        (debrief.refusals.len().to_string(), "debrief-refusal-count", !debrief.refusals.is_empty()),
    ]
}

#[derive(Template)]
#[template(path = "pages/exercise.html")]
pub struct ExercisePage<'a> {
    pub frame: Frame,
    pub words: Words<'a>,
    pub shown: Option<(Debrief, DayView<'a>)>,
    /// The other runs on this line: number, title and start.
    pub earlier: Vec<(u64, Note, Timestamp)>,
    pub exercises: Vec<(&'a String, &'a Exercise)>,
    /// Those of other lines.
    pub elsewhere: Vec<&'a Exercise>,
    pub may_start: bool,
}

pub struct CopyRow {
    pub id: LineId,
    pub original: LineId,
    pub trainee: String,
    pub debrief: Option<Debrief>,
}

#[derive(Template)]
#[template(path = "pages/class.html")]
pub struct ClassPage<'a> {
    pub frame: Frame,
    pub now: Timestamp,
    pub speed: u8,
    pub copies: Vec<CopyRow>,
    pub trainees: Vec<String>,
    pub originals: Vec<LineId>,
    pub exercises: Vec<(&'a String, &'a Exercise)>,
}
