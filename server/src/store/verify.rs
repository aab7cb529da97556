//! Checks the records as they lie: each journal's chain, its snapshots against a replay, and the line files.

use std::collections::BTreeSet;

use anyhow::Result;
use dirigent_rules::{Entry, Event, State};
use serde::Deserialize;
use serde_json::Value;
use sqlx::PgConnection;

use super::{
    chain::{self, Hash, Head, PrintedHead},
    signed,
    snapshots::SNAPSHOT_FORMAT,
};
use crate::{progress::Progress, secret};

const BATCH: i64 = 2000;

/// One removed entry spoils every later snapshot, so only the first faults of a line are worth reading.
const MAX_FAULTS: usize = 20;

#[derive(Default)]
pub struct Verdict {
    /// Each line with its head and the number of snapshots that were compared.
    pub lines: Vec<(String, Head, u64)>,
    pub faults: Vec<String>,
}

/// `database` should be in a repeatable-read transaction, so that a running server's writes are not taken for faults.
pub async fn verify(database: &mut PgConnection, printed: &[PrintedHead]) -> Result<Verdict> {
    let mut verdict = Verdict::default();
    let unguarded: Vec<String> = sqlx::query_scalar(
        "SELECT name FROM unnest(ARRAY['journal', 'line_files', 'audit']) AS name WHERE NOT EXISTS (
             SELECT FROM pg_trigger WHERE tgrelid = to_regclass(name) AND tgname = 'append_only' AND tgenabled = 'A')",
    )
    .fetch_all(&mut *database)
    .await?;
    verdict.faults.extend(unguarded.iter().map(|table| format!("the table {table} is no longer append-only")));

    let files: Vec<(String, String)> =
        sqlx::query_as("SELECT hash, source FROM line_files").fetch_all(&mut *database).await?;
    let (whole, changed): (Vec<_>, Vec<_>) =
        files.into_iter().partition(|(hash, source)| *hash == secret::sha256_hex(source));
    verdict.faults.extend(changed.iter().map(|(hash, _)| format!("the line file {hash} has been changed")));
    let files = whole.into_iter().map(|(hash, _)| hash).collect();

    let known = "SELECT line FROM heads UNION SELECT line FROM snapshots UNION SELECT line FROM journal";
    let mut lines: BTreeSet<String> = sqlx::query_scalar(known).fetch_all(&mut *database).await?.into_iter().collect();
    lines.extend(printed.iter().map(|head| head.line.clone()));
    let total: i64 =
        sqlx::query_scalar("SELECT coalesce(sum(seq), 0)::bigint FROM heads").fetch_one(&mut *database).await?;
    let mut progress = Progress::new("Verifying", total.unsigned_abs());
    for line in lines {
        let printed = printed.iter().filter(|head| head.line == line).collect();
        let (head, state) = (Head::origin(&line), State::default());
        let mut walk = Walk { line: &line, files: &files, printed, head, state, compared: 0, faults: Vec::new() };
        walk.run(database, &mut progress).await?;
        let Walk { head, compared, faults, .. } = walk;
        let more = (faults.len() > MAX_FAULTS).then(|| format!("and {} more", faults.len() - MAX_FAULTS));
        verdict.faults.extend(faults.into_iter().take(MAX_FAULTS).chain(more).map(|fault| format!("{line}: {fault}")));
        verdict.lines.push((line, head, compared));
    }
    Ok(verdict)
}

struct Walk<'a> {
    line: &'a str,
    files: &'a BTreeSet<String>,
    printed: Vec<&'a PrintedHead>,
    head: Head,
    state: State,
    compared: u64,
    faults: Vec<String>,
}

impl Walk<'_> {
    async fn run(&mut self, database: &mut PgConnection, progress: &mut Progress) -> Result<()> {
        let snapshots = sqlx::query_scalar("SELECT seq FROM snapshots WHERE line = $1 AND format = $2");
        let mut snapshots: BTreeSet<i64> =
            snapshots.bind(self.line).bind(SNAPSHOT_FORMAT).fetch_all(&mut *database).await?.into_iter().collect();
        loop {
            // The time is compared only once its text is known to be one.
            let batch = sqlx::query_as(
                r"SELECT seq, entry, hash, CASE WHEN entry ->> 'time' ~ '^\d{4}-(0\d|1[012])-[0-3]\dT[012]\d:[0-5]\d:[0-5]\d(\.\d+)?Z$'
                      THEN coalesce(type = entry ->> 'type' AND time = (entry ->> 'time')::timestamptz, false) ELSE false END
                  FROM journal WHERE line = $1 AND seq > $2 ORDER BY seq LIMIT $3",
            );
            let batch: Vec<(i64, Value, Vec<u8>, bool)> =
                batch.bind(self.line).bind(signed(self.head.seq)).bind(BATCH).fetch_all(&mut *database).await?;
            if batch.is_empty() {
                break;
            }
            progress.advance(batch.len() as u64);
            for (seq, entry, hash, columns_agree) in batch {
                self.step(
                    Head { seq: seq.unsigned_abs(), hash: hash.try_into().unwrap_or_default() },
                    &entry,
                    columns_agree,
                );
                if snapshots.remove(&seq) {
                    self.compare_snapshot(database).await?;
                }
            }
        }
        let strays = sqlx::query_scalar("SELECT seq FROM journal WHERE line = $1 AND seq <= 0").bind(self.line);
        let strays: Vec<i64> = strays.fetch_all(&mut *database).await?;
        self.faults.extend(strays.iter().map(|seq| format!("entry {seq} has been put before the first")));
        let last = self.head.seq;
        let recorded = sqlx::query_as("SELECT seq, hash FROM heads WHERE line = $1").bind(self.line);
        match recorded.fetch_optional(database).await? {
            Some((seq, hash)) if (seq, &hash) == (signed(last), &Vec::from(self.head.hash)) => {}
            Some((seq, _)) if seq > signed(last) => self.faults.push(missing(last + 1, seq.unsigned_abs())),
            _ => self.faults.push(format!("the recorded head is not the journal's last entry, {last}")),
        }
        self.faults
            .extend(snapshots.iter().map(|seq| format!("there is a snapshot of entry {seq}, but no such entry")));
        self.faults
            .extend(self.printed.iter().map(|head| format!("the sheet's entry {} is not in the journal", head.seq)));
        Ok(())
    }

    /// Goes on from the stored hash, so that one changed entry is one fault.
    fn step(&mut self, stored: Head, entry: &Value, columns_agree: bool) {
        let (seq, expected): (_, Hash) = (stored.seq, chain::link(&self.head.hash, &chain::canonical(entry)));
        if seq != self.head.seq + 1 {
            self.faults.push(missing(self.head.seq + 1, seq - 1));
        } else if entry["seq"] != seq {
            self.faults.push(format!("entry {seq} is out of order: it was written as {}", entry["seq"]));
        } else if stored.hash != expected || !columns_agree {
            self.faults.push(format!("entry {seq} has been changed, or the one before it was replaced"));
        }
        for head in self.printed.extract_if(.., |head| head.seq == seq).filter(|head| !head.fits(&stored.hash)) {
            self.faults
                .push(format!("the journal up to entry {} is not the one that the sheet was printed from", head.seq));
        }
        match Entry::deserialize(entry) {
            Ok(entry) => {
                if matches!(&entry.event, Event::RevisionApplied { file, .. } | Event::RevisionScheduled { file: Some(file), .. } if !self.files.contains(file))
                {
                    self.faults.push(format!("the line file of entry {seq} is missing or changed"));
                }
                self.state.apply(&entry);
            }
            Err(error) => self.faults.push(format!("entry {seq} cannot be read: {error}")),
        }
        self.head = stored;
    }

    async fn compare_snapshot(&mut self, database: &mut PgConnection) -> Result<()> {
        let read = sqlx::query_as(
            "SELECT state, coalesce(recorded_at = $4::timestamptz, false) FROM snapshots WHERE line = $1 AND format = $2 AND seq = $3",
        );
        let read = read.bind(self.line).bind(SNAPSHOT_FORMAT).bind(signed(self.head.seq));
        let (stored, is_dated_right): (Value, bool) =
            read.bind(self.state.recorded_at.map(|time| time.to_string())).fetch_one(database).await?;
        if !is_dated_right || !State::deserialize(stored).is_ok_and(|state| state == self.state) {
            self.faults.push(format!("the snapshot of entry {} differs from a replay of the journal", self.head.seq));
        }
        self.compared += 1;
        Ok(())
    }
}

fn missing(first: u64, last: u64) -> String {
    if first == last { format!("entry {first} is missing") } else { format!("entries {first} to {last} are missing") }
}
