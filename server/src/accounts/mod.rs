//! Accounts and their sign-ins.

mod password;

use dirigent_rules::Actor;
use dirigent_sim::AUTOMATIC_DISPATCHER;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use sqlx::types::Json;
use utoipa::ToSchema;

use crate::{
    secret,
    store::{Store, in_time},
};

const MAX_NAME_CHARS: usize = 40;
const PASSWORD_CHARS: std::ops::RangeInclusive<usize> = 8..=200;

/// A twelve-hour shift, with room for a late relief.
pub const CONSOLE_SIGN_IN_HOURS: i32 = 18;
pub const API_TOKEN_HOURS: i32 = 30 * 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema, sqlx::Type)]
#[serde(rename_all = "snake_case")]
#[sqlx(type_name = "text", rename_all = "snake_case")]
pub enum Role {
    /// Creates accounts and instructs in training. May also take a duty.
    Admin,
    Dispatcher,
    /// Reads only.
    Supervisor,
    /// Reads, and reports positions.
    Integration,
}

impl Role {
    pub const ALL: [Self; 4] = [Self::Dispatcher, Self::Supervisor, Self::Integration, Self::Admin];

    pub fn name(self) -> &'static str {
        match self {
            Self::Admin => "admin",
            Self::Dispatcher => "dispatcher",
            Self::Supervisor => "supervisor",
            Self::Integration => "integration",
        }
    }

    pub fn may_dispatch(self) -> bool {
        matches!(self, Self::Admin | Self::Dispatcher)
    }
}

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
pub struct Account {
    pub name: String,
    pub role: Role,
}

impl Account {
    pub fn actor(&self) -> Actor {
        match self.role {
            Role::Integration => Actor::Integration(self.name.clone()),
            _ => Actor::Person(self.name.clone()),
        }
    }
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewAccount {
    /// 1 to 40 letters, digits or `. _ - @`.
    pub name: String,
    /// 8 to 200 characters.
    pub password: String,
    pub role: Role,
}

#[derive(Debug)]
pub enum NotCreated {
    BadName,
    BadPassword,
    NameTaken(String),
    Failed(anyhow::Error),
}

fn is_name(name: &str) -> bool {
    (1..=MAX_NAME_CHARS).contains(&name.chars().count())
        && name.chars().all(|letter| letter.is_alphanumeric() || "._-@".contains(letter))
}

impl Store {
    pub async fn create_account(&self, new: NewAccount) -> Result<Account, NotCreated> {
        self.insert_account(new, false).await
    }

    /// Succeeds only while there is no account at all.
    pub async fn create_first_account(&self, new: NewAccount) -> Result<Account, NotCreated> {
        self.insert_account(new, true).await
    }

    async fn insert_account(
        &self,
        NewAccount { name, password, role }: NewAccount,
        must_be_first: bool,
    ) -> Result<Account, NotCreated> {
        if !is_name(&name) {
            return Err(NotCreated::BadName);
        }
        if !PASSWORD_CHARS.contains(&password.chars().count()) {
            return Err(NotCreated::BadPassword);
        }
        if name == AUTOMATIC_DISPATCHER {
            return Err(NotCreated::NameTaken(name));
        }
        let hash = password::hash(password).await.map_err(NotCreated::Failed)?;
        let insert = sqlx::query(
            "INSERT INTO accounts (name, role, password_hash) SELECT $1, $2, $3
             WHERE NOT ($4 AND EXISTS (SELECT FROM accounts)) ON CONFLICT DO NOTHING",
        );
        match in_time(insert.bind(&name).bind(role).bind(hash).bind(must_be_first).execute(&self.pool)).await {
            Ok(done) if done.rows_affected() == 1 => Ok(Account { name, role }),
            Ok(_) => Err(NotCreated::NameTaken(name)),
            Err(error) => Err(NotCreated::Failed(error.into())),
        }
    }

    pub async fn accounts(&self) -> sqlx::Result<Vec<Account>> {
        in_time(sqlx::query_as("SELECT name, role FROM accounts ORDER BY name").fetch_all(&self.pool)).await
    }

    /// A new token and its expiry, if the password is right.
    pub async fn sign_in(
        &self,
        name: &str,
        password: String,
        hours: i32,
    ) -> anyhow::Result<Option<(String, Timestamp)>> {
        let stored = sqlx::query_scalar("SELECT password_hash FROM accounts WHERE name = $1").bind(name);
        let hash = if is_name(name) { in_time(stored.fetch_optional(&self.pool)).await? } else { None };
        if !password::matches(password, hash).await? {
            return Ok(None);
        }
        let token = secret::random_token()?;
        let insert = sqlx::query_scalar(
            "INSERT INTO sessions (token_hash, account, expires_at) VALUES ($1, $2, now() + make_interval(hours => $3))
             RETURNING to_jsonb(expires_at)",
        );
        let Json(expires_at) =
            in_time(insert.bind(secret::sha256(&token)).bind(name).bind(hours).fetch_one(&self.pool)).await?;
        Ok(Some((token, expires_at)))
    }

    pub async fn signed_in(&self, token: &str) -> sqlx::Result<Option<Account>> {
        let query = sqlx::query_as(
            "SELECT name, role FROM sessions JOIN accounts ON name = account WHERE token_hash = $1 AND expires_at > now()",
        );
        in_time(query.bind(secret::sha256(token)).fetch_optional(&self.pool)).await
    }

    pub async fn sign_out(&self, token: &str) -> sqlx::Result<()> {
        in_time(
            sqlx::query("DELETE FROM sessions WHERE token_hash = $1").bind(secret::sha256(token)).execute(&self.pool),
        )
        .await
        .map(drop)
    }
}
