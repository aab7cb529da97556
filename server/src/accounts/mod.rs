//! Accounts, their rights and their sign-ins.

mod audit;
mod door;
mod password;
mod rights;
mod sign_ins;

pub use audit::{Act, AuditEntry, Doer};
use dirigent_rules::{Actor, LineId};
use dirigent_sim::AUTOMATIC_DISPATCHER;
pub use door::{Denied, Door, Knock, Proof};
use password::Turn;
pub use rights::{LineRight, LineRights, Reach, Role, Scope};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::json;
pub use sign_ins::{KnownSignIns, ListedSignIn, NewSignIn, SignIn, Token};
use sqlx::types::Json;
use utoipa::ToSchema;

use crate::store::{Store, in_time};

const MAX_NAME_CHARS: usize = 40;
const PASSWORD_CHARS: std::ops::RangeInclusive<usize> = 8..=200;

/// So that there is one first account, and two admins cannot disable each other at once.
const ONE_CHANGE_AT_A_TIME: &str = "SELECT FROM installation FOR UPDATE";

/// Accounts are disabled and never deleted, as the journal names them.
#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
pub struct Account {
    pub name: String,
    pub role: Role,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[schema(required = false)]
    pub disabled: bool,
    /// Left out if the account has every line, also those added later.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[sqlx(json(nullable))]
    #[schema(value_type = Option<std::collections::BTreeMap<String, LineRight>>)]
    pub lines: Option<LineRights>,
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
    /// The only lines that it may watch or work; by default it has all. An admin always has.
    #[schema(value_type = Option<std::collections::BTreeMap<String, LineRight>>)]
    pub lines: Option<LineRights>,
}

/// What is left out stays as it is.
#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct AccountChange {
    pub role: Option<Role>,
    /// Disabling ends its sign-ins, tokens and websockets. A duty that it holds stays until it is taken over.
    pub disabled: Option<bool>,
    /// A new one ends its sign-ins and tokens too.
    pub password: Option<String>,
    /// Null gives it every line.
    #[serde(default, deserialize_with = "given")]
    #[schema(value_type = Option<std::collections::BTreeMap<String, LineRight>>)]
    pub lines: Option<Option<LineRights>>,
}

/// Tells a null from a field that is left out.
fn given<'de, D: Deserializer<'de>>(field: D) -> Result<Option<Option<LineRights>>, D::Error> {
    Option::deserialize(field).map(Some)
}

#[derive(Debug)]
pub enum NotSaved {
    BadName,
    BadPassword,
    NameTaken(String),
    NoSuchAccount(String),
    UnknownLine(LineId),
    AdminWithLines,
    LastAdmin,
    Failed(anyhow::Error),
}

impl From<sqlx::Error> for NotSaved {
    fn from(error: sqlx::Error) -> Self {
        Self::Failed(error.into())
    }
}

fn is_name(name: &str) -> bool {
    (1..=MAX_NAME_CHARS).contains(&name.chars().count())
        && name.chars().all(|letter| letter.is_alphanumeric() || "._-@".contains(letter))
}

async fn hashed(password: String) -> Result<String, NotSaved> {
    if !PASSWORD_CHARS.contains(&password.chars().count()) {
        return Err(NotSaved::BadPassword);
    }
    Turn::among_known().await.map_err(NotSaved::Failed)?.hash(password).await.map_err(NotSaved::Failed)
}

impl Store {
    /// Each must have been served from this database.
    pub async fn require_lines(&self, lines: impl IntoIterator<Item = &LineId>) -> Result<(), NotSaved> {
        let known: Vec<String> = in_time(sqlx::query_scalar("SELECT line FROM heads").fetch_all(&self.pool)).await?;
        let unknown = lines.into_iter().find(|line| !known.iter().any(|known| known == line.as_str()));
        unknown.map_or(Ok(()), |line| Err(NotSaved::UnknownLine(line.clone())))
    }

    pub async fn create_account(&self, new: NewAccount, doer: &Doer) -> Result<Account, NotSaved> {
        self.insert_account(new, doer, false).await
    }

    /// Succeeds only while there is no account at all.
    pub async fn create_first_account(&self, new: NewAccount, doer: &Doer) -> Result<Account, NotSaved> {
        self.insert_account(new, doer, true).await
    }

    async fn insert_account(&self, new: NewAccount, doer: &Doer, must_be_first: bool) -> Result<Account, NotSaved> {
        let NewAccount { name, password, role, lines } = new;
        if !is_name(&name) {
            return Err(NotSaved::BadName);
        }
        let hash = hashed(password).await?;
        if role == Role::Admin && lines.is_some() {
            return Err(NotSaved::AdminWithLines);
        }
        self.require_lines(lines.iter().flat_map(LineRights::keys).collect::<Vec<_>>()).await?;
        let insert = sqlx::query(
            "INSERT INTO accounts (name, role, password_hash, lines) SELECT $1, $2, $3, $4
             WHERE NOT ($5 AND EXISTS (SELECT FROM accounts)) ON CONFLICT DO NOTHING",
        );
        let insert = insert.bind(&name).bind(role).bind(hash).bind(lines.as_ref().map(Json)).bind(must_be_first);
        let mut transaction = in_time(self.pool.begin()).await?;
        in_time(sqlx::query(ONE_CHANGE_AT_A_TIME).execute(&mut *transaction)).await?;
        if name == AUTOMATIC_DISPATCHER || in_time(insert.execute(&mut *transaction)).await?.rows_affected() == 0 {
            return Err(NotSaved::NameTaken(name));
        }
        doer.did(&mut *transaction, Act::AccountCreated, Some(&name), json!({ "role": role, "lines": lines })).await?;
        in_time(transaction.commit()).await?;
        Ok(Account { name, role, disabled: false, lines })
    }

    /// `spared` is a sign-in that outlives a new password: the one that set it.
    pub async fn change_account(
        &self,
        name: &str,
        change: AccountChange,
        spared: Option<i64>,
        doer: &Doer,
    ) -> Result<Account, NotSaved> {
        let AccountChange { role, disabled, password, lines } = change;
        self.account(name).await?.ok_or_else(|| NotSaved::NoSuchAccount(name.to_owned()))?;
        self.require_lines(lines.iter().flatten().flat_map(LineRights::keys).collect::<Vec<_>>()).await?;
        let hash = match password {
            Some(password) => Some(hashed(password).await?),
            None => None,
        };
        let mut transaction = in_time(self.pool.begin()).await?;
        in_time(sqlx::query(ONE_CHANGE_AT_A_TIME).execute(&mut *transaction)).await?;
        let has_admin =
            || sqlx::query_scalar("SELECT EXISTS (SELECT FROM accounts WHERE role = 'admin' AND NOT disabled)");
        let had_admin: bool = in_time(has_admin().fetch_one(&mut *transaction)).await?;
        let update = sqlx::query_as(
            "UPDATE accounts SET role = coalesce($2, role), disabled = coalesce($3, disabled),
                 password_hash = coalesce($4, password_hash),
                 lines = CASE WHEN $5 THEN $6 WHEN $2 = 'admin' THEN NULL ELSE lines END
             WHERE name = $1 RETURNING name, role, disabled, lines",
        );
        let update = update.bind(name).bind(role).bind(disabled).bind(&hash).bind(lines.is_some());
        let account: Account = in_time(update.bind(lines.flatten().map(Json)).fetch_one(&mut *transaction)).await?;
        if account.role == Role::Admin && account.lines.is_some() {
            return Err(NotSaved::AdminWithLines);
        }
        if had_admin && !in_time(has_admin().fetch_one(&mut *transaction)).await? {
            return Err(NotSaved::LastAdmin);
        }
        if account.disabled || hash.is_some() {
            let end = sqlx::query("DELETE FROM sessions WHERE account = $1 AND id IS DISTINCT FROM $2");
            in_time(end.bind(name).bind(spared.filter(|_| !account.disabled)).execute(&mut *transaction)).await?;
        }
        let Account { role, disabled, lines, .. } = &account;
        let detail = json!({ "role": role, "disabled": disabled, "lines": lines, "new_password": hash.is_some() });
        doer.did(&mut *transaction, Act::AccountChanged, Some(name), detail).await?;
        in_time(transaction.commit()).await?;
        self.sign_ins.forget(|changed| changed == name);
        Ok(account)
    }

    pub async fn accounts(&self) -> sqlx::Result<Vec<Account>> {
        in_time(sqlx::query_as("SELECT name, role, disabled, lines FROM accounts ORDER BY name").fetch_all(&self.pool))
            .await
    }

    pub async fn account(&self, name: &str) -> sqlx::Result<Option<Account>> {
        let query = sqlx::query_as("SELECT name, role, disabled, lines FROM accounts WHERE name = $1").bind(name);
        if is_name(name) { in_time(query.fetch_optional(&self.pool)).await } else { Ok(None) }
    }
}
