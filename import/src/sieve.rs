//! A Bloom filter: it remembers a national feed's ids in the same memory as a small feed's.

use std::hash::{DefaultHasher, Hasher};

/// 1 MiB. With 100,000 ids in it, fewer than one other id in a million passes for one of them.
const BITS: usize = 1 << 23;
const BITS_PER_ID: u32 = 6;

pub(crate) struct Sieve(Vec<u8>);

impl Default for Sieve {
    fn default() -> Self {
        Self(vec![0; BITS / 8])
    }
}

impl Sieve {
    pub fn insert(&mut self, id: &str) {
        for bit in bits(id) {
            self.0[bit / 8] |= 1 << (bit % 8);
        }
    }

    /// Never true of an id that was inserted.
    pub fn lacks(&self, id: &str) -> bool {
        bits(id).any(|bit| self.0[bit / 8] & (1 << (bit % 8)) == 0)
    }
}

/// The hash has no random key, so that a feed always gets the same report.
fn bits(id: &str) -> impl Iterator<Item = usize> {
    let mut hasher = DefaultHasher::new();
    hasher.write(id.as_bytes());
    let hash = hasher.finish();
    let (first, step) = (hash as u32, ((hash >> 32) as u32) | 1);
    (0..BITS_PER_ID).map(move |index| (first.wrapping_add(step.wrapping_mul(index)) as usize) % BITS)
}
