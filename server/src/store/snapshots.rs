//! Snapshots: shortcuts to a state that the journal alone also gives.

use dirigent_rules::{LineId, State};
use jiff::Timestamp;
use sqlx::types::Json;

use super::{Store, in_time, signed};

/// Raise it after a change to `State` or `apply` that an old snapshot would not survive. Older snapshots are then passed over, and the journal is replayed.
pub(super) const SNAPSHOT_FORMAT: i32 = 1;

const FOLD_BATCH: u32 = 400;

impl Store {
    /// The last one, or the last by `time`. A snapshot that cannot be read is no loss, so it counts as none.
    pub async fn snapshot(&self, line: &LineId, time: Option<Timestamp>) -> sqlx::Result<Option<State>> {
        let query = sqlx::query_scalar(
            "SELECT state FROM snapshots WHERE line = $1 AND format = $2 AND ($3::timestamptz IS NULL OR recorded_at < $3::timestamptz)
             ORDER BY seq DESC LIMIT 1",
        );
        let query = query.bind(line.as_str()).bind(SNAPSHOT_FORMAT).bind(time.map(|time| time.to_string()));
        let found: Option<serde_json::Value> = in_time(query.fetch_optional(&self.pool)).await?;
        Ok(found.and_then(|state| serde_json::from_value(state).ok()))
    }

    pub async fn keep_snapshot(&self, line: &LineId, state: &State) -> sqlx::Result<()> {
        let query = sqlx::query(
            "INSERT INTO snapshots (line, seq, recorded_at, format, state)
             VALUES ($1, $2, ($4 ->> 'recorded_at')::timestamptz, $3, $4) ON CONFLICT DO NOTHING",
        );
        let query = query.bind(line.as_str()).bind(signed(state.seq)).bind(SNAPSHOT_FORMAT).bind(Json(state));
        in_time(query.execute(&self.pool)).await.map(drop)
    }

    /// The fold of all that had been written by `time`.
    pub async fn state_at(&self, line: &LineId, time: Timestamp) -> sqlx::Result<State> {
        let mut state = self.snapshot(line, Some(time)).await?.unwrap_or_default();
        loop {
            let (entries, before) = (self.entries_after(line, state.seq, FOLD_BATCH).await?, state.seq);
            entries.iter().take_while(|entry| entry.recorded_at <= time).for_each(|entry| state.apply(entry));
            if state.seq - before < u64::from(FOLD_BATCH) {
                return Ok(state);
            }
        }
    }
}
