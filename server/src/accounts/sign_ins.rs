//! Browser sign-ins and API tokens, which are the same thing. The database has only their hashes.

use std::{
    collections::HashMap,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

use dirigent_rules::Text;
use jiff::Timestamp;
use serde::Serialize;
use serde_json::json;
use sqlx::{FromRow, types::Json};
use tokio::sync::Semaphore;
use utoipa::ToSchema;

use super::{Account, Act, Doer, Proof, Reach};
use crate::{
    secret,
    store::{Store, in_time},
};

/// A change is announced at once, so this only bounds what a step of the database's clock can do.
const BELIEVED_FOR: Duration = Duration::from_secs(60);
const MAX_REMEMBERED: usize = 10_000;
const MAX_LISTED: i64 = 200;

/// A flood of made-up tokens must leave connections for those who are signed in.
static LOOKUPS: Semaphore = Semaphore::const_new(4);

#[derive(Debug, FromRow)]
pub struct SignIn {
    pub id: i64,
    #[sqlx(flatten)]
    pub account: Account,
    #[sqlx(flatten)]
    pub reach: Reach,
    seconds_left: f64,
    #[sqlx(skip)]
    read_at: Option<Instant>,
    #[sqlx(skip)]
    is_forgotten: AtomicBool,
}

impl SignIn {
    fn age(&self) -> Duration {
        self.read_at.map_or(Duration::MAX, |at| at.elapsed())
    }

    fn has_expired(&self) -> bool {
        self.age().as_secs_f64() >= self.seconds_left
    }

    /// Whether it has to be looked up again.
    pub fn is_in_doubt(&self) -> bool {
        self.is_forgotten.load(Ordering::Relaxed) || self.age() > BELIEVED_FOR || self.has_expired()
    }
}

/// The sign-ins in use, so that a request needs no query to be let in.
#[derive(Default)]
pub struct KnownSignIns(Mutex<Known>);

#[derive(Default)]
struct Known {
    by_hash: HashMap<Vec<u8>, Arc<SignIn>>,
    /// Tells a lookup that what it read may have changed under it.
    times_forgotten: u64,
}

impl KnownSignIns {
    fn known(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn forget(&self, is_changed: impl Fn(&str) -> bool) {
        let mut known = self.known();
        known.times_forgotten += 1;
        for (_, sign_in) in known.by_hash.extract_if(|_, sign_in| is_changed(&sign_in.account.name)) {
            sign_in.is_forgotten.store(true, Ordering::Relaxed);
        }
    }

    /// As it was when the database last answered.
    pub fn last_known(&self, token: &str) -> Option<Arc<SignIn>> {
        self.known().by_hash.get(&secret::sha256(token)).filter(|sign_in| !sign_in.has_expired()).cloned()
    }

    fn remember(&self, hash: Vec<u8>, sign_in: &Arc<SignIn>, times_forgotten: u64) {
        let mut known = self.known();
        if known.by_hash.len() >= MAX_REMEMBERED {
            known.by_hash.retain(|_, sign_in| !sign_in.is_in_doubt());
        }
        let is_kept = known.times_forgotten == times_forgotten && known.by_hash.len() < MAX_REMEMBERED;
        // Whatever is not in the map would not hear of a change, so its holders must ask again.
        let unheard = if is_kept { known.by_hash.insert(hash, sign_in.clone()) } else { Some(sign_in.clone()) };
        unheard.iter().for_each(|sign_in| sign_in.is_forgotten.store(true, Ordering::Relaxed));
    }
}

pub struct NewSignIn {
    pub hours: i32,
    pub in_browser: bool,
    pub label: Option<Text>,
    pub reach: Reach,
}

#[derive(Serialize, ToSchema)]
pub struct Token {
    /// Send it as `Authorization: Bearer`. It is shown only this once.
    pub token: String,
    pub expires_at: Timestamp,
    /// For revoking it.
    pub id: i64,
}

/// A sign-in, without its secret.
#[derive(Serialize, ToSchema, FromRow)]
pub struct ListedSignIn {
    pub id: i64,
    pub label: Option<String>,
    pub in_browser: bool,
    #[serde(flatten)]
    #[sqlx(flatten)]
    pub reach: Reach,
    pub address: Option<String>,
    #[sqlx(json(nullable))]
    pub created_at: Option<Timestamp>,
    #[sqlx(json)]
    pub expires_at: Timestamp,
}

impl Store {
    /// None if the account has been disabled or given another password since the proof.
    pub async fn sign_in(&self, proof: Proof, new: NewSignIn) -> anyhow::Result<Option<Token>> {
        let (token, NewSignIn { hours, in_browser, label, reach }) = (secret::random_token()?, new);
        let insert = sqlx::query_as(
            "INSERT INTO sessions (token_hash, account, created_at, expires_at, in_browser, label, scope, lines, address)
             SELECT $1, name, now(), now() + make_interval(hours => $4), $5, $6, $7, $8, $9
             FROM accounts WHERE name = $2 AND password_hash = $3 AND NOT disabled FOR SHARE
             RETURNING id, to_jsonb(expires_at)",
        );
        let insert =
            insert.bind(secret::sha256(&token)).bind(&proof.doer.account).bind(proof.password_hash).bind(hours);
        let insert = insert.bind(in_browser).bind(label.as_ref().map(Text::as_str)).bind(reach.scope);
        let insert = insert.bind(reach.lines.as_ref().map(Json)).bind(&proof.doer.address);
        let mut transaction = in_time(self.pool.begin()).await?;
        let Some((id, Json(expires_at))) = in_time(insert.fetch_optional(&mut *transaction)).await? else {
            return Ok(None);
        };
        let detail =
            json!({ "id": id, "in_browser": in_browser, "scope": reach.scope, "lines": reach.lines, "label": label });
        proof.doer.did(&mut *transaction, Act::SignedIn, proof.doer.account.as_deref(), detail).await?;
        in_time(transaction.commit()).await?;
        Ok(Some(Token { token, expires_at, id }))
    }

    pub async fn signed_in(&self, token: &str) -> sqlx::Result<Option<Arc<SignIn>>> {
        // Changes are heard of only while the database is up.
        let known = || self.sign_ins.last_known(token).filter(|sign_in| !sign_in.is_in_doubt() && self.is_up());
        if let Some(sign_in) = known() {
            return Ok(Some(sign_in));
        }
        in_time(async {
            let _turn = LOOKUPS.acquire().await;
            if let Some(sign_in) = known() {
                return Ok(Some(sign_in));
            }
            let query = sqlx::query_as(
                "SELECT id, name, role, disabled, accounts.lines, scope, sessions.lines AS token_lines,
                     extract(epoch FROM expires_at - now())::float8 AS seconds_left
                 FROM sessions JOIN accounts ON name = account WHERE token_hash = $1 AND expires_at > now() AND NOT disabled",
            );
            let (hash, read_at) = (secret::sha256(token), Some(Instant::now()));
            let times_forgotten = self.sign_ins.known().times_forgotten;
            let found = query.bind(&hash).fetch_optional(&self.pool).await?;
            let found = found.map(|sign_in| Arc::new(SignIn { read_at, ..sign_in }));
            found.iter().for_each(|sign_in| self.sign_ins.remember(hash.clone(), sign_in, times_forgotten));
            Ok(found)
        })
        .await
    }

    /// Newest first.
    pub async fn sign_ins_of(&self, account: &str) -> sqlx::Result<Vec<ListedSignIn>> {
        let query = sqlx::query_as(
            "SELECT id, label, in_browser, scope, lines AS token_lines, address,
                 to_jsonb(created_at) AS created_at, to_jsonb(expires_at) AS expires_at
             FROM sessions WHERE account = $1 AND expires_at > now() ORDER BY id DESC LIMIT $2",
        );
        in_time(query.bind(account).bind(MAX_LISTED).fetch_all(&self.pool)).await
    }

    /// Whether there was such a sign-in; with an `owner`, among that account's.
    pub async fn end_sign_in(&self, id: i64, owner: Option<&str>, doer: &Doer) -> sqlx::Result<bool> {
        let delete = sqlx::query_scalar(
            "DELETE FROM sessions WHERE id = $1 AND account = coalesce($2, account) RETURNING account",
        );
        let mut transaction = in_time(self.pool.begin()).await?;
        let ended: Option<String> = in_time(delete.bind(id).bind(owner).fetch_optional(&mut *transaction)).await?;
        let Some(account) = ended else { return Ok(false) };
        doer.did(&mut *transaction, Act::SignInEnded, Some(&account), json!({ "id": id })).await?;
        in_time(transaction.commit()).await?;
        self.sign_ins.forget(|name| name == account);
        Ok(true)
    }
}
