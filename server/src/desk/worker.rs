//! The task behind a desk: decide on a draft, commit it, and only then show it.

use std::{
    collections::VecDeque,
    sync::Arc,
    time::{Duration, Instant},
};

use dirigent_rules::{Draft, Entry, Finding, Input, Line, LineId, Outcome, Refusal, State, line::LineFile};
use dirigent_sim::{Instruction, Simulation};
use dirigent_web::Scene;
use jiff::{SignedDuration, Timestamp};
use tokio::{
    sync::{mpsc, watch},
    time::MissedTickBehavior,
};

use super::{Answer, Desk, Failure, Moment, Request, Revisions, Submission, Task};
use crate::{
    clock::Clock,
    field::Board,
    secret::Signer,
    store::{Remembered, Store},
};

const MAX_WAITING: usize = 1024;
const TICK: Duration = Duration::from_millis(500);

/// A commit that timed out can still land, so the journal is looked at now and then in any case.
const RECHECK_EVERY_TICKS: u32 = 10;

/// How often a draft is made again when another writer got its entries in first.
const MAX_ATTEMPTS: usize = 5;
const REPLAY_BATCH: u32 = 2000;
const SNAPSHOT_EVERY: u64 = 1000;

/// How much simulated traffic goes into one commit when catching up.
const CATCH_UP_STEP: SignedDuration = SignedDuration::from_mins(30);

/// What the console's graph and journal need: this long, but within these counts.
const RECENT: SignedDuration = SignedDuration::from_hours(4);
const RECENT_ENTRIES: std::ops::RangeInclusive<usize> = 200..=5000;

/// What all desks share.
#[derive(Clone)]
pub struct Setting {
    pub store: Store,
    pub signer: Signer,
    pub clock: Arc<Clock>,
}

pub struct Worker {
    id: LineId,
    setting: Setting,
    revisions: Arc<Revisions>,
    line: Arc<Line>,
    state: Arc<State>,
    /// How far the timers have run. It never goes back, even if the clock does.
    now: Timestamp,
    /// The field is either simulated or linked.
    simulation: Option<Simulation>,
    board: Option<Arc<Board>>,
    recent: VecDeque<Arc<Entry>>,
    /// The journal may hold entries that `state` lacks.
    may_be_behind: bool,
    moments: watch::Sender<Arc<Moment>>,
}

/// A draft with its simulation. Both are kept, or neither.
struct Attempt {
    draft: Draft,
    simulation: Option<Simulation>,
}

impl Attempt {
    fn run_until(&mut self, time: Timestamp) {
        match &mut self.simulation {
            Some(simulation) => simulation.run_until(&mut self.draft, time),
            None => {
                self.draft.now = self.draft.now.max(time);
                self.draft.submit_confirmed(&Input::Tick);
            }
        }
    }

    /// Runs `work`, lets the field react, and answers with all that was recorded.
    fn answer(&mut self, work: impl FnOnce(&mut Self) -> Option<Answer>) -> Answer {
        let start = self.draft.entries.len();
        work(self).unwrap_or_else(|| {
            self.simulation.iter_mut().for_each(|simulation| simulation.react(&mut self.draft));
            Answer::Taken { seq: self.draft.state.seq, entries: self.draft.entries[start..].to_vec() }
        })
    }
}

impl Worker {
    /// Reads the line's state from its snapshot and journal. Nothing is written until the worker is given a task.
    pub async fn load(setting: Setting, file: LineFile, board: Option<Arc<Board>>) -> sqlx::Result<Self> {
        let (store, id) = (&setting.store, file.latest().id.clone());
        let revisions = Arc::new(Revisions::keep(store, file).await?);
        let state = Arc::new(store.snapshot(&id, None).await?.unwrap_or_default());
        let first = state.seq.saturating_sub(*RECENT_ENTRIES.end() as u64);
        let recent =
            store.entries_after(&id, first, (state.seq - first) as u32).await?.into_iter().map(Arc::new).collect();
        let (line, now) = (revisions.file.latest().clone(), Timestamp::MIN);
        let scene = Scene::of(line.clone(), state.clone(), setting.clock.now());
        let moments = watch::Sender::new(Moment::new(scene));
        let mut worker = Self {
            id,
            setting,
            revisions,
            line,
            state,
            now,
            simulation: None,
            board,
            recent,
            may_be_behind: true,
            moments,
        };
        worker.replay().await?;
        worker.adopt_recorded_revision().await?;
        worker.simulation = worker.board.is_none().then(|| Simulation::new(&worker.line, &worker.state));
        Ok(worker)
    }

    pub fn last_recorded(&self) -> Option<Timestamp> {
        self.state.recorded_at
    }

    pub async fn spawn(mut self) -> Result<Desk, Failure> {
        self.catch_up().await?;
        let (_, due) = self.revisions.due_at(self.now);
        for element in self.state.missing_from(due) {
            tracing::warn!(line = %self.id, %element, "the line file waits until this element, which it lacks, is out of use");
        }
        self.publish();
        let (requests, inbox) = mpsc::channel(MAX_WAITING);
        let (id, revisions, clock) = (self.id.clone(), self.revisions.clone(), self.setting.clock.clone());
        let desk =
            Desk { id, revisions, board: self.board.clone(), clock, requests, moments: self.moments.subscribe() };
        tokio::spawn(self.run(inbox));
        Ok(desk)
    }

    async fn run(mut self, mut inbox: mpsc::Receiver<Request>) {
        let mut ticks = tokio::time::interval(TICK);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let mut tick_count: u32 = 0;
        let board = self.board.clone().unwrap_or_default();
        loop {
            tokio::select! {
                request = inbox.recv() => {
                    let Some((task, reply)) = request else { return };
                    // A caller that gave up while its command waited may have been told that it failed.
                    if !reply.is_closed() {
                        _ = reply.send(self.perform(task).await);
                    }
                }
                () = board.changed.notified() => self.keep_up().await,
                _ = ticks.tick() => {
                    tick_count = tick_count.wrapping_add(1);
                    self.may_be_behind |= tick_count.is_multiple_of(RECHECK_EVERY_TICKS);
                    self.keep_up().await;
                }
            }
        }
    }

    async fn keep_up(&mut self) {
        if self.setting.store.is_up()
            && let Err(failure) = self.catch_up().await
        {
            tracing::warn!(line = %self.id, ?failure, "timers and indications could not be recorded");
        }
    }

    async fn perform(&mut self, task: Task) -> Result<Answer, Failure> {
        match task {
            Task::Command(submission) => self.command(&submission).await,
            Task::Instruct { instructor, instruction } => {
                self.instruct(&instructor, &instruction, self.setting.clock.now()).await
            }
            Task::Import { account, timetable } => {
                let input = Input::Import(account, timetable);
                let work = |attempt: &mut Attempt| match attempt.draft.submit_confirmed(&input) {
                    Outcome::Refused(Refusal::Invalid(invalid)) => Some(Answer::Invalid(invalid)),
                    _ => None,
                };
                self.transact(self.setting.clock.now(), None, |attempt| attempt.answer(work)).await
            }
            Task::CatchUp => self.catch_up().await,
            Task::Inspect(reply) => {
                let answer = self.catch_up().await?;
                _ = reply
                    .send(self.simulation.as_ref().map(|simulation| simulation.view(self.now)).unwrap_or_default());
                Ok(answer)
            }
        }
    }

    async fn catch_up(&mut self) -> Result<Answer, Failure> {
        loop {
            let target = self.setting.clock.now();
            let has_traffic = self.simulation.as_ref().is_some_and(Simulation::has_traffic);
            let step = self.now.checked_add(CATCH_UP_STEP).ok().filter(|step| has_traffic && *step < target);
            let answer = self.transact(step.unwrap_or(target), None, |attempt| attempt.answer(|_| None)).await?;
            if step.is_none() {
                return Ok(answer);
            }
        }
    }

    /// `time` is the present, except when the demo makes up its past.
    pub async fn instruct(
        &mut self,
        instructor: &str,
        instruction: &Instruction,
        time: Timestamp,
    ) -> Result<Answer, Failure> {
        let work = |Attempt { draft, simulation }: &mut Attempt| {
            simulation.as_mut()?.instruct(draft, instructor, instruction).err().map(Answer::Invalid)
        };
        let answer = self.transact(time, None, |attempt| attempt.answer(work)).await?;
        self.publish();
        Ok(answer)
    }

    async fn command(&mut self, submission: &Submission) -> Result<Answer, Failure> {
        let Submission { actor, command, confirm, .. } = submission;
        let (signer, id, input) =
            (self.setting.signer.clone(), self.id.clone(), Input::Command(actor.clone(), command.clone()));
        // A token fits only this account, line, command and list of warnings.
        let subject = |warnings: &[Finding]| (actor.name(), id.clone(), command, warnings.to_vec());
        let is_confirmed = |warnings: &[Finding]| {
            confirm.as_ref().is_some_and(|token| signer.verifies("confirm", &subject(warnings), token))
        };
        let work = |attempt: &mut Attempt| match attempt.draft.submit(&input, is_confirmed) {
            Outcome::Taken => None,
            Outcome::Unconfirmed(warnings) => {
                Some(Answer::Unconfirmed { token: signer.sign("confirm", &subject(&warnings)), warnings })
            }
            Outcome::Refused(Refusal::Obstacles(obstacles)) => Some(Answer::Refused(obstacles)),
            Outcome::Refused(Refusal::Invalid(invalid)) => Some(Answer::Invalid(invalid)),
        };
        self.transact(self.setting.clock.now(), Some(submission), |attempt| attempt.answer(work)).await
    }

    /// Brings a draft up to `time`, does `work` on it, and commits it.
    async fn transact(
        &mut self,
        time: Timestamp,
        submission: Option<&Submission>,
        work: impl Fn(&mut Attempt) -> Answer,
    ) -> Result<Answer, Failure> {
        let keyed =
            submission.and_then(|sent| Some((sent.actor.name(), sent.idempotency_key.as_deref()?, &sent.command)));
        for _ in 0..MAX_ATTEMPTS {
            if self.may_be_behind {
                self.recover().await?;
            }
            if let Some((account, key, command)) = keyed
                && let Some((first_command, first_answer)) =
                    self.setting.store.remembered(&self.id, account, key).await?
            {
                return Ok(if first_command == *command { first_answer } else { Answer::KeyReused });
            }
            let mut attempt = self.attempt_at(time);
            let answer = work(&mut attempt);
            let is_final = matches!(answer, Answer::Taken { .. } | Answer::Refused(_));
            let remembered = keyed.filter(|_| is_final).map(|(account, key, command)| Remembered {
                account,
                key,
                command,
                answer: &answer,
            });
            if !attempt.draft.entries.is_empty() || remembered.is_some() {
                self.may_be_behind = true;
                match self.setting.store.append(&self.id, &attempt.draft.entries, remembered).await {
                    Ok(()) => self.may_be_behind = false,
                    Err(sqlx::Error::Database(error)) if error.is_unique_violation() => continue,
                    Err(error) => return Err(error.into()),
                }
            }
            self.keep(attempt).await;
            return Ok(answer);
        }
        Err(Failure::Busy)
    }

    fn attempt_at(&self, time: Timestamp) -> Attempt {
        let start = if self.now == Timestamp::MIN { time } else { self.now };
        let draft = Draft::new(self.line.clone(), (*self.state).clone(), start);
        let mut attempt = Attempt { draft, simulation: self.simulation.clone() };
        let (revision, line) = self.revisions.due_at(time.max(start));
        if self.state.revision.as_ref() != Some(&revision) && self.state.missing_from(line).is_empty() {
            let first_day = line.valid_from.to_zoned(line.time_zone.clone()).map(|midnight| midnight.timestamp());
            if let Some(midnight) = first_day.ok().filter(|midnight| start < *midnight && *midnight <= time) {
                attempt.run_until(midnight);
            }
            attempt.draft.line = line.clone();
            attempt.draft.submit_confirmed(&Input::Revision(revision));
            attempt.simulation.iter_mut().for_each(|simulation| simulation.change_line(line, &attempt.draft.state));
        }
        // Read for every input, so that no command is decided on an indication that has gone stale.
        if let Some(board) = &self.board {
            let draft = &mut attempt.draft;
            draft.now = draft.now.max(time);
            draft.submit_confirmed(&Input::SuperviseByHand(board.supervised_by_hand(&draft.line)));
            draft.indicate(board.read(&draft.line, &draft.state, Instant::now()));
        }
        attempt.run_until(time);
        attempt
    }

    async fn keep(&mut self, Attempt { draft, simulation }: Attempt) {
        let is_snapshot_due = draft.state.seq / SNAPSHOT_EVERY > self.state.seq / SNAPSHOT_EVERY;
        let shown_minute = self.moments.borrow().scene.now.as_second().div_euclid(60);
        let has_news = !draft.entries.is_empty() || draft.now.as_second().div_euclid(60) != shown_minute;
        (self.line, self.state, self.now, self.simulation) = (draft.line, Arc::new(draft.state), draft.now, simulation);
        self.board.iter().for_each(|board| board.order(&draft.entries, Instant::now()));
        self.remember(draft.entries);
        if has_news {
            self.publish();
        }
        if is_snapshot_due && let Err(error) = self.setting.store.keep_snapshot(&self.id, &self.state).await {
            tracing::warn!(line = %self.id, %error, "no snapshot was kept");
        }
    }

    /// Takes in entries that were committed without this worker knowing.
    async fn recover(&mut self) -> sqlx::Result<()> {
        let seq = self.state.seq;
        self.replay().await?;
        if self.state.seq != seq {
            self.adopt_recorded_revision().await?;
            self.simulation.iter_mut().for_each(|simulation| simulation.change_line(&self.line, &self.state));
            self.publish();
        }
        self.may_be_behind = false;
        Ok(())
    }

    async fn replay(&mut self) -> sqlx::Result<()> {
        loop {
            let entries = self.setting.store.entries_after(&self.id, self.state.seq, REPLAY_BATCH).await?;
            let is_last = entries.len() < REPLAY_BATCH as usize;
            entries.iter().for_each(|entry| Arc::make_mut(&mut self.state).apply(entry));
            self.now = self.now.max(self.state.recorded_at.unwrap_or(self.now));
            self.remember(entries);
            if is_last {
                return Ok(());
            }
        }
    }

    async fn adopt_recorded_revision(&mut self) -> sqlx::Result<()> {
        if let Some(revision) = &self.state.revision {
            self.line = self.revisions.resolve(&self.setting.store, revision).await?;
        }
        Ok(())
    }

    fn remember(&mut self, entries: Vec<Entry>) {
        self.recent.extend(entries.into_iter().map(Arc::new));
        while let Some(oldest) = self.recent.front().filter(|_| self.recent.len() > *RECENT_ENTRIES.start()) {
            if self.recent.len() <= *RECENT_ENTRIES.end() && self.now.duration_since(oldest.recorded_at) <= RECENT {
                break;
            }
            self.recent.pop_front();
        }
    }

    fn publish(&self) {
        self.moments.send_replace(Moment::new(Scene {
            line: self.line.clone(),
            state: self.state.clone(),
            now: self.now,
            recent: self.recent.iter().cloned().collect(),
            has_traffic: self.simulation.as_ref().is_some_and(Simulation::has_traffic),
            invented_runs: self.simulation.as_ref().and_then(Simulation::invented_runs),
        }));
    }
}
