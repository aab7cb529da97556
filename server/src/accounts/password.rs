//! Argon2id, off the threads that serve commands.

use anyhow::{Result, anyhow};
use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use tokio::sync::Semaphore;

/// Each hash takes 19 MiB and a core, so a burst of sign-ins must queue.
static HASHERS: Semaphore = Semaphore::const_new(2);

async fn queued<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let permit = HASHERS.acquire().await?;
    // The permit goes with the work, which runs on even if the client hangs up.
    Ok(tokio::task::spawn_blocking(move || (work(), permit).0).await?)
}

pub async fn hash(password: String) -> Result<String> {
    let hash = queued(move || Argon2::default().hash_password(password.as_bytes())).await?;
    hash.map(|hash| hash.to_string()).map_err(|error| anyhow!("cannot hash a password: {error}"))
}

/// Takes as long for an account that does not exist, so that the time does not tell which names do.
pub async fn matches(password: String, stored: Option<String>) -> Result<bool> {
    let Some(stored) = stored else { return hash(password).await.map(|_| false) };
    queued(move || {
        PasswordHash::new(&stored)
            .is_ok_and(|hash| Argon2::default().verify_password(password.as_bytes(), &hash).is_ok())
    })
    .await
}
