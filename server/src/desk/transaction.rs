//! One input's way into the journal: decide on a draft, commit it, and only then show it.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use dirigent_rules::{Draft, Entry, Event, Line, LineId, Revision, State};
use dirigent_sim::Simulation;
use jiff::Timestamp;

use super::{Answer, Failure, Moment, Submission, Worker, attempt::Attempt, ledger::Ledger};
use crate::{
    clock::Clock,
    field::Board,
    store::{Remembered, Store, chain::Head},
};

/// How often a draft is made again when another server got its entries in first.
const MAX_ATTEMPTS: usize = 50;

/// In live service a command that has waited longer is dropped, as its dispatcher may since have acted otherwise.
/// It is enough to wait out a takeover.
const DECIDE_WITHIN: Duration = Duration::from_secs(5);

const SNAPSHOT_EVERY: u64 = 1000;

impl Worker {
    /// Brings a draft up to `time`, does `work` on it, and commits it. `work` gives an answer only if it was not taken.
    pub(super) async fn transact(
        &mut self,
        time: Timestamp,
        submission: Option<&Submission>,
        work: impl Fn(&mut Attempt) -> Option<Answer>,
    ) -> Result<Answer, Failure> {
        let keyed =
            submission.and_then(|sent| Some((sent.actor.name(), sent.idempotency_key.as_deref()?, &sent.command)));
        let is_live = self.links.is_some();
        for _ in 0..MAX_ATTEMPTS {
            self.recover().await?;
            let (due, read_at) = (self.due_revision(time).await?, Instant::now());
            // Any wait may have outlasted the lead, and the board of a former leader is stale though the field is well.
            // Asked after `read_at` is taken, so that a process frozen between the two cannot miss it.
            if self.post.part() != self.part {
                self.require_part().await?;
                continue;
            }
            if is_live && submission.is_some_and(|sent| sent.given_at.elapsed() > DECIDE_WITHIN) {
                return Err(sqlx::Error::PoolTimedOut.into());
            }
            // A real field has gone on during the waits, and what answers it must not be taken for an old command.
            let time = if is_live { time.max(self.setting.clock.now()) } else { time };
            let mut attempt = self.attempt_at(time, due, read_at);
            let answer = attempt.answer(&work);
            let is_final = matches!(answer, Answer::Taken { .. } | Answer::Refused(_));
            let remembered = keyed.filter(|_| is_final).map(|(account, key, command)| Remembered {
                account,
                key,
                command,
                answer: &answer,
            });
            let is_kept = self.commit(attempt, remembered, submission.is_some()).await?;
            let is_settled = is_kept && is_final;
            if let Some((account, key, command)) = keyed.filter(|_| !is_settled)
                && let Some((first, first_answer)) =
                    self.setting.store.remembered(&self.ledger.id, account, key).await?
            {
                return Ok(if first == *command { first_answer } else { Answer::KeyReused });
            }
            if is_kept {
                return Ok(answer);
            }
        }
        Err(Failure::Busy)
    }

    /// Whether the attempt has been kept, which it is not if it was made on less than the whole journal.
    /// With nothing to write, that is asked only if somebody waits for an answer.
    async fn commit(
        &mut self,
        attempt: Attempt,
        remembered: Option<Remembered<'_>>,
        is_awaited: bool,
    ) -> sqlx::Result<bool> {
        let (Attempt { draft, simulation }, asked_at) = (attempt, Instant::now());
        let (store, known, has_entries) = (&self.setting.store, self.ledger.head, !draft.entries.is_empty());
        let is_write = has_entries || remembered.is_some();
        let sent = is_write.then(|| store.append(&self.ledger.id, known, &draft.entries, remembered)).transpose()?;
        if is_write || is_awaited {
            self.may_be_behind = true;
            self.backlog.begin(asked_at);
        }
        let (head, outcome) = sent.map_or((known, None), |(head, outcome)| (head, Some(outcome)));
        let is_field_command = |entry: &&Entry| matches!(entry.event, Event::FieldCommandSent { .. });
        let for_field: Vec<_> = draft.entries.iter().filter(is_field_command).cloned().collect();
        // While Postgres writes, the consoles are drawn. Nobody sees them unless the write succeeds.
        let next = match has_entries {
            true => Some(self.draw_ahead(draft, head, simulation.as_ref()).await),
            false => {
                self.ledger.now = draft.now;
                None
            }
        };
        let is_kept = match outcome {
            Some(outcome) => outcome.await?,
            None => !is_awaited || self.setting.store.head(&self.ledger.id).await? == known,
        };
        if !is_kept {
            return Ok(false);
        }
        if is_write || is_awaited {
            (self.may_be_behind, self.in_step_at) = (false, asked_at);
        }
        self.simulation = simulation;
        self.backlog.clear();
        self.post.note_work();
        let Some((ledger, moment)) = next else {
            self.publish_if_minute_is_new();
            return Ok(true);
        };
        self.moments.send_replace(moment);
        self.ledger = ledger;
        if let Some(links) = self.links.as_ref().filter(|_| self.post.still_leads(self.part)) {
            order_field(&links.board, &for_field, &self.setting.clock, Instant::now());
        }
        self.post.announce_entries();
        if head.seq / SNAPSHOT_EVERY > known.seq / SNAPSHOT_EVERY {
            tokio::spawn(keep_snapshot(self.setting.store.clone(), self.ledger.id.clone(), self.ledger.state.clone()));
        }
        Ok(true)
    }

    async fn draw_ahead(&self, draft: Draft, head: Head, simulation: Option<&Simulation>) -> (Ledger, Arc<Moment>) {
        let Draft { line, state, now, entries } = draft;
        let mut ledger = Ledger { line, state: Arc::new(state), head, now, ..self.ledger.clone() };
        Arc::make_mut(&mut ledger.recent).add(entries);
        let moment = self.moment_of(&ledger, simulation);
        let looks = moment.watched_looks();
        if !looks.is_empty() {
            // The writer runs on this thread next, and must get its statement away first.
            tokio::task::yield_now().await;
        }
        looks.into_iter().for_each(|look| _ = moment.picture(look));
        (ledger, moment)
    }

    /// If it is not the one in force.
    pub(super) async fn due_revision(&self, time: Timestamp) -> sqlx::Result<Option<(Revision, Arc<Line>)>> {
        let Ledger { line, state, now, .. } = &self.ledger;
        let due = self.revisions.due_on(state, line.date_at(time.max(*now)));
        // Servers that were started with different files must not take turns to apply them.
        if state.revision.as_ref().is_some_and(|own| *own == due || !self.leads()) {
            return Ok(None);
        }
        let line = self.revisions.resolve(&self.setting.store, &due).await?;
        Ok(Some((due, line)))
    }

    fn attempt_at(&self, time: Timestamp, due: Option<(Revision, Arc<Line>)>, read_at: Instant) -> Attempt {
        let Ledger { line, state, now, .. } = &self.ledger;
        let start = if *now == Timestamp::MIN { time } else { *now };
        let draft = Draft::new(line.clone(), (**state).clone(), start);
        let mut attempt = Attempt { draft, simulation: self.simulation.clone() };
        if let Some((revision, line)) = due {
            attempt.revise(revision, &line, time);
        }
        // Read for every input, so that no command is decided on an indication that has gone stale.
        if let Some(links) = self.links.as_ref().filter(|_| self.leads()) {
            attempt.read_field(&links.board, time, read_at);
        }
        attempt.run_until(time);
        attempt
    }
}

async fn keep_snapshot(store: Store, line: LineId, state: Arc<State>) {
    if let Err(error) = store.keep_snapshot(&line, &state).await {
        tracing::warn!(%line, %error, "no snapshot was kept");
    }
}

/// A commit can wait long for a standby, so a command's age counts from when it was decided, if that is earlier than `latest`.
pub(super) fn order_field(board: &Board, entries: &[Entry], clock: &Clock, latest: Instant) {
    for together in entries.chunk_by(|one, next| one.recorded_at == next.recorded_at) {
        let age = Duration::try_from(clock.now().duration_since(together[0].recorded_at)).unwrap_or_default();
        Instant::now()
            .checked_sub(age)
            .into_iter()
            .for_each(|decided_at| board.order(together, decided_at.min(latest)));
    }
}
