//! Finding the primary among the given servers, and the settings that a connection needs.

use std::{cmp::Reverse, time::Duration};

use futures_util::future::join_all;
use sqlx::{
    ConnectOptions, Connection, PgConnection, PgPool,
    postgres::{PgConnectOptions, PgPoolOptions},
};

const MAX_CONNECTIONS: u32 = 12;
const CONNECT_LIMIT: Duration = Duration::from_secs(2);

/// A connection that was in use a moment ago is not tried first, which saves a round trip.
const TRUSTED_IDLE: Duration = Duration::from_millis(200);

/// Nothing is acknowledged before it is on disk, whatever the database's default. A stricter setting stays.
const KEEP_DURABLE: &str =
    "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'";

pub async fn within<T>(limit: Duration, query: impl Future<Output = sqlx::Result<T>>) -> sqlx::Result<T> {
    tokio::time::timeout(limit, query).await.unwrap_or(Err(sqlx::Error::PoolTimedOut))
}

pub fn pool(options: PgConnectOptions) -> PgPool {
    PgPoolOptions::new()
        .max_connections(MAX_CONNECTIONS)
        .acquire_timeout(CONNECT_LIMIT)
        .test_before_acquire(false)
        .before_acquire(|connection, used| {
            Box::pin(async move {
                if used.idle_for > TRUSTED_IDLE {
                    connection.ping().await?;
                }
                Ok(true)
            })
        })
        // The pool's own check has no time limit, and would wait for ever on a primary that has vanished.
        .after_release(|connection, _| {
            Box::pin(async { within(CONNECT_LIMIT, connection.ping()).await.map(|()| true) })
        })
        .after_connect(|connection, _| {
            Box::pin(async move { sqlx::query(KEEP_DURABLE).execute(connection).await.map(drop) })
        })
        .connect_lazy_with(options)
}

pub async fn to_writer(options: &PgConnectOptions) -> sqlx::Result<PgConnection> {
    let mut connection = within(CONNECT_LIMIT, options.connect()).await?;
    within(CONNECT_LIMIT, sqlx::query(KEEP_DURABLE).execute(&mut connection)).await?;
    // The commit's plan does not depend on its values, and planning it costs more than running it.
    within(CONNECT_LIMIT, sqlx::query("SET plan_cache_mode = force_generic_plan").execute(&mut connection)).await?;
    Ok(connection)
}

/// The server that takes writes, and its timeline. Promotion starts a new timeline, so an old primary that comes back
/// loses to the new one, and is not taken at all once `lowest_timeline` is past its own.
pub async fn find_primary(
    servers: &[PgConnectOptions],
    lowest_timeline: u32,
    limit: Duration,
) -> sqlx::Result<(&PgConnectOptions, u32)> {
    let probes = join_all(servers.iter().map(|server| within(limit, timeline_of(server)))).await;
    let found = servers.iter().zip(probes).map(|(server, timeline)| match timeline? {
        Some(timeline) if timeline >= lowest_timeline => Ok((server, timeline)),
        Some(_) => Err(sqlx::Error::Protocol("it is a former primary".to_owned())),
        None => Err(sqlx::Error::Protocol("it is a standby".to_owned())),
    });
    let best = found.min_by_key(|found| Reverse(found.as_ref().ok().map(|(_, timeline)| *timeline)));
    best.unwrap_or(Err(sqlx::Error::PoolClosed))
}

/// None for a standby.
async fn timeline_of(server: &PgConnectOptions) -> sqlx::Result<Option<u32>> {
    let mut connection = server.connect().await?;
    let read =
        sqlx::query_scalar("SELECT left(pg_walfile_name(pg_current_wal_lsn()), 8) WHERE NOT pg_is_in_recovery()");
    let digits: Option<String> = read.fetch_optional(&mut connection).await?;
    connection.close().await?;
    Ok(digits.and_then(|digits| u32::from_str_radix(&digits, 16).ok()))
}
