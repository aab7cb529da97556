//! What an instructor does, whether from a page or through the API.

use dirigent_rules::{Entry, Line};
use dirigent_sim::{Debrief, Exercise, Instruction};
use dirigent_web::{Lang, Words, pages::Mode};
use futures_util::future::try_join_all;
use jiff::SignedDuration;
use serde_json::json;

use super::{
    App, Problem,
    auth::{Admin, Caller},
};
use crate::{
    accounts::{Act, Role},
    clock,
    desk::{Answer, Desk},
    store::training::ExerciseRun,
};

const DAY_S: u32 = 24 * 3600;

/// Simulated drivers act second by second, so less can be skipped at once while they run.
const MAX_ADVANCE_WITH_TRAFFIC_S: u32 = DAY_S;
const MAX_ADVANCE_S: u32 = 3660 * DAY_S;

const SKIP: SignedDuration = SignedDuration::from_secs(20);
const MAX_SKIPS: u32 = 90;

impl Answer {
    /// For a task that the rules either take or find malformed.
    pub(super) fn into_taken(self, lang: Lang, line: &Line) -> Result<Self, Problem> {
        match self {
            Self::Invalid(invalid) => Err(Problem::flawed(Words { lang, line }, &invalid)),
            taken => Ok(taken),
        }
    }
}

impl App {
    /// Returns once every line has caught up.
    pub(super) async fn adjust_clock(
        &self,
        Admin(caller): &Admin,
        advance_s: u32,
        speed: Option<u8>,
    ) -> Result<(), Problem> {
        // Every line shares the clock.
        caller.require_whole_reach()?;
        let has_traffic = self.desks.iter().any(|desk| desk.scene().has_traffic);
        let limit_s = if has_traffic { MAX_ADVANCE_WITH_TRAFFIC_S } else { MAX_ADVANCE_S };
        let advance = SignedDuration::from_secs(advance_s.into());
        if advance_s > limit_s || !self.clock.now().checked_add(advance).is_ok_and(clock::is_in_range) {
            return Err(Problem::invalid_as("advance_s", "flaw-out-of-range", format!("0–{limit_s}")));
        }
        if speed > Some(clock::MAX_SPEED) {
            return Err(Problem::invalid_as("speed", "flaw-out-of-range", format!("0–{}", clock::MAX_SPEED)));
        }
        let detail = json!({ "advance_s": advance_s, "speed": speed });
        caller.doer().did(&self.store.pool, Act::ClockAdvanced, None, detail).await?;
        self.clock.adjust(advance, speed);
        self.peers.announce_clock(&self.clock);
        try_join_all(self.desks.iter().map(|desk| async move { desk.catch_up().await })).await?;
        Ok(())
    }

    /// So that a visitor of the demo need not wait for a train. A driver who is already calling may have to wait too.
    pub(super) async fn skip_to_call(&self, caller: &Caller, desk: &Desk) -> Result<(), Problem> {
        if self.mode != Mode::Demo || !caller.role.may_dispatch() {
            return Err(Problem::forbidden());
        }
        let waiting = desk.scene().state;
        let is_quiet = || desk.scene().state.calls.keys().all(|train| waiting.calls.contains_key(train));
        for _ in (0..MAX_SKIPS).take_while(|_| is_quiet()) {
            self.clock.adjust(SKIP, None);
            desk.catch_up().await?;
        }
        Ok(())
    }

    pub(super) async fn instruct(
        &self,
        Admin(caller): &Admin,
        desk: &Desk,
        instruction: Instruction,
    ) -> Result<Answer, Problem> {
        let (detail, answer) = (json!(instruction), desk.instruct(caller.name(), instruction).await?);
        if let Answer::Taken { .. } = answer {
            caller.doer().did(&self.store.pool, Act::Instructed, Some(desk.id.as_str()), detail).await?;
        }
        Ok(answer)
    }

    pub(super) fn exercises_for<'a>(&'a self, desk: &'a Desk) -> impl Iterator<Item = (&'a String, &'a Exercise)> {
        self.exercises.iter().filter(|(_, exercise)| exercise.line == *desk.original())
    }

    /// It clears the line, so a dispatcher may only where the line is nobody else's.
    pub(super) fn may_start_exercise(&self, caller: &Caller, desk: &Desk) -> bool {
        let is_own = self.mode == Mode::Demo || desk.copy().is_some_and(|copy| copy.trainee == caller.name());
        caller.role == Role::Admin || (caller.role.may_dispatch() && is_own)
    }

    pub(super) async fn start_exercise(&self, caller: &Caller, desk: &Desk, id: &str) -> Result<Answer, Problem> {
        if !self.may_start_exercise(caller, desk) {
            return Err(Problem::forbidden());
        }
        let found = self.exercises_for(desk).find(|(known, _)| *known == id);
        let (_, exercise) = found.ok_or_else(|| Problem::invalid_as("exercise", "problem-no-exercise", id))?;
        let answer = desk.start_exercise(caller.name(), exercise.clone()).await?;
        if let Answer::Taken { .. } = answer {
            caller
                .doer()
                .did(&self.store.pool, Act::ExerciseStarted, Some(desk.id.as_str()), json!({ "exercise": id }))
                .await?;
        }
        Ok(answer)
    }

    /// Of the line's last run, unless another is named.
    pub(super) async fn debrief(
        &self,
        desk: &Desk,
        run: Option<u64>,
    ) -> Result<Option<(ExerciseRun, Debrief, Vec<Entry>)>, Problem> {
        let Some(run) = self.store.exercise_runs(&desk.id, run).await?.into_iter().next() else { return Ok(None) };
        let (entries, incidents) = self.store.course_of(&desk.id, &run).await?;
        let debrief = Debrief::new(&run.exercise, &entries, incidents);
        Ok(Some((run, debrief, entries)))
    }
}
