//! Who signed in, and what admins did. Like the journal, it is only ever added to.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sqlx::{PgExecutor, types::Json};
use utoipa::ToSchema;

use crate::store::{Store, in_time};

#[derive(Clone, Copy, Debug, Serialize, Deserialize, ToSchema, sqlx::Type)]
#[serde(rename_all = "snake_case")]
#[sqlx(type_name = "text", rename_all = "snake_case")]
pub enum Act {
    SignedIn,
    SignInFailed,
    SignInThrottled,
    SignInEnded,
    AccountCreated,
    AccountChanged,
    TimetableImported,
    ClockAdvanced,
    Instructed,
    Restored,
    RevisionScheduled,
    RevisionWithdrawn,
    ExerciseStarted,
    LineCopied,
    CopyClosed,
}

/// Who did something, and from where. The command line has neither.
#[derive(Clone, Debug, Default)]
pub struct Doer {
    pub account: Option<String>,
    pub address: Option<String>,
}

#[derive(Serialize, Deserialize, ToSchema)]
pub struct AuditEntry {
    pub id: i64,
    /// By the database's clock.
    pub time: Timestamp,
    /// Null for a stranger and for the command line.
    pub account: Option<String>,
    pub address: Option<String>,
    pub act: Act,
    /// The account or line that it was done to.
    pub subject: Option<String>,
    #[schema(value_type = Object)]
    pub detail: Value,
}

impl Doer {
    /// Given the transaction of the act itself, neither stands without the other.
    pub async fn did(
        &self,
        database: impl PgExecutor<'_>,
        act: Act,
        subject: Option<&str>,
        detail: Value,
    ) -> sqlx::Result<()> {
        let insert =
            sqlx::query("INSERT INTO audit (account, address, act, subject, detail) VALUES ($1, $2, $3, $4, $5)");
        in_time(insert.bind(&self.account).bind(&self.address).bind(act).bind(subject).bind(&detail).execute(database))
            .await?;
        tracing::info!(?act, account = self.account, address = self.address, subject, %detail, "audit");
        Ok(())
    }
}

impl Store {
    /// Newest first.
    pub async fn audit(&self, before: Option<i64>, limit: u32) -> sqlx::Result<Vec<AuditEntry>> {
        let query = sqlx::query_scalar("SELECT to_jsonb(audit) FROM audit WHERE id < $1 ORDER BY id DESC LIMIT $2");
        let query = query.bind(before.unwrap_or(i64::MAX)).bind(i64::from(limit));
        Ok(in_time(query.fetch_all(&self.pool)).await?.into_iter().map(|Json(entry)| entry).collect())
    }
}
