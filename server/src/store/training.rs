//! What training keeps beside the journals: trainees' copies of lines, and the runs of exercises.

use dirigent_rules::{Entry, LineId};
use dirigent_sim::{Exercise, Incident};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use sqlx::types::Json;
use utoipa::ToSchema;

use super::{Store, in_time, signed};

/// A run that was left going is read only so far.
const MAX_RUN_ENTRIES: u64 = 20_000;
const MAX_LISTED_RUNS: i64 = 20;

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct LineCopy {
    /// It serves as `{line}` in every route.
    pub id: LineId,
    pub original: LineId,
    pub trainee: String,
}

#[derive(Deserialize)]
pub struct ExerciseRun {
    /// Of the reset that began it.
    pub seq: u64,
    pub started_at: Timestamp,
    pub exercise: Exercise,
}

impl Store {
    pub async fn open_copies(&self) -> sqlx::Result<Vec<LineCopy>> {
        let query =
            sqlx::query_scalar("SELECT to_jsonb(line_copies) FROM line_copies WHERE is_open ORDER BY trainee, id");
        Ok(in_time(query.fetch_all(&self.pool)).await?.into_iter().map(|Json(copy)| copy).collect())
    }

    /// The one that the trainee has had, or else a new one under the first id that no line has had.
    pub async fn open_copy(&self, original: &LineId, trainee: &str) -> sqlx::Result<LineCopy> {
        let upsert = sqlx::query_scalar(
            "WITH taken AS (SELECT line FROM heads UNION SELECT id FROM line_copies)
             INSERT INTO line_copies SELECT id, $1, $2
             FROM generate_series(1, (SELECT count(*) + 1 FROM taken)) AS number, concat(left($1, 30), '-copy-', number) AS id
             WHERE id NOT IN (SELECT line FROM taken) AND length(id) <= 40 ORDER BY number LIMIT 1
             ON CONFLICT (original, trainee) DO UPDATE SET is_open = true RETURNING to_jsonb(line_copies)",
        );
        let Json(copy) = in_time(upsert.bind(original.as_str()).bind(trainee).fetch_one(&self.pool)).await?;
        Ok(copy)
    }

    /// When the last entry of any copy was written, be it open or closed.
    pub async fn copies_last_recorded(&self) -> sqlx::Result<Option<Timestamp>> {
        let query = sqlx::query_scalar(
            "SELECT entry -> 'recorded_at' FROM line_copies JOIN heads ON line = id JOIN journal USING (line, seq)",
        );
        Ok(in_time(query.fetch_all(&self.pool)).await?.into_iter().map(|Json(time)| time).max())
    }

    pub async fn close_copy(&self, id: &LineId) -> sqlx::Result<()> {
        let update = sqlx::query("UPDATE line_copies SET is_open = false WHERE id = $1").bind(id.as_str());
        in_time(update.execute(&self.pool)).await.map(drop)
    }

    pub async fn keep_run(&self, line: &LineId, reset: &Entry, exercise: &Exercise) -> sqlx::Result<()> {
        let insert = sqlx::query("INSERT INTO exercise_runs VALUES ($1, $2, $3::timestamptz, $4)").bind(line.as_str());
        let insert = insert.bind(signed(reset.seq)).bind(reset.recorded_at.to_string()).bind(Json(exercise));
        in_time(insert.execute(&self.pool)).await.map(drop)
    }

    pub async fn keep_incident(&self, line: &LineId, seq: u64, incident: &Incident) -> sqlx::Result<()> {
        let insert = sqlx::query("INSERT INTO exercise_incidents VALUES ($1, $2, $3)").bind(line.as_str());
        in_time(insert.bind(signed(seq)).bind(Json(incident)).execute(&self.pool)).await.map(drop)
    }

    /// Newest first: the last few, or the one that is asked for.
    pub async fn exercise_runs(&self, line: &LineId, only: Option<u64>) -> sqlx::Result<Vec<ExerciseRun>> {
        let query = sqlx::query_scalar(
            "SELECT to_jsonb(exercise_runs) FROM exercise_runs WHERE line = $1 AND seq = coalesce($2, seq) ORDER BY seq DESC LIMIT $3",
        );
        let query = query.bind(line.as_str()).bind(only.map(signed)).bind(MAX_LISTED_RUNS);
        Ok(in_time(query.fetch_all(&self.pool)).await?.into_iter().map(|Json(run)| run).collect())
    }

    pub async fn course_of(&self, line: &LineId, run: &ExerciseRun) -> sqlx::Result<(Vec<Entry>, Vec<Incident>)> {
        let next =
            sqlx::query_scalar("SELECT min(seq) FROM journal WHERE line = $1 AND type = 'exercise_reset' AND seq > $2");
        let next: Option<i64> = in_time(next.bind(line.as_str()).bind(signed(run.seq)).fetch_one(&self.pool)).await?;
        let end = next.map_or(u64::MAX, i64::unsigned_abs).min(run.seq + MAX_RUN_ENTRIES);
        let entries = self.entries_after(line, run.seq, (end - run.seq - 1) as u32).await?;
        let query = sqlx::query_scalar(
            "SELECT incident FROM exercise_incidents WHERE line = $1 AND seq >= $2 AND seq < $3 ORDER BY seq, ctid LIMIT 1000",
        );
        let query = query.bind(line.as_str()).bind(signed(run.seq)).bind(signed(end));
        Ok((entries, in_time(query.fetch_all(&self.pool)).await?.into_iter().map(|Json(incident)| incident).collect()))
    }
}
