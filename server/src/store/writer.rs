//! The commit. Whatever the lines have waiting goes into one statement, on a connection that no reader can occupy.

use std::{sync::Arc, time::Instant};

use dirigent_rules::{Command, Entry, LineId};
use sqlx::{PgConnection, PgPool, postgres::PgConnectOptions};
use tokio::sync::{mpsc, oneshot};

use super::{
    Store,
    chain::{Head, Sealed},
    connection, in_time, signed,
};
use crate::{desk::Answer, metrics::METRICS};

/// A larger append, such as a timetable, has a writer of its own and so delays no other line.
const ROUTINE_BYTES: usize = 32 * 1024;
const MAX_GROUP: usize = 256;

/// A line's head moves only from the hash that its desk knew, and only then do its entries and answer go in.
const COMMIT: &str = "
    WITH moved AS (
        UPDATE heads SET seq = new.seq, hash = new.hash
        FROM unnest($1::text[], $2::bytea[], $3::bigint[], $4::bytea[], $5::text[], $6::text[], $7::text[], $8::text[])
            AS new (line, known, seq, hash, account, key, command, answer)
        WHERE heads.line = new.line AND heads.hash = new.known AND (new.key IS NULL OR NOT EXISTS (
            SELECT FROM answers WHERE (line, account, key) = (new.line, new.account, new.key) OFFSET 0))
        RETURNING new.line, new.account, new.key, new.command, new.answer
    ), answered AS (
        INSERT INTO answers (line, account, key, command, answer)
        SELECT line, account, key, command::jsonb, answer::jsonb FROM moved WHERE key IS NOT NULL
    ), written AS (
        INSERT INTO journal (line, seq, time, type, entry, hash)
        SELECT line, (entry ->> 'seq')::bigint, (entry ->> 'time')::timestamptz, entry ->> 'type', entry, hash
        FROM unnest($9::text[], $10::text[]::jsonb[], $11::bytea[]) AS new (line, entry, hash)
        WHERE line IN (SELECT line FROM moved)
    )
    SELECT line FROM moved";

/// The same for one line and no key. That is the usual case, and Postgres runs this in half the time.
const COMMIT_ONE: &str = "
    WITH moved AS (UPDATE heads SET seq = $3, hash = $4 WHERE line = $1 AND hash = $2 RETURNING line)
    INSERT INTO journal (line, seq, time, type, entry, hash)
    SELECT line, (entry ->> 'seq')::bigint, (entry ->> 'time')::timestamptz, entry ->> 'type', entry, hash
    FROM moved, (SELECT unnest($5::text[])::jsonb AS entry, unnest($6::bytea[]) AS hash) AS new";

/// A write, so that it waits for a synchronous standby as the commit itself would have.
const CONFIRM: &str = "UPDATE heads SET seq = seq
    WHERE line = $1 AND EXISTS (SELECT FROM journal WHERE line = $1 AND seq = $2 AND hash = $3)";

/// A command's answer, kept under its Idempotency-Key in the same commit as its entries.
pub struct Remembered<'a> {
    pub account: &'a str,
    pub key: &'a str,
    pub command: &'a Command,
    pub answer: &'a Answer,
}

struct Append {
    line: LineId,
    known: Head,
    head: Head,
    entries: Vec<Sealed>,
    /// Account, key, command and answer.
    remembered: Option<[String; 4]>,
}

type Job = (Append, oneshot::Sender<sqlx::Result<bool>>);

#[derive(Clone)]
pub(super) struct Writers {
    routine: mpsc::UnboundedSender<Job>,
    bulk: mpsc::UnboundedSender<Job>,
}

impl Writers {
    /// The queues need no bound, as each desk waits for its one append.
    pub(super) fn spawn(pool: &PgPool) -> Self {
        let spawn = |max_group| {
            let (jobs, queue) = mpsc::unbounded_channel();
            tokio::spawn(
                Writer { pool: pool.clone(), primary: pool.connect_options(), connection: None }.run(queue, max_group),
            );
            jobs
        };
        Self { routine: spawn(MAX_GROUP), bulk: spawn(1) }
    }
}

impl Store {
    /// Sends the entries off, and returns the head that they make and the outcome. That is false, with nothing written,
    /// if the journal does not end at `known` or the key has been used. After an error, they may be committed or not.
    pub fn append(
        &self,
        line: &LineId,
        known: Head,
        entries: &[Entry],
        remembered: Option<Remembered<'_>>,
    ) -> sqlx::Result<(Head, impl Future<Output = sqlx::Result<bool>> + use<>)> {
        let mut head = known;
        let entries = entries.iter().map(|entry| head.seal(entry)).collect::<sqlx::Result<Vec<_>>>()?;
        let remembered = remembered.map(|kept| {
            let (command, answer) = (serde_json::to_string(kept.command)?, serde_json::to_string(kept.answer)?);
            Ok([kept.account.to_owned(), kept.key.to_owned(), command, answer])
        });
        let remembered =
            remembered.transpose().map_err(|error: serde_json::Error| sqlx::Error::Encode(error.into()))?;
        let is_routine = entries.iter().map(|entry| entry.text.len()).sum::<usize>() <= ROUTINE_BYTES;
        let (writer, (reply, outcome)) =
            (if is_routine { &self.writers.routine } else { &self.writers.bulk }, oneshot::channel());
        _ = writer.send((Append { line: line.clone(), known, head, entries, remembered }, reply));
        Ok((head, async { outcome.await.map_err(|_| sqlx::Error::PoolClosed)? }))
    }
}

struct Writer {
    /// Only says where the primary is.
    pool: PgPool,
    primary: Arc<PgConnectOptions>,
    connection: Option<PgConnection>,
}

impl Writer {
    async fn run(mut self, mut queue: mpsc::UnboundedReceiver<Job>, max_group: usize) {
        let mut jobs = Vec::new();
        while queue.recv_many(&mut jobs, max_group).await > 0 {
            let (started, (appends, replies)) = (Instant::now(), jobs.drain(..).unzip::<_, _, Vec<_>, Vec<_>>());
            let first_try = self.commit(&appends).await;
            METRICS.commit_seconds.observe(started.elapsed().as_secs_f64());
            let mut is_hopeless = matches!(first_try, Err(sqlx::Error::PoolTimedOut));
            for (append, reply) in appends.into_iter().zip(replies) {
                let outcome = match &first_try {
                    Ok(moved) => Ok(moved.iter().any(|line| line == append.line.as_str())),
                    Err(_) if is_hopeless => Err(sqlx::Error::PoolTimedOut),
                    Err(_) => self.settle(append).await,
                };
                is_hopeless |= outcome.as_ref().is_err_and(|error| error.as_database_error().is_none());
                _ = reply.send(outcome);
            }
        }
    }

    async fn take_connection(&mut self) -> sqlx::Result<PgConnection> {
        let before = std::mem::replace(&mut self.primary, self.pool.connect_options());
        match self.connection.take().filter(|_| Arc::ptr_eq(&before, &self.primary)) {
            Some(connection) => Ok(connection),
            None => connection::to_writer(&self.primary).await,
        }
    }

    /// The lines that moved. A connection that has failed is not used again.
    async fn commit(&mut self, appends: &[Append]) -> sqlx::Result<Vec<String>> {
        let mut connection = self.take_connection().await?;
        let moved = match appends {
            [one @ Append { remembered: None, .. }] if !one.entries.is_empty() => {
                in_time(commit_one(one, &mut connection)).await?
            }
            group => in_time(commit_group(group, &mut connection)).await?,
        };
        self.connection = Some(connection);
        Ok(moved)
    }

    /// After a failure that may have come before the commit or after it. The same append cannot land twice,
    /// so it is sent again; if the head has moved, the journal tells whether the first try moved it.
    async fn settle(&mut self, append: Append) -> sqlx::Result<bool> {
        if !self.commit(std::slice::from_ref(&append)).await?.is_empty() {
            return Ok(true);
        }
        if append.entries.is_empty() {
            return Ok(false);
        }
        let query =
            sqlx::query(CONFIRM).bind(append.line.as_str()).bind(signed(append.head.seq)).bind(append.head.hash);
        let mut connection = self.take_connection().await?;
        let confirmed = in_time(query.execute(&mut connection)).await?;
        self.connection = Some(connection);
        Ok(confirmed.rows_affected() == 1)
    }
}

async fn commit_one(append: &Append, connection: &mut PgConnection) -> sqlx::Result<Vec<String>> {
    let Append { line, known, head, entries, .. } = append;
    let query = sqlx::query(COMMIT_ONE).bind(line.as_str()).bind(known.hash).bind(signed(head.seq)).bind(head.hash);
    let query = query
        .bind(entries.iter().map(|entry| entry.text.as_str()).collect::<Vec<_>>())
        .bind(entries.iter().map(|entry| entry.hash).collect::<Vec<_>>());
    let has_moved = query.execute(connection).await?.rows_affected() > 0;
    Ok(Vec::from_iter(has_moved.then(|| line.to_string())))
}

async fn commit_group(appends: &[Append], connection: &mut PgConnection) -> sqlx::Result<Vec<String>> {
    fn column<'a, T>(appends: &'a [Append], part: impl Fn(&'a Append) -> T) -> Vec<T> {
        appends.iter().map(part).collect()
    }
    let mut query = sqlx::query_scalar(COMMIT)
        .bind(column(appends, |append| append.line.as_str()))
        .bind(column(appends, |append| append.known.hash))
        .bind(column(appends, |append| signed(append.head.seq)))
        .bind(column(appends, |append| append.head.hash));
    for part in 0..4 {
        query = query.bind(column(appends, |append| append.remembered.as_ref().map(|kept| kept[part].as_str())));
    }
    let entries = || appends.iter().flat_map(|append| append.entries.iter().map(|entry| (&append.line, entry)));
    let query = query
        .bind(entries().map(|(line, _)| line.as_str()).collect::<Vec<_>>())
        .bind(entries().map(|(_, entry)| entry.text.as_str()).collect::<Vec<_>>())
        .bind(entries().map(|(_, entry)| entry.hash).collect::<Vec<_>>());
    query.fetch_all(connection).await
}
