//! Postgres: the authority on everything.

pub mod backup;
pub mod chain;
mod connection;
mod journal;
pub mod peers;
mod snapshots;
pub mod training;
pub mod verify;
mod writer;

use std::{
    sync::{Arc, Mutex, PoisonError},
    time::{Duration, Instant},
};

use anyhow::{Context, Result, bail, ensure};
use dirigent_web::pages::Mode;
use sqlx::{
    PgExecutor, PgPool,
    migrate::{MigrateError, Migrator},
    postgres::PgConnectOptions,
};
pub use writer::Remembered;
use writer::Writers;

use crate::{
    accounts::KnownSignIns,
    secret::{self, Signer},
};

static MIGRATIONS: Migrator = sqlx::migrate!("../migrations");

/// A database that does not answer in this time counts as down.
const QUERY_LIMIT: Duration = Duration::from_secs(8);
const PING_LIMIT: Duration = Duration::from_secs(2);
const SWEEP_EVERY: Duration = Duration::from_secs(3600);
const TOO_NEW: &str = "this database is a newer release's; upgrade dirigent";

#[derive(Clone)]
pub struct Store {
    pub pool: PgPool,
    pub sign_ins: Arc<KnownSignIns>,
    /// The primary and its standbys, in any order.
    servers: Arc<[PgConnectOptions]>,
    writers: Writers,
    /// When the last beat that was answered had been sent.
    heard_at: Arc<Mutex<Option<Instant>>>,
}

/// Bounds a query, since a cut network would leave it waiting for ever.
pub async fn in_time<T>(query: impl Future<Output = sqlx::Result<T>>) -> sqlx::Result<T> {
    connection::within(QUERY_LIMIT, query).await
}

fn signed(seq: u64) -> i64 {
    i64::try_from(seq).unwrap_or(i64::MAX)
}

fn latest_schema() -> i64 {
    MIGRATIONS.iter().map(|migration| migration.version).max().unwrap_or_default()
}

/// The last migration that the database has had; 0 if it is not one of ours yet.
async fn schema_of<E>(database: &mut E) -> sqlx::Result<i64>
where
    for<'c> &'c mut E: PgExecutor<'c>,
{
    if sqlx::query_scalar("SELECT to_regclass('_sqlx_migrations') IS NULL").fetch_one(&mut *database).await? {
        return Ok(0);
    }
    sqlx::query_scalar("SELECT coalesce(max(version), 0) FROM _sqlx_migrations").fetch_one(database).await
}

impl Store {
    /// Changes nothing in the database.
    pub async fn connect(servers: Vec<PgConnectOptions>) -> Result<Self> {
        // Tried alone first: a pool would hide the cause behind its time-out.
        let (primary, _) =
            connection::find_primary(&servers, 0, QUERY_LIMIT).await.context("cannot connect to Postgres")?;
        let pool = connection::pool(primary.clone());
        let encoding: String = sqlx::query_scalar("SHOW server_encoding").fetch_one(&pool).await?;
        ensure!(encoding == "UTF8", "the database's encoding is {encoding}; create it with UTF8");
        let (writers, servers) = (Writers::spawn(&pool), servers.into());
        Ok(Self { pool, sign_ins: Arc::default(), servers, writers, heard_at: Arc::default() })
    }

    /// For the commands that work beside a server, and so must not migrate its database under it.
    pub async fn require_current_schema(&self) -> Result<()> {
        match schema_of(&mut *self.pool.acquire().await?).await? {
            0 => bail!("this database is empty; start `dirigent serve` on it first"),
            schema if schema < latest_schema() => {
                bail!("this database is an older release's; `dirigent serve` upgrades it")
            }
            schema if schema > latest_schema() => bail!(TOO_NEW),
            _ => Ok(()),
        }
    }

    /// Migrates the database, and claims it for `mode` if it is new.
    pub async fn claim(&self, mode: Mode) -> Result<Signer> {
        match MIGRATIONS.run(&self.pool).await {
            Err(MigrateError::VersionMissing(_)) => bail!(TOO_NEW),
            outcome => outcome.context("cannot migrate the database")?,
        }
        sqlx::query("INSERT INTO installation (mode, secret) VALUES ($1, $2) ON CONFLICT DO NOTHING")
            .bind(mode.name())
            .bind(secret::random_bytes()?)
            .execute(&self.pool)
            .await?;
        let (claimed, secret, fsync): (String, Vec<u8>, String) =
            sqlx::query_as("SELECT mode, secret, current_setting('fsync') FROM installation")
                .fetch_one(&self.pool)
                .await?;
        ensure!(
            claimed == mode.name(),
            "this is a {claimed} database, and cannot be used for {}; give each its own",
            mode.name()
        );
        if fsync != "on" {
            tracing::warn!("Postgres has fsync off, so a power cut can lose acknowledged commands");
        }
        Signer::new(&secret)
    }

    /// As of the last beat.
    pub fn is_up(&self) -> bool {
        self.heard_at.lock().unwrap_or_else(PoisonError::into_inner).is_some_and(|at| at.elapsed() < peers::LEASE)
    }

    pub async fn ping(&self) -> bool {
        self.is_up() && connection::within(PING_LIMIT, sqlx::query("SELECT 1").execute(&self.pool)).await.is_ok()
    }

    /// Drops expired sign-ins and week-old idempotency keys.
    pub async fn keep_sweeping(self) {
        while !self.pool.is_closed() {
            let sweep = "WITH expired AS (DELETE FROM sessions WHERE expires_at < now()) \
                         DELETE FROM answers WHERE created_at < now() - interval '7 days'";
            if let Err(error) = in_time(sqlx::query(sweep).execute(&self.pool)).await {
                tracing::warn!(%error, "could not sweep old sign-ins");
            }
            tokio::time::sleep(SWEEP_EVERY).await;
        }
    }
}
