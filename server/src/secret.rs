//! Random tokens, and tokens that only this installation can make.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use hmac::{Hmac, KeyInit, Mac};
use serde::Serialize;
use sha2::{Digest, Sha256};

pub fn random_bytes() -> anyhow::Result<[u8; 32]> {
    let mut bytes = [0; 32];
    getrandom::fill(&mut bytes).map_err(|error| anyhow::anyhow!("no random numbers: {error}"))?;
    Ok(bytes)
}

pub fn random_token() -> anyhow::Result<String> {
    Ok(URL_SAFE_NO_PAD.encode(random_bytes()?))
}

pub fn sha256(text: &str) -> Vec<u8> {
    Sha256::digest(text).to_vec()
}

pub fn hex(bytes: &[u8]) -> String {
    bytes
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 15])
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect()
}

pub fn sha256_hex(text: &str) -> String {
    hex(&sha256(text))
}

#[derive(Clone)]
pub struct Signer(Hmac<Sha256>);

impl Signer {
    pub fn new(secret: &[u8]) -> anyhow::Result<Self> {
        Ok(Self(Hmac::new_from_slice(secret)?))
    }

    fn mac(&self, purpose: &str, subject: &impl Serialize) -> Hmac<Sha256> {
        self.0.clone().chain_update(serde_json::to_vec(&(purpose, subject)).unwrap_or_default())
    }

    pub fn sign(&self, purpose: &str, subject: &impl Serialize) -> String {
        URL_SAFE_NO_PAD.encode(self.mac(purpose, subject).finalize().into_bytes())
    }

    /// Compares in constant time.
    pub fn verifies(&self, purpose: &str, subject: &impl Serialize, token: &str) -> bool {
        URL_SAFE_NO_PAD.decode(token).is_ok_and(|tag| self.mac(purpose, subject).verify_slice(&tag).is_ok())
    }
}
