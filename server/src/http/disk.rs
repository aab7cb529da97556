//! Whether the database's disk is full. Postgres says so only by refusing a write.

use std::{
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use crate::store::{Store, in_time};

/// Postgres's SQLSTATE.
const DISK_FULL: &str = "53100";

/// Anyone may ask whether the server is ready, and that must not cost a write each time.
const TRY_EVERY: Duration = Duration::from_secs(5);

/// About a megabyte of new pages, as a small write may still fit into an old one.
const TRY_FOR_ROOM: &str = "CREATE TEMPORARY TABLE room ON COMMIT DROP AS SELECT generate_series(1, 30000)";

/// When a write was last refused or tried; none while there is room.
static FULL_AT: Mutex<Option<Instant>> = Mutex::new(None);

fn full_at() -> MutexGuard<'static, Option<Instant>> {
    FULL_AT.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn is_cause_of(error: &sqlx::Error) -> bool {
    error.as_database_error().and_then(|error| error.code()).is_some_and(|code| code == DISK_FULL)
}

pub fn note_full() {
    *full_at() = Some(Instant::now());
}

/// It tries a write of its own, since a server that is not ready gets no command that would show room again.
pub async fn is_full(store: &Store) -> bool {
    let last = *full_at();
    match last {
        None => return false,
        Some(last) if last.elapsed() < TRY_EVERY => return true,
        Some(_) => note_full(),
    }
    match in_time(sqlx::query(TRY_FOR_ROOM).execute(&store.pool)).await {
        Err(error) if is_cause_of(&error) || error.as_database_error().is_none() => true,
        // A role that may not make temporary tables leaves it to the next command to tell.
        _ => {
            *full_at() = None;
            false
        }
    }
}
