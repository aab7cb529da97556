//! Leaky buckets: each key may do so much at once, and then no more than a steady pace.

use std::{
    collections::HashMap,
    hash::Hash,
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

/// Past this, the emptiest buckets are forgotten, so that a stream of new keys cannot fill the memory.
const MAX_KEYS: usize = 20_000;

pub struct Pace<K> {
    every: Duration,
    burst: u32,
    /// When each bucket will be empty.
    buckets: Mutex<HashMap<K, Instant>>,
}

impl<K: Hash + Eq> Pace<K> {
    pub fn new(burst: u32, every: Duration) -> Self {
        Self { every, burst, buckets: Mutex::default() }
    }

    fn buckets(&self) -> MutexGuard<'_, HashMap<K, Instant>> {
        self.buckets.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// How long `key` must wait before its next turn; zero if it need not.
    pub fn wait(&self, key: &K, now: Instant) -> Duration {
        let filled = self.buckets().get(key).map_or(Duration::ZERO, |empty_at| empty_at.duration_since(now));
        filled.saturating_sub(self.every * self.burst.saturating_sub(1))
    }

    /// Counts a turn if one is due, and otherwise says how long to wait.
    pub fn take(&self, key: K, now: Instant) -> Result<(), Duration> {
        let wait = self.wait(&key, now);
        wait.is_zero().then(|| self.count(key, now)).ok_or(wait)
    }

    /// Takes back the last turn that was counted.
    pub fn forgive(&self, key: &K) {
        if let Some(empty_at) = self.buckets().get_mut(key) {
            *empty_at = empty_at.checked_sub(self.every).unwrap_or(*empty_at);
        }
    }

    pub fn count(&self, key: K, now: Instant) {
        let mut buckets = self.buckets();
        if buckets.len() >= MAX_KEYS {
            let mut times: Vec<_> = buckets.values().copied().collect();
            let (_, &mut median, _) = times.select_nth_unstable(MAX_KEYS / 2);
            buckets.retain(|_, empty_at| *empty_at > median);
        }
        let empty_at = buckets.entry(key).or_insert(now);
        *empty_at = now.max(*empty_at) + self.every;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_is_followed_by_the_steady_pace_and_new_keys_do_not_free_a_full_bucket() {
        let (pace, start, minute) = (Pace::new(3, Duration::from_secs(60)), Instant::now(), Duration::from_secs(60));
        let waits = [0; 4].map(|key| (pace.wait(&key, start), pace.count(key, start)).0.as_secs());
        assert_eq!(waits, [0, 0, 0, 60]);
        (1..3 * MAX_KEYS).for_each(|key| pace.count(key, start));
        assert!(pace.buckets().len() <= MAX_KEYS);
        assert_eq!([1, 2].map(|minutes| pace.wait(&0, start + minute * minutes).as_secs()), [60, 0]);
    }
}
