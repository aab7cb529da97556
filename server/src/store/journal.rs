//! Reading and appending a line's journal.

use dirigent_rules::{Command, Entry, LineId, Revision, State};
use dirigent_web::graph::Day;
use jiff::Timestamp;
use sqlx::{
    postgres::{PgArguments, Postgres},
    query::QueryScalar,
    types::Json,
};

use super::{Store, in_time};
use crate::desk::Answer;

/// Raise it whenever `State` or `apply` changes. Older snapshots are then passed over, and the journal is replayed.
const SNAPSHOT_FORMAT: i32 = 1;

const FOLD_BATCH: u32 = 400;

/// A command's answer, kept under its Idempotency-Key in the same commit as its entries.
pub struct Remembered<'a> {
    pub account: &'a str,
    pub key: &'a str,
    pub command: &'a Command,
    pub answer: &'a Answer,
}

fn signed(seq: u64) -> i64 {
    i64::try_from(seq).unwrap_or(i64::MAX)
}

impl Store {
    async fn entries(&self, query: QueryScalar<'_, Postgres, Json<Entry>, PgArguments>) -> sqlx::Result<Vec<Entry>> {
        Ok(in_time(query.fetch_all(&self.pool)).await?.into_iter().map(|Json(entry)| entry).collect())
    }

    /// One statement, so all of it is committed or none. It fails on the unique key if another writer came first.
    pub async fn append(
        &self,
        line: &LineId,
        entries: &[Entry],
        remembered: Option<Remembered<'_>>,
    ) -> sqlx::Result<()> {
        let append = sqlx::query(
            "WITH answer AS (
                 INSERT INTO answers (line, account, key, command, answer) SELECT $1, $3, $4, $5, $6 WHERE $4 IS NOT NULL
             )
             INSERT INTO journal (line, seq, time, type, entry)
             SELECT $1, (entry ->> 'seq')::bigint, (entry ->> 'time')::timestamptz, entry ->> 'type', entry
             FROM jsonb_array_elements($2) AS entry",
        );
        let remembered = remembered.as_ref();
        let append = append
            .bind(line.as_str())
            .bind(Json(entries))
            .bind(remembered.map(|kept| kept.account))
            .bind(remembered.map(|kept| kept.key))
            .bind(remembered.map(|kept| Json(kept.command)))
            .bind(remembered.map(|kept| Json(kept.answer)));
        in_time(append.execute(&self.pool)).await.map(drop)
    }

    pub async fn remembered(&self, line: &LineId, account: &str, key: &str) -> sqlx::Result<Option<(Command, Answer)>> {
        let query = sqlx::query_as("SELECT command, answer FROM answers WHERE line = $1 AND account = $2 AND key = $3");
        let row: Option<(Json<Command>, Json<Answer>)> =
            in_time(query.bind(line.as_str()).bind(account).bind(key).fetch_optional(&self.pool)).await?;
        Ok(row.map(|(Json(command), Json(answer))| (command, answer)))
    }

    pub async fn entries_after(&self, line: &LineId, after: u64, limit: u32) -> sqlx::Result<Vec<Entry>> {
        let query = sqlx::query_scalar("SELECT entry FROM journal WHERE line = $1 AND seq > $2 ORDER BY seq LIMIT $3");
        self.entries(query.bind(line.as_str()).bind(signed(after)).bind(i64::from(limit))).await
    }

    /// The day with twelve hours on each side, the closures that it starts with, and later corrections of any of it.
    pub async fn entries_around(&self, line: &LineId, day: Day) -> sqlx::Result<Vec<Entry>> {
        let query = sqlx::query_scalar(
            "WITH near AS (
                 SELECT seq, entry FROM journal
                 WHERE line = $1 AND time >= $2::timestamptz - interval '12 hours' AND time < $3::timestamptz + interval '12 hours'
             )
             SELECT entry FROM (
                 SELECT seq, entry FROM near
                 UNION
                 SELECT seq, entry FROM journal
                 WHERE line = $1 AND type IN ('closure_started', 'closure_ended', 'exercise_reset') AND time < $2::timestamptz
                 UNION
                 SELECT seq, entry FROM journal
                 WHERE line = $1 AND type IN ('entry_corrected', 'arrival_revoked') AND seq > (SELECT min(seq) FROM near)
             ) AS found ORDER BY seq",
        );
        self.entries(query.bind(line.as_str()).bind(day.from.to_string()).bind(day.until.to_string())).await
    }

    pub async fn entries_of_order(&self, line: &LineId, order: u32) -> sqlx::Result<Vec<Entry>> {
        let query = sqlx::query_scalar(
            "SELECT entry FROM journal
             WHERE line = $1 AND type IN ('order_issued', 'order_read_back', 'order_cancelled') AND (entry ->> 'order')::bigint = $2
             ORDER BY seq",
        );
        self.entries(query.bind(line.as_str()).bind(i64::from(order))).await
    }

    /// Every alarm about an element, and the resets that ended some.
    pub async fn fault_entries(&self, line: &LineId) -> sqlx::Result<Vec<Entry>> {
        let query = sqlx::query_scalar(
            "SELECT entry FROM journal WHERE line = $1 AND (type = 'exercise_reset'
                 OR (type IN ('alarm_raised', 'alarm_ended', 'alarm_acknowledged') AND entry #>> '{cause,element}' IS NOT NULL))
             ORDER BY seq",
        );
        self.entries(query.bind(line.as_str())).await
    }

    /// The bookings and arrivals of a period and of the day before it, with later corrections.
    pub async fn run_entries(&self, line: &LineId, from: Timestamp, until: Timestamp) -> sqlx::Result<Vec<Entry>> {
        let query = sqlx::query_scalar(
            "SELECT entry FROM journal WHERE line = $1 AND time >= $2::timestamptz - interval '1 day' AND (
                 type IN ('entry_corrected', 'arrival_revoked')
                 OR (type IN ('train_booked', 'arrival_reported', 'train_ended', 'exercise_reset') AND time < $3::timestamptz)
             ) ORDER BY seq",
        );
        self.entries(query.bind(line.as_str()).bind(from.to_string()).bind(until.to_string())).await
    }

    /// The revision that the line was being worked on just before `time`.
    pub async fn revision_before(&self, line: &LineId, time: Timestamp) -> sqlx::Result<Option<Revision>> {
        let query = sqlx::query_scalar(
            "SELECT entry FROM journal WHERE line = $1 AND type = 'revision_applied' AND time < $2::timestamptz ORDER BY seq DESC LIMIT 1",
        );
        let found: Option<Json<Revision>> =
            in_time(query.bind(line.as_str()).bind(time.to_string()).fetch_optional(&self.pool)).await?;
        Ok(found.map(|Json(revision)| revision))
    }

    pub async fn keep_line_file(&self, hash: &str, source: &str) -> sqlx::Result<()> {
        let query = sqlx::query("INSERT INTO line_files (hash, source) VALUES ($1, $2) ON CONFLICT DO NOTHING");
        in_time(query.bind(hash).bind(source).execute(&self.pool)).await.map(drop)
    }

    pub async fn line_file(&self, hash: &str) -> sqlx::Result<String> {
        in_time(sqlx::query_scalar("SELECT source FROM line_files WHERE hash = $1").bind(hash).fetch_one(&self.pool))
            .await
    }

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
