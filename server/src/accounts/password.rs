//! Argon2id, off the threads that serve commands.

use anyhow::{Result, anyhow};
use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use tokio::sync::{Semaphore, SemaphorePermit};

/// Each hash takes 19 MiB and a core, so they queue. Those who may be guessing have queues of their own.
static STRANGERS: Semaphore = Semaphore::const_new(1);
static THROTTLED: Semaphore = Semaphore::const_new(1);
static KNOWN: Semaphore = Semaphore::const_new(1);

/// Leave to compute one hash.
pub struct Turn(SemaphorePermit<'static>);

impl Turn {
    pub async fn among_strangers() -> Result<Self> {
        Ok(Self(STRANGERS.acquire().await?))
    }

    pub async fn among_throttled() -> Result<Self> {
        Ok(Self(THROTTLED.acquire().await?))
    }

    pub async fn among_known() -> Result<Self> {
        Ok(Self(KNOWN.acquire().await?))
    }

    /// The turn goes with the work, which runs on even if the client hangs up.
    async fn run<T: Send + 'static>(self, work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
        Ok(tokio::task::spawn_blocking(move || (work(), self.0).0).await?)
    }

    pub async fn hash(self, password: String) -> Result<String> {
        let hash = self.run(move || Argon2::default().hash_password(password.as_bytes())).await?;
        hash.map(|hash| hash.to_string()).map_err(|error| anyhow!("cannot hash a password: {error}"))
    }

    /// Takes as long for an account that does not exist, so that the time does not tell which names do.
    pub async fn matches(self, password: String, stored: Option<String>) -> Result<bool> {
        let Some(stored) = stored else { return self.hash(password).await.map(|_| false) };
        self.run(move || {
            PasswordHash::new(&stored)
                .is_ok_and(|hash| Argon2::default().verify_password(password.as_bytes(), &hash).is_ok())
        })
        .await
    }
}
