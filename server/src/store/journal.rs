//! Reading a line's journal.

use dirigent_rules::{Command, Entry, LineId, Revision};
use dirigent_web::graph::{Day, sheet::DRAWN_TYPES};
use jiff::Timestamp;
use sqlx::{
    postgres::{PgArguments, Postgres},
    query::QueryScalar,
    types::Json,
};

use super::{
    Store,
    chain::{Hash, Head},
    in_time, signed,
    snapshots::SNAPSHOT_FORMAT,
};
use crate::desk::Answer;

impl Store {
    async fn entries(&self, query: QueryScalar<'_, Postgres, Json<Entry>, PgArguments>) -> sqlx::Result<Vec<Entry>> {
        Ok(in_time(query.fetch_all(&self.pool)).await?.into_iter().map(|Json(entry)| entry).collect())
    }

    /// Where a line's journal ends. A line that has none yet is given an empty one.
    pub async fn head(&self, line: &LineId) -> sqlx::Result<Head> {
        let read = || sqlx::query_as("SELECT seq, hash FROM heads WHERE line = $1").bind(line.as_str());
        let found: (i64, Hash) = match in_time(read().fetch_optional(&self.pool)).await? {
            Some(found) => found,
            None => {
                let begin =
                    sqlx::query("INSERT INTO heads (line, seq, hash) VALUES ($1, 0, $2) ON CONFLICT DO NOTHING");
                in_time(begin.bind(line.as_str()).bind(Head::origin(line.as_str()).hash).execute(&self.pool)).await?;
                in_time(read().fetch_one(&self.pool)).await?
            }
        };
        Ok(Head { seq: found.0.unsigned_abs(), hash: found.1 })
    }

    /// The entries from `first` on, that one included, each with its hash.
    pub async fn chained_from(&self, line: &LineId, first: u64, limit: u32) -> sqlx::Result<Vec<(Entry, Hash)>> {
        let query =
            sqlx::query_as("SELECT entry, hash FROM journal WHERE line = $1 AND seq >= $2 ORDER BY seq LIMIT $3");
        let query = query.bind(line.as_str()).bind(signed(first)).bind(i64::from(limit));
        Ok(in_time(query.fetch_all(&self.pool)).await?.into_iter().map(|(Json(entry), hash)| (entry, hash)).collect())
    }

    pub async fn first_seq_since(&self, line: &LineId, time: Timestamp) -> sqlx::Result<Option<u64>> {
        let query = sqlx::query_scalar(
            "SELECT seq FROM journal WHERE line = $1 AND time >= $2::timestamptz ORDER BY time LIMIT 1",
        );
        Ok(in_time(query.bind(line.as_str()).bind(time.to_string()).fetch_optional(&self.pool))
            .await?
            .map(i64::unsigned_abs))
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
    /// For the graph, only what it draws, and nothing of the trains that had ended well before the day.
    pub async fn entries_around(&self, line: &LineId, day: Day, is_for_graph: bool) -> sqlx::Result<Vec<Entry>> {
        let query = sqlx::query_scalar(
            "WITH near AS (
                 SELECT seq, type, time, entry FROM journal
                 WHERE line = $1 AND time >= $2::timestamptz - interval '12 hours' AND time < $3::timestamptz + interval '12 hours'
                     AND ($4::text[] IS NULL OR type = ANY($4))
             ), ended AS MATERIALIZED (
                 SELECT coalesce(jsonb_object_agg(entry ->> 'train', seq ORDER BY seq), '{}') AS seqs FROM near
                 WHERE $4 IS NOT NULL AND type = 'train_ended' AND time < $2::timestamptz - interval '1 hour'
             ), opening AS (
                 SELECT seq, state -> 'closures' AS closures FROM snapshots
                 WHERE line = $1 AND format = $5 AND recorded_at < $2::timestamptz ORDER BY seq DESC LIMIT 1
             )
             SELECT DISTINCT ON (seq) entry FROM (
                 SELECT seq, entry FROM near, ended WHERE seq > coalesce((seqs -> (entry ->> 'train'))::bigint, 0)
                 UNION ALL
                 SELECT journal.seq, entry FROM opening, jsonb_each(CASE jsonb_typeof(closures) WHEN 'object' THEN closures END), journal
                 WHERE line = $1 AND time = (value ->> 'since')::timestamptz AND type = 'closure_started' AND entry ->> 'element' = key
                 UNION ALL
                 SELECT seq, entry FROM journal
                 WHERE line = $1 AND type IN ('closure_started', 'closure_ended', 'exercise_reset') AND time < $2::timestamptz
                     AND seq > coalesce((SELECT seq FROM opening), 0)
                 UNION ALL
                 SELECT seq, entry FROM journal
                 WHERE line = $1 AND type IN ('entry_corrected', 'arrival_revoked') AND seq > (SELECT min(seq) FROM near)
             ) AS found ORDER BY seq",
        );
        let query = query.bind(line.as_str()).bind(day.from.to_string()).bind(day.until.to_string());
        self.entries(query.bind(is_for_graph.then_some(DRAWN_TYPES)).bind(SNAPSHOT_FORMAT)).await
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
}
