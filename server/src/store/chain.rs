//! The hash chain. An entry's hash is the SHA-256 of the hash before it and of the entry as Postgres prints `jsonb`.

use std::{fmt, str::FromStr};

use dirigent_rules::Entry;
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::secret::hex;

pub type Hash = [u8; 32];

/// As much of a hash as is printed: 128 bits.
const PRINTED_DIGITS: usize = 32;

/// Where a journal ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head {
    pub seq: u64,
    pub hash: Hash,
}

/// An entry in the form that is stored and hashed.
pub struct Sealed {
    pub text: String,
    pub hash: Hash,
}

impl Head {
    /// Of an empty journal. It differs by line, so no line's entries pass for another's.
    pub fn origin(line: &str) -> Self {
        Self { seq: 0, hash: Sha256::digest(line).into() }
    }

    /// Moves on over `entry`.
    pub fn seal(&mut self, entry: &Entry) -> sqlx::Result<Sealed> {
        let text = canonical(&serde_json::to_value(entry).map_err(|error| sqlx::Error::Encode(error.into()))?);
        *self = Self { seq: entry.seq, hash: link(&self.hash, &text) };
        Ok(Sealed { text, hash: self.hash })
    }

    pub fn printed(&self, line: &str) -> PrintedHead {
        PrintedHead { line: line.to_string(), seq: self.seq, digits: hex(&self.hash[..PRINTED_DIGITS / 2]) }
    }
}

pub fn link(previous: &Hash, text: &str) -> Hash {
    Sha256::new().chain_update(previous).chain_update(text).finalize().into()
}

/// Keys by length and then by their bytes, with a space after each comma and colon.
pub fn canonical(value: &Value) -> String {
    fn write(text: &mut Vec<u8>, value: &Value) {
        match value {
            Value::Array(items) => {
                text.push(b'[');
                for (index, item) in items.iter().enumerate() {
                    text.extend(if index > 0 { &b", "[..] } else { b"" });
                    write(text, item);
                }
                text.push(b']');
            }
            Value::Object(fields) => {
                let mut fields: Vec<_> = fields.iter().collect();
                fields.sort_unstable_by_key(|(key, _)| (key.len(), *key));
                text.push(b'{');
                for (index, (key, field)) in fields.into_iter().enumerate() {
                    text.extend(if index > 0 { &b", "[..] } else { b"" });
                    _ = serde_json::to_writer(&mut *text, key);
                    text.extend(b": ");
                    write(text, field);
                }
                text.push(b'}');
            }
            plain => _ = serde_json::to_writer(text, plain),
        }
    }
    let mut text = Vec::with_capacity(256);
    write(&mut text, value);
    String::from_utf8(text).unwrap_or_default()
}

/// `LINE:SEQ:HASH`, as at the foot of a printed sheet.
#[derive(Clone, Debug)]
pub struct PrintedHead {
    pub line: String,
    pub seq: u64,
    digits: String,
}

impl PrintedHead {
    pub fn fits(&self, hash: &Hash) -> bool {
        hex(hash).starts_with(&self.digits)
    }
}

impl fmt::Display for PrintedHead {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}:{}", self.line, self.seq, self.digits)
    }
}

impl FromStr for PrintedHead {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let is_hash = |digits: &str| {
            (PRINTED_DIGITS..=64).contains(&digits.len()) && digits.bytes().all(|b| b.is_ascii_hexdigit())
        };
        match text.trim().split(':').collect::<Vec<_>>()[..] {
            [line, seq, digits] if is_hash(digits) => seq
                .parse()
                .map(|seq| Self { line: line.to_owned(), seq, digits: digits.to_ascii_lowercase() })
                .map_err(|_| format!("{seq} is not an entry's number")),
            _ => Err(format!("expected LINE:SEQ:HASH with {PRINTED_DIGITS} hexadecimal digits, as on a printed sheet")),
        }
    }
}
