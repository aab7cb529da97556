//! Which track plan a line is worked on: now, on a past day, or on one to come.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::{Arc, Mutex, PoisonError},
};

use dirigent_rules::{Line, Revision, State, line::LineFile};
use jiff::{SignedDuration, Timestamp, civil::Date};

use crate::{
    secret,
    store::{Store, training::LineCopy},
};

const MAX_REMEMBERED: usize = 8;

/// The line file that the server was started with, and those in the database.
pub struct Revisions {
    pub file: LineFile,
    pub copy: Option<LineCopy>,
    hash: String,
    resolved: Mutex<BTreeMap<(Date, String), Arc<Line>>>,
}

impl Revisions {
    /// Keeps the file in the database, so that its days can be drawn after it has been edited or lost.
    pub async fn keep(store: &Store, file: LineFile) -> sqlx::Result<Self> {
        let hash = secret::sha256_hex(file.source());
        store.keep_line_file(&hash, file.source()).await?;
        Ok(Self { file: file.without_source(), copy: None, hash, resolved: Mutex::default() })
    }

    pub fn for_copy(&self, copy: LineCopy) -> Self {
        Self { file: self.file.clone(), copy: Some(copy), hash: self.hash.clone(), resolved: Mutex::default() }
    }

    /// A revision in `file` as this line has it from `valid_from` on.
    pub fn adopt(&self, file: &LineFile, valid_from: Date) -> Arc<Line> {
        let line = file.revision_on(valid_from);
        match &self.copy {
            None if line.valid_from == valid_from => line.clone(),
            None => Arc::new(Line { valid_from, ..Line::clone(line) }),
            Some(LineCopy { id, trainee, .. }) => Arc::new(Line {
                id: id.clone(),
                name: format!("{trainee}: {}", line.name),
                valid_from,
                ..Line::clone(line)
            }),
        }
    }

    pub fn latest(&self) -> Arc<Line> {
        self.adopt(&self.file, self.file.latest().valid_from)
    }

    /// What ought to be in force on `date`: the last upload, unless the server's own file has a later revision.
    pub fn due_on(&self, state: &State, date: Date) -> Revision {
        let own = self.file.revision_on(date).valid_from;
        match state.uploads.range(..=date).next_back() {
            Some((valid_from, file)) if *valid_from >= own || own > date => {
                Revision { valid_from: *valid_from, file: file.clone() }
            }
            _ => Revision { valid_from: own, file: self.hash.clone() },
        }
    }

    pub fn first_days(&self, state: &State) -> BTreeSet<Date> {
        self.file.revisions().map(|line| line.valid_from).chain(state.uploads.keys().copied()).collect()
    }

    /// Those that have not taken effect yet, in order. The first may be overdue.
    pub fn coming(&self, state: &State, today: Date) -> Vec<Revision> {
        let days = [today].into_iter().chain(self.first_days(state).into_iter().filter(|day| *day > today));
        let mut coming: Vec<_> =
            days.map(|day| self.due_on(state, day)).filter(|due| state.revision.as_ref() != Some(due)).collect();
        coming.dedup();
        coming
    }

    pub async fn resolve(&self, store: &Store, Revision { valid_from, file }: &Revision) -> sqlx::Result<Arc<Line>> {
        let (key, resolved) =
            ((*valid_from, file.clone()), || self.resolved.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some(line) = resolved().get(&key) {
            return Ok(line.clone());
        }
        let line = if *file == self.hash {
            self.adopt(&self.file, *valid_from)
        } else {
            let stored = LineFile::parse(file, store.line_file(file).await?.as_bytes());
            self.adopt(&stored.map_err(|error| sqlx::Error::Decode(error.into()))?, *valid_from)
        };
        let mut resolved = resolved();
        if resolved.len() >= MAX_REMEMBERED {
            resolved.pop_first();
        }
        resolved.insert(key, line.clone());
        Ok(line)
    }

    /// For a time before the journal.
    pub fn filed_at(&self, time: Timestamp) -> Arc<Line> {
        self.adopt(&self.file, self.file.revision_at(time).valid_from)
    }

    /// What the journal says was in force just before `time`.
    pub async fn worked_before(&self, store: &Store, time: Timestamp) -> sqlx::Result<Arc<Line>> {
        let id = self.copy.as_ref().map_or(&self.file.latest().id, |copy| &copy.id);
        match store.revision_before(id, time).await? {
            Some(revision) => self.resolve(store, &revision).await,
            None => Ok(self.filed_at(time.checked_sub(SignedDuration::from_secs(1)).unwrap_or(time))),
        }
    }
}
