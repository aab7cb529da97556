//! The time that the lines run on. Sign-ins expire by the database's own clock, not this one.

use std::sync::atomic::{AtomicI64, Ordering};

use jiff::{SignedDuration, Timestamp, tz::TimeZone};

/// The years that the books and the graph can show.
pub fn is_in_range(time: Timestamp) -> bool {
    (1901..2899).contains(&TimeZone::UTC.to_datetime(time).year())
}

#[derive(Debug)]
pub struct Clock {
    stands_still: bool,
    /// Added to the real time, or to the epoch if the clock stands still.
    offset_ms: AtomicI64,
}

impl Clock {
    pub fn real() -> Self {
        Self { stands_still: false, offset_ms: AtomicI64::new(0) }
    }

    pub fn stopped_at(time: Timestamp) -> Self {
        Self { stands_still: true, offset_ms: AtomicI64::new(time.as_millisecond()) }
    }

    pub fn now(&self) -> Timestamp {
        let base_ms = if self.stands_still { 0 } else { Timestamp::now().as_millisecond() };
        Timestamp::from_millisecond(base_ms.saturating_add(self.offset_ms.load(Ordering::SeqCst)))
            .unwrap_or(Timestamp::MAX)
    }

    /// For training only. The clock never goes back.
    pub fn advance(&self, by: SignedDuration) {
        self.offset_ms.fetch_add(i64::try_from(by.as_millis()).unwrap_or(0).max(0), Ordering::SeqCst);
    }
}
