//! The time that the lines run on. Sign-ins expire by the database's own clock, not this one.

use std::{
    sync::{Mutex, MutexGuard, PoisonError},
    time::Instant,
};

use jiff::{SignedDuration, Timestamp, tz::TimeZone};

/// After the machine's clock has stepped back, this one neither follows it nor waits for it, which would stop every
/// timer. It goes on at this pace until the other has caught up.
const PACE_PERCENT: u128 = 95;

pub const MAX_SPEED: u8 = 60;

/// The years that the books and the graph can show.
pub fn is_in_range(time: Timestamp) -> bool {
    (1901..2899).contains(&TimeZone::UTC.to_datetime(time).year())
}

#[derive(Debug)]
pub struct Clock(Mutex<Reading>);

/// The last that was not behind.
#[derive(Debug)]
struct Reading {
    time_ms: i64,
    taken_at: Instant,
    /// Of a simulated clock. A real one follows the machine's.
    speed: Option<u8>,
}

impl Reading {
    /// The later of `time_ms` and this reading carried on to `now`.
    fn meet(&mut self, time_ms: i64, now: Instant) -> i64 {
        let percent = self.speed.map_or(PACE_PERCENT, |speed| u128::from(speed) * 100);
        let passed_ms = now.duration_since(self.taken_at).as_millis() * percent / 100;
        let carried_ms = self.time_ms.saturating_add(passed_ms.try_into().unwrap_or(i64::MAX));
        if time_ms >= carried_ms {
            (self.time_ms, self.taken_at) = (time_ms, now);
        }
        time_ms.max(carried_ms)
    }

    fn read(&mut self, now: Instant) -> i64 {
        self.meet(if self.speed.is_some() { i64::MIN } else { Timestamp::now().as_millisecond() }, now)
    }

    fn change(&mut self, by_ms: i64, speed: Option<u8>, now: Instant) {
        *self = Self { time_ms: self.read(now).saturating_add(by_ms), taken_at: now, speed };
    }
}

impl Clock {
    fn new(time: Timestamp, speed: Option<u8>) -> Self {
        Self(Mutex::new(Reading { time_ms: time.as_millisecond(), taken_at: Instant::now(), speed }))
    }

    pub fn real() -> Self {
        Self::new(Timestamp::now(), None)
    }

    pub fn simulated(time: Timestamp, speed: u8) -> Self {
        Self::new(time, Some(speed))
    }

    fn last(&self) -> MutexGuard<'_, Reading> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// It never goes back.
    pub fn now(&self) -> Timestamp {
        Timestamp::from_millisecond(self.last().read(Instant::now())).unwrap_or(Timestamp::MAX)
    }

    /// `time` has been, as a journal or another server says, whatever this machine's clock does.
    pub fn go_on_from(&self, time: Timestamp) {
        self.last().meet(time.as_millisecond(), Instant::now());
    }

    /// How far this one is ahead of the machine's.
    pub fn lead(&self) -> SignedDuration {
        self.now().duration_since(Timestamp::now()).max(SignedDuration::ZERO)
    }

    /// Seconds in a second; 0 while it stands.
    pub fn speed(&self) -> u8 {
        self.last().speed.unwrap_or(1)
    }

    /// Does nothing to a real clock.
    pub fn adjust(&self, advance: SignedDuration, speed: Option<u8>) {
        let mut last = self.last();
        if let Some(before) = last.speed {
            last.change(i64::try_from(advance.as_millis()).unwrap_or(0).max(0), speed.or(Some(before)), Instant::now());
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn after_a_step_back_time_goes_on_a_little_slower_until_the_machine_has_caught_up() {
        let start = Instant::now();
        let mut last = Reading { time_ms: 1_000_000, taken_at: start, speed: None };
        let mut read = |seconds: u64| {
            let stepped_back_ms = 1_000_000 - 60_000 + 1000 * seconds as i64;
            last.meet(stepped_back_ms, start + Duration::from_secs(seconds)) - 1_000_000
        };
        assert_eq!([0, 100, 1200, 1300].map(&mut read), [0, 95_000, 1_140_000, 1_240_000]);
    }

    #[test]
    fn a_change_of_speed_makes_no_jump() {
        let start = Instant::now();
        let after = |seconds| start + Duration::from_secs(seconds);
        let mut last = Reading { time_ms: 0, taken_at: start, speed: Some(10) };
        last.change(0, Some(0), after(3));
        assert_eq!(last.read(after(50)), 30_000);
        last.change(1000, Some(2), after(60));
        assert_eq!(last.read(after(61)), 33_000);
    }
}
