//! Checks passwords, and slows guessing down without letting a guesser lock the dispatcher out.
//!
//! Failures are counted for the name at the address, for the address and for the name. Past any limit an attempt is
//! refused unheard, with two exceptions: a browser that has signed in under the name before has a count of its own,
//! and attempts for an account that is on duty are still heard, but only one a second from each address.

use std::{
    net::IpAddr,
    time::{Duration, Instant},
};

use serde_json::json;
use tokio::sync::Semaphore;

use super::{Act, Doer, is_name, password::Turn};
use crate::{
    metrics::METRICS,
    pace::Pace,
    store::{Store, in_time},
};

const MINUTE: Duration = Duration::from_secs(60);
const MAX_STRANGERS_WAITING: usize = 200;
const LONGEST_WAIT_ON_DUTY: Duration = Duration::from_secs(5);

pub struct Knock<'a> {
    pub name: &'a str,
    pub password: &'a str,
    pub address: IpAddr,
    /// Something that only one who has known the password can have.
    pub credential: Option<String>,
    pub is_on_duty: bool,
}

/// That an account's password was given.
pub struct Proof {
    pub doer: Doer,
    pub(super) password_hash: String,
}

pub enum Denied {
    Wrong,
    /// With how long to wait.
    Throttled(Duration),
    Failed(anyhow::Error),
}

impl<E: Into<anyhow::Error>> From<E> for Denied {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

pub struct Door {
    by_pair: Pace<(IpAddr, String)>,
    by_address: Pace<IpAddr>,
    by_name: Pace<String>,
    by_credential: Pace<String>,
    on_duty: Pace<(IpAddr, String)>,
    audited: Pace<IpAddr>,
    waiting: Semaphore,
    waiting_on_duty: Semaphore,
}

impl Default for Door {
    fn default() -> Self {
        Self {
            by_pair: Pace::new(5, MINUTE),
            by_address: Pace::new(30, MINUTE / 6),
            by_name: Pace::new(20, MINUTE),
            by_credential: Pace::new(10, MINUTE),
            on_duty: Pace::new(1, Duration::from_secs(1)),
            audited: Pace::new(1, MINUTE),
            waiting: Semaphore::new(MAX_STRANGERS_WAITING),
            waiting_on_duty: Semaphore::new(MAX_STRANGERS_WAITING),
        }
    }
}

impl Door {
    pub async fn check(&self, store: &Store, knock: Knock<'_>) -> Result<Proof, Denied> {
        let outcome = self.hear(store, &knock).await;
        METRICS.count_sign_in(match outcome {
            Ok(_) => "right",
            Err(Denied::Wrong) => "wrong",
            Err(Denied::Throttled(_)) => "throttled",
            Err(Denied::Failed(_)) => "failed",
        });
        let act = match outcome {
            Err(Denied::Wrong) => Act::SignInFailed,
            Err(Denied::Throttled(_)) if self.audited.take(knock.address, Instant::now()).is_ok() => {
                Act::SignInThrottled
            }
            _ => return outcome,
        };
        // A name that is no account's is left out, as it may be a password typed into the wrong field.
        let subject = store.account(knock.name).await?.map(|account| account.name);
        let stranger = Doer { account: None, address: Some(knock.address.to_string()) };
        stranger.did(&store.pool, act, subject.as_deref(), json!({})).await?;
        outcome
    }

    async fn hear(&self, store: &Store, knock: &Knock<'_>) -> Result<Proof, Denied> {
        let pair = (knock.address, if is_name(knock.name) { knock.name.to_owned() } else { String::new() });
        // An attempt is counted before its hash and forgiven after it, so that hanging up or haste evades nothing.
        if let Some(credential) = &knock.credential
            && self.by_credential.take(credential.clone(), Instant::now()).is_ok()
        {
            let proof = prove(store, Turn::among_known().await?, knock).await?;
            return proof.inspect(|_| self.by_credential.forgive(credential)).ok_or(Denied::Wrong);
        }
        if let Some(turn) = self.queue(&pair).await? {
            let now = Instant::now();
            self.by_address.count(pair.0, now);
            self.by_name.count(pair.1.clone(), now);
            self.by_pair.count(pair.clone(), now);
            let proof = prove(store, turn, knock).await;
            if !matches!(proof, Ok(None)) {
                self.by_address.forgive(&pair.0);
                self.by_name.forgive(&pair.1);
                self.by_pair.forgive(&pair);
            }
            return proof?.ok_or(Denied::Wrong);
        }
        let (throttled, now) = (Denied::Throttled(self.wait(&pair)), Instant::now());
        let delay = self.on_duty.wait(&pair, now);
        let place =
            self.waiting_on_duty.try_acquire().ok().filter(|_| knock.is_on_duty && delay <= LONGEST_WAIT_ON_DUTY);
        let Some(_place) = place else { return Err(throttled) };
        self.on_duty.count(pair, now);
        tokio::time::sleep(delay).await;
        prove(store, Turn::among_throttled().await?, knock).await?.ok_or(throttled)
    }

    /// The limits are looked at again after the wait, so that guesses sent all at once are counted too.
    async fn queue(&self, pair: &(IpAddr, String)) -> anyhow::Result<Option<Turn>> {
        let Some(_place) = self.waiting.try_acquire().ok().filter(|_| self.wait(pair).is_zero()) else {
            return Ok(None);
        };
        Ok(Some(Turn::among_strangers().await?).filter(|_| self.wait(pair).is_zero()))
    }

    fn wait(&self, pair: &(IpAddr, String)) -> Duration {
        let now = Instant::now();
        self.by_pair.wait(pair, now).max(self.by_address.wait(&pair.0, now)).max(self.by_name.wait(&pair.1, now))
    }
}

impl Store {
    /// None for an account that cannot sign in.
    pub async fn password_hash(&self, name: &str) -> sqlx::Result<Option<String>> {
        let query =
            sqlx::query_scalar("SELECT password_hash FROM accounts WHERE name = $1 AND NOT disabled").bind(name);
        if is_name(name) { in_time(query.fetch_optional(&self.pool)).await } else { Ok(None) }
    }
}

async fn prove(store: &Store, turn: Turn, knock: &Knock<'_>) -> anyhow::Result<Option<Proof>> {
    let stored = store.password_hash(knock.name).await?;
    let is_right = turn.matches(knock.password.to_owned(), stored.clone()).await?;
    let doer = Doer { account: Some(knock.name.to_owned()), address: Some(knock.address.to_string()) };
    Ok(stored.filter(|_| is_right).map(|password_hash| Proof { doer, password_hash }))
}
