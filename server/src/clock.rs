//! The time that the lines run on. Sign-ins expire by the database's own clock, not this one.

use std::{
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicI64, Ordering},
    },
    time::Instant,
};

use jiff::{SignedDuration, Timestamp, tz::TimeZone};

/// After the machine's clock has stepped back, this one neither follows it nor waits for it, which would stop every
/// timer. It goes on at this pace until the other has caught up.
const PACE_PERCENT: u128 = 95;

/// The years that the books and the graph can show.
pub fn is_in_range(time: Timestamp) -> bool {
    (1901..2899).contains(&TimeZone::UTC.to_datetime(time).year())
}

#[derive(Debug)]
pub struct Clock {
    /// The last reading that was not behind, and when it was taken. None if the clock stands still.
    last: Option<Mutex<Reading>>,
    /// Added to the real time, or to the epoch if the clock stands still.
    offset_ms: AtomicI64,
}

#[derive(Debug)]
struct Reading {
    time_ms: i64,
    taken_at: Instant,
}

impl Reading {
    /// The later of `time_ms` and this reading carried on to `now`.
    fn meet(&mut self, time_ms: i64, now: Instant) -> i64 {
        let passed_ms = now.duration_since(self.taken_at).as_millis() * PACE_PERCENT / 100;
        let carried_ms = self.time_ms.saturating_add(passed_ms.try_into().unwrap_or(i64::MAX));
        if time_ms >= carried_ms {
            *self = Self { time_ms, taken_at: now };
        }
        time_ms.max(carried_ms)
    }
}

impl Clock {
    pub fn real() -> Self {
        let last = Reading { time_ms: Timestamp::now().as_millisecond(), taken_at: Instant::now() };
        Self { last: Some(Mutex::new(last)), offset_ms: AtomicI64::new(0) }
    }

    pub fn stopped_at(time: Timestamp) -> Self {
        Self { last: None, offset_ms: AtomicI64::new(time.as_millisecond()) }
    }

    fn last(&self) -> Option<MutexGuard<'_, Reading>> {
        self.last.as_ref().map(|last| last.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn base_ms(&self) -> i64 {
        self.last().map_or(0, |mut last| last.meet(Timestamp::now().as_millisecond(), Instant::now()))
    }

    /// It never goes back.
    pub fn now(&self) -> Timestamp {
        Timestamp::from_millisecond(self.base_ms().saturating_add(self.offset_ms.load(Ordering::SeqCst)))
            .unwrap_or(Timestamp::MAX)
    }

    /// For live service: `time` is in a journal, so it has been, whatever the machine's clock says.
    pub fn go_on_from(&self, time: Timestamp) {
        self.last().iter_mut().for_each(|last| _ = last.meet(time.as_millisecond(), Instant::now()));
    }

    /// How far a step back of the machine's clock has left this one ahead.
    pub fn lead(&self) -> SignedDuration {
        SignedDuration::from_millis(self.base_ms().saturating_sub(Timestamp::now().as_millisecond()).max(0))
    }

    /// For training only.
    pub fn advance(&self, by: SignedDuration) {
        self.offset_ms.fetch_add(i64::try_from(by.as_millis()).unwrap_or(0).max(0), Ordering::SeqCst);
    }

    /// For training only. A time that has passed changes nothing.
    pub fn skip_to(&self, time: Timestamp) {
        self.offset_ms.fetch_max(time.as_millisecond().saturating_sub(self.base_ms()), Ordering::SeqCst);
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn after_a_step_back_time_goes_on_a_little_slower_until_the_machine_has_caught_up() {
        let start = Instant::now();
        let mut last = Reading { time_ms: 1_000_000, taken_at: start };
        let mut read = |seconds: u64| {
            let stepped_back_ms = 1_000_000 - 60_000 + 1000 * seconds as i64;
            last.meet(stepped_back_ms, start + Duration::from_secs(seconds)) - 1_000_000
        };
        assert_eq!([0, 100, 1200, 1300].map(&mut read), [0, 95_000, 1_140_000, 1_240_000]);
    }
}
