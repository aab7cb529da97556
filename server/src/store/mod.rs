//! Postgres: the authority on everything.

mod journal;

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use anyhow::{Context, Result, ensure};
use dirigent_web::pages::Mode;
pub use journal::Remembered;
use sqlx::{
    PgPool,
    postgres::{PgConnectOptions, PgPoolOptions},
};

use crate::secret::{self, Signer};

const MAX_CONNECTIONS: u32 = 16;
const CONNECT_LIMIT: Duration = Duration::from_secs(2);

/// A database that does not answer in this time counts as down.
const QUERY_LIMIT: Duration = Duration::from_secs(8);
const PING_LIMIT: Duration = Duration::from_secs(2);
const PING_EVERY: Duration = Duration::from_millis(500);
const SWEEP_EVERY: Duration = Duration::from_secs(3600);

#[derive(Clone)]
pub struct Store {
    pub pool: PgPool,
    is_up: Arc<AtomicBool>,
}

/// Bounds a query, since a cut network would leave it waiting for ever.
pub async fn in_time<T>(query: impl Future<Output = sqlx::Result<T>>) -> sqlx::Result<T> {
    tokio::time::timeout(QUERY_LIMIT, query).await.unwrap_or(Err(sqlx::Error::PoolTimedOut))
}

impl Store {
    /// Migrates the database, and claims it for `mode` if it is new.
    pub async fn open(options: PgConnectOptions, mode: Mode) -> Result<(Self, Signer)> {
        // Tried alone first: a pool would hide the cause behind its time-out.
        let first = in_time(sqlx::ConnectOptions::connect(&options)).await.context("cannot connect to Postgres")?;
        sqlx::Connection::close(first).await?;
        let pool = PgPoolOptions::new()
            .max_connections(MAX_CONNECTIONS)
            .acquire_timeout(CONNECT_LIMIT)
            .connect_lazy_with(options);
        let encoding: String = sqlx::query_scalar("SHOW server_encoding").fetch_one(&pool).await?;
        ensure!(encoding == "UTF8", "the database's encoding is {encoding}; create it with UTF8");
        sqlx::migrate!("../migrations").run(&pool).await.context("cannot migrate the database")?;
        sqlx::query("INSERT INTO installation (mode, secret) VALUES ($1, $2) ON CONFLICT DO NOTHING")
            .bind(mode.name())
            .bind(secret::random_bytes()?)
            .execute(&pool)
            .await?;
        let (claimed, secret): (String, Vec<u8>) =
            sqlx::query_as("SELECT mode, secret FROM installation").fetch_one(&pool).await?;
        ensure!(
            claimed == mode.name(),
            "this is a {claimed} database, and cannot be used for {}; give each its own",
            mode.name()
        );
        Ok((Self { pool, is_up: Arc::new(AtomicBool::new(true)) }, Signer::new(&secret)?))
    }

    /// As of the last ping.
    pub fn is_up(&self) -> bool {
        self.is_up.load(Ordering::Relaxed)
    }

    pub async fn ping(&self) -> bool {
        let answer = tokio::time::timeout(PING_LIMIT, sqlx::query("SELECT 1").execute(&self.pool)).await;
        let is_up = matches!(answer, Ok(Ok(_)));
        match (self.is_up.swap(is_up, Ordering::Relaxed), is_up) {
            (true, false) => tracing::error!("the database is down"),
            (false, true) => tracing::info!("the database is back"),
            _ => {}
        }
        is_up
    }

    pub async fn keep_pinging(self) {
        while !self.pool.is_closed() {
            self.ping().await;
            tokio::time::sleep(PING_EVERY).await;
        }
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
