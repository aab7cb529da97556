//! Finding the primary among the given servers, and the settings that a connection needs.

use std::time::Duration;

use sqlx::{
    ConnectOptions, PgConnection, PgPool,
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
                    sqlx::Connection::ping(connection).await?;
                }
                Ok(true)
            })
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

/// The first server that takes writes. The error is the first server's.
pub async fn find_primary(servers: &[PgConnectOptions], limit: Duration) -> sqlx::Result<&PgConnectOptions> {
    let mut first_error = None;
    for server in servers {
        let is_standby = within(limit, async {
            let mut connection = server.connect().await?;
            let is_standby: bool = sqlx::query_scalar("SELECT pg_is_in_recovery()").fetch_one(&mut connection).await?;
            sqlx::Connection::close(connection).await.map(|()| is_standby)
        });
        match is_standby.await {
            Ok(false) => return Ok(server),
            Ok(true) => _ = first_error.get_or_insert(sqlx::Error::Protocol("it is a standby".to_owned())),
            Err(error) => _ = first_error.get_or_insert(error),
        }
    }
    Err(first_error.unwrap_or(sqlx::Error::PoolClosed))
}
