//! A line's journal as a desk holds it: folded into a state, with its head and its last hours.

use std::sync::Arc;

use dirigent_rules::{Entry, Line, LineId, State};
use jiff::Timestamp;

use super::{
    Revisions,
    recent::{DRAWN_FOR, Recent},
};
use crate::store::{Store, chain::Head};

const REPLAY_BATCH: u32 = 2000;

/// How many entries before the snapshot are read for the viewers.
const READ_BACK: std::ops::RangeInclusive<u64> = 200..=5000;

#[derive(Clone)]
pub(super) struct Ledger {
    pub id: LineId,
    pub line: Arc<Line>,
    pub state: Arc<State>,
    pub head: Head,
    /// How far the timers have run. It never goes back.
    pub now: Timestamp,
    pub recent: Arc<Recent>,
}

fn damaged(what: String) -> sqlx::Error {
    sqlx::Error::Decode(format!("{what}; run `dirigent verify`, and restore a backup").into())
}

impl Ledger {
    /// From the last snapshot and the entries after it.
    pub async fn load(store: &Store, revisions: &Revisions) -> sqlx::Result<Self> {
        let line = revisions.latest();
        let id = line.id.clone();
        let recorded = store.head(&id).await?;
        let state = Arc::new(store.snapshot(&id, None).await?.unwrap_or_default());
        let first = match state.recorded_at.and_then(|time| time.checked_sub(DRAWN_FOR).ok()) {
            Some(time) => store.first_seq_since(&id, time).await?,
            None => None,
        };
        let count = state
            .seq
            .saturating_sub(first.unwrap_or(u64::MAX))
            .clamp(*READ_BACK.start(), *READ_BACK.end())
            .min(state.seq);
        let recent = store.chained_from(&id, state.seq - count + 1, count as u32).await?;
        let head = match recent.last() {
            Some((entry, hash)) if entry.seq == state.seq => Head { seq: entry.seq, hash: *hash },
            None if state.seq == 0 => Head::origin(id.as_str()),
            _ => return Err(damaged(format!("entries up to {} are missing", state.seq))),
        };
        let mut ledger = Self { id, line, state, head, now: Timestamp::MIN, recent: Arc::default() };
        Arc::make_mut(&mut ledger.recent).add(recent.into_iter().map(|(entry, _)| entry));
        ledger.read_on(store, |_| {}).await?;
        if ledger.head.seq < recorded.seq {
            return Err(damaged(format!("the entries after {} are missing", ledger.head.seq)));
        }
        ledger.adopt_revision(store, revisions).await?;
        Ok(ledger)
    }

    /// Folds in what the journal has after the head, showing it to `seen`.
    /// Returns false if the journal does not have that head, as after a restore.
    pub async fn read_on(&mut self, store: &Store, mut seen: impl FnMut(&[Entry])) -> sqlx::Result<bool> {
        loop {
            let batch = store.chained_from(&self.id, self.head.seq, REPLAY_BATCH).await?;
            let is_last = batch.len() < REPLAY_BATCH as usize;
            let mut batch = batch.into_iter();
            if self.head.seq > 0 && batch.next().is_none_or(|(_, hash)| hash != self.head.hash) {
                return Ok(false);
            }
            let batch: Vec<_> = batch.collect();
            if let Some((_, seq)) = batch.iter().zip(self.head.seq + 1..).find(|((entry, _), seq)| entry.seq != *seq) {
                return Err(damaged(format!("entry {seq} is missing or out of order")));
            }
            for (entry, hash) in &batch {
                Arc::make_mut(&mut self.state).apply(entry);
                self.head = Head { seq: entry.seq, hash: *hash };
            }
            self.now = self.now.max(self.state.recorded_at.unwrap_or(self.now));
            let entries: Vec<_> = batch.into_iter().map(|(entry, _)| entry).collect();
            seen(&entries);
            Arc::make_mut(&mut self.recent).add(entries);
            if is_last {
                return Ok(true);
            }
        }
    }

    pub async fn adopt_revision(&mut self, store: &Store, revisions: &Revisions) -> sqlx::Result<()> {
        if let Some(revision) = &self.state.revision {
            self.line = revisions.resolve(store, revision).await?;
        }
        Ok(())
    }
}
