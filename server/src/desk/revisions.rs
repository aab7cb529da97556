//! Which track plan a line is worked on, now or on a past day.

use std::sync::Arc;

use dirigent_rules::{Line, Revision, line::LineFile};
use jiff::{SignedDuration, Timestamp};

use crate::{secret, store::Store};

/// The line file that the server was started with.
pub struct Revisions {
    pub file: LineFile,
    hash: String,
}

impl Revisions {
    /// Keeps the file in the database, so that its days can be drawn after it has been edited or lost.
    pub async fn keep(store: &Store, file: LineFile) -> sqlx::Result<Self> {
        let hash = secret::sha256_hex(file.source());
        store.keep_line_file(&hash, file.source()).await?;
        Ok(Self { file, hash })
    }

    /// What ought to be in force at `time`.
    pub fn due_at(&self, time: Timestamp) -> (Revision, &Arc<Line>) {
        let line = self.file.revision_at(time);
        (Revision { valid_from: line.valid_from, file: self.hash.clone() }, line)
    }

    pub async fn resolve(&self, store: &Store, revision: &Revision) -> sqlx::Result<Arc<Line>> {
        if revision.file == self.hash {
            return Ok(self.file.revision_on(revision.valid_from).clone());
        }
        let file = LineFile::parse(&revision.file, store.line_file(&revision.file).await?.as_bytes());
        Ok(file.map_err(|error| sqlx::Error::Decode(error.into()))?.revision_on(revision.valid_from).clone())
    }

    /// What the journal says was in force just before `time`; for a time before the journal, what the file says.
    pub async fn worked_before(&self, store: &Store, time: Timestamp) -> sqlx::Result<Arc<Line>> {
        match store.revision_before(&self.file.latest().id, time).await? {
            Some(revision) => self.resolve(store, &revision).await,
            None => Ok(self.file.revision_at(time.checked_sub(SignedDuration::from_secs(1)).unwrap_or(time)).clone()),
        }
    }
}
